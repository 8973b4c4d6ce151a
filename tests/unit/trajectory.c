// SPDX-License-Identifier: GPL-2.0-or-later
/* Trajectories as CSV, and the values between their rows. */
#include <errno.h>
#include <string.h>

#include "base/failure.h"
#include "formats/input.h"
#include "formats/trajectory.h"

/* Last, because it has a macro named fail. */
#include <setjmp.h>
#include <stdarg.h>
#include <cmocka.h>

#define MS UINT64_C(1000000)

static int parse(const char *csv, struct trajectory *trajectory)
{
	__autotext struct linmot_text text = {};

	return input_decode(&text, csv, strlen(csv)) ?: trajectory_read(trajectory, &text);
}

static void test_forms_read_alike(void **state)
{
	static const char *const forms[] = {
		"time_ms,position_mm,velocity_m_s\n0,-1.5,0\n2,0,0.25\n4,12.5,0\n",
		"\xef\xbb\xbfTime (s);Velocity [mm/s];POS/um\r\n1;0;-1500\r\n1,002;250;0\r\n\r\n1,004;0,0;12500",
		"A title\nt_us\tposition_cm\tvel_m_s\n0\t-0,15\t0\n2000\t0\t0,25\n4000\t1,25\t0\n",
	};

	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		struct trajectory trajectory = {};

		if (parse(forms[i], &trajectory))
			fail_msg("%zu: %s", i, failure_current()->text);
		assert_int_equal(trajectory.step_ns, 2 * MS);
		assert_int_equal(trajectory.duration_ns, 4 * MS);
		assert_int_equal(trajectory_at(&trajectory, 0).position, -15000);
		assert_int_equal(trajectory_at(&trajectory, 2 * MS).velocity, 250000);
		assert_int_equal(trajectory_at(&trajectory, 4 * MS).position, 125000);
		assert_int_equal(trajectory_at(&trajectory, 9 * MS).position, 125000);
		trajectory_free(&trajectory);
	}
}

static void test_values_between_rows_never_overshoot(void **state)
{
	struct trajectory trajectory = {};
	int32_t before = 0;

	assert_int_equal(parse("t_ms,pos_mm\n0,0\n10,0\n11,50\n100,51\n200,51\n", &trajectory), 0);
	assert_int_equal(trajectory.step_ns, 0);
	for (uint64_t time_ns = 0; time_ns <= 200 * MS; time_ns += MS / 10) {
		int32_t position = trajectory_at(&trajectory, time_ns).position;

		assert_in_range(position, before, time_ns <= 10 * MS ? 0 : 510000);
		before = position;
	}
	assert_int_equal(before, 510000);
	trajectory_free(&trajectory);
}

static void test_refusals(void **state)
{
	static const char *const cases[][2] = {
		{ "time_ms,position_mm\n0,0\n", "two rows or more" },
		{ "time_ms,position\n0,0\n2,1\n", "line 1: the column position has no known unit" },
		{ "time_ms,force_n\n0,0\n2,1\n", "add a column position_mm" },
		{ "time_ms,position_mm\n0,0\n2,1\n1,2\n", "line 4: the time does not rise" },
		{ "time_ms,position_mm\n0,0\n2,215000\n",
		  "line 3: a position of 215000 mm is out" },
		{ "time_s,position_mm\n0,0\n86401,1\n", "keep it within 86400" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct trajectory trajectory = {};

		assert_int_equal(parse(cases[i][0], &trajectory), -EILSEQ);
		if (!strstr(failure_text(-EILSEQ), cases[i][1]))
			fail_msg("%zu: %s", i, failure_text(-EILSEQ));
		trajectory_free(&trajectory);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_forms_read_alike),
		cmocka_unit_test(test_values_between_rows_never_overshoot),
		cmocka_unit_test(test_refusals),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
