/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef SIM_DS402_INTERNAL_H
#define SIM_DS402_INTERNAL_H

#include "internal.h"

enum control_bit {
	SWITCH_ON = BIT(0),
	ENABLE_VOLTAGE = BIT(1),
	NO_QUICK_STOP = BIT(2),
	ENABLE_OPERATION = BIT(3),
	/* New set-point, start homing or enable interpolation. */
	START = BIT(4),
	IMMEDIATELY = BIT(5),
	RELATIVE = BIT(6),
	FAULT_RESET = BIT(7),
	HALT = BIT(8),
};

enum mode {
	MODE_PP = 1,
	MODE_PV = 3,
	MODE_HM = 6,
	MODE_IP = 7,
	MODE_CSP = 8,
	MODE_CSV = 9,
};

/* The position that the axis shows at @position, which differs on a modulo axis. */
double sim_ds402_wrapped(const struct sim_drive *drive, double position);

#endif
