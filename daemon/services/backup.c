// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <string.h>

#include "base/failure.h"
#include "dialects/dialect.h"
#include "dialects/known.h"
#include "services/backup.h"
#include "services/curves.h"
#include "services/table.h"

#define USAGE_SETTING (USAGE_ROM_READ | USAGE_ROM_WRITE)

struct setup *backup_new(const struct drive *drive)
{
	struct setup *backup = setup_new();

	if (!backup)
		return NULL;
	backup->is_backup = true;
	snprintf(backup->model, sizeof(backup->model), "%s", drive->model.name);
	snprintf(backup->serial, sizeof(backup->serial), "%s", drive->model.serial);
	return backup;
}

/* The tree's ID, main version and sub version: configuration manual, table 4. */
static const uint16_t tree_upids[LAYER_LAST + 1][3] = {
	[LAYER_OS] = { 0x0539, 0x0532, 0x0533 },
	[LAYER_MC] = { 0x0561, 0x055a, 0x055b },
	[LAYER_INTERFACE] = { 0x0589, 0x0582, 0x0583 },
	[LAYER_APPLICATION] = { 0x05b1, 0x05aa, 0x05ab },
};

int backup_read_trees(struct drive *drive, struct tree trees[LAYER_LAST + 1])
{
	for (enum layer layer = LAYER_OS; layer <= LAYER_LAST; layer++) {
		const uint16_t *upids = tree_upids[layer];
		struct parameter items[] = { { upids[0] }, { upids[1] }, { upids[2] } };
		int err;

		/* Its numbers for them are not published. */
		trees[layer] = (struct tree){};
		if (drive->model.generation == DRIVE_GENERATION_B1100)
			continue;

		err = parameters_try(drive, items, ARRAY_SIZE(items), SOURCE_RAM);
		if (!err && items[0].status)
			err = parameters_try(drive, items, ARRAY_SIZE(items), SOURCE_ROM);
		if (err)
			return err;
		if (!items[0].status && !items[1].status && !items[2].status)
			trees[layer] = (struct tree){ true, items[0].value, items[1].value,
						      items[2].value };
	}
	return 0;
}

int backup_begin(struct drive *drive, struct setup **backup)
{
	*backup = backup_new(drive);
	return *backup ? backup_read_trees(drive, (*backup)->trees) : -ENOMEM;
}

int backup_add_parameter(const struct drive *drive, struct setup *backup, uint16_t upid,
			 enum layer layer, uint32_t value)
{
	struct setup_parameter parameter = { upid, layer, value,
					     .caption = known_caption(drive, upid) };

	if (drive->model.generation != DRIVE_GENERATION_B1100)
		parameter.layer = layer_of_upid(upid);
	return setup_add_parameter(backup, &parameter);
}

static int take_listed(struct drive *drive, struct setup *backup)
{
	struct parameter_list list;
	size_t count = 0;
	int err = parameters_list(drive, false, &list);

	for (size_t i = 0; i < list.count; i++)
		if ((list.items[i].usage & USAGE_SETTING) == USAGE_SETTING)
			list.items[count++] = list.items[i];
	err = err ?: parameters_try(drive, list.items, count, SOURCE_ROM);

	for (size_t i = 0; i < count && !err; i++) {
		const struct parameter *item = &list.items[i];

		/* A string's own UPID has no value; its stringlets are listed too. */
		if (item->status == STATUS_WRONG_TYPE)
			continue;
		if (item->status)
			err = notes_add(&backup->gaps,
					"the drive lists UPID %04Xh, but refuses to read it",
					item->upid);
		else
			err = backup_add_parameter(drive, backup, item->upid, LAYER_UNKNOWN,
						   item->value);
	}
	free(list.items);
	if (!backup->gaps.count)
		backup->complete |= PART_PARAMETERS;
	return err;
}

static int take_if_present(struct drive *drive, struct setup *backup, uint16_t upid,
			   enum layer layer)
{
	struct parameter item = { upid };
	int err;

	for (size_t i = 0; i < backup->parameter_count; i++)
		if (backup->parameters[i].upid == upid)
			return 0;
	err = parameters_try(drive, &item, 1, SOURCE_ROM);
	if (err || item.status)
		return err;
	return backup_add_parameter(drive, backup, upid, layer, item.value);
}

/* Trying every UPID would not tell settings from calibration values, which must not be copied. */
static int take_named(struct drive *drive, const struct setup *like, struct setup *backup)
{
	int err = 0;

	for (size_t i = 0; like && i < like->parameter_count && !err; i++)
		err = take_if_present(drive, backup, like->parameters[i].upid,
				      like->parameters[i].layer);

	for (const struct known_parameter *known = known_parameters; known->name && !err; known++) {
		uint16_t upid = known_upid(drive, known);
		bool string = known->type == KNOWN_STRING;

		if (!upid || !known->setting)
			continue;
		for (int i = string; i <= (string ? STRINGLETS_MAX : 0) && !err; i++)
			err = take_if_present(drive, backup, upid + i, LAYER_UNKNOWN);
	}

	if (err)
		return err;
	return notes_add(
		&backup->gaps,
		"%s cannot list its UPIDs, so only %zu parameters are covered: those known by name%s",
		dialect_of(drive)->title, backup->parameter_count,
		like ? " or from the given file" :
		       "; to cover more, name a PVL file that lists them (--like)");
}

static int take_curves(struct drive *drive, struct setup *backup)
{
	int err = curves_read_all(drive, &backup->curves);

	/* Better no backup than one that a restore refuses. */
	for (size_t id = 1; id <= CURVE_ID_MAX && !err; id++)
		if (backup->curves.by_id[id] && curve_check(backup->curves.by_id[id]))
			err = fail(-EPROTO, "%s; delete that curve or write it again",
				   failure_text(-EINVAL));
	backup->complete |= PART_CURVES;
	return err;
}

static int take_table(struct drive *drive, struct setup *backup)
{
	int err = table_read_all(drive, &backup->table);

	for (size_t id = 1; id <= ENTRY_ID_MAX && !err; id++)
		if (backup->table.by_id[id].present && entry_check(&backup->table.by_id[id]))
			err = fail(-EPROTO, "entry %zu: %s; delete it or write it again", id,
				   failure_text(-EINVAL));
	backup->complete |= PART_TABLE;
	return err;
}

int backup_take_parameters(struct drive *drive, const struct setup *like, struct setup **backup)
{
	int err = drive_must(drive, OP_READ_ROM) ?: backup_begin(drive, backup);

	if (err)
		return err;
	err = drive_can(drive, OP_LIST_START) ? take_listed(drive, *backup) :
						take_named(drive, like, *backup);
	return err ?: setup_sort(*backup);
}

int backup_take(struct drive *drive, const struct setup *like, struct setup **backup)
{
	int err = backup_take_parameters(drive, like, backup);

	if (!err && drive_can(drive, OP_CURVE_GET))
		err = take_curves(drive, *backup);
	if (!err && drive_can(drive, OP_TABLE_GET))
		err = take_table(drive, *backup);
	if (!err && like && like->foreign) {
		(*backup)->foreign = strdup(like->foreign);
		err = (*backup)->foreign ? 0 : -ENOMEM;
	}
	return err;
}
