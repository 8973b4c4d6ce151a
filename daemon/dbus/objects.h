/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The objects of the manager, the buses and the drives, and the interfaces that they carry. */
#ifndef LINMOTD_OBJECTS_H
#define LINMOTD_OBJECTS_H

#include "core/netlink.h"
#include "dbus/call.h"

/*
 * A constant in its own file, and a line in wiring.c. Its XML is dbus/<name>.xml. Access is checked
 * before any method runs, and anyone may read properties.
 */
struct interface {
	const char *name;
	const sd_bus_vtable *vtable; /* its userdata is the bus or the drive */
	enum {
		ON_MANAGER,
		ON_BUS,
		ON_DRIVE
	} place;
	const char *const *changed[CHANGE_COUNT]; /* the properties that each change touches */
};

#define NAMES(...) ((const char *const[]){ __VA_ARGS__, NULL })

extern const struct interface manager_interface, bus_interface, drive_interface, scope_interface,
	parameters_interface, curves_interface, table_interface, backup_interface, system_interface,
	objects_interface, motion_interface, group_interface, profinet_interface;
extern const struct interface *const interfaces[]; /* ends with NULL */
/* Announces a drive's services when they change. */
extern const struct extension system_extension;

/* NULL while there is no broker. */
extern sd_bus *dbus_connection;

int objects_register(sd_bus *connection);

/* The bus at @path, or NULL. */
struct bus *dbus_bus_at(const char *path);
/* Emits PropertiesChanged for @drive, or for @bus if that is NULL. */
void dbus_emit_changed(const struct bus *bus, const struct drive *drive,
		       const struct interface *interface, const char *const *properties);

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
