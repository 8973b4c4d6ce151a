// SPDX-License-Identifier: GPL-2.0-or-later
/* monitor: all buses and drives, drawn again and again. It changes no mode of the terminal. */
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "common/number.h"
#include "linmotctl/ctl_private.h"

#define INTERVAL_DEFAULT_US 500000
#define INTERVAL_MIN_US	    50000

#define HOME	    "\033[H"
#define CLEAR_RIGHT "\033[K"
#define CLEAR_BELOW "\033[J"

static void add_problem(json_object *problems, const char *kind, json_object *object,
			const char *what, const char *text)
{
	char line[1024];

	if (!*text)
		return;
	snprintf(line, sizeof(line), "%s%s: %s%s", kind, json_text(object, "Name"), what, text);
	json_object_array_add(problems, json_object_new_string(line));
}

/* A bus that is not in the kernel has no figures, which is no failure here. */
static int add_figures(struct ctl *ctl, json_object *row, const char *name)
{
	__autojson json_object *counters = NULL, *timing = NULL;
	json_object *histogram, *delay = NULL;
	int ret = ctl_fetch(ctl, name, NULL, "GetCounters", &counters);

	ret = ret ?: stats_timing(ctl, name, false, &timing);
	if (ret == 0) {
		json_for_each(histogram, timing)
			if (strcmp(json_text(histogram, "name"), "start_delay") == 0)
				delay = histogram;
	}
	json_copy(row, "cycles", counters, "cycles");
	json_copy(row, "missed_cycles", counters, "missed_cycles");
	json_copy(row, "max_delay_us", delay, "max_us");
	return ret == -EINTR ? ret : 0;
}

static int add_bus(struct ctl *ctl, json_object *view, json_object *bus)
{
	json_object *row = json_object_new_object();

	json_object_array_add(json_member(view, "buses"), row);
	json_copy(row, "bus", bus, "Name");
	json_copy(row, "interface", bus, "Interface");
	json_copy(row, "state", bus, "State");
	json_object_object_add(row, "cycle_us",
			       ctl_json_decimal((double)json_integer(bus, "CycleNs") / 1000, 3));
	add_problem(json_member(view, "problems"), "bus ", bus, "", json_text(bus, "Problem"));
	return add_figures(ctl, row, json_text(bus, "Name"));
}

static const char *state_of(json_object *drive)
{
	if (!json_flag(drive, "Online"))
		return "offline";
	if (json_flag(drive, "Moving") && !json_flag(drive, "Faulted"))
		return "moving";
	return json_text(drive, "State");
}

static void add_drive(json_object *view, json_object *drive)
{
	json_object *row = json_object_new_object(), *problems = json_member(view, "problems");
	json_object *inputs = json_member(drive, "Inputs"), *warning;
	const char *stop = json_text(drive, "StopCause");
	char code[32];

	json_object_array_add(json_member(view, "drives"), row);
	json_copy(row, "drive", drive, "Name");
	json_copy(row, "bus", drive, "Bus");
	json_object_object_add(row, "state", json_object_new_string(state_of(drive)));
	json_copy(row, "homed", drive, "Homed");
	json_copy(row, "position_mm", inputs, "position_mm");
	json_copy(row, "current_a", inputs, "current_a");
	json_copy(row, "owner_pid", json_flag(drive, "Owned") ? drive : NULL, "OwnerPid");
	json_copy(row, "stop_cause", strcmp(stop, "none") != 0 ? drive : NULL, "StopCause");

	if (json_flag(drive, "StopIgnored"))
		add_problem(problems, "", drive, "", "IT IGNORED THE STOP AND MAY STILL MOVE");
	/* Its bus has said so once for all its drives. */
	if (strncmp(json_text(drive, "Step"), "waiting for bus", 15) != 0)
		add_problem(problems, "", drive, "", json_text(drive, "Step"));
	snprintf(code, sizeof(code),
		 "error %02Xh: ", (unsigned int)json_integer(drive, "ErrorCode"));
	add_problem(problems, "", drive,
		    json_integer(drive, "ErrorCode") ? code : "error: ", json_text(drive, "Error"));
	if (!json_object_is_type(json_member(drive, "Warnings"), json_type_array))
		return;
	json_for_each(warning, json_member(drive, "Warnings"))
		add_problem(problems, "", drive,
			    "warning: ", json_object_get_string(warning) ?: "");
}

/* The view is filled even on failure: it then has that as its problem. */
static int look(struct ctl *ctl, json_object *view)
{
	__autojson json_object *buses = NULL, *drives = NULL;
	int ret = ctl_objects(ctl, &buses, &drives);
	char date[CTL_DATE_SIZE];
	json_object *object;

	json_object_object_add(view, "time",
			       json_object_new_string(ctl_format_date(date, ctl_realtime_us())));
	json_object_object_add(view, "buses", json_object_new_array());
	json_object_object_add(view, "drives", json_object_new_array());
	json_object_object_add(view, "problems", json_object_new_array());
	if (ret < 0) {
		json_object_array_add(json_member(view, "problems"),
				      json_object_new_string(ctl->failure));
		return ret;
	}
	json_for_each(object, buses)
		ret = ret ?: add_bus(ctl, view, object);
	json_for_each(object, drives)
		add_drive(view, object);
	return ret;
}

static void print_view(FILE *out, json_object *view)
{
	static const char *const parts[] = { "buses", "drives", "problems" };

	fprintf(out, "%s\n", json_text(view, "time"));
	for (size_t i = 0; i < ARRAY_SIZE(parts); i++) {
		if (!json_object_array_length(json_member(view, parts[i])))
			continue;
		fputc('\n', out);
		print_text(out, json_member(view, parts[i]));
	}
}

/* The bytes of @line's first @columns characters. */
static int fitting(const char *line, unsigned int columns)
{
	int length = 0;

	for (; line[length] && line[length] != '\n'; length++)
		if ((line[length] & 0xc0) != 0x80 && columns-- == 0)
			break;
	return length;
}

/* Long lines go on in the next row, and nothing may scroll. */
static void paint(const char *text)
{
	struct ctl_terminal size = ctl_terminal_size();

	fputs(HOME, stdout);
	for (unsigned int row = 1; *text && row < size.rows; row++) {
		int length = fitting(text, size.columns - 1);

		printf("%.*s" CLEAR_RIGHT "\n", length, text);
		text += length + (text[length] == '\n');
	}
	printf("%.*s" CLEAR_BELOW, (int)size.columns - 1, *text ? "(more in a taller window)" : "");
}

static int show(struct ctl *ctl, json_object *view)
{
	__autofree char *text = NULL;
	size_t size;
	FILE *out;

	if (ctl_wants_json(ctl)) {
		puts(json_object_to_json_string_ext(view, JSON_C_TO_STRING_NOSLASHESCAPE));
	} else if (!isatty(STDOUT_FILENO) || strcmp(getenv("TERM") ?: "dumb", "dumb") == 0) {
		print_view(stdout, view);
		putchar('\n');
	} else {
		out = open_memstream(&text, &size);
		if (out)
			print_view(out, view);
		if (!out || fclose(out) != 0)
			return -ENOMEM;
		paint(text);
	}
	return fflush(stdout) != 0 ? ctl_fail(ctl, -errno, "cannot write the output: %m") : 0;
}

static int read_options(struct ctl *ctl, uint64_t *interval_us, int64_t *views)
{
	int ret = ctl_option_time(ctl, "interval", interval_us);
	const char *text = ctl_option(ctl, "count");

	if (ret == 0 && *interval_us < INTERVAL_MIN_US)
		return ctl_fail(ctl, -EINVAL,
				"--interval is under 50ms; `linmotctl record` shows each cycle");
	if (ret == 0 && text && linmot_parse_integer(text, 1, INT32_MAX, views) < 0)
		return ctl_fail(ctl, -EINVAL, "--count: '%s' is no count; give 1 or more", text);
	return ret;
}

static int run_monitor(struct ctl *ctl, int count, char **args)
{
	uint64_t interval_us = INTERVAL_DEFAULT_US;
	int64_t views = INT64_MAX;
	int ret = read_options(ctl, &interval_us, &views);

	for (int64_t i = 0; ret == 0 && i < views; i++) {
		__autojson json_object *view = json_object_new_object();

		ret = i ? ctl_sleep_us(interval_us) : 0;
		ret = ret ?: look(ctl, view);
		/* Once it runs, it outlasts a restart of the daemon or the broker. */
		if (ret == 0 || (i && ret != -EINTR))
			ret = show(ctl, view);
	}
	return ret == -EINTR ? 0 : ret;
}

static const struct verb_option options[] = {
	{ "interval", "TIME", "the pause between views; the default is 500ms" },
	{ "count", "COUNT", "end after so many views; the default is at Ctrl-C" },
	{},
};

static const struct verb verbs[] = {
	{ "monitor", "", "show all buses and drives, live", 0, 0, options, .run = run_monitor },
};

CTL_VERBS(verbs)
