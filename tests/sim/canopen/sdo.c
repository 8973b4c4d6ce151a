// SPDX-License-Identifier: GPL-2.0-or-later
/* The SDO server: expedited and segmented transfers, one at a time. */
#include <string.h>

#include "canopen.h"

enum client_command {
	DOWNLOAD_SEGMENT,
	DOWNLOAD,
	UPLOAD,
	UPLOAD_SEGMENT,
	ABORT,
};

#define REPLY_DOWNLOAD_SEGMENT 0x20
#define REPLY_UPLOAD	       0x40
#define REPLY_DOWNLOAD	       0x60
#define REPLY_ABORT	       0x80
#define SIZE_GIVEN	       0x01
#define EXPEDITED	       0x02
#define LAST_SEGMENT	       0x01
#define TOGGLE		       0x10
#define SEGMENT_BYTES	       7U
#define EXPEDITED_BYTES	       4U

enum co_abort co_access_refuse(struct co_node *co, const struct co_access *access,
			       enum co_abort abort, enum sim_blame blame, const char *cause)
{
	co_refuse(co, blame, "SDO %s %04Xh:%02Xh: %s", access->write ? "write" : "read",
		  access->index, access->sub, cause);
	return abort;
}

enum co_abort co_access_check_size(struct co_node *co, const struct co_access *access, size_t size)
{
	if (!access->size || access->size == size)
		return CO_ABORT_NONE;
	co_refuse(co, SIM_VIOLATION, "SDO write %04Xh:%02Xh: %zu bytes, but the object has %zu",
		  access->index, access->sub, access->size, size);
	return access->size > size ? CO_ABORT_TOO_LONG : CO_ABORT_TOO_SHORT;
}

static void put_address(struct co_sdo *sdo)
{
	sim_put_le16(sdo->reply + 1, sdo->access.index);
	sdo->reply[3] = sdo->access.sub;
}

static void begin(struct co_sdo *sdo, const uint8_t *request, bool write)
{
	sdo->access = (struct co_access){
		.index = sim_get_le16(request + 1),
		.sub = request[3],
		.write = write,
	};
	sdo->segmented = false;
	sdo->toggle = false;
	sdo->done = 0;
	put_address(sdo);
}

static enum co_abort download(struct co_node *co, const uint8_t *request)
{
	struct co_sdo *sdo = &co->sdo;
	struct co_access *access = &sdo->access;
	enum co_abort abort;

	begin(sdo, request, true);
	sdo->reply[0] = REPLY_DOWNLOAD;
	if (!(request[0] & EXPEDITED)) {
		access->size = request[0] & SIZE_GIVEN ? sim_get_le32(request + 4) : 0;
		if (access->size > CO_OBJECT_BYTES)
			return co_access_refuse(co, access, CO_ABORT_TOO_LONG, SIM_VIOLATION,
						"no object is that long");
		sdo->segmented = true;
		return CO_ABORT_NONE;
	}
	if (request[0] & SIZE_GIVEN)
		access->size = EXPEDITED_BYTES - (request[0] >> 2 & 3);
	memcpy(access->data, request + 4, access->size ?: EXPEDITED_BYTES);
	abort = co_object_access(co, access);
	sdo->reply[6] = access->result;
	return abort;
}

static enum co_abort upload(struct co_node *co, const uint8_t *request)
{
	struct co_sdo *sdo = &co->sdo;
	struct co_access *access = &sdo->access;
	enum co_abort abort;

	begin(sdo, request, false);
	abort = co_object_access(co, access);
	if (abort)
		return abort;
	if (access->size > EXPEDITED_BYTES) {
		sdo->reply[0] = REPLY_UPLOAD | SIZE_GIVEN;
		sim_put_le32(sdo->reply + 4, (uint32_t)access->size);
		sdo->segmented = true;
		return CO_ABORT_NONE;
	}
	sdo->reply[0] = REPLY_UPLOAD | EXPEDITED;
	if (access->size)
		sdo->reply[0] |= (uint8_t)(SIZE_GIVEN | (EXPEDITED_BYTES - access->size) << 2);
	memcpy(sdo->reply + 4, access->data, EXPEDITED_BYTES);
	return CO_ABORT_NONE;
}

static enum co_abort download_segment(struct co_node *co, const uint8_t *request)
{
	size_t len = SEGMENT_BYTES - (request[0] >> 1 & 7);
	struct co_sdo *sdo = &co->sdo;
	struct co_access *access = &sdo->access;

	if (sdo->done + len > (access->size ?: CO_OBJECT_BYTES))
		return co_access_refuse(co, access, CO_ABORT_TOO_LONG, SIM_VIOLATION,
					"more bytes than announced");
	memcpy(access->data + sdo->done, request + 1, len);
	sdo->done += len;
	sdo->reply[0] |= REPLY_DOWNLOAD_SEGMENT;
	if (!(request[0] & LAST_SEGMENT))
		return CO_ABORT_NONE;

	sdo->segmented = false;
	if (!sdo->done || sdo->done < access->size)
		return co_access_refuse(co, access, CO_ABORT_TOO_SHORT, SIM_VIOLATION,
					"fewer bytes than announced");
	access->size = sdo->done;
	return co_object_access(co, access);
}

static void upload_segment(struct co_sdo *sdo)
{
	size_t len = MIN(SEGMENT_BYTES, sdo->access.size - sdo->done);

	memcpy(sdo->reply + 1, sdo->access.data + sdo->done, len);
	sdo->done += len;
	sdo->segmented = sdo->done < sdo->access.size;
	sdo->reply[0] |= (uint8_t)((SEGMENT_BYTES - len) << 1 |
				   (sdo->segmented ? 0 : LAST_SEGMENT));
}

static enum co_abort continue_transfer(struct co_node *co, const uint8_t *request, bool write)
{
	struct co_sdo *sdo = &co->sdo;

	if (!sdo->segmented || sdo->access.write != write)
		return co_access_refuse(co, &sdo->access, CO_ABORT_COMMAND, SIM_VIOLATION,
					"a segment outside a transfer");
	if (!!(request[0] & TOGGLE) != sdo->toggle)
		return co_access_refuse(co, &sdo->access, CO_ABORT_TOGGLE, SIM_VIOLATION,
					"the toggle bit did not alternate from 0");
	sdo->toggle = !sdo->toggle;
	sdo->reply[0] = request[0] & TOGGLE;
	if (write)
		return download_segment(co, request);
	upload_segment(sdo);
	return CO_ABORT_NONE;
}

static enum co_abort serve(struct co_node *co, const uint8_t *request)
{
	switch (request[0] >> 5) {
	case DOWNLOAD:
		return download(co, request);
	case UPLOAD:
		return upload(co, request);
	case DOWNLOAD_SEGMENT:
		return continue_transfer(co, request, true);
	case UPLOAD_SEGMENT:
		return continue_transfer(co, request, false);
	default:
		begin(&co->sdo, request, false);
		return co_access_refuse(co, &co->sdo.access, CO_ABORT_COMMAND, SIM_BLAMELESS,
					"no block transfer (1)");
	}
}

/* An initiating reply names another object; a segment has the other toggle bit. */
static void spoil(struct co_sdo *sdo)
{
	if (sdo->reply[0] < REPLY_UPLOAD)
		sdo->reply[0] ^= TOGGLE;
	else
		sdo->reply[2] ^= 0x40;
}

void co_sdo_receive(struct co_node *co, const struct can_frame *frame)
{
	struct co_sdo *sdo = &co->sdo;
	enum co_abort abort;

	if (co->state != CO_OPERATIONAL && co->state != CO_PRE_OPERATIONAL)
		return;
	if (frame->len != CAN_MAX_DLEN) {
		co_refuse(co, SIM_VIOLATION, "SDO request of %u bytes, not 8 (10)", frame->len);
		return;
	}
	if (frame->data[0] >> 5 == ABORT) {
		co_sdo_reset(co);
		return;
	}
	if (sdo->reply_timer.armed) {
		co_access_refuse(co, &sdo->access, CO_ABORT_GENERAL, SIM_VIOLATION,
				 "another request came before the reply, without an abort");
		return;
	}

	sdo->requests++;
	memset(sdo->reply, 0, sizeof(sdo->reply));
	abort = serve(co, frame->data);
	if (abort) {
		sdo->segmented = false;
		sdo->reply[0] = REPLY_ABORT;
		put_address(sdo);
		sim_put_le32(sdo->reply + 4, abort);
	}
	if (sim_node_answers_wrongly(co->node))
		spoil(sdo);
	sim_timer_after(&sdo->reply_timer, co->settings.response_ns + sim_service_delay(co->drive));
}

static void reply_due(struct sim_timer *timer)
{
	struct co_node *co = container_of(timer, struct co_node, sdo.reply_timer);

	sim_can_send(co->node, CO_SDO_REPLY + co->node->address, co->sdo.reply, CAN_MAX_DLEN);
}

void co_sdo_reset(struct co_node *co)
{
	co->sdo.segmented = false;
	sim_timer_stop(&co->sdo.reply_timer);
}

void co_sdo_init(struct co_node *co)
{
	co->sdo.reply_timer.expired = reply_due;
}
