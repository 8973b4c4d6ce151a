// SPDX-License-Identifier: GPL-2.0-or-later
#include "dialects/brake.h"

#include "base/log.h"
#include "dialects/dialect.h"

#define UPID_MAXIMAL_CURRENT_A 0x13a6
#define UPID_MAXIMAL_CURRENT_B 0x13ba

int brake_takes_over(struct drive *drive, uint16_t upid)
{
	struct op mode = { OP_READ_RAM, UPID_BRAKE_AT_ABORT, .tolerant = true };

	/* A B1100 has other numbers, and that of its brake mode is not published. */
	if ((upid != UPID_MAXIMAL_CURRENT_A && upid != UPID_MAXIMAL_CURRENT_B) ||
	    drive->model.generation == DRIVE_GENERATION_B1100)
		return 0;
	return ops_run(drive, &mode, 1, NULL, NULL) ?: !mode.status && mode.value;
}

int brake_read_first_value(struct drive *drive, uint16_t upid, uint32_t *value)
{
	int ret = op_run(drive, OP_READ_RAM, upid, 0, value) ?: brake_takes_over(drive, upid);

	if (ret <= 0)
		return ret;
	log_drive(
		LOG_WARNING, drive,
		"write_upids has %04Xh, which the bus must not write while the brake holds the axis after an abort; remove it, or turn UPID %04Xh off%s",
		upid, UPID_BRAKE_AT_ABORT, *value ? "" : ". It reads 0, so its ROM value is sent");
	/* Whether the drive gives the value back when it is switched off is not published. */
	return *value ? 0 : op_run(drive, OP_READ_ROM, upid, 0, value);
}
