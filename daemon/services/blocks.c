// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>

#include "dialects/dialect.h"
#include "services/blocks.h"

static struct op *ops_for(const struct block *block, size_t size, size_t *count)
{
	struct op *ops;

	*count = (size + block->word_size - 1) / block->word_size;
	ops = calloc(*count + 1, sizeof(*ops));
	for (size_t i = 0; ops && i < *count; i++)
		ops[i] = (struct op){ block->code, block->index, .more = i + 1 < *count };
	return ops;
}

int block_write(struct drive *drive, const struct block *block, const uint8_t *bytes, size_t size)
{
	__autofree struct op *ops = NULL;
	size_t count;

	ops = ops_for(block, size, &count);
	if (!ops)
		return -ENOMEM;
	for (size_t i = 0; i < size; i++)
		ops[i / block->word_size].value |= (uint32_t)bytes[i] << 8 * (i % block->word_size);
	return ops_run(drive, ops, count, block->stage, NULL);
}

int block_read(struct drive *drive, const struct block *block, uint8_t *bytes, size_t size)
{
	__autofree struct op *ops = NULL;
	size_t count;
	int err;

	ops = ops_for(block, size, &count);
	if (!ops)
		return -ENOMEM;
	err = ops_run(drive, ops, count, block->stage, NULL);
	for (size_t i = 0; i < size && !err; i++)
		bytes[i] = (uint8_t)(ops[i / block->word_size].value >> 8 * (i % block->word_size));
	return err;
}
