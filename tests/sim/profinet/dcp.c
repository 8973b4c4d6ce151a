// SPDX-License-Identifier: GPL-2.0-or-later
/* DCP: how a controller finds a device, and gives it its name and IP address (5.1). */
#include <stdio.h>
#include <string.h>

#include "profinet.h"

enum service {
	GET = 3,
	SET = 4,
	IDENTIFY = 5,
};

enum service_type {
	REQUEST = 0,
	SUCCESS = 1,
	UNSUPPORTED = 5,
};

/* Option and suboption. */
enum option {
	MAC_ADDRESS = 0x0101,
	IP_ADDRESS = 0x0102,
	DEVICE_TYPE = 0x0201,
	STATION_NAME = 0x0202,
	DEVICE_ID = 0x0203,
	DEVICE_ROLE = 0x0204,
	DEVICE_OPTIONS = 0x0205,
	DEVICE_INSTANCE = 0x0207,
	BEGIN = 0x0501,
	END = 0x0502,
	SIGNAL = 0x0503,
	RESPONSE = 0x0504,
	FACTORY_RESET = 0x0505,
	RESET_TO_FACTORY = 0x0506,
	ALL = 0xffff,
};

enum block_error {
	GOOD,
	UNKNOWN_OPTION,
	UNKNOWN_SUBOPTION,
	NOT_SET,
};

#define HEADER_BYTES	     12
#define QUALIFIER_PERMANENT  BIT(0)
#define INFO_IP_SET	     1
#define ROLE_DEVICE	     0x0100
#define FLASH_ONCE	     0x0100
#define DELAY_STEP_NS	     (10 * NS_PER_MS)
#define LONGEST_DELAY_FACTOR 6400
#define LABEL_BYTES	     63

static const uint16_t identify_options[] = {
	DEVICE_OPTIONS, DEVICE_TYPE,	 STATION_NAME, DEVICE_ID,
	DEVICE_ROLE,	DEVICE_INSTANCE, IP_ADDRESS,
};

/* Labels as in DNS, in lower case. */
bool pn_name_valid(const char *name, size_t len)
{
	size_t label = 0;

	if (!len || len > PN_NAME_BYTES)
		return !len;
	for (size_t i = 0; i <= len; i++) {
		char c = i < len ? name[i] : '.';

		if (c == '.') {
			if (!label || name[i - 1] == '-')
				return false;
			label = 0;
		} else if (!((c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') ||
			     (c == '-' && label)) ||
			   ++label > LABEL_BYTES) {
			return false;
		}
	}
	return true;
}

static bool put_value(const struct pn_node *pn, uint16_t option, struct pn_writer *out)
{
	char type[48];

	switch (option) {
	case MAC_ADDRESS:
		pn_put_bytes(out, pn->mac, ETH_ALEN);
		return true;
	case IP_ADDRESS:
		pn_put32(out, pn->address.ip);
		pn_put32(out, pn->address.mask);
		pn_put32(out, pn->address.gateway);
		return true;
	case DEVICE_TYPE:
		snprintf(type, sizeof(type), "%s-PN (simulated)",
			 sim_drive_identity(pn->drive)->model->name);
		pn_put_bytes(out, type, strlen(type));
		return true;
	case STATION_NAME:
		pn_put_bytes(out, pn->address.name, strlen(pn->address.name));
		return true;
	case DEVICE_ID:
		pn_put16(out, pn_vendor(pn));
		pn_put16(out, PN_DEVICE_ID);
		return true;
	case DEVICE_ROLE:
		pn_put16(out, ROLE_DEVICE);
		return true;
	case DEVICE_OPTIONS:
		for (size_t i = 0; i < ARRAY_SIZE(identify_options); i++)
			pn_put16(out, identify_options[i]);
		return true;
	case DEVICE_INSTANCE:
		pn_put16(out, 1);
		return true;
	default:
		return false;
	}
}

static enum block_error unknown(uint16_t option)
{
	uint8_t group = option >> 8;

	return group == 1 || group == 2 || group == 5 ? UNKNOWN_SUBOPTION : UNKNOWN_OPTION;
}

static void put_result(struct pn_writer *out, uint16_t option, enum block_error error)
{
	pn_put16(out, RESPONSE);
	pn_put16(out, 3);
	pn_put16(out, option);
	pn_put8(out, error);
	pn_put8(out, 0);
}

static void put_option(const struct pn_node *pn, uint16_t option, struct pn_writer *out)
{
	uint8_t bytes[PN_NAME_BYTES];
	struct pn_writer value = PN_WRITER(bytes);

	if (!put_value(pn, option, &value)) {
		put_result(out, option, unknown(option));
		return;
	}
	pn_put16(out, option);
	pn_put16(out, (uint16_t)(2 + value.len));
	pn_put16(out, option == IP_ADDRESS && pn->address.ip ? INFO_IP_SET : 0);
	pn_put_bytes(out, bytes, value.len);
	pn_put_zeros(out, value.len % 2);
}

/* A request that p-net served had no pad byte after its last block, so that one may lack it. */
static uint16_t next_block(struct pn_reader *blocks, struct pn_reader *value)
{
	uint16_t option = pn_get16(blocks);

	*value = pn_get_part(blocks, pn_get16(blocks));
	if (blocks->left)
		pn_get_part(blocks, value->left % 2);
	return option;
}

static bool well_formed(struct pn_reader blocks)
{
	struct pn_reader value;

	do
		next_block(&blocks, &value);
	while (blocks.left);
	return !blocks.overrun;
}

static bool filters_match(const struct pn_node *pn, struct pn_reader *blocks)
{
	while (blocks->left) {
		uint8_t bytes[PN_NAME_BYTES];
		struct pn_writer own = PN_WRITER(bytes);
		struct pn_reader value;
		uint16_t option = next_block(blocks, &value);

		if (option != ALL && (!put_value(pn, option, &own) || own.len != value.left ||
				      memcmp(bytes, value.at, own.len) != 0))
			return false;
	}
	return true;
}

static enum block_error not_set(struct pn_node *pn, enum sim_blame blame, const char *cause)
{
	pn_refuse(pn, blame, "DCP set: %s", cause);
	return NOT_SET;
}

/* A temporary value also erases the stored one. */
static enum block_error set_name(struct pn_node *pn, struct pn_reader *value, bool permanent)
{
	char name[PN_NAME_BYTES + 1] = "";

	if (!pn_name_valid((const char *)value->at, value->left))
		return not_set(pn, SIM_VIOLATION, "a name is lower-case labels, as in DNS");
	pn_get_bytes(value, name, value->left);
	if (strcmp(name, pn->address.name) != 0)
		pn_ar_abort(pn, PN_ABORT_NAME, "the station name was changed");
	memcpy(pn->address.name, name, sizeof(name));
	snprintf(pn->stored.name, sizeof(pn->stored.name), "%s", permanent ? name : "");
	return GOOD;
}

static enum block_error set_ip(struct pn_node *pn, struct pn_reader *value, bool permanent)
{
	uint32_t ip = pn_get32(value), mask = pn_get32(value), gateway = pn_get32(value);
	uint32_t host = ip & ~mask;

	if (value->overrun || value->left)
		return not_set(pn, SIM_VIOLATION, "address, mask and gateway take 12 bytes");
	if (ip && (!mask || (~mask & (~mask + 1)) || !host || host == ~mask))
		return not_set(pn, SIM_VIOLATION, "not a host's address under that mask");
	if (gateway && ((gateway ^ ip) & mask))
		return not_set(pn, SIM_VIOLATION, "the gateway is outside the subnet");
	if (pn->state != PN_IDLE && ip != pn->address.ip)
		return not_set(pn, SIM_BLAMELESS, "the address is in use by a connection");

	pn->address.ip = ip;
	pn->address.mask = mask;
	pn->address.gateway = gateway;
	pn->stored.ip = permanent ? ip : 0;
	pn->stored.mask = permanent ? mask : 0;
	pn->stored.gateway = permanent ? gateway : 0;
	return GOOD;
}

static enum block_error set_option(struct pn_node *pn, uint16_t option, struct pn_reader *value)
{
	bool permanent = pn_get16(value) & QUALIFIER_PERMANENT;

	if (value->overrun)
		return not_set(pn, SIM_VIOLATION, "a block has no qualifier");
	switch (option) {
	case STATION_NAME:
		return set_name(pn, value, permanent);
	case IP_ADDRESS:
		return set_ip(pn, value, permanent);
	case SIGNAL:
		if (pn_get16(value) != FLASH_ONCE)
			return not_set(pn, SIM_VIOLATION, "the signal's value must be 0100h");
		pn->led_flashes++;
		return GOOD;
	case FACTORY_RESET:
	case RESET_TO_FACTORY:
		pn_ar_abort(pn, PN_ABORT_OTHER, "reset to factory settings");
		pn->stored = (struct pn_address){ 0 };
		pn->address = pn->stored;
		return GOOD;
	case BEGIN:
	case END:
		return GOOD;
	default:
		pn_refuse(pn, SIM_BLAMELESS, "DCP set: option %04Xh cannot be set", option);
		return unknown(option);
	}
}

static void put_answers(struct pn_node *pn, enum service service, struct pn_reader *blocks,
			struct pn_writer *frame)
{
	struct pn_reader value;
	uint16_t option;

	for (size_t i = 0; service == IDENTIFY && i < ARRAY_SIZE(identify_options); i++)
		put_option(pn, identify_options[i], frame);
	while (service == GET && blocks->left)
		put_option(pn, pn_get16(blocks), frame);
	while (service == SET && blocks->left) {
		option = next_block(blocks, &value);
		put_result(frame, option, set_option(pn, option, &value));
	}
}

void pn_dcp_receive(struct pn_node *pn, const uint8_t *source, uint16_t frame_id,
		    struct pn_reader *pdu)
{
	uint8_t service = pn_get8(pdu), type = pn_get8(pdu), bytes[ETH_FRAME_LEN];
	uint32_t xid = pn_get32(pdu);
	uint16_t delay_factor = pn_get16(pdu);
	struct pn_reader blocks = pn_get_part(pdu, pn_get16(pdu));
	bool identify = frame_id == PN_DCP_IDENTIFY;
	bool supported = identify ? service == IDENTIFY : service == GET || service == SET;
	struct pn_writer frame = PN_WRITER(bytes);
	uint64_t delay_ns = pn->settings.response_ns;

	if (type != REQUEST)
		return;
	if (pdu->overrun || (supported && service != GET && !well_formed(blocks))) {
		pn_refuse(pn, SIM_VIOLATION, "DCP: the lengths do not add up");
		return;
	}
	if (identify && (!supported || !filters_match(pn, &blocks)))
		return;
	/* Devices spread their answers over the time that the controller offers. */
	if (identify && delay_factor > 1 && delay_factor <= LONGEST_DELAY_FACTOR)
		delay_ns += (unsigned int)(pn->mac[4] << 8 | pn->mac[5]) % delay_factor *
			    DELAY_STEP_NS;

	pn_frame_begin(pn, &frame, source, 0, ETH_P_PROFINET);
	pn_put16(&frame, identify ? PN_DCP_IDENTIFY_RESPONSE : PN_DCP_GET_SET);
	pn_put8(&frame, service);
	pn_put8(&frame, supported ? SUCCESS : UNSUPPORTED);
	pn_put32(&frame, sim_node_answers_wrongly(pn->node) ? ~xid : xid);
	pn_put32(&frame, 0);
	if (supported)
		put_answers(pn, service, &blocks, &frame);
	pn_patch16(&frame, ETH_HLEN + HEADER_BYTES - 2, frame.len - ETH_HLEN - HEADER_BYTES);
	pn_frame_send(pn, &frame, delay_ns + sim_service_delay(pn->drive));
}
