/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The CiA 402 profile (powerlink.txt 6), as a layer that writes the drive's own control word.
 * Positions count 0.1 um; velocities and accelerations are in those counts per second and per
 * second squared.
 */
#ifndef SIM_DS402_H
#define SIM_DS402_H

#include "drive.h"

enum sim_ds402_register {
	DS402_CONTROL_WORD,
	DS402_STATUS_WORD,
	DS402_MODE,
	DS402_MODE_DISPLAY,
	DS402_ERROR_CODE,
	DS402_POSITION_DEMAND,
	DS402_POSITION_ACTUAL,
	DS402_VELOCITY_ACTUAL,
	DS402_TORQUE_ACTUAL,
	DS402_TARGET_POSITION,
	DS402_TARGET_VELOCITY,
	DS402_INTERPOLATION_POINT,
	DS402_PROFILE_VELOCITY,
	DS402_PROFILE_ACCELERATION,
	DS402_PROFILE_DECELERATION,
	DS402_MAX_PROFILE_VELOCITY,
	DS402_QUICK_STOP_OPTION,
	DS402_QUICK_STOP_DECELERATION,
	DS402_RANGE_MIN,
	DS402_RANGE_MAX,
	DS402_LIMIT_MIN,
	DS402_LIMIT_MAX,
	DS402_HOME_OFFSET,
	DS402_HOMING_METHOD,
	DS402_POSITION_OFFSET,
	DS402_VELOCITY_OFFSET,
	DS402_POSITIONING_OPTION,
	DS402_REGISTERS,
};

/* The objects' values, unsigned and as wide as on the bus. The address never changes. */
uint32_t *sim_ds402_registers(struct sim_drive *drive);

/* Brings the registers that the drive reports up to date. */
void sim_ds402_refresh(struct sim_drive *drive);

/* Obeys the registers. The first call puts the drive under the profile's control. */
void sim_ds402_apply(struct sim_drive *drive);

/* The bus has been configured anew, perhaps without the profile. */
void sim_ds402_release(struct sim_drive *drive);

#endif
