/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Streams a trajectory. The kernel's queue is kept full, so the daemon needs no real-time priority. */
#ifndef LINMOTD_MOTION_PLAY_H
#define LINMOTD_MOTION_PLAY_H

#include "motion/motion.h"

/* By enum linmot_stream_kind, then PLAY_AUTO, up to a NULL. */
extern const char *const play_mode_names[];
#define PLAY_AUTO (LINMOT_STREAM_VELOCITY + 1)

struct play {
	const void *csv;
	size_t size;
	unsigned int mode; /* gets the kind that PLAY_AUTO has chosen */
	uint32_t period_ns; /* a result */
};

int motion_play(struct caller *caller, struct drive *drive, struct play *play);

#endif
