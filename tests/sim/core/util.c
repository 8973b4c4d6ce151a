// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util.h"

int sim_parse_int(const char *text, int64_t min, int64_t max, int64_t *value)
{
	long long number;
	char *end;

	if (!text || !*text)
		return -EINVAL;
	errno = 0;
	number = strtoll(text, &end, strpbrk(text, "xX") ? 16 : 10);
	if (*end)
		return -EINVAL;
	if (errno || number < min || number > max)
		return -ERANGE;
	*value = number;
	return 0;
}

int sim_parse_duration(const char *text, uint64_t *duration_ns)
{
	static const struct {
		const char *suffix;
		double ns;
	} units[] = { { "us", 1e3 }, { "ms", 1e6 }, { "", 1e6 }, { "s", 1e9 } };
	double number;
	char *end;

	if (!text || !isdigit((unsigned char)*text))
		return -EINVAL;
	number = strtod(text, &end);
	for (size_t i = 0; i < ARRAY_SIZE(units); i++) {
		if (strcmp(end, units[i].suffix) != 0)
			continue;
		if (number * units[i].ns > 3600e9)
			return -ERANGE;
		*duration_ns = (uint64_t)(number * units[i].ns + 0.5);
		return 0;
	}
	return -EINVAL;
}

void *sim_alloc(size_t size)
{
	void *memory = calloc(1, size ? size : 1);

	if (!memory) {
		sim_log("out of memory");
		exit(EXIT_FAILURE);
	}
	return memory;
}

void sim_log(const char *format, ...)
{
	char line[512];
	va_list args;

	va_start(args, format);
	vsnprintf(line, sizeof(line), format, args);
	va_end(args);
	fprintf(stderr, "linmot-sim: %s\n", line);
}
