/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The datagrams of connectionless DCE/RPC that carry PROFINET's blocks, each in one piece. */
#ifndef LINMOTD_PROFINET_RPC_H
#define LINMOTD_PROFINET_RPC_H

#include "bus/profinet/wire.h"

#define PN_RPC_PORT 34964
/* What fits an unfragmented datagram after the headers. */
#define PN_RPC_BLOCKS_MAX 1364

enum pn_rpc_type {
	PN_RPC_REQUEST = 0,
	PN_RPC_RESPONSE = 2,
	PN_RPC_FAULT = 3,
	PN_RPC_REJECT = 6,
};

enum pn_rpc_operation {
	PN_RPC_CONNECT = 0,
	PN_RPC_RELEASE = 1,
	PN_RPC_READ = 2,
	PN_RPC_WRITE = 3,
	PN_RPC_CONTROL = 4,
};

/**
 * struct pn_rpc - one datagram; the UUIDs are in the order of their text
 * @type: &enum pn_rpc_type, or another that has no use here
 * @little: its numbers are little-endian; each datagram has its own order, and blocks are big-endian
 * @fragment: it is part of a longer one
 * @object: the device or controller that is called
 * @interface: which of the two that is
 * @activity: the caller's
 * @sequence: counts the calls of @activity
 * @operation: &enum pn_rpc_operation
 * @room: the most bytes of blocks that the caller takes in the response
 * @status: in a response the PNIO status, with the error code on top; in a fault or reject RPC's own
 * @blocks: of a request or response
 */
struct pn_rpc {
	uint8_t type;
	bool little;
	bool fragment;
	uint8_t object[PN_UUID_SIZE];
	uint8_t interface[PN_UUID_SIZE];
	uint8_t activity[PN_UUID_SIZE];
	uint32_t sequence;
	uint16_t operation;
	uint32_t room;
	uint32_t status;
	struct pn_reader blocks;
};

extern const uint8_t pn_rpc_device_interface[PN_UUID_SIZE];

void pn_rpc_object(uint8_t uuid[PN_UUID_SIZE], uint16_t instance, uint16_t device, uint16_t vendor);

/* Writes a request or a response into the empty @datagram. */
void pn_rpc_put(struct pn_writer *datagram, const struct pn_rpc *rpc);
/* @rpc->blocks points into @datagram. */
bool pn_rpc_parse(struct pn_reader datagram, struct pn_rpc *rpc);

#endif
