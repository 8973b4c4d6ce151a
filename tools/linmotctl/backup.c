// SPDX-License-Identifier: GPL-2.0-or-later
/* linmotctl backup, diff and restore */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "common/escape.h"
#include "linmotctl/service.h"

#define INTERFACE	   "Backup"
#define STATUS_DIFFERENT   1
#define STATUS_DIFF_FAILED 2

static int append_like(struct ctl *ctl, sd_bus_message *call, const char *path)
{
	int err = service_marshalled(ctl, sd_bus_message_open_container(call, 'a', "{sv}"));

	if (path) {
		if (!err)
			err = service_marshalled(ctl,
						 sd_bus_message_open_container(call, 'e', "sv"));
		err = err ?: service_marshalled(ctl, sd_bus_message_append(call, "s", "like"));
		if (!err)
			err = service_marshalled(ctl,
						 sd_bus_message_open_container(call, 'v', "ay"));
		err = err ?: service_append_file(ctl, call, path);
	}
	for (int depth = path ? 3 : 1; depth && !err; depth--)
		err = service_marshalled(ctl, sd_bus_message_close_container(call));
	return err;
}

static int run_backup(struct ctl *ctl, int count, char **args)
{
	__autojson json_object *results = NULL;

	__automessage sd_bus_message *call = NULL;
	const char *like = ctl_option(ctl, "like");
	int err;

	err = ctl_new_call(ctl, args[0], INTERFACE, "Create", &call);
	err = err ?: append_like(ctl, call, like);
	if (!err)
		err = service_blame_file(ctl, service_send_job(ctl, call, &results),
					 like ?: args[1]);
	err = err ?: service_write_data(ctl, args[1], results);
	if (err)
		return err;

	service_warn_notes(ctl, results);
	json_object_object_del(results, "data");
	if (!strcmp(args[1], "-"))
		return 0;
	if (ctl_wants_json(ctl))
		ctl_print(ctl, json_object_get(results));
	else
		printf("parameters: %" PRId64 ", curves: %" PRId64 ", table entries: %" PRId64 "\n",
		       json_integer(results, "parameters"), json_integer(results, "curves"),
		       json_integer(results, "entries"));
	return 0;
}

struct file {
	const char *path;
	void *bytes;
	size_t size;
};

static void file_free(struct file *file)
{
	free(file->bytes);
}

static int send_file(struct ctl *ctl, const char *drive, const char *method,
		     const struct file *file, const char *interface, json_object **results)
{
	__automessage sd_bus_message *call = NULL;
	int options = ctl_option(ctl, "dry-run") ? 2 : 1;
	int err = ctl_new_call(ctl, drive, INTERFACE, method, &call);

	if (!err)
		err = service_marshalled(ctl, sd_bus_message_append_array(call, 'y', file->bytes,
									  file->size));
	if (!err)
		err = service_marshalled(ctl, sd_bus_message_append(call, "a{sv}", options,
								    "interface", "s", interface,
								    "dry_run", "b", true));
	return err ?: service_blame_file(ctl, service_send_job(ctl, call, results), file->path);
}

/* Returns their number. */
static size_t print_differences(struct ctl *ctl, json_object *results)
{
	json_object *lines = json_member(results, "differences");
	size_t count = json_object_array_length(lines);

	service_warn_notes(ctl, results);
	if (ctl_wants_json(ctl)) {
		json_object_object_add(results, "equal", json_object_new_boolean(!count));
		ctl_print(ctl, json_object_get(results));
		return count;
	}
	for (size_t i = 0; i < count; i++) {
		linmot_escape_print(stdout,
				    json_object_get_string(json_object_array_get_idx(lines, i)));
		putchar('\n');
	}
	return count;
}

static int run_diff(struct ctl *ctl, int count, char **args)
{
	__cleanup(file_free) struct file file = { args[1] };
	__autojson json_object *results = NULL;
	int err = service_read_file(ctl, file.path, &file.bytes, &file.size);

	if (!err)
		err = send_file(ctl, args[0], "Compare", &file,
				ctl_option(ctl, "keep-interface") ? "keep" : "ask", &results);
	return err ?: print_differences(ctl, results) ? STATUS_DIFFERENT : 0;
}

static void print_outcome(const char *drive, size_t differences, bool dry_run, json_object *results)
{
	if (!differences)
		printf("%s matches the file%s\n", drive, dry_run ? "" : " already");
	else
		printf(dry_run ? "%zu to restore; nothing was written\n" :
				 "%zu restored and read back\n",
		       differences);
	service_print_kept(results);
	if (!json_flag(results, "reset_needed"))
		return;
	if (dry_run)
		puts("some parameters would apply only after a reset");
	else
		printf("a reset is needed before all parameters apply: linmotctl reset %s\n",
		       drive);
}

static int run_restore(struct ctl *ctl, int count, char **args)
{
	__cleanup(file_free) struct file file = { args[1] };
	__autojson json_object *results = NULL;
	size_t differences;
	int err = service_read_file(ctl, file.path, &file.bytes, &file.size);

	if (!err)
		err = send_file(ctl, args[0], "Restore", &file,
				ctl_option(ctl, "keep-interface") ? "keep" : "ask", &results);
	if (err && ctl_failed_with(ctl, "ConsentNeeded")) {
		ctl_warn(
			ctl,
			"the file changes the interface layer, which holds the bus address and the mapping; --keep-interface leaves it alone");
		err = service_confirm(ctl, "Change the interface layer of", args[0]) ?:
			      send_file(ctl, args[0], "Restore", &file, "write", &results);
	}
	if (err)
		return err;

	differences = print_differences(ctl, results);
	if (!ctl_wants_json(ctl))
		print_outcome(args[0], differences, ctl_option(ctl, "dry-run"), results);
	return 0;
}

#define KEEP_INTERFACE_OPTION                                                                      \
	{                                                                                          \
		"keep-interface", NULL, "leave out the layer with the bus address and the mapping" \
	}

static const struct verb_option backup_options[] = {
	{ "like", "FILE", "also the UPIDs of this PVL file, if the drive cannot list its own" },
	{},
};

static const struct verb_option diff_options[] = { KEEP_INTERFACE_OPTION, {} };

static const struct verb_option restore_options[] = {
	{ "dry-run", NULL, "check the file and show what would change" },
	KEEP_INTERFACE_OPTION,
	SERVICE_YES_OPTION,
	{},
};

static const struct verb verbs[] = {
	{ "backup", "DRIVE FILE", "write parameters, curves and the command table to a file", 2, 2,
	  backup_options, .run = run_backup },
	{ "diff", "DRIVE FILE", "compare with a file: exit 0 if equal, 1 if not, 2 on failure", 2,
	  2, diff_options, STATUS_DIFF_FAILED, run_diff },
	{ "restore", "DRIVE FILE", "make the drive's ROM and flash match a file", 2, 2,
	  restore_options, .run = run_restore },
};

CTL_VERBS(verbs)
