// SPDX-License-Identifier: GPL-2.0-or-later
/* POWERLINK's numbers in words. */
#include <endian.h>
#include <inttypes.h>
#include <linux/linmot_powerlink.h>
#include <string.h>

#include "bus/meaning.h"
#include "bus/powerlink/powerlink.h"

static const struct meaning nmt_states[] = {
	{ 0x1c, "NotActive" },	     { 0x1d, "PreOperational1" },
	{ 0x1e, "BasicEthernet" },   { 0x4d, "Stopped" },
	{ 0x5d, "PreOperational2" }, { 0x6d, "ReadyToOperate" },
	{ 0xfd, "Operational" },     {},
};

static const struct meaning error_codes[] = {
	{ 0x8202, "a second managing node" },
	{ 0x8210, "PDO too short" },
	{ 0x8211, "wrong mapping version" },
	{ 0x8232, "cycle overrun" },
	{ 0x8233, "too many cycle overruns" },
	{ 0x8235, "too much jitter" },
	{ 0x8242, "PReq lost" },
	{ 0x8243, "PRes lost" },
	{ 0x8244, "SoA lost" },
	{ 0x8245, "SoC lost" },
	{},
};

static void print_mac_end(FILE *out, uint32_t low)
{
	fprintf(out, "the other's MAC address ends in %02x:%02x:%02x:%02x", low >> 24,
		low >> 16 & 0xff, low >> 8 & 0xff, low & 0xff);
}

void powerlink_print_found(FILE *out, const struct linmot_identity *identity)
{
	/* The low half of the device type is the number of the CiA profile. */
	if ((identity->device_type & 0xffff) == 402)
		fputs("profile = ds402\n", out);
}

void powerlink_print_loss(FILE *out, enum linmot_loss loss, uint32_t detail)
{
	switch (loss) {
	case LINMOT_LOSS_RESTARTED:
	case LINMOT_LOSS_LEFT_STATE:
	case LINMOT_LOSS_REFUSED:
		fprintf(out, "its NMT state is %02" PRIX32 "h", detail);
		print_meaning(out, nmt_states, detail);
		break;
	case LINMOT_LOSS_DUPLICATE:
		print_mac_end(out, detail);
		break;
	case LINMOT_LOSS_WRONG_SIZE:
		fprintf(out,
			"its PRes has %" PRIu32 " bytes and the mapping version %02" PRIX32 "h",
			detail & 0xffff, detail >> 16);
		break;
	default:
		break;
	}
}

void powerlink_print_bus_state(FILE *out, enum linmot_bus_state state, uint32_t detail)
{
	if (state == LINMOT_BUS_CONFLICT)
		print_mac_end(out, detail);
}

void powerlink_print_drive_error(FILE *out, const struct drive *drive, const void *data,
				 size_t size)
{
	struct linmot_powerlink_error entry;

	if (size < sizeof(entry))
		return;
	memcpy(&entry, data, sizeof(entry));
	fprintf(out, "error entry %04Xh", le16toh(entry.code));
	print_meaning(out, error_codes, le16toh(entry.code));
	fprintf(out, " of type %04Xh", le16toh(entry.type));
}

static const char *const error_texts[BUS_ERROR_CODES] = {
	[0xc0 - BUS_ERROR_FIRST] = "the node ID on switches S1 and S2 is above 239",
};

const char *powerlink_error_text(const struct drive *drive, unsigned int index)
{
	return error_texts[index];
}
