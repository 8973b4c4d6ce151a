// SPDX-License-Identifier: GPL-2.0-or-later
/* Each bus interface numbers its errors from C0h. The DeviceNet manual lists none. */
#include <linmot.h>

#include "core/bus_type.h"
#include "services/error_texts.h"

#define FIRST_CODE 0xc0
#define CODES	   0x20

static const char *const powerlink[CODES] = {
	[0xc0 - FIRST_CODE] = "the node ID on switches S1 and S2 is above 239",
};

static const char *const profinet[CODES] = {
	[0xc1 - FIRST_CODE] = "the PROFINET interface does not support this drive",
	[0xc2 - FIRST_CODE] = "invalid MAC ID",
	[0xc3 - FIRST_CODE] = "the PROFINET connection was lost",
};

static const char *const canopen[CODES] = {
	[0xc1 - FIRST_CODE] = "the drive is not compatible with CANopen",
	[0xc2 - FIRST_CODE] = "the node ID set by switch or parameter is not valid",
	[0xc3 - FIRST_CODE] = "CANopen data out of range",
	[0xc4 - FIRST_CODE] = "invalid CANopen command",
	[0xc5 - FIRST_CODE] = "CAN bus error",
	[0xc6 - FIRST_CODE] = "general CAN bus error",
	[0xc7 - FIRST_CODE] = "CAN stuff error",
	[0xc8 - FIRST_CODE] = "CAN form error",
	[0xc9 - FIRST_CODE] = "CAN acknowledge error",
	[0xca - FIRST_CODE] = "CAN bit 1 error",
	[0xcb - FIRST_CODE] = "CAN bit 0 error",
	[0xcc - FIRST_CODE] = "CAN CRC error",
	[0xcd - FIRST_CODE] = "node guarding timed out",
	[0xce - FIRST_CODE] = "invalid UPID for direct parameter 1",
	[0xcf - FIRST_CODE] = "invalid UPID for direct parameter 2",
	[0xd0 - FIRST_CODE] = "invalid node ID on switch S1",
	[0xd1 - FIRST_CODE] = "invalid mapping of TxPDO1",
	[0xd2 - FIRST_CODE] = "invalid mapping of TxPDO2",
	[0xd3 - FIRST_CODE] = "invalid mapping of TxPDO3",
	[0xd4 - FIRST_CODE] = "invalid mapping of RxPDO1",
	[0xd5 - FIRST_CODE] = "invalid mapping of RxPDO2",
	[0xd6 - FIRST_CODE] = "invalid mapping of RxPDO3",
	[0xd7 - FIRST_CODE] = "invalid UPID in the mapping of TxPDO1",
	[0xd8 - FIRST_CODE] = "invalid UPID in the mapping of TxPDO2",
	[0xd9 - FIRST_CODE] = "invalid UPID in the mapping of TxPDO3",
	[0xda - FIRST_CODE] = "invalid UPID in the mapping of RxPDO1",
	[0xdb - FIRST_CODE] = "invalid UPID in the mapping of RxPDO2",
	[0xdc - FIRST_CODE] = "invalid UPID in the mapping of RxPDO3",
};

/* Where SG5 and later differ. */
static const char *const canopen_sg5[CODES] = {
	[0xcd - FIRST_CODE] = "node guarding, the heartbeat or the sync watchdog timed out",
	[0xcf - FIRST_CODE] = "invalid setting of switch S1",
	[0xd0 - FIRST_CODE] = "invalid mapping of TxPDO1",
	[0xd1 - FIRST_CODE] = "invalid mapping of TxPDO2",
	[0xd2 - FIRST_CODE] = "invalid mapping of TxPDO3",
	[0xd3 - FIRST_CODE] = "invalid mapping of TxPDO4",
	[0xd4 - FIRST_CODE] = "invalid mapping of RxPDO1",
	[0xd5 - FIRST_CODE] = "invalid mapping of RxPDO2",
	[0xd6 - FIRST_CODE] = "invalid mapping of RxPDO3",
	[0xd7 - FIRST_CODE] = "invalid mapping of RxPDO4",
	[0xd8 - FIRST_CODE] = "invalid UPID in the mapping of TxPDO1",
	[0xd9 - FIRST_CODE] = "invalid UPID in the mapping of TxPDO2",
	[0xda - FIRST_CODE] = "invalid UPID in the mapping of TxPDO3",
	[0xdb - FIRST_CODE] = "invalid UPID in the mapping of TxPDO4",
	[0xdc - FIRST_CODE] = "invalid UPID in the mapping of RxPDO1",
	[0xdd - FIRST_CODE] = "invalid UPID in the mapping of RxPDO2",
	[0xde - FIRST_CODE] = "invalid UPID in the mapping of RxPDO3",
	[0xdf - FIRST_CODE] = "invalid UPID in the mapping of RxPDO4",
};

const char *drive_error_text(const struct drive *drive, uint16_t code)
{
	unsigned int index = (unsigned int)code - FIRST_CODE;

	if (index >= CODES)
		return linmot_error_text(code);

	switch (drive->bus->type->protocol) {
	case LINMOT_PROTOCOL_POWERLINK:
		return powerlink[index];
	case LINMOT_PROTOCOL_PROFINET:
		return profinet[index];
	case LINMOT_PROTOCOL_CANOPEN:
		if (drive->model.generation >= DRIVE_GENERATION_SG5 && canopen_sg5[index])
			return canopen_sg5[index];
		return canopen[index];
	default:
		return NULL;
	}
}
