// SPDX-License-Identifier: LGPL-2.1-or-later
/* Motion commands: the count handshake, and following each to its end. */

#include <string.h>

#include "command_rule.h"
#include "native.h"

#define COMMAND_WRITE_PARAMETER	    0x0020
#define COMMAND_LIMIT_CURRENT_FIRST 0x0c50
#define COMMAND_LIMIT_CURRENT_LAST  0x0c70
#define UPID_MAXIMAL_CURRENT	    0x13a6
#define COMMAND_RESET		    0x00f0

static uint16_t echoed_count(const struct linmot_axis *axis)
{
	if (axis_has(axis, LINMOT_FIELD_STATE_VAR))
		return axis->sample.data.state_var & SUB_STATE_COUNT;
	return axis->sample.data.command_echo & HEADER_COUNT;
}

void linmot_native_observe(struct linmot_axis *axis)
{
	/* A stream's counts come round, so the echo says nothing until the last is out. */
	if (native_in_operation(axis) && !axis_has_queued(axis) && !axis->stream.started &&
	    echoed_count(axis) == (axis->outputs.command_header & HEADER_COUNT))
		axis->untaken = false;
}

void linmot_native_put(struct linmot_axis *axis, const struct linmot_command *command)
{
	uint16_t count = (axis->outputs.command_header + 1) & HEADER_COUNT;

	/* After a return to the bus the drive may still hold this count, and would do nothing. */
	if (!axis->stream.started && count == echoed_count(axis))
		count = (count + 1) & HEADER_COUNT;
	axis->outputs.command_header = (command->id & ~HEADER_COUNT) | count;
	memset(axis->outputs.command, 0, sizeof(axis->outputs.command));
	memcpy(axis->outputs.command, command->parameters, command->size);
	axis->untaken = true;
}

void linmot_native_disarm(struct linmot_axis *axis)
{
	linmot_native_put(axis, &(const struct linmot_command){ .id = COMMAND_CLEAR_EVENT });
	axis->residue.armed = false;
}

int linmot_native_fits(struct linmot_axis *axis, const struct linmot_command *command)
{
	if (!axis_has(axis, LINMOT_FIELD_COMMAND_HEADER))
		return linmot_axis_fail(
			axis, -EOPNOTSUPP,
			"the drive's map carries no motion command; map the command interface");
	if (!axis_has(axis, LINMOT_FIELD_STATE_VAR) && !axis_has(axis, LINMOT_FIELD_COMMAND_ECHO))
		return linmot_axis_fail(
			axis, -EOPNOTSUPP,
			"the drive could not confirm a command; map the state variable");
	if (command->size > axis->layout.command_size)
		return linmot_axis_fail(
			axis, -EOPNOTSUPP,
			"the command does not fit the drive's map; use a shorter form, or map more command bytes");
	return 0;
}

int linmot_native_check(struct linmot_axis *axis, const struct linmot_command *command)
{
	int ret = linmot_native_fits(axis, command);

	if (!ret && (axis->untaken || axis->motion.deferred))
		return linmot_axis_fail(
			axis, -EAGAIN,
			"the drive has not yet taken the last command; update and try again");
	return ret;
}

int linmot_native_handshake_step(struct linmot_axis *axis)
{
	if (axis->state.faulted || !native_in_operation(axis))
		return linmot_axis_fail_state(axis);
	if (!axis->untaken) {
		axis->deadline_ns = 0;
		return 0;
	}
	if (!axis->deadline_ns && !axis_has_queued(axis))
		linmot_axis_phase(
			axis, axis->phase, AXIS_ANSWER_MS,
			"the drive did not take the command; check that its command interface is mapped as configured");
	return LINMOT_BUSY;
}

int linmot_native_command_step(struct linmot_axis *axis)
{
	struct axis_motion *motion = &axis->motion;
	int ret;

	/* An input or a tool may freeze the drive too. */
	if (axis->state.main_state == LINMOT_STATE_FREEZING) {
		axis->deadline_ns = 0;
		return LINMOT_BUSY;
	}
	ret = linmot_native_handshake_step(axis);
	if (ret)
		return ret;
	if (motion->deferred) {
		motion->deferred = false;
		linmot_native_put(axis, &motion->command);
		return LINMOT_BUSY;
	}
	if (motion->disarms) {
		motion->disarms = false;
		/* The first try may have had no cycle to itself. */
		if (native_shows_armed(axis)) {
			linmot_native_disarm(axis);
			return LINMOT_BUSY;
		}
	}
	if (axis->state.moving || (motion->waits && native_shows_armed(axis))) {
		motion->arrive_by_ns = 0;
		return LINMOT_BUSY;
	}
	if (motion->waits)
		axis->residue.armed = false;

	switch (motion->completion) {
	case LINMOT_COMPLETION_TARGET:
		return linmot_axis_arrive(axis, native_shows_in_target(axis));
	case LINMOT_COMPLETION_REST:
		motion->active = false;
		return 0;
	case LINMOT_COMPLETION_ARMED:
		return native_shows_armed(axis) ? 0 : LINMOT_STARTED;
	default:
		return LINMOT_STARTED;
	}
}

/* Makes a relative @effect absolute if its base is known. Returns whether it is exact then. */
static bool resolve(const struct linmot_axis *axis, const struct command_rule *rule,
		    struct linmot_effect *effect)
{
	const struct axis_motion *before = &axis->motion;
	int32_t base = before->target;
	int64_t target;

	if (!(effect->flags & LINMOT_EFFECT_RELATIVE))
		return effect->flags & LINMOT_EFFECT_ABSOLUTE;
	if (rule->base == BASE_TARGET && !before->is_move)
		return false;
	if ((rule->base != BASE_TARGET || !before->has_estimate) &&
	    !linmot_axis_position(axis, &base))
		return false;

	target = (int64_t)base + effect->position;
	if (axis->layout.traits.modulo)
		target %= axis->layout.traits.modulo;
	effect->position = (int32_t)MAX(MIN(target, INT32_MAX), INT32_MIN);
	effect->flags |= LINMOT_EFFECT_ABSOLUTE;
	if (rule->base == BASE_TARGET)
		return before->has_target && target == effect->position;
	return rule->base == BASE_DEMAND && axis_has(axis, LINMOT_FIELD_DEMAND_POSITION) &&
	       !axis->state.moving && target == effect->position;
}

/* The parameter that @command writes, with its value, or 0. */
static uint16_t written_parameter(const struct linmot_command *command, int32_t *value)
{
	int64_t values[LINMOT_COMMAND_PARAMETERS_MAX];
	uint16_t id = command->id & ~HEADER_COUNT;

	if (id >= COMMAND_LIMIT_CURRENT_FIRST && id <= COMMAND_LIMIT_CURRENT_LAST)
		return UPID_MAXIMAL_CURRENT;
	if (id != COMMAND_WRITE_PARAMETER || linmot_command_decode(command, values) < 0)
		return 0;
	*value = (int32_t)values[1];
	return (uint16_t)values[0];
}

static void note_residue(struct linmot_axis *axis, const struct linmot_command *command,
			 const struct command_rule *rule)
{
	struct axis_residue *residue = &axis->residue;
	uint16_t id = command->id & ~HEADER_COUNT;

	if (rule->flags & RULE_ARMS || id == COMMAND_CLEAR_EVENT) {
		residue->armed = id != COMMAND_CLEAR_EVENT;
		residue->for_next_move = residue->armed &&
					 rule->completion == LINMOT_COMPLETION_TAKEN;
	}
	if (rule->flags & RULE_RUNS_TABLE)
		residue->table = true;
	if (rule->undo || id == residue->undo)
		residue->undo = rule->undo;
}

/* The motion under way stays the request, and its step waits for this command too. */
static int send_aside(struct linmot_axis *axis, uint64_t cycle)
{
	axis->queued_until = cycle;
	if (!axis->step)
		return linmot_axis_begin(axis, linmot_native_handshake_step, cycle);
	linmot_axis_commit(axis, cycle, cycle ? LINMOT_COMMIT_EXACT : 0, 0);
	return 0;
}

int linmot_native_request(struct linmot_axis *axis, const struct linmot_command *command,
			  uint64_t cycle, bool send)
{
	const struct command_rule rule = linmot_command_rule(command->id);
	bool armed = axis->residue.armed || native_shows_armed(axis);
	struct axis_motion motion = {
		.pausable = rule.flags & RULE_RESUMES,
		.is_move = rule.flags & RULE_RESUMES,
		.waits = rule.flags & RULE_ARMS && rule.completion == LINMOT_COMPLETION_TARGET,
		.disarms = armed && !(rule.flags & RULE_ARMS) && !axis->residue.for_next_move,
		.contested = armed || rule.flags & RULE_ARMS || axis->residue.table,
		.completion = rule.completion,
	};
	int32_t value = 0;
	uint16_t upid = written_parameter(command, &value);
	struct linmot_effect effect;
	int ret;

	if (upid && linmot_axis_channel_of(axis, upid))
		return linmot_axis_fail(
			axis, -EOPNOTSUPP,
			"an output channel would overwrite the parameter that this command writes; set that channel");

	linmot_command_effect(command, &axis->layout.traits, &effect);
	motion.has_target = resolve(axis, &rule, &effect) && !rule.undo;
	motion.has_estimate = effect.flags & LINMOT_EFFECT_ABSOLUTE;
	motion.target = effect.position;
	ret = linmot_native_check(axis, command) ?: linmot_axis_check_effect(axis, &effect);
	if (ret || !send)
		return ret;

	linmot_axis_note_parameter(axis, upid, value);
	note_residue(axis, command, &rule);
	if (rule.completion == LINMOT_COMPLETION_TAKEN) {
		linmot_native_put(axis, command);
		return send_aside(axis, cycle);
	}

	/* First, or an event could still give the axis another target. */
	if (motion.disarms)
		linmot_native_disarm(axis);
	if (motion.disarms && cycle)
		linmot_axis_commit(axis, 0, 0, 0);
	motion.deferred = motion.disarms && !cycle;
	motion.command = *command;
	if (!motion.deferred)
		linmot_native_put(axis, command);
	return linmot_axis_take_over(axis, &motion, linmot_native_command_step, cycle);
}

int linmot_axis_command(struct linmot_axis *axis, const struct linmot_command *command,
			uint64_t cycle)
{
	const struct linmot_command_info *info = linmot_command_by_id(command->id);
	const struct command_rule rule = linmot_command_rule(command->id);
	bool positions = rule.base != BASE_NONE || rule.completion == LINMOT_COMPLETION_TARGET;
	size_t needed = 0;
	int ret;

	for (size_t i = 0; info && info->parameters[i]; i++)
		needed += info->parameters[i]->size;
	if (command->size < needed || command->size > LINMOT_COMMAND_SIZE)
		return linmot_axis_fail(
			axis, -EINVAL,
			"the command has the wrong number of bytes; give all its parameters");
	/* Commands run only on an enabled drive, and a reset would drop its load. */
	if ((command->id & ~HEADER_COUNT) == COMMAND_RESET)
		return linmot_axis_fail(
			axis, -EOPNOTSUPP,
			"an enabled drive is not reset; disable it and use 'linmotctl reset'");

	ret = linmot_axis_admit(axis,
				(rule.flags & RULE_FROM_REST ? NEEDS_REST : 0) |
					(positions ? NEEDS_HOMED : 0),
				cycle);
	if (ret)
		return ret;
	if (axis_is_ds402(axis))
		return linmot_axis_fail(
			axis, -EOPNOTSUPP,
			"a DS402 drive takes no motion commands; use a move or a stream");
	return linmot_native_request(axis, command, cycle, true);
}
