// SPDX-License-Identifier: GPL-2.0-or-later
#include "motion/table_plan.h"

#include <stdlib.h>
#include <string.h>

#define DEFAULT_WINDOW 1000
#define VISITS_MAX     4096
#define HEADER_COUNT   0x000f
#define WAIT_UNIT_US   100

enum table_command {
	START = 0x2000,
	PATCH_16 = 0x2080,
	PATCH_32 = 0x2090,
	WAIT_TIME = 0x2100,
	WAIT_FINISHED = 0x2110,
	WAIT_IN_TARGET = 0x2120,
	WAIT_LAST = 0x22f0,
	BRANCH_FIRST = 0x2500,
	BRANCH_LAST = 0x2660,
};

/* One way through the table, up to an entry. */
struct way {
	struct table_place place;
	bool settled; /* its last motion has been waited for */
	unsigned int strokes; /* motions that are sure to be seen */
};

struct walk {
	struct table_plan *plan;
	const struct entry_set *set;
	const struct linmot_traits *traits;
	unsigned int visits;
	bool any_motion;
	bool any_other_end;
	/* For each entry on the way so far, its strokes plus one. A loop is walked a second time. */
	unsigned int seen[2][ENTRY_ID_MAX + 1];
};

static int decode(const struct entry *entry, struct linmot_command *command, int64_t *values)
{
	entry_get_command(entry, command);
	command->id &= ~HEADER_COUNT;
	return linmot_command_decode(command, values);
}

static uint16_t entry_id(int64_t value)
{
	return value <= ENTRY_ID_MAX ? value : 0;
}

void table_successors(const struct entry *entry, uint16_t next[2])
{
	int64_t values[LINMOT_COMMAND_PARAMETERS_MAX];
	struct linmot_command command;
	int count = decode(entry, &command, values);

	next[0] = entry_id(entry_next(entry));
	next[1] = 0;
	if (command.id == START) {
		next[0] = entry_id(values[0]);
	} else if (count > 0 && command.id >= BRANCH_FIRST && command.id <= BRANCH_LAST) {
		next[0] = entry_id(values[count - 2]);
		next[1] = entry_id(values[count - 1]);
	}
}

static void add_place(struct walk *walk, struct table_places *list, struct table_place place)
{
	if (list->count < TABLE_PLACES_MAX)
		list->places[list->count++] = place;
	else
		walk->plan->blind = true;
}

static void add_open_wait(struct walk *walk, struct table_place place)
{
	place.rest_us = TABLE_UNBOUNDED;
	add_place(walk, &walk->plan->waits, place);
}

static void follow_motion(struct walk *walk, struct way *way, const struct linmot_effect *effect)
{
	bool relative = effect->flags & LINMOT_EFFECT_RELATIVE;
	bool aimed = effect->completion == LINMOT_COMPLETION_TARGET;
	struct table_place *place = &way->place;
	bool measured = relative ? way->settled :
				   effect->flags & LINMOT_EFFECT_ABSOLUTE && place->located;
	int64_t distance = relative ? effect->position :
				      (int64_t)effect->position - place->position;

	walk->any_motion = true;
	walk->any_other_end |= !aimed;
	way->strokes += aimed && measured && llabs(distance) > 2LL * walk->plan->window;
	/* A motion that begins at speed can overshoot, and a curve goes anywhere on its way. */
	if (aimed && measured && way->settled && place->travel != TABLE_UNBOUNDED &&
	    (effect->velocity || effect->flags & LINMOT_EFFECT_OWN_SPEED))
		place->travel += llabs(distance);
	else
		place->travel = TABLE_UNBOUNDED;
	place->located = aimed && (relative ? measured && place->located :
					      effect->flags & LINMOT_EFFECT_ABSOLUTE);
	place->position = (int32_t)(place->position + distance);
	way->settled = false;
}

static void follow_entry(struct walk *walk, struct way *way, const struct entry *entry)
{
	int64_t values[LINMOT_COMMAND_PARAMETERS_MAX];
	struct linmot_command command;
	struct linmot_effect effect;

	decode(entry, &command, values);
	linmot_command_effect(&command, walk->traits, &effect);
	if (command.id == WAIT_TIME) {
		way->place.rest_us += values[0] * WAIT_UNIT_US;
		add_place(walk, &walk->plan->waits, way->place);
	} else if (command.id == WAIT_FINISHED || command.id == WAIT_IN_TARGET) {
		way->settled = true;
	} else if (command.id > WAIT_IN_TARGET && command.id <= WAIT_LAST) {
		add_open_wait(walk, way->place);
	} else if (command.id == PATCH_16 || command.id == PATCH_32 ||
		   effect.completion == LINMOT_COMPLETION_UNSEEN) {
		walk->plan->blind = true;
	} else if (command.id != START && effect.completion != LINMOT_COMPLETION_TAKEN) {
		follow_motion(walk, way, &effect);
	}
}

static void visit(struct walk *walk, uint16_t id, unsigned int lap, struct way way)
{
	const struct entry *entry = &walk->set->by_id[id];
	unsigned int *seen = &walk->seen[lap][id];
	uint16_t next[2];

	walk->plan->blind |= ++walk->visits > VISITS_MAX || (id && !entry->present);
	if (walk->plan->blind)
		return;
	if (!id) {
		add_place(walk, &walk->plan->ends, way.place);
		return;
	}
	if (*seen) {
		/* A loop in which the axis need not move can last for any time unseen. */
		if (*seen == way.strokes + 1)
			add_open_wait(walk, way.place);
		/* Each later lap may begin anywhere. */
		way.place.located = false;
		way.place.travel = TABLE_UNBOUNDED;
		if (!lap)
			visit(walk, id, 1, way);
		return;
	}

	*seen = way.strokes + 1;
	follow_entry(walk, &way, entry);
	table_successors(entry, next);
	visit(walk, next[0], lap, way);
	if (next[1])
		visit(walk, next[1], lap, way);
	*seen = 0;
}

void table_plan_make(struct table_plan *plan, const struct entry_set *set, uint16_t first,
		     const struct linmot_traits *traits, const struct table_place *start)
{
	struct walk walk = { .plan = plan, .set = set, .traits = traits };

	memset(plan, 0, sizeof(*plan));
	plan->window = traits->position_window ?: DEFAULT_WINDOW;
	visit(&walk, first, 0,
	      (struct way){ .place = *start, .settled = start->travel != TABLE_UNBOUNDED });
	plan->aims = walk.any_motion && !walk.any_other_end;
}

static bool may_be_at(const struct table_plan *plan, const struct table_place *place,
		      const struct table_place *now)
{
	return !place->located || !now->located ||
	       llabs((int64_t)place->position - now->position) <= plan->window;
}

bool table_may_go_on(const struct table_plan *plan, const struct table_place *now)
{
	for (size_t i = 0; i < plan->waits.count; i++) {
		const struct table_place *wait = &plan->waits.places[i];

		/* What was measured can be a little more than the set-points' way. */
		if (may_be_at(plan, wait, now) && now->rest_us <= wait->rest_us &&
		    (wait->travel == TABLE_UNBOUNDED ||
		     now->travel <= wait->travel + wait->travel / 16 + 2ULL * plan->window))
			return true;
	}
	return plan->blind || !plan->ends.count;
}

bool table_may_end_at(const struct table_plan *plan, const struct table_place *now)
{
	for (size_t i = 0; i < plan->ends.count; i++)
		if (may_be_at(plan, &plan->ends.places[i], now))
			return true;
	return false;
}
