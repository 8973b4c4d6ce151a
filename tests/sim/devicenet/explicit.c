// SPDX-License-Identifier: GPL-2.0-or-later
/* How explicit messages travel: with or without a connection, whole or in acknowledged fragments. */
#include <string.h>

#include "devicenet.h"

#define WHOLE_BODY_BYTES	7U
#define FRAGMENT_BYTES		6U
#define ACKNOWLEDGE_BYTES	3
#define ACKNOWLEDGE_TOO_MUCH	1
#define ACKNOWLEDGE_WAIT_NS	NS_PER_S
#define NO_ADDITIONAL_CODE	0xff
#define BAD_UNCONNECTED_REQUEST 3
#define DEVICENET_CLASS		3

static struct dn_call begin_call(struct dn_node *dn, uint8_t requester, const uint8_t *body,
				 size_t len)
{
	dn->requests++;
	return (struct dn_call){
		.dn = dn,
		.requester = requester,
		.service = body[0],
		.attribute = -1,
		.data = body + 1,
		.len = len - 1,
		.additional = NO_ADDITIONAL_CODE,
	};
}

/* Returns the length of the response's body. A wrong answer is one to another service. */
static size_t end_call(struct dn_call *call, enum dn_error error, uint8_t *body)
{
	struct dn_node *dn = call->dn;

	if (error) {
		call->service = DN_ERROR;
		call->reply[0] = error;
		call->reply[1] = call->additional;
		call->reply_len = 2;
	}
	body[0] = (call->service | DN_RESPONSE) ^ (sim_node_answers_wrongly(dn->node) ? 0x20 : 0);
	memcpy(body + 1, call->reply, call->reply_len);
	call->delay_ns += dn->settings.response_ns + sim_service_delay(dn->drive);
	return call->reply_len + 1;
}

static void send_fragment(struct dn_channel *channel)
{
	size_t offset = channel->fragment * FRAGMENT_BYTES;
	size_t len = MIN(FRAGMENT_BYTES, channel->response_len - offset);
	enum dn_fragment type = offset + len == channel->response_len ? DN_LAST : DN_MIDDLE;
	uint8_t data[CAN_MAX_DLEN] = {
		channel->header | DN_FRAGMENTED,
		(uint8_t)((offset ? type : DN_FIRST) << 6 | channel->fragment),
	};

	memcpy(data + 2, channel->response + offset, len);
	sim_can_send(channel->connection.dn->node, channel->response_id, data, len + 2);
	sim_timer_after(&channel->acknowledge_timer, ACKNOWLEDGE_WAIT_NS);
}

static void response_due(struct sim_timer *timer)
{
	struct dn_channel *channel = container_of(timer, struct dn_channel, response_timer);
	uint8_t data[CAN_MAX_DLEN] = { channel->header };

	if (channel->connection.state != DN_NONEXISTENT)
		dn_connection_feed(&channel->connection);
	if (channel->response_len > WHOLE_BODY_BYTES) {
		channel->fragment = 0;
		channel->retried = false;
		send_fragment(channel);
		return;
	}
	memcpy(data + 1, channel->response, channel->response_len);
	sim_can_send(channel->connection.dn->node, channel->response_id, data,
		     channel->response_len + 1);
}

static void acknowledge_overdue(struct sim_timer *timer)
{
	struct dn_channel *channel = container_of(timer, struct dn_channel, acknowledge_timer);

	if (channel->retried) {
		dn_refuse(channel->connection.dn, SIM_VIOLATION,
			  "fragment %u of a response was never acknowledged", channel->fragment);
		return;
	}
	channel->retried = true;
	send_fragment(channel);
}

static void receive_acknowledge(struct dn_channel *channel, const struct can_frame *frame)
{
	if (frame->len != ACKNOWLEDGE_BYTES) {
		dn_refuse(channel->connection.dn, SIM_VIOLATION,
			  "an acknowledgement of %u bytes, not 3", frame->len);
		return;
	}
	if (!channel->acknowledge_timer.armed ||
	    (frame->data[1] & DN_COUNT_MASK) != channel->fragment)
		return;
	sim_timer_stop(&channel->acknowledge_timer);
	channel->retried = false;
	if (!frame->data[2] && ++channel->fragment * FRAGMENT_BYTES < channel->response_len)
		send_fragment(channel);
}

static void serve(struct dn_channel *channel, uint8_t header, const uint8_t *body, size_t len)
{
	struct dn_node *dn = channel->connection.dn;
	struct dn_call call;
	enum dn_error error;

	if (!len || (body[0] & DN_RESPONSE)) {
		dn_refuse(dn, SIM_VIOLATION, "an explicit message that is no request");
		return;
	}
	if (channel->response_timer.armed) {
		dn_refuse(dn, SIM_VIOLATION, "service %02Xh came before the last one's response",
			  body[0]);
		return;
	}
	sim_timer_stop(&channel->acknowledge_timer);

	call = begin_call(dn, channel->master, body, len);
	call.channel = channel;
	error = dn_call_address(&call, dn->settings.body) ?: dn_object_serve(&call);
	channel->header = (header & DN_TRANSACTION) | channel->master;
	channel->response_len = end_call(&call, error, channel->response);
	/* A flash save takes longer than the watchdog allows, and the master can only wait. */
	sim_timer_stop(&channel->connection.watchdog);
	sim_timer_after(&channel->response_timer, call.delay_ns);
}

static void acknowledge(struct dn_channel *channel, const struct can_frame *frame, uint8_t status)
{
	const uint8_t data[ACKNOWLEDGE_BYTES] = {
		(frame->data[0] & ~DN_MAC_MASK) | channel->master,
		DN_ACKNOWLEDGE << 6 | (frame->data[1] & DN_COUNT_MASK),
		status,
	};

	sim_can_send(channel->connection.dn->node, channel->response_id, data, sizeof(data));
}

static void receive_fragment(struct dn_channel *channel, const struct can_frame *frame)
{
	uint8_t count = frame->data[1] & DN_COUNT_MASK;
	struct dn_assembly *request = &channel->request;
	enum dn_fragment type = frame->data[1] >> 6;
	struct dn_node *dn = channel->connection.dn;
	size_t len = frame->len - 2U;

	if (type == DN_FIRST && (!count || count == DN_COUNT_MASK)) {
		request->open = true;
		request->len = 0;
	} else if ((request->open || channel->just_completed) && count == request->count) {
		acknowledge(channel, frame, 0);
		return;
	} else if (type == DN_FIRST || !request->open || count != request->count + 1) {
		dn_refuse(dn, SIM_VIOLATION, "explicit fragment %u is out of order", count);
		request->open = false;
		return;
	}

	channel->just_completed = false;
	if (request->len + len > sizeof(request->bytes)) {
		dn_refuse(dn, SIM_VIOLATION, "an explicit message of more than %d bytes",
			  DN_BODY_BYTES);
		request->open = false;
		acknowledge(channel, frame, ACKNOWLEDGE_TOO_MUCH);
		return;
	}
	memcpy(request->bytes + request->len, frame->data + 2, len);
	request->len += len;
	request->count = count;
	acknowledge(channel, frame, 0);
	if (type == DN_LAST || (type == DN_FIRST && count)) {
		request->open = false;
		channel->just_completed = true;
		serve(channel, frame->data[0], request->bytes, request->len);
	}
}

void dn_channel_receive(struct dn_channel *channel, const struct can_frame *frame)
{
	struct dn_node *dn = channel->connection.dn;

	if (frame->len < 2) {
		dn_refuse(dn, SIM_VIOLATION, "an explicit message of %u bytes", frame->len);
		return;
	}
	if (channel == dn->channels && (frame->data[0] & DN_MAC_MASK) != channel->master) {
		dn_refuse(dn, SIM_VIOLATION, "the header has MAC ID %u, not the master's %u (11.2)",
			  frame->data[0] & DN_MAC_MASK, channel->master);
		return;
	}
	channel->connection.state = DN_ESTABLISHED;
	if (!channel->response_timer.armed)
		dn_connection_feed(&channel->connection);

	if (!(frame->data[0] & DN_FRAGMENTED)) {
		channel->request.open = false;
		channel->just_completed = false;
		serve(channel, frame->data[0], frame->data + 1, frame->len - 1U);
	} else if (frame->data[1] >> 6 == DN_ACKNOWLEDGE) {
		receive_acknowledge(channel, frame);
	} else {
		receive_fragment(channel, frame);
	}
}

static enum dn_error serve_ucmm(struct dn_call *call)
{
	if (call->service == DN_ALLOCATE)
		return dn_ucmm_open(call);
	if (call->service == DN_RELEASE)
		return dn_ucmm_close(call);
	return dn_call_refuse(call, DN_NO_SERVICE, SIM_VIOLATION, "the UCMM only opens and closes");
}

/* This port has 8/8 bodies, whatever the connection will have. */
static enum dn_error serve_group_2_only(struct dn_call *call)
{
	enum dn_error error = dn_call_address(call, DN_BODY_8_8);

	if (error)
		return error;
	if (call->class_id == DEVICENET_CLASS &&
	    (call->service == DN_ALLOCATE || call->service == DN_RELEASE))
		return dn_object_serve(call);
	call->additional = BAD_UNCONNECTED_REQUEST;
	return dn_call_refuse(call, DN_NO_RESOURCE, SIM_VIOLATION,
			      "the unconnected port only allocates and releases");
}

void dn_unconnected_receive(struct dn_node *dn, const struct can_frame *frame)
{
	bool ucmm = frame->can_id >= DN_GROUP_3(0, 0);
	uint8_t requester = (ucmm ? frame->can_id : frame->data[0]) & DN_MAC_MASK;
	unsigned int mac = dn->node->address;
	struct can_frame response = {
		.can_id = ucmm ? DN_GROUP_3(mac, DN_UCMM_RESPONSE) :
				 DN_GROUP_2(mac, DN_EXPLICIT_RESPONSE),
		.data = { (frame->data[0] & DN_TRANSACTION) | requester },
	};
	struct dn_call call;
	enum dn_error error;

	if (dn_ucmm(dn) == (ucmm ? DN_UCMM_OFF : DN_UCMM_ONLY))
		return;
	if (frame->len < 2 || (frame->data[0] & DN_FRAGMENTED)) {
		dn_refuse(dn, SIM_VIOLATION, "an unconnected request must be one whole frame");
		return;
	}
	call = begin_call(dn, requester, frame->data + 1, frame->len - 1U);
	error = ucmm ? serve_ucmm(&call) : serve_group_2_only(&call);
	response.len = (uint8_t)(1 + end_call(&call, error, response.data + 1));
	sim_node_send_after(dn->node, call.delay_ns, &response, sizeof(response));
}

void dn_channel_quiet(struct dn_channel *channel)
{
	channel->request.open = false;
	channel->just_completed = false;
	sim_timer_stop(&channel->response_timer);
	sim_timer_stop(&channel->acknowledge_timer);
}

void dn_channel_init(struct dn_channel *channel)
{
	channel->response_timer.expired = response_due;
	channel->acknowledge_timer.expired = acknowledge_overdue;
}
