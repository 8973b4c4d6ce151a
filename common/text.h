/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef LINMOT_COMMON_TEXT_H
#define LINMOT_COMMON_TEXT_H

#include <stddef.h>

#include "common/problem.h"

/* A file as someone saved it, turned into UTF-8 with '\n' between lines and no NUL inside. */
struct linmot_text {
	char *data;
	size_t size;
	char *next; /* where linmot_text_line() goes on */
	unsigned int line; /* the number of the line that it last returned */
};

/*
 * Takes UTF-8, UTF-16 with or without a byte-order mark, UTF-32 with one, and otherwise
 * Windows-1252; lines may end in LF, CRLF or CR. No-break spaces become spaces. Returns 0,
 * -ENOMEM, or -EINVAL with @problem for what is not text or is longer than @limit bytes.
 */
int linmot_text_decode(struct linmot_text *text, const void *bytes, size_t size, size_t limit,
		       struct linmot_problem *problem);
void linmot_text_free(struct linmot_text *text);

/* Cuts the next line out of the data, without the blanks around it. NULL at the end. */
char *linmot_text_line(struct linmot_text *text);
char *linmot_text_trim(char *string);

#endif
