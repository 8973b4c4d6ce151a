// SPDX-License-Identifier: GPL-2.0-or-later
/* io.linmotd1.Backup */
#include "dbus/services.h"
#include "services/backup.h"
#include "services/flash.h"
#include "services/setup_file.h"

static int choose_policy(const char *word, enum interface_policy *policy)
{
	static const char *const policies[] = { "ask", "write", "keep", NULL };
	int ret = choose_word("choice for the interface layer", word, policies);

	*policy = ret;
	return ret < 0 ? ret : 0;
}

static int add_comparison(sd_bus_message *reply, const struct comparison *comparison)
{
	return result_add_lines(reply, "differences", &comparison->differences) ?:
		       result_add_lines(reply, "notes", &comparison->notes);
}

int save_part(struct call *call, unsigned int part)
{
	__autonotes struct notes notes = {};
	bool written;
	int err = flash_save_if_changed(call->drive, part, &written, &notes);

	err = err ?: result_add(call->reply, "written", "b", written);
	return err ?: result_add_lines(call->reply, "notes", &notes);
}

static int do_create(struct call *call)
{
	__autosetup struct setup *like = NULL, *backup = NULL;
	struct call_bytes like_file = {};
	const struct call_option options[] = { { "like", "ay", &like_file }, {} };
	int err = read_options(call->message, options);

	if (!err && like_file.data)
		err = setup_parse(like_file.data, like_file.size, &like);
	err = err ?: backup_take(call->drive, like, &backup);
	if (err)
		return err;

	err = result_add_pvl(call->reply, backup);
	err = err ?: result_add(call->reply, "parameters", "u", (uint32_t)backup->parameter_count);
	err = err ?: result_add(call->reply, "curves", "u", curve_set_count(&backup->curves));
	err = err ?: result_add(call->reply, "entries", "u", entry_set_count(&backup->table));
	return err ?: result_add_lines(call->reply, "notes", &backup->gaps);
}

static int do_compare(struct call *call)
{
	__autocomparison struct comparison comparison = {};
	__autosetup struct setup *file = NULL;
	const char *interface = "ask";
	const struct call_option options[] = { { "interface", "s", &interface }, {} };
	enum interface_policy policy;
	int err;

	err = read_pvl(call->message, &file) ?: read_options(call->message, options);
	err = err ?: choose_policy(interface, &policy);
	err = err ?: backup_compare(call->drive, file, policy, &comparison);
	err = err ?: backup_note_unsaved(call->drive, &comparison);
	return err ?: add_comparison(call->reply, &comparison);
}

static int do_restore(struct call *call)
{
	const char *interface = "ask";
	int dry_run = false, err;
	const struct call_option options[] = {
		{ "interface", "s", &interface },
		{ "dry_run", "b", &dry_run },
		{},
	};
	__autosetup struct setup *file = NULL;
	struct restore restore = {};

	err = read_pvl(call->message, &file) ?: read_options(call->message, options);
	err = err ?: choose_policy(interface, &restore.interface);
	restore.dry_run = dry_run;
	err = err ?: backup_restore(call->drive, file, &restore);
	err = err ?: add_comparison(call->reply, &restore.comparison);
	err = err ?: result_add(call->reply, "reset_needed", "b", restore.reset_needed);
	err = err ?: result_add_text(call->reply, "kept", restore.kept);
	comparison_clear(&restore.comparison);
	return err;
}

JOB_METHOD(method_create, "backup", CALL_LOCK, do_create)
JOB_METHOD(method_compare, "compare", CALL_LOCK, do_compare)
JOB_METHOD(method_restore, "restore", CALL_LOCK, do_restore)

static const sd_bus_vtable vtable[] = {
	SD_BUS_VTABLE_START(0),
	SD_BUS_METHOD_WITH_ARGS("Create", SD_BUS_ARGS("a{sv}", options), SD_BUS_RESULT("o", job),
				method_create, 0),
	SD_BUS_METHOD_WITH_ARGS("Compare", SD_BUS_ARGS("ay", file, "a{sv}", options),
				SD_BUS_RESULT("o", job), method_compare, 0),
	SD_BUS_METHOD_WITH_ARGS("Restore", SD_BUS_ARGS("ay", file, "a{sv}", options),
				SD_BUS_RESULT("o", job), method_restore, 0),
	SD_BUS_VTABLE_END,
};

const struct interface backup_interface = { DBUS_NAME ".Backup", vtable, ON_DRIVE };
