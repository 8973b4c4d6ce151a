// SPDX-License-Identifier: GPL-2.0
/* Runs a node's explicit messages one at a time, and keeps their connection alive. */
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "compat.h"
#include "devicenet/devicenet.h"

#define SEARCH_REPLY_MS 200
#define REPLY_MS	1000
#define KEEP_ALIVE_MS	2000

static void post(struct linmot_devicenet_node *node, struct linmot_can_node *outbox,
		 const struct can_frame *frame)
{
	u8 master = node->can.master->config.address;
	bool connected = node->port == DEVICENET_PORT_CONNECTED;
	canid_t id;

	if (node->ucmm)
		id = DEVICENET_GROUP_3(connected ? DEVICENET_CONNECTED : DEVICENET_UCMM_REQUEST,
				       master);
	else
		id = DEVICENET_GROUP_2(node->can.address, connected ?
								  DEVICENET_EXPLICIT_REQUEST :
								  DEVICENET_UNCONNECTED_REQUEST);
	memcpy(linmot_can_post(outbox, id, frame->len), frame->data, frame->len);
}

static void post_and_wait(struct linmot_devicenet_node *node, const struct can_frame *frame)
{
	bool searching = node->phase <= DEVICENET_ALLOCATING &&
			 node->port != DEVICENET_PORT_CONNECTED;

	post(node, &node->can, frame);
	node->can.perishable = node->message.transfer != &node->own;
	node->alive_ns = linmot_can_after(node->can.master, KEEP_ALIVE_MS);
	linmot_can_wait(&node->can, searching ? SEARCH_REPLY_MS : REPLY_MS);
}

static void post_request(struct linmot_devicenet_node *node)
{
	struct can_frame frame;

	linmot_devicenet_explicit_frame(&node->message, &frame);
	post_and_wait(node, &frame);
}

static int begin(struct linmot_devicenet_node *node, enum devicenet_port port,
		 struct linmot_transfer *transfer)
{
	static const enum devicenet_body_format unconnected[] = {
		[DEVICENET_PORT_GROUP_2_ONLY] = DEVICENET_BODY_8_8,
		[DEVICENET_PORT_UCMM] = DEVICENET_BODY_NO_PATH,
	};
	/* The header has the address that the identifier lacks. */
	u8 mac = node->ucmm ? node->can.address : node->can.master->config.address;
	int err;

	err = linmot_devicenet_explicit_begin(&node->message, transfer, mac | node->xid,
					      port == DEVICENET_PORT_CONNECTED ? node->format :
										 unconnected[port]);
	if (err)
		return err;
	node->port = port;
	node->retried = false;
	post_request(node);
	return 0;
}

void linmot_devicenet_ask(struct linmot_devicenet_node *node, enum devicenet_port port,
			  const struct linmot_request *request, const u8 *data, u8 size)
{
	memcpy(node->own_data, data, size);
	memset(node->own_reply, 0, sizeof(node->own_reply));
	node->own = (struct linmot_transfer){
		.request = *request,
		.data = node->own_data,
		.size = size,
		.reply = node->own_reply,
	};
	node->own.request.reply_size = sizeof(node->own_reply);
	node->repeated = false;
	begin(node, port, &node->own);
}

void linmot_devicenet_tell(struct linmot_devicenet_node *node)
{
	post(node, &node->can.master->self, &node->can.outbox[0]);
	linmot_can_unpost(&node->can);
}

static void ask_rate(struct linmot_devicenet_node *node, u16 instance, u16 rate_ms)
{
	const struct linmot_request request = { .service = DEVICENET_SET_ATTRIBUTE,
						.index = DEVICENET_CLASS_CONNECTION,
						.instance = instance };
	const u8 data[] = { DEVICENET_ATTRIBUTE_RATE, rate_ms & 0xff, rate_ms >> 8 };

	linmot_devicenet_ask(node, DEVICENET_PORT_CONNECTED, &request, data, sizeof(data));
}

static u16 poll_rate_ms(const struct linmot_devicenet_node *node)
{
	return node->can.master->config.supervision_ms / LINMOT_DEVICENET_RATE_FACTOR;
}

/* Nothing can feed the connection while a request is open, and saving to flash takes a minute. */
static u16 explicit_rate_ms(const struct linmot_transfer *transfer)
{
	u32 silence_ms = (transfer ? transfer->request.timeout_ms : 0) + KEEP_ALIVE_MS;

	return clamp_t(u32, DIV_ROUND_UP(silence_ms, LINMOT_DEVICENET_RATE_FACTOR),
		       DEVICENET_EXPLICIT_RATE_MS, U16_MAX);
}

static void serve(struct linmot_devicenet_node *node)
{
	struct linmot_transfer *transfer;
	int err;

	if (node->message.transfer || node->phase < DEVICENET_FOUND)
		return;
	if (node->phase == DEVICENET_ESTABLISHING) {
		ask_rate(node, DEVICENET_INSTANCE_POLL, poll_rate_ms(node));
		return;
	}

	transfer = node->waiting ?: linmot_transfer_next(node->can.drive);
	node->waiting = NULL;
	if (transfer && explicit_rate_ms(transfer) <= node->rate_ms) {
		err = begin(node, DEVICENET_PORT_CONNECTED, transfer);
		if (err)
			linmot_transfer_done(node->can.drive, err, 0);
	} else if (transfer || linmot_can_passed(node->can.master, node->alive_ns)) {
		node->waiting = transfer;
		node->rate_ms = explicit_rate_ms(transfer);
		ask_rate(node, node->instance, node->rate_ms);
	}
}

static void rate_answered(struct linmot_devicenet_node *node, int error)
{
	bool poll = node->own.request.instance == DEVICENET_INSTANCE_POLL;

	if (error == -ETIMEDOUT)
		devicenet_lose(node, node->booted ? LINMOT_LOSS_RESTARTED : LINMOT_LOSS_SILENT, 0);
	else if (poll && error)
		linmot_devicenet_node_refused(node);
	else if (poll)
		linmot_devicenet_poll_establish(node, get_unaligned_le16(node->own_reply) ?:
							      poll_rate_ms(node));
}

static void end(struct linmot_devicenet_node *node, int error)
{
	bool own = node->message.transfer == &node->own;

	node->message.transfer = NULL;
	if (!own)
		linmot_transfer_done(node->can.drive, error, node->message.code);
	else if (node->phase < DEVICENET_FOUND)
		linmot_devicenet_node_answered(node, error);
	else
		rate_answered(node, error);
	serve(node);
}

void linmot_devicenet_channel_abort(struct linmot_can_node *can)
{
	struct linmot_devicenet_node *node = devicenet_node(can);

	if (node->waiting) {
		node->waiting = NULL;
		return;
	}
	linmot_can_unpost(can);
	node->message.transfer = NULL;
	node->xid ^= DEVICENET_HEADER_XID;
}

static void time_out(struct linmot_devicenet_node *node)
{
	bool own = node->message.transfer == &node->own;

	/* The mailbox has its own time-out for the response. */
	if (!own && !node->message.unacknowledged)
		return;

	linmot_can_unpost(&node->can);
	if (node->message.unacknowledged && !node->retried) {
		node->retried = true;
		post_request(node);
	} else if (own && node->phase >= DEVICENET_FOUND && !node->repeated) {
		/* The master's own requests do no harm when repeated; the mailbox's may. */
		node->repeated = true;
		begin(node, node->port, &node->own);
	} else {
		end(node, -ETIMEDOUT);
	}
}

void linmot_devicenet_channel_cycle(struct linmot_devicenet_node *node)
{
	if (node->message.transfer && linmot_can_timed_out(&node->can))
		time_out(node);
	serve(node);
}

void linmot_devicenet_channel_receive(struct linmot_devicenet_node *node,
				      const struct can_frame *frame)
{
	enum linmot_devicenet_progress progress = DEVICENET_STRAY;
	struct can_frame answer = {};

	/* The serial number was the last to be read. */
	if (node->phase == DEVICENET_SETTLING && frame->len == 6 &&
	    frame->data[1] == (0x80 | DEVICENET_GET_ATTRIBUTE) &&
	    get_unaligned_le32(frame->data + 2) != node->identity.serial) {
		devicenet_lose(node, LINMOT_LOSS_DUPLICATE, get_unaligned_le32(frame->data + 2));
		return;
	}

	if (node->message.transfer && linmot_can_take_reply(&node->can, frame))
		progress = linmot_devicenet_explicit_receive(&node->message, frame, &answer);
	if (answer.len) {
		node->retried = false;
		post_and_wait(node, &answer);
	}
	if (progress == DEVICENET_STRAY)
		linmot_can_count(&node->can, LINMOT_CAN_STRAY_FRAMES);
	else if (progress == DEVICENET_DONE)
		end(node, node->message.error);
}
