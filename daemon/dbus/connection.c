// SPDX-License-Identifier: GPL-2.0-or-later
#include "dbus/connection.h"

#include <errno.h>
#include <sys/param.h>
#include <systemd/sd-daemon.h>

#include "base/failure.h"
#include "base/log.h"
#include "dbus/call.h"
#include "dbus/client.h"
#include "dbus/job.h"
#include "dbus/objects.h"

#define DEFAULT_ADDRESS "unix:path=/run/dbus/system_bus_socket"
#define RETRY_MAX_US	(2 * US_PER_S)

static struct {
	sd_event_source *retry;
	unsigned int failures;
} connection;

static void retry_later(int error)
{
	uint64_t pause_us;

	if (!connection.failures)
		log_line(LOG_WARNING, "%s; the drives run on, and linmotd keeps trying",
			 failure_text(error));
	if (dbus_connection)
		sd_bus_detach_event(dbus_connection);
	dbus_connection = sd_bus_close_unref(dbus_connection);
	clients_drop_all();
	pause_us = task_backoff_us(&connection.failures);
	sd_event_source_set_time(connection.retry, task_now_us() + MIN(pause_us, RETRY_MAX_US));
	sd_event_source_set_enabled(connection.retry, SD_EVENT_ONESHOT);
}

static int on_message(sd_bus_message *message, void *data, sd_bus_error *error)
{
	if (sd_bus_message_is_signal(message, "org.freedesktop.DBus.Local", "Disconnected")) {
		retry_later(fail(-ECONNRESET, "the D-Bus broker is gone"));
		return 1;
	}
	/* Anyone may send a signal, and sd-bus would read all of it to see whether it matches. */
	if (!sd_bus_message_is_method_call(message, NULL, NULL))
		return !dbus_is_from_broker(message);
	return client_screen(message);
}

static int connect_bus(void)
{
	const char *address = secure_getenv("DBUS_SYSTEM_BUS_ADDRESS") ?: DEFAULT_ADDRESS;
	int ret = sd_bus_new(&dbus_connection);

	/* Trusted turns sd-bus's own check off, which knows no groups. client_screen() decides. */
	if (ret >= 0)
		ret = sd_bus_set_address(dbus_connection, address);
	if (ret >= 0)
		ret = sd_bus_set_bus_client(dbus_connection, true);
	if (ret >= 0)
		ret = sd_bus_set_trusted(dbus_connection, true);
	if (ret >= 0)
		ret = sd_bus_start(dbus_connection);
	if (ret >= 0)
		ret = sd_bus_add_filter(dbus_connection, NULL, on_message, NULL);
	if (ret >= 0)
		ret = clients_watch(dbus_connection, jobs_client_left);
	if (ret >= 0)
		ret = objects_register(dbus_connection);
	if (ret >= 0)
		ret = jobs_register(dbus_connection);
	if (ret >= 0)
		ret = sd_bus_attach_event(dbus_connection, task_loop(), SD_EVENT_PRIORITY_NORMAL);
	return ret < 0 ? fail(ret, "cannot reach the D-Bus broker: %m") : 0;
}

static int on_name(sd_bus_message *reply, void *data, sd_bus_error *error)
{
	uint32_t result = 0;

	if (sd_bus_message_is_method_error(reply, NULL) ||
	    sd_bus_message_read(reply, "u", &result) < 0 || result != 1) {
		retry_later(fail(-EACCES, "cannot get the D-Bus name " DBUS_NAME));
		return 0;
	}
	log_line(LOG_INFO, "on D-Bus again");
	connection.failures = 0;
	return 0;
}

static int on_retry(sd_event_source *source, uint64_t now_us, void *data)
{
	int ret = connect_bus();

	if (ret == 0)
		ret = sd_bus_request_name_async(dbus_connection, NULL, DBUS_NAME, 0, on_name, NULL);
	if (ret < 0)
		retry_later(ret);
	return 0;
}

int dbus_open(void)
{
	int ret = sd_event_add_time(task_loop(), &connection.retry, CLOCK_MONOTONIC, TASK_FOREVER,
				    US_PER_MS, on_retry, NULL);

	if (ret < 0)
		return ret;
	/* Waiting here keeps a second daemon from removing the buses of the first. */
	ret = connect_bus() ?: sd_bus_request_name(dbus_connection, DBUS_NAME, 0);
	if (ret == -EEXIST)
		return fail(ret, "another linmotd runs; stop it first, or use `linmotctl reload`");
	if (ret == -EACCES && sd_bus_is_ready(dbus_connection) > 0)
		return fail(ret, "D-Bus denies the name " DBUS_NAME "; install " DBUS_NAME
				 ".conf, and run as root or linmot");
	if (ret < 0)
		retry_later(ret);
	sd_notify(0, "READY=1");
	return 0;
}

void dbus_close(void)
{
	jobs_drop_finished();
	clients_drop_all();
	dbus_connection = sd_bus_flush_close_unref(dbus_connection);
	connection.retry = sd_event_source_disable_unref(connection.retry);
}
