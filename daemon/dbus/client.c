// SPDX-License-Identifier: GPL-2.0-or-later
#include "dbus/client.h"

#include <errno.h>
#include <grp.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "core/failure.h"
#include "core/manager.h"
#include "dbus/work.h"

#define BROKER	    "org.freedesktop.DBus"
#define BROKER_PATH "/org/freedesktop/DBus"
#define HELD_MAX    128

struct client {
	char *name;
	uid_t uid;
	bool known;
	bool may_act;
	sd_bus_slot *watch;
	sd_bus_slot *query;
	sd_bus_message *held[HELD_MAX]; /* calls that came before the broker said who it is */
	unsigned int held_count;
	LIST_ENTRY(client) entry;
};

static LIST_HEAD(, client) clients;

/* What anyone may call. A NULL member stands for all. */
static const struct {
	const char *interface;
	const char *member;
} open_methods[] = {
	{ "org.freedesktop.DBus.Introspectable" },
	{ "org.freedesktop.DBus.ObjectManager" },
	{ "org.freedesktop.DBus.Peer" },
	{ "org.freedesktop.DBus.Properties", "Get" },
	{ "org.freedesktop.DBus.Properties", "GetAll" },
	{ DBUS_NAME ".Bus", "GetCounters" },
	{ DBUS_NAME ".Bus", "GetHistograms" },
	{ DBUS_NAME ".Drive", "GetCounters" },
};

static struct client *client_find(sd_bus_message *message)
{
	const char *name = sd_bus_message_get_sender(message);
	struct client *client;

	LIST_FOREACH(client, &clients, entry)
		if (name && strcmp(client->name, name) == 0)
			return client;
	return NULL;
}

static void client_drop(struct client *client)
{
	work_client_left(client->name);
	LIST_REMOVE(client, entry);
	for (unsigned int i = 0; i < client->held_count; i++)
		sd_bus_message_unref(client->held[i]);
	sd_bus_slot_unref(client->watch);
	sd_bus_slot_unref(client->query);
	free(client->name);
	free(client);
}

void clients_drop_all(void)
{
	while (!LIST_EMPTY(&clients))
		client_drop(LIST_FIRST(&clients));
}

static int on_gone(sd_bus_message *signal, void *client, sd_bus_error *error)
{
	client_drop(client);
	return 0;
}

static bool has_group(sd_bus_message *reply)
{
	const struct group *group = getgrnam(manager_config()->group);
	bool found = false;
	uint32_t gid;

	if (sd_bus_message_enter_container(reply, 'v', "au") < 0)
		return false;
	sd_bus_message_enter_container(reply, 'a', "u");
	while (sd_bus_message_read(reply, "u", &gid) > 0)
		found = found || (group && gid == group->gr_gid);
	sd_bus_message_exit_container(reply);
	sd_bus_message_exit_container(reply);
	return found;
}

static void read_credentials(sd_bus_message *reply, struct client *client)
{
	const char *key;
	uint32_t uid;

	if (sd_bus_message_enter_container(reply, 'a', "{sv}") < 0)
		return;
	while (sd_bus_message_enter_container(reply, 'e', "sv") > 0 &&
	       sd_bus_message_read(reply, "s", &key) > 0) {
		if (strcmp(key, "UnixUserID") == 0 &&
		    sd_bus_message_read(reply, "v", "u", &uid) > 0) {
			client->uid = uid;
			client->may_act |= uid == 0 || uid == geteuid();
		} else if (strcmp(key, "UnixGroupIDs") == 0) {
			client->may_act |= has_group(reply);
		} else {
			sd_bus_message_skip(reply, "v");
		}
		sd_bus_message_exit_container(reply);
	}
}

static int on_credentials(sd_bus_message *reply, void *data, sd_bus_error *error)
{
	struct client *client = data;

	if (sd_bus_message_is_method_error(reply, NULL)) {
		client_drop(client);
		return 0;
	}
	read_credentials(reply, client);
	client->known = true;
	for (unsigned int i = 0; i < client->held_count; i++) {
		sd_bus_enqueue_for_read(sd_bus_message_get_bus(reply), client->held[i]);
		sd_bus_message_unref(client->held[i]);
	}
	client->held_count = 0;
	return 0;
}

/* A client that could leave unnoticed must not move anything. */
static int on_watching(sd_bus_message *reply, void *data, sd_bus_error *error)
{
	struct client *client = data;

	if (!sd_bus_message_is_method_error(reply, NULL))
		return 0;
	for (unsigned int i = 0; i < client->held_count; i++)
		call_refuse(client->held[i],
			    fail(-E2BIG, "linmotd has too many clients; close some"));
	client_drop(client);
	return 0;
}

/* The broker answers in order, so a client that leaves fails the query or trips the watch. */
static struct client *client_new(sd_bus_message *message)
{
	const char *name = sd_bus_message_get_sender(message);
	sd_bus *bus = sd_bus_message_get_bus(message);
	struct client *client;
	char match[512];

	client = name ? calloc(1, sizeof(*client)) : NULL;
	if (!client)
		return NULL;
	client->name = strdup(name);
	if (!client->name) {
		free(client);
		return NULL;
	}
	client->uid = (uid_t)-1;
	LIST_INSERT_HEAD(&clients, client, entry);
	snprintf(match, sizeof(match),
		 "type='signal',sender='" BROKER "',member='NameOwnerChanged',arg0='%s',arg2=''",
		 name);
	if (sd_bus_add_match_async(bus, &client->watch, match, on_gone, on_watching, client) < 0 ||
	    sd_bus_call_method_async(bus, &client->query, BROKER, BROKER_PATH, BROKER,
				     "GetConnectionCredentials", on_credentials, client, "s",
				     name) < 0) {
		client_drop(client);
		return NULL;
	}
	return client;
}

int client_screen(sd_bus_message *message)
{
	struct client *client;

	for (size_t i = 0; i < ARRAY_SIZE(open_methods); i++)
		if (sd_bus_message_is_method_call(message, open_methods[i].interface,
						  open_methods[i].member) > 0)
			return 0;

	client = client_find(message) ?: client_new(message);
	if (!client)
		return call_refuse(message, -ENOMEM);
	if (client->known && client->may_act)
		return 0;
	if (client->known)
		return call_refuse(
			message,
			fail(-EACCES,
			     "only members of the group %s may do this; join it, and log in again",
			     manager_config()->group));
	if (client->held_count == HELD_MAX)
		return call_refuse(message,
				   fail(-E2BIG, "too many calls at once; wait for replies"));
	client->held[client->held_count++] = sd_bus_message_ref(message);
	return 1;
}

int client_user(sd_bus_message *message, uid_t *uid)
{
	const struct client *client = client_find(message);

	if (!client || !client->may_act)
		return -EACCES;
	*uid = client->uid;
	return 0;
}
