// SPDX-License-Identifier: GPL-2.0-or-later
#include "motion/table.h"

#include <errno.h>

#include "motion/holder.h"
#include "motion/table_plan.h"

/* The drive takes about one entry in each of its own cycles, and none of those is as long as this. */
#define ENTRY_US UINT64_C(2000)
/* For the first entry's motion to show. */
#define SHOW_US	    (20 * US_PER_MS)
#define SHOW_CYCLES 3
#define ARRIVE_US   (2 * US_PER_S)

struct loader {
	const struct caller *caller;
	struct drive *drive;
	struct entry_set *set;
	struct linmot_layout layout;
	int (*read)(struct drive *drive, uint16_t id, struct entry *entry);
};

static int load_from(struct loader *loader, uint16_t id)
{
	const struct linmot_traits *traits = &loader->layout.traits;
	struct entry *entry = &loader->set->by_id[id];
	struct linmot_command command;
	struct linmot_effect effect;
	char problem[256];
	uint16_t next[2];
	int err;

	if (!id || entry->present)
		return 0;
	err = owner_check_order(loader->drive, loader->caller->arrived_us) ?:
		      loader->read(loader->drive, id, entry);
	if (err)
		return err;
	entry_get_command(entry, &command);
	linmot_command_effect(&command, traits, &effect);
	if (linmot_effect_check(&effect, traits, problem, sizeof(problem)))
		return fail(-ERANGE, "entry %u: %s", id, problem);
	table_successors(entry, next);
	return load_from(loader, next[0]) ?: load_from(loader, next[1]);
}

int motion_table_load(const struct caller *caller, struct drive *drive, uint16_t first,
		      struct entry_set *set,
		      int (*read)(struct drive *drive, uint16_t id, struct entry *entry))
{
	struct loader loader = { .caller = caller, .drive = drive, .set = set, .read = read };

	return drive_layout(drive, &loader.layout) ?: load_from(&loader, first);
}

struct follower {
	struct linmot_axis *axis;
	struct linmot_layout layout;
	struct table_plan plan;
	struct table_place now;
	int32_t anchor; /* travel counts from here once it is beyond the window, so noise adds none */
	uint64_t margin_us;
	uint64_t moved_us;
};

static void locate(struct follower *follower)
{
	const struct linmot_input_data *data = &linmot_axis_sample(follower->axis)->data;
	bool demand = follower->layout.fields & LINMOT_FIELD_BIT(LINMOT_FIELD_DEMAND_POSITION);

	follower->now.located = !follower->layout.traits.modulo &&
				(demand || follower->layout.fields &
						   LINMOT_FIELD_BIT(LINMOT_FIELD_ACTUAL_POSITION));
	follower->now.position = demand ? data->demand_position : data->actual_position;
}

/* 0 at the table's end, LINMOT_BUSY before it. */
static int judge(struct follower *follower, bool busy)
{
	uint32_t activity = linmot_axis_activity(follower->axis);
	const struct table_plan *plan = &follower->plan;
	struct table_place *now = &follower->now;
	uint64_t now_us = linmot_axis_sample(follower->axis)->time_ns / 1000;
	bool arrived = !plan->aims || activity & LINMOT_AXIS_IN_TARGET;
	uint64_t way;

	locate(follower);
	way = llabs((int64_t)now->position - follower->anchor);
	if (now->located && way > plan->window) {
		now->travel += way;
		follower->anchor = now->position;
		busy = true;
	}
	if (busy || linmot_axis_state(follower->axis)->moving || activity & LINMOT_AXIS_ARMED)
		follower->moved_us = now_us;
	if (now_us <= follower->moved_us + follower->margin_us)
		return LINMOT_BUSY;

	now->rest_us = now_us - follower->moved_us - follower->margin_us;
	if ((arrived || !now->travel) && table_may_go_on(plan, now))
		return LINMOT_BUSY;
	if (arrived && table_may_end_at(plan, now))
		return 0;
	if (now->rest_us < ARRIVE_US)
		return LINMOT_BUSY;
	fail(-ETIMEDOUT,
	     "the command table did not reach its target; look for what blocks the axis");
	if (now->located)
		fail(-ETIMEDOUT, "%s (the axis is at %.10gmm)", failure_text(-ETIMEDOUT),
		     linmot_to_mm(linmot_axis_sample(follower->axis)->data.actual_position));
	return -ETIMEDOUT;
}

static void prepare(struct follower *follower, uint16_t first, const struct entry_set *set)
{
	struct table_place start;

	locate(follower);
	start = follower->now;
	if (linmot_axis_state(follower->axis)->moving)
		start = (struct table_place){ .travel = TABLE_UNBOUNDED };
	table_plan_make(&follower->plan, set, first, &follower->layout.traits, &start);
	follower->plan.window += follower->layout.position_resolution / 2;
	follower->anchor = follower->now.position;
	follower->margin_us = SHOW_US + SHOW_CYCLES * owner_step_us(follower->axis) +
			      ENTRY_US * entry_set_count(set);
	follower->moved_us = linmot_axis_sample(follower->axis)->time_ns / 1000;
}

int motion_table_run(struct caller *caller, struct drive *drive, uint16_t first,
		     const struct entry_set *set)
{
	__autoholder struct holder holder = { caller };
	struct claim *claim = holder.claims;
	struct follower follower = {};
	struct linmot_command command;
	int ret = drive_layout(drive, &follower.layout) ?: holder_begin(&holder, drive, true);

	ret = ret ?: holder_check_free(claim);
	if (ret)
		return ret;
	follower.axis = claim->axis;
	prepare(&follower, first, set);
	/* A table that homes the axis itself has a motion without a target. */
	if (follower.plan.aims && linmot_axis_state(claim->axis)->enabled &&
	    !linmot_axis_state(claim->axis)->homed)
		return fail(-EBADFD, "the axis is not homed; home it first");
	linmot_command_table_entry(&command, first);
	ret = holder_requested(claim, linmot_axis_command(claim->axis, &command, 0));
	if (ret)
		return ret;
	/* Nothing says that another command would end the table. */
	claim->exclusive = true;

	do {
		ret = holder_step(&holder);
		if (ret >= 0)
			ret = judge(&follower,
				    linmot_axis_activity(claim->axis) & LINMOT_AXIS_SENDING);
	} while (ret == LINMOT_BUSY);
	/* Also at the end: should the plan be wrong, nothing of the table runs after this call. */
	return holder_halt(&holder, ret);
}
