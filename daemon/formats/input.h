/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the readers of files share. They fail with -EILSEQ and the line. */
#ifndef LINMOTD_FORMATS_INPUT_H
#define LINMOTD_FORMATS_INPUT_H

#include "common/base.h"
#include "common/text.h"

#define INPUT_SIZE_MAX (4 * 1024 * 1024)

#define __autotext __cleanup(linmot_text_free)

/* A pipe would keep its reader for as long as the other end likes. */
int input_refuse_pipe(const char *path);
/* linmot_file_read() of anything but a pipe. The failure's line does not name the file. */
int input_read_file(const char *path, size_t limit, void **bytes, size_t *size);

int input_decode(struct linmot_text *text, const void *bytes, size_t size);

/* @line may be 0. */
int input_fail(unsigned int line, const char *format, ...) __printf(2, 3);
/* Passes on a result of common/. */
int input_problem(int err, const struct linmot_problem *problem);
/* Makes the failure @err, if it is one, the fault of @line. */
int input_blame(int err, unsigned int line);

#endif
