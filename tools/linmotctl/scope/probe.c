// SPDX-License-Identifier: GPL-2.0-or-later
#include "linmotctl/scope/probe.h"

#include <errno.h>
#include <linmot.h>
#include <string.h>
#include <sys/param.h>

#include "linmotctl/ctl_private.h"

#define PAUSE_MAX_US 20000
/* The share of its ring that a drive fills during a pause. */
#define PAUSES_IN_RING 16

static int refuse_drive(struct ctl *ctl, const char *name, int error)
{
	if (error == -ENOENT)
		return ctl_fail(ctl, error, "there is no drive '%s'; see `linmotctl list`", name);
	if (error == -EACCES)
		return ctl_fail(
			ctl, error,
			"only members of the group linmot may open %s; join it, and log in again",
			name);
	return ctl_fail(ctl, error, "cannot open %s: %m", name);
}

static int read_layout(const struct probe_source *source, struct linmot_layout *layout)
{
	int ret;

	while ((ret = linmot_drive_layout(source->device, layout)) == -EAGAIN)
		linmot_drive_wait(source->device);
	return ret;
}

static int add_drive(struct ctl *ctl, struct probe *probe, const char *name)
{
	struct probe_source *source = &probe->sources[probe->table.drive_count];
	struct scope_drive *drive = &probe->table.drives[probe->table.drive_count];
	int ret = linmot_drive_open(name, 0, &source->device);
	const struct linmot_header *header;

	if (ret < 0)
		return refuse_drive(ctl, name, ret);
	header = linmot_drive_header(source->device);
	drive->name = header->name;
	drive->cycle_ns = header->cycle_ns;
	probe->table.drive_count++;
	for (const struct scope_drive *other = probe->table.drives; other < drive; other++)
		if (strcmp(other->name, drive->name) == 0)
			return ctl_fail(ctl, -EINVAL, "%s is named twice; name it once", name);

	read_layout(source, &source->layout);
	if (!source->layout.fields)
		return ctl_fail(
			ctl, -ENOLINK,
			"%s has not been started, so its columns are unknown; see `linmotctl status %s`",
			name, drive->name);
	drive->column_count = linmot_columns_of(&source->layout, drive->columns);
	probe->pause_us = MIN(probe->pause_us, (uint64_t)header->cycle_ns * header->ring_slots /
						       PAUSES_IN_RING / 1000);
	return 0;
}

int probe_open(struct ctl *ctl, struct probe *probe, char *const *names, size_t count)
{
	int64_t start_ns;
	int ret = 0;

	if (count > SCOPE_DRIVES_MAX)
		return ctl_fail(ctl, -EINVAL, "too many drives; the limit is %d", SCOPE_DRIVES_MAX);
	probe->pause_us = PAUSE_MAX_US;
	for (size_t i = 0; ret == 0 && i < count; i++)
		ret = add_drive(ctl, probe, names[i]);
	if (ret < 0)
		return ret;

	/* Each starts with its first cycle after one moment, at which all were open. */
	start_ns = (int64_t)ctl_now_us() * 1000;
	for (size_t i = 0; i < count; i++) {
		struct probe_source *source = &probe->sources[i];
		uint32_t cycle_ns = probe->table.drives[i].cycle_ns;
		int64_t ahead;

		linmot_drive_read_next(source->device, &source->sample);
		ahead = MAX(start_ns - (int64_t)source->sample.time_ns, 0) / cycle_ns + 1;
		source->cycle = source->sample.cycle + ahead;
		source->due_ns = (int64_t)source->sample.time_ns + ahead * cycle_ns;
	}
	return 0;
}

void probe_close(struct probe *probe)
{
	for (size_t i = 0; i < probe->table.drive_count; i++)
		linmot_drive_close(probe->sources[i].device);
}

int64_t probe_next_ns(const struct probe *probe)
{
	int64_t next_ns = INT64_MAX;

	for (size_t i = 0; i < probe->table.drive_count; i++)
		next_ns = MIN(next_ns, probe->sources[i].due_ns);
	return next_ns;
}

static bool fetch(struct probe_source *source)
{
	while (!source->pending && linmot_drive_read_next(source->device, &source->sample)) {
		source->pending = source->sample.cycle >= source->cycle;
		source->overrun = linmot_drive_missed(source->device);
	}
	return source->pending;
}

/* A drive that returns may be another model, whose values the columns would misname. */
static bool has_same_columns(struct probe_source *source)
{
	bool valid = source->sample.flags & LINMOT_INPUT_VALID;
	bool returned = valid && !source->was_valid;
	struct linmot_layout layout;

	source->was_valid = valid;
	if (!returned || read_layout(source, &layout) < 0 || !layout.fields)
		return true;
	return layout.fields == source->layout.fields &&
	       memcmp(layout.input_source, source->layout.input_source,
		      sizeof(layout.input_source)) == 0;
}

/* Returns whether the trigger fired. */
static bool take_cycle(struct probe *probe, size_t index, int64_t *row, struct trigger *trigger)
{
	const struct scope_drive *drive = &probe->table.drives[index];
	struct probe_source *source = &probe->sources[index];
	int32_t values[LINMOT_COLUMNS_MAX] = {};
	uint64_t cycle = source->cycle++;

	source->due_ns += drive->cycle_ns;
	if (source->sample.cycle != cycle) {
		scope_put_gap(drive, row, cycle,
			      source->overrun ? SCOPE_GAP_OVERRUN : SCOPE_GAP_MISSED);
		return false;
	}
	source->pending = false;
	for (size_t i = 0; i < drive->column_count; i++)
		values[i] = linmot_column_value(&drive->columns[i], &source->sample);
	scope_put_sample(drive, row, cycle, values);
	return trigger &&
	       trigger_fires(trigger, index, source->layout.fields, &source->sample, values);
}

int probe_read(struct ctl *ctl, struct probe *probe, int64_t *row, struct trigger *trigger,
	       bool *fired)
{
	const struct scope_table *table = &probe->table;

	row[0] = probe_next_ns(probe);
	for (size_t i = 0; i < table->drive_count; i++) {
		struct probe_source *source = &probe->sources[i];

		if (source->due_ns != row[0])
			continue;
		if (!fetch(source)) {
			if (!probe->removed)
				return 0;
			return ctl_fail(ctl, -ENODEV, "%s was removed, so the recording ends there",
					probe->removed);
		}
		if (!has_same_columns(source))
			return ctl_fail(
				ctl, -EPROTO,
				"%s came back with other columns, so the recording ends there",
				table->drives[i].name);
	}
	for (size_t i = 0; i < table->drive_count; i++) {
		if (probe->sources[i].due_ns != row[0])
			scope_put_nothing(&table->drives[i], row);
		else if (take_cycle(probe, i, row, trigger))
			*fired = true;
	}
	return 1;
}

/* Asking for no event spares a wake-up in each cycle. A removal is reported all the same. */
int probe_wait(struct probe *probe)
{
	struct pollfd fds[SCOPE_DRIVES_MAX];
	size_t count = probe->table.drive_count;
	int ret;

	for (size_t i = 0; i < count; i++)
		fds[i] = (struct pollfd){ .fd = linmot_drive_fd(probe->sources[i].device) };
	ret = ctl_poll(fds, count, probe->pause_us);
	for (size_t i = 0; ret > 0 && i < count; i++)
		if (fds[i].revents & POLLHUP)
			probe->removed = probe->table.drives[i].name;
	return MIN(ret, 0);
}
