// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The communication objects. Chapter 9 lists only the identity, and 4.1.3 the PDO and SYNC objects;
 * those of the supervision are where CiA 301 has them.
 */
#include <stdio.h>
#include <string.h>

#include "canopen.h"

#define LINMOT_VENDOR  0x00000156
#define FOREIGN_VENDOR 0x00fa4e00
#define RX_PARAMETERS  0x1400
#define TX_PARAMETERS  0x1800
#define UPID_MAPS      0x4f01
#define SERVICES_FIRST 0x2000
#define SERVICES_LAST  0x5fff

static enum co_abort no_object(struct co_node *co, const struct co_access *access)
{
	return co_access_refuse(co, access, CO_ABORT_NO_OBJECT, SIM_BLAMELESS,
				"no such object (9)");
}

static enum co_abort no_sub(struct co_node *co, const struct co_access *access)
{
	return co_access_refuse(co, access, CO_ABORT_NO_SUB, SIM_BLAMELESS,
				"no such sub-index (9)");
}

static enum co_abort constant(struct co_node *co, struct co_access *access, uint32_t value,
			      size_t size)
{
	if (access->write)
		return co_access_refuse(co, access, CO_ABORT_READ_ONLY, SIM_VIOLATION, "read only");
	sim_put_le32(access->data, value);
	access->size = size;
	return CO_ABORT_NONE;
}

static enum co_abort text(struct co_node *co, struct co_access *access, const char *value)
{
	enum co_abort abort = constant(co, access, 0, strnlen(value, CO_OBJECT_BYTES));

	if (!abort)
		memcpy(access->data, value, access->size);
	return abort;
}

/* Reads or writes the integer of @size bytes at @value. */
static enum co_abort variable(struct co_node *co, struct co_access *access, void *value,
			      size_t size)
{
	enum co_abort abort;

	if (!access->write) {
		if (size == 4)
			return constant(co, access, *(uint32_t *)value, size);
		return constant(co, access, size == 2 ? *(uint16_t *)value : *(uint8_t *)value,
				size);
	}
	abort = co_access_check_size(co, access, size);
	if (abort)
		return abort;
	if (size == 4)
		*(uint32_t *)value = sim_get_le32(access->data);
	else if (size == 2)
		*(uint16_t *)value = sim_get_le16(access->data);
	else
		*(uint8_t *)value = access->data[0];
	return CO_ABORT_NONE;
}

#define VARIABLE(co, access, value) variable(co, access, &(value), sizeof(value))

static enum co_abort check_pre_operational(struct co_node *co, const struct co_access *access)
{
	if (!access->write || co->state == CO_PRE_OPERATIONAL)
		return CO_ABORT_NONE;
	return co_access_refuse(co, access, CO_ABORT_STATE, SIM_VIOLATION,
				"PDOs are changed in pre-operational only (4.1.3)");
}

static const char *cob_id_fault(const struct co_node *co, const struct co_pdo *pdo, uint32_t cob_id)
{
	uint32_t id = cob_id & ~(CO_PDO_INVALID | CO_PDO_NO_RTR);

	if (id == (pdo->cob_id & CAN_SFF_MASK))
		return NULL;
	if (co_is_sg5_or_later(co))
		return "SG5 and later have fixed identifiers";
	return id <= CO_TPDO1 || id >= CO_SDO_REPLY ? "not an identifier for PDOs" : NULL;
}

static enum co_abort pdo_parameters(struct co_node *co, struct co_access *access,
				    enum co_direction direction, unsigned int number)
{
	struct co_pdo *pdo = &co->pdos[direction][number];
	enum co_abort abort = check_pre_operational(co, access);
	uint32_t value = sim_get_le32(access->data);
	const char *fault = NULL;

	if (abort)
		return abort;
	if (access->write && access->sub == 1)
		fault = cob_id_fault(co, pdo, value);
	if (access->write && access->sub == 2 && !co_pdo_type_valid(co, direction, value & 0xff))
		fault = "this model lacks the transmission type (3)";
	if (fault)
		return co_access_refuse(co, access, CO_ABORT_RANGE, SIM_VIOLATION, fault);
	if (direction == CO_RX && access->sub > 2)
		return no_sub(co, access);

	switch (access->sub) {
	case 0:
		return constant(co, access, direction == CO_TX ? 5 : 2, 1);
	case 1:
		return VARIABLE(co, access, pdo->cob_id);
	case 2:
		return VARIABLE(co, access, pdo->type);
	case 3:
		return VARIABLE(co, access, pdo->inhibit_100us);
	case 5:
		return VARIABLE(co, access, pdo->event_ms);
	default:
		return no_sub(co, access);
	}
}

/* The UPIDs follow what the PDO already holds, and are checked at the NMT start. */
static enum co_abort upid_map(struct co_node *co, struct co_access *access, unsigned int number)
{
	struct co_pdo *pdo = &co->pdos[number / CO_PDOS][number % CO_PDOS];
	enum co_abort abort = check_pre_operational(co, access);

	if (abort)
		return abort;
	if (!access->sub)
		return constant(co, access, CO_PDO_UPIDS, 1);
	if (access->sub > CO_PDO_UPIDS)
		return no_sub(co, access);
	/* No source gives the entries' type, so 16 and 32 bits both pass. */
	if (access->size == 4 && !sim_get_le16(access->data + 2))
		access->size = 2;
	return VARIABLE(co, access, pdo->upids[access->sub - 1]);
}

static enum co_abort identity(struct co_node *co, struct co_access *access, const char *serial)
{
	const struct sim_identity *id = sim_drive_identity(co->drive);
	const uint32_t serial_end = sim_get_le32((const uint8_t *)serial + strlen(serial) - 4);
	const uint32_t values[] = {
		4,
		id->foreign ? FOREIGN_VENDOR : LINMOT_VENDOR,
		id->model->product_code,
		id->revision,
		co_is_sg5_or_later(co) ? serial_end : id->serial,
	};

	if (access->sub >= ARRAY_SIZE(values))
		return no_sub(co, access);
	return constant(co, access, values[access->sub], access->sub ? 4 : 1);
}

/* A new setting waits for the next heartbeat or guarding request. */
static enum co_abort supervision(struct co_node *co, struct co_access *access)
{
	struct sim_timer *timer = &co->life_timer;
	enum co_abort abort;

	if (co->settings.fixed_supervision)
		return no_object(co, access);
	if (access->index == 0x1016 && !access->sub)
		return constant(co, access, 1, 1);
	if (access->sub != (access->index == 0x1016))
		return no_sub(co, access);

	switch (access->index) {
	case 0x100c:
		abort = VARIABLE(co, access, co->guard_ms);
		break;
	case 0x100d:
		abort = VARIABLE(co, access, co->life_factor);
		break;
	case 0x1016:
		abort = VARIABLE(co, access, co->consumer);
		timer = &co->consumer_timer;
		break;
	default:
		abort = VARIABLE(co, access, co->heartbeat_ms);
		if (!abort && access->write)
			co_nmt_restart_heartbeat(co);
		if (!co->heartbeat_ms)
			return abort;
	}
	if (!abort && access->write)
		sim_timer_stop(timer);
	return abort;
}

static enum co_abort simple_object(struct co_node *co, struct co_access *access, const char *serial)
{
	const struct sim_model *model = sim_drive_identity(co->drive)->model;
	char name[CO_OBJECT_BYTES];

	switch (access->index) {
	case 0x1000:
		return constant(co, access, 0, 4);
	case 0x1001:
		return constant(co, access, co_error_register(co), 1);
	case 0x1005:
		if (access->write && sim_get_le32(access->data) == CO_SYNC)
			return co_access_check_size(co, access, 4);
		return constant(co, access, CO_SYNC, 4);
	case 0x1006:
		return VARIABLE(co, access, co->cycle_us);
	case 0x1008:
		/* 9.1: the last four digits of the article number. */
		snprintf(name, sizeof(name), "%04u", model->product_code % 10000U);
		if (co_is_sg5_or_later(co))
			snprintf(name, sizeof(name), "%s (simulated)", model->name);
		return text(co, access, name);
	case 0x1009:
		return co_is_sg5_or_later(co) ? text(co, access, serial) : no_object(co, access);
	case 0x100a:
		return co_is_sg5_or_later(co) ? text(co, access, "linmot-sim") :
						no_object(co, access);
	case 0x1014:
		return constant(co, access, CO_EMCY + co->node->address, 4);
	default:
		return no_object(co, access);
	}
}

enum co_abort co_object_access(struct co_node *co, struct co_access *access)
{
	unsigned int index = access->index;
	char serial[16];

	if (co_is_sg5_or_later(co) && index - UPID_MAPS < CO_DIRECTIONS * CO_PDOS)
		return upid_map(co, access, index - UPID_MAPS);
	if (index >= SERVICES_FIRST && index <= SERVICES_LAST)
		return co_service_access(co, access);
	if (index - RX_PARAMETERS < co_pdo_count(co))
		return pdo_parameters(co, access, CO_RX, index - RX_PARAMETERS);
	if (index - TX_PARAMETERS < co_pdo_count(co))
		return pdo_parameters(co, access, CO_TX, index - TX_PARAMETERS);
	if (index == 0x100c || index == 0x100d || index == 0x1016 || index == 0x1017)
		return supervision(co, access);

	snprintf(serial, sizeof(serial), "SIM%08X", sim_drive_identity(co->drive)->serial);
	if (index == 0x1018)
		return identity(co, access, serial);
	if (access->sub)
		return index <= 0x1014 ? no_sub(co, access) : no_object(co, access);
	return simple_object(co, access, serial);
}
