/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Saving curves and the command table to the drive's flash. These need the lock, and wait. */
#ifndef LINMOTD_SERVICES_FLASH_H
#define LINMOTD_SERVICES_FLASH_H

#include "core/drive.h"
#include "formats/setup.h"

/*
 * Saves @parts, which are PART_CURVES and PART_TABLE, and of which @ram has what the drive holds.
 * Once begun it cannot be cancelled.
 */
int flash_save(struct drive *drive, unsigned int parts, const struct setup *ram,
	       struct notes *notes);

/* The same for one part, unless that is known to be in the flash already. */
int flash_save_if_changed(struct drive *drive, enum setup_part which, bool *written,
			  struct notes *notes);

/* Those of @parts that were changed and not saved since. */
unsigned int flash_unsaved(const struct drive *drive, unsigned int parts);

/* As system_start_software(), but the curves and entries that are not saved stay in RAM. */
int flash_start_software(struct drive *drive);

/* Starts the MC software, if a save was cut short. */
int flash_recover(struct drive *drive);

#endif
