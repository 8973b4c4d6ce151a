// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Stops and pauses under the drive's own profile. An abort ends the motion, but is not said to end
 * what earlier commands have left at work. Only commands do, and the drive takes those only in
 * "operation enabled": so one goes out just before the abort, and the rest after its release.
 */

#include "command_rule.h"
#include "native.h"

#define COMMAND_INCREMENT_DEMAND    0x0210
#define COMMAND_GO_FROM_ACTUAL	    0x0240
#define COMMAND_INCREMENT_ACTUAL    0x0160
#define COMMAND_INCREMENT_ACTUAL_16 0x0960

enum stop_phase {
	BEGIN,
	DISARMING,
	ASKED,
	BRAKING,
	RELEASED,
};

/* A move by nothing, or to @position, if it fits the map. The speeds go only where it has them. */
static bool put_ending(struct linmot_axis *axis, uint16_t id, int32_t position)
{
	const struct linmot_command_info *info = linmot_command_by_id(id);
	uint32_t acceleration = default_acceleration(&axis->layout.traits);
	int64_t values[] = { position, default_velocity(&axis->layout.traits), acceleration,
			     acceleration };
	struct linmot_command command;
	size_t count = 0;

	for (; count < LENGTH(values) && info->parameters[count]; count++) {
		const struct linmot_command_parameter *parameter = info->parameters[count];
		uint32_t step = parameter->step ?:
						  linmot_trait_step(&axis->layout.traits,
								    parameter->quantity);

		if (!step)
			return false;
		values[count] = howmany(values[count], (int64_t)step);
	}
	if (linmot_command_encode(&command, id, values, count) ||
	    linmot_native_fits(axis, &command))
		return false;
	linmot_native_put(axis, &command);
	return true;
}

/* Puts the command that ends a mode or clears the event handler, if one is needed. */
static bool put_urgent(struct linmot_axis *axis)
{
	const struct axis_residue *residue = &axis->residue;

	if (residue->undo && axis->state.homed && put_ending(axis, residue->undo, 0))
		return true;
	return (residue->armed || native_shows_armed(axis)) &&
	       put_ending(axis, COMMAND_CLEAR_EVENT, 0);
}

/* Only the echo counts: a stronger stop or a lost frame may keep the first try from the drive. */
static void note_taken(struct linmot_axis *axis)
{
	uint16_t id = axis->outputs.command_header & ~HEADER_COUNT;

	if (id == axis->residue.undo)
		axis->residue.undo = 0;
	if (id == COMMAND_CLEAR_EVENT)
		axis->residue.armed = false;
}

/* Nothing says whether an abort or a new motion command ends a command table, so it gets both. */
static bool put_resting(struct linmot_axis *axis)
{
	bool lets_go = axis->stop.lets_go, table = axis->residue.table;

	axis->stop.lets_go = false;
	axis->residue.table = false;
	if (!axis->state.homed)
		return false;
	if (lets_go && (put_ending(axis, COMMAND_INCREMENT_ACTUAL, 0) ||
			put_ending(axis, COMMAND_INCREMENT_ACTUAL_16, 0)))
		return true;
	if (lets_go && axis_has(axis, LINMOT_FIELD_ACTUAL_POSITION))
		return put_ending(axis, COMMAND_GO_FROM_ACTUAL, axis->sample.data.actual_position);
	return table && put_ending(axis, COMMAND_INCREMENT_DEMAND, 0);
}

/*
 * With "no operation" in the header, a command that the drive has not yet seen is no error in the
 * state that follows, and none runs again when the drive's software restarts.
 */
static void set_control(struct linmot_axis *axis, uint16_t word)
{
	axis->outputs.control_word = word;
	axis->outputs.command_header &= HEADER_COUNT;
	axis->untaken = false;
}

/* True while the one command before a stop is on its way. It costs the stop a cycle. */
static bool is_disarming(struct linmot_axis *axis)
{
	if (axis->phase == BEGIN && native_is_ready(axis) && axis_has_settled(axis) &&
	    put_urgent(axis)) {
		linmot_axis_phase(axis, DISARMING, AXIS_ANSWER_MS, "the drive did not stop");
		return true;
	}
	return axis->phase == DISARMING && linmot_drive_pending(axis->drive);
}

static int switch_off(struct linmot_axis *axis, bool is_off, const char *overdue)
{
	bool was_asked = axis->outputs.control_word == CONTROL_OFF && axis->phase >= ASKED;

	set_control(axis, CONTROL_OFF);
	if (axis->phase < ASKED)
		linmot_axis_phase(axis, ASKED, AXIS_STATE_MS, overdue);
	return was_asked && is_off ? 0 : LINMOT_BUSY;
}

int linmot_native_disable(struct linmot_axis *axis)
{
	if (is_disarming(axis))
		return LINMOT_BUSY;
	return switch_off(axis, axis->state.main_state <= LINMOT_STATE_ERROR,
			  "the drive did not switch off" OVERRIDDEN);
}

/* Whether the drive is in @state, which one of the two bits asks for. */
static bool shows_halt(const struct linmot_axis *axis, enum linmot_main_state state)
{
	if (!axis_has_settled(axis))
		return false;
	if (axis_has(axis, LINMOT_FIELD_STATE_VAR))
		return axis->state.main_state == state;
	return !axis->state.moving &&
	       !(axis->sample.data.status_word & LINMOT_STATUS_SPECIAL_MOTION);
}

/* After a change of the control word, the drive may show @state for an earlier reason. */
static void doubt_if_shown(struct linmot_axis *axis, enum linmot_main_state state)
{
	if (axis->state.main_state == state || !axis_has(axis, LINMOT_FIELD_STATE_VAR))
		linmot_axis_doubt(axis);
}

static void ask_abort(struct linmot_axis *axis)
{
	if (axis->outputs.control_word != CONTROL_ABORT)
		doubt_if_shown(axis, LINMOT_STATE_ABORTING);
	set_control(axis, CONTROL_ABORT);
	linmot_axis_phase(axis, ASKED,
			  axis_has(axis, LINMOT_FIELD_STATE_VAR) ? AXIS_ANSWER_MS / 4 :
								   AXIS_STATE_MS,
			  "the drive ignored the abort, so the kernel stops it" OVERRIDDEN);
}

/* What was armed may have started at the release. If the axis starts once more, it is held. */
static void abort_again(struct linmot_axis *axis)
{
	if (axis->stop.restarted) {
		axis->stop.level = LEVEL_ABORT;
		linmot_axis_fail(axis, -EBADFD, MOVED_BY_ITSELF);
		axis->stop.verdict = axis->failure;
	}
	axis->stop.restarted = true;
	ask_abort(axis);
}

static int tidy_step(struct linmot_axis *axis)
{
	bool moving = axis->state.moving && !axis_has_trait(axis, LINMOT_TRAIT_MAY_SELF_START);

	if (!native_in_operation(axis) || !axis_has_settled(axis) || axis->untaken)
		return LINMOT_BUSY;
	note_taken(axis);
	if (put_urgent(axis))
		return LINMOT_BUSY;
	if (put_resting(axis)) {
		/* Its own motion is over at once, but may show for a moment. */
		linmot_axis_doubt(axis);
		return LINMOT_BUSY;
	}
	if (moving) {
		abort_again(axis);
		return LINMOT_BUSY;
	}
	set_control(axis, CONTROL_ON);
	return 0;
}

int linmot_native_stop(struct linmot_axis *axis)
{
	/* An enable that is under way ends here too. */
	if (!axis->state.enabled || !native_is_on(axis))
		return switch_off(axis, !axis->state.enabled, "the drive did not stop" OVERRIDDEN);
	if (is_disarming(axis))
		return LINMOT_BUSY;

	if (axis->phase < ASKED) {
		ask_abort(axis);
		return LINMOT_BUSY;
	}
	if (axis->phase == ASKED && (shows_halt(axis, LINMOT_STATE_ABORTING) ||
				     axis->state.main_state == LINMOT_STATE_QUICK_STOP))
		linmot_axis_phase(axis, BRAKING, AXIS_STATE_MS, "the drive did not come to rest");
	if (axis->phase == BRAKING && !axis->state.moving) {
		if (axis->stop.level == LEVEL_ABORT)
			return 0;
		doubt_if_shown(axis, LINMOT_STATE_OPERATION_ENABLED);
		set_control(axis, CONTROL_ON);
		linmot_axis_phase(axis, RELEASED, AXIS_STATE_MS,
				  "the drive did not end the abort, or stays armed" OVERRIDDEN);
	}
	return axis->phase == RELEASED ? tidy_step(axis) : LINMOT_BUSY;
}

int linmot_native_tidy(struct linmot_axis *axis)
{
	const struct axis_residue *residue = &axis->residue;

	if (!residue->armed && !residue->table && !residue->undo && !native_shows_armed(axis) &&
	    !axis->state.moving)
		return 0;
	linmot_stop_for_enable(axis);
	linmot_axis_phase(axis, RELEASED, AXIS_STATE_MS, "the drive stays armed" OVERRIDDEN);
	return tidy_step(axis) ?: linmot_stop_end(axis, 0);
}

/*
 * The release of a freeze sends the axis to the last move's target, whatever has moved it since.
 * So any other axis is paused with the abort bit, whose release moves nothing.
 */
void linmot_native_pause(struct linmot_axis *axis)
{
	bool resumes = axis->motion.is_move;
	enum linmot_main_state halted = resumes ? LINMOT_STATE_FREEZING : LINMOT_STATE_ABORTING;
	struct axis_pause *pause = &axis->pause;

	/* The move must reach the drive first, and has by the cycle that a group has set. */
	if (pause->state == PAUSE_WANTED && (!axis->untaken || axis->group_cycle)) {
		doubt_if_shown(axis, halted);
		set_control(axis, resumes ? CONTROL_ON & ~LINMOT_CONTROL_NO_FREEZE : CONTROL_ABORT);
		pause->state = PAUSE_BRAKING;
		pause->obey_by_ns = linmot_axis_deadline(axis,
							 axis_has(axis, LINMOT_FIELD_STATE_VAR) ?
								 AXIS_ANSWER_MS / 4 :
								 AXIS_STATE_MS);
	} else if (pause->state == PAUSE_BRAKING && shows_halt(axis, halted)) {
		pause->obey_by_ns = linmot_axis_deadline(axis, AXIS_STATE_MS);
		if (!axis->state.moving)
			pause->state = PAUSE_STANDING;
	} else if (pause->state == PAUSE_RELEASED && native_in_operation(axis) &&
		   axis_has_settled(axis)) {
		pause->state = PAUSE_NONE;
	}

	if (pause->state == PAUSE_STANDING && !pause->wanted) {
		doubt_if_shown(axis, LINMOT_STATE_OPERATION_ENABLED);
		set_control(axis, CONTROL_ON);
		pause->state = PAUSE_RELEASED;
	}
}
