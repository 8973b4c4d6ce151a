// SPDX-License-Identifier: GPL-2.0
#include <linux/errno.h>
#include <linux/string.h>

#include "powerlink_rig.h"
#include "services.h"

#define FRAME_NS 7000

static struct epl_rig *rig_of(struct linmot_bus *bus)
{
	return (struct epl_rig *)bus;
}

static struct epl_rig_drive *drive_of(const struct linmot_drive *drive)
{
	return (struct epl_rig_drive *)drive;
}

static int rig_send(struct linmot_bus *bus, const void *frame, size_t size)
{
	struct epl_rig *rig = rig_of(bus);
	struct epl_rig_frame *copy = &rig->log[rig->sent++ % EPL_RIG_LOG];

	rig->misuses += rig->state != LINMOT_BUS_RUNNING || size > sizeof(copy->bytes);
	*copy = (struct epl_rig_frame){ .size = min(size, sizeof(copy->bytes)) };
	memcpy(copy->bytes, frame, copy->size);
	return 0;
}

static void rig_lost(struct linmot_drive *handle, enum linmot_loss loss, u32 detail)
{
	struct epl_rig_drive *drive = drive_of(handle);

	drive->link = LINMOT_LINK_ABSENT;
	drive->loss = loss;
	drive->detail = detail;
	drive->queued = NULL;
	drive->running = NULL;
	linmot_epl_cn_reset(&drive->rig->mn, &drive->cn, loss);
}

static void rig_set_state(struct linmot_bus *bus, enum linmot_bus_state state, u32 detail)
{
	struct epl_rig *rig = rig_of(bus);

	for (unsigned int i = 0; rig->state == LINMOT_BUS_RUNNING && i < EPL_RIG_NODES; i++) {
		if (rig->drives[i].added)
			epl_rig_lose(rig, i, LINMOT_LOSS_BUS);
	}
	rig->scanning = false;
	rig->state = state;
	rig->detail = detail;
}

static void rig_set_alarm(struct linmot_bus *bus, u64 at_ns)
{
	rig_of(bus)->alarm_ns = at_ns;
}

static void rig_publish(struct linmot_bus *bus)
{
	rig_of(bus)->published++;
}

static void rig_bus_count(struct linmot_bus *bus, unsigned int counter)
{
	rig_of(bus)->counters[counter]++;
}

static void rig_scan_result(struct linmot_bus *bus, u32 node,
			    const struct linmot_identity *identity)
{
	struct epl_rig *rig = rig_of(bus);

	rig->misuses += !rig->scanning;
	rig->scan_results++;
	rig->scan_node = node;
	rig->scan_identity = *identity;
}

static void rig_scan_done(struct linmot_bus *bus)
{
	struct epl_rig *rig = rig_of(bus);

	rig->misuses += !rig->scanning;
	rig->scanning = false;
}

static void rig_advance(struct epl_rig_drive *drive, enum linmot_link from)
{
	drive->rig->misuses += drive->link != from;
	drive->link = from + 1;
}

static void rig_found(struct linmot_drive *drive, const struct linmot_identity *identity)
{
	drive_of(drive)->identity = *identity;
	rig_advance(drive_of(drive), LINMOT_LINK_ABSENT);
}

static void rig_running(struct linmot_drive *drive)
{
	rig_advance(drive_of(drive), LINMOT_LINK_STARTING);
}

static void rig_set_step(struct linmot_drive *drive, const char *step)
{
	drive_of(drive)->step = step;
}

static void rig_error(struct linmot_drive *drive, const void *data, size_t size)
{
	memcpy(&drive_of(drive)->error, data, sizeof(struct linmot_powerlink_error));
}

static void rig_drive_count(struct linmot_drive *drive, unsigned int counter)
{
	drive_of(drive)->counters[counter]++;
}

static const u8 *rig_output(const struct linmot_drive *handle, unsigned int frame)
{
	struct epl_rig_drive *drive = drive_of(handle);

	drive->rig->misuses += drive->link < LINMOT_LINK_STARTING;
	return drive->output;
}

static int rig_input(struct linmot_drive *handle, unsigned int frame, const u8 *data, size_t size)
{
	struct epl_rig_drive *drive = drive_of(handle);

	drive->rig->misuses += drive->link < LINMOT_LINK_STARTING;
	if (size < drive->input_least)
		return -EMSGSIZE;
	drive->input_size = min(size, sizeof(drive->input));
	memcpy(drive->input, data, drive->input_size);
	return 0;
}

static void rig_fresh(struct linmot_drive *drive)
{
	drive_of(drive)->fresh++;
}

static struct linmot_transfer *rig_transfer_next(struct linmot_drive *handle)
{
	struct epl_rig_drive *drive = drive_of(handle);

	drive->rig->misuses += drive->running || drive->link == LINMOT_LINK_ABSENT;
	drive->running = drive->queued;
	drive->queued = NULL;
	return drive->running;
}

static void rig_transfer_done(struct linmot_drive *handle, int error, u32 code)
{
	struct epl_rig_drive *drive = drive_of(handle);
	struct linmot_transfer *transfer = drive->running;

	if (!transfer || error > 0 || transfer->reply_size > transfer->request.reply_size)
		drive->rig->misuses++;
	else
		transfer->result = (struct linmot_reply){ -error, code };
	drive->running = NULL;
}

static const struct rig_services services = {
	.bus_set_state = rig_set_state,
	.bus_set_alarm = rig_set_alarm,
	.bus_publish = rig_publish,
	.bus_count = rig_bus_count,
	.bus_scan_result = rig_scan_result,
	.bus_scan_done = rig_scan_done,
	.drive_found = rig_found,
	.drive_running = rig_running,
	.drive_lost = rig_lost,
	.drive_set_step = rig_set_step,
	.drive_error = rig_error,
	.drive_count = rig_drive_count,
	.drive_output = rig_output,
	.drive_input = rig_input,
	.drive_fresh = rig_fresh,
	.transfer_next = rig_transfer_next,
	.transfer_done = rig_transfer_done,
};

void epl_rig_set_link(struct epl_rig *rig, bool up)
{
	rig_set_state(rig->mn.bus, up ? LINMOT_BUS_STARTING : LINMOT_BUS_NO_CARRIER, 0);
	if (up)
		linmot_epl_mn_link_up(&rig->mn, rig->now_ns);
	else
		linmot_epl_mn_link_down(&rig->mn);
}

void epl_rig_init(struct epl_rig *rig)
{
	rig_services = &services;
	rig->mn.send = rig_send;
	rig->mn.bus = (struct linmot_bus *)rig;
	rig->mn.config = (struct linmot_epl_config){
		.cycle_ns = EPL_RIG_CYCLE_NS,
		.listen_ms = 5,
		.loss_cycles = EPL_RIG_LOSS_CYCLES,
	};
	rig->due_ns = 7 * NSEC_PER_SEC;
	rig->now_ns = rig->due_ns;
	epl_rig_set_link(rig, true);
}

static void node_reset(struct epl_rig_node *node)
{
	node->state = 0x1c;
	node->flags = 0x08;
}

void epl_rig_plug(struct epl_rig *rig, unsigned int slot, u8 id)
{
	struct epl_rig_node *node = &rig->nodes[slot];

	*node = (struct epl_rig_node){
		.id = id,
		.mac_end = 0xa0 + slot,
		.present = true,
		.pres_size = EPL_RIG_PAYLOAD,
	};
	node_reset(node);
}

void epl_rig_add(struct epl_rig *rig, unsigned int slot, u8 id)
{
	struct epl_rig_drive *drive = &rig->drives[slot];

	*drive = (struct epl_rig_drive){ .rig = rig, .added = true };
	drive->cn.drive = (struct linmot_drive *)drive;
	drive->cn.id = id;
	linmot_epl_mn_add(&rig->mn, &drive->cn);
}

void epl_rig_lose(struct epl_rig *rig, unsigned int slot, enum linmot_loss loss)
{
	rig_lost(rig->drives[slot].cn.drive, loss, 0);
}

void epl_rig_remove(struct epl_rig *rig, unsigned int slot)
{
	epl_rig_lose(rig, slot, LINMOT_LOSS_REQUEST);
	linmot_epl_mn_remove(&rig->mn, &rig->drives[slot].cn);
	rig->drives[slot].added = false;
}

void epl_rig_start(struct epl_rig *rig, unsigned int slot)
{
	struct epl_rig_drive *drive = &rig->drives[slot];

	rig_advance(drive, LINMOT_LINK_FOUND);
	drive->input_least = EPL_RIG_PAYLOAD;
	linmot_epl_cn_start(&rig->mn, &drive->cn, EPL_RIG_PAYLOAD, EPL_RIG_SUPERVISION_US);
}

static void node_send(struct epl_rig *rig, const struct epl_rig_node *node, u8 *frame, size_t size)
{
	frame[6] = 0x02;
	frame[11] = node->mac_end;
	frame[12] = 0x88;
	frame[13] = 0xab;
	frame[15] = 0xff;
	frame[16] = node->id;
	rig->now_ns += FRAME_NS;
	linmot_epl_mn_receive(&rig->mn, frame, size, rig->now_ns);
}

static void node_preq(struct epl_rig *rig, struct epl_rig_node *node, const u8 *preq)
{
	u8 pres[60] = { [14] = 0x04, [17] = node->state, node->flags & 0x10, node->requests };

	if (preq[5] != node->mac_end || node->state == 0x1c || node->state == 0x1d)
		return;
	node->preqs++;
	node->error_acknowledged = !(preq[18] & 0x04) == !(node->flags & 0x10);
	pres[18] |= node->state == 0xfd;
	pres[22] = node->pres_size;
	memcpy(&pres[24], &preq[24], EPL_RIG_PAYLOAD);
	node_send(rig, node, pres, sizeof(pres));
}

static void node_soa(struct epl_rig *rig, struct epl_rig_node *node, const u8 *soa)
{
	u8 asnd[176] = { [14] = 0x06, [17] = soa[20], [19] = node->requests };

	if (node->state == 0x1c)
		node->state = 0x1d;
	if (soa[21] != node->id || (soa[20] != 1 && soa[20] != 2))
		return;

	/* EC stays set after a reset until ER has come and gone. */
	if (soa[20] == 2 && (soa[18] & 0x02 || node->saw_er)) {
		node->saw_er = soa[18] & 0x02;
		node->flags = node->saw_er ? 0x08 : 0;
	}
	asnd[18] = node->flags;
	asnd[20] = node->state;
	if (soa[20] == 1) {
		asnd[44] = 0x56;
		asnd[45] = 0x01;
		asnd[56] = node->mac_end;
	} else if (node->error_code) {
		asnd[32] = 0x02;
		asnd[33] = 0x30;
		asnd[34] = node->error_code;
		asnd[35] = node->error_code >> 8;
	}
	node_send(rig, node, asnd, soa[20] == 1 ? 176 : 72);
}

static void node_command(struct epl_rig_node *node, u8 command)
{
	if (command == node->ignored_command)
		return;
	if (command == 0x28 || command == 0x2a) {
		node->resets += command == 0x28;
		node->activations += command == 0x2a;
		node_reset(node);
	} else if (command == 0x24 && node->state == 0x5d) {
		node->state = 0x6d;
	} else if (command == 0x21 && node->state == 0x6d) {
		node->state = 0xfd;
	}
}

static void node_receive(struct epl_rig *rig, struct epl_rig_node *node, const u8 *frame)
{
	if (!node->present || (frame[15] != node->id && frame[15] != 0xff))
		return;
	if (frame[14] == 0x01 && (node->state == 0x1c || node->state == 0x1d))
		node->state = node->state == 0x1c ? 0x1d : 0x5d;
	else if (frame[14] == 0x03)
		node_preq(rig, node, frame);
	else if (frame[14] == 0x05)
		node_soa(rig, node, frame);
	else if (frame[14] == 0x06 && frame[17] == 4)
		node_command(node, frame[18]);
}

void epl_rig_deliver(struct epl_rig *rig)
{
	while (rig->delivered != rig->sent) {
		struct epl_rig_frame frame = *epl_rig_frame(rig, rig->delivered++);

		for (unsigned int i = 0; i < EPL_RIG_NODES; i++)
			node_receive(rig, &rig->nodes[i], frame.bytes);
	}
}

void epl_rig_tick(struct epl_rig *rig)
{
	do
		rig->due_ns += EPL_RIG_CYCLE_NS;
	while (rig->due_ns < rig->now_ns);
	rig->now_ns = rig->due_ns;
	rig->alarm_ns = 0;
	if (rig->state < LINMOT_BUS_STARTING)
		return;
	linmot_epl_mn_sync(&rig->mn, rig->due_ns, rig->due_ns + 5);
	linmot_epl_mn_cycle(&rig->mn, rig->due_ns, rig->now_ns);
}

bool epl_rig_ring(struct epl_rig *rig)
{
	if (!rig->alarm_ns || rig->alarm_ns >= rig->due_ns + EPL_RIG_CYCLE_NS ||
	    rig->state < LINMOT_BUS_STARTING)
		return false;
	rig->now_ns = max(rig->now_ns, rig->alarm_ns);
	rig->alarm_ns = 0;
	linmot_epl_mn_alarm(&rig->mn, rig->now_ns);
	return true;
}

void epl_rig_run(struct epl_rig *rig, unsigned int cycles)
{
	while (cycles--) {
		epl_rig_tick(rig);
		do
			epl_rig_deliver(rig);
		while (epl_rig_ring(rig));
	}
}
