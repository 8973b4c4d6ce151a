// SPDX-License-Identifier: GPL-2.0-or-later
/* The simulated drive's state machine, and what it tells a test about a stop. */
#include "sim_bench.h"

/* 100 mm/s, reached within 10 ms. */
static void start_long_move(void)
{
	enable_homed();
	command(0x010, 200 * MM, 100000, 1000000, 1000000);
	pass_ms(105);
	assert_mm(10, 1e-3);
}

static void test_profinet_11_2_homing(void **state)
{
	assert_int_equal(status().state_var, 0x0000);
	control(0x0000, 1);
	assert_int_equal(status().state_var, 0x0200);
	control(0x083f, 30);
	assert_int_equal(status().state_var >> 8, 0x09);
	assert_false(status().status_word & 0x0800);
	assert_int_equal(status().warn_word, 0x0080);
	pass_ms(100);
	assert_int_equal(status().state_var, 0x090f);
	control(0x003f, 1);
	assert_int_equal(status().state_var, 0x08c0);
	assert_int_equal(status().status_word, 0x0c37);
	assert_int_equal(status().warn_word, 0);
}

static void test_devicenet_10_moves(void **state)
{
	static const uint8_t to_50_mm[] = { 0x20, 0xa1, 0x07, 0x00, 0x40, 0x42, 0x0f, 0x00,
					    0x40, 0x42, 0x0f, 0x00, 0x40, 0x42, 0x0f, 0x00 };
	static const uint8_t to_0_mm[] = { 0x00, 0x00, 0x00, 0x00, 0x40, 0x42, 0x0f, 0x00,
					   0x40, 0x42, 0x0f, 0x00, 0x40, 0x42, 0x0f, 0x00 };

	enable_homed();
	sim_drive_command(drive, 0x0101, to_50_mm, sizeof(to_50_mm));
	assert_int_equal(status().state_var, 0x08a1);

	/* Too short to reach 1 m/s: two halves of sqrt(0.05 / 10) s. */
	pass_ms(70.7107);
	assert_mm(25, 1e-3);
	assert_float_equal(shown("velocity_mm_s"), 707.1, 0.1);
	pass_ms(71);
	assert_int_equal(status().actual_position, 0x0007a120);
	assert_int_equal(status().state_var, 0x0881);
	pass_ms(5);
	assert_int_equal(status().state_var, 0x08c1);

	sim_drive_command(drive, 0x0101, to_0_mm, sizeof(to_0_mm));
	assert_shown("commands", 1);
	sim_drive_command(drive, 0x0102, to_0_mm, sizeof(to_0_mm));
	pass_ms(142);
	assert_int_equal(status().actual_position, 0);
	assert_float_equal(shown("travel_mm"), 100, 1e-6);
}

static void test_canopen_13_move(void **state)
{
	static const uint8_t params[] = { 0xf4, 0x01, 0xe8, 0x03, 0x64, 0x00, 0x64, 0x00 };

	enable_homed();
	sim_drive_command(drive, 0x0901, params, sizeof(params));
	pass_ms(70.7107);
	assert_mm(25, 1e-3);
	pass_ms(71);
	assert_int_equal(status().actual_position_16, 0x01f4);

	sim_drive_command(drive, 0x0102, params, sizeof(params));
	assert_shown("violations", 1);
	assert_shown("motion_starts", 1);
}

static void test_old_control_word_does_not_enable(void **state)
{
	control(0x003f, 100);
	assert_shown("main_state", 0);
	assert_shown("enable_requests", 1);
	sim_drive_option(drive, "unforced", NULL);
	control(0x0000, 1);
	assert_shown("main_state", 1);
	control(0x003e, 1);
	control(0x0037, 1);
	assert_shown("main_state", 5);
	pass_ms(10);
	assert_shown("main_state", 6);
	assert_shown("enables", 0);
}

static void test_each_stop(void **state)
{
	static const struct {
		uint16_t word;
		int braking;
		int stopped;
		double mm;
	} stops[] = {
		{ 0x003b, 14, 1, 10.5 }, { 0x003e, 14, 2, 10.5 },  { 0x003d, 1, 1, 10 },
		{ 0x0037, 6, 6, 10 },	 { 0x002f, 12, 12, 10.5 }, { 0x001f, 13, 13, 10.5 },
	};

	sim_drive_option(drive, "drop-fails", "off");
	for (size_t i = 0; i < ARRAY_SIZE(stops); i++) {
		uint64_t asked_ns;

		start_long_move();
		asked_ns = sim_now();
		control(stops[i].word, 1);
		assert_shown("main_state", stops[i].braking);
		control(stops[i].word, 20);
		assert_shown("main_state", stops[i].stopped);
		assert_mm(stops[i].mm, 1e-3);
		control(0x0000, 1);
		assert_shown("stop_requests", 1);
		assert_shown("stop_ns", asked_ns);
		assert_shown("stop_word", stops[i].word);
	}
}

static void test_freeze_resumes_and_abort_does_not(void **state)
{
	start_long_move();
	control(0x001f, 100);
	control(0x003f, 105);
	assert_mm(20.5, 0.2);
	control(0x002f, 100);
	control(0x003f, 100);
	assert_shown("main_state", 8);
	assert_mm(21, 0.2);
}

static void test_command_with_the_end_of_an_abort(void **state)
{
	enable_homed();
	control(0x002f, 10);
	control(0x003f, 0);
	command(0x020, MM);
	assert_int_equal(status().state_var, 0x0486);
}

static void test_errors(void **state)
{
	start_long_move();
	sim_drive_error(drive, SIM_SOURCE_MC, 0x20);
	assert_shown("main_state", 14);
	pass_ms(20);
	assert_int_equal(status().state_var, 0x0420);
	assert_true(status().status_word & 0x0008);
	control(0x00bf, 100);
	assert_shown("main_state", 0);
	control(0x003e, 1);
	assert_shown("main_state", 2);

	sim_drive_error(drive, SIM_SOURCE_MC, 0x22);
	control(0x00be, 1);
	assert_int_equal(status().state_var, 0x0422);
	assert_true(status().status_word & 0x1000);
}

static void test_deaf_drive_stops_for_its_supervision(void **state)
{
	start_long_move();
	sim_drive_defects(drive)->deaf_bits = 0x003f;
	control(0x003a, 100);
	assert_shown("stop_requests", 1);
	assert_mm(20, 1e-3);
	sim_drive_bus_lost(drive, 0);
	pass_ms(100);
	assert_shown("main_state", 0);
	assert_mm(20.5, 1e-3);
}

static void test_control_word_modes(void **state)
{
	static const struct {
		uint16_t word;
		uint16_t state_var;
		double mm;
	} modes[] = {
		{ 0x007f, 0x0f0f, 20 },	 { 0x203f, 0x0b0f, 10 },  { 0x103f, 0x0a0f, 100 },
		{ 0x803f, 0x130f, 100 }, { 0x013f, 0x100f, 250 }, { 0x023f, 0x110f, -50 },
	};

	enable_homed();
	for (size_t i = 0; i < ARRAY_SIZE(modes); i++) {
		control(modes[i].word, 1);
		assert_int_equal(status().state_var, (modes[i].state_var & 0xff00) | 0x01);
		pass_ms(20000);
		assert_int_equal(status().state_var, modes[i].state_var);
		assert_mm(modes[i].mm, 1e-4);
		control(0x003f, 1);
		assert_shown("main_state", 8);
	}
	control(0x013f, 1010);
	control(0x003f, 100);
	assert_mm(-29.98, 1e-3);
}

static void test_interrupted_homing(void **state)
{
	control(0x003e, 1);
	control(0x083f, 30);
	control(0x003f, 100);
	assert_shown("main_state", 8);
	assert_shown("homed", false);
	command(0x020, MM);
	assert_int_equal(status().state_var, 0x0480);
}

static void test_cycle_statistics(void **state)
{
	static const double intervals_ms[] = { 1, 1.01, 0.99, 3, 1 };

	sim_drive_cycle(drive, NS_PER_MS);
	for (size_t i = 0; i < ARRAY_SIZE(intervals_ms); i++) {
		pass_ms(intervals_ms[i]);
		sim_drive_cycle(drive, NS_PER_MS);
	}
	assert_shown("cycle", 6);
	assert_shown("missed_cycles", 2);
	assert_shown("interval_error_max_ns", 10000);
	assert_shown("interval_error_mean_ns", 4000);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		bench_test(test_profinet_11_2_homing),
		bench_test(test_devicenet_10_moves),
		bench_test(test_canopen_13_move),
		bench_test(test_old_control_word_does_not_enable),
		bench_test(test_each_stop),
		bench_test(test_freeze_resumes_and_abort_does_not),
		bench_test(test_command_with_the_end_of_an_abort),
		bench_test(test_errors),
		bench_test(test_deaf_drive_stops_for_its_supervision),
		bench_test(test_control_word_modes),
		bench_test(test_interrupted_homing),
		bench_test(test_cycle_statistics),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
