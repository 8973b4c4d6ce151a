// SPDX-License-Identifier: GPL-2.0-or-later
/* Failures, time and small files. */
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "faults.h"

#define PAUSE_LONGEST_NS (200 * NS_PER_MS)

static char failure[1024];
static bool failed;

int fail(const char *format, ...)
{
	va_list args;

	if (failed)
		return -1;
	failed = true;
	va_start(args, format);
	vsnprintf(failure, sizeof(failure), format, args);
	va_end(args);
	return -1;
}

const char *failure_take(void)
{
	failed = false;
	return failure;
}

uint64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * NS_PER_S + now.tv_nsec;
}

void sleep_until(uint64_t time_ns)
{
	const struct timespec time = { (time_t)(time_ns / NS_PER_S), (long)(time_ns % NS_PER_S) };

	while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &time, NULL) == EINTR)
		;
}

void sleep_cycles(uint32_t cycles)
{
	sleep_until(now_ns() + (uint64_t)cycles * rig.cycle_ns[VICTIM]);
}

uint32_t random_below(uint32_t bound)
{
	return (uint32_t)rand_r(&rig.seed) % bound;
}

bool eventually(bool (*holds)(const void *arg), const void *arg, unsigned int seconds)
{
	uint64_t time_ns = now_ns(), deadline_ns = time_ns + seconds * NS_PER_S;
	uint64_t pause_ns = rig.cycle_ns[VICTIM];

	while (!holds(arg)) {
		time_ns = now_ns();
		if (time_ns >= deadline_ns)
			return false;
		sleep_until(time_ns + pause_ns);
		pause_ns = MIN(pause_ns + pause_ns / 4, PAUSE_LONGEST_NS);
	}
	return true;
}

int write_text(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC), ret = 0;

	if (fd < 0)
		return fail("cannot open %s: %m", path);
	if (write(fd, text, strlen(text)) < 0)
		ret = fail("cannot write to %s: %m", path);
	close(fd);
	return ret;
}

long read_number(const char *path)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	char text[32] = "";
	ssize_t size;

	if (fd < 0)
		return -1;
	size = read(fd, text, sizeof(text) - 1);
	close(fd);
	return size > 0 ? strtol(text, NULL, 10) : -1;
}
