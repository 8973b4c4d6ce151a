// SPDX-License-Identifier: GPL-2.0-or-later
/* Reading and writing objects by index. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cn.h"

#define INDEX_DEVICE_NAME   0x1008
#define INDEX_RX_MAPPING    0x1600
#define INDEX_TX_MAPPING    0x1a00
#define INDEX_HOST_NAME	    0x1f9a
#define INDEX_SERVICES	    0x2000
#define INDEX_CYCLIC	    0x4f00
#define INDEX_CHANNEL_UPIDS 0x4f01
#define INDEX_MONITOR	    0x4f10
#define INDEX_PROFILE	    0x6000

/* The simulator's own: any bytes, for trying segmented transfers. No UPID maps to it. */
#define INDEX_SCRATCH 0x5fff

#define DEVICE_TYPE_DS402 402
#define FOREIGN_VENDOR_ID 0x00c0ffee
#define VALID_MODES	  (BIT(0) | BIT(1) | BIT(3) | BIT(6) | BIT(7) | BIT(8) | BIT(9))

/* The homing methods are the values of UPID 13C4h (powerlink.txt 6.4.2). */
static const struct {
	uint16_t index;
	uint8_t sub;
	uint32_t min;
	uint32_t max;
} ranges[] = {
	{ 0x1006, 0, CN_CYCLE_MIN_US, UINT32_MAX },
	{ 0x1300, 0, 100, UINT32_MAX },
	{ 0x1400, 1, 0, 0 },
	{ 0x1800, 1, 0, 0 },
	{ 0x1f98, 4, 36, CN_PAYLOAD_MAX },
	{ 0x1f98, 5, 36, CN_PAYLOAD_MAX },
	{ 0x1f98, 7, 0, 0 },
	{ 0x1f98, 8, CN_MTU, CN_MTU },
	{ 0x605a, 0, 0, 8 },
	{ 0x6060, 0, 0, 9 },
	{ 0x6098, 0, 0, 0x11 },
};

/* Only SG6 has the profile and process monitoring (powerlink.txt 4.1, 6.1). */
static bool model_has(const struct cn *cn, uint16_t index)
{
	return (index != INDEX_MONITOR && index < INDEX_PROFILE) ||
	       sim_drive_identity(cn->node->drive)->model->generation == SIM_SG6;
}

/* With ABORT_NO_SUBINDEX, @object is the last row of that index. */
enum epl_abort cn_object_find(const struct cn *cn, uint16_t index, uint8_t sub,
			      const struct cn_object **object)
{
	enum epl_abort abort = ABORT_NO_OBJECT;

	if (!model_has(cn, index))
		return abort;
	for (size_t i = 0; i < cn_object_count && cn_objects[i].index <= index; i++) {
		if (cn_objects[i].index != index)
			continue;
		*object = &cn_objects[i];
		if (sub >= cn_objects[i].first && sub <= cn_objects[i].last)
			return ABORT_NONE;
		abort = ABORT_NO_SUBINDEX;
	}
	return abort;
}

uint32_t *cn_object_value(struct cn *cn, const struct cn_object *object, uint8_t sub)
{
	uint32_t *values = object->access & CN_IN_PROFILE ? sim_ds402_registers(cn->node->drive) :
							    cn->values;

	return values + object->value + (sub - object->first);
}

void cn_dictionary_reset(struct cn *cn, bool application)
{
	const struct sim_identity *identity = sim_drive_identity(cn->node->drive);

	for (size_t i = 0; i < cn_object_count; i++) {
		const struct cn_object *object = &cn_objects[i];

		if ((object->access & CN_IN_PROFILE) ||
		    (object->value >= CN_APPLICATION && !application))
			continue;
		for (unsigned int sub = object->first; sub <= object->last; sub++)
			*cn_object_value(cn, object, (uint8_t)sub) = object->initial;
	}
	cn->values[CN_DEVICE_TYPE] = identity->ds402 ? DEVICE_TYPE_DS402 : 0;
	cn->values[CN_VENDOR] = identity->foreign ? FOREIGN_VENDOR_ID : CN_VENDOR_ID;
	cn->values[CN_PRODUCT] = identity->model->product_code;
	cn->values[CN_REVISION] = identity->revision;
	cn->values[CN_SERIAL] = identity->serial;
	cn->values[CN_NODE_ID] = cn->node->address;
	memset(cn->mappings, 0, sizeof(cn->mappings));
	memset(cn->host_name, 0, sizeof(cn->host_name));
	snprintf(cn->host_name, sizeof(cn->host_name), "%02x-%08x", cn->node->address,
		 cn->values[CN_VENDOR]);
	free(cn->scratch);
	cn->scratch = NULL;
	cn->scratch_len = 0;
	sim_ds402_release(cn->node->drive);
}

static enum epl_abort give(const void *bytes, size_t size, uint8_t *data, size_t *len)
{
	if (size)
		memcpy(data, bytes, size);
	*len = size;
	return ABORT_NONE;
}

static enum epl_abort give_number(uint64_t value, size_t size, uint8_t *data, size_t *len)
{
	sim_put_le32(data, (uint32_t)value);
	sim_put_le32(data + sizeof(uint32_t), (uint32_t)(value >> 32));
	*len = size;
	return ABORT_NONE;
}

static enum epl_abort check_length(size_t len, size_t size)
{
	if (len == size)
		return ABORT_NONE;
	return len > size ? ABORT_TOO_LONG : ABORT_TOO_SHORT;
}

static unsigned int channel_of(const struct cn_object *object, uint8_t sub)
{
	return object->group == GROUP_CHANNEL ? BIT(sub - 1) : 0;
}

static enum epl_abort read_number(struct cn *cn, uint16_t index, uint8_t sub, uint8_t *data,
				  size_t *len)
{
	const struct cn_object *object;
	enum epl_abort abort = cn_object_find(cn, index, sub, &object);

	if (abort == ABORT_NO_SUBINDEX && !sub)
		return give_number(object->last, 1, data, len);
	if (abort)
		return abort;
	if (!(object->access & CN_READ))
		return ABORT_WRITE_ONLY;
	cn_refresh(cn, object->group, channel_of(object, sub));
	return give_number(*cn_object_value(cn, object, sub), object->size, data, len);
}

enum epl_abort cn_read(struct cn *cn, uint16_t index, uint8_t sub, uint8_t *data, size_t *len)
{
	const struct cn_mapping *mapping = &cn->mappings[index == INDEX_TX_MAPPING];
	char name[CN_HOST_NAME_SIZE];

	switch (index) {
	case INDEX_DEVICE_NAME:
		snprintf(name, sizeof(name), "%s-PL (simulated)",
			 sim_drive_identity(cn->node->drive)->model->name);
		return sub ? ABORT_NO_SUBINDEX : give(name, strlen(name), data, len);
	case INDEX_HOST_NAME:
		return sub ? ABORT_NO_SUBINDEX :
			     give(cn->host_name, strlen(cn->host_name), data, len);
	case INDEX_SCRATCH:
		return sub ? ABORT_NO_SUBINDEX : give(cn->scratch, cn->scratch_len, data, len);
	case INDEX_RX_MAPPING:
	case INDEX_TX_MAPPING:
		if (sub > CN_MAP_ENTRIES)
			return ABORT_NO_SUBINDEX;
		return sub ? give_number(mapping->entries[sub - 1], sizeof(uint64_t), data, len) :
			     give_number(mapping->count, 1, data, len);
	}
	if (index >= INDEX_SERVICES && index < INDEX_CYCLIC)
		return cn_service_read(cn, index - INDEX_SERVICES, sub, data, len);
	return read_number(cn, index, sub, data, len);
}

static enum epl_abort check_value(struct cn *cn, uint16_t index, uint8_t sub, uint32_t value)
{
	for (size_t i = 0; i < ARRAY_SIZE(ranges); i++) {
		if (ranges[i].index != index || ranges[i].sub != sub)
			continue;
		if (value < ranges[i].min)
			return ABORT_TOO_LOW;
		if (value > ranges[i].max)
			return ABORT_TOO_HIGH;
	}
	if (index == 0x6060 && !(VALID_MODES & BIT(value)))
		return ABORT_OUT_OF_RANGE;
	if (index == INDEX_CHANNEL_UPIDS && value &&
	    !sim_param_bits(cn->node->drive, (uint16_t)value))
		return ABORT_OUT_OF_RANGE;
	return ABORT_NONE;
}

static enum epl_abort write_number(struct cn *cn, uint16_t index, uint8_t sub, const uint8_t *data,
				   size_t len)
{
	const struct cn_object *object;
	enum epl_abort abort = cn_object_find(cn, index, sub, &object);
	uint32_t value;

	if (abort)
		return abort == ABORT_NO_SUBINDEX && !sub ? ABORT_READ_ONLY : abort;
	if (!(object->access & CN_WRITE))
		return ABORT_READ_ONLY;
	abort = check_length(len, object->size);
	if (abort)
		return abort;
	value = sim_get_le(data, len);
	abort = check_value(cn, index, sub, value);
	if (abort)
		return abort;

	*cn_object_value(cn, object, sub) = value;
	if (object->group != GROUP_DS402 || object->value == DS402_CONTROL_WORD)
		cn_apply(cn, object->group, channel_of(object, sub));
	return ABORT_NONE;
}

static enum epl_abort write_mapping(struct cn *cn, enum cn_pdo pdo, uint8_t sub,
				    const uint8_t *data, size_t len)
{
	enum epl_abort abort = check_length(len, sub ? sizeof(uint64_t) : 1);

	if (sub > CN_MAP_ENTRIES)
		return ABORT_NO_SUBINDEX;
	if (abort)
		return abort;
	if (cn->state == NMT_CS_OPERATIONAL || cn->state == NMT_CS_READY_TO_OPERATE)
		return ABORT_WRONG_STATE;
	if (!sub)
		return cn_mapping_enable(cn, pdo, data[0]);
	return cn_mapping_set(cn, pdo, sub,
			      sim_get_le32(data) | (uint64_t)sim_get_le32(data + 4) << 32);
}

enum epl_abort cn_write(struct cn *cn, uint16_t index, uint8_t sub, const uint8_t *data, size_t len)
{
	switch (index) {
	case INDEX_DEVICE_NAME:
		return sub ? ABORT_NO_SUBINDEX : ABORT_READ_ONLY;
	case INDEX_HOST_NAME:
		if (sub || len > CN_HOST_NAME_SIZE)
			return sub ? ABORT_NO_SUBINDEX : ABORT_TOO_LONG;
		memset(cn->host_name, 0, sizeof(cn->host_name));
		memcpy(cn->host_name, data, len);
		return ABORT_NONE;
	case INDEX_SCRATCH:
		if (sub)
			return ABORT_NO_SUBINDEX;
		free(cn->scratch);
		cn->scratch = sim_alloc(len);
		return give(data, len, cn->scratch, &cn->scratch_len);
	case INDEX_RX_MAPPING:
	case INDEX_TX_MAPPING:
		return write_mapping(cn, index == INDEX_TX_MAPPING ? CN_TX : CN_RX, sub, data, len);
	}
	if (index >= INDEX_SERVICES && index < INDEX_CYCLIC)
		return cn_service_write(cn, index - INDEX_SERVICES, sub, data, len);
	return write_number(cn, index, sub, data, len);
}
