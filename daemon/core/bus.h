/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A configured bus. It lives as long as any of its drives. */
#ifndef LINMOTD_BUS_H
#define LINMOTD_BUS_H

#include <linux/linmot_netlink.h>

#include "base/task.h"
#include "config/config.h"

struct bus {
	char name[LINMOT_NAME_SIZE];
	const struct bus_type *type;
	const struct bus_config *config; /* its list of drives may be out of date */
	void *state; /* the bus type's */

	TAILQ_HEAD(, drive) drives;

	enum linmot_bus_state bus_state;
	uint32_t detail;
	uint32_t thread;
	struct condition changed; /* signalled when the members above change */
	bool removed; /* its tasks, whose owner is the bus, are cancelled then */

	/* The rest is the core's. */
	unsigned int references;
	struct config *file;
	bool in_kernel;
	bool setup_due;
	bool establish_due;
	char *problem;
	struct task *setup;
	struct scan *scan;

	TAILQ_ENTRY(bus) entry;
};

TAILQ_HEAD(bus_list, bus);
extern struct bus_list buses;
/* The file that they were last made to follow. */
extern struct config *current_config;

struct bus *bus_find(const char *name);
struct bus *bus_ref(struct bus *bus);
void bus_unref(struct bus *bus);

/* Both are valid until the next call. The problem is empty for a bus that runs. */
const char *bus_describe_state(const struct bus *bus);
const char *bus_current_problem(const struct bus *bus);

/* What the core tells its observer. A bus is added, removed, or changes its status. */
enum change_kind {
	CHANGE_ADDED,
	CHANGE_REMOVED,
	CHANGE_STATUS,
	CHANGE_LINK,
	CHANGE_IDENTITY,
	CHANGE_STOP,
	CHANGE_FAULT,
	CHANGE_COUNT,
};

/* @observer does not wait. Its @drive is NULL for a change of @bus itself. */
void bus_observe(void (*observer)(struct bus *bus, struct drive *drive, enum change_kind change));
void bus_report(struct bus *bus, struct drive *drive, enum change_kind change);

#define drive_report(drive, change) bus_report((drive)->bus, drive, change)

#endif
