/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The services' D-Bus interfaces, and what they share. */
#ifndef LINMOTD_SERVICES_DBUS_INTERFACES_H
#define LINMOTD_SERVICES_DBUS_INTERFACES_H

#include "core/extension.h"
#include "dbus/arguments.h"

struct notes;
struct setup;

extern const struct extension backup_extension;
extern const struct extension curves_extension;
extern const struct extension objects_extension;
extern const struct extension parameters_extension;
extern const struct extension system_extension;
extern const struct extension table_extension;

/* Whole entries of an a{sv}. */
int result_add_lines(sd_bus_message *reply, const char *key, const struct notes *lines);
/* As the entry "data". */
int result_add_pvl(sd_bus_message *reply, const struct setup *setup);

int read_pvl(sd_bus_message *message, struct setup **setup);

bool drive_has_objects(const struct drive *drive);

/* The job behind Save() of the curves and of the command table. */
int save_part(struct call *call, unsigned int part);

#endif
