// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Usage: dbus-move DRIVE POSITION-MM
 *
 * A D-Bus client that needs neither liblinmot nor the device: it homes the drive and moves it.
 */
#include <stdio.h>
#include <stdlib.h>
#include <systemd/sd-bus.h>

#define SERVICE "io.linmotd1"
#define MOTION	SERVICE ".Motion"

static int move(sd_bus *bus, const char *path, double position_mm, sd_bus_error *error)
{
	/* Each returns when its work is done, and homing can take longer than the usual 25 s. */
	int ret = sd_bus_set_method_call_timeout(bus, UINT64_MAX);

	if (ret >= 0)
		ret = sd_bus_call_method(bus, SERVICE, path, MOTION, "Enable", error, NULL, "");
	if (ret >= 0)
		ret = sd_bus_call_method(bus, SERVICE, path, MOTION, "Home", error, NULL, "");
	if (ret >= 0)
		ret = sd_bus_call_method(bus, SERVICE, path, MOTION, "Move", error, NULL, "dddd",
					 position_mm, 0.25, 5.0, 5.0);
	if (ret >= 0)
		ret = sd_bus_call_method(bus, SERVICE, path, MOTION, "Disable", error, NULL, "");
	return ret;
}

int main(int argc, char **argv)
{
	sd_bus_error error = SD_BUS_ERROR_NULL;
	char *path = NULL, *end = NULL;
	double position_mm = argc == 3 ? strtod(argv[2], &end) : 0;
	sd_bus *bus = NULL;
	int ret;

	if (!end || end == argv[2] || *end) {
		fprintf(stderr, "usage: %s DRIVE POSITION-MM\n", argv[0]);
		return 2;
	}
	ret = sd_bus_open_system(&bus);
	if (ret >= 0)
		ret = sd_bus_path_encode("/io/linmotd1/drive", argv[1], &path);
	if (ret >= 0)
		ret = move(bus, path, position_mm, &error);
	if (ret < 0) {
		if (!sd_bus_error_is_set(&error))
			sd_bus_error_set_errno(&error, ret);
		fprintf(stderr, "%s: %s\n", error.name, error.message);
	}

	sd_bus_error_free(&error);
	free(path);
	sd_bus_flush_close_unref(bus);
	return ret < 0;
}
