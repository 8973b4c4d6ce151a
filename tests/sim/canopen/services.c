// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The LinMot objects from 2000h on (9 to 11). The sub-index names the service, and the index less
 * 2000h is its argument: a UPID, a curve, an entry or an error code.
 */
#include "canopen.h"

#define BASE_INDEX 0x2000

#define E1100  BIT(SIM_E1100)
#define B1100  BIT(SIM_B1100)
#define SG5_UP (BIT(SIM_SG5) | BIT(SIM_SG6) | BIT(SIM_SG7))
#define FULL   (E1100 | SG5_UP)

enum service_flag {
	READ = BIT(0),
	WRITE = BIT(1),
	/* "Write anything": any size will do. */
	ANY_DATA = BIT(2),
	/* At index 2000h only. */
	NO_ARGUMENT = BIT(3),
	/* A failure is no abort, but a result in the reply or in sub-index 43h or 8Fh. */
	CURVE_RESULT = BIT(4),
	TABLE_RESULT = BIT(5),
};

#define TRIGGER (WRITE | ANY_DATA | NO_ARGUMENT)

struct call {
	struct co_node *co;
	struct sim_drive *drive;
	bool write;
	uint16_t argument;
	/* The sub-index, counted from the first of the service. */
	unsigned int variant;
	uint32_t value;
};

static enum sim_result entry_count(struct call *call)
{
	call->value = call->co->generation == SIM_B1100 ? 2 : 6;
	return SIM_OK;
}

static enum sim_result parameter(struct call *call, enum sim_param_view view)
{
	uint16_t upid = call->co->generation == SIM_B1100 ? call->co->selected_upid :
							    call->argument;

	if (call->write)
		return sim_param_write(call->drive, upid, view, call->value);
	return sim_param_read(call->drive, upid, view, &call->value);
}

static enum sim_result parameter_value(struct call *call)
{
	return parameter(call, call->variant ? SIM_ROM : SIM_RAM);
}

static enum sim_result parameter_limit(struct call *call)
{
	static const enum sim_param_view views[] = { SIM_MINIMUM, SIM_MAXIMUM, SIM_DEFAULT };

	return parameter(call, views[call->variant]);
}

static enum sim_result parameter_both(struct call *call)
{
	return parameter(call, SIM_RAM_AND_ROM);
}

/* 11.1: unlike other 16-bit arguments, this one is in the low word. */
static enum sim_result select_upid(struct call *call)
{
	call->co->selected_upid = (uint16_t)call->value;
	return SIM_OK;
}

static enum sim_result defaults(struct call *call)
{
	return sim_system_defaults(call->drive, SIM_SOURCE_OS + call->variant);
}

static enum sim_result reset(struct call *call)
{
	sim_system_reset(call->drive);
	return SIM_OK;
}

static enum sim_result list(struct call *call, bool modified)
{
	struct sim_list_item item = { 0 };
	enum sim_result result;

	if (call->write) {
		sim_list_start(call->drive, modified, (uint16_t)(call->value >> 16));
		/* The example of 10.3 shows 04h where its table says 00h. */
		return SIM_MORE;
	}
	result = sim_list_next(call->drive, modified, &item);
	call->value = (uint32_t)item.upid << 16 | item.usage;
	return result == SIM_LIST_END ? SIM_OK : result;
}

static enum sim_result list_all(struct call *call)
{
	return list(call, false);
}

static enum sim_result list_modified(struct call *call)
{
	return list(call, true);
}

static enum sim_result stop_or_start(struct call *call)
{
	if (call->variant)
		return sim_system_start_mc(call->drive);
	sim_system_stop_mc(call->drive);
	return SIM_OK;
}

static enum sim_result poll_flash(struct call *call)
{
	call->value = sim_flash_remaining_ns(call->drive) ? SIM_MORE : SIM_OK;
	return SIM_OK;
}

static enum sim_result curve_save(struct call *call)
{
	return sim_flash_save(call->drive, SIM_CURVES);
}

static enum sim_result curve_delete_all(struct call *call)
{
	sim_curve_delete_all(call->drive);
	return SIM_OK;
}

static enum sim_result curve_result(struct call *call)
{
	call->value = call->co->last_results[SIM_CURVES];
	return SIM_OK;
}

static enum sim_result curve_add(struct call *call)
{
	return sim_curve_add(call->drive, call->argument, (uint16_t)call->value,
			     (uint16_t)(call->value >> 16));
}

static enum sim_result curve_write_16(struct call *call)
{
	return sim_curve_write(call->drive, call->argument,
			       call->variant ? SIM_CURVE_DATA : SIM_CURVE_INFO, call->value >> 16,
			       2);
}

static enum sim_result curve_write_32(struct call *call)
{
	return sim_curve_write(call->drive, call->argument,
			       call->variant ? SIM_CURVE_INFO : SIM_CURVE_DATA, call->value, 4);
}

static enum sim_result curve_open(struct call *call)
{
	uint16_t info_size = 0, data_size = 0;
	enum sim_result result = sim_curve_open(call->drive, call->argument, &info_size,
						&data_size);

	call->value = result | (info_size & 0xffU) << 8 | (uint32_t)data_size << 16;
	return SIM_OK;
}

static enum sim_result curve_read(struct call *call)
{
	return sim_curve_read(call->drive, call->argument,
			      call->variant ? SIM_CURVE_DATA : SIM_CURVE_INFO, &call->value, 4);
}

static enum sim_result log_counts(struct call *call)
{
	uint16_t logged, occurred;

	sim_log_counts(call->drive, &logged, &occurred);
	call->value = logged | (uint32_t)occurred << 16;
	return SIM_OK;
}

static enum sim_result log_entry(struct call *call)
{
	struct sim_log_entry entry = { 0 };
	enum sim_result result = sim_log_entry(call->drive, call->argument, &entry);
	const uint32_t values[] = {
		(uint32_t)entry.code << 16 | (co_is_sg5_or_later(call->co) ? entry.source : 0),
		entry.ms,
		entry.hours,
	};

	call->value = values[call->variant];
	return result;
}

static enum sim_result log_text(struct call *call)
{
	return sim_log_text(call->drive, call->argument, call->variant, &call->value);
}

static enum sim_result table_save(struct call *call)
{
	return call->write ? sim_flash_save(call->drive, SIM_TABLE) : poll_flash(call);
}

static enum sim_result table_delete_all(struct call *call)
{
	sim_table_delete_all(call->drive);
	return SIM_OK;
}

static enum sim_result table_delete(struct call *call)
{
	return sim_table_delete(call->drive, call->argument);
}

/* 9.1 does not show in which word the size goes, so either will do. */
static enum sim_result table_add(struct call *call)
{
	return sim_table_add(call->drive, call->argument,
			     (uint16_t)call->value ?: (uint16_t)(call->value >> 16));
}

static enum sim_result table_write(struct call *call)
{
	if (co_is_sg5_or_later(call->co))
		return sim_table_write(call->drive, call->argument, call->value, 4);
	return sim_table_write(call->drive, call->argument, call->value >> 16, 2);
}

static enum sim_result table_open(struct call *call)
{
	uint16_t size = 0;
	enum sim_result result = sim_table_open(call->drive, call->argument, &size);

	call->value = size;
	return result;
}

static enum sim_result table_read(struct call *call)
{
	enum sim_result result;

	if (co_is_sg5_or_later(call->co))
		return sim_table_read(call->drive, call->argument, &call->value, 4);
	result = sim_table_read(call->drive, call->argument, &call->value, 2);
	call->value <<= 16;
	return result;
}

static enum sim_result table_presence(struct call *call)
{
	call->value = sim_table_presence(call->drive, call->variant);
	return SIM_OK;
}

static enum sim_result table_result(struct call *call)
{
	call->value = call->co->last_results[SIM_TABLE];
	return SIM_OK;
}

static const struct service {
	uint8_t first;
	uint8_t last;
	unsigned int generations;
	unsigned int flags;
	enum sim_result (*serve)(struct call *call);
} services[] = {
	{ 0x00, 0x00, FULL | B1100, READ, entry_count },
	{ 0x01, 0x02, FULL, READ | WRITE, parameter_value },
	{ 0x01, 0x02, B1100, READ | WRITE | NO_ARGUMENT, parameter_value },
	{ 0x03, 0x05, FULL, READ, parameter_limit },
	{ 0x06, 0x06, FULL, WRITE, parameter_both },
	{ 0x07, 0x0a, FULL, TRIGGER, defaults },
	{ 0x0b, 0x0b, FULL, TRIGGER, reset },
	{ 0x20, 0x20, FULL, WRITE | NO_ARGUMENT, list_all },
	{ 0x21, 0x21, FULL, READ | NO_ARGUMENT, list_all },
	{ 0x22, 0x22, FULL, WRITE | NO_ARGUMENT, list_modified },
	{ 0x23, 0x23, FULL, READ | NO_ARGUMENT, list_modified },
	{ 0x35, 0x36, FULL, TRIGGER, stop_or_start },
	{ 0x40, 0x40, FULL, TRIGGER | CURVE_RESULT, curve_save },
	{ 0x41, 0x41, FULL, TRIGGER | CURVE_RESULT, curve_delete_all },
	{ 0x42, 0x42, FULL, READ | NO_ARGUMENT, poll_flash },
	{ 0x43, 0x43, SG5_UP, READ | NO_ARGUMENT, curve_result },
	{ 0x50, 0x50, FULL, WRITE | CURVE_RESULT, curve_add },
	{ 0x51, 0x52, E1100, WRITE | CURVE_RESULT, curve_write_16 },
	{ 0x53, 0x54, FULL, WRITE | CURVE_RESULT, curve_write_32 },
	{ 0x60, 0x60, FULL, READ, curve_open },
	{ 0x61, 0x62, FULL, READ, curve_read },
	{ 0x70, 0x70, FULL, READ | NO_ARGUMENT, log_counts },
	{ 0x71, 0x73, FULL, READ, log_entry },
	{ 0x74, 0x7b, FULL, READ, log_text },
	{ 0x80, 0x80, FULL, READ | TRIGGER | TABLE_RESULT, table_save },
	{ 0x81, 0x81, FULL, TRIGGER | TABLE_RESULT, table_delete_all },
	{ 0x82, 0x82, FULL, WRITE | ANY_DATA | TABLE_RESULT, table_delete },
	{ 0x83, 0x83, FULL, WRITE | ANY_DATA | TABLE_RESULT, table_add },
	{ 0x84, 0x84, FULL, WRITE | TABLE_RESULT, table_write },
	{ 0x85, 0x85, FULL, READ, table_open },
	{ 0x86, 0x86, FULL, READ, table_read },
	{ 0x87, 0x8e, FULL, READ | NO_ARGUMENT, table_presence },
	{ 0x8f, 0x8f, SG5_UP, READ | NO_ARGUMENT, table_result },
	{ 0xc0, 0xc0, B1100, WRITE | NO_ARGUMENT, select_upid },
};

static const struct service *find_service(const struct co_node *co, uint8_t sub)
{
	for (size_t i = 0; i < ARRAY_SIZE(services); i++) {
		if (sub >= services[i].first && sub <= services[i].last &&
		    (services[i].generations & BIT(co->generation)))
			return &services[i];
	}
	return NULL;
}

/* The manual does not say which abort codes the drive uses. */
static enum co_abort fail(struct co_node *co, const struct co_access *access,
			  enum sim_result result)
{
	static const struct {
		enum sim_result result;
		enum co_abort abort;
		const char *cause;
	} failures[] = {
		{ SIM_UPID_ERROR, CO_ABORT_NO_OBJECT, "no such UPID" },
		{ SIM_TYPE_ERROR, CO_ABORT_LENGTH, "wrong parameter type" },
		{ SIM_RANGE_ERROR, CO_ABORT_RANGE, "out of range" },
		{ SIM_LIST_NOT_STARTED, CO_ABORT_STATE, "the list was not started (10.3)" },
		{ SIM_ODD_ADDRESS, CO_ABORT_STATE,
		  "the block is finished or was not begun (10.2)" },
		{ SIM_PRESENCE_ERROR, CO_ABORT_NO_OBJECT, "no such curve or entry" },
		{ SIM_BUSY, CO_ABORT_STATE, "the flash is busy" },
	};

	if (result == SIM_USAGE_ERROR)
		return co_access_refuse(co, access,
					access->write ? CO_ABORT_READ_ONLY : CO_ABORT_WRITE_ONLY,
					SIM_BLAMELESS, "the address usage does not allow it");
	for (size_t i = 0; i < ARRAY_SIZE(failures); i++) {
		if (failures[i].result == result)
			return co_access_refuse(co, access, failures[i].abort, SIM_BLAMELESS,
						failures[i].cause);
	}
	return co_access_refuse(co, access, CO_ABORT_GENERAL, SIM_BLAMELESS, "the service failed");
}

static enum co_abort check(struct co_node *co, const struct co_access *access,
			   const struct service *service)
{
	if (!service)
		return co_access_refuse(co, access, CO_ABORT_NO_SUB, SIM_BLAMELESS,
					"this model lacks the service (9)");
	if ((service->flags & NO_ARGUMENT) && access->index != BASE_INDEX)
		return co_access_refuse(co, access, CO_ABORT_NO_OBJECT, SIM_BLAMELESS,
					"this model has the service at index 2000h only (9)");
	if (!access->write && !(service->flags & READ))
		return co_access_refuse(co, access, CO_ABORT_WRITE_ONLY, SIM_VIOLATION,
					"write only (9)");
	if (access->write && !(service->flags & WRITE))
		return co_access_refuse(co, access, CO_ABORT_READ_ONLY, SIM_VIOLATION,
					"read only (9)");
	if (access->write && !(service->flags & ANY_DATA))
		return co_access_check_size(co, access, 4);
	return CO_ABORT_NONE;
}

enum co_abort co_service_access(struct co_node *co, struct co_access *access)
{
	const struct service *service = find_service(co, access->sub);
	enum co_abort abort = check(co, access, service);
	struct call call = {
		.co = co,
		.drive = co->drive,
		.write = access->write,
		.argument = access->index - BASE_INDEX,
		.value = sim_get_le32(access->data),
	};
	enum sim_result result;

	if (abort)
		return abort;
	call.variant = access->sub - service->first;
	result = service->serve(&call);

	if (access->write && (service->flags & (CURVE_RESULT | TABLE_RESULT))) {
		co->last_results[service->flags & CURVE_RESULT ? SIM_CURVES : SIM_TABLE] =
			result | (uint32_t)access->index << 8 | (uint32_t)access->sub << 24;
		if (sim_result_failed(result))
			co_refuse(co, SIM_BLAMELESS, "SDO write %04Xh:%02Xh: result %02Xh (10.1)",
				  access->index, access->sub, result);
	} else if (sim_result_failed(result) || result == SIM_BUSY) {
		return fail(co, access, result);
	}

	if (access->write) {
		access->result = co_is_sg5_or_later(co) ? 0 : result;
	} else {
		sim_put_le32(access->data, call.value);
		/* The examples for SG5 and later do not indicate the size. */
		access->size = co_is_sg5_or_later(co) ? 0 : 4;
	}
	return CO_ABORT_NONE;
}
