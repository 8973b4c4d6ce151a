// SPDX-License-Identifier: GPL-2.0
/* The map's checks and byte orders, and the plan's. */

#include <kunit/test.h>
#include <linux/prandom.h>

#include "core/plan.h"

#define BIG_ENDIAN_FLAGS (LINMOT_MAP_SWAP_BYTES | LINMOT_MAP_SWAP_WORDS)

static const struct linmot_frames frames = { .input = { 8, 8 }, .output = { 8, 8 } };

static int compile(struct kunit *test, const struct linmot_map_entry *entries, size_t count)
{
	struct linmot_plan *plan = test->priv;

	return linmot_map_compile(&plan->map, &frames, entries, count, NULL);
}

static void position_in_every_byte_order(struct kunit *test)
{
	/* 50 mm. */
	static const char *const wire[] = { "\x20\xa1\x07\x00", "\xa1\x20\x00\x07",
					    "\x07\x00\x20\xa1", "\x00\x07\xa1\x20" };
	const struct linmot_outputs outputs = { .data.command = { 0x20, 0xa1, 0x07 } };
	const struct linmot_plan *plan = test->priv;
	u32 flags;

	for (flags = 0; flags <= BIG_ENDIAN_FLAGS; flags++) {
		const struct linmot_map_entry entries[] = {
			{ .field = LINMOT_FIELD_ACTUAL_POSITION, .length = 4, .flags = flags },
			{ .field = LINMOT_FIELD_COMMAND, .length = 4, .flags = flags },
		};
		struct linmot_inputs inputs = {};
		u8 sent[8];

		KUNIT_ASSERT_EQ(test, compile(test, entries, ARRAY_SIZE(entries)), 0);
		linmot_map_unpack(&plan->map, 0, wire[flags], &inputs);
		KUNIT_EXPECT_EQ(test, inputs.data.actual_position, 500000);
		linmot_map_pack(&plan->map, 0, &outputs, sent);
		KUNIT_EXPECT_MEMEQ(test, sent, wire[flags], 4);
	}
}

static void short_inputs_are_extended_and_scaled(struct kunit *test)
{
	const struct linmot_map_entry entries[] = {
		{ LINMOT_FIELD_ACTUAL_POSITION, 0, 1, 2, 0, LINMOT_MAP_SIGNED, 1000 },
		{ LINMOT_FIELD_INPUT_CHANNEL, 15, 1, 2, 0, 0, 0, LINMOT_SOURCE_UPID(0x1b95) },
		{ LINMOT_FIELD_DS402_MODE_DISPLAY, 0, 1, 1, 1 },
	};
	const struct linmot_plan *plan = test->priv;
	struct linmot_inputs inputs = {};

	KUNIT_ASSERT_EQ(test, compile(test, entries, ARRAY_SIZE(entries)), 0);
	linmot_map_unpack(&plan->map, 0, "\x01\x01", &inputs);
	KUNIT_EXPECT_EQ(test, inputs.data.actual_position, 0);
	linmot_map_unpack(&plan->map, 1, "\x0c\xfe", &inputs);
	KUNIT_EXPECT_EQ(test, inputs.data.actual_position, -500000);
	KUNIT_EXPECT_EQ(test, inputs.data.channel[15], 0xfe0c);
	KUNIT_EXPECT_EQ(test, inputs.data.ds402_mode_display, -2);
	KUNIT_EXPECT_EQ(test, plan->map.layout.position_resolution, 1000);
	KUNIT_EXPECT_EQ(test, plan->map.layout.input_source[15], 0x01001b95);
}

static void header_goes_to_two_frames(struct kunit *test)
{
	const struct linmot_map_entry entries[] = {
		{ LINMOT_FIELD_COMMAND_HEADER, 0, 1, 2, 0 }, { LINMOT_FIELD_COMMAND, 6, 1, 2, 2 },
		{ LINMOT_FIELD_COMMAND_HEADER, 0, 0, 2, 0 }, { LINMOT_FIELD_COMMAND, 0, 0, 4, 2 },
		{ LINMOT_FIELD_COMMAND, 4, 0, 2, 6 },	     { LINMOT_FIELD_COMMAND, 12, 1, 2, 6 },
	};
	const struct linmot_outputs outputs = {
		.data = { .command_header = 0x0901, .command = { 1, 2, 3, 4, 5, 6, 7, 8 } },
	};
	const struct linmot_plan *plan = test->priv;
	u8 sent[2][8] = {};

	KUNIT_ASSERT_EQ(test, compile(test, entries, ARRAY_SIZE(entries)), 0);
	linmot_map_pack(&plan->map, 0, &outputs, sent[0]);
	linmot_map_pack(&plan->map, 1, &outputs, sent[1]);
	KUNIT_EXPECT_MEMEQ(test, sent[0], "\x01\x09\x01\x02\x03\x04\x05\x06", 8);
	KUNIT_EXPECT_MEMEQ(test, sent[1], "\x01\x09\x07\x08\x00\x00\x00\x00", 8);
	/* The bytes behind the hole do not count. */
	KUNIT_EXPECT_EQ(test, plan->map.layout.command_size, 8);
}

static void bad_entries_are_refused(struct kunit *test)
{
	static const struct linmot_map_entry good[] = {
		{ LINMOT_FIELD_STATUS_WORD, 0, 0, 2, 0 },
		{ LINMOT_FIELD_CONTROL_WORD, 0, 0, 2, 0 },
	};
	static const struct linmot_map_entry bad[] = {
		{ 20, 0, 0, 2, 2 },
		{ 255, 0, 0, 2, 2 },
		{ LINMOT_FIELD_STATE_VAR, 0, 0, 4, 2 },
		{ LINMOT_FIELD_STATE_VAR, 1, 0, 2, 2 },
		{ LINMOT_FIELD_STATE_VAR, 0, 0, 2, 7 },
		{ LINMOT_FIELD_STATE_VAR, 0, 2, 2, 0 },
		{ LINMOT_FIELD_STATE_VAR, 0, 4, 2, 0 },
		{ LINMOT_FIELD_STATE_VAR, 0, 0, 2, 2, 0x8 },
		{ LINMOT_FIELD_STATUS_WORD, 0, 1, 2, 2 },
		{ LINMOT_FIELD_ACTUAL_POSITION, 0, 0, 3, 2 },
		{ LINMOT_FIELD_INPUT_CHANNEL, 0, 0, 4, 2 },
		{ LINMOT_FIELD_INPUT_CHANNEL, 16, 0, 4, 2, 0, 0, LINMOT_SOURCE_UPID(1) },
		{ LINMOT_FIELD_COMMAND, 30, 0, 4, 2 },
		{ LINMOT_FIELD_COMMAND_HEADER, 0, 0, 2, 1 },
		{ LINMOT_FIELD_DS402_CONTROL, 0, 0, 1, 2 },
		{ LINMOT_FIELD_TARGET_POSITION, 0, 0, 4, 2, 0, 10 },
	};
	size_t i;

	KUNIT_ASSERT_EQ(test, compile(test, good, ARRAY_SIZE(good)), 0);
	for (i = 0; i < ARRAY_SIZE(bad); i++) {
		const struct linmot_map_entry entries[] = { good[0], good[1], bad[i] };

		KUNIT_EXPECT_EQ_MSG(test, compile(test, entries, 3), -EINVAL, "entry %zu", i);
	}
}

/* KASAN is the judge: each buffer is exactly as long as it may be used. */
static void accepted_maps_stay_in_bounds(struct kunit *test)
{
	struct linmot_outputs *outputs = kunit_kzalloc(test, sizeof(*outputs), GFP_KERNEL);
	struct linmot_inputs *inputs = kunit_kzalloc(test, sizeof(*inputs), GFP_KERNEL);
	u8 *wire = kunit_kzalloc(test, 8, GFP_KERNEL);
	const struct linmot_plan *plan = test->priv;
	unsigned int round, accepted = 0;
	struct rnd_state random;

	KUNIT_ASSERT_TRUE(test, outputs && inputs && wire);
	prandom_seed_state(&random, 1);
	for (round = 0; round < 50000; round++) {
		const struct linmot_map_entry entry = {
			.field = prandom_u32_state(&random) % 48,
			.index = round % 2 ? prandom_u32_state(&random) % 34 : 0,
			.frame = prandom_u32_state(&random) % 3,
			.length = prandom_u32_state(&random) % 5,
			.offset = prandom_u32_state(&random) % 9,
			.flags = prandom_u32_state(&random) % 8,
			.source = prandom_u32_state(&random) % 2,
		};

		if (compile(test, &entry, 1))
			continue;
		linmot_map_unpack(&plan->map, entry.frame, wire, inputs);
		linmot_map_pack(&plan->map, entry.frame, outputs, wire);
		accepted++;
	}
	KUNIT_EXPECT_GT(test, accepted, 500);
}

static void plan_must_be_able_to_stop(struct kunit *test)
{
	const struct linmot_map_entry entries[] = {
		{ LINMOT_FIELD_COMMAND_HEADER, 0, 0, 2, 2 },
		{ LINMOT_FIELD_CONTROL_WORD, 0, 0, 2, 0 },
	};
	const struct linmot_match unmapped = { LINMOT_FIELD_STATUS_WORD, 1, 0 };
	struct linmot_plan *plan = test->priv;

	KUNIT_ASSERT_EQ(test, compile(test, entries, 1), 0);
	KUNIT_EXPECT_EQ(test, linmot_plan_check(plan, NULL), -EINVAL);
	KUNIT_ASSERT_EQ(test, compile(test, entries, 2), 0);
	KUNIT_EXPECT_EQ(test, linmot_plan_check(plan, NULL), 0);
	KUNIT_EXPECT_EQ(test,
			linmot_condition_compile(&plan->stopped, &plan->map, &unmapped, 1, NULL),
			-EINVAL);

	plan->idle.control_word = 0x003f;
	KUNIT_EXPECT_EQ(test, linmot_plan_check(plan, NULL), -EINVAL);
	plan->idle.control_word = 0x003e;
	plan->stop_set.ds402_control = 0x000b;
	KUNIT_EXPECT_EQ(test, linmot_plan_check(plan, NULL), -EINVAL);
}

static int map_init(struct kunit *test)
{
	test->priv = kunit_kzalloc(test, sizeof(struct linmot_plan), GFP_KERNEL);
	return test->priv ? 0 : -ENOMEM;
}

static struct kunit_case map_cases[] = { KUNIT_CASE(position_in_every_byte_order),
					 KUNIT_CASE(short_inputs_are_extended_and_scaled),
					 KUNIT_CASE(header_goes_to_two_frames),
					 KUNIT_CASE(bad_entries_are_refused),
					 KUNIT_CASE(accepted_maps_stay_in_bounds),
					 KUNIT_CASE(plan_must_be_able_to_stop),
					 {} };

static struct kunit_suite map_suite = {
	.name = "linmot_core_map",
	.init = map_init,
	.test_cases = map_cases,
};
kunit_test_suite(map_suite);
