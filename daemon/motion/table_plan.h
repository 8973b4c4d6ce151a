/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * No status bit shows a command table's end. But its entries tell each place where it could stand
 * still and yet go on: an axis that rests at none of them, or for longer than it could, is done.
 */
#ifndef LINMOTD_MOTION_TABLE_PLAN_H
#define LINMOTD_MOTION_TABLE_PLAN_H

#include "formats/entry.h"

#define TABLE_PLACES_MAX 512
#define TABLE_UNBOUNDED	 UINT64_MAX

/* Where an axis is, and how it got there. */
struct table_place {
	bool located;
	int32_t position;
	uint64_t travel; /* since the table's start; of a place in a plan, the most */
	uint64_t rest_us; /* likewise: for how long it has not moved */
};

struct table_places {
	size_t count;
	struct table_place places[TABLE_PLACES_MAX];
};

struct table_plan {
	uint32_t window; /* positions that differ by no more are the same */
	bool blind; /* the entries do not tell, so it may always go on */
	bool aims; /* it has motions, and each ends in target */
	struct table_places waits;
	struct table_places ends;
};

/* The entries that may run after @entry, with 0 for none or for the table's end. */
void table_successors(const struct entry *entry, uint16_t next[2]);

/* @set must hold all that can follow @first. @start is where the axis is before it. */
void table_plan_make(struct table_plan *plan, const struct entry_set *set, uint16_t first,
		     const struct linmot_traits *traits, const struct table_place *start);

bool table_may_go_on(const struct table_plan *plan, const struct table_place *now);
bool table_may_end_at(const struct table_plan *plan, const struct table_place *now);

#endif
