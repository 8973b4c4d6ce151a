/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Tasks: work of many steps written as straight code. A task has its own stack while it exists, and
 * gives way to the event loop only inside a call that is marked "waits", so it needs no locks
 * between two such calls. Only tasks may make those calls.
 *
 * Once a task is cancelled, each call that waits returns -ECANCELED at once, unless it is shielded.
 */
#ifndef LINMOTD_TASK_H
#define LINMOTD_TASK_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/queue.h>
#include <systemd/sd-event.h>

#define TASK_STACK_SIZE (256 * 1024)
#define TASK_FOREVER	UINT64_MAX

#define US_PER_MS UINT64_C(1000)
#define US_PER_S  UINT64_C(1000000)

/* For about this long one source of work may keep the loop. */
#define TASK_SLICE_US 500

struct task;

/* What tasks wait on. All zeros is an empty one. */
struct condition {
	LIST_HEAD(, task) waiters;
};

/* The loop that tasks run on, which is the thread's default one. */
sd_event *task_loop(void);

/* CLOCK_MONOTONIC, on which all deadlines are. */
uint64_t task_now_us(void);

/*
 * Runs @function from the loop, soon. @owner is any address, for task_cancel_owned(). If @handle is
 * not NULL, *@handle is the task until it ends and NULL from then on, so it must live that long.
 */
int task_start(struct task **handle, const void *owner, void (*function)(void *data), void *data);

/* Both return before the tasks end. @task may be NULL. */
void task_cancel(struct task *task);
void task_cancel_owned(const void *owner);

/* NULL outside a task. */
struct task *task_current(void);

/* -ECANCELED if a wait would return that, otherwise 0. */
int task_check(void);

/* Between these, which nest, the task does not notice a cancellation: for cleaning up. */
void task_shield_begin(void);
void task_shield_end(void);

/* Waits. With 0 it only lets the loop and other tasks have a turn. */
int task_sleep_us(uint64_t duration_us);

/* For each round of long work that offload() cannot take. Waits if the slice is used up. */
void task_give_way(void);

/* Waits for condition_signal(): 0 or -ETIMEDOUT. Check again what you were waiting for. */
int task_wait(struct condition *condition, uint64_t deadline_us);

/* Waits until @owner has no task left, even if cancelled. */
void task_join_owned(const void *owner);

unsigned int task_count(void);

/* For the daemon's end: also those that are started later. */
void task_cancel_all(void);

/* The pause before the next try after @failures in a row, which it counts: 0.25 s to 30 s. */
uint64_t task_backoff_us(unsigned int *failures);

/* Wakes all that wait. They run later, from the loop. */
void condition_signal(struct condition *condition);

/* For tests: runs @function as a task, and the loop until it has ended. Returns its result. */
int task_run(int (*function)(void *data), void *data);

#endif
