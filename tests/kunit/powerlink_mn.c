// SPDX-License-Identifier: GPL-2.0
/* The managing node's cycle and network management. */
#include <kunit/test.h>

#include "powerlink_rig.h"
#include "services.h"

#define EXPECT_FRAME(test, rig, n, ...)                                             \
	do {                                                                        \
		static const u8 expected[] = { __VA_ARGS__ };                       \
		const struct epl_rig_frame *frame = epl_rig_frame(rig, n);          \
                                                                                    \
		KUNIT_EXPECT_EQ(test, frame->size, sizeof(expected));               \
		KUNIT_EXPECT_MEMEQ(test, frame->bytes, expected, sizeof(expected)); \
	} while (0)

/* These begin an array. */
#define TO_GROUP(n) \
	[0] = 0x01, 0x11, 0x1e, 0x00, 0x00, n, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x88, 0xab
#define TO_NODE(mac_end) \
	[0] = 0x02, 0x00, 0x00, 0x00, 0x00, mac_end, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x88, 0xab

static int mn_init(struct kunit *test)
{
	test->priv = kunit_kzalloc(test, sizeof(struct epl_rig), GFP_KERNEL);
	if (!test->priv)
		return -ENOMEM;
	epl_rig_init(test->priv);
	return 0;
}

static void mn_exit(struct kunit *test)
{
	struct epl_rig *rig = test->priv;

	KUNIT_EXPECT_EQ(test, rig->misuses, 0);
	rig_services = NULL;
}

static void run_until(struct kunit *test, unsigned int slot, enum linmot_link link,
		      unsigned int cycles)
{
	struct epl_rig *rig = test->priv;

	while (cycles-- && rig->drives[slot].link != link)
		epl_rig_run(rig, 1);
	KUNIT_ASSERT_EQ_MSG(test, rig->drives[slot].link, link, "waits for %s",
			    rig->drives[slot].step);
}

static void bring_up(struct kunit *test, unsigned int slot)
{
	run_until(test, slot, LINMOT_LINK_FOUND, 100);
	epl_rig_start(test->priv, slot);
	run_until(test, slot, LINMOT_LINK_EXCHANGING, 30);
}

/* Nodes 1 to @count, running. */
static struct epl_rig *running(struct kunit *test, unsigned int count)
{
	struct epl_rig *rig = test->priv;

	for (unsigned int i = 0; i < count; i++) {
		epl_rig_plug(rig, i, i + 1);
		epl_rig_add(rig, i, i + 1);
		bring_up(test, i);
	}
	return rig;
}

static void hear_other_master(struct epl_rig *rig)
{
	static const u8 soc[60] = { [8] = 0x12, 0x34, 0x56, 0x78, [14] = 0x01, 0xff, 0xf0 };

	linmot_epl_mn_receive(&rig->mn, soc, sizeof(soc), rig->now_ns);
}

static void listens_then_resets_all_nodes(struct kunit *test)
{
	struct epl_rig *rig = test->priv;

	epl_rig_run(rig, 4);
	KUNIT_EXPECT_EQ(test, rig->state, LINMOT_BUS_STARTING);
	KUNIT_EXPECT_EQ(test, rig->sent, 0);

	epl_rig_run(rig, 2);
	KUNIT_EXPECT_EQ(test, rig->state, LINMOT_BUS_RUNNING);
	for (unsigned int i = 0; i < 10; i++)
		EXPECT_FRAME(test, rig, i, TO_GROUP(3), 0x05, 0xff, 0xf0, 0x1d, 0, 0, 0, 0, 0x20);
	EXPECT_FRAME(test, rig, 10, TO_GROUP(3), 0x05, 0xff, 0xf0, 0x1d, 0, 0, 3, 0xf0, 0x20);
	EXPECT_FRAME(test, rig, 11, TO_GROUP(4), 0x06, 0xff, 0xf0, 0x04, 0x28, 0);
}

static void boots_a_node_with_each_command_once(struct kunit *test)
{
	struct epl_rig *rig = running(test, 1);

	KUNIT_EXPECT_EQ(test, rig->drives[0].identity.vendor, 0x156);
	KUNIT_EXPECT_EQ(test, rig->drives[0].identity.serial, 0xa0);
	KUNIT_EXPECT_EQ(test, rig->nodes[0].state, 0xfd);
	KUNIT_EXPECT_EQ(test, rig->nodes[0].resets, 1);
	KUNIT_EXPECT_EQ(test, rig->nodes[0].activations, 1);
}

static void sends_one_cycle_byte_for_byte(struct kunit *test)
{
	struct epl_rig *rig = running(test, 2);
	unsigned int first = rig->sent, published = rig->published;
	const u8 *soc;

	memcpy(rig->drives[1].output, "\x3f\x00\x01\x01", 4);
	rig->due_ns = 7100 * NSEC_PER_MSEC;
	rig->mn.origin_ns = rig->due_ns;
	epl_rig_run(rig, 1);

	KUNIT_ASSERT_EQ(test, rig->sent, first + 4);
	soc = epl_rig_frame(rig, first)->bytes;
	KUNIT_EXPECT_MEMEQ(test, soc + 12, "\x88\xab\x01\xff\xf0", 5);
	/* 7 s and 101,000,005 ns of the day; 1000 us since the first SoC. */
	KUNIT_EXPECT_MEMEQ(test, soc + 20, "\x07\0\0\0\x45\x23\x05\x06\xe8\x03\0\0\0\0\0\0", 16);
	EXPECT_FRAME(test, rig, first + 1, TO_NODE(0xa0), 0x03, 1, 0xf0, 0, 0x01, 0, 0, 0, 4, 0, 0,
		     0, 0, 0);
	EXPECT_FRAME(test, rig, first + 2, TO_NODE(0xa1), 0x03, 2, 0xf0, 0, 0x01, 0, 0, 0, 4, 0,
		     0x3f, 0x00, 0x01, 0x01);
	EXPECT_FRAME(test, rig, first + 3, TO_GROUP(3), 0x05, 0xff, 0xf0, 0xfd, 0, 0, 0, 0, 0x20);
	KUNIT_EXPECT_MEMEQ(test, rig->drives[1].input, "\x3f\x00\x01\x01", 4);
	KUNIT_EXPECT_EQ(test, rig->published, published + 1);
}

static void loses_a_silent_node_and_takes_it_back(struct kunit *test)
{
	struct epl_rig *rig = running(test, 3);
	unsigned int fresh = rig->drives[2].fresh;
	u64 since_ns = rig->due_ns;

	rig->nodes[1].present = false;
	epl_rig_run(rig, EPL_RIG_LOSS_CYCLES - 1);
	KUNIT_EXPECT_EQ(test, rig->drives[1].link, LINMOT_LINK_EXCHANGING);
	epl_rig_run(rig, 1);
	KUNIT_EXPECT_EQ(test, rig->drives[1].link, LINMOT_LINK_ABSENT);
	KUNIT_EXPECT_EQ(test, rig->drives[1].loss, LINMOT_LOSS_SILENT);

	/* It missed the reset, and still thinks that it is Operational. */
	epl_rig_run(rig, 300);
	rig->nodes[1].present = true;
	bring_up(test, 1);
	KUNIT_EXPECT_EQ(test, rig->nodes[1].resets, 1);
	KUNIT_EXPECT_EQ(test, rig->drives[2].fresh - fresh,
			(rig->due_ns - since_ns) / EPL_RIG_CYCLE_NS);
}

static void forgives_rare_losses(struct kunit *test)
{
	struct epl_rig *rig = running(test, 1);

	for (unsigned int i = 0; i < 200; i++) {
		rig->nodes[0].present = i % 10;
		epl_rig_run(rig, 1);
	}
	KUNIT_EXPECT_EQ(test, rig->drives[0].link, LINMOT_LINK_EXCHANGING);
	KUNIT_EXPECT_EQ(test, rig->drives[0].counters[LINMOT_EPL_PRES_TIMEOUTS], 20);
}

static void keeps_a_node_whose_answers_are_late(struct kunit *test)
{
	struct epl_rig *rig = running(test, 1);

	for (unsigned int i = 0; i < 20; i++) {
		epl_rig_tick(rig);
		epl_rig_ring(rig);
		epl_rig_deliver(rig);
	}
	KUNIT_EXPECT_EQ(test, rig->drives[0].link, LINMOT_LINK_EXCHANGING);
	KUNIT_EXPECT_EQ(test, rig->drives[0].counters[LINMOT_EPL_PRES_LATE], 20);
}

static void cut_cycle_blames_only_the_awaited_node(struct kunit *test)
{
	struct epl_rig *rig = running(test, 2);

	epl_rig_tick(rig);
	rig->delivered = rig->sent;
	epl_rig_run(rig, 1);
	KUNIT_EXPECT_EQ(test, rig->counters[LINMOT_EPL_CUT_CYCLES], 1);
	KUNIT_EXPECT_EQ(test, rig->drives[0].counters[LINMOT_EPL_PRES_TIMEOUTS], 1);
	KUNIT_EXPECT_EQ(test, rig->drives[1].counters[LINMOT_EPL_PRES_TIMEOUTS], 0);
}

static void loses_a_node_that_leaves_operational(struct kunit *test)
{
	struct epl_rig *rig = running(test, 1);

	rig->nodes[0].state = 0x5d;
	epl_rig_run(rig, 1);
	KUNIT_EXPECT_EQ(test, rig->drives[0].loss, LINMOT_LOSS_LEFT_STATE);
	KUNIT_EXPECT_EQ(test, rig->drives[0].detail, 0x5d);
}

static void notices_a_restart_between_found_and_start(struct kunit *test)
{
	struct epl_rig *rig = test->priv;

	epl_rig_plug(rig, 0, 239);
	epl_rig_add(rig, 0, 239);
	run_until(test, 0, LINMOT_LINK_FOUND, 100);
	epl_rig_plug(rig, 0, 239);
	run_until(test, 0, LINMOT_LINK_ABSENT, 110);
	KUNIT_EXPECT_EQ(test, rig->drives[0].loss, LINMOT_LOSS_RESTARTED);

	run_until(test, 0, LINMOT_LINK_FOUND, 100);
	rig->nodes[0].present = false;
	run_until(test, 0, LINMOT_LINK_ABSENT, 510);
	KUNIT_EXPECT_EQ(test, rig->drives[0].loss, LINMOT_LOSS_SILENT);
}

static void refuses_a_short_pres(struct kunit *test)
{
	struct epl_rig *rig = running(test, 1);
	unsigned int fresh = rig->drives[0].fresh;

	rig->nodes[0].pres_size = 200;
	epl_rig_run(rig, 1);
	KUNIT_EXPECT_EQ(test, rig->counters[LINMOT_EPL_SHORT_FRAMES], 1);

	rig->nodes[0].pres_size = 2;
	epl_rig_run(rig, 1);
	KUNIT_EXPECT_EQ(test, rig->drives[0].loss, LINMOT_LOSS_WRONG_SIZE);
	KUNIT_EXPECT_EQ(test, rig->drives[0].detail, 2);
	KUNIT_EXPECT_EQ(test, rig->drives[0].fresh, fresh);
}

static void repeats_lost_commands(struct kunit *test)
{
	static const u8 commands[] = { 0x2a, 0x24, 0x21 };
	struct epl_rig *rig = running(test, 1);

	for (unsigned int i = 0; i < ARRAY_SIZE(commands); i++) {
		epl_rig_lose(rig, 0, LINMOT_LOSS_REQUEST);
		run_until(test, 0, LINMOT_LINK_FOUND, 100);
		rig->nodes[0].ignored_command = commands[i];
		epl_rig_start(rig, 0);
		epl_rig_run(rig, 100);
		KUNIT_EXPECT_EQ(test, rig->drives[0].link, LINMOT_LINK_STARTING);
		rig->nodes[0].ignored_command = 0;
		run_until(test, 0, LINMOT_LINK_EXCHANGING, 200);
		KUNIT_EXPECT_EQ(test, rig->nodes[0].activations, i + 2);
	}
}

static void gives_up_on_a_node_that_never_gets_ready(struct kunit *test)
{
	struct epl_rig *rig = test->priv;

	epl_rig_plug(rig, 0, 1);
	epl_rig_add(rig, 0, 1);
	rig->nodes[0].ignored_command = 0x24;
	run_until(test, 0, LINMOT_LINK_FOUND, 100);
	epl_rig_start(rig, 0);
	epl_rig_run(rig, 14000);
	KUNIT_EXPECT_STREQ(test, rig->drives[0].step, "the NMT state ReadyToOperate");
	run_until(test, 0, LINMOT_LINK_ABSENT, 2000);
	KUNIT_EXPECT_EQ(test, rig->drives[0].loss, LINMOT_LOSS_REFUSED);
	KUNIT_EXPECT_EQ(test, rig->drives[0].detail, 0x5d);
}

static void reads_and_acknowledges_an_error_once(struct kunit *test)
{
	struct epl_rig *rig = running(test, 1);

	for (unsigned int i = 1; i <= 2; i++) {
		rig->nodes[0].error_code = 0x8240 + i;
		rig->nodes[0].flags ^= 0x10;
		epl_rig_run(rig, 600);
		KUNIT_EXPECT_EQ(test, le16_to_cpu(rig->drives[0].error.code), 0x8240 + i);
		KUNIT_EXPECT_EQ(test, rig->drives[0].counters[LINMOT_EPL_ERROR_ENTRIES], i);
		KUNIT_EXPECT_TRUE(test, rig->nodes[0].error_acknowledged);
	}
}

static void shuns_an_address_that_two_nodes_have(struct kunit *test)
{
	struct epl_rig *rig = running(test, 2);

	epl_rig_plug(rig, 2, 2);
	run_until(test, 1, LINMOT_LINK_ABSENT, 510);
	KUNIT_EXPECT_EQ(test, rig->drives[1].loss, LINMOT_LOSS_DUPLICATE);
	KUNIT_EXPECT_EQ(test, rig->drives[1].detail, 0xa2);

	for (unsigned int i = 0; i < 3000; i++) {
		epl_rig_run(rig, 1);
		KUNIT_ASSERT_EQ(test, rig->drives[1].link, LINMOT_LINK_ABSENT);
	}
	KUNIT_EXPECT_EQ(test, rig->drives[0].link, LINMOT_LINK_EXCHANGING);

	rig->nodes[1].present = false;
	run_until(test, 1, LINMOT_LINK_FOUND, 1100);
	KUNIT_EXPECT_EQ(test, rig->drives[1].identity.serial, 0xa2);
}

static void does_not_start_beside_another_master(struct kunit *test)
{
	struct epl_rig *rig = test->priv;

	for (unsigned int i = 0; i < 10; i++) {
		hear_other_master(rig);
		epl_rig_run(rig, 500);
	}
	KUNIT_EXPECT_EQ(test, rig->state, LINMOT_BUS_CONFLICT);
	KUNIT_EXPECT_EQ(test, rig->detail, 0x12345678);
	KUNIT_EXPECT_EQ(test, rig->sent, 0);
}

static void gives_way_to_another_master_in_mid_cycle(struct kunit *test)
{
	struct epl_rig *rig = running(test, 2);
	unsigned int sent;

	epl_rig_tick(rig);
	sent = rig->sent;
	hear_other_master(rig);
	epl_rig_deliver(rig);
	epl_rig_ring(rig);
	epl_rig_run(rig, 990);
	KUNIT_EXPECT_EQ(test, rig->sent, sent);
	KUNIT_EXPECT_EQ(test, rig->drives[1].loss, LINMOT_LOSS_BUS);

	run_until(test, 1, LINMOT_LINK_FOUND, 400);
}

static void starves_a_drive_that_ignored_the_stop(struct kunit *test)
{
	struct epl_rig *rig = running(test, 2);
	const struct epl_rig_node before = rig->nodes[0];

	epl_rig_lose(rig, 0, LINMOT_LOSS_STOP_IGNORED);
	epl_rig_run(rig, EPL_RIG_SUPERVISION_US / 1000 + 10);
	KUNIT_EXPECT_EQ(test, rig->nodes[0].preqs, before.preqs);
	KUNIT_EXPECT_EQ(test, rig->nodes[0].resets, before.resets);
	bring_up(test, 0);
}

static void survives_removal_in_mid_poll(struct kunit *test)
{
	struct epl_rig *rig = running(test, 3);
	unsigned int fresh = rig->drives[2].fresh;

	epl_rig_tick(rig);
	epl_rig_remove(rig, 0);
	epl_rig_remove(rig, 1);
	do
		epl_rig_deliver(rig);
	while (epl_rig_ring(rig));
	KUNIT_EXPECT_EQ(test, rig->drives[2].fresh, fresh + 1);
	KUNIT_EXPECT_EQ(test, rig->mn.polled, 1);
}

static void scans_the_addresses_without_a_drive(struct kunit *test)
{
	struct epl_rig *rig = running(test, 1);

	epl_rig_plug(rig, 1, 2);
	epl_rig_plug(rig, 2, 239);
	rig->scanning = true;
	linmot_epl_mn_scan(&rig->mn);
	epl_rig_run(rig, 250);
	KUNIT_EXPECT_FALSE(test, rig->scanning);
	KUNIT_EXPECT_EQ(test, rig->scan_results, 2);
	KUNIT_EXPECT_EQ(test, rig->scan_node, 239);
}

static struct kunit_case mn_cases[] = { KUNIT_CASE(listens_then_resets_all_nodes),
					KUNIT_CASE(boots_a_node_with_each_command_once),
					KUNIT_CASE(sends_one_cycle_byte_for_byte),
					KUNIT_CASE(loses_a_silent_node_and_takes_it_back),
					KUNIT_CASE(forgives_rare_losses),
					KUNIT_CASE(keeps_a_node_whose_answers_are_late),
					KUNIT_CASE(cut_cycle_blames_only_the_awaited_node),
					KUNIT_CASE(loses_a_node_that_leaves_operational),
					KUNIT_CASE(notices_a_restart_between_found_and_start),
					KUNIT_CASE(refuses_a_short_pres),
					KUNIT_CASE(repeats_lost_commands),
					KUNIT_CASE(gives_up_on_a_node_that_never_gets_ready),
					KUNIT_CASE(reads_and_acknowledges_an_error_once),
					KUNIT_CASE(shuns_an_address_that_two_nodes_have),
					KUNIT_CASE(does_not_start_beside_another_master),
					KUNIT_CASE(gives_way_to_another_master_in_mid_cycle),
					KUNIT_CASE(starves_a_drive_that_ignored_the_stop),
					KUNIT_CASE(survives_removal_in_mid_poll),
					KUNIT_CASE(scans_the_addresses_without_a_drive),
					{} };

static struct kunit_suite mn_suite = {
	.name = "linmot_powerlink_mn",
	.init = mn_init,
	.exit = mn_exit,
	.test_cases = mn_cases,
};

kunit_test_suite(mn_suite);
