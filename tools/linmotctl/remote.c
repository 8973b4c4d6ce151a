// SPDX-License-Identifier: GPL-2.0-or-later
/* Calls to linmotd, its jobs, and their failures in words. */
#include <errno.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#include "common/escape.h"
#include "linmotctl/ctl_private.h"

#define PROPERTIES   "org.freedesktop.DBus.Properties"
#define DRIVE_PREFIX CTL_PATH "/drive"
#define BUS_PREFIX   CTL_PATH "/bus"
#define CLEAR_LINE   "\r\033[K"

#define LEASE_MS 1000
#define RENEW_US 200000

static int connect_bus(struct ctl *ctl)
{
	const char *host = ctl_option(ctl, "host");
	int ret;

	if (ctl->bus && sd_bus_is_open(ctl->bus) > 0)
		return 0;
	if (host && !*host)
		return ctl_fail(ctl, -EINVAL, "the host is empty; write --host [USER@]HOST[:PORT]");
	ctl->bus = sd_bus_unref(ctl->bus);
	ret = host ? sd_bus_open_system_remote(&ctl->bus, host) : sd_bus_open_system(&ctl->bus);
	if (ret < 0 && host)
		return ctl_fail(ctl, ret, "cannot reach %s: %m; write --host [USER@]HOST[:PORT]",
				host);
	if (ret < 0)
		return ctl_fail(ctl, ret,
				"cannot reach the system's D-Bus: %m; start dbus.service");
	return 0;
}

static int new_call(struct ctl *ctl, const char *prefix, const char *name, const char *interface,
		    const char *method, sd_bus_message **call)
{
	__autofree char *path = NULL;
	int ret = connect_bus(ctl);
	char full[256];

	snprintf(full, sizeof(full), "%s%s", strchr(interface, '.') ? "" : CTL_SERVICE ".",
		 interface);
	if (ret >= 0 && name)
		ret = sd_bus_path_encode(prefix, name, &path);
	if (ret >= 0)
		ret = sd_bus_message_new_method_call(ctl->bus, call, CTL_SERVICE, path ?: prefix,
						     full, method);
	return ret < 0 ? ret : 0;
}

int ctl_new_call(struct ctl *ctl, const char *drive, const char *interface, const char *method,
		 sd_bus_message **call)
{
	return new_call(ctl, drive ? DRIVE_PREFIX : CTL_PATH, drive, interface, method, call);
}

int ctl_new_bus_call(struct ctl *ctl, const char *bus, const char *method, sd_bus_message **call)
{
	return new_call(ctl, BUS_PREFIX, bus, "Bus", method, call);
}

static int fail_lost(struct ctl *ctl)
{
	const char *host = ctl_option(ctl, "host");

	if (host)
		return ctl_fail(
			ctl, -ECONNRESET,
			"no connection to linmotd on %s; check that ssh can run systemd-stdio-bridge there",
			host);
	return ctl_fail(ctl, -ECONNRESET,
			"linmotd or D-Bus ended during the call; check the drive's "
			"status, and see `journalctl -u linmotd`");
}

static int fail_call(struct ctl *ctl, sd_bus_message *call)
{
	const char *path = sd_bus_message_get_path(call);
	const sd_bus_error *error = &ctl->error;
	__autofree char *name = NULL;

	if (sd_bus_error_has_names(error, SD_BUS_ERROR_SERVICE_UNKNOWN,
				   SD_BUS_ERROR_NAME_HAS_NO_OWNER) ||
	    strstr(error->name, ".Spawn.") || strstr(error->name, ".systemd1."))
		return ctl_fail(ctl, -ECONNREFUSED,
				"linmotd is not running; see `systemctl status linmotd`");
	if (sd_bus_error_has_names(error, SD_BUS_ERROR_NO_REPLY, SD_BUS_ERROR_DISCONNECTED))
		return fail_lost(ctl);
	if (sd_bus_error_has_name(error, SD_BUS_ERROR_ACCESS_DENIED))
		return ctl_fail(
			ctl, -EACCES,
			"only members of the group linmot may do this; join it, and log in again");
	if (sd_bus_error_has_name(error, SD_BUS_ERROR_UNKNOWN_OBJECT) &&
	    (sd_bus_path_decode(path, DRIVE_PREFIX, &name) > 0 ||
	     sd_bus_path_decode(path, BUS_PREFIX, &name) > 0))
		return ctl_fail(ctl, -ENOENT, "there is no %s '%s'; see `linmotctl list`",
				strstr(path, DRIVE_PREFIX) ? "drive" : "bus", name);
	return ctl_fail(ctl, -EREMOTEIO, "%s", error->message ?: error->name);
}

static int on_reply(sd_bus_message *reply, void *slot, sd_bus_error *error)
{
	*(sd_bus_message **)slot = sd_bus_message_ref(reply);
	return 1;
}

void ctl_hold_lease(struct ctl *ctl)
{
	ctl->leased = true;
}

/* No reply is asked for, so a daemon that knows no leases says nothing. */
static void renew_lease(struct ctl *ctl, uint64_t *due_us)
{
	if (!ctl->leased || ctl_now_us() < *due_us)
		return;
	*due_us = ctl_now_us() + RENEW_US;
	sd_bus_call_method_async(ctl->bus, NULL, CTL_SERVICE, CTL_PATH, CTL_SERVICE ".Manager",
				 "Renew", NULL, NULL, "u", LEASE_MS);
}

static int wait_for_reply(struct ctl *ctl, sd_bus_message *const *reply)
{
	uint64_t renew_us = 0;

	while (!*reply) {
		struct pollfd fd;
		int ret;

		renew_lease(ctl, &renew_us);
		ret = sd_bus_process(ctl->bus, NULL);
		if (ret < 0)
			return fail_lost(ctl);
		if (ret > 0)
			continue;
		fd = (struct pollfd){ sd_bus_get_fd(ctl->bus), sd_bus_get_events(ctl->bus) };
		if (ctl_poll(&fd, 1, ctl->leased ? RENEW_US : 1000000) < 0)
			return ctl_fail(ctl, -EINTR, "interrupted");
	}
	return 0;
}

/* With @cancel, the first Ctrl-C sends that and the wait goes on. */
static int exchange(struct ctl *ctl, sd_bus_message *call, sd_bus_message *cancel,
		    sd_bus_message **result)
{
	__autoslot sd_bus_slot *slot = NULL;
	__automessage sd_bus_message *reply = NULL;
	int ret;

	sd_bus_error_free(&ctl->error);
	ret = sd_bus_call_async(ctl->bus, &slot, call, on_reply, &reply, UINT64_MAX);
	if (ret < 0)
		return ctl_fail(ctl, ret, "cannot send the call: %m");
	ret = wait_for_reply(ctl, &reply);
	if (ret == -EINTR && cancel && sd_bus_send(ctl->bus, cancel, NULL) >= 0) {
		fputs(isatty(STDERR_FILENO) ? CLEAR_LINE "cancelling" : "", stderr);
		fflush(stderr);
		ret = wait_for_reply(ctl, &reply);
	}
	if (ret < 0)
		return ret;
	if (sd_bus_error_copy(&ctl->error, sd_bus_message_get_error(reply)) < 0)
		return fail_call(ctl, call);
	if (result)
		*result = sd_bus_message_ref(reply);
	return 0;
}

int ctl_send(struct ctl *ctl, sd_bus_message *call, sd_bus_message **reply)
{
	return exchange(ctl, call, NULL, reply);
}

int ctl_call(struct ctl *ctl, const char *drive, const char *interface, const char *method,
	     sd_bus_message **reply, const char *types, ...)
{
	__automessage sd_bus_message *call = NULL;
	int ret = ctl_new_call(ctl, drive, interface, method, &call);
	va_list args;

	if (ret < 0)
		return ret;
	va_start(args, types);
	ret = sd_bus_message_appendv(call, types ?: "", args);
	va_end(args);
	if (ret < 0)
		return ctl_fail(ctl, ret, "an argument cannot be sent: %m; give text as UTF-8");
	return ctl_send(ctl, call, reply);
}

bool ctl_failed_with(const struct ctl *ctl, const char *name)
{
	char full[128];

	snprintf(full, sizeof(full), CTL_SERVICE ".Error.%s", name);
	return sd_bus_error_has_name(&ctl->error, full);
}

static int on_progress(sd_bus_message *signal, void *data, sd_bus_error *error)
{
	__autojson json_object *job = NULL;
	int64_t done, total;

	if (sd_bus_message_skip(signal, "s") < 0 || ctl_read_json(signal, &job) < 0)
		return 0;
	done = json_integer(job, "Done");
	total = json_integer(job, "Total");
	fputs(CLEAR_LINE, stderr);
	linmot_escape_print(stderr, json_text(job, "Stage"));
	if (total)
		fprintf(stderr, ": %d%%", (int)(done * 100 / total));
	else if (done)
		fprintf(stderr, ": %lld", (long long)done);
	fflush(stderr);
	return 0;
}

int ctl_run_job(struct ctl *ctl, sd_bus_message *call, sd_bus_message **reply)
{
	__automessage sd_bus_message *started = NULL, *wait = NULL, *cancel = NULL;

	__autoslot sd_bus_slot *progress = NULL;
	int ret = ctl_send(ctl, call, &started);
	const char *path;

	if (ret < 0)
		return ret;
	if (sd_bus_message_read(started, "o", &path) <= 0)
		return -EPROTO;
	ret = new_call(ctl, path, NULL, "Job", "Wait", &wait) ?:
		      new_call(ctl, path, NULL, "Job", "Cancel", &cancel);
	if (ret < 0)
		return ret;
	if (isatty(STDERR_FILENO))
		sd_bus_match_signal_async(ctl->bus, &progress, CTL_SERVICE, path, PROPERTIES,
					  "PropertiesChanged", on_progress, NULL, NULL);
	ret = exchange(ctl, wait, cancel, reply);
	if (progress) {
		fputs(CLEAR_LINE, stderr);
		fflush(stderr);
	}
	return ctl_failed_with(ctl, "Cancelled") ? -EINTR : ret;
}

int ctl_properties(struct ctl *ctl, const char *drive, const char *interface, json_object **object)
{
	__automessage sd_bus_message *reply = NULL;
	char full[256];

	snprintf(full, sizeof(full), CTL_SERVICE ".%s", interface);
	return ctl_call(ctl, drive, PROPERTIES, "GetAll", &reply, "s", full) ?:
		       ctl_read_json(reply, object);
}

int ctl_fetch(struct ctl *ctl, const char *bus, const char *drive, const char *method,
	      json_object **value)
{
	__automessage sd_bus_message *call = NULL, *reply = NULL;
	int ret = bus ? ctl_new_bus_call(ctl, bus, method, &call) :
			ctl_new_call(ctl, drive, "Drive", method, &call);

	return ret ?: ctl_send(ctl, call, &reply) ?: ctl_read_json(reply, value);
}

static int by_name(const void *a, const void *b)
{
	return strverscmp(json_text(*(json_object *const *)a, "Name"),
			  json_text(*(json_object *const *)b, "Name"));
}

static void collect(json_object *objects, const char *interface, json_object **list)
{
	if (!list)
		return;
	*list = json_object_new_array();
	json_object_object_foreach(objects, path, interfaces)
		if (path && json_member(interfaces, interface))
			json_object_array_add(*list,
					      json_object_get(json_member(interfaces, interface)));
	json_object_array_sort(*list, by_name);
}

int ctl_objects(struct ctl *ctl, json_object **buses, json_object **drives)
{
	__automessage sd_bus_message *reply = NULL;

	__autojson json_object *objects = NULL;
	int ret = ctl_call(ctl, NULL, "org.freedesktop.DBus.ObjectManager", "GetManagedObjects",
			   &reply, NULL);

	ret = ret ?: ctl_read_json(reply, &objects);
	if (ret < 0)
		return ret;
	if (!json_object_is_type(objects, json_type_object))
		return -EPROTO;
	collect(objects, CTL_SERVICE ".Bus", buses);
	collect(objects, CTL_SERVICE ".Drive", drives);
	return 0;
}
