// SPDX-License-Identifier: GPL-2.0-or-later
/* The simulated POWERLINK node's SDO server. */
#include "sim_mn.h"

static void ask_vendor(uint8_t receive, uint8_t send)
{
	mn_asnd(BYTES(0x05, receive, send, 0, 0, 0, 0x07, 0x00, 0x02, 4, 0, 0, 0, 0x18, 0x10, 1,
		      0));
}

static void test_sequence_numbers(void **state)
{
	ask_vendor(0x02, 0x06);
	mn_invite(0x02, 1, 0);
	assert_sent(19, 0x19);
	mn_invite(0xff, 1, 0);
	assert_sent(18, 0x06, 0x06, 0, 0, 0, 0x07, 0x80, 0x02, 4, 0, 0, 0, 0x56, 0x01, 0, 0);
	mn_asnd(BYTES(0x05, 0x06, 0x06));
	assert_int_equal(mn_invite(0xff, 1, 0), 0);
	ask_vendor(0x06, 0x0a);
	mn_invite(0xff, 1, 0);
	assert_sent(18, 0x0a, 0x0a);

	mn_asnd(BYTES(0x05, 0x44, 0x44));
	ask_vendor(0x0a, 0x0e);
	mn_invite(0xff, 1, 0);
	assert_int_equal(mn.frame[18] & 3, 0);
	assert_shown("service_requests", 2);
}

static void test_duplicate_and_gap(void **state)
{
	ask_vendor(0x02, 0x06);
	mn_invite(0xff, 1, 0);
	ask_vendor(0x02, 0x06);
	assert_int_equal(mn_invite(0xff, 1, 0), 0);
	ask_vendor(0x02, 0x07);
	assert_int_equal(mn_invite(0xff, 1, 0), 1);
	assert_sent(18, 0x06, 0x06, 0, 0, 0, 0x07, 0x80);
	assert_shown("service_requests", 1);

	ask_vendor(0x06, 0x0e);
	mn_invite(0xff, 1, 0);
	assert_sent(18, 0x07, 0x06, 0, 0, 0, 0, 0, 0);
}

static void test_unacknowledged_reply(void **state)
{
	mn_read(0x1018, 1);
	for (int retry = 0; retry < 2; retry++) {
		pass_ms(1667);
		assert_int_equal(mn_invite(0xff, 1, 0), 1);
		assert_sent(18, 0x06, 0x07);
	}
	pass_ms(1667);
	mn_invite(0xff, 1, 0);
	assert_int_equal(mn.frame[19] & 3, 0);
}

static void test_numbers_wrap(void **state)
{
	for (uint32_t i = 0; i < 100; i++) {
		assert_int_equal(mn_write(0x33a6, 1, i, 4), 0);
		assert_int_equal(mn_read(0x33a6, 1), 0);
		assert_int_equal(sim_get_le32(mn.frame + 30), i);
	}
}

static void test_segmented_both_ways(void **state)
{
	uint8_t written[8 + 3000] = { 0xc0, 0x0b, 0, 0, 0xff, 0x5f }, read[4 + 3000];
	size_t len = 0;

	for (size_t i = 8; i < sizeof(written); i++)
		written[i] = (uint8_t)(i * 7 + i / 256);
	for (size_t at = 0; at < sizeof(written); at += 284) {
		size_t size = MIN(284, sizeof(written) - at);

		mn_sdo_segment(!at ? 0x10 : size < 284 ? 0x30 : 0x20, 1, SPAN(written + at, size));
	}
	assert_int_equal(mn_sdo_reply(), 0);

	assert_int_equal(mn_read(0x5fff, 0), 0);
	assert_sent(24, 0x90, 0x02, 0x1c, 0x01, 0, 0, 0xbc, 0x0b, 0, 0);
	for (;;) {
		memcpy(read + len, mn.frame + 30, sim_get_le16(mn.frame + 26));
		len += sim_get_le16(mn.frame + 26);
		if (mn.frame[24] == 0xb0)
			break;
		if ((mn.frame[19] & 3) == 3) {
			assert_int_equal(mn_invite(0xff, 1, 0), 0);
			mn_asnd(BYTES(0x05, mn.cn_number << 2 | 2, mn.own_number << 2 | 2));
		}
		mn_sdo_reply();
	}
	assert_int_equal(len, sizeof(read));
	assert_memory_equal(read + 4, written + 8, 3000);
	assert_shown("violations", 0);

	mn_sdo_segment(0x10, 1, SPAN(written, 284));
	mn_sdo_segment(0x30, 1, SPAN(written, 284));
	assert_int_equal(mn_sdo_reply(), 0x06070013);
}

static void test_aborts(void **state)
{
	assert_int_equal(mn_read(0x1234, 0), 0x06020000);
	assert_int_equal(mn_read(0x1018, 5), 0x06090011);
	assert_int_equal(mn_read(0x4f01, 1), 0x06010001);
	assert_int_equal(mn_write(0x1018, 1, 0, 4), 0x06010002);
	assert_int_equal(mn_write(0x1006, 0, 1000, 2), 0x06070013);
	assert_int_equal(mn_read(0x3235, 1), 0x06020000);
	assert_int_equal(mn_read(0x33a6, 6), 0x06010001);
	assert_int_equal(mn_write(0x33a6, 3, 0, 4), 0x06010002);
	assert_int_equal(mn_write(0x33a6, 1, 32001, 4), 0x06090030);
	assert_int_equal(mn_write(0x6060, 0, 4, 1), 0x06090030);
	mn_sdo_segment(0, 0x32, BYTES(0, 0, 0, 0));
	assert_int_equal(mn_sdo_reply(), 0x05040001);
}

/* The values are those of canopen.txt 10, in the layouts of powerlink.txt 5.2. */
static void test_services(void **state)
{
	mn_write(0x2000, 0x20, 0x1000, 2);
	mn_read(0x2000, 0x21);
	assert_sent(30, 0x0d, 0x00, 0x04, 0x10);

	assert_int_equal(mn_write(0x2001, 0x50, 0x01140046, 4), 0);
	mn_read(0x2001, 0x60);
	assert_sent(30, 0x00, 0x46, 0x14, 0x01);
	mn_read(0x2002, 0x60);
	assert_sent(30, 0xd4);

	sim_drive_error(drive, SIM_SOURCE_MC, 0x64);
	mn_read(0x2000, 0x71);
	assert_sent(30, 0x02, 0x00, 0x64, 0x00);
	mn_read(0x2064, 0x74);
	assert_sent(30, 0x43, 0x66, 0x67, 0x20);

	assert_int_not_equal(mn_write(0x2000, 0x80, 0, 1), 0);
	mn_write(0x2000, 0x35, 0, 1);
	assert_int_equal(mn_write(0x2000, 0x80, 0, 1), 0);
	mn_read(0x2000, 0x80);
	assert_sent(26, 1, 0, 0, 0, 0x04);
	pass_ms(50);
	mn_read(0x2000, 0x42);
	assert_sent(30, 0x00);
}

static void test_slow_reply_is_acknowledged_meanwhile(void **state)
{
	mn_sdo_segment(0, 1, BYTES(0x00, 0x20, 0x08, 0x00, 0x01));
	assert_int_equal(mn_invite(0xff, 1, 0), 0);
	mn_asnd(BYTES(0x05, 0x02, 0x07));
	mn_invite(0xff, 1, 0);
	assert_sent(18, 0x06, 0x02);
	pass_ms(40);
	assert_int_equal(mn_sdo_reply(), 0);
}

static void test_sg5_has_no_profile(void **state)
{
	assert_int_equal(mn_read(0x6502, 0), 0);
	assert_sent(30, 0xe5, 0x01, 0, 0);
	replace_by("E1250");
	mn_invite(0x00, 0, 0);
	mn_sdo_open();
	assert_int_equal(mn_read(0x6502, 0), 0x06020000);
	assert_int_equal(mn_read(0x4f10, 2), 0x06020000);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		mn_test(test_sequence_numbers),
		mn_test(test_duplicate_and_gap),
		mn_test(test_unacknowledged_reply),
		mn_test(test_numbers_wrap),
		mn_test(test_segmented_both_ways),
		mn_test(test_aborts),
		mn_test(test_services),
		mn_test(test_slow_reply_is_acknowledged_meanwhile),
		mn_test(test_sg5_has_no_profile),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
