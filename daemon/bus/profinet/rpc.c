// SPDX-License-Identifier: GPL-2.0-or-later
#include "bus/profinet/rpc.h"

#include <string.h>

#define VERSION		  4
#define INTERFACE_VERSION 1
#define NO_HINT		  0xffff
#define NDR_SIZE	  20
#define ORDER_LITTLE	  0x10
#define ORDER_MASK	  0xf0

#define FLAG_LAST_FRAGMENT   0x02
#define FLAG_FRAGMENT	     0x04
#define FLAG_NO_FRAGMENT_ACK 0x08
#define FLAG_IDEMPOTENT	     0x20

const uint8_t pn_rpc_device_interface[PN_UUID_SIZE] = {
	0xde, 0xa0, 0x00, 0x01, 0x6c, 0x97, 0x11, 0xd1,
	0x82, 0x71, 0x00, 0xa0, 0x24, 0x42, 0xdf, 0x7d,
};

void pn_rpc_object(uint8_t uuid[PN_UUID_SIZE], uint16_t instance, uint16_t device, uint16_t vendor)
{
	static const uint8_t head[] = {
		0xde, 0xa0, 0x00, 0x00, 0x6c, 0x97, 0x11, 0xd1, 0x82, 0x71
	};
	struct pn_writer writer = {};

	pn_put_bytes(&writer, head, sizeof(head));
	pn_put16(&writer, instance);
	pn_put16(&writer, device);
	pn_put16(&writer, vendor);
	memcpy(uuid, writer.bytes, PN_UUID_SIZE);
}

/* A UUID's first three fields are numbers, and follow the byte order. This is its own inverse. */
static void order_uuid(uint8_t *to, const uint8_t *from, bool little)
{
	static const uint8_t swapped[] = { 3, 2, 1, 0, 5, 4, 7, 6 };

	for (size_t i = 0; i < PN_UUID_SIZE; i++)
		to[i] = from[little && i < sizeof(swapped) ? swapped[i] : i];
}

static void put_uuid(struct pn_writer *datagram, const uint8_t *uuid)
{
	uint8_t wire[PN_UUID_SIZE];

	order_uuid(wire, uuid, datagram->little);
	pn_put_bytes(datagram, wire, sizeof(wire));
}

static void get_uuid(struct pn_reader *datagram, uint8_t *uuid)
{
	uint8_t wire[PN_UUID_SIZE];

	pn_get_bytes(datagram, wire, sizeof(wire));
	order_uuid(uuid, wire, datagram->little);
}

void pn_rpc_put(struct pn_writer *datagram, const struct pn_rpc *rpc)
{
	bool request = rpc->type == PN_RPC_REQUEST;
	uint32_t size = rpc->blocks.left;

	datagram->little = rpc->little;
	pn_put8(datagram, VERSION);
	pn_put8(datagram, rpc->type);
	pn_put8(datagram, request ? FLAG_IDEMPOTENT : FLAG_IDEMPOTENT | FLAG_NO_FRAGMENT_ACK);
	pn_put8(datagram, 0);
	pn_put8(datagram, rpc->little ? ORDER_LITTLE : 0);
	pn_put_bytes(datagram, NULL, 3);
	put_uuid(datagram, rpc->object);
	put_uuid(datagram, rpc->interface);
	put_uuid(datagram, rpc->activity);
	pn_put32(datagram, 0); /* the server's boot time */
	pn_put32(datagram, INTERFACE_VERSION);
	pn_put32(datagram, rpc->sequence);
	pn_put16(datagram, rpc->operation);
	pn_put16(datagram, NO_HINT);
	pn_put16(datagram, NO_HINT);
	pn_put16(datagram, NDR_SIZE + size);
	pn_put32(datagram, 0); /* fragment number, authentication and serial number */

	pn_put32(datagram, request ? rpc->room : rpc->status);
	pn_put32(datagram, size);
	pn_put32(datagram, rpc->room);
	pn_put32(datagram, 0);
	pn_put32(datagram, size);
	pn_put_bytes(datagram, rpc->blocks.at, size);
	datagram->failed |= size > PN_RPC_BLOCKS_MAX;
}

static bool parse_body(struct pn_reader body, struct pn_rpc *rpc)
{
	uint32_t size;

	if (rpc->type == PN_RPC_FAULT || rpc->type == PN_RPC_REJECT)
		rpc->status = pn_get32(&body);
	if (rpc->fragment || (rpc->type != PN_RPC_REQUEST && rpc->type != PN_RPC_RESPONSE))
		return true;

	*(rpc->type == PN_RPC_REQUEST ? &rpc->room : &rpc->status) = pn_get32(&body);
	size = pn_get32(&body);
	pn_get_part(&body, 3 * sizeof(uint32_t)); /* the array's bounds say no more */
	rpc->blocks = pn_get_part(&body, size);
	rpc->blocks.little = false;
	return !body.failed;
}

bool pn_rpc_parse(struct pn_reader datagram, struct pn_rpc *rpc)
{
	uint8_t version = pn_get8(&datagram), flags;
	struct pn_reader body;
	uint16_t size, number;

	*rpc = (struct pn_rpc){ .type = pn_get8(&datagram) };
	flags = pn_get8(&datagram);
	pn_get8(&datagram);
	rpc->little = (pn_get8(&datagram) & ORDER_MASK) == ORDER_LITTLE;
	datagram.little = rpc->little;
	pn_get_part(&datagram, 3);
	get_uuid(&datagram, rpc->object);
	get_uuid(&datagram, rpc->interface);
	get_uuid(&datagram, rpc->activity);
	pn_get_part(&datagram, 2 * sizeof(uint32_t)); /* boot time and interface version */
	rpc->sequence = pn_get32(&datagram);
	rpc->operation = pn_get16(&datagram);
	pn_get32(&datagram); /* hints */
	size = pn_get16(&datagram);
	number = pn_get16(&datagram);
	pn_get16(&datagram);
	rpc->fragment = flags & FLAG_FRAGMENT && (number || !(flags & FLAG_LAST_FRAGMENT));
	body = pn_get_part(&datagram, size);
	return version == VERSION && !datagram.failed && parse_body(body, rpc);
}
