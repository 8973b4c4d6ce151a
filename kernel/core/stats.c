// SPDX-License-Identifier: GPL-2.0
/* Log-linear histograms of delays. */

#include <linux/bitops.h>
#include <linux/limits.h>
#include <linux/minmax.h>

#include "core/stats.h"

static unsigned int histogram_bucket(u32 value)
{
	unsigned int shift;

	if (value < 4)
		return value;
	shift = __fls(value) - 2;
	return shift * 4 + (value >> shift);
}

u64 linmot_histogram_floor(unsigned int bucket)
{
	if (bucket < 4)
		return bucket;
	return (u64)(4 + bucket % 4) << (bucket / 4 - 1);
}

void linmot_histogram_add(struct linmot_histogram *histogram, u64 value_ns)
{
	u32 value = min_t(u64, value_ns, U32_MAX);

	if (value < histogram->min_ns || !atomic64_read(&histogram->count))
		WRITE_ONCE(histogram->min_ns, value);
	if (value > histogram->max_ns)
		WRITE_ONCE(histogram->max_ns, value);
	linmot_counter_add(&histogram->buckets[histogram_bucket(value)], 1);
	linmot_counter_add(&histogram->sum_ns, value);
	linmot_counter_add(&histogram->count, 1);
}
