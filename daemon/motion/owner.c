// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <sys/param.h>
#include <unistd.h>

#include "core/extension.h"
#include "core/failure.h"
#include "motion/interfaces.h"
#include "motion/owner.h"

#define STEP_MIN_US    US_PER_MS
#define KEEP_MAX_US    (25 * US_PER_MS)
#define BRAKING_MAX_US (10 * US_PER_S)

static struct motion_owner *owner_of(const struct drive *drive)
{
	return extension_state(&motion_extension, drive);
}

static const struct linmot_header *header_of(struct linmot_axis *axis)
{
	return linmot_drive_header(linmot_axis_drive(axis));
}

static uint64_t step_us(struct linmot_axis *axis)
{
	return MAX(header_of(axis)->cycle_ns / 1000, STEP_MIN_US);
}

/* Often enough for the watchdog, with room for a loop that is busy now and then. */
static uint64_t keep_us(struct linmot_axis *axis)
{
	const struct linmot_header *header = header_of(axis);
	uint64_t watchdog_us = (uint64_t)header->watchdog_cycles * header->cycle_ns / 1000;

	return watchdog_us ? MIN(watchdog_us / 5, KEEP_MAX_US) : KEEP_MAX_US;
}

/* Feeds the watchdog, and says whether there is still a reason to own the drive. */
static bool keep_once(struct motion_owner *owner)
{
	const struct linmot_state *state = linmot_axis_state(owner->axis);
	int result = linmot_axis_update(owner->axis);
	struct linmot_output_data outputs;

	if (owner->calls || result == LINMOT_BUSY)
		return true;
	if (!owner->requests || !state->online || linmot_axis_sample(owner->axis)->stop_cause)
		return false;
	if (state->enabled)
		return true;
	if (!linmot_drive_outputs(linmot_axis_drive(owner->axis), &outputs) &&
	    !((outputs.control_word | outputs.ds402_control) & LINMOT_CONTROL_SWITCH_ON))
		return false;

	/* After a fault the control word still says "on", which the kernel would take for a death. */
	return !linmot_axis_disable(owner->axis);
}

static void let_go(struct motion_owner *owner)
{
	linmot_axis_close(owner->axis);
	owner->axis = NULL;
}

static void keep(void *data)
{
	struct drive *drive = data;
	struct motion_owner *owner = owner_of(drive);

	/* Calls that are cancelled with this task still need the axis to stop it. */
	while (owner->axis && keep_once(owner) && (owner->calls || !task_check())) {
		task_shield_begin();
		task_sleep_us(keep_us(owner->axis));
		task_shield_end();
	}
	let_go(owner);
	drive_unref(drive);
}

static int take(struct drive *drive, struct motion_owner *owner)
{
	int err = linmot_axis_open(drive->name, &owner->axis);

	if (err == -EBUSY && drive->owner_pid && drive->owner_pid != (uint32_t)getpid())
		return fail(err, "process %u owns the drive; end it first", drive->owner_pid);
	if (err == -EBUSY)
		return fail(err, "a job or another program holds the drive; wait for its end");
	if (err)
		return fail(err, "cannot open the drive's device: %m");

	owner->requests = 0;
	if (owner->keeper)
		return 0;
	err = task_start(&owner->keeper, drive, keep, drive);
	if (err)
		let_go(owner);
	else
		drive_ref(drive);
	return err;
}

static bool is_served(struct linmot_axis *axis)
{
	struct linmot_queue queue;

	linmot_axis_update(axis);
	linmot_drive_queue(linmot_axis_drive(axis), &queue);
	return linmot_axis_sample(axis)->owner == queue.owner;
}

static int hold_axis(struct motion *motion, struct drive *drive)
{
	struct motion_owner *owner = owner_of(drive);
	int err = drive_check_online(drive);

	if (!err && !owner->axis)
		err = take(drive, owner);
	if (err)
		return err;

	owner->calls++;
	*motion = (struct motion){ .drive = drive_ref(drive), .axis = owner->axis };
	while (!err && !is_served(motion->axis))
		err = task_sleep_us(step_us(motion->axis)) ?: drive_check_online(drive);
	return err;
}

int motion_begin_stop(struct motion *motion, struct drive *drive)
{
	owner_of(drive)->stops++;
	return hold_axis(motion, drive);
}

int motion_begin(struct motion *motion, struct drive *drive)
{
	uint32_t stops = owner_of(drive)->stops;
	int err = hold_axis(motion, drive);

	/* Calls poll while they wait, so a later one can get the axis first. */
	if (!err && owner_of(drive)->stops != stops)
		return fail(-EINTR, "another request took the axis over");
	return err;
}

void motion_end(struct motion *motion)
{
	struct motion_owner *owner;

	if (!motion->drive)
		return;
	owner = owner_of(motion->drive);
	owner->calls--;
	/* Before the reply, so that the client's next program finds the drive free. */
	if (!keep_once(owner))
		let_go(owner);
	drive_unref(motion->drive);
	motion->drive = NULL;
}

int motion_check(struct motion *motion, int result)
{
	if (result >= 0)
		return result;
	/* These two mean other things on D-Bus. */
	if (result == -ECANCELED)
		result = -EINTR;
	if (result == -EAGAIN)
		result = -EBUSY;
	return fail(result, "%s", linmot_axis_failure(motion->axis));
}

int motion_requested(struct motion *motion, int result)
{
	if (result >= 0)
		motion->request = ++owner_of(motion->drive)->requests;
	return motion_check(motion, result);
}

static bool is_current(const struct motion *motion)
{
	return motion->request && motion->request == owner_of(motion->drive)->requests;
}

static int update_one(struct motion *motion)
{
	if (motion->drive->removed)
		return fail(-ENOLINK, "the drive was removed");
	if (!is_current(motion))
		return fail(-EINTR, "another request took the axis over");
	return motion_check(motion, linmot_axis_update(motion->axis));
}

int motion_step(struct motion *motions, size_t count)
{
	int result = task_sleep_us(step_us(motions[0].axis));

	for (size_t i = 0; result >= 0 && i < count; i++) {
		int ret = update_one(&motions[i]);

		if (ret < 0 && count > 1)
			fail_context(ret, "%s", motions[i].drive->name);
		if (ret)
			result = ret;
	}
	return result;
}

static int wait_for_end(struct motion *motions, size_t count)
{
	int ret;

	do {
		ret = motion_step(motions, count);
	} while (ret == LINMOT_BUSY);
	return ret;
}

/* Whether it may be moving, or about to. */
static bool needs_stop(struct motion *motion)
{
	const struct linmot_state *state = linmot_axis_state(motion->axis);
	int result = linmot_axis_update(motion->axis);

	return is_current(motion) && !linmot_axis_sample(motion->axis)->stop_cause &&
	       state->online && !state->faulted && (state->enabled || result == LINMOT_BUSY);
}

/* The drive that faulted is the cause, whichever axis noticed first. It brakes before it says why. */
static int blame_fault(struct motion *motion, bool named)
{
	const struct linmot_state *state = linmot_axis_state(motion->axis);
	uint64_t deadline_us = task_now_us() + BRAKING_MAX_US;

	if (!is_current(motion) || !state->faulted)
		return 0;
	while (state->main_state == LINMOT_STATE_QUICK_STOP && task_now_us() < deadline_us &&
	       !task_sleep_us(step_us(motion->axis)))
		linmot_axis_update(motion->axis);
	if (linmot_axis_update(motion->axis) >= 0)
		return 0;
	motion_check(motion, -EIO);
	return named ? fail_context(-EIO, "%s", motion->drive->name) : -EIO;
}

int motion_halt(struct motion *motions, size_t count, int cause)
{
	struct failure first = *failure_current();
	bool stopping[MOTION_AXES_MAX];
	int err = 0;

	for (size_t i = 0; i < count; i++)
		stopping[i] = needs_stop(&motions[i]) && !linmot_axis_stop(motions[i].axis);

	task_shield_begin();
	for (size_t i = 0; i < count; i++) {
		int ret = stopping[i] ? wait_for_end(&motions[i], 1) : 0;

		err = err ?: ret;
	}
	task_shield_end();

	/* A stop that the drive ignored is worse news than whatever led to it. */
	if (!cause || err == -ETIMEDOUT)
		return err;
	for (size_t i = 0; i < count; i++)
		if (blame_fault(&motions[i], count > 1))
			return -EIO;
	*failure_current() = first;
	return cause;
}

int motion_flush(struct motion *motion)
{
	const struct linmot_input *sample = linmot_axis_sample(motion->axis);
	struct linmot_drive *drive = linmot_axis_drive(motion->axis);
	uint32_t epoch = sample->epoch, last = 0;
	uint64_t cycle = sample->cycle;
	bool committed = false;
	struct linmot_queue queue;

	do {
		int err = task_sleep_us(step_us(motion->axis)) ?: drive_check_online(motion->drive);

		if (err)
			return err;
		linmot_axis_update(motion->axis);
		if (sample->epoch != epoch)
			return fail(-EINTR, "the drive was stopped meanwhile; try again");
		linmot_drive_queue(drive, &queue);
		if (!committed)
			last = queue.head;
		committed = sample->cycle != cycle;
	} while (!committed || (int32_t)(last - queue.tail) > 0);
	return 0;
}

int motion_finish(struct motion *motions, size_t count)
{
	int err = wait_for_end(motions, count);

	return err ? motion_halt(motions, count, err) : 0;
}
