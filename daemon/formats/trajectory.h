/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Trajectories as CSV: docs/motion.md. */
#ifndef LINMOTD_FORMATS_TRAJECTORY_H
#define LINMOTD_FORMATS_TRAJECTORY_H

#include <linmot.h>

#include "common/csv.h"

#define TRAJECTORY_ROWS_MAX 100000

enum trajectory_column {
	TRAJECTORY_TIME,
	TRAJECTORY_POSITION,
	TRAJECTORY_VELOCITY,
	TRAJECTORY_ACCELERATION,
	TRAJECTORY_COLUMNS
};

/* The values are counts of enum linmot_quantity, and time starts at 0. */
struct trajectory {
	struct linmot_csv_column columns[TRAJECTORY_COLUMNS];
	struct linmot_csv csv;
	uint64_t duration_ns;
	uint64_t step_ns; /* 0 if the rows are not evenly spaced */
	size_t cursor;
};

/* Free it after a failure, too. */
int trajectory_read(struct trajectory *trajectory, const struct linmot_text *text);
void trajectory_free(struct trajectory *trajectory);

static inline bool trajectory_has(const struct trajectory *trajectory,
				  enum trajectory_column column)
{
	return trajectory->columns[column].values;
}

/* A row's values at its time, and between two rows values between theirs. Time must not go back. */
struct linmot_setpoint trajectory_at(struct trajectory *trajectory, uint64_t time_ns);

#endif
