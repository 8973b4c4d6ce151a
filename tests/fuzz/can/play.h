/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef LINMOT_TESTS_FUZZ_CAN_PLAY_H
#define LINMOT_TESTS_FUZZ_CAN_PLAY_H

#include "kunit/can_rig.h"

/**
 * struct can_player - what differs between the protocols
 * @protocol: the master
 * @address: its own
 * @ids: identifiers that matter to the drive with address 2, which chance would rarely hit
 * @find: plays a drive until it is found
 * @start: starts it, as @choice says
 * @kind: turns a byte into an &enum linmot_request_kind
 */
struct can_player {
	const struct linmot_can_protocol *protocol;
	u8 address;
	canid_t ids[8];
	void (*find)(struct can_rig_drive *drive, u8 choice);
	void (*start)(struct can_rig_drive *drive, u8 choice);
	u8 (*kind)(u8 choice);
};

/* Takes @data as a script of frames, cycles, requests and faults. Traps on a broken contract. */
void can_play(const struct can_player *player, const u8 *data, size_t size);

#endif
