// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Usage: bench-count DRIVE
 *
 * Counts the instructions and system calls of one cycle's work on a drive, by stepping a child
 * through it, and prints KEY=VALUE lines. Each round of a repeated string instruction counts as one.
 */
#include <err.h>
#include <linmot.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/ptrace.h>
#include <sys/wait.h>
#include <unistd.h>

#define TIMEOUT_MS 10000

static struct linmot_axis *axis;
static struct linmot_drive *drive;
static struct linmot_output commit;
static int failure;

static void do_nothing(void)
{
}

static void read_and_commit(void)
{
	struct linmot_input sample;

	linmot_drive_read(drive, &sample);
	commit.epoch = sample.epoch;
	failure = linmot_drive_commit(drive, &commit);
}

static void update_axis(void)
{
	failure = linmot_axis_update(axis);
}

static void open_drive(const char *name)
{
	failure = linmot_drive_open(name, LINMOT_OPEN_OWN, &drive);
}

/* It ends enabled, so that each update commits. */
static void open_axis(const char *name)
{
	failure = linmot_axis_open(name, &axis);
	failure = failure ?: linmot_axis_enable(axis);
	failure = failure ?: linmot_axis_finish(axis, TIMEOUT_MS);
	if (!failure)
		drive = linmot_axis_drive(axis);
}

static void check(const char *name)
{
	if (failure)
		errx(1, "%s: %s", name, strerror(-failure));
}

static void be_traced(const char *name, void (*open)(const char *name), void (*work)(void))
{
	open(name);
	check(name);
	if (ptrace(PTRACE_TRACEME, 0, NULL, NULL))
		err(1, "ptrace");
	linmot_drive_wait(drive);
	linmot_drive_wait(drive);

	raise(SIGSTOP);
	work();
	raise(SIGSTOP);

	check(name);
	if (axis && (linmot_axis_disable(axis) || linmot_axis_finish(axis, TIMEOUT_MS)))
		errx(1, "%s: %s", name, linmot_axis_failure(axis));
	_exit(0);
}

/* How often the child stops between its two signals. */
static long count_stops(int request, const char *name, void (*open)(const char *name),
			void (*work)(void))
{
	pid_t child = fork();
	long stops = 0;
	int status;

	if (child < 0)
		err(1, "fork");
	if (!child)
		be_traced(name, open, work);

	waitpid(child, &status, 0);
	do {
		if (!WIFSTOPPED(status) || ptrace(request, child, NULL, NULL))
			errx(1, "the child could not be traced");
		waitpid(child, &status, 0);
		stops++;
	} while (!WIFSTOPPED(status) || WSTOPSIG(status) != SIGSTOP);

	ptrace(PTRACE_DETACH, child, NULL, NULL);
	if (waitpid(child, &status, 0) < 0 || status)
		errx(1, "the child failed");
	return stops;
}

static long count(int request, const char *name, void (*open)(const char *name), void (*work)(void))
{
	return count_stops(request, name, open, work) -
	       count_stops(request, name, open, do_nothing);
}

int main(int argc, char **argv)
{
	const char *name = argv[1];

	if (argc != 2)
		errx(2, "usage: bench-count DRIVE");
	setlinebuf(stdout);

	/* A system call stops the child twice. */
	printf("drive_instructions=%ld\n",
	       count(PTRACE_SINGLESTEP, name, open_drive, read_and_commit));
	printf("drive_calls=%ld\n", count(PTRACE_SYSCALL, name, open_drive, read_and_commit) / 2);
	printf("axis_instructions=%ld\n", count(PTRACE_SINGLESTEP, name, open_axis, update_axis));
	printf("axis_calls=%ld\n", count(PTRACE_SYSCALL, name, open_axis, update_axis) / 2);
	return 0;
}
