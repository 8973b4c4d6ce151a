/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The curves that a drive is to have again if a change is cut short. */
#ifndef LINMOTD_SERVICES_CURVE_JOURNAL_H
#define LINMOTD_SERVICES_CURVE_JOURNAL_H

#include "core/drive.h"
#include "formats/curve.h"

/* Each ID that is touched is to hold the wanted curve, or none. The curves are borrowed. */
struct curve_goal {
	bool touched[CURVE_ID_MAX + 1];
	const struct curve *wanted[CURVE_ID_MAX + 1];
};

int curve_journal_write(struct drive *drive, const struct curve_goal *goal);

/*
 * @goal borrows from @curves, which the caller clears. Returns 1, or 0 if there is no journal. One
 * that is damaged or was written for another drive is removed.
 */
int curve_journal_read(struct drive *drive, struct curve_goal *goal, struct curve_set *curves);

#endif
