// SPDX-License-Identifier: GPL-2.0
/* A bus's state, and the services that its protocol calls. */

#include <linux/netlink.h>
#include <linux/slab.h>

#include "core/bus.h"
#include "core/drive.h"

const char *const linmot_bus_counter_names[] = {
	[LINMOT_BUS_CYCLES] = "cycles",
	[LINMOT_BUS_MISSED_CYCLES] = "missed_cycles",
	[LINMOT_BUS_CARRIER_LOSSES] = "carrier_losses",
	[LINMOT_BUS_LOST_EVENTS] = "lost_events",
	NULL,
};

struct linmot_bus *linmot_bus_alloc(const struct linmot_protocol_ops *ops,
				    const struct linmot_bus_config *config, struct net *net)
{
	struct linmot_bus *bus = kvzalloc(struct_size(bus, priv, ops->bus_size), GFP_KERNEL);

	if (!bus)
		return NULL;
	bus->ops = ops;
	bus->config = *config;
	bus->net = net;
	bus->published = true;
	spin_lock_init(&bus->lock);
	INIT_LIST_HEAD(&bus->drives);
	linmot_events_init(&bus->events);
	return bus;
}

void linmot_bus_free(struct linmot_bus *bus)
{
	linmot_events_flush(&bus->events);
	kvfree(bus);
}

void *linmot_bus_priv(struct linmot_bus *bus)
{
	return bus->priv;
}

u32 linmot_bus_cycle_ns(const struct linmot_bus *bus)
{
	return bus->config.cycle_ns;
}

u64 linmot_bus_cycle(const struct linmot_bus *bus)
{
	return bus->cycle;
}

void linmot_bus_count(struct linmot_bus *bus, unsigned int counter)
{
	if (!WARN_ON_ONCE(counter >= LINMOT_PROTOCOL_COUNTERS_MAX))
		linmot_counter_add(&bus->counters[LINMOT_BUS_COUNTERS + counter], 1);
}

/* Sparse cannot follow a lock that a function keeps only when it succeeds, so the pair hides it. */
bool linmot_bus_enter(struct linmot_bus *bus)
{
	spin_lock_bh(&bus->lock);
	if (!linmot_bus_link_is_up(bus)) {
		spin_unlock_bh(&bus->lock);
		return false;
	}
	__release(&bus->lock);
	return true;
}

void linmot_bus_leave(struct linmot_bus *bus)
{
	__acquire(&bus->lock);
	spin_unlock_bh(&bus->lock);
}

static void bus_end_scan(struct linmot_bus *bus, int error)
{
	struct linmot_event_record record = { .type = LINMOT_EVENT_SCAN_DONE, .detail = -error };

	if (!bus->scanning)
		return;
	bus->scanning = false;
	linmot_event_bus(bus, &record);
}

void linmot_bus_set_state(struct linmot_bus *bus, enum linmot_bus_state state, u32 detail)
{
	enum linmot_bus_state before = bus->state;
	struct linmot_event_record record = {
		.type = LINMOT_EVENT_BUS_STATE,
		.state = state,
		.detail = detail,
	};
	struct linmot_drive *drive;

	if (state == before)
		return;
	WRITE_ONCE(bus->state, state);
	WRITE_ONCE(bus->detail, detail);
	linmot_event_bus(bus, &record);

	if (before != LINMOT_BUS_RUNNING)
		return;
	bus_end_scan(bus, -ENETDOWN);
	list_for_each_entry(drive, &bus->drives, node)
		linmot_drive_lost(drive, LINMOT_LOSS_BUS, state);
}

void linmot_bus_set_link(struct linmot_bus *bus, enum linmot_bus_state state)
{
	bool was_up = linmot_bus_link_is_up(bus);
	bool up = state == LINMOT_BUS_STARTING;

	if (up && was_up)
		return;
	linmot_bus_set_state(bus, state, 0);
	if (up) {
		bus->ops->link_up(bus, ktime_get_ns());
	} else if (was_up) {
		bus->ops->link_down(bus);
		linmot_bus_add(bus, LINMOT_BUS_CARRIER_LOSSES, 1);
	}
}

int linmot_bus_scan(struct linmot_bus *bus, struct netlink_ext_ack *extack)
{
	if (!bus->ops->scan) {
		NL_SET_ERR_MSG(extack, "the kernel does not scan this kind of bus");
		return -EOPNOTSUPP;
	}
	if (bus->state != LINMOT_BUS_RUNNING) {
		NL_SET_ERR_MSG(extack, "the bus is not running");
		return -ENETDOWN;
	}
	if (bus->scanning) {
		NL_SET_ERR_MSG(extack, "a scan is under way: wait for its end");
		return -EBUSY;
	}
	bus->scanning = true;
	bus->ops->scan(bus);
	return 0;
}

void linmot_bus_scan_result(struct linmot_bus *bus, u32 node,
			    const struct linmot_identity *identity)
{
	struct linmot_event_record record = {
		.type = LINMOT_EVENT_SCAN_RESULT,
		.state = node,
		.size = sizeof(*identity),
	};

	memcpy(record.data, identity, sizeof(*identity));
	linmot_event_bus(bus, &record);
}

void linmot_bus_scan_done(struct linmot_bus *bus)
{
	bus_end_scan(bus, 0);
}
