// SPDX-License-Identifier: GPL-2.0-or-later
#include "linmotctl/scope/table.h"

#include <errno.h>
#include <string.h>

const char *const scope_gap_names[SCOPE_GAPS] = {
	[SCOPE_GAP_NONE] = "",		 [SCOPE_GAP_STALE] = "stale",
	[SCOPE_GAP_OFFLINE] = "offline", [SCOPE_GAP_MISSED] = "missed",
	[SCOPE_GAP_OVERRUN] = "overrun",
};

/* The columns before it are told by the gap. */
#define FIRST_SHOWN LINMOT_COLUMN_LINK

static int find_in(const struct scope_drive *drive, const char *name)
{
	size_t length = strlen(drive->name);

	if (strncmp(name, drive->name, length) == 0 && name[length] == '.')
		name += length + 1;
	for (size_t i = FIRST_SHOWN; i < drive->column_count; i++)
		if (strcasecmp(drive->columns[i].name, name) == 0)
			return (int)i;
	return -1;
}

static int refuse_column(struct ctl *ctl, const struct scope_drive *drive, const char *option,
			 const char *name)
{
	char names[LINMOT_COLUMNS_MAX * (sizeof(drive->columns[0].name) + 2)] = "", *end = names;

	if (strcasestr(name, "upid_"))
		return ctl_fail(
			ctl, -EINVAL,
			"--%s: no drive here sends '%s'; add that UPID to its read_upids, and reload",
			option, name);
	for (size_t i = FIRST_SHOWN; i < drive->column_count; i++)
		end = stpcpy(stpcpy(end, end == names ? "" : ", "), drive->columns[i].name);
	return ctl_fail(ctl, -EINVAL, "--%s: there is no column '%s'; %s has %s", option, name,
			drive->name, names);
}

int scope_find_column(struct ctl *ctl, const struct scope_table *table, const char *option,
		      const char *name, int columns[SCOPE_DRIVES_MAX])
{
	bool found = false;

	for (size_t i = 0; i < table->drive_count; i++) {
		columns[i] = find_in(&table->drives[i], name);
		found = found || columns[i] >= 0;
	}
	return found ? 0 : refuse_column(ctl, &table->drives[0], option, name);
}

static void choose(struct scope_drive *drive, int column)
{
	if (column >= 0 && !memchr(drive->chosen, column, drive->chosen_count))
		drive->chosen[drive->chosen_count++] = column;
}

static int choose_listed(struct ctl *ctl, struct scope_table *table, const char *list)
{
	__autofree char *copy = strdup(list);
	int columns[SCOPE_DRIVES_MAX];
	char *name, *rest = copy;

	if (!copy)
		return -ENOMEM;
	while ((name = strsep(&rest, ", "))) {
		int ret;

		if (!*name)
			continue;
		ret = scope_find_column(ctl, table, "columns", name, columns);
		if (ret < 0)
			return ret;
		for (size_t i = 0; i < table->drive_count; i++)
			choose(&table->drives[i], columns[i]);
	}
	return 0;
}

static void choose_all(struct scope_drive *drive, bool plot)
{
	for (size_t i = FIRST_SHOWN; i < drive->column_count; i++)
		if (!plot || linmot_column_is_quantity(&drive->columns[i]))
			choose(drive, (int)i);
	/* A map may carry nothing but words. */
	if (plot && !drive->chosen_count)
		choose_all(drive, false);
}

int scope_choose_columns(struct ctl *ctl, struct scope_table *table, bool plot)
{
	const char *list = ctl_option(ctl, "columns");
	int ret = list ? choose_listed(ctl, table, list) : 0;

	if (list && !list[strspn(list, ", ")])
		return ctl_fail(ctl, -EINVAL, "--columns is empty; name some, such as position_mm");
	table->width = 1;
	for (size_t i = 0; i < table->drive_count; i++) {
		struct scope_drive *drive = &table->drives[i];

		if (!list)
			choose_all(drive, plot);
		drive->first_cell = table->width;
		table->width += SCOPE_CELL_VALUES + drive->chosen_count;
	}
	return ret;
}

void scope_put_nothing(const struct scope_drive *drive, int64_t *row)
{
	for (size_t i = 0; i < SCOPE_CELL_VALUES + drive->chosen_count; i++)
		row[drive->first_cell + i] = SCOPE_EMPTY;
}

void scope_put_gap(const struct scope_drive *drive, int64_t *row, uint64_t cycle,
		   enum scope_gap gap)
{
	scope_put_nothing(drive, row);
	row[drive->first_cell + SCOPE_CELL_CYCLE] = (int64_t)cycle;
	row[drive->first_cell + SCOPE_CELL_GAP] = gap;
}

void scope_put_sample(const struct scope_drive *drive, int64_t *row, uint64_t cycle,
		      const int32_t *values)
{
	enum scope_gap gap = SCOPE_GAP_NONE;

	if (!values[LINMOT_COLUMN_VALID])
		gap = SCOPE_GAP_OFFLINE;
	else if (!values[LINMOT_COLUMN_FRESH])
		gap = SCOPE_GAP_STALE;
	scope_put_gap(drive, row, cycle, gap);
	for (size_t i = 0; i < drive->chosen_count; i++)
		if (gap != SCOPE_GAP_OFFLINE || drive->chosen[i] < LINMOT_COLUMN_DATA)
			row[drive->first_cell + SCOPE_CELL_VALUES + i] = values[drive->chosen[i]];
}
