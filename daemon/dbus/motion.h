/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the D-Bus interfaces of motion share. */
#ifndef LINMOTD_DBUS_MOTION_H
#define LINMOTD_DBUS_MOTION_H

#include "dbus/arguments.h"
#include "dbus/objects.h"
#include "motion/motion.h"

/* From @value in @unit to counts from @min to @max, or a failure that names @what. */
int motion_counts(const char *what, enum linmot_quantity quantity, const char *unit, double value,
		  int64_t min, int64_t max, int64_t *counts);
int motion_position(double position_mm, struct linmot_move *move);
/* Reads velocity, acceleration and deceleration ("ddd"). */
int motion_read_speeds(sd_bus_message *message, struct linmot_move *move);

/* Lasts to the end of the block. */
#define CALLER_OF(call) (&(struct caller){ (call)->arrived_us, (call)->pid, &(call)->lease_us })

#endif
