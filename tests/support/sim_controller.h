/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A scripted PROFINET controller for the simulator's tests, at 02:00:00:00:00:01 and 192.168.0.1.
 * It talks to the drive that was added last. With LINMOT_SIM_PCAP set, it writes all frames there.
 */
#ifndef LINMOT_TESTS_SIM_CONTROLLER_H
#define LINMOT_TESTS_SIM_CONTROLLER_H

#include "sim_front.h"

#define PLC_AR_UUID "11111111 2222 3333 4444 555555555555"
/* The device's subslots come first in both frames, so the first module's data is here. */
#define PLC_FIRST_OFFSET 4

struct plc_bytes {
	uint8_t at[1518];
	size_t len;
};

struct plc_module {
	uint32_t ident;
	uint16_t input_size;
	uint16_t output_size;
};

struct plc {
	bool little_endian;
	uint32_t sequence;
	struct plc_bytes request;
	/* The last RPC packet from the device: its port, header, and blocks. */
	uint16_t reply_port;
	struct plc_bytes reply;
	struct plc_bytes blocks;

	/* Each module's data, and then its status bytes, follow those of the one before. */
	uint8_t inputs[80];
	uint8_t outputs[80];
	uint16_t input_counter;
	uint8_t input_status;
	unsigned int input_frames;
	uint16_t output_id;
	uint16_t output_counter;
	uint8_t output_status;
};

extern struct plc plc;

void plc_append(struct plc_bytes *bytes, const char *format, ...) SIM_PRINTF(2, 3);
/* "??" matches any byte. The bytes may go on after the pattern. */
void assert_bytes(const uint8_t *bytes, size_t len, const char *pattern);

void plc_start(const char *description);
/* From the EtherType on. A NULL @destination is the drive. */
void plc_send(const char *destination, const char *format, ...) SIM_PRINTF(2, 3);
/* The oldest acyclic frame from its EtherType on, waiting up to @ms. Its length is 0 if none. */
struct plc_bytes plc_receive(unsigned int ms);
void plc_expect(const char *pattern);

/* Sends plc.request again. */
void plc_repeat(void);
/* Waits for an RPC packet, and returns its first word: the status of a response. */
uint32_t plc_await(void);
uint32_t plc_call(uint16_t operation, const struct plc_bytes *blocks);
uint32_t plc_control(uint16_t operation, uint16_t type, uint16_t command);
void plc_confirm_ready(void);

/* A Connect request for a cycle of 1 ms. The list ends with an ident of 0. */
struct plc_bytes plc_connect_blocks(const struct plc_module *modules);
/* The whole start-up. */
void plc_connect(const struct plc_module *modules);
void plc_cycles(unsigned int count);

#endif
