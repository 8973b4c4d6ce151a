// SPDX-License-Identifier: GPL-2.0-or-later
/* The simulated POWERLINK node: NMT, the cycle, error signalling and injected faults. */
#include <stdio.h>

#include "sim_mn.h"

/* Control word, header and four parameters; StateVar, position and the first UPID channel. */
static const uint64_t outputs[] = { 0x0010000000074f00,
				    0x0010001000084f00,
				    0x0020002000094f00,
				    0x00200040000a4f00,
				    0x00200060000b4f00,
				    0x00200080000c4f00,
				    0 };
static const uint64_t inputs[] = { 0x0010000000014f00, 0x0020001000044f00, 0x0020003000014f02, 0 };
static const uint8_t idle[20] = { 0x3e };

static void inject(const char *fault)
{
	char text[80], error[80], *argv[8], *rest = text;
	int argc = 0;

	snprintf(text, sizeof(text), "%s", fault);
	while (rest)
		argv[argc++] = strsep(&rest, " ");
	assert_int_equal(sim_fault_inject(mn.node, argc, argv, error, sizeof(error)), 0);
}

static void test_ident_response(void **state)
{
	mn_state();
	assert_int_equal(mn.len, 176);
	assert_sent(0, 0x01, 0x11, 0x1e, 0x00, 0x00, 0x04);
	assert_sent(12, 0x88, 0xab, 0x06, 0xff, 0x01, 0x01, 0x08, 0x00, 0x1d, 0x00, 0x20);
	assert_sent(28, 0x2c, 0x01, 36, 0, 36, 0, 0xe8, 0x03, 0, 0);
	assert_sent(44, 0x56, 0x01, 0x00, 0x00);
	assert_int_equal(mn_invite(0x01, 2, 0), 0);
}

/* devicenet.txt 10.5 and powerlink.txt 4.3.1 */
static void test_home_and_move(void **state)
{
	static const uint8_t home[20] = { 0x3f, 0x08 }, run[20] = { 0x3f };

	assert_int_equal(mn_write(0x4f01, 1, 0x1bbc, 2), 0);
	mn_start(outputs, inputs);
	mn_cycles(80, ALL(home));
	assert_sent(22, 10, 0, 0x0f, 0x09, 0, 0, 0, 0, 0x60, 0x09, 0, 0);
	mn_cycles(1, ALL(run));
	assert_sent(24, 0x0f, 0x09);
	mn_cycles(150, BYTES(0x3f, 0x00, 0x01, 0x01, 0x20, 0xa1, 0x07, 0x00, 0x40, 0x42, 0x0f, 0x00,
			     0x40, 0x42, 0x0f, 0x00, 0x40, 0x42, 0x0f, 0x00));
	assert_sent(24, 0xc1, 0x08, 0x20, 0xa1, 0x07, 0x00);
	assert_shown("violations", 0);
	assert_int_equal(shown("cycle") - shown("command_cycle"), 149);
}

static void test_outputs_need_the_ready_flag(void **state)
{
	mn_start(outputs, inputs);
	mn_soc();
	mn_preq(0x00, ALL(idle));
	assert_shown("control_word", 0);
	mn_cycles(1, SPAN(idle, 19));
	assert_shown("control_word", 0);
	assert_shown("violations", 1);
	mn_cycles(1, SPAN(idle, 20));
	assert_shown("control_word", 0x3e);
}

static void test_order_is_enforced(void **state)
{
	mn_nmt(0x21);
	assert_shown("violations", 1);
	assert_int_equal(mn_preq(0, SPAN(idle, 0)), 0);
	assert_int_equal(mn_write(0x1006, 0, 1000, 4), 0);
	mn_soc();
	mn_nmt(0x24);
	pass_ms(5);
	assert_int_equal(mn_state(), 0x5d);
	assert_shown("violations", 2);
	mn_preq(0, SPAN(idle, 0));
	assert_shown("violations", 3);
	mn_send(0x06, 1, BYTES(0x04, 0x22));
	assert_shown("violations", 4);
}

static void test_mapping_refusals(void **state)
{
	static const struct {
		uint64_t entries[3];
		uint32_t abort;
	} maps[] = {
		{ { 0x0008000000016200 }, 0x06020000 },
		{ { 0x0010000000014f00 }, 0x06040041 },
		{ { 0x0020000000074f00 }, 0x06040041 },
		{ { 0x0010000000014f01 }, 0x06040041 },
		{ { 0x001001f800074f00 }, 0x06040042 },
		{ { 0x0010012000074f00 }, 0x06040042 },
		{ { 0x0020000000094f00, 0x0010001000084f00 }, 0x06040041 },
		{ { 0x0020000000094f00, 0x0010002000124f00 }, 0x06040041 },
		{ { 0x0010000000006040, 0x0010001000074f00 }, 0x06040041 },
		{ { 0x0010000000006040, 0x002000100000607a }, 0 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(maps); i++)
		assert_int_equal(mn_map(0x1600, maps[i].entries), maps[i].abort);
	assert_int_equal(mn_write(0x1600, 1, 0x0010000000074f00, 8), 0x08000022);
	assert_int_equal(mn_write(0x1006, 0, 199, 4), 0x06090032);
	assert_int_equal(mn_write(0x1f98, 4, 65, 2), 0x06090031);
}

static void test_two_lost_socs_trip(void **state)
{
	static const uint8_t run[20] = { 0x3f };

	mn_start(outputs, inputs);
	mn_cycles(20, ALL(run));
	pass_ms(1);
	mn_cycles(10, ALL(run));
	assert_shown("main_state", 8);

	/* Two cycles, and the 300 us of 1C14h. */
	pass_ms(2.29);
	assert_shown("main_state", 8);
	pass_ms(0.02);
	assert_shown("main_state", 0);
	assert_int_equal(mn_invite(0x02, 1, 0), 1);
	assert_sent(18, 0x10, 0x00, 0x1d);
	assert_sent(32, 0x02, 0x70, 0x45, 0x82);
}

static void test_two_lost_preqs_trip(void **state)
{
	mn_start(outputs, inputs);
	mn_soc();
	mn_soc();
	assert_int_equal(mn_state(), 0xfd);
	mn_soc();
	assert_int_equal(mn_state(), 0x1d);
	assert_shown("bus_losses", 1);
}

static void test_error_signalling(void **state)
{
	mn_invite(0x02, 1, 0x02);
	assert_sent(17, 0x02, 0x08);
	mn_start(outputs, inputs);
	sim_drive_error(drive, SIM_SOURCE_MC, 0x03);
	mn_cycles(2, ALL(idle));
	assert_sent(18, 0x11);
	mn_invite(0x02, 1, 0x00);
	assert_int_equal(mn.len, 72);
	assert_sent(24, 0x01);
	assert_sent(32, 0x01, 0x70, 0x03, 0x00);
	mn_invite(0x02, 1, 0x04);
	assert_sent(18, 0x10);
	assert_sent(32, 0, 0, 0, 0);
}

static void test_resets(void **state)
{
	mn_start(outputs, inputs);
	mn_asnd(BYTES(0x04, 0x48, 0x00, 0x04));
	assert_int_equal(mn_state(), 0xfd);
	mn_asnd(BYTES(0x04, 0x48, 0x00, 0x02));
	assert_int_equal(mn_invite(0x01, 1, 0), 0);
	mn_soc();
	assert_int_equal(mn_state(), 0x1d);
	mn_sdo_open();
	mn_read(0x1600, 0);
	assert_sent(26, 1, 0, 0, 0, 0);
}

static void test_frame_faults(void **state)
{
	mn_start(outputs, inputs);
	inject("lose out cyclic skip=1 every=2 count=2");
	for (int i = 0; i < 7; i++)
		assert_int_equal(mn_preq(0, SPAN(idle, 0)), i != 1 && i != 3);
	inject("double in");
	assert_int_equal(mn_invite(0x01, 1, 0), 2);
	sim_fault_heal(mn.node);
	inject("cut out count=1");
	mn_invite(0x01, 1, 0);
	assert_int_equal(mn.len, 20);

	inject("reorder out count=1");
	assert_int_equal(mn_invite(0x01, 1, 0), 0);
	assert_int_equal(mn_invite(0x02, 1, 0), 2);
	assert_sent(17, 0x01);
	inject("late out delay=300us");
	mn.frames = 0;
	mn_invite(0x01, 1, 0);
	pass_ms(0.29);
	assert_int_equal(mn.frames, 0);
	pass_ms(0.02);
	assert_int_equal(mn.frames, 1);
}

static void test_strangers(void **state)
{
	inject("twin");
	pass_ms(10);
	mn_invite(0x00, 0, 0);
	assert_int_equal(mn_invite(0x01, 1, 0), 2);
	assert_memory_not_equal(mn.frame + 6, mn.cn_mac, 6);
	sim_fault_heal(mn.node);
	assert_int_equal(mn_invite(0x01, 1, 0), 1);

	inject("second-master");
	pass_ms(1);
	assert_sent(14, 0x05, 0xff, 0xf0);
	sim_fault_heal(mn.node);
	inject("flood rate=5000");
	mn.frames = 0;
	pass_ms(99.5);
	assert_int_equal(mn.frames, 500);
}

static void test_239_nodes(void **state)
{
	char description[48];

	for (int address = 2; address <= 239; address++) {
		snprintf(description, sizeof(description), "n%d:%d:E1250,fast", address, address);
		assert_int_equal(sim_bus_add(mn.bus, description, NULL), 0);
	}
	pass_ms(10);
	mn_invite(0x00, 0, 0);
	for (uint8_t address = 1; address <= 239; address++) {
		assert_int_equal(mn_invite(0x01, address, 0), 1);
		assert_sent(16, address);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		mn_test(test_ident_response),
		mn_test(test_home_and_move),
		mn_test(test_outputs_need_the_ready_flag),
		mn_test(test_order_is_enforced),
		mn_test(test_mapping_refusals),
		mn_test(test_two_lost_socs_trip),
		mn_test(test_two_lost_preqs_trip),
		mn_test(test_error_signalling),
		mn_test(test_resets),
		mn_test(test_frame_faults),
		mn_test(test_strangers),
		mn_test(test_239_nodes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
