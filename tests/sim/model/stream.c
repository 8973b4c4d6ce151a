// SPDX-License-Identifier: GPL-2.0-or-later
/* Streamed set-points (linmot-facts.md 1): straight lines between them, 1.5 periods behind. */
#include <string.h>

#include "internal.h"

#define TOLERANCE_PERCENT 10

static void open_stream(struct sim_drive *drive)
{
	struct sim_stream *stream = &drive->axis.stream;

	sim_axis_begin(drive, SIM_MOTION_STREAM);
	memset(stream, 0, sizeof(*stream));
	stream->last_position = drive->axis.demand;
}

static void push(struct sim_drive *drive, double position, uint64_t due_ns)
{
	struct sim_stream *stream = &drive->axis.stream;
	unsigned int tail = (stream->head + stream->count) % SIM_STREAM_POINTS;

	if (stream->count == SIM_STREAM_POINTS) {
		sim_state_fail(drive, ERROR_STREAM_OVERFLOW);
		return;
	}
	stream->points[tail].position = position;
	stream->points[tail].due_ns = due_ns;
	stream->count++;
	stream->due_ns = due_ns;
	drive->axis.target = position;
}

/* In whole bus cycles where those are known, so that jitter breaks no rule. */
static uint64_t interval_since(const struct sim_drive *drive, uint64_t then_ns)
{
	const uint64_t interval_ns = drive->time_ns - then_ns;
	const uint64_t period_ns = drive->period_ns;

	if (!period_ns)
		return interval_ns;
	return MAX((interval_ns + period_ns / 2) / period_ns, 1) * period_ns;
}

static bool too_long(uint64_t interval_ns, uint64_t limit_ns)
{
	return interval_ns * 100 > limit_ns * (100 + TOLERANCE_PERCENT);
}

static bool keeps_rules(struct sim_drive *drive, uint64_t interval_ns,
			const struct sim_stream_rules *rules)
{
	if (interval_ns * 100 < rules->shortest_ns * (100 - TOLERANCE_PERCENT))
		sim_state_fail(drive, ERROR_STREAM_TOO_FAST);
	else if (!drive->axis.stream.period_ns && too_long(interval_ns, rules->longest_ns))
		sim_state_fail(drive, ERROR_STREAM_TOO_SLOW);
	return !drive->mc.error;
}

static void add_point(struct sim_drive *drive, double position,
		      const struct sim_stream_rules *rules)
{
	struct sim_stream *stream = &drive->axis.stream;
	const uint64_t interval_ns = interval_since(drive, stream->arrival_ns);
	uint64_t configured_ns = 0;
	uint64_t periods;

	if (!keeps_rules(drive, interval_ns, rules) ||
	    !sim_axis_can_follow(drive, stream->last_position, position, interval_ns))
		return;
	if (rules->configured_period)
		configured_ns = (uint64_t)sim_param_get(drive, UPID_STREAM_PERIOD) * NS_PER_US;
	if (!stream->period_ns) {
		stream->period_ns = configured_ns ? configured_ns : interval_ns;
		push(drive, stream->last_position, stream->arrival_ns + stream->period_ns * 3 / 2);
	}

	periods = MAX((interval_ns + stream->period_ns / 2) / stream->period_ns, 1);
	if (periods > 1) {
		drive->witness.stream_gaps++;
		sim_witness_event(drive, SIM_EVENT_STREAM_GAP, (uint16_t)(periods - 1));
	}
	if (!configured_ns)
		push(drive, position, drive->time_ns + stream->period_ns * 3 / 2);
	else if (stream->due_ns + periods * configured_ns < drive->time_ns)
		sim_state_fail(drive, ERROR_STREAM_UNDERFLOW);
	else
		push(drive, position, stream->due_ns + periods * configured_ns);
}

void sim_stream_point(struct sim_drive *drive, double position,
		      const struct sim_stream_rules *rules)
{
	struct sim_stream *stream = &drive->axis.stream;

	drive->witness.stream_points++;
	if (drive->axis.motion == SIM_MOTION_STREAM && !stream->closing)
		add_point(drive, position, rules);
	else if (sim_axis_can_follow(drive, drive->axis.demand, position, 0))
		open_stream(drive);
	stream->longest_period_ns = rules->longest_ns;
	stream->arrival_ns = drive->time_ns;
	stream->last_position = position;
}

void sim_stream_close(struct sim_drive *drive)
{
	struct sim_stream *stream = &drive->axis.stream;

	if (drive->axis.motion != SIM_MOTION_STREAM || stream->closing)
		return;
	stream->closing = true;
	if (!stream->period_ns)
		push(drive, stream->last_position, drive->time_ns + NS_PER_MS);
}

void sim_stream_follow(struct sim_drive *drive, double position, uint64_t period_ns)
{
	struct sim_axis *axis = &drive->axis;
	bool following = axis->motion == SIM_MOTION_STREAM;

	if (sim_counts(position) == sim_counts(following ? axis->target : axis->demand) ||
	    !sim_axis_can_follow(drive, axis->demand, position, following ? period_ns : 0))
		return;
	if (!following)
		open_stream(drive);
	drive->witness.stream_points++;
	axis->stream.closing = true;
	axis->stream.count = 0;
	axis->stream.period_ns = period_ns;
	push(drive, position, drive->time_ns + period_ns);
}

static void supervise(struct sim_drive *drive)
{
	const struct sim_stream *stream = &drive->axis.stream;
	const uint64_t silence_ns = drive->time_ns - stream->arrival_ns;

	if (!stream->period_ns) {
		if (too_long(silence_ns, stream->longest_period_ns + drive->period_ns / 2))
			sim_state_fail(drive, ERROR_STREAM_TOO_SLOW);
	} else if (silence_ns > stream->period_ns * (3 + 2 * drive->options.stream_slack) / 2) {
		drive->witness.stream_gaps++;
		sim_witness_event(drive, SIM_EVENT_STREAM_GAP, 0);
		sim_state_fail(drive, ERROR_STREAM_UNDERFLOW);
	}
}

void sim_stream_step(struct sim_drive *drive, uint64_t from_ns)
{
	struct sim_axis *axis = &drive->axis;
	struct sim_stream *stream = &axis->stream;
	const double before = axis->demand;
	uint64_t reached_ns = from_ns;

	while (stream->count) {
		const double position = stream->points[stream->head].position;
		const uint64_t due_ns = stream->points[stream->head].due_ns;

		if (due_ns > drive->time_ns) {
			axis->demand += (position - axis->demand) *
					(double)(drive->time_ns - reached_ns) /
					(double)(due_ns - reached_ns);
			break;
		}
		axis->demand = position;
		reached_ns = MAX(reached_ns, due_ns);
		stream->head = (stream->head + 1) % SIM_STREAM_POINTS;
		stream->count--;
	}
	axis->velocity = (axis->demand - before) * NS_PER_S / (double)(drive->time_ns - from_ns);
	axis->acceleration = 0;
	if (!stream->closing)
		supervise(drive);
}
