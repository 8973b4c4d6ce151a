// SPDX-License-Identifier: GPL-2.0-or-later
#include "services/writable.h"

#include <errno.h>
#include <linmot.h>

#include "base/failure.h"
#include "core/bus_type.h"
#include "dialects/brake.h"
#include "services/hold.h"

/* As bus_type.find_output(). */
static int find_output(struct drive *drive, uint32_t source)
{
	const struct bus_type *type = drive->bus->type;

	/* The start takes the outputs' first values from the drive. */
	if (drive->link < LINMOT_LINK_STARTING)
		return BUS_OUTPUT_NONE;
	if (type->find_output)
		return type->find_output(drive, source);
	if ((source & LINMOT_SOURCE_KIND_MASK) != LINMOT_SOURCE_KIND_UPID)
		return BUS_OUTPUT_NONE;
	return config_list_find(&drive->config->write_upids, source & UINT16_MAX);
}

bool upid_is_cyclic(struct drive *drive, uint16_t upid)
{
	return find_output(drive, LINMOT_SOURCE_UPID(upid)) >= 0;
}

int writable_check_upid(struct drive *drive, uint16_t upid)
{
	int ret = find_output(drive, LINMOT_SOURCE_UPID(upid));

	if (ret >= 0)
		return fail(
			-EBADFD,
			"UPID %04Xh is overwritten in every cycle by output channel %d; use `linmotctl channel %s %d VALUE`, and --rom for its stored value",
			upid, ret, drive->name, ret);
	ret = brake_takes_over(drive, upid);
	if (ret > 0)
		ret = drive_is_aborted(drive);
	if (ret <= 0)
		return ret;
	return fail(
		-EBADFD,
		"UPID %04Xh must not be written while the brake holds the axis after an abort; enable or disable the drive first",
		upid);
}

int writable_check_object(struct drive *drive, uint16_t index, uint8_t subindex)
{
	int output = find_output(drive, LINMOT_SOURCE_OBJECT((uint32_t)index, subindex));

	if (output < 0)
		return 0;
	if (output == BUS_OUTPUT_FIELD)
		return fail(
			-EBADFD,
			"object %04Xh is overwritten in every cycle by the drive's owner; use move, run or home, which set it",
			index);
	return fail(
		-EBADFD,
		"object %04Xh sub %02Xh is overwritten in every cycle by output channel %d; use `linmotctl channel %s %d VALUE`",
		index, subindex, output, drive->name, output);
}
