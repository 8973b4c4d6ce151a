// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Usage: circle X-DRIVE Y-DRIVE
 *
 * Two axes with the same cycle draw a circle. They are a group, so if one stops the kernel stops the
 * other, and their streams begin in the same cycle.
 */
#include <errno.h>
#include <linmot.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define CENTRE_MM    50.0
#define RADIUS_MM    20.0
#define PERIOD_NS    2000000
#define POINTS	     1000
#define POINTS_AHEAD 25
#define START_CYCLES 10

static struct linmot_axis *axes[2];

/* The angle starts and ends at rest. */
static struct linmot_setpoint point(int axis, int index)
{
	double share = (double)index / POINTS;
	double angle = 2 * M_PI * share - sin(2 * M_PI * share);

	return (struct linmot_setpoint){
		.position = linmot_mm(CENTRE_MM + RADIUS_MM * (axis ? sin(angle) : cos(angle))),
	};
}

static int both(int (*request)(struct linmot_axis *axis))
{
	return request(axes[0]) < 0 || request(axes[1]) < 0 ||
	       linmot_axes_finish(axes, 2, 60000) < 0;
}

static int go_to_start(struct linmot_axis *axis)
{
	return linmot_axis_go_to(axis, point(axis == axes[1], 0).position);
}

static int draw(void)
{
	uint64_t start = linmot_axis_sample(axes[0])->cycle + START_CYCLES;

	for (int i = 0; i < 2; i++)
		if (linmot_axis_stream_begin(axes[i], LINMOT_STREAM_P, PERIOD_NS, start) < 0)
			return -1;

	for (int index = 0; index <= POINTS;) {
		if (linmot_axis_stream_queued(axes[0]) < POINTS_AHEAD) {
			const struct linmot_setpoint x = point(0, index), y = point(1, index++);

			if (linmot_axis_stream_push(axes[0], &x) ||
			    linmot_axis_stream_push(axes[1], &y))
				return -1;
		} else if (linmot_drive_wait(linmot_axis_drive(axes[0])) == -ENODEV ||
			   linmot_axis_update(axes[0]) < 0 || linmot_axis_update(axes[1]) < 0) {
			return -1;
		}
	}
	return both(linmot_axis_stream_end);
}

int main(int argc, char **argv)
{
	int ret;

	if (argc != 3) {
		fprintf(stderr, "usage: %s X-DRIVE Y-DRIVE\n", argv[0]);
		return 2;
	}
	ret = linmot_axis_open(argv[1], &axes[0]);
	if (!ret)
		ret = linmot_axis_open(argv[2], &axes[1]);
	if (!ret)
		ret = linmot_drive_join(linmot_axis_drive(axes[0]), linmot_axis_drive(axes[1]));
	if (ret) {
		fprintf(stderr, "cannot take the drives: %s\n", strerror(-ret));
		return 1;
	}

	ret = both(linmot_axis_enable) || both(linmot_axis_home) || both(go_to_start) || draw() ||
	      both(linmot_axis_disable);
	for (int i = 0; i < 2; i++) {
		if (ret && *linmot_axis_failure(axes[i]))
			fprintf(stderr, "%s: %s\n", argv[i + 1], linmot_axis_failure(axes[i]));
		linmot_axis_close(axes[i]);
	}
	return ret;
}
