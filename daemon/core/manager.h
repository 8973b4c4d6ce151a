/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps the daemon's buses and drives, and the kernel's, as the configuration says. */
#ifndef LINMOTD_MANAGER_H
#define LINMOTD_MANAGER_H

#include "config/config.h"

int manager_start(struct config *config);

/*
 * Waits to read the file again. If it is wrong, or would switch off a drive that it changes,
 * nothing changes. Unchanged drives are left alone.
 */
int manager_reload(void);

/* Ends all work, and leaves the kernel's buses running for the next daemon. */
void manager_stop(void);
/* When no task is left. */
void manager_release(void);

#endif
