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

static void bus_follow_link(struct linmot_bus *bus, enum linmot_bus_state state)
{
	bool was_up = linmot_bus_link_is_up(bus);
	bool up = state == LINMOT_BUS_STARTING;

	if (up && was_up)
		return;
	linmot_bus_set_state(bus, state, 0);
	if (up) {
		bus->ops->link_up(bus, ktime_get_ns());
	} else if (was_up) {
		if (bus->ops->link_down)
			bus->ops->link_down(bus);
		linmot_bus_add(bus, LINMOT_BUS_CARRIER_LOSSES, 1);
	}
}

void linmot_bus_mark(struct linmot_bus *bus, u32 mark)
{
	/* Fully ordered, like the exchange that takes the mark. */
	atomic_fetch_or(mark, &bus->marks);
	linmot_cycle_rouse(bus);
}

void linmot_bus_set_link(struct linmot_bus *bus, enum linmot_bus_state state)
{
	WRITE_ONCE(bus->link, state);
	linmot_bus_mark(bus, BIT(state));
}

static void bus_follow_marks(struct linmot_bus *bus)
{
	u32 marks = atomic_xchg(&bus->marks, 0);
	struct linmot_drive *drive;

	list_for_each_entry(drive, &bus->drives, node)
		linmot_guard_attend(drive);
	/* A link that is back already has still been away. */
	if (marks & BIT(LINMOT_BUS_NO_INTERFACE))
		bus_follow_link(bus, LINMOT_BUS_NO_INTERFACE);
	else if (marks & BIT(LINMOT_BUS_NO_CARRIER))
		bus_follow_link(bus, LINMOT_BUS_NO_CARRIER);
	bus_follow_link(bus, READ_ONCE(bus->link));
}

/* Sparse cannot follow a lock that linmot_bus_enter() keeps only when it succeeds, so it is hidden. */
void linmot_bus_lock(struct linmot_bus *bus)
{
	spin_lock(&bus->lock);
	if (unlikely(atomic_read(&bus->marks)))
		bus_follow_marks(bus);
	__release(&bus->lock);
}

bool linmot_bus_enter(struct linmot_bus *bus)
{
	linmot_bus_lock(bus);
	if (linmot_bus_link_is_up(bus))
		return true;
	linmot_bus_leave(bus);
	return false;
}

void linmot_bus_leave(struct linmot_bus *bus)
{
	bool wake = bus->wake_due;

	bus->wake_due = false;
	__acquire(&bus->lock);
	spin_unlock(&bus->lock);
	if (wake)
		linmot_exchange_wake(bus);
}

int linmot_bus_scan(struct linmot_bus *bus, struct netlink_ext_ack *extack)
{
	if (!bus->ops->scan)
		return linmot_refuse(extack, -EOPNOTSUPP,
				     "the kernel does not scan this kind of bus");
	if (bus->state != LINMOT_BUS_RUNNING)
		return linmot_refuse(extack, -ENETDOWN, "the bus is not running");
	if (bus->scanning)
		return linmot_refuse(extack, -EBUSY, "a scan is under way: wait for its end");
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
