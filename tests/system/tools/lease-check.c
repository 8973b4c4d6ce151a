// SPDX-License-Identifier: GPL-2.0-or-later
/* Usage: lease-check DRIVE. Jogs under a lease, renews that for a while, and prints how the jog ends. */
#include <stdio.h>
#include <systemd/sd-bus.h>
#include <unistd.h>

#define NAME	 "io.linmotd1"
#define LEASE_MS 300

static int on_reply(sd_bus_message *reply, void *ended, sd_bus_error *error)
{
	const sd_bus_error *failure = sd_bus_message_get_error(reply);

	puts(failure ? failure->message : "it ran to the end");
	*(int *)ended = 1;
	return 1;
}

static int renew(sd_bus *bus)
{
	return sd_bus_call_method(bus, NAME, "/io/linmotd1", NAME ".Manager", "Renew", NULL, NULL,
				  "u", LEASE_MS);
}

int main(int argc, char **argv)
{
	char path[96];
	sd_bus *bus;
	int ended = 0;

	if (argc != 2 || sd_bus_open_system(&bus) < 0)
		return 2;
	snprintf(path, sizeof(path), "/io/linmotd1/drive/%s", argv[1]);
	if (sd_bus_call_method_async(bus, NULL, NAME, path, NAME ".Motion", "Jog", on_reply, &ended,
				     "id", 1, 2.0) < 0)
		return 1;
	for (int i = 0; i < 2; i++) {
		if (renew(bus) < 0)
			return 1;
		usleep(LEASE_MS * 1000 * 3 / 4);
	}
	while (sd_bus_process(bus, NULL) > 0)
		;
	if (ended)
		return 1;
	while (!ended && sd_bus_wait(bus, UINT64_MAX) >= 0)
		while (sd_bus_process(bus, NULL) > 0)
			;
	sd_bus_flush_close_unref(bus);
	return 0;
}
