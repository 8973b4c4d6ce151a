// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <sys/epoll.h>
#include <sys/prctl.h>
#include <sys/timerfd.h>
#include <time.h>
#include <unistd.h>

#include "loop.h"

#define EVENTS_PER_WAKE 16

/* A nearer deadline is worth reading the clock for; a farther one may be late by a callback. */
#define PRECISE_SLEEP_NS NS_PER_MS

static TAILQ_HEAD(timer_list, sim_timer) timers = TAILQ_HEAD_INITIALIZER(timers);

static struct {
	uint64_t now_ns;
	bool now_known;
	bool simulated;
	uint64_t realtime_offset_ns;
	bool stamps_usable;
	struct sim_watch clock_step;
	struct epoll_event events[EVENTS_PER_WAKE];
	int event_count;
	int epoll_fd;
	bool quit;
} loop = { .epoll_fd = -1 };

static uint64_t read_clock(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return (uint64_t)now.tv_sec * NS_PER_S + (uint64_t)now.tv_nsec;
}

static void move_now(uint64_t time_ns)
{
	loop.now_ns = MAX(loop.now_ns, time_ns);
	loop.now_known = true;
}

uint64_t sim_now(void)
{
	if (!loop.now_known && !loop.simulated)
		move_now(read_clock(CLOCK_MONOTONIC));
	return loop.now_ns;
}

uint64_t sim_now_from_stamp(uint64_t realtime_ns)
{
	uint64_t time_ns = realtime_ns - loop.realtime_offset_ns;

	if (!loop.stamps_usable) {
		loop.now_known = false;
		return sim_now();
	}
	move_now(time_ns);
	return time_ns;
}

void sim_timer_stop(struct sim_timer *timer)
{
	if (timer->armed)
		TAILQ_REMOVE(&timers, timer, link);
	timer->armed = false;
}

/* Deadlines mostly come in order, or lie before all others, so neither search is long. */
void sim_timer_at(struct sim_timer *timer, uint64_t deadline_ns)
{
	struct sim_timer *before;

	sim_timer_stop(timer);
	timer->deadline_ns = deadline_ns;
	timer->armed = true;
	if (TAILQ_EMPTY(&timers) || deadline_ns < TAILQ_FIRST(&timers)->deadline_ns) {
		TAILQ_INSERT_HEAD(&timers, timer, link);
		return;
	}
	before = TAILQ_LAST(&timers, timer_list);
	while (before->deadline_ns > deadline_ns)
		before = TAILQ_PREV(before, timer_list, link);
	TAILQ_INSERT_AFTER(&timers, before, timer, link);
}

void sim_timer_after(struct sim_timer *timer, uint64_t delay_ns)
{
	sim_timer_at(timer, sim_now() + delay_ns);
}

static void run_timers(uint64_t until_ns)
{
	struct sim_timer *timer;

	while ((timer = TAILQ_FIRST(&timers)) && timer->deadline_ns <= until_ns) {
		move_now(timer->deadline_ns);
		sim_timer_stop(timer);
		timer->expired(timer);
	}
}

void sim_time_skip(uint64_t duration_ns)
{
	uint64_t until_ns = loop.now_ns + duration_ns;

	loop.simulated = true;
	run_timers(until_ns);
	move_now(until_ns);
}

int sim_watch_add(struct sim_watch *watch)
{
	struct epoll_event event = { .events = EPOLLIN, .data.ptr = watch };

	return epoll_ctl(loop.epoll_fd, EPOLL_CTL_ADD, watch->fd, &event) ? -errno : 0;
}

void sim_watch_remove(struct sim_watch *watch)
{
	epoll_ctl(loop.epoll_fd, EPOLL_CTL_DEL, watch->fd, NULL);
	for (int i = 0; i < loop.event_count; i++)
		if (loop.events[i].data.ptr == watch)
			loop.events[i].data.ptr = NULL;
}

/* A timer that never expires, armed only to be cancelled when somebody sets the clock. */
static void follow_realtime(struct sim_watch *watch)
{
	const struct itimerspec never = { .it_value.tv_sec = INT32_MAX };
	uint64_t expirations;

	if (read(watch->fd, &expirations, sizeof(expirations)) < 0 && errno != ECANCELED &&
	    errno != EAGAIN)
		sim_log("cannot follow the clock: %m");
	timerfd_settime(watch->fd, TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET, &never, NULL);

	/* Reading the real time last dates frames slightly early, never in the future. */
	loop.realtime_offset_ns = -read_clock(CLOCK_MONOTONIC);
	loop.realtime_offset_ns += read_clock(CLOCK_REALTIME);
}

int sim_loop_init(void)
{
	prctl(PR_SET_TIMERSLACK, 1);
	loop.epoll_fd = epoll_create1(EPOLL_CLOEXEC);
	if (loop.epoll_fd < 0)
		return -errno;
	loop.clock_step.fd = timerfd_create(CLOCK_REALTIME, TFD_NONBLOCK | TFD_CLOEXEC);
	if (loop.clock_step.fd < 0)
		return -errno;
	loop.clock_step.readable = follow_realtime;
	follow_realtime(&loop.clock_step);
	return sim_watch_add(&loop.clock_step);
}

static int wait_for_events(void)
{
	struct sim_timer *first = TAILQ_FIRST(&timers);
	struct timespec timeout;
	uint64_t sleep_ns;

	if (!first)
		return epoll_wait(loop.epoll_fd, loop.events, EVENTS_PER_WAKE, -1);

	if (first->deadline_ns < sim_now() + PRECISE_SLEEP_NS)
		loop.now_known = false;
	sleep_ns = first->deadline_ns - MIN(first->deadline_ns, sim_now());
	timeout.tv_sec = (time_t)(sleep_ns / NS_PER_S);
	timeout.tv_nsec = (long)(sleep_ns % NS_PER_S);
	return epoll_pwait2(loop.epoll_fd, loop.events, EVENTS_PER_WAKE, &timeout, NULL);
}

static void serve_events(void)
{
	/* Frames that wait may have been stamped on either side of a step. */
	loop.stamps_usable = true;
	for (int i = 0; i < loop.event_count; i++)
		if (loop.events[i].data.ptr == &loop.clock_step)
			loop.stamps_usable = false;

	for (int i = 0; i < loop.event_count; i++) {
		struct sim_watch *watch = loop.events[i].data.ptr;

		if (watch)
			watch->readable(watch);
	}
}

int sim_loop_run(void)
{
	while (!loop.quit) {
		int count = wait_for_events();

		loop.now_known = false;
		if (count < 0) {
			if (errno != EINTR)
				return -errno;
			continue;
		}
		loop.event_count = count;
		serve_events();
		loop.event_count = 0;
		if (!TAILQ_EMPTY(&timers))
			run_timers(sim_now());
	}
	return 0;
}

void sim_loop_quit(void)
{
	loop.quit = true;
}
