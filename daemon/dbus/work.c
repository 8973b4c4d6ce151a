// SPDX-License-Identifier: GPL-2.0-or-later
#include "dbus/work.h"

#include <errno.h>
#include <string.h>

#include "base/failure.h"
#include "dbus/client.h"

/* A client's share of a drive, and a user's, leave room in DRIVE_LOCK_WAITERS_MAX for others. */
#define CLIENT_DRIVE_MAX 8
#define USER_DRIVE_MAX	 24
#define CLIENT_MAX	 64
#define USER_MAX	 128
#define TOTAL_MAX	 256
/* Stops are counted apart. Their handlers have recorded them, so this limits only the waiting. */
#define URGENT_MAX 1024

#define MESSAGE_SIZE_MAX (CALL_DATA_MAX + 65536)
/* Each takes the loop about a microsecond. An array of numbers counts as one. */
#define VALUES_MAX    16384
#define USER_SIZE_MAX (8 * MESSAGE_SIZE_MAX)

static LIST_HEAD(, work) works;

/* Adds about the size of the arguments, and their number. Gives up once one is past its limit. */
static void measure(sd_bus_message *message, size_t *size, size_t *values)
{
	const char *contents, *text;
	const void *bytes;
	size_t length;
	char type;

	while (*size <= MESSAGE_SIZE_MAX && *values <= VALUES_MAX &&
	       sd_bus_message_peek_type(message, &type, &contents) > 0) {
		++*values;
		length = 4;
		if (type == 'a' && strchr("ybnqiuxtd", contents[0])) {
			sd_bus_message_read_array(message, contents[0], &bytes, &length);
		} else if (strchr("sog", type) &&
			   sd_bus_message_read_basic(message, type, &text) > 0) {
			length += strlen(text);
		} else if (contents &&
			   sd_bus_message_enter_container(message, type, contents) > 0) {
			measure(message, size, values);
			sd_bus_message_exit_container(message);
		} else {
			sd_bus_message_skip(message, NULL);
		}
		*size += length ?: 4;
	}
}

static const char *client_of(const struct work *work)
{
	return sd_bus_message_get_sender(work->call.message);
}

static int check_size(struct work *work)
{
	size_t values = 0;

	sd_bus_message_rewind(work->call.message, true);
	measure(work->call.message, &work->size, &values);
	if (work->size > MESSAGE_SIZE_MAX)
		return fail(-E2BIG, "the call is too long; the limit is %d MiB",
			    CALL_DATA_MAX >> 20);
	if (values > VALUES_MAX)
		return fail(-E2BIG, "the call has too many values; the limit is %d", VALUES_MAX);
	return 0;
}

static int check_urgent(void)
{
	const struct work *other;
	unsigned int count = 0;

	LIST_FOREACH(other, &works, entry)
		count += !!(other->flags & CALL_URGENT);
	if (count >= URGENT_MAX)
		return fail(-E2BIG, "%d stops wait for their end already; read the drive's state",
			    URGENT_MAX);
	return 0;
}

static int check_limits(const struct work *work)
{
	unsigned int client = 0, user = 0, client_drive = 0, user_drive = 0, total = 0;
	const struct work *other;
	size_t size = work->size;

	LIST_FOREACH(other, &works, entry) {
		bool same_client = strcmp(client_of(other), client_of(work)) == 0;
		bool same_drive = work->call.drive && other->call.drive == work->call.drive;
		bool same_user = other->uid == work->uid;

		if (other->flags & CALL_URGENT)
			continue;
		total++;
		client += same_client;
		user += same_user;
		client_drive += same_client && same_drive;
		user_drive += same_user && same_drive;
		size += same_user ? other->size : 0;
	}
	if (client >= CLIENT_MAX || client_drive >= CLIENT_DRIVE_MAX)
		return fail(-E2BIG, "too many calls at once; keep to %d for a drive and %d in all",
			    CLIENT_DRIVE_MAX, CLIENT_MAX);
	if (user >= USER_MAX || user_drive >= USER_DRIVE_MAX || size > USER_SIZE_MAX ||
	    total >= TOTAL_MAX)
		return fail(-E2BIG, "too much work is waiting; try again when some has ended");
	return 0;
}

static void run(void *data)
{
	struct work *work = data;
	sd_bus_message *message = work->call.message;
	struct drive *drive = work->call.drive;
	bool locked = drive && work->flags & CALL_LOCK;
	int ret = task_check();

	progress_follow(work->progress.report ? &work->progress : NULL);
	sd_bus_message_rewind(message, true);
	if (ret == 0 && locked)
		ret = drive_lock(drive);
	if (ret == 0) {
		ret = work->function(&work->call);
		if (locked)
			drive_unlock(drive);
	}
	if (ret == -ECANCELED && drive && drive->removed)
		ret = drive_check_online(drive);
	else if (ret == -ECANCELED && failure_current()->error != ret)
		fail(ret, "cancelled");

	progress_follow(NULL);
	LIST_REMOVE(work, entry);
	work->task = NULL;
	work->finish(work, ret);
	sd_bus_message_unref(message);
	drive_unref(drive);
}

/* The work may be freed before its task has ended, so the task gets no handle in it. */
int work_start(struct work *work, sd_bus_message *message, struct drive *drive)
{
	static struct task *started;
	int ret;

	work->call.message = message;
	work->call.drive = drive;
	work->call.arrived_us = call_now();
	ret = client_user(message, &work->uid, &work->call.pid);
	/* The client of a stop may be gone. */
	if (work->flags & CALL_URGENT)
		ret = check_urgent();
	else if (ret == 0)
		ret = check_size(work) ?: check_limits(work);
	ret = ret ?: task_start(&started, drive, run, work);
	if (ret < 0)
		return ret;
	work->task = started;
	sd_bus_message_ref(message);
	drive_ref(drive);
	LIST_INSERT_HEAD(&works, work, entry);
	return 0;
}

void work_renew(const char *name, uint64_t lease_us)
{
	struct work *work;

	LIST_FOREACH(work, &works, entry)
		if (strcmp(client_of(work), name) == 0)
			work->call.lease_us = lease_us;
}

void work_client_left(const char *name)
{
	struct work *work;

	LIST_FOREACH(work, &works, entry)
		if (work->flags & CALL_BOUND && strcmp(client_of(work), name) == 0)
			task_cancel(work->task);
}

static void finish(struct work *work, int result)
{
	if (result >= 0 && sd_bus_message_get_expect_reply(work->call.message))
		result = call_send(work->call.reply);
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
	if (call_is_stop(message))
		work->flags |= CALL_URGENT;
	if (!(work->flags & CALL_URGENT))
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
