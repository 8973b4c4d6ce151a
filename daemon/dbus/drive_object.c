// SPDX-License-Identifier: GPL-2.0-or-later
/* io.linmotd1.Drive */
#include <math.h>

#include "common/column.h"
#include "core/bus_type.h"
#include "core/names.h"
#include "core/status.h"
#include "dbus/objects.h"

#define TEXT_GETTER(name, text) DBUS_DEFINE_GETTER(name, drive, dbus_append_text(reply, text))
#define GETTER(name, type, value) \
	DBUS_DEFINE_GETTER(name, drive, sd_bus_message_append(reply, type, value))

/* From the image, since the kernel's events lag behind it by up to 10 ms. */
static struct drive_status status_of(struct drive *drive)
{
	struct drive_status status;

	status_read(drive, &status);
	return status;
}

TEXT_GETTER(name, drive->name)
TEXT_GETTER(bus, drive->bus->name)
TEXT_GETTER(protocol, drive->bus->type->schema.name)
TEXT_GETTER(link, link_name(drive->link))
TEXT_GETTER(step, drive_current_step(drive))
TEXT_GETTER(model, drive->model.name)
TEXT_GETTER(serial, drive->model.serial)
TEXT_GETTER(firmware, drive->model.firmware)
TEXT_GETTER(generation, drive->model.generation ? generation_words[drive->model.generation] : "")
TEXT_GETTER(stop_cause, stop_cause_name(drive->stop_cause))
GETTER(node, "u", drive->config->node)
GETTER(online, "b", drive->ready)
GETTER(owned, "b", drive->owned)
GETTER(stop_ignored, "b", status_of(drive).stop_ignored)
GETTER(main_state, "y", status_of(drive).main_state)
GETTER(enabled, "b", status_of(drive).enabled)
GETTER(homed, "b", status_of(drive).homed)
GETTER(moving, "b", status_of(drive).moving)
GETTER(faulted, "b", status_of(drive).faulted)
GETTER(error_code, "q", status_of(drive).error_code)
GETTER(status_word, "q", status_of(drive).status_word)
GETTER(warn_word, "q", status_of(drive).warn_word)

static DBUS_GETTER(get_state)
{
	struct drive_status status = status_of(object);

	return dbus_append_text(reply, status_state_text(&status));
}

static DBUS_GETTER(get_error)
{
	struct drive_status status = status_of(object);

	return dbus_append_text(reply, status_error_text(object, &status));
}

static DBUS_GETTER(get_warnings)
{
	uint16_t word = status_of(object).warn_word;
	int ret = sd_bus_message_open_container(reply, 'a', "s");

	for (unsigned int bit = 0; ret >= 0 && bit < 16; bit++)
		if (word & 1U << bit)
			ret = dbus_append_text(reply, status_warning_text(bit));
	return ret < 0 ? ret : sd_bus_message_close_container(reply);
}

static DBUS_GETTER(get_inputs)
{
	struct linmot_column columns[LINMOT_COLUMNS_MAX];
	int ret = sd_bus_message_open_container(reply, 'a', "{sd}");
	struct linmot_layout layout;
	struct linmot_input sample;
	size_t count = 0;

	if (drive_sample(object, &sample) == 0 && sample.flags & LINMOT_INPUT_VALID &&
	    drive_layout(object, &layout) == 0)
		count = linmot_columns_of(&layout, columns);
	for (size_t i = LINMOT_COLUMN_DATA; ret >= 0 && i < count; i++)
		ret = sd_bus_message_append(reply, "{sd}", columns[i].name,
					    linmot_column_value(&columns[i], &sample) /
						    pow(10, columns[i].decimals));
	return ret < 0 ? ret : sd_bus_message_close_container(reply);
}

static int method_get_counters(sd_bus_message *message, void *drive, sd_bus_error *error)
{
	return dbus_reply_stats(message, LINMOT_A_COUNTER, NULL, ((struct drive *)drive)->name);
}

#define MEMBER(name, member) \
	SD_BUS_PROPERTY(name, "u", NULL, offsetof(struct drive, member), DBUS_EMITS)

static const sd_bus_vtable vtable[] = {
	SD_BUS_VTABLE_START(0),
	SD_BUS_PROPERTY("Name", "s", get_name, 0, DBUS_CONST),
	SD_BUS_PROPERTY("Bus", "s", get_bus, 0, DBUS_CONST),
	SD_BUS_PROPERTY("Protocol", "s", get_protocol, 0, DBUS_CONST),
	SD_BUS_PROPERTY("Node", "u", get_node, 0, DBUS_CONST),

	SD_BUS_PROPERTY("Online", "b", get_online, 0, DBUS_EMITS),
	SD_BUS_PROPERTY("Link", "s", get_link, 0, DBUS_EMITS),
	SD_BUS_PROPERTY("Step", "s", get_step, 0, 0),
	SD_BUS_PROPERTY("Model", "s", get_model, 0, DBUS_EMITS),
	SD_BUS_PROPERTY("Generation", "s", get_generation, 0, DBUS_EMITS),
	SD_BUS_PROPERTY("Serial", "s", get_serial, 0, DBUS_EMITS),
	SD_BUS_PROPERTY("Firmware", "s", get_firmware, 0, DBUS_EMITS),
	MEMBER("Vendor", identity.vendor),
	MEMBER("Product", identity.product),
	MEMBER("Revision", identity.revision),

	SD_BUS_PROPERTY("Owned", "b", get_owned, 0, DBUS_EMITS),
	MEMBER("OwnerPid", owner_pid),
	SD_BUS_PROPERTY("StopCause", "s", get_stop_cause, 0, DBUS_EMITS),

	SD_BUS_PROPERTY("StopIgnored", "b", get_stop_ignored, 0, DBUS_EMITS),
	SD_BUS_PROPERTY("MainState", "y", get_main_state, 0, DBUS_EMITS),
	SD_BUS_PROPERTY("State", "s", get_state, 0, DBUS_EMITS),
	SD_BUS_PROPERTY("Enabled", "b", get_enabled, 0, DBUS_EMITS),
	SD_BUS_PROPERTY("Homed", "b", get_homed, 0, DBUS_EMITS),
	SD_BUS_PROPERTY("Moving", "b", get_moving, 0, DBUS_EMITS),
	SD_BUS_PROPERTY("Faulted", "b", get_faulted, 0, DBUS_EMITS),
	SD_BUS_PROPERTY("ErrorCode", "q", get_error_code, 0, DBUS_EMITS),
	SD_BUS_PROPERTY("Error", "s", get_error, 0, DBUS_EMITS),
	SD_BUS_PROPERTY("StatusWord", "q", get_status_word, 0, DBUS_EMITS),
	SD_BUS_PROPERTY("WarnWord", "q", get_warn_word, 0, DBUS_EMITS),
	SD_BUS_PROPERTY("Warnings", "as", get_warnings, 0, DBUS_EMITS),
	SD_BUS_PROPERTY("Inputs", "a{sd}", get_inputs, 0, 0),

	SD_BUS_METHOD_WITH_ARGS("GetCounters", SD_BUS_NO_ARGS, SD_BUS_RESULT("a{st}", counters),
				method_get_counters, 0),
	SD_BUS_VTABLE_END,
};

const struct interface drive_interface = {
	DBUS_NAME ".Drive",
	vtable,
	ON_DRIVE,
	.changed[CHANGE_LINK] = NAMES("Online", "Link"),
	.changed[CHANGE_IDENTITY] = NAMES("Model", "Generation", "Serial", "Firmware", "Vendor",
					  "Product", "Revision"),
	.changed[CHANGE_STOP] = NAMES("Owned", "OwnerPid", "StopCause"),
	.changed[CHANGE_STATUS] = NAMES("StopIgnored", "MainState", "State", "Enabled", "Homed",
					"Moving", "Faulted", "ErrorCode", "Error", "StatusWord",
					"WarnWord", "Warnings"),
};
