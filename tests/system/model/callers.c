// SPDX-License-Identifier: GPL-2.0-or-later
/* The clients' processes. They are forked and answer in shared memory, which keeps a step cheap. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "model.h"

static struct caller {
	pid_t pid;
	int fd;
	struct outbox *outbox;
	unsigned int taken;
} callers[CALLERS];

static int start(struct caller *caller)
{
	int fds[2];

	if (pipe(fds))
		return fail("no pipe for a client: %m");
	caller->pid = fork();
	if (!caller->pid) {
		prctl(PR_SET_PDEATHSIG, SIGKILL);
		bus_serve(fds[0], caller->outbox);
		printf("# %s\n", failure_take());
		_exit(EXIT_FAILURE);
	}
	close(fds[0]);
	caller->fd = fds[1];
	return caller->pid < 0 ? fail("cannot fork a client: %m") : 0;
}

int callers_start(void)
{
	struct outbox *outboxes = mmap(NULL, CALLERS * sizeof(*outboxes), PROT_READ | PROT_WRITE,
				       MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	int err = outboxes == MAP_FAILED ? fail("no memory for the answers: %m") : bus_prepare();

	signal(SIGPIPE, SIG_IGN);
	for (unsigned int i = 0; !err && i < CALLERS; i++) {
		callers[i].outbox = &outboxes[i];
		err = start(&callers[i]);
	}
	return err;
}

static void reap(struct caller *caller)
{
	waitpid(caller->pid, NULL, 0);
	close(caller->fd);
	caller->pid = 0;
}

void callers_end(void)
{
	for (struct caller *caller = callers; caller < callers + CALLERS; caller++)
		if (caller->pid > 0 && !kill(caller->pid, SIGKILL))
			reap(caller);
}

int caller_send(unsigned int caller, const struct request *request)
{
	if (write(callers[caller].fd, request, sizeof(*request)) < 0)
		return fail("client %u is gone: %m", caller);
	return 0;
}

int caller_signal(unsigned int caller, int signal)
{
	if (kill(callers[caller].pid, signal))
		return fail("client %u is gone: %m", caller);
	if (signal == SIGSTOP || signal == SIGCONT)
		return 0;
	reap(&callers[caller]);
	return start(&callers[caller]);
}

static const struct answer *next_answer(const struct caller *caller)
{
	if (caller->taken == caller->outbox->count)
		return NULL;
	return &caller->outbox->answers[caller->taken % ANSWERS_MAX];
}

bool callers_take_answer(struct answer *answer)
{
	struct caller *first = NULL;

	for (struct caller *caller = callers; caller < callers + CALLERS; caller++) {
		const struct answer *next = next_answer(caller);

		if (next && (!first || next->time_ns < answer->time_ns)) {
			first = caller;
			*answer = *next;
		}
	}
	if (first)
		first->taken++;
	return first;
}
