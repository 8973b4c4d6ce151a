// SPDX-License-Identifier: GPL-2.0
/*
 * The PROFINET controller's receive path, in every state. The input is a script of the steps below.
 *
 * Sources: kernel/profinet/controller.c
 */
#include <linux/netlink.h>
#include <linux/slab.h>

#include "compat.h"
#include "fuzz/fuzz.h"
#include "fuzz/shim/core.h"
#include "profinet/controller.h"

#define DRIVES	 2
#define CYCLE_NS (128 * NSEC_PER_MSEC)

enum step {
	TICK,
	START,
	RAW_FRAME,
	DEVICE_FRAME,
	DROP,
	LINK,
	STEPS,
};

static const u8 *script, *script_end;
static struct netlink_ext_ack extack;

static u8 take(void)
{
	return script < script_end ? *script++ : 0;
}

static struct linmot_pn_controller *controller_of(const struct linmot_drive *drive)
{
	return drive->bus->priv;
}

/* Outputs go only to a drive that is started, and whole. */
static int check_sent(struct linmot_pn_controller *controller, const void *frame, size_t size)
{
	const struct linmot_drive *drive = controller->bus->drives[((const u8 *)frame)[5]];

	fuzz_assert(drive->link >= LINMOT_LINK_STARTING && size <= sizeof(controller->frame));
	fuzz_assert(size == drive->frames.output[0] + 20 || size == drive->frames.output[0] + 24);
	return size % 7 ? 0 : -ENOBUFS;
}

static int on_bus_init(struct linmot_bus *bus, const struct nlattr *params,
		       struct netlink_ext_ack *ack)
{
	struct linmot_pn_controller *controller = bus->priv;

	controller->bus = bus;
	controller->send = check_sent;
	INIT_LIST_HEAD(&controller->devices);
	return 0;
}

static void on_link_up(struct linmot_bus *bus, u64 now_ns)
{
	linmot_bus_set_state(bus, LINMOT_BUS_RUNNING, 0);
}

static void on_link_down(struct linmot_bus *bus)
{
}

static void on_cycle(struct linmot_bus *bus, u64 due_ns)
{
	linmot_pn_cycle(bus->priv, due_ns);
}

static void on_drive_add(struct linmot_drive *drive)
{
	struct linmot_pn_device *device = drive->priv;

	device->drive = drive;
	list_add_tail(&device->node, &controller_of(drive)->devices);
}

static void on_drive_remove(struct linmot_drive *drive)
{
}

static int on_drive_start(struct linmot_drive *drive, const struct linmot_frames *frames,
			  const void *parsed, struct netlink_ext_ack *ack)
{
	return linmot_pn_device_start(controller_of(drive), drive->priv, frames, parsed, ack);
}

static void on_drive_reset(struct linmot_drive *drive, enum linmot_loss loss)
{
	linmot_pn_device_reset(controller_of(drive), drive->priv);
}

static const char *const bus_counters[] = { [0 ... LINMOT_PN_BUS_COUNTERS - 1] = "", NULL };
static const char *const drive_counters[] = { [0 ... LINMOT_PN_DEVICE_COUNTERS - 1] = "", NULL };

static const struct linmot_protocol_ops ops = {
	.bus_size = sizeof(struct linmot_pn_controller),
	.drive_size = sizeof(struct linmot_pn_device),
	.bus_counters = bus_counters,
	.drive_counters = drive_counters,
	.bus_init = on_bus_init,
	.link_up = on_link_up,
	.link_down = on_link_down,
	.cycle = on_cycle,
	.drive_add = on_drive_add,
	.drive_remove = on_drive_remove,
	.drive_start = on_drive_start,
	.drive_reset = on_drive_reset,
};

static void take_offsets(struct linmot_pn_offsets *offsets)
{
	offsets->count = take() % 4;
	for (unsigned int i = 0; i < offsets->count; i++)
		offsets->at[i] = take();
}

static void start(struct linmot_drive *drive)
{
	const struct linmot_identity identity = { .detail = { 0x0200, drive->node } };
	struct linmot_pn_relation relation = { 0x8000 + drive->node, 0x8000 };
	struct linmot_frames frames = {};

	frames.input[0] = (u8)(take() + 39) + 1;
	frames.output[0] = (u8)(take() + 39) + 1;
	relation.hold_cycles = (u8)(take() + 3);
	relation.untagged = take() & 1;
	take_offsets(&relation.input_status);
	take_offsets(&relation.output_status);

	if (drive->link == LINMOT_LINK_ABSENT && drive->bus->link_up &&
	    !linmot_pn_device_found(controller_of(drive), drive->priv, &identity, &extack))
		linmot_drive_found(drive, &identity);
	fuzz_drive_start(drive, &frames, &relation);
}

/* The frame has no spare bytes, so that a read past its end shows. */
static void receive(struct linmot_drive *drive, bool raw)
{
	size_t size = ETH_HLEN + (u8)(take() + (raw ? 0 : drive->frames.input[0] + 6));
	u8 *frame = kzalloc(size, GFP_KERNEL);

	if (raw || size < 20) {
		for (size_t i = 0; i < size; i++)
			frame[i] = take();
	} else {
		frame[6] = 0x02;
		frame[11] = drive->node;
		put_unaligned_be16(0x8000 + drive->node, frame + ETH_HLEN);
		memset(frame + 16, take() ^ 0x80, size - 20);
		frame[size - 4] = take();
		frame[size - 2] = take() ^ 0x35;
		frame[size - 1] = take();
	}
	if (linmot_pn_is_cyclic(frame, size) && drive->bus->link_up)
		linmot_pn_receive(controller_of(drive), frame, size);
	kfree(frame);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct linmot_bus *bus = fuzz_bus_new(&ops, CYCLE_NS);

	for (unsigned int i = 0; i < DRIVES; i++)
		fuzz_drive_new(bus, i);
	fuzz_bus_step(bus);
	for (script = data, script_end = data + size; script < script_end;) {
		u8 byte = take();
		struct linmot_drive *drive = bus->drives[byte % DRIVES];
		enum step step = byte / DRIVES % STEPS;

		if (step == TICK)
			fuzz_bus_step(bus);
		else if (step == START)
			start(drive);
		else if (step == DROP)
			linmot_drive_lost(drive, LINMOT_LOSS_REQUEST, 0);
		else if (step == LINK)
			fuzz_bus_set_link(bus, !bus->link_up);
		else
			receive(drive, step == RAW_FRAME);
	}

	/* In silence every start ends. */
	for (unsigned int i = 0; i <= PN_FIRST_FRAME_NS / CYCLE_NS + 1; i++)
		fuzz_bus_step(bus);
	for (unsigned int i = 0; i < DRIVES; i++)
		fuzz_assert(bus->drives[i]->link < LINMOT_LINK_STARTING);
	fuzz_bus_free(bus);
	return 0;
}
