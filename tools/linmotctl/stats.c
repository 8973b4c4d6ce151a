// SPDX-License-Identifier: GPL-2.0-or-later
/* stats: the kernel's counters and timing histograms. */
#include <errno.h>
#include <math.h>
#include <string.h>
#include <sys/param.h>

#include "linmotctl/ctl_private.h"

#define BAR_WIDTH 40

/* The members of GetHistograms()'s structures. */
enum {
	HISTOGRAM_NAME,
	HISTOGRAM_COUNT,
	HISTOGRAM_SUM,
	HISTOGRAM_MIN,
	HISTOGRAM_MAX,
	HISTOGRAM_BUCKETS
};
enum {
	BUCKET_FROM,
	BUCKET_TO,
	BUCKET_COUNT
};

static double number_at(json_object *structure, size_t index)
{
	return json_object_get_double(json_object_array_get_idx(structure, index));
}

/* The upper end of the bucket that the @share of all values reaches, so never too good. */
static double percentile_ns(json_object *histogram, double share)
{
	json_object *buckets = json_object_array_get_idx(histogram, HISTOGRAM_BUCKETS), *bucket;
	double rest = share * number_at(histogram, HISTOGRAM_COUNT);
	double max_ns = number_at(histogram, HISTOGRAM_MAX);

	json_for_each(bucket, buckets) {
		rest -= number_at(bucket, BUCKET_COUNT);
		if (rest <= 0)
			return MIN(number_at(bucket, BUCKET_TO), max_ns);
	}
	return max_ns;
}

static json_object *summarize(json_object *histogram, bool buckets)
{
	double count = number_at(histogram, HISTOGRAM_COUNT);
	json_object *row = json_object_new_object();
	const struct {
		const char *key;
		double ns;
	} figures[] = {
		{ "min_us", number_at(histogram, HISTOGRAM_MIN) },
		{ "mean_us", number_at(histogram, HISTOGRAM_SUM) / count },
		{ "p99_us", percentile_ns(histogram, 0.99) },
		{ "p999_us", percentile_ns(histogram, 0.999) },
		{ "max_us", number_at(histogram, HISTOGRAM_MAX) },
	};

	json_object_object_add(row, "name",
			       json_object_get(
				       json_object_array_get_idx(histogram, HISTOGRAM_NAME)));
	json_object_object_add(row, "count", json_object_new_int64(count));
	for (size_t i = 0; i < ARRAY_SIZE(figures); i++)
		json_object_object_add(row, figures[i].key,
				       ctl_json_decimal(count ? figures[i].ns / 1000 : NAN, 2));
	if (buckets)
		json_object_object_add(
			row, "buckets",
			json_object_get(json_object_array_get_idx(histogram, HISTOGRAM_BUCKETS)));
	return row;
}

int stats_timing(struct ctl *ctl, const char *bus, bool buckets, json_object **timing)
{
	__autojson json_object *histograms = NULL;
	int ret = ctl_fetch(ctl, bus, NULL, "GetHistograms", &histograms);
	json_object *histogram;

	if (ret < 0)
		return ret;
	*timing = json_object_new_array();
	json_for_each(histogram, histograms)
		json_object_array_add(*timing, summarize(histogram, buckets));
	return 0;
}

/* The bars are logarithmic, since the rare late cycle is the one to see. */
static void draw(const char *bus, json_object *row)
{
	double total = json_integer(row, "count");
	json_object *bucket;

	printf("\n%s %s:\n", bus, json_text(row, "name"));
	json_for_each(bucket, json_member(row, "buckets")) {
		double count = number_at(bucket, BUCKET_COUNT);

		printf("  %10.3f to %10.3f us %12.0f ", number_at(bucket, BUCKET_FROM) / 1000,
		       number_at(bucket, BUCKET_TO) / 1000, count);
		for (int i = 0; i < MIN(BAR_WIDTH * log1p(count) / log1p(total), BAR_WIDTH); i++)
			putchar('#');
		putchar('\n');
	}
}

static int add_stats(struct ctl *ctl, json_object *list, const char *name, bool is_bus)
{
	json_object *entry = json_object_new_object(), *counters = NULL, *timing = NULL;
	int ret = ctl_fetch(ctl, is_bus ? name : NULL, name, "GetCounters", &counters);

	json_object_object_add(list, name, entry);
	json_object_object_add(entry, "counters", counters);
	if (ret == 0 && is_bus) {
		ret = stats_timing(ctl, name, ctl_option(ctl, "histograms") && ctl_wants_json(ctl),
				   &timing);
		json_object_object_add(entry, "timing", timing);
	}
	return ret < 0 ? ctl_fail_context(ctl, ret, "%s", name) : 0;
}

static int draw_all(struct ctl *ctl, json_object *buses)
{
	json_object_object_foreach(buses, name, entry) {
		__autojson json_object *timing = NULL;
		int ret = entry ? stats_timing(ctl, name, true, &timing) : -ENOMEM;
		json_object *row;

		if (ret < 0)
			return ret;
		json_for_each(row, timing)
			draw(name, row);
	}
	return 0;
}

static int run_stats(struct ctl *ctl, int count, char **args)
{
	__autojson json_object *result = json_object_new_object(), *buses = NULL, *drives = NULL;
	int ret = ctl_objects(ctl, &buses, &drives), found = 0;

	for (int is_bus = 1; ret == 0 && is_bus >= 0; is_bus--) {
		json_object *list = json_object_new_object(), *object;

		json_object_object_add(result, is_bus ? "buses" : "drives", list);
		json_for_each(object, is_bus ? buses : drives) {
			const char *name = json_text(object, "Name");

			if (count ? strcmp(name, args[0]) != 0 : !is_bus)
				continue;
			ret = ret ?: add_stats(ctl, list, name, is_bus);
			found++;
		}
	}
	if (ret < 0)
		return ret;
	if (count && !found)
		return ctl_fail(ctl, -ENOENT, "there is no bus or drive '%s'; see `linmotctl list`",
				args[0]);
	if (ctl_wants_json(ctl)) {
		ctl_print(ctl, json_object_get(result));
		return 0;
	}
	print_text(stdout, json_member(result, "buses"));
	print_text(stdout, json_member(result, "drives"));
	return ctl_option(ctl, "histograms") ? draw_all(ctl, json_member(result, "buses")) : 0;
}

static const struct verb_option options[] = {
	{ "histograms", NULL, "show each bucket too" },
	{},
};

static const struct verb verbs[] = {
	{ "stats", "[BUS|DRIVE]", "show counters and timing, by default of all buses", 0, 1,
	  options, .run = run_stats },
};

CTL_VERBS(verbs)
