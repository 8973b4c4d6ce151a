// SPDX-License-Identifier: GPL-2.0-or-later
#include "bus/profinet/blocks.h"

#include <stdio.h>
#include <string.h>

#include "bus/profinet/rpc.h"

#define BLOCK_WRITE	 0x0008
#define BLOCK_READ	 0x0009
#define BLOCK_IM0	 0x0020
#define BLOCK_AR	 0x0101
#define BLOCK_IOCR	 0x0102
#define BLOCK_ALARM_CR	 0x0103
#define BLOCK_EXPECTED	 0x0104
#define BLOCK_DIFFERENCE 0x8104
#define BLOCK_RESPONSE	 0x8000

#define AR_TYPE_CONTROLLER 1
/* Active, and the controller writes the parameters. */
#define AR_PROPERTIES	    0x00000011
#define AR_ADVANCED_STARTUP 0x40000000
/* In 100 ms: how long a device keeps a relation whose start we have abandoned. */
#define AR_ACTIVITY_TIMEOUT 100

#define DIRECTION_INPUT	 1
#define DIRECTION_OUTPUT 2

#define SEND_CLOCK_1_MS	  32
#define ID_DEVICE_CHOOSES 0xffff
#define SEND_AT_ONCE	  0xffffffff
#define TAG_PRIORITY_6	  0xc000
#define TAG_PRIORITY_5	  0xa000

/*
 * The longest that the standard allows, 16 times 10 s. A device ends the relation over an alarm
 * that nobody takes, and a drive has to outlast a restart of the daemon.
 */
#define ALARM_TIMEOUT  100
#define ALARM_RETRIES  15
#define ALARM_CR_TYPE  1
#define ALARM_SIZE_MAX 256

#define COMMAND_DONE 0x0008

#define MODULE_MISSING 0
#define MODULE_WRONG   1

#define SUBMODULE_CODED		 0x8000
#define SUBMODULE_IDENT(state)	 ((state) >> 11 & 0xf)
#define SUBMODULE_OWNER(state)	 ((state) >> 7 & 0xf)
#define SUBMODULE_IDENT_WRONG	 2
#define SUBMODULE_IDENT_MISSING	 3
#define SUBMODULE_OWNER_OTHER_AR 2 /* and all above */

#define RECORD_PADDING 24

static const struct {
	uint16_t block;
	uint16_t command;
} controls[] = {
	[PN_PARAMETER_END] = { 0x0110, 0x0001 },
	[PN_APPLICATION_READY] = { 0x0112, 0x0002 },
	[PN_RELEASE] = { 0x0114, 0x0004 },
};

bool pn_same_relation(const struct pn_relation *a, const struct pn_relation *b)
{
	return a->session_key == b->session_key && memcmp(a->uuid, b->uuid, sizeof(a->uuid)) == 0;
}

static void put_relation(struct pn_writer *blocks, const struct pn_relation *relation)
{
	pn_put_bytes(blocks, relation->uuid, sizeof(relation->uuid));
	pn_put16(blocks, relation->session_key);
}

static void get_relation(struct pn_reader *body, struct pn_relation *relation)
{
	pn_get_bytes(body, relation->uuid, sizeof(relation->uuid));
	relation->session_key = pn_get16(body);
}

static void put_ar(struct pn_writer *blocks, const struct pn_connect *connect, bool advanced)
{
	size_t begin = pn_begin_block(blocks, BLOCK_AR);
	uint8_t object[PN_UUID_SIZE];

	/* The project has no vendor ID or device ID of its own. */
	pn_rpc_object(object, 1, 0, 0);
	pn_put16(blocks, AR_TYPE_CONTROLLER);
	put_relation(blocks, &connect->relation);
	pn_put_bytes(blocks, connect->mac, sizeof(connect->mac));
	pn_put_bytes(blocks, object, sizeof(object));
	pn_put32(blocks, AR_PROPERTIES | (advanced ? AR_ADVANCED_STARTUP : 0));
	pn_put16(blocks, AR_ACTIVITY_TIMEOUT);
	pn_put16(blocks, PN_ETHERTYPE);
	pn_put16(blocks, strlen(connect->station));
	pn_put_bytes(blocks, connect->station, strlen(connect->station));
	pn_end_length(blocks, begin);
}

/* NULL if the submodule has nothing in that direction. */
static const struct pn_data *data_of(const struct pn_submodule *submodule, bool input)
{
	if (input)
		return pn_is_input(submodule) ? &submodule->input : NULL;
	return submodule->output.size ? &submodule->output : NULL;
}

/* Where the data of one direction lies, or its consumer's status. */
static void put_places(struct pn_writer *blocks, const struct pn_plan *plan, bool input, bool iocs)
{
	const struct pn_submodule *end = plan->submodules + plan->submodule_count;
	uint16_t count = 0;

	for (const struct pn_submodule *each = plan->submodules; each < end; each++)
		count += !!data_of(each, input);
	pn_put16(blocks, count);
	for (const struct pn_submodule *each = plan->submodules; each < end; each++) {
		const struct pn_data *data = data_of(each, input);

		if (!data)
			continue;
		pn_put16(blocks, each->slot);
		pn_put16(blocks, each->subslot);
		pn_put16(blocks, iocs ? data->iocs_offset : data->offset);
	}
}

static void put_iocr(struct pn_writer *blocks, const struct pn_connect *connect,
		     const struct pn_plan *plan, bool input)
{
	size_t begin = pn_begin_block(blocks, BLOCK_IOCR);
	uint16_t direction = input ? DIRECTION_INPUT : DIRECTION_OUTPUT;

	pn_put16(blocks, direction);
	pn_put16(blocks, direction); /* as its reference */
	pn_put16(blocks, PN_ETHERTYPE);
	pn_put32(blocks, connect->input_id >= PN_RT_CLASS_1_FIRST ? 1 : 2);
	pn_put16(blocks, input ? plan->input_size : plan->output_size);
	pn_put16(blocks, input ? connect->input_id : ID_DEVICE_CHOOSES);
	pn_put16(blocks, SEND_CLOCK_1_MS);
	pn_put16(blocks, connect->cycle_ms);
	pn_put16(blocks, 1); /* phase */
	pn_put16(blocks, 0); /* sequence */
	pn_put32(blocks, SEND_AT_ONCE);
	pn_put16(blocks, connect->hold_cycles); /* watchdog factor */
	pn_put16(blocks, connect->hold_cycles);
	pn_put16(blocks, TAG_PRIORITY_6);
	pn_put_bytes(blocks, NULL, PN_MAC_SIZE); /* no multicast */
	pn_put16(blocks, 1); /* one API, */
	pn_put32(blocks, 0); /* the default */
	put_places(blocks, plan, input, false);
	put_places(blocks, plan, !input, true);
	pn_end_length(blocks, begin);
}

static void put_description(struct pn_writer *blocks, uint16_t direction,
			    const struct pn_data *data)
{
	if (!data)
		return;
	pn_put16(blocks, direction);
	pn_put16(blocks, data->size);
	pn_put8(blocks, 1); /* the sizes of IOCS and IOPS */
	pn_put8(blocks, 1);
}

static void put_expected(struct pn_writer *blocks, const struct pn_submodule *first,
			 const struct pn_submodule *end)
{
	size_t begin = pn_begin_block(blocks, BLOCK_EXPECTED);

	pn_put16(blocks, 1); /* one API, */
	pn_put32(blocks, 0); /* the default */
	pn_put16(blocks, first->slot);
	pn_put32(blocks, first->module_ident);
	pn_put16(blocks, 0); /* properties */
	pn_put16(blocks, end - first);
	for (const struct pn_submodule *each = first; each < end; each++) {
		pn_put16(blocks, each->subslot);
		pn_put32(blocks, each->ident);
		pn_put16(blocks, (each->input.size ? DIRECTION_INPUT : 0) |
					 (each->output.size ? DIRECTION_OUTPUT : 0));
		put_description(blocks, DIRECTION_INPUT, data_of(each, true));
		put_description(blocks, DIRECTION_OUTPUT, data_of(each, false));
	}
	pn_end_length(blocks, begin);
}

static void put_alarm_cr(struct pn_writer *blocks, uint16_t reference)
{
	size_t begin = pn_begin_block(blocks, BLOCK_ALARM_CR);

	pn_put16(blocks, ALARM_CR_TYPE);
	pn_put16(blocks, PN_ETHERTYPE);
	pn_put32(blocks, 0); /* properties */
	pn_put16(blocks, ALARM_TIMEOUT);
	pn_put16(blocks, ALARM_RETRIES);
	pn_put16(blocks, reference);
	pn_put16(blocks, ALARM_SIZE_MAX);
	pn_put16(blocks, TAG_PRIORITY_6);
	pn_put16(blocks, TAG_PRIORITY_5);
	pn_end_length(blocks, begin);
}

void pn_put_connect(struct pn_writer *blocks, const struct pn_connect *connect,
		    const struct pn_plan *plan)
{
	const struct pn_submodule *end = plan->submodules + plan->submodule_count;

	put_ar(blocks, connect, plan->advanced_startup);
	put_iocr(blocks, connect, plan, true);
	put_iocr(blocks, connect, plan, false);
	for (const struct pn_submodule *first = plan->submodules, *next; first < end;
	     first = next) {
		for (next = first; next < end && next->slot == first->slot; next++)
			;
		put_expected(blocks, first, next);
	}
	put_alarm_cr(blocks, connect->alarm_reference);
	blocks->failed |= blocks->size > PN_RPC_BLOCKS_MAX;
}

void pn_put_control(struct pn_writer *blocks, const struct pn_relation *relation,
		    enum pn_control control, bool response)
{
	size_t begin = pn_begin_block(blocks,
				      controls[control].block | (response ? BLOCK_RESPONSE : 0));

	pn_put16(blocks, 0);
	put_relation(blocks, relation);
	pn_put16(blocks, 0);
	pn_put16(blocks, response ? COMMAND_DONE : controls[control].command);
	pn_put16(blocks, 0);
	pn_end_length(blocks, begin);
}

void pn_put_record(struct pn_writer *blocks, const struct pn_relation *relation, uint16_t sequence,
		   const struct pn_record *record, const uint8_t *data)
{
	size_t begin = pn_begin_block(blocks, data ? BLOCK_WRITE : BLOCK_READ);

	pn_put16(blocks, sequence);
	pn_put_bytes(blocks, relation->uuid, sizeof(relation->uuid));
	pn_put32(blocks, 0); /* API */
	pn_put16(blocks, record->slot);
	pn_put16(blocks, record->subslot);
	pn_put16(blocks, 0);
	pn_put16(blocks, record->index);
	pn_put32(blocks, record->size);
	pn_put_bytes(blocks, NULL, RECORD_PADDING);
	pn_end_length(blocks, begin);
	if (data)
		pn_put_bytes(blocks, data, record->size);
}

/* A device also lists submodules that are right and merely have a diagnosis. */
static enum pn_difference_kind submodule_difference(uint16_t state)
{
	/* Before version 2 of the standard the state was a plain number. */
	static const enum pn_difference_kind plain[] = { PN_SUBMODULE_MISSING, PN_SUBMODULE_WRONG,
							 PN_SUBMODULE_LOCKED };

	if (!(state & SUBMODULE_CODED))
		return state < sizeof(plain) / sizeof(plain[0]) ? plain[state] : PN_SAME;
	if (SUBMODULE_IDENT(state) == SUBMODULE_IDENT_WRONG)
		return PN_SUBMODULE_WRONG;
	if (SUBMODULE_IDENT(state) == SUBMODULE_IDENT_MISSING)
		return PN_SUBMODULE_MISSING;
	return SUBMODULE_OWNER(state) >= SUBMODULE_OWNER_OTHER_AR ? PN_SUBMODULE_LOCKED : PN_SAME;
}

static struct pn_difference get_module_difference(struct pn_reader *body)
{
	struct pn_difference found = { .slot = pn_get16(body) };
	uint16_t state;

	found.ident = pn_get32(body);
	state = pn_get16(body);
	if (state == MODULE_MISSING || state == MODULE_WRONG) {
		found.kind = state == MODULE_MISSING ? PN_MODULE_MISSING : PN_MODULE_WRONG;
		return found;
	}
	for (uint16_t left = pn_get16(body); left && !found.kind && !body->failed; left--) {
		found.subslot = pn_get16(body);
		found.ident = pn_get32(body);
		found.kind = submodule_difference(pn_get16(body));
	}
	return found;
}

/* It stops at the first, since stacks do not agree on what follows a missing module. */
static void get_difference(struct pn_reader *body, struct pn_difference *difference)
{
	for (uint16_t apis = pn_get16(body); apis && !difference->kind && !body->failed; apis--) {
		pn_get32(body);
		for (uint16_t left = pn_get16(body); left && !difference->kind && !body->failed;
		     left--)
			*difference = get_module_difference(body);
	}
}

bool pn_parse_connected(struct pn_reader blocks, struct pn_connected *connected)
{
	bool has_ar = false, has_alarms = false;
	struct pn_reader body;
	uint16_t type, direction, id;

	*connected = (struct pn_connected){};
	while ((type = pn_get_block(&blocks, &body, NULL))) {
		switch (type) {
		case BLOCK_AR | BLOCK_RESPONSE:
			pn_get16(&body);
			get_relation(&body, &connected->relation);
			pn_get_bytes(&body, connected->mac, sizeof(connected->mac));
			has_ar = true;
			break;
		case BLOCK_IOCR | BLOCK_RESPONSE:
			direction = pn_get16(&body);
			pn_get16(&body);
			id = pn_get16(&body);
			if (direction == DIRECTION_INPUT)
				connected->input_id = id;
			else if (direction == DIRECTION_OUTPUT)
				connected->output_id = id;
			break;
		case BLOCK_ALARM_CR | BLOCK_RESPONSE:
			pn_get16(&body);
			connected->alarm_reference = pn_get16(&body);
			has_alarms = true;
			break;
		case BLOCK_DIFFERENCE:
			get_difference(&body, &connected->difference);
			break;
		default:
			break;
		}
		if (body.failed)
			return false;
	}
	return !blocks.failed && has_ar && has_alarms && connected->input_id &&
	       connected->output_id;
}

bool pn_parse_control(struct pn_reader blocks, enum pn_control control, bool response,
		      struct pn_relation *relation, struct pn_difference *difference)
{
	uint16_t type = controls[control].block | (response ? BLOCK_RESPONSE : 0);
	struct pn_reader body;

	*difference = (struct pn_difference){};
	if (pn_get_block(&blocks, &body, NULL) != type)
		return false;
	pn_get16(&body);
	get_relation(&body, relation);
	pn_get16(&body);
	if (!(pn_get16(&body) & (response ? COMMAND_DONE : controls[control].command)))
		return false;
	while ((type = pn_get_block(&blocks, &body, NULL))) {
		if (type == BLOCK_DIFFERENCE)
			get_difference(&body, difference);
		if (body.failed)
			return false;
	}
	return !blocks.failed;
}

/* Leaves @body at the index. */
static bool get_record_head(struct pn_reader *blocks, uint16_t type, struct pn_reader *body)
{
	if (pn_get_block(blocks, body, NULL) != (type | BLOCK_RESPONSE))
		return false;
	/* The sequence number, relation, API, slot, subslot and padding. */
	pn_get_part(body, 2 + PN_UUID_SIZE + 4 + 2 + 2 + 2);
	return true;
}

bool pn_parse_written(struct pn_reader blocks, uint32_t *status)
{
	struct pn_reader body;

	if (!get_record_head(&blocks, BLOCK_WRITE, &body))
		return false;
	pn_get_part(&body, 2 + 4 + 2 + 2); /* the index, the length and two extra values */
	*status = pn_get32(&body);
	return !body.failed;
}

bool pn_parse_read(struct pn_reader blocks, uint16_t index, struct pn_reader *data)
{
	struct pn_reader body;

	if (!get_record_head(&blocks, BLOCK_READ, &body) || pn_get16(&body) != index)
		return false;
	*data = pn_get_part(&blocks, pn_get32(&body));
	return !body.failed && !data->failed;
}

bool pn_parse_im0(struct pn_reader data, struct pn_im0 *im0)
{
	struct pn_reader body;
	uint8_t version[4];

	if (pn_get_block(&data, &body, NULL) != BLOCK_IM0)
		return false;
	pn_get16(&body); /* vendor */
	pn_get_text(&body, sizeof(im0->order) - 1, im0->order, sizeof(im0->order));
	pn_get_text(&body, sizeof(im0->serial) - 1, im0->serial, sizeof(im0->serial));
	pn_get16(&body); /* hardware revision */
	pn_get_bytes(&body, version, sizeof(version));
	snprintf(im0->software, sizeof(im0->software), "%c%u.%u.%u", version[0], version[1],
		 version[2], version[3]);
	return !body.failed;
}
