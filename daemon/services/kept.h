/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Copies of what a command is about to overwrite, among the drive's state files. */
#ifndef LINMOTD_SERVICES_KEPT_H
#define LINMOTD_SERVICES_KEPT_H

#include "core/drive.h"
#include "formats/setup.h"

#define KEPT_NAME_SIZE 32

/* Waits while it writes before-@command-NUMBER.pvl, and gives that as @name. */
int kept_add(const struct drive *drive, const char *command, const struct setup *setup,
	     char name[KEPT_NAME_SIZE]);

#endif
