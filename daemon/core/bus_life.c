// SPDX-License-Identifier: GPL-2.0-or-later
/* Makes a bus in the kernel, follows its state, and removes it. */
#include <errno.h>
#include <string.h>

#include "base/failure.h"
#include "base/log.h"
#include "core/bus_type.h"
#include "core/leftover.h"
#include "core/life.h"
#include "core/scan.h"

int bus_new(const struct bus_config *config, struct config *file, struct bus **result)
{
	const struct bus_type *type = container_of(config->schema, const struct bus_type, schema);
	struct bus *bus = calloc(1, sizeof(*bus));

	if (bus)
		bus->state = calloc(1, type->bus_state_size ?: 1);
	if (!bus || !bus->state) {
		free(bus);
		return -ENOMEM;
	}
	strcpy(bus->name, config->name);
	bus->type = type;
	bus->config = config;
	bus->file = config_ref(file);
	bus->setup_due = true;
	TAILQ_INIT(&bus->drives);
	if (type->init_bus)
		type->init_bus(bus);
	TAILQ_INSERT_TAIL(&buses, bus, entry);
	bus_report(bus, NULL, CHANGE_ADDED);
	*result = bus;
	return 0;
}

static void reap(void *data)
{
	struct bus *bus = data;

	task_shield_begin();
	while (bus->references)
		task_wait(&bus->changed, TASK_FOREVER);
	task_cancel_owned(bus);
	task_join_owned(bus);
	if (bus->type->release_bus)
		bus->type->release_bus(bus);
	config_unref(bus->file);
	free(bus->problem);
	free(bus->state);
	free(bus);
}

void bus_remove(struct bus *bus)
{
	while (!TAILQ_EMPTY(&bus->drives))
		drive_remove(TAILQ_FIRST(&bus->drives));
	bus_report(bus, NULL, CHANGE_REMOVED);
	TAILQ_REMOVE(&buses, bus, entry);
	bus->removed = true;
	scan_abandon(bus);
	task_cancel_owned(bus);
	condition_signal(&bus->changed);
	if (task_start(NULL, NULL, reap, bus) < 0)
		log_bus(LOG_WARNING, bus, "no memory to clean up with");
}

static void set_state(struct bus *bus, const struct netlink_message *message)
{
	enum linmot_bus_state state = netlink_u32(message, LINMOT_A_BUS_STATE);
	enum linmot_bus_state before = bus->bus_state;
	bool first = !bus->in_kernel, fault;
	int priority = LOG_DEBUG;

	if (!first && state == before)
		return;
	bus->in_kernel = true;
	bus->bus_state = state;
	bus->detail = netlink_u32(message, LINMOT_A_DETAIL);
	if (!first && before == LINMOT_BUS_NO_INTERFACE) {
		bus->setup_due = true;
		bus_establish(bus);
	}
	/* An interface that is about to be brought up has no carrier, which is no fault yet. */
	fault = state != LINMOT_BUS_RUNNING && state != LINMOT_BUS_STARTING &&
		(state != LINMOT_BUS_NO_CARRIER || !bus->setup_due);
	if (fault)
		priority = LOG_ERR;
	else if (state == LINMOT_BUS_RUNNING)
		priority = LOG_INFO;
	log_bus(priority, bus, "%s", bus_describe_state(bus));
	condition_signal(&bus->changed);
	bus_report(bus, NULL, CHANGE_STATUS);
}

/* A bus lets go of its interface when it is deleted too, as by unloading the module. */
static bool was_deleted(const struct bus *bus, const struct netlink_message *event)
{
	__autorequest struct nl_msg *request = NULL;
	int ret;

	if (netlink_u32(event, LINMOT_A_BUS_STATE) != LINMOT_BUS_NO_INTERFACE)
		return false;
	request = netlink_new(LINMOT_CMD_BUS_GET, bus->name, NULL);
	ret = netlink_request(request, NULL, NULL);
	return ret == -ENODEV || ret == -ENOENT;
}

void bus_on_event(struct bus *bus, const struct netlink_message *event)
{
	if (!bus->in_kernel)
		return;
	switch (netlink_u32(event, LINMOT_A_EVENT)) {
	case LINMOT_EVENT_BUS_STATE:
		if (was_deleted(bus, event))
			bus_forget(bus);
		else
			set_state(bus, event);
		break;
	case LINMOT_EVENT_OVERRUN:
		scan_abandon(bus);
		bus_establish(bus);
		break;
	default:
		scan_on_event(bus, event);
	}
}

void bus_forget(struct bus *bus)
{
	struct drive *drive;

	TAILQ_FOREACH(drive, &bus->drives, entry)
		drive_forget(drive);
	if (!bus->in_kernel)
		return;
	bus->in_kernel = false;
	bus->setup_due = true;
	bus->bus_state = LINMOT_BUS_NO_INTERFACE;
	bus->thread = 0;
	scan_abandon(bus);
	condition_signal(&bus->changed);
	bus_report(bus, NULL, CHANGE_STATUS);
}

static int take_state(const struct netlink_message *message, void *data)
{
	struct bus *bus = data;

	if (!config_cookie_matches(&bus->config->cookie, netlink_u64(message, LINMOT_A_COOKIE)))
		return fail(-EEXIST, "another program has made a bus of this name; rename one");
	bus->thread = netlink_u32(message, LINMOT_A_THREAD);
	set_state(bus, message);
	return 0;
}

static int refresh(struct bus *bus)
{
	__autorequest struct nl_msg *request = netlink_new(LINMOT_CMD_BUS_GET, bus->name, NULL);

	return netlink_request(request, take_state, bus);
}

static int create(struct bus *bus)
{
	__autorequest struct nl_msg *request = netlink_new(LINMOT_CMD_BUS_NEW, bus->name, NULL);
	const struct bus_config *config = bus->config;

	if (!request || nla_put_u32(request, LINMOT_A_PROTOCOL, bus->type->schema.protocol) ||
	    nla_put_string(request, LINMOT_A_INTERFACE, config->interface) ||
	    nla_put_u32(request, LINMOT_A_CYCLE_NS, config->cycle_ns) ||
	    nla_put_u32(request, LINMOT_A_PHASE_NS, config->phase_ns) ||
	    nla_put_u32(request, LINMOT_A_SPIN_NS, config->spin_ns) ||
	    nla_put_u64(request, LINMOT_A_COOKIE, config->cookie.given) ||
	    netlink_put_optional(request, LINMOT_A_CPU, config->cpu) ||
	    nla_put_u32(request, LINMOT_A_PRIORITY, config->priority))
		return -ENOMEM;
	return put_params(request, bus->type->put_bus_params, bus) ?:
		       netlink_request(request, NULL, NULL);
}

/* An interface that is missing is no failure: the kernel tells when it appears. */
static int set_up(struct bus *bus)
{
	int ret = bus->type->setup_interface ? bus->type->setup_interface(bus) :
					       interface_set_up(bus->config->interface);

	return ret == -ENODEV ? 0 : ret;
}

static int establish(struct bus *bus)
{
	const char *running = leftover_blocking(bus);
	int ret, drives_ret = 0;
	struct drive *drive;

	if (running)
		return fail(-EBUSY, "%s is switched on, and keeps the bus as it was configured; %s",
			    running, LEFTOVER_REMEDY);
	ret = task_check() ?: refresh(bus);
	if (ret == -ENODEV || ret == -ENOENT) {
		bus_forget(bus);
		/*
		 * A bit rate must be right before the first frame. An interface that only has to be
		 * brought up is claimed first, so that the host's IP stack gets no word in.
		 */
		ret = bus->type->setup_interface ? set_up(bus) : 0;
		ret = ret ?: task_check() ?: create(bus) ?: refresh(bus);
	}
	if (ret < 0)
		return ret;
	if (bus->setup_due) {
		ret = set_up(bus);
		bus->setup_due = ret < 0;
	}
	TAILQ_FOREACH(drive, &bus->drives, entry)
		drives_ret = drive_establish(drive) ?: drives_ret;
	/* Drives report their own failures. */
	return !ret && drives_ret ? -EAGAIN : ret;
}

static void set_problem(struct bus *bus, const char *text)
{
	if (strcmp(text ?: "", bus->problem ?: "") == 0)
		return;
	free(bus->problem);
	bus->problem = text ? strdup(text) : NULL;
	if (text)
		log_bus(LOG_ERR, bus, "%s", text);
	bus_report(bus, NULL, CHANGE_STATUS);
}

static void run_setup(void *data)
{
	unsigned int failures = 0;
	struct bus *bus = data;
	int ret;

	do {
		bus->establish_due = false;
		ret = establish(bus);
		/* The manager reports a missing module, and calls again when there is one. */
		if (task_check() || ret == -ENOLINK)
			return;
		set_problem(bus, ret < 0 && ret != -EAGAIN ? failure_text(ret) : NULL);
		if (ret < 0 && !bus->establish_due)
			task_wait(&bus->changed, task_now_us() + task_backoff_us(&failures));
	} while (ret < 0 || bus->establish_due);
}

void bus_establish(struct bus *bus)
{
	bus->establish_due = true;
	condition_signal(&bus->changed);
	if (!bus->setup && task_start(&bus->setup, bus, run_setup, bus) < 0)
		set_problem(bus, "out of memory; reload linmotd");
}
