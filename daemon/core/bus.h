/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A configured bus. It lives as long as any of its drives. */
#ifndef LINMOTD_BUS_H
#define LINMOTD_BUS_H

#include <linux/linmot_netlink.h>

#include "config/config.h"
#include "core/task.h"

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

struct bus *bus_find(const char *name);
struct bus *bus_ref(struct bus *bus);
void bus_unref(struct bus *bus);

#endif
