/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The cycles of some drives as rows of integers: docs/scope.md. */
#ifndef LINMOTCTL_SCOPE_TABLE_H
#define LINMOTCTL_SCOPE_TABLE_H

#include "common/column.h"
#include "linmotctl/ctl.h"

#define SCOPE_DRIVES_MAX 32
#define SCOPE_EMPTY	 INT64_MIN

enum scope_gap {
	SCOPE_GAP_NONE,
	SCOPE_GAP_STALE, /* the drive did not report, so its values are the last ones */
	SCOPE_GAP_OFFLINE, /* it is not in the cyclic exchange */
	SCOPE_GAP_MISSED, /* the host did not run the cycle */
	SCOPE_GAP_OVERRUN, /* the sample was overwritten before it was read */
	SCOPE_GAPS,
};

extern const char *const scope_gap_names[SCOPE_GAPS];

/* A row is its time in ns, and then these cells of each drive. */
enum scope_cell {
	SCOPE_CELL_CYCLE, /* SCOPE_EMPTY, like the rest, if only another bus has a cycle then */
	SCOPE_CELL_GAP,
	SCOPE_CELL_VALUES,
};

#define SCOPE_WIDTH_MAX (1 + SCOPE_DRIVES_MAX * (SCOPE_CELL_VALUES + LINMOT_COLUMNS_MAX))

struct scope_drive {
	const char *name;
	uint32_t cycle_ns;
	struct linmot_column columns[LINMOT_COLUMNS_MAX]; /* all that it has */
	size_t column_count;

	/* Set by scope_choose_columns(). */
	uint8_t chosen[LINMOT_COLUMNS_MAX];
	size_t chosen_count;
	size_t first_cell;
};

struct scope_table {
	struct scope_drive drives[SCOPE_DRIVES_MAX];
	size_t drive_count;
	size_t width;
};

/* Takes those of --columns, or else all; for a @plot, all that are quantities. */
int scope_choose_columns(struct ctl *ctl, struct scope_table *table, bool plot);

/*
 * Sets @columns[i] to the column of drive i that @name, "COLUMN" or "DRIVE.COLUMN", means, or to
 * -1. Fails, blaming @option, if it means none at all.
 */
int scope_find_column(struct ctl *ctl, const struct scope_table *table, const char *option,
		      const char *name, int columns[SCOPE_DRIVES_MAX]);

/* Each fills @drive's cells of @row. @values has one for each of its columns. */
void scope_put_sample(const struct scope_drive *drive, int64_t *row, uint64_t cycle,
		      const int32_t *values);
void scope_put_gap(const struct scope_drive *drive, int64_t *row, uint64_t cycle,
		   enum scope_gap gap);
void scope_put_nothing(const struct scope_drive *drive, int64_t *row);

#endif
