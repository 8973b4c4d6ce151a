// SPDX-License-Identifier: GPL-2.0-or-later
/* The one application relation: from Connect over the start-up to its end. */
#include <stdio.h>
#include <string.h>

#include "profinet.h"

enum block_type {
	PARAMETER_END = 0x0110,
	APPLICATION_READY = 0x0112,
	RELEASE = 0x0114,
	AR_RESPONSE = 0x8101,
	IOCR_RESPONSE = 0x8102,
	ALARM_RESPONSE = 0x8103,
};

enum command {
	COMMAND_PARAMETER_END = 1,
	COMMAND_APPLICATION_READY = 2,
	COMMAND_RELEASE = 4,
	COMMAND_DONE = 8,
};

#define RESPONSE_BLOCK	      0x8000
#define ERROR_CONNECTION_LOST 0xc3
#define READY_AFTER_NS	      (500 * NS_PER_MS)
#define FAST_READY_AFTER_NS   (5 * NS_PER_MS)
#define READY_REPEAT_NS	      NS_PER_S
#define READY_REQUESTS	      4

void pn_ar_abort(struct pn_node *pn, enum pn_abort reason, const char *cause)
{
	if (pn->state == PN_IDLE)
		return;
	snprintf(pn->last_abort, sizeof(pn->last_abort), "%s", cause);
	if (reason > 0)
		pn_alarm_send_abort(pn, reason);
	/* 4: the drive runs only with a connection. One that is released is not lost (9). */
	if (pn->state == PN_DATA && reason != PN_ABORT_POWER)
		sim_drive_bus_lost(pn->drive,
				   reason == PN_ABORT_RELEASED ? 0 : ERROR_CONNECTION_LOST);
	pn->state = PN_IDLE;
	sim_timer_stop(&pn->start_up_timer);
	sim_timer_stop(&pn->ready_timer);
	pn_cyclic_stop(pn);
	pn_alarms_reset(pn);
}

static void put_connect_response(const struct pn_node *pn, const struct pn_ar *ar,
				 struct pn_writer *out)
{
	size_t block = pn_begin_block(out, AR_RESPONSE, 0);

	pn_put16(out, 1);
	pn_put_uuid(out, ar->uuid);
	pn_put16(out, ar->session_key);
	pn_put_bytes(out, pn->mac, ETH_ALEN);
	pn_put16(out, ETH_P_PROFINET);
	pn_end_block(out, block);

	for (enum pn_direction direction = PN_INPUT; direction < PN_DIRECTIONS; direction++) {
		block = pn_begin_block(out, IOCR_RESPONSE, 0);
		pn_put16(out, direction + 1);
		pn_put16(out, ar->iocrs[direction].reference);
		pn_put16(out, ar->iocrs[direction].frame_id);
		pn_end_block(out, block);
	}

	block = pn_begin_block(out, ALARM_RESPONSE, 0);
	pn_put16(out, 1);
	pn_put16(out, PN_OWN_ALARM_REFERENCE);
	pn_put16(out, PN_ALARM_BYTES);
	pn_end_block(out, block);
	pn_modules_put_differences(ar, out);
}

uint32_t pn_ar_connect(struct pn_call *call)
{
	struct pn_ar ar = { .controller = *call->caller,
			    .calls_little_endian = call->little_endian };
	uint32_t status = pn_connect_parse(call, &ar);
	struct pn_node *pn = call->pn;

	if (status)
		return status;
	if (pn->state != PN_IDLE) {
		pn_refuse(pn, SIM_BLAMELESS, "Connect: the last connection has not ended yet");
		return memcmp(ar.uuid, pn->ar.uuid, PN_UUID_BYTES) != 0 ? PN_NO_FREE_AR :
									  PN_STATE_CONFLICT;
	}
	put_connect_response(pn, &ar, &call->response);
	if (call->response.overrun)
		return PN_BAD_LENGTH;

	ar.controller.port = PN_RPC_PORT;
	pn->ar = ar;
	pn->state = PN_PARAMETERS;
	pn->connections++;
	pn->ready_requests = 0;
	sim_timer_after(&pn->start_up_timer, ar.activity_timeout_100ms * 100 * NS_PER_MS);
	pn_cyclic_start(pn);
	return 0;
}

static void put_control(const struct pn_ar *ar, struct pn_writer *out, uint16_t type,
			enum command command)
{
	size_t block = pn_begin_block(out, type, 0);

	pn_put16(out, 0);
	pn_put_uuid(out, ar->uuid);
	pn_put16(out, ar->session_key);
	pn_put16(out, 0);
	pn_put16(out, command);
	pn_put16(out, 0);
	pn_end_block(out, block);
}

static uint32_t check_control(struct pn_node *pn, struct pn_reader *blocks, uint16_t type,
			      enum command command)
{
	/* The first code of the status numbers the kinds of block. */
	uint8_t uuid[PN_UUID_BYTES], faulty = type == RELEASE ? 0x28 : 0x14;
	uint16_t session_key, given_command;
	struct pn_reader body;

	if (pn_get_block(blocks, &body) != type) {
		pn_refuse(pn, SIM_VIOLATION, "control: block %04Xh, version 1.0, was expected",
			  type);
		return PN_UNKNOWN_BLOCK;
	}
	pn_get16(&body);
	pn_get_uuid(&body, uuid);
	session_key = pn_get16(&body);
	pn_get16(&body);
	given_command = pn_get16(&body);
	pn_get16(&body);
	if (body.overrun || body.left) {
		pn_refuse(pn, SIM_VIOLATION, "control: block %04Xh must have 32 bytes", type);
		return PN_STATUS(0x81, faulty, 1);
	}
	if (pn->state == PN_IDLE || memcmp(uuid, pn->ar.uuid, PN_UUID_BYTES) != 0) {
		pn_refuse(pn, SIM_BLAMELESS, "control: no connection has this AR UUID");
		return PN_UNKNOWN_AR;
	}
	if (session_key != pn->ar.session_key || given_command != command) {
		pn_refuse(pn, SIM_VIOLATION,
			  "control: block %04Xh needs session key %u, command %u", type,
			  pn->ar.session_key, command);
		return PN_STATUS(0x81, faulty, given_command == command ? 6 : 8);
	}
	return 0;
}

uint32_t pn_ar_control(struct pn_call *call)
{
	bool release = call->operation == PN_RELEASE;
	uint16_t type = release ? RELEASE : PARAMETER_END;
	struct pn_node *pn = call->pn;
	uint32_t status;

	status = check_control(pn, &call->request, type,
			       release ? COMMAND_RELEASE : COMMAND_PARAMETER_END);
	if (status)
		return status;
	if (!release && pn->state != PN_PARAMETERS) {
		pn_refuse(pn, SIM_VIOLATION, "control: a second parameter end");
		return PN_STATE_CONFLICT;
	}

	put_control(&pn->ar, &call->response, type | RESPONSE_BLOCK, COMMAND_DONE);
	if (release) {
		pn_ar_abort(pn, PN_ABORT_RELEASED, "released by the controller");
		return 0;
	}
	pn->state = PN_STARTING;
	sim_timer_after(&pn->ready_timer,
			sim_drive_identity(pn->drive)->fast ? FAST_READY_AFTER_NS : READY_AFTER_NS);
	return 0;
}

static void ready_due(struct sim_timer *timer)
{
	struct pn_node *pn = container_of(timer, struct pn_node, ready_timer);
	uint8_t bytes[512];
	struct pn_writer blocks = PN_WRITER(bytes);

	if (!pn->outputs_seen)
		return;
	if (pn->state == PN_STARTING && pn->rpc.timer.armed) {
		sim_timer_at(timer, pn->rpc.timer.deadline_ns + FAST_READY_AFTER_NS);
		return;
	}
	if (pn->ready_requests == READY_REQUESTS) {
		pn_ar_abort(pn, PN_ABORT_START_UP,
			    "no answer to application ready from UDP port 34964 of the controller");
		return;
	}
	pn->state = PN_READY;
	put_control(&pn->ar, &blocks, APPLICATION_READY, COMMAND_APPLICATION_READY);
	pn_modules_put_differences(&pn->ar, &blocks);
	pn_rpc_call(pn, &blocks, pn->ready_requests++);
	sim_timer_after(timer, READY_REPEAT_NS);
}

void pn_ar_outputs_began(struct pn_node *pn)
{
	if (pn->state == PN_STARTING && !pn->ready_timer.armed)
		ready_due(&pn->ready_timer);
}

void pn_ar_ready_confirmed(struct pn_node *pn, uint32_t status, struct pn_reader *blocks)
{
	if (status || check_control(pn, blocks, APPLICATION_READY | RESPONSE_BLOCK, COMMAND_DONE)) {
		pn_ar_abort(pn, PN_ABORT_OTHER, "the controller did not accept application ready");
		return;
	}
	pn->state = PN_DATA;
	sim_timer_stop(&pn->ready_timer);
	sim_timer_stop(&pn->start_up_timer);
}

static void start_up_expired(struct sim_timer *timer)
{
	struct pn_node *pn = container_of(timer, struct pn_node, start_up_timer);
	const char *cause = "the start-up took longer than the activity time-out";

	if (pn->state == PN_PARAMETERS)
		cause = "no parameter end within the activity time-out";
	else if (!pn->outputs_seen)
		cause = "no output frame with the frame ID of the Connect response";
	pn_ar_abort(pn, PN_ABORT_START_UP, cause);
}

void pn_ar_init(struct pn_node *pn)
{
	pn->start_up_timer.expired = start_up_expired;
	pn->ready_timer.expired = ready_due;
}
