// SPDX-License-Identifier: GPL-2.0-or-later
/* What each generation can put into which PDO: CANopen manual, chapters 3 and 4. */

#include "bus/canopen/canopen.h"
#include "core/map.h"
#include "dialects/known.h"

#define B1100 (1U << DRIVE_GENERATION_B1100)
#define E1100 (1U << DRIVE_GENERATION_E1100)
#define X1100 (B1100 | E1100)
#define SG    (1U << DRIVE_GENERATION_SG5 | 1U << DRIVE_GENERATION_SG6 | 1U << DRIVE_GENERATION_SG7)

/* The words of both directions begin with these. */
enum common_word {
	NONE,
	UPID_16,
	UPID_32,
	COMMON_WORDS
};

enum tx_word {
	STATUS_WORD = COMMON_WORDS,
	STATE_VAR,
	ERROR_CODE,
	WARN_WORD,
	DEMAND_CURRENT,
	POSITION,
	POSITION_LOW,
	POSITION_HIGH,
	COMMAND_ECHO,
	POSITION_16,
	DEMAND_POSITION,
	DEMAND_POSITION_16,
};

enum rx_word {
	CONTROL_WORD = COMMON_WORDS,
	COMMAND_0_3,
	COMMAND_0_5,
	COMMAND_6_7,
	COMMAND_6_9,
	COMMAND_6_11,
	COMMAND_4_11,
	COMMAND_12_19,
	DIRECT_PARAMETER,
};

const char *const canopen_txpdo_words[] = {
	[NONE] = "none",
	[UPID_16] = "upid_16",
	[UPID_32] = "upid_32",
	[STATUS_WORD] = "status_word",
	[STATE_VAR] = "state_var",
	[ERROR_CODE] = "error_code",
	[WARN_WORD] = "warn_word",
	[DEMAND_CURRENT] = "demand_current",
	[POSITION] = "actual_position",
	[POSITION_LOW] = "actual_position_low",
	[POSITION_HIGH] = "actual_position_high",
	[COMMAND_ECHO] = "command_echo",
	[POSITION_16] = "actual_position_16",
	[DEMAND_POSITION] = "demand_position",
	[DEMAND_POSITION_16] = "demand_position_16",
	NULL,
};

const char *const canopen_rxpdo_words[] = {
	[NONE] = "none",
	[UPID_16] = "upid_16",
	[UPID_32] = "upid_32",
	[CONTROL_WORD] = "control_word",
	[COMMAND_0_3] = "command_0_3",
	[COMMAND_0_5] = "command_0_5",
	[COMMAND_6_7] = "command_6_7",
	[COMMAND_6_9] = "command_6_9",
	[COMMAND_6_11] = "command_6_11",
	[COMMAND_4_11] = "command_4_11",
	[COMMAND_12_19] = "command_12_19",
	[DIRECT_PARAMETER] = "direct_parameter",
	NULL,
};

enum item_flag {
	DEFAULT = 1 << 0, /* mapped as the drive is delivered */
	SCALED = 1 << 1, /* counts in steps of position_step */
	HIGH_WORD = 1 << 2,
	UNUSABLE = 1 << 3, /* the image has no place for it */
	HEADER = 1 << 4, /* preceded by the command header or the slave header */
};

/**
 * struct item - one choice of a PDO's content; a table has them in the order on the wire
 * @generations: a bit for each that has it
 * @pdo: from 1
 * @word: its name
 * @field: what it is in the process image
 * @size: its bytes, without a header
 * @flags: &enum item_flag
 * @first: the first command byte
 */
struct item {
	uint8_t generations;
	uint8_t pdo;
	uint8_t word;
	uint8_t field;
	uint8_t size;
	uint8_t flags;
	uint8_t first;
};

static const struct item tx_items[] = {
	{ X1100 | SG, 1, STATUS_WORD, LINMOT_FIELD_STATUS_WORD, 2, DEFAULT },
	{ X1100 | SG, 1, STATE_VAR, LINMOT_FIELD_STATE_VAR, 2, DEFAULT },
	{ X1100, 1, ERROR_CODE, LINMOT_FIELD_ERROR_CODE, 2, DEFAULT },
	{ X1100, 1, WARN_WORD, LINMOT_FIELD_WARN_WORD, 2, DEFAULT },
	{ X1100, 1, DEMAND_CURRENT, LINMOT_FIELD_DEMAND_CURRENT, 2 },
	{ X1100, 1, POSITION, LINMOT_FIELD_ACTUAL_POSITION, 4 },
	{ X1100, 1, POSITION_LOW, LINMOT_FIELD_ACTUAL_POSITION, 2, UNUSABLE },
	{ X1100, 1, POSITION_HIGH, LINMOT_FIELD_ACTUAL_POSITION, 2, HIGH_WORD },
	{ X1100, 2, COMMAND_ECHO, LINMOT_FIELD_COMMAND_ECHO, 2, DEFAULT },
	{ X1100, 2, POSITION_16, LINMOT_FIELD_ACTUAL_POSITION, 2, DEFAULT | SCALED },
	{ X1100, 2, DEMAND_CURRENT, LINMOT_FIELD_DEMAND_CURRENT, 2, DEFAULT },
	{ X1100, 2, DEMAND_POSITION_16, LINMOT_FIELD_DEMAND_POSITION, 2, DEFAULT | SCALED },
	{ SG, 1, POSITION, LINMOT_FIELD_ACTUAL_POSITION, 4, DEFAULT },
	{ SG, 2, DEMAND_POSITION, LINMOT_FIELD_DEMAND_POSITION, 4, DEFAULT },
	{ SG, 2, DEMAND_CURRENT, LINMOT_FIELD_DEMAND_CURRENT, 4, DEFAULT },
	{ SG, 3, WARN_WORD, LINMOT_FIELD_WARN_WORD, 2, DEFAULT },
	{ SG, 3, ERROR_CODE, LINMOT_FIELD_ERROR_CODE, 2, DEFAULT },
	{},
};

static const struct item rx_items[] = {
	{ X1100 | SG, 1, CONTROL_WORD, LINMOT_FIELD_CONTROL_WORD, 2, DEFAULT },
	{ X1100, 1, COMMAND_0_3, LINMOT_FIELD_COMMAND, 4, HEADER },
	{ X1100, 2, COMMAND_0_5, LINMOT_FIELD_COMMAND, 6, HEADER | DEFAULT },
	{ X1100, 3, COMMAND_6_7, LINMOT_FIELD_COMMAND, 2, HEADER | DEFAULT, 6 },
	{ X1100, 3, COMMAND_6_9, LINMOT_FIELD_COMMAND, 4, HEADER, 6 },
	{ X1100, 3, COMMAND_6_11, LINMOT_FIELD_COMMAND, 6, HEADER, 6 },
	{ E1100, 3, DIRECT_PARAMETER, LINMOT_FIELD_OUTPUT_CHANNEL, 2 },
	{ SG, 1, COMMAND_0_3, LINMOT_FIELD_COMMAND, 4, HEADER | DEFAULT },
	{ SG, 2, COMMAND_4_11, LINMOT_FIELD_COMMAND, 8, DEFAULT, 4 },
	{ SG, 3, COMMAND_12_19, LINMOT_FIELD_COMMAND, 8, DEFAULT, 12 },
	{},
};

struct direction {
	const char *keys[CANOPEN_PDOS];
	const char *upid_key;
	const char *const *words;
	const struct item *items;
	enum linmot_field channel;
};

static const struct direction transmit = {
	.keys = { "txpdo1", "txpdo2", "txpdo3", "txpdo4" },
	.upid_key = "read_upids",
	.words = canopen_txpdo_words,
	.items = tx_items,
	.channel = LINMOT_FIELD_INPUT_CHANNEL,
};

static const struct direction receive = {
	.keys = { "rxpdo1", "rxpdo2", "rxpdo3", "rxpdo4" },
	.upid_key = "write_upids",
	.words = canopen_rxpdo_words,
	.items = rx_items,
	.channel = LINMOT_FIELD_OUTPUT_CHANNEL,
};

/* One direction being laid out. */
struct layout {
	const struct drive_config *drive;
	enum drive_generation generation;
	const struct direction *direction;
	const struct config_list *declared;
	const struct config_list *upids;
	const uint16_t *sizes;
	struct map *map;
	unsigned int upids_placed;
	unsigned int command_size;
};

static const char *model_name(const struct layout *layout)
{
	return generation_words[layout->generation];
}

static int add_upid(struct layout *layout, unsigned int pdo, unsigned int size)
{
	const struct direction *direction = layout->direction;
	struct linmot_map_entry *entry;
	uint16_t upid;

	if (layout->upids_placed == layout->upids->count)
		return config_fail(layout->drive->section, direction->keys[pdo],
				   "no UPID is left for this place; add one to %s",
				   direction->upid_key);
	upid = layout->upids->values[layout->upids_placed++];
	entry = map_add_channel(layout->map, pdo, direction->channel, size,
				LINMOT_SOURCE_UPID(upid));
	if (direction == &transmit && size == 2 &&
	    known_type_of(layout->generation, upid) != KNOWN_U16)
		entry->flags |= LINMOT_MAP_SIGNED;
	return 0;
}

static int add_command(struct layout *layout, unsigned int pdo, const struct item *item)
{
	if (item->first != layout->command_size)
		return config_fail(
			layout->drive->section, layout->direction->keys[pdo],
			"%s does not follow on the %u command bytes of the PDOs before; map each byte once, without a gap",
			layout->direction->words[item->word], layout->command_size);
	if (item->flags & HEADER)
		map_add(layout->map, pdo, LINMOT_FIELD_COMMAND_HEADER, 2);
	map_add_command(layout->map, pdo, item->first, item->size, 2);
	layout->command_size += item->size;
	return 0;
}

static bool is_declared(const struct config_list *list, unsigned int word)
{
	for (unsigned int i = 0; i < list->count; i++)
		if (list->values[i] == word)
			return true;
	return false;
}

static bool is_chosen(const struct layout *layout, unsigned int pdo, const struct item *item)
{
	const struct config_list *declared = &layout->declared[pdo];

	if (item->pdo != pdo + 1 || !(item->generations & 1U << layout->generation))
		return false;
	if (!config_given(layout->drive->section, layout->direction->keys[pdo]))
		return item->flags & DEFAULT;
	return is_declared(declared, item->word);
}

/* The image holds a value once, so of two forms of it the finer is taken. */
static void add_input(struct layout *layout, unsigned int pdo, const struct item *item)
{
	const struct item *position_16 = tx_items;
	struct linmot_map_entry *entry;

	while (position_16->word != POSITION_16)
		position_16++;
	if (item->flags & UNUSABLE || map_has(layout->map, item->field) ||
	    (item->flags & HIGH_WORD && is_chosen(layout, position_16->pdo - 1, position_16))) {
		map_skip_input(layout->map, pdo, item->size);
		return;
	}
	entry = map_add(layout->map, pdo, item->field, item->size);
	if (item->flags & SCALED)
		entry->scale = layout->drive->traits.position_step;
	if (item->flags & HIGH_WORD)
		entry->scale = 1U << 16;
}

static int add_item(struct layout *layout, unsigned int pdo, const struct item *item)
{
	if (item->field == LINMOT_FIELD_COMMAND)
		return add_command(layout, pdo, item);
	if (item->field == LINMOT_FIELD_OUTPUT_CHANNEL)
		return add_upid(layout, pdo, item->size);
	if (layout->direction == &transmit)
		add_input(layout, pdo, item);
	else
		map_add(layout->map, pdo, item->field, item->size);
	return 0;
}

static int check_words(const struct layout *layout, unsigned int pdo)
{
	const struct direction *direction = layout->direction;
	const struct config_list *declared = &layout->declared[pdo];
	const char *key = direction->keys[pdo];
	int positions = is_declared(declared, POSITION) + is_declared(declared, POSITION_LOW) +
			is_declared(declared, POSITION_HIGH);

	if (pdo == CANOPEN_PDOS - 1 && declared->count && !is_declared(declared, NONE) &&
	    !canopen_is_sg5_or_later(layout->generation))
		return config_fail(layout->drive->section, key,
				   "the generation %s has only three PDOs each way; remove the key",
				   model_name(layout));
	if (is_declared(declared, NONE) && declared->count > 1)
		return config_fail(layout->drive->section, key,
				   "none turns the PDO off; give it alone or leave it out");
	if (direction == &transmit && positions > 1)
		return config_fail(
			layout->drive->section, key,
			"this names parts of the position twice; for both words write actual_position");

	for (unsigned int i = 0; i < declared->count; i++) {
		const struct item *item = direction->items;

		while (item->pdo &&
		       (item->word != declared->values[i] || !is_chosen(layout, pdo, item)))
			item++;
		if (!item->pdo && declared->values[i] >= COMMON_WORDS)
			return config_fail(
				layout->drive->section, key,
				"the generation %s cannot map %s into this PDO; see the table in canopen.md",
				model_name(layout), direction->words[declared->values[i]]);
	}
	return 0;
}

static int add_pdo(struct layout *layout, unsigned int pdo)
{
	const struct config_list *declared = &layout->declared[pdo];
	int err = check_words(layout, pdo);

	for (const struct item *item = layout->direction->items; item->pdo && !err; item++)
		if (is_chosen(layout, pdo, item))
			err = add_item(layout, pdo, item);
	for (unsigned int i = 0; i < declared->count && !err; i++)
		if (declared->values[i] == UPID_16 || declared->values[i] == UPID_32)
			err = add_upid(layout, pdo, declared->values[i] == UPID_16 ? 2 : 4);
	if (!err && layout->sizes[pdo] > CANOPEN_PDO_SIZE)
		return config_fail(layout->drive->section, layout->direction->keys[pdo],
				   "this makes %u bytes, and a PDO holds %d; map less",
				   layout->sizes[pdo], CANOPEN_PDO_SIZE);
	return err;
}

/* From SG5 on the fourth PDO is free, and takes the UPIDs whose size is known. */
static int add_remaining_upids(struct layout *layout)
{
	const unsigned int pdo = CANOPEN_PDOS - 1;
	const char *key = layout->direction->keys[pdo];

	while (layout->upids_placed < layout->upids->count) {
		uint16_t upid = layout->upids->values[layout->upids_placed];
		enum known_type type = known_type_of(layout->generation, upid);
		unsigned int size = type == KNOWN_U16 || type == KNOWN_S16 ? 2 : 4;

		if (!canopen_is_sg5_or_later(layout->generation) ||
		    config_given(layout->drive->section, key) || type == KNOWN_RAW ||
		    type == KNOWN_STRING || layout->sizes[pdo] + size > CANOPEN_PDO_SIZE)
			return config_fail(
				layout->drive->section, layout->direction->upid_key,
				"UPID %04Xh has no place; give it one with upid_16 or upid_32 in a key such as %s",
				upid, layout->direction->keys[2]);
		add_upid(layout, pdo, size);
	}
	return 0;
}

static int add_direction(struct layout *layout)
{
	for (unsigned int pdo = 0; pdo < CANOPEN_PDOS; pdo++) {
		int err = add_pdo(layout, pdo);

		if (err)
			return err;
	}
	return add_remaining_upids(layout);
}

int canopen_map(const struct drive_config *drive, enum drive_generation generation, struct map *map)
{
	const struct canopen_settings *settings = drive->settings;
	struct layout inputs = {
		.drive = drive,
		.generation = generation,
		.direction = &transmit,
		.declared = settings->txpdo,
		.upids = &drive->read_upids,
		.sizes = map->input_frames,
		.map = map,
	};
	struct layout outputs = {
		.drive = drive,
		.generation = generation,
		.direction = &receive,
		.declared = settings->rxpdo,
		.upids = &drive->write_upids,
		.sizes = map->output_frames,
		.map = map,
	};
	int err = add_direction(&inputs) ?: add_direction(&outputs);

	if (err)
		return err;
	if (!map_has(map, LINMOT_FIELD_CONTROL_WORD))
		return config_fail(drive->section, "rxpdo1",
				   "the drive could not be stopped; map control_word");
	if (!map_has(map, LINMOT_FIELD_STATUS_WORD) && !map_has(map, LINMOT_FIELD_STATE_VAR))
		return config_fail(drive->section, "txpdo1",
				   "a stop could not be confirmed; map status_word or state_var");
	return 0;
}
