/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What a part of the daemon adds to every drive: state and hooks, each of them optional. An
 * extension is a constant in its own file, and a line in wiring.c.
 */
#ifndef LINMOTD_EXTENSION_H
#define LINMOTD_EXTENSION_H

#include <stddef.h>

struct drive;
struct drive_config;

struct extension {
	/* A failure refuses the whole reload. @config is not the drive's yet. It does not wait. */
	int (*check_reload)(const struct drive *drive, const struct drive_config *config);
	/* A reload has changed a key of some extension. It does not wait. */
	int (*reloaded)(struct drive *drive);

	size_t state_size; /* zeroed */

	/*
	 * In the start's task, with the lock held and the link EXCHANGING. A failure keeps the drive
	 * in that state, where transactions work, and is tried again later and after each of them.
	 */
	int (*admit)(struct drive *drive);
	/* The same in its place, for a drive that an earlier daemon brought online. */
	int (*adopt)(struct drive *drive);
	/* When drive.changed is signalled, the last time with drive.removed set. Not in a task. */
	void (*changed)(struct drive *drive);
};

/* Ends with NULL. */
extern const struct extension *const extensions[];

#endif
