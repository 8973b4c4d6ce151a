// SPDX-License-Identifier: GPL-2.0-or-later
#include "motion/holder.h"

#include <errno.h>
#include <sys/param.h>

#define BRAKING_MAX_US (10 * US_PER_S)
#define START_DELAY_NS 20000000

#define for_each_claim(each, holder) \
	for (struct claim * (each) = (holder)->claims; (each)->drive; (each)++)

static bool holds(const struct claim *claim)
{
	return owner_of(claim->drive)->holder == claim;
}

static int name_drive(const struct holder *holder, const struct claim *claim, int err)
{
	return err < 0 && holder->count > 1 ? fail_context(err, "%s", claim->drive->name) : err;
}

int holder_add(struct holder *holder, struct drive *drive)
{
	int err = owner_take(drive);

	if (err)
		return err;
	owner_enter(drive);
	holder->claims[holder->count++] = (struct claim){
		.drive = drive,
		.axis = owner_of(drive)->axis,
		.group = holder->claims,
		.arrived_us = holder->caller->arrived_us,
	};
	return 0;
}

static int pause_a_cycle(struct holder *holder)
{
	return owner_pause(holder->claims[0].axis);
}

/* A resume must neither cut another member's freeze short nor undo a later one. */
static int check_group_turn(const struct claim *claim)
{
	const struct claim *member = owner_of(claim->drive)->holder;
	bool stopping = false;

	for (member = member ? member->group : NULL; member && member->drive; member++) {
		int err;

		if (!holds(member))
			continue;
		err = owner_check_order(member->drive, claim->arrived_us);
		if (err)
			return err;
		stopping |= !!(linmot_axis_activity(member->axis) & LINMOT_AXIS_STOPPING);
	}
	return stopping ? LINMOT_BUSY : 0;
}

/* 0, LINMOT_BUSY or a failure. */
static int check_turn(const struct holder *holder, const struct claim *claim)
{
	int err = owner_check_order(claim->drive, claim->arrived_us) ?:
			  drive_check_online(claim->drive);
	const struct claim *other;
	struct linmot_queue queue;
	uint32_t activity;

	if (err)
		return err;
	LIST_FOREACH(other, &owner_of(claim->drive)->waiting, waiting)
		if (other->arrived_us < claim->arrived_us)
			return LINMOT_BUSY;

	owner_update(claim->drive);
	err = holder->resumes ? check_group_turn(claim) : 0;
	if (err)
		return err;
	linmot_drive_queue(linmot_axis_drive(claim->axis), &queue);
	activity = linmot_axis_activity(claim->axis);
	if (activity & LINMOT_AXIS_FROZEN)
		activity &= ~LINMOT_AXIS_SENDING;
	return linmot_axis_sample(claim->axis)->owner != queue.owner ||
	       activity & (LINMOT_AXIS_STOPPING | LINMOT_AXIS_SENDING);
}

int holder_wait_turn(struct holder *holder)
{
	int ret;

	for_each_claim(claim, holder)
		LIST_INSERT_HEAD(&owner_of(claim->drive)->waiting, claim, waiting);
	for (;;) {
		ret = caller_check(holder->caller);
		for_each_claim(claim, holder)
			ret = ret ?: name_drive(holder, claim, check_turn(holder, claim));
		if (ret != LINMOT_BUSY)
			break;
		pause_a_cycle(holder);
	}
	for_each_claim(claim, holder)
		LIST_REMOVE(claim, waiting);
	return ret;
}

int holder_check_exclusive(const struct claim *claim)
{
	const struct claim *other = owner_of(claim->drive)->holder;

	if (other && other != claim && other->exclusive && other->result >= 0 &&
	    linmot_axis_activity(other->axis) & LINMOT_AXIS_IN_MOTION)
		return fail(-EBUSY, "a command table is running; wait for it, or stop the axis");
	return 0;
}

/* Whether its motion goes on, and no stop is ending it. */
static bool is_live(const struct claim *claim)
{
	uint32_t activity = linmot_axis_activity(claim->axis);

	return holds(claim) && claim->result >= 0 && activity & LINMOT_AXIS_IN_MOTION &&
	       (!(activity & LINMOT_AXIS_STOPPING) || activity & LINMOT_AXIS_FROZEN);
}

int holder_check_free(const struct claim *claim)
{
	const struct claim *other = owner_of(claim->drive)->holder;

	for (other = other ? other->group : NULL; other && other->drive; other++)
		if (is_live(other))
			return fail(-EBUSY,
				    "another call holds the axis; wait for it, or stop the axis");
	return 0;
}

int holder_begin(struct holder *holder, struct drive *drive, bool moves)
{
	int err = holder_add(holder, drive) ?: holder_wait_turn(holder);

	return err || !moves ? err : holder_check_exclusive(holder->claims);
}

void holder_end(struct holder *holder)
{
	/* All leave the group first, or the kernel would take one's closing for a reason to stop. */
	for_each_claim(claim, holder) {
		if (!holds(claim))
			continue;
		owner_of(claim->drive)->holder = NULL;
		if (holder->count > 1)
			linmot_drive_leave(linmot_axis_drive(claim->axis));
	}
	for_each_claim(claim, holder) {
		owner_of(claim->drive)->displaced -= claim->displaced;
		owner_leave(claim->drive);
	}
}

int holder_requested(struct claim *claim, int result)
{
	if (result >= 0)
		owner_hold(claim);
	return owner_check(claim->axis, result);
}

static int claim_result(const struct holder *holder, const struct claim *claim)
{
	if (claim->result >= 0)
		return claim->result;
	return name_drive(holder, claim, fail(claim->result, "%s", claim->failure));
}

int holder_step(struct holder *holder)
{
	int result = 0;

	pause_a_cycle(holder);
	for_each_claim(claim, holder)
		owner_update(claim->drive);
	for_each_claim(claim, holder)
		if (result >= 0 && claim->result && (claim->result != LINMOT_STARTED || !result))
			result = claim_result(holder, claim);
	return result < 0 ? result : caller_check(holder->caller) ?: result;
}

/* A stop that has begun keeps its own cause. */
static bool needs_stop(const struct claim *claim)
{
	uint32_t activity = linmot_axis_activity(claim->axis);

	if (!holds(claim) || claim->result < 0 ||
	    (activity & LINMOT_AXIS_STOPPING && !(activity & LINMOT_AXIS_FROZEN)))
		return false;
	return claim->result == LINMOT_BUSY ||
	       activity & (LINMOT_AXIS_IN_MOTION | LINMOT_AXIS_FROZEN);
}

/* An axis that it has lost is another's to wait for. A faulted drive brakes before it says why. */
static bool is_braking(const struct claim *claim)
{
	if (owner_update(claim->drive) == -ENOLINK || !holds(claim))
		return false;
	return linmot_axis_activity(claim->axis) & LINMOT_AXIS_STOPPING ||
	       linmot_axis_state(claim->axis)->main_state == LINMOT_STATE_QUICK_STOP;
}

/* What has gone wrong with one axis, if that is more than having been stopped. */
static int blame(const struct holder *holder, const struct claim *claim)
{
	bool faulted = linmot_axis_state(claim->axis)->faulted;

	if (faulted && claim->result >= 0)
		return name_drive(holder, claim,
				  fail(-EIO, "the drive has faulted; `linmotctl status` says why"));
	if (faulted && holds(claim))
		return name_drive(holder, claim, owner_check(claim->axis, -EIO));
	return claim->result < 0 && claim->result != -EINTR ? claim_result(holder, claim) : 0;
}

int holder_halt(struct holder *holder, int cause)
{
	uint64_t deadline_us = task_now_us() + BRAKING_MAX_US;
	struct failure first = *failure_current();
	int err = 0;

	for_each_claim(claim, holder) {
		owner_update(claim->drive);
		if (needs_stop(claim) && !linmot_axis_stop(claim->axis))
			owner_hold(claim);
	}

	task_shield_begin();
	for_each_claim(claim, holder)
		while (is_braking(claim) && task_now_us() < deadline_us)
			pause_a_cycle(holder);
	task_shield_end();

	for_each_claim(claim, holder)
		err = err ?: blame(holder, claim);
	if (err)
		return err;
	if (!cause && linmot_axis_sample(holder->claims->axis)->stop_cause)
		return fail(-EINTR, "the kernel stopped the drive; enable it again");
	/* It has not seen the axis at rest if another's stop took over from its own. */
	if (!cause && holder->claims->result < 0)
		return claim_result(holder, holder->claims);
	*failure_current() = first;
	return cause;
}

int holder_finish(struct holder *holder)
{
	int ret;

	do {
		ret = holder_step(holder);
	} while (ret == LINMOT_BUSY);
	return ret < 0 ? holder_halt(holder, ret) : 0;
}

uint64_t holder_start_cycle(struct holder *holder)
{
	struct linmot_axis *first = holder->claims[0].axis;
	uint32_t delay = MAX(START_DELAY_NS / axis_header(first)->cycle_ns, 3U);

	for_each_claim(claim, holder) {
		uint32_t watchdog = axis_header(claim->axis)->watchdog_cycles;

		owner_update(claim->drive);
		if (watchdog)
			delay = MIN(delay, MAX(watchdog / 3, 2U));
	}
	return linmot_axis_sample(first)->cycle + delay;
}
