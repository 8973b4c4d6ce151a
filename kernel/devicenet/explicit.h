/* SPDX-License-Identifier: GPL-2.0 */
/* The client's side of one explicit message and its response, with fragments. It keeps no time. */
#ifndef LINMOT_DEVICENET_EXPLICIT_H
#define LINMOT_DEVICENET_EXPLICIT_H

#include <linux/can.h>

#include "core/protocol.h"

#define DEVICENET_MAC_MASK	  0x3f
#define DEVICENET_HEADER_XID	  0x40
#define DEVICENET_HEADER_FRAGMENT 0x80

/* The fragment byte of explicit and I/O messages alike. */
#define DEVICENET_FRAGMENT_FIRST  0x00
#define DEVICENET_FRAGMENT_MIDDLE 0x40
#define DEVICENET_FRAGMENT_LAST	  0x80
#define DEVICENET_FRAGMENT_ACK	  0xc0
#define DEVICENET_FRAGMENT_TYPE	  0xc0
#define DEVICENET_FRAGMENT_COUNT  0x3f
#define DEVICENET_FRAGMENT_ONLY	  (DEVICENET_FRAGMENT_FIRST | DEVICENET_FRAGMENT_COUNT)

/* The bits of class and instance in a request. */
enum devicenet_body_format {
	DEVICENET_BODY_8_8 = 0,
	DEVICENET_BODY_8_16 = 1,
	DEVICENET_BODY_16_16 = 2,
	DEVICENET_BODY_16_8 = 3,
	DEVICENET_BODY_NO_PATH, /* never on the wire: opening and closing a connection have neither */
};

enum devicenet_fragment_order {
	DEVICENET_FRAGMENT_STARTS,
	DEVICENET_FRAGMENT_FOLLOWS,
	DEVICENET_FRAGMENT_REPEATS,
	DEVICENET_FRAGMENT_BREAKS,
};

/**
 * struct linmot_devicenet_reassembly - where a fragmented message has got to
 * @open: more fragments are expected
 * @any: @last is valid
 * @last: the last fragment byte taken
 */
struct linmot_devicenet_reassembly {
	bool open;
	bool any;
	u8 last;
};

/* Judges @fragment, which is no acknowledgement. A message is whole when @state is not open. */
enum devicenet_fragment_order linmot_devicenet_reassemble(struct linmot_devicenet_reassembly *state,
							  u8 fragment);

/**
 * struct linmot_devicenet_explicit - a transaction under way
 * @transfer: what to do and where the reply goes; NULL while idle
 * @header: the first byte of its frames, without the fragment bit
 * @path: service, class and instance
 * @path_size: their length
 * @offset: where in the body the frame that was sent last begins
 * @count: that fragment's number
 * @unacknowledged: that fragment waits for its acknowledgement
 * @reassembly: of the response
 * @error: how it ended: 0 or a negative errno of struct linmot_reply
 * @code: the general and additional error code
 */
struct linmot_devicenet_explicit {
	struct linmot_transfer *transfer;
	u8 header;
	u8 path[5];
	u8 path_size;
	u16 offset;
	u8 count;
	bool unacknowledged;
	struct linmot_devicenet_reassembly reassembly;
	int error;
	u32 code;
};

enum linmot_devicenet_progress {
	DEVICENET_STRAY,
	DEVICENET_PENDING,
	DEVICENET_DONE,
};

/* -EOPNOTSUPP if @format has no room for the class or instance. */
int linmot_devicenet_explicit_begin(struct linmot_devicenet_explicit *message,
				    struct linmot_transfer *transfer, u8 header,
				    enum devicenet_body_format format);
/* Fills in the data and length of the request's frame whose turn it is. */
void linmot_devicenet_explicit_frame(const struct linmot_devicenet_explicit *message,
				     struct can_frame *frame);
/* @answer is to be sent unless its length is 0. */
enum linmot_devicenet_progress linmot_devicenet_explicit_receive(
	struct linmot_devicenet_explicit *message, const struct can_frame *frame,
	struct can_frame *answer);

#endif /* LINMOT_DEVICENET_EXPLICIT_H */
