/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reads a call's arguments and writes its results. All fail as base/failure.h says. */
#ifndef LINMOTD_ARGUMENTS_H
#define LINMOTD_ARGUMENTS_H

#include "dbus/call.h"

/* Fails for a negative result of sd-bus, and turns the others into 0. */
int marshalled(int ret);

#define call_read(call, ...)   marshalled(sd_bus_message_read((call)->message, __VA_ARGS__))
#define call_append(call, ...) marshalled(sd_bus_message_append((call)->reply, __VA_ARGS__))

/* Returns the index of @word in @words, which end with NULL, or fails. */
int choose_word(const char *what, const char *word, const char *const *words);

/* Around the value of one entry of an a{sv}. */
int result_open(sd_bus_message *reply, const char *key, const char *type);
int result_close(sd_bus_message *reply);

/* One whole entry. */
#define result_add(reply, key, type, ...) \
	marshalled(sd_bus_message_append(reply, "{sv}", key, type, __VA_ARGS__))
int result_add_array(sd_bus_message *reply, const char *key, const char *type, const void *items,
		     size_t size);
int result_add_text(sd_bus_message *reply, const char *key, const char *text);

struct call_option {
	const char *key;
	const char *type; /* "b" for an int, "s", or "ay" for a struct call_bytes */
	void *value;
};

struct call_bytes {
	const void *data;
	size_t size;
};

/* Fills @options, which end with an empty entry, from an a{sv}. An unknown key is refused. */
int read_options(sd_bus_message *message, const struct call_option *options);
int read_bytes(sd_bus_message *message, struct call_bytes *bytes);

#endif
