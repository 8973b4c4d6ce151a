// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <linmot.h>
#include <math.h>
#include <string.h>

#include "base/failure.h"
#include "common/csv.h"
#include "common/number.h"
#include "formats/curve_csv.h"
#include "formats/input.h"

/* How far, as a part of one step, the rounding of printed numbers may move a point. */
#define STEP_TOLERANCE 0.04

enum {
	COLUMN_X,
	COLUMN_Y
};

#define NS_PER_TIME_COUNT 1e4

/* How many of the drive's counts one of the column's unit is. */
static int find_unit(const struct linmot_csv *csv, int index, enum linmot_quantity quantity,
		     double *counts)
{
	const struct linmot_csv_column *column = &csv->columns[index];
	const char *units = "increments";

	if (quantity == LINMOT_QUANTITY_NONE) {
		*counts = !strcmp(column->unit, units) || !strcmp(column->unit, "inc");
	} else {
		units = linmot_quantity_units(quantity);
		*counts = linmot_quantity_factor(quantity, column->unit);
		if (quantity == LINMOT_QUANTITY_TIME)
			*counts /= NS_PER_TIME_COUNT;
	}
	if (*counts > 0)
		return 0;
	if (!column->unit[0])
		return input_fail(csv->header_line,
				  "the column %s has no unit; call it %s_UNIT, with %s",
				  column->name, column->name, units);
	return input_fail(csv->header_line, "'%s' is no unit for %s; use %s", column->unit,
			  column->name, units);
}

static int compare_doubles(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b) -
	       (*(const double *)a < *(const double *)b);
}

static int check_steps(const struct linmot_csv *csv)
{
	__autofree double *steps = calloc(csv->rows - 1, sizeof(*steps));
	const struct linmot_csv_column *column = &csv->columns[COLUMN_X];
	size_t count = csv->rows - 1;
	const double *x = column->values;
	double usual, mean = (x[count] - x[0]) / count;

	if (!steps)
		return -ENOMEM;
	for (size_t i = 0; i < count; i++) {
		steps[i] = x[i + 1] - x[i];
		if (steps[i] <= 0)
			return input_fail(csv->lines[i + 1], "%s does not rise: %g follows %g",
					  column->name, x[i + 1], x[i]);
	}
	qsort(steps, count, sizeof(*steps), compare_doubles);
	usual = steps[(count - 1) / 2];

	/* Single steps first, so that a missing row is blamed and not the first row. */
	for (size_t i = 1; i <= count; i++)
		if (!(fabs(x[i] - x[i - 1] - usual) <= STEP_TOLERANCE * usual))
			return input_fail(
				csv->lines[i],
				"uneven steps: %g %s here, but %g %s elsewhere; a curve's points must be evenly spaced",
				x[i] - x[i - 1], column->unit, usual, column->unit);
	for (size_t i = 1; i < count; i++)
		if (fabs(x[i] - x[0] - mean * i) > STEP_TOLERANCE * mean)
			return input_fail(
				csv->lines[i],
				"uneven steps: this point is at %g %s, but even spacing puts it at %g %s",
				x[i], column->unit, x[0] + mean * i, column->unit);
	return 0;
}

static int convert(const struct linmot_csv *csv, struct curve **result)
{
	const struct linmot_csv_column *x = &csv->columns[COLUMN_X], *y = &csv->columns[COLUMN_Y];
	enum curve_kind kind = strcmp(x->name, "encoder") == 0 ? CURVE_CAM : CURVE_TIME;
	unsigned int last_line = csv->lines[csv->rows - 1];
	double x_counts = 0, y_counts = 0, length;
	struct curve *curve;
	int err;

	err = find_unit(csv, COLUMN_X,
			kind == CURVE_CAM ? LINMOT_QUANTITY_NONE : LINMOT_QUANTITY_TIME, &x_counts);
	err = err ?: find_unit(csv, COLUMN_Y, LINMOT_QUANTITY_POSITION, &y_counts);
	if (!err && csv->rows < CURVE_POINTS_MIN)
		return input_fail(last_line, "a curve needs at least %d points", CURVE_POINTS_MIN);
	err = err ?: check_steps(csv);
	if (err)
		return err;

	length = round((x->values[csv->rows - 1] - x->values[0]) * x_counts);
	if (!(length >= 1 && length <= UINT32_MAX))
		return input_fail(last_line,
				  "the curve's length must be from %g to %.10g %s to fit 32 bits",
				  1 / x_counts, UINT32_MAX / x_counts, x->unit);
	err = curve_new(kind, (uint32_t)length, csv->rows, &curve);
	if (err)
		return err;

	for (size_t i = 0; i < csv->rows; i++) {
		double position = round(y->values[i] * y_counts);

		if (position < INT32_MIN || position > INT32_MAX) {
			free(curve);
			return input_fail(
				csv->lines[i],
				"%.10g %s does not fit 32 bits; positions reach to %.10g %s",
				y->values[i], y->unit, INT32_MAX / y_counts, y->unit);
		}
		curve->points[i] = (int32_t)position;
	}
	*result = curve;
	return 0;
}

int curve_csv_read(const struct linmot_text *text, struct curve **curve)
{
	struct linmot_csv_column columns[] = {
		[COLUMN_X] = { "time|t|encoder" },
		[COLUMN_Y] = { "position|pos" },
	};
	struct linmot_csv csv = { columns, ARRAY_SIZE(columns), CURVE_POINTS_MAX };
	struct linmot_problem problem;
	int err;

	err = input_problem(linmot_csv_read(&csv, text, &problem), &problem);
	if (err)
		return err;
	err = convert(&csv, curve);
	linmot_csv_free(&csv);
	return err;
}

int curve_csv_write(FILE *out, const struct curve *curve)
{
	enum curve_kind kind = curve_kind(curve);
	char x[LINMOT_FIXED_SIZE], y[LINMOT_FIXED_SIZE];

	if (kind == CURVE_OTHER || curve->count < CURVE_POINTS_MIN)
		return fail(-EOPNOTSUPP,
			    "curve %u is neither a time curve nor a cam; get it as PVL", curve->id);

	fputs(kind == CURVE_CAM ? "encoder_increments,position_mm\n" : "time_ms,position_mm\n",
	      out);
	for (int64_t i = 0, steps = curve->count - 1; i <= steps; i++) {
		/* With as many decimals as keep the shortest possible step even. */
		int64_t micro_counts = llround(1e6 * curve_length(curve) * i / steps);

		if (curve_length(curve) >= steps)
			micro_counts = (micro_counts + 500) / 1000 * 1000;
		fprintf(out, "%s,%s\n",
			linmot_format_fixed(x, micro_counts, kind == CURVE_CAM ? 6 : 8),
			linmot_format_fixed(y, curve->points[i], 4));
	}
	return 0;
}
