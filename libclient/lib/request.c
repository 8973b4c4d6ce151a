// SPDX-License-Identifier: LGPL-2.1-or-later
/* The requests that both profiles have. */

#include "axis.h"

/* For the requests that release the kernel's stop. */
static int begin_rearmed(struct linmot_axis *axis, axis_step step)
{
	linmot_axis_unqueue(axis);
	axis->rearm = true;
	return linmot_axis_begin(axis, step, 0);
}

int linmot_axis_enable(struct linmot_axis *axis)
{
	int ret = linmot_axis_prepare(axis);

	if (ret)
		return ret;
	if (axis->state.faulted)
		return linmot_axis_fail_state(axis);
	/* Its step would take the end of a motion out of sight. */
	if (axis->step && axis->step != axis->profile->enable && axis->profile->is_on(axis) &&
	    axis->state.enabled)
		return linmot_axis_fail(axis, -EAGAIN,
					"the axis is enabled and busy; wait, or stop it");
	return begin_rearmed(axis, axis->profile->enable);
}

int linmot_axis_disable(struct linmot_axis *axis)
{
	/* A stop that this finds is no reason to stay on. */
	linmot_axis_prepare(axis);
	if (!axis->state.online)
		return linmot_axis_fail(axis, -ENOLINK, NULL);
	return begin_rearmed(axis, axis->profile->disable);
}

int linmot_axis_pulse_acknowledge(struct linmot_axis *axis, uint16_t *control, uint16_t bit,
				  bool at_rest)
{
	if (axis->phase == ACKNOWLEDGE_RELEASED)
		return axis->state.faulted ? linmot_axis_fail_state(axis) : 0;

	if (axis->phase == ACKNOWLEDGE_REACTING && at_rest) {
		*control |= bit;
		linmot_axis_phase(
			axis, ACKNOWLEDGE_PULSED, AXIS_ANSWER_MS,
			"the drive still shows its error; remove the cause and acknowledge again");
	} else if (axis->phase == ACKNOWLEDGE_PULSED && !axis->state.faulted) {
		*control &= ~bit;
		axis->phase = ACKNOWLEDGE_RELEASED;
	}
	return LINMOT_BUSY;
}

int linmot_axis_acknowledge(struct linmot_axis *axis)
{
	int ret = linmot_axis_prepare(axis);

	if (ret)
		return ret;
	/* Nothing to acknowledge, and a motion to leave alone. */
	if (axis->step && !axis->state.faulted && !axis->sample.stop_cause)
		return 0;
	return begin_rearmed(axis, axis->profile->acknowledge);
}

static int begin_stop(struct linmot_axis *axis, bool hold)
{
	linmot_axis_prepare(axis);
	if (!axis->state.online)
		return linmot_axis_fail(axis, -ENOLINK, NULL);
	/* A re-arm may be on its way, which only the kernel's stop is sure to undo. */
	if (axis->sample.stop_cause)
		return linmot_axis_trip(axis);

	linmot_axis_unqueue(axis);
	axis->rearm = false;
	axis->hold = hold;
	return linmot_axis_begin(axis, axis->profile->stop, 0);
}

int linmot_axis_stop(struct linmot_axis *axis)
{
	return begin_stop(axis, false);
}

int linmot_axis_abort(struct linmot_axis *axis)
{
	return begin_stop(axis, true);
}

int linmot_axis_freeze(struct linmot_axis *axis, bool frozen)
{
	int ret = linmot_axis_prepare(axis);

	if (ret)
		return ret;
	if (!axis->committing || !axis->state.enabled || !axis->profile->is_on(axis))
		return linmot_axis_fail_state(axis);
	if (axis->hold || axis->step == axis->profile->stop)
		return linmot_axis_fail(axis, -EBADFD, "the move was stopped; start a new one");
	if (axis->queued_until > axis->sample.cycle || axis->stream.started)
		return linmot_axis_fail(axis, -EBADFD,
					"a stream or a timed move cannot pause; stop it");
	/* A halt ends the homing, and its release does not start that again. */
	if (axis_is_ds402(axis) && axis->outputs.ds402_mode == LINMOT_DS402_HOMING)
		return linmot_axis_fail(axis, -EBADFD, "DS402's homing cannot pause; stop it");
	axis->profile->freeze(axis, frozen);
	return linmot_axis_commit(axis, 0, 0, 0);
}

int linmot_axis_set_channel(struct linmot_axis *axis, unsigned int channel, int32_t value)
{
	if (channel >= LINMOT_OUTPUT_CHANNELS || !axis->layout.output_source[channel])
		return linmot_axis_fail(
			axis, -EOPNOTSUPP,
			"that output channel is not mapped; add it to the drive's configuration");
	if (!axis->committing || !axis->epoch)
		return linmot_axis_fail(
			axis, -EBADFD,
			"nothing is being sent yet; enable or disable the axis first");
	axis->outputs.channel[channel] = value;
	return 0;
}

int linmot_axis_routine(struct linmot_axis *axis, enum linmot_routine routine)
{
	bool positioned = routine != LINMOT_ROUTINE_HOME &&
			  routine != LINMOT_ROUTINE_PHASE_SEARCH &&
			  routine != LINMOT_ROUTINE_JOG_PLUS && routine != LINMOT_ROUTINE_JOG_MINUS;
	int ret;

	if ((unsigned int)routine > LINMOT_ROUTINE_JOG_MINUS)
		return linmot_axis_fail(axis, -EINVAL, "there is no such routine");
	ret = linmot_axis_prepare_motion(axis, positioned);
	return ret ?: axis->profile->routine(axis, routine);
}

int linmot_axis_home(struct linmot_axis *axis)
{
	return linmot_axis_routine(axis, LINMOT_ROUTINE_HOME);
}

int linmot_axis_move(struct linmot_axis *axis, const struct linmot_move *move,
		     struct linmot_move *sent)
{
	struct linmot_move asked = *move, given;
	int ret;

	if (move->flags & ~LINMOT_MOVE_RELATIVE || move->reserved)
		return linmot_axis_fail(axis, -EINVAL, "the move has unknown flags; clear them");
	if (!is_number(move->position) || !is_speed(move->velocity) ||
	    !is_speed(move->acceleration) || !is_speed(move->deceleration))
		return linmot_axis_fail(
			axis, -ERANGE,
			"a speed is negative, or a value is too large or not a number; correct it");
	ret = linmot_axis_prepare_motion(axis, true) ?: linmot_axis_check_cycle(axis, move->cycle);
	if (ret)
		return ret;

	if (axis_is_ds402(axis) || axis->layout.command_size > sizeof(int32_t)) {
		asked.velocity = asked.velocity ?: AXIS_DEFAULT_VELOCITY;
		asked.acceleration = asked.acceleration ?: AXIS_DEFAULT_ACCELERATION;
		asked.deceleration = asked.deceleration ?: asked.acceleration;
	}
	given = asked;
	ret = axis->profile->move(axis, &given);
	if (ret)
		return ret;
	if (sent)
		*sent = given;
	return given.position != asked.position || given.velocity != asked.velocity ||
	       given.acceleration != asked.acceleration || given.deceleration != asked.deceleration;
}

int linmot_axis_go_to(struct linmot_axis *axis, int32_t position)
{
	const struct linmot_move move = { .position = position };

	return linmot_axis_move(axis, &move, NULL);
}
