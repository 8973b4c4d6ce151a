// SPDX-License-Identifier: LGPL-2.1-or-later
/* The drive's own state machine, through its control word. */

#include "axis.h"

#define CONTROL_ON  0x003f
#define CONTROL_OFF (CONTROL_ON & ~LINMOT_CONTROL_SWITCH_ON)

#define OVERRIDDEN "; check that no parameter, input or tool overrides its control word"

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

static bool native_is_on(const struct linmot_axis *axis)
{
	return axis->outputs.control_word & LINMOT_CONTROL_SWITCH_ON;
}

static bool in_operation(const struct linmot_axis *axis)
{
	return axis->state.main_state == LINMOT_STATE_OPERATION_ENABLED;
}

/* A command in the very frame that ends an abort gives error 86h, so the state must be seen. */
static bool native_is_ready(const struct linmot_axis *axis)
{
	return in_operation(axis) && axis->outputs.control_word == CONTROL_ON;
}

static bool is_frozen(const struct linmot_axis *axis)
{
	return axis->outputs.control_word == (CONTROL_ON & ~LINMOT_CONTROL_NO_FREEZE);
}

static int native_enable(struct linmot_axis *axis)
{
	uint16_t state = axis->state.main_state;
	bool was_ready = native_is_ready(axis);

	/* Releasing the freeze would set the move going again. */
	if (axis->state.faulted || is_frozen(axis))
		return linmot_axis_fail_state(axis);
	if (!axis->phase)
		linmot_axis_phase(axis, 1, AXIS_STATE_MS, "the drive did not switch on" OVERRIDDEN);

	/* It switches on only at a rising edge that it sees in "ready to switch on". */
	if (native_is_on(axis) ? state > LINMOT_STATE_SWITCH_ON_DISABLED :
				 state == LINMOT_STATE_READY_TO_SWITCH_ON)
		axis->outputs.control_word = CONTROL_ON;
	else
		axis->outputs.control_word = CONTROL_OFF;
	return was_ready ? 0 : LINMOT_BUSY;
}

static int native_disable(struct linmot_axis *axis)
{
	bool was_off = axis->outputs.control_word == CONTROL_OFF;

	axis->outputs.control_word = CONTROL_OFF;
	if (!axis->phase) {
		linmot_axis_phase(axis, 1, AXIS_STATE_MS,
				  "the drive did not switch off" OVERRIDDEN);
		return LINMOT_BUSY;
	}
	return was_off && axis->state.main_state <= LINMOT_STATE_ERROR ? 0 : LINMOT_BUSY;
}

static int native_acknowledge(struct linmot_axis *axis)
{
	uint16_t *control = &axis->outputs.control_word;
	uint16_t state = axis->state.main_state;

	if (axis->phase != ACKNOWLEDGE_BEGIN)
		return linmot_axis_pulse_acknowledge(axis, control, LINMOT_CONTROL_ACKNOWLEDGE,
						     state <= LINMOT_STATE_ERROR);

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

static bool shows_abort(const struct linmot_axis *axis)
{
	if (axis_has(axis, LINMOT_FIELD_STATE_VAR))
		return axis->state.main_state == LINMOT_STATE_ABORTING;
	return !axis->state.moving &&
	       !(axis->sample.data.status_word & LINMOT_STATUS_SPECIAL_MOTION);
}

static int native_stop(struct linmot_axis *axis)
{
	enum {
		BEGIN,
		ASKED,
		BRAKING,
		RELEASED
	};

	/* An enable that is under way ends here too. */
	if (!axis->state.enabled || !native_is_on(axis)) {
		axis->outputs.control_word = CONTROL_OFF;
		if (!axis->phase)
			linmot_axis_phase(axis, ASKED, AXIS_STATE_MS,
					  "the drive did not stop" OVERRIDDEN);
		return axis->state.enabled ? LINMOT_BUSY : 0;
	}

	switch (axis->phase) {
	case BEGIN:
		axis->outputs.control_word = CONTROL_ON & ~LINMOT_CONTROL_NO_ABORT;
		axis->untaken = false;
		linmot_axis_phase(axis, ASKED,
				  axis_has(axis, LINMOT_FIELD_STATE_VAR) ? AXIS_ANSWER_MS / 4 :
									   AXIS_STATE_MS,
				  "the drive ignored the abort, so the kernel stops it" OVERRIDDEN);
		break;
	case ASKED:
		if (shows_abort(axis) || axis->state.main_state == LINMOT_STATE_QUICK_STOP)
			linmot_axis_phase(axis, BRAKING, AXIS_STATE_MS,
					  "the drive did not come to rest");
		break;
	case BRAKING:
		if (axis->state.moving)
			break;
		if (axis->hold)
			return 0;
		axis->outputs.control_word = CONTROL_ON;
		axis->phase = RELEASED;
		break;
	default:
		return in_operation(axis) && !axis->state.moving ? 0 : LINMOT_BUSY;
	}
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
	if (axis->routine == LINMOT_ROUTINE_PHASE_SEARCH && in_operation(axis))
		return true;
	return routine_runs(axis) && (axis->sample.data.state_var & 0xff) == SUB_STATE_FINISHED;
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
		linmot_axis_phase(axis, RELEASED, AXIS_STATE_MS,
				  "the drive did not return to operation" OVERRIDDEN);
		break;
	default:
		return in_operation(axis) && !routine_runs(axis) ? 0 : LINMOT_BUSY;
	}
	return LINMOT_BUSY;
}

static int native_routine(struct linmot_axis *axis, enum linmot_routine routine)
{
	if (routine != LINMOT_ROUTINE_HOME && !axis_has(axis, LINMOT_FIELD_STATE_VAR))
		return linmot_axis_fail(axis, -EOPNOTSUPP,
					"its end could not be seen; map the state variable");
	axis->routine = routine;
	return linmot_axis_begin(axis, routine_step, 0);
}

static void native_freeze(struct linmot_axis *axis, bool frozen)
{
	axis->outputs.control_word &= ~LINMOT_CONTROL_NO_FREEZE;
	if (!frozen)
		axis->outputs.control_word |= LINMOT_CONTROL_NO_FREEZE;
}

const struct axis_profile linmot_profile_native = {
	.enable = native_enable,
	.disable = native_disable,
	.acknowledge = native_acknowledge,
	.stop = native_stop,
	.routine = native_routine,
	.move = linmot_native_move,
	.freeze = native_freeze,
	.is_on = native_is_on,
	.is_ready = native_is_ready,
};
