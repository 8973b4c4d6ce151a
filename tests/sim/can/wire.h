/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The CAN wire that vcan lacks. Whatever local programs send waits in one queue, as in the host's
 * controller, and contends with the drives' frames. A frame arrives when its last bit has passed.
 * A CAN front has a struct sim_can_wire as bus->priv, and uses the sim_can_*() calls as its own.
 */
#ifndef SIM_CAN_WIRE_H
#define SIM_CAN_WIRE_H

#include <linux/can.h>

#include "../core/bus.h"

#define SIM_CAN_HOST_QUEUE  512
#define SIM_CAN_DRIVE_QUEUE 1024

struct sim_can_protocol {
	enum sim_traffic (*traffic)(const struct can_frame *frame);
	/* The node's acceptance filter. It sees 11-bit frames only. */
	bool (*accepts)(const struct sim_node *node, const struct can_frame *frame);
	/* One cycle has several cyclic frames of one identifier, which differ in the first byte. */
	bool fragments;
};

struct sim_can_entry {
	struct can_frame frame;
	/* NULL for the host and for a stranger. */
	struct sim_node *sender;
	uint64_t ready_ns;
};

struct sim_can_wire {
	struct sim_bus *bus;
	const struct sim_can_protocol *protocol;
	/* Hands a frame to the host. */
	void (*output)(struct sim_can_wire *wire, const struct can_frame *frame);
	struct sim_watch watch;
	uint32_t bitrate;

	struct sim_can_entry host[SIM_CAN_HOST_QUEUE];
	unsigned int host_first;
	unsigned int host_count;
	struct sim_can_entry drives[SIM_CAN_DRIVE_QUEUE];
	unsigned int drive_count;

	struct sim_can_entry current;
	bool current_from_host;
	bool busy;
	bool delivering;
	/* When the current frame ends, or the last one did. */
	uint64_t free_ns;
	struct sim_timer frame_end;

	bool bus_off;
	struct sim_timer restart;
	uint32_t errors_due;

	uint64_t first_ns;
	uint64_t busy_ns;
	uint64_t frames;
	uint64_t error_frames;
	uint64_t dropped;
	uint64_t overloads;
	uint64_t longest_wait_ns;
	char last_overload[SIM_TEXT_SIZE];
};

/* From the start of frame to the end of the interframe space, with this frame's stuff bits. */
unsigned int sim_can_frame_bits(const struct can_frame *frame);

/* The lower rank wins the arbitration. */
uint32_t sim_can_frame_rank(const struct can_frame *frame);

void sim_can_attach(struct sim_node *node, const struct sim_can_protocol *protocol);
void sim_can_from_host(struct sim_can_wire *wire, const struct can_frame *frame, uint64_t sent_ns);

/* Sends a data frame through the node's faults. */
void sim_can_send(struct sim_node *node, canid_t id, const uint8_t *data, size_t len);

/* Sends for a device that is neither the host nor a drive. Both receive the frame. */
void sim_can_send_as_stranger(struct sim_bus *bus, canid_t id, const uint8_t *data, size_t len);

/* Empties the node's transmit buffers. */
void sim_can_forget(struct sim_node *node);

/* Destroys the next @count frames once each, with an error frame. They are sent again. */
void sim_can_disturb(struct sim_can_wire *wire, uint32_t count);

/* Takes the host's controller off the bus; what it has queued is lost. */
void sim_can_bus_off(struct sim_can_wire *wire, uint64_t duration_ns);

int sim_can_open(struct sim_bus *bus);
void sim_can_close(struct sim_bus *bus);
int sim_can_bus_option(struct sim_bus *bus, const char *key, const char *value);
int sim_can_option(struct sim_node *node, const char *key, const char *value);
void sim_can_transmit(struct sim_node *node, const void *frame, size_t len);
size_t sim_can_cut(void *frame, size_t len);
void sim_can_send_foreign(struct sim_node *node, unsigned int n);
void sim_can_show(struct sim_node *node, struct sim_report *report);

#endif
