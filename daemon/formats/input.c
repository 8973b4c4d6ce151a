// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/stat.h>

#include "base/failure.h"
#include "common/file.h"
#include "formats/input.h"

int input_refuse_pipe(const char *path)
{
	struct stat status;

	if (stat(path, &status) == 0 && S_ISFIFO(status.st_mode))
		return fail(-EINVAL, "it is a pipe, not a file");
	return 0;
}

int input_read_file(const char *path, size_t limit, void **bytes, size_t *size)
{
	int err = input_refuse_pipe(path);

	if (err)
		return err;
	err = linmot_file_read(path, limit, bytes, size);
	return err ? fail(err, "%m") : 0;
}

int input_decode(struct linmot_text *text, const void *bytes, size_t size)
{
	struct linmot_problem problem;

	return input_problem(linmot_text_decode(text, bytes, size, INPUT_SIZE_MAX, &problem),
			     &problem);
}

int input_fail(unsigned int line, const char *format, ...)
{
	char cause[sizeof(failure_current()->text)];
	va_list args;

	va_start(args, format);
	vsnprintf(cause, sizeof(cause), format, args);
	va_end(args);
	return line ? fail(-EILSEQ, "line %u: %s", line, cause) : fail(-EILSEQ, "%s", cause);
}

int input_problem(int err, const struct linmot_problem *problem)
{
	return err == -EINVAL ? input_fail(problem->line, "%s", problem->text) : err;
}

int input_blame(int err, unsigned int line)
{
	return err >= 0 || err == -ENOMEM ? err : input_fail(line, "%s", failure_text(err));
}
