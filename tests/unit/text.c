// SPDX-License-Identifier: GPL-2.0-or-later
/* Text in and out: encodings, numbers, escaping, files and plots. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <cmocka.h>
#include <math.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/base.h"
#include "common/escape.h"
#include "common/file.h"
#include "common/number.h"
#include "common/plot.h"
#include "common/text.h"
#include "common/unicode.h"

#define BYTES(literal) .bytes = (literal), .size = sizeof(literal) - 1

static void test_encodings(void **state)
{
	static const struct {
		const char *bytes;
		size_t size;
	} forms[] = {
		{ BYTES("a \u00b5\u20ac\nb\n") },
		{ BYTES("\xef\xbb\277a \u00b5\u20ac\r\nb\r\n") },
		{ BYTES("a\xa0\xb5\x80\rb\r\x1a") },
		{ BYTES("\xff\376a\0 \0\xb5\0\xac\x20\r\0\n\0b\0\n\0") },
		{ BYTES("\xfe\xff\0a\0 \0\xb5\x20\xac\0\n\0b\0\n") },
		{ BYTES("a\0 \0\xb5\0\xac\x20\n\0b\0\n\0") },
		{ BYTES("\xff\xfe\0\0a\0\0\0 \0\0\0\xb5\0\0\0\xac\x20\0\0\n\0\0\0b\0\0\0\n\0\0\0") },
	};
	struct linmot_text text;

	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		assert_int_equal(linmot_text_decode(&text, forms[i].bytes, forms[i].size, 99, NULL),
				 0);
		assert_string_equal(linmot_text_line(&text), "a \u00b5\u20ac");
		assert_string_equal(linmot_text_line(&text), "b");
		assert_int_equal(text.line, 2);
		assert_null(linmot_text_line(&text));
		linmot_text_free(&text);
	}
}

static void test_what_is_not_text(void **state)
{
	static const struct {
		const char *bytes;
		size_t size;
		unsigned int line;
		const char *cause;
	} cases[] = {
		{ BYTES("first\nsec\0nd"), 2, "NUL" },
		{ BYTES("\xff\376a\0\n\0b"), 2, "cut off" },
		{ BYTES("\xff\xfe\x00\330a\0"), 1, "UTF-16" },
		{ BYTES("\xef\xbb\xbf\xb5"), 1, "UTF-8" },
		{ BYTES("PK\3\4xl"), 0, "workbook" },
		{ BYTES("more than sixteen bytes"), 0, "limit of 16" },
	};
	struct linmot_problem problem;
	struct linmot_text text;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_int_equal(linmot_text_decode(&text, cases[i].bytes, cases[i].size, 16,
						    &problem),
				 -EINVAL);
		assert_int_equal(problem.line, cases[i].line);
		assert_non_null(strstr(problem.text, cases[i].cause));
	}
}

static void test_numbers(void **state)
{
	static const char *const hex[] = { "13A6", "13a6h", "0x13A6", "0X000013a6" };
	static const char *const wrong[] = {
		"", "h", "0x", "0x1h", " 1", "1 ", "1.0", "--1", "0x-1"
	};
	char out[LINMOT_FIXED_SIZE];
	const char *rest;
	uint32_t word;
	int64_t whole;
	double real;

	for (size_t i = 0; i < ARRAY_SIZE(hex); i++)
		assert_true(!linmot_parse_hex(hex[i], UINT16_MAX, &word) && word == 0x13a6);
	for (size_t i = 0; i < ARRAY_SIZE(wrong); i++)
		assert_int_equal(linmot_parse_integer(wrong[i], INT64_MIN, INT64_MAX, &whole),
				 -EINVAL);
	assert_int_equal(linmot_parse_hex("100000000", UINT32_MAX, &word), -ERANGE);
	assert_int_equal(linmot_parse_integer("18446744073709551617", 0, INT64_MAX, &whole),
			 -ERANGE);
	assert_true(!linmot_parse_integer("-010", -99, 0, &whole) && whole == -10);

	assert_true(!linmot_parse_decimal("-.5e1mm", &real, &rest) && real == -5);
	assert_string_equal(rest, "mm");
	assert_int_equal(linmot_parse_decimal("nan", &real, NULL), -EINVAL);
	assert_int_equal(linmot_parse_decimal("0x10", &real, &rest), -EINVAL);
	assert_int_equal(linmot_parse_decimal("1e999", &real, NULL), -ERANGE);

	assert_string_equal(linmot_format_fixed(out, -5, 4), "-0.0005");
	assert_string_equal(linmot_format_fixed(out, 500000, 4), "50");
	assert_string_equal(linmot_format_fixed(out, INT64_MIN, 18), "-9.223372036854775808");
}

static void assert_written(void (*write)(FILE *, const char *), const char *text,
			   const char *expected)
{
	char out[100] = "";
	FILE *file = fmemopen(out, sizeof(out), "w");

	write(file, text);
	fclose(file);
	assert_string_equal(out, expected);
}

static void test_escapes(void **state)
{
	assert_written(linmot_escape_print, "a\x1b[2J\n", "a\\x1b[2J\\x0a");
	assert_written(linmot_escape_print, "gro\xdf \x9d", "gro\u00df \\x9d");
	assert_written(linmot_escape_print, "\xe2\x80\xae\xef\xbf\xbf", "\\u202e\\uffff");
	assert_written(linmot_escape_csv, "plain", "plain");
	assert_written(linmot_escape_csv, "a,\"b\"", "\"a,\"\"b\"\"\"");
	assert_written(linmot_escape_csv, " =1+1", "\"' =1+1\"");
	assert_written(linmot_escape_xml, "<a b='&'>\1", "&lt;a b=&#39;&amp;&#39;&gt;\\x01");
}

static void test_any_bytes_become_plain_text(void **state)
{
	unsigned int seed = 1;

	for (int round = 0; round < 20000; round++) {
		char bytes[6], once[LINMOT_ESCAPED_SIZE(6)], twice[sizeof(once)];
		size_t room = 1 + rand_r(&seed) % sizeof(once);

		for (size_t i = 0; i < sizeof(bytes); i++)
			bytes[i] = (char)rand_r(&seed);
		linmot_escape_text(once, room, bytes, sizeof(bytes));
		assert_true(strlen(once) < room && linmot_utf8_valid(once, strlen(once)));
		for (const char *c = once; *c; c++)
			assert_true((uint8_t)*c >= ' ' && *c != 0x7f);
		assert_string_equal(linmot_escape_text(twice, sizeof(twice), once, sizeof(once)),
				    once);
	}
}

static void assert_content(const char *path, const char *expected)
{
	size_t size;
	void *bytes;

	assert_int_equal(linmot_file_read(path, 100, &bytes, &size), 0);
	assert_string_equal(bytes, expected);
	free(bytes);
}

static void test_a_failed_write_keeps_the_old_file(void **state)
{
	char folder[] = "/tmp/linmot-file-XXXXXX", path[64], link[64];
	struct rlimit before, small;
	struct stat status;
	size_t size;
	void *bytes;
	int err;

	assert_non_null(mkdtemp(folder));
	snprintf(path, sizeof(path), "%s/file", folder);
	snprintf(link, sizeof(link), "%s/link", folder);
	assert_int_equal(linmot_file_write(path, "first", 5), 0);
	assert_int_equal(chmod(path, 0640) || symlink(path, link), 0);
	assert_int_equal(linmot_file_write(link, "second", 6), 0);
	assert_content(path, "second");
	assert_true(!stat(path, &status) && (status.st_mode & 0777) == 0640);
	assert_int_equal(linmot_file_read(path, 5, &bytes, &size), -EFBIG);

	getrlimit(RLIMIT_FSIZE, &before);
	small = (struct rlimit){ 3, before.rlim_max };
	signal(SIGXFSZ, SIG_IGN);
	setrlimit(RLIMIT_FSIZE, &small);
	err = linmot_file_write(path, "third", 5);
	setrlimit(RLIMIT_FSIZE, &before);
	assert_int_equal(err, -EFBIG);
	assert_content(path, "second");

	/* No temporary file is left. */
	assert_int_equal(unlink(link) || unlink(path) || rmdir(folder), 0);
}

static void test_plots(void **state)
{
	__autofree char *svg = NULL, *drawn = NULL;
	static double x[100000], y[ARRAY_SIZE(x)];
	struct linmot_plot_series series = { "</svg>", "mm", x, y, ARRAY_SIZE(x) };
	struct linmot_plot plot = { "a\x1b&", "ms", &series, 1 };
	size_t size;
	FILE *file;

	for (size_t i = 0; i < ARRAY_SIZE(x); i++)
		x[i] = (double)i;
	y[50000] = 7;
	y[75000] = NAN;

	file = open_memstream(&svg, &size);
	linmot_plot_svg(&plot, file);
	fclose(file);
	assert_in_range(size, 1000, 30000);
	assert_non_null(strstr(svg, ">a\\x1b&amp;<"));
	assert_non_null(strstr(svg, "class='gap' d='M584 "));
	assert_non_null(strstr(svg, "V11.8V"));
	assert_string_equal(strstr(svg, "</svg>"), "</svg>\n");

	file = open_memstream(&drawn, &size);
	assert_int_equal(linmot_plot_terminal(&plot, file, 40, 7, false), 0);
	fclose(file);
	assert_string_equal(drawn, "a\\x1b&\n"
				   "mm over ms: </svg>\n"
				   "          7 |             *\n"
				   "            |             *\n"
				   "            |             *\n"
				   "          0 |**************************\n"
				   "            +-------------------x------\n"
				   "             0                    99999\n");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_encodings),
		cmocka_unit_test(test_what_is_not_text),
		cmocka_unit_test(test_numbers),
		cmocka_unit_test(test_escapes),
		cmocka_unit_test(test_any_bytes_become_plain_text),
		cmocka_unit_test(test_a_failed_write_keeps_the_old_file),
		cmocka_unit_test(test_plots),
	};

	return cmocka_run_group_tests_name("text", tests, NULL, NULL);
}
