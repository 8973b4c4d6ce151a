// SPDX-License-Identifier: GPL-2.0-or-later
/* linmotctl param */
#include <errno.h>
#include <linmot.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "common/escape.h"
#include "common/number.h"
#include "linmotctl/service.h"

#define INTERFACE	"Parameters"
#define SCALED_DECIMALS 7

struct param {
	uint16_t upid;
	const char *name; /* empty, like @unit, if not known */
	const char *unit;
	double scale;
	double offset;
	bool string;
};

static bool same_name(const char *typed, const char *name)
{
	for (; *typed && *name; typed++, name++)
		if (strncasecmp(typed, name, 1) != 0 && !(*name == '_' && strchr("- ", *typed)))
			return false;
	return !*typed && !*name;
}

/* Looks through the reply of ListKnown for @name or, without one, for @param's UPID. */
static bool find_known(sd_bus_message *known, const char *name, struct param *param)
{
	struct param row = {};
	const char *type;

	sd_bus_message_rewind(known, true);
	sd_bus_message_enter_container(known, 'a', "(qsssdd)");
	while (sd_bus_message_read(known, "(qsssdd)", &row.upid, &row.name, &type, &row.unit,
				   &row.scale, &row.offset) > 0) {
		if (name ? same_name(name, row.name) : row.upid == param->upid) {
			*param = row;
			param->string = strcmp(type, "string") == 0;
			return true;
		}
	}
	return false;
}

static struct param param_of(sd_bus_message *known, uint16_t upid)
{
	struct param param = { upid, "", "", 1 };

	find_known(known, NULL, &param);
	return param;
}

static int resolve(struct ctl *ctl, sd_bus_message *known, const char *text, struct param *param)
{
	uint32_t upid;

	if (!linmot_parse_hex(text, UINT16_MAX, &upid))
		*param = param_of(known, upid);
	else if (!find_known(known, text, param))
		return ctl_fail(
			ctl, -ENOENT,
			"'%s' is no UPID (hexadecimal, up to 0xFFFF) and no name that 'param list --known' shows for this drive",
			text);
	param->string |= !!ctl_option(ctl, "string");
	return 0;
}

static int list_known(struct ctl *ctl, const char *drive, sd_bus_message **known)
{
	int err = ctl_call(ctl, drive, INTERFACE, "ListKnown", known, "");

	return err < 0 ? err : 0;
}

/* The one of the options @words that was given, or else the first. */
static int chosen(struct ctl *ctl, const char *const *words, const char **word)
{
	*word = NULL;
	for (size_t i = 0; words[i]; i++) {
		if (!ctl_option(ctl, words[i]))
			continue;
		if (*word)
			return ctl_fail(ctl, -EINVAL, "--%s and --%s exclude each other", *word,
					words[i]);
		*word = words[i];
	}
	*word = *word ?: words[0];
	return 0;
}

/* In JSON too the UPID is text: a number handed back to a verb would be read as hexadecimal. */
static json_object *describe(const struct param *param)
{
	json_object *object = json_object_new_object();

	json_object_object_add(object, "upid", json_object_new_int(param->upid));
	service_show_hex(object, "upid", 4);
	json_object_object_add(object, "name", json_object_new_string(param->name));
	return object;
}

static double scaled(const struct param *param, json_object *value)
{
	return (double)json_object_get_int64(value) * param->scale + param->offset;
}

static void add_value(json_object *object, const struct param *param, json_object *value)
{
	bool known = *param->unit && json_object_is_type(value, json_type_int);

	json_object_object_add(object, "value", value);
	json_object_object_add(object, "scaled",
			       known ? ctl_json_decimal(scaled(param, value), SCALED_DECIMALS) :
				       NULL);
	json_object_object_add(object, "unit", json_object_new_string(param->unit));
}

static int read_value(struct ctl *ctl, const char *drive, const struct param *param,
		      const char *source, json_object **value)
{
	__automessage sd_bus_message *reply = NULL;
	int err = ctl_call(ctl, drive, INTERFACE, param->string ? "ReadString" : "Read", &reply,
			   "qs", param->upid, source);

	return err < 0 ? err : service_marshalled(ctl, ctl_read_json(reply, value));
}

static int run_get(struct ctl *ctl, int count, char **args)
{
	static const char *const sources[] = {
		"ram", "rom", "minimum", "maximum", "default", NULL
	};
	__autojson json_object *rows = json_object_new_array();
	__automessage sd_bus_message *known = NULL;
	json_object *value = NULL, *row = NULL;
	struct param param = { .unit = "" };
	const char *source;
	int err;

	err = chosen(ctl, sources, &source) ?: list_known(ctl, args[0], &known);
	for (int i = 1; i < count && !err; i++) {
		err = resolve(ctl, known, args[i], &param);
		err = err ?: read_value(ctl, args[0], &param, source, &value);
		if (err)
			break;
		row = describe(&param);
		add_value(row, &param, value);
		json_object_array_add(rows, row);
	}
	if (err)
		return err;

	if (count > 2 || ctl_wants_json(ctl)) {
		ctl_print(ctl, json_object_get(count > 2 ? rows : row));
		return 0;
	}
	linmot_escape_print(stdout, json_object_get_string(value));
	if (*param.unit && !param.string)
		printf(" (%.10g %s)", scaled(&param, value), param.unit);
	putchar('\n');
	return 0;
}

/* How many of @unit one @typed is, or 0. */
static double unit_factor(const char *typed, const char *unit)
{
	for (int quantity = LINMOT_QUANTITY_POSITION; quantity <= LINMOT_QUANTITY_RATIO; quantity++)
		if (linmot_quantity_factor(quantity, unit) > 0)
			return linmot_quantity_factor(quantity, typed) /
			       linmot_quantity_factor(quantity, unit);
	return *unit && !strcasecmp(typed, unit);
}

static int parse_value(struct ctl *ctl, const struct param *param, const char *text, int64_t *value)
{
	int err = linmot_parse_integer(text, INT32_MIN, UINT32_MAX, value);
	double number, factor = 0;
	const char *unit;

	if (!err)
		return 0;
	if (err == -EINVAL) {
		if (!linmot_parse_decimal(text, &number, &unit))
			factor = unit_factor(unit + strspn(unit, " "), param->unit);
		if (!factor && *param->unit)
			return ctl_fail(
				ctl, -EINVAL,
				"'%s' is no value for %s; give a whole number of %g %s, or a number and the unit",
				text, param->name, param->scale, param->unit);
		if (!factor)
			return ctl_fail(
				ctl, -EINVAL,
				"'%s' is no whole number, and the unit of UPID %04Xh is not known; give the raw value, or --string for text",
				text, param->upid);

		number = round((number * factor - param->offset) / param->scale);
		if (number >= INT32_MIN && number <= UINT32_MAX) {
			*value = (int64_t)number;
			return 0;
		}
	}
	return ctl_fail(ctl, -ERANGE, "'%s' does not fit 32 bits", text);
}

static int run_set(struct ctl *ctl, int count, char **args)
{
	static const char *const stores[] = { "ram", "rom", "both", NULL };
	__automessage sd_bus_message *known = NULL, *call = NULL;
	struct param param = {};
	const char *store;
	int64_t value = 0;
	int err;

	if (count % 2 == 0)
		return ctl_fail(ctl, -EINVAL, "'%s' has no value; write a unit without a space",
				args[count - 1]);
	err = chosen(ctl, stores, &store) ?: list_known(ctl, args[0], &known);
	err = err ?: ctl_new_call(ctl, args[0], INTERFACE, "WriteMany", &call);
	if (err < 0)
		return err;

	err = service_marshalled(ctl, sd_bus_message_open_container(call, 'a', "(qx)"));
	for (int i = 1; i < count && !err; i += 2) {
		err = resolve(ctl, known, args[i], &param);
		if (!err && param.string && count > 3)
			return ctl_fail(ctl, -EINVAL, "%s is a string; set it alone", args[i]);
		if (!err && param.string)
			return ctl_call(ctl, args[0], INTERFACE, "WriteString", NULL, "qss",
					param.upid, args[i + 1], store);
		err = err ?: parse_value(ctl, &param, args[i + 1], &value);
		if (!err)
			err = service_marshalled(ctl, sd_bus_message_append(call, "(qx)",
									    param.upid, value));
	}
	err = err ?: service_marshalled(ctl, sd_bus_message_close_container(call));
	err = err ?: service_marshalled(ctl, sd_bus_message_append(call, "s", store));
	return err ?: ctl_send(ctl, call, NULL);
}

static void add_usage(struct ctl *ctl, json_object *object, uint16_t usage)
{
	static const char *const access[] = { "", "r", "w", "rw" };

	json_object_object_add(object, "usage", json_object_new_int(usage));
	if (!ctl_wants_json(ctl))
		service_show_hex(object, "usage", 4);
	json_object_object_add(object, "ram_access", json_object_new_string(access[usage & 3]));
	json_object_object_add(object, "rom_access",
			       json_object_new_string(access[usage >> 2 & 3]));
	json_object_object_add(object, "live", json_object_new_boolean(usage & 0x100));
}

static int run_info(struct ctl *ctl, int count, char **args)
{
	__automessage sd_bus_message *known = NULL, *reply = NULL;
	__autojson json_object *info = NULL, *object = NULL;
	struct param param = {};
	int err;

	err = list_known(ctl, args[0], &known) ?: resolve(ctl, known, args[1], &param);
	if (!err)
		err = ctl_call(ctl, args[0], INTERFACE, "ReadInfo", &reply, "q",
			       (uint16_t)(param.upid + param.string));
	if (err < 0 || service_marshalled(ctl, ctl_read_json(reply, &info)))
		return err < 0 ? err : -EPROTO;

	object = describe(&param);
	if (*param.unit) {
		json_object_object_add(object, "unit", json_object_new_string(param.unit));
		json_object_object_add(object, "scale",
				       ctl_json_decimal(param.scale, SCALED_DECIMALS));
		json_object_object_add(object, "offset",
				       ctl_json_decimal(param.offset, SCALED_DECIMALS));
	}
	json_object_object_foreach(info, key, value) {
		if (!strcmp(key, "usage")) {
			add_usage(ctl, object, json_object_get_int(value));
		} else if (!param.string) {
			json_object_object_add(object, key, json_object_get(value));
		} else if (strcmp(key, "minimum") != 0 && strcmp(key, "maximum") != 0) {
			err = read_value(ctl, args[0], &param, key, &value);
			if (err)
				return err;
			json_object_object_add(object, key, value);
		}
	}
	ctl_print(ctl, json_object_get(object));
	return 0;
}

static int print_known(struct ctl *ctl, sd_bus_message *known)
{
	static const char *const keys[] = { "upid", "name", "type", "unit", NULL };
	__autojson json_object *rows = NULL;
	int err = service_marshalled(ctl, ctl_read_json(known, &rows));
	json_object *named;

	if (err)
		return err;
	named = service_name_fields(rows, keys);
	for (size_t i = 0; i < json_object_array_length(named); i++)
		service_show_hex(json_object_array_get_idx(named, i), "upid", 4);
	ctl_print(ctl, named);
	return 0;
}

static int run_list(struct ctl *ctl, int count, char **args)
{
	static const char *const keys[] = { "upid", "usage", "value", NULL };
	__autojson json_object *results = NULL, *listed = NULL;
	__automessage sd_bus_message *known = NULL;
	json_object *rows;
	int err;

	err = list_known(ctl, args[0], &known);
	if (!err && ctl_option(ctl, "known"))
		return print_known(ctl, known);
	if (!err)
		err = service_job(ctl, &results, args[0], INTERFACE, "List", "b",
				  !!ctl_option(ctl, "modified"));
	if (err)
		return err;

	listed = service_name_fields(json_member(results, "parameters"), keys);
	rows = json_object_new_array();
	for (size_t i = 0; i < json_object_array_length(listed); i++) {
		json_object *item = json_object_array_get_idx(listed, i);
		struct param param = param_of(known, json_integer(item, "upid"));
		json_object *row = describe(&param);

		add_value(row, &param, json_object_get(json_member(item, "value")));
		add_usage(ctl, row, json_integer(item, "usage"));
		json_object_array_add(rows, row);
	}
	ctl_print(ctl, rows);
	return 0;
}

static const struct verb_option get_options[] = {
	{ "ram", NULL, "the value in use (default)" },
	{ "rom", NULL, "the value after the next reset" },
	{ "minimum", NULL, "the least value" },
	{ "maximum", NULL, "the greatest value" },
	{ "default", NULL, "the default value" },
	{ "string", NULL, "the UPID is that of a string" },
	{},
};

static const struct verb_option set_options[] = {
	{ "ram", NULL, "until the next reset (default)" },
	{ "rom", NULL, "from the next reset on" },
	{ "both", NULL, "now and for good" },
	{ "string", NULL, "the UPID is that of a string" },
	{},
};

static const struct verb_option list_options[] = {
	{ "modified", NULL, "only those that differ from their defaults" },
	{ "known", NULL, "the UPIDs that have names, without asking the drive" },
	{},
};

static const struct verb verbs[] = {
	{ "param get", "DRIVE UPID...", "read parameters, by UPID or name", 2, CTL_ANY_ARGS,
	  get_options, .run = run_get },
	{ "param set", "DRIVE UPID VALUE [UPID VALUE]...",
	  "write parameters, as raw values or with a unit", 3, CTL_ANY_ARGS, set_options,
	  .run = run_set },
	{ "param info", "DRIVE UPID", "show a parameter's values, limits and access", 2, 2,
	  .run = run_info },
	{ "param list", "DRIVE", "list the drive's parameters and variables", 1, 1, list_options,
	  .run = run_list },
};

CTL_VERBS(verbs)
