// SPDX-License-Identifier: GPL-2.0-or-later
/* The configuration's syntax, and the keys that all buses share. */
#include <iconv.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "base/failure.h"
#include "config/section.h"

/* Last, since its macro fail() has the name of one of the daemon's functions. */
#include <cmocka.h>

/* Lines 1 to 4, and 5 to 7. */
#define BUS   "[bus b]\nprotocol = powerlink\ninterface = eth1\ncycle = 1ms\n"
#define DRIVE "[drive x]\nbus = b\nnode = 10\n"

static const struct drive_config *first_drive(const struct config *config)
{
	return STAILQ_FIRST(&STAILQ_FIRST(&config->buses)->drives);
}

static uint64_t cookie_of_bytes(const void *bytes, size_t size)
{
	struct config *config;
	uint64_t cookie;
	int ret = config_parse("f", bytes, size, &config);

	if (ret < 0)
		fail_msg("%s", failure_text(ret));
	cookie = first_drive(config)->cookie.given;
	config_unref(config);
	return cookie;
}

static uint64_t cookie_of(const char *text)
{
	return cookie_of_bytes(text, strlen(text));
}

static void assert_refused(const char *text, const char *start)
{
	struct config *config;
	int ret = config_parse("f", text, strlen(text), &config);

	if (ret == 0)
		fail_msg("accepted, but expected '%s'", start);
	if (strncmp(failure_text(ret), start, strlen(start)) != 0 ||
	    !strstr(failure_text(ret), "; "))
		fail_msg("expected '%s' and a remedy, but got '%s'", start, failure_text(ret));
}

static void version_1_is_read(void **state)
{
	const struct drive_config *x;
	struct config *config;

	assert_int_equal(config_load("tests/samples/linmotd-1.conf", &config), 0);
	x = first_drive(config);
	assert_string_equal(x->bus->interface, "eth1");
	assert_int_equal(x->bus->cycle_ns, 500000);
	assert_int_equal(x->bus->phase_ns, 100000);
	assert_int_equal(x->bus->spin_ns, 20000);
	assert_int_equal(x->bus->cpu, 1);
	assert_int_equal(x->bus->priority, 85);
	assert_int_equal(x->watchdog_us, 20000);
	assert_int_equal(x->ring_slots, 4096);
	assert_int_equal(x->queue_slots, 2048);
	assert_int_equal(x->stop, STOP_MODE_ABORT);
	assert_int_equal(x->stop_timeout_ms, 1500);
	assert_int_equal(x->read_upids.count, 2);
	assert_int_equal(x->read_upids.values[1], 0x1b93);
	assert_int_equal(x->write_upids.values[0], 0x13a6);
	assert_int_equal(x->traits.position_step, 100);
	assert_int_equal(x->traits.velocity_step, 500);
	assert_int_equal(x->traits.acceleration_step, 2000);
	assert_int_equal(x->traits.modulo, 3600000);
	assert_int_equal(x->traits.stream_period_ns, 2000000);
	config_unref(config);
}

/* A later daemon that computed another would restart every drive on an upgrade. */
static void cookies_stay_as_they_are(void **state)
{
	assert_int_equal(cookie_of(BUS DRIVE "watchdog = 20ms\nread_upids = 0x1B8D\n"),
			 0x4c443f09efa02ca3);
}

/* The file reads a time as linmotctl does, and still as the first release did. */
static void times_have_every_spelling(void **state)
{
	static const char *const same[][2] = {
		{ "1min", "60s" },	  { "0.01 h", "36s" },
		{ "+2S", "2s" },	  { "2.\ts", "2s" },
		{ ".2e1 \t s", "2s" },	  { "2000MS", "2s" },
		{ "2e6\u00b5S", "2s" },	  { "2E+6 \u03bcs", "2s" },
		{ "2000000000nS", "2s" }, { "2000000000.004ns", "2s" },
		{ "OFF", "0" },		  { "-0ms", "0" },
		{ "1e-400s", "0" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(same); i++) {
		char texts[2][256];

		for (size_t j = 0; j < 2; j++)
			snprintf(texts[j], sizeof(texts[j]), BUS DRIVE "watchdog = %s\n",
				 same[i][j]);
		if (cookie_of(texts[0]) != cookie_of(texts[1]))
			fail_msg("%s is not read as %s", same[i][0], same[i][1]);
	}
}

static void spelling_changes_nothing(void **state)
{
	static const char *const texts[] = {
		DRIVE "watchdog = 1.5ms\n" BUS,
		BUS "[drive x]\nwatchdog=1500us\nnode=0xA\nbus=b",
		BUS
		"  [ Drive \"x\" ]  # left\n\tBUS = B\n\tNode: 0Ah\n\tWatchdog = 1.5 MS ; short\n",
		BUS "[drive x]\r\nbus = 'b'\r\n\r\nnode = 010\r\nwatchdog = \"1500\u00b5s\"\r\n",
		BUS "[drive x]\rbus = b\rnode = +10\rwatchdog\u00a0=\u00a00.0015\u00a0s\r",
		BUS DRIVE "; f\xfcr die Last\nwatchdog = 1500 \xb5s\n",
		"\xef\xbb\xbf" BUS DRIVE "watchdog = 1.5e3us\n",
	};
	uint64_t cookie = cookie_of(BUS DRIVE "watchdog = 1.5ms\n");

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		if (cookie_of(texts[i]) != cookie)
			fail_msg("this is read differently: %s", texts[i]);
	assert_int_not_equal(cookie_of(BUS DRIVE "watchdog = 1.6ms\n"), cookie);
	assert_int_not_equal(cookie_of(BUS "cpu = 0\n" DRIVE "watchdog = 1.5ms\n"), cookie);
}

static bool has_same_effect(const char *a, const char *b)
{
	struct config *first, *second;
	bool same;

	assert_int_equal(config_parse("f", a, strlen(a), &first), 0);
	assert_int_equal(config_parse("f", b, strlen(b), &second), 0);
	same = first_drive(first)->cookie.effective == first_drive(second)->cookie.effective;
	config_unref(first);
	config_unref(second);
	return same;
}

static void a_default_is_no_change(void **state)
{
	static const char defaults[] = BUS
		"priority = 80\nphase = 0\nlisten = 0.1s\n" DRIVE
		"queue_slots = 512\nring_slots = 1024\nwatchdog = 100ms\nstop = quick-stop\n"
		"stop_timeout = 500ms\nposition_step = 1000\nread_upids =\n";

	assert_true(has_same_effect(BUS DRIVE, defaults));
	assert_false(has_same_effect(BUS DRIVE, BUS DRIVE "queue_slots = 1024\n"));
	assert_false(has_same_effect(BUS DRIVE, BUS DRIVE "watchdog = off\n"));
	assert_false(has_same_effect(BUS DRIVE, BUS DRIVE "product = 0\n"));
	assert_false(has_same_effect(BUS DRIVE, BUS "cpu = 0\n" DRIVE));
}

static void upids_are_always_hexadecimal(void **state)
{
	assert_int_equal(cookie_of(BUS DRIVE "read_upids = 1450, 1b8d\n"),
			 cookie_of(BUS DRIVE "read_upids = 0x1450 1B8Dh\n"));
}

static void wide_encodings_are_read(void **state)
{
	static const char *const encodings[] = { "UTF-16", "UTF-16LE", "UTF-16BE", "UTF-32" };

	for (size_t i = 0; i < ARRAY_SIZE(encodings); i++) {
		char text[] = BUS DRIVE, wide[4 * sizeof(text)], *from = text, *to = wide;
		size_t left = strlen(text), room = sizeof(wide);
		iconv_t converter = iconv_open(encodings[i], "UTF-8");

		assert_int_equal(iconv(converter, &from, &left, &to, &room), 0);
		iconv_close(converter);
		assert_int_equal(cookie_of_bytes(wide, to - wide), cookie_of(text));
	}
}

static void mistakes_name_line_and_remedy(void **state)
{
	static const char *const rows[][2] = {
		{ "", "f:1: the file is empty" },
		{ "cycle = 1ms\n", "f:1: 'cycle' is in no section" },
		{ "\n[axis x]\n", "f:2: 'axis' is no kind of section" },
		{ "[bus b\n", "f:1: a section's line must end" },
		{ "[bus]\n", "f:1: '' is no name for a bus" },
		{ "[drive 1st]\n", "f:1: '1st' is no name" },
		{ "[drive ../x]\n", "f:1: '../x' is no name" },
		{ "[drive a2345678901234567890123456789012]\n", "f:1: 'a2345678901234567890" },
		{ "[linmotd]\nversion = 2\nnew = 1\n", "f:2: the file has version 2" },
		{ "[linmotd]\ngroup = x\n", "f:2: the key 'group' is unknown" },
		{ "[bus b]\n", "f:1: the protocol of [bus b] is missing" },
		{ "[bus b]\nprotocol = ethercat\n", "f:2: the protocol of [bus b] is unknown" },
		{ "[bus b]\nprotocol = powerlink\ncycle = 1ms\n",
		  "f:1: [bus b] lacks 'interface'" },
		{ BUS "cycle = 2ms\n", "f:5: line 4 sets 'cycle' already" },
		{ BUS "phase\n", "f:5: this is neither a section nor a key" },
		{ BUS "phase\ncpu = 1\n", "f:5: this is neither a section nor a key" },
		{ BUS "phase = 1ms\n", "f:5: the phase is not within" },
		{ BUS "phase = 100\n", "f:5: phase: '100' is not a time" },
		{ BUS "phase = 0,5ms\n", "f:5: phase: '0,5ms' is not a time" },
		{ BUS "phase = -1us\n", "f:5: phase: -1us is out of range" },
		{ BUS "phase = 1e400s\n", "f:5: phase: " },
		{ BUS "priority = 100\n", "f:5: priority: 100 is out of range" },
		{ BUS "cpu =\n", "f:5: cpu: '' is not a whole number" },
		{ BUS "[bus B]\n", "f:5: line 1 has this section already" },
		{ BUS "[bus c]\nprotocol = powerlink\ninterface = eth1\ncycle = 1ms\n",
		  "f:7: the bus b has eth1 already" },
		{ BUS "[drive x]\nnode = 1\n", "f:5: [drive x] lacks 'bus'" },
		{ BUS "[drive x]\nbus = c\n", "f:6: there is no [bus c]" },
		{ BUS "[drive x]\nbus = b\n", "f:5: [drive x] lacks 'node'" },
		{ BUS "[drive x]\nbus = b\nnode = 240\n", "f:7: powerlink has no node 240" },
		{ BUS "[drive x]\nbus = b\nnode = 1.0\n",
		  "f:7: node: '1.0' is not a whole number" },
		{ BUS DRIVE "[drive y]\nbus = b\nnode = 10\n", "f:10: x is node 10 already" },
		{ BUS DRIVE "wachdog = 1s\n", "f:8: the key 'wachdog' is unknown" },
		{ BUS DRIVE "watchdog = 500us\n", "f:8: the watchdog is shorter" },
		{ BUS DRIVE "watchdog = 0.1ns\n", "f:8: watchdog: 0.1ns is too fine" },
		{ BUS DRIVE "watchdog = 2min\n",
		  "f:8: watchdog: 2min is out of range; give 0 to 60s" },
		{ BUS DRIVE "watchdog = 100ns\n", "f:8: watchdog: 100ns is too fine" },
		{ BUS DRIVE "ring_slots = 1000\n", "f:8: 1000 is no power of two; take 1024" },
		{ BUS DRIVE "max_speed = 5\n", "f:8: max_speed: '5' is not a speed" },
		{ BUS DRIVE "max_speed = 0\n", "f:8: max_speed: 0 is out of range" },
		{ BUS DRIVE "max_acceleration = 1m/s\n", "f:8: max_acceleration: '1m/s' is not" },
		{ BUS DRIVE "position_window = -1mm\n", "f:8: position_window: -1mm is out" },
		{ BUS DRIVE "stop = brake\n", "f:8: stop: 'brake' is unknown" },
		{ BUS DRIVE "write_upids = 13A6 1 0x13a6\n", "f:8: write_upids: 13A6h is listed" },
		{ BUS DRIVE "read_upids = 0x10000\n", "f:8: read_upids: " },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++)
		assert_refused(rows[i][0], rows[i][1]);
}

static void assert_refused_repeated(const char *head, const char *format, unsigned int count,
				    const char *start)
{
	__autofree char *text = NULL;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	fputs(head, out);
	for (unsigned int i = 1; i <= count; i++)
		fprintf(out, format, i);
	fclose(out);
	assert_refused(text, start);
}

static void limits_are_stated(void **state)
{
	assert_refused_repeated("", "[bus b%u]\n", CONFIG_SECTIONS_MAX + 1, "f:1025: too many");
	assert_refused_repeated("[bus b]\n", "k%u = 1\n", CONFIG_KEYS_MAX + 1, "f:130: too many");
	assert_refused_repeated(BUS DRIVE "read_upids =", " %uh", 17, "f:8: read_upids: the list");
	assert_refused_repeated(BUS DRIVE "stop =", " %u", 2000, "f:8: the line is too long");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(version_1_is_read),
		cmocka_unit_test(cookies_stay_as_they_are),
		cmocka_unit_test(times_have_every_spelling),
		cmocka_unit_test(spelling_changes_nothing),
		cmocka_unit_test(a_default_is_no_change),
		cmocka_unit_test(upids_are_always_hexadecimal),
		cmocka_unit_test(wide_encodings_are_read),
		cmocka_unit_test(mistakes_name_line_and_remedy),
		cmocka_unit_test(limits_are_stated),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
