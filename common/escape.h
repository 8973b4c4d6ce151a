/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef LINMOT_COMMON_ESCAPE_H
#define LINMOT_COMMON_ESCAPE_H

#include <stddef.h>
#include <stdio.h>

/* Room for the text of @bytes bytes, whatever they are. */
#define LINMOT_ESCAPED_SIZE(bytes) (4 * (bytes) + 1)

/*
 * Turns any @length bytes, or those before a NUL, into one line that D-Bus, json-c and a terminal
 * take as plain text. What is not UTF-8 is read as Windows-1252. Controls, marks that reorder
 * text and non-characters are written as \x1b or \u202e. The result is cut between characters to
 * fit @size, and escaping it again changes nothing. Returns @out.
 */
char *linmot_escape_text(char *out, size_t size, const void *bytes, size_t length);

/* These take any bytes too, and write them as above and then as the format needs. */
void linmot_escape_print(FILE *file, const char *text);
/* One cell, quoted if need be, that no spreadsheet runs as a formula. */
void linmot_escape_csv(FILE *file, const char *text);
/* For XML and SVG, as content or as an attribute's value. */
void linmot_escape_xml(FILE *file, const char *text);

#endif
