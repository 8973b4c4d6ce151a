/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A simulated drive with no bus, under a clock that the test moves. */
#ifndef SIM_TEST_BENCH_H
#define SIM_TEST_BENCH_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>
#include <string.h>

#include "model/bench.h"
#include "model/service.h"

#define MM			       10000
#define bench_test(test)	       cmocka_unit_test_setup_teardown(test, bench_setup, bench_teardown)
#define assert_shown(key, expected)    assert_int_equal((int64_t)shown(key), expected)
#define assert_mm(expected, tolerance) assert_float_equal(shown("position_mm"), expected, tolerance)
#define command(id, ...)	       send_command(id, (const uint32_t[]){ __VA_ARGS__, [7] = 0 })

static struct sim_drive *drive;
static uint16_t command_count;

static inline void pass_ms(double ms)
{
	sim_time_skip((uint64_t)(ms * 1e6));
}

static inline double report_number(const struct sim_report *report, const char *key)
{
	const struct sim_report_item *item = sim_report_find(report, key);

	assert_non_null(item);
	return item->type == SIM_REPORT_REAL ? item->real : (double)item->integer;
}

static inline double shown(const char *key)
{
	static struct sim_report report;

	report.count = 0;
	sim_drive_show(drive, &report);
	sim_drive_show_memory(drive, &report);
	return report_number(&report, key);
}

static inline struct sim_status status(void)
{
	struct sim_status now;

	sim_drive_status(drive, &now);
	return now;
}

static inline void control(uint16_t word, double wait_ms)
{
	sim_drive_control_word(drive, word);
	pass_ms(wait_ms);
}

static inline void send_command(uint16_t id, const uint32_t *dwords)
{
	uint8_t params[SIM_COMMAND_BYTES];

	for (size_t i = 0; i < sizeof(params) / 4; i++)
		sim_put_le32(params + 4 * i, dwords[i]);
	command_count = (command_count + 1) & 0xf;
	sim_drive_command(drive, (uint16_t)(id << 4 | command_count), params, sizeof(params));
}

static inline void ignore_power(void *context, bool on)
{
}

static inline void boot(void)
{
	sim_drive_power_on(drive);
	command_count = 0;
	pass_ms(10);
}

static inline void replace_by(const char *model)
{
	sim_drive_swap(drive, sim_model_find(model));
	boot();
}

static inline void enable_homed(void)
{
	control(0x003e, 1);
	control(0x083f, 100);
	control(0x003f, 1);
	assert_int_equal(status().state_var & 0xfff0, 0x08c0);
	sim_drive_mark(drive);
}

static inline void acknowledge_and_enable(void)
{
	pass_ms(500);
	control(0x00be, 1);
	control(0x003f, 20);
	assert_shown("main_state", 8);
}

#define FAST 1000000
#define entry(id, link, header, ...) \
	add_entry(id, link, header, (const uint32_t[]){ __VA_ARGS__, [4] = 0 })

static inline void add_entry(uint16_t id, uint16_t link, uint16_t header, const uint32_t *dwords)
{
	uint8_t bytes[64] = { 0x01, 0xa7 };

	sim_put_le16(bytes + 2, link);
	sim_put_le16(bytes + 4, header);
	for (size_t i = 0; i < 4; i++)
		sim_put_le32(bytes + 6 + 4 * i, dwords[i]);
	assert_int_equal(sim_table_add(drive, id, sizeof(bytes)), SIM_OK);
	for (size_t i = 0; i < sizeof(bytes); i += 4)
		assert_false(
			sim_result_failed(sim_table_write(drive, id, sim_get_le32(bytes + i), 4)));
}

/* configuration.txt figure 13: curve 23, from 0 to 100 mm in 200 ms. */
static const uint32_t example_info[18] = {
	0x00030046, 0x0004000a, 0x6d617845, 0x5f656c70, 0x76727543, 0x00000065, 0x00000000,
	0x00170000, 0x00004e20, 0x0005001a, 0x4e200301, 0x00000000, 0x42400000, 0x0000000f,
};
static const uint32_t example_points[10] = {
	0x00000, 0x075ca, 0x1c8f2, 0x3d090, 0x64df8, 0x8f448, 0xb71b0, 0xd794e, 0xecc76, 0xf4240,
};

static inline void add_example_curve(void)
{
	assert_int_equal(sim_curve_add(drive, 23, 70, 40), SIM_OK);
	for (size_t i = 0; i < 18; i++)
		assert_int_equal(sim_curve_write(drive, 23, SIM_CURVE_INFO, example_info[i], 4),
				 i < 17 ? SIM_MORE : SIM_OK);
	for (size_t i = 0; i < 10; i++)
		assert_int_equal(sim_curve_write(drive, 23, SIM_CURVE_DATA, example_points[i], 4),
				 i < 9 ? SIM_MORE : SIM_OK);
}

static inline int bench_setup(void **state)
{
	pass_ms(1000);
	drive = sim_drive_new(sim_model_find("C1250"), 1, ignore_power, NULL);
	sim_drive_option(drive, "fast", NULL);
	boot();
	return 0;
}

static inline int bench_teardown(void **state)
{
	sim_drive_free(drive);
	return 0;
}

#endif
