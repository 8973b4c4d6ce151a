// SPDX-License-Identifier: LGPL-2.1-or-later
/* The limits in a drive's traits, held against what a request asks. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "axis.h"

/* The greatest has the next UPID. */
#define UPID_LEAST_POSITION 0x146e

/* From position counts in a nanosecond, and in its square, to the units of motion commands. */
#define VELOCITY_SCALE	   1e8
#define ACCELERATION_SCALE 1e16

/* The size of a difference, less the @rounding that whole counts can add to it. */
static uint32_t rate(int64_t difference, int64_t rounding, double scale)
{
	return (uint32_t)MIN((double)MAX(llabs(difference) - rounding, 0) * scale, UINT32_MAX);
}

void linmot_stream_effect(enum linmot_stream_kind kind, uint32_t period_ns,
			  const struct linmot_setpoint setpoints[3], struct linmot_effect *effect)
{
	const struct linmot_setpoint *first = setpoints, *before = first + 1, *now = first + 2;
	int64_t step = (int64_t)now->position - before->position;
	double per_ns = 1.0 / MAX(period_ns, 1U);

	*effect = (struct linmot_effect){ .completion = LINMOT_COMPLETION_TARGET };
	if (kind == LINMOT_STREAM_VELOCITY) {
		effect->completion = LINMOT_COMPLETION_REST;
		effect->acceleration = rate((int64_t)now->velocity - before->velocity, 1,
					    ACCELERATION_SCALE / VELOCITY_SCALE * per_ns);
	} else {
		effect->flags = LINMOT_EFFECT_ABSOLUTE;
		effect->position = now->position;
		effect->velocity = rate(step, 1, VELOCITY_SCALE * per_ns);
		effect->acceleration = rate(step - before->position + first->position, 2,
					    ACCELERATION_SCALE * per_ns * per_ns);
	}
	if (kind != LINMOT_STREAM_P && kind != LINMOT_STREAM_INTERPOLATED)
		effect->velocity = MAX(effect->velocity, rate(now->velocity, 0, 1));
	if (kind == LINMOT_STREAM_PVA)
		effect->acceleration = MAX(effect->acceleration, rate(now->acceleration, 0, 1));
}

struct limit {
	const char *what;
	const char *key;
	enum linmot_quantity quantity;
};

static int check_limit(const struct limit *limit, uint32_t asked, bool unknown, uint32_t most,
		       char *problem, size_t size)
{
	if (!most || (asked <= most && !unknown))
		return 0;
	if (unknown)
		snprintf(
			problem, size,
			"%s cannot limit the %s that the drive chooses; use a command that names it",
			limit->key, limit->what);
	else
		snprintf(problem, size, "the %s %s is above the drive's %s of %s; ask for less",
			 limit->what, QUANTITY_TEXT(limit->quantity, asked), limit->key,
			 QUANTITY_TEXT(limit->quantity, most));
	return -ERANGE;
}

int linmot_effect_check(const struct linmot_effect *effect, const struct linmot_traits *traits,
			char *problem, size_t problem_size)
{
	static const struct limit speed = { "speed", "max_speed", LINMOT_QUANTITY_VELOCITY };
	static const struct limit acceleration = { "acceleration", "max_acceleration",
						   LINMOT_QUANTITY_ACCELERATION };

	if (effect->flags & LINMOT_EFFECT_ABSOLUTE && traits->min_position < traits->max_position &&
	    (effect->position < traits->min_position || effect->position > traits->max_position)) {
		snprintf(
			problem, problem_size,
			"the target %s is beyond the drive's position limits; stay within %s to %s",
			POSITION_TEXT(effect->position), POSITION_TEXT(traits->min_position),
			POSITION_TEXT(traits->max_position));
		return -ERANGE;
	}
	return check_limit(&speed, effect->velocity, effect->flags & LINMOT_EFFECT_OWN_SPEED, traits->max_velocity, problem, problem_size) ?:
		       check_limit(&acceleration, effect->acceleration,
				   effect->flags & LINMOT_EFFECT_OWN_ACCELERATION,
				   traits->max_acceleration, problem, problem_size);
}

void linmot_axis_note_parameter(struct linmot_axis *axis, uint16_t upid, int32_t value)
{
	const int32_t known[] = { axis->layout.traits.min_position,
				  axis->layout.traits.max_position };
	unsigned int end = upid - UPID_LEAST_POSITION;

	if (end < LENGTH(known))
		axis->limits[end] = (struct axis_limit){ true, value, known[end] };
}

const int32_t *linmot_axis_channel_of(const struct linmot_axis *axis, uint16_t upid)
{
	for (size_t i = 0; i < LINMOT_OUTPUT_CHANNELS; i++)
		if (axis->layout.output_source[i] == LINMOT_SOURCE_UPID(upid))
			return &axis->outputs.channel[i];
	return NULL;
}

/* The daemon cannot know what this owner has done to the limit at that @end. */
static int32_t position_limit(const struct linmot_axis *axis, unsigned int end, int32_t known)
{
	const int32_t *channel = linmot_axis_channel_of(axis, UPID_LEAST_POSITION + end);

	if (channel)
		return *channel;
	return axis->limits[end].written ? axis->limits[end].value : known;
}

int linmot_axis_check_effect(struct linmot_axis *axis, const struct linmot_effect *effect)
{
	struct linmot_traits traits = axis->layout.traits;
	char problem[AXIS_FAILURE_SIZE];

	if (traits.min_position < traits.max_position) {
		traits.min_position = position_limit(axis, 0, traits.min_position);
		traits.max_position = position_limit(axis, 1, traits.max_position);
	}
	if (!linmot_effect_check(effect, &traits, problem, sizeof(problem)))
		return 0;
	linmot_axis_fail(axis, -ERANGE, NULL);
	strcpy(axis->failure.detail, problem);
	return -ERANGE;
}
