/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Backup, comparison and restore. These need the lock, and wait. */
#ifndef LINMOTD_SERVICES_BACKUP_H
#define LINMOTD_SERVICES_BACKUP_H

#include <limits.h>

#include "core/drive.h"
#include "formats/setup.h"
#include "services/parameters.h"

/*
 * @like, which may be NULL, names more UPIDs for a drive that cannot list its own. The caller frees
 * *@backup, after a failure too.
 */
int backup_take(struct drive *drive, const struct setup *like, struct setup **backup);

/* The same without curves and command table. */
int backup_take_parameters(struct drive *drive, const struct setup *like, struct setup **backup);

/* A tree that the drive does not show is left unknown. */
int backup_read_trees(struct drive *drive, struct tree trees[LAYER_LAST + 1]);

/* An empty backup with the drive's model, or NULL if out of memory. It does not wait. */
struct setup *backup_new(const struct drive *drive);
/* The same with its trees. */
int backup_begin(struct drive *drive, struct setup **backup);
int backup_add_parameter(const struct drive *drive, struct setup *backup, uint16_t upid,
			 enum layer layer, uint32_t value);

/* What to do about the interface layer, which holds the bus address and the mapping. */
enum interface_policy {
	INTERFACE_ASK, /* a restore fails with -EADDRNOTAVAIL if it differs */
	INTERFACE_WRITE,
	INTERFACE_KEEP, /* it is not even compared */
};

struct comparison {
	struct setup *current; /* what the drive has in the places that the file speaks of */
	struct parameter *changes; /* with the file's values */
	size_t change_count;
	size_t interface_changes;
	struct notes differences; /* a line for each parameter, curve and entry */
	struct notes notes;
};

void comparison_clear(struct comparison *comparison);
#define __autocomparison __cleanup(comparison_clear)

/* Fails with -EMEDIUMTYPE for a file that does not suit the drive. */
int backup_compare(struct drive *drive, const struct setup *file, enum interface_policy interface,
		   struct comparison *comparison);

/* Says so if what was compared is only in the drive's RAM. */
int backup_note_unsaved(const struct drive *drive, struct comparison *comparison);

/* Configuration manual, table 5. */
int tree_check(enum layer layer, const struct tree *file, const struct tree *drive);

struct restore {
	enum interface_policy interface;
	bool dry_run;

	struct comparison comparison; /* out, like those below; the caller clears it */
	bool reset_needed;
	char kept[PATH_MAX]; /* the file that holds what was overwritten, or empty */
};

int backup_restore(struct drive *drive, const struct setup *file, struct restore *restore);

#endif
