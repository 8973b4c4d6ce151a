/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Blocks of bytes, which travel as one operation for each word. */
#ifndef LINMOTD_SERVICES_BLOCKS_H
#define LINMOTD_SERVICES_BLOCKS_H

#include "core/drive.h"
#include "dialects/op.h"

/* @word_size is 2 or 4. @stage is as ops_run() takes it. */
struct block {
	enum op_code code;
	uint16_t index;
	unsigned int word_size;
	const char *stage;
};

/* A last word that is not full is filled up with zeros, or cut. */
int block_write(struct drive *drive, const struct block *block, const uint8_t *bytes, size_t size);
int block_read(struct drive *drive, const struct block *block, uint8_t *bytes, size_t size);

#endif
