// SPDX-License-Identifier: GPL-2.0-or-later
/* What the daemon and the kernel have logged since the trial began. */
#include <fcntl.h>
#include <regex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <syslog.h>
#include <unistd.h>

#include "faults.h"

/* The lines that tell of a return. */
#define GOOD_NEWS ": online|: running|^reloaded |^removing |: undoing |^on D-Bus again"
/* A drive whose supervision has tripped comes back with an error of its own. */
#define BUS_ERROR "^[xy]: (error (CD|C3)h|reports emergency 8130h)"

static FILE *journal;
static long journal_start;
static int kernel_log = -1;

static bool matches(const char *pattern, const char *line)
{
	regex_t regex;
	bool found;

	if (!pattern)
		return false;
	if (regcomp(&regex, pattern, REG_EXTENDED | REG_NOSUB | REG_NEWLINE))
		abort();
	found = !regexec(&regex, line, 0, NULL, 0);
	regfree(&regex);
	return found;
}

void logs_skip(void)
{
	if (!journal) {
		journal = fopen(RIG_FOLDER "daemon.log", "re");
		kernel_log = open("/dev/kmsg", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	}
	if (!journal || kernel_log < 0)
		abort();
	fseek(journal, 0, SEEK_END);
	journal_start = ftell(journal);
	lseek(kernel_log, 0, SEEK_END);
}

static bool next_line(char *line, int size)
{
	if (!fgets(line, size, journal))
		return false;
	line[strcspn(line, "\n")] = '\0';
	return true;
}

static int check_journal(const struct row *row, bool stopped)
{
	const char *cause = stopped || !(row->flags & MAY_RUN_ON) ? row->journal : NULL;
	unsigned int causes = 0;
	char line[1024];

	fseek(journal, journal_start, SEEK_SET);
	while (next_line(line, sizeof(line))) {
		if (matches(cause, line))
			causes++;
		else if (!matches(row->also, line) && !matches(GOOD_NEWS, line) &&
			 !(stopped && matches(BUS_ERROR, line)))
			return fail("the journal has a line too many: %s", line);
	}
	if (cause && causes != 1)
		return fail("%u lines of the journal match \"%s\"", causes, cause);
	return 0;
}

static int check_kernel_log(const struct row *row)
{
	unsigned int causes = 0;
	char record[1024];
	ssize_t size;

	while ((size = read(kernel_log, record, sizeof(record) - 1)) > 0) {
		record[size] = '\0';
		record[strcspn(record, "\n")] = '\0';
		if (matches(row->kernel_log, record))
			causes++;
		else if (LOG_PRI(strtol(record, NULL, 10)) <= LOG_WARNING &&
			 !matches(row->kernel_also, record))
			return fail("the kernel logs: %s", record);
	}
	if (row->kernel_log && causes != 1)
		return fail("%u lines of the kernel's log match \"%s\"", causes, row->kernel_log);
	return 0;
}

int logs_check(const struct row *row, bool stopped)
{
	return check_kernel_log(row) ?: check_journal(row, stopped);
}

void logs_print(void)
{
	char line[1024];

	fseek(journal, journal_start, SEEK_SET);
	while (next_line(line, sizeof(line)))
		printf("#   journal: %s\n", line);
}
