/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What the daemon needs to know of a protocol. Each has one of these in daemon/bus/, and a line in
 * wiring.c. Every function may be NULL but configure(). They fail as base/failure.h says.
 *
 * A drive starts like this, in a task that holds its lock, each time the kernel finds it:
 *   identify, configure, LINMOT_CMD_DRIVE_START, starting, (the link is EXCHANGING),
 *   exchanging, the extensions' admit, LINMOT_CMD_DRIVE_ADMIT.
 * A failure is logged once, shown as the drive's step, and tried again later from a new session.
 * The task is cancelled when the drive is lost. For a drive that an earlier daemon brought online,
 * only identify, adopt and the extensions' adopt run.
 */
#ifndef LINMOTD_BUS_TYPE_H
#define LINMOTD_BUS_TYPE_H

#include <linux/linmot_netlink.h>
#include <stdio.h>

#include "config/config.h"

struct bus;
struct drive;
struct map;
struct nl_msg;
struct scan;

#define BUS_OUTPUT_NONE	 (-1)
#define BUS_OUTPUT_FIELD LINMOT_OUTPUT_CHANNELS

/* Each bus interface numbers its own errors. */
#define BUS_ERROR_FIRST 0xc0
#define BUS_ERROR_CODES 0x20

struct bus_type {
	struct bus_schema schema;
	uint32_t vendor; /* LinMot's ID on this bus, or 0 if a scan cannot tell */
	bool has_objects; /* its drives have an object dictionary, and take SDOs */

	/* Zeroed memory for bus.state and drive.state. */
	size_t bus_state_size;
	size_t drive_state_size;
	void (*init_bus)(struct bus *bus); /* it does not wait */
	/* Before that memory is freed, when the object's tasks have ended. They do not wait. */
	void (*release_bus)(struct bus *bus);
	void (*release_drive)(struct drive *drive);

	/* The attributes inside LINMOT_A_PARAMS of BUS_NEW, DRIVE_NEW and DRIVE_START. */
	int (*put_bus_params)(const struct bus *bus, struct nl_msg *message);
	int (*put_drive_params)(const struct drive *drive, struct nl_msg *message);
	int (*put_start_params)(const struct drive *drive, struct nl_msg *message);

	/*
	 * In a task, when the bus is created or adopted and each time its interface appears. It must
	 * not disturb an interface that is right already. The default is interface_set_up().
	 */
	int (*setup_interface)(struct bus *bus);

	/* As extension.changed: for a bus whose drives the daemon has to find. Not in a task. */
	void (*changed)(struct drive *drive);
	/* Checks drive.identity and sets drive.model and the like. It writes nothing to the drive. */
	int (*identify)(struct drive *drive);
	/* Sets the drive up and fills @map. */
	int (*configure)(struct drive *drive, struct map *map);
	int (*starting)(struct drive *drive);
	int (*exchanging)(struct drive *drive);
	int (*adopt)(struct drive *drive);
	/* The session is over. Not in a task; the start's task may still be unwinding. */
	void (*lost)(struct drive *drive);

	/*
	 * The output channel that carries @source, which is LINMOT_SOURCE_UPID() or the like;
	 * BUS_OUTPUT_FIELD if another field does; or BUS_OUTPUT_NONE. The default knows write_upids.
	 */
	int (*find_output)(struct drive *drive, uint32_t source);

	/* How the services speak to the drive without the configuration module. */
	const struct dialect *(*dialect)(const struct drive *drive);

	/* In a task, instead of LINMOT_CMD_BUS_SCAN: calls scan_add() for each device. */
	int (*scan)(struct bus *bus, struct scan *scan);
	/* For the kernel's scan: a device's "key = value\n" lines beside bus and node, if any. */
	void (*print_found)(FILE *out, const struct linmot_identity *identity);

	/* What the error BUS_ERROR_FIRST + @index means, or NULL. */
	const char *(*error_text)(const struct drive *drive, unsigned int index);
	/* Part of a line that explains DETAIL, a reply's code or DATA; they may print nothing. */
	void (*print_loss)(FILE *out, enum linmot_loss loss, uint32_t detail);
	void (*print_bus_state)(FILE *out, enum linmot_bus_state state, uint32_t detail);
	void (*print_refusal)(FILE *out, uint32_t code);
	void (*print_drive_error)(FILE *out, const struct drive *drive, const void *data,
				  size_t size);
};

/* Reports a device. @node may be CONFIG_UNSET; @lines, which may be NULL, as print_found()'s. */
int scan_add(struct scan *scan, uint32_t node, const struct linmot_identity *identity,
	     const char *lines);

/* Brings the network interface @name up. -ENODEV if there is none. */
int interface_set_up(const char *name);

#endif
