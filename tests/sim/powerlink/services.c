// SPDX-License-Identifier: GPL-2.0-or-later
/* LinMot's services over SDO (powerlink.txt 5.2). The sub-index is the command. */
#include <string.h>

#include "cn.h"

#define PIECE_SIZE 4
#define FLASH_BUSY 0x04

/* @number is the index less 2000h; @n counts from a row's first sub-index. */
struct access {
	struct sim_drive *drive;
	uint16_t number;
	unsigned int n;
	uint32_t value;
};

struct service {
	uint8_t first;
	uint8_t last;
	/* Bytes that a read returns, or that a write needs at least. */
	uint8_t size;
	/* The service exists at index 2000h only. */
	bool single;
	enum sim_result (*serve)(struct access *access);
};

static enum sim_result read_param(struct access *a)
{
	static const enum sim_param_view views[] = { SIM_RAM, SIM_ROM, SIM_MINIMUM, SIM_MAXIMUM,
						     SIM_DEFAULT };

	return sim_param_read(a->drive, a->number, views[a->n], &a->value);
}

static enum sim_result write_param(struct access *a)
{
	return sim_param_write(a->drive, a->number, a->n ? SIM_ROM : SIM_RAM, a->value);
}

static enum sim_result write_both(struct access *a)
{
	return sim_param_write(a->drive, a->number, SIM_RAM_AND_ROM, a->value);
}

static enum sim_result defaults(struct access *a)
{
	return sim_system_defaults(a->drive, SIM_SOURCE_OS + a->n);
}

static enum sim_result reset(struct access *a)
{
	sim_system_reset(a->drive);
	return SIM_OK;
}

static enum sim_result start_list(struct access *a)
{
	sim_list_start(a->drive, false, (uint16_t)a->value);
	return SIM_OK;
}

static enum sim_result start_modified(struct access *a)
{
	sim_list_start(a->drive, true, (uint16_t)a->value);
	return SIM_OK;
}

/* The manual does not say how a list ends; it is UPID FFFFh as on CANopen. */
static enum sim_result next_in(struct access *a, bool modified)
{
	struct sim_list_item item;
	enum sim_result result = sim_list_next(a->drive, modified, &item);

	a->value = (uint32_t)item.upid << 16 | item.usage;
	return result == SIM_LIST_END ? SIM_OK : result;
}

static enum sim_result next_item(struct access *a)
{
	return next_in(a, false);
}

static enum sim_result next_modified(struct access *a)
{
	return next_in(a, true);
}

static enum sim_result stop_mc(struct access *a)
{
	sim_system_stop_mc(a->drive);
	return SIM_OK;
}

static enum sim_result start_mc(struct access *a)
{
	return sim_system_start_mc(a->drive);
}

static enum sim_result save_curves(struct access *a)
{
	return sim_flash_save(a->drive, SIM_CURVES);
}

static enum sim_result poll_flash(struct access *a)
{
	a->value = sim_flash_remaining_ns(a->drive) ? FLASH_BUSY : 0;
	return SIM_OK;
}

static enum sim_result delete_curves(struct access *a)
{
	sim_curve_delete_all(a->drive);
	return SIM_OK;
}

static enum sim_result add_curve(struct access *a)
{
	return sim_curve_add(a->drive, a->number, (uint16_t)a->value, (uint16_t)(a->value >> 16));
}

static enum sim_result write_curve(struct access *a)
{
	return sim_curve_write(a->drive, a->number, a->n ? SIM_CURVE_INFO : SIM_CURVE_DATA,
			       a->value, PIECE_SIZE);
}

static enum sim_result open_curve(struct access *a)
{
	uint16_t info_size, data_size;
	enum sim_result result = sim_curve_open(a->drive, a->number, &info_size, &data_size);

	a->value = (uint32_t)data_size << 16 | (uint32_t)info_size << 8 | result;
	return SIM_OK;
}

static enum sim_result read_curve(struct access *a)
{
	return sim_curve_read(a->drive, a->number, a->n ? SIM_CURVE_DATA : SIM_CURVE_INFO,
			      &a->value, PIECE_SIZE);
}

static enum sim_result log_counts(struct access *a)
{
	uint16_t logged, occurred;

	sim_log_counts(a->drive, &logged, &occurred);
	a->value = (uint32_t)occurred << 16 | logged;
	return SIM_OK;
}

static enum sim_result log_entry(struct access *a)
{
	struct sim_log_entry entry;
	enum sim_result result = sim_log_entry(a->drive, a->number, &entry);
	const uint32_t fields[] = { (uint32_t)entry.code << 16 | entry.source, entry.ms,
				    entry.hours };

	a->value = fields[a->n];
	return result;
}

static enum sim_result log_text(struct access *a)
{
	return sim_log_text(a->drive, a->number, a->n, &a->value);
}

static enum sim_result save_table(struct access *a)
{
	return sim_flash_save(a->drive, SIM_TABLE);
}

static enum sim_result delete_table(struct access *a)
{
	sim_table_delete_all(a->drive);
	return SIM_OK;
}

static enum sim_result delete_entry(struct access *a)
{
	return sim_table_delete(a->drive, a->number);
}

static enum sim_result add_entry(struct access *a)
{
	return sim_table_add(a->drive, a->number, (uint16_t)a->value);
}

static enum sim_result write_entry(struct access *a)
{
	return sim_table_write(a->drive, a->number, a->value, PIECE_SIZE);
}

static enum sim_result open_entry(struct access *a)
{
	uint16_t size;
	enum sim_result result = sim_table_open(a->drive, a->number, &size);

	a->value = size;
	return result;
}

static enum sim_result read_entry(struct access *a)
{
	return sim_table_read(a->drive, a->number, &a->value, PIECE_SIZE);
}

static enum sim_result presence(struct access *a)
{
	a->value = sim_table_presence(a->drive, a->n);
	return SIM_OK;
}

static const struct service reads[] = {
	{ 0x01, 0x05, 4, false, read_param },	 { 0x21, 0x21, 4, false, next_item },
	{ 0x23, 0x23, 4, false, next_modified }, { 0x42, 0x42, 4, true, poll_flash },
	{ 0x60, 0x60, 4, false, open_curve },	 { 0x61, 0x62, 4, false, read_curve },
	{ 0x70, 0x70, 4, true, log_counts },	 { 0x71, 0x73, 4, false, log_entry },
	{ 0x74, 0x7b, 4, false, log_text },	 { 0x80, 0x80, 1, true, poll_flash },
	{ 0x85, 0x85, 4, false, open_entry },	 { 0x86, 0x86, 4, false, read_entry },
	{ 0x87, 0x8e, 4, true, presence },	 { 0 },
};

static const struct service writes[] = {
	{ 0x01, 0x02, 1, false, write_param },	{ 0x06, 0x06, 1, false, write_both },
	{ 0x07, 0x0a, 1, true, defaults },	{ 0x0b, 0x0b, 1, true, reset },
	{ 0x20, 0x20, 2, false, start_list },	{ 0x22, 0x22, 2, false, start_modified },
	{ 0x35, 0x35, 1, true, stop_mc },	{ 0x36, 0x36, 1, true, start_mc },
	{ 0x40, 0x40, 1, true, save_curves },	{ 0x41, 0x41, 1, true, delete_curves },
	{ 0x50, 0x50, 4, false, add_curve },	{ 0x53, 0x54, 4, false, write_curve },
	{ 0x80, 0x80, 1, true, save_table },	{ 0x81, 0x81, 4, true, delete_table },
	{ 0x82, 0x82, 4, false, delete_entry }, { 0x83, 0x83, 4, false, add_entry },
	{ 0x84, 0x84, 4, false, write_entry },	{ 0 },
};

static const struct service *find(const struct service *service, uint16_t number, uint8_t sub)
{
	for (; service->serve; service++)
		if (sub >= service->first && sub <= service->last && !(service->single && number))
			return service;
	return NULL;
}

/* The manual gives no abort codes, so this choice is the simulator's own. */
static enum epl_abort abort_for(enum sim_result result)
{
	switch (result) {
	case SIM_OK:
	case SIM_MORE:
		return ABORT_NONE;
	case SIM_UPID_ERROR:
		return ABORT_NO_OBJECT;
	case SIM_RANGE_ERROR:
		return ABORT_OUT_OF_RANGE;
	case SIM_USAGE_ERROR:
		return ABORT_UNSUPPORTED;
	case SIM_BUSY:
	case SIM_LIST_NOT_STARTED:
		return ABORT_WRONG_STATE;
	default:
		return ABORT_GENERAL;
	}
}

enum epl_abort cn_service_read(struct cn *cn, uint16_t number, uint8_t sub, uint8_t *data,
			       size_t *len)
{
	const struct service *service = find(reads, number, sub);
	struct access access = { .drive = cn->node->drive, .number = number };
	enum sim_result result;

	if (!service)
		return find(writes, number, sub) ? ABORT_WRITE_ONLY : ABORT_NO_SUBINDEX;
	access.n = sub - service->first;
	result = service->serve(&access);
	sim_put_le32(data, access.value);
	*len = service->size;
	return abort_for(result);
}

enum epl_abort cn_service_write(struct cn *cn, uint16_t number, uint8_t sub, const uint8_t *data,
				size_t len)
{
	const struct service *service = find(writes, number, sub);
	struct access access = { .drive = cn->node->drive, .number = number };
	uint8_t bytes[sizeof(access.value)] = { 0 };

	if (!service)
		return find(reads, number, sub) ? ABORT_READ_ONLY : ABORT_NO_SUBINDEX;
	if (len < service->size || len > sizeof(bytes))
		return len < service->size ? ABORT_TOO_SHORT : ABORT_TOO_LONG;
	memcpy(bytes, data, len);
	access.n = sub - service->first;
	access.value = sim_get_le32(bytes);
	return abort_for(service->serve(&access));
}
