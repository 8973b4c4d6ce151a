// SPDX-License-Identifier: GPL-2.0-or-later
/* Whether a file suits a drive, and where the two differ. */
#include <errno.h>
#include <inttypes.h>

#include "base/failure.h"
#include "dialects/dialect.h"
#include "dialects/known.h"
#include "services/backup.h"
#include "services/curves.h"
#include "services/flash.h"
#include "services/table.h"

struct comparer {
	struct drive *drive;
	const struct setup *file;
	enum interface_policy interface;
	struct comparison *result;
	size_t read_only;
};

void comparison_clear(struct comparison *comparison)
{
	setup_free(&comparison->current);
	free(comparison->changes);
	notes_clear(&comparison->differences);
	notes_clear(&comparison->notes);
	*comparison = (struct comparison){};
}

int tree_check(enum layer layer, const struct tree *file, const struct tree *drive)
{
	const char *name = layer_names[layer];

	if (file->id != drive->id)
		return fail(
			-EMEDIUMTYPE,
			"the file is for tree %u of the %s layer, but the drive has tree %u; %s",
			file->id, name, drive->id,
			layer == LAYER_INTERFACE ? "to copy the rest, keep the interface layer" :
						   "it is for another model or firmware");
	if (file->main_version != drive->main_version || file->sub_version > drive->sub_version)
		return fail(
			-EMEDIUMTYPE,
			"the file is for version %u.%u of the %s layer, but the drive has %u.%u; install firmware with main version %u and sub version %u or later",
			file->main_version, file->sub_version, name, drive->main_version,
			drive->sub_version, file->main_version, file->sub_version);
	return 0;
}

static int compare_trees(struct comparer *comparer)
{
	struct notes *notes = &comparer->result->notes;
	bool unchecked = false;
	int err = 0;

	for (enum layer layer = LAYER_OS; layer <= LAYER_LAST && !err; layer++) {
		const struct tree *file = &comparer->file->trees[layer];
		const struct tree *drive = &comparer->result->current->trees[layer];

		if (!file->known ||
		    (layer == LAYER_INTERFACE && comparer->interface == INTERFACE_KEEP))
			continue;
		if (drive->known)
			err = tree_check(layer, file, drive);
		if (!err && drive->sub_version > file->sub_version)
			err = notes_add(
				notes,
				"the drive's %s layer is newer than the file, so it may have parameters that the file lacks",
				layer_names[layer]);
	}

	for (size_t i = 0; i < comparer->file->parameter_count; i++) {
		enum layer layer = comparer->file->parameters[i].layer;

		unchecked |= !comparer->file->trees[layer].known ||
			     !comparer->result->current->trees[layer].known;
	}
	if (!err && unchecked)
		err = notes_add(
			notes, "%s",
			"the file or the drive lacks a tree's version, so only the UPIDs were checked for compatibility");
	return err;
}

static bool in_interface(const struct comparer *comparer, const struct setup_parameter *parameter)
{
	if (comparer->drive->model.generation == DRIVE_GENERATION_B1100)
		return parameter->layer == LAYER_INTERFACE;
	return layer_of_upid(parameter->upid) == LAYER_INTERFACE;
}

/* Returns 1 if the parameter can be written, as far as the drive tells. */
static int is_writable(struct drive *drive, struct parameter *change)
{
	int err;

	if (!drive_can(drive, OP_LIST_START))
		return 1;
	err = parameter_usage(drive, change->upid, &change->usage);
	if (err)
		return err == -ENOENT ? 1 : err;
	return !!(change->usage & USAGE_ROM_WRITE);
}

static int compare_parameter(struct comparer *comparer, const struct setup_parameter *wanted,
			     const struct parameter *found)
{
	struct comparison *result = comparer->result;
	struct parameter *change = &result->changes[result->change_count];
	struct drive *drive = comparer->drive;
	uint16_t upid = wanted->upid;
	const char *caption = known_caption(drive, upid);
	int ret;

	task_give_way();
	if (found->status) {
		ret = op_fail(&(struct op){ OP_READ_ROM, upid, .status = found->status });
		return fail(-EMEDIUMTYPE, "line %u: %s", wanted->line, failure_text(ret));
	}
	ret = backup_add_parameter(drive, result->current, upid, wanted->layer, found->value);
	if (ret || found->value == wanted->value)
		return ret;

	*change = (struct parameter){ upid, .value = wanted->value };
	ret = is_writable(drive, change);
	comparer->read_only += !ret;
	if (ret <= 0)
		return ret;

	result->change_count++;
	result->interface_changes += in_interface(comparer, wanted);
	return notes_add(&result->differences,
			 "UPID %04Xh%s%s: %" PRId64 " in the drive, %" PRId64 " in the file", upid,
			 caption ? " " : "", caption ?: "", known_value(drive, upid, found->value),
			 known_value(drive, upid, wanted->value));
}

static bool is_compared(const struct comparer *comparer, const struct setup_parameter *parameter)
{
	return comparer->interface != INTERFACE_KEEP || !in_interface(comparer, parameter);
}

static int compare_parameters(struct comparer *comparer)
{
	__autofree struct parameter *found = NULL;
	const struct setup *file = comparer->file;
	struct comparison *result = comparer->result;
	size_t count = 0;
	int err;

	found = calloc(file->parameter_count + 1, sizeof(*found));
	result->changes = calloc(file->parameter_count + 1, sizeof(*result->changes));
	if (!found || !result->changes)
		return -ENOMEM;
	for (size_t i = 0; i < file->parameter_count; i++)
		if (is_compared(comparer, &file->parameters[i]))
			found[count++].upid = file->parameters[i].upid;
	err = parameters_try(comparer->drive, found, count, SOURCE_ROM);
	if (err == -ENOENT)
		return fail(-EMEDIUMTYPE, "%s; the file is for another model", failure_text(err));

	for (size_t i = 0, n = 0; i < file->parameter_count && !err; i++)
		if (is_compared(comparer, &file->parameters[i]))
			err = compare_parameter(comparer, &file->parameters[i], &found[n++]);
	if (!err && comparer->read_only)
		err = notes_add(&result->notes,
				"%zu read-only parameters differ, and are passed over",
				comparer->read_only);
	return err;
}

static int note_object(struct comparer *comparer, const char *kind, size_t id, bool in_file,
		       bool in_drive)
{
	const char *how = "differs";

	if (in_file != in_drive)
		how = in_file ? "only in the file" : "only in the drive";
	return notes_add(&comparer->result->differences, "%s %zu: %s", kind, id, how);
}

static int unsuitable(int err, const char *what)
{
	return fail(-EMEDIUMTYPE, "the file holds %s: %s", what, failure_text(err));
}

static int compare_curves(struct comparer *comparer)
{
	const struct curve_set *file = &comparer->file->curves;
	struct setup *current = comparer->result->current;
	bool exact = comparer->file->complete & PART_CURVES;
	int err = 0;

	for (size_t id = 1; id <= CURVE_ID_MAX && !err; id++)
		err = file->by_id[id] ? curves_check_id(comparer->drive, id) : 0;
	if (err)
		return unsuitable(err, "curves");
	if (!drive_can(comparer->drive, OP_CURVE_GET) || (!exact && !curve_set_count(file)))
		return 0;

	err = curves_read_all(comparer->drive, &current->curves);
	current->complete |= PART_CURVES;
	for (size_t id = 1; id <= CURVE_ID_MAX && !err; id++) {
		const struct curve *wanted = file->by_id[id], *found = current->curves.by_id[id];

		if ((wanted || exact) && !curve_equal(wanted, found))
			err = note_object(comparer, "curve", id, wanted, found);
	}
	return err;
}

static int compare_table(struct comparer *comparer)
{
	const struct entry_set *file = &comparer->file->table;
	struct setup *current = comparer->result->current;
	bool exact = comparer->file->complete & PART_TABLE;
	int err = drive_must(comparer->drive, OP_TABLE_GET);

	if (err && entry_set_count(file))
		return unsuitable(err, "a command table");
	if (err || (!exact && !entry_set_count(file)))
		return 0;

	err = table_read_all(comparer->drive, &current->table);
	current->complete |= PART_TABLE;
	for (size_t id = 1; id <= ENTRY_ID_MAX && !err; id++) {
		const struct entry *wanted = &file->by_id[id], *found = &current->table.by_id[id];

		if ((wanted->present || exact) && !entry_equal(wanted, found))
			err = note_object(comparer, "table entry", id, wanted->present,
					  found->present);
	}
	return err;
}

int backup_compare(struct drive *drive, const struct setup *file, enum interface_policy interface,
		   struct comparison *comparison)
{
	struct comparer comparer = { drive, file, interface, comparison };
	int err = drive_must(drive, OP_READ_ROM);

	err = err ?: notes_append(&comparison->notes, &file->foreign_notes);
	for (size_t i = 0; i < file->gaps.count && !err; i++)
		err = notes_add(&comparison->notes, "the backup is not complete: %s",
				file->gaps.lines[i]);

	err = err ?: backup_begin(drive, &comparison->current);
	err = err ?: compare_trees(&comparer);
	err = err ?: compare_parameters(&comparer);
	err = err ?: compare_curves(&comparer);
	return err ?: compare_table(&comparer);
}

int backup_note_unsaved(const struct drive *drive, struct comparison *comparison)
{
	unsigned int unsaved = flash_unsaved(drive, comparison->current->complete);
	int err = 0;

	if (unsaved & PART_CURVES)
		err = notes_add(
			&comparison->notes, "%s",
			"curves were changed since their last save, so the flash may differ");
	if (!err && unsaved & PART_TABLE)
		err = notes_add(
			&comparison->notes, "%s",
			"the command table was changed since its last save, so the flash may differ");
	return err;
}
