// SPDX-License-Identifier: LGPL-2.1-or-later
/* Keeps an axis in step with the kernel, and runs its request. */

#include <stdlib.h>
#include <string.h>

#include "ds402.h"
#include "native.h"

/* Drives on a slow bus need cycles rather than time. */
#define DEADLINE_CYCLES 20

/* A status bit may still be that of the outputs before for this long. */
#define SETTLE_MS     20
#define SETTLE_CYCLES UINT64_C(4)

/* The kernel serves a new owner from the next cycle that it begins. */
#define SERVED_WITHIN_SAMPLES 4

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
	if (result < 0) {
		if (axis->motion.active)
			linmot_axis_locate_failure(axis);
		axis->motion = (struct axis_motion){};
		axis->stop.level = LEVEL_NONE;
		axis->stop.next = NULL;
		axis->stop.lets_go = false;
		axis->untaken = false;
		axis->pause.state = PAUSE_NONE;
		axis->pause.wanted = false;
	}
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

void linmot_axis_load_traits(struct linmot_axis *axis)
{
	struct linmot_layout layout;

	if (linmot_drive_layout(axis->drive, &layout))
		return;
	axis->layout.traits = layout.traits;
	axis->limits[0].written &= axis->limits[0].replaced == layout.traits.min_position;
	axis->limits[1].written &= axis->limits[1].replaced == layout.traits.max_position;
}

void linmot_axis_unqueue(struct linmot_axis *axis)
{
	struct linmot_output_data latest = axis->outputs;

	if (!axis_has_queued(axis))
		return;
	linmot_drive_cancel(axis->drive);
	axis->queued_until = 0;
	axis->untaken = false;
	/* Without the header that is on the wire, any commit could be taken for a command. */
	if (axis_load(axis))
		axis_send(axis, LINMOT_COMMIT_STOP);
	memcpy(axis->outputs.channel, latest.channel, sizeof(latest.channel));
}

void linmot_axis_send_stop(struct linmot_axis *axis)
{
	linmot_axis_unqueue(axis);
	axis_send(axis, LINMOT_COMMIT_STOP);
	axis->committing = false;
}

/* The kernel has stopped the drive, lost it or got it back: only a stop goes on. */
static int axis_interrupt(struct linmot_axis *axis)
{
	bool lost = !axis->state.online || axis->sample.stop_cause == LINMOT_STOP_LINK_LOST;
	bool engaged = axis->step || axis->committing;

	axis->committing = false;
	axis->rearm = false;
	axis->untaken = false;
	axis->queued_until = 0;
	axis->group_cycle = 0;
	axis->residue.set_point = false;
	if (axis->stop.level && !lost) {
		axis->stop.enabling |= !!axis->stop.next;
		linmot_stop_enter(axis, axis->stop.level);
		axis->committing = axis->stop.level == LEVEL_DISABLE || !axis->sample.stop_cause;
		return 0;
	}
	if (!engaged)
		return 0;

	/* A request that has failed keeps its own cause. */
	axis_end(axis, axis->result < 0 ?
			       axis->result :
			       linmot_axis_fail(axis, lost ? -ENOLINK : -ECANCELED, NULL));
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
	if (axis->untaken)
		linmot_native_observe(axis);
	if (!changed)
		return 0;

	axis->held = axis->profile->is_held(axis);
	if (axis->epoch)
		ret = axis_interrupt(axis);
	if (served)
		axis->epoch = axis->sample.epoch;
	return was_on && ret < 0 ? ret : 0;
}

/* Nothing that a former owner commits is ever taken, so it would wait for good. */
static int axis_check_owner(struct linmot_axis *axis)
{
	const char *cause =
		"a copy of the drive's descriptor was closed, which ended the ownership; open the axis again";

	if (linmot_drive_is_inherited(axis->drive))
		cause = "the axis belongs to the process that opened it, and this is its child; open it after the fork";
	else if (axis->sample.owner == linmot_drive_owner(axis->drive) ||
		 (!axis->epoch &&
		  axis->sample.sequence - axis->first_sample < SERVED_WITHIN_SAMPLES))
		return 0;
	axis_end(axis, linmot_axis_fail(axis, -EPERM, cause));
	return -EPERM;
}

uint64_t linmot_axis_deadline(const struct linmot_axis *axis, uint32_t ms)
{
	uint64_t cycles = DEADLINE_CYCLES;

	if (axis_has_queued(axis))
		cycles += axis->queued_until - axis->sample.cycle;
	return axis->sample.time_ns + ms * NS_PER_MS + cycles * axis->header->cycle_ns;
}

void linmot_axis_phase(struct linmot_axis *axis, unsigned int phase, uint32_t ms,
		       const char *overdue)
{
	axis->phase = phase;
	axis->overdue = overdue;
	axis->deadline_ns = ms ? linmot_axis_deadline(axis, ms) : 0;
}

void linmot_axis_doubt(struct linmot_axis *axis)
{
	uint64_t cycles = SETTLE_CYCLES;

	if (axis->group_cycle > axis->sample.cycle)
		cycles += axis->group_cycle - axis->sample.cycle;
	axis->settled_ns = axis->sample.time_ns + SETTLE_MS * NS_PER_MS +
			   cycles * axis->header->cycle_ns;
}

/* Between requests: the drive must stay as the last one left it. */
static void axis_watch(struct linmot_axis *axis)
{
	if (!axis->committing || !axis->profile->is_on(axis))
		return;
	if (axis->state.faulted || !axis->state.enabled) {
		if (axis->result >= 0)
			axis_end(axis, linmot_axis_fail_state(axis));
		return;
	}
	if (axis->state.moving && !axis->motion.active && native_is_ready(axis) &&
	    axis_has(axis, LINMOT_FIELD_STATE_VAR) &&
	    !axis_has_trait(axis, LINMOT_TRAIT_MAY_SELF_START)) {
		linmot_axis_fail(axis, -EBADFD, MOVED_BY_ITSELF);
		linmot_stop_for_failure(axis, LEVEL_ABORT);
	}
}

/* A drive that stands for a pause shows what could be taken for the motion's end. */
static int axis_wait_out_pause(struct linmot_axis *axis)
{
	if (axis->state.faulted || !axis->state.enabled)
		return linmot_axis_fail_state(axis);
	if (axis->deadline_ns)
		axis->deadline_ns = linmot_axis_deadline(axis, AXIS_ANSWER_MS);
	axis->motion.arrive_by_ns = 0;
	return LINMOT_BUSY;
}

static int axis_take_step(struct linmot_axis *axis)
{
	bool stopping = axis->stop.level;
	int ret = axis->pause.state ? axis_wait_out_pause(axis) : axis->step(axis);

	if (ret == LINMOT_BUSY && axis->deadline_ns && axis->sample.time_ns > axis->deadline_ns) {
		/* Otherwise it might still happen, when nobody expects it any more. */
		linmot_axis_send_stop(axis);
		return linmot_axis_fail(axis, -ETIMEDOUT, axis->overdue);
	}
	if (stopping)
		return ret == LINMOT_BUSY ? ret : linmot_stop_end(axis, ret);
	if (ret >= 0)
		return ret;

	linmot_axis_unqueue(axis);
	if (!axis->motion.active || axis->state.faulted || !axis->state.enabled)
		return ret;
	linmot_stop_for_failure(axis, LEVEL_STOP);
	return axis_take_step(axis);
}

/* One step of the request. It waits for a re-arm, so that no edge in the outputs is lost. */
static void axis_advance(struct linmot_axis *axis)
{
	int ret;

	if (axis->pause.state)
		linmot_stop_step_pause(axis);
	if (!axis->step)
		axis_watch(axis);
	if (!axis->step || axis->rearm)
		return;
	ret = axis_take_step(axis);
	if (ret != LINMOT_BUSY)
		axis_end(axis, ret);
}

static void axis_publish(struct linmot_axis *axis)
{
	uint64_t cycle = axis->group_cycle;

	axis->group_cycle = 0;
	if (axis->sample.stop_cause) {
		if (axis->rearm && !(axis->sample.flags & LINMOT_INPUT_STOPPING))
			axis_send(axis, LINMOT_COMMIT_REARM);
	} else if (!axis_has_queued(axis) && !axis->stream.started &&
		   (cycle <= axis->sample.cycle || linmot_axis_commit(axis, cycle, 0, 0))) {
		axis_send(axis, 0);
	}
}

void linmot_axis_flush(struct linmot_axis *axis)
{
	if (axis->pause.state)
		axis->profile->pause(axis);
	if (linmot_drive_pending(axis->drive) + 1 < axis->header->queue_slots)
		axis_publish(axis);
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
	if (cycle && !axis->stop.level)
		linmot_axis_commit(axis, cycle, LINMOT_COMMIT_EXACT, 0);
	else
		axis_publish(axis);
}

int linmot_axis_update(struct linmot_axis *axis)
{
	int interrupted = axis_sync(axis);

	if (axis_check_owner(axis) || interrupted)
		return axis->result;
	if (axis->limits[0].written || axis->limits[1].written)
		linmot_axis_load_traits(axis);
	linmot_stop_follow_group(axis);
	if (axis->update_due)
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

int linmot_axis_prepare(struct linmot_axis *axis, bool strict)
{
	int interrupted = axis_sync(axis);

	if (axis_check_owner(axis))
		return -EPERM;
	if (interrupted && strict)
		return interrupted;
	if (!axis->state.online)
		return linmot_axis_fail(axis, -ENOLINK, NULL);
	linmot_stop_follow_group(axis);
	return 0;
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
	linmot_drive_read(opened->drive, &opened->sample);
	opened->first_sample = opened->sample.sequence;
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

uint32_t linmot_axis_request_id(const struct linmot_axis *axis)
{
	return axis->request_id;
}

uint32_t linmot_axis_activity(const struct linmot_axis *axis)
{
	enum axis_pause_state pause = axis->pause.state;
	bool braking = pause == PAUSE_WANTED || pause == PAUSE_BRAKING;
	bool sending = axis->motion.deferred || (axis->untaken && !axis_has_queued(axis)) ||
		       (pause && !axis->pause.wanted) ||
		       (axis->motion.is_move &&
			(axis->outputs.ds402_control & DS402_CONTROL_START ||
			 axis->sample.data.ds402_status & DS402_STATUS_TAKEN));

	return (axis->motion.active ? LINMOT_AXIS_IN_MOTION : 0) |
	       (native_shows_in_target(axis) ? LINMOT_AXIS_IN_TARGET : 0) |
	       (native_shows_armed(axis) ? LINMOT_AXIS_ARMED : 0) |
	       (axis->pause.wanted ? LINMOT_AXIS_FROZEN : 0) |
	       (axis->stop.level || braking ? LINMOT_AXIS_STOPPING : 0) |
	       (sending && !axis->stream.started ? LINMOT_AXIS_SENDING : 0);
}
