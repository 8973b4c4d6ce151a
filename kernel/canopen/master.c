// SPDX-License-Identifier: GPL-2.0
/* What concerns the whole bus: SYNC, the master's heartbeat, other masters, and whose a frame is. */
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/string.h>

#include "canopen/canopen.h"

#define LISTEN_MS 100
#define QUIET_MS  1000

static bool canopen_listen(struct linmot_can_master *can)
{
	const struct linmot_can_config *config = &can->config;
	u64 feed_ns = (u64)(config->supervision_ms / LINMOT_CANOPEN_LIFE_FACTOR) * NSEC_PER_MSEC;

	if (can->listen_step)
		return linmot_can_timed_out(&can->self);
	can->listen_step = 1;
	canopen_master(can)->feed_cycles = max_t(u32, div_u64(feed_ns, config->cycle_ns), 1);
	linmot_can_wait(&can->self, LISTEN_MS);
	return false;
}

static void canopen_sync(struct linmot_can_master *can)
{
	linmot_can_queue(can, LINMOT_CAN_NOBODY, CANOPEN_SYNC, 0);
}

static void canopen_cycle_end(struct linmot_can_master *can)
{
	struct linmot_canopen_master *master = canopen_master(can);
	canid_t id = CANOPEN_ERROR_CONTROL + can->config.address;

	if (master->heartbeat && !master->feed_phase)
		*linmot_can_queue(can, LINMOT_CAN_NOBODY, id, 1) = CANOPEN_STATE_OPERATIONAL;
	master->heartbeat = false;
	master->started = false;
	if (++master->feed_phase >= master->feed_cycles)
		master->feed_phase = 0;
	master->feed_turn = master->feed_phase;
}

static bool is_rpdo(canid_t function)
{
	return function >= CANOPEN_RPDO(0) && function <= CANOPEN_RPDO(LINMOT_FRAMES_MAX - 1) &&
	       !(function & 0x80);
}

/* Other programs may do anything on the bus but these. */
static bool is_from_master(const struct linmot_can_master *can, const struct can_frame *frame)
{
	const struct linmot_can_node *node = can->by_address[frame->can_id & CANOPEN_NODE_MASK];

	if (frame->can_id == CANOPEN_SYNC ||
	    frame->can_id == (canid_t)CANOPEN_ERROR_CONTROL + can->config.address)
		return true;
	return node && node->drive && is_rpdo(frame->can_id & CANOPEN_FUNCTION_MASK);
}

static void receive_error_control(struct linmot_canopen_node *node, const struct can_frame *frame)
{
	if (frame->len != 1)
		linmot_can_count(&node->can, LINMOT_CAN_STRAY_FRAMES);
	else if (frame->data[0] == CANOPEN_STATE_BOOT_UP)
		linmot_canopen_node_booted(node);
	else if (node->phase >= CANOPEN_STARTING)
		linmot_canopen_exchange_state(node, frame->data[0]);
}

static void canopen_receive(struct linmot_can_master *can, const struct can_frame *frame)
{
	struct linmot_can_node *sender = can->by_address[frame->can_id & CANOPEN_NODE_MASK];
	canid_t function = frame->can_id & CANOPEN_FUNCTION_MASK;
	struct linmot_canopen_node *node;

	if (frame->can_id & CAN_RTR_FLAG)
		return;
	if (is_from_master(can, frame)) {
		linmot_can_conflict(can, frame->can_id);
		return;
	}
	if (can->state != LINMOT_BUS_RUNNING || !sender || sender->finished)
		return;

	node = canopen_node(sender);
	switch (function) {
	case CANOPEN_EMCY:
		if (sender->drive && frame->len)
			linmot_drive_error(sender->drive, frame->data, frame->len);
		break;
	case CANOPEN_TPDO(0):
	case CANOPEN_TPDO(1):
	case CANOPEN_TPDO(2):
	case CANOPEN_TPDO(3):
		if (node->phase >= CANOPEN_STARTING)
			linmot_canopen_exchange_pdo(node, (function - CANOPEN_TPDO(0)) >> 8, frame);
		break;
	case CANOPEN_SDO_RESPONSE:
		linmot_canopen_node_response(node, frame);
		break;
	case CANOPEN_ERROR_CONTROL:
		receive_error_control(node, frame);
		break;
	}
}

static struct linmot_can_node *canopen_probe(struct linmot_can_master *can, unsigned int slot)
{
	struct linmot_canopen_node *node = &canopen_master(can)->probes[slot];

	memset(node, 0, sizeof(*node));
	return &node->can;
}

const struct linmot_can_protocol linmot_canopen_protocol = {
	.address_min = CANOPEN_NODE_MIN,
	.address_max = CANOPEN_NODE_MAX,
	.quiet_ms = QUIET_MS,
	.listen = canopen_listen,
	.sync = canopen_sync,
	.cycle_end = canopen_cycle_end,
	.receive = canopen_receive,
	.probe = canopen_probe,
	.node_begin = linmot_canopen_node_begin,
	.node_cycle = linmot_canopen_node_cycle,
	.node_reset = linmot_canopen_node_reset,
	.node_abort = linmot_canopen_node_abort,
	.node_remove = linmot_canopen_node_remove,
};
