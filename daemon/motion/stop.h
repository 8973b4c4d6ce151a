/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A client's stop. It is made at once, and needs neither a task nor its sender to take effect. */
#ifndef LINMOTD_MOTION_STOP_H
#define LINMOTD_MOTION_STOP_H

#include "core/drive.h"

enum motion_stop {
	MOTION_FREEZE,
	MOTION_STOP,
	MOTION_ABORT,
	MOTION_DISABLE,
};

/* From motion_stop(): the daemon is not the drive's owner, so it got the kernel's stop. */
#define MOTION_STOP_BY_KERNEL 1

/* Does not wait. Requests that arrived before @stamp_us and have not begun never will. */
int motion_stop(struct drive *drive, enum motion_stop level, uint64_t stamp_us);

/* They wait until the axis is at least that stopped, as motion_stop() has returned 0 or not. */
int motion_wait_stopped(struct drive *drive);
int motion_wait_stopped_by_kernel(struct drive *drive, enum motion_stop level);

#endif
