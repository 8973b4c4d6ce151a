// SPDX-License-Identifier: GPL-2.0-or-later
/* linmotctl commands */
#include <errno.h>
#include <linmot.h>
#include <stdio.h>
#include <string.h>

#include "linmotctl/ctl.h"

#define VALUE_SIZE 40

/* A 16-bit command's steps are the drive's own settings, so its values are plain counts. */
static json_object *quantity_text(const struct linmot_command_parameter *parameter, int64_t counts)
{
	char text[VALUE_SIZE];

	linmot_quantity_format(parameter->step ? parameter->quantity : LINMOT_QUANTITY_NONE,
			       counts * (parameter->step ?: 1), text, sizeof(text));
	return json_object_new_string(text);
}

static json_object *describe_parameters(const struct linmot_command_info *info)
{
	json_object *list = json_object_new_array();

	for (size_t i = 0; info->parameters[i]; i++) {
		const struct linmot_command_parameter *parameter = info->parameters[i];
		json_object *row = json_object_new_object();

		json_object_object_add(row, "key", json_object_new_string(parameter->name));
		json_object_object_add(row, "bytes", json_object_new_int64(parameter->size));
		json_object_object_add(row, "step", quantity_text(parameter, 1));
		json_object_object_add(row, "min", quantity_text(parameter, parameter->min));
		json_object_object_add(row, "max", quantity_text(parameter, parameter->max));
		json_object_array_add(list, row);
	}
	return list;
}

static json_object *list_keys(const struct linmot_command_info *info)
{
	char text[LINMOT_COMMAND_TEXT_SIZE] = "";
	size_t used = 0;

	for (size_t i = 0; info->parameters[i]; i++)
		used += snprintf(text + used, sizeof(text) - used, "%s%s", i ? " " : "",
				 info->parameters[i]->name);
	return json_object_new_string(text);
}

static json_object *describe(struct ctl *ctl, const struct linmot_command_info *info)
{
	json_object *row = json_object_new_object();
	char id[sizeof("0x0000")];

	snprintf(id, sizeof(id), "0x%04X", info->id);
	json_object_object_add(row, "id",
			       ctl_wants_json(ctl) ? json_object_new_int(info->id) :
						     json_object_new_string(id));
	json_object_object_add(row, "name", json_object_new_string(info->name));
	json_object_object_add(row, "parameters",
			       ctl_wants_json(ctl) ? describe_parameters(info) : list_keys(info));
	return row;
}

static int run_commands(struct ctl *ctl, int count, char **args)
{
	const struct linmot_command_info *exact = count ? linmot_command_by_name(args[0]) : NULL;
	const struct linmot_command_info *info;
	json_object *list;

	if (exact && exact->parameters[0] && !ctl_wants_json(ctl)) {
		ctl_print(ctl, describe_parameters(exact));
		return 0;
	}

	list = json_object_new_array();
	for (size_t i = 0; (info = linmot_command_at(i)); i++)
		if (exact ? info == exact : !count || strcasestr(info->name, args[0]))
			json_object_array_add(list, describe(ctl, info));
	if (!json_object_array_length(list)) {
		json_object_put(list);
		return ctl_fail(ctl, -ENOENT,
				"no command has '%s' in its name; leave it out to see all",
				args[0]);
	}
	ctl_print(ctl, list);
	return 0;
}

static const struct verb verbs[] = {
	{ "commands", "[NAME]", "list the motion commands, or one's parameters with their ranges",
	  0, 1, .run = run_commands },
};

CTL_VERBS(verbs)
