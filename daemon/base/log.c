// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/log.h"

#include <errno.h>
#include <linux/linmot.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/queue.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <time.h>
#include <unistd.h>
#define SD_JOURNAL_SUPPRESS_LOCATION
#include <systemd/sd-journal.h>

#include "base/offload.h"
#include "common/escape.h"

#define LINE_SIZE	1024
#define QUEUED_MAX	1024
#define FLUSH_TIMEOUT_S 2

struct line {
	int priority;
	char bus[LINMOT_NAME_SIZE];
	char drive[LINMOT_NAME_SIZE];
	char text[LINE_SIZE];

	STAILQ_ENTRY(line) entry;
};

static int level = LOG_INFO;

/* A line stays in the queue until it is written. */
static struct {
	pthread_mutex_t lock;
	pthread_cond_t changed;
	bool running;
	unsigned int count;
	unsigned int lost;

	STAILQ_HEAD(, line) lines;
} writer = {
	.lock = PTHREAD_MUTEX_INITIALIZER,
	.changed = PTHREAD_COND_INITIALIZER,
	.lines = STAILQ_HEAD_INITIALIZER(writer.lines),
};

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

/* Not through stderr's stream, whose lock exit() would wait for. */
static void write_line(const struct line *line)
{
	const struct iovec parts[] = { { (char *)line->text, strlen(line->text) },
				       { (char *)"\n", 1 } };

	/* A NULL format ends the fields early. */
	if (!stderr_is_journal() ||
	    sd_journal_send("MESSAGE=%s", line->text, "PRIORITY=%d", line->priority,
			    "SYSLOG_IDENTIFIER=linmotd", line->bus[0] ? "LINMOT_BUS=%s" : NULL,
			    line->bus, line->drive[0] ? "LINMOT_DRIVE=%s" : NULL, line->drive,
			    NULL) < 0)
		(void)!writev(STDERR_FILENO, parts, ARRAY_SIZE(parts));
}

static void write_loss(unsigned int count)
{
	struct line line = { LOG_WARNING };

	snprintf(line.text, sizeof(line.text),
		 "%u lines of this log were lost, because it did not take them in time", count);
	write_line(&line);
}

static void *write_lines(void *data)
{
	pthread_mutex_lock(&writer.lock);
	for (;;) {
		struct line *line = STAILQ_FIRST(&writer.lines);
		unsigned int lost = writer.lost;

		if (!line && !lost) {
			pthread_cond_broadcast(&writer.changed);
			pthread_cond_wait(&writer.changed, &writer.lock);
			continue;
		}
		pthread_mutex_unlock(&writer.lock);
		if (line)
			write_line(line);
		else
			write_loss(lost);
		pthread_mutex_lock(&writer.lock);
		if (line) {
			STAILQ_REMOVE_HEAD(&writer.lines, entry);
			writer.count--;
			free(line);
		} else {
			writer.lost -= lost;
		}
	}
	return NULL;
}

void log_start_writer(void)
{
	writer.running = thread_start(write_lines, NULL) == 0;
}

void log_flush(void)
{
	struct timespec deadline;
	int err = 0;

	clock_gettime(CLOCK_MONOTONIC, &deadline);
	deadline.tv_sec += FLUSH_TIMEOUT_S;
	pthread_mutex_lock(&writer.lock);
	while (!err && (writer.count || writer.lost))
		err = pthread_cond_clockwait(&writer.changed, &writer.lock, CLOCK_MONOTONIC,
					     &deadline);
	pthread_mutex_unlock(&writer.lock);
}

static void queue_line(const struct line *line)
{
	struct line *copy = malloc(sizeof(*copy));

	pthread_mutex_lock(&writer.lock);
	if (copy && writer.count < QUEUED_MAX) {
		*copy = *line;
		STAILQ_INSERT_TAIL(&writer.lines, copy, entry);
		writer.count++;
	} else {
		writer.lost++;
		free(copy);
	}
	pthread_mutex_unlock(&writer.lock);
	pthread_cond_broadcast(&writer.changed);
}

void log_object(int priority, const char *bus, const char *drive, const char *format, ...)
{
	const char *object = drive ? drive : bus;
	int saved_errno = errno, length = 0;
	char raw[LINE_SIZE];
	struct line line;
	va_list args;

	if (priority > level)
		return;
	if (object)
		length = snprintf(raw, sizeof(raw), "%s%s: ", drive ? "" : "bus ", object);
	va_start(args, format);
	vsnprintf(raw + length, sizeof(raw) - length, format, args);
	va_end(args);

	line.priority = priority;
	snprintf(line.bus, sizeof(line.bus), "%s", bus ?: "");
	snprintf(line.drive, sizeof(line.drive), "%s", drive ?: "");
	linmot_escape_text(line.text, sizeof(line.text), raw, strlen(raw));
	if (writer.running)
		queue_line(&line);
	else
		write_line(&line);
	errno = saved_errno;
}
