/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Cursors over a telegram. One that runs past its end stays failed, so it is checked once. */
#ifndef LINMOTD_PROFINET_WIRE_H
#define LINMOTD_PROFINET_WIRE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PN_ETHERTYPE 0x8892
#define PN_MAC_SIZE  6
#define PN_UUID_SIZE 16
/* The most that a frame holds after its EtherType. */
#define PN_FRAME_MAX 1500

/* Numbers are big-endian unless @little is set. */
struct pn_reader {
	const uint8_t *at;
	size_t left;
	bool little;
	bool failed;
};

struct pn_writer {
	uint8_t bytes[PN_FRAME_MAX];
	size_t size;
	bool little;
	bool failed;
};

static inline struct pn_reader pn_reader_of(const struct pn_writer *writer)
{
	return (struct pn_reader){ .at = writer->bytes, .left = writer->size };
}

/* Past the end they give zeros. */
uint8_t pn_get8(struct pn_reader *reader);
uint16_t pn_get16(struct pn_reader *reader);
uint32_t pn_get32(struct pn_reader *reader);
void pn_get_bytes(struct pn_reader *reader, void *bytes, size_t size);
/* Takes @size bytes as a string of up to @room - 1, without its trailing blanks. */
void pn_get_text(struct pn_reader *reader, size_t size, char *text, size_t room);
/* The next @size bytes, as a reader of their own. */
struct pn_reader pn_get_part(struct pn_reader *reader, size_t size);

void pn_put8(struct pn_writer *writer, uint8_t value);
void pn_put16(struct pn_writer *writer, uint16_t value);
void pn_put32(struct pn_writer *writer, uint32_t value);
/* Zeros if @bytes is NULL. */
void pn_put_bytes(struct pn_writer *writer, const void *bytes, size_t size);

/* A 16-bit length of all that is written between the two calls. */
size_t pn_begin_length(struct pn_writer *writer);
void pn_end_length(struct pn_writer *writer, size_t begin);

/* The blocks of RPC and alarms: a type, a length and a version. pn_end_length() ends one. */
size_t pn_begin_block(struct pn_writer *writer, uint16_t type);
/* Returns the next block's type, or 0 at the end or on failure. @version may be NULL. */
uint16_t pn_get_block(struct pn_reader *reader, struct pn_reader *body, uint16_t *version);

#endif
