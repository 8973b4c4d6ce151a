/* SPDX-License-Identifier: GPL-2.0 */
/* Counters and histograms with one writer at a time, and readers that take no lock. */
#ifndef LINMOT_CORE_STATS_H
#define LINMOT_CORE_STATS_H

#include <linux/atomic.h>
#include <linux/types.h>

/* Four buckets for each power of two, up to 2^32 ns. */
#define LINMOT_HISTOGRAM_BUCKETS 124

struct linmot_histogram {
	atomic64_t count;
	atomic64_t sum_ns;
	u32 min_ns;
	u32 max_ns;
	atomic64_t buckets[LINMOT_HISTOGRAM_BUCKETS];
};

/* Atomic only so that a 32-bit reader sees both halves of one value. */
static inline void linmot_counter_add(atomic64_t *counter, u64 amount)
{
	atomic64_set(counter, atomic64_read(counter) + amount);
}

void linmot_histogram_add(struct linmot_histogram *histogram, u64 value_ns);
/* The least value of a bucket; %LINMOT_HISTOGRAM_BUCKETS gives the end of the last. */
u64 linmot_histogram_floor(unsigned int bucket);

#endif /* LINMOT_CORE_STATS_H */
