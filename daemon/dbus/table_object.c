// SPDX-License-Identifier: GPL-2.0-or-later
/* io.linmotd1.CommandTable */
#include <errno.h>

#include "base/failure.h"
#include "dbus/services.h"
#include "formats/input.h"
#include "formats/setup.h"
#include "services/table.h"

static int append_entry(sd_bus_message *reply, const struct entry *entry)
{
	char name[ENTRY_NAME_SIZE + 1], command[LINMOT_COMMAND_TEXT_SIZE];

	entry_name(entry, name);
	entry_command(entry, command);
	return marshalled(dbus_append_text(reply, name)) ?:
		       marshalled(sd_bus_message_append(reply, "sq", command, entry_next(entry)));
}

static int do_list(struct call *call)
{
	struct entry_set set;
	int err = table_read_all(call->drive, &set);

	err = err ?: result_open(call->reply, "entries", "a(qssq)");
	err = err ?: marshalled(sd_bus_message_open_container(call->reply, 'a', "(qssq)"));
	for (uint16_t id = 1; id <= ENTRY_ID_MAX && !err; id++) {
		if (!set.by_id[id].present)
			continue;
		err = marshalled(sd_bus_message_open_container(call->reply, 'r', "qssq"));
		err = err ?: call_append(call, "q", id);
		err = err ?: append_entry(call->reply, &set.by_id[id]);
		err = err ?: marshalled(sd_bus_message_close_container(call->reply));
	}
	err = err ?: marshalled(sd_bus_message_close_container(call->reply));
	return err ?: result_close(call->reply);
}

static int do_read(struct call *call)
{
	struct entry entry;
	uint16_t id;
	int err = call_read(call, "q", &id) ?: table_read(call->drive, id, &entry);

	return err ?: append_entry(call->reply, &entry);
}

static int do_write(struct call *call)
{
	const char *name, *command;
	struct entry entry;
	uint16_t id, next;
	int err;

	err = call_read(call, "qssq", &id, &name, &command, &next);
	err = err ?: entry_make(&entry, name, next, command, &call->drive->config->traits);
	return err ?: table_write(call->drive, id, &entry);
}

static int do_import(struct call *call)
{
	__autosetup struct setup *file = NULL;
	struct entry_set current;
	int err = read_pvl(call->message, &file);

	if (!err && !entry_set_count(&file->table))
		return input_fail(0, "the file holds no TableEntry object");
	err = err ?: table_read_all(call->drive, &current);
	err = err ?: table_write_set(call->drive, &file->table, false, &current);
	return err ?: result_add_lines(call->reply, "notes", &file->foreign_notes);
}

static int do_export(struct call *call)
{
	__autosetup struct setup *file = setup_new();
	int err;

	if (!file)
		return -ENOMEM;
	err = table_read_all(call->drive, &file->table);
	if (!err && !entry_set_count(&file->table))
		return fail(-ENOENT, "the command table is empty");
	return err ?: result_add_pvl(call->reply, file);
}

static int do_delete(struct call *call)
{
	uint16_t id;

	return call_read(call, "q", &id) ?: table_delete(call->drive, id);
}

static int do_delete_all(struct call *call)
{
	return table_delete_all(call->drive);
}

static int do_save(struct call *call)
{
	return save_part(call, PART_TABLE);
}

JOB_METHOD(method_list, "read-table", CALL_LOCK, do_list)
CALL_METHOD(method_read, CALL_LOCK, do_read)
CALL_METHOD(method_write, CALL_LOCK, do_write)
JOB_METHOD(method_import, "write-table", CALL_LOCK, do_import)
JOB_METHOD(method_export, "read-table", CALL_LOCK, do_export)
CALL_METHOD(method_delete, CALL_LOCK, do_delete)
CALL_METHOD(method_delete_all, CALL_LOCK, do_delete_all)
JOB_METHOD(method_save, "save-table", CALL_LOCK, do_save)

static const sd_bus_vtable vtable[] = {
	SD_BUS_VTABLE_START(0),
	SD_BUS_METHOD_WITH_ARGS("List", SD_BUS_NO_ARGS, SD_BUS_RESULT("o", job), method_list, 0),
	SD_BUS_METHOD_WITH_ARGS("Read", SD_BUS_ARGS("q", id),
				SD_BUS_RESULT("s", name, "s", command, "q", next), method_read, 0),
	SD_BUS_METHOD_WITH_ARGS("Write", SD_BUS_ARGS("q", id, "s", name, "s", command, "q", next),
				SD_BUS_NO_RESULT, method_write, 0),
	SD_BUS_METHOD_WITH_ARGS("Import", SD_BUS_ARGS("ay", file), SD_BUS_RESULT("o", job),
				method_import, 0),
	SD_BUS_METHOD_WITH_ARGS("Export", SD_BUS_NO_ARGS, SD_BUS_RESULT("o", job), method_export,
				0),
	SD_BUS_METHOD_WITH_ARGS("Delete", SD_BUS_ARGS("q", id), SD_BUS_NO_RESULT, method_delete, 0),
	SD_BUS_METHOD("DeleteAll", "", "", method_delete_all, 0),
	SD_BUS_METHOD_WITH_ARGS("Save", SD_BUS_NO_ARGS, SD_BUS_RESULT("o", job), method_save, 0),
	SD_BUS_VTABLE_END,
};

const struct interface table_interface = { DBUS_NAME ".CommandTable", vtable, ON_DRIVE };
