// SPDX-License-Identifier: LGPL-2.1-or-later
/* Keeps an axis in step with the kernel, and runs its request. */

#include <stdlib.h>

#include "axis.h"

/* Drives on a slow bus need cycles rather than time. */
#define DEADLINE_CYCLES 20

/* Takes over the map and what the drive is being sent. */
static int axis_load(struct linmot_axis *axis)
{
	struct linmot_output_data outputs;
	struct linmot_layout layout;

	if (linmot_drive_layout(axis->drive, &layout) ||
	    linmot_drive_outputs(axis->drive, &outputs))
		return -EAGAIN;
	axis->layout = layout;
	axis->outputs = outputs;
	axis->profile = axis_has(axis, LINMOT_FIELD_DS402_CONTROL) ? &linmot_profile_ds402 :
								     &linmot_profile_native;
	return 0;
}

static void axis_end(struct linmot_axis *axis, int result)
{
	axis->step = NULL;
	axis->result = result;
	axis->deadline_ns = 0;
	axis->stream.started = false;
}

int linmot_axis_commit(struct linmot_axis *axis, uint64_t cycle, uint32_t flags,
		       uint32_t next_within)
{
	const struct linmot_output commit = {
		.cycle = cycle,
		.epoch = axis->epoch,
		.flags = flags,
		.next_within = next_within,
		.data = axis->outputs,
	};

	if (linmot_drive_pending(axis->drive) + 1 >= axis->header->queue_slots)
		return -EAGAIN;
	if (cycle)
		axis->queued_until = cycle;
	return linmot_drive_commit(axis->drive, &commit);
}

/* Commits for the next cycle. It may take the slot that is kept free. */
static void axis_send(struct linmot_axis *axis, uint32_t flags)
{
	const struct linmot_output commit = {
		.epoch = axis->epoch,
		.flags = flags,
		.data = axis->outputs,
	};

	linmot_drive_commit(axis->drive, &commit);
}

void linmot_axis_unqueue(struct linmot_axis *axis)
{
	if (axis->queued_until <= axis->sample.cycle)
		return;
	linmot_drive_cancel(axis->drive);
	axis->queued_until = 0;
	axis->untaken = false;
	/* Without the header that is on the wire, any commit could be taken for a command. */
	if (axis_load(axis))
		axis_send(axis, LINMOT_COMMIT_STOP);
}

static void axis_trip(struct linmot_axis *axis)
{
	linmot_axis_unqueue(axis);
	axis_send(axis, LINMOT_COMMIT_STOP);
	axis->committing = false;
}

static int trip_step(struct linmot_axis *axis)
{
	if (axis->committing)
		axis_trip(axis);
	if (axis->sample.flags & LINMOT_INPUT_STOP_IGNORED)
		return linmot_axis_fail(axis, -ETIMEDOUT, NULL);
	if (!axis->state.online)
		return linmot_axis_fail(axis, -ENOLINK, NULL);
	if (!axis->sample.stop_cause || axis->sample.flags & LINMOT_INPUT_STOPPING)
		return LINMOT_BUSY;
	return 0;
}

/* The kernel has stopped the drive, lost it or got it back: nothing of before goes on. */
static int axis_interrupt(struct linmot_axis *axis)
{
	bool engaged = axis->step || axis->committing;

	axis->committing = false;
	axis->rearm = false;
	axis->untaken = false;
	axis->queued_until = 0;
	if (!engaged || axis->step == trip_step)
		return 0;

	/* A request that has failed keeps its own cause. */
	if (axis->result >= 0) {
		bool lost = !axis->state.online || axis->sample.stop_cause == LINMOT_STOP_LINK_LOST;

		axis_end(axis, linmot_axis_fail(axis, lost ? -ENOLINK : -ECANCELED, NULL));
	}
	return axis->result;
}

/* Reads the latest sample. Returns the failure if that ends a motion unasked. */
static int axis_sync(struct linmot_axis *axis)
{
	int fresh = linmot_drive_read(axis->drive, &axis->sample);
	bool served = axis->sample.owner == linmot_drive_owner(axis->drive);
	bool changed = axis->sample.epoch != axis->epoch || !served;
	bool was_on = changed && axis->epoch && axis->committing && axis->profile->is_on(axis);
	int ret = 0;

	if (changed && axis_load(axis))
		return 0;
	linmot_state_decode(axis->layout.fields, &axis->sample, &axis->state);
	if (fresh)
		axis->update_due = true;
	if (!changed)
		return 0;

	if (axis->epoch)
		ret = axis_interrupt(axis);
	if (served)
		axis->epoch = axis->sample.epoch;
	return was_on && ret < 0 ? ret : 0;
}

void linmot_axis_phase(struct linmot_axis *axis, unsigned int phase, uint32_t ms,
		       const char *overdue)
{
	uint64_t cycles = DEADLINE_CYCLES;

	if (axis->queued_until > axis->sample.cycle)
		cycles += axis->queued_until - axis->sample.cycle;
	axis->phase = phase;
	axis->overdue = overdue;
	axis->deadline_ns = 0;
	if (ms)
		axis->deadline_ns = axis->sample.time_ns + ms * NS_PER_MS +
				    cycles * axis->header->cycle_ns;
}

/* One step of the request. It waits for a re-arm, so that no edge in the outputs is lost. */
static void axis_advance(struct linmot_axis *axis)
{
	int ret;

	if (!axis->step) {
		if (axis->committing && !axis->result && axis->state.faulted &&
		    axis->profile->is_on(axis))
			axis->result = linmot_axis_fail_state(axis);
		return;
	}
	if (axis->rearm)
		return;

	ret = axis->step(axis);
	if (ret == LINMOT_BUSY && axis->deadline_ns && axis->sample.time_ns > axis->deadline_ns) {
		ret = linmot_axis_fail(axis, -ETIMEDOUT, axis->overdue);
		/* Otherwise it might still happen, when nobody expects it any more. */
		axis_trip(axis);
	}
	if (ret < 0)
		linmot_axis_unqueue(axis);
	if (ret != LINMOT_BUSY)
		axis_end(axis, ret);
}

static void axis_run(struct linmot_axis *axis, uint64_t cycle)
{
	axis->update_due = false;
	if (axis->sample.epoch != axis->epoch)
		return;
	if (!axis->sample.stop_cause)
		axis->rearm = false;

	axis_advance(axis);
	if (!axis->committing)
		return;
	if (axis->sample.stop_cause) {
		if (axis->rearm && !(axis->sample.flags & LINMOT_INPUT_STOPPING))
			axis_send(axis, LINMOT_COMMIT_REARM);
	} else if (cycle) {
		linmot_axis_commit(axis, cycle, LINMOT_COMMIT_EXACT, 0);
	} else if (axis->queued_until <= axis->sample.cycle && !axis->stream.started) {
		axis_send(axis, 0);
	}
}

int linmot_axis_update(struct linmot_axis *axis)
{
	if (!axis_sync(axis) && axis->update_due)
		axis_run(axis, 0);
	return axis->result;
}

int linmot_axis_begin(struct linmot_axis *axis, axis_step step, uint64_t cycle)
{
	axis->step = step;
	axis->result = LINMOT_BUSY;
	axis->committing = true;
	axis->stream.started = false;
	linmot_axis_phase(axis, 0, 0, NULL);
	axis_run(axis, cycle);
	return axis->result < 0 ? axis->result : 0;
}

int linmot_axis_prepare(struct linmot_axis *axis)
{
	int ret = axis_sync(axis);

	if (ret < 0)
		return ret;
	return axis->state.online ? 0 : linmot_axis_fail(axis, -ENOLINK, NULL);
}

int linmot_axis_prepare_motion(struct linmot_axis *axis, bool positioned)
{
	bool tells_homed = axis_has(axis, LINMOT_FIELD_STATE_VAR) ||
			   axis_has(axis, LINMOT_FIELD_STATUS_WORD);
	int ret = linmot_axis_prepare(axis);

	if (ret)
		return ret;
	if (axis->sample.stop_cause && !axis->state.faulted)
		return linmot_axis_fail(axis, -ECANCELED, NULL);
	if (axis->state.faulted || !axis->epoch || !axis->profile->is_ready(axis))
		return linmot_axis_fail_state(axis);
	if (axis->queued_until > axis->sample.cycle || axis->stream.started)
		return linmot_axis_fail(axis, -EAGAIN,
					"a stream or a timed move is queued; wait for it, or stop");
	if (positioned && tells_homed && !axis->state.homed)
		return linmot_axis_fail(axis, -EBADFD, "the axis is not homed; home it first");
	axis->hold = false;
	return 0;
}

int linmot_axis_check_cycle(struct linmot_axis *axis, uint64_t cycle)
{
	uint32_t watchdog = axis->header->watchdog_cycles;

	if (!cycle)
		return 0;
	if (cycle <= axis->sample.cycle)
		return linmot_axis_fail(axis, -ERANGE, "that cycle is over; name a later one");
	/* Nothing can feed the watchdog past a commit that waits. */
	if (watchdog && cycle - axis->sample.cycle > (watchdog + 1) / 2)
		return linmot_axis_fail(
			axis, -ERANGE,
			"that cycle is more than half the watchdog's time ahead; name an earlier one");
	return 0;
}

int linmot_axis_trip(struct linmot_axis *axis)
{
	axis_sync(axis);
	if (!axis->state.online)
		return linmot_axis_fail(axis, -ENOLINK, NULL);

	axis->rearm = false;
	return linmot_axis_begin(axis, trip_step, 0);
}

int linmot_axis_open(const char *name, struct linmot_axis **axis)
{
	struct linmot_axis *opened = calloc(1, sizeof(*opened));
	int ret;

	*axis = NULL;
	if (!opened)
		return -ENOMEM;
	ret = linmot_drive_open(name, LINMOT_OPEN_OWN, &opened->drive);
	if (ret) {
		free(opened);
		return ret;
	}
	opened->header = linmot_drive_header(opened->drive);
	opened->profile = &linmot_profile_native;
	axis_sync(opened);
	*axis = opened;
	return 0;
}

void linmot_axis_close(struct linmot_axis *axis)
{
	if (!axis)
		return;
	linmot_drive_close(axis->drive);
	free(axis);
}

struct linmot_drive *linmot_axis_drive(struct linmot_axis *axis)
{
	return axis->drive;
}

const struct linmot_input *linmot_axis_sample(const struct linmot_axis *axis)
{
	return &axis->sample;
}

const struct linmot_state *linmot_axis_state(const struct linmot_axis *axis)
{
	return &axis->state;
}
