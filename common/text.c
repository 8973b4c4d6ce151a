// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "common/text.h"
#include "common/unicode.h"

#define BLANKS " \t\f\v"

struct encoding {
	const char *name;
	const char *mark;
	uint8_t mark_size;
	uint8_t unit_size;
	bool big_endian;
};

enum {
	UTF32_LE,
	UTF32_BE,
	UTF16_LE,
	UTF16_BE,
	UTF8,
	CP1252
};

/* UTF-32 comes first, because its little-endian mark starts like that of UTF-16. */
static const struct encoding encodings[] = {
	[UTF32_LE] = { "UTF-32", "\xff\xfe\0\0", 4, 4, false },
	[UTF32_BE] = { "UTF-32", "\0\0\xfe\xff", 4, 4, true },
	[UTF16_LE] = { "UTF-16", "\xff\xfe", 2, 2, false },
	[UTF16_BE] = { "UTF-16", "\xfe\xff", 2, 2, true },
	[UTF8] = { "UTF-8", "\xef\xbb\xbf", 3, 1, false },
	[CP1252] = { "Windows-1252", "", 0, 1, false },
};

static const struct encoding *detect(const uint8_t *in, size_t size)
{
	size_t zeros[2] = {};

	for (const struct encoding *encoding = encodings; encoding->mark_size; encoding++)
		if (size >= encoding->mark_size && !memcmp(in, encoding->mark, encoding->mark_size))
			return encoding;

	/* Our formats are mostly ASCII, so in UTF-16 most characters have a zero byte. */
	for (size_t i = 0; i < size; i++)
		zeros[i % 2] += !in[i];
	if (zeros[1] > size / 4 && zeros[0] <= size / 16)
		return &encodings[UTF16_LE];
	if (zeros[0] > size / 4 && zeros[1] <= size / 16)
		return &encodings[UTF16_BE];
	return &encodings[linmot_utf8_valid(in, size) ? UTF8 : CP1252];
}

static uint32_t unit_at(const struct encoding *encoding, const uint8_t *in)
{
	uint32_t unit = 0;

	for (size_t i = 0; i < encoding->unit_size; i++)
		unit = unit << 8 | in[encoding->big_endian ? i : encoding->unit_size - 1 - i];
	return unit;
}

/* Returns how many bytes the character took, or 0 if it is broken. */
static size_t next_code(const struct encoding *encoding, const uint8_t *in, size_t size,
			uint32_t *code)
{
	uint32_t low;

	if (encoding == &encodings[UTF8])
		return linmot_utf8_decode(in, size, code);
	if (size < encoding->unit_size)
		return 0;

	*code = encoding == &encodings[CP1252] ? linmot_cp1252_decode(*in) : unit_at(encoding, in);
	if (*code < 0xd800 || *code > 0xdfff)
		return *code <= 0x10ffff ? encoding->unit_size : 0;

	if (encoding->unit_size != 2 || *code > 0xdbff || size < 4)
		return 0;
	low = unit_at(encoding, in + 2);
	*code = 0x10000 + ((*code & 0x3ff) << 10 | (low & 0x3ff));
	return low >= 0xdc00 && low <= 0xdfff ? 4 : 0;
}

static int convert(struct linmot_text *text, const uint8_t *in, size_t size,
		   struct linmot_problem *problem)
{
	const struct encoding *encoding = detect(in, size);
	unsigned int line = 1;
	bool after_cr = false;
	uint32_t code;

	for (size_t length; size; in += length, size -= length) {
		length = next_code(encoding, in, size, &code);
		if (!length)
			return linmot_problem_set(problem, line,
						  "not valid %s: the file is damaged or cut off",
						  encoding->name);
		if (!code)
			return linmot_problem_set(problem, line,
						  "a NUL byte: the file is damaged or is not text");

		/* Byte-order marks, zero-width spaces, and the end-of-file mark of DOS. */
		if (code == 0xfeff || code == 0x200b || (code == 0x1a && length == size))
			continue;
		if (code == '\n' && after_cr) {
			after_cr = false;
			continue;
		}
		after_cr = code == '\r';
		if (after_cr)
			code = '\n';
		if (code == 0xa0 || code == 0x2009 || code == 0x202f)
			code = ' ';
		line += code == '\n';
		text->size += linmot_utf8_encode(text->data + text->size, code);
	}
	text->data[text->size] = '\0';
	return 0;
}

int linmot_text_decode(struct linmot_text *text, const void *bytes, size_t size, size_t limit,
		       struct linmot_problem *problem)
{
	int err;

	*text = (struct linmot_text){};
	if (size > limit)
		return linmot_problem_set(problem, 0, "larger than the limit of %zu bytes", limit);
	if (size >= 4 && (!memcmp(bytes, "PK\3\4", 4) || !memcmp(bytes, "\xd0\xcf\x11\xe0", 4)))
		return linmot_problem_set(problem, 0,
					  "an archive or a workbook: save it as plain text or CSV");

	/* No byte grows to more than three. */
	text->data = malloc(3 * size + 1);
	if (!text->data)
		return -ENOMEM;
	text->next = text->data;

	err = convert(text, bytes, size, problem);
	if (err)
		linmot_text_free(text);
	return err;
}

void linmot_text_free(struct linmot_text *text)
{
	free(text->data);
	*text = (struct linmot_text){};
}

char *linmot_text_line(struct linmot_text *text)
{
	char *line = text->next, *end;

	if (!*line)
		return NULL;
	end = strchrnul(line, '\n');
	text->next = *end ? end + 1 : end;
	*end = '\0';
	text->line++;
	return linmot_text_trim(line);
}

char *linmot_text_trim(char *string)
{
	size_t length;

	string += strspn(string, BLANKS);
	length = strlen(string);
	while (length && strchr(BLANKS, string[length - 1]))
		length--;
	string[length] = '\0';
	return string;
}
