// SPDX-License-Identifier: GPL-2.0-or-later
/* linmotctl identity, log, defaults, reset and software */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "linmotctl/service.h"

#define INTERFACE "System"

static int run_identity(struct ctl *ctl, int count, char **args)
{
	static const char *const tree_keys[] = { "layer", "id", "main_version", "sub_version",
						 NULL };
	static const struct {
		const char *property, *key;
	} shown[] = {
		{ "Model", "model" },	  { "Generation", "generation" },
		{ "Serial", "serial" },	  { "Firmware", "firmware" },
		{ "Dialect", "dialect" }, { "Services", "services" },
	};
	__autojson json_object *drive = NULL, *system = NULL, *trees = NULL;
	__automessage sd_bus_message *reply = NULL;
	json_object *identity;
	int err;

	err = ctl_call(ctl, args[0], INTERFACE, "ReadTrees", &reply, "");
	if (err && ctl_failed_with(ctl, "NotSupported"))
		err = 0;
	else
		err = err ?: service_marshalled(ctl, ctl_read_json(reply, &trees));
	err = err ?: ctl_properties(ctl, args[0], "Drive", &drive);
	err = err ?: ctl_properties(ctl, args[0], INTERFACE, &system);
	if (err)
		return err;

	identity = json_object_new_object();
	for (size_t i = 0; i < ARRAY_SIZE(shown); i++) {
		json_object *from = json_member(drive, shown[i].property) ? drive : system;

		json_copy(identity, shown[i].key, from, shown[i].property);
	}
	json_object_object_add(identity, "trees", service_name_fields(trees, tree_keys));
	ctl_print(ctl, identity);
	return 0;
}

static void show_running_time(json_object *entry)
{
	uint64_t ms = json_object_get_uint64(json_member(entry, "time"));
	char text[40];

	snprintf(text, sizeof(text), "%" PRIu64 ":%02" PRIu64 ":%02" PRIu64 ".%03" PRIu64,
		 ms / 3600000, ms / 60000 % 60, ms / 1000 % 60, ms % 1000);
	json_object_object_add(entry, "time", json_object_new_string(text));
	service_show_hex(entry, "code", 2);
}

static int run_log(struct ctl *ctl, int count, char **args)
{
	const char *const keys[] = {
		ctl_wants_json(ctl) ? "time_ms" : "time", "code", "source", "text", "meaning", NULL
	};
	__automessage sd_bus_message *reply = NULL;
	__autojson json_object *rows = NULL;
	json_object *entries, *log;
	uint32_t occurred;
	int err = ctl_call(ctl, args[0], INTERFACE, "ReadErrorLog", &reply, "");

	err = err ?: service_marshalled(ctl, sd_bus_message_read(reply, "u", &occurred));
	err = err ?: service_marshalled(ctl, ctl_read_json(reply, &rows));
	if (err)
		return err;

	entries = service_name_fields(rows, keys);
	if (ctl_wants_json(ctl)) {
		log = json_object_new_object();
		json_object_object_add(log, "occurred", json_object_new_int64(occurred));
		json_object_object_add(log, "entries", entries);
		ctl_print(ctl, log);
		return 0;
	}
	printf("%zu logged of %u that occurred\n", json_object_array_length(entries), occurred);
	for (size_t i = 0; i < json_object_array_length(entries); i++)
		show_running_time(json_object_array_get_idx(entries, i));
	ctl_print(ctl, entries);
	return 0;
}

static int run_defaults(struct ctl *ctl, int count, char **args)
{
	__autojson json_object *results = NULL;
	int err;

	if (args[1] && !strcasecmp(args[1], "interface"))
		ctl_warn(
			ctl,
			"the interface layer holds the bus address and the mapping, so the drive may leave the bus at its next reset");
	err = service_confirm(ctl, "Overwrite the stored parameters of", args[0]);
	if (!err)
		err = service_job(ctl, &results, args[0], INTERFACE, "LoadDefaults", "s",
				  args[1] ?: "");
	if (err)
		return err;

	service_warn_notes(ctl, results);
	if (ctl_wants_json(ctl)) {
		ctl_print(ctl, json_object_get(results));
		return 0;
	}
	service_print_kept(results);
	printf("the defaults apply after a reset: linmotctl reset %s\n", args[0]);
	return 0;
}

static int run_reset(struct ctl *ctl, int count, char **args)
{
	return service_job(ctl, NULL, args[0], INTERFACE, "Reset", "");
}

static int run_software_stop(struct ctl *ctl, int count, char **args)
{
	return ctl_call(ctl, args[0], INTERFACE, "StopSoftware", NULL, "");
}

static int run_software_start(struct ctl *ctl, int count, char **args)
{
	return ctl_call(ctl, args[0], INTERFACE, "StartSoftware", NULL, "");
}

static const struct verb_option defaults_options[] = { SERVICE_YES_OPTION, {} };

static const struct verb verbs[] = {
	{ "identity", "DRIVE", "show the model, its services and the versions of its layers", 1, 1,
	  .run = run_identity },
	{ "log", "DRIVE", "show the drive's error log", 1, 1, .run = run_log },
	{ "defaults", "DRIVE [os|mc|interface|application]",
	  "set a layer's ROM to its defaults, or all but the interface", 1, 2, defaults_options,
	  .run = run_defaults },
	{ "reset", "DRIVE", "restart the drive, and wait until it is online", 1, 1,
	  .run = run_reset },
	{ "software stop", "DRIVE", "stop the MC and application software", 1, 1,
	  .run = run_software_stop },
	{ "software start", "DRIVE", "start the MC and application software", 1, 1,
	  .run = run_software_start },
};

CTL_VERBS(verbs)
