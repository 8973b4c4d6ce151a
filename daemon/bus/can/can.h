/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What CANopen and DeviceNet buses share: their keys, their interface and their load. */
#ifndef LINMOTD_BUS_CAN_H
#define LINMOTD_BUS_CAN_H

#include <linux/linmot_can.h>

#include "core/bus_type.h"

struct can_settings {
	uint32_t bitrate;
	uint32_t master_node;
	uint32_t restart_ms;
	uint32_t supervision_ms;
};

#define CAN_KEY(name, type, member) CONFIG_KEY(name, type, struct can_settings, member)

/* The members of each bus key but master_node. */
#define CAN_BITRATE_KEY \
	CAN_KEY("bitrate", CONFIG_CUSTOM, bitrate), .parse = can_parse_bitrate, .fallback = "500k"
#define CAN_RESTART_KEY \
	CAN_KEY("restart", CONFIG_TIME_MS, restart_ms), .max = 60000, .fallback = "100ms"
#define CAN_SUPERVISION_KEY                                     \
	CAN_KEY("supervision", CONFIG_TIME_MS, supervision_ms), \
		.min = LINMOT_CAN_SUPERVISION_MIN_MS, .max = LINMOT_CAN_SUPERVISION_MAX_MS

int can_parse_bitrate(const char *text, void *member);

/* The silence after which master and drive give each other up, on a bus with @cycle_ns. */
uint32_t can_supervision_ms(const struct bus_config *bus, uint32_t cycle_ns);

/**
 * struct can_load - how a protocol uses the wire
 * @feeds: how many cycles, of whole milliseconds, the supervision time must hold
 * @bits: The most bit times that a cycle's own frames would take with @cycle_ns, stuff bits
 *	included. The drives' keys have been checked.
 */
struct can_load {
	unsigned int feeds;
	uint64_t (*bits)(const struct bus_config *bus, uint32_t cycle_ns);
};

/* The first cycle from @from_us on that fits, or 0. */
uint32_t can_fitting_cycle_us(const struct bus_config *bus, const struct can_load *load,
			      uint32_t from_us);

/* For bus_schema.check_bus: addresses, supervision and load. */
int can_check_bus(const struct bus_config *bus, const struct can_load *load);

int can_put_bus_params(const struct bus *bus, struct nl_msg *message);
int can_setup_interface(struct bus *bus);

/* Sets the idle value of each output channel that stands for a UPID to the drive's own. Waits. */
int can_read_idle_channels(struct drive *drive, struct map *map);

#endif
