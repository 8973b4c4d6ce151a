// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/log.h"

#include <errno.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#define SD_JOURNAL_SUPPRESS_LOCATION
#include <systemd/sd-journal.h>

#include "common/escape.h"

#define LINE_SIZE 1024

static int level = LOG_INFO;

void log_set_level(int priority)
{
	level = priority;
}

static bool stderr_is_journal(void)
{
	const char *stream = getenv("JOURNAL_STREAM");
	struct stat status;
	char own[48];

	if (!stream || fstat(STDERR_FILENO, &status) < 0)
		return false;
	snprintf(own, sizeof(own), "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
	return strcmp(own, stream) == 0;
}

void log_object(int priority, const char *bus, const char *drive, const char *format, ...)
{
	const char *object = drive ? drive : bus;
	char raw[LINE_SIZE], line[LINE_SIZE];
	int saved_errno = errno, length = 0;
	va_list args;

	if (priority > level)
		return;
	if (object)
		length = snprintf(raw, sizeof(raw), "%s%s: ", drive ? "" : "bus ", object);
	va_start(args, format);
	vsnprintf(raw + length, sizeof(raw) - length, format, args);
	va_end(args);
	linmot_escape_text(line, sizeof(line), raw, strlen(raw));

	/* A NULL format ends the fields early. */
	if (!stderr_is_journal() ||
	    sd_journal_send("MESSAGE=%s", line, "PRIORITY=%d", priority,
			    "SYSLOG_IDENTIFIER=linmotd", bus ? "LINMOT_BUS=%s" : NULL, bus,
			    drive ? "LINMOT_DRIVE=%s" : NULL, drive, NULL) < 0)
		fprintf(stderr, "%s\n", line);
	errno = saved_errno;
}
