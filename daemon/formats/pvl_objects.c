// SPDX-License-Identifier: GPL-2.0-or-later
/* The three types of object that we read. Keywords that we do not know are passed over. */
#include <errno.h>
#include <string.h>

#include "common/bytes.h"
#include "formats/input.h"
#include "formats/pvl_reader.h"

#define INFO_WORDS  ((CURVE_INFO_SIZE + 3) / 4)
#define ENTRY_WORDS (ENTRY_SIZE / 4)
#define NOT_GIVEN   UINT32_MAX

/* A block of one hexadecimal word a line. */
struct words {
	uint32_t *values;
	size_t room;
	size_t count;
	unsigned int end_line; /* 0 until the block has been read */
};

static int check_columns(struct pvl_reader *reader, const char *const *expected)
{
	for (const char *field = reader->first; *expected; field = pvl_field(reader), expected++) {
		const char *name = strchr(field, ':');

		if (!name || strcasecmp(name + 1 + strspn(name + 1, " "), *expected) != 0)
			return input_fail(reader->line,
					  "the column %s is expected in place of '%.40s'",
					  *expected, field);
	}
	return 0;
}

/* Goes to the next row of a block. Returns 0 at the keyword @end, otherwise 1. */
static int next_row(struct pvl_reader *reader, const char *end, const char *const *columns)
{
	for (;;) {
		int ret = pvl_next_in_object(reader);

		if (ret < 0 || reader->first[0] != '@')
			return ret;
		if (pvl_is(reader, end))
			return 0;
		if (strncasecmp(reader->first, "@Col", 4) != 0)
			return input_fail(reader->line, "@%s is missing before %.40s", end,
					  reader->first);
		ret = check_columns(reader, columns);
		if (ret)
			return ret;
	}
}

static int read_words(struct pvl_reader *reader, const char *end, struct words *words)
{
	static const char *const columns[] = { "Value", NULL };
	int ret;

	if (words->end_line)
		return input_fail(reader->line, "the object has %s twice", reader->first);
	while ((ret = next_row(reader, end, columns)) > 0) {
		if (words->count == words->room)
			return input_fail(reader->line, "too many values: the limit is %zu",
					  words->room);
		if (*pvl_text(reader))
			return input_fail(reader->line, "more than one value in the line");
		ret = pvl_hex(reader, reader->first, UINT32_MAX, &words->values[words->count++]);
		if (ret)
			return ret;
	}
	words->end_line = reader->line;
	return ret;
}

static int words_to_bytes(const struct pvl_reader *reader, const struct words *words,
			  const char *what, uint8_t *bytes)
{
	if (words->count != words->room)
		return input_fail(words->end_line ?: reader->line, "%s has %zu words, not %zu",
				  what, words->room, words->count);
	for (size_t i = 0; i < words->count; i++)
		linmot_put_le32(bytes + 4 * i, words->values[i]);
	return 0;
}

static int pass_over(const struct pvl_reader *reader)
{
	if (reader->first[0] != '@' || pvl_is(reader, "EndData") || pvl_is(reader, "EndInfo"))
		return input_fail(
			reader->line,
			"'%.40s' is outside any block; a @StartData or @StartInfo is missing",
			reader->first);
	return 0;
}

static int read_parameter_rows(struct pvl_reader *reader)
{
	static const char *const columns[] = { "UPID", "Value", NULL };
	int ret;

	while ((ret = next_row(reader, "EndData", columns)) > 0) {
		struct setup_parameter parameter = { .line = reader->line };
		uint32_t upid = 0;

		ret = pvl_hex(reader, reader->first, UINT16_MAX, &upid);
		ret = ret ?: pvl_hex(reader, pvl_field(reader), UINT32_MAX, &parameter.value);
		parameter.upid = upid;
		ret = ret ?: setup_add_parameter(reader->setup, &parameter);
		if (ret)
			break;
	}
	return ret;
}

static int take_tree(struct pvl_reader *reader, uint32_t layer, struct tree tree)
{
	struct tree *kept = &reader->setup->trees[layer];
	int given = (tree.id != NOT_GIVEN) + (tree.main_version != NOT_GIVEN) +
		    (tree.sub_version != NOT_GIVEN);

	if (!given)
		return 0;
	if (given < 3 || !layer)
		return input_fail(
			reader->object_line,
			"the object needs all of @TreeLayer, @TreeID, @MainVersion and @SubVersion");
	if (kept->known && (kept->id != tree.id || kept->main_version != tree.main_version ||
			    kept->sub_version != tree.sub_version))
		return input_fail(reader->object_line, "layer %u has another tree further up",
				  layer);
	*kept = tree;
	return 0;
}

int pvl_read_parameters(struct pvl_reader *reader)
{
	struct tree tree = { true, NOT_GIVEN, NOT_GIVEN, NOT_GIVEN };
	size_t first = reader->setup->parameter_count;
	uint32_t layer = LAYER_UNKNOWN;
	int ret;

	while ((ret = pvl_next_in_object(reader)) > 0) {
		if (pvl_is(reader, "TreeLayer"))
			ret = pvl_decimal(reader, LAYER_OS, LAYER_LAST, &layer);
		else if (pvl_is(reader, "TreeID"))
			ret = pvl_decimal(reader, 0, NOT_GIVEN - 1, &tree.id);
		else if (pvl_is(reader, "MainVersion"))
			ret = pvl_decimal(reader, 0, NOT_GIVEN - 1, &tree.main_version);
		else if (pvl_is(reader, "SubVersion"))
			ret = pvl_decimal(reader, 0, NOT_GIVEN - 1, &tree.sub_version);
		else if (pvl_is(reader, "StartData"))
			ret = read_parameter_rows(reader);
		else
			ret = pass_over(reader);
		if (ret)
			return ret;
	}

	for (size_t i = first; i < reader->setup->parameter_count; i++)
		reader->setup->parameters[i].layer = layer;
	return ret ?: take_tree(reader, layer, tree);
}

static int take_curve(struct pvl_reader *reader, uint32_t id, const struct words *info,
		      const struct words *data)
{
	struct curve **slot = &reader->setup->curves.by_id[id];
	int err;

	if (!id)
		return input_fail(reader->object_line, "the curve has no @CurveID");
	if (*slot)
		return input_fail(reader->object_line, "curve %u is in the file twice", id);
	*slot = curve_alloc(id, data->count);
	if (!*slot)
		return -ENOMEM;

	err = words_to_bytes(reader, info, "a curve's info block", (*slot)->info);
	linmot_put_le16((*slot)->info + CURVE_INFO_SIZE, 0);
	memcpy((*slot)->points, data->values, data->count * sizeof(*data->values));
	return err ?: input_blame(curve_check(*slot), data->end_line ?: reader->line);
}

int pvl_read_curve(struct pvl_reader *reader)
{
	__autofree uint32_t *points = calloc(CURVE_POINTS_MAX, sizeof(*points));
	uint32_t info_words[INFO_WORDS], id = 0, info_size, data_size = NOT_GIVEN;
	struct words info = { info_words, INFO_WORDS }, data = { points, CURVE_POINTS_MAX };
	int ret;

	if (!points)
		return -ENOMEM;
	while ((ret = pvl_next_in_object(reader)) > 0) {
		if (pvl_is(reader, "CurveID"))
			ret = pvl_decimal(reader, 1, CURVE_ID_MAX, &id);
		else if (pvl_is(reader, "InfoBlockByteSize"))
			ret = pvl_decimal(reader, CURVE_INFO_SIZE, 4 * INFO_WORDS, &info_size);
		else if (pvl_is(reader, "DataBlockByteSize"))
			ret = pvl_decimal(reader, 0, UINT16_MAX, &data_size);
		else if (pvl_is(reader, "StartInfo"))
			ret = read_words(reader, "EndInfo", &info);
		else if (pvl_is(reader, "StartData"))
			ret = read_words(reader, "EndData", &data);
		else
			ret = pass_over(reader);
		if (ret)
			return ret;
	}
	if (!ret && data_size != NOT_GIVEN && data_size != 4 * data.count)
		return input_fail(
			data.end_line ?: reader->line,
			"the curve has %zu points, but its @DataBlockByteSize of %u says %u",
			data.count, data_size, data_size / 4);
	return ret ?: take_curve(reader, id, &info, &data);
}

struct entry_object {
	uint32_t id;
	uint32_t next;
	bool has_next;
	const char *name;
	const char *command;
	unsigned int command_line;
	struct words data;
};

static int take_entry(struct pvl_reader *reader, const struct entry_object *object)
{
	struct entry *entry = &reader->setup->table.by_id[object->id];

	if (!object->id)
		return input_fail(reader->object_line, "the entry has no @EntryID");
	if (entry->present)
		return input_fail(reader->object_line, "entry %u is in the file twice", object->id);
	if (object->data.end_line ? object->command || object->name || object->next :
				    !object->command)
		return input_fail(
			reader->object_line,
			"an entry has either @Command, with @Name and @Next, or @StartData");

	if (object->command)
		return input_blame(entry_make(entry, object->name ?: "", object->next,
					      object->command, NULL),
				   object->command_line);
	entry->present = true;
	return words_to_bytes(reader, &object->data, "an entry", entry->bytes) ?:
		       input_blame(entry_check(entry), object->data.end_line);
}

int pvl_read_entry(struct pvl_reader *reader)
{
	uint32_t words[ENTRY_WORDS];
	struct entry_object object = { .data = { words, ENTRY_WORDS } };
	int ret;

	while ((ret = pvl_next_in_object(reader)) > 0) {
		ret = 0;
		if (pvl_is(reader, "EntryID") && !object.id) {
			ret = pvl_decimal(reader, 1, ENTRY_ID_MAX, &object.id);
		} else if (pvl_is(reader, "Next") && !object.has_next) {
			object.has_next = true;
			ret = pvl_decimal(reader, 0, ENTRY_ID_MAX, &object.next);
		} else if (pvl_is(reader, "Name") && !object.name) {
			object.name = pvl_text(reader);
		} else if (pvl_is(reader, "Command") && !object.command) {
			object.command = pvl_text(reader);
			object.command_line = reader->line;
		} else if (pvl_is(reader, "StartData")) {
			ret = read_words(reader, "EndData", &object.data);
		} else {
			/* This type is ours, so a strange keyword is a misspelt one. */
			ret = input_fail(
				reader->line,
				"'%.40s' does not belong here; an entry has one each of @EntryID, @Name, @Next and @Command",
				reader->first);
		}
		if (ret)
			return ret;
	}
	return ret ?: take_entry(reader, &object);
}
