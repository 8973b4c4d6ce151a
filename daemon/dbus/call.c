// SPDX-License-Identifier: GPL-2.0-or-later
#include "dbus/call.h"

#include <errno.h>
#include <string.h>
#include <sys/param.h>

#include "base/failure.h"
#include "common/escape.h"

#define MOTION_INTERFACE DBUS_NAME ".Motion"
#define SEND_AGAIN_US	 (100 * US_PER_MS)

static const struct {
	int error;
	const char *name;
} error_names[] = {
#define NAMED(error, name)                         \
	{                                          \
		-(error), DBUS_NAME ".Error." name \
	}
	NAMED(EINVAL, "InvalidArgument"),
	NAMED(ERANGE, "OutOfRange"),
	NAMED(ENOENT, "NotFound"),
	NAMED(EEXIST, "Exists"),
	NAMED(EOPNOTSUPP, "NotSupported"),
	NAMED(EACCES, "AccessDenied"),
	NAMED(ENOLINK, "Offline"),
	NAMED(EBUSY, "Busy"),
	NAMED(EBADFD, "WrongState"),
	NAMED(ETIMEDOUT, "TimedOut"),
	NAMED(ECANCELED, "Cancelled"),
	NAMED(E2BIG, "LimitExceeded"),
	NAMED(EREMOTEIO, "Refused"),
	NAMED(EBADMSG, "Refused"),
	NAMED(EPROTO, "BadReply"),
	NAMED(EMSGSIZE, "BadReply"),
	NAMED(EIO, "DriveFault"),
	NAMED(EINTR, "Stopped"),
	NAMED(EILSEQ, "BadFile"),
	NAMED(EMEDIUMTYPE, "Incompatible"),
	NAMED(EADDRNOTAVAIL, "ConsentNeeded"),
};

uint64_t call_now(void)
{
	static uint64_t last_us;
	uint64_t now_us = task_now_us();

	last_us = MAX(now_us, last_us + 1);
	return last_us;
}

bool call_is_stop(sd_bus_message *message)
{
	static const char *const members[] = { "Stop", "Abort", "Disable" };
	int frozen = false;

	for (size_t i = 0; i < ARRAY_SIZE(members); i++)
		if (sd_bus_message_is_method_call(message, MOTION_INTERFACE, members[i]) > 0)
			return sd_bus_message_has_signature(message, "") > 0;
	if (sd_bus_message_is_method_call(message, DBUS_NAME ".Job", "Cancel") > 0)
		return sd_bus_message_has_signature(message, "") > 0;
	if (sd_bus_message_is_method_call(message, MOTION_INTERFACE, "Freeze") > 0 &&
	    sd_bus_message_has_signature(message, "b") > 0) {
		sd_bus_message_rewind(message, true);
		sd_bus_message_read(message, "b", &frozen);
		sd_bus_message_rewind(message, true);
	}
	return frozen;
}

bool call_repeats(sd_bus_message *message, sd_bus_message *earlier)
{
	return strcmp(sd_bus_message_get_path(message), sd_bus_message_get_path(earlier)) == 0 &&
	       sd_bus_message_is_method_call(message, sd_bus_message_get_interface(earlier),
					     sd_bus_message_get_member(earlier)) > 0;
}

bool dbus_is_from_broker(sd_bus_message *message)
{
	const char *sender = sd_bus_message_get_sender(message);

	return sender && strcmp(sender, DBUS_BROKER) == 0;
}

void call_error(sd_bus_error *named, int error)
{
	const char *name = DBUS_NAME ".Error.Failed", *raw = failure_text(error);
	char text[2 * sizeof(struct failure)];

	for (size_t i = 0; i < ARRAY_SIZE(error_names); i++)
		if (error_names[i].error == error)
			name = error_names[i].name;
	sd_bus_error_set(named, name, linmot_escape_text(text, sizeof(text), raw, strlen(raw)));
}

static int send_again(sd_event_source *timer, uint64_t now_us, void *reply)
{
	call_send(reply);
	sd_event_source_set_floating(timer, false);
	return 0;
}

static void drop_reply(void *reply)
{
	sd_bus_message_unref(reply);
}

int call_send(sd_bus_message *reply)
{
	int ret = sd_bus_send(NULL, reply, NULL);
	sd_event_source *timer;

	if (ret != -ENOMEM && ret != -ENOBUFS)
		return ret;
	ret = sd_event_add_time_relative(task_loop(), &timer, CLOCK_MONOTONIC, SEND_AGAIN_US, 0,
					 send_again, reply);
	if (ret < 0)
		return ret;
	sd_bus_message_ref(reply);
	sd_event_source_set_destroy_callback(timer, drop_reply);
	sd_event_source_set_floating(timer, true);
	sd_event_source_unref(timer);
	return 1;
}

int call_refuse(sd_bus_message *message, int error)
{
	__cleanup(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
	sd_bus_error named = SD_BUS_ERROR_NULL;

	call_error(&named, error);
	if (sd_bus_message_new_method_error(message, &reply, &named) >= 0)
		call_send(reply);
	sd_bus_error_free(&named);
	return 1;
}

int dbus_append_text(sd_bus_message *message, const char *text)
{
	size_t length = strlen(text), size = LINMOT_ESCAPED_SIZE(length);

	__autofree char *plain = malloc(size);

	if (!plain)
		return -ENOMEM;
	return sd_bus_message_append(message, "s", linmot_escape_text(plain, size, text, length));
}
