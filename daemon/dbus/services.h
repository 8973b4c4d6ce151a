/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the services' D-Bus interfaces share. */
#ifndef LINMOTD_DBUS_SERVICES_H
#define LINMOTD_DBUS_SERVICES_H

#include "dbus/arguments.h"
#include "dbus/objects.h"

struct notes;
struct setup;

/* Whole entries of an a{sv}. */
int result_add_lines(sd_bus_message *reply, const char *key, const struct notes *lines);
/* As the entry "data". */
int result_add_pvl(sd_bus_message *reply, const struct setup *setup);

int read_pvl(sd_bus_message *message, struct setup **setup);

/* The job behind Save() of the curves and of the command table. */
int save_part(struct call *call, unsigned int part);

#endif
