// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <string.h>

#include "formats/input.h"
#include "formats/trajectory.h"

#define DURATION_MAX_NS 86400e9

static const struct {
	const char *names;
	enum linmot_quantity quantity;
	const char *example;
} kinds[] = {
	[TRAJECTORY_TIME] = { "time|t", LINMOT_QUANTITY_TIME, "time_ms" },
	[TRAJECTORY_POSITION] = { "position|pos", LINMOT_QUANTITY_POSITION, "position_mm" },
	[TRAJECTORY_VELOCITY] = { "velocity|vel", LINMOT_QUANTITY_VELOCITY, "velocity_m_s" },
	[TRAJECTORY_ACCELERATION] = { "acceleration|acc", LINMOT_QUANTITY_ACCELERATION,
				      "acceleration_m_s2" },
};

static int convert(struct trajectory *trajectory, enum trajectory_column index)
{
	struct linmot_csv_column *column = &trajectory->columns[index];
	double origin = index == TRAJECTORY_TIME ? column->values[0] : 0;
	double limit = index == TRAJECTORY_TIME ? DURATION_MAX_NS : INT32_MAX;
	char unit[sizeof(column->unit)], *separator;
	double factor;

	memcpy(unit, column->unit, sizeof(unit));
	separator = strchr(unit, '_');
	if (separator)
		*separator = '/';
	factor = linmot_quantity_factor(kinds[index].quantity, unit);
	if (factor == 0)
		return input_fail(trajectory->csv.header_line,
				  "the column %s has no known unit; call it %s, or use %s",
				  column->name, kinds[index].example,
				  linmot_quantity_units(kinds[index].quantity));

	for (size_t row = 0; row < trajectory->csv.rows; row++) {
		double counts = round((column->values[row] - origin) * factor);

		if (!(fabs(counts) <= limit))
			return input_fail(trajectory->csv.lines[row],
					  "a %s of %g %s is out of range; keep it within %g",
					  column->name, column->values[row], unit, limit / factor);
		column->values[row] = counts;
	}
	return 0;
}

static int check_times(struct trajectory *trajectory)
{
	const double *times = trajectory->columns[TRAJECTORY_TIME].values;
	bool even = true;

	for (size_t row = 1; row < trajectory->csv.rows; row++) {
		if (times[row] <= times[row - 1])
			return input_fail(
				trajectory->csv.lines[row],
				"the time does not rise; sort the rows, or print more digits");
		even = even && times[row] - times[row - 1] == times[1];
	}
	trajectory->duration_ns = (uint64_t)times[trajectory->csv.rows - 1];
	trajectory->step_ns = even ? (uint64_t)times[1] : 0;
	return 0;
}

int trajectory_read(struct trajectory *trajectory, const struct linmot_text *text)
{
	struct linmot_problem problem;
	int err;

	*trajectory = (struct trajectory){
		.csv = { trajectory->columns, TRAJECTORY_COLUMNS, TRAJECTORY_ROWS_MAX },
	};
	for (int i = 0; i < TRAJECTORY_COLUMNS; i++)
		trajectory->columns[i] = (struct linmot_csv_column){ kinds[i].names, i > 0 };

	err = input_problem(linmot_csv_read(&trajectory->csv, text, &problem), &problem);
	if (err)
		return err;
	if (trajectory->csv.rows < 2)
		return input_fail(0, "a trajectory needs two rows or more");
	if (!trajectory_has(trajectory, TRAJECTORY_POSITION) &&
	    !trajectory_has(trajectory, TRAJECTORY_VELOCITY))
		return input_fail(trajectory->csv.header_line,
				  "there is nothing to follow; add a column position_mm");

	for (int i = 0; !err && i < TRAJECTORY_COLUMNS; i++)
		if (trajectory_has(trajectory, i))
			err = convert(trajectory, i);
	return err ?: check_times(trajectory);
}

void trajectory_free(struct trajectory *trajectory)
{
	linmot_csv_free(&trajectory->csv);
}

static double secant(const double *times, const double *values, size_t row)
{
	return (values[row + 1] - values[row]) / (times[row + 1] - times[row]);
}

/* The harmonic mean of the slopes on both sides, with which a cubic never overshoots its rows. */
static double tangent(const double *times, const double *values, size_t rows, size_t row)
{
	double before = secant(times, values, row ? row - 1 : 0);
	double after = secant(times, values, row + 1 < rows ? row : row - 1);

	return before * after > 0 ? 2 * before * after / (before + after) : 0;
}

static int32_t interpolate(const struct trajectory *trajectory, enum trajectory_column column,
			   double time)
{
	const double *times = trajectory->columns[TRAJECTORY_TIME].values;
	const double *values = trajectory->columns[column].values;
	size_t row = trajectory->cursor, rows = trajectory->csv.rows;
	double span = times[row + 1] - times[row];
	double s = fmin((time - times[row]) / span, 1);

	if (!values)
		return 0;
	return (int32_t)round(values[row] + (values[row + 1] - values[row]) * s * s * (3 - 2 * s) +
			      span * s * (1 - s) *
				      ((1 - s) * tangent(times, values, rows, row) -
				       s * tangent(times, values, rows, row + 1)));
}

struct linmot_setpoint trajectory_at(struct trajectory *trajectory, uint64_t time_ns)
{
	const double *times = trajectory->columns[TRAJECTORY_TIME].values;
	double time = (double)time_ns;

	while (trajectory->cursor + 2 < trajectory->csv.rows &&
	       times[trajectory->cursor + 1] <= time)
		trajectory->cursor++;
	return (struct linmot_setpoint){
		.position = interpolate(trajectory, TRAJECTORY_POSITION, time),
		.velocity = interpolate(trajectory, TRAJECTORY_VELOCITY, time),
		.acceleration = interpolate(trajectory, TRAJECTORY_ACCELERATION, time),
	};
}
