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

#include "base/failure.h"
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
#define NEWCOMER ":1.5"
#define DAEMON	 ":1.9"

static struct sd_bus *served, *peer;
static struct condition job_may_end;
static unsigned int handled, stops, moves, refusals;
static struct call last_call;
/* The probes that the broker lets through, and what it says to the others. */
static const char *passing = "", *denial = SD_BUS_ERROR_ACCESS_DENIED;
static size_t result_size;
/* The last reply's error, or empty, and the last job that was started. */
static char outcome[64], job[64];

static int do_stop(struct call *call)
{
	stops++;
	last_call = *call;
	return 0;
}

static int do_move(struct call *call)
{
	moves++;
	return 0;
}

static int do_make_file(struct call *call)
{
	static const char bytes[1000];

	return result_add(call->reply, "count", "u", 3) ?:
		       result_add_array(call->reply, "data", "ay", bytes, sizeof(bytes));
}

static int do_wait(struct call *call)
{
	return task_wait(&job_may_end, TASK_FOREVER);
}

static int do_nothing(struct call *call)
{
	return 0;
}

static int method_stop(sd_bus_message *message, void *data, sd_bus_error *error)
{
	handled++;
	return call_start(message, NULL, 0, do_stop);
}

CALL_METHOD(method_abort, 0, do_wait)
CALL_METHOD(method_move, 0, do_move)
JOB_METHOD(method_file, "file", 0, do_make_file)
JOB_METHOD(method_long, "long", 0, do_wait)
JOB_METHOD(method_short, "short", 0, do_nothing)

static const sd_bus_vtable vtable[] = {
	SD_BUS_VTABLE_START(0),
	SD_BUS_METHOD("Stop", NULL, NULL, method_stop, 0),
	SD_BUS_METHOD("Freeze", "b", NULL, method_stop, 0),
	SD_BUS_METHOD("Abort", NULL, NULL, method_abort, 0),
	SD_BUS_METHOD("Move", NULL, NULL, method_move, 0),
	SD_BUS_METHOD("Many", "as", NULL, method_move, 0),
	SD_BUS_METHOD("File", NULL, "o", method_file, 0),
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
		sd_bus_message_append(reply, "a{sv}", 2, "ProcessID", "u", 4321, "UnixUserID", "u",
				      strcmp(name, STRANGER) == 0 ? 54321 : 0);
	}
	send_as(BROKER, reply);
}

static void answer_probe(sd_bus_message *probe)
{
	bool passes = strstr(passing, sd_bus_message_get_member(probe));
	sd_bus_message *reply;

	if (passes)
		sd_bus_message_new_method_return(probe, &reply);
	else
		sd_bus_message_new_method_errorf(probe, &reply, denial, "no");
	send_as(passes ? DAEMON : BROKER, reply);
}

static void answer_broker_call(sd_bus_message *message)
{
	sd_bus_message *reply;

	sd_bus_message_new_method_return(message, &reply);
	if (sd_bus_message_is_method_call(message, BROKER, "Hello"))
		sd_bus_message_append(reply, "s", DAEMON);
	send_as(BROKER, reply);
}

static void read_results(sd_bus_message *message)
{
	const void *bytes;

	assert_true(sd_bus_message_enter_container(message, 'a', "{sv}") > 0);
	if (sd_bus_message_at_end(message, false))
		return;
	assert_true(sd_bus_message_skip(message, "{sv}") > 0);
	assert_true(sd_bus_message_enter_container(message, 'e', "sv") > 0);
	assert_true(sd_bus_message_skip(message, "s") > 0);
	assert_true(sd_bus_message_enter_container(message, 'v', "ay") > 0);
	assert_true(sd_bus_message_read_array(message, 'y', &bytes, &result_size) > 0);
}

static int on_peer_message(sd_bus_message *message, void *data, sd_bus_error *unused)
{
	const sd_bus_error *error = sd_bus_message_get_error(message);
	const char *path;

	if (sd_bus_message_is_method_call(message, BROKER, "GetConnectionCredentials")) {
		identify(message);
	} else if (sd_bus_message_is_method_call(message, BROKER, NULL)) {
		answer_broker_call(message);
	} else if (sd_bus_message_is_method_call(message, NULL, NULL)) {
		answer_probe(message);
	} else if (!sd_bus_message_is_signal(message, NULL, NULL)) {
		snprintf(outcome, sizeof(outcome), "%s", error ? error->name : "");
		refusals += !!error;
		if (sd_bus_message_has_signature(message, "a{sv}"))
			read_results(message);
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

static sd_bus_message *new_call(const char *path, const char *interface, const char *member)
{
	sd_bus_message *message;

	assert_true(sd_bus_message_new_method_call(peer, &message, DBUS_NAME, path, interface,
						   member) >= 0);
	return message;
}

static void post(const char *client, sd_bus_message *message)
{
	uint64_t cookie;

	sd_bus_message_set_sender(message, client);
	/* Without a cookie, sd-bus would ask for no reply. */
	assert_true(sd_bus_send(peer, message, &cookie) >= 0);
	sd_bus_message_unref(message);
}

static const char *call(const char *client, const char *path, const char *interface,
			const char *member)
{
	post(client, new_call(path, interface, member));
	return settle();
}

static void post_freeze(const char *client, int frozen)
{
	sd_bus_message *message = new_call(DBUS_PATH, MOTION, "Freeze");

	sd_bus_message_append(message, "b", frozen);
	post(client, message);
}

static int reset_counts(void **state)
{
	handled = stops = moves = refusals = 0;
	return 0;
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
	sd_bus_set_bus_client(bus, !server);
	sd_bus_set_trusted(bus, true);
	sd_bus_add_filter(bus, NULL, filter, NULL);
	assert_true(sd_bus_start(bus) >= 0);
	assert_true(sd_bus_attach_event(bus, task_loop(), 0) >= 0);
	return bus;
}

static int connect_ends(void **state)
{
	int fds[2];

	assert_int_equal(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, fds), 0);
	served = open_end(fds[0], false, screen);
	peer = open_end(fds[1], true, on_peer_message);
	assert_true(clients_watch(served, jobs_client_left) >= 0);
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

static void a_member_stops_and_a_stranger_does_not(void **state)
{
	assert_string_equal(call(STRANGER, DBUS_PATH, MOTION, "Stop"),
			    DBUS_NAME ".Error.AccessDenied");
	assert_int_equal(stops, 0);
	assert_string_equal(call(MEMBER, DBUS_PATH, MOTION, "Stop"), "");
	assert_int_equal(stops, 1);
}

static void a_call_knows_its_place_and_its_process(void **state)
{
	uint64_t before_us = call_now();

	assert_true(call_now() > before_us);
	call(MEMBER, DBUS_PATH, MOTION, "Stop");
	assert_in_range(last_call.arrived_us, before_us + 2, call_now() - 1);
	assert_int_equal(last_call.pid, 4321);
}

static void only_a_strict_broker_vouches_for_a_client_that_left(void **state)
{
	static const char *const lax[] = { "",
					   "Stop",
					   "Stop Member",
					   "Stop Stranger",
					   "Member Stranger",
					   "Stop Member Stranger" };

	for (size_t i = 0; i < ARRAY_SIZE(lax); i++) {
		passing = lax[i];
		call(GONE, DBUS_PATH, MOTION, "Stop");
	}
	passing = "Member";
	denial = SD_BUS_ERROR_LIMITS_EXCEEDED;
	call(GONE, DBUS_PATH, MOTION, "Stop");
	assert_int_equal(handled, 0);

	denial = SD_BUS_ERROR_ACCESS_DENIED;
	call(GONE, DBUS_PATH, MOTION, "Stop");
	passing = "Stranger";
	call(GONE, DBUS_PATH, MOTION, "Stop");
	assert_int_equal(stops, 2);
}

static void a_client_that_left_starts_nothing(void **state)
{
	passing = "Member";
	post(GONE, new_call(DBUS_PATH, MOTION, "Move"));
	post_freeze(GONE, true);
	post_freeze(GONE, false);
	post(GONE, new_call(DBUS_PATH, MOTION, "Stop"));
	call(GONE, DBUS_PATH, MOTION, "Move");
	assert_int_equal(stops, 2);
	assert_int_equal(moves, 0);
}

static void a_client_that_left_cancels_a_job(void **state)
{
	passing = "Member";
	call(MEMBER, DBUS_PATH, MOTION, "Long");
	call(GONE, job, JOB, "Cancel");
	assert_string_equal(call(MEMBER, job, JOB, "Wait"), DBUS_NAME ".Error.Cancelled");
}

static void a_stop_passes_the_limit_on_held_calls(void **state)
{
	for (int i = 0; i < 130; i++)
		post(NEWCOMER, new_call(DBUS_PATH, MOTION, "Move"));
	post_freeze(NEWCOMER, true);
	call(NEWCOMER, DBUS_PATH, MOTION, "Stop");
	assert_int_equal(moves, 128);
	assert_int_equal(stops, 2);
	assert_int_equal(refusals, 2);
}

static void stops_and_other_work_have_limits_of_their_own(void **state)
{
	for (int i = 0; i < 64; i++)
		assert_string_equal(call(MEMBER, DBUS_PATH, MOTION, "Long"), "");
	assert_string_equal(call(MEMBER, DBUS_PATH, MOTION, "Move"),
			    DBUS_NAME ".Error.LimitExceeded");
	for (int i = 0; i < 300; i++)
		assert_string_equal(call(MEMBER, DBUS_PATH, MOTION, "Abort"), "no reply");
	post_freeze(MEMBER, true);
	assert_string_equal(settle(), "");
	assert_string_equal(call(OTHER, DBUS_PATH, MOTION, "Move"), "");
	end_long_job();
	assert_int_equal(refusals, 1);
}

static void a_call_of_countless_values_is_refused(void **state)
{
	sd_bus_message *message = new_call(DBUS_PATH, MOTION, "Many");

	sd_bus_message_open_container(message, 'a', "s");
	for (int i = 0; i < 16384; i++)
		sd_bus_message_append(message, "s", "");
	sd_bus_message_close_container(message);
	post(MEMBER, message);
	assert_string_equal(settle(), DBUS_NAME ".Error.LimitExceeded");
}

static void a_waiter_gets_a_copy_of_the_results(void **state)
{
	call(MEMBER, DBUS_PATH, MOTION, "File");
	assert_string_equal(call(MEMBER, job, JOB, "Wait"), "");
	assert_int_equal(result_size, 1000);
}

static void only_stops_pass_at_the_daemons_end(void **state)
{
	clients_refuse_calls();
	task_cancel_all();
	assert_string_equal(call(MEMBER, DBUS_PATH, MOTION, "Move"), DBUS_NAME ".Error.Busy");
	post_freeze(MEMBER, false);
	assert_string_equal(settle(), DBUS_NAME ".Error.Busy");
	assert_string_equal(call(STRANGER, DBUS_PATH, MOTION, "Stop"),
			    DBUS_NAME ".Error.AccessDenied");
	assert_int_equal(handled, 0);
	assert_string_not_equal(call(MEMBER, DBUS_PATH, MOTION, "Stop"), "no reply");
	assert_int_equal(handled, 1);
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

#define COUNTED(test) cmocka_unit_test_setup(test, reset_counts)

int main(void)
{
	const struct CMUnitTest tests[] = {
		COUNTED(a_member_stops_and_a_stranger_does_not),
		COUNTED(a_call_knows_its_place_and_its_process),
		COUNTED(only_a_strict_broker_vouches_for_a_client_that_left),
		COUNTED(a_client_that_left_starts_nothing),
		COUNTED(a_client_that_left_cancels_a_job),
		COUNTED(a_stop_passes_the_limit_on_held_calls),
		COUNTED(stops_and_other_work_have_limits_of_their_own),
		COUNTED(a_call_of_countless_values_is_refused),
		COUNTED(a_waiter_gets_a_copy_of_the_results),
		cmocka_unit_test(a_waiter_that_left_has_fetched_nothing),
		cmocka_unit_test(a_long_job_outlasts_those_that_ended_before_it),
		cmocka_unit_test(every_homing_method_is_offered),
		COUNTED(only_stops_pass_at_the_daemons_end),
	};

	return cmocka_run_group_tests(tests, connect_ends, close_ends);
}
