// SPDX-License-Identifier: GPL-2.0-or-later
/* CANopen's numbers in words. */
#include <inttypes.h>

#include "bus/canopen/canopen.h"
#include "common/bytes.h"

#define ID_SYNC		 0x080
#define ID_ERROR_CONTROL 0x700

#define STATE_STOPPED	      0x04
#define STATE_PRE_OPERATIONAL 0x7f

#define EMERGENCY_HEAD 3

static void print_txpdos(FILE *out, uint32_t mask)
{
	fputs("TxPDO", out);
	for (unsigned int pdo = 0; pdo < CANOPEN_PDOS; pdo++)
		if (mask & 1U << pdo)
			fprintf(out, "%s%u", mask & ((1U << pdo) - 1) ? ", " : " ", pdo + 1);
}

void canopen_print_loss(FILE *out, enum linmot_loss loss, uint32_t detail)
{
	switch (loss) {
	case LINMOT_LOSS_SILENT:
		if (detail)
			print_txpdos(out, detail);
		fputs(detail ? " did not come" : "its heartbeat or guard reply did not come", out);
		break;
	case LINMOT_LOSS_REFUSED:
		print_txpdos(out, detail);
		fputs(" never came; enable it in the drive, or set its txpdo key to none", out);
		break;
	case LINMOT_LOSS_LEFT_STATE:
		fprintf(out, "its NMT state is %02" PRIX32 "h", detail);
		if (detail == STATE_STOPPED)
			fputs(" (stopped)", out);
		else if (detail == STATE_PRE_OPERATIONAL)
			fputs(" (pre-operational)", out);
		break;
	case LINMOT_LOSS_WRONG_SIZE:
		fprintf(out,
			"TxPDO %" PRIu32 " has %" PRIu32 " bytes, not %" PRIu32
			"; make the key txpdo%" PRIu32 " agree with the drive's PDO mapping",
			(detail >> 16) + 1, detail & 0xff, detail >> 8 & 0xff, (detail >> 16) + 1);
		break;
	case LINMOT_LOSS_DUPLICATE:
		fprintf(out, "the other has the serial number %" PRIu32, detail);
		break;
	default:
		break;
	}
}

void canopen_print_bus_state(FILE *out, enum linmot_bus_state state, uint32_t detail)
{
	if (state != LINMOT_BUS_CONFLICT)
		return;
	if (detail == ID_SYNC)
		fputs("something else sends SYNC", out);
	else if (detail > ID_ERROR_CONTROL)
		fprintf(out, "a device has the master's address %" PRIu32 "; change master_node",
			detail - ID_ERROR_CONTROL);
	else
		fprintf(out, "something else sends the RxPDO %03" PRIX32 "h", detail);
}

void canopen_print_emergency(FILE *out, const struct drive *drive, const void *data, size_t size)
{
	const uint8_t *bytes = data;

	if (size < EMERGENCY_HEAD) {
		fprintf(out, "an emergency of only %zu bytes", size);
		return;
	}
	fprintf(out, "emergency %04Xh%s, error register %02Xh", linmot_get_le16(bytes),
		linmot_get_le16(bytes) ? "" : " (error reset)", bytes[2]);
	for (size_t i = EMERGENCY_HEAD; i < size; i++)
		fprintf(out, "%s %02X", i == EMERGENCY_HEAD ? ", data" : "", bytes[i]);
}

static const char *const error_texts[BUS_ERROR_CODES] = {
	[0xc1 - BUS_ERROR_FIRST] = "the drive is not compatible with CANopen",
	[0xc2 - BUS_ERROR_FIRST] = "the node ID set by switch or parameter is not valid",
	[0xc3 - BUS_ERROR_FIRST] = "CANopen data out of range",
	[0xc4 - BUS_ERROR_FIRST] = "invalid CANopen command",
	[0xc5 - BUS_ERROR_FIRST] = "CAN bus error",
	[0xc6 - BUS_ERROR_FIRST] = "general CAN bus error",
	[0xc7 - BUS_ERROR_FIRST] = "CAN stuff error",
	[0xc8 - BUS_ERROR_FIRST] = "CAN form error",
	[0xc9 - BUS_ERROR_FIRST] = "CAN acknowledge error",
	[0xca - BUS_ERROR_FIRST] = "CAN bit 1 error",
	[0xcb - BUS_ERROR_FIRST] = "CAN bit 0 error",
	[0xcc - BUS_ERROR_FIRST] = "CAN CRC error",
	[0xcd - BUS_ERROR_FIRST] = "node guarding timed out",
	[0xce - BUS_ERROR_FIRST] = "invalid UPID for direct parameter 1",
	[0xcf - BUS_ERROR_FIRST] = "invalid UPID for direct parameter 2",
	[0xd0 - BUS_ERROR_FIRST] = "invalid node ID on switch S1",
	[0xd1 - BUS_ERROR_FIRST] = "invalid mapping of TxPDO1",
	[0xd2 - BUS_ERROR_FIRST] = "invalid mapping of TxPDO2",
	[0xd3 - BUS_ERROR_FIRST] = "invalid mapping of TxPDO3",
	[0xd4 - BUS_ERROR_FIRST] = "invalid mapping of RxPDO1",
	[0xd5 - BUS_ERROR_FIRST] = "invalid mapping of RxPDO2",
	[0xd6 - BUS_ERROR_FIRST] = "invalid mapping of RxPDO3",
	[0xd7 - BUS_ERROR_FIRST] = "invalid UPID in the mapping of TxPDO1",
	[0xd8 - BUS_ERROR_FIRST] = "invalid UPID in the mapping of TxPDO2",
	[0xd9 - BUS_ERROR_FIRST] = "invalid UPID in the mapping of TxPDO3",
	[0xda - BUS_ERROR_FIRST] = "invalid UPID in the mapping of RxPDO1",
	[0xdb - BUS_ERROR_FIRST] = "invalid UPID in the mapping of RxPDO2",
	[0xdc - BUS_ERROR_FIRST] = "invalid UPID in the mapping of RxPDO3",
};

/* Where SG5 and later differ. */
static const char *const sg5_error_texts[BUS_ERROR_CODES] = {
	[0xcd - BUS_ERROR_FIRST] = "node guarding, the heartbeat or the sync watchdog timed out",
	[0xcf - BUS_ERROR_FIRST] = "invalid setting of switch S1",
	[0xd0 - BUS_ERROR_FIRST] = "invalid mapping of TxPDO1",
	[0xd1 - BUS_ERROR_FIRST] = "invalid mapping of TxPDO2",
	[0xd2 - BUS_ERROR_FIRST] = "invalid mapping of TxPDO3",
	[0xd3 - BUS_ERROR_FIRST] = "invalid mapping of TxPDO4",
	[0xd4 - BUS_ERROR_FIRST] = "invalid mapping of RxPDO1",
	[0xd5 - BUS_ERROR_FIRST] = "invalid mapping of RxPDO2",
	[0xd6 - BUS_ERROR_FIRST] = "invalid mapping of RxPDO3",
	[0xd7 - BUS_ERROR_FIRST] = "invalid mapping of RxPDO4",
	[0xd8 - BUS_ERROR_FIRST] = "invalid UPID in the mapping of TxPDO1",
	[0xd9 - BUS_ERROR_FIRST] = "invalid UPID in the mapping of TxPDO2",
	[0xda - BUS_ERROR_FIRST] = "invalid UPID in the mapping of TxPDO3",
	[0xdb - BUS_ERROR_FIRST] = "invalid UPID in the mapping of TxPDO4",
	[0xdc - BUS_ERROR_FIRST] = "invalid UPID in the mapping of RxPDO1",
	[0xdd - BUS_ERROR_FIRST] = "invalid UPID in the mapping of RxPDO2",
	[0xde - BUS_ERROR_FIRST] = "invalid UPID in the mapping of RxPDO3",
	[0xdf - BUS_ERROR_FIRST] = "invalid UPID in the mapping of RxPDO4",
};

const char *canopen_error_text(const struct drive *drive, unsigned int index)
{
	if (canopen_is_sg5_or_later(drive->model.generation) && sg5_error_texts[index])
		return sg5_error_texts[index];
	return error_texts[index];
}
