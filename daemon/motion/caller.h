/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Whoever has asked for a motion. */
#ifndef LINMOTD_MOTION_CALLER_H
#define LINMOTD_MOTION_CALLER_H

#include <stdint.h>
#include <sys/types.h>

struct caller {
	uint64_t arrived_us; /* a stop with a later stamp ends the request, even before it begins */
	pid_t pid; /* 0 if unknown */
	const uint64_t *lease_us; /* when it counts as gone, unless that is 0 */

	uint64_t looked_us;
	uint64_t traced_us;
};

/* Fails if the current task is cancelled, or the caller can no longer look after a motion. */
int caller_check(struct caller *caller);

#endif
