// SPDX-License-Identifier: GPL-2.0
/* The master has MAC ID 0, and the drive 2: its group 2 identifiers are 410h to 417h. */
#include "can_case.h"

#define SUPERVISION_CYCLES 12
#define RESPONSE	   "3C2#0001020304050607 3C2#4108090A0B0C0D0E 3C2#820F101112"

static struct can_rig_drive *found(struct kunit *test, u8 produced, u8 consumed)
{
	struct can_rig_drive *drive = can_rig_add(test->priv, 2);

	can_rig_find_devicenet(drive, produced, consumed);
	KUNIT_ASSERT_EQ(test, drive->link, LINMOT_LINK_FOUND);
	return drive;
}

static struct can_rig_drive *polled(struct kunit *test, u8 produced, u8 consumed)
{
	const struct linmot_frames frames = { .input = { produced }, .output = { consumed } };
	struct can_rig_drive *drive = found(test, produced, consumed);
	struct can_rig *rig = drive->rig;

	KUNIT_ASSERT_EQ(test, can_rig_start_devicenet(drive, &frames), 0);
	EXPECT_LATER(rig, "41", "414#8000100500020009");
	can_rig_give(rig, "413#80C000");
	EXPECT_SENT(rig, "41", "414#80811E00");
	can_rig_give(rig, "413#80C100 413#00901E00");
	return drive;
}

static struct can_rig_drive *running(struct kunit *test)
{
	struct can_rig_drive *drive = polled(test, 18, 20);

	can_rig_cycles(drive->rig, 1);
	can_rig_give(drive->rig, RESPONSE);
	KUNIT_ASSERT_EQ(test, drive->link, LINMOT_LINK_EXCHANGING);
	can_rig_take(drive->rig, "");
	return drive;
}

static void request(struct can_rig_drive *drive, u8 service, u16 class, u16 instance,
		    const char *data)
{
	can_case_request(drive,
			 (struct linmot_request){ .kind = LINMOT_REQUEST_EXPLICIT,
						  .service = service,
						  .index = class,
						  .instance = instance,
						  .reply_size = 12,
						  .timeout_ms = 2000 },
			 data);
}

static void checks_its_address(struct kunit *test)
{
	struct can_rig *rig = test->priv;

	rig->devicenet.serial = 0x04030201;
	can_rig_add(rig, 2);
	can_rig_cycles(rig, 100);
	EXPECT_SENT(rig, "", "407#00000001020304");
	can_rig_cycles(rig, 100);
	EXPECT_SENT(rig, "", "407#00000001020304");
	KUNIT_EXPECT_EQ(test, rig->state, LINMOT_BUS_STARTING);
	can_rig_cycles(rig, 5);
	KUNIT_EXPECT_EQ(test, rig->state, LINMOT_BUS_RUNNING);

	can_rig_give(rig, "407#00010009090909");
	EXPECT_SENT(rig, "407", "407#80000001020304");
	KUNIT_EXPECT_EQ(test, rig->state, LINMOT_BUS_RUNNING);
	can_rig_give(rig, "407#80010009090909");
	KUNIT_EXPECT_EQ(test, rig->state, LINMOT_BUS_CONFLICT);

	/* During the check a request is a conflict too. */
	can_rig_await(rig, "407");
	can_rig_give(rig, "407#00010009090909");
	KUNIT_EXPECT_EQ(test, rig->state, LINMOT_BUS_CONFLICT);
	EXPECT_SENT(rig, "", "");
}

static void allocates_in_group_2(struct kunit *test)
{
	static const struct {
		const char *allocated, *get_vendor;
	} formats[] = {
		{ "413#00CB00", "414#000E010101" },
		{ "413#00CB01", "414#000E01010001" },
		{ "413#00CB02", "414#000E0100010001" },
		{ "413#00CB03", "414#000E01000101" },
	};
	struct can_rig *rig = test->priv;

	for (unsigned int i = 0; i < ARRAY_SIZE(formats); i++) {
		struct can_rig_drive *drive = can_rig_add(rig, 2);

		EXPECT_LATER(rig, "7", "780#024B0234");
		EXPECT_LATER(rig, "41", "416#004B03010300");
		can_rig_give(rig, formats[i].allocated);
		EXPECT_SENT(rig, "41", formats[i].get_vendor);
		can_rig_remove(drive);
		EXPECT_SENT(rig, "41", "416#004C030103");
	}
}

static void reads_the_identity(struct kunit *test)
{
	const struct linmot_identity *identity = &found(test, 18, 20)->identity;

	KUNIT_EXPECT_EQ(test, identity->vendor, 589);
	KUNIT_EXPECT_EQ(test, identity->product, 7);
	KUNIT_EXPECT_EQ(test, identity->revision, 0x0201);
	KUNIT_EXPECT_EQ(test, identity->serial, 0x12345678);
	KUNIT_EXPECT_EQ(test, identity->detail[LINMOT_DEVICENET_DETAIL_PRODUCED_SIZE], 18);
	KUNIT_EXPECT_EQ(test, identity->detail[LINMOT_DEVICENET_DETAIL_CONSUMED_SIZE], 20);
}

static void connects_through_the_ucmm(struct kunit *test)
{
	struct can_rig *rig = test->priv;
	struct can_rig_drive *drive = can_rig_add(rig, 2);

	EXPECT_LATER(rig, "7", "780#024B0234");
	can_rig_give(rig, "742#01CB02030B00 742#00CB02030A00");
	EXPECT_SENT(rig, "", "700#024B030001000200");
	can_rig_give(rig, "6C2#00CB02");
	EXPECT_SENT(rig, "", "700#020E0100010001");
	can_rig_remove(drive);
	EXPECT_SENT(rig, "", "700#024C0300010002 780#024C0A00");
}

static void takes_back_its_own_allocation(struct kunit *test)
{
	struct can_rig *rig = test->priv;
	struct can_rig_drive *drive = can_rig_add(rig, 2);

	can_rig_await(rig, "416");
	can_rig_give(rig, "413#00940B02");
	EXPECT_SENT(rig, "", "416#004C030102");
	can_rig_give(rig, "413#00940B02");
	EXPECT_SENT(rig, "", "416#004C030101");
	can_rig_give(rig, "413#00CC");
	can_rig_find_devicenet(drive, 18, 20);
	KUNIT_EXPECT_EQ(test, drive->link, LINMOT_LINK_FOUND);
}

static void leaves_another_masters_drive(struct kunit *test)
{
	struct can_rig *rig = test->priv;
	struct can_rig_drive *drive = can_rig_add(rig, 2);

	can_rig_await(rig, "416");
	can_rig_give(rig, "413#00940C01");
	EXPECT_LOST(drive, LINMOT_LOSS_REFUSED, 0x4b0c01);
	can_rig_remove(drive);
	EXPECT_SENT(rig, "", "");
}

static void two_nodes_with_one_address(struct kunit *test)
{
	struct can_rig *rig = test->priv;
	struct can_rig_drive *drive = can_rig_add(rig, 2);

	can_rig_await(rig, "416");
	can_rig_give(rig, "413#00CB02");
	for (int i = 0; i < 16 && drive->devicenet.phase == DEVICENET_IDENTIFYING; i++) {
		can_rig_await(rig, "414");
		can_rig_give(rig, "413#008E01000000");
	}
	can_rig_give(rig, "413#008E02000000");
	EXPECT_LOST(drive, LINMOT_LOSS_DUPLICATE, 2);
}

static void newcomer_is_turned_away(struct kunit *test)
{
	struct can_rig_drive *drive = running(test);

	can_rig_give(drive->rig, "417#004D0201000000 417#804D0278563412");
	KUNIT_EXPECT_EQ(test, drive->link, LINMOT_LINK_EXCHANGING);
	KUNIT_EXPECT_EQ(test, drive->errors, 1);
}

/* DeviceNet manual 10.5. */
static void polls_in_fragments(struct kunit *test)
{
	struct can_rig_drive *drive = running(test);
	char text[40];

	can_rig_parse_bytes("3F00010120A1070040420F0040420F0040420F00", drive->output[0], 20);
	can_rig_cycles(drive->rig, 1);
	EXPECT_SENT(drive->rig, "", "415#003F00010120A107 415#410040420F004042 415#820F0040420F00");
	can_rig_format_bytes(text, drive->input[0], 18);
	KUNIT_EXPECT_STREQ(test, text, "0102030405060708090A0B0C0D0E0F101112");
}

static void polls_eight_bytes_whole(struct kunit *test)
{
	struct can_rig_drive *drive = polled(test, 8, 8);

	can_rig_parse_bytes("0102030405060708", drive->output[0], 8);
	EXPECT_LATER(drive->rig, "415", "415#0102030405060708");
	can_rig_give(drive->rig, "3C2#1112131415161718");
	KUNIT_EXPECT_EQ(test, drive->link, LINMOT_LINK_EXCHANGING);
	KUNIT_EXPECT_EQ(test, drive->input[0][0], 0x11);
}

static void sizes_must_be_the_drives(struct kunit *test)
{
	const struct linmot_frames frames = { .input = { 18 }, .output = { 14 } };

	KUNIT_EXPECT_EQ(test, can_rig_start_devicenet(found(test, 18, 20), &frames), -EINVAL);
}

static void broken_responses(struct kunit *test)
{
	struct can_rig_drive *drive = running(test);
	struct can_rig *rig = drive->rig;

	drive->fresh = 0;
	can_rig_give(rig, "3C2#00FFFFFFFFFFFFFF 3C2#82FFFFFFFF 3C2#41FFFFFFFFFFFFFF 3C2#");
	KUNIT_EXPECT_EQ(test, drive->fresh, 0);
	can_rig_give(rig, "3C2#0021020304050607 3C2#4108090A0B0C0D0E 3C2#41FFFFFFFFFFFFFF");
	can_rig_give(rig, "3C2#820F101112 3C2#820F101112");
	KUNIT_EXPECT_EQ(test, drive->fresh, 1);
	KUNIT_EXPECT_EQ(test, drive->input[0][0], 0x21);
	KUNIT_EXPECT_EQ(test, drive->input[0][7], 0x08);
	can_rig_give(rig, "3C2#3F0102 3C2#3F0102 3C2#3F0102");
	EXPECT_LOST(drive, LINMOT_LOSS_WRONG_SIZE, 18 << 8 | 2);
}

static void lost_drive_is_left_to_time_out(struct kunit *test)
{
	struct can_rig_drive *drive = running(test);
	struct can_rig *rig = drive->rig;

	can_rig_cycles(rig, SUPERVISION_CYCLES);
	KUNIT_EXPECT_EQ(test, drive->link, LINMOT_LINK_EXCHANGING);
	can_rig_take(rig, "");
	can_rig_cycles(rig, 2 * SUPERVISION_CYCLES);
	EXPECT_LOST(drive, LINMOT_LOSS_SILENT, 0);
	EXPECT_SENT(rig, "", "");
	can_rig_find_devicenet(drive, 18, 20);
	KUNIT_EXPECT_EQ(test, drive->link, LINMOT_LINK_FOUND);
}

static void deaf_drive_is_not_released(struct kunit *test)
{
	struct can_rig_drive *drive = running(test);

	can_rig_lose(drive, LINMOT_LOSS_STOP_IGNORED);
	can_rig_remove(drive);
	EXPECT_LATER(drive->rig, "", "");
}

static void foreign_poll(struct kunit *test)
{
	struct can_rig_drive *drive = running(test);

	can_rig_give(drive->rig, "41D#0000 414#010E010101 413#018E4D02");
	KUNIT_EXPECT_EQ(test, drive->link, LINMOT_LINK_EXCHANGING);
	can_rig_give(drive->rig, "415#0000");
	KUNIT_EXPECT_EQ(test, drive->rig->state, LINMOT_BUS_CONFLICT);
}

/* Manual 11.2. */
static void parameter_class(struct kunit *test)
{
	struct can_rig_drive *drive = found(test, 18, 20);
	struct can_rig *rig = drive->rig;

	request(drive, 0x50, 0x40, 0x13a6, "");
	EXPECT_LATER(rig, "", "414#00504000A613");
	can_rig_give(rig, "413#00D00000B80B0000");
	EXPECT_DONE(drive, 0, "0000B80B0000");

	request(drive, 0x51, 0x40, 0x13a6, "B80B0000");
	EXPECT_LATER(rig, "", "414#8000514000A613B8");
	can_rig_give(rig, "413#80C000");
	EXPECT_SENT(rig, "", "414#80810B0000");
	can_rig_give(rig, "413#80C100 413#00D10000B80B0000");
	EXPECT_DONE(drive, 0, "0000B80B0000");

	request(drive, 0x50, 0x44, 1, "");
	can_rig_await(rig, "");
	can_rig_give(rig, "413#009416FF");
	EXPECT_DONE(drive, -EREMOTEIO, "");
	KUNIT_EXPECT_EQ(test, drive->code, 0x16ff);
}

static void fragment_is_repeated_once(struct kunit *test)
{
	struct can_rig_drive *drive = found(test, 18, 20);

	request(drive, 0x51, 0x40, 0x13a6, "B80B0000");
	EXPECT_LATER(drive->rig, "", "414#8000514000A613B8");
	EXPECT_LATER(drive->rig, "", "414#8000514000A613B8");
	can_rig_cycles(drive->rig, 101);
	EXPECT_DONE(drive, -ETIMEDOUT, "");
}

static void fragmented_responses(struct kunit *test)
{
	static const struct {
		const char *fragments, *acks, *reply;
		int error;
	} responses[] = {
		{ "413#80008E0641424344 413#80814546", "414#80C000 414#80C100", "06414243444546" },
		{ "413#803F8E0141", "414#80FF00", "0141" },
		{ "413#80008E01 413#804102 413#804102 413#808203",
		  "414#80C000 414#80C100 414#80C100 414#80C200", "010203" },
		{ "413#80008E01 413#808203", "414#80C000", "01", -EPROTO },
		{ "413#80008E0102030405 413#8041060708090A0B 413#80820C0D",
		  "414#80C000 414#80C100 414#80C201", "0102030405060708090A0B", -EMSGSIZE },
	};
	struct can_rig_drive *drive = found(test, 18, 20);

	for (unsigned int i = 0; i < ARRAY_SIZE(responses); i++) {
		request(drive, 0x0e, 1, 1, "07");
		can_rig_await(drive->rig, "");
		can_rig_give(drive->rig, responses[i].fragments);
		EXPECT_SENT(drive->rig, "", responses[i].acks);
		EXPECT_DONE(drive, responses[i].error, responses[i].reply);
	}
}

static void late_response_is_not_the_next(struct kunit *test)
{
	struct can_rig_drive *drive = found(test, 18, 20);

	request(drive, 0x50, 0x40, 1, "");
	can_rig_await(drive->rig, "");
	can_rig_abort(drive);
	request(drive, 0x50, 0x40, 2, "");
	EXPECT_LATER(drive->rig, "", "414#405040000200");
	can_rig_give(drive->rig, "413#00D0000001000000 413#40D0000002000000");
	EXPECT_DONE(drive, 0, "000002000000");
}

static void explicit_connection_is_kept_alive(struct kunit *test)
{
	struct can_rig_drive *drive = found(test, 18, 20);
	struct can_rig *rig = drive->rig;

	can_rig_take(rig, "");
	EXPECT_LATER(rig, "", "414#8000100500010009");
	can_rig_give(rig, "413#80C000");
	EXPECT_SENT(rig, "", "414#8081C409");
	can_rig_give(rig, "413#80C100 413#0090C409");

	/* A request that may take 98 s is preceded by a rate of 25 s. */
	request(drive, 0x5a, 0x41, 0, "");
	drive->transfer->request.timeout_ms = 98000;
	can_rig_await(rig, "");
	can_rig_give(rig, "413#80C000");
	EXPECT_SENT(rig, "", "414#8081A861");
	can_rig_give(rig, "413#80C100 413#0090A861");
	EXPECT_SENT(rig, "", "414#005A41000000");
	EXPECT_LATER(rig, "", "");
	can_rig_give(rig, "413#00DA000000000000");
	EXPECT_DONE(drive, 0, "000000000000");

	can_rig_cycles(rig, 500);
	EXPECT_LOST(drive, LINMOT_LOSS_SILENT, 0);
}

static void keep_alive_is_repeated_from_its_first_fragment(struct kunit *test)
{
	struct can_rig_drive *drive = found(test, 18, 20);
	struct can_rig *rig = drive->rig;

	can_rig_take(rig, "");
	EXPECT_LATER(rig, "", "414#8000100500010009");
	can_rig_give(rig, "413#80C000");
	EXPECT_SENT(rig, "", "414#8081C409");
	can_rig_give(rig, "413#80C100");

	can_rig_cycles(rig, 105);
	EXPECT_SENT(rig, "", "414#8000100500010009");
	can_rig_give(rig, "413#80C000");
	can_rig_give(rig, "413#80C100 413#0090C409");
	can_rig_cycles(rig, 150);
	KUNIT_EXPECT_EQ(test, drive->link, LINMOT_LINK_FOUND);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(checks_its_address),
	KUNIT_CASE(allocates_in_group_2),
	KUNIT_CASE(reads_the_identity),
	KUNIT_CASE(connects_through_the_ucmm),
	KUNIT_CASE(takes_back_its_own_allocation),
	KUNIT_CASE(leaves_another_masters_drive),
	KUNIT_CASE(two_nodes_with_one_address),
	KUNIT_CASE(newcomer_is_turned_away),
	KUNIT_CASE(polls_in_fragments),
	KUNIT_CASE(polls_eight_bytes_whole),
	KUNIT_CASE(sizes_must_be_the_drives),
	KUNIT_CASE(broken_responses),
	KUNIT_CASE(lost_drive_is_left_to_time_out),
	KUNIT_CASE(deaf_drive_is_not_released),
	KUNIT_CASE(foreign_poll),
	KUNIT_CASE(parameter_class),
	KUNIT_CASE(fragment_is_repeated_once),
	KUNIT_CASE(fragmented_responses),
	KUNIT_CASE(late_response_is_not_the_next),
	KUNIT_CASE(explicit_connection_is_kept_alive),
	KUNIT_CASE(keep_alive_is_repeated_from_its_first_fragment),
	{},
};

static struct kunit_suite devicenet_master_suite = {
	.name = "linmot_devicenet_master",
	.init = devicenet_case_init,
	.exit = can_case_exit,
	.test_cases = cases,
};
kunit_test_suite(devicenet_master_suite);
