// SPDX-License-Identifier: GPL-2.0-or-later
/* Which objects go into a drive's PReq and PRes: manual 4.1, 4.3 and 6.3. */
#include <string.h>

#include "bus/powerlink/objects.h"
#include "core/drive.h"
#include "core/map.h"

#define UPID_VALUES   0x4f02
#define CONFIG_MODULE 0x4f03

#define COMMAND_32_BIT_FIRST 0x09
#define COMMAND_16_BIT_FIRST 0x10
#define COMMAND_32_BIT_BYTES 28
#define COMMAND_16_BIT_BYTES 20

static const struct powerlink_object config_outputs[] = {
	{ CONFIG_MODULE, 0x01, 2, LINMOT_FIELD_CONFIG_CONTROL },
	{ CONFIG_MODULE, 0x02, 2, LINMOT_FIELD_CONFIG_INDEX_OUT },
	{ CONFIG_MODULE, 0x03, 4, LINMOT_FIELD_CONFIG_VALUE_OUT },
};

static const struct powerlink_object config_inputs[] = {
	{ CONFIG_MODULE, 0x04, 2, LINMOT_FIELD_CONFIG_STATUS },
	{ CONFIG_MODULE, 0x05, 2, LINMOT_FIELD_CONFIG_INDEX_IN },
	{ CONFIG_MODULE, 0x06, 4, LINMOT_FIELD_CONFIG_VALUE_IN },
};

/* Longer objects come first, so that each is aligned. Equal ones keep their order. */
static void add(struct powerlink_pdo *pdo, struct powerlink_object object)
{
	unsigned int at = pdo->count;

	pdo->size += object.length;
	if (pdo->size > POWERLINK_PAYLOAD_MAX)
		return;
	for (; at && pdo->objects[at - 1].length < object.length; at--)
		pdo->objects[at] = pdo->objects[at - 1];
	pdo->objects[at] = object;
	pdo->count++;
}

static bool has_field(const struct powerlink_pdo *pdo, enum linmot_field field)
{
	for (unsigned int i = 0; i < pdo->count; i++) {
		if (pdo->objects[i].field == field)
			return true;
	}
	return false;
}

static unsigned int times_listed(const struct config_list *list, uint32_t value)
{
	unsigned int times = 0;

	for (unsigned int i = 0; i < list->count; i++)
		times += list->values[i] == value;
	return times;
}

static int refuse_choice(const struct drive_config *drive,
			 const struct powerlink_direction *direction, size_t i)
{
	const struct powerlink_drive_settings *settings = drive->settings;

	if (settings->profile == POWERLINK_PROFILE_LINMOT)
		return config_fail(drive->section, direction->key,
				   "%s is a DS402 object; remove it, or set profile = ds402",
				   direction->names[i]);
	return config_fail(
		drive->section, direction->key,
		"%s cannot be mapped beside the DS402 objects; remove it, or set profile = linmot",
		direction->names[i]);
}

static int add_choices(const struct drive_config *drive,
		       const struct powerlink_direction *direction,
		       const struct config_list *listed, struct powerlink_pdo *pdo)
{
	const struct powerlink_drive_settings *settings = drive->settings;
	bool given = config_given(drive->section, direction->key);
	unsigned int profile = 1U << settings->profile;

	for (size_t i = 0; i < direction->count; i++) {
		const struct powerlink_choice *choice = &direction->choices[i];
		unsigned int times = given ? times_listed(listed, i) : !!(choice->usual & profile);

		if (times > 1)
			return config_fail(drive->section, direction->key,
					   "%s is listed twice; remove one", direction->names[i]);
		if (times && !(choice->allowed & profile))
			return refuse_choice(drive, direction, i);
		if (!times && choice->needed & profile)
			return config_fail(
				drive->section, direction->key,
				"without %s the drive could not be stopped, or be seen to stop; add it",
				direction->names[i]);
		if (times)
			add(pdo, choice->object);
	}
	return 0;
}

static int add_command(const struct drive_config *drive, struct powerlink_pdo *preq)
{
	static const char *const keys[] = { "command_bytes", "command_objects" };
	const struct powerlink_drive_settings *settings = drive->settings;
	bool narrow = settings->command_objects == POWERLINK_COMMAND_16_BIT;
	unsigned int most = narrow ? COMMAND_16_BIT_BYTES : COMMAND_32_BIT_BYTES;
	unsigned int size = settings->command_bytes ?: most;
	unsigned int unit = narrow ? 2 : 4;
	bool wanted = has_field(preq, LINMOT_FIELD_COMMAND_HEADER);

	for (size_t i = 0; !wanted && i < ARRAY_SIZE(keys); i++) {
		if (config_given(drive->section, keys[i]))
			return config_fail(
				drive->section, keys[i],
				"this drive's outputs have no motion command%s; remove %s",
				settings->profile ? ", since DS402 excludes it" : "", keys[i]);
	}
	if (!wanted)
		return 0;
	if (size > most || size % unit)
		return config_fail(
			drive->section, "command_bytes",
			"the %u-bit command objects cannot carry %u bytes; use a multiple of %u up to %u",
			unit * 8, size, unit, most);

	for (unsigned int byte = 0; byte < size; byte += unit) {
		unsigned int first = narrow ? COMMAND_16_BIT_FIRST : COMMAND_32_BIT_FIRST;

		add(preq, (struct powerlink_object){ MCSW, first + byte / unit, unit,
						     LINMOT_FIELD_COMMAND, byte });
	}
	return 0;
}

static int add_upids(const struct drive_config *drive, struct powerlink_mapping *mapping)
{
	const struct config_list *read = &drive->read_upids, *written = &drive->write_upids;
	unsigned int total = read->count + written->count;

	if (total > POWERLINK_UPID_CHANNELS)
		return config_fail(
			drive->section, written->count ? "write_upids" : "read_upids",
			"%u UPIDs are mapped, but the drive has %d channels for both directions together; remove %u",
			total, POWERLINK_UPID_CHANNELS, total - POWERLINK_UPID_CHANNELS);

	for (unsigned int i = 0; i < total; i++) {
		bool is_read = i < read->count;
		uint32_t upid = is_read ? read->values[i] : written->values[i - read->count];

		if (!is_read && upid > POWERLINK_UPID_MAX)
			return config_fail(
				drive->section, "write_upids",
				"SDO cannot read the first value of UPID %04Xh; use one up to %04Xh",
				upid, POWERLINK_UPID_MAX);
		add(is_read ? &mapping->pres : &mapping->preq,
		    (struct powerlink_object){ UPID_VALUES, i + 1, 4,
					       is_read ? powerlink_inputs.channel :
							 powerlink_outputs.channel,
					       .upid = upid });
	}
	return 0;
}

static int add_monitoring(const struct drive_config *drive, struct powerlink_pdo *pres)
{
	const struct powerlink_drive_settings *settings = drive->settings;
	const struct config_list *list = &settings->monitoring_inputs;

	for (unsigned int i = 0; i < list->count; i++) {
		if (times_listed(list, list->values[i]) > 1)
			return config_fail(drive->section, "monitoring_inputs",
					   "sub-index %u is listed twice; remove one",
					   list->values[i]);
		add(pres, (struct powerlink_object){ MONITORING, list->values[i], 4,
						     powerlink_inputs.channel });
	}
	return 0;
}

static int check_size(const struct drive_config *drive, const struct powerlink_direction *direction,
		      const struct powerlink_pdo *pdo)
{
	unsigned int channels = 0;

	if (pdo->size > POWERLINK_PAYLOAD_MAX)
		return config_fail(
			drive->section, direction->key,
			"the %s would carry %u bytes, but the drive takes %d; map %u bytes less",
			direction->frame, pdo->size, POWERLINK_PAYLOAD_MAX,
			pdo->size - POWERLINK_PAYLOAD_MAX);
	for (unsigned int i = 0; i < pdo->count; i++)
		channels += pdo->objects[i].field == direction->channel;
	if (channels > direction->channels_max)
		return config_fail(
			drive->section, direction->key,
			"the %s need %u channels of the process image, which has %u; map fewer",
			direction->key, channels, direction->channels_max);
	return 0;
}

int powerlink_mapping_plan(const struct drive_config *drive, struct powerlink_mapping *mapping)
{
	const struct powerlink_drive_settings *settings = drive->settings;
	struct powerlink_pdo *preq = &mapping->preq, *pres = &mapping->pres;
	int err;

	memset(mapping, 0, sizeof(*mapping));
	/* The UPIDs come first, since they are the channels from 0 on every bus. */
	err = add_upids(drive, mapping);
	err = err ?: add_choices(drive, &powerlink_outputs, &settings->outputs, preq);
	err = err ?: add_command(drive, preq);
	err = err ?: add_choices(drive, &powerlink_inputs, &settings->inputs, pres);
	err = err ?: add_monitoring(drive, pres);
	if (err)
		return err;

	if (settings->services == POWERLINK_SERVICES_CONFIG_MODULE) {
		for (size_t i = 0; i < ARRAY_SIZE(config_outputs); i++) {
			add(preq, config_outputs[i]);
			add(pres, config_inputs[i]);
		}
	}
	return check_size(drive, &powerlink_outputs, preq) ?:
		       check_size(drive, &powerlink_inputs, pres);
}

static uint32_t source_of(const struct powerlink_object *object)
{
	return object->index == UPID_VALUES ? LINMOT_SOURCE_UPID(object->upid) :
					      LINMOT_SOURCE_OBJECT(object->index, object->subindex);
}

int powerlink_find_output(struct drive *drive, uint32_t source)
{
	struct powerlink_mapping mapping;
	int channel = 0;

	if (powerlink_mapping_plan(drive->config, &mapping))
		return BUS_OUTPUT_NONE;
	for (unsigned int i = 0; i < mapping.preq.count; i++) {
		const struct powerlink_object *object = &mapping.preq.objects[i];
		bool is_channel = object->field == powerlink_outputs.channel;

		if (source_of(object) == source)
			return is_channel ? channel : BUS_OUTPUT_FIELD;
		channel += is_channel;
	}
	return BUS_OUTPUT_NONE;
}

static void fill(const struct powerlink_pdo *pdo, enum linmot_field channel, struct map *map)
{
	for (unsigned int i = 0; i < pdo->count; i++) {
		const struct powerlink_object *object = &pdo->objects[i];
		struct linmot_map_entry *entry;

		if (object->field == LINMOT_FIELD_COMMAND) {
			map_add_command(map, 0, object->first_byte, object->length, object->length);
		} else if (object->field == channel) {
			entry = map_add_channel(map, 0, channel, object->length, source_of(object));
			entry->flags = object->is_signed ? LINMOT_MAP_SIGNED : 0;
		} else {
			map_add(map, 0, object->field, object->length);
		}
	}
}

void powerlink_mapping_fill(const struct powerlink_mapping *mapping, struct map *map)
{
	fill(&mapping->preq, powerlink_outputs.channel, map);
	fill(&mapping->pres, powerlink_inputs.channel, map);
}
