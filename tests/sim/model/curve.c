// SPDX-License-Identifier: GPL-2.0-or-later
/* The curve service (configuration.txt 5, canopen.txt 10). */
#include <stdlib.h>
#include <string.h>

#include "internal.h"

#define POINT_SIZE	 4
#define INFO_DATA_OFFSET 0
#define INFO_POINT_COUNT 4
#define INFO_POINT_SIZE	 6
#define INFO_ID		 30

/* What a real drive returned past the end of the info block (linmot-facts.md 6). */
#define INFO_JUNK 0x27c0

/* The simulator's own. */
#define CURVE_MEMORY (512 * 1024)

static struct sim_curve *find_any(const struct sim_drive *drive, uint16_t id)
{
	return id <= SIM_CURVE_IDS ? drive->curves.ram[id] : NULL;
}

struct sim_curve *sim_curve_find(const struct sim_drive *drive, uint16_t id)
{
	struct sim_curve *curve = find_any(drive, id);

	return curve && curve->complete ? curve : NULL;
}

double sim_curve_sample(const struct sim_curve *curve, double fraction)
{
	const size_t intervals = curve->data_size / POINT_SIZE - 1U;
	const double place = fraction * (double)intervals;
	const size_t index = MIN((size_t)place, intervals - 1);
	const double left = (int32_t)sim_get_le32(curve->data + index * POINT_SIZE);
	const double right = (int32_t)sim_get_le32(curve->data + (index + 1) * POINT_SIZE);

	return left + (right - left) * (place - (double)index);
}

void sim_curves_copy(struct sim_curve **to, struct sim_curve *const *from)
{
	for (unsigned int id = 1; id <= SIM_CURVE_IDS; id++) {
		free(to[id]);
		to[id] = NULL;
		if (from && from[id]) {
			size_t size = sizeof(*from[id]) + from[id]->data_size;

			to[id] = memcpy(sim_alloc(size), from[id], size);
		}
	}
}

uint32_t sim_curves_hash(uint32_t hash, struct sim_curve *const *curves, unsigned int *count)
{
	*count = 0;
	for (unsigned int id = 1; id <= SIM_CURVE_IDS; id++) {
		if (!curves[id])
			continue;
		hash = sim_hash(hash, curves[id]->info, SIM_CURVE_INFO_SIZE);
		hash = sim_hash(hash, curves[id]->data, curves[id]->data_size);
		++*count;
	}
	return hash;
}

static size_t memory_in_use(const struct sim_drive *drive)
{
	size_t size = 0;

	for (uint16_t id = 1; id <= SIM_CURVE_IDS; id++)
		if (find_any(drive, id))
			size += SIM_CURVE_INFO_SIZE + find_any(drive, id)->data_size;
	return size;
}

static void begin_transfer(struct sim_drive *drive, uint16_t id, bool writing)
{
	drive->curves.transfer = (struct sim_transfer){ .id = id, .writing = writing };
}

/* The curve exists from here on, even if its blocks never follow. */
enum sim_result sim_curve_add(struct sim_drive *drive, uint16_t id, uint16_t info_size,
			      uint16_t data_size)
{
	struct sim_curve *curve;

	drive->curves.transfer.id = 0;
	if (id < 1 || id > SIM_CURVE_IDS)
		return SIM_RANGE_ERROR;
	if (find_any(drive, id))
		return SIM_PRESENCE_ERROR;
	if (info_size != SIM_CURVE_INFO_SIZE || data_size % POINT_SIZE ||
	    data_size < 2 * POINT_SIZE ||
	    memory_in_use(drive) + info_size + data_size > CURVE_MEMORY)
		return SIM_SIZE_ERROR;

	curve = sim_alloc(sizeof(*curve) + data_size);
	curve->data_size = data_size;
	drive->curves.ram[id] = curve;
	begin_transfer(drive, id, true);
	return SIM_OK;
}

enum sim_result sim_curve_modify(struct sim_drive *drive, uint16_t id, uint16_t info_size,
				 uint16_t data_size)
{
	const struct sim_curve *curve = find_any(drive, id);

	drive->curves.transfer.id = 0;
	if (!curve)
		return SIM_PRESENCE_ERROR;
	if (info_size != SIM_CURVE_INFO_SIZE || data_size != curve->data_size)
		return SIM_SIZE_ERROR;
	begin_transfer(drive, id, true);
	return SIM_OK;
}

enum sim_result sim_curve_open(struct sim_drive *drive, uint16_t id, uint16_t *info_size,
			       uint16_t *data_size)
{
	const struct sim_curve *curve = find_any(drive, id);

	*info_size = curve ? SIM_CURVE_INFO_SIZE : 0;
	*data_size = curve ? curve->data_size : 0;
	begin_transfer(drive, curve ? id : 0, false);
	return curve ? SIM_OK : SIM_PRESENCE_ERROR;
}

/* Finds the next piece of a block, and steps past it. */
static enum sim_result next_piece(struct sim_drive *drive, uint16_t id, bool writing,
				  enum sim_curve_block block, unsigned int size, uint8_t **piece)
{
	struct sim_transfer *transfer = &drive->curves.transfer;
	struct sim_curve *curve = find_any(drive, id);
	const bool info = block == SIM_CURVE_INFO;
	const unsigned int offset = transfer->offset[block];
	unsigned int block_size;

	if (!curve || transfer->id != id || transfer->writing != writing) {
		sim_drive_violation(drive, "curve %u is not open for %s", id,
				    writing ? "writing" : "reading");
		return curve ? SIM_ODD_ADDRESS : SIM_PRESENCE_ERROR;
	}
	block_size = info ? SIM_CURVE_INFO_SIZE : curve->data_size;
	if (offset >= block_size || (!info && offset + size > block_size)) {
		sim_drive_violation(drive, "the %s block of curve %u was finished already",
				    info ? "info" : "data", id);
		return SIM_ODD_ADDRESS;
	}
	if (writing && !info && !curve->complete &&
	    transfer->offset[SIM_CURVE_INFO] < SIM_CURVE_INFO_SIZE) {
		sim_drive_violation(drive, "data of curve %u comes before its info block", id);
		return SIM_ODD_ADDRESS;
	}
	*piece = (info ? curve->info : curve->data) + offset;
	transfer->offset[block] = (uint16_t)(offset + size);
	return offset + size < block_size ? SIM_MORE : SIM_OK;
}

static void finish_curve(struct sim_drive *drive, uint16_t id)
{
	struct sim_curve *curve = find_any(drive, id);
	const uint8_t *info = curve->info;

	curve->complete = true;
	if (sim_get_le16(info + INFO_DATA_OFFSET) != SIM_CURVE_INFO_SIZE ||
	    sim_get_le16(info + INFO_POINT_SIZE) != POINT_SIZE ||
	    sim_get_le16(info + INFO_POINT_COUNT) != curve->data_size / POINT_SIZE ||
	    sim_get_le16(info + INFO_ID) != id)
		sim_drive_violation(drive, "the info block of curve %u belies its ID or size", id);
	sim_store_changed(drive, SIM_CURVES);
}

enum sim_result sim_curve_write(struct sim_drive *drive, uint16_t id, enum sim_curve_block block,
				uint32_t piece, unsigned int size)
{
	enum sim_result result;
	uint8_t *bytes;

	result = next_piece(drive, id, true, block, size, &bytes);
	if (sim_result_failed(result))
		return result;
	sim_advance(drive);
	if (block == SIM_CURVE_DATA)
		piece = sim_service_value(drive, piece);
	sim_put_le(bytes, piece, size);
	if (result == SIM_OK && block == SIM_CURVE_DATA)
		finish_curve(drive, id);
	return result;
}

enum sim_result sim_curve_read(struct sim_drive *drive, uint16_t id, enum sim_curve_block block,
			       uint32_t *piece, unsigned int size)
{
	enum sim_result result;
	uint8_t *bytes;

	*piece = 0;
	result = next_piece(drive, id, false, block, size, &bytes);
	if (sim_result_failed(result))
		return result;
	sim_put_le16(find_any(drive, id)->info + SIM_CURVE_INFO_SIZE, INFO_JUNK);
	*piece = sim_get_le(bytes, size);
	return result;
}

enum sim_result sim_curve_delete(struct sim_drive *drive, uint16_t id)
{
	if (!find_any(drive, id))
		return SIM_PRESENCE_ERROR;
	sim_advance(drive);
	free(drive->curves.ram[id]);
	drive->curves.ram[id] = NULL;
	sim_store_changed(drive, SIM_CURVES);
	return SIM_OK;
}

void sim_curve_delete_all(struct sim_drive *drive)
{
	sim_advance(drive);
	sim_curves_copy(drive->curves.ram, NULL);
	sim_store_changed(drive, SIM_CURVES);
}
