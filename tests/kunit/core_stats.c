// SPDX-License-Identifier: GPL-2.0
/* The histogram's buckets. */

#include <kunit/test.h>

#include "core/stats.h"

static void each_bucket_takes_its_own_range(struct kunit *test)
{
	struct linmot_histogram *histogram = kunit_kzalloc(test, sizeof(*histogram), GFP_KERNEL);
	unsigned int i;

	KUNIT_ASSERT_NOT_NULL(test, histogram);
	for (i = 0; i < LINMOT_HISTOGRAM_BUCKETS; i++) {
		linmot_histogram_add(histogram, linmot_histogram_floor(i));
		linmot_histogram_add(histogram, linmot_histogram_floor(i + 1) - 1);
		KUNIT_EXPECT_EQ(test, atomic64_read(&histogram->buckets[i]), 2);
	}
	KUNIT_EXPECT_EQ(test, linmot_histogram_floor(LINMOT_HISTOGRAM_BUCKETS), BIT_ULL(32));
}

static void extremes_are_exact_and_saturate(struct kunit *test)
{
	struct linmot_histogram *histogram = kunit_kzalloc(test, sizeof(*histogram), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, histogram);
	linmot_histogram_add(histogram, 4200);
	linmot_histogram_add(histogram, 3300);
	KUNIT_EXPECT_EQ(test, histogram->min_ns, 3300);
	KUNIT_EXPECT_EQ(test, histogram->max_ns, 4200);
	KUNIT_EXPECT_EQ(test, atomic64_read(&histogram->sum_ns), 7500);
	linmot_histogram_add(histogram, U64_MAX);
	KUNIT_EXPECT_EQ(test, histogram->max_ns, U32_MAX);
	KUNIT_EXPECT_EQ(test, atomic64_read(&histogram->count), 3);
}

static struct kunit_case stats_cases[] = { KUNIT_CASE(each_bucket_takes_its_own_range),
					   KUNIT_CASE(extremes_are_exact_and_saturate),
					   {} };

static struct kunit_suite stats_suite = {
	.name = "linmot_core_stats",
	.test_cases = stats_cases,
};
kunit_test_suite(stats_suite);
