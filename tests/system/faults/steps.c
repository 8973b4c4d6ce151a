// SPDX-License-Identifier: GPL-2.0-or-later
/* The ways to cause a fault and to end it. */
#include <fcntl.h>
#include <glob.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "faults.h"

#define FAILSLAB	"/sys/kernel/debug/failslab/"
#define KERNEL_SETTINGS "/proc/sys/kernel/"
#define BUS_THREAD	"linmot/tested"
#define BUS_PRIORITY	80
#define HOG_PRIORITY	2
#define LIFTED_PRIORITY (HOG_PRIORITY + 1)
/* The watchdog of the drive on the other bus takes a second of it. */
#define STARVATION_NS (2 * NS_PER_S)

struct client mover, transfer;
static struct client pest;
static pid_t hog;

int sim(const char *request)
{
	return witness_tell(VICTIM, request);
}

/* Three frames each way, too far apart to lose the drive. A delay ends in the next cycle. */
int spoil_some(const char *fault)
{
	char request[96];

	snprintf(request, sizeof(request), "fault %s skip=%u every=11 count=3 delay=%uus", fault,
		 random_below(4), rig.cycle_ns[VICTIM] / 1000 * 5 / 4);
	return sim(request);
}

static int signal_named(const char *name)
{
	for (int signal = 1; signal < SIGRTMIN; signal++)
		if (!strcmp(sigabbrev_np(signal) ?: "", name))
			return signal;
	abort();
}

int kill_owner(const char *unused)
{
	owner_end(VICTIM);
	return 0;
}

int signal_owner(const char *signal)
{
	return owner_signal(VICTIM, signal_named(signal));
}

int order_owner(const char *order)
{
	static const char *const names[] = {
		[ORDER_CLOSE] = "close",
		[ORDER_QUEUE_AHEAD] = "queue ahead",
		[ORDER_DIE_IN_COMMIT] = "die in a commit",
		[ORDER_FORK_AND_WAIT] = "fork and wait",
		[ORDER_FORK_AND_DIE] = "fork and die",
		[ORDER_FORK_AND_USE] = "fork and use",
		[ORDER_WRITE_GARBAGE] = "write garbage",
		[ORDER_WRITE_ZEROS] = "write zeros",
	};

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (names[i] && !strcmp(names[i], order))
			return owner_order(VICTIM, i);
	abort();
}

int signal_daemon(const char *signal)
{
	pid_t pid = daemon_pid();

	return pid <= 0 || kill(pid, signal_named(signal)) ? fail("the daemon is gone") : 0;
}

int kill_client(const char *which)
{
	const struct client *client = strcmp(which, "mover") ? &transfer : &mover;

	if (client_has_ended(client))
		return fail("the client has ended before the fault");
	return kill(client->pid, SIGKILL);
}

int signal_mover(const char *signal)
{
	return kill(mover.pid, signal_named(signal)) ? fail("the client is gone") : 0;
}

/* The helper reads nothing, so a dump lasts as long as it does. */
int stall_core_dumps(const char *unused)
{
	if (write_text(KERNEL_SETTINGS "core_pattern", "|/bin/sleep 2\n"))
		return -1;
	return owner_order(VICTIM, ORDER_QUEUE_AHEAD);
}

/* Calls @visit for each task whose name starts with @prefix, and returns their number. */
static int for_tasks(const char *prefix, int (*visit)(pid_t pid, const void *arg), const void *arg)
{
	int count = 0;
	glob_t found;

	if (glob("/proc/[0-9]*", GLOB_NOSORT, NULL, &found))
		return 0;
	for (size_t i = 0; i < found.gl_pathc; i++) {
		char path[64], name[32] = "";
		FILE *file;

		snprintf(path, sizeof(path), "%s/comm", found.gl_pathv[i]);
		file = fopen(path, "re");
		if (!file)
			continue;
		if (fgets(name, sizeof(name), file) && !strncmp(name, prefix, strlen(prefix)))
			count += !visit((pid_t)strtol(path + strlen("/proc/"), NULL, 10), arg);
		fclose(file);
	}
	globfree(&found);
	return count;
}

static int set_priority(pid_t pid, const void *priority)
{
	return sched_setscheduler(pid, SCHED_FIFO, &(struct sched_param){ *(const int *)priority });
}

static int set_bus_priority(int priority)
{
	if (for_tasks(BUS_THREAD, set_priority, &priority) != 1)
		return fail("cannot change the priority of %s", BUS_THREAD);
	return 0;
}

/* Under the user-mode kernel's virtual clock only a delay takes time, and printk_delay is one. */
static __attribute__((__noreturn__)) void hog_processor(void)
{
	static const char line[] = "<7>busy\n";
	int fd = open("/dev/kmsg", O_WRONLY | O_CLOEXEC);

	while (write(fd, line, strlen(line)) > 0)
		;
	abort();
}

int resume_bus(const char *unused)
{
	if (hog) {
		kill(hog, SIGKILL);
		waitpid(hog, NULL, 0);
		hog = 0;
	}
	return write_text(KERNEL_SETTINGS "printk_delay", "0") ?: set_bus_priority(BUS_PRIORITY);
}

/*
 * A busy task ranks above this one bus thread, and below the simulator and the other bus. Without
 * @cycles the stall lasts until resume_bus().
 */
int stall_bus(const char *cycles)
{
	const int hog_priority = HOG_PRIORITY;

	if (write_text(KERNEL_SETTINGS "printk_devkmsg", "on\n") ||
	    write_text(KERNEL_SETTINGS "printk_delay", "1") || set_bus_priority(hog_priority - 1))
		return -1;
	hog = fork();
	if (!hog)
		hog_processor();
	if (hog < 0 || set_priority(hog, &hog_priority))
		abort();
	if (!cycles)
		return 0;
	sleep_cycles(strtol(cycles, NULL, 10));
	return resume_bus(NULL);
}

/* Lifts every ordinary thread above the busy task, or puts it back. */
static int lift_others(bool lift)
{
	glob_t found;

	if (glob("/proc/[0-9]*/task/[0-9]*", GLOB_NOSORT, NULL, &found))
		return fail("cannot list the tasks");
	for (size_t i = 0; i < found.gl_pathc; i++) {
		pid_t task = (pid_t)strtol(strrchr(found.gl_pathv[i], '/') + 1, NULL, 10);
		struct sched_param param;

		if (sched_getparam(task, &param) ||
		    param.sched_priority != (lift ? 0 : LIFTED_PRIORITY))
			continue;
		param.sched_priority = lift ? LIFTED_PRIORITY : 0;
		sched_setscheduler(task, lift ? SCHED_FIFO : SCHED_OTHER, &param);
	}
	globfree(&found);
	return 0;
}

/* Only the bus thread is starved, while three programs each need it for something. */
int starve_and_pester(const char *unused)
{
	if (shell_start(&pest, "pester_bus") || lift_others(true) || stall_bus(NULL))
		return -1;
	sleep_until(now_ns() + STARVATION_NS);
	return 0;
}

int end_starvation(const char *unused)
{
	if (resume_bus(NULL) || lift_others(false) || client_wait(&pest))
		return -1;
	return pest.status ? fail("pester_bus: %s", pest.output) :
			     shell("ip link set link0 up; reload_without");
}

int wait_seconds(const char *seconds)
{
	sleep_until(now_ns() + strtoul(seconds, NULL, 10) * NS_PER_S);
	return 0;
}

int step_clock(const char *seconds)
{
	struct timespec time;

	clock_gettime(CLOCK_REALTIME, &time);
	time.tv_sec += strtol(seconds, NULL, 10);
	return clock_settime(CLOCK_REALTIME, &time) ? fail("cannot set the clock: %m") : 0;
}

static int flag_task(pid_t pid, const void *value)
{
	char path[64];

	snprintf(path, sizeof(path), "/proc/%d/make-it-fail", pid);
	return write_text(path, value);
}

/* In the bus thread, in the workers that send its events, and in the daemon's system calls. */
int fail_allocations(const char *percent)
{
	const char *flag = strcmp(percent, "0") ? "1" : "0";

	if (write_text(FAILSLAB "verbose", "0") || write_text(FAILSLAB "task-filter", "Y") ||
	    write_text(FAILSLAB "ignore-gfp-wait", "N") || write_text(FAILSLAB "times", "-1"))
		return -1;
	if (!for_tasks(BUS_THREAD, flag_task, flag) || !for_tasks("kworker/u", flag_task, flag) ||
	    !for_tasks("linmotd", flag_task, flag))
		return fail("cannot choose the tasks whose allocations fail");
	return write_text(FAILSLAB "probability", percent);
}

/* A module that is in use stays, so the programs have to go first. */
int unload_module(const char *unused)
{
	for (size_t i = 0; i < DRIVES; i++)
		owner_end(i);
	return client_run("rmmod linmot");
}

bool step_is_possible(const struct step *step)
{
	return step->run != fail_allocations || !access(FAILSLAB, F_OK);
}

/* For a fault that has to wait for the transfer's first write. */
int heal_after_transfer(const char *unused)
{
	return client_wait(&transfer) ?: sim("heal");
}
