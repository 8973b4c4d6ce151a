// SPDX-License-Identifier: GPL-2.0-or-later
/* The simulated drive's motion commands. */
#include <stdlib.h>

#include "model/command.h"
#include "sim_bench.h"

/* 226 rows of the reference, of which 9 stand for two cams, and 7 commands seen in later code. */
static void test_every_command_is_known(void **state)
{
	struct sim_command found;
	unsigned int count = 0;

	for (uint16_t id = 0; id <= 0xfff; id++) {
		if (!sim_command_find(id, &found))
			continue;
		count++;
		assert_in_range(sim_command_size(&found), 0, 20);
		assert_in_range(strlen(found.layout), 0, SIM_COMMAND_ARGS);
	}
	assert_int_equal(count, 226 + 9 + 7);

	enable_homed();
	command(0x004, 0);
	assert_int_equal(status().state_var, 0x0481);
}

static void test_forms_of_a_move(void **state)
{
	static const struct {
		uint16_t id;
		uint32_t params[8];
		double mm;
	} moves[] = {
		{ 0x011, { 5 * MM, FAST, FAST, FAST }, 5 },
		{ 0x012, { (uint32_t)(-2 * MM), FAST, FAST, FAST }, 3 },
		{ 0x015, { 7 * MM, FAST, FAST, FAST }, 10 },
		{ 0x020, { 20 * MM }, 20 },
		{ 0x091, { 0x03e8ffce, 0x00640064 }, 15 },
		{ 0x0a0, { 300 }, 30 },
		{ 0x0b0, { 31 * MM, FAST }, 31 },
		{ 0x0c1, { MM, FAST, FAST }, 32 },
		{ 0x0d1, { 0x03e80190, 0x0064 }, 40 },
		{ 0x0e0, { 60 * MM, FAST, FAST }, 60 },
		{ 0x0f1, { 10 * MM, FAST, FAST, 10 * FAST }, 70 },
		{ 0x240, { 12 * MM }, 70 },
		{ 0x0d4, { FAST, FAST, FAST }, 12 },
	};

	enable_homed();
	for (size_t i = 0; i < ARRAY_SIZE(moves); i++) {
		send_command(moves[i].id, moves[i].params);
		pass_ms(500);
		assert_mm(moves[i].mm, 1e-4);
	}
	assert_shown("violations", 0);
	assert_shown("errors", 0);
}

static uint32_t random_in(unsigned int *seed, uint32_t min, uint32_t max)
{
	return min + (uint32_t)rand_r(seed) % (max - min + 1);
}

/* Each move interrupts the last, at any speed and in either direction. */
static void test_ramps_keep_their_limits(void **state)
{
	double position, velocity = 0;
	unsigned int seed = 1;
	uint32_t target = 0;

	enable_homed();
	sim_param_preset(drive, 0x146e, (uint32_t)-10000 * MM);
	sim_param_preset(drive, 0x146f, 10000 * MM);
	for (int move = 0; move < 300; move++) {
		const uint32_t vmax = random_in(&seed, 50000, FAST);
		const uint32_t acc = random_in(&seed, 100000, 5 * FAST);
		const uint32_t dec = random_in(&seed, 100000, 5 * FAST);

		target = random_in(&seed, 0, 100 * MM);
		command(0x010, target, vmax, acc, dec);
		for (uint32_t ms = random_in(&seed, 1, 200); ms; ms--) {
			const double before = velocity;
			const double rate = MAX(acc, dec) / 100.0;

			position = status().actual_position;
			pass_ms(1);
			velocity = status().actual_velocity;
			assert_true(fabs(velocity) <= fmax(vmax, fabs(before)) + 1);
			assert_true(fabs(velocity - before) <= rate + 1);
			assert_true(fabs(status().actual_position - position -
					 (velocity + before) / 200) <= rate / 400 + 1);
		}
	}
	pass_ms(20000);
	assert_int_equal(status().actual_position, target);
}

static void test_smooth_moves(void **state)
{
	enable_homed();
	command(0x0e0, 100 * MM, 100000, FAST);
	pass_ms(1000 * M_PI / 4);
	assert_mm(50, 1e-3);
	assert_float_equal(shown("velocity_mm_s"), 100, 1e-3);
	pass_ms(1000);

	command(0x0f0, 0, 100000, FAST, 10 * FAST);
	pass_ms(1000);
	assert_mm(50, 1e-3);
	assert_float_equal(shown("velocity_mm_s"), -100, 1e-3);
}

static void test_commands_that_wait(void **state)
{
	enable_homed();
	command(0x01a, 10 * MM, FAST, FAST, FAST);
	pass_ms(100);
	assert_int_equal(status().state_var, 0x08d1);
	sim_drive_trigger(drive, true);
	pass_ms(1);
	command(0x028, 3 * MM);
	pass_ms(62);
	assert_mm(10, 0.01);
	pass_ms(100);
	assert_mm(3, 1e-4);

	command(0x010, 100 * MM, 100000, FAST, FAST);
	command(0x01e, 20 * MM, 10000, FAST, FAST);
	pass_ms(300);
	assert_float_equal(shown("velocity_mm_s"), 10, 1e-3);
	command(0x017, FAST);
	pass_ms(2);
	assert_shown("moving", false);
}

static void test_position_limits(void **state)
{
	enable_homed();
	command(0x020, 300 * MM);
	pass_ms(2000);
	assert_int_equal(status().state_var, 0x0408);
	assert_mm(262.5, 0.6);
	acknowledge_and_enable();
	command(0x020, 0);
	pass_ms(2000);
	assert_mm(0, 0);
	command(0x02f, 0);
	pass_ms(2000);
	assert_int_equal(status().state_var, 0x0407);
}

static void test_blocked_slider(void **state)
{
	enable_homed();
	sim_drive_defects(drive)->blocked = true;
	command(0x020, 50 * MM);
	pass_ms(100);
	assert_int_equal(status().state_var, 0x040b);
	assert_mm(0, 0);
}

static void test_curves(void **state)
{
	enable_homed();
	add_example_curve();
	command(0x040, 23);
	pass_ms(200.0 / 3);
	assert_mm(25, 1e-3);
	pass_ms(134);
	assert_mm(100, 0);

	/* To 60 mm in 1 s: curve 23, then 0927C0h and 0186A0h, which straddle the words. */
	command(0x043, 0x27c00017, 0x86a00009, 0x0001);
	pass_ms(500);
	assert_mm(80, 1e-3);
	pass_ms(501);
	assert_mm(60, 0);

	command(0x040, 23);
	assert_shown("error_code", 0x0b);
	acknowledge_and_enable();
	command(0x041, 24);
	assert_shown("error_code", 0x62);
	acknowledge_and_enable();
	command(0x045, 0x00000017, 0x00010000, 20001U << 16);
	assert_shown("error_code", 0x89);
}

/* 0.01 mm for each point. */
static void stream(uint16_t id, double period_ms, int points)
{
	const uint32_t start = (uint32_t)sim_counts(shown("target_mm") * MM);

	for (int i = 1; i <= points; i++) {
		command(id, start + 100 * (uint32_t)i);
		pass_ms(period_ms);
	}
}

static void test_stream_lags_and_ends(void **state)
{
	enable_homed();
	stream(0x030, 2, 100);
	assert_mm(0.995, 1e-4);
	assert_float_equal(shown("velocity_mm_s"), 5, 1e-3);
	command(0x03f, 0);
	pass_ms(10);
	assert_mm(1, 0);
	assert_int_equal(status().state_var & 0xfff0, 0x08c0);
	assert_shown("stream_gaps", 0);

	stream(0x034, 1, 10);
	pass_ms(1);
	stream(0x034, 1, 10);
	assert_shown("stream_gaps", 1);
	assert_shown("errors", 0);
	pass_ms(3);
	assert_shown("error_code", 0x83);
}

static void test_stream_rules(void **state)
{
	static const struct {
		uint16_t id;
		double period_ms;
		uint32_t configured_us;
		uint8_t error;
	} cases[] = {
		{ 0x030, 1, 0, 0x84 },	{ 0x031, 6, 0, 0x85 },	  { 0x032, 5, 0, 0 },
		{ 0x033, 0.4, 0, 0 },	{ 0x034, 0.2, 0, 0x84 },  { 0x035, 10, 0, 0 },
		{ 0x035, 12, 0, 0x85 }, { 0x033, 1, 2000, 0x82 }, { 0x033, 2.5, 2000, 0x83 },
		{ 0x033, 2, 2000, 0 },
	};

	enable_homed();
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		sim_param_preset(drive, 0x14e6, cases[i].configured_us);
		stream(cases[i].id, cases[i].period_ms, 50);
		assert_shown("error_code", cases[i].error);
		acknowledge_and_enable();
	}
}

static void test_table_sequence(void **state)
{
	enable_homed();
	entry(1, 2, 0x2400, 0);
	entry(2, 3, 0x0110, 10 * MM, FAST, FAST, FAST);
	entry(3, 4, 0x2110, 0);
	entry(4, 5, 0x2410, 1);
	entry(5, 0xffff, 0x2500, 3, 0x00060002);
	entry(6, 7, 0x2100, 10000);
	entry(7, 0xffff, 0x0200, 5 * MM);

	command(0x200, 1);
	pass_ms(1100);
	assert_shown("table_entry", 6);
	assert_mm(30, 0);
	pass_ms(500);
	assert_shown("table_entry", 0);
	assert_mm(5, 0);

	command(0x200, 6);
	pass_ms(10);
	control(0x002f, 10);
	assert_shown("table_entry", 0);
	control(0x003f, 10);
	command(0x200, 8);
	assert_shown("error_code", 0x8a);
}

static void test_a_blocked_slider_has_a_demand_velocity_only(void **state)
{
	enable_homed();
	sim_drive_defects(drive)->blocked = true;
	entry(1, 2, 0x0100, 50 * MM, 10000, FAST, FAST);
	entry(2, 3, 0x2280, 5000);
	entry(3, 0xffff, 0x22a0, 5000);
	command(0x200, 1);
	pass_ms(10);
	assert_shown("table_entry", 3);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		bench_test(test_every_command_is_known),
		bench_test(test_forms_of_a_move),
		bench_test(test_ramps_keep_their_limits),
		bench_test(test_smooth_moves),
		bench_test(test_commands_that_wait),
		bench_test(test_position_limits),
		bench_test(test_blocked_slider),
		bench_test(test_curves),
		bench_test(test_stream_lags_and_ends),
		bench_test(test_stream_rules),
		bench_test(test_table_sequence),
		bench_test(test_a_blocked_slider_has_a_demand_velocity_only),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
