// SPDX-License-Identifier: GPL-2.0-or-later
#include <pcap/pcap.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/profinet/profinet.h"
#include "sim_controller.h"

#define OWN_MAC		 "020000000001"
#define RPC_AT		 30
#define RPC_HEADER_BYTES 80
#define BLOCKS_AT	 100

struct plc plc;

static struct {
	struct plc_bytes frames[16];
	unsigned int count;
} inbox;

static void append(struct plc_bytes *bytes, const char *format, va_list arguments)
{
	char text[1024];

	vsnprintf(text, sizeof(text), format, arguments);
	bytes->len += front_parse_hex(text, bytes->at + bytes->len, sizeof(bytes->at) - bytes->len);
}

void plc_append(struct plc_bytes *bytes, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	append(bytes, format, arguments);
	va_end(arguments);
}

static void append_bytes(struct plc_bytes *bytes, const uint8_t *more, size_t len)
{
	assert_true(bytes->len + len <= sizeof(bytes->at));
	memcpy(bytes->at + bytes->len, more, len);
	bytes->len += len;
}

void assert_bytes(const uint8_t *bytes, size_t len, const char *pattern)
{
	char seen[1024];
	size_t at = 0;

	snprintf(seen, sizeof(seen), "%s", pattern);
	for (char *c = seen + strspn(seen, " "); *c; c += 2 + strspn(c + 2, " "), at++) {
		char digits[3] = "--";

		if (at < len)
			snprintf(digits, sizeof(digits), "%02X", bytes[at]);
		if (*c != '?' || at >= len)
			memcpy(c, digits, 2);
	}
	assert_string_equal(seen, pattern);
}

static void capture(const uint8_t *frame, size_t len)
{
	struct pcap_pkthdr header = {
		.ts = { (time_t)(sim_now() / NS_PER_S), (long)(sim_now() % NS_PER_S / NS_PER_US) },
		.caplen = (uint32_t)len,
		.len = (uint32_t)len,
	};
	const char *path = getenv("LINMOT_SIM_PCAP");
	static pcap_dumper_t *dumper;
	static pcap_t *handle;

	if (!path)
		return;
	if (!dumper) {
		handle = pcap_open_dead(DLT_EN10MB, UINT16_MAX);
		dumper = pcap_dump_open(handle, path);
		assert_non_null(dumper);
	}
	pcap_dump((uint8_t *)dumper, &header, frame);
	pcap_dump_flush(dumper);
}

static uint32_t number(const uint8_t *bytes, size_t size, bool little_endian)
{
	uint32_t value = 0;

	for (size_t i = 0; i < size; i++)
		value = value << 8 | bytes[little_endian ? size - 1 - i : i];
	return value;
}

static void collect(struct sim_bus *bus, const uint8_t *frame, size_t len)
{
	size_t skip = number(frame + 12, 2, false) == ETH_P_8021Q ? 16 : 12;

	capture(frame, len);
	assert_true(len >= ETH_ZLEN);
	if (number(frame + skip, 4, false) == 0x88928001) {
		assert_int_equal(len, skip + 4 + sizeof(plc.inputs) + 4);
		memcpy(plc.inputs, frame + skip + 4, sizeof(plc.inputs));
		plc.input_counter = (uint16_t)number(frame + len - 4, 2, false);
		plc.input_status = frame[len - 2];
		plc.input_frames++;
		return;
	}
	assert_true(inbox.count < ARRAY_SIZE(inbox.frames));
	inbox.frames[inbox.count].len = 0;
	append_bytes(&inbox.frames[inbox.count++], frame + skip, len - skip);
}

void plc_start(const char *description)
{
	static uint32_t sequence;

	front_start(&sim_profinet_front);
	((struct pn_bus *)front.bus->priv)->output = collect;
	inbox.count = 0;
	sequence += 100;
	plc = (struct plc){ .sequence = sequence, .output_status = 0x35 };
	front_add(description);
}

static void send_bytes(const char *destination, const struct plc_bytes *payload)
{
	struct plc_bytes frame = { 0 };

	if (destination)
		plc_append(&frame, "%s", destination);
	else
		append_bytes(&frame, ((struct pn_node *)front.node->priv)->mac, ETH_ALEN);
	plc_append(&frame, OWN_MAC);
	append_bytes(&frame, payload->at, payload->len);
	capture(frame.at, frame.len);
	pn_bus_receive(front.bus, frame.at, frame.len);
}

void plc_send(const char *destination, const char *format, ...)
{
	struct plc_bytes payload = { 0 };
	va_list arguments;

	va_start(arguments, format);
	append(&payload, format, arguments);
	va_end(arguments);
	send_bytes(destination, &payload);
}

static struct plc_bytes take(unsigned int ms, bool ip_only)
{
	struct plc_bytes frame = { 0 };

	for (unsigned int step = 0;; step++) {
		for (unsigned int i = 0; i < inbox.count; i++) {
			if (ip_only && number(inbox.frames[i].at, 2, false) != ETH_P_IP)
				continue;
			frame = inbox.frames[i];
			memmove(inbox.frames + i, inbox.frames + i + 1,
				(--inbox.count - i) * sizeof(frame));
			return frame;
		}
		if (step == 10 * ms)
			return frame;
		sim_time_skip(100 * NS_PER_US);
	}
}

struct plc_bytes plc_receive(unsigned int ms)
{
	return take(ms, false);
}

void plc_expect(const char *pattern)
{
	struct plc_bytes frame = plc_receive(1);

	assert_bytes(frame.at, frame.len, pattern);
}

static void send_udp(uint16_t port, const struct plc_bytes *datagram)
{
	struct plc_bytes packet = { 0 };

	plc_append(&packet, "0800 4500 %04zX 0000 4000 4011 0000 C0A80001 C0A8000A",
		   datagram->len + 28);
	plc_append(&packet, "8894 %04X %04zX 0000", port, datagram->len + 8);
	append_bytes(&packet, datagram->at, datagram->len);
	send_bytes(NULL, &packet);
}

static void append_number(struct plc_bytes *bytes, size_t value, size_t size, bool little_endian)
{
	for (size_t i = 0; i < size; i++)
		plc_append(bytes, "%02zX", value >> 8 * (little_endian ? i : size - 1 - i) & 0xff);
}

static void append_body(struct plc_bytes *packet, uint32_t first, const struct plc_bytes *blocks,
			bool little_endian)
{
	const size_t words[] = { first, blocks->len, 1400, 0, blocks->len };

	append_number(packet, 20 + blocks->len, 2, little_endian);
	plc_append(packet, "0000 00 00");
	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		append_number(packet, words[i], 4, little_endian);
	append_bytes(packet, blocks->at, blocks->len);
}

void plc_repeat(void)
{
	send_udp(PN_RPC_PORT, &plc.request);
}

uint32_t plc_await(void)
{
	struct plc_bytes frame = take(2, true);

	assert_bytes(frame.at, frame.len,
		     "0800 45?? ???? ???? ???? ??11 ???? C0A8000A C0A80001 ???? 8894");
	plc.reply_port = (uint16_t)number(frame.at + 22, 2, false);
	plc.reply.len = 0;
	append_bytes(&plc.reply, frame.at + RPC_AT, frame.len - RPC_AT);
	plc.blocks.len = 0;
	if (plc.reply.len > BLOCKS_AT)
		append_bytes(&plc.blocks, plc.reply.at + BLOCKS_AT, plc.reply.len - BLOCKS_AT);
	return number(plc.reply.at + RPC_HEADER_BYTES, 4, plc.reply.at[4]);
}

uint32_t plc_call(uint16_t operation, const struct plc_bytes *blocks)
{
	bool little = plc.little_endian;
	struct plc_bytes *packet = &plc.request;

	packet->len = 0;
	plc_append(packet, "04 00 20 00 %s 00 00 00", little ? "10" : "00");
	plc_append(packet, "%s 8271 0001 FA4E 01CD",
		   little ? "0000A0DE 976C D111" : "DEA00000 6C97 11D1");
	plc_append(packet, "%s 8271 00A02442DF7D",
		   little ? "0100A0DE 976C D111" : "DEA00001 6C97 11D1");
	plc_append(packet, "%s 090A0B0C0D0E0F10 00000000",
		   little ? "04030201 0605 0807" : "01020304 0506 0708");
	append_number(packet, 1, 4, little);
	append_number(packet, ++plc.sequence, 4, little);
	append_number(packet, operation, 2, little);
	plc_append(packet, "FFFF FFFF");
	append_body(packet, 1400, blocks, little);
	plc_repeat();
	return plc_await();
}

static struct plc_bytes control_block(uint16_t type, uint16_t command)
{
	struct plc_bytes block = { 0 };

	plc_append(&block, "%04X 001C 0100 0000 " PLC_AR_UUID " 0007 0000 %04X 0000", type,
		   command);
	return block;
}

uint32_t plc_control(uint16_t operation, uint16_t type, uint16_t command)
{
	struct plc_bytes block = control_block(type, command);

	return plc_call(operation, &block);
}

void plc_confirm_ready(void)
{
	struct plc_bytes block = control_block(0x8112, 8), packet = plc.reply;

	packet.at[1] = 2;
	packet.len = RPC_HEADER_BYTES - 6;
	append_body(&packet, 0, &block, packet.at[4]);
	send_udp(plc.reply_port, &packet);
}

static void append_block(struct plc_bytes *blocks, uint16_t type, const struct plc_bytes *body)
{
	plc_append(blocks, "%04X %04zX 0100", type, body->len + 2);
	append_bytes(blocks, body->at, body->len);
}

static void append_iocr(struct plc_bytes *blocks, const struct plc_module *modules, bool output)
{
	struct plc_bytes body = { 0 }, lists[2] = { 0 };
	unsigned int offset = PLC_FIRST_OFFSET;

	plc_append(&lists[output],
		   "0000 0001 0000  0000 8000 0001  0000 8001 0002  0000 8002 0003");
	for (unsigned int slot = 1; modules->ident; modules++, slot++) {
		uint16_t size = output ? modules->output_size : modules->input_size;

		if (size) {
			plc_append(&lists[0], "%04X 0001 %04X", slot, offset);
			offset += size + 1U;
			if (output)
				plc.outputs[offset - 1] = 0x80;
		}
		if (output ? modules->input_size : modules->output_size)
			plc_append(&lists[1], "%04X 0001 %04X", slot, offset++);
	}
	plc_append(&body, "%04X %04X 8892 00000002 0050 %s 0020 0001 0001 0000 FFFFFFFF 000A 000A",
		   1 + output, 1 + output, output ? "FFFF" : "8001");
	plc_append(&body, "C000 000000000000 0001 00000000");
	for (size_t i = 0; i < 2; i++) {
		plc_append(&body, "%04zX", lists[i].len / 6);
		append_bytes(&body, lists[i].at, lists[i].len);
	}
	append_block(blocks, 0x0102, &body);
}

struct plc_bytes plc_connect_blocks(const struct plc_module *modules)
{
	struct plc_bytes blocks = { 0 };

	memset(plc.outputs, 0, sizeof(plc.outputs));
	plc_append(&blocks,
		   "0101 0039 0100 0001 " PLC_AR_UUID " 0007 " OWN_MAC
		   " DEA00000 6C97 11D1 8271 0001 0002 0003 40000011 0064 8892 0003 706C63");
	append_iocr(&blocks, modules, false);
	append_iocr(&blocks, modules, true);
	plc_append(&blocks, "0103 0016 0100 0001 8892 00000000 0001 0003 0009 00C8 C000 A000");
	plc_append(&blocks,
		   "0104 004A 0100 0001 00000000 0000 FA4E0000 0000 0004"
		   " 0001 FA4E0101 0000 0001 0000 0101  8000 FA4E8000 0000 0001 0000 0101"
		   " 8001 FA4E8001 0000 0001 0000 0101  8002 FA4E8001 0000 0001 0000 0101");
	for (unsigned int slot = 1; modules->ident; modules++, slot++) {
		struct plc_bytes body = { 0 };

		plc_append(&body, "0001 00000000 %04X %08X 0000 0001 0001 FA4E0101 %04X", slot,
			   modules->ident,
			   (modules->input_size ? 1 : 0) | (modules->output_size ? 2 : 0));
		if (modules->input_size)
			plc_append(&body, "0001 %04X 0101", modules->input_size);
		if (modules->output_size)
			plc_append(&body, "0002 %04X 0101", modules->output_size);
		append_block(&blocks, 0x0104, &body);
	}
	return blocks;
}

void plc_cycles(unsigned int count)
{
	while (count--) {
		struct plc_bytes frame = { 0 };

		plc.output_counter += 32;
		plc_append(&frame, "8892 %04X", plc.output_id);
		append_bytes(&frame, plc.outputs, sizeof(plc.outputs));
		plc_append(&frame, "%04X %02X 00", plc.output_counter, plc.output_status);
		send_bytes(NULL, &frame);
		front_wait_ms(1);
	}
}

void plc_connect(const struct plc_module *modules)
{
	struct plc_bytes blocks = plc_connect_blocks(modules);

	assert_int_equal(plc_call(PN_CONNECT, &blocks), 0);
	plc.output_id = (uint16_t)number(plc.blocks.at + 56, 2, false);
	assert_int_equal(plc_control(PN_CONTROL, 0x0110, 1), 0);
	plc_cycles(6);
	plc_await();
	assert_bytes(plc.blocks.at, plc.blocks.len,
		     "0112 001C 0100 0000 " PLC_AR_UUID " 0007 0000 0002 0000");
	plc_confirm_ready();
	plc_cycles(1);
	assert_string_equal(front_text("bus_state"), "data");
}
