// SPDX-License-Identifier: GPL-2.0-or-later
/* io.linmotd1.Manager */
#include "core/manager.h"
#include "dbus/objects.h"
#include "dbus/work.h"

static DBUS_GETTER(get_version)
{
	return dbus_append_text(reply, LINMOT_PACKAGE_VERSION);
}

static DBUS_GETTER(get_configuration)
{
	return dbus_append_text(reply, current_config->path);
}

static int reload(struct call *call)
{
	return manager_reload();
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

CALL_METHOD(method_reload, 0, reload)

static const sd_bus_vtable vtable[] = {
	SD_BUS_VTABLE_START(0),
	SD_BUS_PROPERTY("Version", "s", get_version, 0, DBUS_CONST),
	SD_BUS_PROPERTY("Configuration", "s", get_configuration, 0, DBUS_CONST),
	SD_BUS_METHOD("Reload", NULL, NULL, method_reload, 0),
	SD_BUS_METHOD_WITH_ARGS("Renew", SD_BUS_ARGS("u", lease_ms), SD_BUS_NO_RESULT, method_renew,
				0),
	SD_BUS_VTABLE_END,
};

const struct interface manager_interface = { DBUS_NAME ".Manager", vtable, ON_MANAGER };
