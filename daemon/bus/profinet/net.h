/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A bus's two sockets, for DCP and alarms and for RPC. All fail as base/failure.h says. */
#ifndef LINMOTD_PROFINET_NET_H
#define LINMOTD_PROFINET_NET_H

#include <netinet/in.h>

#include "bus/profinet/dcp.h"
#include "bus/profinet/rpc.h"
#include "core/bus.h"

struct profinet_bus_settings {
	struct pn_address address;
	char *station;
	bool vlan;
};

/* A bus's state. */
struct pn_net {
	int ifindex; /* 0 while it is closed */
	uint8_t mac[PN_MAC_SIZE];
	sd_event_source *frames;
	sd_event_source *datagrams;
	uint32_t next_xid;
	const struct pn_receivers *receivers;

	LIST_HEAD(, pn_search) searches;
	LIST_HEAD(, pn_call) calls;
};

/* Follows the interface that the kernel's bus has now, and gives it the bus's address. */
int pn_net_open(struct bus *bus);
void pn_net_close(struct bus *bus);

/* The priority of a frame without a VLAN tag. */
#define PN_UNTAGGED (-1)

int pn_net_send_frame(struct bus *bus, const uint8_t *mac, int priority,
		      const struct pn_writer *frame);
int pn_net_send_rpc(struct bus *bus, const struct sockaddr_in *to, const struct pn_rpc *rpc);

/* Replaces what the host remembers of @ip, which another device may have had. */
void pn_net_set_neighbour(struct bus *bus, uint32_t ip, const uint8_t *mac);

/* Whom net.c tells of what arrives, from the loop. */
struct pn_receivers {
	void (*search)(struct bus *bus, const uint8_t *mac, struct pn_reader frame);
	void (*alarm)(struct bus *bus, const uint8_t *mac, struct pn_reader frame);
	void (*call)(struct bus *bus, const struct sockaddr_in *from, const struct pn_rpc *rpc);
	void (*request)(struct bus *bus, const struct sockaddr_in *from, const struct pn_rpc *rpc);
};

void pn_search_received(struct bus *bus, const uint8_t *mac, struct pn_reader frame);
void pn_call_received(struct bus *bus, const struct sockaddr_in *from, const struct pn_rpc *rpc);
void pn_alarm_received(struct bus *bus, const uint8_t *mac, struct pn_reader frame);
void pn_request_received(struct bus *bus, const struct sockaddr_in *from, const struct pn_rpc *rpc);

/* search.c: these wait, and open the sockets. */

/* Returns how many devices are called @name, or with NULL are there at all; @room at most. */
int pn_identify(struct bus *bus, const char *name, struct pn_station *stations, size_t room);
int pn_set_name(struct bus *bus, const uint8_t *mac, const char *name);
int pn_set_address(struct bus *bus, const uint8_t *mac, struct pn_address address, bool permanent);
int pn_flash(struct bus *bus, const uint8_t *mac);

/* call.c */

/* Calls to one device, which run one after the other. */
struct pn_caller {
	struct bus *bus;
	uint32_t ip;
	uint8_t object[PN_UUID_SIZE];
	uint8_t activity[PN_UUID_SIZE];
	uint32_t sequence;
};

/* Waits. A status other than 0 is -EREMOTEIO. The response's blocks replace those in @blocks. */
int pn_call(struct pn_caller *caller, enum pn_rpc_operation operation, struct pn_writer *blocks);
/* Sends a request once, for a caller that cannot wait. */
void pn_call_and_forget(struct pn_caller *caller, enum pn_rpc_operation operation,
			const struct pn_writer *blocks);

#endif
