// SPDX-License-Identifier: GPL-2.0
#include "can_case.h"

#define GUARDING  LINMOT_CANOPEN_SUPERVISION_GUARDING
#define HEARTBEAT LINMOT_CANOPEN_SUPERVISION_HEARTBEAT
#define SYNC	  LINMOT_CANOPEN_SUPERVISION_SYNC
#define NONE	  LINMOT_CANOPEN_SUPERVISION_NONE

#define SUPERVISION_CYCLES 12

static void finds_a_node(struct kunit *test)
{
	struct can_rig *rig = test->priv;
	struct can_rig_drive *drive = can_rig_add(rig, 5);

	can_rig_cycles(rig, 10);
	EXPECT_SENT(rig, "", "");
	EXPECT_LATER(rig, "605", "605#4000100000000000");
	EXPECT_LATER(rig, "605", "605#4000100000000000");
	can_rig_give(rig, "585#4300100091010000");
	EXPECT_SENT(rig, "605", "605#4018100100000000");
	can_rig_give(rig, "585#4318100156010000 585#8018100211000906 585#4318100303000000");
	can_rig_give(rig, "585#4318100404000000");
	EXPECT_LATER(rig, "000", "000#8005");
	can_rig_cycles(rig, 3);
	KUNIT_EXPECT_EQ(test, drive->link, LINMOT_LINK_FOUND);
	KUNIT_EXPECT_EQ(test, drive->identity.device_type, 0x191);
	KUNIT_EXPECT_EQ(test, drive->identity.vendor, 0x156);
	KUNIT_EXPECT_EQ(test, drive->identity.product, 0);
	KUNIT_EXPECT_EQ(test, drive->identity.revision, 3);
	KUNIT_EXPECT_EQ(test, drive->identity.serial, 4);
}

/* CANopen manual, chapters 13 and 14.3. */
static void manual_examples(struct kunit *test)
{
	const struct linmot_canopen_start start = { .supervision = NONE };
	struct can_rig_drive *drive = canopen_case_found(test, 1);
	struct can_rig *rig = drive->rig;

	can_rig_take(rig, "");
	can_rig_start_canopen(drive, CANOPEN_CASE_FRAMES, &start);
	can_rig_parse_bytes("3F08", drive->output[0], 2);
	can_rig_cycles(rig, 1);
	EXPECT_SENT(rig, "", "080# 000#0101 401#00000000 301#0000000000000000 201#3F08");
	canopen_case_inputs(drive);

	can_rig_parse_bytes("3F00", drive->output[0], 2);
	can_rig_parse_bytes("0109F401E8036400", drive->output[1], 8);
	can_rig_parse_bytes("01096400", drive->output[2], 4);
	can_rig_cycles(rig, 1);
	EXPECT_SENT(rig, "", "080# 401#01096400 301#0109F401E8036400 201#3F00");
}

static void publishes_when_all_are_in(struct kunit *test)
{
	struct can_rig_drive *first = canopen_case_found(test, 1);
	struct can_rig_drive *second = canopen_case_running(test, 2, NONE);
	struct can_rig *rig = test->priv;

	canopen_case_start(test, first, NONE);
	can_rig_cycles(rig, 1);
	rig->published = 0;
	first->fresh = 0;
	can_rig_give(rig, "181#0102030405060708 182#0000000000000000 282#0000000000000000");
	KUNIT_EXPECT_EQ(test, rig->published + first->fresh, 0);
	can_rig_give(rig, "281#1112131415161718");
	KUNIT_EXPECT_EQ(test, rig->published, 1);
	KUNIT_EXPECT_EQ(test, first->fresh, 1);
	KUNIT_EXPECT_EQ(test, first->input[0][7], 0x08);
	KUNIT_EXPECT_EQ(test, first->input[1][0], 0x11);
	KUNIT_EXPECT_EQ(test, second->counters[LINMOT_CAN_INPUTS_MISSED], 1);
}

static void event_driven_inputs(struct kunit *test)
{
	const struct linmot_canopen_start start = { NONE, .event_ms = 100, .inhibit_us = 10000 };
	struct can_rig_drive *drive = canopen_case_found(test, 1);
	struct can_rig *rig = drive->rig;

	can_rig_start_canopen(drive, CANOPEN_CASE_FRAMES, &start);
	canopen_case_run(drive, 1);
	rig->published = 0;
	can_rig_cycles(rig, 10 + SUPERVISION_CYCLES);
	KUNIT_EXPECT_EQ(test, drive->link, LINMOT_LINK_EXCHANGING);
	KUNIT_EXPECT_EQ(test, rig->published, 10 + SUPERVISION_CYCLES);
	KUNIT_EXPECT_EQ(test, drive->counters[LINMOT_CAN_INPUTS_MISSED], 0);
	can_rig_give(rig, "181#0000000000000000");
	can_rig_cycles(rig, 1);
	EXPECT_LOST(drive, LINMOT_LOSS_SILENT, 2);
}

static void silence_ends_the_outputs(struct kunit *test)
{
	struct can_rig_drive *drive = canopen_case_running(test, 1, GUARDING);

	can_rig_cycles(drive->rig, SUPERVISION_CYCLES);
	KUNIT_EXPECT_EQ(test, drive->link, LINMOT_LINK_EXCHANGING);
	can_rig_take(drive->rig, "");
	can_rig_cycles(drive->rig, 1);
	EXPECT_LOST(drive, LINMOT_LOSS_SILENT, 3);
	EXPECT_SENT(drive->rig, "", "080#");
	can_rig_find_canopen(drive);
	KUNIT_EXPECT_EQ(test, drive->link, LINMOT_LINK_FOUND);
}

static void stalled_host_loses_nothing(struct kunit *test)
{
	struct can_rig_drive *drive = canopen_case_running(test, 1, GUARDING);

	drive->rig->now_ns += 10ULL * NSEC_PER_SEC;
	canopen_case_run(drive, 2);
	KUNIT_EXPECT_EQ(test, drive->link, LINMOT_LINK_EXCHANGING);
}

static void start_is_repeated_and_given_up(struct kunit *test)
{
	struct can_rig_drive *drive = canopen_case_found(test, 1);
	struct can_rig *rig = drive->rig;

	can_rig_start_canopen(drive, CANOPEN_CASE_FRAMES, &(struct linmot_canopen_start){ NONE });
	can_rig_take(rig, "");
	can_rig_cycles(rig, 30);
	EXPECT_SENT(rig, "000", "000#0101 000#0101");
	can_rig_give(rig, "181#0000000000000000");
	can_rig_cycles(rig, 480);
	EXPECT_LOST(drive, LINMOT_LOSS_REFUSED, 2);
}

static void lengths_are_checked(struct kunit *test)
{
	struct can_rig_drive *drive = canopen_case_running(test, 1, NONE);

	can_rig_give(drive->rig, "281#FF 281#FF");
	KUNIT_EXPECT_EQ(test, drive->input[1][0], 0);
	canopen_case_run(drive, 1);
	can_rig_give(drive->rig, "281#FFFFFFFF 281#FFFFFFFF");
	KUNIT_EXPECT_EQ(test, drive->link, LINMOT_LINK_EXCHANGING);
	can_rig_give(drive->rig, "281#FFFFFFFF");
	EXPECT_LOST(drive, LINMOT_LOSS_WRONG_SIZE, 0x010804);
}

static void boot_up_and_emergency(struct kunit *test)
{
	struct can_rig_drive *drive = canopen_case_running(test, 1, HEARTBEAT);

	can_rig_give(drive->rig, "081#3081110000000000 082#0000000000000000");
	KUNIT_EXPECT_EQ(test, drive->errors, 1);
	KUNIT_EXPECT_EQ(test, drive->error[1], 0x81);
	can_rig_give(drive->rig, "701#00");
	EXPECT_LOST(drive, LINMOT_LOSS_RESTARTED, 0);
	EXPECT_LATER(drive->rig, "601", "601#4000100000000000");
}

static void guarding(struct kunit *test)
{
	struct can_rig_drive *drive = canopen_case_running(test, 1, GUARDING);
	struct can_rig *rig = drive->rig;

	canopen_case_run(drive, SUPERVISION_CYCLES);
	EXPECT_SENT(rig, "7", "701#R 701#R 701#R");

	/* A reply that does not toggle is no sign of life. */
	for (unsigned int i = 0; i < 2 * SUPERVISION_CYCLES; i++) {
		can_rig_give(rig, "701#85");
		canopen_case_run(drive, 1);
	}
	KUNIT_EXPECT_EQ(test, drive->link, LINMOT_LINK_EXCHANGING);
	canopen_case_run(drive, 1);
	EXPECT_LOST(drive, LINMOT_LOSS_SILENT, 0);
}

static void heartbeats(struct kunit *test)
{
	struct can_rig_drive *drive = canopen_case_running(test, 1, HEARTBEAT);
	struct can_rig *rig = drive->rig;

	canopen_case_run(drive, SUPERVISION_CYCLES);
	EXPECT_SENT(rig, "7", "77F#05 77F#05 77F#05");
	can_rig_give(rig, "701#7F 701#05 701#7F");
	KUNIT_EXPECT_EQ(test, drive->link, LINMOT_LINK_EXCHANGING);
	can_rig_give(rig, "701#7F");
	EXPECT_LOST(drive, LINMOT_LOSS_LEFT_STATE, 0x7f);
}

static void starves_one_guarded_drive(struct kunit *test)
{
	struct can_rig_drive *deaf = canopen_case_found(test, 1);
	struct can_rig_drive *other = canopen_case_running(test, 2, GUARDING);
	struct can_rig *rig = test->priv;

	canopen_case_start(test, deaf, GUARDING);
	can_rig_lose(deaf, LINMOT_LOSS_STOP_IGNORED);
	canopen_case_run(other, 2 * SUPERVISION_CYCLES);
	KUNIT_EXPECT_NULL(test, strstr(can_rig_take(rig, ""), "01#"));
	KUNIT_EXPECT_NULL(test, strstr(rig->taken, "000#"));
	KUNIT_EXPECT_NOT_NULL(test, strstr(rig->taken, "702#R"));
	canopen_case_run(other, 3);
	EXPECT_SENT(rig, "601", "601#4000100000000000");
	KUNIT_EXPECT_EQ(test, other->link, LINMOT_LINK_EXCHANGING);
}

static void trips_a_shared_supervision(struct kunit *test)
{
	static const struct {
		enum linmot_canopen_supervision supervision;
		const char *request, *response, *feed;
	} kinds[] = {
		{ HEARTBEAT, "601#2316100101007F00", "581#6016100100000000", "77F#05" },
		{ SYNC, "601#23061000C4090000", "581#6006100000000000", "080#" },
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(kinds); i++) {
		struct can_rig_drive *drive = canopen_case_running(test, 1, kinds[i].supervision);
		struct can_rig *rig = drive->rig;

		can_rig_lose(drive, LINMOT_LOSS_STOP_IGNORED);
		EXPECT_LATER(rig, "601", kinds[i].request);
		can_rig_give(rig, kinds[i].response);
		/* Writing the time starts the watch anew, so it must be fed once more. */
		can_rig_cycles(rig, 2 * SUPERVISION_CYCLES);
		KUNIT_EXPECT_NOT_NULL(test, strstr(can_rig_take(rig, ""), kinds[i].feed));
		KUNIT_EXPECT_NULL(test, strstr(rig->taken, "01#"));
		KUNIT_EXPECT_NULL(test, strstr(rig->taken, "000#"));
		can_rig_remove(drive);
	}
}

static void resets_a_drive_that_cannot_be_tripped(struct kunit *test)
{
	struct can_rig_drive *drive = canopen_case_running(test, 1, HEARTBEAT);

	can_rig_lose(drive, LINMOT_LOSS_STOP_IGNORED);
	can_rig_await(drive->rig, "601");
	can_rig_give(drive->rig, "581#8016100100000206");
	EXPECT_LATER(drive->rig, "000", "000#8101");
}

static void silent_drive_is_never_reset(struct kunit *test)
{
	struct can_rig_drive *drive = canopen_case_running(test, 1, HEARTBEAT);

	can_rig_lose(drive, LINMOT_LOSS_SILENT);
	EXPECT_LATER(drive->rig, "000", "");
}

static void two_nodes_with_one_address(struct kunit *test)
{
	struct can_rig_drive *drive = canopen_case_running(test, 1, GUARDING);
	struct can_rig *rig = drive->rig;

	/* Frames that are merely doubled lead to a look at the serial number, and no more. */
	canopen_case_inputs(drive);
	canopen_case_run(drive, 1);
	EXPECT_SENT(rig, "601", "601#4018100400000000");
	can_rig_give(rig, "581#4318100478563412 581#4318100478563412");
	KUNIT_EXPECT_EQ(test, drive->link, LINMOT_LINK_EXCHANGING);
	can_rig_give(rig, "581#4318100479563412");
	EXPECT_LOST(drive, LINMOT_LOSS_DUPLICATE, 0x12345679);
}

static void second_master(struct kunit *test)
{
	static const char *const giveaways[] = { "080#", "77F#05", "301#0000000000000000" };
	struct can_rig_drive *drive = canopen_case_running(test, 1, GUARDING);
	struct can_rig *rig = drive->rig;
	struct can_frame frame;

	can_rig_give(rig, "000#0102 202#00 602#4000100000000000 601#4000100000000000 123#00 080#R");
	can_rig_give(rig, "80000080#");
	KUNIT_EXPECT_EQ(test, drive->link, LINMOT_LINK_EXCHANGING);

	for (unsigned int i = 0; i < ARRAY_SIZE(giveaways); i++) {
		can_rig_take(rig, "");
		for (unsigned int n = 0; n < 5; n++) {
			can_rig_give(rig, giveaways[i]);
			can_rig_cycles(rig, 90);
		}
		can_rig_parse(giveaways[i], &frame);
		KUNIT_EXPECT_EQ(test, rig->state, LINMOT_BUS_CONFLICT);
		KUNIT_EXPECT_EQ(test, rig->detail, frame.can_id);
		EXPECT_LOST(drive, LINMOT_LOSS_BUS, 0);
		EXPECT_SENT(rig, "", "");
		EXPECT_LATER(rig, "080", "080#");
	}
}

static void scan(struct kunit *test)
{
	struct can_rig_drive *drive = canopen_case_found(test, 1);
	struct can_rig *rig = drive->rig;
	unsigned int asked = 0;

	can_rig_take(rig, "");
	rig->scanning = true;
	linmot_can_scan(&rig->master);
	for (unsigned int i = 0; i < 500 && rig->scanning; i++) {
		const char *sent;

		can_rig_cycles(rig, 1);
		sent = can_rig_take(rig, "");
		KUNIT_EXPECT_TRUE(test, !strstr(sent, "601#") && !strstr(sent, "67F#") &&
						!strstr(sent, "000#"));
		for (const char *at = sent; (at = strstr(at, "#40001000")); at++)
			asked++;
		if (strstr(sent, "63F#40001000"))
			can_rig_give(rig, "5BF#4300100000000000");
		if (strstr(sent, "63F#40181001"))
			can_rig_give(rig, "5BF#4318100156010000");
	}
	KUNIT_EXPECT_FALSE(test, rig->scanning);
	KUNIT_EXPECT_EQ(test, asked, 125);
	KUNIT_EXPECT_EQ(test, rig->scan_results, 1);
	KUNIT_EXPECT_EQ(test, rig->scan_node, 63);
	KUNIT_EXPECT_EQ(test, rig->scan_identity.vendor, 0x156);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(finds_a_node),
	KUNIT_CASE(manual_examples),
	KUNIT_CASE(publishes_when_all_are_in),
	KUNIT_CASE(event_driven_inputs),
	KUNIT_CASE(silence_ends_the_outputs),
	KUNIT_CASE(stalled_host_loses_nothing),
	KUNIT_CASE(start_is_repeated_and_given_up),
	KUNIT_CASE(lengths_are_checked),
	KUNIT_CASE(boot_up_and_emergency),
	KUNIT_CASE(guarding),
	KUNIT_CASE(heartbeats),
	KUNIT_CASE(starves_one_guarded_drive),
	KUNIT_CASE(trips_a_shared_supervision),
	KUNIT_CASE(resets_a_drive_that_cannot_be_tripped),
	KUNIT_CASE(silent_drive_is_never_reset),
	KUNIT_CASE(two_nodes_with_one_address),
	KUNIT_CASE(second_master),
	KUNIT_CASE(scan),
	{},
};

static struct kunit_suite canopen_master_suite = {
	.name = "linmot_canopen_master",
	.init = canopen_case_init,
	.exit = can_case_exit,
	.test_cases = cases,
};
kunit_test_suite(canopen_master_suite);
