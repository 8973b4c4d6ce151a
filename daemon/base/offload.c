// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/offload.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/failure.h"
#include "base/task.h"

/* The loop weighs nine workers with the scheduler. Lower still, a busy host would starve them. */
#define WORKER_NICENESS 10
#define START_TRIES	20
#define START_PAUSE_US	(100 * US_PER_MS)

struct errand {
	int (*function)(void *data);
	void *data;
	int result;
	struct failure failure;
	atomic_bool cancelled;
	atomic_bool done;
	struct condition changed;

	TAILQ_ENTRY(errand) entry;
};

/* In the order of arrival. The first OFFLOAD_WORKERS_MAX have a thread each. */
static TAILQ_HEAD(, errand) errands = TAILQ_HEAD_INITIALIZER(errands);
static int done_fd = -1;
static _Thread_local const struct errand *own_errand;

bool offload_cancelled(void)
{
	return own_errand && own_errand->cancelled;
}

static void *work(void *data)
{
	struct errand *errand = data;

	/* On Linux this is the thread's alone. If it is refused, the loop still gets its share. */
	(void)!nice(WORKER_NICENESS);
	own_errand = errand;
	errand->result = errand->function(errand->data);
	errand->failure = *failure_current();
	/* From here on the errand may be gone. */
	errand->done = true;
	eventfd_write(done_fd, 1);
	return NULL;
}

static int on_done(sd_event_source *source, int fd, uint32_t events, void *data)
{
	struct errand *errand;
	eventfd_t count;

	eventfd_read(fd, &count);
	TAILQ_FOREACH(errand, &errands, entry)
		if (errand->done)
			condition_signal(&errand->changed);
	return 0;
}

static int watch_workers(void)
{
	int fd, ret;

	if (done_fd >= 0)
		return 0;
	fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	if (fd < 0)
		return -errno;
	ret = sd_event_add_io(task_loop(), NULL, fd, EPOLLIN, on_done, NULL);
	if (ret < 0) {
		close(fd);
		return ret;
	}
	done_fd = fd;
	return 0;
}

int thread_start(void *(*function)(void *data), void *data)
{
	pthread_attr_t attributes;
	pthread_t thread;
	sigset_t all, old;
	int ret;

	pthread_attr_init(&attributes);
	pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
	pthread_attr_setstacksize(&attributes, TASK_STACK_SIZE);
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &old);
	ret = pthread_create(&thread, &attributes, function, data);
	pthread_sigmask(SIG_SETMASK, &old, NULL);
	pthread_attr_destroy(&attributes);
	return -ret;
}

static bool has_turn(const struct errand *errand)
{
	const struct errand *other = TAILQ_FIRST(&errands);

	for (int i = 0; i < OFFLOAD_WORKERS_MAX; i++, other = TAILQ_NEXT(other, entry))
		if (other == errand)
			return true;
	return false;
}

/* A clean-up may need a worker, so a short lack of memory is sat out. */
static int begin(struct errand *errand)
{
	int ret = task_check();

	while (ret == 0 && !has_turn(errand))
		ret = task_wait(&errand->changed, TASK_FOREVER);
	for (int tries = 1; ret == 0; tries++) {
		ret = watch_workers() ?: thread_start(work, errand);
		if (ret == 0)
			break;
		if (tries == START_TRIES)
			return fail(ret, "cannot start a thread: %m; check linmotd's limits");
		ret = task_sleep_us(START_PAUSE_US);
	}
	return ret;
}

static int await_end(struct errand *errand)
{
	while (!errand->done && task_wait(&errand->changed, TASK_FOREVER) == 0)
		;
	errand->cancelled = task_check() < 0;
	task_shield_begin();
	while (!errand->done)
		task_wait(&errand->changed, TASK_FOREVER);
	task_shield_end();
	if (errand->result < 0 && errand->failure.error)
		*failure_current() = errand->failure;
	return errand->result;
}

static int run(struct errand *errand)
{
	struct errand *other;
	int ret;

	TAILQ_INSERT_TAIL(&errands, errand, entry);
	ret = begin(errand) ?: await_end(errand);
	TAILQ_REMOVE(&errands, errand, entry);
	TAILQ_FOREACH(other, &errands, entry) {
		if (!has_turn(other))
			break;
		condition_signal(&other->changed);
	}
	return ret;
}

int offload(int (*function)(void *data), void *data)
{
	struct errand errand = { .function = function, .data = data };

	return task_current() ? run(&errand) : function(data);
}

int offload_always(int (*function)(void *data), void *data)
{
	struct errand errand = { .function = function, .data = data };
	struct failure before = *failure_current();
	int ret;

	if (!task_current())
		return function(data);
	task_shield_begin();
	ret = run(&errand);
	task_shield_end();
	if (errand.done)
		return ret;
	*failure_current() = before;
	return function(data);
}
