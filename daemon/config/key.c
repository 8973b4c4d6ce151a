// SPDX-License-Identifier: GPL-2.0-or-later
#include "config/key.h"

#include <ctype.h>
#include <errno.h>
#include <linmot.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/failure.h"
#include "common/base.h"
#include "common/number.h"

static const double member_unit_ns[] = {
	[CONFIG_TIME_NS] = 1,
	[CONFIG_TIME_US] = 1e3,
	[CONFIG_TIME_MS] = 1e6,
};

static const struct {
	enum linmot_quantity quantity;
	const char *name;
	const char *example;
} quantities[] = {
	[CONFIG_LENGTH] = { LINMOT_QUANTITY_POSITION, "a length", "0.05mm" },
	[CONFIG_SPEED] = { LINMOT_QUANTITY_VELOCITY, "a speed", "0.5m/s" },
	[CONFIG_ACCELERATION] = { LINMOT_QUANTITY_ACCELERATION, "an acceleration", "10m/s2" },
};

static int fold(char c)
{
	return c == '-' ? '_' : tolower((unsigned char)c);
}

bool config_same_word(const char *a, const char *b)
{
	for (; *a && fold(*a) == fold(*b); a++)
		b++;
	return !*a && !*b;
}

void config_list_word(char *words, size_t size, const char *word)
{
	size_t length = strlen(words);

	snprintf(words + length, size - length, "%s%s", length ? ", " : "", word);
}

int config_list_find(const struct config_list *list, uint32_t value)
{
	for (uint32_t i = 0; i < list->count; i++)
		if (list->values[i] == value)
			return (int)i;
	return -1;
}

static uint32_t greatest(const struct config_key *key)
{
	return key->max ?: UINT32_MAX;
}

static int parse_number(const struct config_key *key, const char *text, uint32_t *value)
{
	int64_t number;
	int ret = linmot_parse_integer(text, key->min, greatest(key), &number);

	if (ret == -ERANGE)
		return fail(-EINVAL, "%s is out of range; give %u to %u", text, key->min,
			    greatest(key));
	if (ret < 0)
		return fail(-EINVAL, "'%s' is not a whole number; write it as 31, 0x1F or 1Fh",
			    text);
	*value = number;
	return 0;
}

/* A column is named after its UPID, and a parameter can follow only one channel. */
static int parse_upid(const char *text, const struct config_list *earlier, uint32_t *value)
{
	if (linmot_parse_hex(text, UINT16_MAX, value) < 0 || !*value)
		return fail(-EINVAL, "'%s' is no UPID; give 0x0001 to 0xFFFF", text);
	if (config_list_find(earlier, *value) >= 0)
		return fail(-EINVAL, "%04Xh is listed twice; remove one", *value);
	return 0;
}

static int parse_bool(const char *text, bool *value)
{
	static const char *const words[] = { "no", "yes", "off", "on", "false", "true", "0", "1" };

	for (size_t i = 0; i < ARRAY_SIZE(words); i++) {
		if (strcasecmp(text, words[i]) == 0) {
			*value = i % 2;
			return 0;
		}
	}
	return fail(-EINVAL, "'%s' is neither yes nor no; write one of these", text);
}

static const char *format_time(char text[32], double ns)
{
	static const char *const units[] = { "ns", "us", "ms", "s" };
	size_t i = 0;

	for (; ns >= 1000 && i + 1 < ARRAY_SIZE(units); i++)
		ns /= 1000;
	snprintf(text, 32, "%.10g%s", ns, ns ? units[i] : "");
	return text;
}

static int parse_time(const struct config_key *key, const char *text, uint32_t *value)
{
	double unit_ns = member_unit_ns[key->type], written = 0, count;
	char least[32], most[32];
	const char *unit;
	int64_t ns = 0;
	int ret = strcasecmp(text, "off") ? linmot_quantity_parse(LINMOT_QUANTITY_TIME, text, &ns) :
					    0;

	if (ret == -EINVAL)
		return fail(ret, "'%s' is not a time; write it with a unit, as 200us, 1.5ms or 2s",
			    text);
	count = round((double)ns / unit_ns);
	if (ret < 0 || count < key->min || count > greatest(key))
		return fail(-EINVAL, "%s is out of range; give %s to %s", text,
			    format_time(least, key->min * unit_ns),
			    format_time(most, greatest(key) * unit_ns));
	/* A time that rounded to 0 would turn a watchdog off. */
	linmot_parse_decimal(text, &written, &unit);
	if (fabs((double)ns / unit_ns - count) > 1e-5 || (count == 0 && written != 0))
		return fail(-EINVAL, "%s is too fine; give a multiple of %s", text,
			    format_time(least, unit_ns));
	*value = count;
	return 0;
}

static int parse_quantity(const struct config_key *key, const char *text, uint32_t *value)
{
	enum linmot_quantity quantity = quantities[key->type].quantity;
	char least[32], most[32];
	int64_t counts;
	int ret = linmot_quantity_parse(quantity, text, &counts);

	if (ret == -EINVAL)
		return fail(ret, "'%s' is not %s; write it with a unit, as %s", text,
			    quantities[key->type].name, quantities[key->type].example);
	if (ret < 0 || counts < key->min || counts > greatest(key)) {
		linmot_quantity_format(quantity, key->min, least, sizeof(least));
		linmot_quantity_format(quantity, greatest(key), most, sizeof(most));
		return fail(-EINVAL, "%s is out of range; give %s to %s", text, least, most);
	}
	*value = counts;
	return 0;
}

static int parse_choice(const struct config_key *key, const char *text, uint32_t *value)
{
	char words[320] = "";

	for (uint32_t i = 0; key->choices[i]; i++) {
		if (config_same_word(text, key->choices[i])) {
			*value = i;
			return 0;
		}
		config_list_word(words, sizeof(words), key->choices[i]);
	}
	return fail(-EINVAL, "'%s' is unknown; choose from %s", text, words);
}

static int parse_list(const struct config_key *key, const char *text, struct config_list *list)
{
	__autofree char *copy = strdup(text);
	char *word, *rest = copy;
	int ret;

	if (!copy)
		return -ENOMEM;
	*list = (struct config_list){};
	while ((word = strsep(&rest, ", \t"))) {
		if (!*word)
			continue;
		if (list->count == CONFIG_LIST_MAX)
			return fail(-EINVAL, "the list is too long; give up to %d values",
				    CONFIG_LIST_MAX);
		if (key->type == CONFIG_NUMBERS)
			ret = parse_number(key, word, &list->values[list->count]);
		else if (key->type == CONFIG_UPIDS)
			ret = parse_upid(word, list, &list->values[list->count]);
		else
			ret = parse_choice(key, word, &list->values[list->count]);
		if (ret < 0)
			return ret;
		list->count++;
	}
	return 0;
}

static int parse_string(const char *text, const char *folder, char **value)
{
	char *string;

	if (!*text)
		return fail(-EINVAL, "the value is empty; give one, or remove the line");
	if (asprintf(&string, "%s%s%s", folder ?: "", folder ? "/" : "", text) < 0)
		return -ENOMEM;
	free(*value);
	*value = string;
	return 0;
}

int config_key_parse(const struct config_key *key, const char *text, const char *folder,
		     void *settings)
{
	void *member = (char *)settings + key->offset;

	switch (key->type) {
	case CONFIG_NUMBER:
		return parse_number(key, text, member);
	case CONFIG_BOOL:
		return parse_bool(text, member);
	case CONFIG_TIME_NS:
	case CONFIG_TIME_US:
	case CONFIG_TIME_MS:
		return parse_time(key, text, member);
	case CONFIG_LENGTH:
	case CONFIG_SPEED:
	case CONFIG_ACCELERATION:
		return parse_quantity(key, text, member);
	case CONFIG_CHOICE:
		return parse_choice(key, text, member);
	case CONFIG_STRING:
		return parse_string(text, NULL, member);
	case CONFIG_PATH:
		return parse_string(text, text[0] == '/' ? NULL : folder, member);
	case CONFIG_NUMBERS:
	case CONFIG_UPIDS:
	case CONFIG_CHOICES:
		return parse_list(key, text, member);
	case CONFIG_CUSTOM:
		return key->parse(text, member);
	}
	return -EINVAL;
}
