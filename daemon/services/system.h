/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Commands for the drive as a whole. They need the lock, and wait. */
#ifndef LINMOTD_SERVICES_SYSTEM_H
#define LINMOTD_SERVICES_SYSTEM_H

#include <limits.h>

#include "core/drive.h"
#include "formats/setup.h"

/*
 * LAYER_UNKNOWN stands for all but the interface, whose defaults may take the drive off the bus.
 * @kept becomes the path of a backup of the old parameters, and @notes say what that lacks.
 */
int system_load_defaults(struct drive *drive, enum layer layer, char kept[PATH_MAX],
			 struct notes *notes);

/* Returns when the drive is online again, or in the drive's start at once with -EAGAIN. */
int system_reset(struct drive *drive);
/* Waits out another task's reset, during which the drive is unlocked and still looks online. */
int system_wait_for_reset(struct drive *drive);

int system_stop_software(struct drive *drive);
/* By a reset, on a bus that has no other way. */
int system_start_software(struct drive *drive);

#endif
