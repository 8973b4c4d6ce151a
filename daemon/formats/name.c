// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <string.h>

#include "base/failure.h"
#include "common/unicode.h"
#include "formats/name.h"

int name_encode(uint8_t *bytes, size_t size, const char *text)
{
	size_t used = 0;

	memset(bytes, 0, size);
	for (const char *in = text; *in;) {
		uint32_t code;
		size_t length = linmot_utf8_decode(in, strnlen(in, LINMOT_UTF8_MAX), &code);
		int byte = length ? linmot_cp1252_encode(code) : -EILSEQ;

		if (byte < 0)
			return fail(
				-EINVAL,
				"'%.80s' has a character that a drive cannot store; use those of Windows-1252",
				text);
		if (used == size)
			return fail(-EINVAL, "'%.80s' is longer than %zu characters", text, size);
		bytes[used++] = (uint8_t)byte;
		in += length;
	}
	return (int)used;
}
