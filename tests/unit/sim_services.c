// SPDX-License-Identifier: GPL-2.0-or-later
/* The simulated drive's acyclic services, mostly through the configuration module. */
#include "sim_bench.h"

#define assert_reply(id, index, value_, result, expected)                     \
	do {                                                                  \
		struct sim_config_words reply_ = exchange(id, index, value_); \
		assert_int_equal(reply_.control >> 8, result);                \
		assert_int_equal(reply_.value, expected);                     \
	} while (0)

static struct sim_config_words poll_module(void)
{
	struct sim_config_words reply;

	pass_ms(1);
	sim_config_get(drive, &reply);
	return reply;
}

static struct sim_config_words exchange(uint8_t id, uint16_t index, uint32_t value)
{
	const uint16_t count = (poll_module().control + 1) & 0xf;
	struct sim_config_words reply;

	sim_config_put(drive, &(struct sim_config_words){ id << 8 | count, index, value });
	reply = poll_module();
	assert_int_equal(reply.control & 0xf, count);
	return reply;
}

static void power_cycle(void)
{
	sim_drive_power_off(drive);
	boot();
}

static void test_profinet_11_4_parameter_write(void **state)
{
	struct sim_config_words reply;

	sim_config_put(drive, &(struct sim_config_words){ 0x1301, 0x13a6, 0x0bb8 });
	sim_config_get(drive, &reply);
	assert_int_equal(reply.control, 0x0000);
	reply = poll_module();
	assert_int_equal(reply.control, 0x0001);
	assert_int_equal(reply.index, 0x13a6);
	assert_reply(0x11, 0x13a6, 0, 0x00, 3000);
	assert_reply(0x10, 0x13a6, 0, 0x00, 8000);
	assert_shown("rom_writes", 0);
}

static void test_parameter_refusals(void **state)
{
	assert_reply(0x11, 0x1235, 0, 0xc0, 0);
	assert_reply(0x13, 0x13a6, 32001, 0xc2, 32001);
	assert_reply(0x13, 0x1004, 1, 0xc3, 1);
	assert_reply(0x12, 0x0539, 1, 0xc3, 1);
	assert_reply(0x10, 0x1b8d, 0, 0xc3, 0);
	assert_reply(0x16, 0x13a6, 0, 0x00, 32000);
	assert_reply(0x15, 0x1040, 0, 0x00, (uint32_t)-400);
	assert_reply(0x13, 0x1040, 0x1234ffff, 0x00, 0x1234ffff);
	assert_reply(0x11, 0x1040, 0, 0x00, 0xffffffff);
}

static void test_configuration_2_5_stringlets(void **state)
{
	static const uint32_t stringlets[] = { 0x78412058, 0x4c207369, 0x00746665 };
	struct sim_config_words item;

	for (uint16_t i = 0; i < 3; i++)
		assert_reply(0x12, 0x03f3 + i, stringlets[i], 0x00, stringlets[i]);
	assert_reply(0x11, 0x03f3, 0, 0x00, 0);
	power_cycle();
	assert_reply(0x11, 0x03f3, 0, 0x00, 0x78412058);

	assert_int_equal(exchange(0x23, 0, 0).control >> 8, 0xc5);
	exchange(0x22, 0, 0);
	for (uint16_t i = 0; i < 3; i++) {
		item = exchange(0x23, 0, 0);
		assert_int_equal(item.index, 0x03f3 + i);
		assert_int_equal(item.value, stringlets[i]);
	}
	assert_int_equal(exchange(0x23, 0, 0).control >> 8, 0xc6);

	assert_int_equal(exchange(0x31, 0, 0).control >> 8, 0x02);
	pass_ms(10);
	assert_reply(0x10, 0x03f3, 0, 0x00, 0);
}

static void test_upids_ascend(void **state)
{
	struct sim_list_item item;
	uint16_t last = 0;

	sim_list_start(drive, false, 0);
	while (sim_list_next(drive, false, &item) == SIM_OK) {
		assert_true(item.upid > last);
		assert_int_not_equal(sim_param_bits(drive, item.upid), 0);
		last = item.upid;
	}
	assert_int_equal(last, 0x2008);
	assert_int_equal(item.upid, 0xffff);
}

static void test_b1100_has_its_own_upids(void **state)
{
	uint32_t value;

	replace_by("B1100");
	assert_int_equal(sim_param_write(drive, 0x13a6, SIM_RAM, 3000), SIM_UPID_ERROR);
	assert_int_equal(sim_param_write(drive, 0xe19c, SIM_RAM, 3000), SIM_OK);
	control(0x003e, 1);
	assert_int_equal(sim_param_read(drive, 0x6968, SIM_RAM, &value), SIM_OK);
	assert_int_equal(value, 0x0200);
}

static void test_figure_13_curve(void **state)
{
	add_example_curve();
	assert_reply(0x50, 23, 0x00280046, 0xd4, 0x00280046);
	assert_reply(0x60, 24, 0, 0xd4, 0);
	assert_reply(0x60, 23, 0, 0x00, 0x00280046);
	for (size_t i = 0; i < 17; i++)
		assert_reply(0x61, 23, 0, 0x04, example_info[i]);
	assert_reply(0x61, 23, 0, 0x00, 0x27c00000);
	for (size_t i = 0; i < 10; i++)
		assert_reply(0x62, 23, 0, i < 9 ? 0x04 : 0x00, example_points[i]);
	assert_shown("violations", 0);
	assert_reply(0x62, 23, 0, 0xd0, 0);

	assert_reply(0x53, 23, 0x002c0046, 0xd1, 0x002c0046);
	assert_reply(0x53, 23, 0x00280046, 0x00, 0x00280046);
	assert_reply(0x55, 23, 7, 0x04, 7);
	exchange(0x60, 23, 0);
	assert_reply(0x62, 23, 0, 0x04, 7);

	assert_reply(0x50, 1, 0x00080046, 0x00, 0x00080046);
	assert_reply(0x52, 1, 0, 0xd0, 0);
	assert_shown("violations", 2);
}

static void test_flash(void **state)
{
	add_example_curve();
	assert_reply(0x40, 0, 0, 0xc3, 0);
	exchange(0x35, 0, 0);
	assert_reply(0x40, 0, 0, 0x02, 0);
	assert_int_equal(sim_system_start_mc(drive), SIM_BUSY);
	pass_ms(50);
	assert_int_equal(poll_module().control >> 8, 0x00);
	assert_reply(0x36, 0, 0, 0x00, 0);
	assert_shown("flash_writes", 1);
	exchange(0x41, 0, 0);
	assert_shown("curves", 0);
	power_cycle();
	assert_shown("curves", 1);

	sim_system_stop_mc(drive);
	sim_flash_save(drive, SIM_CURVES);
	pass_ms(40);
	sim_flash_save(drive, SIM_CURVES);
	assert_int_equal(sim_flash_remaining_ns(drive), 50 * NS_PER_MS);
	power_cycle();
	assert_shown("curves", 0);
}

static void test_sg7_writes_flash_directly(void **state)
{
	replace_by("C1100");
	add_example_curve();
	power_cycle();
	assert_shown("curves", 1);
}

static void test_command_table(void **state)
{
	struct sim_config_words reply;

	assert_reply(0x83, 33, 40, 0xd1, 40);
	exchange(0x83, 33, 0x40);
	for (uint32_t i = 0; i < 16; i++) {
		assert_reply(0x88, 0, 0, 0x00, 0xffffffff);
		reply = exchange(0x84, 33, i ? i : 0xffffa701);
		assert_int_equal(reply.control >> 8, i < 15 ? 0x04 : 0x00);
	}
	reply = exchange(0x88, 0, 0);
	assert_int_equal(reply.index, 4);
	assert_int_equal(reply.value, 0xfffffffd);
	assert_reply(0x85, 33, 0, 0x00, 0x40);
	assert_reply(0x86, 33, 0, 0x04, 0xffffa701);
	exchange(0x82, 33, 0);
	assert_reply(0x85, 33, 0, 0xd4, 0);
	assert_shown("violations", 0);
}

/* canopen.txt 10.4: 15h logged of 34h, and "Cfg " for error 64h. */
static void test_error_log(void **state)
{
	replace_by("E1100");
	for (int i = 0; i < 0x34; i++) {
		sim_drive_error(drive, SIM_SOURCE_MC, 0x64);
		power_cycle();
	}
	assert_reply(0x70, 0, 0, 0x00, 0x00340015);
	assert_reply(0x71, 5, 0, 0x00, 0x64);
	assert_reply(0x73, 5, 0, 0x00, 0x0398);
	assert_int_equal(exchange(0x72, 4, 0).value - exchange(0x72, 5, 0).value, 10);
	assert_reply(0x71, 0x15, 0, 0xc2, 0);
	assert_reply(0x74, 0x64, 0, 0x00, 0x20676643);
	assert_reply(0x74, 0x64, 7, 0x00, 0);
}

static void test_restart_with_a_count_repeats(void **state)
{
	sim_drive_mark(drive);
	for (int ms = 0; ms < 200; ms++) {
		if (shown("booted"))
			sim_config_put(drive, &(struct sim_config_words){ .control = 0x3001 });
		pass_ms(1);
	}
	assert_shown("boots", 3);
}

static void test_misuse_while_enabled(void **state)
{
	enable_homed();
	sim_system_defaults(drive, 2);
	sim_system_stop_mc(drive);
	assert_shown("violations", 2);
	assert_shown("enabled", false);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		bench_test(test_profinet_11_4_parameter_write),
		bench_test(test_parameter_refusals),
		bench_test(test_configuration_2_5_stringlets),
		bench_test(test_upids_ascend),
		bench_test(test_b1100_has_its_own_upids),
		bench_test(test_figure_13_curve),
		bench_test(test_flash),
		bench_test(test_sg7_writes_flash_directly),
		bench_test(test_command_table),
		bench_test(test_error_log),
		bench_test(test_restart_with_a_count_repeats),
		bench_test(test_misuse_while_enabled),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
