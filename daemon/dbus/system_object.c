// SPDX-License-Identifier: GPL-2.0-or-later
/* io.linmotd1.System */

#include "core/bus_type.h"
#include "core/status.h"
#include "dbus/services.h"
#include "dialects/dialect.h"
#include "services/backup.h"
#include "services/error_log.h"
#include "services/flash.h"
#include "services/system.h"

struct system_state {
	const struct dialect *announced;
};

static const struct {
	const char *name;
	enum op_code code;
} capabilities[] = {
	{ "parameters", OP_READ_RAM },	       { "parameter-limits", OP_READ_MINIMUM },
	{ "parameter-list", OP_LIST_START },   { "curves", OP_CURVE_GET },
	{ "command-table", OP_TABLE_GET },     { "error-log", OP_LOG_COUNT },
	{ "defaults", OP_DEFAULTS },	       { "reset", OP_RESET },
	{ "stop-software", OP_STOP_SOFTWARE }, { "start-software", OP_START_SOFTWARE },
};

static DBUS_GETTER(get_services)
{
	int ret = sd_bus_message_open_container(reply, 'a', "s");
	struct drive *drive = object;

	for (size_t i = 0; i < ARRAY_SIZE(capabilities) && ret >= 0; i++)
		if (drive_can(drive, capabilities[i].code))
			ret = sd_bus_message_append(reply, "s", capabilities[i].name);
	if (ret >= 0 && drive->bus->type->has_objects)
		ret = sd_bus_message_append(reply, "s", "objects");
	return ret < 0 ? ret : sd_bus_message_close_container(reply);
}

static DBUS_GETTER(get_dialect)
{
	return sd_bus_message_append(reply, "s", dialect_of(object)->name);
}

static void changed(struct drive *drive)
{
	struct system_state *state = extension_state(&system_extension, drive);

	if (drive->removed || state->announced == dialect_of(drive))
		return;
	state->announced = dialect_of(drive);
	dbus_emit_changed(drive->bus, drive, &system_interface, NAMES("Services", "Dialect"));
}

static int do_read_trees(struct call *call)
{
	struct tree trees[LAYER_LAST + 1];
	int err = backup_read_trees(call->drive, trees);

	err = err ?: marshalled(sd_bus_message_open_container(call->reply, 'a', "(suuu)"));
	for (enum layer layer = LAYER_OS; layer <= LAYER_LAST && !err; layer++)
		if (trees[layer].known)
			err = call_append(call, "(suuu)", layer_names[layer], trees[layer].id,
					  trees[layer].main_version, trees[layer].sub_version);
	return err ?: marshalled(sd_bus_message_close_container(call->reply));
}

static int append_log_entry(struct call *call, const struct error_log_entry *entry)
{
	uint64_t time_ms = entry->hours * UINT64_C(3600000) + entry->milliseconds;
	enum layer source = entry->source <= LAYER_LAST ? entry->source : LAYER_UNKNOWN;
	const char *meaning = NULL;
	int err = marshalled(sd_bus_message_open_container(call->reply, 'r', "tqsss"));

	/* Those two layers number their errors in their own ways. */
	if (source != LAYER_OS && source != LAYER_APPLICATION)
		meaning = drive_error_text(call->drive, entry->code);

	if (!err)
		err = call_append(call, "tqs", time_ms, entry->code, layer_names[source]);
	err = err ?: marshalled(dbus_append_text(call->reply, entry->text));
	err = err ?: marshalled(dbus_append_text(call->reply, meaning ?: ""));
	return err ?: marshalled(sd_bus_message_close_container(call->reply));
}

static int do_read_error_log(struct call *call)
{
	struct error_log log = {};
	int err = error_log_read(call->drive, &log);

	err = err ?: call_append(call, "u", log.occurred);
	err = err ?: marshalled(sd_bus_message_open_container(call->reply, 'a', "(tqsss)"));
	for (size_t i = 0; i < log.count && !err; i++)
		err = append_log_entry(call, &log.entries[i]);
	return err ?: marshalled(sd_bus_message_close_container(call->reply));
}

static int do_load_defaults(struct call *call)
{
	__autonotes struct notes notes = {};
	char kept[PATH_MAX];
	const char *word;
	int ret = call_read(call, "s", &word);

	if (!ret && word[0]) {
		ret = choose_word("layer", word, &layer_names[LAYER_OS]);
		ret += ret < 0 ? 0 : LAYER_OS;
	}
	if (ret >= 0)
		ret = system_load_defaults(call->drive, ret, kept, &notes);
	ret = ret ?: result_add_text(call->reply, "kept", kept);
	return ret ?: result_add_lines(call->reply, "notes", &notes);
}

/* A reset, like a start, would cut short a save that an earlier daemon began. */
static int do_reset(struct call *call)
{
	return flash_recover(call->drive) ?: system_reset(call->drive);
}

static int do_stop_software(struct call *call)
{
	return system_stop_software(call->drive);
}

static int do_start_software(struct call *call)
{
	int err = drive_must(call->drive, OP_START_SOFTWARE) ?: flash_recover(call->drive);

	return err ?: flash_start_software(call->drive);
}

CALL_METHOD(method_read_trees, CALL_LOCK, do_read_trees)
CALL_METHOD(method_read_error_log, CALL_LOCK, do_read_error_log)
JOB_METHOD(method_load_defaults, "load-defaults", CALL_LOCK, do_load_defaults)
JOB_METHOD(method_reset, "reset", CALL_LOCK, do_reset)
CALL_METHOD(method_stop_software, CALL_LOCK, do_stop_software)
CALL_METHOD(method_start_software, CALL_LOCK, do_start_software)

static const sd_bus_vtable vtable[] = {
	SD_BUS_VTABLE_START(0),
	SD_BUS_METHOD_WITH_ARGS("ReadTrees", SD_BUS_NO_ARGS, SD_BUS_RESULT("a(suuu)", trees),
				method_read_trees, 0),
	SD_BUS_METHOD_WITH_ARGS("ReadErrorLog", SD_BUS_NO_ARGS,
				SD_BUS_RESULT("u", occurred, "a(tqsss)", entries),
				method_read_error_log, 0),
	SD_BUS_METHOD_WITH_ARGS("LoadDefaults", SD_BUS_ARGS("s", layer), SD_BUS_RESULT("o", job),
				method_load_defaults, 0),
	SD_BUS_METHOD_WITH_ARGS("Reset", SD_BUS_NO_ARGS, SD_BUS_RESULT("o", job), method_reset, 0),
	SD_BUS_METHOD("StopSoftware", "", "", method_stop_software, 0),
	SD_BUS_METHOD("StartSoftware", "", "", method_start_software, 0),
	SD_BUS_PROPERTY("Services", "as", get_services, 0, DBUS_EMITS),
	SD_BUS_PROPERTY("Dialect", "s", get_dialect, 0, DBUS_EMITS),
	SD_BUS_VTABLE_END,
};

const struct interface system_interface = { DBUS_NAME ".System", vtable, ON_DRIVE };

const struct extension system_extension = {
	.state_size = sizeof(struct system_state),
	.changed = changed,
};
