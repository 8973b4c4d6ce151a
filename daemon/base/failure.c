// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/failure.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local struct failure taskless, *kept_in;

struct failure *failure_current(void)
{
	return kept_in ?: &taskless;
}

void failure_keep_in(struct failure *failure)
{
	kept_in = failure;
}

int fail(int error, const char *format, ...)
{
	/* The arguments may point into the current line. */
	struct failure failure = { .error = error };
	va_list args;

	va_start(args, format);
	errno = -error;
	vsnprintf(failure.text, sizeof(failure.text), format, args);
	va_end(args);
	*failure_current() = failure;
	return error;
}

int fail_context(int error, const char *format, ...)
{
	char context[256];
	va_list args;

	va_start(args, format);
	vsnprintf(context, sizeof(context), format, args);
	va_end(args);
	return fail(error, "%s: %s", context, failure_text(error));
}

const char *failure_text(int error)
{
	const struct failure *failure = failure_current();

	return failure->error == error ? failure->text : strerror(-error);
}
