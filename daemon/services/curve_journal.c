// SPDX-License-Identifier: GPL-2.0-or-later
/* Only this daemon on this host reads the file, so it holds the structures as they are. */
#include <errno.h>
#include <string.h>

#include "base/log.h"
#include "common/bytes.h"
#include "services/curve_journal.h"
#include "services/services.h"
#include "services/state.h"

#define JOURNAL_VERSION	 1
#define JOURNAL_SIZE_MAX (8 * 1024 * 1024)

/* The wanted curves follow, by rising ID. */
struct journal_header {
	uint64_t version;
	uint64_t drive_hash;
	uint8_t touched[CURVE_ID_MAX + 1];
};

static uint64_t drive_hash(const struct drive *drive)
{
	uint64_t numbers = (uint64_t)drive->identity.product << 32 | drive->identity.serial;

	return hash_bytes(HASH_START, drive->model.serial, strlen(drive->model.serial)) ^ numbers;
}

int curve_journal_write(struct drive *drive, const struct curve_goal *goal)
{
	__autofree uint8_t *bytes = NULL;
	struct journal_header *header;
	size_t size = sizeof(*header);

	for (size_t id = 1; id <= CURVE_ID_MAX; id++)
		if (goal->touched[id] && goal->wanted[id])
			size += curve_size(goal->wanted[id]->count);
	bytes = calloc(1, size);
	if (!bytes)
		return -ENOMEM;

	header = (struct journal_header *)bytes;
	header->version = JOURNAL_VERSION;
	header->drive_hash = drive_hash(drive);
	for (size_t id = 1, used = sizeof(*header); id <= CURVE_ID_MAX; id++) {
		const struct curve *curve = goal->wanted[id];

		header->touched[id] = goal->touched[id];
		if (goal->touched[id] && curve) {
			memcpy(bytes + used, curve, curve_size(curve->count));
			used += curve_size(curve->count);
		}
	}
	return state_write(drive, STATE_CURVE_JOURNAL, bytes, size);
}

static int parse(const struct drive *drive, const uint8_t *bytes, size_t size,
		 struct curve_goal *goal, struct curve_set *curves)
{
	const struct journal_header *header = (const struct journal_header *)bytes;

	if (size < sizeof(*header) || header->version != JOURNAL_VERSION)
		return -EILSEQ;
	if (header->drive_hash != drive_hash(drive))
		return -ENXIO;
	for (size_t id = 1; id <= CURVE_ID_MAX; id++)
		goal->touched[id] = header->touched[id];

	for (size_t used = sizeof(*header); used < size;) {
		const struct curve *curve = (const struct curve *)(bytes + used);

		if (size - used < sizeof(*curve) || size - used < curve_size(curve->count) ||
		    !curve->id || curve->id > CURVE_ID_MAX || curves->by_id[curve->id])
			return -EILSEQ;
		curves->by_id[curve->id] = curve_alloc(curve->id, curve->count);
		if (!curves->by_id[curve->id])
			return -ENOMEM;
		goal->wanted[curve->id] = memcpy(curves->by_id[curve->id], curve,
						 curve_size(curve->count));
		used += curve_size(curve->count);
	}
	return 1;
}

/* Returns 1, 0 without a sound file, or -ENXIO for that of another drive. */
static int read_file(struct drive *drive, const char *name, struct curve_goal *goal,
		     struct curve_set *curves)
{
	__autofree void *bytes = NULL;
	char path[PATH_MAX];
	size_t size;
	int ret;

	if (!state_has(drive, name))
		return 0;
	ret = state_read_path(state_path(drive, name, path), JOURNAL_SIZE_MAX, &bytes, &size);
	ret = ret ?: parse(drive, bytes, size, goal, curves);
	if (ret != -EILSEQ)
		return ret;

	log_drive(LOG_WARNING, drive, "dropping %s, which is damaged", path);
	state_remove(drive, name);
	*goal = (struct curve_goal){};
	curve_set_clear(curves);
	return 0;
}

/* A second device at the drive's address can answer in its place for a while. */
int curve_journal_read(struct drive *drive, struct curve_goal *goal, struct curve_set *curves)
{
	int own = read_file(drive, STATE_CURVE_JOURNAL, goal, curves), other;

	if (own && own != -ENXIO)
		return own;
	other = read_file(drive, STATE_OTHER_CURVE_JOURNAL, goal, curves);
	if (other > 0) {
		state_rename(drive, STATE_OTHER_CURVE_JOURNAL, STATE_CURVE_JOURNAL);
	} else if (own) {
		log_drive(
			LOG_NOTICE, drive,
			"an unfinished change of curves on another drive is undone if that returns");
		state_rename(drive, STATE_CURVE_JOURNAL, STATE_OTHER_CURVE_JOURNAL);
	}
	return other == -ENXIO ? 0 : other;
}
