// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Connectionless DCE RPC: the device's server, and its one call to the controller. A real device
 * answered from another port and in the other byte order than it was asked in, so this does too.
 */
#include <string.h>

#include "profinet.h"

#define VERSION		   4
#define HEADER_BYTES	   80U
#define NDR_BYTES	   20U
#define BLOCK_ROOM	   (PN_DATAGRAM_BYTES - HEADER_BYTES - NDR_BYTES)
#define LITTLE_ENDIAN_DATA 0x10
#define CLIENT_PORT	   49153

#define FLAG_LAST_FRAGMENT   0x02
#define FLAG_FRAGMENT	     0x04
#define FLAG_NO_FRAGMENT_ACK 0x08
#define FLAG_IDEMPOTENT	     0x20

#define REJECT_OPERATION 0x1c010002
#define REJECT_INTERFACE 0x1c010003
#define REJECT_PROTOCOL	 0x1c01000b

enum packet_type {
	REQUEST = 0,
	PING = 1,
	RESPONSE = 2,
	WORKING = 4,
	NO_CALL = 5,
	REJECT = 6,
};

struct header {
	uint8_t type;
	uint8_t flags;
	bool little_endian;
	uint8_t object[PN_UUID_BYTES];
	uint8_t interface[PN_UUID_BYTES];
	uint8_t activity[PN_UUID_BYTES];
	uint32_t interface_version;
	uint32_t sequence;
	uint16_t operation;
};

static const uint8_t device_interface[PN_UUID_BYTES] = {
	0xde, 0xa0, 0x00, 0x01, 0x6c, 0x97, 0x11, 0xd1,
	0x82, 0x71, 0x00, 0xa0, 0x24, 0x42, 0xdf, 0x7d,
};

static const uint8_t controller_interface[PN_UUID_BYTES] = {
	0xde, 0xa0, 0x00, 0x02, 0x6c, 0x97, 0x11, 0xd1,
	0x82, 0x71, 0x00, 0xa0, 0x24, 0x42, 0xdf, 0x7d,
};

static bool get_header(struct pn_reader *in, struct header *header, struct pn_reader *body)
{
	uint8_t version = pn_get8(in);
	uint16_t len;

	header->type = pn_get8(in);
	header->flags = pn_get8(in);
	pn_get8(in);
	header->little_endian = pn_get8(in) & LITTLE_ENDIAN_DATA;
	in->little_endian = header->little_endian;
	pn_get_part(in, 3);
	pn_get_uuid(in, header->object);
	pn_get_uuid(in, header->interface);
	pn_get_uuid(in, header->activity);
	pn_get32(in);
	header->interface_version = pn_get32(in);
	header->sequence = pn_get32(in);
	header->operation = pn_get16(in);
	pn_get32(in);
	len = pn_get16(in);
	pn_get32(in);
	*body = pn_get_part(in, len);
	body->little_endian = header->little_endian;
	return version == VERSION && !in->overrun;
}

static void put_header(struct pn_writer *out, const struct header *header, uint32_t boot_time,
		       size_t body_len)
{
	out->little_endian = header->little_endian;
	pn_put8(out, VERSION);
	pn_put8(out, header->type);
	pn_put8(out, header->flags);
	pn_put8(out, 0);
	pn_put8(out, header->little_endian ? LITTLE_ENDIAN_DATA : 0);
	pn_put_zeros(out, 3);
	pn_put_uuid(out, header->object);
	pn_put_uuid(out, header->interface);
	pn_put_uuid(out, header->activity);
	pn_put32(out, boot_time);
	pn_put32(out, 1);
	pn_put32(out, header->sequence);
	pn_put16(out, header->operation);
	pn_put32(out, UINT32_MAX);
	pn_put16(out, (uint16_t)body_len);
	pn_put32(out, 0);
}

/* @first is the largest response that a request allows, or the status of a response. */
static bool get_arguments(struct pn_reader *body, uint32_t *first, struct pn_reader *blocks)
{
	uint32_t len, maximum, offset, count;

	*first = pn_get32(body);
	len = pn_get32(body);
	maximum = pn_get32(body);
	offset = pn_get32(body);
	count = pn_get32(body);
	*blocks = pn_get_part(body, len);
	return !body->overrun && !body->left && !offset && count == len && maximum >= len;
}

static void put_arguments(struct pn_writer *out, uint32_t first, uint32_t maximum,
			  const struct pn_writer *blocks)
{
	pn_put32(out, first);
	pn_put32(out, (uint32_t)blocks->len);
	pn_put32(out, maximum);
	pn_put32(out, 0);
	pn_put32(out, (uint32_t)blocks->len);
	pn_put_bytes(out, blocks->bytes, blocks->len);
}

static struct header answer_to(const struct pn_node *pn, const struct header *request,
			       enum packet_type type)
{
	struct header answer = *request;

	answer.type = type;
	answer.flags = FLAG_LAST_FRAGMENT | FLAG_NO_FRAGMENT_ACK;
	answer.little_endian ^= pn->settings.rpc_order == PN_ORDER_OPPOSITE;
	return answer;
}

static void send_notice(struct pn_node *pn, const struct pn_peer *to, const struct header *request,
			enum packet_type type, uint32_t reject_status)
{
	struct header answer = answer_to(pn, request, type);
	uint8_t bytes[HEADER_BYTES + 4];
	struct pn_writer out = PN_WRITER(bytes);

	put_header(&out, &answer, pn->rpc.boot_time, type == REJECT ? 4 : 0);
	if (type == REJECT)
		pn_put32(&out, reject_status);
	pn_udp_send(pn, to, pn->settings.rpc_port, bytes, out.len);
}

static void send_response(struct pn_node *pn)
{
	pn_udp_send(pn, &pn->rpc.caller, pn->settings.rpc_port, pn->rpc.response,
		    pn->rpc.response_len);
}

static void response_due(struct sim_timer *timer)
{
	send_response(container_of(timer, struct pn_node, rpc.timer));
}

/* Returns the status to reject the request with, or 0. */
static uint32_t check_request(struct pn_node *pn, const struct header *header)
{
	uint8_t object[PN_UUID_BYTES];
	struct pn_writer out = PN_WRITER(object);

	pn_put32(&out, 0xdea00000);
	pn_put_bytes(&out, device_interface + 4, 6);
	pn_put16(&out, 1);
	pn_put16(&out, PN_DEVICE_ID);
	pn_put16(&out, pn_vendor(pn));

	if (memcmp(header->interface, device_interface, PN_UUID_BYTES) != 0 ||
	    header->interface_version != 1) {
		pn_refuse(pn, SIM_VIOLATION, "RPC: not version 1 of the device's interface UUID");
		return REJECT_INTERFACE;
	}
	if (memcmp(header->object, object, PN_UUID_BYTES) != 0) {
		pn_refuse(pn, SIM_BLAMELESS, "RPC: the object UUID must end in 0001%04x%04x",
			  PN_DEVICE_ID, pn_vendor(pn));
		return REJECT_INTERFACE;
	}
	if (header->operation > PN_READ_IMPLICIT) {
		pn_refuse(pn, SIM_VIOLATION, "RPC: no operation %u", header->operation);
		return REJECT_OPERATION;
	}
	if (header->flags & FLAG_FRAGMENT) {
		pn_refuse(pn, SIM_VIOLATION, "RPC: a fragment, though every request fits a frame");
		return REJECT_PROTOCOL;
	}
	return 0;
}

static uint32_t execute(struct pn_call *call, struct pn_reader *body, uint32_t *maximum)
{
	static const struct {
		uint8_t code;
		uint32_t (*serve)(struct pn_call *call);
	} operations[] = {
		[PN_CONNECT] = { 0xdb, pn_ar_connect },
		[PN_RELEASE] = { 0xdc, pn_ar_control },
		[PN_READ] = { 0xde, pn_record_read },
		[PN_WRITE] = { 0xdf, pn_record_write },
		[PN_CONTROL] = { 0xdd, pn_ar_control },
		[PN_READ_IMPLICIT] = { 0xde, pn_record_read },
	};
	uint32_t status = PN_BAD_LENGTH;

	if (!get_arguments(body, maximum, &call->request)) {
		pn_refuse(call->pn, SIM_VIOLATION, "RPC: the lengths before the blocks disagree");
	} else {
		call->response.size = MIN(call->response.size, *maximum);
		status = operations[call->operation].serve(call);
		if (call->response.overrun) {
			pn_refuse(call->pn, SIM_VIOLATION,
				  "RPC: the response exceeds the %u bytes allowed", *maximum);
			call->response.len = 0;
			status = PN_BAD_LENGTH;
		}
	}
	return status ? status | (uint32_t)operations[call->operation].code << 24 : 0;
}

static void serve(struct pn_node *pn, const struct pn_peer *from, const struct header *header,
		  struct pn_reader *body)
{
	struct header answer = answer_to(pn, header, RESPONSE);
	struct pn_writer out = PN_WRITER(pn->rpc.response);
	uint8_t blocks[BLOCK_ROOM];
	struct pn_call call = {
		.pn = pn,
		.operation = header->operation,
		.caller = from,
		.little_endian = answer.little_endian,
		.response = PN_WRITER(blocks),
	};
	uint32_t maximum, status = execute(&call, body, &maximum);

	put_header(&out, &answer, pn->rpc.boot_time, NDR_BYTES + call.response.len);
	put_arguments(&out, status, maximum, &call.response);
	pn->rpc.response_len = out.len;
	pn->rpc.caller = *from;
	if (!sim_node_answers_wrongly(pn->node)) {
		sim_timer_after(&pn->rpc.timer,
				pn->settings.response_ns + sim_service_delay(pn->drive));
		return;
	}
	/* The controller gets the true response if it asks again. */
	answer.sequence += 1000;
	out = (struct pn_writer){ .bytes = blocks, .size = sizeof(blocks) };
	put_header(&out, &answer, pn->rpc.boot_time, NDR_BYTES);
	pn_put_zeros(&out, NDR_BYTES);
	pn_udp_send(pn, from, pn->settings.rpc_port, blocks, out.len);
}

static uint32_t hash(const struct header *header, const struct pn_reader *body)
{
	uint32_t value = header->operation;

	for (size_t i = 0; i < body->left; i++)
		value = value * 31 + body->at[i];
	return value;
}

static void receive_call(struct pn_node *pn, const struct pn_peer *from,
			 const struct header *header, struct pn_reader *body)
{
	struct pn_rpc *rpc = &pn->rpc;
	bool known = rpc->response_len && !memcmp(header->activity, rpc->activity, PN_UUID_BYTES);
	uint32_t reject;

	if (known && header->sequence == rpc->sequence) {
		if (header->type == REQUEST && hash(header, body) != rpc->request_hash)
			pn_refuse(pn, SIM_VIOLATION, "RPC: another call with sequence number %u",
				  header->sequence);
		else if (!rpc->timer.armed)
			send_response(pn);
		else if (header->type == PING)
			send_notice(pn, from, header, WORKING, 0);
		return;
	}
	if (header->type == PING) {
		send_notice(pn, from, header, NO_CALL, 0);
		return;
	}
	if (known && header->sequence < rpc->sequence) {
		pn_refuse(pn, SIM_BLAMELESS, "RPC: sequence number %u is old", header->sequence);
		return;
	}
	reject = check_request(pn, header);
	if (reject) {
		send_notice(pn, from, header, REJECT, reject);
		return;
	}
	if (rpc->timer.armed) {
		pn_refuse(pn, SIM_BLAMELESS, "RPC: still busy with the last call");
		return;
	}
	memcpy(rpc->activity, header->activity, PN_UUID_BYTES);
	rpc->sequence = header->sequence;
	rpc->request_hash = hash(header, body);
	serve(pn, from, header, body);
}

static struct header own_call(const struct pn_node *pn)
{
	struct header header = {
		.type = REQUEST,
		.flags = FLAG_IDEMPOTENT,
		.little_endian = pn->ar.calls_little_endian,
		.sequence = pn->rpc.own_sequence,
		.operation = PN_CONTROL,
	};
	struct pn_writer activity = PN_WRITER(header.activity);

	memcpy(header.object, pn->ar.controller_object, PN_UUID_BYTES);
	memcpy(header.interface, controller_interface, PN_UUID_BYTES);
	pn_put32(&activity, pn->rpc.boot_time);
	pn_put32(&activity, 0x51331000);
	pn_put16(&activity, 0x8000);
	pn_put_bytes(&activity, pn->mac, ETH_ALEN);
	return header;
}

void pn_rpc_call(struct pn_node *pn, const struct pn_writer *blocks, bool repetition)
{
	uint8_t bytes[PN_DATAGRAM_BYTES];
	struct pn_writer out = PN_WRITER(bytes);
	struct header header;

	if (!repetition)
		pn->rpc.own_sequence++;
	header = own_call(pn);
	put_header(&out, &header, 0, NDR_BYTES + blocks->len);
	put_arguments(&out, BLOCK_ROOM, BLOCK_ROOM, blocks);
	pn_udp_send(pn, &pn->ar.controller, CLIENT_PORT, bytes, out.len);
}

static void receive_response(struct pn_node *pn, uint16_t port, const struct header *header,
			     struct pn_reader *body)
{
	struct header call = own_call(pn);
	struct pn_reader blocks;
	uint32_t status;

	if (pn->state != PN_READY)
		return;
	if (port != CLIENT_PORT)
		pn_refuse(pn, SIM_VIOLATION,
			  "RPC: a response to port %u, but the call came from %u", port,
			  CLIENT_PORT);
	else if (memcmp(header->activity, call.activity, PN_UUID_BYTES) != 0 ||
		 header->sequence != call.sequence)
		pn_refuse(pn, SIM_VIOLATION,
			  "RPC: a response without the call's activity and sequence");
	else if (!get_arguments(body, &status, &blocks))
		pn_refuse(pn, SIM_VIOLATION, "RPC: the lengths before the blocks disagree");
	else
		pn_ar_ready_confirmed(pn, status, &blocks);
}

void pn_rpc_receive(struct pn_node *pn, const struct pn_peer *from, uint16_t port,
		    struct pn_reader *datagram)
{
	bool server = port == PN_RPC_PORT || port == pn->settings.rpc_port;
	struct pn_reader body;
	struct header header;

	if (!server && port != CLIENT_PORT)
		return;
	if (!get_header(datagram, &header, &body))
		pn_refuse(pn, SIM_VIOLATION, "RPC: not version 4, or shorter than its header says");
	else if (header.type == RESPONSE)
		receive_response(pn, port, &header, &body);
	else if (server && (header.type == REQUEST || header.type == PING))
		receive_call(pn, from, &header, &body);
}

void pn_rpc_init(struct pn_node *pn)
{
	pn->rpc.timer.expired = response_due;
}
