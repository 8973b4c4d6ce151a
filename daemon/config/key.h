/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The keys of a section of the configuration, as a table that ends with an empty entry. */
#ifndef LINMOTD_CONFIG_KEY_H
#define LINMOTD_CONFIG_KEY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define CONFIG_LIST_MAX 16

/* Each with the type of the member that it fills. */
enum config_type {
	CONFIG_NUMBER, /* uint32_t: decimal, 0x1F or 1Fh */
	CONFIG_BOOL, /* bool: yes, no, on, off, true, false, 1, 0 */
	CONFIG_TIME_NS, /* uint32_t: written with a unit, such as 200us or 1.5 ms; "off" is 0 */
	CONFIG_TIME_US,
	CONFIG_TIME_MS,
	CONFIG_LENGTH, /* uint32_t, like the next two: written with a unit, kept in the drive's counts */
	CONFIG_SPEED,
	CONFIG_ACCELERATION,
	CONFIG_CHOICE, /* an enum or uint32_t: the index in @choices */
	CONFIG_STRING, /* char *, NULL if not given */
	CONFIG_PATH, /* char *, the same; a relative one starts at the configuration's folder */
	CONFIG_NUMBERS, /* struct config_list: separated by commas or spaces */
	CONFIG_UPIDS, /* the same, but always hexadecimal, as linmotctl reads UPIDs */
	CONFIG_CHOICES, /* struct config_list of indexes in @choices */
	CONFIG_CUSTOM, /* whatever @parse fills, which holds no pointers */
};

struct config_list {
	uint32_t count;
	uint32_t values[CONFIG_LIST_MAX];
};

/**
 * struct config_key - one key
 * @name: in lower case with underscores; files may use any case and hyphens
 * @type: how its value is written and kept
 * @offset: where in the settings
 * @size: the member's size
 * @min: the least number, time or quantity, in the member's unit
 * @max: the greatest; 0 means no limit
 * @fallback: the default, as it would be written; without one the member stays zero
 * @required: it must be given
 * @no_default: leaving it out means something else than giving 0
 * @choices: the words, ending with NULL
 * @parse: returns 0 or fail(-EINVAL, ...)
 */
struct config_key {
	const char *name;
	enum config_type type;
	size_t offset;
	size_t size;
	uint32_t min;
	uint32_t max;
	const char *fallback;
	bool required;
	bool no_default;
	const char *const *choices;
	int (*parse)(const char *text, void *member);
};

/* { CONFIG_KEY("mtu", CONFIG_NUMBER, struct settings, mtu), .max = 1500, .fallback = "300" } */
#define CONFIG_KEY(key, kind, settings, member)                              \
	.name = (key), .type = (kind), .offset = offsetof(settings, member), \
	.size = sizeof(((settings *)0)->member)

/* Where @list has @value, or -1. */
int config_list_find(const struct config_list *list, uint32_t value);

/* Reads @text into @key's member of @settings. @folder is where a relative path starts. */
int config_key_parse(const struct config_key *key, const char *text, const char *folder,
		     void *settings);

/* Equal but for letter case and for hyphens against underscores. */
bool config_same_word(const char *a, const char *b);
/* Adds @word to the list in @words, as far as it fits. */
void config_list_word(char *words, size_t size, const char *word);

#endif
