/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of <linmot.h>: the drive's integer units. All of it is real-time safe. */
#ifndef LINMOT_UNITS_H
#define LINMOT_UNITS_H

/* Each with the unit that it is counted in. */
enum linmot_quantity {
	LINMOT_QUANTITY_NONE = 0,
	LINMOT_QUANTITY_POSITION = 1, /* 0.1 um */
	LINMOT_QUANTITY_VELOCITY = 2, /* um/s */
	LINMOT_QUANTITY_ACCELERATION = 3, /* 1e-5 m/s2 */
	LINMOT_QUANTITY_JERK = 4, /* 1e-4 m/s3 */
	LINMOT_QUANTITY_CURRENT = 5, /* mA */
	LINMOT_QUANTITY_FORCE = 6, /* 0.1 N */
	LINMOT_QUANTITY_TIME = 7, /* ns */
	LINMOT_QUANTITY_RATIO = 8 /* parts per million */
};

/* To the nearest count, and to the type's limit beyond it. NaN gives INT32_MIN. */
int32_t linmot_mm(double mm);
int32_t linmot_m_per_s(double m_per_s);
int32_t linmot_m_per_s2(double m_per_s2);
double linmot_to_mm(int32_t position);

/*
 * Reads text such as "50mm", "0.1 m/s" or "1e1m/s2" to the nearest count, whatever the locale. Only
 * zero and LINMOT_QUANTITY_NONE need no unit. Returns 0, -EINVAL or -ERANGE.
 */
int linmot_quantity_parse(enum linmot_quantity quantity, const char *text, int64_t *counts);

/* Writes text such as "50mm" that reads back exactly. Returns its length, as snprintf() does. */
int linmot_quantity_format(enum linmot_quantity quantity, int64_t counts, char *text, size_t size);

/* The counts in one @unit, or 0 if @quantity has no such unit. */
double linmot_quantity_factor(enum linmot_quantity quantity, const char *unit);

/* The units that are read, as in "m, cm, mm, um or in", or NULL for an unknown @quantity. */
const char *linmot_quantity_units(enum linmot_quantity quantity);

#endif /* LINMOT_UNITS_H */
