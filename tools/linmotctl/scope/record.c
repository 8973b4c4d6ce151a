// SPDX-License-Identifier: GPL-2.0-or-later
/* record */
#include <errno.h>
#include <string.h>
#include <sys/param.h>

#include "common/number.h"
#include "linmotctl/scope/output.h"
#include "linmotctl/scope/probe.h"

#define BEFORE_DEFAULT_US 100000
#define CYCLES_MAX	  INT64_C(1000000000)
#define ENDLESS_NS	  (INT64_MAX / 2)

struct recording {
	struct probe probe;
	struct scope_output output;
	struct trigger trigger;
	bool armed; /* the trigger has yet to fire */
	int64_t before_ns;
	int64_t duration_ns;
	int64_t zero_ns;
	int64_t end_ns;

	/* A ring of the latest rows while it is armed. */
	int64_t *history;
	size_t history_rows;
	uint64_t history_head;

	int64_t row[SCOPE_WIDTH_MAX];
};

static int read_length(struct ctl *ctl, struct recording *recording)
{
	const char *text = ctl_option(ctl, "cycles");
	uint64_t duration_us = ENDLESS_NS / 1000;
	int ret = ctl_option_time(ctl, "duration", &duration_us);
	int64_t cycles;

	if (ret < 0)
		return ret;
	if (!duration_us)
		return ctl_fail(ctl, -EINVAL,
				"--duration is 0; leave it out to record until Ctrl-C");
	recording->duration_ns = (int64_t)duration_us * 1000;
	if (!text)
		return 0;
	if (ctl_option(ctl, "duration"))
		return ctl_fail(ctl, -EINVAL, "--cycles and --duration say the same; give one");
	if (linmot_parse_integer(text, 1, CYCLES_MAX, &cycles) < 0)
		return ctl_fail(ctl, -EINVAL, "--cycles: '%s' is no count; give 1 to %lld", text,
				(long long)CYCLES_MAX);
	recording->duration_ns = cycles * recording->probe.table.drives[0].cycle_ns;
	return 0;
}

static int read_trigger(struct ctl *ctl, struct recording *recording)
{
	const char *text = ctl_option(ctl, "trigger");
	uint64_t before_us = BEFORE_DEFAULT_US;
	int ret = ctl_option_time(ctl, "before", &before_us);

	if (ret < 0)
		return ret;
	if (!text && ctl_option(ctl, "before"))
		return ctl_fail(ctl, -EINVAL, "--before counts from a trigger; add --trigger");
	if (!text)
		return 0;
	recording->armed = true;
	recording->before_ns = (int64_t)before_us * 1000;
	return trigger_parse(ctl, &recording->probe.table, text, &recording->trigger);
}

static int make_history(struct ctl *ctl, struct recording *recording)
{
	const struct scope_table *table = &recording->probe.table;
	uint64_t rows = 0;

	for (size_t i = 0; i < table->drive_count; i++) {
		bool shares_rows = false;

		for (size_t n = 0; n < i; n++)
			shares_rows |= table->drives[n].cycle_ns == table->drives[i].cycle_ns &&
				       recording->probe.sources[n].due_ns ==
					       recording->probe.sources[i].due_ns;
		if (!shares_rows)
			rows += recording->before_ns / table->drives[i].cycle_ns + 1;
	}
	if (!rows || rows > SCOPE_CELLS_MAX / table->width)
		return ctl_fail(
			ctl, -E2BIG,
			"--before needs more than %zu rows; shorten it, or choose fewer --columns",
			SCOPE_CELLS_MAX / table->width);
	recording->history_rows = rows;
	recording->history = calloc(rows, table->width * sizeof(int64_t));
	return recording->history ? 0 : -ENOMEM;
}

static int64_t *history_row(const struct recording *recording, uint64_t number)
{
	return recording->history + number % recording->history_rows * recording->probe.table.width;
}

static int write_row(struct ctl *ctl, struct recording *recording, int64_t *row)
{
	row[0] -= recording->zero_ns;
	return scope_output_row(ctl, &recording->output, row);
}

static int begin_at(struct ctl *ctl, struct recording *recording, int64_t zero_ns)
{
	uint64_t head = recording->history_head;
	int ret = 0;

	recording->armed = false;
	recording->zero_ns = zero_ns;
	recording->end_ns = MIN(recording->end_ns, zero_ns + recording->duration_ns);
	for (uint64_t n = head - MIN(head, recording->history_rows); ret == 0 && n < head; n++)
		if (history_row(recording, n)[0] >= zero_ns - recording->before_ns)
			ret = write_row(ctl, recording, history_row(recording, n));
	return ret;
}

/* Returns 1 if there was a row to take. */
static int take_row(struct ctl *ctl, struct recording *recording)
{
	int64_t *row = recording->row;
	bool fired = false;
	int ret = probe_read(ctl, &recording->probe, row,
			     recording->armed ? &recording->trigger : NULL, &fired);

	if (ret <= 0)
		return ret;
	if (recording->armed && !fired) {
		memcpy(history_row(recording, recording->history_head++), row,
		       recording->probe.table.width * sizeof(*row));
		return 1;
	}
	ret = fired ? begin_at(ctl, recording, row[0]) : 0;
	return ret ?: write_row(ctl, recording, row) ?: 1;
}

static int take_rows(struct ctl *ctl, struct recording *recording)
{
	int ret;

	recording->end_ns = INT64_MAX;
	ret = recording->armed ? make_history(ctl, recording) :
				 begin_at(ctl, recording, probe_next_ns(&recording->probe));
	while (ret >= 0 && probe_next_ns(&recording->probe) < recording->end_ns) {
		bool interrupted = ctl_interrupted();

		ret = take_row(ctl, recording);
		if (ret == 0)
			ret = scope_output_flush(ctl, &recording->output);
		if (ret == 0)
			interrupted |= probe_wait(&recording->probe) == -EINTR;
		/* The cycles up to a Ctrl-C still belong to the recording. */
		if (interrupted)
			recording->end_ns = MIN(recording->end_ns, (int64_t)ctl_now_us() * 1000);
	}
	if (ret >= 0 && !recording->output.rows)
		return ctl_fail(ctl, -EINTR, "interrupted before the %s, so nothing was written",
				recording->armed ? "trigger" : "first cycle");
	return MIN(ret, 0);
}

static int finish(struct ctl *ctl, struct recording *recording)
{
	__autojson json_object *summary = json_object_new_object();
	const char *trigger = ctl_option(ctl, "trigger");
	char date[CTL_DATE_SIZE], title[200];

	ctl_format_date(date, ctl_realtime_us() - (ctl_now_us() - recording->zero_ns / 1000));
	json_object_object_add(summary, "time", json_object_new_string(date));
	snprintf(title, sizeof(title), "%s%s%s", trigger ?: "", trigger ? " at " : "", date);
	return scope_output_close(ctl, &recording->output, title, summary);
}

static int record(struct ctl *ctl, struct recording *recording)
{
	int ret = read_length(ctl, recording), finished;

	ret = ret ?: read_trigger(ctl, recording);
	ret = ret ?: scope_output_open(ctl, &recording->output, &recording->probe.table, SCOPE_CSV);
	if (ret < 0)
		return ret;
	/* What was recorded up to a failure is kept. */
	ret = take_rows(ctl, recording);
	finished = finish(ctl, recording);
	return ret ?: finished;
}

static int run_record(struct ctl *ctl, int count, char **args)
{
	__autofree struct recording *recording = calloc(1, sizeof(*recording));
	int ret;

	if (!recording)
		return -ENOMEM;
	ret = ctl_need_local(ctl) ?: probe_open(ctl, &recording->probe, args, count);
	ret = ret ?: record(ctl, recording);
	probe_close(&recording->probe);
	free(recording->history);
	return ret;
}

static const struct verb_option options[] = {
	{ "output", "FILE", SCOPE_OUTPUT_HELP },
	{ "columns", "LIST", SCOPE_COLUMNS_HELP },
	{ "duration", "TIME", "end after this long; the default is at Ctrl-C" },
	{ "cycles", "COUNT", "end after so many cycles of the first drive" },
	{ "trigger", "CONDITION", "start at: fault, motion, or such as 'position_mm>10'" },
	{ "before", "TIME", "keep this much before the trigger; the default is 100ms" },
	{},
};

static const struct verb verbs[] = {
	{ "record", "DRIVE...", "write every cycle of these drives, as CSV or a plot", 1,
	  CTL_ANY_ARGS, options, .run = run_record },
};

CTL_VERBS(verbs)
