// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <inttypes.h>
#include <linmot.h>
#include <string.h>

#include "base/failure.h"
#include "dialects/known.h"

#define SETTING	 true
#define VARIABLE false

/*
 * The sources give no scale for the limits of current and position. They have the units that the
 * configuration manual (2.2) shows for parameters of those kinds.
 */
const struct known_parameter known_parameters[] = {
	{ "article_number", 0x000c, 0, KNOWN_RAW, VARIABLE },
	{ "configuration_hash", 0x00a1, 0, KNOWN_U32, VARIABLE },
	{ "drive_name", 0x03e8, 0, KNOWN_STRING, SETTING },
	{ "user_comment", 0x03f2, 0, KNOWN_STRING, SETTING },
	{ "logic_supply_error_low", 0x100e, 0, KNOWN_RAW, SETTING },
	{ "logic_supply_error_high", 0x1010, 0, KNOWN_RAW, SETTING },
	{ "motor_supply_warning_low", 0x1018, 0, KNOWN_RAW, SETTING },
	{ "motor_supply_warning_high", 0x1019, 0, KNOWN_RAW, SETTING },
	{ "motor_supply_error_low", 0x101a, 0, KNOWN_RAW, SETTING },
	{ "motor_supply_error_high", 0x101b, 0, KNOWN_RAW, SETTING },
	{ "board_temperature_warning", 0x1040, 0, KNOWN_RAW, SETTING },
	{ "board_temperature_error", 0x1041, 0, KNOWN_RAW, SETTING },
	{ "motor_type", 0x1194, 0, KNOWN_RAW, SETTING },
	{ "motor_maximal_current", 0x119e, 0, KNOWN_S32, SETTING, "A", 1e-3 },
	{ "integrator_limit", 0x13a5, 0, KNOWN_RAW, SETTING },
	{ "maximal_current", 0x13a6, 0xe19c, KNOWN_S32, SETTING, "A", 1e-3 },
	{ "maximal_current_b", 0x13ba, 0, KNOWN_S32, SETTING, "A", 1e-3 },
	{ "homing_method", LINMOT_UPID_HOMING_METHOD, 0, KNOWN_RAW, SETTING },
	{ "home_position", 0x13c7, 0, KNOWN_S32, SETTING, "mm", 1e-4 },
	{ "slider_home_position", 0x13ca, 0, KNOWN_S32, SETTING, "mm", 1e-4 },
	{ "minimal_position", 0x146e, 0, KNOWN_S32, SETTING, "mm", 1e-4 },
	{ "maximal_position", 0x146f, 0, KNOWN_S32, SETTING, "mm", 1e-4 },
	{ "following_error_limit", 0x1473, 0, KNOWN_S32, SETTING, "mm", 1e-4 },
	{ "standing_error_limit", 0x1475, 0, KNOWN_S32, SETTING, "mm", 1e-4 },
	{ "streaming_period", 0x14e6, 0, KNOWN_RAW, SETTING },
	{ "trigger_mode", 0x170c, 0, KNOWN_RAW, SETTING },
	{ "state_var", 0x1b62, 0x6968, KNOWN_U16, VARIABLE },
	{ "actual_position", 0x1b8d, 0xf4d9, KNOWN_S32, VARIABLE, "mm", 1e-4 },
	{ "velocity_difference", 0x1b91, 0, KNOWN_S32, VARIABLE },
	{ "demand_current", 0x1b93, 0xe9e7, KNOWN_S32, VARIABLE, "A", 1e-3 },
	{ "actual_velocity", 0x1baf, 0, KNOWN_S32, VARIABLE, "m/s", 1e-6 },
	{ "logic_supply_voltage", 0x1bbc, 0, KNOWN_RAW, VARIABLE },
	{ "motor_supply_voltage", 0x1bbd, 0, KNOWN_U16, VARIABLE, "V", 1e-2 },
	{ "core_temperature", 0x1bcd, 0, KNOWN_RAW, VARIABLE },
	{ "highest_drive_temperature", 0x1bce, 0, KNOWN_RAW, VARIABLE },
	{ "motor_power_loss", 0x1bdd, 0, KNOWN_U16, VARIABLE, "W", 1e-1 },
	{ "phase_1_temperature", 0x1be4, 0, KNOWN_S16, VARIABLE, "degC", 1e-1 },
	{ "actual_force", 0x1bff, 0, KNOWN_S32, VARIABLE, "N", 1e-1 },
	{ "analog_voltage", 0x1ca4, 0, KNOWN_U16, VARIABLE },
	{ "differential_analog_voltage", 0x1ca6, 0, KNOWN_S16, VARIABLE },
	{ "slave_timer", 0x1caf, 0, KNOWN_U32, VARIABLE },
	{ "status_word", 0x1d51, 0x6061, KNOWN_U16, VARIABLE },
	{ "warn_word", 0x1d8e, 0x6068, KNOWN_U16, VARIABLE },
	{ "logged_error", 0x1d96, 0x6976, KNOWN_U16, VARIABLE },
	{ "motor_temperature", 0x1e28, 0, KNOWN_U16, VARIABLE, "degC", 0.98039, -50 },
	{ "table_variable_1", 0x1e72, 0, KNOWN_S32, VARIABLE },
	{ "table_variable_2", 0x1e73, 0, KNOWN_S32, VARIABLE },
	{},
};

static const struct {
	const char *name;
	int64_t min;
	int64_t max;
} types[] = {
	[KNOWN_RAW] = { "raw", INT32_MIN, UINT32_MAX },
	[KNOWN_U16] = { "u16", 0, UINT16_MAX },
	[KNOWN_S16] = { "s16", INT16_MIN, INT16_MAX },
	[KNOWN_U32] = { "u32", 0, UINT32_MAX },
	[KNOWN_S32] = { "s32", INT32_MIN, INT32_MAX },
	[KNOWN_STRING] = { "string", INT32_MIN, UINT32_MAX },
};

static uint16_t upid_in(enum drive_generation generation, const struct known_parameter *known)
{
	return generation == DRIVE_GENERATION_B1100 ? known->b1100_upid : known->upid;
}

static const struct known_parameter *find(enum drive_generation generation, uint16_t upid)
{
	for (const struct known_parameter *known = known_parameters; known->name; known++)
		if (upid && upid_in(generation, known) == upid)
			return known;
	return NULL;
}

uint16_t known_upid(const struct drive *drive, const struct known_parameter *known)
{
	return upid_in(drive->model.generation, known);
}

const struct known_parameter *known_by_upid(const struct drive *drive, uint16_t upid)
{
	return find(drive->model.generation, upid);
}

const struct known_parameter *known_by_name(const char *name)
{
	for (const struct known_parameter *known = known_parameters; known->name; known++)
		if (!strcmp(known->name, name))
			return known;
	return NULL;
}

const struct known_parameter *known_string_around(const struct drive *drive, uint16_t upid)
{
	for (const struct known_parameter *known = known_parameters; known->name; known++) {
		uint16_t base = known_upid(drive, known);

		if (known->type == KNOWN_STRING && base && upid > base &&
		    upid <= base + STRINGLETS_MAX)
			return known;
	}
	return NULL;
}

const char *known_caption(const struct drive *drive, uint16_t upid)
{
	const struct known_parameter *known = known_by_upid(drive, upid);

	if (!known)
		known = known_string_around(drive, upid);
	return known ? known->name : NULL;
}

enum known_type known_type_of(enum drive_generation generation, uint16_t upid)
{
	const struct known_parameter *known = find(generation, upid);

	return known ? known->type : KNOWN_RAW;
}

int64_t known_value(const struct drive *drive, uint16_t upid, uint32_t raw)
{
	switch (known_type_of(drive->model.generation, upid)) {
	case KNOWN_U16:
		return (uint16_t)raw;
	case KNOWN_S16:
		return (int16_t)raw;
	case KNOWN_U32:
		return raw;
	default:
		return (int32_t)raw;
	}
}

int known_raw(const struct drive *drive, uint16_t upid, int64_t value, uint32_t *raw)
{
	enum known_type type = known_type_of(drive->model.generation, upid);

	if (value < types[type].min || value > types[type].max)
		return fail(-ERANGE,
			    "%" PRId64 " does not fit UPID %04Xh, which holds %" PRId64
			    " to %" PRId64,
			    value, upid, types[type].min, types[type].max);
	*raw = (uint32_t)value;
	return 0;
}

const char *known_type_name(enum known_type type)
{
	return types[type].name;
}
