// SPDX-License-Identifier: GPL-2.0-or-later
/* From D-Bus's millimetres and metres to the drive's counts. */
#include <errno.h>
#include <math.h>

#include "base/failure.h"
#include "dbus/motion.h"

int motion_counts(const char *what, enum linmot_quantity quantity, const char *unit, double value,
		  int64_t min, int64_t max, int64_t *counts)
{
	double factor = linmot_quantity_factor(quantity, unit);
	double exact = round(value * factor);

	if (!(exact >= (double)min && exact <= (double)max))
		return fail(-ERANGE, "a %s of %g %s is out of range; give %g to %g %s", what, value,
			    unit, (double)min / factor, (double)max / factor, unit);
	*counts = (int64_t)exact;
	return 0;
}

int motion_position(double position_mm, struct linmot_move *move)
{
	int64_t counts = 0;
	int err = motion_counts("position", LINMOT_QUANTITY_POSITION, "mm", position_mm, INT32_MIN,
				INT32_MAX, &counts);

	move->position = (int32_t)counts;
	return err;
}

/* Only 0 itself asks for the default: a very small value must not turn into it. */
static int read_speed(sd_bus_message *message, const char *what, enum linmot_quantity quantity,
		      const char *unit, uint32_t *speed)
{
	int64_t counts = 0;
	double value;
	int err = marshalled(sd_bus_message_read(message, "d", &value));

	if (!err && value != 0)
		err = motion_counts(what, quantity, unit, value, 1, INT32_MAX, &counts);
	*speed = counts;
	return err;
}

int motion_read_speeds(sd_bus_message *message, struct linmot_move *move)
{
	int err = read_speed(message, "velocity", LINMOT_QUANTITY_VELOCITY, "m/s", &move->velocity);

	if (!err)
		err = read_speed(message, "acceleration", LINMOT_QUANTITY_ACCELERATION, "m/s2",
				 &move->acceleration);
	if (!err)
		err = read_speed(message, "deceleration", LINMOT_QUANTITY_ACCELERATION, "m/s2",
				 &move->deceleration);
	return err;
}
