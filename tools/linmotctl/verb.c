// SPDX-License-Identifier: GPL-2.0-or-later
/* The list of verbs, and the help and completion that are made from it. */
#include <assert.h>
#include <string.h>

#include "linmotctl/ctl_private.h"

#define VERBS_MAX   128
#define HELP_COLUMN 34

const struct verb_option ctl_global_options[] = {
	{ "json", NULL, "print JSON" },
	{ "host", "[USER@]HOST[:PORT]", "work on another controller, through ssh" },
	{ "help", NULL, "describe the command" },
	{ "version", NULL, "print the version" },
	{},
};

/* Sorted by name. */
static const struct verb *verbs[VERBS_MAX];
static size_t verb_count;

void ctl_register(const struct verb *added, size_t count)
{
	for (const struct verb *verb = added; verb < added + count; verb++) {
		size_t i = verb_count++;

		assert(i < VERBS_MAX);
		for (; i && strcmp(verbs[i - 1]->name, verb->name) > 0; i--)
			verbs[i] = verbs[i - 1];
		verbs[i] = verb;
	}
}

/* What follows @word in the verb's name: "" or its second word. NULL if it starts otherwise. */
static const char *after_word(const struct verb *verb, const char *word)
{
	size_t length = strcspn(verb->name, " ");

	if (strlen(word) != length || strncmp(verb->name, word, length) != 0)
		return NULL;
	return verb->name + length + (verb->name[length] == ' ');
}

const struct verb *verb_find(char *const *words, int count, int *length)
{
	/* From the end, so that "a b" is found before "a". */
	for (size_t i = verb_count; count > 0 && i--;) {
		const char *rest = after_word(verbs[i], words[0]);

		if (rest && (!*rest || (count > 1 && strcmp(rest, words[1]) == 0))) {
			*length = *rest ? 2 : 1;
			return verbs[i];
		}
	}
	return NULL;
}

static const struct verb_option *find_option(const struct verb_option *option, const char *name,
					     size_t length)
{
	for (; option && option->name; option++)
		if (strlen(option->name) == length && strncmp(option->name, name, length) == 0)
			return option;
	return NULL;
}

const struct verb_option *verb_option(const struct verb *verb, const char *name, size_t length)
{
	return find_option(verb ? verb->options : NULL, name, length) ?:
		       find_option(ctl_global_options, name, length);
}

static void print_entry(const char *prefix, const char *name, const char *value, const char *help)
{
	int width = printf("  %s%s%s%s", prefix, name, value && *value ? " " : "", value ?: "");

	if (width + 2 > HELP_COLUMN) {
		putchar('\n');
		width = 0;
	}
	printf("%*s%s\n", HELP_COLUMN - width, "", help);
}

static void print_options(const struct verb_option *option)
{
	for (; option && option->name; option++)
		print_entry("--", option->name, option->value, option->help);
}

bool verb_print_help(const struct verb *verb, const char *group)
{
	size_t listed = 0;

	if (verb)
		printf("Usage: linmotctl %s%s%s [OPTION...]\n\n  %s\n", verb->name,
		       verb->args && *verb->args ? " " : "", verb->args ?: "", verb->help);
	for (size_t i = 0; !verb && i < verb_count; i++) {
		if (group && !after_word(verbs[i], group))
			continue;
		if (!listed++)
			puts("Usage: linmotctl COMMAND [ARGUMENT...] [OPTION...]\n\nCommands:");
		print_entry("", verbs[i]->name, verbs[i]->args, verbs[i]->help);
	}
	if (!verb && !listed)
		return false;
	puts("\nOptions:");
	print_options(verb ? verb->options : NULL);
	print_options(ctl_global_options);
	return true;
}

static void complete_options(const struct verb_option *option)
{
	for (; option && option->name; option++)
		printf("--%s\n", option->name);
}

static void complete_names(json_object *objects)
{
	json_object *object;

	json_for_each(object, objects)
		puts(json_text(object, "Name"));
}

/* The shell offers files if "/" is among the words. */
static void complete_argument(struct ctl *ctl, const struct verb *verb, int position)
{
	__autojson json_object *buses = NULL, *drives = NULL;
	const char *args = verb->args ?: "";
	char word[64];

	for (; position && strchr(args, ' '); position--)
		args = strchr(args, ' ') + 1;
	snprintf(word, sizeof(word), "%.*s", (int)strcspn(args, " "), args);
	if (position && !strstr(word, "..."))
		return;
	if (strstr(word, "FILE"))
		puts("/");
	if ((!strstr(word, "DRIVE") && !strstr(word, "BUS")) ||
	    ctl_objects(ctl, &buses, &drives) < 0)
		return;
	if (strstr(word, "DRIVE"))
		complete_names(drives);
	if (strstr(word, "BUS"))
		complete_names(buses);
}

void verb_complete(struct ctl *ctl, char *const *words, int count)
{
	int length;
	const struct verb *verb = verb_find(words, count, &length);

	complete_options(ctl_global_options);
	if (verb) {
		complete_options(verb->options);
		complete_argument(ctl, verb, count - length);
	}
	for (size_t i = 0; count < 2 && i < verb_count; i++) {
		const char *next = count ? after_word(verbs[i], words[0]) : verbs[i]->name;

		if (next && *next)
			printf("%.*s\n", (int)strcspn(next, " "), next);
	}
}
