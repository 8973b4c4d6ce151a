// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/task.h"

#include <assert.h>
#include <errno.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <time.h>
#include <ucontext.h>
#include <unistd.h>

#include "base/failure.h"
#include "base/progress.h"

#define STACK_RETRY_US (100 * US_PER_MS)

/* AddressSanitizer must be told of each change of stack. These are NULL without it. */
void __sanitizer_start_switch_fiber(void **fake_stack, const void *bottom, size_t size)
	__attribute__((weak));
void __sanitizer_finish_switch_fiber(void *fake_stack, const void **old_bottom, size_t *old_size)
	__attribute__((weak));
void __asan_unpoison_memory_region(const volatile void *start, size_t size) __attribute__((weak));

enum task_state {
	TASK_READY,
	TASK_RUNNING,
	TASK_WAITING,
	TASK_ENDED,
};

struct task {
	ucontext_t registers;
	void *stack;
	void (*function)(void *data);
	void *data;
	const void *owner;
	struct task **handle;
	struct progress *progress;
	enum task_state state;
	bool cancelled;
	bool yielding;
	unsigned int shields;
	int wake_result;
	sd_event_source *timer;
	uint64_t deadline_us;
	struct failure failure;

	LIST_ENTRY(task) entry;
	LIST_ENTRY(task) waiter;
	TAILQ_ENTRY(task) turn;
};

TAILQ_HEAD(turns, task);

static struct {
	sd_event *loop;
	sd_event_source *dispatcher;
	sd_event_source *pause;
	uint64_t slice_end_us;
	ucontext_t registers;
	const void *stack;
	size_t stack_size;
	unsigned int count;
	bool closing;
	struct condition ended;
	LIST_HEAD(, task) tasks;

	/* Those whose time has come have a queue of their own: they feed watchdogs. */
	struct turns due;
	struct turns ready;
	bool took_due;
} scheduler = {
	.due = TAILQ_HEAD_INITIALIZER(scheduler.due),
	.ready = TAILQ_HEAD_INITIALIZER(scheduler.ready),
};

/* A worker of offload() is outside any task, and has a line of its own. */
static _Thread_local struct task *current;

sd_event *task_loop(void)
{
	if (!scheduler.loop)
		sd_event_default(&scheduler.loop);
	return scheduler.loop;
}

uint64_t task_now_us(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * US_PER_S + now.tv_nsec / 1000;
}

struct task *task_current(void)
{
	return current;
}

void progress_follow(struct progress *progress)
{
	current->progress = progress;
}

void progress_report(const char *stage, uint32_t done, uint32_t total)
{
	if (current && current->progress)
		current->progress->report(current->progress, stage, done, total);
}

unsigned int task_count(void)
{
	return scheduler.count;
}

static void leave_stack(void **fake_stack, const void *to, size_t size)
{
	if (__sanitizer_start_switch_fiber)
		__sanitizer_start_switch_fiber(fake_stack, to, size);
}

static void enter_stack(void *fake_stack, const void **from, size_t *size)
{
	if (__sanitizer_finish_switch_fiber)
		__sanitizer_finish_switch_fiber(fake_stack, from, size);
}

static void task_main(void)
{
	struct task *task = current;

	enter_stack(NULL, &scheduler.stack, &scheduler.stack_size);
	task->function(task->data);
	task->state = TASK_ENDED;
	leave_stack(NULL, scheduler.stack, scheduler.stack_size);
	setcontext(&scheduler.registers);
}

static void task_free(struct task *task)
{
	if (task->stack) {
		if (__asan_unpoison_memory_region)
			__asan_unpoison_memory_region(task->stack, TASK_STACK_SIZE);
		munmap(task->stack, TASK_STACK_SIZE);
	}
	sd_event_source_disable_unref(task->timer);
	free(task);
}

static bool make_stack(struct task *task)
{
	void *stack = mmap(NULL, TASK_STACK_SIZE, PROT_READ | PROT_WRITE,
			   MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK, -1, 0);

	if (stack == MAP_FAILED)
		return false;
	if (mprotect(stack, getpagesize(), PROT_NONE) < 0 || getcontext(&task->registers) < 0) {
		munmap(stack, TASK_STACK_SIZE);
		return false;
	}
	task->stack = stack;
	task->registers.uc_stack = (stack_t){ .ss_sp = stack, .ss_size = TASK_STACK_SIZE };
	makecontext(&task->registers, task_main, 0);
	return true;
}

static void begin_wait(struct task *task, uint64_t deadline_us)
{
	task->deadline_us = deadline_us;
	sd_event_source_set_time(task->timer, deadline_us);
	sd_event_source_set_enabled(task->timer, SD_EVENT_ONESHOT);
	task->state = TASK_WAITING;
}

static void resume(struct task *task)
{
	void *fake_stack = NULL;

	/* While the kernel lacks memory a task starts late, since few starters could try again. */
	if (!task->stack && !make_stack(task)) {
		begin_wait(task, task_now_us() + STACK_RETRY_US);
		return;
	}
	task->state = TASK_RUNNING;
	current = task;
	failure_keep_in(&task->failure);
	leave_stack(&fake_stack, task->stack, TASK_STACK_SIZE);
	swapcontext(&scheduler.registers, &task->registers);
	enter_stack(fake_stack, NULL, NULL);
	current = NULL;
	failure_keep_in(NULL);
	if (task->state != TASK_ENDED)
		return;

	if (task->handle && *task->handle == task)
		*task->handle = NULL;
	LIST_REMOVE(task, entry);
	scheduler.count--;
	task_free(task);
	condition_signal(&scheduler.ended);
}

/* The two queues take turns, so that neither a long one nor a busy one holds up the other. */
static struct task *take_next(void)
{
	bool due = TAILQ_EMPTY(&scheduler.ready) ||
		   (!TAILQ_EMPTY(&scheduler.due) && !scheduler.took_due);
	struct turns *turns = due ? &scheduler.due : &scheduler.ready;
	struct task *task = TAILQ_FIRST(turns);

	scheduler.took_due = due && task;
	if (task)
		TAILQ_REMOVE(turns, task, turn);
	return task;
}

static int dispatch(sd_event_source *source, void *data)
{
	struct task *task;

	scheduler.slice_end_us = task_now_us() + TASK_SLICE_US;
	while ((task = take_next())) {
		resume(task);
		/* Left on, this source would go before all others. A timer waits for its turn. */
		if (task_now_us() >= scheduler.slice_end_us) {
			sd_event_source_set_enabled(scheduler.pause, SD_EVENT_ONESHOT);
			break;
		}
	}
	return sd_event_source_set_enabled(source, SD_EVENT_OFF);
}

static int on_pause_over(sd_event_source *source, uint64_t now_us, void *data)
{
	return dispatch(scheduler.dispatcher, NULL);
}

static void make_ready(struct task *task)
{
	bool due = task->wake_result == -ETIMEDOUT && !task->yielding;
	struct turns *turns = due ? &scheduler.due : &scheduler.ready;

	task->state = TASK_READY;
	TAILQ_INSERT_TAIL(turns, task, turn);
	sd_event_source_set_enabled(scheduler.dispatcher, SD_EVENT_ON);
}

static void wake(struct task *task, int result)
{
	if (task->state != TASK_WAITING)
		return;
	task->wake_result = result;
	make_ready(task);
}

/* The loop would take a turn of its own for each timer that is due. */
static int on_timer(sd_event_source *source, uint64_t now_us, void *data)
{
	struct task *task;

	wake(data, -ETIMEDOUT);
	LIST_FOREACH(task, &scheduler.tasks, entry) {
		if (task->state == TASK_WAITING && task->deadline_us == now_us) {
			sd_event_source_set_enabled(task->timer, SD_EVENT_OFF);
			wake(task, -ETIMEDOUT);
		}
	}
	return 0;
}

/* Everything that a wait needs is made here, so that a clean-up cannot fail for lack of memory. */
static int task_prepare(struct task *task)
{
	int ret;

	ret = sd_event_add_time(task_loop(), &task->timer, CLOCK_MONOTONIC, TASK_FOREVER, 1,
				on_timer, task);
	if (ret >= 0 && !scheduler.pause)
		ret = sd_event_add_time(task_loop(), &scheduler.pause, CLOCK_MONOTONIC, 0, 1,
					on_pause_over, NULL);
	if (ret >= 0 && !scheduler.dispatcher)
		ret = sd_event_add_defer(task_loop(), &scheduler.dispatcher, dispatch, NULL);
	return ret;
}

int task_start(struct task **handle, const void *owner, void (*function)(void *data), void *data)
{
	struct task *task = malloc(sizeof(*task));
	int ret;

	if (!task)
		return -ENOMEM;
	*task = (struct task){
		.function = function,
		.data = data,
		.owner = owner,
		.handle = handle,
		.cancelled = scheduler.closing,
	};
	ret = task_prepare(task);
	if (ret < 0) {
		task_free(task);
		return ret;
	}
	if (handle)
		*handle = task;
	LIST_INSERT_HEAD(&scheduler.tasks, task, entry);
	scheduler.count++;
	make_ready(task);
	return 0;
}

void task_cancel(struct task *task)
{
	if (!task)
		return;
	task->cancelled = true;
	if (!task->shields)
		wake(task, -ECANCELED);
}

void task_cancel_owned(const void *owner)
{
	struct task *task;

	LIST_FOREACH(task, &scheduler.tasks, entry)
		if (task->owner == owner)
			task_cancel(task);
}

void task_cancel_all(void)
{
	struct task *task;

	scheduler.closing = true;
	LIST_FOREACH(task, &scheduler.tasks, entry)
		task_cancel(task);
}

int task_check(void)
{
	const struct task *task = current;

	return task && task->cancelled && !task->shields ? -ECANCELED : 0;
}

void task_shield_begin(void)
{
	current->shields++;
}

void task_shield_end(void)
{
	current->shields--;
}

static int suspend(uint64_t deadline_us)
{
	struct task *task = current;
	void *fake_stack = NULL;

	if (task_check())
		return -ECANCELED;
	begin_wait(task, deadline_us);
	leave_stack(&fake_stack, scheduler.stack, scheduler.stack_size);
	swapcontext(&task->registers, &scheduler.registers);
	enter_stack(fake_stack, NULL, NULL);
	sd_event_source_set_enabled(task->timer, SD_EVENT_OFF);
	return task_check() ?: task->wake_result;
}

int task_sleep_us(uint64_t duration_us)
{
	uint64_t now_us = task_now_us();
	int ret;

	assert(current);
	current->yielding = !duration_us;
	ret = suspend(now_us + MIN(duration_us, TASK_FOREVER - now_us));
	current->yielding = false;
	return ret == -ETIMEDOUT ? 0 : ret;
}

void task_give_way(void)
{
	if (!current || task_now_us() < scheduler.slice_end_us)
		return;
	task_shield_begin();
	task_sleep_us(0);
	task_shield_end();
}

int task_wait(struct condition *condition, uint64_t deadline_us)
{
	struct task *task = current;
	int ret;

	assert(task);
	LIST_INSERT_HEAD(&condition->waiters, task, waiter);
	ret = suspend(deadline_us);
	if (task->waiter.le_prev)
		LIST_REMOVE(task, waiter);
	return ret;
}

void condition_signal(struct condition *condition)
{
	struct task *task;

	/* The condition may be gone by the time that its waiters run. */
	while ((task = LIST_FIRST(&condition->waiters))) {
		LIST_REMOVE(task, waiter);
		task->waiter.le_prev = NULL;
		wake(task, 0);
	}
}

static bool owns_a_task(const void *owner)
{
	const struct task *task;

	LIST_FOREACH(task, &scheduler.tasks, entry)
		if (task->owner == owner)
			return true;
	return false;
}

void task_join_owned(const void *owner)
{
	task_shield_begin();
	while (owns_a_task(owner))
		task_wait(&scheduler.ended, TASK_FOREVER);
	task_shield_end();
}

uint64_t task_backoff_us(unsigned int *failures)
{
	uint64_t pause_us = 250 * US_PER_MS << MIN(*failures, 7U);

	++*failures;
	return MIN(pause_us, 30 * US_PER_S);
}

struct run {
	int (*function)(void *data);
	void *data;
	int result;
};

static void run_function(void *data)
{
	struct run *run = data;

	run->result = run->function(run->data);
	failure_keep_in(NULL);
	*failure_current() = current->failure;
}

int task_run(int (*function)(void *data), void *data)
{
	struct run run = { .function = function, .data = data };
	struct task *task = NULL;
	int ret = task_start(&task, NULL, run_function, &run);

	while (ret >= 0 && task)
		ret = sd_event_run(task_loop(), TASK_FOREVER);
	return ret < 0 ? ret : run.result;
}
