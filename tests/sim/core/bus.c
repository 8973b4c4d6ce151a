// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bus.h"

#define NAME_CHARACTERS	 "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-"
#define DESCRIPTION_SIZE 512
#define SERIAL_BASE	 100000
#define SERIAL_PER_TWIN	 1000

struct sim_bus *sim_bus_new(const struct sim_front *front, const char *interface)
{
	struct sim_bus *bus = sim_alloc(sizeof(*bus));

	bus->front = front;
	bus->interface = interface;
	bus->priv = sim_alloc(front->bus_size);
	return bus;
}

static void free_node(struct sim_node *node)
{
	sim_drive_free(node->drive);
	free(node->priv);
	free(node);
}

void sim_bus_free(struct sim_bus *bus)
{
	struct sim_node *node;

	sim_for_each_node(node, bus) {
		sim_fault_heal(node);
		sim_drive_power_off(node->drive);
	}
	while ((node = bus->nodes)) {
		bus->nodes = node->next;
		free_node(node);
	}
	free(bus->priv);
	free(bus);
}

struct sim_node *sim_bus_find(struct sim_bus *bus, const char *name)
{
	struct sim_node *node;

	sim_for_each_node(node, bus)
		if (!strcmp(node->name, name))
			return node;
	return NULL;
}

static void node_power(void *context, bool on)
{
	struct sim_node *node = context;

	node->up = on;
	if (!on)
		sim_frames_drop_held(node);
	node->bus->front->power(node, on);
}

int sim_node_option(struct sim_node *node, const char *option)
{
	const char *equals = strchr(option, '=');
	const char *value = equals ? equals + 1 : NULL;
	char key[SIM_NAME_SIZE];
	int err;

	snprintf(key, sizeof(key), "%.*s", (int)strcspn(option, "="), option);
	err = sim_drive_option(node->drive, key, value);
	if (err == -ENOENT && node->bus->front->option)
		err = node->bus->front->option(node, key, value);
	return err;
}

static struct sim_node *new_node(struct sim_bus *bus, const char *name, unsigned int address,
				 const struct sim_model *model)
{
	struct sim_node *node = sim_alloc(sizeof(*node));
	uint32_t serial = SERIAL_BASE + address;
	struct sim_node *other;

	sim_for_each_node_at(other, bus, address)
		serial += SERIAL_PER_TWIN;
	snprintf(node->name, sizeof(node->name), "%s", name);
	node->address = address;
	node->bus = bus;
	node->priv = sim_alloc(bus->front->node_size);
	node->drive = sim_drive_new(model, serial, node_power, node);
	return node;
}

static void link_node(struct sim_bus *bus, struct sim_node *node)
{
	struct sim_node **last = &bus->nodes;

	while (*last)
		last = &(*last)->next;
	*last = node;
	last = &bus->by_address[node->address];
	while (*last)
		last = &(*last)->next_at_address;
	*last = node;
}

static int apply_options(struct sim_node *node, char *options, bool *off)
{
	const char *option;

	while ((option = strsep(&options, ","))) {
		int err;

		if (!strcmp(option, "off")) {
			*off = true;
			continue;
		}
		err = sim_node_option(node, option);
		if (err) {
			sim_log("%s: %s option \"%s\"; docs/simulator.md lists them", node->name,
				err == -ENOENT ? "unknown" : "bad value in the", option);
			return err;
		}
	}
	return 0;
}

static struct sim_node *parse_node(struct sim_bus *bus, char *text)
{
	const struct sim_front *front = bus->front;
	const char *name = strsep(&text, ":");
	const char *number = strsep(&text, ":");
	int64_t address;

	if (!text)
		sim_log("%s: a drive is given as NAME:ADDRESS:MODEL[,OPTION...]", name);
	else if (!*name || strlen(name) >= SIM_NAME_SIZE || name[strspn(name, NAME_CHARACTERS)])
		sim_log("%s: a name has 1 to %d letters, digits, - or _", name, SIM_NAME_SIZE - 1);
	else if (sim_bus_find(bus, name))
		sim_log("%s: two drives have this name", name);
	else if (sim_parse_int(number, front->address_min, front->address_max, &address))
		sim_log("%s: %s addresses run from %u to %u", name, front->name, front->address_min,
			front->address_max);
	else if (!sim_model_find(text))
		sim_log("%s: unknown model \"%s\"; try C1250, E1250, E1100 or B1100", name, text);
	else if (sim_model_find(text)->generation < front->oldest)
		sim_log("%s: this model cannot join a %s bus", name, front->name);
	else
		return new_node(bus, name, (unsigned int)address, sim_model_find(text));
	return NULL;
}

int sim_bus_add(struct sim_bus *bus, const char *description, struct sim_node **added)
{
	char text[DESCRIPTION_SIZE];
	struct sim_node *node;
	char *options = text;
	bool off = false;
	int err;

	if (strlen(description) >= sizeof(text)) {
		sim_log("a drive's description has at most %d characters", DESCRIPTION_SIZE - 1);
		return -E2BIG;
	}
	memcpy(text, description, strlen(description) + 1);
	node = parse_node(bus, strsep(&options, ","));
	if (!node)
		return -EINVAL;

	err = bus->front->attach(node);
	if (err)
		sim_log("%s: this drive cannot join a %s bus: %s", node->name, bus->front->name,
			strerror(-err));
	else
		err = apply_options(node, options, &off);
	if (err) {
		free_node(node);
		return err;
	}

	link_node(bus, node);
	if (!off)
		sim_drive_power_on(node->drive);
	if (added)
		*added = node;
	return 0;
}

void sim_node_show(struct sim_node *node, struct sim_report *report)
{
	sim_report_text(report, "name", node->name);
	sim_report_text(report, "bus", node->bus->front->name);
	sim_report_int(report, "address", node->address);
	sim_report_int(report, "pid", getpid());
	sim_drive_show(node->drive, report);
	sim_report_int(report, "frames_in", (int64_t)node->faults.frames[SIM_INBOUND]);
	sim_report_int(report, "frames_out", (int64_t)node->faults.frames[SIM_OUTBOUND]);
	sim_report_int(report, "fault_strikes", (int64_t)node->faults.strikes);
	node->bus->front->show(node, report);
}
