// SPDX-License-Identifier: GPL-2.0
/* The few answers that take a drive from absent to found. */
#include "can_rig.h"

#define SETTLE_CYCLES 30

/* Waits for a frame to @asked, and answers from @from with @data, and @value in its third byte. */
static void answer(struct can_rig *rig, canid_t asked, canid_t from, const char *data, u8 value)
{
	struct can_frame frame = { .can_id = asked };
	char text[32];

	can_rig_format(text, &frame);
	can_rig_await(rig, text);
	frame.can_id = from;
	frame.len = can_rig_parse_bytes(data, frame.data, CAN_MAX_DLEN);
	frame.data[2] |= value;
	can_rig_format(text, &frame);
	can_rig_give(rig, text);
}

static void settle(struct can_rig_drive *drive)
{
	for (unsigned int i = 0; i < SETTLE_CYCLES && drive->link == LINMOT_LINK_ABSENT; i++)
		can_rig_cycles(drive->rig, 1);
}

void can_rig_find_canopen(struct can_rig_drive *drive)
{
	static const char *const answers[] = { "4300100000000000", "4318100156010000",
					       "4318100202000000", "4318100303000000",
					       "4318100478563412" };
	u8 node = drive->can.address;

	for (unsigned int i = 0; i < ARRAY_SIZE(answers); i++)
		answer(drive->rig, 0x600 + node, 0x580 + node, answers[i], 0);
	settle(drive);
}

void can_rig_find_devicenet(struct can_rig_drive *drive, u8 produced, u8 consumed)
{
	canid_t base = 0x400 + 8 * drive->can.address;
	struct can_rig *rig = drive->rig;

	answer(rig, base + 6, base + 3, "00CB02", 0);
	answer(rig, base + 4, base + 3, "008E4D02", 0);
	answer(rig, base + 4, base + 3, "008E0000", 0);
	answer(rig, base + 4, base + 3, "008E0700", 0);
	answer(rig, base + 4, base + 3, "008E0102", 0);
	answer(rig, base + 4, base + 3, "008E0000", produced);
	answer(rig, base + 4, base + 3, "008E0000", consumed);
	answer(rig, base + 4, base + 3, "008E78563412", 0);
	settle(drive);
}
