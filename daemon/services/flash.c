// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <string.h>
#include <sys/param.h>

#include "base/failure.h"
#include "base/log.h"
#include "base/progress.h"
#include "dialects/dialect.h"
#include "services/backup.h"
#include "services/curves.h"
#include "services/flash.h"
#include "services/hold.h"
#include "services/recovery.h"
#include "services/services.h"
#include "services/setup_file.h"
#include "services/state.h"
#include "services/system.h"
#include "services/table.h"

#define FLASH_PARTS	 (PART_CURVES | PART_TABLE)
#define POLL_INTERVAL_US (100 * US_PER_MS)

static const struct flash_part {
	enum setup_part part;
	const char *stage;
	const char *unsaved;
	const char *copy;
	enum op_code save;
	enum op_code poll;
} flash_parts[] = {
	{ PART_CURVES, "saving the curves", STATE_CURVES_UNSAVED, STATE_CURVES_SAVED,
	  OP_CURVES_SAVE, OP_CURVES_POLL },
	{ PART_TABLE, "saving the command table", STATE_TABLE_UNSAVED, STATE_TABLE_SAVED,
	  OP_TABLE_SAVE, OP_TABLE_POLL },
};

static const struct flash_part *flash_part(enum setup_part part)
{
	return &flash_parts[part == PART_TABLE];
}

unsigned int flash_unsaved(const struct drive *drive, unsigned int parts)
{
	unsigned int unsaved = 0;

	for (size_t i = 0; i < ARRAY_SIZE(flash_parts); i++)
		if (drive_can(drive, flash_parts[i].save) &&
		    state_has(drive, flash_parts[i].unsaved))
			unsaved |= flash_parts[i].part;
	return unsaved & parts;
}

/* Where there is nothing to poll, the save's own reply comes when it is done. */
static int wait_idle(struct drive *drive, const struct flash_part *part)
{
	uint64_t deadline_us = task_now_us() + FLASH_TIMEOUT_MS * US_PER_MS;

	while (drive_can(drive, part->poll)) {
		uint32_t status = STATUS_MORE;
		int err = op_run(drive, part->poll, 0, 0, &status);

		/* Whatever else a busy drive answers, starting its software now could ruin the save. */
		if (err == -ENOLINK || err == -ECANCELED)
			return err;
		if (status == STATUS_OK)
			break;
		if (status != STATUS_MORE)
			return fail(-EREMOTEIO, "%s: the drive reports status %02Xh", part->stage,
				    status);
		if (task_now_us() > deadline_us)
			return fail(-ETIMEDOUT, "%s: the flash is still busy after %d s",
				    part->stage, FLASH_TIMEOUT_MS / 1000);
		err = task_sleep_us(POLL_INTERVAL_US);
		if (err)
			return err;
	}
	return 0;
}

static int save_and_wait(struct drive *drive, const struct flash_part *part)
{
	int err = op_run(drive, part->save, 0, 0, NULL);
	struct failure cause = *failure_current();

	if (!err)
		return wait_idle(drive, part);
	/* It may be only the reply that went wrong. */
	wait_idle(drive, part);
	*failure_current() = cause;
	return err;
}

/* *@started: the software runs again, whatever became of the save. */
static int stop_save_start(struct drive *drive, unsigned int parts, bool *started)
{
	struct failure cause;
	int err, start_err;

	err = op_run(drive, OP_STOP_SOFTWARE, 0, 0, NULL);
	for (size_t i = 0; i < ARRAY_SIZE(flash_parts) && !err; i++) {
		const struct flash_part *part = &flash_parts[i];

		if (!(parts & part->part))
			continue;
		progress_report(part->stage, 0, 0);
		err = save_and_wait(drive, part);
		if (!err)
			state_remove(drive, part->unsaved);
	}

	cause = *failure_current();
	start_err = system_start_software(drive);
	*started = !start_err;
	if (start_err)
		recovery_start(drive);
	if (!err)
		return start_err;
	*failure_current() = cause;
	return err;
}

static int read_parts(struct drive *drive, unsigned int parts, struct setup **setup)
{
	int err = 0;

	*setup = setup_new();
	if (!*setup)
		return -ENOMEM;
	if (parts & PART_CURVES)
		err = curves_read_all(drive, &(*setup)->curves);
	if (!err && parts & PART_TABLE)
		err = table_read_all(drive, &(*setup)->table);
	return err;
}

/*
 * A reset loads both parts from the flash, and a start of the MC software is said to do so too.
 * Gives @parts what @before has again. Returns 1 if they had lost it.
 */
static int put_back(struct drive *drive, unsigned int parts, const struct setup *before)
{
	__autosetup struct setup *after = NULL;
	int err = read_parts(drive, parts, &after);
	bool lost = false;

	if (!err && parts & PART_CURVES) {
		for (size_t id = 1; id <= CURVE_ID_MAX; id++)
			lost |= !curve_equal(before->curves.by_id[id], after->curves.by_id[id]);
		err = curves_write_set(drive, &before->curves, true, &after->curves);
	}
	if (!err && parts & PART_TABLE) {
		for (size_t id = 1; id <= ENTRY_ID_MAX; id++)
			lost |= !entry_equal(&before->table.by_id[id], &after->table.by_id[id]);
		err = table_write_set(drive, &before->table, true, &after->table);
	}
	if (err)
		return fail_context(err, "putting back what was only in RAM");
	return lost;
}

/* @others has the part that is not among @parts, if there is one. */
static int save_and_put_back(struct drive *drive, unsigned int parts, const struct setup *ram,
			     const struct setup *others)
{
	bool resets = !drive_can(drive, OP_START_SOFTWARE), started;
	struct service_state *state = service_state(drive);
	int err, own = 0, other;
	struct failure cause;

	state->saving = true;
	err = stop_save_start(drive, parts, &started);
	state->saving = false;
	if (!started)
		return err;

	cause = *failure_current();
	/* A reset shows what a save is worth, and one that failed may have left the flash empty. */
	if (resets || err)
		own = put_back(drive, parts, ram);
	if (!err && own > 0)
		own = fail(
			-EREMOTEIO,
			"the flash does not hold what was saved, which is in RAM again; save once more");
	if (!err && own < 0) {
		err = own;
		cause = *failure_current();
	}
	other = put_back(drive, FLASH_PARTS & ~parts, others);
	if (!err)
		return MIN(other, 0);
	*failure_current() = cause;
	return err;
}

int flash_start_software(struct drive *drive)
{
	unsigned int parts = flash_unsaved(drive, FLASH_PARTS);
	__autosetup struct setup *before = NULL;
	int ret = read_parts(drive, parts, &before);

	if (ret == -ECANCELED || ret == -ENOLINK)
		return ret;
	/* The software must run, even on a drive that shows nothing while it is stopped. */
	if (ret) {
		log_drive(LOG_WARNING, drive, "unsaved curves and entries may be lost: %s",
			  failure_text(ret));
		return system_start_software(drive);
	}
	task_shield_begin();
	ret = system_start_software(drive) ?: put_back(drive, parts, before);
	task_shield_end();
	return MIN(ret, 0);
}

/* One part of @ram as a backup, which a restore takes. */
static int format_part(const struct drive *drive, enum setup_part part, const struct setup *ram,
		       char **text, size_t *size)
{
	__autofree struct setup *borrowing = backup_new(drive);

	if (!borrowing)
		return -ENOMEM;
	borrowing->complete = part;
	if (part == PART_CURVES)
		borrowing->curves = ram->curves;
	else
		borrowing->table = ram->table;
	return setup_format(borrowing, text, size);
}

/* A save begins by erasing. Until it has ended, the mark says that the copy is not in the flash. */
static int keep_copies(struct drive *drive, unsigned int parts, const struct setup *ram)
{
	int err = 0;

	for (size_t i = 0; i < ARRAY_SIZE(flash_parts) && !err; i++) {
		const struct flash_part *part = &flash_parts[i];
		__autofree char *text = NULL;
		size_t size = 0;

		if (!(parts & part->part))
			continue;
		err = format_part(drive, part->part, ram, &text, &size);
		err = err ?: state_mark(drive, part->unsaved);
		err = err ?: state_write(drive, part->copy, text, size);
	}
	return err;
}

int flash_save(struct drive *drive, unsigned int parts, const struct setup *ram,
	       struct notes *notes)
{
	bool resets = !drive_can(drive, OP_START_SOFTWARE);
	__autosetup struct setup *others = NULL;
	int err;

	if (!parts || dialect_of(drive)->writes_flash)
		return 0;
	err = hold_begin(drive, "a flash save");
	if (err)
		return err;

	err = read_parts(drive, FLASH_PARTS & ~parts, &others);
	err = err ?: keep_copies(drive, parts, ram);
	err = err ?: task_check() ?: state_mark(drive, STATE_SOFTWARE_STOPPED);
	if (!err) {
		task_shield_begin();
		err = save_and_put_back(drive, parts, ram, others);
		task_shield_end();
	}
	hold_end(drive);

	if (!err && resets)
		err = notes_add(
			notes, "%s",
			"this bus needs a reset after a save, so all parameters have their ROM values, and the axis is not homed");
	return err;
}

/* No bus can read the flash, and motion commands change the RAM without leaving a mark. */
static bool is_in_flash(struct drive *drive, const struct flash_part *part, const struct setup *ram)
{
	__autofree void *saved = NULL;
	__autofree char *text = NULL;
	size_t size, saved_size;
	char path[PATH_MAX];

	if (dialect_of(drive)->writes_flash)
		return true;
	if (state_has(drive, part->unsaved) || format_part(drive, part->part, ram, &text, &size))
		return false;
	if (state_read_path(state_path(drive, part->copy, path), size, &saved, &saved_size))
		return false;
	return saved_size == size && !memcmp(saved, text, size);
}

int flash_save_if_changed(struct drive *drive, enum setup_part which, bool *written,
			  struct notes *notes)
{
	const struct flash_part *part = flash_part(which);
	__autosetup struct setup *ram = NULL;
	char path[PATH_MAX];
	int err;

	*written = false;
	err = drive_must(drive, part->save) ?: hold_begin(drive, "a flash save");
	if (err)
		return err;

	err = flash_recover(drive) ?: read_parts(drive, which, &ram);
	if (!err && !is_in_flash(drive, part, ram)) {
		err = flash_save(drive, which, ram, notes);
		*written = !err;
		if (err == -ENOLINK && state_has(drive, STATE_SOFTWARE_STOPPED))
			fail(err, "%s; if it lost power, its flash may be empty: restore %s",
			     failure_text(err), state_path(drive, part->copy, path));
	}
	hold_end(drive);
	return err;
}

int flash_recover(struct drive *drive)
{
	int ret;

	if (!state_has(drive, STATE_SOFTWARE_STOPPED))
		return 0;

	ret = drive_is_enabled(drive);
	if (ret < 0)
		return ret;
	if (ret || !drive_can(drive, OP_STOP_SOFTWARE)) {
		state_remove(drive, STATE_SOFTWARE_STOPPED);
		return 0;
	}

	log_drive(LOG_NOTICE, drive, "starting the MC software after an interrupted flash save");
	for (size_t i = 0; i < ARRAY_SIZE(flash_parts) && !ret; i++)
		ret = wait_idle(drive, &flash_parts[i]);
	if (ret == -ECANCELED)
		return ret;
	/* Whatever became of the save, the software must run. */
	return flash_start_software(drive);
}
