/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef LINMOT_COMMON_UNICODE_H
#define LINMOT_COMMON_UNICODE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define LINMOT_UTF8_MAX 4

/* Returns the length of the first character, or 0 if it is cut off, overlong or no character. */
size_t linmot_utf8_decode(const void *bytes, size_t size, uint32_t *code);
size_t linmot_utf8_encode(char *out, uint32_t code);
bool linmot_utf8_valid(const void *bytes, size_t size);

/* The five bytes that Windows-1252 leaves undefined stand for the control of the same number. */
uint32_t linmot_cp1252_decode(uint8_t byte);
/* Returns the byte, or -EILSEQ. */
int linmot_cp1252_encode(uint32_t code);

#endif
