// SPDX-License-Identifier: LGPL-2.1-or-later
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/param.h>
#include <time.h>

#include "internal.h"

/* Time for a process without priority to commit for every member. */
#define LEAD_NS NS_PER_MS

/* A time is a cycle's number times its length, so that it suits buses of any cycle and phase. */
struct board {
	_Atomic uint64_t at_ns;
	_Atomic uint32_t count;
};

struct group {
	struct board stops;
	struct board pauses;
	atomic_bool frozen;
	atomic_uint members;
	atomic_uint references;
};

static void group_put(struct group *group)
{
	if (group && atomic_fetch_sub(&group->references, 1) == 1)
		free(group);
}

int linmot_seat_reserve(struct group_seat *seat)
{
	struct group *spare;

	if (seat->group || (seat->spare && !seat->spare->members))
		return 0;
	spare = calloc(1, sizeof(*spare));
	if (!spare)
		return -ENOMEM;
	spare->references = 1;
	group_put(seat->spare);
	seat->spare = spare;
	return 0;
}

static void seat_enter(struct group_seat *seat, struct group *group)
{
	group->references++;
	group->members++;
	seat->group = group;
	seat->stops_seen = group->stops.count;
	seat->pauses_seen = group->pauses.count;
}

void linmot_seat_join(struct group_seat *seat, struct group_seat *other)
{
	linmot_seat_leave(seat);
	if (!other->group)
		seat_enter(other, other->spare);
	seat_enter(seat, other->group);
}

void linmot_seat_leave(struct group_seat *seat)
{
	if (seat->group)
		seat->group->members--;
	group_put(seat->group);
	seat->group = NULL;
}

void linmot_seat_free(struct group_seat *seat)
{
	linmot_seat_leave(seat);
	group_put(seat->spare);
}

/* The latest sample may be most of a cycle old, or more. */
static uint64_t present_cycle(const struct linmot_input *sample, uint32_t cycle_ns)
{
	struct timespec now;
	uint64_t now_ns;

	clock_gettime(CLOCK_MONOTONIC, &now);
	now_ns = now.tv_sec * 1000 * NS_PER_MS + now.tv_nsec;
	return sample->cycle + (now_ns - MIN(now_ns, sample->time_ns)) / cycle_ns;
}

uint64_t linmot_seat_post(struct group_seat *seat, enum group_notice notice,
			  const struct linmot_input *sample, uint32_t cycle_ns)
{
	uint32_t *seen = notice == NOTICE_STOP ? &seat->stops_seen : &seat->pauses_seen;
	struct group *group = seat->group;
	uint64_t present, cycle;
	struct board *board;

	if (!group || group->members < 2)
		return 0;
	board = notice == NOTICE_STOP ? &group->stops : &group->pauses;
	present = present_cycle(sample, cycle_ns);
	cycle = howmany(board->at_ns, cycle_ns);
	/* A notice that follows another must not put it off. */
	if (cycle <= present) {
		cycle = present + 1 + howmany(LEAD_NS, cycle_ns);
		board->at_ns = cycle * cycle_ns;
	}
	if (notice != NOTICE_STOP)
		group->frozen = notice == NOTICE_FREEZE;
	*seen = ++board->count;
	return cycle;
}

static bool board_read(struct board *board, uint32_t *seen, uint32_t cycle_ns, uint64_t *cycle)
{
	uint32_t count = board->count;

	if (count == *seen)
		return false;
	*seen = count;
	*cycle = howmany(board->at_ns, cycle_ns);
	return true;
}

enum group_notice linmot_seat_fetch(struct group_seat *seat, uint32_t cycle_ns, uint64_t *cycle)
{
	struct group *group = seat->group;

	if (!group)
		return NOTICE_NONE;
	if (board_read(&group->stops, &seat->stops_seen, cycle_ns, cycle))
		return NOTICE_STOP;
	if (board_read(&group->pauses, &seat->pauses_seen, cycle_ns, cycle))
		return group->frozen ? NOTICE_FREEZE : NOTICE_RESUME;
	return NOTICE_NONE;
}
