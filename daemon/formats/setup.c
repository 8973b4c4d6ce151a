// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdarg.h>

#include "formats/input.h"
#include "formats/setup.h"

#define PARAMETERS_PER_GROWTH 256

const char *const layer_names[] = { "unknown", "os", "mc", "interface", "application", NULL };

struct setup *setup_new(void)
{
	return calloc(1, sizeof(struct setup));
}

void setup_free(struct setup **setup)
{
	if (!*setup)
		return;
	notes_clear(&(*setup)->gaps);
	notes_clear(&(*setup)->foreign_notes);
	curve_set_clear(&(*setup)->curves);
	free((*setup)->parameters);
	free((*setup)->foreign);
	free(*setup);
	*setup = NULL;
}

int setup_add_parameter(struct setup *setup, const struct setup_parameter *parameter)
{
	size_t count = setup->parameter_count;

	if (count == SETUP_PARAMETERS_MAX)
		return input_fail(parameter->line, "more than %d parameters", SETUP_PARAMETERS_MAX);
	if (count % PARAMETERS_PER_GROWTH == 0) {
		void *grown = reallocarray(setup->parameters, count + PARAMETERS_PER_GROWTH,
					   sizeof(*parameter));

		if (!grown)
			return -ENOMEM;
		setup->parameters = grown;
	}
	setup->parameters[setup->parameter_count++] = *parameter;
	return 0;
}

static int compare_parameters(const void *left, const void *right)
{
	const struct setup_parameter *a = left, *b = right;

	return a->upid != b->upid ? a->upid - b->upid : (a->line > b->line) - (a->line < b->line);
}

int setup_sort(struct setup *setup)
{
	struct setup_parameter *all = setup->parameters;
	size_t kept = 1;

	if (!setup->parameter_count)
		return 0;
	qsort(all, setup->parameter_count, sizeof(*all), compare_parameters);
	for (size_t i = 1; i < setup->parameter_count; i++) {
		if (all[i].upid != all[kept - 1].upid)
			all[kept++] = all[i];
		else if (all[i].value != all[kept - 1].value)
			return input_fail(
				all[i].line,
				"UPID %04Xh has another value in line %u; remove one of them",
				all[i].upid, all[kept - 1].line);
	}
	setup->parameter_count = kept;
	return 0;
}

enum layer layer_of_upid(uint16_t upid)
{
	return upid < 0x4000 ? LAYER_OS + (upid >> 12) : LAYER_UNKNOWN;
}

int notes_add(struct notes *notes, const char *format, ...)
{
	char **lines = reallocarray(notes->lines, notes->count + 1, sizeof(*lines));
	va_list args;
	int length;

	if (!lines)
		return -ENOMEM;
	notes->lines = lines;
	va_start(args, format);
	length = vasprintf(&lines[notes->count], format, args);
	va_end(args);
	if (length < 0)
		return -ENOMEM;
	notes->count++;
	return 0;
}

int notes_append(struct notes *notes, const struct notes *more)
{
	int err = 0;

	for (size_t i = 0; i < more->count && !err; i++)
		err = notes_add(notes, "%s", more->lines[i]);
	return err;
}

void notes_clear(struct notes *notes)
{
	while (notes->count)
		free(notes->lines[--notes->count]);
	free(notes->lines);
	notes->lines = NULL;
}
