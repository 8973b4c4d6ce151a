// SPDX-License-Identifier: LGPL-2.1-or-later
/* The state machine of CiA 402, and its modes pp, pv and hm. Between requests the mode is pp. */

#include <stdlib.h>

#include "axis.h"
#include "ds402.h"

static uint16_t drive_state(const struct linmot_axis *axis)
{
	return linmot_ds402_main_state(axis->sample.data.ds402_status);
}

static bool shows(const struct linmot_axis *axis, uint16_t bit)
{
	return axis->sample.data.ds402_status & bit;
}

static bool in_mode(const struct linmot_axis *axis)
{
	return !axis_has(axis, LINMOT_FIELD_DS402_MODE_DISPLAY) ||
	       axis->sample.data.ds402_mode_display == axis->outputs.ds402_mode;
}

static bool ds402_is_on(const struct linmot_axis *axis)
{
	return axis->outputs.ds402_control & 1;
}

/* The kernel's quick stop holds the axis, if the drive is set up so. */
static bool ds402_is_held(const struct linmot_axis *axis)
{
	return (axis->outputs.ds402_control & DS402_ENABLE_OPERATION) == DS402_QUICK_STOP;
}

static bool in_operation(const struct linmot_axis *axis)
{
	return drive_state(axis) == LINMOT_STATE_OPERATION_ENABLED;
}

static bool ds402_is_ready(const struct linmot_axis *axis)
{
	return in_operation(axis) &&
	       (axis->outputs.ds402_control & (DS402_ENABLE_OPERATION | DS402_CONTROL_HALT)) ==
		       DS402_ENABLE_OPERATION;
}

/* Leaves no set-point that could move the axis. */
static void ds402_rest(struct linmot_axis *axis)
{
	axis->outputs.ds402_mode = LINMOT_DS402_PROFILE_POSITION;
	if (axis_has(axis, LINMOT_FIELD_ACTUAL_POSITION))
		axis->outputs.target_position = axis->sample.data.actual_position;
	else
		linmot_axis_position(axis, &axis->outputs.target_position);
	axis->outputs.target_velocity = 0;
}

static void set_profile(struct linmot_axis *axis, uint32_t velocity, uint32_t acceleration,
			uint32_t deceleration)
{
	axis->outputs.profile_velocity = velocity * DS402_VELOCITY_FACTOR;
	axis->outputs.profile_acceleration = acceleration * DS402_ACCELERATION_FACTOR;
	axis->outputs.profile_deceleration = deceleration * DS402_ACCELERATION_FACTOR;
}

/* Enters @phase, and notes from when on the status can be believed. */
static void ds402_phase(struct linmot_axis *axis, unsigned int phase, uint32_t ms,
			const char *overdue)
{
	linmot_axis_phase(axis, phase, ms, overdue);
	linmot_axis_doubt(axis);
}

static int ds402_enable(struct linmot_axis *axis)
{
	uint16_t *control = &axis->outputs.ds402_control;

	if (axis->state.faulted)
		return linmot_axis_fail_state(axis);
	axis->held = false;
	if (ds402_is_ready(axis))
		return 0;
	if (!axis->phase)
		linmot_axis_phase(
			axis, 1, AXIS_STATE_MS,
			"the drive did not switch on; check its supply and safety inputs");

	ds402_rest(axis);
	if (!in_mode(axis))
		return LINMOT_BUSY;
	switch (drive_state(axis)) {
	case LINMOT_STATE_READY_TO_SWITCH_ON:
		axis->residue.set_point = false;
		*control = DS402_SWITCH_ON;
		break;
	case LINMOT_STATE_READY_TO_OPERATE:
	case LINMOT_STATE_ABORTING:
		*control = DS402_ENABLE_OPERATION;
		break;
	case LINMOT_STATE_OPERATION_ENABLED:
		/* Merely releasing a halt would set the move going again. */
		if (*control & DS402_CONTROL_HALT)
			linmot_stop_for_enable(axis);
		break;
	default:
		*control = DS402_SHUTDOWN;
	}
	return LINMOT_BUSY;
}

static int ds402_disable(struct linmot_axis *axis)
{
	uint16_t state = drive_state(axis);

	axis->outputs.ds402_control = DS402_DISABLE_VOLTAGE;
	axis->outputs.target_velocity = 0;
	if (!axis->phase) {
		linmot_axis_phase(axis, 1, AXIS_STATE_MS, "the drive did not switch off");
		return LINMOT_BUSY;
	}
	if (state <= LINMOT_STATE_SWITCH_ON_DISABLED || state == LINMOT_STATE_ERROR)
		return 0;
	return LINMOT_BUSY;
}

static int ds402_acknowledge(struct linmot_axis *axis)
{
	uint16_t *control = &axis->outputs.ds402_control;

	if (axis->phase != ACKNOWLEDGE_BEGIN)
		return linmot_axis_pulse_acknowledge(axis, control, DS402_CONTROL_FAULT_RESET,
						     drive_state(axis) == LINMOT_STATE_ERROR);

	if (!axis->state.faulted && axis->state.enabled)
		return 0;
	*control = DS402_DISABLE_VOLTAGE;
	linmot_axis_phase(axis, axis->state.faulted ? ACKNOWLEDGE_REACTING : ACKNOWLEDGE_RELEASED,
			  AXIS_STATE_MS, "the drive did not come to rest");
	return LINMOT_BUSY;
}

static bool has_halted(const struct linmot_axis *axis)
{
	return axis_has_settled(axis) && shows(axis, DS402_STATUS_TARGET_REACHED) &&
	       !axis->state.moving;
}

/* The set-point may be well ahead of the slider, and the last move's speed very low. */
static void retarget(struct linmot_axis *axis)
{
	const struct linmot_traits *traits = &axis->layout.traits;

	set_profile(axis, default_velocity(traits), default_acceleration(traits),
		    default_acceleration(traits));
	axis->outputs.ds402_control |= DS402_CONTROL_START | DS402_CONTROL_IMMEDIATELY;
	axis->motion.arrive_by_ns = linmot_axis_deadline(axis, AXIS_ANSWER_MS);
}

/* A halt only pauses a move, so the axis is given its own position before that is released. */
static int ds402_stop(struct linmot_axis *axis)
{
	enum {
		BEGIN,
		HALTING,
		RETARGETED,
		RELEASED
	};
	uint16_t *control = &axis->outputs.ds402_control;
	bool moved = axis->residue.set_point || axis->stop.lets_go;

	if (!in_operation(axis) || !ds402_is_on(axis)) {
		/* An enable that is under way ends here too. */
		if (drive_state(axis) != LINMOT_STATE_ABORTING)
			*control = DS402_DISABLE_VOLTAGE;
		if (!axis->deadline_ns)
			linmot_axis_phase(axis, BEGIN, AXIS_STATE_MS,
					  "the drive did not come to rest");
		return axis->state.moving || drive_state(axis) == LINMOT_STATE_QUICK_STOP ?
			       LINMOT_BUSY :
			       0;
	}

	switch (axis->phase) {
	case BEGIN:
		/* The cyclic modes know no halt. */
		if (axis->outputs.ds402_mode >= LINMOT_DS402_INTERPOLATED_POSITION)
			axis->outputs.ds402_mode = LINMOT_DS402_PROFILE_POSITION;
		axis->outputs.target_velocity = 0;
		*control = DS402_ENABLE_OPERATION | DS402_CONTROL_HALT;
		ds402_phase(axis, HALTING, AXIS_STATE_MS,
			    "the drive did not halt, so the kernel stops it");
		break;
	case HALTING:
		if (!has_halted(axis))
			break;
		if (axis->stop.level == LEVEL_ABORT)
			return 0;
		if (moved && !linmot_axis_position(axis, &axis->outputs.target_position)) {
			axis->held = true;
			return linmot_axis_fail(
				axis, -EOPNOTSUPP,
				"the axis stands, but without its position the halt cannot be released; disable it, and map the position");
		}
		ds402_rest(axis);
		if (!in_mode(axis) || shows(axis, DS402_STATUS_TAKEN))
			break;
		/* An axis that is not homed would take a set-point for an error. */
		if (moved)
			retarget(axis);
		axis->phase = RETARGETED;
		break;
	case RETARGETED:
		if (*control & DS402_CONTROL_START && !shows(axis, DS402_STATUS_TAKEN))
			break;
		axis->residue.set_point = false;
		*control = DS402_ENABLE_OPERATION;
		if (axis->stop.lets_go)
			linmot_axis_doubt(axis);
		axis->phase = RELEASED;
		break;
	default:
		if (axis->stop.lets_go && !has_halted(axis) &&
		    axis->sample.time_ns < axis->motion.arrive_by_ns)
			break;
		return shows(axis, DS402_STATUS_TAKEN) ? LINMOT_BUSY : 0;
	}
	return LINMOT_BUSY;
}

static int check_operation(struct linmot_axis *axis)
{
	return axis->state.faulted || !in_operation(axis) ? linmot_axis_fail_state(axis) : 0;
}

static int home_step(struct linmot_axis *axis)
{
	enum {
		BEGIN,
		SWITCHING,
		RUNNING,
		LEAVING
	};
	int ret = check_operation(axis);

	if (ret)
		return ret;
	switch (axis->phase) {
	case BEGIN:
		axis->residue.set_point = false;
		axis->outputs.ds402_mode = LINMOT_DS402_HOMING;
		axis->outputs.ds402_control = DS402_ENABLE_OPERATION;
		linmot_axis_phase(axis, SWITCHING, AXIS_ANSWER_MS,
				  "the drive did not enter homing mode");
		break;
	case SWITCHING:
		if (!in_mode(axis))
			break;
		axis->outputs.ds402_control |= DS402_CONTROL_START;
		ds402_phase(axis, RUNNING, 0, NULL);
		break;
	case RUNNING:
		if (!axis_has_settled(axis))
			break;
		if (shows(axis, DS402_STATUS_HOMING_ERROR))
			ret = linmot_axis_fail(axis, -EIO,
					       "homing failed; check the homing method");
		else if (!shows(axis, DS402_STATUS_TAKEN) ||
			 !shows(axis, DS402_STATUS_TARGET_REACHED))
			break;
		axis->outputs.ds402_control = DS402_ENABLE_OPERATION;
		ds402_rest(axis);
		linmot_axis_phase(axis, LEAVING, AXIS_ANSWER_MS,
				  "the drive did not leave homing mode");
		break;
	default:
		if (in_mode(axis) && axis->state.main_state != LINMOT_STATE_HOMING)
			return linmot_axis_arrive(axis, true);
	}
	return ret ?: LINMOT_BUSY;
}

static int ds402_routine(struct linmot_axis *axis, enum linmot_routine routine)
{
	if (routine != LINMOT_ROUTINE_HOME)
		return linmot_axis_fail(
			axis, -EOPNOTSUPP,
			"a DS402 drive has no such routine; use a move or a velocity");
	return linmot_axis_take_over(axis, &(const struct axis_motion){}, home_step, 0);
}

static bool takes_set_point(const struct linmot_axis *axis)
{
	return axis->outputs.ds402_mode == LINMOT_DS402_PROFILE_POSITION && in_mode(axis) &&
	       !shows(axis, DS402_STATUS_TAKEN) &&
	       !(axis->outputs.ds402_control & DS402_CONTROL_START);
}

/* No bit tells that the set-points have ended, so the time to arrive runs while the axis stands. */
static int follow_move(struct linmot_axis *axis)
{
	int32_t position = axis->sample.data.actual_position;
	bool reached = shows(axis, DS402_STATUS_TARGET_REACHED);
	struct axis_motion *motion = &axis->motion;

	if (!axis_has_settled(axis) || shows(axis, DS402_STATUS_TAKEN))
		return LINMOT_BUSY;
	if (reached && shows(axis, DS402_STATUS_LIMITED))
		return linmot_axis_fail(
			axis, -ERANGE,
			"a limit in the drive has cut the move short; check its position limits, 607Dh");
	if (!reached && (!axis_has(axis, LINMOT_FIELD_ACTUAL_POSITION) ||
			 llabs((int64_t)position - motion->landmark) > motion->stride)) {
		motion->landmark = position;
		motion->arrive_by_ns = 0;
	}
	return linmot_axis_arrive(axis, reached);
}

static int move_step(struct linmot_axis *axis)
{
	enum {
		BEGIN,
		SWITCHING,
		OFFERED,
		MOVING
	};
	uint16_t *control = &axis->outputs.ds402_control;
	int ret = check_operation(axis);

	if (ret)
		return ret;
	if (axis->phase == BEGIN)
		linmot_axis_phase(axis, SWITCHING, AXIS_ANSWER_MS,
				  "the drive did not take the set-point");

	if (axis->phase == SWITCHING && takes_set_point(axis)) {
		*control |= DS402_CONTROL_START | DS402_CONTROL_IMMEDIATELY |
			    (axis->relative ? DS402_CONTROL_RELATIVE : 0);
		axis->phase = OFFERED;
	} else if (axis->phase == SWITCHING) {
		axis->outputs.ds402_mode = LINMOT_DS402_PROFILE_POSITION;
		*control = DS402_ENABLE_OPERATION;
	} else if (axis->phase == OFFERED && shows(axis, DS402_STATUS_TAKEN)) {
		*control = DS402_ENABLE_OPERATION;
		linmot_axis_phase(axis, MOVING, 0, NULL);
	} else if (axis->phase == MOVING) {
		return follow_move(axis);
	}
	return LINMOT_BUSY;
}

static int check_profile(struct linmot_axis *axis, enum linmot_field target,
			 const struct linmot_effect *effect)
{
	if (!axis_has(axis, target) || !axis_has(axis, LINMOT_FIELD_DS402_MODE) ||
	    !axis_has(axis, LINMOT_FIELD_PROFILE_ACCELERATION) ||
	    !axis_has(axis, LINMOT_FIELD_PROFILE_DECELERATION) ||
	    (target == LINMOT_FIELD_TARGET_POSITION &&
	     !axis_has(axis, LINMOT_FIELD_PROFILE_VELOCITY)))
		return linmot_axis_fail(
			axis, -EOPNOTSUPP,
			"the drive's map lacks the mode, the target or the profile; map them");
	if (effect->velocity > INT32_MAX / DS402_VELOCITY_FACTOR ||
	    effect->acceleration > UINT32_MAX / DS402_ACCELERATION_FACTOR)
		return linmot_axis_fail(axis, -ERANGE,
					"DS402 takes up to 214 m/s and 429 m/s2; change the value");
	return linmot_axis_check_effect(axis, effect);
}

/* Where @move ends. False if that is not known. */
static bool find_target(const struct linmot_axis *axis, const struct linmot_move *move,
			int64_t *target)
{
	int64_t modulo = axis->layout.traits.modulo;
	int32_t base = axis->motion.target;

	if (!(move->flags & LINMOT_MOVE_RELATIVE))
		base = 0;
	else if (!(axis->motion.is_move && axis->motion.has_target) &&
		 !linmot_axis_position(axis, &base))
		return false;
	*target = (int64_t)base + move->position;
	if (modulo)
		*target = (*target % modulo + modulo) % modulo;
	return true;
}

/* A quarter of what @move covers in a second, when it is slowest. */
static uint32_t stride_of(const struct linmot_axis *axis, const struct linmot_move *move)
{
	uint32_t rate = MIN(move->acceleration, move->deceleration) * DS402_ACCELERATION_FACTOR / 2;

	return MIN(linmot_axis_window(axis), MIN(move->velocity * DS402_VELOCITY_FACTOR, rate) / 4);
}

static int ds402_move(struct linmot_axis *axis, struct linmot_move *move, bool send)
{
	int64_t target = 0;
	bool known = find_target(axis, move, &target);
	const struct linmot_effect effect = {
		.flags = known ? LINMOT_EFFECT_ABSOLUTE : 0,
		.position = (int32_t)target,
		.velocity = move->velocity,
		.acceleration = MAX(move->acceleration, move->deceleration),
	};
	const struct axis_motion motion = {
		.pausable = true,
		.is_move = true,
		.has_target = known,
		.target = effect.position,
		.stride = stride_of(axis, move),
	};
	int ret;

	if (move->cycle && axis->outputs.ds402_mode != LINMOT_DS402_PROFILE_POSITION)
		return linmot_axis_fail(
			axis, -EAGAIN, "a timed move cannot end another mode; stop the axis first");
	if (axis->outputs.ds402_control & DS402_CONTROL_START ||
	    (move->cycle && !takes_set_point(axis)))
		return linmot_axis_fail(
			axis, -EAGAIN,
			"the drive has not yet taken the last set-point; update and try again");
	if (target != effect.position)
		return linmot_axis_fail(axis, -ERANGE, "the target is too far away; move less");
	ret = check_profile(axis, LINMOT_FIELD_TARGET_POSITION, &effect);
	if (ret || !send)
		return ret;

	/* The drive's last target may be stale, but only a distance can ask for several turns. */
	axis->relative = move->flags & LINMOT_MOVE_RELATIVE &&
			 (!known || axis->layout.traits.modulo);
	set_profile(axis, move->velocity, move->acceleration, move->deceleration);
	axis->outputs.target_position = axis->relative ? move->position : effect.position;
	axis->outputs.target_velocity = 0;
	axis->residue.set_point = true;
	return linmot_axis_take_over(axis, &motion, move_step, move->cycle);
}

static int run_step(struct linmot_axis *axis)
{
	int ret = check_operation(axis);

	if (ret)
		return ret;
	if (!axis->phase)
		ds402_phase(axis, 1, AXIS_ANSWER_MS,
			    "the drive did not enter profile velocity mode");
	if (!in_mode(axis) || !axis_has_settled(axis))
		return LINMOT_BUSY;
	axis->deadline_ns = 0;
	return shows(axis, DS402_STATUS_TARGET_REACHED) ? 0 : LINMOT_BUSY;
}

int linmot_axis_run(struct linmot_axis *axis, int32_t velocity, uint32_t acceleration)
{
	struct linmot_effect effect = { .velocity = (uint32_t)llabs(velocity) };
	const struct axis_motion motion = { .pausable = true };
	int ret = linmot_axis_admit(axis, NEEDS_HOMED, 0);

	if (ret)
		return ret;
	if (!axis_is_ds402(axis))
		return linmot_axis_fail(
			axis, -EOPNOTSUPP,
			"only a DS402 drive has a velocity mode; jog, or use a motion command");
	effect.acceleration = acceleration ?: default_acceleration(&axis->layout.traits);
	ret = check_profile(axis, LINMOT_FIELD_TARGET_VELOCITY, &effect);
	if (ret)
		return ret;

	set_profile(axis, effect.velocity, effect.acceleration, effect.acceleration);
	axis->outputs.ds402_mode = LINMOT_DS402_PROFILE_VELOCITY;
	axis->outputs.ds402_control = DS402_ENABLE_OPERATION;
	axis->outputs.target_velocity = velocity * DS402_VELOCITY_FACTOR;
	return linmot_axis_take_over(axis, &motion, run_step, 0);
}

static void ds402_pause(struct linmot_axis *axis)
{
	struct axis_pause *pause = &axis->pause;

	if (pause->state == PAUSE_WANTED) {
		axis->outputs.ds402_control |= DS402_CONTROL_HALT;
		linmot_axis_doubt(axis);
		pause->state = PAUSE_BRAKING;
	} else if (pause->state == PAUSE_RELEASED) {
		pause->state = axis_has_settled(axis) ? PAUSE_NONE : PAUSE_RELEASED;
	} else if (!pause->wanted) {
		axis->outputs.ds402_control &= ~DS402_CONTROL_HALT;
		linmot_axis_doubt(axis);
		pause->state = PAUSE_RELEASED;
	} else if (has_halted(axis)) {
		pause->state = PAUSE_STANDING;
	}
}

const struct axis_profile linmot_profile_ds402 = {
	.enable = ds402_enable,
	.disable = ds402_disable,
	.acknowledge = ds402_acknowledge,
	.stop = ds402_stop,
	.routine = ds402_routine,
	.move = ds402_move,
	.pause = ds402_pause,
	.is_on = ds402_is_on,
	.is_held = ds402_is_held,
	.is_ready = ds402_is_ready,
};
