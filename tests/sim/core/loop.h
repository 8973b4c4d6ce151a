/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The one thread's event loop. It costs one system call for each wake-up, which sd-event does not
 * manage, and that decides whether a 200 us cycle fits on a processor shared with the master.
 */
#ifndef SIM_LOOP_H
#define SIM_LOOP_H

#include <sys/queue.h>

#include "util.h"

struct sim_timer {
	void (*expired)(struct sim_timer *timer);
	uint64_t deadline_ns;
	bool armed;

	TAILQ_ENTRY(sim_timer) link;
};

struct sim_watch {
	void (*readable)(struct sim_watch *watch);
	int fd;
};

/* CLOCK_MONOTONIC of the event being handled. It stands still within a callback. */
uint64_t sim_now(void);

/*
 * Dates the event by a socket's CLOCK_REALTIME stamp. That saves reading the clock, and lets the
 * drives see a frame when it arrived, however late this process runs. Returns the stamp on
 * CLOCK_MONOTONIC, which may lie before sim_now(), since that never steps back.
 */
uint64_t sim_now_from_stamp(uint64_t realtime_ns);

/* For unit tests: leaves the real clock for good, moves time on and runs the timers on the way. */
void sim_time_skip(uint64_t duration_ns);

/* A zeroed timer with .expired set is ready. Starting an armed timer moves it. */
void sim_timer_at(struct sim_timer *timer, uint64_t deadline_ns);
void sim_timer_after(struct sim_timer *timer, uint64_t delay_ns);
void sim_timer_stop(struct sim_timer *timer);

/* Level-triggered. Readable descriptors are served before timers. Removing does not close. */
int sim_watch_add(struct sim_watch *watch);
void sim_watch_remove(struct sim_watch *watch);

int sim_loop_init(void);
int sim_loop_run(void);
void sim_loop_quit(void);

#endif
