// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <inttypes.h>
#include <locale.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/number.h"

#define DIGITS	   "0123456789"
#define HEX_DIGITS DIGITS "abcdefABCDEF"

static int parse_magnitude(const char *string, int base, uint64_t *value)
{
	size_t length = strlen(string);

	if (string[0] == '0' && (string[1] == 'x' || string[1] == 'X')) {
		string += 2;
		length -= 2;
		base = 16;
	} else if (length && (string[length - 1] == 'h' || string[length - 1] == 'H')) {
		length--;
		base = 16;
	}
	if (!length || strspn(string, base == 16 ? HEX_DIGITS : DIGITS) != length)
		return -EINVAL;

	errno = 0;
	*value = strtoull(string, NULL, base);
	return errno == ERANGE ? -ERANGE : 0;
}

int linmot_parse_hex(const char *string, uint32_t max, uint32_t *value)
{
	uint64_t magnitude;
	int err = parse_magnitude(string, 16, &magnitude);

	if (err)
		return err;
	if (magnitude > max)
		return -ERANGE;
	*value = (uint32_t)magnitude;
	return 0;
}

int linmot_parse_integer(const char *string, int64_t min, int64_t max, int64_t *value)
{
	bool negative = string[0] == '-';
	uint64_t magnitude;
	int64_t result;
	int err;

	err = parse_magnitude(string + (negative || string[0] == '+'), 10, &magnitude);
	if (err)
		return err;
	if (magnitude > (uint64_t)INT64_MAX + negative)
		return -ERANGE;
	result = (int64_t)(negative ? -magnitude : magnitude);
	if (result < min || result > max)
		return -ERANGE;
	*value = result;
	return 0;
}

/* strtod() alone would also take blanks, hexadecimal, "inf" and "nan". */
static size_t decimal_length(const char *string)
{
	const char *end = string + (*string == '-' || *string == '+');
	size_t digits = strspn(end, DIGITS);

	end += digits;
	if (*end == '.') {
		digits += strspn(end + 1, DIGITS);
		end += 1 + strspn(end + 1, DIGITS);
	}
	if (!digits)
		return 0;
	if (*end == 'e' || *end == 'E') {
		const char *exponent = end + 1 + (end[1] == '-' || end[1] == '+');

		if (strspn(exponent, DIGITS))
			end = exponent + strspn(exponent, DIGITS);
	}
	return end - string;
}

int linmot_parse_decimal(const char *string, double *value, const char **rest)
{
	size_t length = decimal_length(string);
	locale_t c_locale;
	char *end;

	if (!length || (!rest && string[length]))
		return -EINVAL;

	c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
	if (!c_locale)
		return -ENOMEM;
	*value = strtod_l(string, &end, c_locale);
	freelocale(c_locale);

	if (end != string + length)
		return -EINVAL;
	if (rest)
		*rest = end;
	return isfinite(*value) ? 0 : -ERANGE;
}

char *linmot_format_fixed(char out[LINMOT_FIXED_SIZE], int64_t value, unsigned int decimals)
{
	uint64_t magnitude = value < 0 ? -(uint64_t)value : (uint64_t)value, scale = 1;
	int length;

	for (; decimals && magnitude % 10 == 0; decimals--)
		magnitude /= 10;
	for (unsigned int i = 0; i < decimals; i++)
		scale *= 10;

	length = sprintf(out, "%s%" PRIu64, value < 0 ? "-" : "", magnitude / scale);
	if (decimals)
		snprintf(out + length, LINMOT_FIXED_SIZE - length, ".%0*" PRIu64, (int)decimals,
			 magnitude % scale);
	return out;
}
