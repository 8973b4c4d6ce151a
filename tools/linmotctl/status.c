// SPDX-License-Identifier: GPL-2.0-or-later
/* list, status, wait, scan and reload */
#include <errno.h>
#include <linmot.h>
#include <string.h>

#include "common/escape.h"
#include "linmotctl/ctl_private.h"

#define WAIT_DEFAULT_US	  30000000
#define WAIT_PAUSE_US	  10000
#define WAIT_PAUSE_MAX_US 250000

/* A key of the output, and the property behind it. */
struct key {
	const char *name;
	const char *property;
};

static const struct key bus_keys[] = {
	{ "bus", "Name" },	   { "protocol", "Protocol" }, { "interface", "Interface" },
	{ "cycle_ns", "CycleNs" }, { "state", "State" },       { "problem", "Problem" },
};

static const struct key list_keys[] = {
	{ "drive", "Name" },	{ "bus", "Bus" },     { "node", "Node" }, { "model", "Model" },
	{ "online", "Online" }, { "state", "State" }, { "step", "Step" },
};

static const struct key status_keys[] = {
	{ "drive", "Name" },
	{ "bus", "Bus" },
	{ "protocol", "Protocol" },
	{ "node", "Node" },
	{ "model", "Model" },
	{ "generation", "Generation" },
	{ "serial", "Serial" },
	{ "firmware", "Firmware" },
	{ "online", "Online" },
	{ "link", "Link" },
	{ "step", "Step" },
	{ "owned", "Owned" },
	{ "owner_pid", "OwnerPid" },
	{ "stop_cause", "StopCause" },
	{ "stop_ignored", "StopIgnored" },
	{ "main_state", "MainState" },
	{ "state", "State" },
	{ "enabled", "Enabled" },
	{ "homed", "Homed" },
	{ "moving", "Moving" },
	{ "faulted", "Faulted" },
	{ "error_code", "ErrorCode" },
	{ "error", "Error" },
	{ "warnings", "Warnings" },
};

static json_object *pick(json_object *properties, const struct key *keys, size_t count)
{
	json_object *picked = json_object_new_object();

	for (size_t i = 0; i < count; i++)
		json_copy(picked, keys[i].name, properties, keys[i].property);
	return picked;
}

static json_object *pick_each(json_object *objects, const struct key *keys, size_t count)
{
	json_object *list = json_object_new_array(), *object;

	json_for_each(object, objects)
		json_object_array_add(list, pick(object, keys, count));
	return list;
}

static int run_list(struct ctl *ctl, int count, char **args)
{
	__autojson json_object *buses = NULL, *drives = NULL;
	int ret = ctl_objects(ctl, &buses, &drives);
	json_object *result;

	if (ret < 0)
		return ret;
	result = json_object_new_object();
	json_object_object_add(result, "buses", pick_each(buses, bus_keys, ARRAY_SIZE(bus_keys)));
	json_object_object_add(result, "drives",
			       pick_each(drives, list_keys, ARRAY_SIZE(list_keys)));
	ctl_print(ctl, result);
	return 0;
}

/* People read these words in hexadecimal, as the manuals give them. */
static void show_words_in_hex(json_object *status)
{
	static const char *const words[] = { "error_code", "state_var",	   "status_word",
					     "warn_word",  "command_echo", "ds402_status",
					     "ds402_error" };
	char text[24];

	for (size_t i = 0; i < ARRAY_SIZE(words); i++) {
		if (!json_member(status, words[i]))
			continue;
		snprintf(text, sizeof(text), "%04Xh", (unsigned int)json_integer(status, words[i]));
		json_object_object_add(status, words[i], json_object_new_string(text));
	}
}

static void name_main_state(json_object *status)
{
	unsigned int state = json_integer(status, "main_state");
	char text[64];

	if (!*json_text(status, "state") || !linmot_main_state_text(state))
		return;
	snprintf(text, sizeof(text), "%u (%s)", state, linmot_main_state_text(state));
	json_object_object_add(status, "main_state", json_object_new_string(text));
}

static int run_status(struct ctl *ctl, int count, char **args)
{
	__autojson json_object *drive = NULL;
	int ret = ctl_properties(ctl, args[0], "Drive", &drive);
	json_object *status, *inputs;

	if (ret < 0)
		return ret;
	status = pick(drive, status_keys, ARRAY_SIZE(status_keys));
	inputs = json_member(drive, "Inputs");
	if (!json_object_is_type(inputs, json_type_object))
		return -EPROTO;
	json_copy(status, "position_mm", inputs, "position_mm");
	json_object_object_foreach(inputs, key, value)
		if (!json_member(status, key))
			json_object_object_add(status, key, json_object_get(value));
	if (!ctl_wants_json(ctl)) {
		show_words_in_hex(status);
		name_main_state(status);
	}
	ctl_print(ctl, status);
	return 0;
}

static int check_online(struct ctl *ctl, json_object *drive)
{
	if (json_flag(drive, "Online"))
		return 0;
	return ctl_fail(ctl, -ENOLINK, "%s is not online: %s", json_text(drive, "Name"),
			json_text(drive, "Step"));
}

static int check_all_online(struct ctl *ctl, char **names)
{
	__autojson json_object *drives = NULL;
	json_object *each;
	int ret = 0;

	if (!*names) {
		ret = ctl_objects(ctl, NULL, &drives);
		if (ret < 0)
			return ret;
		json_for_each(each, drives)
			ret = ret ?: check_online(ctl, each);
	}
	for (; ret == 0 && *names; names++) {
		__autojson json_object *drive = NULL;

		ret = ctl_properties(ctl, *names, "Drive", &drive) ?: check_online(ctl, drive);
	}
	return ret;
}

/* It asks again and again, since neither the broker nor the daemon need be there yet. */
static int run_wait(struct ctl *ctl, int count, char **args)
{
	uint64_t timeout_us = WAIT_DEFAULT_US, pause_us = WAIT_PAUSE_US, begin_us = ctl_now_us();
	int ret = ctl_option_time(ctl, "timeout", &timeout_us);

	while (ret == 0) {
		ret = check_all_online(ctl, args);
		if (ret == 0 || ret == -EINTR || ctl_now_us() - begin_us >= timeout_us ||
		    sd_bus_error_has_name(&ctl->error, SD_BUS_ERROR_UNKNOWN_OBJECT))
			break;
		ret = ctl_sleep_us(pause_us);
		if (pause_us < WAIT_PAUSE_MAX_US)
			pause_us += pause_us / 4;
	}
	return ret;
}

static json_object *describe_device(json_object *device)
{
	static const char *const keys[] = { "node",	"vendor", "product",
					    "revision", "serial", "section" };
	json_object *object = json_object_new_object();

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		json_object_object_add(object, keys[i],
				       json_object_get(json_object_array_get_idx(device, i)));
	if (json_integer(object, "node") < 0)
		json_object_object_add(object, "node", NULL);
	return object;
}

static void print_device(json_object *device)
{
	__autofree char *lines = strdup(json_text(device, "section"));
	char *rest = lines, *line;

	printf("# vendor %Xh, product %Xh, revision %Xh, serial %Xh\n",
	       (unsigned int)json_integer(device, "vendor"),
	       (unsigned int)json_integer(device, "product"),
	       (unsigned int)json_integer(device, "revision"),
	       (unsigned int)json_integer(device, "serial"));
	while ((line = strsep(&rest, "\n"))) {
		linmot_escape_print(stdout, line);
		putchar('\n');
	}
}

static int run_scan(struct ctl *ctl, int count, char **args)
{
	__autojson json_object *results = NULL, *devices = json_object_new_array();

	__automessage sd_bus_message *call = NULL, *reply = NULL;
	int ret = ctl_new_bus_call(ctl, args[0], "Scan", &call);
	json_object *device;

	ret = ret ?: ctl_run_job(ctl, call, &reply);
	ret = ret ?: ctl_read_json(reply, &results);
	if (ret < 0)
		return ret;
	if (!json_object_is_type(json_member(results, "devices"), json_type_array))
		return -EPROTO;
	json_for_each(device, json_member(results, "devices"))
		json_object_array_add(devices, describe_device(device));
	if (ctl_wants_json(ctl)) {
		ctl_print(ctl, json_object_get(devices));
		return 0;
	}
	json_for_each(device, devices)
		print_device(device);
	if (!json_object_array_length(devices))
		ctl_warn(ctl, "nothing answers on %s but its configured drives", args[0]);
	return 0;
}

static int run_reload(struct ctl *ctl, int count, char **args)
{
	return ctl_call(ctl, NULL, "Manager", "Reload", NULL, NULL);
}

static const struct verb_option wait_options[] = {
	{ "timeout", "TIME", "give up after this long; the default is 30s" },
	{},
};

static const struct verb verbs[] = {
	{ "list", "", "show all buses and drives", .run = run_list },
	{ "status", "DRIVE", "show a drive's state, or the step that it waits at", 1, 1,
	  .run = run_status },
	{ "wait", "[DRIVE...]", "wait until these drives, or all, are online", 0, CTL_ANY_ARGS,
	  wait_options, .run = run_wait },
	{ "scan", "BUS", "find drives that are not configured, and print their sections", 1, 1,
	  .run = run_scan },
	{ "reload", "", "have linmotd read its configuration again", .run = run_reload },
};

CTL_VERBS(verbs)
