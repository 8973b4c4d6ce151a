// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A restore writes only what differs, so running it again completes it. What it cannot see, whether
 * the flash holds what the RAM does, is in the marks of services/state.h.
 */
#include <errno.h>
#include <sys/param.h>

#include "base/failure.h"
#include "base/log.h"
#include "common/bytes.h"
#include "dialects/dialect.h"
#include "services/backup.h"
#include "services/curves.h"
#include "services/flash.h"
#include "services/hold.h"
#include "services/kept.h"
#include "services/limits.h"
#include "services/services.h"
#include "services/setup_file.h"
#include "services/state.h"
#include "services/system.h"
#include "services/table.h"
#include "services/writable.h"

#define KEPT_ON_RESUMING "before-resuming.pvl"
#define HASH_STEP	 16384

/* The content of STATE_RESTORING. */
struct unfinished {
	uint64_t file_hash;
	char kept[KEPT_NAME_SIZE];
};

static int hash_file(const struct setup *file, uint64_t *hash)
{
	__autofree char *text = NULL;
	size_t size;
	int err = setup_format(file, &text, &size);

	*hash = HASH_START;
	for (size_t done = 0; !err && done < size; done += HASH_STEP) {
		*hash = hash_bytes(*hash, text + done, MIN(size - done, HASH_STEP));
		task_give_way();
	}
	return err;
}

/* The run that completes a restore must not pass the half-written state off as the old one. */
static bool resumes(struct drive *drive, uint64_t file_hash, struct restore *restore)
{
	__autofree struct unfinished *unfinished = NULL;
	char path[PATH_MAX];
	size_t size;

	if (!state_has(drive, STATE_RESTORING) ||
	    state_read_path(state_path(drive, STATE_RESTORING, path), sizeof(*unfinished),
			    (void **)&unfinished, &size) ||
	    size != sizeof(*unfinished) || unfinished->file_hash != file_hash ||
	    !state_has(drive, unfinished->kept))
		return false;
	state_path(drive, unfinished->kept, restore->kept);
	return true;
}

static int keep_current(struct drive *drive, const struct setup *file, struct restore *restore)
{
	struct unfinished unfinished = {};
	__autofree char *text = NULL;
	bool resumed;
	size_t size;
	int err = hash_file(file, &unfinished.file_hash);

	resumed = !err && resumes(drive, unfinished.file_hash, restore);
	if (err || !restore->comparison.differences.count)
		return err;

	/* The drive may have been changed, or replaced, since the first run. */
	if (resumed) {
		err = setup_format(restore->comparison.current, &text, &size);
		return err ?: state_write(drive, KEPT_ON_RESUMING, text, size);
	}

	err = kept_add(drive, "restore", restore->comparison.current, unfinished.kept);
	if (err)
		return err;
	state_path(drive, unfinished.kept, restore->kept);
	return state_write(drive, STATE_RESTORING, &unfinished, sizeof(unfinished));
}

static int check_changes(struct drive *drive, struct restore *restore)
{
	struct comparison *comparison = &restore->comparison;
	int err = parameters_check_limits(drive, comparison->changes, comparison->change_count);

	if (err == -ERANGE)
		return fail(-EMEDIUMTYPE, "%s", failure_text(err));
	if (err || !comparison->interface_changes)
		return err;

	/* Which of that layer's UPIDs hold the address and the mapping is not published. */
	fail(-EADDRNOTAVAIL,
	     "the file changes %zu of the interface layer's parameters, so the drive may have another bus address or mapping after its next reset",
	     comparison->interface_changes);
	if (restore->interface == INTERFACE_ASK && !restore->dry_run)
		return -EADDRNOTAVAIL;
	if (!restore->dry_run)
		log_drive(LOG_WARNING, drive, "%s", failure_text(-EADDRNOTAVAIL));
	return notes_add(&comparison->notes, "%s", failure_text(-EADDRNOTAVAIL));
}

/* Live parameters do, except those that the bus itself runs on or writes in every cycle. */
static bool applies_at_once(struct drive *drive, const struct parameter *change)
{
	return change->usage & USAGE_LIVE && layer_of_upid(change->upid) != LAYER_INTERFACE &&
	       !upid_is_cyclic(drive, change->upid);
}

static int update_ram(struct drive *drive, const struct comparison *comparison)
{
	__autofree struct op *ops = calloc(comparison->change_count + 1, sizeof(*ops));
	size_t count = 0;

	if (!ops)
		return -ENOMEM;
	for (size_t i = 0; i < comparison->change_count; i++) {
		const struct parameter *change = &comparison->changes[i];

		if (applies_at_once(drive, change))
			ops[count++] = (struct op){ OP_WRITE_RAM, change->upid, .tolerant = true,
						    .value = change->value };
	}
	if (!count)
		return 0;
	return limits_refresh_after(drive, ops_run(drive, ops, count, "writing parameters", NULL));
}

/* All parameters, since writing one may change another. */
static int read_back(struct drive *drive, struct restore *restore)
{
	const struct comparison *comparison = &restore->comparison;
	const struct setup_parameter *before = comparison->current->parameters;
	size_t count = comparison->current->parameter_count;
	__autofree struct op *ops = calloc(2 * count + 1, sizeof(*ops));
	int err;

	if (!ops)
		return -ENOMEM;
	for (size_t i = 0; i < 2 * count; i++)
		ops[i] = (struct op){ i % 2 ? OP_READ_RAM : OP_READ_ROM, before[i / 2].upid,
				      .tolerant = i % 2 };
	err = ops_run(drive, ops, 2 * count, "reading parameters back", NULL);

	for (size_t i = 0, n = 0; i < count && !err; i++) {
		bool changed = n < comparison->change_count &&
			       comparison->changes[n].upid == before[i].upid;
		uint32_t expected = changed ? comparison->changes[n++].value : before[i].value;
		const struct op *rom = &ops[2 * i], *ram = rom + 1;

		if (!parameter_reads_back(rom->value, expected))
			return fail(
				-EREMOTEIO,
				"UPID %04Xh reads back as %08Xh, not %08Xh; run the restore again",
				rom->index, rom->value, expected);
		restore->reset_needed |= ram->status ? changed : ram->value != rom->value;
	}
	return err;
}

/* The RAM now holds the file's objects, and those of the drive that the file does not replace. */
static int save_objects(struct drive *drive, const struct setup *file,
			struct comparison *comparison)
{
	const struct setup *current = comparison->current;
	__autofree struct setup *borrowing = setup_new();

	if (!borrowing)
		return -ENOMEM;
	for (size_t id = 1; id <= CURVE_ID_MAX; id++) {
		bool from_file = file->curves.by_id[id] || file->complete & PART_CURVES;

		borrowing->curves.by_id[id] = (from_file ? file : current)->curves.by_id[id];
	}
	for (size_t id = 1; id <= ENTRY_ID_MAX; id++) {
		bool from_file = file->table.by_id[id].present || file->complete & PART_TABLE;

		borrowing->table.by_id[id] = (from_file ? file : current)->table.by_id[id];
	}
	return flash_save(drive, flash_unsaved(drive, current->complete), borrowing,
			  &comparison->notes);
}

static int write_all(struct drive *drive, const struct setup *file, struct restore *restore)
{
	struct comparison *comparison = &restore->comparison;
	const struct setup *current = comparison->current;
	int err;

	err = parameters_write(drive, comparison->changes, comparison->change_count, STORE_ROM);
	err = err ?: update_ram(drive, comparison);
	if (!err && current->complete & PART_CURVES)
		err = curves_write_set(drive, &file->curves, file->complete & PART_CURVES,
				       &current->curves);
	if (!err && current->complete & PART_TABLE)
		err = table_write_set(drive, &file->table, file->complete & PART_TABLE,
				      &current->table);
	err = err ?: save_objects(drive, file, comparison);
	return err ?: read_back(drive, restore);
}

static int restore_held(struct drive *drive, const struct setup *file, struct restore *restore)
{
	int err = backup_compare(drive, file, restore->interface, &restore->comparison);

	err = err ?: check_changes(drive, restore);
	if (err)
		return err;
	if (restore->dry_run) {
		for (size_t i = 0; i < restore->comparison.change_count; i++)
			restore->reset_needed |= !applies_at_once(drive,
								  &restore->comparison.changes[i]);
		return backup_note_unsaved(drive, &restore->comparison);
	}
	err = keep_current(drive, file, restore);
	if (err)
		return err;

	err = write_all(drive, file, restore);
	if (!err)
		state_remove(drive, STATE_RESTORING);
	else if (restore->kept[0] && err != -EAGAIN)
		fail(err, "%s; the restore is unfinished: run it again, or go back with %s",
		     failure_text(err), restore->kept);
	return err;
}

int backup_restore(struct drive *drive, const struct setup *file, struct restore *restore)
{
	int err;

	if (restore->dry_run)
		return restore_held(drive, file, restore);

	err = drive_must(drive, OP_WRITE_ROM) ?: system_wait_for_reset(drive);
	err = err ?: hold_begin(drive, "a restore");
	if (err)
		return err;
	err = flash_recover(drive) ?: restore_held(drive, file, restore);
	hold_end(drive);
	if (!err && restore->kept[0])
		log_drive(LOG_NOTICE, drive, "restored; what it held before is in %s",
			  restore->kept);
	return err;
}
