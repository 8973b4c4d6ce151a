// SPDX-License-Identifier: GPL-2.0-or-later
#include "dbus/arguments.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "base/failure.h"

int marshalled(int ret)
{
	return ret < 0 ? fail(ret, "cannot handle the D-Bus message: %m") : 0;
}

int choose_word(const char *what, const char *word, const char *const *words)
{
	char list[640] = "";

	for (int i = 0; words[i]; i++) {
		const char *separator = words[i + 1] ? ", " : " or ";
		size_t used = strlen(list);

		if (!strcasecmp(word, words[i]))
			return i;
		snprintf(list + used, sizeof(list) - used, "%s%s", i ? separator : "", words[i]);
	}
	return fail(-EINVAL, "'%.40s' is no %s; use %s", word, what, list);
}

int result_open(sd_bus_message *reply, const char *key, const char *type)
{
	int err = marshalled(sd_bus_message_open_container(reply, 'e', "sv"));

	err = err ?: marshalled(sd_bus_message_append(reply, "s", key));
	return err ?: marshalled(sd_bus_message_open_container(reply, 'v', type));
}

int result_close(sd_bus_message *reply)
{
	int err = 0;

	for (int depth = 2; depth && !err; depth--)
		err = marshalled(sd_bus_message_close_container(reply));
	return err;
}

int result_add_array(sd_bus_message *reply, const char *key, const char *type, const void *items,
		     size_t size)
{
	int err = result_open(reply, key, type);

	err = err ?: marshalled(sd_bus_message_append_array(reply, type[1], items, size));
	return err ?: result_close(reply);
}

int result_add_text(sd_bus_message *reply, const char *key, const char *text)
{
	int err = result_open(reply, key, "s");

	err = err ?: marshalled(dbus_append_text(reply, text));
	return err ?: result_close(reply);
}

int read_bytes(sd_bus_message *message, struct call_bytes *bytes)
{
	int err = marshalled(sd_bus_message_read_array(message, 'y', &bytes->data, &bytes->size));

	if (!err && bytes->size > CALL_DATA_MAX)
		return fail(-E2BIG, "the data is larger than the limit of %d bytes", CALL_DATA_MAX);
	return err;
}

static int read_option(sd_bus_message *message, const struct call_option *option)
{
	const char *key;
	int err = marshalled(sd_bus_message_read(message, "s", &key));

	if (err)
		return err;
	while (option->key && strcmp(option->key, key) != 0)
		option++;
	if (!option->key)
		return fail(-EINVAL, "there is no option '%.40s'", key);
	if (sd_bus_message_enter_container(message, 'v', option->type) <= 0)
		return fail(-EINVAL, "the option '%s' must have the type %s", key, option->type);

	if (option->type[0] == 'a')
		err = read_bytes(message, option->value);
	else
		err = marshalled(
			sd_bus_message_read_basic(message, option->type[0], option->value));
	return err ?: marshalled(sd_bus_message_exit_container(message));
}

int read_options(sd_bus_message *message, const struct call_option *options)
{
	int err = marshalled(sd_bus_message_enter_container(message, 'a', "{sv}"));

	while (!err && sd_bus_message_enter_container(message, 'e', "sv") > 0)
		err = read_option(message, options) ?:
			      marshalled(sd_bus_message_exit_container(message));
	return err ?: marshalled(sd_bus_message_exit_container(message));
}
