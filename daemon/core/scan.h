/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds the devices on a bus that are not configured. */
#ifndef LINMOTD_SCAN_H
#define LINMOTD_SCAN_H

#include "core/bus.h"
#include "core/netlink.h"

#define SCAN_RESULTS_MAX 256

struct scan_result {
	uint32_t node;
	struct linmot_identity identity;
	char *section; /* lines for the configuration */
};

struct scan {
	struct bus *bus;
	struct scan_result results[SCAN_RESULTS_MAX];
	unsigned int count;
	bool ended;
	int error;
	struct condition end;
};

/* Waits. Call scan_release() on @scan whatever this returns. */
int scan_run(struct bus *bus, struct scan *scan);
void scan_release(struct scan *scan);

void scan_on_event(struct bus *bus, const struct netlink_message *event);
/* Fails the scan that runs, if any, since its events may be lost. */
void scan_abandon(struct bus *bus);

#endif
