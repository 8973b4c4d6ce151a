/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Between the lines of a PVL file and the readers of its objects. */
#ifndef LINMOTD_FORMATS_PVL_READER_H
#define LINMOTD_FORMATS_PVL_READER_H

#include "formats/pvl.h"

struct pvl_reader {
	struct linmot_text *text;
	struct setup *setup;
	unsigned int line;
	unsigned int object_line; /* where the open object starts */
	char *first; /* the line's first field, which may be a keyword */
	char *rest; /* what follows it */
};

bool pvl_next_line(struct pvl_reader *reader);
/* Goes to the next line inside an object. Returns 0 at its @EndObject, otherwise 1. */
int pvl_next_in_object(struct pvl_reader *reader);

/* Whether the line starts with "@" and @keyword, in any case. */
bool pvl_is(const struct pvl_reader *reader, const char *keyword);
/* Cuts the next field off @rest. It is empty if there is none. */
char *pvl_field(struct pvl_reader *reader);
/* All of @rest, as text that may hold commas. */
char *pvl_text(struct pvl_reader *reader);

int pvl_decimal(struct pvl_reader *reader, uint32_t min, uint32_t max, uint32_t *value);
int pvl_hex(const struct pvl_reader *reader, const char *field, uint32_t max, uint32_t *value);

int pvl_read_parameters(struct pvl_reader *reader);
int pvl_read_curve(struct pvl_reader *reader);
int pvl_read_entry(struct pvl_reader *reader);

#endif
