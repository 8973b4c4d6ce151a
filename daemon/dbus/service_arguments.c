// SPDX-License-Identifier: GPL-2.0-or-later
/* The arguments and results that only the services have. */
#include <errno.h>

#include "base/failure.h"
#include "dbus/services.h"
#include "formats/input.h"
#include "services/setup_file.h"

int result_add_lines(sd_bus_message *reply, const char *key, const struct notes *lines)
{
	int err = result_open(reply, key, "as");

	err = err ?: marshalled(sd_bus_message_open_container(reply, 'a', "s"));
	for (size_t i = 0; i < lines->count && !err; i++) {
		err = marshalled(dbus_append_text(reply, lines->lines[i]));
		task_give_way();
	}
	err = err ?: marshalled(sd_bus_message_close_container(reply));
	return err ?: result_close(reply);
}

int result_add_pvl(sd_bus_message *reply, const struct setup *setup)
{
	__autofree char *text = NULL;
	size_t size;
	int err = setup_format(setup, &text, &size);

	if (!err && size > INPUT_SIZE_MAX)
		return fail(-E2BIG,
			    "the file would be larger than the %d bytes that can be read again",
			    INPUT_SIZE_MAX);
	return err ?: result_add_array(reply, "data", "ay", text, size);
}

int read_pvl(sd_bus_message *message, struct setup **setup)
{
	struct call_bytes file;

	return read_bytes(message, &file) ?: setup_parse(file.data, file.size, setup);
}
