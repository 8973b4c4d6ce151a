// SPDX-License-Identifier: GPL-2.0-or-later
/* linmotctl ds402 */
#include <errno.h>
#include <inttypes.h>
#include <linmot.h>
#include <stdio.h>

#include "common/bytes.h"
#include "common/number.h"
#include "linmotctl/service.h"

#define INDEX_ERROR_CODE 0x603f

static int find(struct ctl *ctl, const char *name, const struct linmot_ds402_object **object)
{
	*object = linmot_ds402_object_by_name(name);
	if (*object)
		return 0;
	ctl_fail(ctl, -ENOENT, "there is no DS402 object '%s'; see `linmotctl ds402 list`", name);
	return -ENOENT;
}

static json_object *describe(struct ctl *ctl, const struct linmot_ds402_object *object)
{
	json_object *row = json_object_new_object();
	char type[sizeof("u2040")];

	snprintf(type, sizeof(type), "%c%d", object->is_signed ? 's' : 'u', 8 * object->size);
	json_object_object_add(row, "name", json_object_new_string(object->name));
	json_object_object_add(row, "index", json_object_new_int(object->index));
	json_object_object_add(row, "subindex", json_object_new_int(object->subindex));
	json_object_object_add(row, "type", json_object_new_string(type));
	if (!ctl_wants_json(ctl))
		service_show_hex(row, "index", 4);
	return row;
}

static int run_list(struct ctl *ctl, int count, char **args)
{
	const struct linmot_ds402_object *object;
	json_object *list = json_object_new_array();

	for (size_t i = 0; (object = linmot_ds402_object_at(i)); i++)
		json_object_array_add(list, describe(ctl, object));
	ctl_print(ctl, list);
	return 0;
}

static int run_get(struct ctl *ctl, int count, char **args)
{
	__automessage sd_bus_message *reply = NULL;
	const struct linmot_ds402_object *object;
	const char *meaning;
	const uint8_t *bytes;
	int64_t value = 0;
	json_object *row;
	size_t size;
	int err = find(ctl, args[1], &object);

	if (!err)
		err = ctl_call(ctl, args[0], "Objects", "Read", &reply, "qy", object->index,
			       object->subindex);
	if (!err)
		err = service_marshalled(ctl,
					 sd_bus_message_read_array(reply, 'y',
								   (const void **)&bytes, &size));
	if (err)
		return err;
	if (size < object->size)
		return ctl_fail(ctl, -EPROTO, "the drive sent %zu bytes for an object of %u", size,
				object->size);

	for (size = object->size; size--;)
		value = value << 8 | bytes[size];
	if (object->is_signed && 2 * value >> 8 * object->size)
		value -= INT64_C(1) << 8 * object->size;

	row = describe(ctl, object);
	json_object_object_add(row, "value", json_object_new_int64(value));
	meaning = linmot_error_text(linmot_ds402_error_code((uint16_t)value));
	if (object->index == INDEX_ERROR_CODE && meaning)
		json_object_object_add(row, "meaning", json_object_new_string(meaning));
	ctl_print(ctl, row);
	return 0;
}

static int run_set(struct ctl *ctl, int count, char **args)
{
	__automessage sd_bus_message *call = NULL;
	const struct linmot_ds402_object *object;
	int64_t span, min, value;
	uint8_t bytes[4];
	int err = find(ctl, args[1], &object);

	if (err)
		return err;
	span = INT64_C(1) << 8 * object->size;
	min = object->is_signed ? -span / 2 : 0;
	if (linmot_parse_integer(args[2], min, min + span - 1, &value))
		return ctl_fail(ctl, -EINVAL, "%s cannot be '%s'; give %" PRId64 " to %" PRId64,
				object->name, args[2], min, min + span - 1);
	linmot_put_le32(bytes, (uint32_t)value);

	err = ctl_new_call(ctl, args[0], "Objects", "Write", &call);
	if (!err)
		err = service_marshalled(ctl, sd_bus_message_append(call, "qy", object->index,
								    object->subindex));
	if (!err)
		err = service_marshalled(ctl, sd_bus_message_append_array(call, 'y', bytes,
									  object->size));
	return err ?: ctl_send(ctl, call, NULL);
}

static const struct verb verbs[] = {
	{ "ds402 list", "", "list the DS402 objects", 0, 0, .run = run_list },
	{ "ds402 get", "DRIVE OBJECT", "read a DS402 object by name", 2, 2, .run = run_get },
	{ "ds402 set", "DRIVE OBJECT VALUE", "write one", 3, 3, .run = run_set },
};

CTL_VERBS(verbs)
