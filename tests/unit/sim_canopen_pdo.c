// SPDX-License-Identifier: GPL-2.0-or-later
/* The simulated CANopen drives' NMT and PDOs, with the telegrams of the manual's chapters 13 and 14. */
#include <errno.h>
#include <stdio.h>

#include "canopen/canopen.h"
#include "support/sim_front.h"

static void boot(const char *model_and_options)
{
	char description[256];

	snprintf(description, sizeof(description), "d:1:%s,fast", model_and_options);
	host_start(&sim_canopen_front, description);
	host_expect("701#00");
}

static void send_and_wait(const char *frame, unsigned int ms)
{
	host_send("%s", frame);
	front_wait_ms(ms);
}

static void start(const char *model_and_options)
{
	boot(model_and_options);
	send_and_wait("000#01 01", 2);
}

static void enable(void)
{
	send_and_wait("201#3E 00", 2);
	send_and_wait("201#3F 00", 20);
	assert_int_equal(front_int("main_state"), 8);
}

static void sdo(const char *request)
{
	host_drain(0, NULL);
	host_send("601#%s", request);
	assert_int_equal(host_receive().data[0], 0x60);
}

static void assert_last(canid_t id, const char *expected)
{
	struct can_frame last, frame = host_frame(expected);

	assert_true(host_drain(id, &last));
	assert_int_equal(last.len, frame.len);
	assert_memory_equal(last.data, frame.data, frame.len);
}

static void test_13_home_and_move(void **state)
{
	static const char *const models[] = { "E1100", "B1100" };

	for (size_t i = 0; i < ARRAY_SIZE(models); i++) {
		start(models[i]);
		send_and_wait("201#3E 00", 2);
		send_and_wait("201#3F 08", 200);
		assert_int_equal(front_int("main_state"), 9);
		assert_int_equal(front_int("sub_state"), 0x0f);
		send_and_wait("201#3F 00", 5);
		send_and_wait("301#01 09 F4 01 E8 03 64 00", 20);
		assert_int_equal(front_int("commands"), 0);
		send_and_wait("401#01 09 64 00", 500);
		assert_int_equal(front_int("position_mm"), 50);
		assert_last(0x281, "0#0109 F401 0000 F401");
		front_wait_ms(110);
		assert_last(0x181, "0#370C C108 0000 0000");
		assert_true(front_int("operational"));
		assert_no_violation();
	}
}

static void test_14_3_nmt(void **state)
{
	boot("E1100");
	host_send("000#01 02");
	host_send("201#3F 00");
	host_expect_silence(200);
	assert_int_equal(front_int("control_word"), 0);

	send_and_wait("000#01 00", 3);
	assert_string_equal(front_text("bus_state"), "operational");
	assert_int_equal(host_drain(0x181, NULL), 1);
	host_send("000#02 01");
	host_send("601#4000100000000000");
	host_expect_silence(200);
	send_and_wait("000#80 01", 1);
	sdo("2F00180201000000");
	host_exchange("000#82 01", "701#00");
	host_exchange("601#4000180200000000", "581#4F001802FE000000");
	assert_int_equal(front_int("boots"), 1);
	assert_no_violation();
}

static void test_a_slave_header_alone_runs_nothing(void **state)
{
	start("E1100,homed");
	enable();
	send_and_wait("401#F1 FF 64 00", 5);
	assert_int_equal(front_int("commands"), 0);
	send_and_wait("301#01 09 F4 01 E8 03 64 00", 5);
	send_and_wait("301#02 09 00 00 E8 03 64 00", 500);
	assert_int_equal(front_int("commands"), 1);
	assert_int_equal(front_int("position_mm"), 50);
}

static void test_inhibit_and_event_times(void **state)
{
	boot("E1100,homed");
	sdo("2B011803C8000000");
	sdo("2B01180532000000");
	send_and_wait("000#0101", 1000);
	assert_int_equal(host_drain(0x281, NULL), 20);
	enable();
	host_send("301#01 09 E8 03 32 00 64 00");
	send_and_wait("401#01 09 64 00", 50);
	host_drain(0, NULL);
	front_wait_ms(1000);
	assert_int_equal(host_drain(0x281, NULL), 50);
}

static void test_e1100_mapping_choices(void **state)
{
	start("E1100,homed,position=10,rx3=slave6,tx1=current+position-low+position-high+0x1bbc,"
	      "tx2=off,tx3=0x1b8d+0x1ca6");
	host_expect("181#0000 A086 0100 6009");
	host_expect("381#A0860100 DCFE");
	enable();
	host_send("301#01 0C 400D0300 4042");
	send_and_wait("401#01 0C 0F00 40420F00", 500);
	assert_int_equal(front_int("position_mm"), 20);
	assert_no_violation();

	start("B1100,homed,rx1=control+command4,rx2=0xe19c,rx3=off");
	send_and_wait("201#3E00 0000 00000000", 2);
	send_and_wait("201#3F00 0000 00000000", 20);
	send_and_wait("201#3F00 0102 A0860100", 500);
	send_and_wait("301#B80B0000", 1);
	assert_int_equal(front_int("position_mm"), 10);
	assert_int_equal(front_param(0xe19c), 3000);
	assert_no_violation();
}

static void test_direct_parameter(void **state)
{
	start("E1100,rx3=slave4+direct@0x1018");
	send_and_wait("401#0000 00000000 D204", 1);
	assert_int_equal(front_param(0x1018), 1234);

	start("E1100");
	send_and_wait("401#0000 0000 D204", 1);
	assert_no_violation();
}

static void test_bad_mappings_give_the_drives_errors(void **state)
{
	static const struct {
		const char *drive;
		uint8_t error;
	} cases[] = {
		{ "E1100,tx1=status+state+error+warn+current", 0xd1 },
		{ "E1100,rx1=control+command4", 0xd5 },
		{ "E1100,rx3=slave6+direct", 0xd6 },
		{ "E1100,tx3=0x0fff", 0xd9 },
		{ "B1100,rx1=control+0x13a6", 0xda },
		{ "E1100,rx3=slave2+direct@0x13a6", 0xce },
		{ "SG5,tx1=status+state+position+0x1bbc", 0xd0 },
		{ "SG5,rx4=0x0fff", 0xdf },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		start(cases[i].drive);
		assert_int_equal(front_int("error_code"), cases[i].error);
		assert_front_says("last_violation", "xPDO");
	}
	boot("B1100");
	assert_int_equal(sim_node_option(front.node, "rx3=slave2+direct"), -EINVAL);
	assert_int_equal(sim_node_option(front.node, "tx1=state+status"), -EINVAL);
	assert_int_equal(sim_node_option(front.node, "tx4=0x6061"), -ENOENT);
	assert_int_equal(sim_node_option(front.node, "tx1-type=2"), -ERANGE);
}

static void test_pdo_lengths_are_checked(void **state)
{
	start("E1100");
	send_and_wait("201#3E", 1);
	assert_last(0x081, "0#1082 00 0000 000000");
	assert_int_equal(front_int("control_word"), 0);
	send_and_wait("201#3E 00 00", 1);
	assert_int_equal(front_int("control_word"), 0x3e);
	assert_int_equal(front_int("violations"), 2);
	assert_front_says("last_violation", "RxPDO1 has 3 bytes, but 2 are mapped");
}

static void sg5_cycle(const char *first, const char *second, const char *third, unsigned int ms)
{
	host_send("201#%s", first);
	host_send("301#%s", second);
	host_send("401#%s", third);
	send_and_wait("080#", ms);
}

static void test_sg5_takes_its_pdos_at_the_sync(void **state)
{
	const char *zeros = "0000000000000000";

	start("SG5,homed");
	host_expect_silence(200);
	send_and_wait("201#3E00000000000000", 2);
	assert_int_equal(front_int("control_word"), 0);
	send_and_wait("080#", 2);
	assert_int_equal(front_int("control_word"), 0x3e);
	sg5_cycle("3F00000000000000", zeros, zeros, 20);
	sg5_cycle("3F00 0101 20A10700", "40420F00 40420F00", "40420F00 00000000", 500);
	host_drain(0, NULL);
	host_send("080#");
	host_expect("181#370C C108 20A10700");
	host_expect("281#20A10700 00000000");
	host_expect("381#0000 0000");
	assert_no_violation();
}

static void test_sg5_slave_headers_need_one_count(void **state)
{
	start("SG5,homed,rx2=slave6,rx3=slave6,rx1-type=254,rx2-type=254,rx3-type=254");
	send_and_wait("201#3E00000000000000", 2);
	send_and_wait("201#3F00000000000000", 20);
	send_and_wait("201#3F00 0101 20A10700", 1);
	send_and_wait("301#0101 40420F00 4042", 1);
	send_and_wait("401#0201 0F00 40420F00", 1);
	assert_int_equal(front_int("commands"), 0);
	send_and_wait("401#0101 0F00 40420F00", 500);
	assert_int_equal(front_int("position_mm"), 50);
}

static void test_sg5_maps_by_upid_and_has_more_types(void **state)
{
	boot("SG5");
	sdo("2B044F01A6130000");
	sdo("23084F01A6130000");
	sdo("2B074F01BC1B0000");
	sdo("2F03180202000000");
	sdo("2F001802FA000000");
	sdo("2F011802FD000000");
	host_exchange("601#2300180182010000", "581#8000180130000906");
	send_and_wait("000#0101", 1);
	host_exchange("601#2B044F0100000000", "581#80044F0122000008");

	host_send("501#B80B0000");
	host_exchange("080#", "381#8000 0000 6009");
	host_expect_silence(2);
	host_exchange("080#", "381#8000 0000 6009");
	host_expect("481#B80B0000");
	host_exchange("281#R", "281#0000000000000000");
	host_send("201#0000000000000000");
	assert_int_equal(host_receive().can_id, 0x181);
}

static void test_e1100_identifiers_can_change(void **state)
{
	boot("E1100");
	sdo("2300140155020000");
	sdo("2301180181020080");
	send_and_wait("000#0101", 5);
	assert_int_equal(host_drain(0x281, NULL), 0);
	send_and_wait("201#3F00", 1);
	assert_int_equal(front_int("control_word"), 0);
	send_and_wait("255#3E00", 1);
	assert_int_equal(front_int("control_word"), 0x3e);
}

/* Feeds the supervision with @frame every 10 ms, then lets it starve. */
static void assert_trips_after(const char *frame, unsigned int ms)
{
	for (int i = 0; i < 10; i++) {
		front_wait_ms(i ? 10 : 0);
		host_send("%s", frame);
	}
	front_wait_ms(ms);
	assert_true(front_int("supervised"));
	assert_int_equal(front_int("main_state"), 8);
	front_wait_ms(2);
	assert_int_equal(front_int("error_code"), 0xcd);
	assert_string_equal(front_text("bus_state"), "pre-operational");
	assert_last(0x081, "0#3081 11 CD00 000000");
	assert_no_violation();
}

static void test_each_supervision_stops_the_drive(void **state)
{
	start("E1100");
	enable();
	front_wait_ms(5000);
	assert_false(front_int("supervised"));
	sdo("231610011E007F00");
	assert_trips_after("77F#05", 30);
	host_expect_silence(500);

	start("E1100");
	sdo("2B0C10000A000000");
	sdo("2F0D100004000000");
	host_exchange("701#R", "701#05");
	host_exchange("701#R", "701#85");
	enable();
	assert_trips_after("701#R", 40);

	start("E1100,sync-watchdog=30ms");
	enable();
	assert_trips_after("080#", 45);
}

static void test_heartbeat_and_fixed_supervision(void **state)
{
	boot("B1100");
	sdo("2B1710000A000000");
	front_wait_ms(105);
	assert_int_equal(host_drain(0x701, NULL), 10);
	host_expect("701#7F");
	send_and_wait("701#R", 1);
	assert_front_says("last_violation", "only one is allowed");

	boot("E1100,fixed-supervision");
	host_exchange("601#2B1710000A000000", "581#8017100000000206");
}

static void test_errors_come_as_emergencies(void **state)
{
	start("E1100");
	sim_drive_error(front.node->drive, SIM_SOURCE_MC, 0x0b);
	front_wait_ms(3);
	assert_last(0x081, "0#0010 01 0B00 000000");
	host_exchange("601#4001100000000000", "581#4F01100001000000");
	send_and_wait("201#BE00", 3);
	assert_last(0x081, "0#0000 00 0000 000000");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		front_test(test_13_home_and_move),
		front_test(test_14_3_nmt),
		front_test(test_a_slave_header_alone_runs_nothing),
		front_test(test_inhibit_and_event_times),
		front_test(test_e1100_mapping_choices),
		front_test(test_direct_parameter),
		front_test(test_bad_mappings_give_the_drives_errors),
		front_test(test_pdo_lengths_are_checked),
		front_test(test_sg5_takes_its_pdos_at_the_sync),
		front_test(test_sg5_slave_headers_need_one_count),
		front_test(test_sg5_maps_by_upid_and_has_more_types),
		front_test(test_e1100_identifiers_can_change),
		front_test(test_each_supervision_stops_the_drive),
		front_test(test_heartbeat_and_fixed_supervision),
		front_test(test_errors_come_as_emergencies),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
