/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A bus, as the core sees it.
 *
 * Locks, outermost first: linmot_config_lock, RTNL, linmot_bus.lock. Only the bus thread and the
 * receive path take the last; all else asks the thread, through linmot_bus_call().
 */
#ifndef LINMOT_CORE_BUS_H
#define LINMOT_CORE_BUS_H

#include <linux/hrtimer.h>
#include <linux/if.h>
#include <linux/mutex.h>
#include <linux/spinlock.h>

#include "core/event.h"
#include "core/protocol.h"
#include "core/stats.h"

#define LINMOT_ANY_CPU U32_MAX

struct net;

enum linmot_bus_counter {
	LINMOT_BUS_CYCLES,
	LINMOT_BUS_MISSED_CYCLES,
	LINMOT_BUS_CARRIER_LOSSES,
	LINMOT_BUS_LOST_EVENTS,
	LINMOT_BUS_COUNTERS
};

struct linmot_bus_config {
	char name[LINMOT_NAME_SIZE];
	char interface[IFNAMSIZ];
	enum linmot_protocol protocol;
	u32 cycle_ns;
	u32 phase_ns;
	u32 spin_ns;
	u32 cpu;
	u32 priority;
	u64 cookie;
};

struct linmot_bus {
	const struct linmot_protocol_ops *ops;
	struct linmot_bus_config config;
	struct net *net;
	struct list_head node; /* in linmot_buses */
	struct net_device *dev; /* under RTNL */
	int ifindex;

	struct task_struct *thread;
	struct llist_head calls;
	struct hrtimer alarm;
	bool alarm_rang;

	spinlock_t lock; /* guards what follows; netlink reads single words without it */
	struct list_head drives; /* changes only while the changer holds linmot_config_lock, too */
	enum linmot_bus_state state;
	u32 detail;
	u64 cycle;
	u64 due_ns;
	u64 alarm_ns; /* when the protocol wants its alarm */
	u64 alarm_timer_ns; /* when the timer rings, which may be earlier */
	bool published;
	bool scanning;

	atomic64_t counters[LINMOT_BUS_COUNTERS + LINMOT_PROTOCOL_COUNTERS_MAX];
	struct linmot_histogram start_delay;
	struct linmot_histogram input_delay;
	struct linmot_events events;

	u8 priv[] __aligned(8);
};

/* Serialises the creation, removal and lookup of buses and drives. */
extern struct mutex linmot_config_lock;
/* Changed under both linmot_config_lock and RTNL. */
extern struct list_head linmot_buses;
extern const char *const linmot_bus_counter_names[];

static inline bool linmot_bus_link_is_up(const struct linmot_bus *bus)
{
	return bus->state >= LINMOT_BUS_STARTING;
}

static inline void linmot_bus_add(struct linmot_bus *bus, enum linmot_bus_counter counter, u64 n)
{
	linmot_counter_add(&bus->counters[counter], n);
}

/* bus.c: a bus with neither thread nor interface */
struct linmot_bus *linmot_bus_alloc(const struct linmot_protocol_ops *ops,
				    const struct linmot_bus_config *config, struct net *net);
void linmot_bus_free(struct linmot_bus *bus);
/* Locked. @state is %LINMOT_BUS_STARTING for a link that is up. */
void linmot_bus_set_link(struct linmot_bus *bus, enum linmot_bus_state state);
/* Locked. */
int linmot_bus_scan(struct linmot_bus *bus, struct netlink_ext_ack *extack);

/* cycle.c */
int linmot_cycle_start(struct linmot_bus *bus);
void linmot_cycle_stop(struct linmot_bus *bus);
/* Locked. Runs cycle @cycle, which was due at @due_ns. */
void linmot_cycle_run(struct linmot_bus *bus, u64 cycle, u64 due_ns);
/* May sleep. Runs @function locked, in the bus thread, clear of the deadline. */
int linmot_bus_call(struct linmot_bus *bus, int (*function)(struct linmot_bus *bus, void *arg),
		    void *arg);

/* interface.c: the first two under RTNL */
int linmot_interface_claim(struct linmot_bus *bus, struct netlink_ext_ack *extack);
void linmot_interface_release(struct linmot_bus *bus);
int linmot_interface_init(void);
void linmot_interface_exit(void);

#endif /* LINMOT_CORE_BUS_H */
