/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A hand-cranked managing node for the simulated POWERLINK node 1, with literal offsets. */
#ifndef SIM_TEST_MN_H
#define SIM_TEST_MN_H

#include "powerlink/front.h"
#include "sim_bench.h"

#define mn_test(test)		 cmocka_unit_test_setup_teardown(test, mn_setup, mn_teardown)
#define SPAN(data, len)		 ((struct span){ data, len })
#define ALL(array)		 SPAN(array, sizeof(array))
#define BYTES(...)		 ALL(((const uint8_t[]){ __VA_ARGS__ }))
#define assert_sent(offset, ...) assert_bytes(mn.frame + (offset), BYTES(__VA_ARGS__))

struct span {
	const uint8_t *data;
	size_t len;
};

static struct {
	struct sim_front front;
	struct sim_bus *bus;
	struct sim_node *node;
	uint8_t cn_mac[6];
	uint8_t own_number;
	uint8_t cn_number;
	/* The last frame that a node sent, and how many there were. */
	uint8_t frame[SIM_FRAME_MAX];
	size_t len;
	unsigned int frames;
} mn;

static inline void assert_bytes(const uint8_t *actual, struct span expected)
{
	assert_memory_equal(actual, expected.data, expected.len);
}

static inline void mn_capture(struct sim_node *node, const void *frame, size_t len)
{
	memcpy(mn.frame, frame, len);
	mn.len = len;
	mn.frames++;
}

/* @bytes start at offset 17. Returns the number of frames that came back. */
static inline unsigned int mn_send(uint8_t type, uint8_t to, struct span bytes)
{
	uint8_t frame[1514] = { [12] = 0x88, 0xab, type, to, 0xf0 };
	const unsigned int before = mn.frames;

	memcpy(frame, mn.cn_mac, sizeof(mn.cn_mac));
	memcpy(frame + 17, bytes.data, bytes.len);
	sim_powerlink_input(mn.bus, frame, MAX(17 + bytes.len, 60), sim_now());
	return mn.frames - before;
}

static inline unsigned int mn_invite(uint8_t service, uint8_t node, uint8_t flags)
{
	return mn_send(0x05, 0xff, BYTES(0xfd, flags, 0, service, node, 0x20));
}

static inline void mn_asnd(struct span bytes)
{
	mn_invite(0xff, 0xf0, 0);
	mn_send(0x06, 1, bytes);
}

static inline void mn_nmt(uint8_t command)
{
	mn_asnd(BYTES(0x04, command));
}

static inline uint8_t mn_state(void)
{
	assert_int_equal(mn_invite(0x01, 1, 0), 1);
	memcpy(mn.cn_mac, mn.frame + 6, sizeof(mn.cn_mac));
	return mn.frame[20];
}

static inline void mn_soc(void)
{
	pass_ms(1);
	mn_send(0x01, 0xff, BYTES(0));
}

static inline unsigned int mn_preq(uint8_t flags, struct span payload)
{
	uint8_t bytes[7 + 128] = { 0, flags, 0, 0, 0, (uint8_t)payload.len };

	memcpy(bytes + 7, payload.data, payload.len);
	return mn_send(0x03, 1, SPAN(bytes, 7 + payload.len));
}

static inline void mn_cycles(int count, struct span payload)
{
	while (count--) {
		mn_soc();
		assert_int_equal(mn_preq(0x01, payload), 1);
	}
}

static inline void mn_sdo_open(void)
{
	mn_asnd(BYTES(0x05, 0x00, 0x01));
	assert_int_equal(mn_invite(0xff, 1, 0), 1);
	assert_sent(14, 0x06, 0xf0, 0x01, 0x05, 0x01, 0x01);
	mn_asnd(BYTES(0x05, 0x01, 0x02));
	assert_int_equal(mn_invite(0xff, 1, 0), 1);
	assert_sent(18, 0x02, 0x02);
	mn.own_number = 0;
	mn.cn_number = 0;
}

static inline void mn_sdo_segment(uint8_t flags, uint8_t id, struct span segment)
{
	uint8_t bytes[13 + 300] = { 0x05, [6] = 0x2a, flags, id };

	bytes[1] = (uint8_t)(mn.cn_number << 2 | 2);
	bytes[2] = (uint8_t)(++mn.own_number << 2 | 2);
	sim_put_le16(bytes + 9, (uint16_t)segment.len);
	memcpy(bytes + 13, segment.data, segment.len);
	mn_asnd(SPAN(bytes, 13 + segment.len));
}

/* Returns the abort code, or 0. */
static inline uint32_t mn_sdo_reply(void)
{
	assert_int_equal(mn_invite(0xff, 1, 0), 1);
	assert_int_equal(mn.frame[18] >> 2, mn.own_number % 64);
	assert_int_equal(mn.frame[19] >> 2, ++mn.cn_number % 64);
	assert_int_equal(mn.frame[23], 0x2a);
	return mn.frame[24] & 0x40 ? sim_get_le32(mn.frame + 30) : 0;
}

static inline uint32_t mn_read(uint16_t index, uint8_t sub)
{
	mn_sdo_segment(0, 2, BYTES((uint8_t)index, index >> 8, sub, 0));
	return mn_sdo_reply();
}

static inline uint32_t mn_write(uint16_t index, uint8_t sub, uint64_t value, size_t size)
{
	uint8_t data[12] = { (uint8_t)index, index >> 8, sub };

	sim_put_le32(data + 4, (uint32_t)value);
	sim_put_le32(data + 8, (uint32_t)(value >> 32));
	mn_sdo_segment(0, 1, SPAN(data, 4 + size));
	return mn_sdo_reply();
}

/* @entries end with 0. Returns the abort code of the first refusal. */
static inline uint32_t mn_map(uint16_t index, const uint64_t *entries)
{
	uint32_t abort = mn_write(index, 0, 0, 1);
	uint8_t count = 0;

	for (; !abort && entries[count]; count++)
		abort = mn_write(index, count + 1, entries[count], 8);
	return abort ? abort : mn_write(index, 0, count, 1);
}

/* With a cycle of 1 ms. */
static inline void mn_start(const uint64_t *outputs, const uint64_t *inputs)
{
	static const uint8_t zeros[36];

	assert_int_equal(mn_write(0x1006, 0, 1000, 4), 0);
	assert_int_equal(mn_map(0x1600, outputs), 0);
	assert_int_equal(mn_map(0x1a00, inputs), 0);
	mn_nmt(0x2a);
	mn_soc();
	assert_int_equal(mn_state(), 0x1d);
	mn_invite(0x02, 1, 0x02);
	mn_invite(0x02, 1, 0x00);
	mn_soc();
	assert_int_equal(mn_state(), 0x5d);
	mn_nmt(0x24);
	mn_cycles(2, ALL(zeros));
	assert_sent(17, 0x6d, 0x00);
	mn_nmt(0x21);
	mn_cycles(1, ALL(zeros));
	assert_sent(17, 0xfd, 0x01);
	command_count = 0;
}

static inline int mn_setup(void **state)
{
	memset(&mn, 0, sizeof(mn));
	mn.front = sim_powerlink_front;
	mn.front.transmit = mn_capture;
	pass_ms(1000);
	mn.bus = sim_bus_new(&mn.front, "none");
	assert_int_equal(sim_bus_add(mn.bus, "axis:1:C1250,fast", &mn.node), 0);
	drive = mn.node->drive;
	pass_ms(10);
	assert_int_equal(mn_invite(0x01, 1, 0), 0);
	assert_int_equal(mn_state(), 0x1d);
	mn_sdo_open();
	return 0;
}

static inline int mn_teardown(void **state)
{
	sim_bus_free(mn.bus);
	return 0;
}

#endif
