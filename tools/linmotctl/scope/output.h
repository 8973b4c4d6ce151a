/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where a table's rows go: to a file or the standard output, as CSV, JSON or a plot. */
#ifndef LINMOTCTL_SCOPE_OUTPUT_H
#define LINMOTCTL_SCOPE_OUTPUT_H

#include <stdio.h>

#include "linmotctl/scope/table.h"

/* The most cells that are held in memory, for a plot or before a trigger. */
#define SCOPE_CELLS_MAX (16 * 1024 * 1024)

#define SCOPE_OUTPUT_HELP  "write CSV there, or a plot if its name ends in .svg"
#define SCOPE_COLUMNS_HELP "only these, such as position_mm,x.upid_1B93"

enum scope_format {
	SCOPE_CSV,
	SCOPE_JSON,
	SCOPE_SVG,
	SCOPE_TERMINAL,
};

struct scope_output {
	const struct scope_table *table;
	enum scope_format format;
	const char *path; /* NULL for the standard output */
	FILE *file;
	bool created;
	uint64_t rows;
	uint64_t counts[SCOPE_DRIVES_MAX][SCOPE_GAPS];
	int64_t *held; /* a plot's rows */
	size_t capacity;
};

/*
 * Follows --output, --json and --columns. With neither of the first two, the format is @plain. An
 * existing file is left as it is until the first row comes.
 */
int scope_output_open(struct ctl *ctl, struct scope_output *output, struct scope_table *table,
		      enum scope_format plain);
int scope_output_row(struct ctl *ctl, struct scope_output *output, const int64_t *row);
int scope_output_flush(struct ctl *ctl, struct scope_output *output);

/*
 * Completes the output, and reports the counts of cycles and gaps after the members of @summary.
 * Without a row there is neither, and a file that was created is removed.
 */
int scope_output_close(struct ctl *ctl, struct scope_output *output, const char *title,
		       json_object *summary);

/* draw.c: the rows that @output holds. */
int scope_draw(const struct scope_output *output, const char *title);

#endif
