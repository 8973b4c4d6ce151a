// SPDX-License-Identifier: GPL-2.0-or-later
#include "config/section.h"

#include <ctype.h>
#include <errno.h>
#include <ini.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/failure.h"
#include "common/bytes.h"
#include "common/text.h"

#define BLANKS " \t"

static const char *const kind_names[] = {
	[SECTION_DAEMON] = "linmotd",
	[SECTION_BUS] = "bus",
	[SECTION_DRIVE] = "drive",
};

struct reader {
	struct config *config;
	struct linmot_text text;
	struct config_section *section;
	unsigned int sections;
	bool key_expected;
	int error;
};

struct config_entry *config_find_entry(const struct config_section *section, const char *key)
{
	struct config_entry *entry;

	STAILQ_FOREACH(entry, &section->entries, entry)
		if (config_same_word(entry->key, key))
			return entry;
	return NULL;
}

bool config_given(const struct config_section *section, const char *key)
{
	return section && config_find_entry(section, key);
}

int config_fail(const struct config_section *section, const char *key, const char *format, ...)
{
	const struct config_entry *entry;
	struct failure cause;
	va_list args;

	va_start(args, format);
	vsnprintf(cause.text, sizeof(cause.text), format, args);
	va_end(args);
	if (!section)
		return fail(-EINVAL, "%s", cause.text);
	entry = key ? config_find_entry(section, key) : NULL;
	return fail(-EINVAL, "%s:%u: %s", section->config->path,
		    entry ? entry->line : section->line, cause.text);
}

static bool is_name(const char *name)
{
	if (!isalpha((unsigned char)name[0]) || strlen(name) >= LINMOT_NAME_SIZE)
		return false;
	for (; *name; name++)
		if (!isalnum((unsigned char)*name) && !strchr("-_", *name))
			return false;
	return true;
}

static char *unquote(char *text)
{
	size_t length = strlen(text);

	if (length < 2 || !strchr("\"'", text[0]) || text[length - 1] != text[0])
		return text;
	text[length - 1] = '\0';
	return text + 1;
}

static int parse_header(char *line, struct config_section *section)
{
	char *end = strchr(line, ']'), *kind, *name;

	if (!end || end[1])
		return fail(-EINVAL, "a section's line must end with ']'; write [drive NAME]");
	*end = '\0';
	name = linmot_text_trim(line + 1);
	kind = strsep(&name, BLANKS);
	name = name ? unquote(linmot_text_trim(name)) : end;

	while (!config_same_word(kind, kind_names[section->kind]))
		if (++section->kind == ARRAY_SIZE(kind_names))
			return fail(
				-EINVAL,
				"'%s' is no kind of section; write [linmotd], [bus NAME] or [drive NAME]",
				kind);
	if (section->kind == SECTION_DAEMON)
		return *name ? fail(-EINVAL, "[linmotd] takes no name; remove '%s'", name) : 0;
	if (!is_name(name))
		return fail(
			-EINVAL,
			"'%s' is no name for a %s; start with a letter, and use up to %d letters, digits, '-' and '_'",
			name, kind_names[section->kind], LINMOT_NAME_SIZE - 1);
	strcpy(section->name, name);
	return 0;
}

static int add_section(struct reader *reader, char *line)
{
	struct config_section parsed = { .config = reader->config, .line = reader->text.line };
	struct config_section *section;
	int ret = parse_header(line, &parsed);

	if (ret < 0)
		return ret;
	if (++reader->sections > CONFIG_SECTIONS_MAX)
		return fail(-EINVAL, "too many sections; the limit is %d", CONFIG_SECTIONS_MAX);
	STAILQ_FOREACH(section, &reader->config->sections, entry)
		if (section->kind == parsed.kind && strcasecmp(section->name, parsed.name) == 0)
			return fail(-EINVAL,
				    "line %u has this section already; rename or merge them",
				    section->line);
	section = malloc(sizeof(*section));
	if (!section)
		return -ENOMEM;
	*section = parsed;
	STAILQ_INIT(&section->entries);
	STAILQ_INSERT_TAIL(&reader->config->sections, section, entry);
	reader->section = section;
	return 0;
}

static int add_entry(struct reader *reader, const char *key, const char *value)
{
	struct config_section *section = reader->section;
	struct config_entry *entry;

	if (!section)
		return fail(-EINVAL,
			    "'%s' is in no section; put [bus NAME] or [drive NAME] above it", key);
	entry = config_find_entry(section, key);
	if (entry)
		return fail(-EINVAL, "line %u sets '%s' already; remove one of them", entry->line,
			    key);
	if (++section->count > CONFIG_KEYS_MAX)
		return fail(-EINVAL, "too many keys in a section; the limit is %d",
			    CONFIG_KEYS_MAX);
	entry = calloc(1, sizeof(*entry) + strlen(key) + strlen(value) + 2);
	if (!entry)
		return -ENOMEM;
	entry->line = reader->text.line;
	entry->value = unquote(strcpy(stpcpy(entry->key, key) + 1, value));
	STAILQ_INSERT_TAIL(&section->entries, entry, entry);
	return 0;
}

static int on_key(void *data, const char *section, const char *key, const char *value)
{
	struct reader *reader = data;

	reader->key_expected = false;
	reader->error = add_entry(reader, key, value);
	return reader->error == 0;
}

static char *strip_comment(char *line)
{
	for (char *c = line; *c; c++) {
		if (strchr(";#", *c) && (c == line || strchr(BLANKS, c[-1]))) {
			*c = '\0';
			break;
		}
	}
	return linmot_text_trim(line);
}

/*
 * Hands inih the next line with a key. It would not report a section without keys, would take an
 * indented key as more of the value above, and would split a long line.
 */
static char *next_key_line(char *buffer, int size, void *data)
{
	struct reader *reader = data;
	char *line;

	if (reader->key_expected)
		reader->error = fail(-EINVAL,
				     "this is neither a section nor a key; write KEY = VALUE");
	while (!reader->error && (line = linmot_text_line(&reader->text))) {
		line = strip_comment(line);
		if (*line == '[') {
			reader->error = add_section(reader, line);
		} else if (strlen(line) + 2 > (size_t)size) {
			reader->error = fail(-EINVAL, "the line is too long; the limit is %d bytes",
					     size - 2);
		} else if (*line) {
			reader->key_expected = true;
			strcpy(stpcpy(buffer, line), "\n");
			return buffer;
		}
	}
	return NULL;
}

int config_read_sections(struct config *config, const void *bytes, size_t size)
{
	struct reader reader = { .config = config };
	struct linmot_problem problem = {};
	int ret = linmot_text_decode(&reader.text, bytes, size, CONFIG_SIZE_MAX, &problem);

	if (ret == -EINVAL)
		return fail(ret, "%s:%u: %s", config->path, problem.line ?: 1, problem.text);
	if (ret < 0)
		return ret;
	ret = ini_parse_stream(next_key_line, &reader, on_key, &reader);
	if (ret && !reader.error)
		reader.error = ret < 0 ? -ENOMEM :
					 fail(-EINVAL, "not understood; write KEY = VALUE");
	if (reader.error)
		fail_context(reader.error, "%s:%u", config->path, reader.text.line);
	linmot_text_free(&reader.text);
	return reader.error;
}

void config_free_sections(struct config *config)
{
	struct config_section *section;
	struct config_entry *entry;

	while ((section = STAILQ_FIRST(&config->sections))) {
		STAILQ_REMOVE_HEAD(&config->sections, entry);
		while ((entry = STAILQ_FIRST(&section->entries))) {
			STAILQ_REMOVE_HEAD(&section->entries, entry);
			free(entry);
		}
		free(section);
	}
}

/* FNV-1a. Cookies outlive the daemon in the kernel, so a change here restarts every bus. */
uint64_t config_hash(uint64_t hash, const void *bytes, size_t size)
{
	return hash_bytes(hash ^ HASH_START, bytes, size);
}

static bool is_string(const struct config_key *key)
{
	return key->type == CONFIG_STRING || key->type == CONFIG_PATH;
}

static uint64_t hash_member(const struct config_key *key, const void *settings)
{
	uint64_t hash = config_hash(0, key->name, strlen(key->name));
	const void *member = (const char *)settings + key->offset;

	if (is_string(key))
		return config_hash(hash, *(char *const *)member, strlen(*(char *const *)member));
	return config_hash(hash, member, key->size);
}

/* An empty list is not the same as one that is left out, for which a bus may choose. */
static bool has_default(const struct config_key *key)
{
	return key->fallback || !(key->required || key->no_default || is_string(key) ||
				  key->type == CONFIG_NUMBERS || key->type == CONFIG_CHOICES);
}

static int parse_value(const struct config_section *section, const struct config_key *key,
		       const char *text, void *settings)
{
	int ret = config_key_parse(key, text, section->config->folder, settings);

	if (ret < 0)
		return config_fail(section, key->name, "%s: %s", key->name, failure_text(ret));
	return 0;
}

static int apply_key(struct config_section *section, const struct config_key *key, void *settings,
		     struct config_cookie *cookie)
{
	struct config_entry *entry = config_find_entry(section, key->name);
	uint64_t unchanged, hash;
	int ret;

	if (!entry && key->required)
		return config_fail(section, NULL, "[%s %s] lacks '%s'; add it",
				   kind_names[section->kind], section->name, key->name);
	ret = key->fallback ? parse_value(section, key, key->fallback, settings) : 0;
	if (ret < 0 || !entry)
		return ret;
	unchanged = has_default(key) ? hash_member(key, settings) : 0;
	ret = parse_value(section, key, entry->value, settings);
	if (ret < 0)
		return ret;

	hash = hash_member(key, settings);
	entry->used = true;
	entry->effect = hash == unchanged ? 0 : hash;
	cookie->given += hash;
	cookie->effective += entry->effect;
	return 0;
}

int config_apply_keys(struct config_section *section, const struct config_key *keys, void *settings,
		      struct config_cookie *cookie)
{
	int ret = 0;

	for (const struct config_key *key = keys; ret == 0 && key && key->name; key++)
		ret = apply_key(section, key, settings, cookie);
	return ret;
}

void config_free_keys(const struct config_key *keys, void *settings)
{
	for (const struct config_key *key = keys; settings && key && key->name; key++)
		if (is_string(key))
			free(*(char **)((char *)settings + key->offset));
}
