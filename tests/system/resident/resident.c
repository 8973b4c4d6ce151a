// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Linked with --wrap=main, this makes a program run its main() once for each request, on the
 * caller's descriptors. Starting a process costs user-mode Linux as much as 200 bus cycles.
 *
 * Usage: resident-PROGRAM REQUESTS REPLIES, which are FIFOs. A request is the caller's process ID,
 * the number of words and the words, each ending in a null byte. The reply is the exit status.
 */
#include <err.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdio_ext.h>
#include <stdlib.h>
#include <sys/pidfd.h>
#include <unistd.h>

/* A copy of its standard output, since that may still be the FIFO when the request arrives. */
#define CALLERS_OUTPUT 9

int real_main(int argc, char **argv) __asm__("__real_main");
int resident_main(int argc, char **argv) __asm__("__wrap_main");

static char *read_word(FILE *requests)
{
	char *word = NULL;
	size_t size = 0;

	if (getdelim(&word, &size, '\0', requests) < 0)
		err(EXIT_FAILURE, "cannot read a request");
	return word;
}

static int read_number(FILE *requests)
{
	char *word = read_word(requests);
	int number = (int)strtol(word, NULL, 10);

	free(word);
	return number;
}

static void stand_in_for(pid_t pid)
{
	int caller = pidfd_open(pid, 0);
	char folder[32];

	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
		int theirs = pidfd_getfd(caller, fd == STDOUT_FILENO ? CALLERS_OUTPUT : fd, 0);

		if (theirs < 0 || dup2(theirs, fd) < 0)
			err(EXIT_FAILURE, "cannot take descriptor %d of process %d", fd, pid);
		close(theirs);
	}
	close(caller);
	snprintf(folder, sizeof(folder), "/proc/%d/cwd", pid);
	if (chdir(folder))
		err(EXIT_FAILURE, "cannot enter %s", folder);
}

/* The other end of a pipe waits until all writers are gone. */
static void let_go(int log)
{
	fflush(NULL);
	__fpurge(stdin);
	clearerr(stdin);
	clearerr(stdout);
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		dup2(log, fd);
}

static int serve(FILE *requests)
{
	pid_t pid = read_number(requests);
	int count = read_number(requests), status;
	/* main() may reorder its arguments, so it gets a copy. */
	char **words = calloc(2 * (size_t)count + 1, sizeof(*words));

	if (!words)
		err(EXIT_FAILURE, "cannot take %d words", count);
	for (int i = 0; i < count; i++)
		words[i] = words[count + i] = read_word(requests);
	stand_in_for(pid);
	status = real_main(count, words + count);
	for (int i = 0; i < count; i++)
		free(words[i]);
	free(words);
	return status;
}

int resident_main(int argc, char **argv)
{
	int log = dup(STDERR_FILENO), replies;
	FILE *requests;

	if (argc != 3)
		errx(EXIT_FAILURE, "give the FIFOs for requests and replies");
	signal(SIGPIPE, SIG_IGN);
	requests = fopen(argv[1], "r+");
	replies = open(argv[2], O_RDWR);
	if (!requests || replies < 0 || log < 0)
		err(EXIT_FAILURE, "cannot open the FIFOs");

	for (;;) {
		int status = serve(requests);

		let_go(log);
		dprintf(replies, "%d\n", status);
	}
}
