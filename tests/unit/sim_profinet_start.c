// SPDX-License-Identifier: GPL-2.0-or-later
/* The simulated PROFINET drive up to its cyclic data: DCP, ARP, RPC, Connect and records. */
#include <stdio.h>
#include <string.h>

#include "profinet/profinet.h"
#include "support/sim_controller.h"

#define DRIVE	 "pn1:1:E1250,fast,ip=192.168.0.10,diagnosis=none"
#define IDENTIFY "010ECF000000"

static const struct plc_module modules[] = { { 0xfa4e0001, 2, 2 }, { 0xfa4e0002, 0, 20 }, { 0 } };

static void assert_blocks(size_t offset, const char *pattern)
{
	assert_true(offset <= plc.blocks.len);
	assert_bytes(plc.blocks.at + offset, plc.blocks.len - offset, pattern);
}

static void power_cycle(void)
{
	sim_drive_power_off(front.node->drive);
	sim_drive_power_on(front.node->drive);
	front_wait_ms(6);
}

static void test_identify_filters_and_spreads(void **state)
{
	plc_start(DRIVE);
	plc_send(IDENTIFY, "8892 FEFE 05 00 12345678 0001 0008 0202 0003 706E31 00");
	plc_expect("8892 FEFF 05 01 12345678 0000 0064"
		   " 0205 0010 0000 0205 0201 0202 0203 0204 0207 0102"
		   " 0201 0016 0000 45313235302D504E 20 2873696D756C6174656429"
		   " 0202 0005 0000 706E31 00  0203 0006 0000 01CD FA4E  0204 0004 0000 0100"
		   " 0207 0004 0000 0001  0102 000E 0001 C0A8000A FFFFFF00 00000000");
	plc_send(IDENTIFY, "8892 FEFE 05 00 12345678 0001 0006 0202 0002 706E");
	assert_int_equal(plc_receive(100).len, 0);

	front_add("pn2:2:E1450,fast");
	plc_send(IDENTIFY, "8892 FEFE 05 00 00000002 0004 0004 FFFF 0000");
	assert_true(plc_receive(40).len);
	assert_int_equal(plc_receive(5).len, 0);
	assert_true(plc_receive(40).len);
	assert_no_violation();
}

static void test_set_name_address_and_signal(void **state)
{
	plc_start("pn1:1:E1250,fast,station=");
	plc_send(NULL, "8892 FEFD 04 00 00000001 0000 001C 0202 0005 0001 782D31 00"
		       " 0102 000E 0000 C0A8000A FFFFFF00 00000000");
	plc_expect("8892 FEFD 04 01 00000001 0000 0010 0504 0003 0202 00 00 0504 0003 0102 00 00");
	plc_send("FFFFFFFFFFFF",
		 "0806 0001 0800 06 04 0001 020000000001 C0A80001 000000000000 C0A8000A");
	plc_expect("0806 0001 0800 06 04 0002 0253000186A1 C0A8000A 020000000001 C0A80001");
	plc_send(NULL, "8892 FEFD 04 00 00000002 0000 0008 0503 0004 0000 0100");
	plc_expect("8892 FEFD 04 01 00000002 0000 0008 0504 0003 0503 00 00");
	assert_int_equal(front_int("led_flashes"), 1);
	plc_send(NULL, "8892 FEFD 03 00 00000003 0000 0004 0202 0301");
	plc_expect(
		"8892 FEFD 03 01 00000003 0000 0012 0202 0005 0000 782D31 00 0504 0003 0301 01 00");
	assert_no_violation();

	plc_send(NULL, "8892 FEFD 04 00 00000004 0000 0008 0202 0004 0001 585F");
	plc_expect("8892 FEFD 04 01 00000004 0000 0008 0504 0003 0202 03 00");
	power_cycle();
	assert_string_equal(front_text("station"), "x-1");
	assert_string_equal(front_text("ip"), "0.0.0.0");
}

static void test_a_twin_has_the_name_but_not_the_mac(void **state)
{
	plc_start(DRIVE);
	front_add("other:1:E1250,fast");
	assert_string_equal(front_text("station"), "pn1");
	assert_string_not_equal(front_text("mac"), "02:53:00:01:86:a1");
}

static void test_connect_is_answered_as_a_real_device_does(void **state)
{
	for (int little_endian = 0; little_endian < 2; little_endian++) {
		struct plc_bytes blocks;

		plc_start(DRIVE);
		plc.little_endian = little_endian;
		blocks = plc_connect_blocks(modules);
		assert_int_equal(plc_call(PN_CONNECT, &blocks), 0);
		assert_int_equal(plc.reply_port, 49158);
		assert_bytes(plc.reply.at, plc.reply.len,
			     little_endian ? "04 02 0A 00 00 00 00 00 DEA00000 6C97 11D1" :
					     "04 02 0A 00 10 00 00 00 0000A0DE 976C D111");
		assert_blocks(0, "8101 001E 0100 0001 " PLC_AR_UUID " 0007 0253000186A1 8892"
				 " 8102 0008 0100 0001 0001 8001  8102 0008 0100 0002 0002 A001"
				 " 8103 0008 0100 0001 0051 00C8");
		assert_int_equal(plc.blocks.len, 70);

		plc_repeat();
		assert_int_equal(plc_await(), 0);
		assert_int_equal(front_int("connections"), 1);
		assert_int_equal(plc_call(PN_CONNECT, &blocks), 0xdb814006);
		front_wait_ms(3);
		assert_true(plc.input_frames >= 3);
		assert_int_equal(plc.inputs[0], 0);
		assert_no_violation();
	}
}

static void test_each_bad_field_of_connect_is_named(void **state)
{
	enum {
		INPUT = 61,
		OUTPUT = INPUT + 96,
		ALARM = OUTPUT + 96,
		EXPECTED = ALARM + 26
	};
	static const struct {
		size_t offset;
		const char *bytes;
		uint32_t status;
		const char *cause;
	} cases[] = {
		{ 0, "0102", 0xdb814001, "come first" },
		{ 2, "1000", 0xdb814000, "longer than" },
		{ 6, "0006", 0xdb810104, "AR type" },
		{ 26, "01", 0xdb810107, "MAC" },
		{ 48, "00000001", 0xdb810109, "properties" },
		{ 52, "0000", 0xdb81010a, "activity" },
		{ 58, "5F", 0xdb81010d, "lower-case" },
		{ INPUT + 12, "00000001", 0xdb810207, "RT class" },
		{ INPUT + 16, "0027", 0xdb810208, "40 to 1440" },
		{ INPUT + 18, "C000", 0xdb810209, "frame ID" },
		{ INPUT + 20, "0010", 0xdb81020a, "send clock" },
		{ INPUT + 22, "0003", 0xdb81020b, "reduction" },
		{ INPUT + 24, "0002", 0xdb81020c, "phase" },
		{ INPUT + 32, "0002", 0xdb81020f, "watchdog" },
		{ INPUT + 34, "0781", 0xdb810210, "data hold" },
		{ INPUT + 56, "0001", 0xdb810218, "overlap" },
		{ INPUT + 80, "004E", 0xdb810218, "past its length" },
		{ INPUT + 76, "0002", 0xdb810217, "no expected submodule" },
		{ OUTPUT + 6, "0001", 0xdb810204, "one direction" },
		{ ALARM + 16, "0002", 0xdb810408, "retries" },
		{ EXPECTED + 78 + 12, "0008", 0xdb810306, "slots 0 to 7" },
		{ EXPECTED + 78 + 32, "0004", 0xdb81030e, "GSDML" },
	};

	plc_start(DRIVE);
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct plc_bytes blocks = plc_connect_blocks(modules);

		front_parse_hex(cases[i].bytes, blocks.at + cases[i].offset, 4);
		assert_int_equal(plc_call(PN_CONNECT, &blocks), cases[i].status);
		assert_front_says("last_violation", cases[i].cause);
		assert_string_equal(front_text("bus_state"), "idle");
	}
}

static void test_module_differences(void **state)
{
	static const struct plc_module odd[] = {
		{ 0xfa4e0001, 2, 2 }, { 0x12345678, 2, 0 }, { 0xfa4e0006, 2, 0 }, { 0 }
	};
	struct plc_bytes blocks;

	plc_start(DRIVE ",missing-slot=3");
	plc_connect(odd);
	assert_blocks(32, "8104 001E 0100 0001 00000000 0002 0002 00000000 0000 0000"
			  " 0003 00000000 0000 0000");
	assert_bytes(plc.inputs, sizeof(plc.inputs), "80808080 ???? 80 80 0000 00 0000 00");

	plc_start(DRIVE);
	blocks = plc_connect_blocks(modules);
	blocks.at[blocks.len - 9] = 0x99;
	assert_int_equal(plc_call(PN_CONNECT, &blocks), 0);
	assert_blocks(
		70, "8104 001C 0100 0001 00000000 0001 0002 FA4E0002 0002 0001 0001 FA4E0101 9000");
}

static void test_rpc_refusals(void **state)
{
	plc_start(DRIVE);
	assert_int_equal(plc_control(PN_CONTROL, 0x0110, 1), 0xdd814005);
	plc.sequence--;
	plc.request.at[plc.request.len - 3] = 4;
	plc_repeat();
	assert_int_equal(plc_receive(2).len, 0);
	assert_front_says("last_violation", "another call with sequence number");

	plc.sequence++;
	front_set("foreign");
	assert_int_equal(plc_control(PN_CONTROL, 0x0110, 1), 0x1c010003);
	assert_int_equal(plc.reply.at[1], 6);
	assert_front_says("last_refusal", "object UUID");
}

static void test_start_up_waits_for_outputs_and_confirmation(void **state)
{
	struct plc_bytes blocks;

	plc_start(DRIVE);
	blocks = plc_connect_blocks(modules);
	plc_call(PN_CONNECT, &blocks);
	plc_control(PN_CONTROL, 0x0110, 1);
	assert_int_equal(plc_control(PN_CONTROL, 0x0110, 1), 0xdd814006);
	assert_int_equal(plc_receive(9990).len, 0);
	front_wait_ms(20);
	plc_expect("8892 FE01 0009 0051 14 01 FFFF FFFE 0004 CF81FD06");
	assert_front_says("last_abort", "no output frame");

	plc_call(PN_CONNECT, &blocks);
	plc_control(PN_CONTROL, 0x0110, 1);
	plc.output_id = 0xa001;
	plc_cycles(4100);
	for (int i = 0; i < 4; i++) {
		plc_await();
		assert_bytes(plc.reply.at + 8, 32,
			     "0000A0DE 976C D111 8271 0001 0002 0003 0200A0DE");
	}
	assert_front_says("last_abort", "application ready");
	assert_int_equal(front_int("bus_losses"), 0);
}

static void append_record(struct plc_bytes *blocks, uint16_t type, uint16_t index, uint32_t len)
{
	plc_append(blocks,
		   "%04X 003C 0100 0005 " PLC_AR_UUID " 00000000 0000 0001 0000 %04X %08X %048d",
		   type, index, len, 0);
}

static uint32_t read_record(uint16_t operation, uint16_t index)
{
	struct plc_bytes blocks = { 0 };

	append_record(&blocks, 0x0009, index, 1024);
	return plc_call(operation, &blocks);
}

static void test_records(void **state)
{
	struct plc_bytes blocks;

	plc_start(DRIVE);
	assert_int_equal(read_record(PN_READ, 0xaff0), 0xde814005);
	assert_int_equal(read_record(PN_READ_IMPLICIT, 0xaff0), 0);
	assert_blocks(34, "AFF0 0000003C");
	assert_blocks(
		64, "0020 0038 0100 01CD 53494D2D45313235302D504E 2020202020202020"
		    " 53494D3030303138364131 2020202020 0001 56 01 00 00 0000 0000 0000 0101 0000");

	blocks = plc_connect_blocks(modules);
	plc_call(PN_CONNECT, &blocks);
	assert_int_equal(read_record(PN_READ, 0x1234), 0xde80b000);
	assert_int_equal(read_record(PN_READ, 0xf000), 0);
	assert_blocks(64, "0013 0046 0101 0001 00000000 0003 0000 FA4E0000 0004");

	blocks.len = 0;
	append_record(&blocks, 0x0008, 0x0001, 4);
	plc_append(&blocks, "00000007");
	assert_int_equal(plc_call(PN_WRITE, &blocks), 0);
	assert_blocks(0, "8008 003C 0100 0005");
	assert_int_equal(front_int("test_record"), 7);

	blocks.len = 0;
	append_record(&blocks, 0x0008, 0xe040, 2 * 68);
	append_record(&blocks, 0x0008, 0x0001, 1);
	plc_append(&blocks, "08 000000");
	append_record(&blocks, 0x0008, 0x0001, 4);
	plc_append(&blocks, "00000009");
	assert_int_equal(plc_call(PN_WRITE, &blocks), 0xdf80b100);
	assert_blocks(64 + 44, "DF80B100");
	assert_blocks(128 + 44, "00000000");
	assert_int_equal(front_int("test_record"), 9);
	assert_no_violation();
}

static void test_the_gsdml_file_has_the_drives_modules(void **state)
{
	FILE *file = fopen("tests/sim/profinet/GSDML-linmot-sim.xml", "re");
	static char text[32768];
	char wanted[96];

	assert_non_null(file);
	assert_in_range(fread(text, 1, sizeof(text) - 1, file), 1, sizeof(text) - 2);
	fclose(file);
	for (size_t i = 0; i < PN_MODULES; i++) {
		snprintf(wanted, sizeof(wanted), "ID=\"M%zu\" ModuleIdentNumber=\"0x%08X\"", i + 1,
			 pn_modules[i].ident);
		assert_non_null(strstr(text, wanted));
		snprintf(wanted, sizeof(wanted), "\"T_M%zu\" Value=\"%s\"", i + 1,
			 pn_modules[i].name);
		assert_non_null(strstr(text, wanted));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		front_test(test_identify_filters_and_spreads),
		front_test(test_set_name_address_and_signal),
		front_test(test_a_twin_has_the_name_but_not_the_mac),
		front_test(test_connect_is_answered_as_a_real_device_does),
		front_test(test_each_bad_field_of_connect_is_named),
		front_test(test_module_differences),
		front_test(test_rpc_refusals),
		front_test(test_start_up_waits_for_outputs_and_confirmation),
		front_test(test_records),
		front_test(test_the_gsdml_file_has_the_drives_modules),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
