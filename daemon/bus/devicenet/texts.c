// SPDX-License-Identifier: GPL-2.0-or-later
/* DeviceNet's numbers in words. */
#include <inttypes.h>

#include "bus/devicenet/devicenet.h"
#include "common/bytes.h"

#define SERVICE_SET_ATTRIBUTE 0x10
#define OWNED_BY_ANOTHER      0x0c01
#define NO_ADDITIONAL_CODE    0xff

#define MESSAGE_MASK	     7
#define MESSAGE_POLL_COMMAND 5
#define CHECK_SIZE	     7

static const char *const general_codes[] = {
	[0x02] = "no resource",		  [0x08] = "service not supported",
	[0x09] = "bad attribute value",	  [0x0b] = "already in that state",
	[0x0c] = "object state conflict", [0x0e] = "attribute not settable",
	[0x10] = "device state conflict", [0x13] = "too little data",
	[0x14] = "no such attribute",	  [0x15] = "too much data",
	[0x16] = "no such object",	  [0x20] = "bad parameter",
};

void devicenet_print_refusal(FILE *out, uint32_t code)
{
	uint32_t general = code >> 8 & 0xff, additional = code & 0xff;

	fprintf(out, "error %02" PRIX32 "h", general);
	if (general < ARRAY_SIZE(general_codes) && general_codes[general])
		fprintf(out, " (%s)", general_codes[general]);
	if (additional != NO_ADDITIONAL_CODE)
		fprintf(out, ", additional code %02" PRIX32 "h", additional);
}

void devicenet_print_found(FILE *out, const struct linmot_identity *identity)
{
	if (identity->detail[LINMOT_DEVICENET_DETAIL_CONNECTION] ==
	    LINMOT_DEVICENET_CONNECTION_GROUP_2)
		fputs("connection = group2\n", out);
}

static void print_refused(FILE *out, uint32_t service, uint32_t code)
{
	if (code == OWNED_BY_ANOTHER) {
		fputs("another master has allocated it; release it there", out);
	} else if (!code) {
		fputs("it offers a connection whose body format is not supported", out);
	} else {
		fputs(service == SERVICE_SET_ATTRIBUTE ? "the expected packet rate got " :
							 "the request for a connection got ",
		      out);
		devicenet_print_refusal(out, code);
	}
}

void devicenet_print_loss(FILE *out, enum linmot_loss loss, uint32_t detail)
{
	switch (loss) {
	case LINMOT_LOSS_REFUSED:
		print_refused(out, detail >> 16, detail & 0xffff);
		break;
	case LINMOT_LOSS_WRONG_SIZE:
		fprintf(out, "its poll response has %" PRIu32 " bytes, not %" PRIu32, detail & 0xff,
			detail >> 8);
		break;
	case LINMOT_LOSS_DUPLICATE:
		fprintf(out, "the other has the serial number %" PRIu32, detail);
		break;
	default:
		break;
	}
}

void devicenet_print_bus_state(FILE *out, enum linmot_bus_state state, uint32_t detail)
{
	if (state != LINMOT_BUS_CONFLICT)
		return;
	fprintf(out,
		(detail & MESSAGE_MASK) == MESSAGE_POLL_COMMAND ?
			"something else polls node %" PRIu32 :
			"a device has the master's address %" PRIu32 "; change master_node",
		detail >> 3 & 0x3f);
}

void devicenet_print_drive_error(FILE *out, const struct drive *drive, const void *data,
				 size_t size)
{
	if (size == CHECK_SIZE)
		fprintf(out,
			"two devices have its address, and the one with the serial number %" PRIu32
			" keeps it; give the other another",
			linmot_get_le32((const uint8_t *)data + 3));
}
