// SPDX-License-Identifier: GPL-2.0-or-later
/* The address in a request's body, and the identity and DeviceNet objects. */
#include <stdio.h>
#include <string.h>

#include "devicenet.h"

#define LINMOT_VENDOR  589
#define FOREIGN_VENDOR 0xfa4e
#define STATUS_OWNED   BIT(0)
#define NO_MASTER      0xff

enum class_id {
	IDENTITY_CLASS = 1,
	DEVICENET_CLASS = 3,
	CONNECTION_CLASS = 5,
};

enum path_segment {
	SEGMENT_CLASS = 0x20,
	SEGMENT_INSTANCE = 0x24,
	SEGMENT_ATTRIBUTE = 0x30,
	SEGMENT_16_BITS = 0x01,
};

uint16_t dn_vendor(const struct dn_node *dn)
{
	return sim_drive_identity(dn->drive)->foreign ? FOREIGN_VENDOR : LINMOT_VENDOR;
}

enum dn_error dn_call_refuse(struct dn_call *call, enum dn_error error, enum sim_blame blame,
			     const char *cause)
{
	dn_refuse(call->dn, blame, "service %02Xh, class %02Xh, instance %Xh: %s", call->service,
		  call->class_id, call->instance, cause);
	return error;
}

enum dn_error dn_call_expect(struct dn_call *call, size_t len)
{
	char cause[48];

	if (call->len == len)
		return DN_SUCCESS;
	snprintf(cause, sizeof(cause), "%zu bytes of data, not %zu", call->len, len);
	return dn_call_refuse(call, call->len < len ? DN_TOO_LITTLE : DN_TOO_MUCH, SIM_VIOLATION,
			      cause);
}

enum dn_error dn_call_answer(struct dn_call *call, uint32_t value, size_t size)
{
	for (size_t i = 0; i < size; i++)
		call->reply[call->reply_len++] = (uint8_t)(value >> 8 * i);
	return DN_SUCCESS;
}

static bool take(struct dn_call *call, size_t size, uint16_t *value)
{
	if (call->len < size)
		return false;
	*value = size == 2 ? sim_get_le16(call->data) : call->data[0];
	call->data += size;
	call->len -= size;
	return true;
}

/* A count of words, then logical segments. A 16-bit value follows a pad byte. */
static bool take_path(struct dn_call *call)
{
	uint16_t words, segment, value;
	size_t rest;

	if (!take(call, 1, &words) || call->len < 2U * words)
		return false;
	for (rest = call->len - 2U * words; call->len > rest;) {
		bool wide = call->data[0] & SEGMENT_16_BITS;

		if (!take(call, wide ? 2 : 1, &segment) || !take(call, wide ? 2 : 1, &value))
			return false;
		switch (segment & ~SEGMENT_16_BITS) {
		case SEGMENT_CLASS:
			call->class_id = value;
			break;
		case SEGMENT_INSTANCE:
			call->instance = value;
			break;
		case SEGMENT_ATTRIBUTE:
			call->attribute = value;
			break;
		default:
			return false;
		}
	}
	return call->len == rest;
}

enum dn_error dn_call_address(struct dn_call *call, enum dn_body_format format)
{
	static const uint8_t sizes[][2] = {
		[DN_BODY_8_8] = { 1, 1 },
		[DN_BODY_8_16] = { 1, 2 },
		[DN_BODY_16_16] = { 2, 2 },
		[DN_BODY_16_8] = { 2, 1 },
	};
	uint16_t attribute;

	if (format == DN_BODY_PATH) {
		if (!take_path(call))
			return dn_call_refuse(call, DN_BAD_PARAMETER, SIM_VIOLATION,
					      "the path is malformed");
	} else if (!take(call, sizes[format][0], &call->class_id) ||
		   !take(call, sizes[format][1], &call->instance)) {
		return dn_call_refuse(call, DN_TOO_LITTLE, SIM_VIOLATION,
				      "too short for the connection's body format");
	}
	if (call->service != DN_GET && call->service != DN_SET)
		return DN_SUCCESS;
	if (call->attribute < 0) {
		if (!take(call, 1, &attribute))
			return dn_call_refuse(call, DN_TOO_LITTLE, SIM_VIOLATION,
					      "no attribute: is it the connection's body format?");
		call->attribute = attribute;
	}
	return call->service == DN_GET ? dn_call_expect(call, 0) : DN_SUCCESS;
}

/* Only the vendor ID is the real one: the device type and the product code are not public. */
static enum dn_error get_identity(struct dn_call *call)
{
	const struct sim_identity *identity = sim_drive_identity(call->dn->drive);
	char name[32];

	switch (call->attribute) {
	case 1:
		return dn_call_answer(call, dn_vendor(call->dn), 2);
	case 2:
		return dn_call_answer(call, 0, 2);
	case 3:
		return dn_call_answer(call, identity->model->product_code, 2);
	case 4:
		dn_call_answer(call, identity->revision >> 16, 1);
		return dn_call_answer(call, identity->revision, 1);
	case 5:
		return dn_call_answer(call, dn_allocated(call->dn) ? STATUS_OWNED : 0, 2);
	case 6:
		return dn_call_answer(call, identity->serial, 4);
	case 7:
		snprintf(name, sizeof(name), "%s (simulated)", identity->model->name);
		dn_call_answer(call, (uint32_t)strlen(name), 1);
		for (const char *c = name; *c; c++)
			dn_call_answer(call, (uint8_t)*c, 1);
		return DN_SUCCESS;
	default:
		return dn_call_refuse(call, DN_NO_ATTRIBUTE, SIM_BLAMELESS, "no such attribute");
	}
}

static enum dn_error get_devicenet(struct dn_call *call)
{
	const struct sim_can_wire *wire = call->dn->node->bus->priv;
	uint8_t choice = dn_allocated(call->dn);

	switch (call->attribute) {
	case 1:
		return dn_call_answer(call, call->dn->node->address, 1);
	case 2:
		return dn_call_answer(call, MIN(wire->bitrate / 250000, 2), 1);
	case 5:
		dn_call_answer(call, choice, 1);
		return dn_call_answer(call, choice ? call->dn->master : NO_MASTER, 1);
	default:
		return dn_call_refuse(call, DN_NO_ATTRIBUTE, SIM_BLAMELESS, "no such attribute");
	}
}

enum dn_error dn_object_serve(struct dn_call *call)
{
	bool identity = call->class_id == IDENTITY_CLASS;

	if (call->class_id == CONNECTION_CLASS)
		return dn_connection_serve(call);
	if (!identity && call->class_id != DEVICENET_CLASS)
		return dn_class_serve(call);
	if (call->instance != 1)
		return dn_call_refuse(call, DN_NO_OBJECT, SIM_BLAMELESS, "no such instance");

	if (call->service == DN_GET)
		return identity ? get_identity(call) : get_devicenet(call);
	if (call->service == DN_SET)
		return dn_call_refuse(call, DN_NOT_SETTABLE, SIM_VIOLATION, "read only");
	if (identity && call->service == DN_RESET) {
		sim_system_reset(call->dn->drive);
		return DN_SUCCESS;
	}
	if (!identity && call->service == DN_ALLOCATE)
		return dn_allocate(call);
	if (!identity && call->service == DN_RELEASE)
		return dn_release(call);
	return dn_call_refuse(call, DN_NO_SERVICE, SIM_BLAMELESS, "no such service");
}
