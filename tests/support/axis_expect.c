// SPDX-License-Identifier: GPL-2.0-or-later
#include "axis_expect.h"

#include <stdio.h>
#include <stdlib.h>

struct linmot_axis *axes[2];

void expect(int line, const char *call, long result, long wanted)
{
	if (result == wanted)
		return;
	fprintf(stderr, "line %d: %s is %ld, expected %ld (%s / %s)\n", line, call, result, wanted,
		linmot_axis_failure(axes[0]), linmot_axis_failure(axes[1]));
	exit(1);
}

void both(int (*request)(struct linmot_axis *axis))
{
	EXPECT(request(axes[0]), 0);
	EXPECT(request(axes[1]), 0);
	EXPECT(linmot_axes_finish(axes, 2, 0), 0);
}

int cycle(void)
{
	EXPECT(linmot_drive_wait(linmot_axis_drive(axes[0])), 0);
	linmot_axis_update(axes[1]);
	return linmot_axis_update(axes[0]);
}
