// SPDX-License-Identifier: GPL-2.0-or-later
/* What the simulated drive does later or by itself, and each reading of what the manuals omit. */
#include "sim_bench.h"

#define RUN    0x003f
#define ABORT  0x002f
#define FREEZE 0x001f
#define OFF    0x003e

static void set(const char *key, const char *value)
{
	assert_int_equal(sim_drive_option(drive, key, value), 0);
}

static void pulse(uint16_t word)
{
	control(word, 200);
	control(RUN, 1000);
	assert_shown("main_state", 8);
}

static void edge(void)
{
	sim_drive_trigger(drive, true);
	pass_ms(500);
	sim_drive_trigger(drive, false);
	pass_ms(500);
}

static void go_to(uint32_t mm)
{
	command(0x020, mm * MM);
	pass_ms(1000);
}

static void start_slow_move(void)
{
	command(0x010, 200 * MM, 100000, FAST, FAST);
	pass_ms(105);
}

static uint32_t ram(uint16_t upid)
{
	uint32_t value;

	assert_int_equal(sim_param_read(drive, upid, SIM_RAM, &value), SIM_OK);
	return value;
}

static void restart_mc(void)
{
	control(OFF, 200);
	sim_system_stop_mc(drive);
	assert_int_equal(sim_system_start_mc(drive), SIM_OK);
}

static void test_a_trigger_command_stays_armed(void **state)
{
	enable_homed();
	command(0x02b, 2 * MM);
	edge();
	edge();
	assert_mm(4, 0);
	go_to(10);
	control(ABORT, 10);
	edge();
	assert_mm(10, 0);
	pulse(OFF);
	assert_true(status().status_word & 0x0100);
	assert_true(status().state_var & 0x0010);
	edge();
	assert_mm(12, 0);
	command(0x008, 0);
	edge();
	assert_mm(12, 0);

	set("armed-outlasts", "off");
	command(0x02b, 2 * MM);
	go_to(10);
	assert_shown("armed", false);
	command(0x02b, 2 * MM);
	pulse(ABORT);
	assert_shown("armed", false);
}

static void test_cams_and_indexing_arm_the_handler(void **state)
{
	enable_homed();
	command(0x069, 1);
	edge();
	assert_shown("armed", true);
	assert_shown("decoded_only", 1);
	command(0x008, 0);
	command(0x071, MM);
	assert_shown("armed", true);
	command(0x07f, MM);
	assert_shown("armed", false);
}

static void test_a_command_waits_out_an_abort(void **state)
{
	enable_homed();
	start_slow_move();
	command(0x028, 3 * MM);
	control(ABORT, 500);
	assert_mm(10.5, 1e-3);
	control(RUN, 500);
	assert_mm(3, 0);
	assert_shown("armed", false);

	start_slow_move();
	command(0x028, 0);
	pulse(OFF);
	assert_mm(13.5, 1e-3);
}

static void test_commands_outside_state_8(void **state)
{
	control(OFF, 1);
	command(0x000, 0);
	assert_shown("error_code", 0);
	command(0x240, 1);
	assert_shown("error_code", 0x86);
	acknowledge_and_enable();
	set("strict-state", "off");
	control(ABORT, 1);
	command(0x240, 1);
	assert_shown("error_code", 0);
	command(0x008, 0);
	assert_shown("error_code", 0x86);
}

static void test_trigger_modes(void **state)
{
	enable_homed();
	command(0x02b, MM);
	sim_param_preset(drive, 0x170c, 0);
	edge();
	sim_param_preset(drive, 0x170c, 3);
	sim_param_preset(drive, 0x1039, 0);
	edge();
	sim_param_preset(drive, 0x1039, 1);
	sim_param_preset(drive, 0x170f, 40);
	sim_drive_trigger(drive, true);
	pass_ms(39);
	assert_shown("motion_starts", 0);
	pass_ms(2);
	assert_shown("motion_starts", 1);
}

static void test_what_a_table_outlasts(void **state)
{
	enable_homed();
	entry(1, 2, 0x2100, 1000);
	entry(2, 0xffff, 0x0210, 5 * MM);
	command(0x200, 1);
	go_to(0);
	command(0x200, 1);
	pulse(FREEZE);
	assert_mm(0, 0);

	set("table-outlasts-stop", NULL);
	command(0x200, 1);
	control(ABORT, 500);
	assert_mm(0, 0);
	control(RUN, 500);
	assert_mm(5, 0);
	command(0x200, 1);
	pulse(OFF);
	assert_mm(5, 0);

	set("table-outlasts-command", NULL);
	command(0x200, 1);
	go_to(5);
	assert_mm(10, 0);
}

static void test_run_modes(void **state)
{
	sim_param_preset(drive, 0x1450, 9);
	control(OFF, 1);
	control(RUN, 500);
	assert_shown("motion_starts", 0);
	control(0x083f, 100);
	control(RUN, 1000);
	assert_true(shown("travel_mm") > 100);
	control(ABORT, 500);
	assert_shown("moving", false);
	control(RUN, 1);
	assert_shown("moving", true);

	control(ABORT, 500);
	set("position", "0");
	add_example_curve();
	sim_param_preset(drive, 0x1450, 5);
	control(RUN, 101);
	assert_mm(50, 1);
}

static void freeze_a_curve(void)
{
	command(0x041, 23);
	pass_ms(20);
	pulse(FREEZE);
}

static void test_a_freeze_is_released_to_the_last_target(void **state)
{
	enable_homed();
	add_example_curve();
	freeze_a_curve();
	assert_mm(10, 0);
	go_to(7);
	command(0x041, 23);
	pass_ms(300);
	pulse(FREEZE);
	assert_mm(7, 0);

	set("release-moves", "off");
	freeze_a_curve();
	assert_mm(7, 0);
	command(0x041, 23);
	pass_ms(300);
	pulse(FREEZE);
	assert_mm(107, 0);
}

static void test_the_target_outlives_a_stop(void **state)
{
	enable_homed();
	start_slow_move();
	pulse(ABORT);
	command(0x022, MM);
	pass_ms(1000);
	assert_mm(201, 0);

	set("target-outlives", "off");
	go_to(0);
	start_slow_move();
	pulse(ABORT);
	command(0x022, MM);
	pass_ms(1000);
	assert_mm(11.5, 1e-3);
}

static void test_commands_during_a_motion(void **state)
{
	enable_homed();
	start_slow_move();
	command(0x027, 0);
	pass_ms(100);
	assert_mm(10.5, 1e-3);
	command(0x0e0, 0, FAST, FAST);
	assert_shown("violations", 0);
	command(0x0f0, 0, FAST, FAST, FAST);
	assert_shown("violations", 1);
}

static void test_brake(void **state)
{
	sim_param_preset(drive, 0x1718, 1);
	sim_param_preset(drive, 0x171b, 20);
	sim_param_preset(drive, 0x171c, 50);
	enable_homed();
	control(ABORT, 19);
	assert_shown("brake", true);
	assert_int_equal(ram(0x13a6), 8000);
	pass_ms(2);
	assert_int_equal(ram(0x13a6) | ram(0x13ba), 0);
	sim_param_write_live(drive, 0x13a6, 1000);
	assert_shown("violations", 1);

	control(RUN, 1);
	assert_int_equal(ram(0x13a6), 8000);
	command(0x020, MM);
	pass_ms(45);
	assert_mm(0, 0);
	pass_ms(10);
	assert_mm(1, 0);
}

static void test_in_target_comes_late_or_never(void **state)
{
	enable_homed();
	set("settle", "500ms");
	command(0x020, MM);
	pass_ms(500);
	assert_shown("moving", false);
	assert_shown("in_target", false);
	pass_ms(100);
	assert_shown("in_target", true);

	sim_drive_defects(drive)->blocked = true;
	command(0x021, 19000);
	pass_ms(1000);
	assert_int_equal(status().state_var & 0xfff0, 0x0880);
	assert_float_equal(shown("demand_mm"), 2.9, 1e-6);
	assert_mm(1, 0);
	sim_drive_defects(drive)->blocked = false;
	pass_ms(1);
	assert_mm(2.9, 1e-6);
	assert_shown("in_target", true);
}

static void test_homing_and_jog_variants(void **state)
{
	enable_homed();
	go_to(5);
	command(0x009, 2 * MM);
	assert_int_equal(ram(0x13c7), 2 * MM);
	assert_int_equal(ram(0x13ca), 15 * MM);

	set("home-to-initial", NULL);
	control(0x083f, 60);
	assert_shown("homed", true);
	assert_int_equal(status().state_var, 0x0901);
	pulse(0x083f);
	assert_mm(10, 0);
	set("jog-step", "0.5");
	pulse(0x023f);
	assert_mm(9.5, 0);
}

static void test_limit_switches(void **state)
{
	static const struct {
		uint16_t state_var;
		double mm;
	} reactions[] = { { 0x0840, 200 }, { 0x0488, 20 }, { 0x0488, 20.5 } };

	set("limit-out", "20");
	for (uint32_t i = 0; i < ARRAY_SIZE(reactions); i++) {
		sim_param_preset(drive, 0x121b, i);
		control(0x00be, 1);
		enable_homed();
		start_slow_move();
		pass_ms(3000);
		assert_int_equal(status().state_var >> 4, reactions[i].state_var >> 4);
		assert_shown("error_code", i ? 0x88 : 0);
		assert_shown("homed", false);
		assert_mm(reactions[i].mm, 0.11);
	}
}

static void test_a_hot_error_waits_for_its_warning(void **state)
{
	sim_drive_defects(drive)->warnings = 0x0100;
	sim_drive_error(drive, SIM_SOURCE_MC, 0x06);
	control(0x00be, 1);
	assert_shown("error_code", 0x06);
	sim_drive_defects(drive)->warnings = 0;
	control(OFF, 1);
	acknowledge_and_enable();
}

static void test_losing_the_current_in_motion(void **state)
{
	enable_homed();
	set("coast", "100ms");
	start_slow_move();
	set("safety", "off");
	control(0x0000, 10);
	assert_int_equal(status().state_var, 0x0100);
	assert_mm(10, 1e-3);
	set("safety", "on");
	control(RUN, 20);
	assert_shown("error_code", 0x30);
	acknowledge_and_enable();

	start_slow_move();
	control(0x0037, 1);
	assert_shown("error_code", 0x0b);
}

static void test_a_curve_that_does_not_begin_at_0(void **state)
{
	enable_homed();
	add_example_curve();
	command(0x054, 23, 5 * MM);
	command(0x041, 23);
	assert_shown("error_code", 0x0b);
	acknowledge_and_enable();
	set("curve-jumps", "off");
	command(0x041, 23);
	assert_shown("moving", true);
	set("streams", "off");
	command(0x030, 0);
	assert_shown("error_code", 0x81);
}

static void test_a_start_of_the_mc_software(void **state)
{
	static const uint8_t to_0_mm[4];

	enable_homed();
	entry(1, 0xffff, 0x2110, 0);
	add_example_curve();
	sim_drive_command(drive, 0x0201, to_0_mm, sizeof(to_0_mm));
	set("header-reruns", "off");
	restart_mc();
	sim_drive_command(drive, 0x0201, to_0_mm, sizeof(to_0_mm));
	assert_shown("error_code", 0);
	assert_int_equal(shown("entries") + shown("curves"), 2);

	set("header-reruns", NULL);
	set("start-drops-table", NULL);
	set("start-drops-curves", NULL);
	restart_mc();
	sim_drive_command(drive, 0x0201, to_0_mm, sizeof(to_0_mm));
	assert_shown("error_code", 0x86);
	assert_int_equal(shown("entries") + shown("curves"), 0);
}

static void test_table_requests_that_give_d1(void **state)
{
	uint16_t size;

	entry(1, 0xffff, 0x2110, 0);
	set("no-overwrite", NULL);
	set("table-locked", NULL);
	assert_int_equal(sim_table_add(drive, 1, 64), 0xd1);
	assert_int_equal(sim_table_add(drive, 2, 64), SIM_OK);
	enable_homed();
	assert_int_equal(sim_table_add(drive, 2, 64), 0xd1);
	assert_int_equal(sim_table_open(drive, 1, &size), 0xd1);
	assert_int_equal(sim_table_delete(drive, 1), 0xd1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		bench_test(test_a_trigger_command_stays_armed),
		bench_test(test_cams_and_indexing_arm_the_handler),
		bench_test(test_a_command_waits_out_an_abort),
		bench_test(test_commands_outside_state_8),
		bench_test(test_trigger_modes),
		bench_test(test_what_a_table_outlasts),
		bench_test(test_run_modes),
		bench_test(test_a_freeze_is_released_to_the_last_target),
		bench_test(test_the_target_outlives_a_stop),
		bench_test(test_commands_during_a_motion),
		bench_test(test_brake),
		bench_test(test_in_target_comes_late_or_never),
		bench_test(test_homing_and_jog_variants),
		bench_test(test_limit_switches),
		bench_test(test_a_hot_error_waits_for_its_warning),
		bench_test(test_losing_the_current_in_motion),
		bench_test(test_a_curve_that_does_not_begin_at_0),
		bench_test(test_a_start_of_the_mc_software),
		bench_test(test_table_requests_that_give_d1),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
