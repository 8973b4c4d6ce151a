/* SPDX-License-Identifier: GPL-2.0 */
/* What the KUnit suites of the CAN masters share. Each case has a struct can_rig as its priv. */
#ifndef LINMOT_TESTS_CAN_CASE_H
#define LINMOT_TESTS_CAN_CASE_H

#include <kunit/test.h>

#include "can_rig.h"

#define EXPECT_SENT(rig, prefix, frames) KUNIT_EXPECT_STREQ(test, can_rig_take(rig, prefix), frames)
#define EXPECT_LATER(rig, prefix, frames) \
	KUNIT_EXPECT_STREQ(test, can_rig_await(rig, prefix), frames)

#define EXPECT_LOST(drive, cause, number)                                 \
	do {                                                              \
		KUNIT_EXPECT_EQ(test, (drive)->link, LINMOT_LINK_ABSENT); \
		KUNIT_EXPECT_EQ(test, (drive)->loss, cause);              \
		KUNIT_EXPECT_EQ(test, (drive)->detail, number);           \
	} while (0)

#define EXPECT_DONE(drive, error, bytes)                         \
	do {                                                     \
		KUNIT_EXPECT_TRUE(test, (drive)->done);          \
		KUNIT_EXPECT_EQ(test, (drive)->result, error);   \
		KUNIT_EXPECT_STREQ(test, (drive)->reply, bytes); \
	} while (0)

static inline int can_case_init(struct kunit *test, const struct linmot_can_protocol *protocol,
				u8 address)
{
	test->priv = kunit_kzalloc(test, sizeof(struct can_rig), GFP_KERNEL);
	if (!test->priv)
		return -ENOMEM;
	can_rig_init(test->priv, protocol, address, CAN_RIG_CYCLE_NS);
	return 0;
}

static inline int canopen_case_init(struct kunit *test)
{
	return can_case_init(test, &linmot_canopen_protocol, 127);
}

static inline int devicenet_case_init(struct kunit *test)
{
	return can_case_init(test, &linmot_devicenet_protocol, 0);
}

static inline void can_case_exit(struct kunit *test)
{
	struct can_rig *rig = test->priv;

	if (!rig)
		return;
	KUNIT_EXPECT_STREQ(test, rig->violation ?: "", "");
	can_rig_exit(rig);
}

static inline void can_case_request(struct can_rig_drive *drive, struct linmot_request request,
				    const char *data)
{
	u8 bytes[32];

	can_rig_take(drive->rig, "");
	can_rig_request(drive, &request, bytes, can_rig_parse_bytes(data, bytes, sizeof(bytes)));
}

static inline struct can_rig_drive *canopen_case_found(struct kunit *test, u8 node)
{
	struct can_rig_drive *drive = can_rig_add(test->priv, node);

	can_rig_find_canopen(drive);
	KUNIT_ASSERT_EQ(test, drive->link, LINMOT_LINK_FOUND);
	return drive;
}

/* The default PDOs of an E1100. */
#define CANOPEN_CASE_FRAMES \
	(&(const struct linmot_frames){ .input = { 8, 8 }, .output = { 2, 8, 4 } })

static inline void canopen_case_inputs(struct can_rig_drive *drive)
{
	struct can_frame frame = { .can_id = 0x180 + drive->can.address, .len = 8 };
	char text[32];

	for (; frame.can_id < 0x300; frame.can_id += 0x100) {
		can_rig_format(text, &frame);
		can_rig_give(drive->rig, text);
	}
}

static inline void canopen_case_start(struct kunit *test, struct can_rig_drive *drive,
				      enum linmot_canopen_supervision supervision)
{
	const struct linmot_canopen_start start = { .supervision = supervision };

	KUNIT_ASSERT_EQ(test, can_rig_start_canopen(drive, CANOPEN_CASE_FRAMES, &start), 0);
	can_rig_cycles(drive->rig, 1);
	canopen_case_inputs(drive);
	KUNIT_ASSERT_EQ(test, drive->link, LINMOT_LINK_EXCHANGING);
	can_rig_take(drive->rig, "");
}

static inline struct can_rig_drive *canopen_case_running(
	struct kunit *test, u8 node, enum linmot_canopen_supervision supervision)
{
	struct can_rig_drive *drive = canopen_case_found(test, node);

	canopen_case_start(test, drive, supervision);
	return drive;
}

/* Cycles in which @drive sends its PDOs. */
static inline void canopen_case_run(struct can_rig_drive *drive, unsigned int cycles)
{
	while (cycles--) {
		can_rig_cycles(drive->rig, 1);
		canopen_case_inputs(drive);
	}
}

#endif
