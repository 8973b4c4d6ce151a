// SPDX-License-Identifier: GPL-2.0-or-later
/* Calls of the victim's Motion interface, each from a connection of its own and with no process. */
#include <systemd/sd-bus.h>

#include "faults.h"

#define VICTIM_MOTION "io.linmotd1", "/io/linmotd1/drive/x", "io.linmotd1.Motion"

struct call {
	const char *method;
	sd_bus *bus;
	bool answered;
	int result;
};

static int connect_call(struct call *call)
{
	const char *name;

	if (sd_bus_open_system(&call->bus) < 0 || sd_bus_get_unique_name(call->bus, &name) < 0)
		return fail("cannot connect to D-Bus");
	return 0;
}

static int take_answer(sd_bus_message *reply, void *data, sd_bus_error *unused)
{
	const sd_bus_error *error = sd_bus_message_get_error(reply);
	struct call *call = data;

	call->answered = true;
	call->result = error ? fail("%s fails: %s", call->method, error->message) : 0;
	return 0;
}

/* Without @callback the message says that no reply is expected. */
static int send_call(struct call *call, sd_bus_message_handler_t callback)
{
	if (sd_bus_call_method_async(call->bus, NULL, VICTIM_MOTION, call->method, callback, call,
				     "") < 0 ||
	    sd_bus_flush(call->bus) < 0)
		return fail("cannot send %s", call->method);
	return 0;
}

static int await_answer(struct call *call)
{
	while (!call->answered) {
		int ret = sd_bus_process(call->bus, NULL);

		if (ret < 0 || (!ret && sd_bus_wait(call->bus, UINT64_MAX) < 0))
			return fail("%s gets no answer", call->method);
	}
	return call->result;
}

int call_motion(const char *method)
{
	struct call call = { .method = method };
	int ret = connect_call(&call) ?: send_call(&call, take_answer) ?: await_answer(&call);

	sd_bus_close_unref(call.bus);
	return ret;
}

/* This program outranks the broker and the daemon, so it has left before either sees the call. */
int call_and_leave(const char *method)
{
	struct call call = { .method = method };
	int ret = connect_call(&call) ?: send_call(&call, NULL);

	sd_bus_close_unref(call.bus);
	return ret;
}

int call_twice_at_once(const char *method)
{
	struct call one = { .method = method }, two = one;
	bool failed = connect_call(&one) || connect_call(&two) || send_call(&one, take_answer) ||
		      send_call(&two, take_answer) || await_answer(&one) || await_answer(&two);

	sd_bus_close_unref(one.bus);
	sd_bus_close_unref(two.bus);
	return failed ? -1 : 0;
}

int abort_then_stop(const char *unused)
{
	return call_motion("Abort") ?: call_motion("Stop");
}

int stop_behind_a_stop(const char *unused)
{
	return owner_order(VICTIM, ORDER_TRIP_AND_QUEUE_RESTART) ?: call_motion("Stop");
}
