/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The curves in a drive's RAM. These need the lock, and wait. */
#ifndef LINMOTD_SERVICES_CURVES_H
#define LINMOTD_SERVICES_CURVES_H

#include "core/drive.h"
#include "formats/curve.h"

/* Fails unless this drive can have a curve @id. */
int curves_check_id(const struct drive *drive, uint32_t id);

/* Fails with -ENOENT if there is none. The caller frees *@curve. */
int curve_read(struct drive *drive, uint16_t id, struct curve **curve);
/* The caller clears @set, after a failure too. */
int curves_read_all(struct drive *drive, struct curve_set *set);
/* The same with all points zero. */
int curves_list(struct drive *drive, struct curve_set *set);

/*
 * Changes are whole or not at all, even if the daemon dies, and keep all other curves. What the
 * drive holds already is not written again.
 */
int curve_write(struct drive *drive, const struct curve *curve);
int curve_delete(struct drive *drive, uint16_t id);
int curves_delete_all(struct drive *drive);
/* With @exact, curves that @set lacks are deleted. @current is all that the drive has, or NULL. */
int curves_write_set(struct drive *drive, const struct curve_set *set, bool exact,
		     const struct curve_set *current);

/* Undoes a change that was cut short, if there is one. The calls above start with this. */
int curves_recover(struct drive *drive);

#endif
