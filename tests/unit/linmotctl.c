// SPDX-License-Identifier: GPL-2.0-or-later
/* What linmotctl reads from its options and its environment. */
#include <errno.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#include "linmotctl/ctl_private.h"

static void test_times(void **state)
{
	static const struct {
		const char *text;
		int result;
		uint64_t time_us;
	} cases[] = {
		{ "0", 0, 0 },	     { "1.5 S", 0, 1500000 }, { "100h", 0, 360000000000 },
		{ "5", -EINVAL, 1 }, { "-1s", -EINVAL, 1 },   { "1e9s", -EINVAL, 1 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct ctl ctl = { .options = { { "timeout", cases[i].text } }, .option_count = 1 };
		uint64_t time_us = 1;

		assert_int_equal(ctl_option_time(&ctl, "timeout", &time_us), cases[i].result);
		assert_int_equal(time_us, cases[i].time_us);
	}
}

static void test_an_empty_locale_variable_is_not_set(void **state)
{
	setenv("LC_ALL", "", true);
	setenv("LC_CTYPE", "C.UTF-8", true);
	assert_true(ctl_terminal_takes_utf8());
	setenv("LC_ALL", "C", true);
	assert_false(ctl_terminal_takes_utf8());
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_times),
		cmocka_unit_test(test_an_empty_locale_variable_is_not_set),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
