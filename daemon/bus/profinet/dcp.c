// SPDX-License-Identifier: GPL-2.0-or-later
#include "bus/profinet/dcp.h"

#include <string.h>

#include "common/base.h"

#define ID_SET		   0xfefd
#define ID_IDENTIFY	   0xfefe
#define ID_IDENTIFY_ANSWER 0xfeff

#define SERVICE_SET	 4
#define SERVICE_IDENTIFY 5

#define TYPE_REQUEST	 0
#define TYPE_SUCCESS	 1
#define TYPE_UNSUPPORTED 5

/* An option in the high byte, and its suboption. */
#define OPTION_ADDRESS 0x0102
#define OPTION_TYPE    0x0201
#define OPTION_NAME    0x0202
#define OPTION_DEVICE  0x0203
#define OPTION_FLASH   0x0503
#define OPTION_RESULT  0x0504
#define OPTION_ALL     0xffff

#define FLASH_ONCE	     0x0100
#define ERROR_OPTION_UNKNOWN 1

const uint8_t pn_dcp_identify_group[PN_MAC_SIZE] = { 0x01, 0x0e, 0xcf, 0x00, 0x00, 0x00 };

static void put_request(struct pn_writer *frame, uint8_t service, uint32_t xid, uint16_t delay,
			uint16_t option, const struct pn_writer *value)
{
	size_t begin;

	pn_put16(frame, service == SERVICE_SET ? ID_SET : ID_IDENTIFY);
	pn_put8(frame, service);
	pn_put8(frame, TYPE_REQUEST);
	pn_put32(frame, xid);
	pn_put16(frame, delay);
	begin = pn_begin_length(frame);
	pn_put16(frame, option);
	pn_put16(frame, value->size);
	pn_put_bytes(frame, value->bytes, value->size);
	pn_put_bytes(frame, NULL, value->size % 2);
	pn_end_length(frame, begin);
}

void pn_dcp_put_identify(struct pn_writer *frame, uint32_t xid, const char *name,
			 uint16_t delay_steps)
{
	struct pn_writer value = {};

	if (name)
		pn_put_bytes(&value, name, strlen(name));
	put_request(frame, SERVICE_IDENTIFY, xid, delay_steps, name ? OPTION_NAME : OPTION_ALL,
		    &value);
}

void pn_dcp_put_name(struct pn_writer *frame, uint32_t xid, const char *name)
{
	struct pn_writer value = {};

	pn_put16(&value, true); /* permanent */
	pn_put_bytes(&value, name, strlen(name));
	put_request(frame, SERVICE_SET, xid, 0, OPTION_NAME, &value);
}

void pn_dcp_put_address(struct pn_writer *frame, uint32_t xid, struct pn_address address,
			bool permanent)
{
	struct pn_writer value = {};

	pn_put16(&value, permanent);
	pn_put32(&value, address.ip);
	pn_put32(&value, address.mask);
	pn_put32(&value, 0); /* no gateway */
	put_request(frame, SERVICE_SET, xid, 0, OPTION_ADDRESS, &value);
}

void pn_dcp_put_flash(struct pn_writer *frame, uint32_t xid)
{
	struct pn_writer value = {};

	pn_put16(&value, 0);
	pn_put16(&value, FLASH_ONCE);
	put_request(frame, SERVICE_SET, xid, 0, OPTION_FLASH, &value);
}

static void take_property(uint16_t option, struct pn_reader *value, struct pn_station *station)
{
	/* Each begins with two bytes about its state. */
	if (value->left >= sizeof(uint16_t))
		pn_get16(value);
	switch (option) {
	case OPTION_ADDRESS:
		station->address.ip = pn_get32(value);
		station->address.mask = pn_get32(value);
		break;
	case OPTION_TYPE:
		pn_get_text(value, value->left, station->type, sizeof(station->type));
		break;
	case OPTION_NAME:
		pn_get_text(value, value->left, station->name, sizeof(station->name));
		break;
	case OPTION_DEVICE:
		station->vendor = pn_get16(value);
		station->device = pn_get16(value);
		break;
	default:
		break;
	}
}

static bool parse_blocks(struct pn_reader blocks, struct pn_dcp_answer *answer)
{
	bool answered = answer->identifies;

	while (blocks.left) {
		uint16_t option = pn_get16(&blocks);
		uint16_t size = pn_get16(&blocks);
		struct pn_reader value = pn_get_part(&blocks, size);

		if (answer->identifies) {
			take_property(option, &value, &answer->station);
		} else if (option == OPTION_RESULT) {
			pn_get16(&value);
			answer->error |= pn_get8(&value);
			answered = true;
		}
		if (value.failed)
			return false;
		/* Some devices leave out the last block's padding. */
		if (size % 2 && blocks.left)
			pn_get8(&blocks);
	}
	return answered && !blocks.failed;
}

bool pn_dcp_parse(struct pn_reader frame, struct pn_dcp_answer *answer)
{
	uint16_t id = pn_get16(&frame);
	uint8_t service = pn_get8(&frame);
	uint8_t type = pn_get8(&frame);

	*answer = (struct pn_dcp_answer){
		.xid = pn_get32(&frame),
		.identifies = id == ID_IDENTIFY_ANSWER && service == SERVICE_IDENTIFY,
	};
	if (!answer->identifies && (id != ID_SET || service != SERVICE_SET))
		return false;
	if (type == TYPE_UNSUPPORTED && !answer->identifies) {
		answer->error = ERROR_OPTION_UNKNOWN;
		return !frame.failed;
	}
	pn_get16(&frame);
	return type == TYPE_SUCCESS && parse_blocks(pn_get_part(&frame, pn_get16(&frame)), answer);
}

const char *pn_dcp_error_text(uint8_t error)
{
	static const char *const texts[] = {
		[1] = "it does not know the request", [2] = "it does not know the request",
		[3] = "it does not take the value",   [4] = "it lacks the resources",
		[5] = "a local setting forbids it",   [6] = "a controller is connected to it",
	};

	return error && error < ARRAY_SIZE(texts) ? texts[error] : "it gives no known reason";
}
