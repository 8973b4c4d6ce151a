/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The services' D-Bus interfaces, and what they share. */
#ifndef LINMOTD_SERVICES_DBUS_INTERFACES_H
#define LINMOTD_SERVICES_DBUS_INTERFACES_H

#include "core/extension.h"
#include "dbus/call.h"

struct notes;
struct setup;

extern const struct extension backup_extension;
extern const struct extension curves_extension;
extern const struct extension objects_extension;
extern const struct extension parameters_extension;
extern const struct extension system_extension;
extern const struct extension table_extension;

/* Fails for a negative result of sd-bus, and turns the others into 0. */
int marshalled(int ret);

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
int result_add_lines(sd_bus_message *reply, const char *key, const struct notes *lines);
/* As the entry "data". */
int result_add_pvl(sd_bus_message *reply, const struct setup *setup);

/* Fills @options, which end with an empty entry, from an a{sv}. An unknown key is refused. */
struct call_option {
	const char *key;
	const char *type; /* "b" for an int, "s", or "ay" for a struct call_bytes */
	void *value;
};

struct call_bytes {
	const void *data;
	size_t size;
};

int read_options(sd_bus_message *message, const struct call_option *options);
int read_bytes(sd_bus_message *message, struct call_bytes *bytes);
int read_pvl(sd_bus_message *message, struct setup **setup);

bool drive_has_objects(const struct drive *drive);

/* The job behind Save() of the curves and of the command table. */
int save_part(struct call *call, unsigned int part);

#endif
