// SPDX-License-Identifier: GPL-2.0-or-later
#include "bus/profinet/wire.h"

#include <endian.h>
#include <string.h>
#include <sys/param.h>

#define BLOCK_VERSION 0x0100

struct pn_reader pn_get_part(struct pn_reader *reader, size_t size)
{
	struct pn_reader part = *reader;

	if (size > reader->left) {
		reader->left = 0;
		reader->failed = true;
		return *reader;
	}
	part.left = size;
	if (size)
		reader->at += size;
	reader->left -= size;
	return part;
}

void pn_get_bytes(struct pn_reader *reader, void *bytes, size_t size)
{
	struct pn_reader part = pn_get_part(reader, size);

	if (part.left)
		memcpy(bytes, part.at, size);
	else
		memset(bytes, 0, size);
}

uint8_t pn_get8(struct pn_reader *reader)
{
	uint8_t value;

	pn_get_bytes(reader, &value, sizeof(value));
	return value;
}

uint16_t pn_get16(struct pn_reader *reader)
{
	uint16_t value;

	pn_get_bytes(reader, &value, sizeof(value));
	return reader->little ? le16toh(value) : be16toh(value);
}

uint32_t pn_get32(struct pn_reader *reader)
{
	uint32_t value;

	pn_get_bytes(reader, &value, sizeof(value));
	return reader->little ? le32toh(value) : be32toh(value);
}

void pn_get_text(struct pn_reader *reader, size_t size, char *text, size_t room)
{
	struct pn_reader part = pn_get_part(reader, size);
	size_t length = MIN(part.left, room - 1);

	pn_get_bytes(&part, text, length);
	length = strnlen(text, length);
	while (length && text[length - 1] == ' ')
		length--;
	text[length] = '\0';
}

void pn_put_bytes(struct pn_writer *writer, const void *bytes, size_t size)
{
	if (size > sizeof(writer->bytes) - writer->size) {
		writer->failed = true;
		return;
	}
	if (bytes)
		memcpy(writer->bytes + writer->size, bytes, size);
	else
		memset(writer->bytes + writer->size, 0, size);
	writer->size += size;
}

void pn_put8(struct pn_writer *writer, uint8_t value)
{
	pn_put_bytes(writer, &value, sizeof(value));
}

void pn_put16(struct pn_writer *writer, uint16_t value)
{
	value = writer->little ? htole16(value) : htobe16(value);
	pn_put_bytes(writer, &value, sizeof(value));
}

void pn_put32(struct pn_writer *writer, uint32_t value)
{
	value = writer->little ? htole32(value) : htobe32(value);
	pn_put_bytes(writer, &value, sizeof(value));
}

size_t pn_begin_length(struct pn_writer *writer)
{
	pn_put16(writer, 0);
	return writer->size;
}

void pn_end_length(struct pn_writer *writer, size_t begin)
{
	size_t end = writer->size;

	if (writer->failed)
		return;
	writer->size = begin - sizeof(uint16_t);
	pn_put16(writer, end - begin);
	writer->size = end;
}

size_t pn_begin_block(struct pn_writer *writer, uint16_t type)
{
	size_t begin;

	pn_put16(writer, type);
	begin = pn_begin_length(writer);
	pn_put16(writer, BLOCK_VERSION);
	return begin;
}

uint16_t pn_get_block(struct pn_reader *reader, struct pn_reader *body, uint16_t *version)
{
	uint16_t type, its_version;

	*body = (struct pn_reader){ .failed = true };
	if (!reader->left)
		return 0;
	type = pn_get16(reader);
	*body = pn_get_part(reader, pn_get16(reader));
	its_version = pn_get16(body);
	if (version)
		*version = its_version;
	reader->failed |= body->failed || !type;
	return reader->failed ? 0 : type;
}
