// SPDX-License-Identifier: GPL-2.0-or-later
/* What the kernel gets of a plan: where the fields lie, in which order (manual 4), and the status. */
#include <errno.h>
#include <linux/linmot_profinet.h>
#include <netlink/attr.h>
#include <sys/param.h>

#include "bus/profinet/profinet.h"
#include "core/map.h"

static const enum linmot_field word_fields[PN_ROLES] = {
	[PN_ROLE_STATE_VAR] = LINMOT_FIELD_STATE_VAR,
	[PN_ROLE_WARN_WORD] = LINMOT_FIELD_WARN_WORD,
	[PN_ROLE_ERROR_CODE] = LINMOT_FIELD_ERROR_CODE,
};

static void add_command(const struct profinet_drive_settings *settings, uint16_t size,
			struct map *map)
{
	unsigned int parameters = MIN(size - 2U, LINMOT_COMMAND_SIZE) & ~1U;

	map_add(map, 0, LINMOT_FIELD_COMMAND_HEADER, 2);
	if (settings->parameter_order == PROFINET_REVERSED) {
		map->flags |= LINMOT_MAP_SWAP_WORDS;
		/* The manual does not say what becomes of a last word without a partner. */
		parameters &= ~3U;
	}
	map_add_command(map, 0, 0, parameters, 4);
}

/* The manual shows the value as its low word and then its high word, whatever the word order. */
static void add_config(struct map *map)
{
	map_add(map, 0, LINMOT_FIELD_CONFIG_CONTROL, 2);
	map_add(map, 0, LINMOT_FIELD_CONFIG_INDEX_OUT, 2);
	map_add(map, 0, LINMOT_FIELD_CONFIG_VALUE_OUT, 4);
	map_add(map, 0, LINMOT_FIELD_CONFIG_STATUS, 2);
	map_add(map, 0, LINMOT_FIELD_CONFIG_INDEX_IN, 2);
	map_add(map, 0, LINMOT_FIELD_CONFIG_VALUE_IN, 4);
}

static void add_value(const struct drive_config *drive, const struct pn_submodule *submodule,
		      struct map *map)
{
	const struct profinet_drive_settings *settings = drive->settings;
	unsigned int channel = submodule->role - PN_ROLE_MONITORING_1;
	struct linmot_map_entry *entry;

	if (settings->word_order == PROFINET_REVERSED)
		map->flags |= LINMOT_MAP_SWAP_WORDS;
	if (submodule->role == PN_ROLE_ACTUAL_POSITION) {
		map_add(map, 0, LINMOT_FIELD_ACTUAL_POSITION, 4);
	} else if (submodule->role == PN_ROLE_DEMAND_POSITION) {
		map_add(map, 0, LINMOT_FIELD_DEMAND_POSITION, 4);
	} else if (submodule->role == PN_ROLE_DEMAND_CURRENT) {
		map_add(map, 0, LINMOT_FIELD_DEMAND_CURRENT, submodule->input.size < 4 ? 2 : 4);
	} else {
		entry = map_add(map, 0, LINMOT_FIELD_INPUT_CHANNEL, 4);
		entry->index = channel;
		entry->source = LINMOT_SOURCE_UPID(drive->read_upids.values[channel]);
	}
}

static void add_submodule(const struct drive_config *drive, const struct pn_submodule *submodule,
			  struct map *map)
{
	const struct profinet_drive_settings *settings = drive->settings;

	map->input_frames[0] = submodule->input.offset;
	map->output_frames[0] = submodule->output.offset;
	map->flags = settings->byte_order == PROFINET_REVERSED ? LINMOT_MAP_SWAP_BYTES : 0;
	if (submodule->role == PN_ROLE_CONTROL_STATUS) {
		map_add(map, 0, LINMOT_FIELD_CONTROL_WORD, 2);
		map_add(map, 0, LINMOT_FIELD_STATUS_WORD, 2);
	} else if (submodule->role == PN_ROLE_COMMAND) {
		add_command(settings, submodule->output.size, map);
	} else if (submodule->role == PN_ROLE_CONFIG) {
		add_config(map);
	} else if (word_fields[submodule->role]) {
		map_add(map, 0, word_fields[submodule->role], 2);
	} else {
		add_value(drive, submodule, map);
	}
}

void profinet_fill_map(const struct drive_config *drive, struct map *map)
{
	const struct profinet_drive_settings *settings = drive->settings;
	const struct pn_plan *plan = &settings->plan;

	for (unsigned int i = 0; i < plan->submodule_count; i++)
		if (plan->submodules[i].role != PN_ROLE_NONE)
			add_submodule(drive, &plan->submodules[i], map);
	map->input_frames[0] = plan->input_size;
	map->output_frames[0] = plan->output_size;
}

/* Of the device's status bytes only those count that go with data in the image. */
static int put_status(const struct pn_plan *plan, bool input, struct nl_msg *message)
{
	uint16_t offsets[2 * PN_SUBMODULES_MAX];
	size_t count = 0;

	for (unsigned int i = 0; i < plan->submodule_count; i++) {
		const struct pn_submodule *submodule = &plan->submodules[i];
		const struct pn_data *in = &submodule->input, *out = &submodule->output;

		if (input && submodule->role == PN_ROLE_NONE)
			continue;
		if (pn_is_input(submodule))
			offsets[count++] = input ? in->offset + in->size : in->iocs_offset;
		if (out->size)
			offsets[count++] = input ? out->iocs_offset : out->offset + out->size;
	}
	return nla_put(message,
		       input ? LINMOT_A_PROFINET_START_INPUT_STATUS :
			       LINMOT_A_PROFINET_START_OUTPUT_STATUS,
		       (int)(count * sizeof(offsets[0])), offsets);
}

int profinet_put_start_params(const struct drive *drive, struct nl_msg *message)
{
	const struct profinet_bus_settings *bus = drive->bus->config->settings;
	const struct profinet_drive_settings *settings = drive->config->settings;
	const struct profinet_drive *state = drive->state;

	if (nla_put_u16(message, LINMOT_A_PROFINET_START_INPUT_ID, state->connected.input_id) ||
	    nla_put_u16(message, LINMOT_A_PROFINET_START_OUTPUT_ID, state->connected.output_id) ||
	    nla_put_u16(message, LINMOT_A_PROFINET_START_HOLD_CYCLES,
			profinet_hold_cycles(drive->config)) ||
	    put_status(&settings->plan, true, message) ||
	    put_status(&settings->plan, false, message) ||
	    (!bus->vlan && nla_put_flag(message, LINMOT_A_PROFINET_START_UNTAGGED)))
		return -ENOMEM;
	return 0;
}
