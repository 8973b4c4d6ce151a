// SPDX-License-Identifier: LGPL-2.1-or-later
/* The choice of a command for a move, so that it fits the map. */

#include "native.h"

/* From a form's absolute command to its relative ones. */
#define FROM_DEMAND 0x0010
#define FROM_TARGET 0x0020

/* From the most exact. A form with three values has no deceleration of its own. */
static const struct move_form {
	uint16_t absolute;
	bool has_relative;
	uint8_t size;
	uint8_t values;
	bool scaled;
} move_forms[] = {
	{ 0x0100, true, 16, 4, false }, { 0x0c00, true, 12, 3, false },
	{ 0x0900, true, 8, 4, true },	{ 0x0d10, false, 6, 3, true },
	{ 0x0200, true, 4, 1, false },
};

static bool form_suits(const struct move_form *form, const struct linmot_layout *layout,
		       const struct linmot_move *move)
{
	const struct linmot_traits *traits = &layout->traits;

	if (form->size > layout->command_size ||
	    (move->flags & LINMOT_MOVE_RELATIVE && !form->has_relative))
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

int linmot_native_move(struct linmot_axis *axis, struct linmot_move *move, bool send)
{
	int64_t values[] = { move->position, move->velocity, move->acceleration,
			     move->deceleration };
	const struct move_form *form = move_forms;
	struct linmot_command command;
	uint16_t id;

	while (!form_suits(form, &axis->layout, move))
		if (++form == move_forms + LENGTH(move_forms))
			return refuse_move(axis);

	/* The drive's own target outlives a stop, a curve and a stream, so it may be long stale. */
	id = form->absolute;
	if (move->flags & LINMOT_MOVE_RELATIVE)
		id += axis->motion.is_move ? FROM_TARGET : FROM_DEMAND;
	if ((form->scaled && move_scale(&axis->layout.traits, move, values)) ||
	    linmot_command_encode(&command, id, values, form->values))
		return linmot_axis_fail(
			axis, -ERANGE,
			"a value is too large or too small for the 16-bit command that fits the drive's map; change it, or map more command bytes");
	return linmot_native_request(axis, &command, move->cycle, send);
}
