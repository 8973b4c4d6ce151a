// SPDX-License-Identifier: GPL-2.0-or-later
/* fault: the cycles that linmotd kept from before a drive's last fault. */
#include <errno.h>
#include <string.h>

#include "linmotctl/scope/output.h"

#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEF0123456789_"
#define DECIMALS_MAX	9
/* After a stalled host, only this many of the missed cycles get a row each. */
#define MISSED_ROWS_MAX 100000

struct fault {
	struct scope_table table;
	struct scope_output output;
	const char *cause;
	uint64_t time_us;
	uint64_t cycle;
	int64_t row[SCOPE_WIDTH_MAX];
};

static int read_columns(sd_bus_message *reply, struct scope_drive *drive)
{
	int ret = sd_bus_message_enter_container(reply, 'a', "(sy)");
	const char *name;
	uint8_t decimals;

	while (ret > 0 && (ret = sd_bus_message_read(reply, "(sy)", &name, &decimals)) > 0) {
		struct linmot_column *column = &drive->columns[drive->column_count];

		if (name[strspn(name, NAME_CHARACTERS)] || decimals > DECIMALS_MAX)
			return -EPROTO;
		/* A later linmotd may know more. */
		if (drive->column_count == LINMOT_COLUMNS_MAX)
			continue;
		snprintf(column->name, sizeof(column->name), "%s", name);
		column->decimals = decimals;
		drive->column_count++;
	}
	if (ret < 0 || drive->column_count < LINMOT_COLUMN_DATA)
		return -EPROTO;
	return sd_bus_message_exit_container(reply) < 0 ? -EPROTO : 0;
}

/* Without @values, a cycle that the host missed. */
static int write_cycle(struct ctl *ctl, struct fault *fault, uint64_t cycle, const int32_t *values)
{
	const struct scope_drive *drive = &fault->table.drives[0];

	fault->row[0] = (int64_t)((cycle - fault->cycle) * drive->cycle_ns);
	if (values)
		scope_put_sample(drive, fault->row, cycle, values);
	else
		scope_put_gap(drive, fault->row, cycle, SCOPE_GAP_MISSED);
	return scope_output_row(ctl, &fault->output, fault->row);
}

static int write_samples(struct ctl *ctl, struct fault *fault, sd_bus_message *reply)
{
	size_t least = fault->table.drives[0].column_count * sizeof(int32_t), size;
	unsigned int missed = 0;
	uint64_t cycle, next = UINT64_MAX;
	const void *values;
	int ret = 0;

	if (sd_bus_message_enter_container(reply, 'a', "(tai)") <= 0)
		return -EPROTO;
	while (ret == 0 && sd_bus_message_enter_container(reply, 'r', "tai") > 0) {
		if (sd_bus_message_read(reply, "t", &cycle) <= 0 ||
		    sd_bus_message_read_array(reply, 'i', &values, &size) <= 0 || size < least ||
		    sd_bus_message_exit_container(reply) < 0)
			return -EPROTO;
		for (; ret == 0 && next < cycle && missed < MISSED_ROWS_MAX; missed++)
			ret = write_cycle(ctl, fault, next++, NULL);
		ret = ret ?: write_cycle(ctl, fault, cycle, values);
		next = cycle + 1;
	}
	return ret;
}

static int finish(struct ctl *ctl, struct fault *fault)
{
	__autojson json_object *summary = json_object_new_object();
	char date[CTL_DATE_SIZE], title[120];

	ctl_format_date(date, fault->time_us);
	json_object_object_add(summary, "cause", json_object_new_string(fault->cause));
	json_object_object_add(summary, "time", json_object_new_string(date));
	json_object_object_add(summary, "cycle", json_object_new_uint64(fault->cycle));
	/* The remedy would not fit, and a terminal has just shown the cause. */
	snprintf(title, sizeof(title), "%s: %.*s", fault->table.drives[0].name,
		 (int)strcspn(fault->cause, ";"), fault->cause);
	return scope_output_close(ctl, &fault->output,
				  fault->output.format == SCOPE_SVG ? title : "", summary);
}

static int run_fault(struct ctl *ctl, int count, char **args)
{
	__automessage sd_bus_message *reply = NULL;
	struct fault fault = {};
	struct scope_drive *drive;
	int ret, finished;

	ret = ctl_call(ctl, args[0], "Scope", "GetFault", &reply, NULL);
	if (ret < 0)
		return ret;
	drive = &fault.table.drives[fault.table.drive_count++];
	drive->name = args[0];
	if (sd_bus_message_read(reply, "sttu", &fault.cause, &fault.time_us, &fault.cycle,
				&drive->cycle_ns) <= 0)
		return -EPROTO;
	ret = read_columns(reply, drive);
	ret = ret ?: scope_output_open(ctl, &fault.output, &fault.table, SCOPE_TERMINAL);
	if (ret < 0)
		return ret;
	ret = write_samples(ctl, &fault, reply);
	finished = finish(ctl, &fault);
	return ret ?: finished;
}

static const struct verb_option options[] = {
	{ "output", "FILE", SCOPE_OUTPUT_HELP },
	{ "columns", "LIST", SCOPE_COLUMNS_HELP },
	{},
};

static const struct verb verbs[] = {
	{ "fault", "DRIVE", "show a drive's last fault, and the cycles before it", 1, 1, options,
	  .run = run_fault },
};

CTL_VERBS(verbs)
