/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef LINMOT_COMMON_PLOT_H
#define LINMOT_COMMON_PLOT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

/* A NaN in @y is a gap: the line breaks there, and the place is marked. */
struct linmot_plot_series {
	const char *name; /* may be NULL */
	const char *y_label; /* series with the same label share a panel */
	const double *x; /* rising */
	const double *y;
	size_t count;
};

/* Panels lie one above the other, over one x axis. All strings may hold any bytes. */
struct linmot_plot {
	const char *title;
	const char *x_label;
	const struct linmot_plot_series *series;
	size_t series_count;
};

/* The size of the file does not grow with the number of points, and no peak is lost. */
void linmot_plot_svg(const struct linmot_plot *plot, FILE *file);
/* Each panel takes @columns by @rows characters: braille dots if @unicode, otherwise ASCII. */
int linmot_plot_terminal(const struct linmot_plot *plot, FILE *file, unsigned int columns,
			 unsigned int rows, bool unicode);

#endif
