// SPDX-License-Identifier: LGPL-2.1-or-later
/* The requests that both profiles have, other than stops: when each may begin, and what it ends. */

#include "axis.h"

/* For the requests that release the kernel's stop. They wait for a stop that is under way. */
static int begin_rearmed(struct linmot_axis *axis, axis_step step)
{
	axis->request_id++;
	if (axis->stop.level) {
		axis->stop.next = step;
		return 0;
	}
	linmot_axis_unqueue(axis);
	axis->motion = (struct axis_motion){};
	axis->pause = (struct axis_pause){};
	axis->rearm = true;
	return linmot_axis_begin(axis, step, 0);
}

/* A request that has nothing to do: the update goes on telling of the one under way, if any. */
static int stand_aside(struct linmot_axis *axis)
{
	if (!axis->step)
		axis->result = 0;
	return 0;
}

static bool is_switched_on(const struct linmot_axis *axis)
{
	return axis->committing && axis->state.enabled && axis->profile->is_on(axis) &&
	       !axis->state.faulted && !axis->sample.stop_cause;
}

int linmot_axis_enable(struct linmot_axis *axis)
{
	int ret = linmot_axis_prepare(axis, true);

	if (ret)
		return ret;
	if (axis->state.faulted)
		return linmot_axis_fail_state(axis);
	if (axis->step == axis->profile->enable || axis->stop.next == axis->profile->enable)
		return 0;

	if (is_switched_on(axis) && !axis->held && !axis->stop.level) {
		if (axis->step)
			return linmot_axis_fail(axis, -EAGAIN,
						"the axis is enabled and busy; wait, or stop it");
		if (axis->pause.state)
			return linmot_axis_fail_state(axis);
		return stand_aside(axis);
	}
	linmot_axis_load_traits(axis);
	if (axis_has_trait(axis, LINMOT_TRAIT_SELF_STARTING) &&
	    !axis_has_trait(axis, LINMOT_TRAIT_MAY_SELF_START))
		return linmot_axis_fail(
			axis, -EBADFD,
			"the drive's run mode would move the axis by itself; set UPID 1450h to 1, or allow it with self_start = yes");
	return begin_rearmed(axis, axis->profile->enable);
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
	int ret = linmot_axis_prepare(axis, true);
	bool latched;

	if (ret)
		return ret;
	/* The request under way may be releasing the kernel's stop already. */
	latched = axis->sample.stop_cause && !axis->rearm;
	if (axis->step == axis->profile->acknowledge ||
	    (!axis->state.faulted && !latched && (axis->step || axis->committing)))
		return stand_aside(axis);
	return begin_rearmed(axis, axis->profile->acknowledge);
}

int linmot_axis_set_channel(struct linmot_axis *axis, unsigned int channel, int32_t value)
{
	if (linmot_drive_is_inherited(axis->drive))
		return linmot_axis_prepare(axis, false);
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

int linmot_axis_admit(struct linmot_axis *axis, unsigned int needs, uint64_t cycle)
{
	bool tells_homed = axis_has(axis, LINMOT_FIELD_STATE_VAR) ||
			   axis_has(axis, LINMOT_FIELD_STATUS_WORD);
	int ret = linmot_axis_prepare(axis, true);

	if (ret)
		return ret;
	if (axis->sample.stop_cause && !axis->state.faulted)
		return linmot_axis_fail(axis, -ECANCELED, NULL);
	if (axis->state.faulted || !axis->epoch || axis->stop.level || axis->held ||
	    axis->pause.state || !axis->profile->is_ready(axis))
		return linmot_axis_fail_state(axis);
	if (axis_has_queued(axis) || axis->stream.started)
		return linmot_axis_fail(axis, -EAGAIN,
					"a stream or a timed move is queued; wait for it, or stop");
	if (needs & NEEDS_HOMED && tells_homed && !axis->state.homed)
		return linmot_axis_fail(axis, -EBADFD, "the axis is not homed; home it first");
	if (needs & NEEDS_REST &&
	    (axis->step || axis->state.moving || axis->outputs.target_velocity))
		return linmot_axis_fail(axis, -EBADFD,
					"the axis is busy; let it come to rest first");
	linmot_axis_load_traits(axis);
	return linmot_axis_check_cycle(axis, cycle);
}

int linmot_axis_take_over(struct linmot_axis *axis, const struct axis_motion *motion,
			  axis_step step, uint64_t cycle)
{
	axis->request_id++;
	axis->motion = *motion;
	axis->motion.active = true;
	axis->pause.became_stop = false;
	axis->queued_until = cycle;
	return linmot_axis_begin(axis, step, cycle);
}

int linmot_axis_routine(struct linmot_axis *axis, enum linmot_routine routine)
{
	static const unsigned int needs[LINMOT_ROUTINE_JOG_MINUS + 1] = {
		[LINMOT_ROUTINE_GO_TO_POSITION] = NEEDS_HOMED,
		[LINMOT_ROUTINE_INITIAL_POSITION] = NEEDS_HOMED,
		[LINMOT_ROUTINE_CLEARANCE_CHECK] = NEEDS_HOMED,
	};

	if ((unsigned int)routine >= LENGTH(needs))
		return linmot_axis_fail(axis, -EINVAL, "there is no such routine");
	return linmot_axis_admit(axis, needs[routine], 0) ?: axis->profile->routine(axis, routine);
}

int linmot_axis_home(struct linmot_axis *axis)
{
	return linmot_axis_routine(axis, LINMOT_ROUTINE_HOME);
}

/* @asked gets the defaults, and @given the values that the drive would be sent. */
static int plan_move(struct linmot_axis *axis, struct linmot_move *asked, struct linmot_move *given,
		     bool send)
{
	const struct linmot_traits *traits = &axis->layout.traits;
	int ret;

	if (asked->flags & ~LINMOT_MOVE_RELATIVE || asked->reserved)
		return linmot_axis_fail(axis, -EINVAL, "the move has unknown flags; clear them");
	if (!is_number(asked->position) || !is_speed(asked->velocity) ||
	    !is_speed(asked->acceleration) || !is_speed(asked->deceleration))
		return linmot_axis_fail(
			axis, -ERANGE,
			"a speed is negative, or a value is too large or not a number; correct it");
	ret = linmot_axis_admit(axis, NEEDS_HOMED, asked->cycle);
	if (ret)
		return ret;

	if (axis_is_ds402(axis) || axis->layout.command_size > sizeof(int32_t)) {
		asked->velocity = asked->velocity ?: default_velocity(traits);
		asked->acceleration = asked->acceleration ?: default_acceleration(traits);
		asked->deceleration = asked->deceleration ?: asked->acceleration;
	}
	*given = *asked;
	return axis->profile->move(axis, given, send);
}

int linmot_axis_check_move(struct linmot_axis *axis, const struct linmot_move *move)
{
	struct linmot_move asked = *move, given;

	return plan_move(axis, &asked, &given, false);
}

int linmot_axis_move(struct linmot_axis *axis, const struct linmot_move *move,
		     struct linmot_move *sent)
{
	struct linmot_move asked = *move, given = {};
	int ret = plan_move(axis, &asked, &given, true);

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
