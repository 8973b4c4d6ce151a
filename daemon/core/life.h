/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The life cycle of buses and drives, for the manager. */
#ifndef LINMOTD_LIFE_H
#define LINMOTD_LIFE_H

#include "core/drive.h"
#include "core/netlink.h"

/* bus_life.c */
int bus_new(const struct bus_config *config, struct config *file, struct bus **result);
void bus_remove(struct bus *bus);
/* Makes, in a task, whatever the kernel lacks of the bus and its drives. */
void bus_establish(struct bus *bus);
void bus_forget(struct bus *bus);
void bus_on_event(struct bus *bus, const struct netlink_message *event);

/* drive_life.c */
int drive_new(struct bus *bus, const struct drive_config *config, struct config *file);
int drive_set_config(struct drive *drive, const struct drive_config *config, struct config *file);
void drive_remove(struct drive *drive);
int drive_establish(struct drive *drive);
void drive_forget(struct drive *drive);
void drive_on_event(struct drive *drive, const struct netlink_message *event);

/* start.c: without memory it sets bus.establish_due. */
void start_begin(struct drive *drive);

#endif
