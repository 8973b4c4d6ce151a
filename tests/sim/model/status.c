// SPDX-License-Identifier: GPL-2.0-or-later
/* The words that the drive reports (devicenet.txt 9, linmot-facts.md 2). */
#include <math.h>

#include "internal.h"

#define WARN_NOT_HOMED	       BIT(7)
#define SUB_STATE_MOVING       0x01
#define SUB_STATE_FINISHED     0x0f
#define COUNTS_PER_16_BIT_UNIT 1000

/* The simulator's own: a window of 0.1 mm, and 50 mA for each m/s2. */
#define TARGET_WINDOW	    1000.0
#define MA_PER_ACCELERATION 5e-6

/* Wraps like the drive's 32-bit counter. */
int32_t sim_counts(double position)
{
	return (int32_t)(uint32_t)(int64_t)(position + (position < 0 ? -0.5 : 0.5));
}

bool sim_in_target(const struct sim_drive *drive)
{
	return sim_enabled(drive) && !sim_moving(drive) &&
	       drive->time_ns >= drive->axis.rest_ns + drive->options.settle_ns &&
	       fabs(drive->axis.actual - drive->axis.target) <= TARGET_WINDOW;
}

static unsigned int sub_state(const struct sim_drive *drive)
{
	const struct sim_mc *mc = &drive->mc;

	switch (mc->state) {
	case STATE_ERROR:
		return mc->error;
	case STATE_ENABLED:
		return (mc->header & SIM_COUNT_MASK) | sim_armed(drive) << 4 |
		       sim_moving(drive) << 5 | sim_in_target(drive) << 6 | mc->homed << 7;
	case STATE_HOMING:
	case STATE_CLEARANCE_CHECK:
	case STATE_INITIAL_POSITION:
	case STATE_GOING_TO_POSITION:
	case STATE_JOG_PLUS:
	case STATE_JOG_MINUS:
	case STATE_PHASE_SEARCH:
		return sim_state_mode_done(drive) ? SUB_STATE_FINISHED : SUB_STATE_MOVING;
	default:
		return 0;
	}
}

uint16_t sim_state_var(const struct sim_drive *drive)
{
	return (uint16_t)(drive->mc.state << 8 | sub_state(drive));
}

static uint16_t status_word(const struct sim_drive *drive, uint16_t warnings)
{
	const struct sim_mc *mc = &drive->mc;
	const uint16_t word = sim_state_effective_word(drive);
	const bool special = mc->state > STATE_ENABLED &&
			     (mc->state < STATE_ABORTING || mc->state > STATE_QUICK_STOP);

	return (uint16_t)(sim_enabled(drive) << 0 | !!(word & CW_SWITCH_ON) << 1 |
			  !!(word & CW_ENABLE_OPERATION) << 2 | !!mc->error << 3 |
			  !!(word & CW_VOLTAGE_ENABLE) << 4 | !!(word & CW_NO_QUICK_STOP) << 5 |
			  (mc->state < STATE_READY_TO_SWITCH_ON) << 6 | !!warnings << 7 |
			  sim_armed(drive) << 8 | special << 9 | sim_in_target(drive) << 10 |
			  mc->homed << 11 | mc->fatal << 12 | sim_moving(drive) << 13);
}

void sim_status_fill(const struct sim_drive *drive, struct sim_status *status)
{
	const struct sim_axis *axis = &drive->axis;
	const double limit_ma = drive->params.limits.current_ma;
	const double current_ma = axis->acceleration * MA_PER_ACCELERATION;

	status->warn_word = drive->defects.warnings | (drive->mc.homed ? 0 : WARN_NOT_HOMED);
	status->status_word = status_word(drive, status->warn_word);
	status->state_var = sim_state_var(drive);
	status->error_code = drive->mc.error;
	status->command_echo = drive->mc.header;
	status->actual_position = sim_counts(axis->actual);
	status->demand_position = sim_counts(axis->demand);
	status->actual_velocity = sim_counts(sim_slider_velocity(drive) / SIM_VELOCITY_SCALE);
	status->demand_current = sim_counts(MAX(-limit_ma, MIN(current_ma, limit_ma)));
	status->actual_position_16 = (int16_t)sim_counts(axis->actual / COUNTS_PER_16_BIT_UNIT);
	status->demand_position_16 = (int16_t)sim_counts(axis->demand / COUNTS_PER_16_BIT_UNIT);
}

void sim_drive_status(struct sim_drive *drive, struct sim_status *status)
{
	sim_advance(drive);
	sim_status_fill(drive, status);
}
