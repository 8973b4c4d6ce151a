// SPDX-License-Identifier: GPL-2.0-or-later
/* The simulated CANopen drives' SDO server, with the telegrams of the manual's chapters 10 and 11. */
#include "canopen/canopen.h"
#include "support/sim_front.h"

#define ABORT(address, code) "581#80" address code

static void start(const char *description)
{
	host_start(&sim_canopen_front, description);
	host_expect("701#00");
}

/* Both return the last four bytes of the reply. */
static uint32_t sdo_write(uint16_t index, uint8_t sub, uint32_t value)
{
	struct can_frame reply;

	host_send("601#23%04X%02X%08X", __builtin_bswap16(index), sub, __builtin_bswap32(value));
	reply = host_receive();
	assert_int_equal(reply.data[0], 0x60);
	return sim_get_le32(reply.data + 4);
}

static uint32_t sdo_read(uint16_t index, uint8_t sub)
{
	struct can_frame reply;

	host_send("601#40%04X%02X00000000", __builtin_bswap16(index), sub);
	reply = host_receive();
	assert_int_equal(reply.data[0] & 0xf2, 0x42);
	return sim_get_le32(reply.data + 4);
}

static uint32_t info_word(unsigned int number, uint16_t points)
{
	const uint32_t words[18] = { 0x00030046, 0x00040000U | points, [7] = 0x00010000, 0x4e20 };

	return words[number];
}

static void put_curve(uint16_t points)
{
	assert_int_equal(sdo_write(0x2001, 0x50, 70U | points << 18), 0);
	for (unsigned int i = 0; i < 18; i++)
		sdo_write(0x2001, 0x54, info_word(i, points));
	for (unsigned int i = 0; i < points; i++)
		sdo_write(0x2001, 0x53, i * 100000);
}

static void test_10_1_curve_in_16_bit_pieces(void **state)
{
	start("d:1:E1100,fast");
	host_exchange("601#23 01 20 50 46 00 A4 00", "581#60 01 20 50 00 00 00 00");
	host_exchange("601#23 01 20 51 00 00 46 00", "581#60 01 20 51 00 00 04 00");
	for (unsigned int i = 1; i < 35; i++)
		assert_int_equal(sdo_write(0x2001, 0x51, info_word(i / 2, 41) >> i % 2 * 16 << 16),
				 i < 34 ? 0x040000 : 0);
	host_exchange("601#23 01 20 52 00 00 10 27", "581#60 01 20 52 00 00 04 00");
	for (unsigned int i = 1; i < 82; i++)
		assert_int_equal(sdo_write(0x2001, 0x52, 0), i < 81 ? 0x040000 : 0);
	assert_int_equal(sdo_read(0x2001, 0x60), 0x00a44600);
	assert_int_equal(sdo_read(0x2001, 0x62), 10000);
	assert_no_violation();

	host_exchange("601#23 01 20 50 46 00 A4 00", "581#60 01 20 50 00 00 D4 00");
}

/* The manual prints sub-index 51h in the first example. */
static void test_10_1_curve_in_32_bit_pieces(void **state)
{
	start("d:1:E1100,fast");
	host_exchange("601#23 01 20 50 46 00 A4 00", "581#60 01 20 50 00 00 00 00");
	host_exchange("601#23 01 20 54 00 00 00 00", "581#60 01 20 54 00 00 04 00");
	for (unsigned int i = 1; i < 18; i++)
		assert_int_equal(sdo_write(0x2001, 0x54, 0), i < 17 ? 0x040000 : 0);
	host_exchange("601#23 01 20 54 00 00 00 00", "581#60 01 20 54 00 00 D0 00");
	host_exchange("601#23 01 20 53 00 2D 31 01", "581#60 01 20 53 00 00 04 00");
	sdo_read(0x2001, 0x60);
	assert_int_equal(sdo_read(0x2001, 0x62), 0x01312d00);
}

static void test_10_2_reading_a_curve(void **state)
{
	start("d:1:E1100,fast");
	host_exchange("601#40 01 20 60 00 00 00 00", "581#43 01 20 60 D4 00 00 00");
	put_curve(69);
	host_exchange("601#40 01 20 60 00 00 00 00", "581#43 01 20 60 00 46 14 01");
	for (unsigned int i = 0; i < 17; i++)
		assert_int_equal(sdo_read(0x2001, 0x61), info_word(i, 69));
	sdo_read(0x2001, 0x61);
	for (unsigned int i = 0; i < 69; i++)
		assert_int_equal(sdo_read(0x2001, 0x62), i * 100000);
	assert_no_violation();
	host_exchange("601#40 01 20 62 00 00 00 00", ABORT("012062", "22000008"));
}

static void test_10_3_upid_lists(void **state)
{
	start("d:1:E1100,fast");
	host_exchange("601#23 00 20 20 00 00 00 10", "581#60 00 20 20 00 00 04 00");
	host_exchange("601#40 00 20 21 00 00 00 00", "581#43 00 20 21 0D 00 04 10");

	sdo_write(0x33a6, 0x02, 3000);
	sdo_write(0x2000, 0x22, 0);
	assert_int_equal(sdo_read(0x2000, 0x23), 0x13a6010f);
	assert_int_equal(sdo_read(0x2000, 0x23) >> 16, 0xffff);
	assert_no_violation();
}

static void test_10_4_error_log(void **state)
{
	start("d:1:E1100,fast");
	for (unsigned int newer = 0x34; newer--;) {
		if (newer == 5)
			sim_time_skip(10433 * NS_PER_MS - sim_now());
		sim_drive_error(front.node->drive, SIM_SOURCE_MC, newer == 5 ? 0x64 : 0x01);
		sim_drive_power_off(front.node->drive);
		sim_drive_power_on(front.node->drive);
		host_expect("701#00");
	}
	host_exchange("601#40 00 20 70 00 00 00 00", "581#43 00 20 70 15 00 34 00");
	host_exchange("601#40 05 20 71 00 00 00 00", "581#43 05 20 71 00 00 64 00");
	host_exchange("601#40 05 20 72 00 00 00 00", "581#43 05 20 72 C1 28 00 00");
	host_exchange("601#40 05 20 73 00 00 00 00", "581#43 05 20 73 98 03 00 00");
	host_exchange("601#40 64 20 74 00 00 00 00", "581#43 64 20 74 43 66 67 20");
	host_exchange("601#40 64 20 75 00 00 00 00", "581#43 64 20 75 45 72 72 3A");
}

/* The manual prints the writes with 40h and 43h; its later edition has 23h and 60h. */
static void test_11_b1100_selects_first(void **state)
{
	start("d:1:B1100,fast,unforced");
	sim_drive_control_word(front.node->drive, 0x000c);
	sim_drive_error(front.node->drive, SIM_SOURCE_MC, 0x01);
	host_exchange("601#23 00 20 C0 61 60 00 00", "581#60 00 20 C0 00 00 00 00");
	host_exchange("601#40 00 20 01 00 00 00 00", "581#43 00 20 01 AC 00 00 00");
	host_exchange("601#23 00 20 01 AC 00 00 00", ABORT("002001", "02000106"));

	host_exchange("601#23 00 20 C0 9C E1 00 00", "581#60 00 20 C0 00 00 00 00");
	host_exchange("601#23 00 20 01 B8 0B 00 00", "581#60 00 20 01 00 00 00 00");
	assert_int_equal(front_param(0xe19c), 3000);
	assert_int_equal(sdo_read(0x2000, 0x02), 8000);
	host_exchange("601#40 A6 33 01 00 00 00 00", ABORT("A63301", "00000206"));
	host_exchange("601#40 00 20 70 00 00 00 00", ABORT("002070", "11000906"));
}

/* The later edition's example: the demand current while the motor pushes backwards. */
static void test_11_b1100_negative_value(void **state)
{
	/* At 50 mA for each m/s2. */
	const uint8_t move[16] = { 0,	 0,    0,    0, 0x40, 0x42, 0x0f, 0,
				   0x40, 0xe9, 0x08, 0, 0x40, 0xe9, 8 };

	start("d:1:B1100,fast,homed,position=100");
	sim_drive_control_word(front.node->drive, 0x003e);
	front_wait_ms(1);
	sim_drive_control_word(front.node->drive, 0x003f);
	front_wait_ms(20);
	sim_drive_command(front.node->drive, 0x0101, move, sizeof(move));
	host_exchange("601#23 00 20 C0 E7 E9 00 00", "581#60 00 20 C0 00 00 00 00");
	host_exchange("601#40 00 20 01 00 00 00 00", "581#43 00 20 01 DC FE FF FF");
}

static void test_parameter_views_and_refusals(void **state)
{
	start("d:1:E1100,fast");
	sdo_write(0x33a6, 0x01, 1000);
	sdo_write(0x33a6, 0x02, 2000);
	assert_int_equal(sdo_read(0x33a6, 0x01), 1000);
	assert_int_equal(sdo_read(0x33a6, 0x02), 2000);
	assert_int_equal(sdo_read(0x33a6, 0x03), 0);
	assert_int_equal(sdo_read(0x33a6, 0x04), 32000);
	assert_int_equal(sdo_read(0x33a6, 0x05), 8000);
	sdo_write(0x33a6, 0x06, 4000);
	assert_int_equal(sdo_read(0x33a6, 0x02), 4000);
	sdo_write(0x2000, 0x07, 0);
	assert_int_equal(sdo_read(0x33a6, 0x02), 4000);
	front_wait_ms(1);
	host_send("601#2F00200800000000");
	front_wait_ms(40);
	host_expect("581#6000200800000000");
	assert_int_equal(sdo_read(0x33a6, 0x02), 8000);

	host_exchange("601#23A63301FFFFFF00", ABORT("A63301", "30000906"));
	host_exchange("601#40FF3E0100000000", ABORT("FF3E01", "00000206"));
	assert_no_violation();
	host_exchange("601#2BA63301B80B0000", ABORT("A63301", "13000706"));
	assert_front_says("last_violation", "2 bytes, but the object has 4");
	host_exchange("601#40A6330600000000", ABORT("A63306", "01000106"));

	sdo_write(0x2000, 0x0b, 0);
	front_wait_ms(60);
	host_expect("701#00");
}

static void test_flash_needs_the_mc_software_stopped(void **state)
{
	start("d:1:E1100,fast");
	put_curve(2);
	assert_int_equal(sdo_write(0x2000, 0x40, 0), 0xc30000);
	sdo_write(0x2000, 0x35, 0);
	assert_int_equal(sdo_write(0x2000, 0x40, 0), 0);
	assert_int_equal(sdo_read(0x2000, 0x42), 4);
	front_wait_ms(50);
	assert_int_equal(sdo_read(0x2000, 0x42), 0);
	sdo_write(0x2000, 0x36, 0);
	sdo_write(0x2000, 0x41, 0);
	assert_int_equal(sdo_read(0x2001, 0x60), 0xd4);
	host_send("000#8101");
	front_wait_ms(60);
	host_expect("701#00");
	assert_int_equal(sdo_read(0x2001, 0x60), 0x00084600);
}

static void test_e1100_table_moves_two_bytes_in_the_high_word(void **state)
{
	start("d:1:E1100,fast");
	sdo_write(0x2021, 0x83, 64);
	for (uint32_t i = 0; i < 32; i++)
		assert_int_equal(sdo_write(0x2021, 0x84, (i ?: 0xa701) << 16),
				 i < 31 ? 0x040000 : 0);
	assert_int_equal(sdo_read(0x2000, 0x87), 0xffffffff);
	assert_int_equal(sdo_read(0x2000, 0x88), 0xfffffffd);
	assert_int_equal(sdo_read(0x2021, 0x85), 64);
	for (uint32_t i = 0; i < 32; i++)
		assert_int_equal(sdo_read(0x2021, 0x86), (i ?: 0xa701) << 16);
	sdo_write(0x2021, 0x82, 0);
	assert_int_equal(sdo_read(0x2000, 0x88), 0xffffffff);
	assert_no_violation();
}

static void test_sg5_keeps_results_in_objects(void **state)
{
	start("d:1:SG5,fast");
	put_curve(2);
	host_exchange("601#4000204300000000", "581#4200204300012053");
	assert_int_equal(sdo_write(0x2001, 0x50, 70 | 8 << 16), 0);
	assert_int_equal(sdo_read(0x2000, 0x43), 0x502001d4);
	host_exchange("601#2301205100004600", ABORT("012051", "11000906"));

	sdo_write(0x2002, 0x83, 64);
	for (uint32_t i = 0; i < 16; i++) {
		assert_int_equal(sdo_write(0x2002, 0x84, 0xffffa701 + i), 0);
		assert_int_equal(sdo_read(0x2000, 0x8f), i < 15 ? 0x84200204 : 0x84200200);
	}
	sdo_read(0x2002, 0x85);
	assert_int_equal(sdo_read(0x2002, 0x86), 0xffffa701);

	sim_drive_error(front.node->drive, SIM_SOURCE_INTERFACE, 0xcd);
	assert_int_equal(sdo_read(0x2000, 0x71), 0x00cd0003);
}

static void test_identity_by_generation(void **state)
{
	start("d:1:E1100,fast");
	host_exchange("601#4018100100000000", "581#4318100156010000");
	host_exchange("601#4008100000000000", "581#4308100030303031");
	host_exchange("601#4009100000000000", ABORT("091000", "00000206"));
	front_set("foreign");
	assert_int_not_equal(sdo_read(0x1018, 1), 0x156);

	start("d:1:SG5,fast,serial=0x12345678");
	host_exchange("601#4009100000000000", "581#410910000B000000");
	host_exchange("601#6000000000000000", "581#0053494D31323334");
	host_exchange("601#7000000000000000", "581#1735363738000000");
	host_exchange("601#4018100400000000", "581#4318100435363738");
}

static void test_segments_and_their_misuse(void **state)
{
	start("d:1:SG5,fast");
	host_exchange("601#21A6330104000000", "581#60A6330100000000");
	host_exchange("601#0AB80B0000000000", "581#2000000000000000");
	host_exchange("601#1B00000000000000", "581#3000000000000000");
	assert_int_equal(front_param(0x13a6), 3000);

	host_exchange("601#4009100000000000", "581#410910000B000000");
	host_exchange("601#7000000000000000", ABORT("091000", "00000305"));
	host_exchange("601#6000000000000000", ABORT("091000", "01000405"));
	host_exchange("601#A009100000000000", ABORT("091000", "01000405"));
	host_send("601#40001000");
	host_expect_silence(5);
	assert_front_says("last_violation", "4 bytes, not 8");
}

static void test_one_request_at_a_time(void **state)
{
	start("d:1:E1100,fast,response-time=5ms");
	host_send("601#4000100000000000");
	host_send("601#4001100000000000");
	host_expect("581#4300100000000000");
	host_expect_silence(10);
	assert_front_says("last_violation", "before the reply");

	host_send("601#4000100000000000");
	host_send("601#8000100000000405");
	host_exchange("601#4001100000000000", "581#4F01100000000000");

	front_fault("wrong-answer");
	host_exchange("601#4000100000000000", "581#4300500000000000");
}

int main(void)
{
	/* The log's example is dated ten seconds after the clock starts. */
	const struct CMUnitTest tests[] = {
		front_test(test_10_4_error_log),
		front_test(test_10_1_curve_in_16_bit_pieces),
		front_test(test_10_1_curve_in_32_bit_pieces),
		front_test(test_10_2_reading_a_curve),
		front_test(test_10_3_upid_lists),
		front_test(test_11_b1100_selects_first),
		front_test(test_11_b1100_negative_value),
		front_test(test_parameter_views_and_refusals),
		front_test(test_flash_needs_the_mc_software_stopped),
		front_test(test_e1100_table_moves_two_bytes_in_the_high_word),
		front_test(test_sg5_keeps_results_in_objects),
		front_test(test_identity_by_generation),
		front_test(test_segments_and_their_misuse),
		front_test(test_one_request_at_a_time),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
