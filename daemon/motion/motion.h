/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The daemon moves drives for its clients. Each call here waits until its work has ended, and is
 * the holder of the motion that it begins: when its task is cancelled or its caller is suspended,
 * the axis is stopped. liblinmot decides what a request does to the one under way.
 */
#ifndef LINMOTD_MOTION_MOTION_H
#define LINMOTD_MOTION_MOTION_H

#include <linmot.h>

#include "core/drive.h"
#include "core/extension.h"
#include "motion/caller.h"

#define MOTION_AXES_MAX 32

extern const struct extension owner_extension;

/* @request is linmot_axis_enable() or linmot_axis_acknowledge(). */
int motion_switch(struct caller *caller, struct drive *drive,
		  int (*request)(struct linmot_axis *axis));
int motion_resume(struct caller *caller, struct drive *drive);
int motion_set_channel(struct caller *caller, struct drive *drive, uint32_t channel, int32_t value);

int motion_routine(struct caller *caller, struct drive *drive, enum linmot_routine routine);
/* Returns as linmot_axis_move() does. */
int motion_move(struct caller *caller, struct drive *drive, const struct linmot_move *move,
		struct linmot_move *sent);
/* These go on until they are stopped if @duration_us is 0. */
int motion_jog(struct caller *caller, struct drive *drive, enum linmot_routine routine,
	       uint64_t duration_us);
int motion_run(struct caller *caller, struct drive *drive, int32_t velocity, uint32_t acceleration,
	       uint64_t duration_us);
/* With @detach it returns once the drive has taken @command, and nobody holds the motion. */
int motion_command(struct caller *caller, struct drive *drive, const struct linmot_command *command,
		   bool detach);

/* Starts each drive's move in one cycle. When one ends unfinished, all do. */
int motion_together(struct caller *caller, struct drive *const *drives,
		    const struct linmot_move *moves, size_t count);

#endif
