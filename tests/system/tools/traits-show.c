// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Usage: traits-show DRIVE
 *
 * Prints the limits that a program finds in the drive's image, in its counts.
 */
#include <err.h>
#include <linmot.h>
#include <stdio.h>

int main(int argc, char **argv)
{
	struct linmot_layout layout;
	const struct linmot_traits *traits = &layout.traits;
	struct linmot_drive *drive;

	if (argc != 2)
		errx(2, "usage: traits-show DRIVE");
	if (linmot_drive_open(argv[1], 0, &drive) < 0 || linmot_drive_layout(drive, &layout) < 0)
		errx(1, "cannot read the image of %s", argv[1]);
	printf("positions=%d..%d speed=%u acceleration=%u window=%u flags=%u\n",
	       traits->min_position, traits->max_position, traits->max_velocity,
	       traits->max_acceleration, traits->position_window, traits->flags);
	linmot_drive_close(drive);
	return 0;
}
