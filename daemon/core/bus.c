// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/bus.h"

#include <string.h>

#include "core/bus_type.h"
#include "core/names.h"

struct bus_list buses = TAILQ_HEAD_INITIALIZER(buses);
struct config *current_config;

static void (*bus_observer)(struct bus *bus, struct drive *drive, enum change_kind change);

struct bus *bus_find(const char *name)
{
	struct bus *bus;

	TAILQ_FOREACH(bus, &buses, entry)
		if (strcmp(bus->name, name) == 0)
			return bus;
	return NULL;
}

struct bus *bus_ref(struct bus *bus)
{
	bus->references++;
	return bus;
}

void bus_unref(struct bus *bus)
{
	if (bus && --bus->references == 0)
		condition_signal(&bus->changed);
}

const char *bus_describe_state(const struct bus *bus)
{
	static char line[384];
	FILE *out = line_open(line, sizeof(line));

	if (!out)
		return bus_state_text(bus->bus_state);
	fprintf(out, "%s: %s: ", bus->config->interface, bus_state_text(bus->bus_state));
	if (bus->type->print_bus_state)
		bus->type->print_bus_state(out, bus->bus_state, bus->detail);
	return line_close(out, line);
}

const char *bus_current_problem(const struct bus *bus)
{
	if (bus->in_kernel && bus->bus_state == LINMOT_BUS_RUNNING)
		return "";
	if (bus->problem)
		return bus->problem;
	return bus->in_kernel ? bus_describe_state(bus) :
				"the kernel module is not loaded; run `modprobe linmot`";
}

void bus_observe(void (*observer)(struct bus *bus, struct drive *drive, enum change_kind change))
{
	bus_observer = observer;
}

void bus_report(struct bus *bus, struct drive *drive, enum change_kind change)
{
	if (bus_observer)
		bus_observer(bus, drive, change);
}
