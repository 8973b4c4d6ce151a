/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reads the rings of some drives, and merges their cycles into rows by time. */
#ifndef LINMOTCTL_SCOPE_PROBE_H
#define LINMOTCTL_SCOPE_PROBE_H

#include "linmotctl/scope/trigger.h"

struct probe_source {
	struct linmot_drive *device;
	struct linmot_layout layout;
	uint64_t cycle; /* the next to go into a row, and when it is due */
	int64_t due_ns;
	struct linmot_input sample; /* of that cycle or a later one, if @pending */
	bool pending;
	bool overrun; /* samples before it were lost */
	bool was_valid;
};

/* All zeros is a closed one. */
struct probe {
	struct scope_table table;
	struct probe_source sources[SCOPE_DRIVES_MAX];
	uint64_t pause_us;
	const char *removed;
};

/* Fills the table's drives. Its columns must be chosen before the first row. */
int probe_open(struct ctl *ctl, struct probe *probe, char *const *names, size_t count);
void probe_close(struct probe *probe);

/* The next row's time on CLOCK_MONOTONIC. */
int64_t probe_next_ns(const struct probe *probe);

/*
 * Returns 1 with the next row, or 0 if its samples have yet to come. With a @trigger, *@fired is
 * set if it fires in that row.
 */
int probe_read(struct ctl *ctl, struct probe *probe, int64_t *row, struct trigger *trigger,
	       bool *fired);

/* Lets some samples gather. -EINTR on Ctrl-C. */
int probe_wait(struct probe *probe);

#endif
