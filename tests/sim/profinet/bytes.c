// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "bytes.h"

#define BLOCK_VERSION 0x0100

struct pn_reader pn_get_part(struct pn_reader *in, size_t len)
{
	struct pn_reader part = { .at = in->at };

	if (len > in->left) {
		in->overrun = true;
		in->left = 0;
		part.overrun = true;
		return part;
	}
	part.left = len;
	in->at += len;
	in->left -= len;
	return part;
}

void pn_get_bytes(struct pn_reader *in, void *bytes, size_t len)
{
	struct pn_reader part = pn_get_part(in, len);

	if (part.overrun)
		memset(bytes, 0, len);
	else
		memcpy(bytes, part.at, len);
}

static uint32_t get(struct pn_reader *in, size_t size)
{
	uint32_t value = 0;
	uint8_t bytes[4];

	pn_get_bytes(in, bytes, size);
	for (size_t i = 0; i < size; i++)
		value = value << 8 | bytes[in->little_endian ? size - 1 - i : i];
	return value;
}

uint8_t pn_get8(struct pn_reader *in)
{
	return (uint8_t)get(in, 1);
}

uint16_t pn_get16(struct pn_reader *in)
{
	return (uint16_t)get(in, 2);
}

uint32_t pn_get32(struct pn_reader *in)
{
	return get(in, 4);
}

static void copy_uuid(struct pn_writer *out, struct pn_reader *in)
{
	uint8_t rest[8];

	pn_put32(out, pn_get32(in));
	pn_put16(out, pn_get16(in));
	pn_put16(out, pn_get16(in));
	pn_get_bytes(in, rest, sizeof(rest));
	pn_put_bytes(out, rest, sizeof(rest));
}

void pn_get_uuid(struct pn_reader *in, uint8_t *uuid)
{
	copy_uuid(&(struct pn_writer){ .bytes = uuid, .size = 16 }, in);
}

uint16_t pn_get_block(struct pn_reader *in, struct pn_reader *body)
{
	uint16_t type = pn_get16(in);

	*body = pn_get_part(in, pn_get16(in));
	return pn_get16(body) == BLOCK_VERSION ? type : 0;
}

static uint8_t *reserve(struct pn_writer *out, size_t len)
{
	if (out->overrun || len > out->size - out->len) {
		out->overrun = true;
		return NULL;
	}
	out->len += len;
	return out->bytes + out->len - len;
}

void pn_put_bytes(struct pn_writer *out, const void *bytes, size_t len)
{
	uint8_t *at = reserve(out, len);

	if (at)
		memcpy(at, bytes, len);
}

void pn_put_zeros(struct pn_writer *out, size_t len)
{
	uint8_t *at = reserve(out, len);

	if (at)
		memset(at, 0, len);
}

static void put(struct pn_writer *out, uint32_t value, size_t size)
{
	uint8_t *at = reserve(out, size);

	for (size_t i = 0; at && i < size; i++)
		at[out->little_endian ? i : size - 1 - i] = (uint8_t)(value >> 8 * i);
}

void pn_put8(struct pn_writer *out, uint8_t value)
{
	put(out, value, 1);
}

void pn_put16(struct pn_writer *out, uint16_t value)
{
	put(out, value, 2);
}

void pn_put32(struct pn_writer *out, uint32_t value)
{
	put(out, value, 4);
}

void pn_put_uuid(struct pn_writer *out, const uint8_t *uuid)
{
	copy_uuid(out, &(struct pn_reader){ .at = uuid, .left = 16 });
}

void pn_patch16(struct pn_writer *out, size_t offset, size_t value)
{
	if (offset + 2 > out->len)
		return;
	out->bytes[offset] = (uint8_t)(value >> 8);
	out->bytes[offset + 1] = (uint8_t)value;
}

size_t pn_begin_block(struct pn_writer *out, uint16_t type, uint8_t minor_version)
{
	size_t start = out->len;

	pn_put16(out, type);
	pn_put16(out, 0);
	pn_put16(out, BLOCK_VERSION | minor_version);
	return start;
}

void pn_end_block(struct pn_writer *out, size_t start)
{
	pn_patch16(out, start + 2, out->len - start - 4);
}
