// SPDX-License-Identifier: GPL-2.0-or-later
/* The manuals' example telegrams, byte for byte. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <cmocka.h>

#include "common/base.h"
#include "common/bytes.h"
#include "dialects/dialect.h"
#include "services/parameters.h"

/* Bytes in hexadecimal: the telegrams of one operation, and the reply to the last. */
struct example {
	const struct dialect *dialect;
	struct op op;
	const char *sent;
	const char *reply;
	uint32_t value; /* what a read gives */
	uint32_t status;
};

#define E1100	  (&dialect_canopen_e1100)
#define E1100_16  (&dialect_canopen_e1100_16bit)
#define B1100	  (&dialect_canopen_b1100)
#define SG5	  (&dialect_canopen_sg5)
#define DEVICENET (&dialect_devicenet_e1100)
#define MODULE	  (&dialect_config_module)

/* Chapter 10. Its example of the 32-bit info block has 51h for 54h. */
static const struct example canopen_chapter_10[] = {
	{ E1100,
	  { OP_CURVE_ADD, 1, .value = 70 | 164 << 16 },
	  "23 01 20 50 46 00 A4 00",
	  "60 01 20 50 00 00 00 00" },
	{ E1100,
	  { OP_CURVE_ADD, 1, .value = 70 | 164 << 16 },
	  "23 01 20 50 46 00 A4 00",
	  "60 01 20 50 00 00 D4 00",
	  .status = 0xd4 },
	{ E1100_16,
	  { OP_CURVE_ADD_INFO, 1, .value = 0x46 },
	  "23 01 20 51 00 00 46 00",
	  "60 01 20 51 00 00 04 00",
	  .status = 4 },
	{ E1100,
	  { OP_CURVE_ADD_INFO, 1 },
	  "23 01 20 54 00 00 00 00",
	  "60 01 20 54 00 00 04 00",
	  .status = 4 },
	{ E1100_16,
	  { OP_CURVE_ADD_DATA, 1, .value = 0x2710 },
	  "23 01 20 52 00 00 10 27",
	  "60 01 20 52 00 00 04 00",
	  .status = 4 },
	{ E1100,
	  { OP_CURVE_ADD_DATA, 1, .value = 0x01312d00 },
	  "23 01 20 53 00 2D 31 01",
	  "60 01 20 53 00 00 04 00",
	  .status = 4 },
	{ E1100,
	  { OP_CURVE_ADD_DATA, 1 },
	  "23 01 20 53 00 00 00 00",
	  "60 01 20 53 00 00 D0 00",
	  .status = 0xd0 },
	{ E1100,
	  { OP_CURVE_GET, 1 },
	  "40 01 20 60 00 00 00 00",
	  "43 01 20 60 00 46 14 01",
	  0x46 | 0x114 << 16 },
	{ E1100,
	  { OP_CURVE_GET, 1 },
	  "40 01 20 60 00 00 00 00",
	  "43 01 20 60 D4 00 00 00",
	  0,
	  0xd4 },
	{ E1100, { OP_LIST_START, 0x1000 }, "23 00 20 20 00 00 00 10", "60 00 20 20 00 00 04 00" },
	{ E1100, { OP_LIST_NEXT }, "40 00 20 21 00 00 00 00", "43 00 20 21 0D 00 04 10", 0x000d },
	{ E1100, { OP_LIST_NEXT }, "40 00 20 21 00 00 00 00", "43 00 20 21 00 00 FF FF", 0, 0xc6 },
	{ E1100,
	  { OP_LOG_COUNT },
	  "40 00 20 70 00 00 00 00",
	  "43 00 20 70 15 00 34 00",
	  0x15 | 0x34 << 16 },
	{ E1100, { OP_LOG_CODE, 5 }, "40 05 20 71 00 00 00 00", "43 05 20 71 00 00 64 00", 0x64 },
	{ E1100,
	  { OP_LOG_MILLISECONDS, 5 },
	  "40 05 20 72 00 00 00 00",
	  "43 05 20 72 C1 28 00 00",
	  10433 },
	{ E1100, { OP_LOG_HOURS, 5 }, "40 05 20 73 00 00 00 00", "43 05 20 73 98 03 00 00", 920 },
	{ E1100,
	  { OP_LOG_TEXT, 0x64 },
	  "40 64 20 74 00 00 00 00",
	  "43 64 20 74 43 66 67 20",
	  0x20676643 },
};

/* Chapter 11, with the command bytes and the values of its edition of 2018. */
static const struct example canopen_chapter_11[] = {
	{ B1100,
	  { OP_READ_RAM, 0x6061 },
	  "23 00 20 C0 61 60 00 00 40 00 20 01 00 00 00 00",
	  "43 00 20 01 AC 00 00 00",
	  0xac },
	{ B1100,
	  { OP_READ_RAM, 0xe9e7 },
	  "23 00 20 C0 E7 E9 00 00 40 00 20 01 00 00 00 00",
	  "43 00 20 01 DC FE FF FF",
	  (uint32_t)-292 },
	{ B1100,
	  { OP_WRITE_RAM, 0xe19c, .value = 3000 },
	  "23 00 20 C0 9C E1 00 00 23 00 20 01 B8 0B 00 00",
	  "60 00 20 01 00 00 00 00" },
};

static const struct example other_sdo[] = {
	{ SG5,
	  { OP_CURVE_ADD_DATA, 2, .more = true, .value = 1 },
	  "23 02 20 53 01 00 00 00",
	  "60 02 20 53 00 00 00 00" },
	{ SG5,
	  { OP_CURVE_ADD, 2 },
	  "23 02 20 50 00 00 00 00 40 00 20 43 00 00 00 00",
	  "42 00 20 43 D4 02 20 50",
	  .status = 0xd4 },
	{ SG5,
	  { OP_LOG_CODE, 0 },
	  "40 00 20 71 00 00 00 00",
	  "42 00 20 71 02 00 64 00",
	  0x64 | 2 << 16 },
	{ E1100, { OP_DEFAULTS, 4 }, "23 00 20 0A 00 00 00 00", "60 00 20 0A 00 00 00 00" },
	{ E1100,
	  { OP_TABLE_PRESENCE, 7 },
	  "40 00 20 8E 00 00 00 00",
	  "43 00 20 8E FF FF FF 7F",
	  0x7fffffff },
	{ &dialect_powerlink,
	  { OP_LIST_START, 0x1000 },
	  "2B 00 20 20 00 10 00 00",
	  "60 00 20 20 00 00 00 00" },
};

/* DeviceNet manual 11, from the service on. */
static const struct example devicenet[] = {
	{ DEVICENET, { OP_READ_ROM, 0x13a6 }, "52 40 00 A6 13", "D2 00 00 B8 0B 00 00", 3000 },
	{ DEVICENET,
	  { OP_WRITE_RAM, 0x1234, .value = 1 },
	  "51 40 00 34 12 01 00 00 00",
	  "D1 C0 00 00 00 00 00",
	  .status = 0xc0 },
	{ DEVICENET,
	  { OP_CURVE_ADD, 3, .value = 70 | 40 << 16 },
	  "54 41 00 03 00 46 00 28 00",
	  "D4 00 00 46 00 28 00" },
	{ DEVICENET,
	  { OP_TABLE_GET_DATA, 9 },
	  "52 42 00 09 00",
	  "D2 04 00 01 A7 FF FF",
	  0xffffa701,
	  4 },
	{ DEVICENET, { OP_STOP_SOFTWARE }, "51 43 00 00 00", "D1 00 00 00 00 00 00" },
};

/*
 * The four words, low byte first, with the count 1, which is the kernel's part. The first is the
 * PROFINET manual's 11.4: 1301h, 13A6h and 3000, which it misprints as 088Bh.
 */
static const struct example config_module[] = {
	{ MODULE,
	  { OP_WRITE_RAM, 0x13a6, .value = 3000 },
	  "01 13 A6 13 B8 0B 00 00",
	  "01 00 A6 13 B8 0B 00 00" },
	{ MODULE, { OP_LIST_NEXT }, "01 21 00 00 00 00 00 00", "01 00 04 10 0D 00 AA AA", 0x000d },
	{ MODULE, { OP_LIST_NEXT }, "01 21 00 00 00 00 00 00", "01 C6 00 00 00 00 00 00", 0, 0xc6 },
	{ MODULE, { OP_DEFAULTS, 2 }, "01 32 00 00 00 00 00 00", "01 00 00 00 00 00 00 00" },
	{ MODULE, { OP_TABLE_SAVE }, "01 80 00 00 00 00 00 00", "01 00 00 00 00 00 00 00" },
};

static size_t unhex(const char *text, uint8_t *bytes)
{
	size_t count = 0;

	for (char *end; *text; text = end)
		bytes[count++] = strtoul(text, &end, 16);
	return count;
}

/* As the kernel puts it on the wire. *@reply_head is how much of a reply the kernel keeps. */
static size_t put_on_wire(const struct telegram *telegram, uint8_t *out, size_t *reply_head)
{
	const struct linmot_request *head = &telegram->head;

	if (head->kind == LINMOT_REQUEST_EXPLICIT) {
		out[0] = head->service;
		linmot_put_le16(out + 1, head->index);
		linmot_put_le16(out + 3, head->instance);
		memcpy(out + 5, telegram->data, telegram->size);
		*reply_head = 1;
		return 5 + telegram->size;
	}
	if (head->kind == LINMOT_REQUEST_CONFIG) {
		linmot_put_le16(out, head->service << 8 | 1);
		linmot_put_le16(out + 2, head->index);
		*reply_head = 0;
	} else {
		out[0] = telegram->size ? 0x23 | (4 - telegram->size) << 2 : 0x40;
		linmot_put_le16(out + 1, head->index);
		out[3] = head->subindex;
		*reply_head = 4;
	}
	memcpy(out + 4, telegram->data, 4);
	return 8;
}

static void check(const struct example *example)
{
	struct telegram telegrams[TELEGRAMS_PER_OP] = {}, *last;
	uint8_t sent[16], expected[16], reply[16];
	struct op op = example->op;
	size_t size = 0, head = 0;
	int count = example->dialect->encode(example->dialect, &op, telegrams);
	bool stops_batch;

	assert_in_range(count, 1, TELEGRAMS_PER_OP);
	for (int i = 0; i < count; i++)
		size += put_on_wire(&telegrams[i], sent + size, &head);
	assert_int_equal(size, unhex(example->sent, expected));
	assert_memory_equal(sent, expected, size);

	last = &telegrams[count - 1];
	memcpy(last->reply, reply + head, unhex(example->reply, reply) - head);
	example->dialect->decode(example->dialect, &op, last);
	assert_int_equal(op.status, example->status);
	assert_int_equal(op.value, example->op.value ?: example->value);
	if (op.code == OP_LIST_NEXT && !op.status)
		assert_int_equal(op.index, 0x1004);

	/* After a write that failed, the kernel must not send the rest of the block. */
	stops_batch = (linmot_get_le32(last->reply) & last->head.check_mask) !=
		      last->head.check_value;
	if (telegrams[0].size)
		assert_int_equal(stops_batch, example->status > STATUS_MORE);
}

static void check_all(const struct example *examples, size_t count)
{
	for (size_t i = 0; i < count; i++)
		check(&examples[i]);
}

static void test_canopen(void **state)
{
	check_all(canopen_chapter_10, ARRAY_SIZE(canopen_chapter_10));
	check_all(canopen_chapter_11, ARRAY_SIZE(canopen_chapter_11));
	check_all(other_sdo, ARRAY_SIZE(other_sdo));
}

static void test_devicenet(void **state)
{
	check_all(devicenet, ARRAY_SIZE(devicenet));
}

static void test_config_module(void **state)
{
	check_all(config_module, ARRAY_SIZE(config_module));
}

static void test_no_upid_reaches_another_object(void **state)
{
	static const uint16_t upids[] = { 0x2f00, 0x2f10, 0x4040, 0xf006 };
	struct telegram telegrams[TELEGRAMS_PER_OP];

	for (size_t i = 0; i < ARRAY_SIZE(upids); i++)
		assert_int_equal(SG5->encode(SG5, &(struct op){ OP_WRITE_RAM, upids[i] },
					     telegrams),
				 -ENOENT);
}

/* Configuration manual 2.5. */
static void test_stringlets(void **state)
{
	struct parameter items[STRINGLETS_MAX];

	assert_int_equal(stringlets_encode(0x03f2, "X Axis Left", items), 3);
	assert_true(items[0].upid == 0x03f3 && items[0].value == 0x78412058);
	assert_true(items[1].upid == 0x03f4 && items[1].value == 0x4c207369);
	assert_true(items[2].upid == 0x03f5 && items[2].value == 0x00746665);

	assert_int_equal(stringlets_encode(0x03f2, "gro\u00df", items), 2);
	assert_true(items[0].value == 0xdf6f7267 && items[1].value == 0);
	assert_int_equal(stringlets_encode(0x03f2, "0123456789abcdef0123456789abcdef", items), 8);
	assert_int_equal(stringlets_encode(0x03f2, "0123456789abcdef0123456789abcdef!", items),
			 -EINVAL);
	assert_int_equal(stringlets_encode(0x03f2, "\u8ef8", items), -EINVAL);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_canopen),
		cmocka_unit_test(test_devicenet),
		cmocka_unit_test(test_config_module),
		cmocka_unit_test(test_no_upid_reaches_another_object),
		cmocka_unit_test(test_stringlets),
	};

	return cmocka_run_group_tests_name("dialects", tests, NULL, NULL);
}
