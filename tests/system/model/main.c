// SPDX-License-Identifier: GPL-2.0-or-later
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>

#include "model.h"

#define EXIT_USAGE 2
#define STEPS_MAX  400000
/* A run goes on this much longer if it has not yet exercised everything. */
#define STEPS_EXTRA 1500
/* Above the daemon and the clients, and below the buses and the simulator. */
#define PRIORITY 40

/* Time for a call to reach the daemon, so that the order of two steps is known. */
#define GAP_LEAST_NS  (2 * NS_PER_MS)
#define GAP_SPREAD_US 36000
/* Long enough for every deadline that the last step has set. */
#define EPILOGUE_NS NS_PER_S

struct rig rig;
const char *const drive_names[DRIVES] = { "native", "ds402", "can" };

static int judge(uint64_t time_ns)
{
	static struct answer answers[CALLERS * ANSWERS_MAX];
	const struct sample *sample;
	unsigned int count = 0, axis;

	if (drives_read())
		return -1;
	for_each_axis(i, ALL_AXES)
		if (!drive_sample(i, 0) || drive_sample(i, 0)->time_ns + LAG_NS < time_ns)
			return fail("%s gets no cycles", drive_names[i]);
	while (count < ARRAY_SIZE(answers) && callers_take_answer(&answers[count]))
		count++;
	if (judge_answers(answers, count))
		return -1;
	for (unsigned int caller = 0; caller < CALLERS; caller++)
		if (model.suspended_ns[caller] && time_ns > model.suspended_ns[caller] + NOTICE_NS)
			tally(HOLDER_SUSPENDED, model_notice_suspended(caller));
	while ((sample = drives_next(&axis)))
		if (judge_sample(axis, sample))
			return -1;
	return judge_deadlines(time_ns);
}

/* Steps fall at any moment of a cycle but the instant in which the buses work. */
static int pause_and_judge(uint64_t *time_ns)
{
	uint64_t next_ns = *time_ns + GAP_LEAST_NS + random_below(GAP_SPREAD_US / 1000) * NS_PER_MS;

	next_ns += NS_PER_MS - next_ns % NS_PER_MS + NS_PER_MS / 2;
	sleep_until(next_ns);
	*time_ns = now_ns();
	return judge(*time_ns);
}

static int run(unsigned int steps)
{
	uint64_t time_ns, end_ns;
	int err;

	model_start();
	err = drives_start(steps + STEPS_EXTRA) ?: callers_start();
	/* A seed replays only from the same phase of every timer. */
	time_ns = (now_ns() / NS_PER_S + 1) * NS_PER_S + LAG_NS;
	while (!err && model.step < steps + (tally_is_complete() ? 0 : STEPS_EXTRA))
		err = pause_and_judge(&time_ns) ?: step_at_random(time_ns);
	for (end_ns = time_ns + EPILOGUE_NS; !err && time_ns < end_ns;)
		err = pause_and_judge(&time_ns) ?: step_towards_rest(time_ns);
	if (err)
		trace_print();
	callers_end();
	return err;
}

static bool read_count(const char *text, unsigned long most, unsigned int *count)
{
	char *end;
	unsigned long value = strtoul(text, &end, 10);

	*count = value;
	return end != text && !*end && value <= most;
}

int main(int argc, char **argv)
{
	const struct sched_param priority = { .sched_priority = PRIORITY };
	unsigned int steps, seed;
	int err;

	setlinebuf(stdout);
	if (argc != 3 || !read_count(argv[1], STEPS_MAX, &steps) ||
	    !read_count(argv[2], UINT32_MAX, &seed)) {
		fprintf(stderr, "Usage: model-run STEPS SEED, with %d steps at most\n", STEPS_MAX);
		return EXIT_USAGE;
	}
	if (!getenv("LINMOT_GUEST")) {
		fputs("model-run would move this host's drives: run tests/system/motion-model.sh\n",
		      stderr);
		return EXIT_USAGE;
	}

	rig.seed = seed * 2654435761U;
	if (sched_setscheduler(0, SCHED_FIFO | SCHED_RESET_ON_FORK, &priority))
		err = fail("cannot get a real-time priority: %m");
	else
		err = run(steps);
	if (!err) {
		tally_print();
		err = tally_check();
	}
	printf("%s - %u steps from seed %u\n", err ? "not ok" : "ok", steps, seed);
	if (err)
		printf("#   after step %u: %s\n", model.step, failure_take());
	printf("# %u steps and their answers hash to %08x\n", model.step, trace_hash());
	return EXIT_SUCCESS;
}
