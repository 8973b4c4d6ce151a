/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One of the simulator's buses in a cmocka test: no socket, and time that the test moves. */
#ifndef LINMOT_TESTS_SIM_FRONT_H
#define LINMOT_TESTS_SIM_FRONT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "sim/can/wire.h"
#include "sim/model/service.h"

struct front_rig {
	struct sim_bus *bus;
	/* The drive that was added last. */
	struct sim_node *node;
};

extern struct front_rig front;

/* Ends any earlier bus. */
void front_start(const struct sim_front *type);
int front_teardown(void **state);
/* Adds a drive, which should be "fast", and lets it boot. */
void front_add(const char *description);
void front_set(const char *option);
void front_fault(const char *name);
void front_wait_ms(unsigned int ms);

/* A key of `ctl show`. The text lasts until the next call. */
int64_t front_int(const char *key);
const char *front_text(const char *key);
uint32_t front_param(uint16_t upid);
void assert_front_says(const char *key, const char *part);
void assert_no_violation(void);

/* Bytes in hexadecimal, with any spaces. Returns their number. */
size_t front_parse_hex(const char *text, uint8_t *bytes, size_t size);

/* Frames are written as candump does: "601#40 00 10 00", "701#R". */
struct can_frame host_frame(const char *text);
void host_start(const struct sim_front *type, const char *description);
void host_send(const char *format, ...) SIM_PRINTF(1, 2);
/* The oldest frame that the host has received, waiting up to 20 ms for one. */
struct can_frame host_receive(void);
void host_expect(const char *format, ...) SIM_PRINTF(1, 2);
void host_exchange(const char *request, const char *response);
void host_expect_silence(unsigned int ms);
/* Forgets what was received; returns how many of those frames had @id, and the last in @last. */
unsigned int host_drain(canid_t id, struct can_frame *last);

#define front_test(test) cmocka_unit_test_teardown(test, front_teardown)

#endif
