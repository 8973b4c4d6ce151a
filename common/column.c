// SPDX-License-Identifier: GPL-2.0-or-later
#include "common/column.h"

#include <stdio.h>
#include <string.h>

#include "common/base.h"

enum column_type {
	COLUMN_FLAG, /* the offset is a mask of linmot_input.flags */
	COLUMN_U8,
	COLUMN_S8,
	COLUMN_U16,
	COLUMN_S32,
};

#define AT(member) offsetof(struct linmot_input, member)

static const struct linmot_column leading[LINMOT_COLUMN_DATA] = {
	[LINMOT_COLUMN_VALID] = { "valid", 0, COLUMN_FLAG, LINMOT_INPUT_VALID },
	[LINMOT_COLUMN_FRESH] = { "fresh", 0, COLUMN_FLAG, LINMOT_INPUT_FRESH },
	[LINMOT_COLUMN_LINK] = { "link", 0, COLUMN_U8, AT(link) },
	[LINMOT_COLUMN_STOP_CAUSE] = { "stop_cause", 0, COLUMN_U8, AT(stop_cause) },
};

static const struct {
	enum linmot_field field;
	struct linmot_column column;
} fields[] = {
	{ LINMOT_FIELD_ACTUAL_POSITION,
	  { "position_mm", 4, COLUMN_S32, AT(data.actual_position) } },
	{ LINMOT_FIELD_DEMAND_POSITION,
	  { "demand_position_mm", 4, COLUMN_S32, AT(data.demand_position) } },
	{ LINMOT_FIELD_ACTUAL_VELOCITY,
	  { "velocity_mm_s", 3, COLUMN_S32, AT(data.actual_velocity) } },
	{ LINMOT_FIELD_DEMAND_CURRENT, { "current_a", 3, COLUMN_S32, AT(data.demand_current) } },
	{ LINMOT_FIELD_STATE_VAR, { "state_var", 0, COLUMN_U16, AT(data.state_var) } },
	{ LINMOT_FIELD_STATUS_WORD, { "status_word", 0, COLUMN_U16, AT(data.status_word) } },
	{ LINMOT_FIELD_WARN_WORD, { "warn_word", 0, COLUMN_U16, AT(data.warn_word) } },
	{ LINMOT_FIELD_ERROR_CODE, { "error_code", 0, COLUMN_U16, AT(data.error_code) } },
	{ LINMOT_FIELD_COMMAND_ECHO, { "command_echo", 0, COLUMN_U16, AT(data.command_echo) } },
	{ LINMOT_FIELD_DS402_STATUS, { "ds402_status", 0, COLUMN_U16, AT(data.ds402_status) } },
	{ LINMOT_FIELD_DS402_ERROR, { "ds402_error", 0, COLUMN_U16, AT(data.ds402_error) } },
	{ LINMOT_FIELD_DS402_MODE_DISPLAY,
	  { "ds402_mode", 0, COLUMN_S8, AT(data.ds402_mode_display) } },
};

_Static_assert(LINMOT_COLUMN_DATA + ARRAY_SIZE(fields) + LINMOT_INPUT_CHANNELS <=
		       LINMOT_COLUMNS_MAX,
	       "a full map must fit");

static void describe_channel(struct linmot_column *column, unsigned int channel, uint32_t source)
{
	uint32_t kind = source & LINMOT_SOURCE_KIND_MASK;
	uint32_t address = source & ~LINMOT_SOURCE_KIND_MASK;

	*column = (struct linmot_column){
		.type = COLUMN_S32,
		.offset = AT(data.channel) + channel * sizeof(int32_t),
	};
	if (kind == LINMOT_SOURCE_KIND_UPID)
		snprintf(column->name, sizeof(column->name), "upid_%04X", address);
	else if (kind == LINMOT_SOURCE_KIND_OBJECT)
		snprintf(column->name, sizeof(column->name), "object_%04X_%02X", address >> 8,
			 address & 0xff);
	else
		snprintf(column->name, sizeof(column->name), "channel_%u", channel);
}

size_t linmot_columns_of(const struct linmot_layout *layout,
			 struct linmot_column columns[LINMOT_COLUMNS_MAX])
{
	size_t count;

	for (count = 0; count < ARRAY_SIZE(leading); count++)
		columns[count] = leading[count];
	for (size_t i = 0; i < ARRAY_SIZE(fields); i++)
		if (layout->fields & LINMOT_FIELD_BIT(fields[i].field))
			columns[count++] = fields[i].column;
	for (unsigned int i = 0; i < LINMOT_INPUT_CHANNELS; i++)
		if (layout->input_source[i])
			describe_channel(&columns[count++], i, layout->input_source[i]);
	return count;
}

/* By name, since that is all that crosses D-Bus. */
bool linmot_column_is_quantity(const struct linmot_column *column)
{
	for (size_t i = 0; i < ARRAY_SIZE(leading); i++)
		if (strcmp(leading[i].name, column->name) == 0)
			return false;
	for (size_t i = 0; i < ARRAY_SIZE(fields); i++)
		if (strcmp(fields[i].column.name, column->name) == 0)
			return column->decimals;
	return true;
}

int32_t linmot_column_value(const struct linmot_column *column, const struct linmot_input *sample)
{
	const void *member = (const char *)sample + column->offset;

	switch (column->type) {
	case COLUMN_FLAG:
		return (sample->flags & column->offset) != 0;
	case COLUMN_U8:
		return *(const uint8_t *)member;
	case COLUMN_S8:
		return *(const int8_t *)member;
	case COLUMN_U16:
		return *(const uint16_t *)member;
	default:
		return *(const int32_t *)member;
	}
}
