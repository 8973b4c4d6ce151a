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
