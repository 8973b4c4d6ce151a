/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The objects of buses and drives, and how the core tells them of changes. */
#ifndef LINMOTD_OBJECTS_H
#define LINMOTD_OBJECTS_H

#include "core/netlink.h"
#include "dbus/call.h"

extern const sd_bus_vtable bus_vtable[], drive_vtable[], scope_vtable[];

int objects_register(sd_bus *connection);

/* The bus at @path, or NULL. */
struct bus *dbus_bus_at(const char *path);
void dbus_bus_emit(struct bus *bus, const char *interface, const char *const *properties);

void dbus_bus_added(struct bus *bus);
void dbus_bus_removed(struct bus *bus);
void dbus_bus_changed(struct bus *bus);

void dbus_drive_added(struct drive *drive);
void dbus_drive_removed(struct drive *drive);
void dbus_drive_link_changed(struct drive *drive);
void dbus_drive_identity_changed(struct drive *drive);
void dbus_drive_stop_changed(struct drive *drive);
void dbus_drive_status_changed(struct drive *drive);
void dbus_drive_fault_changed(struct drive *drive);

/* Replies to @message with the COUNTER or HISTOGRAM attributes of a bus or a drive. */
int dbus_reply_stats(sd_bus_message *message, enum linmot_attr type, const char *bus,
		     const char *drive);

/* Collects an enumerator's paths. All zeros is an empty one. */
struct path_list {
	char **paths;
	size_t count;
	bool failed;
};

/* Takes @path, which is NULL if there was no memory for it. */
void path_list_add(struct path_list *list, char *path);
int path_list_end(struct path_list *list, char ***paths);

#endif
