// SPDX-License-Identifier: GPL-2.0-or-later
/* The SDO command layer: read and write by index, in one frame or in segments. */
#include <stdlib.h>
#include <string.h>

#include "cn.h"

#define TRANSACTION  1
#define FLAGS	     2
#define COMMAND_ID   3
#define TOTAL_SIZE   4
#define ADDRESS_SIZE 4

enum command_flag {
	FIRST_SEGMENT = 0x10,
	MIDDLE_SEGMENT = 0x20,
	LAST_SEGMENT = 0x30,
	SEGMENTATION = 0x30,
	ABORTED = 0x40,
	RESPONSE = 0x80,
};

enum command_id {
	NO_COMMAND,
	WRITE_BY_INDEX,
	READ_BY_INDEX,
};

void cn_sdo_abandon(struct cn *cn)
{
	struct cn_sdo *sdo = &cn->sdo;

	free(sdo->buffer);
	sdo->buffer = NULL;
	sdo->downloading = false;
	sdo->uploading = false;
}

/* Returns the place for @size bytes, or NULL if the window is full. */
static uint8_t *begin_reply(struct cn *cn, enum command_id id, unsigned int flags, size_t size,
			    uint64_t delay_ns)
{
	struct cn_sdo_frame *frame = cn_sdo_enqueue(cn, delay_ns);

	if (!frame)
		return NULL;
	memset(frame->command, 0, CN_SDO_HEADER);
	frame->command[TRANSACTION] = cn->sdo.transaction;
	if (sim_node_answers_wrongly(cn->node))
		frame->command[TRANSACTION] ^= 0x55;
	frame->command[FLAGS] = (uint8_t)(RESPONSE | flags);
	frame->command[COMMAND_ID] = id;
	sim_put_le16(frame->command + CN_SDO_SEGMENT_SIZE, (uint16_t)size);
	frame->len = (uint16_t)(CN_SDO_HEADER + size);
	return frame->command + CN_SDO_HEADER;
}

/* The sequence layer takes a request only when there is room for one reply. */
static void finish(struct cn *cn, enum command_id id, enum epl_abort abort, const uint8_t *data,
		   size_t len)
{
	const uint64_t delay_ns = sim_service_delay(cn->node->drive);

	if (abort)
		sim_put_le32(begin_reply(cn, id, ABORTED, sizeof(uint32_t), delay_ns), abort);
	else if (len)
		memcpy(begin_reply(cn, id, 0, len, delay_ns), data, len);
	else
		begin_reply(cn, id, 0, 0, delay_ns);
	cn_sdo_abandon(cn);
}

static void refuse(struct cn *cn, const uint8_t *command, enum epl_abort abort, const char *cause)
{
	sim_drive_violation(cn->node->drive, "SDO: %s", cause);
	finish(cn, command[COMMAND_ID], abort, NULL, 0);
}

void cn_sdo_continue(struct cn *cn)
{
	struct cn_sdo *sdo = &cn->sdo;

	while (sdo->uploading) {
		const size_t size = MIN(sdo->total - sdo->done, cn->segment_max);
		const bool last = sdo->done + size == sdo->total;
		uint8_t *segment = begin_reply(cn, READ_BY_INDEX,
					       last ? LAST_SEGMENT : MIDDLE_SEGMENT, size, 0);

		if (!segment)
			return;
		memcpy(segment, sdo->buffer + sdo->done, size);
		sdo->done += size;
		if (last)
			cn_sdo_abandon(cn);
	}
}

static void read_object(struct cn *cn, const uint8_t *address)
{
	static uint8_t data[CN_SDO_MAX];
	struct cn_sdo *sdo = &cn->sdo;
	enum epl_abort abort;
	uint8_t *segment;
	size_t len = 0;

	abort = cn_read(cn, sim_get_le16(address), address[2], data, &len);
	if (abort || len <= cn->segment_max) {
		finish(cn, READ_BY_INDEX, abort, data, len);
		return;
	}
	sdo->buffer = memcpy(sim_alloc(len), data, len);
	sdo->uploading = true;
	sdo->total = len;
	sdo->done = cn->segment_max - TOTAL_SIZE;
	segment = begin_reply(cn, READ_BY_INDEX, FIRST_SEGMENT, cn->segment_max,
			      sim_service_delay(cn->node->drive));
	sim_put_le32(segment, (uint32_t)(TOTAL_SIZE + len));
	memcpy(segment + TOTAL_SIZE, data, sdo->done);
	cn_sdo_continue(cn);
}

static void take_segment(struct cn *cn, const uint8_t *command, const uint8_t *data, size_t len)
{
	struct cn_sdo *sdo = &cn->sdo;

	if (len > sdo->total - sdo->done) {
		refuse(cn, command, ABORT_TOO_LONG, "the segments exceed their total size");
		return;
	}
	memcpy(sdo->buffer + sdo->done, data, len);
	sdo->done += len;
	if ((command[FLAGS] & SEGMENTATION) != LAST_SEGMENT)
		return;
	if (sdo->done < sdo->total)
		refuse(cn, command, ABORT_TOO_SHORT, "the segments fall short of their total size");
	else
		finish(cn, WRITE_BY_INDEX,
		       cn_write(cn, sdo->index, sdo->sub, sdo->buffer, sdo->total), NULL, 0);
}

/* The total counts itself and the address, as openPOWERLINK's does. */
static void begin_download(struct cn *cn, const uint8_t *command, const uint8_t *data, size_t len)
{
	const size_t overhead = TOTAL_SIZE + ADDRESS_SIZE;
	struct cn_sdo *sdo = &cn->sdo;

	if (len < overhead || sim_get_le32(data) < len) {
		refuse(cn, command, ABORT_WRONG_LENGTH, "a first segment has impossible sizes");
		return;
	}
	if (sim_get_le32(data) - overhead > CN_SDO_MAX) {
		finish(cn, WRITE_BY_INDEX, ABORT_TOO_LONG, NULL, 0);
		return;
	}
	sdo->downloading = true;
	sdo->total = sim_get_le32(data) - overhead;
	sdo->done = 0;
	sdo->index = sim_get_le16(data + TOTAL_SIZE);
	sdo->sub = data[TOTAL_SIZE + 2];
	sdo->buffer = sim_alloc(sdo->total);
	take_segment(cn, command, data + overhead, len - overhead);
}

static void begin_request(struct cn *cn, const uint8_t *command, const uint8_t *data, size_t len)
{
	const unsigned int segmentation = command[FLAGS] & SEGMENTATION;
	const enum command_id id = command[COMMAND_ID];

	cn_sdo_abandon(cn);
	cn->sdo.transaction = command[TRANSACTION];
	if (id != READ_BY_INDEX && id != WRITE_BY_INDEX)
		finish(cn, id, ABORT_BAD_COMMAND, NULL, 0);
	else if (len < ADDRESS_SIZE ||
		 (id == READ_BY_INDEX && (segmentation || len > ADDRESS_SIZE)))
		refuse(cn, command, ABORT_WRONG_LENGTH, "a request has the wrong segment size");
	else if (id == READ_BY_INDEX)
		read_object(cn, data);
	else if (segmentation)
		begin_download(cn, command, data, len);
	else
		finish(cn, id,
		       cn_write(cn, sim_get_le16(data), data[2], data + ADDRESS_SIZE,
				len - ADDRESS_SIZE),
		       NULL, 0);
}

void cn_sdo_command(struct cn *cn, const uint8_t *command)
{
	const size_t len = sim_get_le16(command + CN_SDO_SEGMENT_SIZE);
	const uint8_t *data = command + CN_SDO_HEADER;
	struct cn_sdo *sdo = &cn->sdo;

	if (command[FLAGS] & ABORTED)
		cn_sdo_abandon(cn);
	else if ((command[FLAGS] & RESPONSE) || command[COMMAND_ID] == NO_COMMAND)
		return;
	else if ((command[FLAGS] & SEGMENTATION) < MIDDLE_SEGMENT)
		begin_request(cn, command, data, len);
	else if (sdo->downloading && command[TRANSACTION] == sdo->transaction)
		take_segment(cn, command, data, len);
	else if (command[TRANSACTION] != sdo->transaction)
		sim_drive_violation(cn->node->drive, "SDO: a segment belongs to no transfer");
}
