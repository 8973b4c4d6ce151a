// SPDX-License-Identifier: GPL-2.0-or-later
#include "motion/stop.h"

#include <errno.h>

#include "core/leftover.h"
#include "motion/owner.h"

#define KERNEL_STOP_WAIT_US (15 * US_PER_S)

static int freeze(struct linmot_axis *axis)
{
	return linmot_axis_freeze(axis, true);
}

static int (*const requests[])(struct linmot_axis *axis) = {
	[MOTION_FREEZE] = freeze,
	[MOTION_STOP] = linmot_axis_stop,
	[MOTION_ABORT] = linmot_axis_abort,
	[MOTION_DISABLE] = linmot_axis_disable,
};

int motion_stop(struct drive *drive, enum motion_stop level, uint64_t stamp_us)
{
	struct owner *owner = owner_of(drive);
	int err = owner->axis ? 0 : owner_take(drive);

	/* A freeze that is refused ends nothing. */
	if (level != MOTION_FREEZE)
		owner->latest_us = stamp_us;
	/* Another program may be moving it, even before this daemon has adopted it. */
	if (err && level != MOTION_FREEZE && drive_may_move(drive))
		return drive_stop(drive) ?: MOTION_STOP_BY_KERNEL;
	if (err)
		return err;

	owner_update(drive);
	err = owner_check(owner->axis, requests[level](owner->axis));
	if (err)
		return err;
	owner->latest_us = stamp_us;
	owner->only_frozen = level == MOTION_FREEZE && (!owner->stopping || owner->only_frozen);
	owner->stopping = true;
	owner_update_group(drive);
	condition_signal(&owner->wake);
	return 0;
}

int motion_wait_stopped(struct drive *drive)
{
	struct owner *owner = owner_of(drive);
	uint32_t ended = owner->stops_ended;
	struct failure failure;

	owner_enter(drive);
	task_shield_begin();
	while (owner->stopping && owner->stops_ended == ended) {
		owner_pause(owner->axis);
		owner_update(drive);
	}
	failure = owner->stop_failure;
	/* Then the whole group stands, and a drive that is off is free. */
	while (owner->displaced)
		owner_pause(owner->axis);
	task_shield_end();
	owner_leave(drive);
	*failure_current() = failure;
	return failure.error;
}

int motion_wait_stopped_by_kernel(struct drive *drive, enum motion_stop level)
{
	uint64_t deadline_us = task_now_us() + KERNEL_STOP_WAIT_US;
	struct linmot_state state = {};
	struct linmot_layout layout;
	struct linmot_input sample;
	bool braking = true;
	int err;

	if (leftover_of(drive))
		return leftover_wait_stopped(drive, level == MOTION_DISABLE);
	err = drive_layout(drive, &layout);
	while (!err && braking) {
		err = drive_wait_sample(drive, &sample, deadline_us);
		if (err)
			break;
		linmot_state_decode(layout.fields, &sample, &state);
		braking = sample.flags & LINMOT_INPUT_STOPPING || state.moving ||
			  state.main_state == LINMOT_STATE_QUICK_STOP;
		if (braking && task_now_us() > deadline_us)
			err = fail(-ETIMEDOUT, "the drive did not come to rest; switch it off");
	}

	if (err && !drive_sample(drive, &sample) && sample.flags & LINMOT_INPUT_STOP_IGNORED)
		return fail(
			-ETIMEDOUT,
			"the drive ignored the stop and may still move; check that no parameter or tool overrides its control word");
	if (!err && level == MOTION_DISABLE && state.enabled &&
	    drive->config->stop == STOP_MODE_ABORT)
		return fail(
			-EBUSY,
			"the axis is stopped and holds, but process %u owns the drive; end it first",
			drive->owner_pid);
	return err;
}
