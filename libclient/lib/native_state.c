// SPDX-License-Identifier: LGPL-2.1-or-later
/* The drive's own state machine, through its control word. */

#include "native.h"

static const struct {
	uint16_t bit;
	uint16_t state;
} routines[] = {
	[LINMOT_ROUTINE_HOME] = { LINMOT_CONTROL_HOME, LINMOT_STATE_HOMING },
	[LINMOT_ROUTINE_GO_TO_POSITION] = { LINMOT_CONTROL_GO_TO_POSITION,
					    LINMOT_STATE_GOING_TO_POSITION },
	[LINMOT_ROUTINE_INITIAL_POSITION] = { LINMOT_CONTROL_GO_TO_INITIAL_POSITION,
					      LINMOT_STATE_GOING_TO_INITIAL_POSITION },
	[LINMOT_ROUTINE_CLEARANCE_CHECK] = { LINMOT_CONTROL_CLEARANCE_CHECK,
					     LINMOT_STATE_CLEARANCE_CHECK },
	[LINMOT_ROUTINE_PHASE_SEARCH] = { LINMOT_CONTROL_PHASE_SEARCH, LINMOT_STATE_PHASE_SEARCH },
	[LINMOT_ROUTINE_JOG_PLUS] = { LINMOT_CONTROL_JOG_PLUS, LINMOT_STATE_JOGGING_PLUS },
	[LINMOT_ROUTINE_JOG_MINUS] = { LINMOT_CONTROL_JOG_MINUS, LINMOT_STATE_JOGGING_MINUS },
};

static bool native_is_held(const struct linmot_axis *axis)
{
	return native_is_on(axis) && !(axis->outputs.control_word & LINMOT_CONTROL_NO_ABORT);
}

static int native_enable(struct linmot_axis *axis)
{
	uint16_t state = axis->state.main_state;
	bool was_ready = native_is_ready(axis);

	if (axis->state.faulted)
		return linmot_axis_fail_state(axis);
	/* Without the state variable, an abort looks like "operation enabled". */
	if (native_is_held(axis) && !axis_has(axis, LINMOT_FIELD_STATE_VAR))
		linmot_axis_doubt(axis);
	axis->held = false;
	if (!axis->phase)
		linmot_axis_phase(axis, 1, AXIS_STATE_MS, "the drive did not switch on" OVERRIDDEN);

	/* It switches on only at a rising edge that it sees in "ready to switch on". */
	if (native_is_on(axis) ? state > LINMOT_STATE_SWITCH_ON_DISABLED :
				 state == LINMOT_STATE_READY_TO_SWITCH_ON)
		axis->outputs.control_word = CONTROL_ON;
	else
		axis->outputs.control_word = CONTROL_OFF;
	return was_ready ? linmot_native_tidy(axis) : LINMOT_BUSY;
}

static int native_acknowledge(struct linmot_axis *axis)
{
	uint16_t *control = &axis->outputs.control_word;
	uint16_t state = axis->state.main_state;

	if (axis->phase != ACKNOWLEDGE_BEGIN)
		return linmot_axis_pulse_acknowledge(axis, control, LINMOT_CONTROL_ACKNOWLEDGE,
						     state <= LINMOT_STATE_ERROR);

	axis->outputs.command_header &= HEADER_COUNT;
	if (!axis->state.faulted && state != LINMOT_STATE_QUICK_STOP) {
		/* A load that the kernel's stop holds stays held. */
		if (native_is_on(axis))
			return 0;
		*control = CONTROL_OFF;
		axis->phase = ACKNOWLEDGE_RELEASED;
		return LINMOT_BUSY;
	}
	if (axis->sample.data.status_word & LINMOT_STATUS_FATAL_ERROR)
		return linmot_axis_fail(
			axis, -EIO,
			"the drive's error is fatal; remove the cause and reset the drive");
	if (state == LINMOT_STATE_SETUP_ERROR)
		return linmot_axis_fail(
			axis, -EIO,
			"the drive's set-up is wrong, as 'linmotctl status' says; correct it");
	*control = CONTROL_OFF;
	linmot_axis_phase(axis, ACKNOWLEDGE_REACTING, AXIS_STATE_MS,
			  "the drive did not come to rest");
	return LINMOT_BUSY;
}

/* Without the state variable only homing can be followed, by its bit in the status word. */
static bool routine_runs(const struct linmot_axis *axis)
{
	if (axis_has(axis, LINMOT_FIELD_STATE_VAR))
		return axis->state.main_state == routines[axis->routine].state;
	return axis->sample.data.status_word & LINMOT_STATUS_SPECIAL_MOTION;
}

static bool routine_is_finished(const struct linmot_axis *axis)
{
	if (!axis_has(axis, LINMOT_FIELD_STATE_VAR))
		return axis->state.homed && !axis->state.moving;
	/* The phase search has no sub state for its end. */
	if (axis->routine == LINMOT_ROUTINE_PHASE_SEARCH && native_in_operation(axis))
		return true;
	return routine_runs(axis) && (axis->sample.data.state_var & 0xff) == SUB_STATE_FINISHED;
}

static int routine_end(struct linmot_axis *axis)
{
	if (axis->routine == LINMOT_ROUTINE_HOME && !axis->state.homed)
		return linmot_axis_fail(axis, -EIO, "homing failed; check the homing method");
	if (axis->motion.completion == LINMOT_COMPLETION_TARGET)
		return linmot_axis_arrive(axis, native_shows_in_target(axis));
	axis->motion.active = false;
	return 0;
}

static int routine_step(struct linmot_axis *axis)
{
	enum {
		BEGIN,
		ASKED,
		RUNNING,
		RELEASED
	};
	uint16_t bit = routines[axis->routine].bit;

	if (axis->state.faulted || !axis->state.enabled) {
		axis->outputs.control_word &= ~bit;
		return linmot_axis_fail_state(axis);
	}

	switch (axis->phase) {
	case BEGIN:
		/* Outside "operation enabled" a command is an error, so the last goes first. */
		if (!axis->untaken && (axis->residue.armed || native_shows_armed(axis)) &&
		    axis->motion.disarms) {
			axis->motion.disarms = false;
			linmot_native_disarm(axis);
		}
		if (axis->untaken)
			return linmot_native_handshake_step(axis);
		axis->outputs.control_word |= bit;
		linmot_axis_phase(axis, ASKED, AXIS_ANSWER_MS,
				  "the drive did not begin" OVERRIDDEN);
		break;
	case ASKED:
		if (routine_runs(axis))
			linmot_axis_phase(axis, RUNNING, 0, NULL);
		break;
	case RUNNING:
		if (!routine_is_finished(axis))
			break;
		axis->outputs.control_word &= ~bit;
		if (!axis_has(axis, LINMOT_FIELD_STATE_VAR))
			linmot_axis_doubt(axis);
		linmot_axis_phase(axis, RELEASED, AXIS_STATE_MS,
				  "the drive did not return to operation" OVERRIDDEN);
		break;
	default:
		if (native_is_ready(axis) && !routine_runs(axis) && !axis->state.moving)
			return routine_end(axis);
	}
	return LINMOT_BUSY;
}

static int native_routine(struct linmot_axis *axis, enum linmot_routine routine)
{
	bool positions = routine != LINMOT_ROUTINE_HOME && routine != LINMOT_ROUTINE_PHASE_SEARCH;
	const struct axis_motion motion = {
		.completion = positions ? LINMOT_COMPLETION_TARGET : LINMOT_COMPLETION_REST,
		.disarms = axis_has(axis, LINMOT_FIELD_COMMAND_HEADER),
	};

	if (routine != LINMOT_ROUTINE_HOME && !axis_has(axis, LINMOT_FIELD_STATE_VAR))
		return linmot_axis_fail(axis, -EOPNOTSUPP,
					"its end could not be seen; map the state variable");
	axis->routine = routine;
	return linmot_axis_take_over(axis, &motion, routine_step, 0);
}

const struct axis_profile linmot_profile_native = {
	.enable = native_enable,
	.disable = linmot_native_disable,
	.acknowledge = native_acknowledge,
	.stop = linmot_native_stop,
	.routine = native_routine,
	.move = linmot_native_move,
	.pause = linmot_native_pause,
	.is_on = native_is_on,
	.is_held = native_is_held,
	.is_ready = native_is_ready,
};
