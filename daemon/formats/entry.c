// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <string.h>

#include "base/failure.h"
#include "common/bytes.h"
#include "formats/entry.h"
#include "formats/name.h"

#define ENTRY_VERSION 0xa701
#define NOT_LINKED    0xffff

/* Offsets in an entry. */
enum {
	AT_VERSION = 0x00,
	AT_NEXT = 0x02,
	AT_HEADER = 0x04,
	AT_PARAMETERS = 0x06,
	AT_NAME = 0x26,
};

int entry_make(struct entry *entry, const char *name, uint32_t next, const char *text,
	       const struct linmot_traits *traits)
{
	struct linmot_command command;
	char problem[300];
	int err;

	*entry = (struct entry){ .present = true };
	if (next > ENTRY_ID_MAX)
		return fail(-EINVAL, "the next entry must be 1 to %d, or 0 for none", ENTRY_ID_MAX);
	if (name_encode(entry->bytes + AT_NAME, ENTRY_NAME_SIZE, name) < 0)
		return -EINVAL;
	err = linmot_command_parse(&command, text, traits, problem, sizeof(problem));
	if (err)
		return fail(err, "%s", problem);

	linmot_put_le16(entry->bytes + AT_VERSION, ENTRY_VERSION);
	linmot_put_le16(entry->bytes + AT_NEXT, next ?: NOT_LINKED);
	linmot_put_le16(entry->bytes + AT_HEADER, command.id);
	memcpy(entry->bytes + AT_PARAMETERS, command.parameters, command.size);
	return 0;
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

void entry_get_command(const struct entry *entry, struct linmot_command *command)
{
	*command = (struct linmot_command){ linmot_get_le16(entry->bytes + AT_HEADER) };
	memcpy(command->parameters, entry->bytes + AT_PARAMETERS, sizeof(command->parameters));
}

void entry_command(const struct entry *entry, char text[LINMOT_COMMAND_TEXT_SIZE])
{
	struct linmot_command command;

	entry_get_command(entry, &command);
	linmot_command_format(&command, text, LINMOT_COMMAND_TEXT_SIZE);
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
