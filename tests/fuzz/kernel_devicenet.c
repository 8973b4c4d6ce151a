// SPDX-License-Identifier: GPL-2.0
/*
 * Sources: kernel/devicenet/channel.c kernel/devicenet/explicit.c kernel/devicenet/master.c
 * Sources: kernel/devicenet/node.c kernel/devicenet/poll.c
 * Sources: kernel/net/can_master.c kernel/net/can_wire.c
 * Sources: tests/kunit/can_rig.c tests/kunit/can_rig_peers.c tests/fuzz/can/play.c
 * Sources: tests/kunit/services.c
 */
#include "fuzz/can/play.h"
#include "fuzz/fuzz.h"

static void find(struct can_rig_drive *drive, u8 choice)
{
	can_rig_find_devicenet(drive, choice & 1 ? 4 : 10, choice & 2 ? 8 : 26);
}

static void start(struct can_rig_drive *drive, u8 choice)
{
	const u32 *detail = drive->identity.detail;
	const struct linmot_frames frames = {
		.input = { detail[LINMOT_DEVICENET_DETAIL_PRODUCED_SIZE] },
		.output = { detail[LINMOT_DEVICENET_DETAIL_CONSUMED_SIZE] },
	};

	if (can_rig_start_devicenet(drive, &frames) || choice & 0x80)
		return;
	can_rig_cycles(drive->rig, 1);
	can_rig_give(drive->rig, "413#80C000 413#80C100 413#00901E00");
	can_rig_cycles(drive->rig, 1);
	can_rig_give(drive->rig,
		     frames.input[0] == 4 ? "3C2#00000000" : "3C2#0000000000000000 3C2#81000000");
}

static u8 kind(u8 choice)
{
	return LINMOT_REQUEST_EXPLICIT;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const struct can_player player = {
		.protocol = &linmot_devicenet_protocol,
		.ids = { 0x413, 0x413, 0x413, 0x3c2, 0x742, 0x702, 0x417, 0x407 },
		.find = find,
		.start = start,
		.kind = kind,
	};

	can_play(&player, data, size);
	return 0;
}
