// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <string.h>

#include "linmotctl/ctl_private.h"

#define EXIT_USAGE	 2
#define EXIT_INTERRUPTED 130

/* The arguments that are no options. */
struct words {
	char **list;
	int count;
};

/* Takes the option at *@next, and its value. */
static int take_option(struct ctl *ctl, const struct words *words, char ***next)
{
	const char *name = **next + 2, *value = strchr(name, '=');
	const struct verb_option *option;
	int length;

	option = verb_option(verb_find(words->list, words->count, &length), name,
			     strcspn(name, "="));
	if (!option)
		return ctl_fail(ctl, -EINVAL, "%s is no option here; add --help for a list",
				**next);
	if (value && !option->value)
		return ctl_fail(ctl, -EINVAL, "--%s takes no value; leave it out", option->name);
	if (!value && option->value && !(*next)[1])
		return ctl_fail(ctl, -EINVAL, "--%s lacks its value; write --%s %s", option->name,
				option->name, option->value);
	if (ctl->option_count == CTL_OPTIONS_MAX)
		return ctl_fail(ctl, -EINVAL, "too many options; give each once");

	if (value)
		value++;
	else
		value = option->value ? *++*next : "";
	ctl->options[ctl->option_count].name = option->name;
	ctl->options[ctl->option_count++].value = value;
	return 0;
}

/* getopt would take a position such as -5mm for options. */
static int split(struct ctl *ctl, char **next, struct words *words)
{
	static char help[sizeof("--help")] = "--help";
	bool options = true;
	int ret = 0;

	for (; ret == 0 && *next; next++) {
		if (options && strcmp(*next, "-h") == 0)
			*next = help;
		if (options && strcmp(*next, "--") == 0)
			options = false;
		else if (options && strncmp(*next, "--", 2) == 0)
			ret = take_option(ctl, words, &next);
		else
			words->list[words->count++] = *next;
	}
	words->list[words->count] = NULL;
	return ret;
}

static int refuse_verb(struct ctl *ctl, const struct words *words)
{
	if (!words->count)
		return ctl_fail(ctl, -EINVAL, "no command was given; see `linmotctl --help`");
	return ctl_fail(ctl, -EINVAL, "'%s%s%s' is no command; see `linmotctl --help`",
			words->list[0], words->count > 1 ? " " : "", words->list[1] ?: "");
}

/* Returns 1 if there is a verb to run, whose arguments are then all that @words holds. */
static int parse(struct ctl *ctl, char **args, struct words *words)
{
	int ret = split(ctl, args, words), length = 0;
	bool help = ctl_option(ctl, "help");

	if (ret < 0)
		return ret;
	if (ctl_option(ctl, "version"))
		return puts("linmotctl " LINMOT_PACKAGE_VERSION) < 0 ? -EIO : 0;
	if (words->count && strcmp(words->list[0], "help") == 0) {
		help = true;
		words->list++;
		words->count--;
	}
	ctl->verb = verb_find(words->list, words->count, &length);
	if (help && verb_print_help(ctl->verb, words->list[0]))
		return 0;
	if (!ctl->verb)
		return refuse_verb(ctl, words);
	words->list += length;
	words->count -= length;
	if (words->count < ctl->verb->min_args || words->count > ctl->verb->max_args)
		return ctl_fail(ctl, -EINVAL, "too %s arguments; write `linmotctl %s%s%s`",
				words->count < ctl->verb->min_args ? "few" : "many",
				ctl->verb->name, ctl->verb->max_args ? " " : "",
				ctl->verb->args ?: "");
	return 1;
}

static int run(struct ctl *ctl, const struct words *words)
{
	int ret;

	ctl_catch_signals();
	ret = ctl->verb->run(ctl, words->count, words->list);
	if (ret >= 0 && (fflush(stdout) != 0 || ferror(stdout)))
		ret = ctl_fail(ctl, -errno ?: -EIO, "cannot write the output: %m");
	if (ret >= 0)
		return ret;
	ctl_warn(ctl, "%s", ctl->failure[0] ? ctl->failure : strerror(-ret));
	return ret == -EINTR ? EXIT_INTERRUPTED : ctl->verb->failure_status ?: EXIT_FAILURE;
}

int main(int argc, char **argv)
{
	/* The words are moved to the front of the arguments, which they never outnumber. */
	struct words words = { .list = argv };
	struct ctl ctl = {};
	int status = 0, ret;

	setvbuf(stderr, NULL, _IOLBF, BUFSIZ);
	if (argc > 1 && strcmp(argv[1], "--complete") == 0) {
		if (split(&ctl, argv + 2, &words) < 0)
			puts("/");
		else
			verb_complete(&ctl, words.list, words.count);
	} else {
		ret = argc ? parse(&ctl, argv + 1, &words) : -EINVAL;
		if (ret < 0)
			ctl_warn(&ctl, "%s", ctl.failure);
		status = ret < 0 ? EXIT_USAGE : ret ? run(&ctl, &words) : 0;
	}
	sd_bus_error_free(&ctl.error);
	sd_bus_flush_close_unref(ctl.bus);
	return status;
}
