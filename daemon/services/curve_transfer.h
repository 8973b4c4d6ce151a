/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Single curves to and from a drive, with no care for the others. */
#ifndef LINMOTD_SERVICES_CURVE_TRANSFER_H
#define LINMOTD_SERVICES_CURVE_TRANSFER_H

#include "core/drive.h"
#include "formats/curve.h"

/* Sets @present for each ID from @first to @last. */
int curves_probe(struct drive *drive, uint16_t first, uint16_t last,
		 bool present[CURVE_ID_MAX + 1]);

/* *@curve is NULL if the drive has none. Without @with_points they are all zero. */
int curve_fetch(struct drive *drive, uint16_t id, bool with_points, struct curve **curve);

/* Adds a curve, or with @modify overwrites one of the same size, and reads it back. */
int curve_send(struct drive *drive, const struct curve *curve, bool modify);

#endif
