// SPDX-License-Identifier: GPL-2.0-or-later
/* linmotctl object and ds402: objects by address, and by name. */
#include <errno.h>
#include <inttypes.h>
#include <linmot.h>
#include <stdio.h>

#include "common/bytes.h"
#include "common/number.h"
#include "linmotctl/service.h"

#define INDEX_ERROR_CODE 0x603f
#define OBJECT_SIZE_MAX	 4096

struct contents {
	sd_bus_message *reply; /* holds @bytes */
	const uint8_t *bytes;
	size_t size;
};

static void contents_free(struct contents *contents)
{
	sd_bus_message_unref(contents->reply);
}

static int read_object(struct ctl *ctl, const char *drive, uint16_t index, uint8_t subindex,
		       struct contents *contents)
{
	int err = ctl_call(ctl, drive, "Objects", "Read", &contents->reply, "qy", index, subindex);

	if (err)
		return err;
	err = sd_bus_message_read_array(contents->reply, 'y', (const void **)&contents->bytes,
					&contents->size);
	return service_marshalled(ctl, err);
}

static int write_object(struct ctl *ctl, const char *drive, uint16_t index, uint8_t subindex,
			int64_t value, size_t size)
{
	__automessage sd_bus_message *call = NULL;
	int err = ctl_new_call(ctl, drive, "Objects", "Write", &call);
	uint8_t bytes[4];

	linmot_put_le32(bytes, (uint32_t)value);
	err = err ?: service_marshalled(ctl, sd_bus_message_append(call, "qy", index, subindex));
	err = err ?: service_marshalled(ctl, sd_bus_message_append_array(call, 'y', bytes, size));
	return err ?: ctl_send(ctl, call, NULL);
}

/* @size is up to 4. */
static int64_t value_of(const uint8_t *bytes, size_t size)
{
	int64_t value = 0;

	while (size--)
		value = value << 8 | bytes[size];
	return value;
}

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

static int run_ds402_list(struct ctl *ctl, int count, char **args)
{
	const struct linmot_ds402_object *object;
	json_object *list = json_object_new_array();

	for (size_t i = 0; (object = linmot_ds402_object_at(i)); i++)
		json_object_array_add(list, describe(ctl, object));
	ctl_print(ctl, list);
	return 0;
}

static int run_ds402_get(struct ctl *ctl, int count, char **args)
{
	__cleanup(contents_free) struct contents contents = {};
	const struct linmot_ds402_object *object;
	int err = find(ctl, args[1], &object);
	const char *meaning;
	json_object *row;
	int64_t value;

	err = err ?: read_object(ctl, args[0], object->index, object->subindex, &contents);
	if (err)
		return err;
	if (contents.size < object->size)
		return ctl_fail(ctl, -EPROTO, "the drive sent %zu bytes for an object of %u",
				contents.size, object->size);

	value = value_of(contents.bytes, object->size);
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

static int run_ds402_set(struct ctl *ctl, int count, char **args)
{
	const struct linmot_ds402_object *object;
	int err = find(ctl, args[1], &object);
	int64_t span, min, value;

	if (err)
		return err;
	span = INT64_C(1) << 8 * object->size;
	min = object->is_signed ? -span / 2 : 0;
	if (linmot_parse_integer(args[2], min, min + span - 1, &value))
		return ctl_fail(ctl, -EINVAL, "%s cannot be '%s'; give %" PRId64 " to %" PRId64,
				object->name, args[2], min, min + span - 1);
	return write_object(ctl, args[0], object->index, object->subindex, value, object->size);
}

static int parse_address(struct ctl *ctl, char **args, uint32_t *index, uint32_t *subindex)
{
	if (linmot_parse_hex(args[1], UINT16_MAX, index) ||
	    linmot_parse_hex(args[2], UINT8_MAX, subindex))
		return ctl_fail(
			ctl, -EINVAL,
			"'%s %s' is no index and sub-index; write them in hexadecimal, as in 6081 0",
			args[1], args[2]);
	return 0;
}

static int run_object_get(struct ctl *ctl, int count, char **args)
{
	__cleanup(contents_free) struct contents contents = {};
	char hex[2 * OBJECT_SIZE_MAX + 1] = "";
	uint32_t index = 0, subindex = 0;
	int err = parse_address(ctl, args, &index, &subindex);
	json_object *object;

	err = err ?: read_object(ctl, args[0], index, subindex, &contents);
	if (err)
		return err;

	for (size_t i = 0; i < contents.size && i < OBJECT_SIZE_MAX; i++)
		sprintf(hex + 2 * i, "%02X", contents.bytes[i]);
	object = json_object_new_object();
	json_object_object_add(object, "bytes", json_object_new_string(hex));
	if (contents.size <= sizeof(uint32_t))
		json_object_object_add(object, "value",
				       json_object_new_int64(
					       value_of(contents.bytes, contents.size)));
	ctl_print(ctl, object);
	return 0;
}

static int run_object_set(struct ctl *ctl, int count, char **args)
{
	uint32_t index = 0, subindex = 0;
	int64_t size = 4, value;
	int err = parse_address(ctl, args, &index, &subindex);

	if (err)
		return err;
	if (ctl_option(ctl, "size") && linmot_parse_integer(ctl_option(ctl, "size"), 1, 4, &size))
		return ctl_fail(ctl, -EINVAL, "--size is a number of bytes from 1 to 4");
	if (linmot_parse_integer(args[3], -(INT64_C(1) << (8 * size - 1)),
				 (INT64_C(1) << 8 * size) - 1, &value))
		return ctl_fail(ctl, -EINVAL, "'%s' is no whole number of %d bits", args[3],
				8 * (int)size);
	return write_object(ctl, args[0], index, subindex, value, size);
}

static const struct verb_option object_options[] = {
	{ "size", "BYTES", "the object's size (default 4)" },
	{},
};

static const struct verb verbs[] = {
	{ "ds402 list", "", "list the DS402 objects", 0, 0, .run = run_ds402_list },
	{ "ds402 get", "DRIVE OBJECT", "read a DS402 object by name", 2, 2, .run = run_ds402_get },
	{ "ds402 set", "DRIVE OBJECT VALUE", "write a DS402 object by name", 3, 3,
	  .run = run_ds402_set },
	{ "object get", "DRIVE INDEX SUBINDEX", "read an object by SDO", 3, 3,
	  .run = run_object_get },
	{ "object set", "DRIVE INDEX SUBINDEX VALUE",
	  "write an object of 4F10h or of the drive profile", 4, 4, object_options,
	  .run = run_object_set },
};

CTL_VERBS(verbs)
