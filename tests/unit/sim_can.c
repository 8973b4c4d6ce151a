// SPDX-License-Identifier: GPL-2.0-or-later
/* The simulator's CAN wire, with CANopen drives on it. */
#include <linux/can/error.h>
#include <stdio.h>
#include <stdlib.h>

#include "canopen/canopen.h"
#include "support/sim_front.h"

static unsigned int bits(const char *text)
{
	struct can_frame frame = host_frame(text);

	return sim_can_frame_bits(&frame);
}

static void start_drives(unsigned int count)
{
	char description[32];

	host_start(&sim_canopen_front, "d1:1:SG5,fast");
	for (unsigned int id = 2; id <= count; id++) {
		snprintf(description, sizeof(description), "d%u:%u:SG5,fast", id, id);
		front_add(description);
	}
	host_send("000#0100");
	front_wait_ms(1);
	host_drain(0, NULL);
}

static void test_frame_lengths_have_their_stuff_bits(void **state)
{
	unsigned int seed = 1;

	/* All 34 bits up to the end of the CRC are dominant, so six are stuffed. */
	assert_int_equal(bits("000#"), 47 + 6);
	assert_in_range(bits("555#5555555555555555"), 111, 114);
	assert_in_range(bits("000#0000000000000000"), 111 + 15, 111 + 19);

	for (int i = 0; i < 10000; i++) {
		struct can_frame frame = { .can_id = rand_r(&seed) & CAN_SFF_MASK, .len = i % 9 };
		unsigned int stuffable = 34 + 8 * frame.len;

		for (size_t j = 0; j < frame.len; j++)
			frame.data[j] = (uint8_t)(rand_r(&seed) >> i % 32);
		if (i % 2) {
			frame.can_id |= CAN_EFF_FLAG;
			stuffable += 20;
		}
		assert_in_range(sim_can_frame_bits(&frame), stuffable + 13,
				stuffable + 13 + (stuffable - 1) / 4);
	}
}

static void test_ranks_follow_the_arbitration_field(void **state)
{
	const struct can_frame frames[] = {
		{ 0x080 },
		{ 0x080 | CAN_RTR_FLAG },
		{ 0x080 << 18 | CAN_EFF_FLAG },
		{ 0x080 << 18 | 1 | CAN_EFF_FLAG },
		{ 0x081 },
	};

	for (size_t i = 1; i < ARRAY_SIZE(frames); i++)
		assert_true(sim_can_frame_rank(&frames[i - 1]) < sim_can_frame_rank(&frames[i]));
}

static void test_frames_take_their_time(void **state)
{
	const char *request = "601#4000100000000000", *reply = "581#4300100000000000";
	uint64_t start_ns, expected_ns = (bits(request) + bits(reply)) * 8000 + 100000;

	start_drives(1);
	assert_int_equal(sim_can_bus_option(front.bus, "bitrate", "125000"), 0);
	start_ns = sim_now();
	host_exchange(request, reply);
	assert_in_range(sim_now() - start_ns, expected_ns, expected_ns + 10000);
}

static void test_the_lowest_identifier_wins(void **state)
{
	static const canid_t order[] = { 0x181, 0x182, 0x281, 0x282, 0x381, 0x382, 0x581 };

	start_drives(2);
	host_send("080#");
	host_send("601#4000100000000000");
	for (size_t i = 0; i < ARRAY_SIZE(order); i++)
		assert_int_equal(host_receive().can_id, order[i]);
}

static void run_cycles(unsigned int drives, uint64_t cycle_ns)
{
	for (int cycle = 0; cycle < 200; cycle++) {
		host_send("080#");
		for (unsigned int id = 1; id <= drives; id++)
			for (unsigned int pdo = 0x200; pdo <= 0x400; pdo += 0x100)
				host_send("%03X#0000000000000000", pdo + id);
		sim_time_skip(cycle_ns);
	}
}

static void test_an_overload_is_recorded(void **state)
{
	uint64_t busy_ns;

	start_drives(16);
	front_set("wire-reset");
	run_cycles(16, 40 * NS_PER_MS);
	busy_ns = ((struct sim_can_wire *)front.bus->priv)->busy_ns / 200;
	assert_int_equal(front_int("wire_frames"), 200 * (1 + 16 * 6));
	assert_int_equal(front_int("wire_load_percent"), (100 * busy_ns + 20000000) / 40000000);

	run_cycles(16, busy_ns * 101 / 100);
	assert_int_equal(front_int("wire_overloads"), 0);
	run_cycles(16, busy_ns * 98 / 100);
	assert_true(front_int("wire_overloads") > 0);
	assert_front_says("wire_last_overload", "was due again");
}

static void test_error_frames_delay_but_lose_nothing(void **state)
{
	struct can_frame error;

	start_drives(1);
	front_set("error-frames=2");
	host_send("601#4000100000000000");
	for (int i = 0; i < 2; i++) {
		error = host_receive();
		assert_int_equal(error.can_id, CAN_ERR_FLAG | CAN_ERR_PROT | CAN_ERR_BUSERROR);
		assert_int_equal(error.data[2], CAN_ERR_PROT_STUFF);
	}
	host_expect("581#4300100000000000");
	assert_int_equal(front_int("wire_error_frames"), 2);
}

static void test_bus_off_cuts_the_host_off_until_the_restart(void **state)
{
	start_drives(1);
	host_exchange("601#2B17100005000000", "581#6017100000000000");
	front_set("bus-off=50ms");
	assert_int_equal(host_receive().data[1], CAN_ERR_CRTL_TX_WARNING);
	assert_int_equal(host_receive().data[1], CAN_ERR_CRTL_TX_PASSIVE);
	assert_int_equal(host_receive().can_id, CAN_ERR_FLAG | CAN_ERR_BUSOFF);
	host_send("000#0201");
	host_expect_silence(49);
	assert_int_equal(host_receive().can_id, CAN_ERR_FLAG | CAN_ERR_RESTARTED);
	host_expect("701#05");
	assert_int_equal(front_int("wire_dropped"), 1);
}

static void test_a_flood_does_not_displace_the_drives(void **state)
{
	start_drives(1);
	for (unsigned int n = 0; n < 2000; n++)
		sim_can_send_foreign(front.node, n);
	host_send("080#");
	front_wait_ms(2);
	assert_int_equal(host_drain(0x381, NULL), 1);
}

static void test_the_shared_faults_strike_and_heal(void **state)
{
	static const struct {
		const char *fault;
		unsigned int first_pdos;
	} cases[] = {
		{ "lose out cyclic", 0 }, { "lose in acyclic", 10 }, { "double out", 20 },
		{ "cut in", 10 },	  { "silent", 0 },	     { "flood", 10 },
		{ "second-master", 20 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		start_drives(1);
		front_fault(cases[i].fault);
		front_wait_ms(5);
		host_drain(0, NULL);
		for (int cycle = 0; cycle < 10; cycle++) {
			host_send("080#");
			front_wait_ms(10);
		}
		assert_int_equal(host_drain(0x181, NULL), cases[i].first_pdos);
		sim_fault_heal(front.node);
		front_wait_ms(200);
		host_drain(0, NULL);
		host_exchange("601#4000100000000000", "581#4300100000000000");
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		front_test(test_frame_lengths_have_their_stuff_bits),
		front_test(test_ranks_follow_the_arbitration_field),
		front_test(test_frames_take_their_time),
		front_test(test_the_lowest_identifier_wins),
		front_test(test_an_overload_is_recorded),
		front_test(test_error_frames_delay_but_lose_nothing),
		front_test(test_bus_off_cuts_the_host_off_until_the_restart),
		front_test(test_a_flood_does_not_displace_the_drives),
		front_test(test_the_shared_faults_strike_and_heal),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
