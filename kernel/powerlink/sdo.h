/* SPDX-License-Identifier: GPL-2.0 */
/* The SDO client of one node: sequence and command layer, with one frame in flight. */
#ifndef LINMOT_POWERLINK_SDO_H
#define LINMOT_POWERLINK_SDO_H

#include "core/protocol.h"
#include "powerlink/frame.h"

enum linmot_epl_sdo_state {
	LINMOT_EPL_SDO_CLOSED,
	LINMOT_EPL_SDO_INIT_REQUEST,
	LINMOT_EPL_SDO_INIT_RESPONSE,
	LINMOT_EPL_SDO_OPEN,
	LINMOT_EPL_SDO_CLOSING,
};

/**
 * struct linmot_epl_sdo - an SDO client; all zeros is a closed one
 * @transfer: the request under way, or NULL
 * @state: of the connection
 * @due: linmot_epl_sdo_build() has a frame to give
 * @unacknowledged: the server has not yet confirmed the segment at @offset
 * @requested: the request's last segment has been sent
 * @segmented: the response has begun, and has more segments
 * @owes_ack: the server's last frame has not been acknowledged
 * @ask_repeat: the next frame asks the server to repeat what we have not confirmed
 * @sent: the sequence number of our last frame with a command, in the high six bits
 * @received: the same of the server's
 * @transaction: the ID of @transfer
 * @retries: frames repeated since the server last made progress
 * @offset: how much of the request's data the server has confirmed
 * @length: how much of it the unconfirmed segment holds
 * @announced: the size that a segmented response gave for itself
 * @active_ns: when a frame was last sent or brought progress
 */
struct linmot_epl_sdo {
	struct linmot_transfer *transfer;
	enum linmot_epl_sdo_state state;
	bool due;
	bool unacknowledged;
	bool requested;
	bool segmented;
	bool owes_ack;
	bool ask_repeat;
	u8 sent;
	u8 received;
	u8 transaction;
	u8 retries;
	u16 offset;
	u16 length;
	u32 announced;
	u64 active_ns;
};

struct linmot_epl_sdo_frame {
	struct epl_sdo head;
	u8 data[EPL_SDO_SEGMENT_MAX];
} __packed;

/* How a transfer ended, as linmot_transfer_done() takes it. */
struct linmot_epl_sdo_result {
	int error;
	u32 abort_code;
};

void linmot_epl_sdo_begin(struct linmot_epl_sdo *sdo, struct linmot_transfer *transfer);
/* Forgets the transfer, if any, and tells the server that the connection is over. */
void linmot_epl_sdo_close(struct linmot_epl_sdo *sdo);
/* Runs the timers. True if a frame has gone unanswered, and is due again. */
bool linmot_epl_sdo_tick(struct linmot_epl_sdo *sdo, u64 now_ns, u32 cycle_ns);
/* Fills in the zeroed @frame from the sequence layer on, and returns its whole size. */
size_t linmot_epl_sdo_build(struct linmot_epl_sdo *sdo, struct linmot_epl_sdo_frame *frame,
			    u64 now_ns);
/* True if @frame ended the transfer; @result then says how. */
bool linmot_epl_sdo_receive(struct linmot_epl_sdo *sdo, const u8 *frame, size_t size, u64 now_ns,
			    struct linmot_epl_sdo_result *result);

/* The next move is the server's. */
static inline bool linmot_epl_sdo_waits(const struct linmot_epl_sdo *sdo)
{
	return sdo->transfer && !sdo->due;
}

#endif /* LINMOT_POWERLINK_SDO_H */
