// SPDX-License-Identifier: GPL-2.0-or-later
/* A table as a plot: a line for each column, and a panel for each unit. */
#include <errno.h>
#include <math.h>

#include "common/plot.h"
#include "linmotctl/scope/output.h"
#include "linmotctl/service.h"

#define TERMINAL_ROWS 11

struct line {
	char name[LINMOT_NAME_SIZE + sizeof(((struct linmot_column *)0)->name)];
	double *points; /* the times, then the values */
};

static const char *panel_of(const struct linmot_column *column)
{
	static const struct {
		const char *unit;
		const char *label;
	} panels[] = {
		{ "_mm", "position (mm)" },
		{ "_mm_s", "velocity (mm/s)" },
		{ "_a", "current (A)" },
	};

	for (size_t i = 0; column->decimals && i < ARRAY_SIZE(panels); i++)
		if (service_has_suffix(column->name, panels[i].unit))
			return panels[i].label;
	return column->name;
}

static int make_line(const struct scope_output *output, size_t index, size_t chosen,
		     struct line *line, struct linmot_plot_series *series)
{
	const struct scope_drive *drive = &output->table->drives[index];
	const struct linmot_column *column = &drive->columns[drive->chosen[chosen]];
	/* A drive that reports only changes is stale most of the time, and rightly so. */
	bool stale_is_gap = output->counts[index][SCOPE_GAP_STALE] <
			    output->counts[index][SCOPE_GAP_NONE];
	double scale = pow(10, column->decimals), *x, *y;
	size_t count = 0;

	line->points = calloc(output->rows, 2 * sizeof(double));
	if (!line->points)
		return -ENOMEM;
	x = line->points;
	y = x + output->rows;
	for (size_t i = 0; i < output->rows; i++) {
		const int64_t *row = output->held + i * output->table->width;
		const int64_t *cells = row + drive->first_cell;
		int64_t value = cells[SCOPE_CELL_VALUES + chosen];

		if (cells[SCOPE_CELL_CYCLE] == SCOPE_EMPTY)
			continue;
		if (stale_is_gap && cells[SCOPE_CELL_GAP] == SCOPE_GAP_STALE)
			value = SCOPE_EMPTY;
		x[count] = (double)row[0] / 1e9;
		y[count++] = value == SCOPE_EMPTY ? NAN : (double)value / scale;
	}
	snprintf(line->name, sizeof(line->name), "%s.%s", drive->name, column->name);
	*series = (struct linmot_plot_series){ line->name, panel_of(column), x, y, count };
	return 0;
}

int scope_draw(const struct scope_output *output, const char *title)
{
	__autofree struct linmot_plot_series *series = calloc(output->table->width,
							      sizeof(*series));
	__autofree struct line *lines = calloc(output->table->width, sizeof(*lines));
	const struct scope_table *table = output->table;
	struct linmot_plot plot = { title, "time (s)", series };
	size_t count = 0;
	int ret = series && lines ? 0 : -ENOMEM;

	for (size_t i = 0; i < table->drive_count; i++)
		for (size_t n = 0; ret == 0 && n < table->drives[i].chosen_count; n++, count++)
			ret = make_line(output, i, n, &lines[count], &series[count]);
	plot.series_count = count;
	if (ret == 0 && output->format == SCOPE_SVG)
		linmot_plot_svg(&plot, output->file);
	else if (ret == 0)
		ret = linmot_plot_terminal(&plot, stdout, ctl_terminal_size().columns,
					   TERMINAL_ROWS, ctl_terminal_takes_utf8());
	while (count--)
		free(lines[count].points);
	return ret;
}
