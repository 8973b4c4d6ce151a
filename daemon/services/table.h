/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The command table in a drive's RAM. These need the lock, and wait. */
#ifndef LINMOTD_SERVICES_TABLE_H
#define LINMOTD_SERVICES_TABLE_H

#include "core/drive.h"
#include "formats/entry.h"

/* Fails with -ENOENT if there is none. */
int table_read(struct drive *drive, uint16_t id, struct entry *entry);
int table_read_all(struct drive *drive, struct entry_set *set);

/* Changes are read back, and undone on failure. What the drive holds is not written again. */
int table_write(struct drive *drive, uint16_t id, const struct entry *entry);
int table_delete(struct drive *drive, uint16_t id);
int table_delete_all(struct drive *drive);
/* With @exact, entries that @set lacks are deleted. @current is all that the drive has. */
int table_write_set(struct drive *drive, const struct entry_set *set, bool exact,
		    const struct entry_set *current);

#endif
