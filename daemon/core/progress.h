/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef LINMOTD_PROGRESS_H
#define LINMOTD_PROGRESS_H

#include <stdint.h>

/*
 * Tells the clients of the job that the current task runs, if it runs one, how far it is. @stage is
 * a few words, such as "writing curve 3"; @total is 0 if unknown. Call it as often as you like.
 */
void progress_report(const char *stage, uint32_t done, uint32_t total);

#endif
