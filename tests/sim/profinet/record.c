// SPDX-License-Identifier: GPL-2.0-or-later
/* Reading and writing records. The manual knows none, so these are the ones that every device has. */
#include <stdio.h>
#include <string.h>

#include "profinet.h"

enum block_type {
	WRITE_REQUEST = 0x0008,
	READ_REQUEST = 0x0009,
	REAL_IDENTIFICATION = 0x0013,
	IM0_BLOCK = 0x0020,
};

enum index {
	/* Made up, and without effect, so that a controller has something to write. */
	TEST_RECORD = 0x0001,
	SUBSLOT_DIAGNOSIS = 0x800c,
	IM0 = 0xaff0,
	SLOT_DIAGNOSIS = 0xc00c,
	AR_DIAGNOSIS = 0xe00c,
	MULTIPLE_WRITE = 0xe040,
	REAL_MODULES = 0xf000,
	API_DIAGNOSIS = 0xf00c,
	DEVICE_DIAGNOSIS = 0xf80c,
};

#define RESPONSE_BLOCK	 0x8000
#define HEADER_BYTES	 64
#define WRITE_CODE	 0xdf000000
#define BAD_INDEX	 PN_STATUS(0x80, 0xb0, 0)
#define BAD_WRITE_LENGTH PN_STATUS(0x80, 0xb1, 0)
#define BAD_SLOT	 PN_STATUS(0x80, 0xb2, 0)

struct record {
	uint16_t sequence;
	uint8_t ar_uuid[PN_UUID_BYTES];
	uint32_t api;
	uint16_t slot;
	uint16_t subslot;
	uint16_t index;
	uint32_t len;
};

static uint32_t get_header(struct pn_call *call, struct pn_reader *in, enum block_type type,
			   struct record *record)
{
	struct pn_node *pn = call->pn;
	struct pn_reader body;

	if (pn_get_block(in, &body) != type || body.left != HEADER_BYTES - 6) {
		pn_refuse(pn, SIM_VIOLATION, "record: block %04Xh of 64 bytes was expected", type);
		return PN_UNKNOWN_BLOCK;
	}
	record->sequence = pn_get16(&body);
	pn_get_uuid(&body, record->ar_uuid);
	record->api = pn_get32(&body);
	record->slot = pn_get16(&body);
	record->subslot = pn_get16(&body);
	pn_get16(&body);
	record->index = pn_get16(&body);
	record->len = pn_get32(&body);

	if (call->operation == PN_READ_IMPLICIT ||
	    (pn->state != PN_IDLE && !memcmp(record->ar_uuid, pn->ar.uuid, PN_UUID_BYTES)))
		return 0;
	pn_refuse(pn, SIM_BLAMELESS, "record %04Xh: no connection has this AR UUID", record->index);
	return PN_UNKNOWN_AR;
}

static void put_header(struct pn_writer *out, enum block_type type, const struct record *record,
		       size_t len, uint32_t write_status)
{
	size_t block = pn_begin_block(out, type | RESPONSE_BLOCK, 0);

	pn_put16(out, record->sequence);
	pn_put_uuid(out, record->ar_uuid);
	pn_put32(out, record->api);
	pn_put16(out, record->slot);
	pn_put16(out, record->subslot);
	pn_put16(out, 0);
	pn_put16(out, record->index);
	pn_put32(out, (uint32_t)len);
	pn_put32(out, 0);
	pn_put32(out, write_status ? WRITE_CODE | write_status : 0);
	pn_put_zeros(out, 16);
	pn_end_block(out, block);
}

static uint32_t refuse(struct pn_node *pn, const struct record *record, uint32_t status,
		       const char *cause)
{
	pn_refuse(pn, SIM_BLAMELESS, "record %04Xh at %u/%Xh: %s", record->index, record->slot,
		  record->subslot, cause);
	return status;
}

static uint32_t check_device_slot(struct pn_node *pn, const struct record *record)
{
	if (!record->api && !record->slot && record->subslot == 1)
		return 0;
	return refuse(pn, record, BAD_SLOT, "only API 0, slot 0, subslot 1 has it");
}

static void put_padded(struct pn_writer *out, const char *text, int width)
{
	char field[32];

	snprintf(field, sizeof(field), "%-*.*s", width, width, text);
	pn_put_bytes(out, field, (size_t)width);
}

static void put_im0(const struct pn_node *pn, struct pn_writer *out)
{
	const struct sim_identity *identity = sim_drive_identity(pn->drive);
	size_t block = pn_begin_block(out, IM0_BLOCK, 0);
	char text[32];

	pn_put16(out, pn_vendor(pn));
	snprintf(text, sizeof(text), "SIM-%s-PN", identity->model->name);
	put_padded(out, text, 20);
	snprintf(text, sizeof(text), "SIM%08X", identity->serial);
	put_padded(out, text, 16);
	pn_put16(out, 1);
	pn_put8(out, 'V');
	pn_put8(out, (uint8_t)(identity->revision >> 16));
	pn_put8(out, (uint8_t)identity->revision);
	pn_put8(out, 0);
	/* No revision counter and no profile; I&M version 1.1, and no record beyond this one. */
	pn_put_zeros(out, 6);
	pn_put16(out, 0x0101);
	pn_put16(out, 0);
	pn_end_block(out, block);
}

static void put_real_slot(struct pn_writer *out, uint16_t slot, uint32_t ident)
{
	static const uint16_t subslots[] = { 1, 0x8000, 0x8001, 0x8002 };
	uint16_t count = slot ? 1 : ARRAY_SIZE(subslots);

	pn_put16(out, slot);
	pn_put32(out, ident);
	pn_put16(out, count);
	for (size_t i = 0; i < count; i++) {
		pn_put16(out, subslots[i]);
		pn_put32(out, pn_submodule_ident(slot, subslots[i]));
	}
}

static void put_real_modules(const struct pn_node *pn, struct pn_writer *out)
{
	size_t block = pn_begin_block(out, REAL_IDENTIFICATION, 1), count_at, count = 1;
	const struct pn_submodule *submodule;

	pn_put16(out, 1);
	pn_put32(out, 0);
	count_at = out->len;
	pn_put16(out, 0);
	put_real_slot(out, 0, PN_IDENT(0));
	pn_for_each_submodule(submodule, &pn->ar) {
		if (pn->state != PN_IDLE && submodule->module) {
			put_real_slot(out, submodule->slot, submodule->module_ident);
			count++;
		}
	}
	pn_patch16(out, count_at, count);
	pn_end_block(out, block);
}

static uint32_t read_record(struct pn_node *pn, const struct record *record, struct pn_writer *out)
{
	uint32_t status = 0;

	switch (record->index) {
	case TEST_RECORD:
	case IM0:
		status = check_device_slot(pn, record);
		if (!status && record->index == IM0)
			put_im0(pn, out);
		else if (!status)
			pn_put32(out, pn->record);
		return status;
	case REAL_MODULES:
		put_real_modules(pn, out);
		return 0;
	case SUBSLOT_DIAGNOSIS:
	case SLOT_DIAGNOSIS:
		if (!record->slot && (record->index == SLOT_DIAGNOSIS || record->subslot == 1))
			pn_diagnosis_put(pn, out);
		return 0;
	case AR_DIAGNOSIS:
	case API_DIAGNOSIS:
	case DEVICE_DIAGNOSIS:
		pn_diagnosis_put(pn, out);
		return 0;
	default:
		return refuse(pn, record, BAD_INDEX, "no such record to read");
	}
}

uint32_t pn_record_read(struct pn_call *call)
{
	uint8_t bytes[256];
	struct pn_writer data = PN_WRITER(bytes);
	struct record record;
	uint32_t status = get_header(call, &call->request, READ_REQUEST, &record);

	if (status)
		return status;
	status = read_record(call->pn, &record, &data);
	data.len = MIN(data.len, record.len);
	put_header(&call->response, READ_REQUEST, &record, data.len, 0);
	pn_put_bytes(&call->response, bytes, data.len);
	return status;
}

static uint32_t write_record(struct pn_node *pn, const struct record *record,
			     struct pn_reader *data)
{
	uint32_t status;

	if (record->index != TEST_RECORD)
		return refuse(pn, record, BAD_INDEX, "no such record to write");
	status = check_device_slot(pn, record);
	if (status)
		return status;
	if (data->left != sizeof(pn->record))
		return refuse(pn, record, BAD_WRITE_LENGTH, "it has 4 bytes");
	pn->record = pn_get32(data);
	return 0;
}

/* Each inner write begins on a multiple of four bytes, and gets a response header of its own. */
static uint32_t write_multiple(struct pn_call *call, const struct record *outer,
			       struct pn_reader *writes)
{
	uint8_t bytes[PN_DATAGRAM_BYTES];
	struct pn_writer inner = PN_WRITER(bytes);
	uint32_t first_failure = 0;

	while (writes->left) {
		struct pn_reader data;
		struct record record;
		uint32_t status = get_header(call, writes, WRITE_REQUEST, &record);

		if (status)
			return status;
		data = pn_get_part(writes, record.len);
		pn_get_part(writes, MIN(writes->left, -record.len % 4));
		status = write_record(call->pn, &record, &data);
		put_header(&inner, WRITE_REQUEST, &record, 0, status);
		first_failure = first_failure ?: status;
	}
	put_header(&call->response, WRITE_REQUEST, outer, inner.len, first_failure);
	pn_put_bytes(&call->response, bytes, inner.len);
	return first_failure;
}

uint32_t pn_record_write(struct pn_call *call)
{
	struct record record;
	uint32_t status = get_header(call, &call->request, WRITE_REQUEST, &record);

	if (status)
		return status;
	if (call->request.left != record.len) {
		pn_refuse(call->pn, SIM_VIOLATION, "record %04Xh: %u bytes announced, %zu sent",
			  record.index, record.len, call->request.left);
		return PN_BAD_LENGTH;
	}
	if (record.index == MULTIPLE_WRITE)
		return write_multiple(call, &record, &call->request);
	status = write_record(call->pn, &record, &call->request);
	put_header(&call->response, WRITE_REQUEST, &record, 0, status);
	return status;
}
