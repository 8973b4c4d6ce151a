/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The loop feeds watchdogs and takes stops, so work that grows with its input, or can block, runs
 * on a worker thread. It may use what it is handed, fail() and the log, but nothing that the loop
 * may change or free meanwhile: no drive, no task, and no call of sd-bus or sd-event.
 */
#ifndef LINMOTD_OFFLOAD_H
#define LINMOTD_OFFLOAD_H

#include <stdbool.h>

#define OFFLOAD_WORKERS_MAX 4

/*
 * Waits for a free worker, and then, even if cancelled, for the end of @function. Returns its
 * result, with its failure's line, or an error if it never began. Outside a task it is a plain call.
 */
int offload(int (*function)(void *data), void *data);

/* For what must be done: ignores a cancellation, and uses the loop if no thread is to be had. */
int offload_always(int (*function)(void *data), void *data);

/* For a long function: whether its task was cancelled, so that it may return -ECANCELED early. */
bool offload_cancelled(void);

/* A thread that nobody has to wait for, and that leaves signals to the loop. */
int thread_start(void *(*function)(void *data), void *data);

#endif
