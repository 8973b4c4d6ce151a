/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a request may ask of an axis. The kernel passes it on, and the library enforces it. */
#ifndef LINMOTD_SERVICES_LIMITS_H
#define LINMOTD_SERVICES_LIMITS_H

#include "core/drive.h"
#include "core/extension.h"

extern const struct extension_schema limits_schema;
extern const struct extension limits_extension;

/*
 * Reads the drive's position limits and run mode again, and publishes them. It takes the lock, and
 * waits even when cancelled.
 */
int limits_refresh(struct drive *drive);

/* The same after work that ended with @err, which may have done a part. Returns the first failure. */
int limits_refresh_after(struct drive *drive, int err);

/* Whether writing the RAM value of @upid calls for a refresh. */
bool limits_depend_on(const struct drive *drive, uint16_t upid);

#endif
