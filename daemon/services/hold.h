/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps a drive disabled during work that an enabled one must not see. */
#ifndef LINMOTD_SERVICES_HOLD_H
#define LINMOTD_SERVICES_HOLD_H

#include "core/drive.h"
#include "formats/setup.h"

/*
 * Becomes the drive's owner, so that no program can enable it, and checks that it is disabled.
 * @work is for the refusal, such as "a reset". Holds nest. These need the lock, and wait.
 */
int hold_begin(struct drive *drive, const char *work);
void hold_end(struct drive *drive);

/* Around each change of a part. Where changes go straight to the flash, they hold the drive. */
int hold_change_begin(struct drive *drive, enum setup_part part);
void hold_change_end(struct drive *drive);

/* 1 or 0, or a failure. */
int drive_is_enabled(struct drive *drive);
int drive_is_aborted(struct drive *drive);
int drive_is_moving(struct drive *drive);

#endif
