// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Usage: dbus-burst CONNECTIONS CALLS DRIVE read|parameter|job|BYTES
 *
 * Makes CALLS calls at once on each connection: for all properties, for a parameter, for a job that
 * lists all parameters, or with a trajectory of BYTES bytes. For each outcome it prints its name,
 * its count, and after how many ms the last came.
 */
#include <err.h>
#include <stdio.h>
#include <string.h>
#include <systemd/sd-bus.h>

#include "linmotctl/ctl.h"

#define OUTCOMES_MAX 8

static struct {
	char name[96];
	unsigned int count;
	uint64_t last_us;
} outcomes[OUTCOMES_MAX];
static unsigned long pending;

static void check(int ret)
{
	if (ret < 0)
		errx(EXIT_FAILURE, "%s", strerror(-ret));
}

static int on_reply(sd_bus_message *reply, void *loop, sd_bus_error *unused)
{
	const sd_bus_error *error = sd_bus_message_get_error(reply);
	const char *name = error ? error->name : "done";
	size_t i = 0;

	while (i < OUTCOMES_MAX - 1 && outcomes[i].count && strcmp(outcomes[i].name, name) != 0)
		i++;
	snprintf(outcomes[i].name, sizeof(outcomes[i].name), "%s", name);
	outcomes[i].count++;
	outcomes[i].last_us = ctl_now_us();
	return --pending ? 1 : sd_event_exit(loop, 0);
}

static void send_call(sd_bus *bus, const char *path, const char *kind)
{
	__automessage sd_bus_message *call = NULL;
	size_t size = strtoul(kind, NULL, 10);
	const char *interface = CTL_SERVICE ".Parameters", *method = "Read";
	void *bytes;

	if (strcmp(kind, "read") == 0) {
		interface = "org.freedesktop.DBus.Properties";
		method = "GetAll";
	} else if (strcmp(kind, "job") == 0) {
		method = "List";
	} else if (size) {
		interface = CTL_SERVICE ".Motion";
		method = "Play";
	}
	check(sd_bus_message_new_method_call(bus, &call, CTL_SERVICE, path, interface, method));
	if (strcmp(kind, "read") == 0) {
		check(sd_bus_message_append(call, "s", CTL_SERVICE ".Scope"));
	} else if (strcmp(kind, "job") == 0) {
		check(sd_bus_message_append(call, "b", false));
	} else if (size) {
		check(sd_bus_message_append_array_space(call, 'y', size, &bytes));
		memset(bytes, '\n', size);
		check(sd_bus_message_append(call, "s", "auto"));
	} else {
		check(sd_bus_message_append(call, "qs", 0x13a6, "ram"));
	}
	check(sd_bus_call_async(bus, NULL, call, on_reply, sd_bus_get_event(bus), UINT64_MAX));
	pending++;
}

int main(int argc, char **argv)
{
	uint64_t begin_us = ctl_now_us();

	__autofree char *path = NULL;
	sd_event *loop;

	if (argc != 5)
		errx(2, "usage: dbus-burst CONNECTIONS CALLS DRIVE read|parameter|job|BYTES");
	check(sd_event_default(&loop));
	check(sd_bus_path_encode(CTL_PATH "/drive", argv[3], &path));
	for (long i = strtol(argv[1], NULL, 10); i > 0; i--) {
		sd_bus *bus;

		check(sd_bus_open_system(&bus));
		check(sd_bus_attach_event(bus, loop, 0));
		for (long n = strtol(argv[2], NULL, 10); n > 0; n--)
			send_call(bus, path, argv[4]);
	}
	check(sd_event_loop(loop));
	for (size_t i = 0; i < OUTCOMES_MAX && outcomes[i].count; i++)
		printf("%s %u %.0f\n", outcomes[i].name, outcomes[i].count,
		       (double)(outcomes[i].last_us - begin_us) / 1000);
	return EXIT_SUCCESS;
}
