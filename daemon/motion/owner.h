/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The daemon as a drive's owner, through liblinmot like any other. It owns a drive during a call and
 * for as long as it keeps the motor on, and lets go as soon as the drive is off, stopped or lost.
 */
#ifndef LINMOTD_MOTION_OWNER_H
#define LINMOTD_MOTION_OWNER_H

#include <linmot.h>

#include "common/base.h"
#include "core/drive.h"

#define MOTION_AXES_MAX 32

/* One call's hold on an axis. */
struct motion {
	struct drive *drive;
	struct linmot_axis *axis;
	uint32_t request; /* the number of the request that this call made */
};

/* Waits. Fails if the drive is offline, or another program has it. */
int motion_begin(struct motion *motion, struct drive *drive);
/* The same for a stop or a disable, which fails the calls that still wait in motion_begin(). */
int motion_begin_stop(struct motion *motion, struct drive *drive);
/* Does nothing for a motion that is all zeros. */
void motion_end(struct motion *motion);
#define __automotion __cleanup(motion_end)

/* Passes on a result of liblinmot, and gives a failure its line. */
int motion_check(struct motion *motion, int result);
/* The same for a request. One that was accepted becomes this call's, and ends the call before. */
int motion_requested(struct motion *motion, int result);

/* Waits for a cycle, or a millisecond if that is longer. Returns as linmot_axis_update() does. */
int motion_step(struct motion *motions, size_t count);
/* Waits for the requests' end. If one fails or the task is cancelled, the axes are stopped. */
int motion_finish(struct motion *motions, size_t count);
/* Waits while it stops those axes that no other call has taken over. Returns @cause if not 0. */
int motion_halt(struct motion *motions, size_t count, int cause);
/* Waits until the kernel has sent the outputs as they are now. Closing would drop them. */
int motion_flush(struct motion *motion);

/* The state that the extension needs for each drive. */
struct motion_owner {
	struct linmot_axis *axis;
	struct task *keeper;
	unsigned int calls;
	uint32_t requests; /* since the axis was opened */
	uint32_t stops; /* calls of motion_begin_stop() */
};

#endif
