// SPDX-License-Identifier: GPL-2.0-or-later
/* Calls and jobs whose clients come and go. One peer on a socket pair plays broker and clients. */
#include <linmot.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>

#include "core/failure.h"
#include "dbus/arguments.h"
#include "dbus/client.h"
#include "dbus/job.h"

/* Last, since its macro fail() has the name of one of the daemon's functions. */
#include <cmocka.h>

#define BROKER "org.freedesktop.DBus"
#define MOTION DBUS_NAME ".Motion"
#define JOB    DBUS_NAME ".Job"

#define MEMBER	 ":1.1"
#define OTHER	 ":1.2"
#define STRANGER ":1.3"
#define GONE	 ":1.4"

static struct sd_bus *served, *peer;
static struct condition job_may_end;
static unsigned int stops;
/* The last reply's error, or empty, and the last job that was started. */
static char outcome[64], job[64];

static int do_stop(struct call *call)
{
	stops++;
	return 0;
}

static int do_wait(struct call *call)
{
	return task_wait(&job_may_end, TASK_FOREVER);
}

static int do_nothing(struct call *call)
{
	return 0;
}

CALL_METHOD(method_stop, CALL_URGENT, do_stop)
JOB_METHOD(method_long, "long", 0, do_wait)
JOB_METHOD(method_short, "short", 0, do_nothing)

static const sd_bus_vtable vtable[] = {
	SD_BUS_VTABLE_START(0),
	SD_BUS_METHOD("Stop", NULL, NULL, method_stop, 0),
	SD_BUS_METHOD("Long", NULL, "o", method_long, 0),
	SD_BUS_METHOD("Short", NULL, "o", method_short, 0),
	SD_BUS_VTABLE_END,
};

static int screen(sd_bus_message *message, void *data, sd_bus_error *error)
{
	return sd_bus_message_is_method_call(message, NULL, NULL) ? client_screen(message) : 0;
}

static void send_as(const char *sender, sd_bus_message *message)
{
	assert_true(sd_bus_message_set_sender(message, sender) >= 0);
	assert_true(sd_bus_send(peer, message, NULL) >= 0);
	sd_bus_message_unref(message);
}

static void identify(sd_bus_message *query)
{
	sd_bus_message *reply;
	const char *name;

	assert_true(sd_bus_message_read(query, "s", &name) > 0);
	if (strcmp(name, GONE) == 0) {
		sd_bus_message_new_method_errorf(query, &reply, BROKER ".Error.NameHasNoOwner",
						 "gone");
	} else {
		sd_bus_message_new_method_return(query, &reply);
		sd_bus_message_append(reply, "a{sv}", 1, "UnixUserID", "u",
				      strcmp(name, STRANGER) == 0 ? 54321 : 0);
	}
	send_as(BROKER, reply);
}

static int on_peer_message(sd_bus_message *message, void *data, sd_bus_error *unused)
{
	const sd_bus_error *error = sd_bus_message_get_error(message);
	const char *path;

	if (sd_bus_message_is_method_call(message, BROKER, "GetConnectionCredentials")) {
		identify(message);
	} else if (!sd_bus_message_is_signal(message, NULL, NULL)) {
		snprintf(outcome, sizeof(outcome), "%s", error ? error->name : "");
		if (sd_bus_message_has_signature(message, "o") &&
		    sd_bus_message_read(message, "o", &path) > 0)
			snprintf(job, sizeof(job), "%s", path);
	}
	return 1;
}

static const char *settle(void)
{
	strcpy(outcome, "no reply");
	while (sd_event_run(task_loop(), 0) > 0)
		;
	return outcome;
}

static const char *call(const char *client, const char *path, const char *interface,
			const char *member)
{
	sd_bus_message *message;
	uint64_t cookie;

	assert_true(sd_bus_message_new_method_call(peer, &message, NULL, path, interface, member) >=
		    0);
	sd_bus_message_set_sender(message, client);
	/* Without a cookie, sd-bus would ask for no reply. */
	assert_true(sd_bus_send(peer, message, &cookie) >= 0);
	sd_bus_message_unref(message);
	return settle();
}

static void leave(const char *client)
{
	sd_bus_message *signal;

	sd_bus_message_new_signal(peer, &signal, "/org/freedesktop/DBus", BROKER,
				  "NameOwnerChanged");
	sd_bus_message_append(signal, "sss", client, client, "");
	send_as(BROKER, signal);
	settle();
}

static void end_long_job(void)
{
	condition_signal(&job_may_end);
	settle();
	/* Beyond the accuracy of the timer that would drop it. */
	sd_event_run(task_loop(), 5 * US_PER_MS);
	settle();
}

static struct sd_bus *open_end(int fd, bool server, sd_bus_message_handler_t filter)
{
	sd_bus *bus;

	assert_true(sd_bus_new(&bus) >= 0);
	sd_bus_set_fd(bus, fd, fd);
	if (server)
		sd_bus_set_server(bus, true, (sd_id128_t){ .bytes = { 1 } });
	sd_bus_set_trusted(bus, true);
	sd_bus_add_filter(bus, NULL, filter, NULL);
	assert_true(sd_bus_start(bus) >= 0);
	assert_true(sd_bus_attach_event(bus, task_loop(), 0) >= 0);
	return bus;
}

static int connect_ends(void **state)
{
	int fds[2];

	assert_int_equal(socketpair(AF_UNIX, SOCK_STREAM, 0, fds), 0);
	served = open_end(fds[0], true, screen);
	peer = open_end(fds[1], false, on_peer_message);
	assert_true(clients_watch(served) >= 0);
	assert_true(jobs_register(served) >= 0);
	assert_true(sd_bus_add_object_vtable(served, NULL, DBUS_PATH, MOTION, vtable, NULL) >= 0);
	settle();
	return 0;
}

static int close_ends(void **state)
{
	jobs_drop_finished();
	clients_drop_all();
	sd_bus_close_unref(served);
	sd_bus_close_unref(peer);
	return 0;
}

static void only_a_known_member_stops(void **state)
{
	assert_string_equal(call(GONE, DBUS_PATH, MOTION, "Stop"), "no reply");
	assert_string_equal(call(STRANGER, DBUS_PATH, MOTION, "Stop"),
			    DBUS_NAME ".Error.AccessDenied");
	assert_int_equal(stops, 0);
	assert_string_equal(call(MEMBER, DBUS_PATH, MOTION, "Stop"), "");
	assert_int_equal(stops, 1);
}

static void a_waiter_that_left_has_fetched_nothing(void **state)
{
	assert_string_equal(call(MEMBER, DBUS_PATH, MOTION, "Long"), "");
	for (int i = 0; i < 10; i++) {
		assert_string_equal(call(OTHER, job, JOB, "Wait"), "no reply");
		leave(OTHER);
	}
	end_long_job();
	assert_string_equal(call(MEMBER, job, JOB, "Wait"), "");
}

static void a_long_job_outlasts_those_that_ended_before_it(void **state)
{
	char first[sizeof(job)];

	assert_string_equal(call(MEMBER, DBUS_PATH, MOTION, "Long"), "");
	strcpy(first, job);
	for (int i = 0; i < 70; i++)
		assert_string_equal(call(MEMBER, DBUS_PATH, MOTION, "Short"), "");
	end_long_job();
	assert_string_equal(call(MEMBER, first, JOB, "Wait"), "");
}

static void every_homing_method_is_offered(void **state)
{
	const char *names[UINT8_MAX] = {};
	int ret;

	for (unsigned int i = 0; linmot_homing_method_name(i); i++)
		names[i] = linmot_homing_method_name(i);
	ret = choose_word("homing method", "sideways", names);
	assert_true(ret < 0);
	for (unsigned int i = 0; names[i]; i++)
		assert_non_null(strstr(failure_text(ret), names[i]));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(only_a_known_member_stops),
		cmocka_unit_test(a_waiter_that_left_has_fetched_nothing),
		cmocka_unit_test(a_long_job_outlasts_those_that_ended_before_it),
		cmocka_unit_test(every_homing_method_is_offered),
	};

	return cmocka_run_group_tests(tests, connect_ends, close_ends);
}
