// SPDX-License-Identifier: GPL-2.0-or-later
/* Parameters in RAM and ROM (configuration.txt 2), and the lists of them. */
#include <errno.h>
#include <stdlib.h>

#include "internal.h"

#define LAYER_SHIFT  12
#define END_OF_LIST  0xffff
#define ROM_WRITE_NS (5 * NS_PER_MS)

static int compare_upid(const void *upid, const void *param)
{
	return *(const uint16_t *)upid - ((const struct sim_param *)param)->upid;
}

static const struct sim_param *find_common(uint16_t upid)
{
	return bsearch(&upid, sim_params, sim_param_count, sizeof(*sim_params), compare_upid);
}

static const struct sim_param *find(const struct sim_drive *drive, uint16_t upid)
{
	if (drive->identity.model->generation != SIM_B1100)
		return find_common(upid);
	for (size_t i = 0; upid && i < sim_param_count; i++)
		if (sim_params[i].b1100_upid == upid)
			return &sim_params[i];
	return NULL;
}

static size_t slot(const struct sim_param *param)
{
	return (size_t)(param - sim_params);
}

/* The number that the low bits of @raw stand for in the parameter's type. */
static int64_t narrow(const struct sim_param *param, uint32_t raw)
{
	const int64_t span = INT64_C(1) << param->bits;
	const int64_t value = raw & (span - 1);

	return param->min < 0 && value >= span / 2 ? value - span : value;
}

int32_t sim_param_get(const struct sim_drive *drive, enum sim_upid upid)
{
	return (int32_t)drive->params.ram[slot(find_common(upid))];
}

static void refresh_limits(struct sim_drive *drive)
{
	drive->params.limits = (struct sim_limits){
		.min_position = sim_param_get(drive, UPID_MINIMAL_POSITION),
		.max_position = sim_param_get(drive, UPID_MAXIMAL_POSITION),
		.following = sim_param_get(drive, UPID_FOLLOWING_LIMIT),
		.current_ma = sim_param_get(drive, UPID_MAXIMAL_CURRENT),
		.run_mode = sim_param_get(drive, UPID_RUN_MODE),
		.modulo = sim_param_get(drive, UPID_MODULO_MODE),
	};
}

static void store_ram(struct sim_drive *drive, const struct sim_param *param, uint32_t value)
{
	if (drive->params.ram[slot(param)] == value)
		return;
	sim_advance(drive);
	drive->params.ram[slot(param)] = value;
	refresh_limits(drive);
}

void sim_param_set(struct sim_drive *drive, enum sim_upid upid, int32_t value)
{
	store_ram(drive, find_common(upid), (uint32_t)value);
}

static bool in_layer(const struct sim_param *param, unsigned int layer)
{
	return !layer || (unsigned int)(param->upid >> LAYER_SHIFT) + 1 == layer;
}

void sim_params_default(struct sim_drive *drive, unsigned int layer)
{
	for (size_t i = 0; i < sim_param_count; i++)
		if (in_layer(&sim_params[i], layer))
			drive->params.rom[i] = (uint32_t)sim_params[i].initial;
}

void sim_params_load(struct sim_drive *drive, unsigned int layer)
{
	for (size_t i = 0; i < sim_param_count; i++)
		if (in_layer(&sim_params[i], layer))
			drive->params.ram[i] = drive->params.rom[i];
	refresh_limits(drive);
}

uint32_t sim_params_hash(const struct sim_drive *drive)
{
	uint32_t hash = SIM_HASH_START;

	for (size_t i = 0; i < sim_param_count; i++)
		if (!(sim_params[i].usage & USAGE_NOT_HASHED))
			hash = sim_hash(hash, &drive->params.rom[i], sizeof(uint32_t));
	return hash;
}

static uint32_t reported_value(const struct sim_drive *drive, const struct sim_status *status,
			       enum sim_param_source source)
{
	const int32_t values[SOURCE_COUNT] = {
		[SOURCE_STATE_VAR] = status->state_var,
		[SOURCE_STATUS_WORD] = status->status_word,
		[SOURCE_CONTROL_WORD] = drive->mc.word,
		[SOURCE_WARN_WORD] = status->warn_word,
		[SOURCE_ERROR_CODE] = status->error_code,
		[SOURCE_ACTUAL_POSITION] = status->actual_position,
		[SOURCE_ACTUAL_POSITION_16] = status->actual_position_16,
		[SOURCE_DEMAND_POSITION_16] = status->demand_position_16,
		[SOURCE_ACTUAL_VELOCITY] = status->actual_velocity,
		[SOURCE_DEMAND_CURRENT] = status->demand_current,
	};

	return (uint32_t)values[source];
}

static uint32_t ram_value(struct sim_drive *drive, const struct sim_param *param)
{
	struct sim_status status;

	sim_advance(drive);
	if (param->source == SOURCE_STORED)
		return drive->params.ram[slot(param)];
	sim_status_fill(drive, &status);
	return reported_value(drive, &status, param->source);
}

enum sim_result sim_param_read(struct sim_drive *drive, uint16_t upid, enum sim_param_view view,
			       uint32_t *value)
{
	const struct sim_param *param = find(drive, upid);

	*value = 0;
	if (!param)
		return SIM_UPID_ERROR;
	if (view == SIM_RAM)
		*value = ram_value(drive, param);
	else if (view == SIM_ROM && (param->usage & USAGE_ROM_READ))
		*value = drive->params.rom[slot(param)];
	else if (view == SIM_MINIMUM)
		*value = (uint32_t)param->min;
	else if (view == SIM_MAXIMUM)
		*value = (uint32_t)param->max;
	else if (view == SIM_DEFAULT)
		*value = (uint32_t)param->initial;
	else
		return SIM_USAGE_ERROR;
	return SIM_OK;
}

static enum sim_result write_param(struct sim_drive *drive, const struct sim_param *param,
				   enum sim_param_view view, uint32_t raw)
{
	static const uint16_t rights[] = {
		[SIM_RAM] = USAGE_RAM_WRITE,
		[SIM_ROM] = USAGE_ROM_WRITE,
		[SIM_RAM_AND_ROM] = USAGE_RAM_WRITE | USAGE_ROM_WRITE,
	};
	int64_t value;

	if (!param)
		return SIM_UPID_ERROR;
	if (view >= ARRAY_SIZE(rights) || (param->usage & rights[view]) != rights[view])
		return SIM_USAGE_ERROR;
	value = narrow(param, raw);
	if (value < param->min || value > param->max)
		return SIM_RANGE_ERROR;

	if (view != SIM_ROM) {
		sim_brake_check_write(drive, param->upid);
		store_ram(drive, param, (uint32_t)value);
	}
	if (view != SIM_RAM) {
		drive->params.rom[slot(param)] = (uint32_t)value;
		drive->witness.rom_writes++;
		drive->service_ns += drive->identity.fast ? 0 : ROM_WRITE_NS;
	}
	return SIM_OK;
}

enum sim_result sim_param_write(struct sim_drive *drive, uint16_t upid, enum sim_param_view view,
				uint32_t value)
{
	return write_param(drive, find(drive, upid), view, sim_service_value(drive, value));
}

void sim_param_write_live(struct sim_drive *drive, uint16_t upid, uint32_t value)
{
	enum sim_result result = write_param(drive, find(drive, upid), SIM_RAM, value);

	if (result != SIM_OK)
		sim_drive_violation(drive, "writing %u to live parameter %04Xh gives status %02Xh",
				    value, upid, result);
}

unsigned int sim_param_bits(struct sim_drive *drive, uint16_t upid)
{
	const struct sim_param *param = find(drive, upid);

	return param ? param->bits : 0;
}

int sim_param_preset(struct sim_drive *drive, uint16_t upid, uint32_t value)
{
	const struct sim_param *param = find(drive, upid);

	if (!param)
		return -ENOENT;
	drive->params.rom[slot(param)] = (uint32_t)narrow(param, value);
	store_ram(drive, param, drive->params.rom[slot(param)]);
	return 0;
}

int sim_param_show(struct sim_drive *drive, uint16_t upid, struct sim_report *report)
{
	const struct sim_param *param = find(drive, upid);

	if (!param)
		return -ENOENT;
	sim_report_int(report, "ram", narrow(param, ram_value(drive, param)));
	sim_report_int(report, "rom", narrow(param, drive->params.rom[slot(param)]));
	sim_report_int(report, "minimum", param->min);
	sim_report_int(report, "maximum", param->max);
	sim_report_int(report, "default", param->initial);
	sim_report_int(report, "usage", param->usage);
	return 0;
}

void sim_list_start(struct sim_drive *drive, bool modified, uint16_t first_upid)
{
	size_t next = 0;

	while (next < sim_param_count && sim_params[next].upid < first_upid)
		next++;
	drive->params.lists[modified].started = true;
	drive->params.lists[modified].next = next;
}

enum sim_result sim_list_next(struct sim_drive *drive, bool modified, struct sim_list_item *item)
{
	size_t *next = &drive->params.lists[modified].next;

	*item = (struct sim_list_item){ .upid = END_OF_LIST };
	if (!drive->params.lists[modified].started) {
		sim_drive_violation(drive, "a UPID list is read that was not started");
		return SIM_LIST_NOT_STARTED;
	}
	while (*next < sim_param_count) {
		const struct sim_param *param = &sim_params[(*next)++];
		const uint32_t rom = drive->params.rom[slot(param)];

		if (!modified || rom != (uint32_t)param->initial) {
			*item = (struct sim_list_item){ param->upid, param->usage, rom };
			return SIM_OK;
		}
	}
	return SIM_LIST_END;
}
