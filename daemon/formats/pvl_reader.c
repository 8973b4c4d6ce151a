// SPDX-License-Identifier: GPL-2.0-or-later
/* The lines of a PVL file, and their fields. */
#include <errno.h>
#include <string.h>

#include "common/number.h"
#include "formats/input.h"
#include "formats/pvl_reader.h"

#define SEPARATORS ",;\t"

static char *unquote(char *field)
{
	size_t length;

	field = linmot_text_trim(field);
	length = strlen(field);
	if (length < 2 || field[0] != '"' || field[length - 1] != '"')
		return field;
	field[length - 1] = '\0';
	return linmot_text_trim(field + 1);
}

char *pvl_field(struct pvl_reader *reader)
{
	char *field = reader->rest, *end = field + strcspn(field, SEPARATORS);

	reader->rest = *end ? end + 1 + strspn(end + 1, " \t") : end;
	*end = '\0';
	return unquote(field);
}

char *pvl_text(struct pvl_reader *reader)
{
	size_t length = strlen(reader->rest);

	/* A spreadsheet pads every row with empty cells. */
	while (length && strchr(SEPARATORS " ", reader->rest[length - 1]))
		reader->rest[--length] = '\0';
	return unquote(reader->rest);
}

bool pvl_next_line(struct pvl_reader *reader)
{
	while ((reader->rest = linmot_text_line(reader->text))) {
		reader->line = reader->text->line;
		if (reader->rest[0] == '#' || !reader->rest[strspn(reader->rest, SEPARATORS " \"")])
			continue;
		reader->first = pvl_field(reader);
		return true;
	}
	return false;
}

bool pvl_is(const struct pvl_reader *reader, const char *keyword)
{
	return reader->first[0] == '@' && !strcasecmp(reader->first + 1, keyword);
}

int pvl_next_in_object(struct pvl_reader *reader)
{
	if (!pvl_next_line(reader))
		return input_fail(reader->line,
				  "the file is cut off: the object of line %u has no @EndObject",
				  reader->object_line);
	if (pvl_is(reader, "StartObject") || pvl_is(reader, "EndBackup"))
		return input_fail(reader->line, "the object of line %u has no @EndObject",
				  reader->object_line);
	return !pvl_is(reader, "EndObject");
}

int pvl_decimal(struct pvl_reader *reader, uint32_t min, uint32_t max, uint32_t *value)
{
	const char *field = pvl_field(reader);
	int64_t number;

	if (linmot_parse_integer(field, min, max, &number))
		return input_fail(reader->line, "%s must be a number from %u to %u, not '%.40s'",
				  reader->first, min, max, field);
	*value = (uint32_t)number;
	return 0;
}

int pvl_hex(const struct pvl_reader *reader, const char *field, uint32_t max, uint32_t *value)
{
	int err = linmot_parse_hex(field, max, value);

	if (err == -ERANGE)
		return input_fail(reader->line, "%.40s does not fit %d bits", field,
				  max == UINT16_MAX ? 16 : 32);
	if (err && !field[0])
		return input_fail(reader->line, "a value is missing");
	if (err)
		return input_fail(reader->line, "'%.40s' is not a hexadecimal number", field);
	return 0;
}
