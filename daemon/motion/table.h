/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Runs the command table. The entries come from the caller, who can reach the drive's services. */
#ifndef LINMOTD_MOTION_TABLE_H
#define LINMOTD_MOTION_TABLE_H

#include "formats/entry.h"
#include "motion/motion.h"

/* Waits for @read to get each entry that can follow @first, and holds it against the limits. */
int motion_table_load(const struct caller *caller, struct drive *drive, uint16_t first,
		      struct entry_set *set,
		      int (*read)(struct drive *drive, uint16_t id, struct entry *entry));

/* Waits for the table's end, or for a stop if that cannot be told from @set. */
int motion_table_run(struct caller *caller, struct drive *drive, uint16_t first,
		     const struct entry_set *set);

#endif
