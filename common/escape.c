// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdbool.h>
#include <string.h>

#include "common/escape.h"
#include "common/unicode.h"

#define PIECE_SIZE sizeof("\\U0010ffff")

struct reader {
	const uint8_t *next;
	size_t left;
	bool utf8;
};

static bool is_plain(uint32_t code)
{
	static const struct {
		uint32_t first, last;
	} hidden[] = {
		{ 0x00, 0x1f },	    { 0x7f, 0x9f },	{ 0x061c, 0x061c }, { 0x200e, 0x200f },
		{ 0x2028, 0x202e }, { 0x2066, 0x2069 }, { 0xfdd0, 0xfdef }, { 0xfeff, 0xfeff },
	};

	for (size_t i = 0; i < sizeof(hidden) / sizeof(hidden[0]); i++)
		if (code >= hidden[i].first && code <= hidden[i].last)
			return false;
	return (code & 0xfffe) != 0xfffe;
}

static struct reader reader_of(const void *bytes, size_t length)
{
	length = strnlen(bytes, length);
	return (struct reader){ bytes, length, linmot_utf8_valid(bytes, length) };
}

/* The next character as plain text; returns its length, which is 0 at the end. */
static size_t next_piece(struct reader *reader, char piece[PIECE_SIZE])
{
	size_t length = 1;
	uint32_t code;

	if (!reader->left)
		return 0;
	if (reader->utf8)
		length = linmot_utf8_decode(reader->next, reader->left, &code);
	else
		code = linmot_cp1252_decode(*reader->next);
	reader->next += length;
	reader->left -= length;

	if (!is_plain(code))
		return snprintf(piece, PIECE_SIZE,
				code <= 0xff   ? "\\x%02x" :
				code <= 0xffff ? "\\u%04x" :
						 "\\U%08x",
				code);
	length = linmot_utf8_encode(piece, code);
	piece[length] = '\0';
	return length;
}

char *linmot_escape_text(char *out, size_t size, const void *bytes, size_t length)
{
	struct reader reader = reader_of(bytes, length);
	char piece[PIECE_SIZE];
	size_t used = 0;

	for (;;) {
		length = next_piece(&reader, piece);
		if (!length || used + length >= size)
			break;
		memcpy(out + used, piece, length);
		used += length;
	}
	out[used] = '\0';
	return out;
}

static void print_replacing(FILE *file, const char *text, const char *specials,
			    const char *const *replacements)
{
	struct reader reader = reader_of(text, strlen(text));
	char piece[PIECE_SIZE];

	while (next_piece(&reader, piece)) {
		const char *special = strchr(specials, piece[0]);

		fputs(special ? replacements[special - specials] : piece, file);
	}
}

void linmot_escape_print(FILE *file, const char *text)
{
	static const char *const none[] = { "" };

	print_replacing(file, text, "", none);
}

void linmot_escape_csv(FILE *file, const char *text)
{
	static const char *const doubled[] = { "\"\"" };
	char first = text[strspn(text, " ")];
	bool formula = first && strchr("=+-@", first);
	bool quoted = formula || strpbrk(text, "\",;") || text[0] == ' ' ||
		      (text[0] && text[strlen(text) - 1] == ' ');

	if (quoted)
		fputs(formula ? "\"'" : "\"", file);
	print_replacing(file, text, "\"", doubled);
	if (quoted)
		fputc('"', file);
}

void linmot_escape_xml(FILE *file, const char *text)
{
	static const char *const entities[] = { "&amp;", "&lt;", "&gt;", "&quot;", "&#39;" };

	print_replacing(file, text, "&<>\"'", entities);
}
