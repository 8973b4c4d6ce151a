// SPDX-License-Identifier: GPL-2.0-or-later
/* Usage: first-move DRIVE. Homes the drive, and moves it to 50 mm. */
#include <linmot.h>
#include <stdio.h>
#include <string.h>

int main(int argc, char **argv)
{
	struct linmot_axis *axis;
	int ret = linmot_axis_open(argc > 1 ? argv[1] : "", &axis);

	if (ret < 0) {
		fprintf(stderr, "cannot open the drive: %s\n", strerror(-ret));
		return 1;
	}
	if (linmot_axis_enable(axis) < 0 || linmot_axis_finish(axis, 0) < 0 ||
	    linmot_axis_home(axis) < 0 || linmot_axis_finish(axis, 60000) < 0 ||
	    linmot_axis_go_to(axis, linmot_mm(50)) < 0 || linmot_axis_finish(axis, 10000) < 0 ||
	    linmot_axis_disable(axis) < 0 || linmot_axis_finish(axis, 0) < 0) {
		fprintf(stderr, "%s\n", linmot_axis_failure(axis));
		ret = 1;
	}
	printf("at %.3f mm\n", linmot_to_mm(linmot_axis_sample(axis)->data.actual_position));
	linmot_axis_close(axis);
	return ret;
}
