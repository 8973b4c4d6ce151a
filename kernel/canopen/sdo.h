/* SPDX-License-Identifier: GPL-2.0 */
/* The client's side of one SDO transfer, expedited or segmented (CiA 301). It keeps no time. */
#ifndef LINMOT_CANOPEN_SDO_H
#define LINMOT_CANOPEN_SDO_H

#include "core/protocol.h"

#define CANOPEN_SDO_FRAME_SIZE 8

#define CANOPEN_SDO_ABORT_TOGGLE  0x05030000
#define CANOPEN_SDO_ABORT_TIMEOUT 0x05040000
#define CANOPEN_SDO_ABORT_COMMAND 0x05040001
#define CANOPEN_SDO_ABORT_MEMORY  0x05040005
#define CANOPEN_SDO_ABORT_LENGTH  0x06070010

/**
 * struct linmot_canopen_sdo - a transfer under way
 * @transfer: what to do and where the reply goes; NULL while idle
 * @segmented: the initiation is over
 * @toggle: that bit of the segment being sent or asked for
 * @sized: the server announced @size
 * @size: the length of an upload
 * @sent: bytes of a download that were put into segments
 * @error: how it ended: 0 or a negative errno of struct linmot_reply
 * @code: the server's abort code
 */
struct linmot_canopen_sdo {
	struct linmot_transfer *transfer;
	bool segmented;
	u8 toggle;
	bool sized;
	u32 size;
	u16 sent;
	int error;
	u32 code;
};

enum linmot_canopen_sdo_step {
	CANOPEN_SDO_STRAY, /* the response belongs to another transfer */
	CANOPEN_SDO_CONTINUE, /* send the request */
	CANOPEN_SDO_DONE,
	CANOPEN_SDO_ABORT, /* send the request, which is an abort; the transfer has failed */
};

/* Each @request and @response has %CANOPEN_SDO_FRAME_SIZE bytes. */
void linmot_canopen_sdo_begin(struct linmot_canopen_sdo *sdo, struct linmot_transfer *transfer,
			      u8 *request);
enum linmot_canopen_sdo_step linmot_canopen_sdo_receive(struct linmot_canopen_sdo *sdo,
							const u8 *response, u8 *request);
void linmot_canopen_sdo_abort(const struct linmot_canopen_sdo *sdo, u32 code, u8 *request);

/* Whether @response is an expedited upload of that object; its data is then in *@value. */
bool linmot_canopen_sdo_is_upload(const u8 *response, u16 index, u8 subindex, u32 *value);

#endif /* LINMOT_CANOPEN_SDO_H */
