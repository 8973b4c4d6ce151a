/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The daemon as a drive's owner, through liblinmot like any other. It owns a drive during a call,
 * during a stop, and for as long as it keeps the motor on. It lets go as soon as the drive is off,
 * stopped by the kernel or lost.
 */
#ifndef LINMOTD_MOTION_OWNER_H
#define LINMOTD_MOTION_OWNER_H

#include "base/failure.h"
#include "motion/motion.h"

/* One call's part in one axis. */
struct claim {
	struct drive *drive;
	struct linmot_axis *axis;
	struct claim *group; /* all of the call's, up to one without a drive */
	uint64_t arrived_us;
	bool exclusive; /* no other motion may take the axis over */

	bool displaced;
	uint32_t request_id;
	int result; /* of its request, as from linmot_axis_update(); a failure stays */
	char failure[360];

	LIST_ENTRY(claim) waiting; /* for its turn, or as an aside */
};

struct owner {
	struct linmot_axis *axis;
	struct claim *holder; /* of the request under way; NULL if nobody */
	unsigned int calls;
	unsigned int displaced; /* those of them that are former holders, stopping their group */
	struct task *keeper;
	struct condition wake;
	int result;

	/* Requests begin in the order of their arrival, and none after a later one or a stop. */
	LIST_HEAD(, claim) waiting;
	uint64_t latest_us;
	/* Requests that have left the one before in its place, until they have their result. */
	LIST_HEAD(, claim) asides;

	bool stopping; /* a stop that a client asked for is not yet reached */
	bool only_frozen;
	uint32_t stops_ended;
	struct failure stop_failure; /* of the last that has ended */
};

struct owner *owner_of(const struct drive *drive);

/* Fails if a request that arrived at @arrived_us has been overtaken. */
int owner_check_order(const struct drive *drive, uint64_t arrived_us);

/* Opens the axis, unless the daemon has it. Fails if the drive is offline, or another program's. */
int owner_take(struct drive *drive);
/* Between these the daemon keeps an axis that it has. */
void owner_enter(struct drive *drive);
void owner_leave(struct drive *drive);

/* Feeds the watchdog, and tells the holder, the asides and the stops how things stand. Before each request. */
int owner_update(struct drive *drive);
/* After each request: the same, for the holder's whole group. */
void owner_update_group(struct drive *drive);
/* Makes @claim the holder of the request under way. The holder before is told. */
void owner_hold(struct claim *claim);

/* Passes on a result of liblinmot, and gives a failure its line. */
int owner_check(struct linmot_axis *axis, int result);
/* A cycle, or a millisecond if that is longer. */
uint64_t owner_step_us(struct linmot_axis *axis);
/* Waits for the next step. */
int owner_pause(struct linmot_axis *axis);

static inline const struct linmot_header *axis_header(struct linmot_axis *axis)
{
	return linmot_drive_header(linmot_axis_drive(axis));
}

#endif
