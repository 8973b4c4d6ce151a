// SPDX-License-Identifier: GPL-2.0-or-later
/* Curves as CSV, and through them the CSV reader. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "base/failure.h"
#include "common/file.h"
#include "formats/curve_csv.h"
#include "formats/input.h"

/* Last, because it has a macro named fail. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <cmocka.h>

static int parse(const char *csv, struct curve **curve)
{
	__autotext struct linmot_text text = {};

	return input_decode(&text, csv, strlen(csv)) ?: curve_csv_read(&text, curve);
}

static char *print(const struct curve *curve)
{
	size_t size;
	char *csv;
	FILE *out = open_memstream(&csv, &size);

	assert_int_equal(curve_csv_write(out, curve), 0);
	fclose(out);
	return csv;
}

static void test_forms_read_alike(void **state)
{
	static const char *const forms[] = {
		"time_ms,position_mm\n0,-1.5\n2.5,0\n5,1234.5\n",
		"\xef\xbb\xbfTIME_MS, Position_MM\r\n0, -1.5\r\n\r\n2.5, 0\r\n5, 1234.5",
		"time_ms;position_mm\n0;-1,5\n2,5;0\n5;1.234,5\n;\n",
		"sep=;\nStroke, left axis\n\nTime (ms);Position [mm]\n0;-1,500\n2,500;0\n5;1 234,500\n",
		"time_ms\tposition_mm\n0\t\u22121,5\n2,5\t0\n5\t1234,5\n",
		"\"time_ms\",\"position_mm\"\n\"0\",\"-1,5\"\n\"2,5\",\"0\"\n\"5\",\"1234,5\"\n",
		"time_ms,position_mm,,\n0,-1.5,,\n# half way\n2.5,+0\n5,\"1,234.5\"\n",
		"note,position/\xb5m,t in s\n\"a, \"\"b\"\"\nc\",-1500,0\n,0,2.5e-3\nend,1'234'500,.005\n",
		"Time;Position\n[ms];[mm]\n0;-1,5\n2,5;0\n5;1234,5\n",
		"Time Ms,Position Mm\nms,mm\n0 ms,-1.5 mm\n2.5 ms,0\n5,1234.5 mm\n",
		"# time_us,position_m\n1000,-0.0015\n3500,0\n6000,1.2345\n",
	};
	static const int32_t points[] = { -15000, 0, 12345000 };

	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		__autofree struct curve *curve = NULL;

		if (parse(forms[i], &curve) || !curve) {
			fail_msg("form %zu: %s", i, failure_text(-EILSEQ));
			return;
		}
		assert_int_equal(curve_kind(curve), CURVE_TIME);
		assert_int_equal(curve_length(curve), 500);
		assert_int_equal(curve->count, 3);
		assert_memory_equal(curve->points, points, sizeof(points));
	}
}

static void assert_refused(const char *csv, const char *cause)
{
	struct curve *curve;

	assert_int_equal(parse(csv, &curve), -EILSEQ);
	if (strncmp(failure_text(-EILSEQ), cause, strlen(cause)) != 0)
		fail_msg("'%s' instead of '%s'", failure_text(-EILSEQ), cause);
}

#define HEAD "time_ms,position_mm\n"

static void test_refusals_name_line_and_cause(void **state)
{
	assert_refused("", "line 1: no header row");
	assert_refused("0,0\n1,1\n", "line 1: no header row");
	assert_refused(HEAD, "line 1: no rows");
	assert_refused(HEAD "0,0\n", "line 2: a curve needs at least 2");
	assert_refused("time,position_mm\n0,0\n1,1\n", "line 1: the column time has no unit");
	assert_refused("time_ms,position_ft\n0,0\n1,1\n", "line 1: 'ft' is no unit");
	assert_refused("time_ms,position_mm,pos_um\n0,0,0\n",
		       "line 1: column 'pos_um' says the same");
	assert_refused(HEAD "0,0\n1,0\n2,0\n3,0\n5,0\n6,0\n", "line 6: uneven steps");
	assert_refused(HEAD "0,0\n100,0\n200,0\n300,0\n403,0\n506,0\n609,0\n",
		       "line 5: uneven steps");
	assert_refused(HEAD "0,0\n1,0\n1,0\n", "line 4: time does not rise");
	assert_refused(HEAD "0,0\n1,214748.3648\n", "line 3: 214748.3648 mm does not fit 32 bits");
	assert_refused(HEAD "0,0\n1e8,0\n", "line 3: the curve's length");
	assert_refused(HEAD "-1e308,0\n1e308,0\n", "line 3: ");
	assert_refused(HEAD "0,0\n1,", "line 3: no value for position");
	assert_refused(HEAD "0,0\n1,\"2", "line 3: a quote is never closed");
	assert_refused(HEAD "s,mm\n0,0\n1,1\n", "line 2: 's' is not a number");
	assert_refused(HEAD "0,0\n1,1 m\n", "line 3: '1 m' is not a number");
	assert_refused(HEAD "0,0\n1,nan\n", "line 3: 'nan' is not a number");
	assert_refused(HEAD "0,0\n1,1\n#N/A,2\n", "line 4: '#N/A' is not a number");
	assert_refused(HEAD "0,0\n0,5,1,5\n", "line 3: 4 cells under a header of 2");
	assert_refused(HEAD "0,0\n1,\"1,500\"\n", "line 3: in '1,500' the ',' may be");
	assert_refused("time_ms;position_mm\n0;0\n1;1.500\n", "line 3: in '1.500' the '.' may be");
	assert_refused("time_ms;position_mm\n0;0,5\n1;1.5\n", "line 3: '1.5' does not use");
}

static void test_most_points(void **state)
{
	__autofree struct curve *curve = NULL;
	__autofree char *csv = NULL;
	size_t size;
	FILE *out = open_memstream(&csv, &size);

	fputs(HEAD, out);
	for (int i = 0; i < 16383; i++)
		fprintf(out, "%d,0\n", i);
	fflush(out);
	assert_int_equal(parse(csv, &curve), 0);
	fputs("16383,0\n", out);
	fclose(out);
	assert_refused(csv, "line 16385: too many points: the limit is 16383");
}

static void test_rounded_times_are_even(void **state)
{
	__autofree struct curve *curve = NULL;

	assert_int_equal(parse(HEAD "0,0\n0.33,1\n0.67,2\n1,3\n", &curve), 0);
	assert_int_equal(curve_length(curve), 100);
}

static void test_samples(void **state)
{
	static const char *const paths[] = { "tests/samples/curve.csv", "tests/samples/cam.csv" };
	static const uint32_t lengths[] = { 150300, 4096 };

	for (size_t i = 0; i < ARRAY_SIZE(paths); i++) {
		__autofree char *csv = NULL, *again = NULL;
		__autofree struct curve *curve = NULL;
		size_t size;

		assert_int_equal(linmot_file_read(paths[i], INPUT_SIZE_MAX, (void **)&csv, &size),
				 0);
		assert_int_equal(parse(csv, &curve), 0);
		assert_int_equal(curve_kind(curve), i ? CURVE_CAM : CURVE_TIME);
		assert_int_equal(curve_length(curve), lengths[i]);
		again = print(curve);
		assert_string_equal(again, csv);
	}
}

static void test_any_curve_survives(void **state)
{
	unsigned int seed = 1;

	for (int round = 0; round < 300; round++) {
		__autofree struct curve *curve = NULL, *again = NULL;
		__autofree char *csv = NULL;
		uint32_t length = ((uint32_t)rand_r(&seed) * 2 >> rand_r(&seed) % 32) ?: 1;
		size_t count = round ? 2 + rand_r(&seed) % 60 : CURVE_POINTS_MAX;

		assert_int_equal(curve_new(round % 2, round ? length : 1, count, &curve), 0);
		for (size_t i = 0; i < count; i++)
			curve->points[i] = (int32_t)((uint32_t)rand_r(&seed) * 3);
		csv = print(curve);
		if (parse(csv, &again))
			fail_msg("round %d: %s", round, failure_text(-EILSEQ));
		assert_true(curve_equal(curve, again));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_forms_read_alike),
		cmocka_unit_test(test_refusals_name_line_and_cause),
		cmocka_unit_test(test_most_points),
		cmocka_unit_test(test_rounded_times_are_even),
		cmocka_unit_test(test_samples),
		cmocka_unit_test(test_any_curve_survives),
	};

	return cmocka_run_group_tests_name("curve_csv", tests, NULL, NULL);
}
