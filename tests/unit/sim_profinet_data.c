// SPDX-License-Identifier: GPL-2.0-or-later
/* The simulated PROFINET drive's cyclic data and alarms, with the manual's chapter 11. */
#include "profinet/profinet.h"
#include "support/sim_controller.h"

#define DRIVE "pn1:1:E1250,fast,ip=192.168.0.10"
#define QUIET DRIVE ",diagnosis=none"

/* The slots of 11.4. The command comes first here, and must still follow the control word. */
static const struct plc_module modules[] = {
	{ 0xfa4e0002, 0, 20 }, { 0xfa4e0001, 2, 2 }, { 0xfa4e0006, 2, 0 },
	{ 0xfa4e0003, 4, 0 },  { 0xfa4e000d, 8, 8 }, { 0 },
};

enum output {
	COMMAND = 4,
	CONTROL = 25,
	CONFIG_REQUEST = 31
};
enum input {
	STATUS = 5,
	STATE_VAR = 9,
	POSITION = 12,
	CONFIG_REPLY = 17
};

static void output(enum output offset, const char *bytes, unsigned int cycles)
{
	front_parse_hex(bytes, plc.outputs + offset, sizeof(plc.outputs) - offset);
	plc_cycles(cycles);
}

static void assert_input(size_t offset, const char *pattern)
{
	assert_bytes(plc.inputs + offset, sizeof(plc.inputs) - offset, pattern);
}

static void enable(const char *description)
{
	plc_start(description);
	plc_connect(modules);
	output(CONTROL, "003F", 20);
	assert_int_equal(front_int("main_state"), 8);
}

static void test_11_home_move_and_set_a_parameter(void **state)
{
	plc_start(QUIET);
	plc_connect(modules);
	output(CONTROL, "0000", 3);
	assert_input(STATE_VAR, "0200 80");
	output(CONTROL, "083F", 200);
	assert_input(STATE_VAR, "090F");
	output(CONTROL, "003F", 3);
	assert_input(STATE_VAR, "08C0");
	output(COMMAND, "0101 A120 0007 4240 000F 4240 000F 4240 000F", 300);
	assert_input(POSITION, "0007A120 80");
	/* The manual prints 3000 as 088Bh. */
	output(CONFIG_REQUEST, "1301 13A6 0BB8 0000", 10);
	assert_input(CONFIG_REPLY, "0001 13A6 0BB8 0000 80 80");
	assert_int_equal(front_param(0x13a6), 3000);
	assert_int_equal(plc.input_status, 0x35);
	assert_true(front_int("operational"));

	assert_int_equal(plc_control(PN_RELEASE, 0x0114, 4), 0);
	plc_expect("8892 FE01 0009 0051 14 01 FFFF FFFE 0004 CF81FD0F");
	assert_int_equal(front_int("error_code"), 0);
	front_wait_ms(50);
	assert_false(front_int("enabled"));
	assert_no_violation();
}

static void test_4_orders(void **state)
{
	enable(QUIET ",homed,parameter-order=reversed,word-order=normal");
	output(COMMAND, "0101 0007A120 000F4240 000F4240 000F4240", 300);
	assert_input(POSITION, "A120 0007");

	plc_start(QUIET ",homed,byte-order=normal,word-order=normal");
	plc_connect(modules);
	output(CONTROL, "3F00", 20);
	output(COMMAND, "0101 20A10700 40420F00 40420F00 40420F00", 300);
	assert_input(STATE_VAR, "C108 80 20A10700");
}

static void test_the_other_modules(void **state)
{
	static const struct plc_module others[] = {
		{ 0xfa4e0004, 4 }, { 0xfa4e0005, 4 }, { 0xfa4e0007, 2 }, { 0xfa4e0008, 2 },
		{ 0xfa4e0009, 4 }, { 0xfa4e000a, 4 }, { 0xfa4e000c, 4 }, { 0 },
	};

	plc_start(QUIET ",position=10,monitor1=0x1ca6,monitor4=0x13a6");
	plc_connect(others);
	sim_drive_error(front.node->drive, SIM_SOURCE_MC, 0x20);
	plc_cycles(2);
	assert_input(0, "80808080 000186A0 80 00000000 80 0080 80 0020 80 FFFFFEDC 80 00000000 80"
			" 00001F40 80");
	assert_int_equal(plc.input_status, 0x15);
}

static void test_inputs_keep_their_cycle(void **state)
{
	unsigned int frames;
	uint16_t counter;

	enable(QUIET ",vlan=off");
	frames = plc.input_frames;
	counter = plc.input_counter;
	plc_cycles(1000);
	assert_int_equal(plc.input_frames - frames, 1000);
	assert_int_equal((uint16_t)(plc.input_counter - counter), 32000);
}

static void test_the_watchdog_ends_the_connection(void **state)
{
	enable(QUIET);
	front_wait_ms(8);
	assert_true(front_int("enabled"));
	front_wait_ms(1);
	plc_expect("8892 FE01 0009 0051 14 01 FFFF FFFE 0004 CF81FD05");
	assert_int_equal(front_int("error_code"), 0xc3);
	plc.input_frames = 0;
	front_wait_ms(50);
	assert_int_equal(plc.input_frames, 0);
	plc_connect(modules);
	assert_false(front_int("enabled"));
}

static void test_bad_frames_do_not_feed_the_watchdog(void **state)
{
	enable(QUIET);
	for (int i = 0; i < 10; i++) {
		plc.output_counter -= 32;
		plc_cycles(1);
	}
	assert_front_says("last_refusal", "not ahead");
	assert_string_equal(front_text("bus_state"), "idle");

	enable(QUIET);
	plc.output_status = 0x31;
	plc_cycles(10);
	assert_string_equal(front_text("bus_state"), "idle");

	enable(QUIET);
	plc.output_counter -= 31;
	plc_cycles(1);
	assert_front_says("last_violation", "moved by 1, but a cycle is 32");
	plc_send(NULL, "8892 A001 %080d FFF0 35 00", 0);
	assert_front_says("last_violation", "length");
}

static void test_invalid_outputs_count_as_zero(void **state)
{
	enable(QUIET);
	output(CONTROL, "003F 00", 1);
	assert_int_equal(front_int("control_word"), 0);
	output(CONTROL, "003F 80", 1);
	assert_int_equal(front_int("control_word"), 0x3f);
	plc.output_status = 0x25;
	plc_cycles(20);
	assert_int_equal(front_int("control_word"), 0);
	assert_string_equal(front_text("bus_state"), "data");
	assert_false(front_int("operational"));
}

static void test_8_diagnosis_alarms(void **state)
{
	plc_start(DRIVE ",diagnosis=high");
	plc_connect(modules);
	plc_expect("8892 FE01 0009 0051 11 11 FFFF FFFE 0028 0002 0024 0100 0001 00000000 0000 0001"
		   " FA4E0000 FA4E0101 B000 0001 0000000000000000 0080 0000");
	plc_send(NULL, "8892 FE01 0051 0009 13 01 FFFE FFFF 0000");
	sim_drive_error(front.node->drive, SIM_SOURCE_MC, 0x20);
	plc_cycles(500);
	assert_int_equal(plc_receive(0).len, 0);

	for (int i = 0; i < 2; i++) {
		plc_send(NULL, "8892 FE01 0051 0009 11 11 FFFF FFFF 0016"
			       " 8002 0012 0100 0001 00000000 0000 0001 B000 00000000");
		plc_expect("8892 FE01 0009 0051 13 01 FFFF FFFF 0000");
	}
	assert_int_equal(front_int("alarms_acknowledged"), 1);
	plc_cycles(1);
	plc_expect("8892 FC01 0009 0051 11 11 FFFF FFFE 0028 0001 0024 0100 0001 00000000 0000 0001"
		   " FA4E0000 FA4E0101 B001 0001 0000000000000000 0080 0020");
	plc_send(NULL, "8892 FC01 0051 0009 11 11 FFFF FFFF 0016"
		       " 8001 0012 0100 0001 00000000 0000 0001 B001 00000000");
	plc_expect("8892 FC01 0009 0051 13 01 FFFF FFFF 0000");

	front_set("homed");
	output(CONTROL, "0080", 1);
	plc_expect("8892 FE01 0009 0051 11 11 0000 FFFF 0028 0002 0024 0100 000C");
	assert_no_violation();
}

static void test_an_ignored_alarm_ends_the_connection(void **state)
{
	plc_start(QUIET);
	plc_connect(modules);
	front_set("alarm=2");
	plc_cycles(410);
	for (int i = 0; i < 4; i++)
		plc_expect("8892 FC01 0009 0051 11 11 FFFF FFFE 001A 0001 0016 0100 0002");
	assert_front_says("last_abort", "never acknowledged");
}

static void test_a_second_controller_changes_nothing(void **state)
{
	enable(QUIET);
	sim_profinet_front.send_as_master(front.node, 1);
	assert_front_says("last_refusal", "MAC address");
	assert_int_equal(front_int("control_word"), 0x3f);

	plc_send(NULL, "8892 FE01 0051 0009 14 01 FFFF FFFE 0004 CF81FD0D");
	assert_front_says("last_abort", "by the controller");
}

static void test_lost_and_cut_outputs_trip_the_watchdog(void **state)
{
	static const char *const faults[] = { "lose in cyclic", "cut in", "unplug" };

	for (size_t i = 0; i < ARRAY_SIZE(faults); i++) {
		enable(QUIET);
		front_fault(faults[i]);
		plc_cycles(10);
		assert_int_equal(front_int("error_code"), 0xc3);
		sim_fault_heal(front.node);
		plc_connect(modules);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		front_test(test_11_home_move_and_set_a_parameter),
		front_test(test_4_orders),
		front_test(test_the_other_modules),
		front_test(test_inputs_keep_their_cycle),
		front_test(test_the_watchdog_ends_the_connection),
		front_test(test_bad_frames_do_not_feed_the_watchdog),
		front_test(test_invalid_outputs_count_as_zero),
		front_test(test_8_diagnosis_alarms),
		front_test(test_an_ignored_alarm_ends_the_connection),
		front_test(test_a_second_controller_changes_nothing),
		front_test(test_lost_and_cut_outputs_trip_the_watchdog),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
