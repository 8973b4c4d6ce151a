// SPDX-License-Identifier: GPL-2.0-or-later
/* A configuration is refused at one of its lines, or means the same as Windows would save it. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/failure.h"
#include "common/text.h"
#include "config/section.h"
#include "fuzz/fuzz.h"

/* Relative paths start in a folder that cannot exist, so no file of the host is read. */
#define PATH "/dev/null/linmotd.conf"

static bool may_have_an_absolute_path(const char *text)
{
	for (const char *slash = text; (slash = strchr(slash, '/')); slash++)
		if (slash == text || !isalnum((unsigned char)slash[-1]))
			return true;
	return false;
}

static uint64_t digest(struct config *config)
{
	const struct drive_config *drive;
	const struct bus_config *bus;
	uint64_t sum = 0;

	STAILQ_FOREACH(bus, &config->buses, entry) {
		sum = sum * 31 + bus->cookie.given;
		STAILQ_FOREACH(drive, &bus->drives, entry)
			sum = sum * 31 + drive->cookie.given + drive->extension_cookie.given;
	}
	config_unref(config);
	return sum;
}

static void check_refusal(int error, const char *text)
{
	const char *line = failure_text(error);
	unsigned long number, lines = 1;

	for (; *text; text++)
		lines += *text == '\n';
	fuzz_assert(strncmp(line, PATH ":", sizeof(PATH)) == 0);
	number = strtoul(line + sizeof(PATH), NULL, 10);
	fuzz_assert(number >= 1 && number <= lines);
}

static void check_resaved(struct config *config, const char *text)
{
	uint64_t expected = digest(config);

	__autofree char *saved = NULL;
	size_t size;
	FILE *out = open_memstream(&saved, &size);

	fputs("\xef\xbb\xbf; saved again\r\n", out);
	for (; *text; text++)
		fprintf(out, *text == '\n' ? " \r%c\t" : "%c", *text);
	fclose(out);
	fuzz_assert(config_parse(PATH, saved, size, &config) == 0);
	fuzz_assert(digest(config) == expected);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct linmot_text text = {};
	struct config *config;

	if (linmot_text_decode(&text, data, size, CONFIG_SIZE_MAX, NULL) < 0) {
		fuzz_assert(config_parse(PATH, data, size, &config) < 0);
		return 0;
	}
	if (!may_have_an_absolute_path(text.data)) {
		int ret = config_parse(PATH, data, size, &config);

		if (ret < 0)
			check_refusal(ret, text.data);
		else
			check_resaved(config, text.data);
	}
	linmot_text_free(&text);
	return 0;
}
