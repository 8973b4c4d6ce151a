/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The library's side of a group. The kernel passes on its own stops, and this passes on those that
 * are made of commits. The members may be run by different threads, so they only leave notices.
 */
#ifndef LINMOT_LIB_GROUP_H
#define LINMOT_LIB_GROUP_H

#include <linmot.h>

enum group_notice {
	NOTICE_NONE,
	NOTICE_STOP,
	NOTICE_FREEZE,
	NOTICE_RESUME,
};

/* A drive's place in a group. All zeros is none. */
struct group_seat {
	struct group *group;
	struct group *spare; /* so that joining seldom allocates */
	uint32_t stops_seen;
	uint32_t pauses_seen;
};

/* Makes sure that the seat has a group, or what it takes to found one. */
int linmot_seat_reserve(struct group_seat *seat);
void linmot_seat_free(struct group_seat *seat);
/* @other must be reserved. */
void linmot_seat_join(struct group_seat *seat, struct group_seat *other);
void linmot_seat_leave(struct group_seat *seat);

/* Tells the others. Returns the cycle in which all are to act, or 0 if there are no others. */
uint64_t linmot_seat_post(struct group_seat *seat, enum group_notice notice,
			  const struct linmot_input *sample, uint32_t cycle_ns);
/* The next notice from another member, with that cycle. */
enum group_notice linmot_seat_fetch(struct group_seat *seat, uint32_t cycle_ns, uint64_t *cycle);

#endif /* LINMOT_LIB_GROUP_H */
