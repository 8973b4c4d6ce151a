// SPDX-License-Identifier: GPL-2.0-or-later
/* io.linmotd1.Scope */
#include <errno.h>

#include "base/failure.h"
#include "common/column.h"
#include "core/status.h"
#include "dbus/objects.h"

static int append_sample(sd_bus_message *reply, const struct linmot_input *sample,
			 const struct linmot_column *columns, size_t count)
{
	int ret = sd_bus_message_open_container(reply, 'r', "tai");
	int32_t values[LINMOT_COLUMNS_MAX];

	for (size_t i = 0; i < count; i++)
		values[i] = linmot_column_value(&columns[i], sample);
	if (ret >= 0)
		ret = sd_bus_message_append(reply, "t", sample->cycle);
	if (ret >= 0)
		ret = sd_bus_message_append_array(reply, 'i', values, count * sizeof(values[0]));
	return ret < 0 ? ret : sd_bus_message_close_container(reply);
}

static int read_fault(struct call *call)
{
	const struct fault_record *fault = call->drive->fault;
	struct linmot_column columns[LINMOT_COLUMNS_MAX];
	sd_bus_message *reply = call->reply;
	uint64_t time_us;
	size_t count;
	int ret;

	if (!fault)
		return fail(-ENOENT, "%s has had no fault since linmotd started",
			    call->drive->name);
	count = linmot_columns_of(&fault->layout, columns);
	ret = dbus_append_text(reply, fault->cause);
	if (ret >= 0)
		ret = sd_bus_message_append(reply, "ttu", fault->realtime_us, fault->cycle,
					    call->drive->bus->config->cycle_ns);
	if (ret >= 0)
		ret = sd_bus_message_open_container(reply, 'a', "(sy)");
	for (size_t i = 0; ret >= 0 && i < count; i++)
		ret = sd_bus_message_append(reply, "(sy)", columns[i].name, columns[i].decimals);
	if (ret >= 0)
		ret = sd_bus_message_close_container(reply);
	if (ret >= 0)
		ret = sd_bus_message_open_container(reply, 'a', "(tai)");
	time_us = fault->realtime_us;
	for (size_t i = 0; ret >= 0 && i < fault->count; i++) {
		ret = append_sample(reply, &fault->samples[i], columns, count);
		task_give_way();
		fault = call->drive->fault;
		if (!fault || fault->realtime_us != time_us)
			return fail(-EBUSY, "a new fault has replaced the record; try again");
	}
	return ret < 0 ? ret : sd_bus_message_close_container(reply);
}

CALL_METHOD(method_get_fault, 0, read_fault)

DBUS_DEFINE_GETTER(cause, drive, dbus_append_text(reply, drive->fault ? drive->fault->cause : ""))
DBUS_DEFINE_GETTER(time, drive,
		   sd_bus_message_append(reply, "t", drive->fault ? drive->fault->realtime_us : 0))

static const sd_bus_vtable vtable[] = {
	SD_BUS_VTABLE_START(0),
	SD_BUS_PROPERTY("FaultCause", "s", get_cause, 0, DBUS_EMITS),
	SD_BUS_PROPERTY("FaultTimeUs", "t", get_time, 0, DBUS_EMITS),
	SD_BUS_METHOD_WITH_ARGS("GetFault", SD_BUS_NO_ARGS,
				SD_BUS_RESULT("s", cause, "t", time_us, "t", cycle, "u", cycle_ns,
					      "a(sy)", columns, "a(tai)", samples),
				method_get_fault, 0),
	SD_BUS_VTABLE_END,
};

const struct interface scope_interface = {
	DBUS_NAME ".Scope",
	vtable,
	ON_DRIVE,
	.changed[CHANGE_FAULT] = NAMES("FaultCause", "FaultTimeUs"),
};
