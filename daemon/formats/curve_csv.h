/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Curves as CSV: docs/file-formats.md. */
#ifndef LINMOTD_FORMATS_CURVE_CSV_H
#define LINMOTD_FORMATS_CURVE_CSV_H

#include "common/text.h"
#include "formats/curve.h"

/* The curve has no ID and no name yet. */
int curve_csv_read(const struct linmot_text *text, struct curve **curve);
/* Fails for CURVE_OTHER. */
int curve_csv_write(FILE *out, const struct curve *curve);

#endif
