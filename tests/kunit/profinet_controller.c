// SPDX-License-Identifier: GPL-2.0
/* The PROFINET controller on the real core, with the test as its clock and its wire. */
#include <kunit/test.h>
#include <linux/slab.h>
#include <net/net_namespace.h>
#include <net/netlink.h>

#include "compat.h"
#include "core/bus.h"
#include "core/drive.h"
#include "profinet/controller.h"

#define CYCLE_NS     (2 * NSEC_PER_MSEC)
#define COUNTER_STEP 64
#define HOLD_CYCLES  5
#define DATA_SIZE    40

/* The device's frame: the status word, its IOPS, and the IOCS of the control word. */
#define AT_DATA	    16
#define AT_IOPS	    (AT_DATA + 2)
#define AT_IOCS	    (AT_DATA + 3)
#define AT_COUNTER  (AT_DATA + DATA_SIZE)
#define AT_STATUS   (AT_COUNTER + 2)
#define AT_TRANSFER (AT_COUNTER + 3)

struct pn_rig {
	struct linmot_bus *bus;
	struct linmot_drive *drive;
	struct linmot_pn_controller *controller;
	struct linmot_pn_relation relation;
	struct linmot_frames frames;
	u8 input[AT_TRANSFER + 1];
	u8 sent[PN_FRAME_MAX];
	size_t sent_size; /* in the last cycle */
	int send_error;
};

static struct pn_rig *rig;

static const struct linmot_identity identity = { .detail = { 0x0200, 0x00000002 } };

#define locked(call)                             \
	({                                       \
		int result;                      \
                                                 \
		spin_lock_bh(&rig->bus->lock);   \
		result = (call);                 \
		spin_unlock_bh(&rig->bus->lock); \
		result;                          \
	})

static int capture(struct linmot_pn_controller *controller, const void *frame, size_t size)
{
	memcpy(rig->sent, frame, size);
	rig->sent_size = size;
	return rig->send_error;
}

static void run(unsigned int cycles)
{
	struct linmot_bus *bus = rig->bus;

	while (cycles--) {
		rig->sent_size = 0;
		spin_lock_bh(&bus->lock);
		linmot_cycle_run(bus, bus->cycle + 1, (bus->cycle + 1) * CYCLE_NS);
		spin_unlock_bh(&bus->lock);
	}
}

static void receive(size_t size, u16 ahead)
{
	put_unaligned_be16(get_unaligned_be16(rig->input + AT_COUNTER) + ahead,
			   rig->input + AT_COUNTER);
	spin_lock_bh(&rig->bus->lock);
	linmot_pn_receive(rig->controller, rig->input, size);
	spin_unlock_bh(&rig->bus->lock);
}

static void exchange(unsigned int cycles)
{
	while (cycles--) {
		receive(sizeof(rig->input), COUNTER_STEP);
		run(1);
	}
}

static const struct linmot_input *sample(void)
{
	const struct linmot_image_area *area = rig->drive->image.area;

	return &area->ring[(area->status.head - 1) % 16];
}

static u64 count_of(enum linmot_pn_device_counter counter)
{
	return atomic64_read(&rig->drive->counters[LINMOT_DRIVE_COUNTERS + counter]);
}

static int start(struct kunit *test)
{
	static const struct linmot_map_entry map[] = {
		{ LINMOT_FIELD_STATUS_WORD, .length = 2, .flags = LINMOT_MAP_SWAP_BYTES },
		{ LINMOT_FIELD_CONTROL_WORD, .length = 2, .offset = 1,
		  .flags = LINMOT_MAP_SWAP_BYTES },
	};
	struct linmot_plan *plan = kzalloc(sizeof(*plan), GFP_KERNEL);
	int ret;

	KUNIT_ASSERT_NOT_NULL(test, plan);
	plan->idle.control_word = 0x003e;
	memcpy(plan->params, &rig->relation, sizeof(rig->relation));
	ret = linmot_map_compile(&plan->map, &rig->frames, map, ARRAY_SIZE(map), NULL);
	if (!ret)
		ret = locked(linmot_link_start(rig->drive, &plan, NULL));
	kfree(plan);
	return ret;
}

static void bring_online(struct kunit *test)
{
	KUNIT_ASSERT_EQ(test, start(test), 0);
	exchange(1);
	KUNIT_ASSERT_EQ(test, locked(linmot_link_admit(rig->drive, NULL)), 0);
}

static void expect_lost(struct kunit *test, enum linmot_loss loss, u32 detail)
{
	KUNIT_EXPECT_EQ(test, rig->drive->link, LINMOT_LINK_ABSENT);
	KUNIT_EXPECT_EQ(test, rig->drive->loss, loss);
	KUNIT_EXPECT_EQ(test, rig->drive->loss_detail, detail);
	KUNIT_EXPECT_EQ(test, rig->sent_size, 0);
}

static void output_frame_is_as_on_the_wire(struct kunit *test)
{
	static const u8 tagged[] = { 0x81, 0x00, 0xc0, 0x00, 0x88, 0x92, 0x80,
				     0x02, 0x80, 0x00, 0x3e, 0x80, 0x00 };
	static const u8 trailer[] = { 0x00, 0xc0, 0x35, 0x00 };

	bring_online(test);
	run(2);
	KUNIT_ASSERT_EQ(test, rig->sent_size, 64);
	KUNIT_EXPECT_MEMEQ(test, rig->sent, rig->input + ETH_ALEN, ETH_ALEN);
	KUNIT_EXPECT_MEMEQ(test, rig->sent + 12, tagged, sizeof(tagged));
	KUNIT_EXPECT_MEMEQ(test, rig->sent + 60, trailer, sizeof(trailer));

	/* A skipped cycle shows in the counter. */
	rig->bus->cycle++;
	run(1);
	KUNIT_EXPECT_EQ(test, get_unaligned_be16(rig->sent + 60), 5 * COUNTER_STEP);
}

static void tag_can_be_left_out(struct kunit *test)
{
	static const u8 untagged[] = { 0x88, 0x92, 0x80, 0x02, 0x80 };

	rig->relation.untagged = true;
	bring_online(test);
	KUNIT_EXPECT_EQ(test, rig->sent_size, 60);
	KUNIT_EXPECT_MEMEQ(test, rig->sent + 12, untagged, sizeof(untagged));
}

static void control_word_is_zero_until_each_admission(struct kunit *test)
{
	for (int session = 0; session < 2; session++) {
		KUNIT_ASSERT_EQ(test, start(test), 0);
		run(1);
		KUNIT_EXPECT_EQ(test, get_unaligned_be16(rig->sent + 21), 0);
		exchange(3);
		KUNIT_EXPECT_EQ(test, rig->drive->link, LINMOT_LINK_EXCHANGING);
		KUNIT_EXPECT_EQ(test, get_unaligned_be16(rig->sent + 21), 0);
		KUNIT_ASSERT_EQ(test, locked(linmot_link_admit(rig->drive, NULL)), 0);
		run(1);
		KUNIT_EXPECT_EQ(test, get_unaligned_be16(rig->sent + 21), 0x003e);
		run(3 * HOLD_CYCLES);
		KUNIT_ASSERT_EQ(test, locked(linmot_link_found(rig->drive, &identity, NULL)), 0);
	}
}

static void inputs_are_fresh_once(struct kunit *test)
{
	bring_online(test);
	rig->input[AT_DATA] = 0x12;
	exchange(1);
	KUNIT_EXPECT_EQ(test, sample()->data.status_word, 0x1200);
	KUNIT_EXPECT_EQ(test, sample()->flags, LINMOT_INPUT_VALID | LINMOT_INPUT_FRESH);
	run(1);
	KUNIT_EXPECT_EQ(test, sample()->flags, LINMOT_INPUT_VALID);
}

static void counter_must_advance(struct kunit *test)
{
	put_unaligned_be16(U16_MAX - 2 * COUNTER_STEP, rig->input + AT_COUNTER);
	bring_online(test);
	receive(sizeof(rig->input), 3 * COUNTER_STEP);
	KUNIT_EXPECT_EQ(test, count_of(LINMOT_PN_MISSED_FRAMES), 2);

	rig->input[AT_DATA] = 0x12;
	receive(sizeof(rig->input), 0);
	receive(sizeof(rig->input), 61441);
	run(1);
	KUNIT_EXPECT_EQ(test, count_of(LINMOT_PN_OLD_FRAMES), 2);
	KUNIT_EXPECT_EQ(test, sample()->data.status_word, 0);
	receive(sizeof(rig->input), U16_MAX);
	run(1);
	KUNIT_EXPECT_EQ(test, sample()->data.status_word, 0x1200);
}

static void silence_loses_it_and_trips_its_watchdog(struct kunit *test)
{
	bring_online(test);
	run(HOLD_CYCLES - 1);
	KUNIT_EXPECT_EQ(test, rig->drive->link, LINMOT_LINK_ONLINE);
	run(1);
	expect_lost(test, LINMOT_LOSS_SILENT, 0);

	for (int i = 0; i <= HOLD_CYCLES; i++) {
		KUNIT_EXPECT_EQ(test, locked(linmot_link_found(rig->drive, &identity, NULL)),
				-EAGAIN);
		exchange(1);
		KUNIT_EXPECT_EQ(test, rig->sent_size, 0);
	}
	run(1);
	KUNIT_EXPECT_EQ(test, locked(linmot_link_found(rig->drive, &identity, NULL)), 0);
}

struct flaw {
	const char *name;
	u8 at;
	u8 value;
	enum linmot_loss loss;
	u32 detail;
};

static const struct flaw flaws[] = {
	{ "for another controller", 5, 0x09, LINMOT_LOSS_SILENT },
	{ "from another device", 11, 0x09, LINMOT_LOSS_SILENT },
	{ "another frame ID", 15, 0x09, LINMOT_LOSS_SILENT },
	{ "bad IOPS", AT_IOPS, 0x40, LINMOT_LOSS_LEFT_STATE, 0x350002 },
	{ "bad IOCS", AT_IOCS, 0x00, LINMOT_LOSS_LEFT_STATE, 0x350003 },
	{ "stopped", AT_STATUS, 0x25, LINMOT_LOSS_LEFT_STATE, 0x25ffff },
	{ "backup", AT_STATUS, 0x34, LINMOT_LOSS_LEFT_STATE, 0x34ffff },
	{ "invalid", AT_STATUS, 0x31, LINMOT_LOSS_LEFT_STATE, 0x31ffff },
	{ "transfer status", AT_TRANSFER, 0x01, LINMOT_LOSS_LEFT_STATE, 0x35ffff },
};

static void flaw_name(const struct flaw *flaw, char *name)
{
	strscpy(name, flaw->name, KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(flaw, flaws, flaw_name);

static void flawed_frames_are_not_taken(struct kunit *test)
{
	const struct flaw *flaw = test->param_value;
	u8 good = rig->input[flaw->at];

	bring_online(test);
	rig->input[AT_DATA] = 0x12;
	rig->input[flaw->at] = flaw->value;
	exchange(HOLD_CYCLES - 1);
	KUNIT_EXPECT_EQ(test, sample()->data.status_word, 0);
	KUNIT_EXPECT_EQ(test, sample()->flags, LINMOT_INPUT_VALID);

	rig->input[flaw->at] = good;
	exchange(1);
	KUNIT_EXPECT_EQ(test, sample()->data.status_word, 0x1200);
	rig->input[flaw->at] = flaw->value;
	exchange(HOLD_CYCLES);
	expect_lost(test, flaw->loss, flaw->detail);
}

/* A device with a diagnosis sets the problem bit, and its data is as good as ever. */
static void problem_bit_is_no_flaw(struct kunit *test)
{
	rig->input[AT_STATUS] = 0x15;
	bring_online(test);
	exchange(2 * HOLD_CYCLES);
	KUNIT_EXPECT_EQ(test, rig->drive->link, LINMOT_LINK_ONLINE);
}

static void wrong_size_is_named(struct kunit *test)
{
	bring_online(test);
	receive(sizeof(rig->input) - 1, COUNTER_STEP);
	run(HOLD_CYCLES);
	expect_lost(test, LINMOT_LOSS_WRONG_SIZE, DATA_SIZE - 1);
}

static void start_without_a_frame_ends(struct kunit *test)
{
	KUNIT_ASSERT_EQ(test, start(test), 0);
	run(PN_FIRST_FRAME_NS / CYCLE_NS - 1);
	KUNIT_EXPECT_EQ(test, rig->drive->link, LINMOT_LINK_STARTING);
	run(1);
	expect_lost(test, LINMOT_LOSS_REFUSED, 0);
}

static void start_without_good_data_ends(struct kunit *test)
{
	KUNIT_ASSERT_EQ(test, start(test), 0);
	rig->input[AT_IOPS] = 0;
	exchange(PN_FIRST_DATA_NS / CYCLE_NS - 1);
	KUNIT_EXPECT_EQ(test, rig->drive->link, LINMOT_LINK_STARTING);
	exchange(1);
	expect_lost(test, LINMOT_LOSS_REFUSED, 0x350002);
}

static void bad_starts_are_refused(struct kunit *test)
{
	const struct {
		u16 *member;
		u16 value;
		int error;
	} rows[] = {
		{ &rig->frames.input[0], DATA_SIZE - 1, -EINVAL },
		{ &rig->frames.output[1], 1, -EINVAL },
		{ &rig->relation.input_status.at[1], DATA_SIZE, -EINVAL },
		{ &rig->relation.output_status.at[1], DATA_SIZE, -EINVAL },
		{ &rig->relation.input_id, 0xbc00, -ERANGE },
		{ &rig->relation.output_id, 0xfefd, -ERANGE },
		{ &rig->relation.hold_cycles, 2, -ERANGE },
		{ &rig->relation.hold_cycles, 961, -ERANGE },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		u16 good = *rows[i].member;

		*rows[i].member = rows[i].value;
		KUNIT_EXPECT_EQ_MSG(test, start(test), rows[i].error, "row %zu", i);
		*rows[i].member = good;
		run(1);
		KUNIT_EXPECT_EQ(test, rig->sent_size, 0);
	}
	KUNIT_EXPECT_EQ(test, start(test), 0);
}

/* Parses a start whose attributes end after @last, and whose offsets have @size bytes. */
static int parse_start(struct kunit *test, int last, int size)
{
	static const u16 offsets[LINMOT_PROFINET_STATUS_MAX + 1] = { 7, 9 };
	struct sk_buff *skb = alloc_skb(512, GFP_KERNEL);
	struct nlattr *params;
	int ret;

	KUNIT_ASSERT_NOT_NULL(test, skb);
	params = nla_nest_start(skb, LINMOT_A_PARAMS);
	for (int type = LINMOT_A_PROFINET_START_INPUT_ID; type <= last; type++) {
		if (type < LINMOT_A_PROFINET_START_INPUT_STATUS)
			nla_put_u16(skb, type, 0x8000 + type);
		else
			nla_put(skb, type, size, offsets);
	}
	nla_nest_end(skb, params);
	ret = linmot_profinet_ops.start_parse(&rig->relation, params, NULL);
	kfree_skb(skb);
	return ret;
}

static void start_parameters_are_checked(struct kunit *test)
{
	const int all = LINMOT_A_PROFINET_START_OUTPUT_STATUS;

	KUNIT_EXPECT_EQ(test, linmot_profinet_ops.start_parse(&rig->relation, NULL, NULL), -EINVAL);
	KUNIT_EXPECT_EQ(test, parse_start(test, all - 1, 4), -EINVAL);
	KUNIT_EXPECT_EQ(test, parse_start(test, all, 3), -EINVAL);
	KUNIT_EXPECT_EQ(test, parse_start(test, all, 2 * LINMOT_PROFINET_STATUS_MAX + 2), -EINVAL);
	KUNIT_ASSERT_EQ(test, parse_start(test, all, 2 * LINMOT_PROFINET_STATUS_MAX), 0);
	KUNIT_EXPECT_EQ(test, rig->relation.output_status.count, LINMOT_PROFINET_STATUS_MAX);
	KUNIT_EXPECT_EQ(test, rig->relation.output_status.at[1], 9);
}

static struct linmot_drive *add_drive(struct kunit *test)
{
	const struct linmot_drive_config config = { .ring_slots = 16, .queue_slots = 16 };
	struct linmot_drive *drive = linmot_drive_alloc(rig->bus, &config);

	KUNIT_ASSERT_NOT_NULL(test, drive);
	local_bh_disable();
	linmot_bus_lock(rig->bus);
	linmot_link_insert(drive);
	linmot_bus_leave(rig->bus);
	local_bh_enable();
	return drive;
}

static void each_drive_has_its_own_device(struct kunit *test)
{
	const struct linmot_identity group = { .detail = { 0x010e, 0xcf000000 } };
	const struct linmot_identity next = { .detail = { 0x0200, 0x00000003 } };
	struct linmot_drive *other = add_drive(test);

	KUNIT_EXPECT_EQ(test, locked(linmot_link_found(rig->drive, &next, NULL)), -EALREADY);
	KUNIT_EXPECT_EQ(test, locked(linmot_link_found(other, &identity, NULL)), -EADDRINUSE);
	KUNIT_EXPECT_EQ(test, locked(linmot_link_found(other, &group, NULL)), -EINVAL);
	KUNIT_EXPECT_EQ(test, locked(linmot_link_found(other, &next, NULL)), 0);
}

static void failed_send_is_counted(struct kunit *test)
{
	bring_online(test);
	rig->send_error = -ENOBUFS;
	exchange(2);
	KUNIT_EXPECT_EQ(test, rig->drive->link, LINMOT_LINK_ONLINE);
	KUNIT_EXPECT_EQ(test, 2,
			atomic64_read(
				&rig->bus->counters[LINMOT_BUS_COUNTERS + LINMOT_PN_SEND_ERRORS]));
}

static void ignore_events(struct work_struct *work)
{
}

static int pn_rig_init(struct kunit *test)
{
	const struct linmot_bus_config config = { .name = "pn", .cycle_ns = CYCLE_NS };

	rig = kunit_kzalloc(test, sizeof(*rig), GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, rig);
	*rig = (struct pn_rig){
		.bus = linmot_bus_alloc(&linmot_profinet_ops, &config, &init_net),
		.relation = { 0x8001, 0x8002, HOLD_CYCLES, .input_status = { 2, { 2, 3 } },
			      .output_status = { 2, { 0, 3 } } },
		.frames = { { DATA_SIZE }, { DATA_SIZE } },
		.input = { 2, 0, 0, 0, 0, 1, 2, 0, 0, 0, 0, 2, 0x88, 0x92, 0x80,
			   0x01, [AT_IOPS] = 0x80, [AT_IOCS] = 0x80, [AT_STATUS] = 0x35 },
	};
	KUNIT_ASSERT_NOT_NULL(test, rig->bus);
	INIT_WORK(&rig->bus->events.work, ignore_events);
	KUNIT_ASSERT_EQ(test, linmot_profinet_ops.bus_init(rig->bus, NULL, NULL), 0);
	rig->controller = linmot_bus_priv(rig->bus);
	rig->controller->send = capture;
	memcpy(rig->controller->address, rig->input, ETH_ALEN);

	linmot_bus_set_link(rig->bus, LINMOT_BUS_STARTING);
	local_bh_disable();
	linmot_bus_lock(rig->bus);
	linmot_bus_leave(rig->bus);
	local_bh_enable();
	rig->controller->now_ns = 0;
	rig->drive = add_drive(test);
	return locked(linmot_link_found(rig->drive, &identity, NULL));
}

static void pn_rig_exit(struct kunit *test)
{
	struct linmot_drive *drive, *next;

	if (!rig || !rig->bus)
		return;
	list_for_each_entry_safe(drive, next, &rig->bus->drives, node) {
		spin_lock_bh(&rig->bus->lock);
		linmot_link_remove(drive);
		spin_unlock_bh(&rig->bus->lock);
		put_device(&drive->dev);
	}
	linmot_bus_free(rig->bus);
}

static struct kunit_case profinet_cases[] = {
	KUNIT_CASE(output_frame_is_as_on_the_wire),
	KUNIT_CASE(tag_can_be_left_out),
	KUNIT_CASE(control_word_is_zero_until_each_admission),
	KUNIT_CASE(inputs_are_fresh_once),
	KUNIT_CASE(counter_must_advance),
	KUNIT_CASE(silence_loses_it_and_trips_its_watchdog),
	KUNIT_CASE_PARAM(flawed_frames_are_not_taken, flaw_gen_params),
	KUNIT_CASE(problem_bit_is_no_flaw),
	KUNIT_CASE(wrong_size_is_named),
	KUNIT_CASE(start_without_a_frame_ends),
	KUNIT_CASE(start_without_good_data_ends),
	KUNIT_CASE(bad_starts_are_refused),
	KUNIT_CASE(start_parameters_are_checked),
	KUNIT_CASE(each_drive_has_its_own_device),
	KUNIT_CASE(failed_send_is_counted),
	{},
};

static struct kunit_suite profinet_suite = {
	.name = "linmot_profinet",
	.init = pn_rig_init,
	.exit = pn_rig_exit,
	.test_cases = profinet_cases,
};

kunit_test_suite(profinet_suite);
