/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef LINMOT_COMMON_CSV_H
#define LINMOT_COMMON_CSV_H

#include <stdbool.h>
#include <stddef.h>

#include "common/problem.h"
#include "common/text.h"

#define LINMOT_CSV_CELLS_MAX	   64 /* in a row */
#define LINMOT_CSV_TITLE_LINES_MAX 50 /* above the header */

/* The headers time_ms, "Time (ms)", "time [ms]" and time/ms all give the name time and unit ms. */
struct linmot_csv_column {
	const char *names; /* in: what it may be called, in lower case, such as "time|t" */
	bool optional; /* in */
	char name[24]; /* which of @names the file uses */
	char unit[24]; /* in lower case, with u for the micro sign; may be empty */
	double *values; /* a value for each row; NULL if the file lacks the column */
};

/* A table of numbers. Columns that were not asked for are passed over, whatever they hold. */
struct linmot_csv {
	struct linmot_csv_column *columns; /* in */
	size_t column_count; /* in */
	size_t row_limit; /* in */
	size_t rows;
	unsigned int header_line;
	unsigned int *lines; /* the line of each row */
};

/*
 * Takes commas, semicolons, tabs or bars between cells, quotes, a decimal point or comma, marks
 * between thousands, title lines, a row of units, empty rows and lines that start with '#'. A number
 * that could be read in two ways is refused.
 * Returns 0, -ENOMEM, or -EINVAL with @problem.
 */
int linmot_csv_read(struct linmot_csv *csv, const struct linmot_text *text,
		    struct linmot_problem *problem);
void linmot_csv_free(struct linmot_csv *csv);

#endif
