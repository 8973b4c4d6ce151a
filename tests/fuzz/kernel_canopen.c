// SPDX-License-Identifier: GPL-2.0
/*
 * Sources: kernel/canopen/exchange.c kernel/canopen/master.c kernel/canopen/node.c
 * Sources: kernel/canopen/sdo.c kernel/net/can_master.c kernel/net/can_wire.c
 * Sources: tests/kunit/can_rig.c tests/kunit/can_rig_peers.c tests/fuzz/can/play.c
 * Sources: tests/kunit/services.c
 */
#include "fuzz/can/play.h"
#include "fuzz/fuzz.h"

static void find(struct can_rig_drive *drive, u8 choice)
{
	can_rig_find_canopen(drive);
}

static void start(struct can_rig_drive *drive, u8 choice)
{
	const struct linmot_frames frames = { .input = { 8, 0, 4 },
					      .output = { 2, 8, 4, choice & 8 } };
	const struct linmot_canopen_start how = { choice & 3, choice & 4 ? 50 : 0,
						  choice & 16 ? 5000 : 0 };

	if (can_rig_start_canopen(drive, &frames, &how))
		return;
	can_rig_cycles(drive->rig, 1);
	if (!(choice & 0x80))
		can_rig_give(drive->rig, "182#0000000000000000 382#00000000");
}

static u8 kind(u8 choice)
{
	return choice & 1 ? LINMOT_REQUEST_SDO_WRITE : LINMOT_REQUEST_SDO_READ;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const struct can_player player = {
		.protocol = &linmot_canopen_protocol,
		.address = 127,
		.ids = { 0x582, 0x582, 0x582, 0x182, 0x282, 0x382, 0x702, 0x082 },
		.find = find,
		.start = start,
		.kind = kind,
	};

	can_play(&player, data, size);
	return 0;
}
