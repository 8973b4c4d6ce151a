/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef LINMOTD_FORMATS_NAME_H
#define LINMOTD_FORMATS_NAME_H

#include <stddef.h>
#include <stdint.h>

/*
 * Turns UTF-8 into what a drive stores: Windows-1252, filled up with zeros to @size. Returns the
 * length, or fails for text that is longer or has characters that cannot be stored.
 */
int name_encode(uint8_t *bytes, size_t size, const char *text);

#endif
