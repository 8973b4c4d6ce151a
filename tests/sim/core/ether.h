/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A promiscuous packet socket for one EtherType, read through a ring with no system call. */
#ifndef SIM_ETHER_H
#define SIM_ETHER_H

#include "loop.h"

struct sim_ether {
	/* A whole frame from the destination address on; the kernel has removed any VLAN tag. */
	void (*receive)(struct sim_ether *ether, const uint8_t *frame, size_t len);
	/* When the frame being received arrived. */
	uint64_t stamp_ns;
	const char *interface;
	uint16_t ethertype;
	struct sim_timer relink;
	struct sim_watch watch;
	uint8_t *ring;
	unsigned int next;
};

/* Set .receive first. The socket follows the interface when it goes down or is made anew. */
int sim_ether_open(struct sim_ether *ether, const char *interface, uint16_t ethertype);
void sim_ether_close(struct sim_ether *ether);

/* Sends the bytes as they are, without padding. A frame that the link refuses is lost. */
void sim_ether_send(struct sim_ether *ether, const void *frame, size_t len);

#endif
