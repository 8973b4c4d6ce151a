// SPDX-License-Identifier: GPL-2.0-or-later
/* What the drive reports under the profile. */
#include <math.h>

#include "ds402_internal.h"

#define ERROR_CODE_BASE	    0x1080
#define RATED_CURRENT_SHARE 0.2

enum status_bit {
	VOLTAGE_ENABLED = BIT(4),
	WARNING = BIT(7),
	REMOTE = BIT(9),
	TARGET_REACHED = BIT(10),
	LIMIT_ACTIVE = BIT(11),
	/* Set-point acknowledged, speed zero, homing attained, or following the set-points. */
	MODE_BIT = BIT(12),
	MODE_ERROR = BIT(13),
};

static const struct {
	const char *name;
	uint16_t status;
} states[] = {
	[DS402_SWITCH_ON_DISABLED] = { "switch-on-disabled", 0x0040 },
	[DS402_READY_TO_SWITCH_ON] = { "ready-to-switch-on", 0x0021 },
	[DS402_SWITCHED_ON] = { "switched-on", 0x0023 },
	[DS402_OPERATION_ENABLED] = { "operation-enabled", 0x0027 },
	[DS402_QUICK_STOP_ACTIVE] = { "quick-stop-active", 0x0007 },
	[DS402_FAULT_REACTION] = { "fault-reaction", 0x000f },
	[DS402_FAULT] = { "fault", 0x0008 },
};

static enum sim_ds402_state shown_state(const struct sim_drive *drive)
{
	const enum sim_ds402_state wanted = drive->ds402.wanted;
	const enum sim_state state = drive->mc.state;

	if (drive->mc.error)
		return state == STATE_ERROR ? DS402_FAULT : DS402_FAULT_REACTION;
	if (wanted == DS402_QUICK_STOP_ACTIVE &&
	    (state == STATE_QUICK_STOP || state == STATE_ABORTING))
		return wanted;
	if (sim_enabled(drive))
		return DS402_OPERATION_ENABLED;
	if (wanted == DS402_SWITCH_ON_DISABLED || wanted == DS402_QUICK_STOP_ACTIVE ||
	    !drive->mc.running)
		return DS402_SWITCH_ON_DISABLED;
	return state == STATE_READY_TO_OPERATE ? DS402_SWITCHED_ON : DS402_READY_TO_SWITCH_ON;
}

static uint16_t mode_bits(const struct sim_drive *drive)
{
	const struct sim_ds402 *ds402 = &drive->ds402;
	const bool obeying = drive->mc.state == STATE_ENABLED && !ds402->halted;
	uint16_t reached = sim_moving(drive) ? 0 : TARGET_REACHED;

	switch (ds402->mode) {
	case MODE_PP:
		if (obeying && !sim_in_target(drive))
			reached = 0;
		return reached | (ds402->acknowledged || ds402->has_next ? MODE_BIT : 0);
	case MODE_PV:
		if (obeying && fabs(drive->axis.velocity - ds402->velocity) < 1)
			reached = TARGET_REACHED;
		return reached | (drive->axis.velocity == 0 ? MODE_BIT : 0);
	case MODE_HM:
		return reached | (drive->mc.homed ? MODE_BIT : 0) |
		       (drive->mc.error ? MODE_ERROR : 0);
	case MODE_IP:
		return reached | (obeying && (ds402->word & START) ? MODE_BIT : 0);
	case MODE_CSP:
	case MODE_CSV:
		return obeying ? MODE_BIT : 0;
	default:
		return reached;
	}
}

void sim_ds402_refresh(struct sim_drive *drive)
{
	struct sim_ds402 *ds402 = &drive->ds402;
	const double rated_ma = RATED_CURRENT_SHARE * MAX(drive->params.limits.current_ma, 1);
	uint32_t *reg = ds402->registers;
	struct sim_status status;

	sim_drive_status(drive, &status);
	reg[DS402_STATUS_WORD] = states[shown_state(drive)].status | VOLTAGE_ENABLED | REMOTE |
				 mode_bits(drive) | (status.warn_word ? WARNING : 0) |
				 (ds402->limited ? LIMIT_ACTIVE : 0);
	reg[DS402_MODE_DISPLAY] = ds402->active ? (uint8_t)ds402->mode : reg[DS402_MODE];
	reg[DS402_ERROR_CODE] = status.error_code ? ERROR_CODE_BASE + status.error_code : 0;
	reg[DS402_POSITION_DEMAND] =
		(uint32_t)sim_counts(sim_ds402_wrapped(drive, drive->axis.demand));
	reg[DS402_POSITION_ACTUAL] =
		(uint32_t)sim_counts(sim_ds402_wrapped(drive, drive->axis.actual));
	reg[DS402_VELOCITY_ACTUAL] = (uint32_t)sim_counts(sim_slider_velocity(drive));
	reg[DS402_TORQUE_ACTUAL] = (uint16_t)sim_counts(1000 * status.demand_current / rated_ma);
}

void sim_ds402_show(struct sim_drive *drive, struct sim_report *report)
{
	const struct sim_ds402 *ds402 = &drive->ds402;

	if (!ds402->active && !drive->identity.ds402)
		return;
	sim_report_text(report, "ds402_state", states[shown_state(drive)].name);
	sim_report_int(report, "ds402_mode", ds402->mode);
	sim_report_int(report, "ds402_control_word", ds402->word);
	sim_report_real(report, "ds402_position_mm",
			sim_ds402_wrapped(drive, drive->axis.actual) / SIM_COUNTS_PER_MM);
}
