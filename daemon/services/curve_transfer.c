// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>

#include "base/failure.h"
#include "common/bytes.h"
#include "dialects/dialect.h"
#include "services/blocks.h"
#include "services/curve_transfer.h"

#define STAGE_SIZE 32

/* Any other refusal must not pass for an absent curve, which would then be lost. */
static int check_presence(const struct op *get)
{
	return get->status && get->status != STATUS_PRESENCE ? op_fail(get) : 0;
}

int curves_probe(struct drive *drive, uint16_t first, uint16_t last, bool present[CURVE_ID_MAX + 1])
{
	struct op ops[CURVE_ID_MAX + 1];
	int err;

	for (uint16_t id = first; id <= last; id++)
		ops[id] = (struct op){ OP_CURVE_GET, id, .tolerant = true };
	err = ops_run(drive, ops + first, last + 1 - first, "looking for curves", NULL);
	for (uint16_t id = first; id <= last && !err; id++) {
		err = check_presence(&ops[id]);
		present[id] = !ops[id].status;
	}
	return err;
}

static int fetch_blocks(struct drive *drive, struct curve *curve, bool with_points)
{
	char stage[STAGE_SIZE];
	struct block info = { OP_CURVE_GET_INFO, curve->id, 4 };
	struct block data = { OP_CURVE_GET_DATA, curve->id, 4, stage };
	uint8_t *bytes = (uint8_t *)curve->points;
	int err;

	/* The two bytes after the info block's 70 are junk. */
	err = block_read(drive, &info, curve->info, CURVE_INFO_SIZE);
	if (err || !with_points)
		return err;

	snprintf(stage, sizeof(stage), "reading curve %u", curve->id);
	err = block_read(drive, &data, bytes, 4 * curve->count);
	for (size_t i = 0; i < curve->count; i++)
		curve->points[i] = (int32_t)linmot_get_le32(bytes + 4 * i);
	return err;
}

int curve_fetch(struct drive *drive, uint16_t id, bool with_points, struct curve **curve)
{
	struct op get = { OP_CURVE_GET, id, .tolerant = true };
	unsigned int info_size, data_size;
	int err;

	*curve = NULL;
	err = ops_run(drive, &get, 1, NULL, NULL) ?: check_presence(&get);
	if (err || get.status)
		return err;

	info_size = get.value & 0xffff;
	data_size = get.value >> 16;
	if (info_size != CURVE_INFO_SIZE || data_size % 4)
		return fail(
			-EPROTO,
			"curve %u has blocks of %u and %u bytes, which no manual describes; only deleting all curves removes it",
			id, info_size, data_size);
	*curve = curve_alloc(id, data_size / 4);
	if (!*curve)
		return -ENOMEM;

	err = fetch_blocks(drive, *curve, with_points);
	if (err) {
		free(*curve);
		*curve = NULL;
	}
	return err;
}

int curve_send(struct drive *drive, const struct curve *curve, bool modify)
{
	__autofree uint8_t *bytes = malloc(4 * curve->count + 1);
	__autofree struct curve *stored = NULL;
	unsigned int word_size = dialect_of(drive)->curve_put_bytes;
	char stage[STAGE_SIZE];
	struct block info = { modify ? OP_CURVE_MODIFY_INFO : OP_CURVE_ADD_INFO, curve->id,
			      word_size };
	struct block data = { modify ? OP_CURVE_MODIFY_DATA : OP_CURVE_ADD_DATA, curve->id,
			      word_size, stage };
	uint32_t size = 4 * curve->count;
	int err;

	if (!bytes)
		return -ENOMEM;
	for (size_t i = 0; i < curve->count; i++)
		linmot_put_le32(bytes + 4 * i, (uint32_t)curve->points[i]);
	snprintf(stage, sizeof(stage), "writing curve %u", curve->id);

	err = op_run(drive, modify ? OP_CURVE_MODIFY : OP_CURVE_ADD, curve->id,
		     CURVE_INFO_SIZE | size << 16, NULL);
	err = err ?: block_write(drive, &info, curve->info, CURVE_INFO_SIZE);
	err = err ?: block_write(drive, &data, bytes, size);

	/* On POWERLINK a write has no result, so only this shows that it worked. */
	err = err ?: curve_fetch(drive, curve->id, true, &stored);
	if (!err && !curve_equal(curve, stored))
		return fail(
			-EREMOTEIO,
			"curve %u does not read back as written; the drive's memory may be full",
			curve->id);
	return err;
}
