// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "common/escape.h"
#include "common/file.h"
#include "common/number.h"
#include "linmotctl/service.h"

int service_marshalled(struct ctl *ctl, int ret)
{
	if (ret == -EINVAL)
		return ctl_fail(ctl, ret, "an argument cannot be sent; give text as UTF-8");
	return ret < 0 ? ctl_fail(ctl, ret, "cannot handle the D-Bus message: %m") : 0;
}

/* A file becomes one string of any bytes, not an array of millions of numbers. */
static int read_result(sd_bus_message *reply, json_object *results)
{
	json_object *value = NULL;
	const char *key;
	const void *bytes;
	size_t size;
	int ret = sd_bus_message_read(reply, "s", &key);

	if (ret >= 0 && sd_bus_message_verify_type(reply, 'v', "ay") > 0) {
		sd_bus_message_enter_container(reply, 'v', "ay");
		ret = sd_bus_message_read_array(reply, 'y', &bytes, &size);
		if (ret >= 0)
			value = json_object_new_string_len(bytes, (int)size);
		sd_bus_message_exit_container(reply);
	} else if (ret >= 0) {
		ret = ctl_read_json(reply, &value);
	}
	if (ret < 0)
		return ret;
	json_object_object_add(results, key, value);
	return sd_bus_message_exit_container(reply);
}

int service_send_job(struct ctl *ctl, sd_bus_message *call, json_object **results)
{
	__automessage sd_bus_message *reply = NULL;
	int err = ctl_run_job(ctl, call, &reply);

	if (err < 0 || !results)
		return err < 0 ? err : 0;

	*results = json_object_new_object();
	err = sd_bus_message_enter_container(reply, 'a', "{sv}");
	while (err >= 0 && (err = sd_bus_message_enter_container(reply, 'e', "sv")) > 0)
		err = read_result(reply, *results);
	return service_marshalled(ctl, err);
}

int service_job(struct ctl *ctl, json_object **results, const char *drive, const char *interface,
		const char *method, const char *types, ...)
{
	__automessage sd_bus_message *call = NULL;
	va_list args;
	int err;

	err = ctl_new_call(ctl, drive, interface, method, &call);
	if (err < 0)
		return err;
	va_start(args, types);
	err = service_marshalled(ctl, sd_bus_message_appendv(call, types, args));
	va_end(args);
	return err ?: service_send_job(ctl, call, results);
}

int service_read_file(struct ctl *ctl, const char *path, void **bytes, size_t *size)
{
	int err;

	if (strcmp(path, "-") == 0)
		err = linmot_file_read_fd(STDIN_FILENO, SERVICE_FILE_MAX, bytes, size);
	else
		err = linmot_file_read(path, SERVICE_FILE_MAX, bytes, size);
	if (err == -EFBIG)
		return ctl_fail(ctl, err, "%s: larger than the limit of %d bytes", path,
				SERVICE_FILE_MAX);
	return err ? ctl_fail(ctl, err, "cannot read %s: %m", path) : 0;
}

int service_append_file(struct ctl *ctl, sd_bus_message *call, const char *path)
{
	__autofree void *bytes = NULL;
	size_t size = 0;
	int err = service_read_file(ctl, path, &bytes, &size);

	return err ?: service_marshalled(ctl, sd_bus_message_append_array(call, 'y', bytes, size));
}

int service_blame_file(struct ctl *ctl, int err, const char *path)
{
	if (err < 0 && (ctl_failed_with(ctl, "BadFile") || ctl_failed_with(ctl, "Incompatible")))
		return ctl_fail_context(ctl, err, "%s", path);
	return err;
}

int service_write_file(struct ctl *ctl, const char *path, const void *bytes, size_t size)
{
	int err;

	if (path && strcmp(path, "-") != 0) {
		err = linmot_file_write(path, bytes, size);
		return err ? ctl_fail(ctl, err, "cannot write %s: %m", path) : 0;
	}
	if (fwrite(bytes, 1, size, stdout) != size || fflush(stdout))
		return ctl_fail(ctl, -errno, "cannot write the output: %m");
	return 0;
}

int service_write_data(struct ctl *ctl, const char *path, json_object *results)
{
	json_object *data = json_member(results, "data");

	if (!json_object_is_type(data, json_type_string))
		return ctl_fail(ctl, -EPROTO, "the daemon sent no data");
	return service_write_file(ctl, path, json_object_get_string(data),
				  json_object_get_string_len(data));
}

void service_warn_notes(struct ctl *ctl, json_object *results)
{
	json_object *notes = json_member(results, "notes");

	for (size_t i = 0; notes && i < json_object_array_length(notes); i++)
		ctl_warn(ctl, "%s", json_object_get_string(json_object_array_get_idx(notes, i)));
}

void service_print_kept(json_object *results)
{
	const char *kept = json_text(results, "kept");

	if (!*kept)
		return;
	fputs("what was overwritten is kept in ", stdout);
	linmot_escape_print(stdout, kept);
	putchar('\n');
}

json_object *service_name_fields(json_object *rows, const char *const *keys)
{
	json_object *named = json_object_new_array();

	for (size_t i = 0; rows && i < json_object_array_length(rows); i++) {
		json_object *row = json_object_array_get_idx(rows, i);
		json_object *object = json_object_new_object();

		for (size_t n = 0; keys[n]; n++)
			json_object_object_add(object, keys[n],
					       json_object_get(json_object_array_get_idx(row, n)));
		json_object_array_add(named, object);
	}
	return named;
}

int service_parse_id(struct ctl *ctl, const char *what, const char *text, uint16_t max,
		     uint16_t *id)
{
	int64_t value;

	if (linmot_parse_integer(text, 1, max, &value))
		return ctl_fail(ctl, -EINVAL, "'%s' is no %s; give a number from 1 to %u", text,
				what, max);
	*id = (uint16_t)value;
	return 0;
}

void service_show_hex(json_object *object, const char *key, int digits)
{
	char text[20];

	snprintf(text, sizeof(text), "0x%0*X", digits, (unsigned int)json_integer(object, key));
	json_object_object_add(object, key, json_object_new_string(text));
}

int service_confirm(struct ctl *ctl, const char *question, const char *drive)
{
	if (ctl_option(ctl, "yes") || ctl_confirm(ctl, true, "%s %s?", question, drive))
		return 0;
	return ctl_fail(ctl, -ECANCELED, "nothing was changed");
}

bool service_has_suffix(const char *path, const char *suffix)
{
	return path && strlen(path) >= strlen(suffix) &&
	       strcasecmp(path + strlen(path) - strlen(suffix), suffix) == 0;
}

int service_id_or_all(struct ctl *ctl, const char *text)
{
	if (!text == !ctl_option(ctl, "all"))
		return ctl_fail(ctl, -EINVAL, "give either an ID or --all");
	return 0;
}

int service_save(struct ctl *ctl, const char *drive, const char *interface)
{
	__autojson json_object *results = NULL;
	int err = service_job(ctl, &results, drive, interface, "Save", "");

	if (err)
		return err;
	service_warn_notes(ctl, results);
	if (ctl_wants_json(ctl))
		ctl_print(ctl, json_object_get(results));
	else if (!json_flag(results, "written"))
		puts("the flash holds the same already");
	return 0;
}
