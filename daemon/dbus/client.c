// SPDX-License-Identifier: GPL-2.0-or-later
#include "dbus/client.h"

#include <errno.h>
#include <grp.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "base/failure.h"
#include "base/offload.h"
#include "dbus/call.h"
#include "dbus/policy.h"

#define BROKER_PATH	     "/org/freedesktop/DBus"
#define GROUP		     "linmot"
#define GROUP_ENTRY_SIZE_MAX (4 * 1024 * 1024)
#define HELD_MAX	     128
/* Stops have more room, enough for each kind of stop for each drive. */
#define HELD_STOPS_MAX 4096

/* What a user outside the group may ask, over all connections. A stop waits behind those calls. */
#define READS_PER_S 100
#define READS_BURST 200
#define READ_US	    (US_PER_S / READS_PER_S)

struct client {
	uid_t uid;
	pid_t pid;
	bool known;
	bool may_act;
	sd_bus_slot *query;
	/* Calls that came before the broker said who it is. */
	struct sd_bus_message **held;
	unsigned int held_count;

	LIST_ENTRY(client) entry;
	char name[];
};

static struct {
	gid_t gid;
	bool tried;
	bool found;
	struct task *search;
} group;

static LIST_HEAD(, client) clients;
static void (*client_left)(const char *name);
static bool refusing;
/* When each user's allowance is whole again. Those whose IDs collide share one. */
static uint64_t allowance_whole_us[61];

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
	{ DBUS_NAME ".Probe", "Stranger" },
};

static struct client *client_find(const char *name)
{
	struct client *client;

	LIST_FOREACH(client, &clients, entry)
		if (name && strcmp(client->name, name) == 0)
			return client;
	return NULL;
}

static void client_drop(struct client *client)
{
	client_left(client->name);
	LIST_REMOVE(client, entry);
	for (unsigned int i = 0; i < client->held_count; i++) {
		if (call_is_stop(client->held[i]))
			policy_submit(client->held[i]);
		sd_bus_message_unref(client->held[i]);
	}
	free(client->held);
	sd_bus_slot_unref(client->query);
	free(client);
}

void clients_drop_all(void)
{
	while (!LIST_EMPTY(&clients))
		client_drop(LIST_FIRST(&clients));
	policy_drop_all();
}

static int on_gone(sd_bus_message *signal, void *data, sd_bus_error *error)
{
	struct client *client;
	const char *name;

	if (!dbus_is_from_broker(signal) || sd_bus_message_read(signal, "s", &name) <= 0)
		return 0;
	client = client_find(name);
	if (client)
		client_drop(client);
	return 0;
}

/* The name service may block, and may need any amount of room. */
static int find_group(void *gid)
{
	struct group entry, *found = NULL;
	int err = ERANGE;

	for (size_t size = 4096; err == ERANGE && size <= GROUP_ENTRY_SIZE_MAX; size *= 2) {
		__autofree char *buffer = malloc(size);

		err = buffer ? getgrnam_r(GROUP, &entry, buffer, size, &found) : ENOMEM;
	}
	if (!found)
		return -ENOENT;
	*(gid_t *)gid = entry.gr_gid;
	return 0;
}

static void look_group_up(void *data)
{
	gid_t gid;

	if (offload(find_group, &gid) == 0) {
		group.gid = gid;
		group.found = true;
	}
}

/* If the broker refuses the match, sd-bus closes the connection: no client leaves unnoticed. */
int clients_watch(sd_bus *bus, void (*left)(const char *name))
{
	client_left = left;
	/* The first time is before the daemon moves anything. */
	if (!group.tried)
		look_group_up(NULL);
	group.tried = true;
	return sd_bus_add_match_async(bus, NULL,
				      "type='signal',sender='" DBUS_BROKER
				      "',member='NameOwnerChanged',arg2=''",
				      on_gone, NULL, NULL);
}

/* A group that was made after the daemon's start is found in time for later clients. */
static bool is_the_group(gid_t gid)
{
	if (!group.found && !group.search)
		task_start(&group.search, NULL, look_group_up, NULL);
	return group.found && gid == group.gid;
}

static bool has_group(sd_bus_message *reply)
{
	bool found = false;
	uint32_t gid;

	if (sd_bus_message_enter_container(reply, 'v', "au") < 0)
		return false;
	sd_bus_message_enter_container(reply, 'a', "u");
	while (sd_bus_message_read(reply, "u", &gid) > 0)
		found = found || is_the_group(gid);
	sd_bus_message_exit_container(reply);
	sd_bus_message_exit_container(reply);
	return found;
}

static void read_credentials(sd_bus_message *reply, struct client *client)
{
	const char *key;
	uint32_t uid, pid;

	if (sd_bus_message_enter_container(reply, 'a', "{sv}") < 0)
		return;
	while (sd_bus_message_enter_container(reply, 'e', "sv") > 0 &&
	       sd_bus_message_read(reply, "s", &key) > 0) {
		if (strcmp(key, "UnixUserID") == 0 &&
		    sd_bus_message_read(reply, "v", "u", &uid) > 0) {
			client->uid = uid;
			client->may_act |= uid == 0 || uid == geteuid();
		} else if (strcmp(key, "ProcessID") == 0 &&
			   sd_bus_message_read(reply, "v", "u", &pid) > 0) {
			client->pid = (pid_t)pid;
		} else if (strcmp(key, "UnixGroupIDs") == 0 && !client->may_act) {
			client->may_act = has_group(reply);
		} else {
			sd_bus_message_skip(reply, "v");
		}
		sd_bus_message_exit_container(reply);
	}
}

static int on_credentials(sd_bus_message *reply, void *data, sd_bus_error *error)
{
	struct client *client = data;

	if (sd_bus_message_is_method_error(reply, NULL) || !dbus_is_from_broker(reply)) {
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

/* The broker answers in order, so a client that leaves fails the query or trips the watch. */
static struct client *client_new(sd_bus *bus, const char *name)
{
	struct client *client = name ? calloc(1, sizeof(*client) + strlen(name) + 1) : NULL;

	if (!client)
		return NULL;
	strcpy(client->name, name);
	client->uid = (uid_t)-1;
	LIST_INSERT_HEAD(&clients, client, entry);
	if (sd_bus_call_method_async(bus, &client->query, DBUS_BROKER, BROKER_PATH, DBUS_BROKER,
				     "GetConnectionCredentials", on_credentials, client, "s",
				     name) < 0) {
		client_drop(client);
		return NULL;
	}
	return client;
}

static bool is_open(sd_bus_message *message)
{
	for (size_t i = 0; i < ARRAY_SIZE(open_methods); i++)
		if (sd_bus_message_is_method_call(message, open_methods[i].interface,
						  open_methods[i].member) > 0)
			return true;
	return false;
}

static int take_allowance(uid_t uid)
{
	uint64_t *whole_us = &allowance_whole_us[uid % ARRAY_SIZE(allowance_whole_us)];
	uint64_t now_us = task_now_us();

	if (*whole_us >= now_us + READS_BURST * READ_US)
		return fail(-E2BIG, "too many calls; keep to %d a second, or join the group " GROUP,
			    READS_PER_S);
	*whole_us = MAX(*whole_us, now_us) + READ_US;
	return 0;
}

static int check_stranger(const struct client *client, sd_bus_message *message)
{
	if (is_open(message))
		return take_allowance(client->uid);
	return fail(-EACCES,
		    "only members of the group " GROUP " may do this; join it, and log in again");
}

static int hold(struct client *client, sd_bus_message *message)
{
	struct sd_bus_message **held;

	if (client->held_count >= (call_is_stop(message) ? HELD_STOPS_MAX : HELD_MAX))
		return fail(-E2BIG, "too many calls at once; wait for replies");
	held = reallocarray(client->held, client->held_count + 1, sizeof(sd_bus_message *));
	if (!held)
		return fail(-ENOMEM, "%m");
	held[client->held_count++] = sd_bus_message_ref(message);
	client->held = held;
	return 1;
}

void clients_refuse_calls(void)
{
	refusing = true;
}

int client_screen(sd_bus_message *message)
{
	const char *name = sd_bus_message_get_sender(message);
	struct client *client;
	int ret = 0;

	/* The broker limits only the calls that await a reply, and a read without one is useless. */
	if (!sd_bus_message_get_expect_reply(message) && is_open(message))
		return 1;

	if (policy_answer_probe(message))
		return 1;
	if (policy_vouches(message))
		return 0;
	if (refusing && !call_is_stop(message))
		return call_refuse(message, fail(-EBUSY, "linmotd is stopping; try again later"));

	client = client_find(name) ?: client_new(sd_bus_message_get_bus(message), name);
	if (!client)
		ret = fail(-ENOMEM, "%m");
	else if (!client->known)
		ret = hold(client, message);
	else if (!client->may_act)
		ret = check_stranger(client, message);
	return ret < 0 ? call_refuse(message, ret) : ret;
}

int client_user(sd_bus_message *message, uid_t *uid, pid_t *pid)
{
	const struct client *client = client_find(sd_bus_message_get_sender(message));

	if (!client || !client->may_act)
		return -EACCES;
	*uid = client->uid;
	*pid = client->pid;
	return 0;
}
