// SPDX-License-Identifier: LGPL-2.1-or-later
/* Streams of set-points. Each is a commit for its own cycle that demands the next in time. */

#include <stdlib.h>

#include "ds402.h"
#include "native.h"

#define COMMAND_STOP_STREAMING 0x03f0
#define START_TOLERANCE	       1000
#define START_DELAY_CYCLES     2
/* The drive's output lags 1.5 periods, so the last set-point is held for this many more. */
#define END_REPEATS 2

struct stream_form {
	uint16_t command;
	uint32_t min_ns;
	uint32_t max_ns;
};

/* For each kind: with the period that the drive measures, and with the one that is set in it. */
static const struct stream_form stream_forms[][2] = {
	[LINMOT_STREAM_P] = { { 0x0300, 2000000, 5000000 }, { 0x0320, 2000000, 5000000 } },
	[LINMOT_STREAM_PV] = { { 0x0310, 2000000, 5000000 }, { 0x0330, 400000, 10000000 } },
	[LINMOT_STREAM_PVA] = { { 0x0340, 400000, 10000000 }, { 0x0350, 400000, 10000000 } },
};

static const int8_t ds402_modes[] = {
	[LINMOT_STREAM_P] = LINMOT_DS402_CYCLIC_POSITION,
	[LINMOT_STREAM_INTERPOLATED] = LINMOT_DS402_INTERPOLATED_POSITION,
	[LINMOT_STREAM_VELOCITY] = LINMOT_DS402_CYCLIC_VELOCITY,
};

static int stream_step(struct linmot_axis *axis)
{
	if (axis->state.faulted || !axis->profile->is_ready(axis))
		return linmot_axis_fail_state(axis);
	return LINMOT_BUSY;
}

static void native_encode(const struct axis_stream *stream, const struct linmot_setpoint *setpoint,
			  struct linmot_command *command)
{
	const int64_t values[] = { setpoint->position, setpoint->velocity, setpoint->acceleration };

	linmot_command_encode(command, stream->command, values, stream->kind - LINMOT_STREAM_P + 1);
}

static int native_choose(struct linmot_axis *axis, struct axis_stream *stream, uint32_t period_ns)
{
	uint32_t configured_ns = axis->layout.traits.stream_period_ns;
	uint32_t cycle_ns = axis->header->cycle_ns;
	const struct stream_form *form;
	struct linmot_command command;

	if (stream->kind >= LENGTH(stream_forms))
		return linmot_axis_fail(
			axis, -EOPNOTSUPP,
			"only a DS402 drive has this kind of stream; use P, PV or PVA");
	if (!period_ns)
		period_ns = configured_ns;
	if (!period_ns)
		period_ns = roundup(stream_forms[stream->kind][0].min_ns, cycle_ns);
	form = &stream_forms[stream->kind][period_ns == configured_ns];

	if (period_ns % cycle_ns)
		return linmot_axis_fail(
			axis, -ERANGE,
			"the period is no multiple of the bus cycle; change one of them");
	if (period_ns < form->min_ns || period_ns > form->max_ns)
		return linmot_axis_fail(
			axis, -ERANGE,
			"the drive does not take this period; use 2 to 5 ms, or 0.4 to 10 ms with PVA");
	stream->command = form->command;
	stream->period = period_ns / cycle_ns;
	native_encode(stream, &stream->last, &command);
	return linmot_native_check(axis, &command);
}

static int ds402_choose(struct linmot_axis *axis, struct axis_stream *stream, uint32_t period_ns)
{
	if (!ds402_modes[stream->kind])
		return linmot_axis_fail(
			axis, -EOPNOTSUPP,
			"a DS402 drive streams positions or velocities, not both; leave one out");
	if (!axis_has(axis, LINMOT_FIELD_DS402_MODE) ||
	    !axis_has(axis, stream->kind == LINMOT_STREAM_VELOCITY ? LINMOT_FIELD_TARGET_VELOCITY :
								     LINMOT_FIELD_TARGET_POSITION))
		return linmot_axis_fail(axis, -EOPNOTSUPP,
					"the drive's map lacks the mode or the target; map them");
	if (period_ns && period_ns != axis->header->cycle_ns)
		return linmot_axis_fail(
			axis, -ERANGE,
			"a DS402 drive takes a set-point in every cycle; use the cycle as the period");
	stream->period = 1;
	return 0;
}

int linmot_axis_stream_begin(struct linmot_axis *axis, enum linmot_stream_kind kind,
			     uint32_t period_ns, uint64_t cycle)
{
	const struct axis_motion motion = { .is_stream = true,
					    .completion = LINMOT_COMPLETION_TARGET };
	struct axis_stream stream = { .kind = kind, .cycle = cycle };
	uint32_t watchdog = axis->header->watchdog_cycles;
	int ret;

	if ((unsigned int)kind > LINMOT_STREAM_VELOCITY)
		return linmot_axis_fail(axis, -EINVAL, "there is no such kind of stream");
	ret = linmot_axis_admit(axis, NEEDS_HOMED | NEEDS_REST, cycle);
	if (ret)
		return ret;
	/* A stream leaves no gap for the command that disarms. */
	if (native_shows_armed(axis))
		return linmot_axis_fail(axis, -EBADFD, "a command is armed; stop the axis first");

	ret = axis_is_ds402(axis) ? ds402_choose(axis, &stream, period_ns) :
				    native_choose(axis, &stream, period_ns);
	if (ret)
		return ret;
	if (watchdog && stream.period > watchdog)
		return linmot_axis_fail(
			axis, -ERANGE,
			"the period is longer than the watchdog's time; change one of them");
	axis->stream = stream;
	return linmot_axis_take_over(axis, &motion, stream_step, 0) ?: (int)stream.period;
}

static int check_start(struct linmot_axis *axis, int32_t position)
{
	int64_t tolerance = START_TOLERANCE + axis->layout.position_resolution / 2;
	int32_t here;

	if (axis->stream.kind == LINMOT_STREAM_VELOCITY)
		return 0;
	if (!linmot_axis_position(axis, &here))
		return linmot_axis_fail(
			axis, -EOPNOTSUPP,
			"the stream's start could not be checked; map the actual position");
	if (llabs((int64_t)position - here) > tolerance)
		return linmot_axis_fail(
			axis, -ERANGE,
			"the stream does not start where the axis is; move there first");
	return 0;
}

static void stream_put(struct linmot_axis *axis, const struct linmot_setpoint *setpoint)
{
	struct linmot_output_data *outputs = &axis->outputs;
	enum linmot_stream_kind kind = axis->stream.kind;
	struct linmot_command command;

	if (!axis_is_ds402(axis)) {
		native_encode(&axis->stream, setpoint, &command);
		linmot_native_put(axis, &command);
		return;
	}
	outputs->ds402_mode = ds402_modes[kind];
	outputs->ds402_control = DS402_ENABLE_OPERATION;
	if (kind == LINMOT_STREAM_INTERPOLATED)
		outputs->ds402_control |= DS402_CONTROL_START;
	if (kind == LINMOT_STREAM_VELOCITY)
		outputs->target_velocity = setpoint->velocity * DS402_VELOCITY_FACTOR;
	else
		outputs->target_position = setpoint->position;
}

/* Fails unless a stream is open and @count more commits fit beside the slot for a stop. */
static int check_room(struct linmot_axis *axis, uint32_t count)
{
	if (linmot_drive_is_inherited(axis->drive))
		return linmot_axis_prepare(axis, false);
	if (axis->step != stream_step && axis->result < 0)
		return axis->result;
	if (axis->step != stream_step)
		return linmot_axis_fail(axis, -EBADFD, "no stream is open; begin one");
	if (linmot_drive_pending(axis->drive) + count >= axis->header->queue_slots)
		return linmot_axis_fail(axis, -EAGAIN, "the queue is full; wait for a cycle");
	return 0;
}

static void stream_queue(struct linmot_axis *axis, const struct linmot_setpoint *setpoint)
{
	struct axis_stream *stream = &axis->stream;

	stream_put(axis, setpoint);
	linmot_axis_commit(axis, stream->cycle, 0, stream->period);
	stream->started = true;
	stream->cycle += stream->period;
	stream->before = stream->last;
	stream->last = *setpoint;
}

static int check_limits(struct linmot_axis *axis, const struct linmot_setpoint *setpoint)
{
	const struct axis_stream *stream = &axis->stream;
	const struct linmot_setpoint setpoints[] = { stream->before, stream->last, *setpoint };
	struct linmot_effect effect;

	linmot_stream_effect(stream->kind, stream->period * axis->header->cycle_ns, setpoints,
			     &effect);
	return linmot_axis_check_effect(axis, &effect);
}

int linmot_axis_stream_push(struct linmot_axis *axis, const struct linmot_setpoint *setpoint)
{
	struct axis_stream *stream = &axis->stream;
	int ret = check_room(axis, 1);

	if (ret)
		return ret;
	if (!is_number(setpoint->position) || !is_number(setpoint->velocity) ||
	    !is_number(setpoint->acceleration))
		return linmot_axis_fail(axis, -ERANGE, "a set-point is not a number; correct it");
	if (stream->kind == LINMOT_STREAM_VELOCITY &&
	    (setpoint->velocity > INT32_MAX / DS402_VELOCITY_FACTOR ||
	     setpoint->velocity < INT32_MIN / DS402_VELOCITY_FACTOR))
		return linmot_axis_fail(axis, -ERANGE,
					"DS402 takes up to 214 m/s; change the value");

	if (!stream->started) {
		ret = linmot_axis_prepare(axis, true) ?: check_room(axis, 1);
		ret = ret ?: linmot_axis_check_cycle(axis, stream->cycle);
		ret = ret ?: check_start(axis, setpoint->position);
		stream->last = (struct linmot_setpoint){ .position = setpoint->position };
		stream->before = stream->last;
	}
	ret = ret ?: check_limits(axis, setpoint);
	if (ret)
		return ret;
	stream->cycle = stream->cycle ?: axis->sample.cycle + START_DELAY_CYCLES;
	stream_queue(axis, setpoint);
	return 0;
}

uint32_t linmot_axis_stream_queued(const struct linmot_axis *axis)
{
	if (!axis->stream.started || linmot_drive_is_inherited(axis->drive))
		return 0;
	return linmot_drive_pending(axis->drive);
}

static int ds402_end_step(struct linmot_axis *axis)
{
	int ret = stream_step(axis);

	if (ret == LINMOT_BUSY && axis->queued_until < axis->sample.cycle && !axis->state.moving)
		return linmot_axis_arrive(axis, !axis->motion.has_target);
	return ret;
}

static int unused_step(struct linmot_axis *axis)
{
	axis->motion.active = false;
	return 0;
}

int linmot_axis_stream_end(struct linmot_axis *axis)
{
	const struct linmot_command stop = { .id = COMMAND_STOP_STREAMING };
	const struct linmot_setpoint rest = { .position = axis->stream.last.position };
	int ret = check_room(axis, END_REPEATS + 1);

	if (ret)
		return ret;
	if (!axis->stream.started)
		return linmot_axis_begin(axis, unused_step, 0);

	for (int i = 0; i < END_REPEATS; i++)
		stream_queue(axis, &rest);
	axis->motion.has_target = axis->stream.kind != LINMOT_STREAM_VELOCITY;
	axis->motion.target = rest.position;
	if (axis_is_ds402(axis)) {
		axis->outputs.ds402_mode = LINMOT_DS402_PROFILE_POSITION;
		axis->outputs.ds402_control = DS402_ENABLE_OPERATION;
	} else {
		linmot_native_put(axis, &stop);
	}
	linmot_axis_commit(axis, axis->stream.cycle, 0, 0);
	return linmot_axis_begin(axis,
				 axis_is_ds402(axis) ? ds402_end_step : linmot_native_command_step,
				 0);
}
