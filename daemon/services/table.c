// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>

#include "base/failure.h"
#include "base/progress.h"
#include "dialects/dialect.h"
#include "services/blocks.h"
#include "services/hold.h"
#include "services/table.h"

#define GROUP_SIZE 32
#define GROUPS	   ((ENTRY_ID_MAX + 1) / GROUP_SIZE)

static bool listed(uint32_t group_bits, unsigned int id)
{
	return id && !(group_bits & 1U << id % GROUP_SIZE);
}

static int table_read_presence(struct drive *drive, bool present[ENTRY_ID_MAX + 1])
{
	struct op ops[GROUPS];
	int err;

	for (int group = 0; group < GROUPS; group++)
		ops[group] = (struct op){ OP_TABLE_PRESENCE, group };
	err = ops_run(drive, ops, GROUPS, NULL, NULL);
	for (unsigned int id = 0; id <= ENTRY_ID_MAX; id++)
		present[id] = !err && listed(ops[id / GROUP_SIZE].value, id);
	return err;
}

static int fetch_present(struct drive *drive, uint16_t id, struct entry *entry)
{
	struct block data = { OP_TABLE_GET_DATA, id, dialect_of(drive)->table_bytes };
	uint32_t size;
	int err = op_run(drive, OP_TABLE_GET, id, 0, &size);

	if (!err && size != ENTRY_SIZE)
		return fail(-EPROTO, "entry %u has %u bytes, not %d", id, size, ENTRY_SIZE);
	entry->present = true;
	return err ?: block_read(drive, &data, entry->bytes, ENTRY_SIZE);
}

static int fetch(struct drive *drive, uint16_t id, struct entry *entry)
{
	uint32_t group_bits;
	int err = drive_must(drive, OP_TABLE_GET);

	*entry = (struct entry){};
	if (!err && (id < 1 || id > ENTRY_ID_MAX))
		return fail(-ERANGE, "there can be no entry %u; the IDs are 1 to %d", id,
			    ENTRY_ID_MAX);
	err = err ?: op_run(drive, OP_TABLE_PRESENCE, id / GROUP_SIZE, 0, &group_bits);
	if (err || !listed(group_bits, id))
		return err;
	return fetch_present(drive, id, entry);
}

int table_read(struct drive *drive, uint16_t id, struct entry *entry)
{
	int err = fetch(drive, id, entry);

	if (!err && !entry->present)
		return fail(-ENOENT, "the command table has no entry %u", id);
	return err;
}

int table_read_all(struct drive *drive, struct entry_set *set)
{
	bool present[ENTRY_ID_MAX + 1];
	int err = table_read_presence(drive, present);

	*set = (struct entry_set){};
	for (uint16_t id = 1; id <= ENTRY_ID_MAX && !err; id++) {
		if (!present[id])
			continue;
		progress_report("reading the command table", id, ENTRY_ID_MAX);
		err = fetch_present(drive, id, &set->by_id[id]);
	}
	return err;
}

/* Writes or deletes, and reads back as *@stored. */
static int store_once(struct drive *drive, uint16_t id, const struct entry *entry,
		      struct entry *stored)
{
	struct block data = { OP_TABLE_PUT_DATA, id, dialect_of(drive)->table_bytes };
	int err;

	if (entry->present)
		err = op_run(drive, OP_TABLE_PUT, id, ENTRY_SIZE, NULL) ?:
			      block_write(drive, &data, entry->bytes, ENTRY_SIZE);
	else
		err = op_run(drive, OP_TABLE_DELETE, id, 0, NULL);

	err = err ?: fetch(drive, id, stored);
	if (!err && !entry_equal(entry, stored))
		return fail(-EREMOTEIO, "entry %u does not read back as written", id);
	return err;
}

/* A drive may refuse to overwrite (D1h), which on some buses shows only in that @old stays. */
static int store(struct drive *drive, uint16_t id, const struct entry *entry,
		 const struct entry *old)
{
	struct entry stored = *old;
	int err = store_once(drive, id, entry, &stored);

	if (err != -EREMOTEIO || !entry->present || !stored.present || !entry_equal(&stored, old))
		return err;
	return op_run(drive, OP_TABLE_DELETE, id, 0, NULL) ?: store_once(drive, id, entry, &stored);
}

/* After a failure the drive may hold anything there. */
static int put_back(struct drive *drive, uint16_t id, const struct entry *entry)
{
	struct entry now;
	int err = fetch(drive, id, &now);

	if (err == -ENOLINK || (!err && entry_equal(entry, &now)))
		return err;
	return store(drive, id, entry, &now);
}

static bool differs(const struct entry *wanted, const struct entry *current, bool exact)
{
	return (wanted->present || exact) && !entry_equal(wanted, current);
}

/* @wanted and @current are the entries from @first on. */
static int change(struct drive *drive, uint16_t first, size_t count, const struct entry *wanted,
		  const struct entry *current, bool exact)
{
	struct failure cause;
	size_t i = 0;
	int err;

	while (i < count && !differs(&wanted[i], &current[i], exact))
		i++;
	if (i == count)
		return 0;
	err = hold_change_begin(drive, PART_TABLE);
	if (err)
		return err;

	for (; i < count && !err; i++) {
		progress_report("writing the command table", i, count);
		if (differs(&wanted[i], &current[i], exact))
			err = store(drive, first + i, &wanted[i], &current[i]);
	}

	cause = *failure_current();
	task_shield_begin();
	while (err && i--)
		if (differs(&wanted[i], &current[i], exact) &&
		    put_back(drive, first + i, &current[i]) == -ENOLINK)
			break;
	task_shield_end();
	*failure_current() = cause;

	hold_change_end(drive);
	return err;
}

int table_write_set(struct drive *drive, const struct entry_set *set, bool exact,
		    const struct entry_set *current)
{
	return change(drive, 1, ENTRY_ID_MAX, &set->by_id[1], &current->by_id[1], exact);
}

int table_write(struct drive *drive, uint16_t id, const struct entry *entry)
{
	struct entry current;

	return fetch(drive, id, &current) ?: change(drive, id, 1, entry, &current, true);
}

int table_delete(struct drive *drive, uint16_t id)
{
	struct entry current;
	int err = table_read(drive, id, &current);

	return err ?: change(drive, id, 1, &(struct entry){}, &current, true);
}

int table_delete_all(struct drive *drive)
{
	bool present[ENTRY_ID_MAX + 1];
	int err = drive_must(drive, OP_TABLE_CLEAR) ?: hold_change_begin(drive, PART_TABLE);

	if (err)
		return err;
	err = op_run(drive, OP_TABLE_CLEAR, 0, 0, NULL) ?: table_read_presence(drive, present);
	for (unsigned int id = 1; id <= ENTRY_ID_MAX && !err; id++)
		if (present[id])
			err = fail(-EREMOTEIO, "the drive did not delete entry %u", id);
	hold_change_end(drive);
	return err;
}
