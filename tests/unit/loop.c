// SPDX-License-Identifier: GPL-2.0-or-later
/* What must not keep the daemon's loop: workers, tasks that never rest, and a log that is stuck. */
#include <errno.h>
#include <fcntl.h>
#include <semaphore.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/failure.h"
#include "base/log.h"
#include "base/offload.h"
#include "base/task.h"

/* Last, since its macro fail() has the name of one of the daemon's functions. */
#include <cmocka.h>

#define ERRANDS	  (OFFLOAD_WORKERS_MAX + 3)
#define LOG_LINES 3000
/* Each case hangs if the loop does. */
#define HANG_S 120

static sem_t gate;
static atomic_uint begun;

static void run_until(const atomic_uint *count, unsigned int wanted)
{
	while (*count < wanted)
		sd_event_run(task_loop(), US_PER_MS);
}

static void run_to_the_end(void)
{
	while (task_count())
		sd_event_run(task_loop(), TASK_FOREVER);
}

static int refuse(void *niceness)
{
	*(int *)niceness = getpriority(PRIO_PROCESS, 0);
	return (fail)(-EILSEQ, "line 7");
}

static int offload_refusal(void *niceness)
{
	return offload(refuse, niceness);
}

static void a_worker_has_a_lower_priority_and_returns_its_line(void **state)
{
	int own = getpriority(PRIO_PROCESS, 0), niceness = own;

	assert_int_equal(task_run(offload_refusal, &niceness), -EILSEQ);
	assert_string_equal(failure_text(-EILSEQ), "line 7");
	assert_int_equal(niceness, MIN(own + 10, 19));
	assert_int_equal(getpriority(PRIO_PROCESS, 0), own);
}

static int pass_gate(void *data)
{
	begun++;
	sem_wait(&gate);
	return offload_cancelled() ? 2 : 1;
}

static void offload_gate(void *result)
{
	*(int *)result = offload(pass_gate, NULL);
}

static int rest(void *data)
{
	return task_sleep_us(20 * US_PER_MS);
}

static void workers_are_few_and_are_waited_for(void **state)
{
	struct task *tasks[ERRANDS];
	int results[ERRANDS] = {};

	sem_init(&gate, 0, 0);
	for (int i = 0; i < ERRANDS; i++)
		assert_int_equal(task_start(&tasks[i], NULL, offload_gate, &results[i]), 0);
	run_until(&begun, OFFLOAD_WORKERS_MAX);
	task_cancel(tasks[0]);
	task_cancel(tasks[ERRANDS - 1]);
	assert_int_equal(task_run(rest, NULL), 0);
	assert_int_equal(begun, OFFLOAD_WORKERS_MAX);
	assert_int_equal(results[0], 0);
	assert_int_equal(results[ERRANDS - 1], -ECANCELED);

	for (int i = 0; i < ERRANDS; i++)
		sem_post(&gate);
	run_to_the_end();
	assert_int_equal(results[0], 2);
	for (int i = 1; i < ERRANDS - 1; i++)
		assert_int_equal(results[i], 1);
}

static void wake_each_other(void *condition)
{
	do
		condition_signal(condition);
	while (task_wait(condition, TASK_FOREVER) == 0);
}

static void work_on(void *data)
{
	while (!task_check())
		task_give_way();
}

static void tasks_that_never_rest_leave_room_for_a_timer(void **state)
{
	static struct condition condition;

	assert_int_equal(task_start(NULL, &condition, wake_each_other, &condition), 0);
	assert_int_equal(task_start(NULL, &condition, wake_each_other, &condition), 0);
	assert_int_equal(task_start(NULL, &condition, work_on, NULL), 0);
	assert_int_equal(task_run(rest, NULL), 0);
	task_cancel_owned(&condition);
	run_to_the_end();
}

static void a_stuck_log_counts_what_it_loses(void **state)
{
	int ends[2], saved = dup(STDERR_FILENO);
	unsigned int seen = 0, lost = 0;
	char line[1024];
	FILE *in;

	assert_int_equal(pipe(ends), 0);
	in = fdopen(ends[0], "r");
	dup2(ends[1], STDERR_FILENO);
	log_start_writer();
	for (int i = 0; i < LOG_LINES; i++)
		log_line(LOG_INFO, "line %500d", i);
	while (seen + lost < LOG_LINES && fgets(line, sizeof(line), in)) {
		if (strstr(line, "were lost"))
			lost += strtoul(line, NULL, 10);
		else
			seen++;
	}
	log_flush();
	dup2(saved, STDERR_FILENO);
	fclose(in);
	close(ends[1]);
	close(saved);
	assert_int_equal(seen + lost, LOG_LINES);
	assert_in_range(seen, 1024, LOG_LINES - 1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_worker_has_a_lower_priority_and_returns_its_line),
		cmocka_unit_test(workers_are_few_and_are_waited_for),
		cmocka_unit_test(tasks_that_never_rest_leave_room_for_a_timer),
		cmocka_unit_test(a_stuck_log_counts_what_it_loses),
	};

	alarm(HANG_S);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
