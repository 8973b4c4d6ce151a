// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

#include "common/escape.h"
#include "common/problem.h"

int linmot_problem_set(struct linmot_problem *problem, unsigned int line, const char *format, ...)
{
	char raw[2 * sizeof(problem->text)];
	va_list args;

	if (!problem)
		return -EINVAL;

	va_start(args, format);
	vsnprintf(raw, sizeof(raw), format, args);
	va_end(args);

	problem->line = line;
	linmot_escape_text(problem->text, sizeof(problem->text), raw, sizeof(raw));
	return -EINVAL;
}
