// SPDX-License-Identifier: GPL-2.0
#include "can_case.h"

static void read_object(struct can_rig_drive *drive, u16 index, u8 subindex, u16 room)
{
	can_case_request(drive,
			 (struct linmot_request){ .kind = LINMOT_REQUEST_SDO_READ,
						  .index = index,
						  .subindex = subindex,
						  .reply_size = room },
			 "");
}

static void write_object(struct can_rig_drive *drive, u16 index, u8 subindex, const char *data)
{
	can_case_request(drive,
			 (struct linmot_request){ .kind = LINMOT_REQUEST_SDO_WRITE,
						  .index = index,
						  .subindex = subindex,
						  .reply_size = 4 },
			 data);
}

/* CANopen manual, chapter 11, with the command bytes and further examples of its 2018 edition. */
static void b1100_examples(struct kunit *test)
{
	static const struct {
		u8 subindex;
		const char *data, *request, *response, *reply;
	} steps[] = {
		{ 0xc0, "61600000", "601#230020C061600000", "581#600020C000000000", "00000000" },
		{ 0x01, NULL, "601#4000200100000000", "581#43002001AC000000", "AC000000" },
		{ 0xc0, "61600000", "601#230020C061600000", "581#600020C000000000", "00000000" },
		{ 0x01, "AC000000", "601#23002001AC000000", "581#6000200100000000", "00000000" },
		{ 0xc0, "E7E90000", "601#230020C0E7E90000", "581#600020C000000000", "00000000" },
		{ 0x01, NULL, "601#4000200100000000", "581#43002001DCFEFFFF", "DCFEFFFF" },
		{ 0xc0, "9CE10000", "601#230020C09CE10000", "581#600020C000000000", "00000000" },
		{ 0x01, "B80B0000", "601#23002001B80B0000", "581#6000200100000000", "00000000" },
	};
	struct can_rig_drive *drive = canopen_case_found(test, 1);

	for (unsigned int i = 0; i < ARRAY_SIZE(steps); i++) {
		if (steps[i].data)
			write_object(drive, 0x2000, steps[i].subindex, steps[i].data);
		else
			read_object(drive, 0x2000, steps[i].subindex, 4);
		EXPECT_LATER(drive->rig, "601", steps[i].request);
		can_rig_give(drive->rig, steps[i].response);
		EXPECT_DONE(drive, 0, steps[i].reply);
	}
}

/* Manual 10.1. */
static void write_returns_its_result(struct kunit *test)
{
	struct can_rig_drive *drive = canopen_case_found(test, 1);

	write_object(drive, 0x2001, 0x53, "002D3101");
	EXPECT_LATER(drive->rig, "601", "601#23012053002D3101");
	can_rig_give(drive->rig, "581#6001205300000400");
	EXPECT_DONE(drive, 0, "00000400");
}

static void short_values(struct kunit *test)
{
	struct can_rig_drive *drive = canopen_case_found(test, 1);

	write_object(drive, 0x1017, 0, "F401");
	EXPECT_LATER(drive->rig, "601", "601#2B171000F4010000");
	can_rig_give(drive->rig, "581#6017100000000000");
	read_object(drive, 0x1001, 0, 4);
	can_rig_await(drive->rig, "601");
	can_rig_give(drive->rig, "581#4F01100021FFFFFF");
	EXPECT_DONE(drive, 0, "21");

	/* SG5 and later do not indicate the size. */
	read_object(drive, 0x33a6, 1, 4);
	can_rig_await(drive->rig, "601");
	can_rig_give(drive->rig, "581#42A63301B80B0000");
	EXPECT_DONE(drive, 0, "B80B0000");
}

static void segmented_upload(struct kunit *test)
{
	struct can_rig_drive *drive = canopen_case_found(test, 1);

	read_object(drive, 0x1008, 0, 32);
	EXPECT_LATER(drive->rig, "601", "601#4008100000000000");
	can_rig_give(drive->rig, "581#4108100009000000");
	EXPECT_SENT(drive->rig, "601", "601#6000000000000000");
	can_rig_give(drive->rig, "581#0001020304050607");
	EXPECT_SENT(drive->rig, "601", "601#7000000000000000");
	can_rig_give(drive->rig, "581#1B0809FFFFFFFFFF");
	EXPECT_DONE(drive, 0, "010203040506070809");
}

static void segmented_download(struct kunit *test)
{
	struct can_rig_drive *drive = canopen_case_found(test, 1);

	write_object(drive, 0x2100, 0, "010203040506070809");
	EXPECT_LATER(drive->rig, "601", "601#2100210009000000");
	can_rig_give(drive->rig, "581#6000210000000000");
	EXPECT_SENT(drive->rig, "601", "601#0001020304050607");
	can_rig_give(drive->rig, "581#2000000000000000");
	EXPECT_SENT(drive->rig, "601", "601#1B08090000000000");
	KUNIT_EXPECT_FALSE(test, drive->done);
	can_rig_give(drive->rig, "581#3000000000000000");
	EXPECT_DONE(drive, 0, "00000000");
}

static void faults_of_the_server(struct kunit *test)
{
	static const struct {
		const char *responses, *abort;
		int error;
	} faults[] = {
		{ "581#8008100000000206", "", -EREMOTEIO },
		{ "581#6008100000000000", "601#8008100001000405", -EPROTO },
		{ "581#4108100009000000", "601#8008100005000405", -EMSGSIZE },
		{ "581#4108100008000000 581#1001020304050607", "601#8008100000000305", -EPROTO },
		{ "581#4108100008000000 581#0101020304050607", "601#8008100010000706", -EPROTO },
		{ "581#4008100000000000 581#0001020304050607 581#1001020304050607",
		  "601#8008100005000405", -EMSGSIZE },
	};
	struct can_rig_drive *drive = canopen_case_found(test, 1);

	for (unsigned int i = 0; i < ARRAY_SIZE(faults); i++) {
		read_object(drive, 0x1008, 0, 8);
		can_rig_await(drive->rig, "601");
		can_rig_give(drive->rig, faults[i].responses);
		EXPECT_SENT(drive->rig, "601#80", faults[i].abort);
		KUNIT_EXPECT_TRUE(test, drive->done);
		KUNIT_EXPECT_EQ(test, drive->result, faults[i].error);
		KUNIT_EXPECT_EQ(test, drive->code, i ? 0 : 0x06020000);
	}
}

static void late_reply_is_not_the_next(struct kunit *test)
{
	struct can_rig_drive *drive = canopen_case_found(test, 1);

	read_object(drive, 0x33a6, 1, 4);
	can_rig_await(drive->rig, "601");
	can_rig_abort(drive);
	read_object(drive, 0x33a6, 2, 4);
	EXPECT_LATER(drive->rig, "601", "601#80A6330100000405 601#40A6330200000000");
	can_rig_give(drive->rig, "581#43A6330101000000 581#43A63302");
	KUNIT_EXPECT_FALSE(test, drive->done);
	can_rig_give(drive->rig, "581#43A6330202000000");
	EXPECT_DONE(drive, 0, "02000000");
	KUNIT_EXPECT_EQ(test, drive->counters[LINMOT_CAN_STRAY_FRAMES], 2);
}

static void repeated_reply_is_not_the_next(struct kunit *test)
{
	struct can_rig_drive *drive = canopen_case_found(test, 1);
	struct can_rig *rig = drive->rig;
	struct can_frame copy;

	read_object(drive, 0x2001, 0x62, 4);
	can_rig_await(rig, "601");
	can_rig_give(rig, "581#4301206211111111");
	read_object(drive, 0x2001, 0x62, 4);
	can_rig_await(rig, "601");

	/* 135 bit times later, where a real reply would need twice that. */
	can_rig_parse("581#4301206211111111", &copy);
	linmot_can_receive(&rig->master, rig->now_ns + 270 * NSEC_PER_USEC, &copy);
	KUNIT_EXPECT_FALSE(test, drive->done);
	can_rig_give(rig, "581#4301206211111111");
	EXPECT_DONE(drive, 0, "11111111");
}

static struct kunit_case cases[] = {
	KUNIT_CASE(b1100_examples),
	KUNIT_CASE(write_returns_its_result),
	KUNIT_CASE(short_values),
	KUNIT_CASE(segmented_upload),
	KUNIT_CASE(segmented_download),
	KUNIT_CASE(faults_of_the_server),
	KUNIT_CASE(late_reply_is_not_the_next),
	KUNIT_CASE(repeated_reply_is_not_the_next),
	{},
};

static struct kunit_suite canopen_sdo_suite = {
	.name = "linmot_canopen_sdo",
	.init = canopen_case_init,
	.exit = can_case_exit,
	.test_cases = cases,
};
kunit_test_suite(canopen_sdo_suite);
