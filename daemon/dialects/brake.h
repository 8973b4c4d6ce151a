/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A drive that is set to apply its brake at an abort then sets both maximal currents to 0, and the
 * bus must not write them until it runs again (motion control manual 7.2.1.2). These calls wait.
 */
#ifndef LINMOTD_DIALECTS_BRAKE_H
#define LINMOTD_DIALECTS_BRAKE_H

#include "core/drive.h"

#define UPID_BRAKE_AT_ABORT 0x1718

/* 1 if the drive's brake takes @upid over after an abort, 0 if not, or a failure. */
int brake_takes_over(struct drive *drive, uint16_t upid);

/* What an output channel that writes @upid starts with: the RAM value, unless the brake set that. */
int brake_read_first_value(struct drive *drive, uint16_t upid, uint32_t *value);

#endif
