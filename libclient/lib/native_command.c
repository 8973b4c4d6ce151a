// SPDX-License-Identifier: LGPL-2.1-or-later
/* Motion commands: the count handshake, and the choice of a move that fits the map. */

#include <string.h>

#include "axis.h"

#define HEADER_COUNT  0x000f
#define COMMAND_RESET 0x00f0

/* From the most exact. A form with three values has no deceleration of its own. */
static const struct move_form {
	uint16_t absolute;
	uint16_t relative; /* 0 if it has none */
	uint8_t size;
	uint8_t values;
	bool scaled;
} move_forms[] = {
	{ 0x0100, 0x0120, 16, 4, false }, { 0x0c00, 0x0c20, 12, 3, false },
	{ 0x0900, 0x0920, 8, 4, true },	  { 0x0d10, 0, 6, 3, true },
	{ 0x0200, 0x0220, 4, 1, false },
};

static uint16_t echoed_count(const struct linmot_axis *axis)
{
	if (axis_has(axis, LINMOT_FIELD_STATE_VAR))
		return axis->sample.data.state_var & SUB_STATE_COUNT;
	return axis->sample.data.command_echo & HEADER_COUNT;
}

static bool is_taken(const struct linmot_axis *axis)
{
	return axis->state.main_state == LINMOT_STATE_OPERATION_ENABLED &&
	       echoed_count(axis) == (axis->outputs.command_header & HEADER_COUNT);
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

int linmot_native_check(struct linmot_axis *axis, const struct linmot_command *command)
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
	if (axis->untaken && !is_taken(axis))
		return linmot_axis_fail(
			axis, -EAGAIN,
			"the drive has not yet taken the last command; update and try again");
	return 0;
}

int linmot_native_command_step(struct linmot_axis *axis)
{
	enum {
		BEGIN,
		SENT,
		TAKEN
	};

	if (axis->state.faulted)
		return linmot_axis_fail_state(axis);
	if (axis->state.main_state == LINMOT_STATE_FREEZING) {
		linmot_axis_phase(axis, TAKEN, 0, NULL);
		return LINMOT_BUSY;
	}
	if (axis->state.main_state != LINMOT_STATE_OPERATION_ENABLED)
		return linmot_axis_fail_state(axis);
	/* A stream's counts come round, so the echo says nothing until the last is out. */
	if (axis->queued_until > axis->sample.cycle)
		return LINMOT_BUSY;

	if (!is_taken(axis)) {
		if (axis->phase == BEGIN)
			linmot_axis_phase(
				axis, SENT, AXIS_ANSWER_MS,
				"the drive did not take the command; check that its command interface is mapped as configured");
		return LINMOT_BUSY;
	}
	axis->untaken = false;
	linmot_axis_phase(axis, TAKEN, 0, NULL);
	return axis->state.moving ? LINMOT_BUSY : 0;
}

static int native_send(struct linmot_axis *axis, const struct linmot_command *command,
		       uint64_t cycle)
{
	int ret = linmot_native_check(axis, command);

	if (ret)
		return ret;
	linmot_native_put(axis, command);
	axis->queued_until = cycle;
	return linmot_axis_begin(axis, linmot_native_command_step, cycle);
}

int linmot_axis_command(struct linmot_axis *axis, const struct linmot_command *command,
			uint64_t cycle)
{
	const struct linmot_command_info *info = linmot_command_by_id(command->id);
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

	ret = linmot_axis_prepare_motion(axis, false) ?: linmot_axis_check_cycle(axis, cycle);
	if (ret)
		return ret;
	if (axis_is_ds402(axis))
		return linmot_axis_fail(
			axis, -EOPNOTSUPP,
			"a DS402 drive takes no motion commands; use a move or a stream");
	return native_send(axis, command, cycle);
}

static bool form_suits(const struct move_form *form, const struct linmot_layout *layout,
		       const struct linmot_move *move)
{
	const struct linmot_traits *traits = &layout->traits;

	if (form->size > layout->command_size ||
	    (move->flags & LINMOT_MOVE_RELATIVE && !form->relative))
		return false;
	if (form->scaled &&
	    !(traits->position_step && traits->velocity_step && traits->acceleration_step))
		return false;
	if (form->values == 1)
		return !move->velocity && !move->acceleration && !move->deceleration;
	return form->values == 4 || move->acceleration == move->deceleration;
}

/* Turns @values into a 16-bit command's counts, and @move into what those stand for. */
static int move_scale(const struct linmot_traits *traits, struct linmot_move *move, int64_t *values)
{
	int64_t step = traits->position_step;

	values[0] = values[0] / step + values[0] % step * 2 / step;
	values[1] /= traits->velocity_step;
	values[2] /= traits->acceleration_step;
	values[3] /= traits->acceleration_step;
	if (!values[1] || !values[2] || !values[3] ||
	    values[0] * step != (int32_t)(values[0] * step))
		return -ERANGE;

	move->position = (int32_t)(values[0] * step);
	move->velocity = values[1] * traits->velocity_step;
	move->acceleration = values[2] * traits->acceleration_step;
	move->deceleration = values[3] * traits->acceleration_step;
	return 0;
}

static int refuse_move(struct linmot_axis *axis)
{
	if (axis->layout.command_size == sizeof(int32_t))
		return linmot_axis_fail(
			axis, -EOPNOTSUPP,
			"no command for this move fits the drive's map; map more command bytes, or leave the speeds out");
	return linmot_axis_fail(
		axis, -EOPNOTSUPP,
		"no command for this move fits the drive's map; map more command bytes, or configure the 16-bit steps");
}

int linmot_native_move(struct linmot_axis *axis, struct linmot_move *move)
{
	int64_t values[] = { move->position, move->velocity, move->acceleration,
			     move->deceleration };
	const struct move_form *form = move_forms;
	struct linmot_command command;
	uint16_t id;

	while (!form_suits(form, &axis->layout, move))
		if (++form == move_forms + LENGTH(move_forms))
			return refuse_move(axis);

	id = move->flags & LINMOT_MOVE_RELATIVE ? form->relative : form->absolute;
	if ((form->scaled && move_scale(&axis->layout.traits, move, values)) ||
	    linmot_command_encode(&command, id, values, form->values))
		return linmot_axis_fail(
			axis, -ERANGE,
			"a value is too large or too small for the 16-bit command that fits the drive's map; change it, or map more command bytes");
	return native_send(axis, &command, move->cycle);
}
