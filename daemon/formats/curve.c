// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <string.h>

#include "base/failure.h"
#include "common/bytes.h"
#include "formats/curve.h"
#include "formats/name.h"

/* Offsets in the info block. */
enum {
	INFO_DATA_OFFSET = 0,
	INFO_OBJECT_TYPE = 2,
	INFO_POINT_COUNT = 4,
	INFO_POINT_SIZE = 6,
	INFO_NAME = 8,
	INFO_ID = 30,
	INFO_LENGTH = 32,
	INFO_X_UNIT = 36,
	INFO_Y_UNIT = 38,
};

#define UNIT_POSITION 0x0005

const char *const curve_kinds[] = { "time", "cam", "other", NULL };

static const struct {
	uint16_t object_type;
	uint16_t x_unit;
} kinds[] = {
	[CURVE_TIME] = { 0x0003, 0x001a },
	[CURVE_CAM] = { 0x0103, 0x001b },
};

size_t curve_size(uint16_t count)
{
	return sizeof(struct curve) + count * sizeof(int32_t);
}

struct curve *curve_alloc(uint16_t id, uint16_t count)
{
	struct curve *curve = calloc(1, curve_size(count));

	if (curve) {
		curve->id = id;
		curve->count = count;
	}
	return curve;
}

static int check_count(size_t count)
{
	if (count < CURVE_POINTS_MIN || count > CURVE_POINTS_MAX)
		return fail(-EINVAL, "a curve has %d to %d points, not %zu", CURVE_POINTS_MIN,
			    CURVE_POINTS_MAX, count);
	return 0;
}

int curve_new(enum curve_kind kind, uint32_t length, size_t count, struct curve **curve)
{
	uint8_t *info;

	if (kind >= ARRAY_SIZE(kinds))
		return fail(-EINVAL, "only time curves and cams can be made");
	if (!length)
		return fail(-EINVAL, "a curve's length cannot be 0");
	if (check_count(count))
		return -EINVAL;
	*curve = curve_alloc(0, count);
	if (!*curve)
		return -ENOMEM;

	info = (*curve)->info;
	linmot_put_le16(info + INFO_DATA_OFFSET, CURVE_INFO_SIZE);
	linmot_put_le16(info + INFO_OBJECT_TYPE, kinds[kind].object_type);
	linmot_put_le16(info + INFO_POINT_COUNT, count);
	linmot_put_le16(info + INFO_POINT_SIZE, sizeof(int32_t));
	linmot_put_le32(info + INFO_LENGTH, length);
	linmot_put_le16(info + INFO_X_UNIT, kinds[kind].x_unit);
	linmot_put_le16(info + INFO_Y_UNIT, UNIT_POSITION);
	return 0;
}

void curve_set_id(struct curve *curve, uint16_t id)
{
	curve->id = id;
	linmot_put_le16(curve->info + INFO_ID, id);
}

int curve_set_name(struct curve *curve, const char *name)
{
	int length = name_encode(curve->info + INFO_NAME, CURVE_NAME_SIZE - 1, name);

	curve->info[INFO_NAME + CURVE_NAME_SIZE - 1] = 0;
	return length < 0 ? length : 0;
}

void curve_name(const struct curve *curve, char name[CURVE_NAME_SIZE + 1])
{
	memcpy(name, curve->info + INFO_NAME, CURVE_NAME_SIZE);
	name[CURVE_NAME_SIZE] = '\0';
}

void curve_copy_name(struct curve *to, const struct curve *from)
{
	memcpy(to->info + INFO_NAME, from->info + INFO_NAME, CURVE_NAME_SIZE);
}

enum curve_kind curve_kind(const struct curve *curve)
{
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (linmot_get_le16(curve->info + INFO_OBJECT_TYPE) == kinds[i].object_type &&
		    linmot_get_le16(curve->info + INFO_X_UNIT) == kinds[i].x_unit &&
		    linmot_get_le16(curve->info + INFO_Y_UNIT) == UNIT_POSITION)
			return i;
	return CURVE_OTHER;
}

uint32_t curve_length(const struct curve *curve)
{
	return linmot_get_le32(curve->info + INFO_LENGTH);
}

int curve_check(const struct curve *curve)
{
	const struct {
		const char *what;
		unsigned int offset;
		uint16_t expected;
	} fields[] = {
		{ "its own size", INFO_DATA_OFFSET, CURVE_INFO_SIZE },
		{ "the number of points", INFO_POINT_COUNT, curve->count },
		{ "the size of a point", INFO_POINT_SIZE, sizeof(int32_t) },
		{ "the curve's ID", INFO_ID, curve->id },
	};

	for (size_t i = 0; i < ARRAY_SIZE(fields); i++) {
		uint16_t value = linmot_get_le16(curve->info + fields[i].offset);

		if (value != fields[i].expected)
			return fail(-EINVAL,
				    "the info block of curve %u gives %s as %u, but it is %u",
				    curve->id, fields[i].what, value, fields[i].expected);
	}
	return check_count(curve->count);
}

bool curve_equal(const struct curve *a, const struct curve *b)
{
	if (!a || !b)
		return a == b;
	return a->count == b->count && !memcmp(a->info, b->info, CURVE_INFO_SIZE) &&
	       !memcmp(a->points, b->points, a->count * sizeof(a->points[0]));
}

void curve_set_clear(struct curve_set *set)
{
	for (size_t id = 1; id <= CURVE_ID_MAX; id++) {
		free(set->by_id[id]);
		set->by_id[id] = NULL;
	}
}

unsigned int curve_set_count(const struct curve_set *set)
{
	unsigned int count = 0;

	for (size_t id = 1; id <= CURVE_ID_MAX; id++)
		count += !!set->by_id[id];
	return count;
}
