// SPDX-License-Identifier: GPL-2.0-or-later
/* The simulated DeviceNet drives. The master has MAC ID 0, and the drive 2 unless said otherwise. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "devicenet/devicenet.h"
#include "support/sim_front.h"

static uint8_t response[DN_POLL_BYTES];

static void boot(const char *address_model_options)
{
	char description[256];

	snprintf(description, sizeof(description), "d:%s,fast", address_model_options);
	host_start(&sim_devicenet_front, description);
	front_wait_ms(25);
	host_drain(0, NULL);
}

static void connect_polled(const char *address_model_options, unsigned int rate_ms)
{
	boot(address_model_options);
	host_exchange("416#00 4B 03 01 03 00", "413#00 CB 02");
	host_exchange("414#80 00 10 0500 0200 09", "413#80 C0 00");
	host_send("414#80 81 %04X", __builtin_bswap16((uint16_t)rate_ms));
	host_expect("413#80 C1 00");
	host_expect("413#00 90 %04X", __builtin_bswap16((uint16_t)rate_ms));
}

/* Sends one poll command, and returns the size of the response. */
static size_t poll_words(const uint16_t *words, size_t count)
{
	size_t size = 2 * count, received = 0;
	const uint8_t *bytes = (const uint8_t *)words;
	bool fragmented = dn_poll_produced_size(front.node->priv) > 8;
	struct can_frame frame = { .can_id = 0x415 };

	for (size_t at = 0; at < size; at += frame.len - (size > 8)) {
		size_t len = size > 8 ? MIN(7, size - at) : size;

		frame.data[0] = (uint8_t)((!at ? 0 : at + len == size ? 0x80 : 0x40) | at / 7);
		memcpy(frame.data + (size > 8), bytes + at, len);
		frame.len = (uint8_t)(len + (size > 8));
		sim_can_from_host(front.bus->priv, &frame, sim_now());
	}
	do {
		frame = host_receive();
		assert_int_equal(frame.can_id, 0x3c2);
		memcpy(response + received, frame.data + fragmented, frame.len - fragmented);
		received += frame.len - fragmented;
	} while (fragmented && !(frame.data[0] & 0x80));
	return received;
}

static size_t poll_for(const uint16_t *words, size_t count, unsigned int ms)
{
	uint64_t end_ns = sim_now() + ms * NS_PER_MS;

	while (sim_now() < end_ns)
		poll_words(words, count);
	return poll_words(words, count);
}

struct command {
	uint16_t words[DN_POLL_BYTES / 2];
};

#define POLL(ms, size, ...) poll_for(((const struct command){ { __VA_ARGS__ } }).words, size, ms)

static uint32_t finish_call(uint8_t service, uint16_t trap)
{
	struct can_frame reply = host_receive();

	assert_int_equal(reply.len, 8);
	assert_int_equal(reply.data[1], service | 0x80);
	assert_int_equal(sim_get_le16(reply.data + 2), trap);
	return sim_get_le32(reply.data + 4);
}

static uint32_t call(uint8_t class, uint8_t service, uint16_t instance, uint16_t trap)
{
	host_send("414#00 %02X %02X00 %04X", service, class, __builtin_bswap16(instance));
	return finish_call(service, trap);
}

static uint32_t call_with(uint8_t class, uint8_t service, uint16_t instance, uint32_t value,
			  uint16_t trap)
{
	host_send("414#80 00 %02X %02X00 %04X %02X", service, class, __builtin_bswap16(instance),
		  value & 0xff);
	host_expect("413#80 C0 00");
	host_send("414#80 81 %06X", __builtin_bswap32(value) & 0xffffff);
	host_expect("413#80 C1 00");
	return finish_call(service, trap);
}

static void test_10_home_and_move(void **state)
{
	connect_polled("2:E1100", 10);
	assert_int_equal(POLL(5, 10, 0x0000), 18);
	assert_int_equal(response[3], 2);
	POLL(20, 10, 0x003f);
	assert_int_equal(response[3], 8);
	POLL(100, 10, 0x083f);
	assert_int_equal(response[3], 9);
	assert_true(sim_get_le16(response) & BIT(11));
	POLL(5, 10, 0x003f);
	assert_int_equal(response[3], 8);
	POLL(300, 10, 0x003f, 0x0101, 0xa120, 0x0007, 0x4240, 0x000f, 0x4240, 0x000f, 0x4240,
	     0x000f);
	assert_int_equal(sim_get_le32(response + 6), 500000);
	POLL(300, 10, 0x003f, 0x0102, 0x0000, 0x0000, 0x4240, 0x000f, 0x4240, 0x000f, 0x4240,
	     0x000f);
	assert_int_equal(sim_get_le32(response + 6), 0);
	assert_int_equal(response[2], 0xc2);
	assert_true(front_int("operational"));
	assert_int_equal(front_int("wire_overloads"), 0);
	assert_no_violation();
}

static void test_layouts_of_chapter_5(void **state)
{
	connect_polled("2:B1100,homed,command-words=3,warn-word=off,echo,error-code,monitor1=off,"
		       "monitor2=off,monitor3=off",
		       10);
	host_exchange("414#00 0E 0500 0200 07", "413#00 8E 0800");
	host_exchange("414#00 0E 0500 0200 08", "413#00 8E 0800");
	POLL(5, 4, 0);
	POLL(20, 4, 0x003f);
	assert_int_equal(POLL(400, 4, 0x003f, 0x0201, 0x86a0, 0x0001), 8);
	assert_memory_equal(response, "\x37\x0c\xc1\x08\x00\x00\x01\x02", 8);
	assert_int_equal(front_int("position_mm"), 10);

	connect_polled("2:E1100,command-words=6,parameter-channel,monitor3=0x13a6", 10);
	host_exchange("414#00 0E 0500 0200 08", "413#00 8E 1400");
	POLL(5, 10, [7] = 0x13a6, 3000, 0);
	assert_int_equal(sim_get_le32(response + 14), 3000);
	assert_no_violation();
	assert_int_equal(sim_node_option(front.node, "command-words=4"), -EINVAL);
}

static void test_bad_polls_get_no_response(void **state)
{
	boot("2:E1100");
	host_exchange("416#00 4B 03 01 03 00", "413#00 CB 02");
	host_send("415#");
	host_expect_silence(5);
	assert_front_says("last_violation", "before the expected packet rate");

	connect_polled("2:E1100", 10);
	host_send("415#00 3F000000000000");
	host_send("415#82 000000000000");
	host_expect_silence(5);
	host_send("415#00 3F000000000000");
	host_send("415#81 00");
	host_expect_silence(5);
	assert_front_says("last_violation", "8 bytes, but 20");
	assert_int_equal(front_int("control_word"), 0);

	host_send("415#00 3E000000000000");
	host_send("415#41 00000000000000");
	host_send("415#41 00000000000000");
	host_send("415#82 000000000000");
	front_wait_ms(5);
	assert_int_equal(host_drain(0x3c2, NULL), 3);
	host_send("415#");
	front_wait_ms(5);
	assert_int_equal(host_drain(0x3c2, NULL), 3);
	assert_int_equal(front_int("control_word"), 0x3e);
}

static void test_the_poll_watchdog_stops_the_drive(void **state)
{
	connect_polled("2:E1100", 10);
	POLL(5, 10, 0);
	POLL(20, 10, 0x003f);
	front_wait_ms(38);
	assert_true(front_int("enabled"));
	front_wait_ms(3);
	assert_string_equal(front_text("bus_state"), "timed-out");
	assert_int_equal(front_int("bus_losses"), 1);
	host_exchange("414#00 0E 0500 0200 01", "413#00 8E 04");
	host_exchange("414#00 05 0500 0200", "413#00 85");
	POLL(20, 10, 0x003f);
	assert_false(front_int("enabled"));

	front_wait_ms(50);
	host_exchange("416#00 4B 03 01 02 00", "413#00 CB 02");
	assert_string_equal(front_text("bus_state"), "configuring");
}

static void test_the_explicit_connection_expires(void **state)
{
	connect_polled("2:E1100", 2000);
	for (int i = 0; i < 3; i++) {
		POLL(0, 10, 0);
		front_wait_ms(3400);
	}
	host_send("414#00 0E 0100 0100 01");
	host_expect_silence(5);
	assert_string_equal(front_text("bus_state"), "established");
	front_wait_ms(8000);
	assert_string_equal(front_text("bus_state"), "online");
	host_exchange("416#05 4B 03 01 01 05", "413#05 CB 02");
}

static void test_allocation_rules(void **state)
{
	boot("2:E1100");
	host_exchange("416#00 4B 03 01 02 00", "413#00 94 09 02");
	host_exchange("416#00 4B 03 01 05 00", "413#00 94 02 02");
	host_exchange("416#00 0E 01 01 01", "413#00 94 02 03");
	host_exchange("416#40 4B 03 01 01 00", "413#40 CB 02");
	host_exchange("416#00 4B 03 01 01 00", "413#00 94 0B 02");
	host_exchange("416#07 4B 03 01 03 07", "413#07 94 0C 01");
	host_exchange("416#07 4C 03 01 01", "413#07 94 0C 01");
	host_exchange("414#00 0E 0300 0100 05", "413#00 8E 01 00");
	host_send("414#02 0E 0100 0100 01");
	host_expect_silence(5);
	assert_front_says("last_violation", "not the master's");
	host_exchange("414#00 4C 0300 0100 01", "413#00 CC");
	assert_string_equal(front_text("bus_state"), "online");
}

/* The requests of a real scanner, and the form of a real group 2 only slave's responses. */
static void test_group_2_only_as_logged(void **state)
{
	boot("2:B1100,body=8/8");
	host_send("780#02 4B 02 34");
	host_expect_silence(5);
	host_exchange("416#004B03010100", "413#00CB00");
	host_exchange("414#000E050109", "413#008EC409");
	host_exchange("414#00100501098200", "413#00908200");
	host_exchange("414#000E010107", "413#80008E1142313130");
	host_exchange("414#80C000", "413#8041302028 73696D");
	front_wait_ms(500);
	host_exchange("414#80C100", "413#8042756C61746564");
	host_exchange("414#80C200", "413#808329");
	host_send("414#80C300");
	host_exchange("416#004C030101", "413#00CC");
	assert_no_violation();
	assert_int_equal(sim_node_option(front.node, "ucmm"), -EINVAL);
}

static void test_ucmm_as_logged(void **state)
{
	boot("63:E1100,ucmm=only");
	host_send("5FE#004B03010100");
	host_expect_silence(5);
	host_exchange("780#3F4B0234", "77F#00CB02040A00");
	host_exchange("700#3F4B030001000200", "73F#00CB02");
	host_exchange("700#3F0E0100010001", "73F#008E4D02");
	host_exchange("700#BF00100500020009", "73F#80C000");
	host_exchange("700#BF814B00", "73F#80C100");
	host_expect("73F#00904C00");
	host_exchange("700#3F0E0500020007", "73F#008E1200");
	host_exchange("700#3F0E0500020008", "73F#008E1400");

	host_exchange("785#3F4B0031", "77F#05CB02030B00");
	host_exchange("645#3F0E0100010001", "6FF#058E4D02");
	host_exchange("786#3F4B0231", "77F#069402FF");
	host_exchange("780#3F4C0A00", "77F#00CC");
	assert_no_violation();
}

static void test_body_formats(void **state)
{
	static const struct {
		const char *drive;
		const char *vendor_request;
	} cases[] = {
		{ "2:E1100,body=8/8", "414#00 0E 01 01 01" },
		{ "2:E1100,body=8/16", "414#00 0E 01 0100 01" },
		{ "2:E1100,body=16/16", "414#00 0E 0100 0100 01" },
		{ "2:E1100,body=16/8", "414#00 0E 0100 01 01" },
		{ "2:E1100,body=path", "414#00 0E 02 2001 2401 01" },
	};

	for (unsigned int format = 0; format < ARRAY_SIZE(cases); format++) {
		boot(cases[format].drive);
		host_send("416#00 4B 03 01 01 00");
		host_expect("413#00 CB %02X", format);
		host_exchange(cases[format].vendor_request, "413#00 8E 4D02");
		assert_no_violation();
		host_send("%s", cases[(format + 2) % 4].vendor_request);
		assert_int_equal(host_receive().data[1], 0x94);
	}
	host_exchange("414#80 00 50 03 2040 2500", "413#80 C0 00");
	host_exchange("414#80 81 A613", "413#80 C1 00");
	host_expect("413#00 D0 0000 401F0000");
}

static void test_fragments_repeated_skipped_and_unanswered(void **state)
{
	connect_polled("2:E1100", 0);
	host_exchange("414#80 00 51 4000 A613 B8", "413#80 C0 00");
	host_exchange("414#80 00 51 4000 A613 B8", "413#80 C0 00");
	host_exchange("414#80 81 0B0000", "413#80 C1 00");
	host_expect("413#00 D1 0000 B80B0000");
	host_exchange("414#80 81 0B0000", "413#80 C1 00");
	host_expect_silence(5);

	host_exchange("414#80 00 51 4000 A613 00", "413#80 C0 00");
	host_send("414#80 82 000000");
	host_expect_silence(5);
	assert_int_equal(front_param(0x13a6), 3000);

	host_send("414#00 0E 0100 0100 07");
	front_wait_ms(2500);
	assert_int_equal(host_drain(0x413, NULL), 2);
	assert_front_says("last_violation", "never acknowledged");
}

static void test_duplicate_mac_check(void **state)
{
	host_start(&sim_devicenet_front, "d:2:E1100,boot=1ms,serial=0x11223344");
	host_expect("417#00 4D02 44332211");
	host_send("416#00 4B 03 01 01 00");
	host_expect_silence(990);
	host_expect("417#00 4D02 44332211");
	host_expect_silence(1001);
	host_exchange("417#00 0100 01000000", "417#80 4D02 44332211");

	front_add("twin:2:E1100,fast");
	front_wait_ms(30);
	assert_string_equal(front_text("bus_state"), "duplicate");
	front.node = sim_bus_find(front.bus, "d");
	assert_string_equal(front_text("bus_state"), "online");
}

static void test_11_parameters_and_program(void **state)
{
	connect_polled("2:E1100", 0);
	assert_int_equal(call_with(0x40, 0x53, 0x13a6, 2000, 0), 2000);
	assert_int_equal(call(0x40, 0x50, 0x13a6, 0), 8000);
	assert_int_equal(call(0x40, 0x52, 0x13a6, 0), 2000);
	call(0x40, 0x50, 0x0fff, 0xc0);
	assert_int_equal(call(0x40, 0x56, 1, 0), 1);
	host_exchange("414#00 55 4000 A613", "413#00 94 08 FF");
	assert_no_violation();
	host_exchange("414#00 51 4000 A613", "413#00 94 13 FF");
	call(0x43, 0x50, 0, 0);
	front_wait_ms(100);
	assert_int_equal(front_param(0x13a6), 2000);

	connect_polled("2:B1100", 0);
	assert_int_equal(call(0x40, 0x50, 0xe19c, 0), 8000);
	host_exchange("414#00 56 4000 0100", "413#00 94 08 FF");
	host_exchange("414#00 50 4100 0100", "413#00 94 16 FF");
}

static void test_11_curves_and_table(void **state)
{
	const uint32_t info[18] = { 0x00030046, 0x00040002, [7] = 0x00630000 };

	connect_polled("2:E1100", 0);
	assert_int_equal(call_with(0x41, 0x54, 99, 0x00080046, 0), 0x00080046);
	for (size_t i = 0; i < 18; i++)
		assert_int_equal(call_with(0x41, 0x55, 99, info[i], i < 17 ? 4 : 0), info[i]);
	call_with(0x41, 0x56, 99, 11, 4);
	call_with(0x41, 0x56, 99, 22, 0);
	assert_int_equal(call(0x41, 0x50, 99, 0), 0x00080046);
	assert_int_equal(call(0x41, 0x51, 99, 4), info[0]);
	assert_int_equal(call(0x41, 0x52, 99, 4), 11);
	assert_int_equal(call(0x41, 0x52, 99, 0), 22);

	call_with(0x42, 0x53, 255, 0x40, 0);
	for (uint32_t i = 0; i < 16; i++)
		assert_int_equal(call_with(0x42, 0x54, 255, 0xffffa701 + i, i < 15 ? 4 : 0), 0);
	assert_int_equal(call(0x42, 0x50, 7, 0), 0x7fffffff);
	assert_int_equal(call(0x42, 0x51, 255, 0), 0x40);
	assert_int_equal(call(0x42, 0x52, 255, 4), 0xffffa701);
	call(0x42, 0x55, 255, 0);
	assert_int_equal(call(0x42, 0x50, 7, 0), 0xffffffff);

	front_set("flash=40s");
	call(0x43, 0x51, 0, 0);
	host_send("414#00 5A 4100 0000");
	host_expect_silence(39999);
	finish_call(0x5a, 0);
	call(0x41, 0x58, 99, 0);
	call(0x41, 0x50, 99, 0xd4);
	assert_no_violation();
	call(0x41, 0x50, 100, 0xc2);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		front_test(test_10_home_and_move),
		front_test(test_layouts_of_chapter_5),
		front_test(test_bad_polls_get_no_response),
		front_test(test_the_poll_watchdog_stops_the_drive),
		front_test(test_the_explicit_connection_expires),
		front_test(test_allocation_rules),
		front_test(test_group_2_only_as_logged),
		front_test(test_ucmm_as_logged),
		front_test(test_body_formats),
		front_test(test_fragments_repeated_skipped_and_unanswered),
		front_test(test_duplicate_mac_check),
		front_test(test_11_parameters_and_program),
		front_test(test_11_curves_and_table),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
