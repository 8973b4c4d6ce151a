// SPDX-License-Identifier: GPL-2.0
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "canopen/sdo.h"
#include "compat.h"

#define SPECIFIER_MASK	      0xe0
#define CCS_DOWNLOAD_SEGMENT  0x00
#define CCS_INITIATE_DOWNLOAD 0x20
#define CCS_INITIATE_UPLOAD   0x40
#define CCS_UPLOAD_SEGMENT    0x60
#define SCS_UPLOAD_SEGMENT    0x00
#define SCS_DOWNLOAD_SEGMENT  0x20
#define SCS_INITIATE_UPLOAD   0x40
#define SCS_INITIATE_DOWNLOAD 0x60
#define CS_ABORT	      0x80

#define INITIATE_SIZED	   0x01
#define INITIATE_EXPEDITED 0x02
#define INITIATE_DATA	   4
#define EXPEDITED_MAX	   4

#define SEGMENT_LAST   0x01
#define SEGMENT_TOGGLE 0x10
#define SEGMENT_MAX    7

static bool is_download(const struct linmot_canopen_sdo *sdo)
{
	return sdo->transfer->request.kind == LINMOT_REQUEST_SDO_WRITE;
}

static bool is_about(const u8 *frame, u16 index, u8 subindex)
{
	return get_unaligned_le16(frame + 1) == index && frame[3] == subindex;
}

static void put_addressed(const struct linmot_canopen_sdo *sdo, u8 command, u32 value, u8 *request)
{
	request[0] = command;
	put_unaligned_le16(sdo->transfer->request.index, request + 1);
	request[3] = sdo->transfer->request.subindex;
	put_unaligned_le32(value, request + INITIATE_DATA);
}

static bool is_expedited(const struct linmot_transfer *transfer)
{
	return transfer->size && transfer->size <= EXPEDITED_MAX;
}

void linmot_canopen_sdo_begin(struct linmot_canopen_sdo *sdo, struct linmot_transfer *transfer,
			      u8 *request)
{
	*sdo = (struct linmot_canopen_sdo){ .transfer = transfer };
	transfer->reply_size = 0;

	if (!is_download(sdo)) {
		put_addressed(sdo, CCS_INITIATE_UPLOAD, 0, request);
	} else if (is_expedited(transfer)) {
		put_addressed(sdo, CCS_INITIATE_DOWNLOAD | INITIATE_EXPEDITED | INITIATE_SIZED, 0,
			      request);
		request[0] |= (EXPEDITED_MAX - transfer->size) << 2;
		memcpy(request + INITIATE_DATA, transfer->data, transfer->size);
	} else {
		put_addressed(sdo, CCS_INITIATE_DOWNLOAD | INITIATE_SIZED, transfer->size, request);
	}
}

void linmot_canopen_sdo_abort(const struct linmot_canopen_sdo *sdo, u32 code, u8 *request)
{
	put_addressed(sdo, CS_ABORT, code, request);
}

static enum linmot_canopen_sdo_step give_up(struct linmot_canopen_sdo *sdo, int error, u32 code,
					    u8 *request)
{
	sdo->error = error;
	linmot_canopen_sdo_abort(sdo, code, request);
	return CANOPEN_SDO_ABORT;
}

/* Appends what fits, and returns whether all did. */
static bool keep(struct linmot_transfer *transfer, const u8 *data, unsigned int size)
{
	unsigned int kept = min_t(unsigned int, size,
				  transfer->request.reply_size - transfer->reply_size);

	if (kept)
		memcpy(transfer->reply + transfer->reply_size, data, kept);
	transfer->reply_size += kept;
	return kept == size;
}

static enum linmot_canopen_sdo_step next_segment(struct linmot_canopen_sdo *sdo, u8 *request)
{
	unsigned int size = min_t(unsigned int, sdo->transfer->size - sdo->sent, SEGMENT_MAX);

	sdo->toggle = sdo->segmented ? sdo->toggle ^ SEGMENT_TOGGLE : 0;
	sdo->segmented = true;
	memset(request, 0, CANOPEN_SDO_FRAME_SIZE);
	if (!is_download(sdo)) {
		request[0] = CCS_UPLOAD_SEGMENT | sdo->toggle;
		return CANOPEN_SDO_CONTINUE;
	}

	request[0] = CCS_DOWNLOAD_SEGMENT | sdo->toggle | (SEGMENT_MAX - size) << 1;
	if (size)
		memcpy(request + 1, sdo->transfer->data + sdo->sent, size);
	sdo->sent += size;
	if (sdo->sent == sdo->transfer->size)
		request[0] |= SEGMENT_LAST;
	return CANOPEN_SDO_CONTINUE;
}

/* LinMot puts a result where the standard has reserved bytes (CANopen manual, chapter 10). */
static enum linmot_canopen_sdo_step end_download(struct linmot_canopen_sdo *sdo, const u8 *response)
{
	keep(sdo->transfer, response + INITIATE_DATA, EXPEDITED_MAX);
	return CANOPEN_SDO_DONE;
}

static unsigned int expedited_size(u8 command)
{
	return EXPEDITED_MAX - (command & INITIATE_SIZED ? command >> 2 & 3 : 0);
}

static enum linmot_canopen_sdo_step upload_initiated(struct linmot_canopen_sdo *sdo,
						     const u8 *response, u8 *request)
{
	sdo->sized = response[0] & INITIATE_SIZED;
	if (response[0] & INITIATE_EXPEDITED) {
		if (!keep(sdo->transfer, response + INITIATE_DATA, expedited_size(response[0])) &&
		    sdo->sized)
			sdo->error = -EMSGSIZE;
		return CANOPEN_SDO_DONE;
	}

	sdo->size = get_unaligned_le32(response + INITIATE_DATA);
	if (sdo->sized && sdo->size > sdo->transfer->request.reply_size)
		return give_up(sdo, -EMSGSIZE, CANOPEN_SDO_ABORT_MEMORY, request);
	return next_segment(sdo, request);
}

static enum linmot_canopen_sdo_step upload_segment(struct linmot_canopen_sdo *sdo,
						   const u8 *response, u8 *request)
{
	if (!keep(sdo->transfer, response + 1, SEGMENT_MAX - (response[0] >> 1 & 7)))
		return give_up(sdo, -EMSGSIZE, CANOPEN_SDO_ABORT_MEMORY, request);
	if (!(response[0] & SEGMENT_LAST))
		return next_segment(sdo, request);
	if (sdo->sized && sdo->size != sdo->transfer->reply_size)
		return give_up(sdo, -EPROTO, CANOPEN_SDO_ABORT_LENGTH, request);
	return CANOPEN_SDO_DONE;
}

static enum linmot_canopen_sdo_step receive_segment(struct linmot_canopen_sdo *sdo,
						    const u8 *response, u8 *request)
{
	u8 expected = is_download(sdo) ? SCS_DOWNLOAD_SEGMENT : SCS_UPLOAD_SEGMENT;

	if ((response[0] & SPECIFIER_MASK) != expected)
		return give_up(sdo, -EPROTO, CANOPEN_SDO_ABORT_COMMAND, request);
	if ((response[0] & SEGMENT_TOGGLE) != sdo->toggle)
		return give_up(sdo, -EPROTO, CANOPEN_SDO_ABORT_TOGGLE, request);
	if (!is_download(sdo))
		return upload_segment(sdo, response, request);
	if (sdo->sent == sdo->transfer->size)
		return end_download(sdo, response);
	return next_segment(sdo, request);
}

enum linmot_canopen_sdo_step linmot_canopen_sdo_receive(struct linmot_canopen_sdo *sdo,
							const u8 *response, u8 *request)
{
	const struct linmot_request *head = &sdo->transfer->request;
	u8 specifier = response[0] & SPECIFIER_MASK;

	if (!sdo->segmented && !is_about(response, head->index, head->subindex))
		return CANOPEN_SDO_STRAY;
	if (specifier == CS_ABORT) {
		sdo->error = -EREMOTEIO;
		sdo->code = get_unaligned_le32(response + INITIATE_DATA);
		return CANOPEN_SDO_DONE;
	}
	if (sdo->segmented)
		return receive_segment(sdo, response, request);
	if (specifier != (is_download(sdo) ? SCS_INITIATE_DOWNLOAD : SCS_INITIATE_UPLOAD))
		return give_up(sdo, -EPROTO, CANOPEN_SDO_ABORT_COMMAND, request);
	if (!is_download(sdo))
		return upload_initiated(sdo, response, request);
	if (is_expedited(sdo->transfer))
		return end_download(sdo, response);
	return next_segment(sdo, request);
}

bool linmot_canopen_sdo_is_upload(const u8 *response, u16 index, u8 subindex, u32 *value)
{
	u8 data[EXPEDITED_MAX] = {};

	if ((response[0] & SPECIFIER_MASK) != SCS_INITIATE_UPLOAD ||
	    !(response[0] & INITIATE_EXPEDITED) || !is_about(response, index, subindex))
		return false;
	memcpy(data, response + INITIATE_DATA, expedited_size(response[0]));
	*value = get_unaligned_le32(data);
	return true;
}
