// SPDX-License-Identifier: GPL-2.0
/*
 * The managing node's receive path, in every state. The input is a script of the steps below.
 *
 * Sources: kernel/powerlink/async.c kernel/powerlink/cn.c kernel/powerlink/mn.c
 * Sources: kernel/powerlink/sdo.c tests/kunit/powerlink_rig.c
 * Sources: tests/kunit/services.c
 */
#include <linux/slab.h>

#include "fuzz/fuzz.h"
#include "kunit/powerlink_rig.h"

#define DRIVES 2

enum step {
	RUN,
	TICK,
	RING,
	WAIT,
	RAW_FRAME,
	NODE_FRAME,
	SDO_FRAME,
	START,
	TRANSFER,
	ABORT,
	DROP,
	REPLACE,
	SCAN,
	LINK,
	UNPLUG,
	STEPS,
};

struct script {
	const u8 *data;
	size_t size;
	struct linmot_transfer *transfers[DRIVES];
};

static u8 take(struct script *script)
{
	if (!script->size)
		return 0;
	script->size--;
	return *script->data++;
}

/* The frame has no spare bytes, so that a read past its end shows. */
static void receive(struct epl_rig *rig, struct script *script, const u8 *head, size_t head_size)
{
	size_t size = take(script);
	u8 *frame;

	size = min(size, script->size);
	frame = kmalloc(head_size + size, GFP_KERNEL);
	memcpy(frame, head, head_size);
	for (size_t i = 0; i < size; i++)
		frame[head_size + i] = take(script);
	linmot_epl_mn_receive(&rig->mn, frame, head_size + size, rig->now_ns);
	kfree(frame);
}

static void receive_from_node(struct epl_rig *rig, struct script *script, unsigned int slot,
			      bool sdo)
{
	const struct linmot_epl_sdo *client = &rig->drives[slot].cn.sdo;
	u8 head[24] = {
		[6] = 0x02, [11] = rig->nodes[slot].mac_end, [14] = 0x06, 0xf0, slot + 1, 5
	};

	if (!sdo) {
		head[14] = take(script);
		receive(rig, script, head, 17);
		return;
	}
	/* Near the numbers that the client expects. */
	head[18] = client->sent + take(script);
	head[19] = client->received + take(script);
	head[23] = client->transaction;
	receive(rig, script, head, sizeof(head));
}

static void free_transfer(struct linmot_transfer **transfer)
{
	if (!*transfer)
		return;
	kfree((*transfer)->data);
	kfree((*transfer)->reply);
	kfree(*transfer);
	*transfer = NULL;
}

static struct linmot_transfer *new_transfer(struct script *script)
{
	struct linmot_transfer *transfer = kzalloc(sizeof(*transfer), GFP_KERNEL);

	transfer->size = take(script) * 4;
	transfer->request.kind = transfer->size ? LINMOT_REQUEST_SDO_WRITE :
						  LINMOT_REQUEST_SDO_READ;
	transfer->request.reply_size = take(script);
	transfer->data = kzalloc(transfer->size, GFP_KERNEL);
	transfer->reply = kmalloc(transfer->request.reply_size, GFP_KERNEL);
	return transfer;
}

static void play(struct epl_rig *rig, struct script *script, enum step step, unsigned int slot)
{
	static const u8 ethernet[ETH_HLEN];
	struct epl_rig_drive *drive = &rig->drives[slot];

	switch (step) {
	case RUN:
		epl_rig_run(rig, 1 + take(script) % 16);
		break;
	case TICK:
		epl_rig_tick(rig);
		break;
	case RING:
		epl_rig_ring(rig);
		break;
	case WAIT:
		rig->now_ns += take(script) * 20 * NSEC_PER_MSEC;
		break;
	case RAW_FRAME:
		receive(rig, script, ethernet, sizeof(ethernet));
		break;
	case NODE_FRAME:
	case SDO_FRAME:
		receive_from_node(rig, script, slot, step == SDO_FRAME);
		break;
	case START:
		if (drive->link == LINMOT_LINK_FOUND)
			epl_rig_start(rig, slot);
		break;
	case TRANSFER:
		if (drive->link != LINMOT_LINK_ABSENT && !script->transfers[slot]) {
			script->transfers[slot] = new_transfer(script);
			drive->queued = script->transfers[slot];
		}
		break;
	case ABORT:
		if (drive->running)
			linmot_epl_sdo_close(&drive->cn.sdo);
		drive->running = NULL;
		break;
	case DROP:
		epl_rig_lose(rig, slot, take(script) % (LINMOT_LOSS_REQUEST + 1));
		break;
	case REPLACE:
		epl_rig_remove(rig, slot);
		epl_rig_add(rig, slot, slot + 1);
		break;
	case SCAN:
		if (rig->state == LINMOT_BUS_RUNNING && !rig->scanning) {
			rig->scanning = true;
			linmot_epl_mn_scan(&rig->mn);
		}
		break;
	case LINK:
		epl_rig_set_link(rig, rig->state < LINMOT_BUS_STARTING);
		break;
	default:
		rig->nodes[slot].present = !rig->nodes[slot].present;
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct epl_rig *rig = kzalloc(sizeof(*rig), GFP_KERNEL);
	struct script script = { data, size };

	epl_rig_init(rig);
	for (unsigned int i = 0; i < DRIVES; i++) {
		epl_rig_plug(rig, i, i + 1);
		epl_rig_add(rig, i, i + 1);
	}
	epl_rig_run(rig, 20);
	fuzz_assert(rig->drives[DRIVES - 1].link == LINMOT_LINK_FOUND);

	while (script.size) {
		u8 byte = take(&script);
		unsigned int polled = 0;

		play(rig, &script, byte / DRIVES % STEPS, byte % DRIVES);
		for (unsigned int i = 0; i < DRIVES; i++) {
			/* As the core does, so that a later use shows. */
			if (!rig->drives[i].queued && !rig->drives[i].running)
				free_transfer(&script.transfers[i]);
			polled += linmot_epl_cn_polled(&rig->drives[i].cn);
		}
		fuzz_assert(!rig->misuses && rig->mn.polled == polled);
	}

	for (unsigned int i = 0; i < DRIVES; i++)
		free_transfer(&script.transfers[i]);
	kfree(rig);
	return 0;
}
