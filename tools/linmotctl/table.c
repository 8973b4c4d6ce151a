// SPDX-License-Identifier: GPL-2.0-or-later
/* linmotctl table */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "common/number.h"
#include "linmotctl/service.h"

#define INTERFACE "CommandTable"
#define ID_MAX	  255

static int parse_id(struct ctl *ctl, const char *text, uint16_t *id)
{
	return service_parse_id(ctl, "entry ID", text, ID_MAX, id);
}

static bool is_number(const char *text)
{
	int64_t value;

	return text && linmot_parse_integer(text, INT64_MIN, INT64_MAX, &value) != -EINVAL;
}

static int run_list(struct ctl *ctl, int count, char **args)
{
	__autojson json_object *results = NULL;
	static const char *const keys[] = { "id", "name", "command", "next", NULL };
	int err = service_job(ctl, &results, args[0], INTERFACE, "List", "");

	if (!err)
		ctl_print(ctl, service_name_fields(json_member(results, "entries"), keys));
	return err;
}

static int print_entry(struct ctl *ctl, const char *drive, uint16_t id)
{
	__automessage sd_bus_message *reply = NULL;
	const char *name, *command;
	json_object *entry;
	uint16_t next;
	int err = ctl_call(ctl, drive, INTERFACE, "Read", &reply, "q", id);

	if (!err)
		err = service_marshalled(ctl,
					 sd_bus_message_read(reply, "ssq", &name, &command, &next));
	if (err)
		return err;

	entry = json_object_new_object();
	json_object_object_add(entry, "id", json_object_new_int(id));
	json_object_object_add(entry, "name", json_object_new_string(name));
	json_object_object_add(entry, "command", json_object_new_string(command));
	json_object_object_add(entry, "next", json_object_new_int(next));
	ctl_print(ctl, entry);
	return 0;
}

static int run_get(struct ctl *ctl, int count, char **args)
{
	__autojson json_object *results = NULL;
	uint16_t id;

	if (is_number(args[1]))
		return parse_id(ctl, args[1], &id) ?: print_entry(ctl, args[0], id);
	if (!args[1] && ctl_wants_json(ctl))
		return run_list(ctl, count, args);
	return service_job(ctl, &results, args[0], INTERFACE, "Export", "") ?:
		       service_write_data(ctl, args[1], results);
}

static int put_file(struct ctl *ctl, const char *drive, const char *path)
{
	__automessage sd_bus_message *call = NULL;
	__autojson json_object *results = NULL;
	int err;

	if (is_number(path) || ctl_option(ctl, "name") || ctl_option(ctl, "next"))
		return ctl_fail(
			ctl, -EINVAL,
			"an entry needs an ID and a command; 'linmotctl commands' lists them");
	err = ctl_new_call(ctl, drive, INTERFACE, "Import", &call) ?:
		      service_append_file(ctl, call, path);
	err = err ?: service_blame_file(ctl, service_send_job(ctl, call, &results), path);
	if (!err)
		service_warn_notes(ctl, results);
	return err;
}

static int run_put(struct ctl *ctl, int count, char **args)
{
	const char *next_text = ctl_option(ctl, "next");
	uint16_t id, next = 0;
	char command[1024];
	size_t used = 0;
	int err;

	if (count == 2)
		return put_file(ctl, args[0], args[1]);

	err = parse_id(ctl, args[1], &id);
	if (!err && next_text && strcmp(next_text, "0") != 0)
		err = parse_id(ctl, next_text, &next);
	for (int i = 2; i < count && !err; i++) {
		used += snprintf(command + used, sizeof(command) - used, "%s%s", used ? " " : "",
				 args[i]);
		if (used >= sizeof(command))
			err = ctl_fail(ctl, -E2BIG, "the command is longer than %zu characters",
				       sizeof(command) - 1);
	}
	if (err)
		return err;
	return ctl_call(ctl, args[0], INTERFACE, "Write", NULL, "qssq", id,
			ctl_option(ctl, "name") ?: "", command, next);
}

static int run_delete(struct ctl *ctl, int count, char **args)
{
	int err = service_id_or_all(ctl, args[1]);
	uint16_t id;

	if (err)
		return err;
	if (!args[1])
		return service_confirm(ctl, "Delete the whole command table of", args[0]) ?:
			       ctl_call(ctl, args[0], INTERFACE, "DeleteAll", NULL, "");
	return parse_id(ctl, args[1], &id) ?:
		       ctl_call(ctl, args[0], INTERFACE, "Delete", NULL, "q", id);
}

static int run_save(struct ctl *ctl, int count, char **args)
{
	return service_save(ctl, args[0], INTERFACE);
}

static const struct verb_option put_options[] = {
	{ "name", "TEXT", "the entry's name, of up to 16 characters" },
	{ "next", "ID", "the entry that runs after this one" },
	{},
};

static const struct verb_option delete_options[] = {
	{ "all", NULL, "delete every entry" },
	SERVICE_YES_OPTION,
	{},
};

static const struct verb verbs[] = {
	{ "table list", "DRIVE", "list the command table", 1, 1, .run = run_list },
	{ "table get", "DRIVE [ID|FILE]", "show an entry, or write the whole table as PVL", 1, 2,
	  .run = run_get },
	{ "table put", "DRIVE ID|FILE [COMMAND KEY=VALUE...]",
	  "write an entry, or those of a PVL file, to the drive's RAM", 2, CTL_ANY_ARGS,
	  put_options, .run = run_put },
	{ "table delete", "DRIVE [ID]", "delete an entry from the drive's RAM", 1, 2,
	  delete_options, .run = run_delete },
	{ "table save", "DRIVE", "save the command table to the drive's flash", 1, 1,
	  .run = run_save },
};

CTL_VERBS(verbs)
