// SPDX-License-Identifier: GPL-2.0-or-later
#include "dbus/objects.h"

#include <errno.h>
#include <stdarg.h>

#include "core/drive_private.h"
#include "core/extension.h"
#include "core/manager.h"
#include "dbus/connection.h"
#include "dbus/job.h"
#include "dbus/work.h"

#define BUS_PREFIX   DBUS_PATH "/bus"
#define DRIVE_PREFIX DBUS_PATH "/drive"
#define CHANGED_MAX  32

static char *path_of(const char *prefix, const char *name)
{
	char *path;

	return sd_bus_path_encode(prefix, name, &path) < 0 ? NULL : path;
}

static void emit_object(int (*emit)(struct sd_bus *connection, const char *path),
			const char *prefix, const char *name)
{
	__autofree char *path = path_of(prefix, name);

	if (path && dbus_connection())
		emit(dbus_connection(), path);
}

static void emit_changed(const char *prefix, const char *name, const char *interface,
			 const char *const *properties)
{
	__autofree char *path = path_of(prefix, name);

	if (path && dbus_connection())
		sd_bus_emit_properties_changed_strv(dbus_connection(), path, interface,
						    (char **)properties);
}

void dbus_bus_added(struct bus *bus)
{
	emit_object(sd_bus_emit_object_added, BUS_PREFIX, bus->name);
}

void dbus_bus_removed(struct bus *bus)
{
	emit_object(sd_bus_emit_object_removed, BUS_PREFIX, bus->name);
}

void dbus_bus_emit(struct bus *bus, const char *interface, const char *const *properties)
{
	if (!bus->removed)
		emit_changed(BUS_PREFIX, bus->name, interface, properties);
}

void dbus_drive_added(struct drive *drive)
{
	emit_object(sd_bus_emit_object_added, DRIVE_PREFIX, drive->name);
}

void dbus_drive_removed(struct drive *drive)
{
	emit_object(sd_bus_emit_object_removed, DRIVE_PREFIX, drive->name);
}

void dbus_drive_changed(struct drive *drive, const char *interface, const char *property, ...)
{
	const char *properties[CHANGED_MAX + 1] = {};
	va_list args;

	va_start(args, property);
	for (size_t i = 0; property && i < CHANGED_MAX; i++) {
		properties[i] = property;
		property = va_arg(args, const char *);
	}
	va_end(args);
	if (!drive->removed)
		emit_changed(DRIVE_PREFIX, drive->name, interface, properties);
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

static DBUS_GETTER(get_version)
{
	return dbus_append_text(reply, LINMOT_PACKAGE_VERSION);
}

static DBUS_GETTER(get_configuration)
{
	return dbus_append_text(reply, manager_config()->path);
}

static int reload(struct call *call)
{
	return manager_reload();
}

static int method_reload(sd_bus_message *message, void *data, sd_bus_error *error)
{
	return call_start(message, NULL, 0, reload);
}

static int method_renew(sd_bus_message *message, void *data, sd_bus_error *error)
{
	uint32_t lease_ms;
	int ret = sd_bus_message_read(message, "u", &lease_ms);

	if (ret < 0)
		return ret;
	work_renew(sd_bus_message_get_sender(message),
		   lease_ms ? task_now_us() + lease_ms * US_PER_MS : 0);
	return sd_bus_reply_method_return(message, NULL);
}

static const sd_bus_vtable manager_vtable[] = {
	SD_BUS_VTABLE_START(0),
	SD_BUS_PROPERTY("Version", "s", get_version, 0, DBUS_CONST),
	SD_BUS_PROPERTY("Configuration", "s", get_configuration, 0, DBUS_CONST),
	SD_BUS_METHOD("Reload", NULL, NULL, method_reload, 0),
	SD_BUS_METHOD_WITH_ARGS("Renew", SD_BUS_ARGS("u", lease_ms), SD_BUS_NO_RESULT, method_renew,
				0),
	SD_BUS_VTABLE_END,
};

static int add_interface(sd_bus *connection, const struct extension *part)
{
	if (part->on_manager)
		return sd_bus_add_object_vtable(connection, NULL, DBUS_PATH, part->interface,
						part->vtable, NULL);
	return sd_bus_add_fallback_vtable(connection, NULL, DRIVE_PREFIX, part->interface,
					  part->vtable, find_drive, NULL);
}

int objects_register(sd_bus *connection)
{
	static const struct extension own[] = {
		{ DBUS_NAME ".Manager", manager_vtable, .on_manager = true },
		{ DBUS_NAME ".Drive", drive_vtable },
		{ DBUS_NAME ".Scope", scope_vtable },
	};
	int ret = sd_bus_add_object_manager(connection, NULL, DBUS_PATH);

	for (size_t i = 0; ret >= 0 && i < ARRAY_SIZE(own); i++)
		ret = add_interface(connection, &own[i]);
	for (size_t i = 0; ret >= 0 && extensions[i]; i++)
		if (extensions[i]->vtable)
			ret = add_interface(connection, extensions[i]);
	if (ret >= 0)
		ret = sd_bus_add_node_enumerator(connection, NULL, DRIVE_PREFIX, list_drives, NULL);
	if (ret >= 0)
		ret = sd_bus_add_fallback_vtable(connection, NULL, BUS_PREFIX, DBUS_NAME ".Bus",
						 bus_vtable, find_bus, NULL);
	if (ret >= 0)
		ret = sd_bus_add_node_enumerator(connection, NULL, BUS_PREFIX, list_buses, NULL);
	return ret < 0 ? ret : jobs_register(connection);
}
