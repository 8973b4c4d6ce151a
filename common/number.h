/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef LINMOT_COMMON_NUMBER_H
#define LINMOT_COMMON_NUMBER_H

#include <stdint.h>

/*
 * Each takes the whole string, in any letter case and whatever the locale, and returns 0, -EINVAL
 * for what is no such number, or -ERANGE.
 */

/* Always hexadecimal: 13A6, 13A6h or 0x13A6. */
int linmot_parse_hex(const char *string, uint32_t max, uint32_t *value);
/* Decimal, even with leading zeros, unless written as 0x13A6 or 13A6h. It may have a sign. */
int linmot_parse_integer(const char *string, int64_t min, int64_t max, int64_t *value);
/* A finite number such as -1.5 or 2e-3. With @rest, something may follow, such as a unit. */
int linmot_parse_decimal(const char *string, double *value, const char **rest);

#define LINMOT_FIXED_SIZE 32

/* Writes @value / 10^@decimals exactly, without trailing zeros; @decimals is at most 18. */
char *linmot_format_fixed(char out[LINMOT_FIXED_SIZE], int64_t value, unsigned int decimals);

#endif
