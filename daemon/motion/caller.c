// SPDX-License-Identifier: GPL-2.0-or-later
#include "motion/caller.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "base/failure.h"
#include "base/task.h"

#define LOOK_US (50 * US_PER_MS)
/* A tracer holds its process at each system call, and a debugger for longer. */
#define TRACED_US (500 * US_PER_MS)

/* The letter of proc(5), or 0 if the process cannot be seen. */
static char process_state(pid_t pid)
{
	char path[32], text[128] = "";
	const char *name_end;
	ssize_t size;
	int fd;

	snprintf(path, sizeof(path), "/proc/%d/stat", pid);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return 0;
	size = read(fd, text, sizeof(text) - 3);
	close(fd);
	name_end = size > 0 ? strrchr(text, ')') : NULL;
	return name_end ? name_end[2] : 0;
}

static bool is_suspended(struct caller *caller, uint64_t now_us)
{
	char state;

	if (!caller->pid || now_us < MAX(caller->looked_us, caller->arrived_us) + LOOK_US)
		return false;
	caller->looked_us = now_us;
	state = process_state(caller->pid);
	caller->traced_us = state == 't' ? caller->traced_us ?: now_us : 0;
	return state == 'T' || (caller->traced_us && now_us >= caller->traced_us + TRACED_US);
}

int caller_check(struct caller *caller)
{
	uint64_t now_us = task_now_us();

	if (task_check())
		return task_check();
	if (*caller->lease_us && now_us > *caller->lease_us)
		return fail(-EINTR,
			    "the client's lease ran out, which stops its motion; start it again");
	if (is_suspended(caller, now_us))
		return fail(-EINTR,
			    "the client was suspended, which stops its motion; start it again");
	return 0;
}
