// SPDX-License-Identifier: GPL-2.0-or-later
/* The simulated drive under the CiA 402 profile, at a cycle of 1 ms. */
#include "model/ds402.h"
#include "sim_bench.h"

#define REG(name) (sim_ds402_registers(drive)[DS402_##name])

/* Returns the status word. */
static uint32_t cycles(uint16_t word, int count)
{
	REG(CONTROL_WORD) = word;
	while (count--) {
		sim_drive_cycle(drive, NS_PER_MS);
		sim_ds402_apply(drive);
		pass_ms(1);
	}
	sim_ds402_refresh(drive);
	return REG(STATUS_WORD);
}

static void enable_in_mode(uint8_t mode)
{
	sim_drive_option(drive, "homed", NULL);
	REG(MODE) = mode;
	cycles(0x06, 1);
	assert_int_equal(cycles(0x0f, 20) & 0x6f, 0x27);
	assert_int_equal(REG(MODE_DISPLAY), mode);
}

static void go_to(int32_t target, uint16_t bits, int ms)
{
	REG(TARGET_POSITION) = (uint32_t)target;
	assert_true(cycles(0x1f | bits, 1) & 0x1000);
	cycles(0x0f, ms);
}

static void test_state_machine(void **state)
{
	assert_int_equal(cycles(0x0f, 20) & 0x4f, 0x40);
	assert_int_equal(cycles(0x06, 1) & 0x6f, 0x21);
	assert_int_equal(cycles(0x07, 1) & 0x6f, 0x21);
	assert_int_equal(cycles(0x07, 10) & 0x6f, 0x23);
	assert_int_equal(cycles(0x0f, 1) & 0x6f, 0x27);
	assert_int_equal(cycles(0x07, 1) & 0x6f, 0x23);
	assert_int_equal(cycles(0x00, 1) & 0x4f, 0x40);

	/* powerlink.txt 6.3 */
	sim_drive_error(drive, SIM_SOURCE_MC, 0x03);
	assert_int_equal(cycles(0x0f, 1) & 0x4f, 0x08);
	assert_int_equal(REG(ERROR_CODE), 0x1083);
	assert_int_equal(cycles(0x80, 1) & 0x4f, 0x40);
	assert_int_equal(cycles(0x0f, 20) & 0x4f, 0x40);
	enable_in_mode(1);
}

static void test_quick_stop(void **state)
{
	enable_in_mode(3);
	REG(TARGET_VELOCITY) = 100 * MM;
	cycles(0x0f, 200);
	assert_int_equal(cycles(0x02, 5) & 0x6f, 0x07);
	assert_int_equal(cycles(0x02, 10) & 0x4f, 0x40);
	assert_mm(15.5, 0.2);
	assert_shown("stop_requests", 1);

	REG(QUICK_STOP_OPTION) = 6;
	enable_in_mode(3);
	assert_int_equal(cycles(0x0b, 100) & 0x6f, 0x07);
	assert_shown("moving", false);
	assert_int_equal(cycles(0x0f, 2) & 0x6f, 0x27);
}

static void test_homing(void **state)
{
	enable_in_mode(6);
	REG(HOME_OFFSET) = 3 * MM;
	assert_int_equal(cycles(0x1f, 10) & 0x3400, 0x0000);
	assert_int_equal(cycles(0x1f, 50) & 0x3400, 0x1400);
	assert_int_equal(REG(POSITION_ACTUAL), 3 * MM);
	cycles(0x0f, 2);

	REG(HOMING_METHOD) = 0;
	REG(HOME_OFFSET) = 7 * MM;
	assert_int_equal(cycles(0x1f, 1) & 0x3400, 0x1400);
	assert_int_equal(REG(POSITION_ACTUAL), 7 * MM);
	assert_float_equal(shown("travel_mm"), 3, 1e-6);
}

static void test_profile_position(void **state)
{
	enable_in_mode(1);
	go_to(20 * MM, 0, 149);
	assert_mm(10, 1e-3);
	go_to(5 * MM, 0x40, 10);
	assert_int_equal(REG(STATUS_WORD) & 0x1400, 0x1000);
	assert_int_equal(cycles(0x0f, 400) & 0x1400, 0x0400);
	assert_mm(25, 0);

	go_to(100 * MM, 0, 99);
	assert_true(cycles(0x010f, 200) & 0x0400);
	assert_mm(35, 1e-3);
	cycles(0x0f, 10);
	go_to(0, 0x20, 1000);
	assert_mm(0, 0);

	REG(LIMIT_MAX) = 8 * MM;
	go_to(9 * MM, 0, 500);
	assert_true(REG(STATUS_WORD) & 0x0800);
	assert_mm(8, 0);
}

static void test_velocity_modes(void **state)
{
	enable_in_mode(3);
	REG(TARGET_VELOCITY) = 50 * MM;
	assert_int_equal(cycles(0x0f, 25) & 0x1400, 0);
	assert_int_equal(REG(VELOCITY_ACTUAL), 25 * MM);
	assert_int_equal(cycles(0x0f, 30) & 0x1400, 0x0400);
	REG(TARGET_VELOCITY) = 0;
	assert_int_equal(cycles(0x0f, 60) & 0x1400, 0x1400);
	assert_mm(2.75, 1e-3);

	REG(MODE) = 9;
	REG(TARGET_VELOCITY) = (uint32_t)(-10 * MM);
	assert_true(cycles(0x0f, 100) & 0x1000);
	assert_mm(1.75, 1e-3);
}

static void test_cyclic_positions(void **state)
{
	enable_in_mode(8);
	for (uint32_t i = 1; i <= 100; i++) {
		REG(TARGET_POSITION) = i * 100;
		cycles(0x0f, 1);
		assert_int_equal(REG(POSITION_ACTUAL), i * 100);
	}
	cycles(0x0f, 5);
	assert_shown("motion_starts", 1);

	REG(MODE) = 7;
	REG(INTERPOLATION_POINT) = MM + 500;
	assert_false(cycles(0x0f, 5) & 0x1000);
	assert_mm(1, 0);
	assert_true(cycles(0x1f, 5) & 0x1000);
	assert_mm(1.05, 1e-6);

	REG(INTERPOLATION_POINT) = 50 * MM;
	assert_int_equal(cycles(0x1f, 5) & 0x4f, 0x08);
	assert_int_equal(REG(ERROR_CODE), 0x108b);
}

/* powerlink.txt 6.4.3, on a ring of 36 mm. */
static void test_modulo_directions(void **state)
{
	static const struct {
		uint16_t option;
		int target_mm;
		double unwrapped_mm;
	} moves[] = {
		{ 0x00, 30, 30 }, { 0x00, 38, 2 },  { 0x40, 5, -31 },
		{ 0x80, 1, 1 },	  { 0xc0, 35, -1 }, { 0xc0, 17, 17 },
	};

	sim_param_preset(drive, 0x11c5, 1);
	REG(RANGE_MAX) = 36 * MM - 1;
	enable_in_mode(1);
	for (size_t i = 0; i < ARRAY_SIZE(moves); i++) {
		REG(POSITIONING_OPTION) = moves[i].option;
		go_to(moves[i].target_mm * MM, 0, 1000);
		assert_int_equal(REG(POSITION_ACTUAL), moves[i].target_mm % 36 * MM);
		assert_mm(moves[i].unwrapped_mm, 1e-6);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		bench_test(test_state_machine),
		bench_test(test_quick_stop),
		bench_test(test_homing),
		bench_test(test_profile_position),
		bench_test(test_velocity_modes),
		bench_test(test_cyclic_positions),
		bench_test(test_modulo_directions),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
