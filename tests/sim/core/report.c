// SPDX-License-Identifier: GPL-2.0-or-later
#include <assert.h>
#include <string.h>

#include "report.h"

static void copy_text(char *to, size_t size, const char *from)
{
	size_t len = strnlen(from, size - 1);

	memcpy(to, from, len);
	to[len] = '\0';
}

static struct sim_report_item *add_item(struct sim_report *report, const char *key,
					enum sim_report_type type)
{
	struct sim_report_item *item;

	assert(report->count < SIM_REPORT_ITEMS);
	item = &report->items[report->count++];
	copy_text(item->key, sizeof(item->key), key);
	item->type = type;
	return item;
}

void sim_report_int(struct sim_report *report, const char *key, int64_t value)
{
	add_item(report, key, SIM_REPORT_INT)->integer = value;
}

void sim_report_bool(struct sim_report *report, const char *key, bool value)
{
	add_item(report, key, SIM_REPORT_BOOL)->integer = value;
}

void sim_report_real(struct sim_report *report, const char *key, double value)
{
	add_item(report, key, SIM_REPORT_REAL)->real = value;
}

void sim_report_text(struct sim_report *report, const char *key, const char *value)
{
	copy_text(add_item(report, key, SIM_REPORT_TEXT)->text, SIM_TEXT_SIZE, value);
}

const struct sim_report_item *sim_report_find(const struct sim_report *report, const char *key)
{
	for (unsigned int i = 0; i < report->count; i++)
		if (!strcmp(report->items[i].key, key))
			return &report->items[i];
	return NULL;
}
