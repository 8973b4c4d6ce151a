// SPDX-License-Identifier: GPL-2.0-or-later
/* The configuration module: the services in four cyclic words (configuration.txt 7). */
#include "internal.h"

#define PIECE_SIZE 4

/* A request is turned into its reply in place. @n counts from a row's first command ID. */
struct exchange {
	struct sim_drive *drive;
	unsigned int n;
	uint16_t index;
	uint32_t value;
};

static enum sim_result no_operation(struct exchange *x)
{
	return SIM_OK;
}

static enum sim_result parameter(struct exchange *x)
{
	static const struct {
		enum sim_param_view view;
		bool write;
	} accesses[] = {
		{ SIM_ROM, false },	{ SIM_RAM, false },	   { SIM_ROM, true },
		{ SIM_RAM, true },	{ SIM_RAM_AND_ROM, true }, { SIM_MINIMUM, false },
		{ SIM_MAXIMUM, false }, { SIM_DEFAULT, false },
	};

	if (accesses[x->n].write)
		return sim_param_write(x->drive, x->index, accesses[x->n].view, x->value);
	return sim_param_read(x->drive, x->index, accesses[x->n].view, &x->value);
}

static enum sim_result list(struct exchange *x)
{
	const bool modified = x->n >= 2;
	struct sim_list_item item;
	enum sim_result result;

	if (x->n % 2 == 0) {
		sim_list_start(x->drive, modified, x->index);
		return SIM_OK;
	}
	result = sim_list_next(x->drive, modified, &item);
	x->index = item.upid;
	x->value = modified ? item.rom_value : item.usage;
	return result;
}

static enum sim_result reboot(struct exchange *x)
{
	if (x->drive->config.count)
		sim_drive_violation(x->drive, "a restart has a count other than 0");
	sim_system_reset(x->drive);
	return SIM_OK;
}

static enum sim_result defaults(struct exchange *x)
{
	return sim_system_defaults(x->drive, SIM_SOURCE_OS + x->n);
}

static enum sim_result stop_mc(struct exchange *x)
{
	sim_system_stop_mc(x->drive);
	return SIM_OK;
}

static enum sim_result start_mc(struct exchange *x)
{
	return sim_system_start_mc(x->drive);
}

static enum sim_result save(struct sim_drive *drive, enum sim_store store)
{
	enum sim_result result = sim_flash_save(drive, store);

	drive->service_ns += sim_flash_remaining_ns(drive);
	return result;
}

static enum sim_result save_curves(struct exchange *x)
{
	return save(x->drive, SIM_CURVES);
}

static enum sim_result delete_curves(struct exchange *x)
{
	sim_curve_delete_all(x->drive);
	return SIM_OK;
}

static enum sim_result add_curve(struct exchange *x)
{
	return sim_curve_add(x->drive, x->index, (uint16_t)x->value, (uint16_t)(x->value >> 16));
}

static enum sim_result modify_curve(struct exchange *x)
{
	return sim_curve_modify(x->drive, x->index, (uint16_t)x->value, (uint16_t)(x->value >> 16));
}

static enum sim_result write_curve(struct exchange *x)
{
	return sim_curve_write(x->drive, x->index, x->n, x->value, PIECE_SIZE);
}

static enum sim_result open_curve(struct exchange *x)
{
	uint16_t info_size, data_size;
	enum sim_result result = sim_curve_open(x->drive, x->index, &info_size, &data_size);

	x->value = (uint32_t)data_size << 16 | info_size;
	return result;
}

static enum sim_result read_curve(struct exchange *x)
{
	return sim_curve_read(x->drive, x->index, x->n, &x->value, PIECE_SIZE);
}

static enum sim_result log_counts(struct exchange *x)
{
	uint16_t logged, occurred;

	sim_log_counts(x->drive, &logged, &occurred);
	x->value = (uint32_t)occurred << 16 | logged;
	return SIM_OK;
}

static enum sim_result log_entry(struct exchange *x)
{
	struct sim_log_entry entry;
	enum sim_result result = sim_log_entry(x->drive, x->index, &entry);
	const uint32_t fields[] = { entry.code, entry.ms, entry.hours };

	x->value = fields[x->n];
	return result;
}

static enum sim_result log_text(struct exchange *x)
{
	return sim_log_text(x->drive, x->index, (uint16_t)x->value, &x->value);
}

static enum sim_result save_table(struct exchange *x)
{
	return save(x->drive, SIM_TABLE);
}

static enum sim_result delete_table(struct exchange *x)
{
	sim_table_delete_all(x->drive);
	return SIM_OK;
}

static enum sim_result delete_entry(struct exchange *x)
{
	return sim_table_delete(x->drive, x->index);
}

static enum sim_result add_entry(struct exchange *x)
{
	return sim_table_add(x->drive, x->index, (uint16_t)x->value);
}

static enum sim_result write_entry(struct exchange *x)
{
	return sim_table_write(x->drive, x->index, x->value, PIECE_SIZE);
}

static enum sim_result open_entry(struct exchange *x)
{
	uint16_t size;
	enum sim_result result = sim_table_open(x->drive, x->index, &size);

	x->value = size;
	return result;
}

static enum sim_result read_entry(struct exchange *x)
{
	return sim_table_read(x->drive, x->index, &x->value, PIECE_SIZE);
}

static enum sim_result presence(struct exchange *x)
{
	x->index = (uint16_t)(x->n * sizeof(x->value));
	x->value = sim_table_presence(x->drive, x->n);
	return SIM_OK;
}

static const struct {
	uint8_t first;
	uint8_t last;
	enum sim_result (*serve)(struct exchange *x);
} commands[] = {
	{ 0x00, 0x00, no_operation }, { 0x10, 0x17, parameter },    { 0x20, 0x23, list },
	{ 0x30, 0x30, reboot },	      { 0x31, 0x34, defaults },	    { 0x35, 0x35, stop_mc },
	{ 0x36, 0x36, start_mc },     { 0x40, 0x40, save_curves },  { 0x41, 0x41, delete_curves },
	{ 0x50, 0x50, add_curve },    { 0x51, 0x52, write_curve },  { 0x53, 0x53, modify_curve },
	{ 0x54, 0x55, write_curve },  { 0x60, 0x60, open_curve },   { 0x61, 0x62, read_curve },
	{ 0x70, 0x70, log_counts },   { 0x71, 0x73, log_entry },    { 0x74, 0x74, log_text },
	{ 0x80, 0x80, save_table },   { 0x81, 0x81, delete_table }, { 0x82, 0x82, delete_entry },
	{ 0x83, 0x83, add_entry },    { 0x84, 0x84, write_entry },  { 0x85, 0x85, open_entry },
	{ 0x86, 0x86, read_entry },   { 0x87, 0x8e, presence },
};

static enum sim_result serve(uint8_t id, struct exchange *x)
{
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		if (id >= commands[i].first && id <= commands[i].last) {
			x->n = id - commands[i].first;
			return commands[i].serve(x);
		}
	}
	sim_drive_violation(x->drive, "the configuration module has no command %02Xh", id);
	return SIM_USAGE_ERROR;
}

void sim_config_put(struct sim_drive *drive, const struct sim_config_words *request)
{
	struct exchange x = { .drive = drive, .index = request->index, .value = request->value };
	struct sim_config_module *module = &drive->config;
	const uint8_t id = (uint8_t)(request->control >> 8);
	enum sim_result result;

	if ((request->control & SIM_COUNT_MASK) == module->count)
		return;
	if (id && module->pending && sim_now() < module->done_ns)
		sim_drive_violation(drive, "configuration command %02Xh comes while one runs", id);
	module->count = request->control & SIM_COUNT_MASK;
	result = serve(id, &x);
	module->reply = (struct sim_config_words){
		.control = (uint16_t)(result << 8 | module->count),
		.index = x.index,
		.value = x.value,
	};
	module->pending = true;

	/* The reply never rides in the cycle of its request. */
	module->running_ns = sim_now() + drive->defects.slow_ns + 1;
	module->done_ns = sim_now() + sim_service_delay(drive) + 1;
}

void sim_config_get(struct sim_drive *drive, struct sim_config_words *reply)
{
	struct sim_config_module *module = &drive->config;

	if (module->pending && sim_now() >= module->done_ns) {
		module->shown = module->reply;
		module->pending = false;
	} else if (module->pending && sim_now() >= module->running_ns) {
		module->shown.control = SIM_RUNNING << 8 | module->count;
	}
	*reply = module->shown;
}
