/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A process serves one bus. A front speaks its protocol; a node is one drive's place on it.
 *
 * Every frame passes through the core, which applies power and faults:
 *   socket -> front -> sim_node_receive() -> front->receive()
 *   front -> sim_node_send() -> front->transmit() -> socket
 * To the core a frame is only bytes: an Ethernet frame, a struct can_frame, or whatever the front
 * wraps around a datagram.
 */
#ifndef SIM_BUS_H
#define SIM_BUS_H

#include "../model/drive.h"
#include "fault.h"
#include "loop.h"
#include "report.h"

#define SIM_NAME_SIZE 48
#define SIM_ADDRESSES 256
#define SIM_FRAME_MAX 2048

struct sim_bus;
struct sim_node;

struct sim_front {
	const char *name;
	unsigned int address_min;
	unsigned int address_max;
	/* Older drives were never made for this bus. */
	enum sim_generation oldest;
	/* The core allocates this much, zeroed, as bus->priv and node->priv. */
	size_t bus_size;
	size_t node_size;

	/* Opens bus->interface, before any node is attached. */
	int (*open)(struct sim_bus *bus);
	void (*close)(struct sim_bus *bus);
	/* Optional: a --key=value of the command line, before open(). -ENOENT if unknown. */
	int (*bus_option)(struct sim_bus *bus, const char *key, const char *value);

	/* Sets the defaults of a node that is still off. Also called later on, for a twin. */
	int (*attach)(struct sim_node *node);
	/* Optional, after attach() and from `ctl set`. @value may be NULL. -ENOENT if unknown. */
	int (*option)(struct sim_node *node, const char *key, const char *value);
	/*
	 * True when the drive has booted: start from scratch, and read the model and serial number
	 * anew, since the drive may have been swapped. False when it lost power or began a reset:
	 * stop all timers.
	 */
	void (*power)(struct sim_node *node, bool on);

	void (*receive)(struct sim_node *node, const void *frame, size_t len);
	void (*transmit)(struct sim_node *node, const void *frame, size_t len);
	/* Shortens a copy of a frame for the fault "cut", and returns its new length. */
	size_t (*cut)(void *frame, size_t len);

	/* Sends the @n-th frame of a flood: traffic that is meant for nobody here. */
	void (*send_foreign)(struct sim_node *node, unsigned int n);
	/* Called every 10 ms: sends what a second master on this bus would. */
	void (*send_as_master)(struct sim_node *node, unsigned int n);

	/* Adds at least "operational" (cyclic data flows both ways) and "bus_state". */
	void (*show)(struct sim_node *node, struct sim_report *report);
};

struct sim_node {
	char name[SIM_NAME_SIZE];
	unsigned int address;
	struct sim_bus *bus;
	struct sim_drive *drive;
	void *priv;
	/* Between power(true) and power(false). */
	bool up;
	struct sim_faults faults;
	struct sim_node *next;
	struct sim_node *next_at_address;
};

struct sim_bus {
	const struct sim_front *front;
	const char *interface;
	void *priv;
	struct sim_node *nodes;
	struct sim_node *by_address[SIM_ADDRESSES];
};

#define sim_for_each_node(node, bus) for ((node) = (bus)->nodes; (node); (node) = (node)->next)

/* Two drives may have one address. */
#define sim_for_each_node_at(node, bus, address) \
	for ((node) = (bus)->by_address[address]; (node); (node) = (node)->next_at_address)

struct sim_bus *sim_bus_new(const struct sim_front *front, const char *interface);
void sim_bus_free(struct sim_bus *bus);
struct sim_node *sim_bus_find(struct sim_bus *bus, const char *name);

/* Adds and powers the drive "name:address:model[,option...]". Logs the cause of a failure. */
int sim_bus_add(struct sim_bus *bus, const char *description, struct sim_node **added);

/* Sets "key" or "key=value" on the drive or on its front. */
int sim_node_option(struct sim_node *node, const char *option);
void sim_node_show(struct sim_node *node, struct sim_report *report);

void sim_node_receive(struct sim_node *node, enum sim_traffic traffic, const void *frame,
		      size_t len);
void sim_node_send(struct sim_node *node, enum sim_traffic traffic, const void *frame, size_t len);

/* Sends an acyclic frame after @delay_ns, unless the power goes first. */
void sim_node_send_after(struct sim_node *node, uint64_t delay_ns, const void *frame, size_t len);

/*
 * Whether to spoil this acyclic reply, as the fault "wrong-answer" asks. The front chooses how: a
 * reply that a master can tell does not belong to its request.
 */
bool sim_node_answers_wrongly(struct sim_node *node);

#endif
