// SPDX-License-Identifier: GPL-2.0
/* Connects to a node, allocates it and reads its identity, and lets it go again. */
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "compat.h"
#include "devicenet/devicenet.h"

#define SEARCH_MS  300
#define SETTLE_MS  20
#define REFUSED_MS 1000

#define OPEN_GROUP_3	(3 << 4)
#define OPEN_REPLY_SIZE 4
#define FORMAT_MASK	0x0f
#define OTHER_MASTER	0x0c01

#define ATTRIBUTE(class, instance, id, member)                                                  \
	{                                                                                       \
		DEVICENET_CLASS_##class, instance, id, offsetof(struct linmot_identity, member) \
	}

static const struct identity_attribute {
	u8 class;
	u8 instance;
	u8 id;
	u8 offset;
} attributes[] = {
	ATTRIBUTE(IDENTITY, 1, 1, vendor),
	ATTRIBUTE(IDENTITY, 1, 2, device_type),
	ATTRIBUTE(IDENTITY, 1, 3, product),
	ATTRIBUTE(IDENTITY, 1, 4, revision),
	ATTRIBUTE(CONNECTION, DEVICENET_INSTANCE_POLL, 7,
		  detail[LINMOT_DEVICENET_DETAIL_PRODUCED_SIZE]),
	ATTRIBUTE(CONNECTION, DEVICENET_INSTANCE_POLL, 8,
		  detail[LINMOT_DEVICENET_DETAIL_CONSUMED_SIZE]),
	ATTRIBUTE(IDENTITY, 1, DEVICENET_ATTRIBUTE_SERIAL, serial),
};

static void rest(struct linmot_devicenet_node *node, u32 ms, const char *step)
{
	node->phase = DEVICENET_RESTING;
	node->message.transfer = NULL;
	node->waiting = NULL;
	linmot_can_set_step(&node->can, step);
	linmot_can_wait(&node->can, ms);
}

static void search_in(struct linmot_devicenet_node *node, u32 ms)
{
	rest(node, ms, "an answer to connection requests");
}

void linmot_devicenet_node_begin(struct linmot_can_node *can)
{
	search_in(devicenet_node(can), 0);
}

static void ask_ucmm(struct linmot_devicenet_node *node, enum devicenet_phase phase, u8 service,
		     u16 value)
{
	const u8 data[] = { value & 0xff, value >> 8 };

	node->phase = phase;
	node->ucmm = true;
	linmot_devicenet_ask(node, DEVICENET_PORT_UCMM,
			     &(struct linmot_request){ .service = service }, data, sizeof(data));
}

static void open_connection(struct linmot_devicenet_node *node)
{
	ask_ucmm(node, DEVICENET_OPENING, DEVICENET_OPEN,
		 (OPEN_GROUP_3 | DEVICENET_CONNECTED) << 8 | DEVICENET_BODY_16_16);
}

static void close_connection(struct linmot_devicenet_node *node, enum devicenet_phase phase)
{
	node->open = false;
	ask_ucmm(node, phase, DEVICENET_CLOSE, node->instance);
}

static void ask_choice(struct linmot_devicenet_node *node, enum devicenet_phase phase, u8 service,
		       u8 choice)
{
	const struct linmot_request request = { .service = service,
						.index = DEVICENET_CLASS_DEVICENET,
						.instance = 1 };
	const u8 data[] = { choice, node->can.master->config.address };

	node->phase = phase;
	linmot_devicenet_ask(node,
			     node->ucmm ? DEVICENET_PORT_CONNECTED : DEVICENET_PORT_GROUP_2_ONLY,
			     &request, data, service == DEVICENET_ALLOCATE ? 2 : 1);
}

static u8 connections_needed(const struct linmot_devicenet_node *node)
{
	return (node->ucmm ? 0 : DEVICENET_CHOICE_EXPLICIT) |
	       (node->can.drive ? DEVICENET_CHOICE_POLL : 0);
}

static void allocate(struct linmot_devicenet_node *node)
{
	ask_choice(node, DEVICENET_ALLOCATING, DEVICENET_ALLOCATE, connections_needed(node));
}

static void allocate_group_2(struct linmot_devicenet_node *node)
{
	node->ucmm = false;
	node->instance = DEVICENET_INSTANCE_EXPLICIT;
	allocate(node);
}

/* A device with a UCMM may ignore the group 2 only port, so the standard asks the UCMM first. */
static void connect(struct linmot_devicenet_node *node)
{
	node->released = false;
	node->step = 0;
	node->xid = 0;
	node->identity = (struct linmot_identity){};
	if (node->open)
		close_connection(node, DEVICENET_CLOSING);
	else if (node->wanted == LINMOT_DEVICENET_CONNECTION_GROUP_2)
		allocate_group_2(node);
	else
		open_connection(node);
}

static void not_there(struct linmot_devicenet_node *node)
{
	if (node->can.drive)
		search_in(node, SEARCH_MS);
	else
		linmot_can_probe_done(&node->can, node->step ? &node->identity : NULL);
}

void linmot_devicenet_node_refused(struct linmot_devicenet_node *node)
{
	if (node->can.drive)
		devicenet_lose(node, LINMOT_LOSS_REFUSED,
			       (u32)node->own.request.service << 16 | node->message.code);
	else
		linmot_can_probe_done(&node->can, &node->identity);
}

static void identify(struct linmot_devicenet_node *node)
{
	const struct identity_attribute *attribute;
	struct linmot_request request = { .service = DEVICENET_GET_ATTRIBUTE };

	while (!node->can.drive && attributes[node->step].class == DEVICENET_CLASS_CONNECTION)
		node->step++;
	attribute = &attributes[node->step];
	request.index = attribute->class;
	request.instance = attribute->instance;
	node->phase = DEVICENET_IDENTIFYING;
	linmot_devicenet_ask(node, DEVICENET_PORT_CONNECTED, &request, &attribute->id, 1);
}

/* An attribute that the node lacks counts as 0. */
static void identified(struct linmot_devicenet_node *node, int error)
{
	u32 value = error ? 0 : get_unaligned_le32(node->own_reply);

	memcpy((u8 *)&node->identity + attributes[node->step].offset, &value, sizeof(value));
	if (++node->step < ARRAY_SIZE(attributes)) {
		identify(node);
	} else if (node->can.drive) {
		node->phase = DEVICENET_SETTLING;
		linmot_can_wait(&node->can, SETTLE_MS);
	} else if (node->ucmm) {
		close_connection(node, DEVICENET_LEAVING);
	} else {
		ask_choice(node, DEVICENET_LEAVING, DEVICENET_RELEASE, DEVICENET_CHOICE_EXPLICIT);
	}
}

static bool take_format(struct linmot_devicenet_node *node, unsigned int reply_size)
{
	u8 format = node->own_reply[0] & FORMAT_MASK;

	if (node->own.reply_size < reply_size || format > DEVICENET_BODY_16_8) {
		linmot_devicenet_node_refused(node);
		return false;
	}
	node->format = format;
	node->rate_ms = DEVICENET_EXPLICIT_RATE_MS;
	node->identity.detail[LINMOT_DEVICENET_DETAIL_BODY_FORMAT] = format;
	node->identity.detail[LINMOT_DEVICENET_DETAIL_CONNECTION] =
		node->ucmm ? LINMOT_DEVICENET_CONNECTION_UCMM : LINMOT_DEVICENET_CONNECTION_GROUP_2;
	return true;
}

static void opened(struct linmot_devicenet_node *node, int error)
{
	if (error && node->wanted == LINMOT_DEVICENET_CONNECTION_ANY) {
		allocate_group_2(node);
	} else if (error == -ETIMEDOUT) {
		not_there(node);
	} else if (error) {
		linmot_devicenet_node_refused(node);
	} else if (take_format(node, OPEN_REPLY_SIZE)) {
		node->instance = get_unaligned_le16(node->own_reply + 2);
		node->open = true;
		if (node->instance > U8_MAX &&
		    (node->format == DEVICENET_BODY_8_8 || node->format == DEVICENET_BODY_16_8))
			linmot_devicenet_node_refused(node);
		else if (node->can.drive)
			allocate(node);
		else
			identify(node);
	}
}

/*
 * What this master's address held before a loss or a restart is released one connection at a time,
 * since a release fails as a whole if one of its connections is not there.
 */
static void allocated(struct linmot_devicenet_node *node, int error)
{
	if (error && node->message.code != OTHER_MASTER && !node->released && node->can.drive) {
		node->released = true;
		ask_choice(node, DEVICENET_RELEASING_POLL, DEVICENET_RELEASE,
			   DEVICENET_CHOICE_POLL);
	} else if (error) {
		linmot_devicenet_node_refused(node);
	} else if (node->ucmm || take_format(node, 1)) {
		node->allocated = true;
		identify(node);
	}
}

void linmot_devicenet_node_answered(struct linmot_devicenet_node *node, int error)
{
	if (error == -ETIMEDOUT && node->phase > DEVICENET_OPENING) {
		not_there(node);
		return;
	}

	switch (node->phase) {
	case DEVICENET_CLOSING:
		connect(node);
		break;
	case DEVICENET_OPENING:
		opened(node, error);
		break;
	case DEVICENET_ALLOCATING:
		allocated(node, error);
		break;
	case DEVICENET_RELEASING_POLL:
		ask_choice(node, DEVICENET_RELEASING_EXPLICIT, DEVICENET_RELEASE,
			   DEVICENET_CHOICE_EXPLICIT);
		break;
	case DEVICENET_RELEASING_EXPLICIT:
		allocate(node);
		break;
	case DEVICENET_IDENTIFYING:
		identified(node, error);
		break;
	case DEVICENET_LEAVING:
		linmot_can_probe_done(&node->can, &node->identity);
		break;
	default:
		break;
	}
}

/* A release would end the poll connection before its time-out has stopped the drive. */
void linmot_devicenet_node_reset(struct linmot_can_node *can, enum linmot_loss loss)
{
	struct linmot_devicenet_node *node = devicenet_node(can);
	bool unfit = loss == LINMOT_LOSS_DUPLICATE || loss == LINMOT_LOSS_WRONG_SIZE ||
		     loss == LINMOT_LOSS_REFUSED;

	if (loss != LINMOT_LOSS_REQUEST)
		node->allocated = false;
	if (node->poll.timeout_ms)
		rest(node, max_t(u32, 2 * node->poll.timeout_ms, unfit ? REFUSED_MS : 0),
		     "its poll connection to time out");
	else
		search_in(node, unfit ? REFUSED_MS : 0);
}

void linmot_devicenet_node_remove(struct linmot_can_node *can)
{
	struct linmot_devicenet_node *node = devicenet_node(can);

	if (node->allocated) {
		ask_choice(node, DEVICENET_LEAVING, DEVICENET_RELEASE, connections_needed(node));
		linmot_devicenet_tell(node);
	}
	if (node->open) {
		close_connection(node, DEVICENET_LEAVING);
		linmot_devicenet_tell(node);
	}
}

void linmot_devicenet_node_cycle(struct linmot_can_node *can)
{
	struct linmot_devicenet_node *node = devicenet_node(can);

	if (node->phase >= DEVICENET_STARTING) {
		linmot_devicenet_poll_cycle(node);
	} else if (node->phase == DEVICENET_RESTING && linmot_can_timed_out(can)) {
		node->poll.timeout_ms = 0;
		search_in(node, 0);
		connect(node);
	} else if (node->phase == DEVICENET_SETTLING && linmot_can_timed_out(can)) {
		node->phase = DEVICENET_FOUND;
		node->booted = false;
		linmot_can_set_step(can, "");
		linmot_drive_found(can->drive, &node->identity);
	}
	linmot_devicenet_channel_cycle(node);
}
