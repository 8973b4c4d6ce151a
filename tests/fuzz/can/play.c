// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/string.h>

#include "fuzz/can/play.h"
#include "fuzz/fuzz.h"

#define STEPS_MAX 200

struct script {
	const u8 *data;
	size_t size;
};

enum step {
	STEP_KNOWN_FRAME,
	STEP_ANY_FRAME = 6,
	STEP_CYCLE,
	STEP_CYCLES,
	STEP_FIND,
	STEP_START,
	STEP_REQUEST,
	STEP_ABORT,
	STEP_INTERFACE,
	STEP_ECHO,
	STEP_UPSET,
	STEPS
};

static u8 next(struct script *script)
{
	if (!script->size)
		return 0;
	script->size--;
	return *script->data++;
}

static void receive(struct can_rig *rig, struct script *script, canid_t id)
{
	struct can_frame frame = { .can_id = id, .len = next(script) % (CAN_MAX_DLEN + 1) };

	for (unsigned int i = 0; i < frame.len; i++)
		frame.data[i] = next(script);
	rig->now_ns += 400 * NSEC_PER_USEC;
	if (rig->state >= LINMOT_BUS_STARTING)
		linmot_can_receive(&rig->master, rig->now_ns, &frame);
}

static void request(const struct can_player *player, struct can_rig_drive *drive,
		    struct script *script)
{
	struct linmot_request head = { .kind = player->kind(next(script)) };
	static const u8 data[U8_MAX];

	head.service = next(script);
	head.index = next(script) * 0x11;
	head.instance = head.index >> 4;
	head.reply_size = next(script);
	head.timeout_ms = 1 + next(script) * 1000;
	can_rig_request(drive, &head, data, next(script));
}

static struct can_rig_drive *upset(struct can_rig_drive *drive, u8 choice)
{
	struct can_rig *rig = drive->rig;

	switch (choice % 5) {
	case 0:
		can_rig_set_link(rig, choice & 0x80);
		break;
	case 1:
		can_rig_lose(drive, choice & 0x80 ? LINMOT_LOSS_STOP_IGNORED : LINMOT_LOSS_REQUEST);
		break;
	case 2:
		can_rig_remove(drive);
		return can_rig_add(rig, 2);
	case 3:
		if (rig->drives[1].added)
			can_rig_remove(&rig->drives[1]);
		else
			can_rig_add(rig, 3);
		break;
	default:
		if (rig->state == LINMOT_BUS_RUNNING && !rig->scanning) {
			rig->scanning = true;
			linmot_can_scan(&rig->master);
		}
	}
	return drive;
}

static struct can_rig_drive *play_step(const struct can_player *player, struct can_rig_drive *drive,
				       struct script *script)
{
	enum step step = next(script) % STEPS;
	struct can_rig *rig = drive->rig;
	u8 choice = next(script);

	switch (step) {
	case STEP_ANY_FRAME:
		receive(rig, script,
			(canid_t)(choice & 0xe0) << 24 | (choice & 7) << 8 | next(script));
		break;
	case STEP_CYCLE:
		can_rig_cycles(rig, 1);
		break;
	case STEP_CYCLES:
		can_rig_cycles(rig, choice);
		break;
	case STEP_FIND:
		if (drive->link == LINMOT_LINK_ABSENT && rig->state == LINMOT_BUS_RUNNING &&
		    rig->accepts < 0)
			player->find(drive, choice);
		break;
	case STEP_START:
		player->start(drive, choice);
		break;
	case STEP_REQUEST:
		request(player, drive, script);
		break;
	case STEP_ABORT:
		can_rig_abort(drive);
		break;
	case STEP_INTERFACE:
		rig->holds = choice & 1;
		rig->no_carrier = choice & 2;
		rig->accepts = choice & 4 ? choice >> 3 : -1;
		break;
	case STEP_ECHO:
		if (rig->state >= LINMOT_BUS_STARTING)
			linmot_can_echo(&rig->master, rig->now_ns, rig->sequence - choice);
		can_rig_ring(rig);
		break;
	case STEP_UPSET:
		return upset(drive, choice);
	default:
		/* Sometimes from the next address, which is a probe's or the second drive's. */
		receive(rig, script,
			player->ids[choice % ARRAY_SIZE(player->ids)] + (choice >= 0xe0) +
				7 * (choice >= 0xf0));
	}
	return drive;
}

void can_play(const struct can_player *player, const u8 *data, size_t size)
{
	struct script script = { data, size };
	struct can_rig_drive *drive;
	static struct can_rig rig;
	u8 beginning = next(&script);

	memset(&rig, 0, sizeof(rig));
	can_rig_init(&rig, player->protocol, player->address, CAN_RIG_CYCLE_NS);
	drive = can_rig_add(&rig, 2);
	while (beginning & 1 && rig.state != LINMOT_BUS_RUNNING)
		can_rig_cycles(&rig, 1);
	if (beginning & 2) {
		player->find(drive, beginning >> 3);
		fuzz_assert(drive->link == LINMOT_LINK_FOUND);
	}
	if ((beginning & 6) == 6) {
		player->start(drive, beginning >> 3);
		fuzz_assert(drive->link == LINMOT_LINK_EXCHANGING);
	}

	for (unsigned int i = 0; i < STEPS_MAX && script.size; i++) {
		drive = play_step(player, drive, &script);
		fuzz_assert(!rig.violation);
		fuzz_assert(rig.master.wire.in_flight <= LINMOT_CAN_WINDOW);
		fuzz_assert(rig.master.awaited <= CAN_RIG_DRIVES);
	}
	can_rig_exit(&rig);
}
