// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>

#include "common/unicode.h"

/* Not iconv(): its tables are loadable modules, which small systems leave out. */
static const uint16_t cp1252_from_80h[32] = {
	0x20ac, 0x0081, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
	0x2039, 0x0152, 0x008d, 0x017d, 0x008f, 0x0090, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
	0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0x009d, 0x017e, 0x0178,
};

size_t linmot_utf8_decode(const void *bytes, size_t size, uint32_t *code)
{
	static const uint32_t least[] = { 0, 0, 0x80, 0x800, 0x10000 };
	const uint8_t *in = bytes;
	size_t length;

	if (!size)
		return 0;
	*code = in[0];
	if (in[0] < 0x80)
		return 1;
	if (in[0] < 0xc0 || in[0] > 0xf4)
		return 0;

	length = 2 + (in[0] >= 0xe0) + (in[0] >= 0xf0);
	if (length > size)
		return 0;
	*code &= 0x7fU >> length;
	for (size_t i = 1; i < length; i++) {
		if ((in[i] & 0xc0) != 0x80)
			return 0;
		*code = *code << 6 | (in[i] & 0x3f);
	}
	if (*code < least[length] || *code > 0x10ffff || (*code >= 0xd800 && *code <= 0xdfff))
		return 0;
	return length;
}

size_t linmot_utf8_encode(char *out, uint32_t code)
{
	static const uint8_t lead[] = { 0, 0, 0xc0, 0xe0, 0xf0 };
	size_t length = 1 + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);

	for (size_t i = length - 1; i > 0; i--, code >>= 6)
		out[i] = (char)(0x80 | (code & 0x3f));
	out[0] = (char)(lead[length] | code);
	return length;
}

bool linmot_utf8_valid(const void *bytes, size_t size)
{
	const uint8_t *in = bytes;
	size_t length;
	uint32_t code;

	for (; size; in += length, size -= length) {
		length = linmot_utf8_decode(in, size, &code);
		if (!length)
			return false;
	}
	return true;
}

uint32_t linmot_cp1252_decode(uint8_t byte)
{
	return byte >= 0x80 && byte < 0xa0 ? cp1252_from_80h[byte - 0x80] : byte;
}

int linmot_cp1252_encode(uint32_t code)
{
	if (code < 0x80 || (code >= 0xa0 && code <= 0xff))
		return (int)code;
	for (int i = 0; i < 32; i++)
		if (cp1252_from_80h[i] == code)
			return 0x80 + i;
	return -EILSEQ;
}
