/* SPDX-License-Identifier: GPL-2.0-or-later */
/* For buses that do not say what their cyclic position is, so that it has to be tested. */
#ifndef LINMOTD_BUS_POSITION_H
#define LINMOTD_BUS_POSITION_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/param.h>

/* 1 mm, for an axis that is switched off and may be pushed. */
#define POSITION_TOLERANCE 10000

/* Whether @cyclic can have been sampled between two reads of the actual position's UPID. */
static inline bool position_lies_between(int64_t before, int64_t cyclic, int64_t after)
{
	return cyclic >= MIN(before, after) - POSITION_TOLERANCE &&
	       cyclic <= MAX(before, after) + POSITION_TOLERANCE;
}

#endif
