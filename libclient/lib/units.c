// SPDX-License-Identifier: LGPL-2.1-or-later
/* Quantities as text. Decimal arithmetic keeps 50.0001mm exact, and the locale out of it. */

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "internal.h"

#define UNITS_MAX    7
#define UNIT_SIZE    12
#define EXPONENT_MAX 1000

/* One unit is @factor * 10^@exponent counts. */
struct unit {
	const char *name;
	int exponent;
	unsigned int factor;
};

/* The first unit of each is the one that is written. */
static const struct {
	const char *list;
	struct unit units[UNITS_MAX];
} quantities[] = {
	[LINMOT_QUANTITY_NONE] = { "no unit", { { "", 0, 1 } } },
	[LINMOT_QUANTITY_POSITION] = { "m, cm, mm, um or in",
				       { { "mm", 4, 1 },
					 { "m", 7, 1 },
					 { "cm", 5, 1 },
					 { "um", 1, 1 },
					 { "in", 3, 254 } } },
	[LINMOT_QUANTITY_VELOCITY] = { "m/s, cm/s, mm/s, um/s or in/s",
				       { { "m/s", 6, 1 },
					 { "cm/s", 4, 1 },
					 { "mm/s", 3, 1 },
					 { "um/s", 0, 1 },
					 { "in/s", 2, 254 } } },
	[LINMOT_QUANTITY_ACCELERATION] = { "m/s2, cm/s2, mm/s2 or in/s2",
					   { { "m/s2", 5, 1 },
					     { "cm/s2", 3, 1 },
					     { "mm/s2", 2, 1 },
					     { "in/s2", 1, 254 } } },
	[LINMOT_QUANTITY_JERK] = { "m/s3 or mm/s3", { { "m/s3", 4, 1 }, { "mm/s3", 1, 1 } } },
	[LINMOT_QUANTITY_CURRENT] = { "A or mA", { { "A", 3, 1 }, { "mA", 0, 1 } } },
	[LINMOT_QUANTITY_FORCE] = { "N", { { "N", 1, 1 } } },
	[LINMOT_QUANTITY_TIME] = { "h, min, s, ms, us or ns",
				   { { "ms", 6, 1 },
				     { "h", 11, 36 },
				     { "min", 10, 6 },
				     { "s", 9, 1 },
				     { "us", 3, 1 },
				     { "ns", 0, 1 } } },
	[LINMOT_QUANTITY_RATIO] = { "%", { { "%", 4, 1 } } },
};

/* Other ways to write a part of a unit: the micro sign, the letter mu, and powers. */
static const char *const spellings[][2] = {
	{ "\xc2\xb5", "u" }, { "\xce\xbc", "u" }, { "\xc2\xb2", "2" }, { "\xc2\xb3", "3" },
	{ "^", "" },	     { " ", "" },	  { "\t", "" },
};

static char fold(char c)
{
	if (c == '_')
		return '-';
	return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

bool linmot_names_match(const char *a, size_t length, const char *b)
{
	for (size_t i = 0; i < length; i++)
		if (!b[i] || fold(a[i]) != fold(b[i]))
			return false;
	return !b[length];
}

static const struct unit *unit_find(enum linmot_quantity quantity, const char *text)
{
	char name[UNIT_SIZE];
	size_t length = 0;

	while (*text && length < sizeof(name)) {
		size_t i = 0;

		while (i < LENGTH(spellings) &&
		       strncmp(text, spellings[i][0], strlen(spellings[i][0])) != 0)
			i++;
		if (i == LENGTH(spellings)) {
			name[length++] = *text++;
			continue;
		}
		text += strlen(spellings[i][0]);
		if (spellings[i][1][0])
			name[length++] = spellings[i][1][0];
	}
	if (*text || (size_t)quantity >= LENGTH(quantities))
		return NULL;

	for (const struct unit *unit = quantities[quantity].units; unit->name; unit++)
		if (linmot_names_match(name, length, unit->name))
			return unit;
	return NULL;
}

static bool is_digit(char c)
{
	return c >= '0' && c <= '9';
}

/* Reads digits * 10^exponent. Digits past the sixteenth only count as a power. */
static const char *read_digits(const char *text, uint64_t *digits, int *exponent)
{
	bool fraction = false, any = false;

	*digits = 0;
	*exponent = 0;
	for (; is_digit(*text) || (*text == '.' && !fraction); text++) {
		if (*text == '.') {
			fraction = true;
			continue;
		}
		any = true;
		if (*digits < UINT64_C(1000000000000000)) {
			*digits = *digits * 10 + (uint64_t)(*text - '0');
			*exponent -= fraction;
		} else {
			*exponent += !fraction;
		}
		if (*exponent > EXPONENT_MAX || *exponent < -EXPONENT_MAX)
			return NULL;
	}
	return any ? text : NULL;
}

static const char *read_exponent(const char *text, int *exponent)
{
	const char *digit;
	int value = 0;

	if (*text != 'e' && *text != 'E')
		return text;
	digit = text + 1 + (text[1] == '-' || text[1] == '+');
	if (!is_digit(*digit))
		return text;
	for (; is_digit(*digit); digit++)
		if (value < 2 * EXPONENT_MAX)
			value = value * 10 + *digit - '0';
	*exponent += text[1] == '-' ? -value : value;
	return digit;
}

int linmot_quantity_parse(enum linmot_quantity quantity, const char *text, int64_t *counts)
{
	const struct unit *unit;
	uint64_t digits;
	bool negative;
	int exponent;

	text += strspn(text, " ");
	negative = *text == '-';
	text = read_digits(text + (negative || *text == '+'), &digits, &exponent);
	if (!text)
		return -EINVAL;
	text = read_exponent(text, &exponent);

	unit = unit_find(!digits && !*text ? LINMOT_QUANTITY_NONE : quantity, text);
	if (!unit)
		return -EINVAL;
	digits *= unit->factor;

	for (exponent += unit->exponent; exponent > 0 && digits; exponent--) {
		if (digits > INT64_MAX / 10)
			return -ERANGE;
		digits *= 10;
	}
	for (; exponent < 0 && digits; exponent++) {
		/* A bare number counts something, so it has no fraction to round away. */
		if (quantity == LINMOT_QUANTITY_NONE && digits % 10)
			return -EINVAL;
		digits = (digits + (exponent == -1 ? 5 : 0)) / 10;
	}
	*counts = negative ? -(int64_t)digits : (int64_t)digits;
	return 0;
}

int linmot_quantity_format(enum linmot_quantity quantity, int64_t counts, char *text, size_t size)
{
	uint64_t magnitude = counts < 0 ? -(uint64_t)counts : (uint64_t)counts;
	const struct unit *unit;
	uint64_t one = 1;
	int decimals;

	if ((size_t)quantity >= LENGTH(quantities))
		return -EINVAL;
	unit = &quantities[quantity].units[0];

	for (decimals = unit->exponent; decimals && magnitude % 10 == 0; decimals--)
		magnitude /= 10;
	for (int i = 0; i < decimals; i++)
		one *= 10;
	/* With a precision of 0, a fraction of 0 prints nothing. */
	return snprintf(text, size, "%s%" PRIu64 "%s%.*" PRIu64 "%s", counts < 0 ? "-" : "",
			magnitude / one, decimals ? "." : "", decimals, magnitude % one,
			unit->name);
}

double linmot_quantity_factor(enum linmot_quantity quantity, const char *unit)
{
	const struct unit *found = unit_find(quantity, unit);
	double factor;

	if (!found)
		return 0;
	factor = found->factor;
	for (int i = 0; i < found->exponent; i++)
		factor *= 10;
	return factor;
}

const char *linmot_quantity_units(enum linmot_quantity quantity)
{
	return (size_t)quantity < LENGTH(quantities) ? quantities[quantity].list : NULL;
}

static int32_t nearest(double counts)
{
	if (counts > INT32_MIN && counts < INT32_MAX)
		return (int32_t)(counts < 0 ? counts - 0.5 : counts + 0.5);
	return counts > 0 ? INT32_MAX : INT32_MIN;
}

int32_t linmot_mm(double mm)
{
	return nearest(mm * 1e4);
}

int32_t linmot_m_per_s(double m_per_s)
{
	return nearest(m_per_s * 1e6);
}

int32_t linmot_m_per_s2(double m_per_s2)
{
	return nearest(m_per_s2 * 1e5);
}

double linmot_to_mm(int32_t position)
{
	return position / 1e4;
}
