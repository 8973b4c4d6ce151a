/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A bus, as the core sees it.
 *
 * Locks, outermost first: linmot_config_lock, RTNL, linmot_bus.lock. Only the bus thread and the
 * receive path take the last; all else marks the bus, or hands the thread a call. The thread may be
 * starved, so nothing waits for it under the other two.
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

/**
 * struct linmot_call - what the bus thread does for a slow path: locked, and clear of the deadline
 * @function: gets the next three members
 * @drive: NULL for a call on the bus
 * @arg: its own
 * @extack: NULL unless the caller waits
 * @session: unless it is 0, the call fails with -ESTALE in any other session of @drive
 */
struct linmot_call {
	int (*function)(struct linmot_drive *drive, void *arg, struct netlink_ext_ack *extack);
	struct linmot_drive *drive;
	void *arg;
	struct netlink_ext_ack *extack;
	u32 session;
};

/* Beside BIT() of each link state: a drive is to be stopped or removed. */
#define LINMOT_MARK_DRIVES BIT(31)

struct linmot_bus {
	const struct linmot_protocol_ops *ops;
	struct linmot_bus_config config;
	struct net *net;

	struct list_head
		entry; /* in linmot_buses; this and the next two under linmot_config_lock */
	unsigned int drive_count;
	bool leaving;
	struct work_struct removal;

	struct list_head claim; /* this and the next three change under RTNL */
	struct net_device *dev;
	int ifindex;
	enum linmot_bus_state link;

	struct task_struct *thread;
	struct llist_head calls; /* the newest first */
	struct llist_node *calls_taken; /* the thread's own; the oldest first */
	unsigned long called_at; /* in jiffies: since when @calls has not been empty */
	atomic_t marks; /* for whoever takes the lock next */
	struct hrtimer alarm;
	bool roused;

	spinlock_t lock; /* guards what follows; netlink reads single words without it */
	struct list_head drives; /* also read under RCU */
	enum linmot_bus_state state;
	u32 detail;
	u64 cycle;
	u64 due_ns;
	u64 alarm_ns; /* when the protocol wants its alarm */
	u64 alarm_timer_ns; /* when the timer rings, which may be earlier */
	bool published;
	bool wake_due;
	bool scanning;

	atomic64_t counters[LINMOT_BUS_COUNTERS + LINMOT_PROTOCOL_COUNTERS_MAX];
	struct linmot_histogram start_delay;
	struct linmot_histogram input_delay;
	struct linmot_events events;

	u8 priv[] __aligned(8);
};

/* Serialises the creation, removal and lookup of buses and drives. */
extern struct mutex linmot_config_lock;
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
/* With softirqs disabled: takes the lock, and acts on the marks. linmot_bus_leave() undoes it. */
void linmot_bus_lock(struct linmot_bus *bus);
/* Never waits. The mark takes effect before anything else is done under the lock. */
void linmot_bus_mark(struct linmot_bus *bus, u32 mark);
/* The same. @state is %LINMOT_BUS_STARTING for a link that is up. */
void linmot_bus_set_link(struct linmot_bus *bus, enum linmot_bus_state state);
/* Locked. */
int linmot_bus_scan(struct linmot_bus *bus, struct netlink_ext_ack *extack);

/* cycle.c */
int linmot_cycle_start(struct linmot_bus *bus, struct netlink_ext_ack *extack);
void linmot_cycle_stop(struct linmot_bus *bus);
void linmot_cycle_rouse(struct linmot_bus *bus);
/* Locked. Runs cycle @cycle, which was due at @due_ns. */
void linmot_cycle_run(struct linmot_bus *bus, u64 cycle, u64 due_ns);
/*
 * Both need linmot_config_lock. Calls run in their order, so each before the removal of its drive.
 * The first copies @size bytes of the argument, if not 0, and never waits. The second gives the lock
 * up while it waits, so the bus may be gone afterwards. If it is killed, or with -ETIMEDOUT after
 * @timeout jiffies, nothing was done.
 */
int linmot_bus_post(struct linmot_bus *bus, const struct linmot_call *call, size_t size);
int linmot_bus_call(struct linmot_bus *bus, const struct linmot_call *call, long timeout);

/* interface.c: the first two under RTNL. A claim that fails must be given up, too. */
int linmot_interface_claim(struct linmot_bus *bus, struct netlink_ext_ack *extack);
void linmot_interface_unclaim(struct linmot_bus *bus);
int linmot_interface_init(void);
void linmot_interface_exit(void);

#endif /* LINMOT_CORE_BUS_H */
