// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * LinMot's classes 40h to 43h (11). A request has no data or four bytes, and every response is a
 * trap state and four bytes: the request's own, unless the service changes them.
 */
#include "devicenet.h"

enum class_id {
	PARAMETER_CLASS = 0x40,
	CURVE_CLASS,
	TABLE_CLASS,
	PROGRAM_CLASS,
};

#define LAST_CURVE	99
#define PRESENCE_GROUPS 8

enum service_flag {
	HAS_DATA = BIT(0),
	ON_B1100 = BIT(1),
	NAMES_CURVE = BIT(2),
};

struct request {
	struct dn_call *call;
	struct sim_drive *drive;
	uint16_t instance;
	int variant;
	uint32_t value;
};

static enum sim_result parameter_read(struct request *request)
{
	return sim_param_read(request->drive, request->instance, request->variant, &request->value);
}

static enum sim_result parameter_write(struct request *request)
{
	return sim_param_write(request->drive, request->instance, request->variant, request->value);
}

static enum sim_result defaults(struct request *request)
{
	request->value = request->instance;
	if (request->instance < SIM_SOURCE_OS || request->instance > SIM_SOURCE_APPLICATION)
		return SIM_RANGE_ERROR;
	return sim_system_defaults(request->drive, request->instance);
}

static enum sim_result curve_open(struct request *request)
{
	uint16_t info_size = 0, data_size = 0;
	enum sim_result result;

	result = sim_curve_open(request->drive, request->instance, &info_size, &data_size);
	request->value = info_size | (uint32_t)data_size << 16;
	return result;
}

static enum sim_result curve_read(struct request *request)
{
	return sim_curve_read(request->drive, request->instance, request->variant, &request->value,
			      4);
}

static enum sim_result curve_add(struct request *request)
{
	return sim_curve_add(request->drive, request->instance, (uint16_t)request->value,
			     (uint16_t)(request->value >> 16));
}

static enum sim_result curve_write(struct request *request)
{
	return sim_curve_write(request->drive, request->instance, request->variant, request->value,
			       4);
}

static enum sim_result curve_delete(struct request *request)
{
	return sim_curve_delete(request->drive, request->instance);
}

static enum sim_result delete_all(struct request *request)
{
	if (request->variant == SIM_CURVES)
		sim_curve_delete_all(request->drive);
	else
		sim_table_delete_all(request->drive);
	return SIM_OK;
}

/* This bus cannot poll the flash, so the response is the only sign that the save has ended. */
static enum sim_result save(struct request *request)
{
	enum sim_result result = sim_flash_save(request->drive, request->variant);

	if (sim_result_failed(result))
		return result;
	request->call->delay_ns = sim_flash_remaining_ns(request->drive);
	return SIM_OK;
}

static enum sim_result table_presence(struct request *request)
{
	if (request->instance >= PRESENCE_GROUPS)
		return SIM_RANGE_ERROR;
	request->value = sim_table_presence(request->drive, request->instance);
	return SIM_OK;
}

static enum sim_result table_open(struct request *request)
{
	uint16_t size = 0;
	enum sim_result result = sim_table_open(request->drive, request->instance, &size);

	request->value = size;
	return result;
}

static enum sim_result table_read(struct request *request)
{
	return sim_table_read(request->drive, request->instance, &request->value, 4);
}

/* 11.4 lists a curve's info size before a size of 32 bits, which cannot both fit: either word. */
static enum sim_result table_add(struct request *request)
{
	uint16_t size = (uint16_t)(request->value >> 16) ?: (uint16_t)request->value;

	request->value = 0;
	return sim_table_add(request->drive, request->instance, size);
}

static enum sim_result table_write(struct request *request)
{
	uint32_t piece = request->value;

	request->value = 0;
	return sim_table_write(request->drive, request->instance, piece, 4);
}

static enum sim_result table_delete(struct request *request)
{
	return sim_table_delete(request->drive, request->instance);
}

static enum sim_result reset(struct request *request)
{
	sim_system_reset(request->drive);
	return SIM_OK;
}

static enum sim_result stop_mc(struct request *request)
{
	sim_system_stop_mc(request->drive);
	return SIM_OK;
}

static const struct service {
	enum class_id class_id;
	uint8_t code;
	unsigned int flags;
	enum sim_result (*serve)(struct request *request);
	int variant;
} services[] = {
	{ PARAMETER_CLASS, 0x50, ON_B1100, parameter_read, SIM_RAM },
	{ PARAMETER_CLASS, 0x51, ON_B1100 | HAS_DATA, parameter_write, SIM_RAM },
	{ PARAMETER_CLASS, 0x52, ON_B1100, parameter_read, SIM_ROM },
	{ PARAMETER_CLASS, 0x53, ON_B1100 | HAS_DATA, parameter_write, SIM_ROM },
	{ PARAMETER_CLASS, 0x56, 0, defaults },
	{ CURVE_CLASS, 0x50, NAMES_CURVE, curve_open },
	{ CURVE_CLASS, 0x51, NAMES_CURVE, curve_read, SIM_CURVE_INFO },
	{ CURVE_CLASS, 0x52, NAMES_CURVE, curve_read, SIM_CURVE_DATA },
	{ CURVE_CLASS, 0x54, NAMES_CURVE | HAS_DATA, curve_add },
	{ CURVE_CLASS, 0x55, NAMES_CURVE | HAS_DATA, curve_write, SIM_CURVE_INFO },
	{ CURVE_CLASS, 0x56, NAMES_CURVE | HAS_DATA, curve_write, SIM_CURVE_DATA },
	{ CURVE_CLASS, 0x58, NAMES_CURVE, curve_delete },
	{ CURVE_CLASS, 0x59, 0, delete_all, SIM_CURVES },
	{ CURVE_CLASS, 0x5a, 0, save, SIM_CURVES },
	{ TABLE_CLASS, 0x50, 0, table_presence },
	{ TABLE_CLASS, 0x51, 0, table_open },
	{ TABLE_CLASS, 0x52, 0, table_read },
	{ TABLE_CLASS, 0x53, HAS_DATA, table_add },
	{ TABLE_CLASS, 0x54, HAS_DATA, table_write },
	{ TABLE_CLASS, 0x55, 0, table_delete },
	{ TABLE_CLASS, 0x56, 0, delete_all, SIM_TABLE },
	{ TABLE_CLASS, 0x57, 0, save, SIM_TABLE },
	{ PROGRAM_CLASS, 0x50, ON_B1100, reset },
	{ PROGRAM_CLASS, 0x51, ON_B1100, stop_mc },
};

static enum dn_error run(struct dn_call *call, const struct service *service)
{
	enum dn_error error = dn_call_expect(call, service->flags & HAS_DATA ? 4 : 0);
	struct request request = { call, call->dn->drive, call->instance, service->variant };
	enum sim_result result = SIM_RANGE_ERROR;

	if (error)
		return error;
	if (service->flags & HAS_DATA)
		request.value = sim_get_le32(call->data);
	if ((service->flags & NAMES_CURVE) && (!call->instance || call->instance > LAST_CURVE))
		dn_call_refuse(call, DN_SUCCESS, SIM_VIOLATION, "curve IDs are 1 to 99 (11.3)");
	else
		result = service->serve(&request);
	dn_call_answer(call, result, 2);
	return dn_call_answer(call, request.value, 4);
}

enum dn_error dn_class_serve(struct dn_call *call)
{
	bool class_found = false;

	for (size_t i = 0; i < ARRAY_SIZE(services); i++) {
		const struct service *service = &services[i];

		if (service->class_id != call->class_id ||
		    (dn_is_b1100(call->dn) && !(service->flags & ON_B1100)))
			continue;
		if (service->code == call->service)
			return run(call, service);
		class_found = true;
	}
	if (class_found)
		return dn_call_refuse(call, DN_NO_SERVICE, SIM_BLAMELESS,
				      "this model lacks the service (11)");
	return dn_call_refuse(call, DN_NO_OBJECT, SIM_BLAMELESS,
			      "this model lacks the class (11.1)");
}
