// SPDX-License-Identifier: GPL-2.0
/* The protocol of core_rig.h: one frame each way in every cycle. */

#include <linux/slab.h>
#include <net/net_namespace.h>

#include "core_rig.h"

#define ENTRY(name, member)                                                                 \
	{                                                                                   \
		.field = LINMOT_FIELD_##name, .offset = offsetof(struct rig_frame, member), \
		.length = sizeof_field(struct rig_frame, member)                            \
	}

static const struct linmot_map_entry rig_map[] = {
	ENTRY(STATUS_WORD, word),
	ENTRY(CONFIG_STATUS, config_control),
	ENTRY(CONFIG_INDEX_IN, config_index),
	ENTRY(CONFIG_VALUE_IN, config_value),
	ENTRY(CONTROL_WORD, word),
	ENTRY(COMMAND_HEADER, header),
	ENTRY(CONFIG_CONTROL, config_control),
	ENTRY(CONFIG_INDEX_OUT, config_index),
	ENTRY(CONFIG_VALUE_OUT, config_value),
};

static void node_exchange(struct rig_node *node)
{
	u16 status = le16_to_cpu(node->answer.word) & ~RIG_STATUS_ENABLED;

	memcpy(&node->received, linmot_drive_output(node->drive, 0), sizeof(node->received));
	if (node->silent)
		return;
	if (!node->deaf)
		node->answer.word = cpu_to_le16(status | (rig_control(node) == RIG_ON));
	linmot_drive_input(node->drive, 0, (const u8 *)&node->answer, sizeof(node->answer));
	linmot_drive_fresh(node->drive);
}

static void rig_cycle(struct linmot_bus *bus, u64 due_ns)
{
	struct linmot_drive *drive;

	list_for_each_entry(drive, &bus->drives, node)
		if (drive->link >= LINMOT_LINK_STARTING)
			node_exchange(linmot_drive_priv(drive));
	linmot_bus_publish(bus);
}

static void rig_link_up(struct linmot_bus *bus, u64 now_ns)
{
	linmot_bus_set_state(bus, LINMOT_BUS_RUNNING, 0);
}

static void rig_link_down(struct linmot_bus *bus)
{
}

static void rig_drive_add(struct linmot_drive *drive)
{
	struct rig_node *node = linmot_drive_priv(drive);

	node->drive = drive;
}

static void rig_drive_remove(struct linmot_drive *drive)
{
}

static int rig_drive_start(struct linmot_drive *drive, const struct linmot_frames *frames,
			   const void *parsed, struct netlink_ext_ack *extack)
{
	linmot_drive_running(drive);
	return 0;
}

static void rig_drive_reset(struct linmot_drive *drive, enum linmot_loss loss)
{
	struct rig_node *node = linmot_drive_priv(drive);

	node->reset_for = loss;
}

static void rig_transfer_abort(struct linmot_drive *drive)
{
	struct rig_node *node = linmot_drive_priv(drive);

	node->aborts++;
}

static const struct linmot_protocol_ops rig_ops = {
	.request_kinds = BIT(LINMOT_REQUEST_SDO_READ),
	.drive_size = sizeof(struct rig_node),
	.link_up = rig_link_up,
	.link_down = rig_link_down,
	.cycle = rig_cycle,
	.drive_add = rig_drive_add,
	.drive_remove = rig_drive_remove,
	.drive_start = rig_drive_start,
	.drive_reset = rig_drive_reset,
	.transfer_abort = rig_transfer_abort,
};

void rig_run(struct rig *rig, unsigned int cycles)
{
	struct linmot_bus *bus = rig->bus;

	while (cycles--) {
		local_bh_disable();
		linmot_bus_lock(bus);
		linmot_cycle_run(bus, bus->cycle + 1, (bus->cycle + 1) * RIG_CYCLE_NS);
		linmot_bus_leave(bus);
		local_bh_enable();
	}
}

static struct linmot_plan *rig_plan(struct kunit *test)
{
	const struct linmot_match stopped = { LINMOT_FIELD_STATUS_WORD, RIG_STATUS_ENABLED, 0 };
	const struct linmot_match faulted = { LINMOT_FIELD_STATUS_WORD, RIG_STATUS_ERROR,
					      RIG_STATUS_ERROR };
	const struct linmot_frames frames = { { sizeof(struct rig_frame) },
					      { sizeof(struct rig_frame) } };
	struct linmot_plan *plan = kzalloc(sizeof(*plan), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, plan);
	KUNIT_ASSERT_EQ(test, 0,
			linmot_map_compile(&plan->map, &frames, rig_map, ARRAY_SIZE(rig_map),
					   NULL));
	KUNIT_ASSERT_EQ(test, 0,
			linmot_condition_compile(&plan->stopped, &plan->map, &stopped, 1, NULL));
	KUNIT_ASSERT_EQ(test, 0,
			linmot_condition_compile(&plan->faulted, &plan->map, &faulted, 1, NULL));
	plan->idle.control_word = RIG_IDLE;
	plan->stop_keep.control_word = RIG_QUICK_STOP;
	plan->stop_keep.command_header = 0x000f;
	plan->stop_timeout_ms = RIG_STOP_TIMEOUT_MS;
	return plan;
}

void rig_bring_online(struct kunit *test, struct rig_node *node)
{
	struct linmot_plan *plan = rig_plan(test);
	const struct linmot_identity identity = {};
	struct rig *rig = test->priv;
	int ret;

	spin_lock_bh(&rig->bus->lock);
	linmot_drive_found(node->drive, &identity);
	ret = linmot_link_start(node->drive, &plan, NULL);
	spin_unlock_bh(&rig->bus->lock);
	kfree(plan);
	KUNIT_ASSERT_EQ(test, ret, 0);
	/* The protocol runs already, but no input has come. */
	KUNIT_ASSERT_EQ(test, node->drive->link, LINMOT_LINK_STARTING);
	rig_run(rig, 1);

	spin_lock_bh(&rig->bus->lock);
	ret = linmot_link_admit(node->drive, NULL);
	spin_unlock_bh(&rig->bus->lock);
	KUNIT_ASSERT_EQ(test, ret, 0);
	rig_run(rig, 1);
}

void rig_lose(struct rig_node *node)
{
	spin_lock_bh(&node->drive->bus->lock);
	linmot_drive_lost(node->drive, LINMOT_LOSS_SILENT, 0);
	spin_unlock_bh(&node->drive->bus->lock);
}

void rig_own(struct kunit *test, struct rig_node *node)
{
	struct linmot_owner *owner = linmot_owner_create(node->drive);

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, owner);
	node->owner = owner;
}

void rig_disown(struct rig_node *node)
{
	if (node->owner)
		linmot_owner_destroy(node->owner);
	node->owner = NULL;
}

const struct linmot_input *rig_sample(const struct rig_node *node)
{
	const struct linmot_image_area *area = node->drive->image.area;

	return &area->ring[(area->status.head - 1) % RIG_SLOTS];
}

struct linmot_output *rig_commit(struct rig_node *node, u16 control_word)
{
	struct linmot_queue_area *area = node->owner->queue.area;
	struct linmot_output *slot = &area->slots[area->control.head++ % RIG_SLOTS];

	*slot = (struct linmot_output){
		.epoch = rig_sample(node)->epoch,
		.data.control_word = control_word,
	};
	return slot;
}

static struct rig_node *rig_add(struct kunit *test, u32 address)
{
	const struct linmot_drive_config config = {
		.name = "rig",
		.node = address,
		.watchdog_us = RIG_WATCHDOG_CYCLES * RIG_CYCLE_NS / NSEC_PER_USEC,
		.ring_slots = RIG_SLOTS,
		.queue_slots = RIG_SLOTS,
	};
	struct rig *rig = test->priv;
	struct linmot_drive *drive = linmot_drive_alloc(rig->bus, &config);

	KUNIT_ASSERT_NOT_NULL(test, drive);
	local_bh_disable();
	linmot_bus_lock(rig->bus);
	linmot_link_insert(drive);
	linmot_bus_leave(rig->bus);
	local_bh_enable();
	rig_own(test, linmot_drive_priv(drive));
	rig_bring_online(test, linmot_drive_priv(drive));
	return linmot_drive_priv(drive);
}

/* Keeps the worker away, so that tests can look at what was queued for it. */
static void rig_ignore_events(struct work_struct *work)
{
}

int rig_init(struct kunit *test)
{
	const struct linmot_bus_config config = { .name = "rig", .cycle_ns = RIG_CYCLE_NS };
	struct rig *rig = kunit_kzalloc(test, sizeof(*rig), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, rig);
	rig->bus = linmot_bus_alloc(&rig_ops, &config, &init_net);
	KUNIT_ASSERT_NOT_NULL(test, rig->bus);
	INIT_WORK(&rig->bus->events.work, rig_ignore_events);
	test->priv = rig;

	linmot_bus_set_link(rig->bus, LINMOT_BUS_STARTING);
	rig->a = rig_add(test, 1);
	rig->b = rig_add(test, 2);
	return 0;
}

void rig_exit(struct kunit *test)
{
	struct linmot_drive *drive, *next;
	struct rig *rig = test->priv;

	if (!rig)
		return;
	list_for_each_entry_safe(drive, next, &rig->bus->drives, node) {
		rig_disown(linmot_drive_priv(drive));
		spin_lock_bh(&rig->bus->lock);
		linmot_link_remove(drive);
		spin_unlock_bh(&rig->bus->lock);
		put_device(&drive->dev);
	}
	linmot_bus_free(rig->bus);
}
