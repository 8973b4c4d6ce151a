// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Usage: bench-plot TITLE X-LABEL NAME@SERIES.hist...
 *
 * Draws histograms as SVG, one panel each. Both axes are logarithmic, since the one late cycle is
 * what matters. A file's lines are a time in ns and a count, in rising order.
 */
#include <err.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/base.h"
#include "common/escape.h"

#define SERIES_MAX	8
#define BINS_PER_DECADE 20

#define WIDTH  760
#define LEFT   70
#define RIGHT  30
#define TOP    36
#define BOTTOM 46
#define LABEL  26
#define PANEL  84

static const char *const decades[] = { "1 ns",	 "10 ns", "100 ns", "1 us",   "10 us",
				       "100 us", "1 ms",  "10 ms",  "100 ms", "1 s" };

#define BINS (BINS_PER_DECADE * ((int)ARRAY_SIZE(decades) - 1))

struct series {
	const char *name;
	double counts[BINS];
	double total;
	double worst_ns;
};

/* What all panels share, in decades. */
static struct {
	int first, last, counts;
} range = { .first = BINS, .counts = 1 };

static void read_series(struct series *series, char *path)
{
	char *name = strrchr(path, '@'), *end = strrchr(path, '.');
	FILE *file = fopen(path, "re");
	char line[64];

	if (!file)
		err(1, "%s", path);
	if (!name || end < name)
		errx(2, "%s is not named NAME@SERIES.hist", path);
	while (fgets(line, sizeof(line), file)) {
		char *rest;
		double time_ns = strtod(line, &rest), count = strtod(rest, NULL);
		int bin = (int)fmin(log10(fmax(time_ns, 1)) * BINS_PER_DECADE, BINS - 1);
		int decade = bin / BINS_PER_DECADE;

		series->counts[bin] += count;
		series->total += count;
		series->worst_ns = time_ns;
		range.first = (int)fmin(range.first, decade);
		range.last = (int)fmax(range.last, decade + 1);
		range.counts = (int)fmax(range.counts, ceil(log10(series->counts[bin])));
	}
	fclose(file);
	if (!series->total)
		errx(1, "%s is empty", path);
	*end = '\0';
	series->name = name + 1;
}

static double x_of(double decade)
{
	return LEFT + (decade - range.first) * (WIDTH - LEFT - RIGHT) / (range.last - range.first);
}

/* The base is half a decade below 1, so that a single sample shows. */
static double height_of(double count)
{
	return PANEL * (log10(count) + 0.5) / (range.counts + 0.5);
}

static void draw_text(double x, double y, const char *attributes, const char *text)
{
	printf("<text x=\"%.0f\" y=\"%.0f\" %s>", x, y, attributes);
	linmot_escape_xml(stdout, text);
	puts("</text>");
}

static void draw_panel(const struct series *series, int base)
{
	char text[64];

	draw_text(LEFT, base - PANEL - 6, "font-weight=\"bold\"", series->name);
	snprintf(text, sizeof(text), "%.0f samples, the worst %.2f us", series->total,
		 series->worst_ns / 1000);
	draw_text(WIDTH - RIGHT, base - PANEL - 6, "text-anchor=\"end\"", text);

	for (int power = 0; power <= range.counts; power += range.counts > 3 ? 2 : 1) {
		snprintf(text, sizeof(text), "%.0f", pow(10, power));
		draw_text(LEFT - 6, base - height_of(pow(10, power)) + 4, "text-anchor=\"end\"",
			  text);
	}
	printf("<path stroke=\"#ccc\" d=\"M%d %dH%d", LEFT, base, WIDTH - RIGHT);
	for (int decade = range.first; decade <= range.last; decade++)
		printf("M%.0f %dv-%d", x_of(decade), base, PANEL);
	printf("\"/>\n<path fill=\"#1f5fa8\" d=\"");
	for (int bin = 0; bin < BINS; bin++) {
		if (series->counts[bin])
			printf("M%.1f %dv-%.1fH%.1fV%dz", x_of((double)bin / BINS_PER_DECADE), base,
			       height_of(series->counts[bin]), x_of((bin + 0.85) / BINS_PER_DECADE),
			       base);
	}
	puts("\"/>");
}

int main(int argc, char **argv)
{
	static struct series series[SERIES_MAX];
	int count = argc - 3, base = TOP + count * (LABEL + PANEL);

	if (count < 1 || count > SERIES_MAX)
		errx(2, "usage: bench-plot TITLE X-LABEL NAME@SERIES.hist...");
	for (int i = 0; i < count; i++)
		read_series(&series[i], argv[3 + i]);

	printf("<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\"", WIDTH,
	       base + BOTTOM);
	puts(" font-family=\"sans-serif\" font-size=\"12\">");
	puts("<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>");
	draw_text(LEFT, 22, "font-size=\"15\"", argv[1]);
	for (int i = 0; i < count; i++)
		draw_panel(&series[i], TOP + (i + 1) * (LABEL + PANEL));
	for (int decade = range.first; decade <= range.last; decade++)
		draw_text(x_of(decade), base + 16, "text-anchor=\"middle\"", decades[decade]);
	draw_text((WIDTH + LEFT - RIGHT) / 2.0, base + 36, "text-anchor=\"middle\"", argv[2]);
	puts("</svg>");
	return fflush(stdout) ? 1 : 0;
}
