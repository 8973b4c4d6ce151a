// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/escape.h"
#include "common/plot.h"
#include "common/unicode.h"

#define SVG_WIDTH     900
#define SVG_LEFT      90
#define SVG_TOP	      60
#define PANEL_WIDTH   780
#define PANEL_HEIGHT  260
#define PANEL_PITCH   320
#define LABEL_COLUMNS 11

struct range {
	double low, high;
};

struct panel {
	const char *label;
	struct range x, y;
	int width, height; /* in pixels or dots */
};

/* What a series does within one column of pixels. Rows count from the top. */
struct stroke {
	int column;
	double first, top, bottom, last;
	bool gap;
};

static const char *const colours[] = { "#0072b2", "#d55e00", "#009e73",
				       "#cc79a7", "#e69f00", "#56b4e9" };

static bool in_panel(const struct linmot_plot_series *series, const char *label)
{
	return !label || !strcmp(series->y_label, label);
}

static bool opens_panel(const struct linmot_plot *plot, size_t index)
{
	for (size_t i = 0; i < index; i++)
		if (in_panel(&plot->series[i], plot->series[index].y_label))
			return false;
	return true;
}

/* The y values of the panel @label, or without one all x values. */
static struct range range_of(const struct linmot_plot *plot, const char *label)
{
	struct range range = { INFINITY, -INFINITY };

	for (size_t i = 0; i < plot->series_count; i++) {
		const struct linmot_plot_series *series = &plot->series[i];
		const double *values = label ? series->y : series->x;

		for (size_t n = 0; in_panel(series, label) && n < series->count; n++) {
			if (!isfinite(values[n]))
				continue;
			range.low = fmin(range.low, values[n]);
			range.high = fmax(range.high, values[n]);
		}
	}
	if (range.low > range.high)
		return (struct range){ 0, 1 };
	if (range.high - range.low <= 1e-12 * fabs(range.high))
		return (struct range){ range.low - fmax(1, fabs(range.low) / 100),
				       range.high + fmax(1, fabs(range.high) / 100) };
	return range;
}

static double fraction(struct range range, double value)
{
	return fmin(fmax((value - range.low) / (range.high - range.low), 0), 1);
}

/* Sums up the points from *@next on that fall into one column, and are all gaps or none. */
static struct stroke next_stroke(const struct panel *panel, const struct linmot_plot_series *series,
				 size_t *next)
{
	struct stroke stroke = {};

	for (size_t start = *next; *next < series->count; ++*next) {
		int column = (int)lround(fraction(panel->x, series->x[*next]) * (panel->width - 1));
		double row = (1 - fraction(panel->y, series->y[*next])) * (panel->height - 1);
		bool gap = !isfinite(series->y[*next]);

		if (*next == start)
			stroke = (struct stroke){ column, row, row, row, row, gap };
		else if (column != stroke.column || gap != stroke.gap)
			break;
		stroke.top = fmin(stroke.top, row);
		stroke.bottom = fmax(stroke.bottom, row);
		stroke.last = row;
	}
	return stroke;
}

/* 1, 2 or 5 times a power of ten, for four to ten ticks. */
static double tick_step(struct range range)
{
	double span = range.high - range.low, step = pow(10, floor(log10(span / 10)));

	return step * (span / step <= 20 ? 2 : span / step <= 50 ? 5 : 10);
}

static void svg_text(FILE *file, int x, int y, const char *attributes, const char *text)
{
	fprintf(file, "<text x='%d' y='%d' %s>", x, y, attributes);
	linmot_escape_xml(file, text);
	fputs("</text>\n", file);
}

static void svg_ticks(FILE *file, struct range range, bool vertical)
{
	double step = tick_step(range), first = ceil(range.low / step - 1e-9);
	char label[32];

	for (int i = 0; i < 12 && (first + i) * step <= range.high + step * 1e-9; i++) {
		double part = fraction(range, (first + i) * step);
		int x = (int)lround(part * (PANEL_WIDTH - 1));
		int y = (int)lround((1 - part) * (PANEL_HEIGHT - 1));

		snprintf(label, sizeof(label), "%.9g", (first + i) * step + 0.0);
		if (vertical) {
			fprintf(file, "<path d='M0 %dh%d' stroke='#ddd'/>\n", y, PANEL_WIDTH);
			svg_text(file, -6, y + 4, "text-anchor='end'", label);
		} else {
			fprintf(file, "<path d='M%d 0v%d' stroke='#ddd'/>\n", x, PANEL_HEIGHT);
			svg_text(file, x, PANEL_HEIGHT + 16, "text-anchor='middle'", label);
		}
	}
}

static void svg_series(FILE *file, const struct panel *panel,
		       const struct linmot_plot_series *series, const char *colour)
{
	bool gaps[PANEL_WIDTH] = {}, joined = false;

	fprintf(file, "<path fill='none' stroke='%s' stroke-width='1.5' %s d='", colour,
		"stroke-linejoin='round' stroke-linecap='round'");
	for (size_t next = 0; next < series->count;) {
		struct stroke stroke = next_stroke(panel, series, &next);

		gaps[stroke.column] |= stroke.gap;
		if (!stroke.gap) {
			fprintf(file, "%c%d %.1f", joined ? 'L' : 'M', stroke.column, stroke.first);
			if (!joined || stroke.top < stroke.bottom)
				fprintf(file, "V%.1fV%.1fV%.1f", stroke.top, stroke.bottom,
					stroke.last);
		}
		joined = !stroke.gap;
	}
	fputs("'/>\n", file);

	for (int column = 0; column < PANEL_WIDTH; column++)
		if (gaps[column])
			fprintf(file,
				"<path class='gap' d='M%d 0v%d' stroke='red' opacity='.3'/>\n",
				column, PANEL_HEIGHT);
}

static void svg_panel(FILE *file, const struct linmot_plot *plot, const char *label, int top)
{
	struct panel panel = { label, range_of(plot, NULL), range_of(plot, label), PANEL_WIDTH,
			       PANEL_HEIGHT };
	double margin = (panel.y.high - panel.y.low) / 20;
	size_t drawn = 0;

	panel.y = (struct range){ panel.y.low - margin, panel.y.high + margin };
	fprintf(file, "<g transform='translate(%d %d)'>\n", SVG_LEFT, top);
	svg_ticks(file, panel.x, false);
	svg_ticks(file, panel.y, true);
	fprintf(file, "<rect width='%d' height='%d' fill='none' stroke='#555'/>\n", PANEL_WIDTH,
		PANEL_HEIGHT);
	svg_text(file, -PANEL_HEIGHT / 2, 18 - SVG_LEFT,
		 "transform='rotate(-90)' text-anchor='middle'", label);
	svg_text(file, PANEL_WIDTH / 2, PANEL_HEIGHT + 34, "text-anchor='middle'", plot->x_label);

	for (size_t i = 0; i < plot->series_count; i++)
		if (in_panel(&plot->series[i], label))
			svg_series(file, &panel, &plot->series[i], colours[drawn++ % 6]);

	fputs("<text y='-6'>", file);
	for (size_t i = 0, n = 0; i < plot->series_count; i++) {
		if (!in_panel(&plot->series[i], label))
			continue;
		fprintf(file, "<tspan dx='%d' fill='%s'>", n ? 20 : 0, colours[n % 6]);
		linmot_escape_xml(file, plot->series[i].name ?: "");
		fputs("</tspan>", file);
		n++;
	}
	fputs("</text>\n</g>\n", file);
}

void linmot_plot_svg(const struct linmot_plot *plot, FILE *file)
{
	int height = SVG_TOP, top = SVG_TOP;

	for (size_t i = 0; i < plot->series_count; i++)
		height += opens_panel(plot, i) * PANEL_PITCH;

	fprintf(file,
		"<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %d %d' font-family='sans-serif' font-size='12'>\n",
		SVG_WIDTH, height, SVG_WIDTH, height);
	fputs("<rect width='100%' height='100%' fill='white'/>\n", file);
	svg_text(file, SVG_WIDTH / 2, 28, "text-anchor='middle' font-size='16'", plot->title);
	for (size_t i = 0; i < plot->series_count; i++) {
		if (!opens_panel(plot, i))
			continue;
		svg_panel(file, plot, plot->series[i].y_label, top);
		top += PANEL_PITCH;
	}
	fputs("</svg>\n", file);
}

/* A braille character is 2 by 4 dots. @cells has one more row than the panel, for gaps. */
static void draw_dots(const struct panel *panel, uint8_t *cells, int column, double from, double to)
{
	static const uint8_t bits[4][2] = { { 1, 8 }, { 2, 16 }, { 4, 32 }, { 64, 128 } };

	for (long row = lround(fmin(from, to)); row <= lround(fmax(from, to)); row++)
		cells[row / 4 * (panel->width / 2) + column / 2] |= bits[row % 4][column % 2];
}

static void draw_series(const struct panel *panel, const struct linmot_plot_series *series,
			uint8_t *cells)
{
	struct stroke before = { .gap = true };

	for (size_t next = 0; next < series->count;) {
		struct stroke stroke = next_stroke(panel, series, &next);
		int steps = before.gap || stroke.gap ? 0 : stroke.column - before.column;
		double rise = stroke.first - before.last;

		for (int i = 1; i <= steps; i++)
			draw_dots(panel, cells, before.column + i,
				  before.last + rise * (i - 1) / steps,
				  before.last + rise * i / steps);
		if (stroke.gap)
			draw_dots(panel, cells, stroke.column, panel->height, panel->height);
		else
			draw_dots(panel, cells, stroke.column, stroke.top, stroke.bottom);
		before = stroke;
	}
}

static void print_panel(FILE *file, const struct panel *panel, const uint8_t *cells, bool unicode)
{
	int columns = panel->width / 2, rows = panel->height / 4;
	char dots[LINMOT_UTF8_MAX];

	for (int row = 0; row < rows; row++, cells += columns) {
		int used = columns;

		while (used && !cells[used - 1])
			used--;
		if (row == 0 || row == rows - 1)
			fprintf(file, "%*.6g |", LABEL_COLUMNS, row ? panel->y.low : panel->y.high);
		else
			fprintf(file, "%*s |", LABEL_COLUMNS, "");
		for (int i = 0; i < used; i++) {
			if (unicode && cells[i])
				fwrite(dots, 1, linmot_utf8_encode(dots, 0x2800 + cells[i]), file);
			else
				fputc(cells[i] ? '*' : ' ', file);
		}
		fputc('\n', file);
	}
	fprintf(file, "%*s +", LABEL_COLUMNS, "");
	for (int i = 0; i < columns; i++)
		fputc(cells[i] ? 'x' : '-', file);
	fprintf(file, "\n%*s  %-*.6g%*.6g\n", LABEL_COLUMNS, "", columns / 2, panel->x.low,
		columns - columns / 2, panel->x.high);
}

int linmot_plot_terminal(const struct linmot_plot *plot, FILE *file, unsigned int columns,
			 unsigned int rows, bool unicode)
{
	/* Less the labels on the left, and a heading and two lines of axis. */
	int width = (int)fmin(fmax(columns, 40), 1000) - LABEL_COLUMNS - 3;
	int height = (int)fmin(fmax(rows, 7), 1000) - 3;

	linmot_escape_print(file, plot->title);
	fputc('\n', file);
	for (size_t i = 0; i < plot->series_count; i++) {
		struct panel panel = { .label = plot->series[i].y_label,
				       .width = 2 * width,
				       .height = 4 * height };
		uint8_t *cells;

		if (!opens_panel(plot, i))
			continue;
		cells = calloc(height + 1, width);
		if (!cells)
			return -ENOMEM;
		panel.x = range_of(plot, NULL);
		panel.y = range_of(plot, panel.label);

		linmot_escape_print(file, panel.label);
		fputs(" over ", file);
		linmot_escape_print(file, plot->x_label);
		for (size_t n = i; n < plot->series_count; n++) {
			if (!in_panel(&plot->series[n], panel.label))
				continue;
			draw_series(&panel, &plot->series[n], cells);
			if (plot->series[n].name) {
				fputs(n == i ? ": " : ", ", file);
				linmot_escape_print(file, plot->series[n].name);
			}
		}
		fputc('\n', file);
		print_panel(file, &panel, cells, unicode);
		free(cells);
	}
	return 0;
}
