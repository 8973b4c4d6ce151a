/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Mends what was cut short: starts the MC software after a save, and undoes a change of curves. */
#ifndef LINMOTD_SERVICES_RECOVERY_H
#define LINMOTD_SERVICES_RECOVERY_H

#include "core/drive.h"

/* Runs service_state.mend in a task, and tries for some minutes while the drive is online. */
void recovery_start(struct drive *drive);

#endif
