/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Reading and writing fields in turn, big-endian unless told otherwise. Running off the end reads
 * zeros, writes nothing and sets a flag, so one check can follow many fields.
 */
#ifndef SIM_PROFINET_BYTES_H
#define SIM_PROFINET_BYTES_H

#include "../core/util.h"

struct pn_reader {
	const uint8_t *at;
	size_t left;
	bool little_endian;
	bool overrun;
};

struct pn_writer {
	uint8_t *bytes;
	size_t size;
	size_t len;
	bool little_endian;
	bool overrun;
};

#define PN_WRITER(array) ((struct pn_writer){ .bytes = (array), .size = sizeof(array) })

uint8_t pn_get8(struct pn_reader *in);
uint16_t pn_get16(struct pn_reader *in);
uint32_t pn_get32(struct pn_reader *in);
void pn_get_bytes(struct pn_reader *in, void *bytes, size_t len);
/* Leaves the UUID big-endian, as blocks have it. */
void pn_get_uuid(struct pn_reader *in, uint8_t *uuid);
/* The next @len bytes, as a big-endian reader of their own. Also the way to skip. */
struct pn_reader pn_get_part(struct pn_reader *in, size_t len);
/* Returns the block's type, or 0 if it is cut short or its version is not 1.0. */
uint16_t pn_get_block(struct pn_reader *in, struct pn_reader *body);

void pn_put8(struct pn_writer *out, uint8_t value);
void pn_put16(struct pn_writer *out, uint16_t value);
void pn_put32(struct pn_writer *out, uint32_t value);
void pn_put_bytes(struct pn_writer *out, const void *bytes, size_t len);
void pn_put_zeros(struct pn_writer *out, size_t len);
void pn_put_uuid(struct pn_writer *out, const uint8_t *uuid);
/* Overwrites a big-endian field that was written before. */
void pn_patch16(struct pn_writer *out, size_t offset, size_t value);

/* Returns what pn_end_block() needs to fill in the length. */
size_t pn_begin_block(struct pn_writer *out, uint16_t type, uint8_t minor_version);
void pn_end_block(struct pn_writer *out, size_t start);

#endif
