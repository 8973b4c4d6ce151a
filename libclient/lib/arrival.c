// SPDX-License-Identifier: LGPL-2.1-or-later
/* Whether a motion has got where it was to go. The end of its set-points does not say so. */

#include <stdio.h>
#include <stdlib.h>

#include "axis.h"

/* 0.1 mm. */
#define DEFAULT_WINDOW 1000

bool linmot_axis_position(const struct linmot_axis *axis, int32_t *position)
{
	if (axis_has(axis, LINMOT_FIELD_DEMAND_POSITION))
		*position = axis->sample.data.demand_position;
	else if (axis_has(axis, LINMOT_FIELD_ACTUAL_POSITION))
		*position = axis->sample.data.actual_position;
	else
		return false;
	return true;
}

uint32_t linmot_axis_window(const struct linmot_axis *axis)
{
	return (axis->layout.traits.position_window ?: DEFAULT_WINDOW) +
	       axis->layout.position_resolution / 2;
}

static bool is_near(const struct linmot_axis *axis, int32_t a, int32_t b)
{
	int64_t modulo = axis->layout.traits.modulo, distance = llabs((int64_t)a - b);

	if (modulo)
		distance = MIN(distance % modulo, modulo - distance % modulo);
	return distance <= linmot_axis_window(axis);
}

static bool has_arrived(const struct linmot_axis *axis, bool confirmed)
{
	bool has_actual = axis_has(axis, LINMOT_FIELD_ACTUAL_POSITION);
	bool has_demand = axis_has(axis, LINMOT_FIELD_DEMAND_POSITION);
	const struct linmot_input_data *data = &axis->sample.data;
	const struct axis_motion *motion = &axis->motion;
	bool at_target = motion->has_target && is_near(axis, data->actual_position, motion->target);

	/* The drive confirms its own target, which a limit or another command may have changed. */
	if (motion->has_target && has_demand &&
	    !is_near(axis, data->demand_position, motion->target))
		return false;
	if (motion->has_target && has_actual && !at_target &&
	    (axis_is_ds402(axis) || (motion->contested && !has_demand)))
		return false;
	if (confirmed || motion->is_move)
		return confirmed;

	/* The manuals promise the drive's word only after a move. */
	if (!has_actual)
		return axis_is_ds402(axis);
	return has_demand ? is_near(axis, data->actual_position, data->demand_position) : at_target;
}

static int fail_short(struct linmot_axis *axis)
{
	const struct axis_motion *motion = &axis->motion;

	linmot_axis_fail(axis, -ETIMEDOUT, NULL);
	snprintf(axis->failure.detail, sizeof(axis->failure.detail),
		 "the axis did not reach its target%s%s; look for what blocks or limits it",
		 motion->has_target ? " of " : "",
		 motion->has_target ? POSITION_TEXT(motion->target) : "");
	/* Otherwise the slider would jump there once it is free. */
	axis->stop.lets_go = true;
	return -ETIMEDOUT;
}

int linmot_axis_arrive(struct linmot_axis *axis, bool confirmed)
{
	struct axis_motion *motion = &axis->motion;

	if (has_arrived(axis, confirmed)) {
		motion->active = axis->residue.undo;
		return 0;
	}
	if (!motion->arrive_by_ns)
		motion->arrive_by_ns = linmot_axis_deadline(axis, AXIS_ARRIVE_MS);
	return axis->sample.time_ns > motion->arrive_by_ns ? fail_short(axis) : LINMOT_BUSY;
}
