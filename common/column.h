/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A drive's samples as a table of integers, for recordings. */
#ifndef LINMOT_COMMON_COLUMN_H
#define LINMOT_COMMON_COLUMN_H

#include <linux/linmot.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define LINMOT_COLUMNS_MAX 32

/* Every table starts with these. The drive's own values follow, and count only where valid. */
enum linmot_column_index {
	LINMOT_COLUMN_VALID,
	LINMOT_COLUMN_FRESH,
	LINMOT_COLUMN_LINK,
	LINMOT_COLUMN_STOP_CAUSE,
	LINMOT_COLUMN_DATA,
};

struct linmot_column {
	char name[32]; /* ends with its unit, if it has one */
	uint8_t decimals; /* the value in that unit is the integer over 10 to this power */
	uint8_t type;
	uint16_t offset;
};

/* Fills @columns with those that @layout carries, and returns their number. */
size_t linmot_columns_of(const struct linmot_layout *layout,
			 struct linmot_column columns[LINMOT_COLUMNS_MAX]);

/* Whether it is a measure or a channel, and not a word of bits or a code. */
bool linmot_column_is_quantity(const struct linmot_column *column);

int32_t linmot_column_value(const struct linmot_column *column, const struct linmot_input *sample);

#endif
