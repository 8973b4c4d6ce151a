// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Usage: abi-owner DRIVE crash|stop|pause|trace|freeze [FILE TEXT]
 *
 * Starts an owner that switches the drive on, queues commits far ahead and ends its main thread,
 * unless it is to be traced. Then the owner crashes, or is suspended: by SIGSTOP, by SIGSTOP for a
 * cycle less than the watchdog's time, by a debugger, or by writing TEXT to a FILE of a cgroup that
 * it has entered. Prints the stop's cause and the cycles until it, or "0 0" if none comes.
 */
#include <err.h>
#include <libgen.h>
#include <linmot.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/ptrace.h>
#include <sys/wait.h>
#include <unistd.h>

#define QUEUED_CYCLES  400
#define WATCHED_CYCLES 60
#define GO_TO_POSITION 0x0100

static void *idle(void *arg)
{
	for (;;)
		pause();
	return NULL;
}

static void own(const char *name, bool keep_main_thread, int ready)
{
	struct linmot_output commit = {};
	struct linmot_axis *axis;
	pthread_t thread;

	/* The old freezer keeps even a killed process, whose output the caller would wait for. */
	close(STDOUT_FILENO);
	if (linmot_axis_open(name, &axis) || linmot_axis_enable(axis) ||
	    linmot_axis_finish(axis, 5000) < 0 ||
	    linmot_drive_outputs(linmot_axis_drive(axis), &commit.data))
		errx(1, "cannot switch %s on", name);

	/* With the same count it starts nothing. */
	commit.data.command_header |= GO_TO_POSITION;
	commit.epoch = linmot_axis_sample(axis)->epoch;
	for (unsigned int i = 2; i < QUEUED_CYCLES; i++) {
		commit.cycle = linmot_axis_sample(axis)->cycle + i;
		if (linmot_drive_commit(linmot_axis_drive(axis), &commit))
			errx(1, "cannot commit");
	}
	for (int i = 0; i < 2; i++)
		if (pthread_create(&thread, NULL, idle, NULL))
			errx(1, "cannot start a thread");
	if (write(ready, "", 1) != 1)
		err(1, "write");
	if (keep_main_thread)
		idle(NULL);
	pthread_exit(NULL);
}

static void write_file(const char *path, const char *text)
{
	FILE *file = fopen(path, "we");

	if (!file || fputs(text, file) < 0 || fclose(file))
		err(1, "%s", path);
}

static void enter_cgroup(const char *file, pid_t pid)
{
	char folder[256], path[300], text[16];

	snprintf(folder, sizeof(folder), "%s", file);
	snprintf(path, sizeof(path), "%s/cgroup.procs", dirname(folder));
	snprintf(text, sizeof(text), "%d", pid);
	write_file(path, text);
}

static struct linmot_input next_sample(struct linmot_drive *drive)
{
	struct linmot_input sample;

	if (linmot_drive_wait(drive) < 0 || linmot_drive_read(drive, &sample) < 0)
		errx(1, "no sample");
	return sample;
}

static void strike(pid_t pid, char **how)
{
	if (!strcmp(how[0], "freeze"))
		write_file(how[1], how[2]);
	else if (strcmp(how[0], "trace") ? kill(pid, strcmp(how[0], "crash") ? SIGSTOP : SIGSEGV) :
					   ptrace(PTRACE_ATTACH, pid, NULL, NULL))
		err(1, "%s", how[0]);
}

int main(int argc, char **argv)
{
	struct linmot_output_data outputs;
	struct linmot_input sample;
	struct linmot_drive *drive;
	int ready[2], status;
	uint64_t struck;
	char byte;
	pid_t pid;

	if (argc < 3 || argc != (strcmp(argv[2], "freeze") ? 3 : 5))
		errx(2, "usage: abi-owner DRIVE crash|stop|pause|trace|freeze [FILE TEXT]");
	if (pipe(ready))
		err(1, "pipe");
	pid = fork();
	if (!pid)
		own(argv[1], !strcmp(argv[2], "trace"), ready[1]);
	close(ready[1]);
	if (read(ready[0], &byte, 1) != 1 || linmot_drive_open(argv[1], 0, &drive))
		errx(1, "the owner did not start");
	if (argc == 5)
		enter_cgroup(argv[3], pid);

	/* An owner that runs may leave the feeding to its queue for as long as it likes. */
	for (unsigned int i = 0; i < linmot_drive_header(drive)->watchdog_cycles + 2; i++)
		next_sample(drive);
	sample = next_sample(drive);
	if (sample.stop_cause)
		errx(1, "stopped too early, with the cause %u", sample.stop_cause);

	struck = sample.cycle;
	strike(pid, &argv[2]);
	while (!sample.stop_cause && sample.cycle < struck + WATCHED_CYCLES) {
		sample = next_sample(drive);
		if (!strcmp(argv[2], "pause") &&
		    sample.cycle == struck + linmot_drive_header(drive)->watchdog_cycles - 1)
			kill(pid, SIGCONT);
	}
	if (linmot_drive_outputs(drive, &outputs) ||
	    (outputs.command_header & ~0xf) != (sample.stop_cause ? 0 : GO_TO_POSITION))
		errx(1, "the stop must clear the command, and nothing else may");
	printf("%u %u\n", sample.stop_cause,
	       sample.stop_cause ? (unsigned int)(sample.cycle - struck) : 0);

	if (!strcmp(argv[2], "crash")) {
		if (waitpid(pid, &status, WNOHANG))
			errx(1, "the dump was over before the stop");
		if (waitpid(pid, &status, 0) != pid || !WCOREDUMP(status))
			errx(1, "no core was dumped");
	} else {
		kill(pid, SIGKILL);
	}
	return 0;
}
