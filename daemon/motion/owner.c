// SPDX-License-Identifier: GPL-2.0-or-later
#include "motion/owner.h"

#include <errno.h>
#include <stdio.h>
#include <sys/param.h>
#include <unistd.h>

#include "base/log.h"

#define STEP_MIN_US US_PER_MS
#define KEEP_MAX_US (25 * US_PER_MS)

const struct extension owner_extension = { .state_size = sizeof(struct owner) };

struct owner *owner_of(const struct drive *drive)
{
	return extension_state(&owner_extension, drive);
}

int owner_check_order(const struct drive *drive, uint64_t arrived_us)
{
	if (owner_of(drive)->latest_us > arrived_us)
		return fail(-EINTR, "another request took the axis over");
	return 0;
}

uint64_t owner_step_us(struct linmot_axis *axis)
{
	return MAX(axis_header(axis)->cycle_ns / 1000, STEP_MIN_US);
}

/* In the middle of a step, every @steps of them, so that all who poll share one wake-up. */
static uint64_t next_tick_us(uint64_t step_us, uint64_t steps)
{
	uint64_t period_us = step_us * steps;

	return roundup(task_now_us() + 1 - step_us / 2, period_us) + step_us / 2;
}

int owner_pause(struct linmot_axis *axis)
{
	struct condition never = {};
	int ret = task_wait(&never, next_tick_us(owner_step_us(axis), 1));

	return ret == -ETIMEDOUT ? 0 : ret;
}

int owner_check(struct linmot_axis *axis, int result)
{
	if (result >= 0)
		return result;
	/* These two mean other things on D-Bus. */
	if (result == -ECANCELED)
		result = -EINTR;
	if (result == -EAGAIN)
		result = -EBUSY;
	return fail(result, "%s", linmot_axis_failure(axis));
}

/* Its samples end with its device, so the library would wait for good. */
static bool is_gone(const struct drive *drive)
{
	return drive->removed || drive->link != LINMOT_LINK_ONLINE;
}

static int explain(struct drive *drive, int result)
{
	if (result >= 0 && is_gone(drive))
		return drive_check_online(drive);
	return owner_check(owner_of(drive)->axis, result);
}

static void set_result(struct claim *claim, int result)
{
	if (claim->result < 0)
		return;
	claim->result = result;
	if (result < 0)
		snprintf(claim->failure, sizeof(claim->failure), "%s", failure_text(result));
}

/* What happens to the axis from now on is no business of its former group. */
static void displace(struct owner *owner)
{
	struct claim *claim = owner->holder;
	struct linmot_layout layout = {};
	char where[48] = "";

	linmot_drive_layout(linmot_axis_drive(claim->axis), &layout);
	if (layout.fields & LINMOT_FIELD_BIT(LINMOT_FIELD_ACTUAL_POSITION))
		snprintf(where, sizeof(where), " at %.10gmm",
			 linmot_to_mm(linmot_axis_sample(claim->axis)->data.actual_position));
	set_result(claim, fail(-EINTR, "another request took the axis over%s", where));
	if (claim->group[1].drive)
		linmot_drive_leave(linmot_axis_drive(claim->axis));
	claim->displaced = true;
	owner->displaced++;
	owner->holder = NULL;
}

static void tell_holder(struct drive *drive, int result)
{
	struct owner *owner = owner_of(drive);
	struct claim *claim = owner->holder;

	if (claim->request_id != linmot_axis_request_id(owner->axis)) {
		displace(owner);
		return;
	}
	if (claim->result >= 0)
		set_result(claim, explain(drive, result));
	/* Nothing that follows can take its success away. */
	if (!claim->result && !claim->group[1].drive &&
	    !(linmot_axis_activity(owner->axis) & LINMOT_AXIS_IN_MOTION))
		owner->holder = NULL;
}

/* An aside is done once the drive has taken it. Beside a request that is no motion, it shares that. */
static void tell_aside(struct claim *claim, int result)
{
	uint32_t activity = linmot_axis_activity(claim->axis);

	if (claim->request_id != linmot_axis_request_id(claim->axis))
		result = fail(-EINTR, "another request took the axis over");
	else
		result = explain(claim->drive, result);
	if (result >= 0 && activity & LINMOT_AXIS_SENDING)
		result = LINMOT_BUSY;
	else if (result == LINMOT_STARTED || (result > 0 && activity & LINMOT_AXIS_IN_MOTION))
		result = 0;
	set_result(claim, result);
}

static void end_stop(struct drive *drive, int result)
{
	struct owner *owner = owner_of(drive);
	const struct linmot_state *state = linmot_axis_state(owner->axis);

	/* A freeze is no request, so the result is that of the motion. */
	if (owner->only_frozen && state->online && !state->moving)
		result = 0;
	result = explain(drive, result);
	owner->stop_failure = result < 0 ? *failure_current() : (struct failure){};
	owner->stopping = false;
	owner->stops_ended++;
}

int owner_update(struct drive *drive)
{
	struct owner *owner = owner_of(drive);
	int result = linmot_axis_update(owner->axis);
	bool stopping = linmot_axis_activity(owner->axis) & LINMOT_AXIS_STOPPING;
	struct claim *aside;

	if (!owner->holder && result == -EBADFD && owner->result != result &&
	    linmot_axis_state(owner->axis)->enabled)
		log_drive(LOG_WARNING, drive, "%s", linmot_axis_failure(owner->axis));
	owner->result = result;
	if (owner->holder)
		tell_holder(drive, result);
	LIST_FOREACH(aside, &owner->asides, waiting)
		if (aside->result == LINMOT_BUSY)
			tell_aside(aside, result);
	if (owner->stopping && (!stopping || is_gone(drive)))
		end_stop(drive, result);
	return result >= 0 && is_gone(drive) ? -ENOLINK : result;
}

void owner_update_group(struct drive *drive)
{
	const struct claim *holder = owner_of(drive)->holder;

	for (const struct claim *claim = holder ? holder->group : NULL; claim && claim->drive;
	     claim++)
		if (claim != holder)
			owner_update(claim->drive);
	owner_update(drive);
}

void owner_hold(struct claim *claim)
{
	struct owner *owner = owner_of(claim->drive);

	if (owner->holder && owner->holder != claim)
		displace(owner);
	owner->holder = claim;
	owner->latest_us = MAX(owner->latest_us, claim->arrived_us);
	claim->request_id = linmot_axis_request_id(claim->axis);
	claim->result = LINMOT_BUSY;
}

/* Updates, and says whether there is still a reason to own the drive. */
static bool is_needed(struct drive *drive)
{
	struct owner *owner = owner_of(drive);
	const struct linmot_state *state = linmot_axis_state(owner->axis);
	int result = owner_update(drive);
	struct linmot_output_data outputs;

	if (owner->calls || owner->stopping || result == LINMOT_BUSY)
		return true;
	if (!linmot_axis_request_id(owner->axis) || !state->online || is_gone(drive) ||
	    linmot_axis_sample(owner->axis)->stop_cause)
		return false;
	if (state->enabled)
		return true;
	if (!linmot_drive_outputs(linmot_axis_drive(owner->axis), &outputs) &&
	    !((outputs.control_word | outputs.ds402_control) & LINMOT_CONTROL_SWITCH_ON))
		return false;

	/* After a fault the control word still says "on", which the kernel would take for a death. */
	return !linmot_axis_disable(owner->axis);
}

static void let_go(struct owner *owner)
{
	linmot_axis_close(owner->axis);
	owner->axis = NULL;
}

/* Often enough for the watchdog, and in each cycle for work that no call looks after. */
static uint64_t next_feed_us(const struct owner *owner)
{
	const struct linmot_header *header = axis_header(owner->axis);
	uint64_t watchdog_us = (uint64_t)header->watchdog_cycles * header->cycle_ns / 1000;
	uint64_t feed_us = watchdog_us ? MIN(watchdog_us / 5, KEEP_MAX_US) : KEEP_MAX_US;
	bool stopping = linmot_axis_activity(owner->axis) & LINMOT_AXIS_STOPPING;
	uint64_t step_us = owner_step_us(owner->axis);

	if (feed_us < step_us)
		return task_now_us() + feed_us;
	return next_tick_us(step_us, stopping ? 1 : feed_us / step_us);
}

static void keep(void *data)
{
	struct drive *drive = data;
	struct owner *owner = owner_of(drive);

	/* Calls that are cancelled with this task still need the axis to stop it. */
	while (owner->axis && is_needed(drive) &&
	       (owner->calls || owner->stopping || !task_check())) {
		task_shield_begin();
		task_wait(&owner->wake, next_feed_us(owner));
		task_shield_end();
	}
	let_go(owner);
	drive_unref(drive);
}

int owner_take(struct drive *drive)
{
	struct owner *owner = owner_of(drive);
	int err = drive_check_online(drive);

	if (err || owner->axis)
		return err;
	err = linmot_axis_open(drive->name, &owner->axis);
	if (err == -EBUSY && drive->owner_pid && drive->owner_pid != (uint32_t)getpid())
		return fail(err, "process %u owns the drive; end it first", drive->owner_pid);
	if (err == -EBUSY)
		return fail(err, "a job or another program holds the drive; wait for its end");
	if (err)
		return fail(err, "cannot open the drive's device: %m");

	if (owner->keeper)
		return 0;
	err = task_start(&owner->keeper, drive, keep, drive);
	if (err)
		let_go(owner);
	else
		drive_ref(drive);
	return err;
}

void owner_enter(struct drive *drive)
{
	owner_of(drive_ref(drive))->calls++;
}

void owner_leave(struct drive *drive)
{
	struct owner *owner = owner_of(drive);
	struct failure kept = *failure_current();

	owner->calls--;
	/* Before the reply, so that the client's next program finds the drive free. */
	if (owner->axis && !is_needed(drive))
		let_go(owner);
	*failure_current() = kept;
	drive_unref(drive);
}
