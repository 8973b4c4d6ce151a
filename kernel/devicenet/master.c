// SPDX-License-Identifier: GPL-2.0
/* What concerns the whole bus: the duplicate MAC ID check, and whose a frame is. */
#include <linux/kernel.h>
#include <linux/string.h>

#include "compat.h"
#include "devicenet/devicenet.h"

#define CHECK_REQUESTS 2
#define CHECK_MS       1000
#define CHECK_SIZE     7
#define CHECK_RESPONSE 0x80
#define CHECK_SERIAL   3
/* The standard would stay off the bus until someone intervenes. */
#define QUIET_MS 3000

static struct linmot_devicenet_master *devicenet_master(struct linmot_can_master *can)
{
	return container_of(can, struct linmot_devicenet_master, can);
}

/* This master has no vendor ID, and gives 0. */
static void post_check(struct linmot_can_master *can, u8 kind)
{
	canid_t id = DEVICENET_GROUP_2(can->config.address, DEVICENET_DUPLICATE_CHECK);
	u8 *data = linmot_can_post(&can->self, id, CHECK_SIZE);

	data[0] = kind;
	put_unaligned_le32(devicenet_master(can)->serial, data + CHECK_SERIAL);
}

static bool devicenet_listen(struct linmot_can_master *can)
{
	if (can->self.posted || (can->listen_step && !linmot_can_timed_out(&can->self)))
		return false;
	if (can->listen_step++ == CHECK_REQUESTS)
		return true;
	post_check(can, 0);
	linmot_can_wait(&can->self, CHECK_MS);
	return false;
}

static void receive_own_check(struct linmot_can_master *can, const struct can_frame *frame)
{
	if (can->state == LINMOT_BUS_RUNNING && !(frame->data[0] & CHECK_RESPONSE))
		post_check(can, CHECK_RESPONSE);
	else
		linmot_can_conflict(can, frame->can_id);
}

/* A request may be the drive's after a reset, or a newcomer's, which the drive then turns away. */
static void receive_check(struct linmot_devicenet_node *node, const struct can_frame *frame)
{
	node->booted = !(frame->data[0] & CHECK_RESPONSE);
	if (!node->booted && node->can.drive)
		linmot_drive_error(node->can.drive, frame->data, frame->len);
}

static struct linmot_devicenet_node *node_at(struct linmot_can_master *can, u8 mac)
{
	struct linmot_can_node *node = can->by_address[mac];

	if (can->state != LINMOT_BUS_RUNNING || !node || node->finished)
		return NULL;
	return devicenet_node(node);
}

static void receive_response(struct linmot_can_master *can, u8 source, enum devicenet_port port,
			     bool ucmm, const struct can_frame *frame)
{
	struct linmot_devicenet_node *node = node_at(can, source);

	if (!node || !frame->len || (frame->data[0] & DEVICENET_MAC_MASK) != can->config.address)
		return;
	/* In group 2 both ports answer with one identifier. */
	if (ucmm == node->ucmm && (!ucmm || port == node->port))
		linmot_devicenet_channel_receive(node, frame);
	else
		linmot_can_count(&node->can, LINMOT_CAN_STRAY_FRAMES);
}

static void receive_group_2(struct linmot_can_master *can, const struct can_frame *frame)
{
	u8 mac = frame->can_id >> 3 & DEVICENET_MAC_MASK;
	struct linmot_devicenet_node *node = node_at(can, mac);

	switch (frame->can_id & 7) {
	case DEVICENET_EXPLICIT_RESPONSE:
		receive_response(can, mac, DEVICENET_PORT_CONNECTED, false, frame);
		break;
	case DEVICENET_POLL_COMMAND:
		/* The drive cannot tell who polls it, and would obey both. */
		if (node && node->phase >= DEVICENET_STARTING)
			linmot_can_conflict(can, frame->can_id);
		break;
	case DEVICENET_DUPLICATE_CHECK:
		if (frame->len != CHECK_SIZE)
			break;
		if (mac == can->config.address)
			receive_own_check(can, frame);
		else if (node)
			receive_check(node, frame);
		break;
	}
}

static void devicenet_receive(struct linmot_can_master *can, const struct can_frame *frame)
{
	u8 source = frame->can_id & DEVICENET_MAC_MASK;
	struct linmot_devicenet_node *node;

	if (frame->can_id >= DEVICENET_GROUP_4)
		return;
	if (frame->can_id == DEVICENET_GROUP_1(DEVICENET_POLL_RESPONSE, source)) {
		node = node_at(can, source);
		if (node && node->phase >= DEVICENET_STARTING)
			linmot_devicenet_poll_receive(node, frame);
	} else if (frame->can_id == DEVICENET_GROUP_3(DEVICENET_UCMM_RESPONSE, source)) {
		receive_response(can, source, DEVICENET_PORT_UCMM, true, frame);
	} else if (frame->can_id >= DEVICENET_GROUP_3(0, 0)) {
		/* A drive has one connection to this master, whichever message ID it chose. */
		if (frame->can_id <= DEVICENET_GROUP_3(DEVICENET_CONNECTED, source))
			receive_response(can, source, DEVICENET_PORT_CONNECTED, true, frame);
	} else if (frame->can_id >= DEVICENET_GROUP_2(0, 0)) {
		receive_group_2(can, frame);
	}
}

static struct linmot_can_node *devicenet_probe(struct linmot_can_master *can, unsigned int slot)
{
	struct linmot_devicenet_node *node = &devicenet_master(can)->probes[slot];

	memset(node, 0, sizeof(*node));
	return &node->can;
}

const struct linmot_can_protocol linmot_devicenet_protocol = {
	.address_max = DEVICENET_MAC_MAX,
	.quiet_ms = QUIET_MS,
	.listen = devicenet_listen,
	.receive = devicenet_receive,
	.probe = devicenet_probe,
	.node_begin = linmot_devicenet_node_begin,
	.node_cycle = linmot_devicenet_node_cycle,
	.node_reset = linmot_devicenet_node_reset,
	.node_remove = linmot_devicenet_node_remove,
	.node_abort = linmot_devicenet_channel_abort,
};
