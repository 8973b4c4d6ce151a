// SPDX-License-Identifier: GPL-2.0-or-later
/* The layouts of the polled I/O: DeviceNet manual, chapters 5 and 6. */
#include "bus/devicenet/devicenet.h"
#include "core/drive.h"
#include "core/image.h"
#include "core/map.h"

#define MONITORING_CHANNELS 3

/* In the order on the wire. */
const char *const devicenet_input_words[] = {
	"status_word", "state_var", "error_code", "warn_word", "command_echo", NULL,
};

static const enum linmot_field input_fields[] = {
	LINMOT_FIELD_STATUS_WORD, LINMOT_FIELD_STATE_VAR,    LINMOT_FIELD_ERROR_CODE,
	LINMOT_FIELD_WARN_WORD,	  LINMOT_FIELD_COMMAND_ECHO,
};

enum monitored {
	POSITION,
	DEMAND_POSITION,
	CURRENT,
	VELOCITY,
	UPID,
	UNUSED,
	NONE
};

const char *const devicenet_monitoring_words[] = {
	[POSITION] = "actual_position",
	[DEMAND_POSITION] = "demand_position",
	[CURRENT] = "demand_current",
	[VELOCITY] = "actual_velocity",
	[UPID] = "upid",
	[UNUSED] = "unused",
	[NONE] = "none",
	NULL,
};

static const enum linmot_field monitored_fields[] = {
	[POSITION] = LINMOT_FIELD_ACTUAL_POSITION,
	[DEMAND_POSITION] = LINMOT_FIELD_DEMAND_POSITION,
	[CURRENT] = LINMOT_FIELD_DEMAND_CURRENT,
	[VELOCITY] = LINMOT_FIELD_ACTUAL_VELOCITY,
};

static int add_words(const struct drive_config *drive, struct map *map)
{
	const struct devicenet_settings *settings = drive->settings;
	unsigned int chosen = 0;

	for (unsigned int i = 0; i < settings->inputs.count; i++)
		chosen |= 1U << settings->inputs.values[i];
	for (size_t i = 0; i < ARRAY_SIZE(input_fields); i++)
		if (chosen & 1U << i)
			map_add(map, 0, input_fields[i], 2);
	if (!map_has(map, LINMOT_FIELD_STATUS_WORD) && !map_has(map, LINMOT_FIELD_STATE_VAR))
		return config_fail(drive->section, "inputs",
				   "a stop could not be confirmed; map status_word or state_var");
	return 0;
}

static int add_monitoring(const struct drive_config *drive, struct map *map)
{
	const struct devicenet_settings *settings = drive->settings;
	const struct config_list *channels = &settings->monitoring;
	unsigned int upids = 0;

	if (channels->count > MONITORING_CHANNELS)
		return config_fail(drive->section, "monitoring",
				   "the drive has %d monitoring channels; name those that are on",
				   MONITORING_CHANNELS);
	for (unsigned int i = 0; i < channels->count; i++) {
		enum monitored what = channels->values[i];

		if (what == NONE && channels->count > 1)
			return config_fail(
				drive->section, "monitoring",
				"none stands alone; write unused for a channel that is on but not needed");
		if (what == UPID && upids == drive->read_upids.count)
			return config_fail(
				drive->section, "monitoring",
				"no UPID is left for this channel; add one to read_upids");
		if (what < UPID && map_has(map, monitored_fields[what]))
			return config_fail(drive->section, "monitoring",
					   "%s is there twice; write unused for one of them",
					   devicenet_monitoring_words[what]);

		if (what < UPID)
			map_add(map, 0, monitored_fields[what], 4);
		else if (what == UPID)
			map_add_channel(map, 0, LINMOT_FIELD_INPUT_CHANNEL, 4,
					LINMOT_SOURCE_UPID(drive->read_upids.values[upids++]));
		else if (what == UNUSED)
			map_skip_input(map, 0, 4);
	}
	if (upids < drive->read_upids.count)
		return config_fail(
			drive->section, "read_upids",
			"UPID %04Xh has no channel; write upid in its place in the key monitoring",
			drive->read_upids.values[upids]);
	return 0;
}

/* The output channels. The address is the value's UPID, which a program may change; 0 is none. */
enum {
	VALUE_CHANNEL,
	ADDRESS_CHANNEL,
};

int devicenet_find_output(struct drive *drive, uint32_t source)
{
	const struct devicenet_settings *settings = drive->config->settings;
	struct linmot_output_data outputs;
	uint16_t upid;

	if (!settings->parameter_channel)
		return BUS_OUTPUT_NONE;
	if (image_outputs(drive->name, &outputs) == 0)
		upid = outputs.channel[ADDRESS_CHANNEL];
	else
		upid = drive->config->write_upids.values[0];
	return upid && source == LINMOT_SOURCE_UPID(upid) ? VALUE_CHANNEL : BUS_OUTPUT_NONE;
}

static void add_parameter_channel(const struct drive_config *drive, struct map *map)
{
	uint16_t upid = drive->write_upids.count ? drive->write_upids.values[0] : 0;
	struct linmot_map_entry *address, *value;

	address = map_add_channel(map, 0, LINMOT_FIELD_OUTPUT_CHANNEL, 2,
				  LINMOT_SOURCE_KIND_OTHER | 1);
	value = map_add_channel(map, 0, LINMOT_FIELD_OUTPUT_CHANNEL, 4,
				upid ? LINMOT_SOURCE_UPID(upid) : LINMOT_SOURCE_KIND_OTHER);
	value->index = VALUE_CHANNEL;
	address->index = ADDRESS_CHANNEL;
	map->idle.channel[address->index] = upid;
}

static int add_command(const struct drive_config *drive, struct map *map)
{
	const struct devicenet_settings *settings = drive->settings;

	if (settings->command_words % 3)
		return config_fail(
			drive->section, "command_words",
			"the drive has no such length; give 3, 6 or 9, or 0 for no commands");
	if (drive->write_upids.count > settings->parameter_channel)
		return config_fail(
			drive->section, "write_upids",
			"only the RAM parameter channel writes a UPID, and only one; turn it on in the drive and with parameter_channel = yes");

	map_add(map, 0, LINMOT_FIELD_CONTROL_WORD, 2);
	if (settings->command_words) {
		map_add(map, 0, LINMOT_FIELD_COMMAND_HEADER, 2);
		map_add_command(map, 0, 0, 2 * (settings->command_words - 1), 4);
	}
	if (settings->parameter_channel)
		add_parameter_channel(drive, map);
	return 0;
}

int devicenet_map(const struct drive_config *drive, struct map *map)
{
	return add_words(drive, map) ?: add_monitoring(drive, map) ?: add_command(drive, map);
}
