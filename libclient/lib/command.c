// SPDX-License-Identifier: LGPL-2.1-or-later
/* Motion commands between values and bytes. */

#include <stdlib.h>
#include <string.h>

#include "internal.h"

#define HEADER_ID 0xfff0

const struct linmot_command_info *linmot_command_at(size_t index)
{
	return index < linmot_command_count ? &linmot_commands[index] : NULL;
}

static int compare_id(const void *id, const void *info)
{
	return *(const uint16_t *)id - ((const struct linmot_command_info *)info)->id;
}

const struct linmot_command_info *linmot_command_by_id(uint16_t header)
{
	uint16_t id = header & HEADER_ID;

	return bsearch(&id, linmot_commands, linmot_command_count, sizeof(linmot_commands[0]),
		       compare_id);
}

const struct linmot_command_info *linmot_command_by_name(const char *name)
{
	size_t length = strlen(name);

	for (size_t i = 0; i < linmot_command_count; i++)
		if (linmot_names_match(name, length, linmot_commands[i].name))
			return &linmot_commands[i];
	return NULL;
}

int linmot_command_encode(struct linmot_command *command, uint16_t id, const int64_t *values,
			  size_t count)
{
	const struct linmot_command_info *info = linmot_command_by_id(id);
	struct linmot_command result = { .id = id & HEADER_ID };

	if (!info)
		return -ENOENT;
	for (size_t i = 0; i < count; i++) {
		const struct linmot_command_parameter *parameter = info->parameters[i];

		if (!parameter)
			return -EINVAL;
		if (values[i] < parameter->min || values[i] > parameter->max)
			return -ERANGE;
		for (uint32_t byte = 0; byte < parameter->size; byte++)
			result.parameters[result.size++] = (uint8_t)((uint64_t)values[i] >>
								     8 * byte);
	}
	if (info->parameters[count])
		return -EINVAL;
	*command = result;
	return 0;
}

int linmot_command_decode(const struct linmot_command *command,
			  int64_t values[LINMOT_COMMAND_PARAMETERS_MAX])
{
	const struct linmot_command_info *info = linmot_command_by_id(command->id);
	const uint8_t *bytes = command->parameters;
	int count;

	if (!info)
		return -ENOENT;
	for (count = 0; info->parameters[count]; count++) {
		const struct linmot_command_parameter *parameter = info->parameters[count];
		int64_t span = INT64_C(1) << 8 * parameter->size;
		int64_t value = 0;

		for (uint32_t byte = 0; byte < parameter->size; byte++)
			value |= (int64_t)*bytes++ << 8 * byte;
		values[count] = parameter->min < 0 && value >= span / 2 ? value - span : value;
	}
	return count;
}

#define ENCODE(command, id, ...)                                             \
	linmot_command_encode(command, id, (const int64_t[]){ __VA_ARGS__ }, \
			      LENGTH(((const int64_t[]){ __VA_ARGS__ })))

static int encode_move(struct linmot_command *command, uint16_t id, int32_t position,
		       uint32_t velocity, uint32_t acceleration, uint32_t deceleration)
{
	if (!is_number(position) || !is_speed(velocity) || !is_speed(acceleration) ||
	    !is_speed(deceleration))
		return -ERANGE;
	return ENCODE(command, id, position, velocity, acceleration, deceleration);
}

int linmot_command_go_to(struct linmot_command *command, int32_t position, uint32_t velocity,
			 uint32_t acceleration, uint32_t deceleration)
{
	return encode_move(command, 0x0100, position, velocity, acceleration, deceleration);
}

int linmot_command_increment(struct linmot_command *command, int32_t distance, uint32_t velocity,
			     uint32_t acceleration, uint32_t deceleration)
{
	return encode_move(command, 0x0120, distance, velocity, acceleration, deceleration);
}

int linmot_command_stop(struct linmot_command *command, uint32_t deceleration)
{
	return is_speed(deceleration) ? ENCODE(command, 0x0170, deceleration) : -ERANGE;
}

int linmot_command_curve(struct linmot_command *command, uint16_t curve)
{
	return ENCODE(command, 0x0400, curve);
}

int linmot_command_curve_to(struct linmot_command *command, uint16_t curve, int32_t position,
			    uint32_t duration_us)
{
	if (!is_number(position))
		return -ERANGE;
	return ENCODE(command, 0x0430, curve, position, ((int64_t)duration_us + 5) / 10);
}

int linmot_command_table_entry(struct linmot_command *command, uint16_t entry)
{
	return ENCODE(command, 0x2000, entry);
}

int linmot_command_write_parameter(struct linmot_command *command, uint16_t upid, int32_t value)
{
	return ENCODE(command, 0x0020, upid, value);
}
