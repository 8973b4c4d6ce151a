// SPDX-License-Identifier: GPL-2.0
/*
 * Finds a node, runs its SDO channel, and sees to it that a lost node's own supervision trips.
 *
 * Guard requests are the node's own, and simply stop. SYNC and the master's heartbeat also feed the
 * other nodes, so the lost one is told to expect them more often than they come.
 */
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "canopen/canopen.h"
#include "compat.h"

#define OBJECT_DEVICE_TYPE	  0x1000
#define OBJECT_CYCLE_PERIOD	  0x1006
#define OBJECT_CONSUMER_HEARTBEAT 0x1016
#define OBJECT_IDENTITY		  0x1018
#define IDENTITY_SERIAL		  4

#define REPLY_MS   200
#define SEARCH_MS  300
#define SETTLE_MS  20
#define REFUSED_MS 1000
#define SUSPECT_MS 1000
#define TRIP_TRIES 3

static const struct identity_object {
	u16 index;
	u8 subindex;
	u8 offset;
} identity_objects[] = {
	{ OBJECT_DEVICE_TYPE, 0, offsetof(struct linmot_identity, device_type) },
	{ OBJECT_IDENTITY, 1, offsetof(struct linmot_identity, vendor) },
	{ OBJECT_IDENTITY, 2, offsetof(struct linmot_identity, product) },
	{ OBJECT_IDENTITY, 3, offsetof(struct linmot_identity, revision) },
	{ OBJECT_IDENTITY, IDENTITY_SERIAL, offsetof(struct linmot_identity, serial) },
};

static u8 *post_request(struct linmot_canopen_node *node)
{
	node->can.perishable = node->sdo.transfer != &node->own;
	return linmot_can_post(&node->can, CANOPEN_SDO_REQUEST + node->can.address,
			       CANOPEN_SDO_FRAME_SIZE);
}

static void post_nmt(struct linmot_canopen_node *node, enum canopen_nmt_command command)
{
	u8 *data = linmot_can_post(&node->can, CANOPEN_NMT, 2);

	data[0] = command;
	data[1] = node->can.address;
}

static void begin_transfer(struct linmot_canopen_node *node, struct linmot_transfer *transfer)
{
	node->sdo.transfer = transfer;
	linmot_canopen_sdo_begin(&node->sdo, transfer, post_request(node));
}

static void begin_own(struct linmot_canopen_node *node, enum linmot_request_kind kind, u16 index,
		      u8 subindex, u32 value)
{
	put_unaligned_le32(value, node->own_data);
	node->own = (struct linmot_transfer){
		.request = { .kind = kind,
			     .index = index,
			     .subindex = subindex,
			     .reply_size = sizeof(node->own_data) },
		.data = node->own_data,
		.size = sizeof(node->own_data),
		.reply = node->own_data,
	};
	begin_transfer(node, &node->own);
	linmot_can_wait(&node->can, REPLY_MS);
}

static void pause_in(struct linmot_canopen_node *node, enum canopen_phase phase, u32 ms)
{
	node->phase = phase;
	node->step = 0;
	linmot_can_wait(&node->can, ms);
}

static void search_in(struct linmot_canopen_node *node, u32 ms)
{
	node->sdo.transfer = NULL;
	linmot_can_unpost(&node->can);
	linmot_can_set_step(&node->can, "an answer to SDO requests");
	pause_in(node, CANOPEN_RESTING, ms);
}

void linmot_canopen_node_begin(struct linmot_can_node *can)
{
	canopen_node(can)->fed = LINMOT_CANOPEN_SUPERVISION_NONE;
	search_in(canopen_node(can), 0);
}

static void identify(struct linmot_canopen_node *node)
{
	const struct identity_object *object = &identity_objects[node->step];

	node->phase = CANOPEN_IDENTIFYING;
	begin_own(node, LINMOT_REQUEST_SDO_READ, object->index, object->subindex, 0);
}

/* An object that the node lacks counts as 0. */
static void identified(struct linmot_canopen_node *node, int error)
{
	u32 value = error ? 0 : get_unaligned_le32(node->own_data);

	if (error == -ETIMEDOUT) {
		if (node->can.drive)
			search_in(node, SEARCH_MS);
		else
			linmot_can_probe_done(&node->can, node->step ? &node->identity : NULL);
		return;
	}

	memcpy((u8 *)&node->identity + identity_objects[node->step].offset, &value, sizeof(value));
	if (++node->step < ARRAY_SIZE(identity_objects)) {
		identify(node);
	} else if (node->can.drive) {
		post_nmt(node, CANOPEN_NMT_ENTER_PRE_OPERATIONAL);
		pause_in(node, CANOPEN_SETTLING, SETTLE_MS);
	} else {
		linmot_can_probe_done(&node->can, &node->identity);
	}
}

static void starve(struct linmot_canopen_node *node)
{
	linmot_can_set_step(&node->can, "its own supervision to stop it");
	node->deaf = false;
	pause_in(node, CANOPEN_STARVING, 2 * node->can.master->config.supervision_ms);
}

static void trip(struct linmot_canopen_node *node)
{
	const struct linmot_can_config *config = &node->can.master->config;

	if (node->fed == LINMOT_CANOPEN_SUPERVISION_HEARTBEAT)
		begin_own(node, LINMOT_REQUEST_SDO_WRITE, OBJECT_CONSUMER_HEARTBEAT, 1,
			  (u32)config->address << 16 | 1);
	else
		begin_own(node, LINMOT_REQUEST_SDO_WRITE, OBJECT_CYCLE_PERIOD, 0,
			  config->cycle_ns / 1000 / 4);
}

static void tripped(struct linmot_canopen_node *node, int error)
{
	if (error == -ETIMEDOUT && ++node->step < TRIP_TRIES) {
		trip(node);
	} else if (error && !node->deaf) {
		search_in(node, 0);
		node->fed = LINMOT_CANOPEN_SUPERVISION_NONE;
	} else {
		/* Nothing else is left that stops this one drive. */
		if (error)
			post_nmt(node, CANOPEN_NMT_RESET_NODE);
		starve(node);
	}
}

static void serve(struct linmot_canopen_node *node)
{
	struct linmot_can_master *can = node->can.master;
	struct linmot_transfer *transfer;

	if (node->sdo.transfer || node->phase < CANOPEN_FOUND)
		return;
	if (node->suspect && linmot_can_passed(can, node->suspect_ns)) {
		node->suspect = false;
		node->suspect_ns = linmot_can_after(can, SUSPECT_MS);
		begin_own(node, LINMOT_REQUEST_SDO_READ, OBJECT_IDENTITY, IDENTITY_SERIAL, 0);
		return;
	}
	transfer = linmot_transfer_next(node->can.drive);
	if (transfer)
		begin_transfer(node, transfer);
}

static void end_transfer(struct linmot_canopen_node *node, int error)
{
	bool own = node->sdo.transfer == &node->own;

	node->sdo.transfer = NULL;
	if (!own)
		linmot_transfer_done(node->can.drive, error, node->sdo.code);
	else if (node->phase == CANOPEN_IDENTIFYING)
		identified(node, error);
	else if (node->phase == CANOPEN_TRIPPING)
		tripped(node, error);
	serve(node);
}

void linmot_canopen_node_abort(struct linmot_can_node *can)
{
	struct linmot_canopen_node *node = canopen_node(can);

	linmot_can_unpost(can);
	linmot_canopen_sdo_abort(&node->sdo, CANOPEN_SDO_ABORT_TIMEOUT, post_request(node));
	node->sdo.transfer = NULL;
}

static bool is_twin(struct linmot_canopen_node *node, const struct can_frame *frame)
{
	u32 serial;

	if ((node->phase != CANOPEN_SETTLING && node->phase < CANOPEN_FOUND) ||
	    !linmot_canopen_sdo_is_upload(frame->data, OBJECT_IDENTITY, IDENTITY_SERIAL, &serial) ||
	    serial == node->identity.serial)
		return false;
	canopen_lose(node, LINMOT_LOSS_DUPLICATE, serial);
	return true;
}

void linmot_canopen_node_response(struct linmot_canopen_node *node, const struct can_frame *frame)
{
	enum linmot_canopen_sdo_step step = CANOPEN_SDO_STRAY;
	u8 request[CANOPEN_SDO_FRAME_SIZE];

	if (frame->len == CANOPEN_SDO_FRAME_SIZE) {
		if (is_twin(node, frame))
			return;
		if (node->sdo.transfer && linmot_can_take_reply(&node->can, frame))
			step = linmot_canopen_sdo_receive(&node->sdo, frame->data, request);
	}

	if (step == CANOPEN_SDO_STRAY)
		linmot_can_count(&node->can, LINMOT_CAN_STRAY_FRAMES);
	if (step == CANOPEN_SDO_CONTINUE || step == CANOPEN_SDO_ABORT)
		memcpy(post_request(node), request, sizeof(request));
	if (step == CANOPEN_SDO_DONE || step == CANOPEN_SDO_ABORT)
		end_transfer(node, node->sdo.error);
}

void linmot_canopen_node_booted(struct linmot_canopen_node *node)
{
	if (node->phase >= CANOPEN_FOUND)
		canopen_lose(node, LINMOT_LOSS_RESTARTED, 0);
	else if (node->can.drive)
		search_in(node, 0);
}

void linmot_canopen_node_reset(struct linmot_can_node *can, enum linmot_loss loss)
{
	struct linmot_canopen_node *node = canopen_node(can);
	bool shared = node->fed == LINMOT_CANOPEN_SUPERVISION_HEARTBEAT ||
		      node->fed == LINMOT_CANOPEN_SUPERVISION_SYNC;
	bool unfit = loss == LINMOT_LOSS_DUPLICATE || loss == LINMOT_LOSS_WRONG_SIZE ||
		     loss == LINMOT_LOSS_REFUSED;

	node->sdo.transfer = NULL;
	node->suspect = false;
	node->deaf |= loss == LINMOT_LOSS_STOP_IGNORED;

	/* A boot-up may be a twin's, so @fed is kept until the identity tells. */
	if (shared && loss != LINMOT_LOSS_RESTARTED) {
		linmot_can_set_step(can, "its own supervision to stop it");
		pause_in(node, CANOPEN_TRIPPING, 0);
	} else if (node->deaf || node->phase == CANOPEN_STARVING) {
		starve(node);
	} else {
		search_in(node, unfit ? REFUSED_MS : 0);
	}
}

/* There is no time left to trip its supervision, which the other nodes' frames may go on feeding. */
void linmot_canopen_node_remove(struct linmot_can_node *can)
{
	u8 *data;

	if (!canopen_node(can)->deaf)
		return;
	data = linmot_can_post(&can->master->self, CANOPEN_NMT, 2);
	data[0] = CANOPEN_NMT_RESET_NODE;
	data[1] = can->address;
}

static void wait_over(struct linmot_canopen_node *node)
{
	switch (node->phase) {
	case CANOPEN_RESTING:
		identify(node);
		break;
	case CANOPEN_SETTLING:
		node->phase = CANOPEN_FOUND;
		node->fed = LINMOT_CANOPEN_SUPERVISION_NONE;
		node->deaf = false;
		linmot_can_set_step(&node->can, "");
		linmot_drive_found(node->can.drive, &node->identity);
		break;
	case CANOPEN_TRIPPING:
		trip(node);
		break;
	case CANOPEN_STARVING:
		node->fed = LINMOT_CANOPEN_SUPERVISION_NONE;
		search_in(node, 0);
		break;
	default:
		break;
	}
}

void linmot_canopen_node_cycle(struct linmot_can_node *can)
{
	struct linmot_canopen_node *node = canopen_node(can);

	if (node->phase >= CANOPEN_STARTING)
		linmot_canopen_exchange_cycle(node);
	/* With its new time, a consumer waits for one heartbeat before it misses the next. */
	if (node->phase == CANOPEN_STARVING && node->fed == LINMOT_CANOPEN_SUPERVISION_HEARTBEAT)
		canopen_master(can->master)->heartbeat = true;
	if (linmot_can_timed_out(can)) {
		if (node->sdo.transfer == &node->own) {
			linmot_can_unpost(can);
			end_transfer(node, -ETIMEDOUT);
		} else {
			wait_over(node);
		}
	}
	serve(node);
}
