// SPDX-License-Identifier: GPL-2.0-or-later
/* The brake that an abort applies if 1718h says so. The motor's current is then limited to 0. */
#include "internal.h"

static const enum sim_upid limits[] = { UPID_MAXIMAL_CURRENT, UPID_MAXIMAL_CURRENT_B };

static uint64_t after(const struct sim_drive *drive, enum sim_upid delay_ms)
{
	return drive->time_ns + (uint64_t)sim_param_get(drive, delay_ms) * NS_PER_MS;
}

void sim_brake_enter(struct sim_drive *drive, enum sim_state state)
{
	struct sim_brake *brake = &drive->mc.brake;

	if (state == STATE_ABORTING && sim_param_get(drive, UPID_BRAKE_AT_ABORT)) {
		brake->applied = true;
		brake->cut_ns = after(drive, UPID_BRAKE_APPLY_DELAY);
	} else if (brake->applied) {
		for (size_t i = 0; brake->cut && i < ARRAY_SIZE(limits); i++)
			sim_param_set(drive, limits[i], brake->limits_ma[i]);
		*brake = (struct sim_brake){ .open_ns = after(drive, UPID_BRAKE_RELEASE_DELAY) };
	}
}

bool sim_brake_in_transit(const struct sim_drive *drive)
{
	const struct sim_brake *brake = &drive->mc.brake;

	return (brake->applied && !brake->cut) || drive->time_ns < brake->open_ns;
}

void sim_brake_step(struct sim_drive *drive)
{
	struct sim_brake *brake = &drive->mc.brake;

	if (!brake->applied || brake->cut || drive->time_ns < brake->cut_ns)
		return;
	brake->cut = true;
	for (size_t i = 0; i < ARRAY_SIZE(limits); i++) {
		brake->limits_ma[i] = sim_param_get(drive, limits[i]);
		sim_param_set(drive, limits[i], 0);
	}
}

void sim_brake_check_write(struct sim_drive *drive, uint16_t upid)
{
	for (size_t i = 0; drive->mc.brake.applied && i < ARRAY_SIZE(limits); i++)
		if (upid == limits[i])
			sim_drive_violation(drive, "%04Xh is written while the brake holds", upid);
}
