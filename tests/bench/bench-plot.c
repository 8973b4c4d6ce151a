// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Usage: bench-plot TITLE X-LABEL NAME@SERIES.hist...
 *
 * Draws histograms as SVG, one panel each, on a logarithmic time axis. A file's lines are a time
 * in ns and a count.
 */
#include <err.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/plot.h"

#define SERIES_MAX	8
#define BINS_PER_DECADE 20
#define DECADES		7
#define BINS		(BINS_PER_DECADE * DECADES)

/* Each bar is drawn as two points. */
struct series {
	double counts[BINS];
	double x[2 * BINS];
	double y[2 * BINS];
};

static int read_series(struct series *series, const char *path)
{
	FILE *file = fopen(path, "re");
	char line[64];
	int last = 0;

	if (!file)
		err(1, "%s", path);
	while (fgets(line, sizeof(line), file)) {
		char *rest;
		double time_ns = strtod(line, &rest);
		int bin = (int)fmin(log10(fmax(time_ns, 1)) * BINS_PER_DECADE, BINS - 1);

		series->counts[bin] += strtod(rest, NULL);
		if (bin > last)
			last = bin;
	}
	fclose(file);
	return last;
}

static char *series_name(char *path)
{
	char *name = strrchr(path, '@'), *end = strrchr(path, '.');

	if (!name || end < name)
		errx(2, "%s is not named NAME@SERIES.hist", path);
	*end = '\0';
	return name + 1;
}

int main(int argc, char **argv)
{
	static struct series data[SERIES_MAX];
	struct linmot_plot_series series[SERIES_MAX];
	struct linmot_plot plot = { .series = series, .series_count = argc - 3 };
	size_t bins = 0;
	char *x_label;

	if (argc < 4 || argc > 3 + SERIES_MAX)
		errx(2, "usage: bench-plot TITLE X-LABEL NAME@SERIES.hist...");
	for (size_t i = 0; i < plot.series_count; i++)
		bins = (size_t)fmin(fmax((double)bins, read_series(&data[i], argv[3 + i]) + 2),
				    BINS);

	for (size_t i = 0; i < plot.series_count; i++) {
		char *label;

		for (size_t point = 0; point < 2 * bins; point++) {
			size_t edge = (point + 1) / 2;

			data[i].x[point] = (double)edge / BINS_PER_DECADE;
			data[i].y[point] = log10(1 + data[i].counts[point / 2]);
		}
		if (asprintf(&label, "%s: log10(1 + count)", series_name(argv[3 + i])) < 0)
			err(1, "asprintf");
		series[i] = (struct linmot_plot_series){
			.y_label = label,
			.x = data[i].x,
			.y = data[i].y,
			.count = 2 * bins,
		};
	}

	if (asprintf(&x_label, "%s, as log10 of ns (3 is 1 us)", argv[2]) < 0)
		err(1, "asprintf");
	plot.title = argv[1];
	plot.x_label = x_label;
	linmot_plot_svg(&plot, stdout);
	return fflush(stdout) ? 1 : 0;
}
