// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * A stop is a state to reach. It is noted before anything can fail, the strongest one wins, and
 * neither another request nor the kernel's own stop takes it away.
 */

#include "axis.h"

static int trip_step(struct linmot_axis *axis)
{
	enum {
		ASKED,
		ASKED_AGAIN
	};

	if (axis->committing) {
		axis->phase = axis->sample.stop_cause ? ASKED_AGAIN : ASKED;
		linmot_axis_send_stop(axis);
	}
	if (axis->sample.flags & LINMOT_INPUT_STOP_IGNORED)
		return linmot_axis_fail(axis, -ETIMEDOUT, NULL);
	if (!axis->state.online)
		return linmot_axis_fail(axis, -ENOLINK, NULL);
	if (!axis->sample.stop_cause || axis->sample.flags & LINMOT_INPUT_STOPPING ||
	    linmot_drive_pending(axis->drive))
		return LINMOT_BUSY;
	if (axis->phase == ASKED)
		return 0;
	/* A second stop begins an epoch too, and the next request must not be made in the old one. */
	axis->phase = ASKED;
	return LINMOT_BUSY;
}

/* The profile is known only once the kernel serves this owner, and a stop may come before. */
static int stop_step(struct linmot_axis *axis)
{
	/* A re-arm may be on its way, which only the kernel's stop is sure to undo. */
	if (axis->sample.stop_cause)
		axis->stop.level = MAX(axis->stop.level, LEVEL_TRIP);

	switch (axis->stop.level) {
	case LEVEL_DISABLE:
		return axis->profile->disable(axis);
	case LEVEL_TRIP:
		return trip_step(axis);
	default:
		if (axis->held)
			axis->stop.level = LEVEL_ABORT;
		return axis->profile->stop(axis);
	}
}

void linmot_stop_enter(struct linmot_axis *axis, enum axis_level level)
{
	struct axis_stop *stop = &axis->stop;

	if (!stop->level) {
		stop->enabling = false;
		stop->restarted = false;
		stop->verdict.error = 0;
	}
	stop->level = MAX(stop->level, level);
	stop->next = NULL;
	axis->pause.state = PAUSE_NONE;
	axis->pause.wanted = false;
	axis->stream.started = false;
	axis->rearm = stop->level == LEVEL_DISABLE;
	axis->committing = true;
	axis->step = stop_step;
	axis->result = LINMOT_BUSY;
	linmot_axis_phase(axis, 0, 0, NULL);
}

void linmot_stop_for_enable(struct linmot_axis *axis)
{
	linmot_stop_enter(axis, LEVEL_STOP);
	axis->stop.enabling = true;
}

/* Has the next commit wait for @cycle, unless the watchdog or a stream's deadline cannot. */
static void act_in(struct linmot_axis *axis, uint64_t cycle)
{
	uint32_t watchdog = axis->header->watchdog_cycles;
	bool streams = axis->motion.active && axis->motion.is_stream;

	if (!streams && (!watchdog || cycle < axis->sample.cycle + watchdog))
		axis->group_cycle = cycle;
}

static uint64_t tell_group(struct linmot_axis *axis, enum group_notice notice)
{
	return linmot_seat_post(linmot_drive_seat(axis->drive), notice, &axis->sample,
				axis->header->cycle_ns);
}

static void raise_stop(struct linmot_axis *axis, enum axis_level level, uint64_t cycle)
{
	/* A drive that starts by itself stands only while it is held. */
	if (axis_has_trait(axis, LINMOT_TRAIT_SELF_STARTING | LINMOT_TRAIT_MAY_SELF_START))
		level = MAX(level, LEVEL_ABORT);

	axis->stop.next = NULL;
	if (level <= axis->stop.level)
		return;
	/* A weaker stop may be waiting for its group's cycle, and this one takes its place. */
	act_in(axis, axis->stop.level && axis_has_queued(axis) ? axis->queued_until : cycle);
	linmot_axis_unqueue(axis);
	linmot_stop_enter(axis, level);
	axis->update_due = true;
}

static void stop_with_verdict(struct linmot_axis *axis, enum axis_level level, uint64_t cycle)
{
	raise_stop(axis, level, cycle);
	axis->stop.verdict = axis->failure;
}

void linmot_stop_for_failure(struct linmot_axis *axis, enum axis_level level)
{
	stop_with_verdict(axis, level, tell_group(axis, NOTICE_STOP));
}

int linmot_stop_end(struct linmot_axis *axis, int result)
{
	struct axis_stop *stop = &axis->stop;

	if (result < 0)
		return result;
	if (stop->level != LEVEL_STOP)
		axis->held = stop->level == LEVEL_ABORT || axis->profile->is_held(axis);
	stop->level = LEVEL_NONE;
	stop->lets_go = false;
	axis->motion = (struct axis_motion){};

	if (stop->next) {
		axis->step = stop->next;
		axis->rearm = true;
		axis->committing = true;
		stop->next = NULL;
		linmot_axis_phase(axis, 0, 0, NULL);
		return LINMOT_BUSY;
	}
	if (stop->enabling && axis->sample.stop_cause)
		return linmot_axis_fail(axis, -ECANCELED, NULL);
	if (!stop->verdict.error)
		return stop->enabling && !axis->profile->is_ready(axis) ?
			       linmot_axis_fail_state(axis) :
			       0;
	axis->failure = stop->verdict;
	if (!axis->failure.located)
		linmot_axis_locate_failure(axis);
	return stop->verdict.error;
}

static int request_stop(struct linmot_axis *axis, enum axis_level level)
{
	int ret = linmot_axis_prepare(axis, false);

	if (ret)
		return ret;
	linmot_axis_load_traits(axis);
	raise_stop(axis, level, tell_group(axis, NOTICE_STOP));
	axis->stop.verdict.error = 0;
	axis->stop.enabling = false;
	axis->request_id++;
	ret = linmot_axis_update(axis);
	return MIN(ret, 0);
}

int linmot_axis_stop(struct linmot_axis *axis)
{
	return request_stop(axis, LEVEL_STOP);
}

int linmot_axis_abort(struct linmot_axis *axis)
{
	return request_stop(axis, LEVEL_ABORT);
}

int linmot_axis_trip(struct linmot_axis *axis)
{
	return request_stop(axis, LEVEL_TRIP);
}

int linmot_axis_disable(struct linmot_axis *axis)
{
	return request_stop(axis, LEVEL_DISABLE);
}

static bool can_pause(const struct linmot_axis *axis)
{
	const struct axis_motion *motion = &axis->motion;

	/* What a pause has queued is its own release. */
	if (axis_has_queued(axis) && !axis->pause.state)
		return false;
	return motion->active ? motion->pausable && !motion->deferred : !axis->step;
}

static void set_pause(struct linmot_axis *axis, bool frozen, uint64_t cycle)
{
	struct axis_pause *pause = &axis->pause;

	pause->wanted = frozen;
	pause->became_stop = false;
	if (frozen && (pause->state == PAUSE_NONE || pause->state == PAUSE_RELEASED))
		pause->state = PAUSE_WANTED;
	pause->obey_by_ns = linmot_axis_deadline(axis, AXIS_STATE_MS);
	act_in(axis, cycle);
	linmot_axis_flush(axis);
}

static void stop_for_freeze(struct linmot_axis *axis)
{
	linmot_axis_fail(
		axis, -ECANCELED,
		"the axis was frozen in a motion that cannot pause, which ended it; start it again");
	linmot_stop_for_failure(axis, LEVEL_STOP);
	axis->pause.became_stop = true;
}

void linmot_stop_step_pause(struct linmot_axis *axis)
{
	struct axis_pause *pause = &axis->pause;

	axis->profile->pause(axis);
	if (!pause->state || pause->state == PAUSE_STANDING ||
	    axis->sample.time_ns <= pause->obey_by_ns)
		return;
	linmot_axis_fail(axis, -ETIMEDOUT,
			 "the drive did not follow the freeze, so it was stopped" OVERRIDDEN);
	linmot_stop_for_failure(axis, LEVEL_STOP);
}

static int resume(struct linmot_axis *axis)
{
	bool ended = axis->pause.became_stop;
	uint64_t cycle;

	axis->pause.became_stop = false;
	if (ended || axis->held || axis->stop.level)
		return linmot_axis_fail(axis, -EBADFD, "the motion was stopped; start a new one");
	/* A member that had arrived when the group was frozen can resume it too. */
	cycle = tell_group(axis, NOTICE_RESUME);
	if (axis->pause.wanted)
		set_pause(axis, false, cycle);
	return 0;
}

int linmot_axis_freeze(struct linmot_axis *axis, bool frozen)
{
	int ret = linmot_axis_prepare(axis, true);

	if (ret)
		return ret;
	if (frozen && (axis->stop.level || axis->pause.wanted))
		return 0;
	if (!axis->committing || axis->state.faulted || !axis->state.enabled ||
	    !axis->profile->is_on(axis))
		return linmot_axis_fail_state(axis);
	if (!frozen)
		return resume(axis);
	if (axis->held)
		return 0;

	if (can_pause(axis)) {
		set_pause(axis, true, tell_group(axis, NOTICE_FREEZE));
	} else {
		stop_for_freeze(axis);
		linmot_axis_update(axis);
	}
	return 0;
}

void linmot_stop_follow_group(struct linmot_axis *axis)
{
	struct group_seat *seat = linmot_drive_seat(axis->drive);
	enum group_notice notice;
	uint64_t cycle;

	while ((notice = linmot_seat_fetch(seat, axis->header->cycle_ns, &cycle))) {
		bool frozen = notice == NOTICE_FREEZE;

		if (axis->stop.level || (!axis->motion.active && !axis->pause.state))
			continue;
		if (notice == NOTICE_STOP) {
			linmot_axis_fail(
				axis, -ECANCELED,
				"another axis of its group was stopped; start the motion again");
			stop_with_verdict(axis, LEVEL_STOP, cycle);
		} else if (frozen && !axis->pause.wanted && !can_pause(axis)) {
			stop_for_freeze(axis);
		} else if (frozen != axis->pause.wanted) {
			set_pause(axis, frozen, cycle);
		}
	}
}
