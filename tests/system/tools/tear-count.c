// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Usage: tear-count samples|commits COUNT
 *
 * Races liblinmot against the kernel's end of the image on another processor, and prints how many
 * were torn. A count of missed samples that is wrong is a tear too.
 */
#include <errno.h>
#include <linmot.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "system/tear/tear.h"

static struct linmot_drive *drive;

static void pin(int cpu)
{
	cpu_set_t set;

	CPU_ZERO(&set);
	CPU_SET(cpu, &set);
	if (sched_setaffinity(0, sizeof(set), &set)) {
		perror("this needs two processors");
		exit(1);
	}
}

/* Lets the writer come round, so that reading goes on at the very slot that it is writing. */
static void fall_behind(struct linmot_drive *watcher, uint32_t next)
{
	struct linmot_input latest;

	do {
		linmot_drive_read(watcher, &latest);
	} while (latest.sequence - next < TEAR_SLOTS - 1);
}

static long read_samples(uint32_t count)
{
	struct linmot_input sample, wanted = {};
	struct linmot_drive *watcher;
	uint32_t next;
	long torn = 0;

	if (linmot_drive_open("tear", 0, &watcher))
		return -1;
	linmot_drive_read(drive, &sample);
	next = sample.sequence + 1;

	for (uint32_t done = 0; done < count; done++) {
		if (done % (TEAR_SLOTS / 2) == 0)
			fall_behind(watcher, next);
		while (!linmot_drive_read_next(drive, &sample))
			;
		wanted.sequence = next + linmot_drive_missed(drive);
		tear_sample(&wanted, wanted.sequence);
		torn += memcmp(&sample, &wanted, sizeof(sample)) != 0;
		next = sample.sequence + 1;
	}
	linmot_drive_close(watcher);
	return torn;
}

static int make_commits(uint32_t count)
{
	struct linmot_output commit = {};
	int err = 0;

	for (uint32_t number = 0; number < count && !err; number++) {
		tear_commit(&commit, number);
		do {
			err = linmot_drive_commit(drive, &commit);
		} while (err == -EAGAIN);
	}
	return err;
}

int main(int argc, char **argv)
{
	bool samples = argc == 3 && !strcmp(argv[1], "samples");
	uint32_t count = argc == 3 ? strtoul(argv[2], NULL, 10) : 0;
	long *torn = mmap(NULL, sizeof(*torn), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS,
			  -1, 0);
	pid_t child;
	long ret;

	if (!count || linmot_drive_open("tear", LINMOT_OPEN_OWN, &drive)) {
		fprintf(stderr,
			"usage: tear-count samples|commits COUNT, with its module loaded\n");
		return 2;
	}
	if (torn == MAP_FAILED)
		return 1;
	*torn = -1;
	child = fork();
	if (child < 0)
		return 1;
	pin(!child);
	/* The child is the kernel's end, since the library takes no commit from a forked process. */
	if (!child) {
		*torn = ioctl(linmot_drive_fd(drive),
			      samples ? TEAR_WRITE_SAMPLES : TEAR_TAKE_COMMITS,
			      (unsigned long)count);
		_exit(0);
	}

	ret = samples ? read_samples(count) : make_commits(count);
	if (samples || ret)
		kill(child, SIGKILL);
	waitpid(child, NULL, 0);
	if (!samples && !ret)
		ret = *torn;
	linmot_drive_close(drive);
	printf("%ld\n", ret);
	return ret < 0;
}
