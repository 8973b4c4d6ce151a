// SPDX-License-Identifier: GPL-2.0-or-later
#include "dbus/objects.h"

#include <errno.h>

#define BUS_PREFIX   DBUS_PATH "/bus"
#define DRIVE_PREFIX DBUS_PATH "/drive"

sd_bus *dbus_connection;

static char *path_of(const char *prefix, const char *name)
{
	char *path;

	return sd_bus_path_encode(prefix, name, &path) < 0 ? NULL : path;
}

static char *object_path(const struct bus *bus, const struct drive *drive)
{
	return drive ? path_of(DRIVE_PREFIX, drive->name) : path_of(BUS_PREFIX, bus->name);
}

void dbus_emit_changed(const struct bus *bus, const struct drive *drive,
		       const struct interface *interface, const char *const *properties)
{
	__autofree char *path = object_path(bus, drive);

	if (path && dbus_connection && !(drive ? drive->removed : bus->removed))
		sd_bus_emit_properties_changed_strv(dbus_connection, path, interface->name,
						    (char **)properties);
}

static void on_change(struct bus *bus, struct drive *drive, enum change_kind change)
{
	__autofree char *path = dbus_connection ? object_path(bus, drive) : NULL;

	if (path && change == CHANGE_ADDED)
		sd_bus_emit_object_added(dbus_connection, path);
	if (path && change == CHANGE_REMOVED)
		sd_bus_emit_object_removed(dbus_connection, path);
	for (const struct interface *const *each = interfaces; *each; each++)
		if ((*each)->place == (drive ? ON_DRIVE : ON_BUS) && (*each)->changed[change])
			dbus_emit_changed(bus, drive, *each, (*each)->changed[change]);
}

void path_list_add(struct path_list *list, char *path)
{
	char **paths = path ? reallocarray(list->paths, list->count + 2, sizeof(*paths)) : NULL;

	if (!paths) {
		free(path);
		list->failed = true;
		return;
	}
	paths[list->count++] = path;
	paths[list->count] = NULL;
	list->paths = paths;
}

int path_list_end(struct path_list *list, char ***paths)
{
	if (!list->failed) {
		*paths = list->paths;
		return 0;
	}
	while (list->count)
		free(list->paths[--list->count]);
	free(list->paths);
	return -ENOMEM;
}

struct bus *dbus_bus_at(const char *path)
{
	__autofree char *name = NULL;

	return sd_bus_path_decode(path, BUS_PREFIX, &name) > 0 ? bus_find(name) : NULL;
}

static int find_bus(sd_bus *connection, const char *path, const char *interface, void *data,
		    void **found, sd_bus_error *error)
{
	*found = dbus_bus_at(path);
	return *found != NULL;
}

static int find_drive(sd_bus *connection, const char *path, const char *interface, void *data,
		      void **found, sd_bus_error *error)
{
	__autofree char *name = NULL;

	*found = sd_bus_path_decode(path, DRIVE_PREFIX, &name) > 0 ? drive_find(name) : NULL;
	return *found != NULL;
}

static int list_buses(sd_bus *connection, const char *prefix, void *data, char ***paths,
		      sd_bus_error *error)
{
	struct path_list list = {};
	struct bus *bus;

	TAILQ_FOREACH(bus, &buses, entry)
		path_list_add(&list, path_of(BUS_PREFIX, bus->name));
	return path_list_end(&list, paths);
}

static int list_drives(sd_bus *connection, const char *prefix, void *data, char ***paths,
		       sd_bus_error *error)
{
	struct path_list list = {};
	struct drive *drive;
	struct bus *bus;

	TAILQ_FOREACH(bus, &buses, entry)
		TAILQ_FOREACH(drive, &bus->drives, entry)
			path_list_add(&list, path_of(DRIVE_PREFIX, drive->name));
	return path_list_end(&list, paths);
}

static int add_interface(sd_bus *connection, const struct interface *interface)
{
	bool drive = interface->place == ON_DRIVE;

	if (interface->place == ON_MANAGER)
		return sd_bus_add_object_vtable(connection, NULL, DBUS_PATH, interface->name,
						interface->vtable, NULL);
	return sd_bus_add_fallback_vtable(connection, NULL, drive ? DRIVE_PREFIX : BUS_PREFIX,
					  interface->name, interface->vtable,
					  drive ? find_drive : find_bus, NULL);
}

int objects_register(sd_bus *connection)
{
	int ret = sd_bus_add_object_manager(connection, NULL, DBUS_PATH);

	bus_observe(on_change);
	for (size_t i = 0; ret >= 0 && interfaces[i]; i++)
		ret = add_interface(connection, interfaces[i]);
	if (ret >= 0)
		ret = sd_bus_add_node_enumerator(connection, NULL, DRIVE_PREFIX, list_drives, NULL);
	if (ret >= 0)
		ret = sd_bus_add_node_enumerator(connection, NULL, BUS_PREFIX, list_buses, NULL);
	return ret;
}
