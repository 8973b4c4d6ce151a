// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "common/bytes.h"
#include "common/number.h"
#include "common/text.h"
#include "core/failure.h"
#include "formats/entry.h"
#include "formats/name.h"

#define ENTRY_VERSION	0xa701
#define NOT_LINKED	0xffff
#define PARAMETERS_SIZE 32
#define RAW_KEY		"bytes="

/* Offsets in an entry. */
enum {
	AT_VERSION = 0x00,
	AT_NEXT = 0x02,
	AT_HEADER = 0x04,
	AT_PARAMETERS = 0x06,
	AT_NAME = 0x26,
};

static int parse_raw(struct entry *entry, uint32_t header, const char *rest)
{
	size_t digits;

	linmot_put_le16(entry->bytes + AT_HEADER, header);
	if (strncasecmp(rest, RAW_KEY, strlen(RAW_KEY)) != 0)
		return fail(-EINVAL, "a command given by its header needs " RAW_KEY "HEX");
	rest += strlen(RAW_KEY);
	digits = strlen(rest);
	if (digits % 2 || digits > 2 * PARAMETERS_SIZE ||
	    strspn(rest, "0123456789abcdefABCDEF") != digits)
		return fail(-EINVAL, RAW_KEY " takes up to %d pairs of hexadecimal digits",
			    PARAMETERS_SIZE);

	for (size_t i = 0; i < digits / 2; i++)
		entry->bytes[AT_PARAMETERS + i] =
			strtoul((char[]){ rest[2 * i], rest[2 * i + 1], 0 }, NULL, 16);
	return 0;
}

static void format_raw(const struct entry *entry, char text[ENTRY_COMMAND_TEXT_SIZE])
{
	const uint8_t *parameters = entry->bytes + AT_PARAMETERS;
	size_t size = PARAMETERS_SIZE;

	while (size && !parameters[size - 1])
		size--;
	text += sprintf(text, "0x%04X " RAW_KEY, linmot_get_le16(entry->bytes + AT_HEADER));
	for (size_t i = 0; i < size; i++)
		text += sprintf(text, "%02X", parameters[i]);
}

static int parse_command(struct entry *entry, const char *command)
{
	char copy[ENTRY_COMMAND_TEXT_SIZE], *rest, *name;
	uint32_t header;

	if (snprintf(copy, sizeof(copy), "%s", command) >= (int)sizeof(copy))
		return fail(-EINVAL, "the command is longer than %zu characters", sizeof(copy) - 1);
	rest = linmot_text_trim(copy);
	name = strsep(&rest, " \t");
	rest = rest ? linmot_text_trim(rest) : name + strlen(name);

	if (linmot_parse_hex(name, UINT16_MAX, &header))
		return fail(-EINVAL, "'%s' is no command header", name);
	return parse_raw(entry, header, rest);
}

int entry_make(struct entry *entry, const char *name, uint32_t next, const char *command)
{
	*entry = (struct entry){ .present = true };
	if (next > ENTRY_ID_MAX)
		return fail(-EINVAL, "the next entry must be 1 to %d, or 0 for none", ENTRY_ID_MAX);
	if (name_encode(entry->bytes + AT_NAME, ENTRY_NAME_SIZE, name) < 0)
		return -EINVAL;

	linmot_put_le16(entry->bytes + AT_VERSION, ENTRY_VERSION);
	linmot_put_le16(entry->bytes + AT_NEXT, next ?: NOT_LINKED);
	return parse_command(entry, command);
}

void entry_name(const struct entry *entry, char name[ENTRY_NAME_SIZE + 1])
{
	memcpy(name, entry->bytes + AT_NAME, ENTRY_NAME_SIZE);
	name[ENTRY_NAME_SIZE] = '\0';
}

uint16_t entry_next(const struct entry *entry)
{
	uint16_t next = linmot_get_le16(entry->bytes + AT_NEXT);

	return next == NOT_LINKED ? 0 : next;
}

void entry_command(const struct entry *entry, char text[ENTRY_COMMAND_TEXT_SIZE])
{
	format_raw(entry, text);
}

int entry_check(const struct entry *entry)
{
	uint16_t version = linmot_get_le16(entry->bytes + AT_VERSION);

	if (version != ENTRY_VERSION)
		return fail(-EINVAL, "the entry has version %04Xh, not %04Xh", version,
			    ENTRY_VERSION);
	return 0;
}

bool entry_equal(const struct entry *a, const struct entry *b)
{
	return a->present == b->present && !memcmp(a->bytes, b->bytes, ENTRY_SIZE);
}

unsigned int entry_set_count(const struct entry_set *set)
{
	unsigned int count = 0;

	for (size_t id = 1; id <= ENTRY_ID_MAX; id++)
		count += set->by_id[id].present;
	return count;
}
