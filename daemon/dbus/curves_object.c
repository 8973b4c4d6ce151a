// SPDX-License-Identifier: GPL-2.0-or-later
/* io.linmotd1.Curves */
#include <errno.h>
#include <string.h>

#include "base/failure.h"
#include "base/offload.h"
#include "dbus/services.h"
#include "formats/curve_csv.h"
#include "formats/input.h"
#include "formats/pvl.h"
#include "services/curve_transfer.h"
#include "services/curves.h"

static int read_id(struct call *call, uint16_t *id)
{
	return call_read(call, "q", id) ?: curves_check_id(call->drive, *id);
}

static int read_points(struct call *call, const void **points, size_t *count)
{
	int err = marshalled(sd_bus_message_read_array(call->message, 'i', points, count));

	*count /= sizeof(int32_t);
	return err;
}

static int append_summary(sd_bus_message *reply, const struct curve *curve)
{
	char name[CURVE_NAME_SIZE + 1];
	int err = marshalled(sd_bus_message_open_container(reply, 'r', "qssuu"));

	curve_name(curve, name);
	err = err ?: marshalled(sd_bus_message_append(reply, "q", curve->id));
	err = err ?: marshalled(dbus_append_text(reply, name));
	if (!err)
		err = marshalled(sd_bus_message_append(reply, "suu", curve_kinds[curve_kind(curve)],
						       curve_length(curve), curve->count));
	return err ?: marshalled(sd_bus_message_close_container(reply));
}

static int do_list(struct call *call)
{
	struct curve_set set = {};
	int err = curves_list(call->drive, &set);

	err = err ?: result_open(call->reply, "curves", "a(qssuu)");
	err = err ?: marshalled(sd_bus_message_open_container(call->reply, 'a', "(qssuu)"));
	for (size_t id = 1; id <= CURVE_ID_MAX && !err; id++)
		if (set.by_id[id])
			err = append_summary(call->reply, set.by_id[id]);
	curve_set_clear(&set);
	err = err ?: marshalled(sd_bus_message_close_container(call->reply));
	return err ?: result_close(call->reply);
}

static int do_read(struct call *call)
{
	__autofree struct curve *curve = NULL;
	char name[CURVE_NAME_SIZE + 1];
	uint16_t id;
	int err = read_id(call, &id) ?: curve_read(call->drive, id, &curve);

	if (err)
		return err;
	curve_name(curve, name);
	err = result_add_text(call->reply, "name", name);
	err = err ?: result_add(call->reply, "kind", "s", curve_kinds[curve_kind(curve)]);
	err = err ?: result_add(call->reply, "length", "u", curve_length(curve));
	if (err)
		return err;
	return result_add_array(call->reply, "points", "ai", curve->points,
				curve->count * sizeof(curve->points[0]));
}

static int do_write(struct call *call)
{
	static const char *const kinds[] = { "time", "cam", NULL };
	__autofree struct curve *curve = NULL;
	const char *name, *kind_name;
	const void *points;
	uint32_t length;
	size_t count = 0;
	uint16_t id;
	int kind, err;

	err = read_id(call, &id);
	if (!err)
		err = call_read(call, "ssu", &name, &kind_name, &length);
	err = err ?: read_points(call, &points, &count);
	if (err)
		return err;
	kind = choose_word("kind of curve", kind_name, kinds);
	err = kind < 0 ? kind : curve_new(kind, length, count, &curve);
	if (err)
		return err;

	memcpy(curve->points, points, count * sizeof(curve->points[0]));
	curve_set_id(curve, id);
	return curve_set_name(curve, name) ?: curve_write(call->drive, curve);
}

static int do_modify(struct call *call)
{
	__autofree struct curve *curve = NULL;
	const void *points;
	size_t count = 0;
	uint32_t first;
	uint16_t id;
	int err;

	err = read_id(call, &id) ?: call_read(call, "u", &first);
	err = err ?: read_points(call, &points, &count);
	err = err ?: curve_read(call->drive, id, &curve);
	if (err || !count)
		return err;
	if (first >= curve->count || count > curve->count - first)
		return fail(-ERANGE,
			    "curve %u has only the points 0 to %d; write it anew to lengthen it",
			    id, curve->count - 1);

	memcpy(curve->points + first, points, count * sizeof(curve->points[0]));
	return curve_write(call->drive, curve);
}

/* The file's curve @id or else its only one. */
static int take_from_pvl(struct linmot_text *text, uint16_t id, struct curve **curve,
			 struct notes *notes)
{
	__autosetup struct setup *file = NULL;
	unsigned int count;
	int err = pvl_read(text, &file);

	if (err)
		return err;
	count = curve_set_count(&file->curves);
	if (!count)
		return input_fail(0, "the file holds no curve");
	if (count > 1 && !file->curves.by_id[id])
		return input_fail(0,
				  "none of the file's %u curves has the ID %u; give one of theirs",
				  count, id);

	for (uint16_t each = 1; !file->curves.by_id[id]; each++)
		id = each;
	*curve = file->curves.by_id[id];
	file->curves.by_id[id] = NULL;
	return notes_append(notes, &file->foreign_notes);
}

struct import {
	struct call_bytes file;
	uint16_t id;
	bool is_csv;
	struct curve **curve;
	struct notes *notes;
};

static int parse_import(void *data)
{
	__autotext struct linmot_text text = {};
	struct import *import = data;
	int err = input_decode(&text, import->file.data, import->file.size);

	if (err)
		return err;
	import->is_csv = !pvl_detect(&text);
	return import->is_csv ? curve_csv_read(&text, import->curve) :
				take_from_pvl(&text, import->id, import->curve, import->notes);
}

/* CSV has no place for a name, so a curve that is got, edited and put keeps the one it had. */
static int keep_name(struct drive *drive, uint16_t id, struct curve *curve)
{
	__autofree struct curve *old = NULL;
	int err = curves_recover(drive) ?: curve_fetch(drive, id, false, &old);

	if (old)
		curve_copy_name(curve, old);
	return err;
}

static int do_import(struct call *call)
{
	__autonotes struct notes notes = {};
	__autofree struct curve *curve = NULL;
	const char *name = NULL;
	const struct call_option options[] = { { "name", "s", &name }, {} };
	struct import import = { .curve = &curve, .notes = &notes };
	int err;

	err = read_id(call, &import.id) ?: read_bytes(call->message, &import.file);
	err = err ?: read_options(call->message, options);
	err = err ?: offload(parse_import, &import);
	if (!err && import.is_csv)
		err = keep_name(call->drive, import.id, curve);
	if (!err && name)
		err = curve_set_name(curve, name);
	if (err)
		return err;

	curve_set_id(curve, import.id);
	return curve_write(call->drive, curve) ?: result_add_lines(call->reply, "notes", &notes);
}

struct csv_export {
	const struct curve *curve;
	char *text;
	size_t size;
};

static int format_csv(void *data)
{
	struct csv_export *export = data;
	FILE *out = open_memstream(&export->text, &export->size);
	int err;

	if (!out)
		return -ENOMEM;
	err = curve_csv_write(out, export->curve);
	return fclose(out) ? -ENOMEM : err;
}

static int add_csv(sd_bus_message *reply, const struct curve *curve)
{
	struct csv_export export = { curve };
	int err = offload(format_csv, &export);

	err = err ?: result_add_array(reply, "data", "ay", export.text, export.size);
	free(export.text);
	return err;
}

static int do_export(struct call *call)
{
	static const char *const formats[] = { "csv", "pvl", NULL };
	__autosetup struct setup *file = setup_new();
	const char *word;
	int format, err;
	uint16_t id;

	if (!file)
		return -ENOMEM;
	err = read_id(call, &id) ?: call_read(call, "s", &word);
	format = err ?: choose_word("format", word, formats);
	err = format < 0 ? format : curve_read(call->drive, id, &file->curves.by_id[id]);
	if (err)
		return err;
	return format ? result_add_pvl(call->reply, file) :
			add_csv(call->reply, file->curves.by_id[id]);
}

static int do_delete(struct call *call)
{
	uint16_t id;

	return read_id(call, &id) ?: curve_delete(call->drive, id);
}

static int do_delete_all(struct call *call)
{
	return curves_delete_all(call->drive);
}

static int do_save(struct call *call)
{
	return save_part(call, PART_CURVES);
}

JOB_METHOD(method_list, "list-curves", CALL_LOCK, do_list)
JOB_METHOD(method_read, "read-curve", CALL_LOCK, do_read)
JOB_METHOD(method_write, "write-curve", CALL_LOCK, do_write)
JOB_METHOD(method_modify, "write-curve", CALL_LOCK, do_modify)
JOB_METHOD(method_import, "write-curve", CALL_LOCK, do_import)
JOB_METHOD(method_export, "read-curve", CALL_LOCK, do_export)
JOB_METHOD(method_delete, "delete-curve", CALL_LOCK, do_delete)
CALL_METHOD(method_delete_all, CALL_LOCK, do_delete_all)
JOB_METHOD(method_save, "save-curves", CALL_LOCK, do_save)

static const sd_bus_vtable vtable[] = {
	SD_BUS_VTABLE_START(0),
	SD_BUS_METHOD_WITH_ARGS("List", SD_BUS_NO_ARGS, SD_BUS_RESULT("o", job), method_list, 0),
	SD_BUS_METHOD_WITH_ARGS("Read", SD_BUS_ARGS("q", id), SD_BUS_RESULT("o", job), method_read,
				0),
	SD_BUS_METHOD_WITH_ARGS("Write",
				SD_BUS_ARGS("q", id, "s", name, "s", kind, "u", length, "ai",
					    points),
				SD_BUS_RESULT("o", job), method_write, 0),
	SD_BUS_METHOD_WITH_ARGS("Modify", SD_BUS_ARGS("q", id, "u", first, "ai", points),
				SD_BUS_RESULT("o", job), method_modify, 0),
	SD_BUS_METHOD_WITH_ARGS("Import", SD_BUS_ARGS("q", id, "ay", file, "a{sv}", options),
				SD_BUS_RESULT("o", job), method_import, 0),
	SD_BUS_METHOD_WITH_ARGS("Export", SD_BUS_ARGS("q", id, "s", format),
				SD_BUS_RESULT("o", job), method_export, 0),
	SD_BUS_METHOD_WITH_ARGS("Delete", SD_BUS_ARGS("q", id), SD_BUS_RESULT("o", job),
				method_delete, 0),
	SD_BUS_METHOD("DeleteAll", "", "", method_delete_all, 0),
	SD_BUS_METHOD_WITH_ARGS("Save", SD_BUS_NO_ARGS, SD_BUS_RESULT("o", job), method_save, 0),
	SD_BUS_VTABLE_END,
};

const struct interface curves_interface = { DBUS_NAME ".Curves", vtable, ON_DRIVE };
