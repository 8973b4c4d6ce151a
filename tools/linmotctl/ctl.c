// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <linmot.h>
#include <signal.h>
#include <stdarg.h>
#include <string.h>
#include <strings.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include "common/escape.h"
#include "linmotctl/ctl_private.h"

#define TIME_MAX_NS INT64_C(1000000000000000000)

static volatile sig_atomic_t interrupted;

const char *ctl_option(const struct ctl *ctl, const char *name)
{
	for (unsigned int i = ctl->option_count; i--;)
		if (strcmp(ctl->options[i].name, name) == 0)
			return ctl->options[i].value;
	return NULL;
}

int ctl_option_time(struct ctl *ctl, const char *name, uint64_t *time_us)
{
	const char *text = ctl_option(ctl, name);
	int64_t time_ns;

	if (!text)
		return 0;
	if (linmot_quantity_parse(LINMOT_QUANTITY_TIME, text, &time_ns) || time_ns < 0 ||
	    time_ns >= TIME_MAX_NS)
		return ctl_fail(ctl, -EINVAL,
				"--%s: '%s' is not a time; write it as 250ms, 1.5s or 2min", name,
				text);
	*time_us = (time_ns + 500) / 1000;
	return 0;
}

bool ctl_wants_json(const struct ctl *ctl)
{
	return ctl_option(ctl, "json");
}

int ctl_need_local(struct ctl *ctl)
{
	if (!ctl_option(ctl, "host"))
		return 0;
	return ctl_fail(ctl, -EOPNOTSUPP, "%s works on this host only; run it there through ssh",
			ctl->verb->name);
}

int ctl_fail(struct ctl *ctl, int error, const char *format, ...)
{
	char line[sizeof(ctl->failure)];
	va_list args;

	va_start(args, format);
	errno = -error;
	vsnprintf(line, sizeof(line), format, args);
	va_end(args);
	strcpy(ctl->failure, line);
	return error;
}

int ctl_fail_context(struct ctl *ctl, int error, const char *format, ...)
{
	char context[sizeof(ctl->failure) / 2];
	va_list args;

	va_start(args, format);
	vsnprintf(context, sizeof(context), format, args);
	va_end(args);
	return ctl_fail(ctl, error, "%s: %s", context,
			ctl->failure[0] ? ctl->failure : strerror(-error));
}

static void print_plain(const char *before, const char *format, va_list args, const char *after)
{
	char line[2048];

	vsnprintf(line, sizeof(line), format, args);
	fflush(stdout);
	fputs(before, stderr);
	linmot_escape_print(stderr, line);
	fputs(after, stderr);
	fflush(stderr);
}

void ctl_warn(struct ctl *ctl, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	print_plain("linmotctl: ", format, args, "\n");
	va_end(args);
}

bool ctl_confirm(struct ctl *ctl, bool otherwise, const char *format, ...)
{
	char answer[64];
	va_list args;

	if (!isatty(STDIN_FILENO) || !isatty(STDERR_FILENO))
		return otherwise;
	va_start(args, format);
	print_plain("", format, args, " [y/N] ");
	va_end(args);
	return fgets(answer, sizeof(answer), stdin) &&
	       (strcasecmp(answer, "y\n") == 0 || strcasecmp(answer, "yes\n") == 0);
}

static void on_signal(int number)
{
	/* Nobody has looked since the last one. */
	if (interrupted && number == SIGINT)
		_exit(128 + number);
	interrupted = true;
}

void ctl_catch_signals(void)
{
	const struct sigaction action = { .sa_handler = on_signal };

	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
}

bool ctl_interrupted(void)
{
	if (!interrupted)
		return false;
	interrupted = false;
	return true;
}

int ctl_poll(struct pollfd *fds, size_t count, uint64_t timeout_us)
{
	struct timespec timeout = { timeout_us / 1000000, timeout_us % 1000000 * 1000 };
	sigset_t all, before;
	int ret = 0;

	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &before);
	if (!interrupted)
		ret = ppoll(fds, count, timeout_us == UINT64_MAX ? NULL : &timeout, &before);
	sigprocmask(SIG_SETMASK, &before, NULL);
	if (ctl_interrupted())
		return -EINTR;
	return ret > 0 ? ret : 0;
}

int ctl_sleep_us(uint64_t time_us)
{
	return ctl_poll(NULL, 0, time_us);
}

static uint64_t clock_us(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return now.tv_sec * UINT64_C(1000000) + now.tv_nsec / 1000;
}

uint64_t ctl_now_us(void)
{
	return clock_us(CLOCK_MONOTONIC);
}

uint64_t ctl_realtime_us(void)
{
	return clock_us(CLOCK_REALTIME);
}

char *ctl_format_date(char text[CTL_DATE_SIZE], uint64_t realtime_us)
{
	time_t seconds = (time_t)(realtime_us / 1000000);
	struct tm local = {};
	long offset_min;
	size_t length;

	localtime_r(&seconds, &local);
	offset_min = labs(local.tm_gmtoff) / 60;
	length = strftime(text, CTL_DATE_SIZE, "%FT%T", &local);
	snprintf(text + length, CTL_DATE_SIZE - length, ".%03u%c%02ld:%02ld",
		 (unsigned int)(realtime_us / 1000 % 1000), local.tm_gmtoff < 0 ? '-' : '+',
		 offset_min / 60, offset_min % 60);
	return text;
}

struct ctl_terminal ctl_terminal_size(void)
{
	struct winsize window = {};

	ioctl(STDOUT_FILENO, TIOCGWINSZ, &window);
	return (struct ctl_terminal){ window.ws_col > 1 ? window.ws_col : 80, window.ws_row ?: 24 };
}

bool ctl_terminal_takes_utf8(void)
{
	static const char *const variables[] = { "LC_ALL", "LC_CTYPE", "LANG" };

	for (size_t i = 0; i < ARRAY_SIZE(variables); i++) {
		const char *locale = getenv(variables[i]);

		if (locale && *locale)
			return strcasestr(locale, "UTF-8") || strcasestr(locale, "utf8");
	}
	return false;
}
