// SPDX-License-Identifier: GPL-2.0-or-later
/* Where a command table may still go on, as its entries tell. */
#include "motion/table_plan.h"

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>
#include <cmocka.h>

#define GO(mm)	 ("vai-go-to-pos target_pos=" #mm "mm vmax=1m/s acc=1m/s2 dec=1m/s2")
#define STEP(mm) ("vai-increment-dem-pos pos_inc=" #mm "mm vmax=1m/s acc=1m/s2 dec=1m/s2")
#define FINISHED "wait-until-motion-finished"
#define TRIGGER	 "wait-until-rising-trigger-event"
#define DWELL	 "wait-time time=300ms"
#define IF(yes, no) \
	("if-cmd-table-var-1-less-than condition_value=3 goto_true=" #yes " goto_false=" #no)

static struct table_plan plan;

/* Each entry is linked to the next, and the axis starts at 0 mm. */
static void make(const char *const *texts)
{
	static struct entry_set set;

	memset(&set, 0, sizeof(set));
	for (uint16_t id = 1; texts[id - 1]; id++)
		assert_int_equal(entry_make(&set.by_id[id], "", texts[id] ? id + 1 : 0,
					    texts[id - 1], NULL),
				 0);
	table_plan_make(&plan, &set, 1, &(struct linmot_traits){},
			&(struct table_place){ .located = true });
}

#define MAKE(...) make((const char *const[]){ __VA_ARGS__, NULL })

static bool is_done(double at_mm, double travel_mm, uint64_t rest_ms)
{
	const struct table_place now = { true, linmot_mm(at_mm), linmot_mm(travel_mm),
					 rest_ms * 1000 };

	return !table_may_go_on(&plan, &now) && table_may_end_at(&plan, &now);
}

static void test_a_dwell_is_no_end(void **state)
{
	MAKE(GO(10), FINISHED, DWELL, GO(100));
	assert_false(is_done(10, 10, 299));
	assert_false(is_done(10, 10, 1000));
	assert_true(is_done(100, 100, 0));

	MAKE(GO(10), FINISHED, DWELL, DWELL);
	assert_false(is_done(10, 10, 599));
	assert_true(is_done(10, 10, 601));
}

static void test_travel_tells_a_wait_from_the_end(void **state)
{
	MAKE(TRIGGER, STEP(10), FINISHED, GO(0), FINISHED, TRIGGER, GO(10), FINISHED, GO(0));
	assert_false(is_done(0, 0, 100000));
	assert_false(is_done(0, 20, 100000));
	assert_true(is_done(0, 40, 0));
}

static void test_a_wait_at_the_end_never_shows_its_end(void **state)
{
	MAKE(GO(10), FINISHED, TRIGGER, "no-operation");
	assert_false(is_done(10, 10, 100000));
}

static void test_a_loop_that_moves_ends_in_silence(void **state)
{
	MAKE(GO(5), DWELL, GO(0), DWELL, IF(1, 6), "no-operation");
	assert_false(is_done(0, 10, 300));
	assert_true(is_done(0, 30, 1300));
}

static void test_a_loop_that_stands_may_last(void **state)
{
	MAKE(GO(5), FINISHED, IF(1, 4), GO(20));
	assert_false(is_done(5, 5, 100000));
	assert_true(is_done(20, 20, 0));

	MAKE(GO(5), FINISHED, IF(1, 4), "no-operation");
	assert_false(is_done(5, 5, 100000));
}

static void test_what_cannot_be_told_never_ends(void **state)
{
	MAKE(GO(5), FINISHED, GO(0), "start-command-table-command entry=1");
	assert_false(is_done(0, 10, 100000));
	MAKE("modify-command-table-16-bit-parameter-in-ram entry=2 parameter_offset=2 parameter_value=1",
	     GO(0));
	assert_false(is_done(0, 0, 100000));
	make((const char *const[]){ NULL });
	assert_false(is_done(0, 0, 100000));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_a_dwell_is_no_end),
		cmocka_unit_test(test_travel_tells_a_wait_from_the_end),
		cmocka_unit_test(test_a_wait_at_the_end_never_shows_its_end),
		cmocka_unit_test(test_a_loop_that_moves_ends_in_silence),
		cmocka_unit_test(test_a_loop_that_stands_may_last),
		cmocka_unit_test(test_what_cannot_be_told_never_ends),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
