/* SPDX-License-Identifier: GPL-2.0-or-later */
/* PVL files: configuration manual 8, with the extensions of docs/file-formats.md. */
#ifndef LINMOTD_FORMATS_PVL_H
#define LINMOTD_FORMATS_PVL_H

#include "common/text.h"
#include "formats/setup.h"

#define PVL_FORMAT_VERSION 1
#define PVL_BACKUP_VERSION 1

/* By the bit number of enum setup_part; ends with NULL. */
extern const char *const pvl_part_names[];

/* Whether @text means to be PVL, and not CSV. */
bool pvl_detect(const struct linmot_text *text);

/* Uses @text up. */
int pvl_read(struct linmot_text *text, struct setup **result);
int pvl_parse(const void *bytes, size_t size, struct setup **setup);

/* The caller frees *@text, which is UTF-8 with a NUL after its @size bytes. */
int pvl_format(const struct setup *setup, char **text, size_t *size);

#endif
