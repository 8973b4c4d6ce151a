/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The kernel's buses and drives that an earlier configuration asked for. One that the present
 * configuration only changes is spared while it is switched on, since it may hold a load.
 */
#ifndef LINMOTD_LEFTOVER_H
#define LINMOTD_LEFTOVER_H

#include "core/drive.h"

/* Stops and removes all that are not spared. It waits. */
int leftovers_remove(void);
void leftovers_forget(void);

bool leftovers_spared(void);
/* Whether one that was spared has been switched off since. */
bool leftovers_released(void);

/* The name of the spared drive that @drive is to replace, or NULL. */
const char *leftover_of(const struct drive *drive);
/* After drive_stop() of that one: waits until it rests. With @off it fails if it still holds. */
int leftover_wait_stopped(const struct drive *drive, bool off);
/* The name of a spared drive whose bus stands in the way of @bus, or NULL. */
const char *leftover_blocking(const struct bus *bus);

/* Fails if @file too would have a spared drive made anew. */
int leftovers_check(const struct config *file);

/* What to do about a spared drive. */
#define LEFTOVER_REMEDY "let its program switch it off, or put the earlier file back and reload"

#endif
