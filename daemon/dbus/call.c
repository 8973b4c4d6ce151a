// SPDX-License-Identifier: GPL-2.0-or-later
#include "dbus/call.h"

#include <errno.h>
#include <string.h>

#include "common/escape.h"
#include "dbus/work.h"

int call_refuse(sd_bus_message *message, int error)
{
	sd_bus_error named = SD_BUS_ERROR_NULL;

	work_error(&named, error);
	sd_bus_reply_method_error(message, &named);
	sd_bus_error_free(&named);
	return 1;
}

static void finish(struct work *work, int result)
{
	if (result >= 0 && sd_bus_message_get_expect_reply(work->call.message))
		result = sd_bus_send(NULL, work->call.reply, NULL);
	if (result < 0)
		call_refuse(work->call.message, result);
	sd_bus_message_unref(work->call.reply);
	free(work);
}

int call_start(sd_bus_message *message, struct drive *drive, unsigned int flags,
	       int (*function)(struct call *call))
{
	struct work *work = malloc(sizeof(*work));
	int ret;

	if (!work)
		return call_refuse(message, -ENOMEM);
	*work = (struct work){ .flags = flags, .function = function, .finish = finish };
	/* A stop is carried out even if its client does not stay for the reply. */
	if (!(flags & CALL_URGENT))
		work->flags |= CALL_BOUND;
	ret = sd_bus_message_new_method_return(message, &work->call.reply);
	if (ret >= 0)
		ret = work_start(work, message, drive);
	if (ret >= 0)
		return 1;
	sd_bus_message_unref(work->call.reply);
	free(work);
	return call_refuse(message, ret);
}

int dbus_append_text(sd_bus_message *message, const char *text)
{
	size_t length = strlen(text), size = LINMOT_ESCAPED_SIZE(length);
	__autofree char *plain = malloc(size);

	if (!plain)
		return -ENOMEM;
	return sd_bus_message_append(message, "s", linmot_escape_text(plain, size, text, length));
}
