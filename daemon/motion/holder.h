/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One call's hold on its axes: from waiting for its turn to stopping what it leaves unfinished. */
#ifndef LINMOTD_MOTION_HOLDER_H
#define LINMOTD_MOTION_HOLDER_H

#include "motion/owner.h"

struct holder {
	struct caller *caller;
	bool resumes; /* it would release a whole group, so every member must stand first */
	size_t count;
	struct claim claims[MOTION_AXES_MAX + 1];
};

#define __autoholder __cleanup(holder_end)

/* Fails if the drive is offline, or another program has it. */
int holder_add(struct holder *holder, struct drive *drive);
/* Waits until each axis can take a request, and fails if it was stopped since the call arrived. */
int holder_wait_turn(struct holder *holder);
/* Both, for one drive. With @moves, it fails if the axis's holder gives way to no other motion. */
int holder_begin(struct holder *holder, struct drive *drive, bool moves);
int holder_check_exclusive(const struct claim *claim);
/* For a request that would displace a holder and yet leave its motion running: fails if there is one. */
int holder_check_free(const struct claim *claim);
/* A motion that is still under way is then held by nobody. */
void holder_end(struct holder *holder);

/* Passes on a request's @result. One that has replaced the last is now this call's. */
int holder_requested(struct claim *claim, int result);

/* Waits for a cycle. Returns as linmot_axis_update() does, for all the axes. */
int holder_step(struct holder *holder);
/* Waits for the requests' end. If one fails or the caller is gone, the axes are stopped. */
int holder_finish(struct holder *holder);
/* Waits while it stops those axes that it still holds. Returns @cause, or a deeper one. */
int holder_halt(struct holder *holder, int cause);

/* The cycle in which a process without priority can safely have all its axes start. */
uint64_t holder_start_cycle(struct holder *holder);

#endif
