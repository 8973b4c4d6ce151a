// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "../core/choice.h"
#include "internal.h"

/*
 * The times are those of field-reports.md, and 300 ms from linmot-facts.md 2. What the manuals
 * leave open is read the harsh way wherever a master can cope with that.
 */
const struct sim_options sim_default_options = {
	.boot_ns = 2 * NS_PER_S,
	.flash_ns = 40 * NS_PER_S,
	.homing_ns = 5 * NS_PER_S,
	.hardware_test_ns = 300 * NS_PER_MS,
	.stream_slack = 1,
	.safety = true,
	.jog_step = NAN,
	.limit_in = NAN,
	.limit_out = NAN,
	.armed_outlasts = true,
	.strict_state = true,
	.target_outlives = true,
	.release_moves = true,
	.header_reruns = true,
	.curve_jumps = true,
	.drop_fails = true,
	.streams = true,
	.settle_ns = 5 * NS_PER_MS,
};

static void hurry(struct sim_options *options)
{
	options->boot_ns = 5 * NS_PER_MS;
	options->flash_ns = 50 * NS_PER_MS;
	options->homing_ns = 50 * NS_PER_MS;
	options->hardware_test_ns = 10 * NS_PER_MS;
}

static int parse_length(const char *value, double *counts)
{
	double mm;
	char *end;

	if (!value || !*value)
		return -EINVAL;
	mm = strtod(value, &end);
	if (*end || !(fabs(mm * SIM_COUNTS_PER_MM) < INT32_MAX))
		return -EINVAL;
	*counts = mm * SIM_COUNTS_PER_MM;
	return 0;
}

static int parse_length_or_off(const char *value, double *counts)
{
	if (!value || strcmp(value, "off") != 0)
		return parse_length(value, counts);
	*counts = NAN;
	return 0;
}

static int set_switch(struct sim_drive *drive, bool *flag, const char *value)
{
	if (sim_parse_switch(value, flag))
		return -EINVAL;
	if (*flag && flag == &drive->identity.fast)
		hurry(&drive->options);
	if (flag == &drive->options.homed && drive->mc.running)
		drive->mc.homed = *flag;
	return 0;
}

static int set_number(struct sim_drive *drive, const char *key, const char *value)
{
	int64_t number;
	double position;

	if (!strcmp(key, "position")) {
		if (parse_length(value, &position))
			return -EINVAL;
		sim_axis_redefine(drive, position);
	} else if (!strcmp(key, "serial")) {
		if (sim_parse_int(value, 0, UINT32_MAX, &number))
			return -EINVAL;
		drive->identity.serial = (uint32_t)number;
	} else if (!strcmp(key, "force-on")) {
		if (sim_parse_int(value, 0, UINT16_MAX, &number))
			return -EINVAL;
		drive->options.force_on = (uint16_t)number;
	} else if (!strcmp(key, "stream-slack")) {
		if (sim_parse_int(value, 0, 1000, &number))
			return -EINVAL;
		drive->options.stream_slack = (unsigned int)number;
	} else {
		return -ENOENT;
	}
	return 0;
}

static int set_option(struct sim_drive *drive, const char *key, const char *value)
{
	struct sim_options *options = &drive->options;
	const struct {
		const char *key;
		bool *flag;
		uint64_t *duration_ns;
		double *length;
	} rows[] = {
		{ "fast", .flag = &drive->identity.fast },
		{ "foreign", .flag = &drive->identity.foreign },
		{ "ds402", .flag = &drive->identity.ds402 },
		{ "homed", .flag = &options->homed },
		{ "unforced", .flag = &options->unforced },
		{ "safety", .flag = &options->safety },
		{ "home-to-initial", .flag = &options->home_to_initial },
		{ "armed-outlasts", .flag = &options->armed_outlasts },
		{ "strict-state", .flag = &options->strict_state },
		{ "target-outlives", .flag = &options->target_outlives },
		{ "release-moves", .flag = &options->release_moves },
		{ "header-reruns", .flag = &options->header_reruns },
		{ "curve-jumps", .flag = &options->curve_jumps },
		{ "drop-fails", .flag = &options->drop_fails },
		{ "streams", .flag = &options->streams },
		{ "table-outlasts-stop", .flag = &options->table_outlasts_stop },
		{ "table-outlasts-command", .flag = &options->table_outlasts_command },
		{ "start-drops-table", .flag = &options->start_drops_table },
		{ "start-drops-curves", .flag = &options->start_drops_curves },
		{ "no-overwrite", .flag = &options->no_overwrite },
		{ "table-locked", .flag = &options->table_locked },
		{ "boot", .duration_ns = &options->boot_ns },
		{ "flash", .duration_ns = &options->flash_ns },
		{ "homing", .duration_ns = &options->homing_ns },
		{ "settle", .duration_ns = &options->settle_ns },
		{ "coast", .duration_ns = &options->coast_ns },
		{ "jog-step", .length = &options->jog_step },
		{ "limit-in", .length = &options->limit_in },
		{ "limit-out", .length = &options->limit_out },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		if (strcmp(key, rows[i].key) != 0)
			continue;
		if (rows[i].duration_ns)
			return sim_parse_duration(value, rows[i].duration_ns);
		if (rows[i].length)
			return parse_length_or_off(value, rows[i].length);
		return set_switch(drive, rows[i].flag, value);
	}
	return set_number(drive, key, value);
}

int sim_drive_option(struct sim_drive *drive, const char *key, const char *value)
{
	int err;

	sim_advance(drive);
	err = set_option(drive, key, value);
	sim_state_update(drive);
	return err;
}
