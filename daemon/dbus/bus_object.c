// SPDX-License-Identifier: GPL-2.0-or-later
/* io.linmotd1.Bus */
#include <errno.h>

#include "base/failure.h"
#include "base/progress.h"
#include "core/bus_type.h"
#include "core/names.h"
#include "core/scan.h"
#include "dbus/arguments.h"
#include "dbus/objects.h"

static int method_get_counters(sd_bus_message *message, void *bus, sd_bus_error *error)
{
	return dbus_reply_stats(message, LINMOT_A_COUNTER, ((struct bus *)bus)->name, NULL);
}

static int method_get_histograms(sd_bus_message *message, void *bus, sd_bus_error *error)
{
	return dbus_reply_stats(message, LINMOT_A_HISTOGRAM, ((struct bus *)bus)->name, NULL);
}

static int append_device(sd_bus_message *reply, const struct scan_result *result)
{
	const struct linmot_identity *identity = &result->identity;

	return sd_bus_message_append(reply, "(iuuuus)", (int32_t)result->node, identity->vendor,
				     identity->product, identity->revision, identity->serial,
				     result->section);
}

static int append_devices(sd_bus_message *reply, const struct scan *scan)
{
	int err = result_open(reply, "devices", "a(iuuuus)");

	err = err ?: marshalled(sd_bus_message_open_container(reply, 'a', "(iuuuus)"));
	for (unsigned int i = 0; !err && i < scan->count; i++)
		err = marshalled(append_device(reply, &scan->results[i]));
	err = err ?: marshalled(sd_bus_message_close_container(reply));
	return err ?: result_close(reply);
}

static int scan_bus(struct call *call)
{
	struct bus *bus = dbus_bus_at(sd_bus_message_get_path(call->message));
	struct scan scan;
	int ret;

	if (!bus)
		return fail(-ENOENT, "the bus was removed from the configuration");
	progress_report("asking each address", 0, 0);
	bus_ref(bus);
	ret = scan_run(bus, &scan) ?: append_devices(call->reply, &scan);
	scan_release(&scan);
	bus_unref(bus);
	return ret;
}

static int method_scan(sd_bus_message *message, void *bus, sd_bus_error *error)
{
	return job_start(message, NULL, "scan", 0, scan_bus);
}

#define TEXT_GETTER(name, text) DBUS_DEFINE_GETTER(name, bus, dbus_append_text(reply, text))

TEXT_GETTER(name, bus->name)
TEXT_GETTER(protocol, bus->type->schema.name)
TEXT_GETTER(interface, bus->config->interface)
TEXT_GETTER(state, bus->in_kernel ? bus_state_name(bus->bus_state) : "not-created")
TEXT_GETTER(problem, bus_current_problem(bus))
DBUS_DEFINE_GETTER(cycle, bus, sd_bus_message_append(reply, "u", bus->config->cycle_ns))

static const sd_bus_vtable vtable[] = {
	SD_BUS_VTABLE_START(0),
	SD_BUS_PROPERTY("Name", "s", get_name, 0, DBUS_CONST),
	SD_BUS_PROPERTY("Protocol", "s", get_protocol, 0, DBUS_CONST),
	SD_BUS_PROPERTY("Interface", "s", get_interface, 0, DBUS_CONST),
	SD_BUS_PROPERTY("CycleNs", "u", get_cycle, 0, DBUS_CONST),
	SD_BUS_PROPERTY("State", "s", get_state, 0, DBUS_EMITS),
	SD_BUS_PROPERTY("Problem", "s", get_problem, 0, DBUS_EMITS),
	SD_BUS_PROPERTY("ThreadPid", "u", NULL, offsetof(struct bus, thread), DBUS_EMITS),
	SD_BUS_METHOD_WITH_ARGS("GetCounters", SD_BUS_NO_ARGS, SD_BUS_RESULT("a{st}", counters),
				method_get_counters, 0),
	SD_BUS_METHOD_WITH_ARGS("GetHistograms", SD_BUS_NO_ARGS,
				SD_BUS_RESULT("a(sttuua(uut))", histograms), method_get_histograms,
				0),
	SD_BUS_METHOD_WITH_ARGS("Scan", SD_BUS_NO_ARGS, SD_BUS_RESULT("o", job), method_scan, 0),
	SD_BUS_VTABLE_END,
};

const struct interface bus_interface = {
	DBUS_NAME ".Bus",
	vtable,
	ON_BUS,
	.changed[CHANGE_STATUS] = NAMES("State", "Problem", "ThreadPid"),
};
