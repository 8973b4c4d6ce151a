/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef LINMOTD_PROGRESS_H
#define LINMOTD_PROGRESS_H

#include <stdint.h>

/* What follows a task's progress. */
struct progress {
	void (*report)(struct progress *progress, const char *stage, uint32_t done, uint32_t total);
};

/* From now on @progress, which may be NULL, follows the current task. */
void progress_follow(struct progress *progress);

/*
 * Tells the clients of the job that the current task runs, if it runs one, how far it is. @stage is
 * a few words, such as "writing curve 3"; @total is 0 if unknown. Call it as often as you like.
 */
void progress_report(const char *stage, uint32_t done, uint32_t total);

#endif
