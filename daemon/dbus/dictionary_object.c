// SPDX-License-Identifier: GPL-2.0-or-later
/* io.linmotd1.Objects */
#include <errno.h>

#include "base/failure.h"
#include "core/bus_type.h"
#include "core/mailbox.h"
#include "dbus/services.h"
#include "services/limits.h"
#include "services/writable.h"

#define INDEX_PROCESS_MONITORING 0x4f10
#define INDEX_PROFILE_FIRST	 0x6000
#define INDEX_PROFILE_LAST	 0x9fff
#define INDEX_DS402_CONTROL	 0x6040
#define INDEX_DS402_QUICK_STOP	 0x605a

static int read_address(struct call *call, struct linmot_request *head)
{
	if (!call->drive->bus->type->has_objects)
		return fail(-EOPNOTSUPP,
			    "not supported: only POWERLINK and CANopen have an object dictionary");
	return call_read(call, "qy", &head->index, &head->subindex);
}

static int do_read(struct call *call)
{
	uint8_t data[LINMOT_REQUEST_SIZE_MAX];
	struct mailbox_request request = {
		.head = { .kind = LINMOT_REQUEST_SDO_READ, .reply_size = sizeof(data) },
		.reply = data,
	};
	int err = read_address(call, &request.head) ?: mailbox_call(call->drive, &request, 1, NULL);

	if (err)
		return err;
	return marshalled(
		sd_bus_message_append_array(call->reply, 'y', data, request.reply_length));
}

/* The others would go round the drive's owner, the bus's supervision or the services' checks. */
static int check_writable(const struct drive *drive, uint16_t index)
{
	if (index == INDEX_DS402_QUICK_STOP && drive->config->stop == STOP_MODE_ABORT)
		return fail(-EACCES, "605Ah makes 'stop = abort' hold the axis; change that key");
	if (index == INDEX_DS402_CONTROL)
		return fail(
			-EACCES,
			"the control word is written only by the drive's owner; use enable and disable");
	if (index != INDEX_PROCESS_MONITORING &&
	    (index < INDEX_PROFILE_FIRST || index > INDEX_PROFILE_LAST))
		return fail(
			-EACCES,
			"only 4F10h and 6000h to 9FFFh can be written directly; use the configuration file or the services");
	return 0;
}

static int do_write(struct call *call)
{
	struct mailbox_request request = { .head = { .kind = LINMOT_REQUEST_SDO_WRITE,
						     .reply_size = 4 } };
	struct call_bytes data;
	int err;

	err = read_address(call, &request.head) ?: read_bytes(call->message, &data);
	err = err ?: check_writable(call->drive, request.head.index);
	err = err ?: writable_check_object(call->drive, request.head.index, request.head.subindex);
	if (err)
		return err;
	if (!data.size || data.size > LINMOT_REQUEST_SIZE_MAX)
		return fail(-EINVAL, "an object takes 1 to %d bytes", LINMOT_REQUEST_SIZE_MAX);

	request.data = data.data;
	request.size = data.size;
	return limits_refresh_after(call->drive, mailbox_call(call->drive, &request, 1, NULL));
}

CALL_METHOD(method_read, CALL_LOCK, do_read)
CALL_METHOD(method_write, CALL_LOCK, do_write)

static const sd_bus_vtable vtable[] = {
	SD_BUS_VTABLE_START(0),
	SD_BUS_METHOD_WITH_ARGS("Read", SD_BUS_ARGS("q", index, "y", subindex),
				SD_BUS_RESULT("ay", data), method_read, 0),
	SD_BUS_METHOD_WITH_ARGS("Write", SD_BUS_ARGS("q", index, "y", subindex, "ay", data),
				SD_BUS_NO_RESULT, method_write, 0),
	SD_BUS_VTABLE_END,
};

const struct interface objects_interface = { DBUS_NAME ".Objects", vtable, ON_DRIVE };
