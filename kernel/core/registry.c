// SPDX-License-Identifier: GPL-2.0
/* The life of buses and drives. A worker removes them, since that waits for their bus's thread. */

#include <linux/delay.h>
#include <linux/rtnetlink.h>
#include <net/net_namespace.h>

#include "core/registry.h"

#define REGISTRY_BUSES_MAX 64

DEFINE_MUTEX(linmot_config_lock);
LIST_HEAD(linmot_buses);
LIST_HEAD(linmot_drives);
u32 linmot_registry_generation = 1;
static DECLARE_WAIT_QUEUE_HEAD(registry_changes);
static struct workqueue_struct *registry_removals;
static bool registry_closed;

static const struct linmot_protocol_ops *registry_protocol(u32 number)
{
	const struct linmot_protocol_ops *const protocols[] = {
		[LINMOT_PROTOCOL_POWERLINK] = linmot_protocol_ops_of(powerlink),
		[LINMOT_PROTOCOL_CANOPEN] = linmot_protocol_ops_of(canopen),
		[LINMOT_PROTOCOL_DEVICENET] = linmot_protocol_ops_of(devicenet),
		[LINMOT_PROTOCOL_PROFINET] = linmot_protocol_ops_of(profinet),
	};

	return number < ARRAY_SIZE(protocols) ? protocols[number] : NULL;
}

static void registry_changed(void)
{
	WRITE_ONCE(linmot_registry_generation, linmot_registry_generation + 1 ?: 1);
	wake_up_all(&registry_changes);
}

long linmot_registry_wait(long timeout)
{
	u32 seen = linmot_registry_generation;

	mutex_unlock(&linmot_config_lock);
	timeout = wait_event_killable_timeout(registry_changes,
					      READ_ONCE(linmot_registry_generation) != seen,
					      timeout);
	mutex_lock(&linmot_config_lock);
	return timeout ?: -ETIMEDOUT;
}

struct linmot_bus *linmot_registry_bus(const struct net *net, const char *name)
{
	struct linmot_bus *bus;

	lockdep_assert_held(&linmot_config_lock);
	list_for_each_entry(bus, &linmot_buses, entry)
		if (net_eq(bus->net, net) && !strcmp(bus->config.name, name))
			return bus;
	return NULL;
}

struct linmot_drive *linmot_registry_drive(const struct net *net, const char *name)
{
	struct linmot_drive *drive;

	lockdep_assert_held(&linmot_config_lock);
	list_for_each_entry(drive, &linmot_drives, entry)
		if ((!net || net_eq(drive->bus->net, net)) && !strcmp(drive->config.name, name))
			return drive;
	return NULL;
}

static int registry_check_bus(const struct net *net, const struct linmot_bus_config *config,
			      struct netlink_ext_ack *extack)
{
	const struct linmot_bus *bus;
	unsigned int count = 0;

	if (registry_closed)
		return linmot_refuse(extack, -ENODEV, "the module is being unloaded");
	if (!registry_protocol(config->protocol))
		return linmot_refuse(extack, -EPROTONOSUPPORT,
				     "this module was built without that protocol");
	if (linmot_registry_bus(net, config->name))
		return linmot_refuse(extack, -EEXIST, "a bus has this name already");
	list_for_each_entry(bus, &linmot_buses, entry) {
		if (net_eq(bus->net, net) && !strcmp(bus->config.interface, config->interface))
			return linmot_refuse(extack, -EBUSY, "another bus has this interface");
		count++;
	}
	if (count == REGISTRY_BUSES_MAX)
		return linmot_refuse(extack, -ENOSPC, "the host has 64 buses already");
	return 0;
}

int linmot_registry_add_bus(struct net *net, const struct linmot_bus_config *config,
			    const struct nlattr *params, struct netlink_ext_ack *extack)
{
	struct linmot_bus *bus;
	int ret;

	ret = registry_check_bus(net, config, extack);
	if (ret)
		return ret;

	bus = linmot_bus_alloc(registry_protocol(config->protocol), config, net);
	if (!bus)
		return -ENOMEM;
	ret = bus->ops->bus_init(bus, params, extack);
	if (ret)
		goto err_free;

	rtnl_lock();
	ret = linmot_interface_claim(bus, extack) ?: linmot_cycle_start(bus, extack);
	if (ret)
		linmot_interface_unclaim(bus);
	rtnl_unlock();
	if (ret)
		goto err_free;

	list_add_tail(&bus->entry, &linmot_buses);
	registry_changed();
	return 0;

err_free:
	linmot_bus_free(bus);
	return ret;
}

static int registry_check_drive(const struct linmot_bus *bus,
				const struct linmot_drive_config *config,
				struct netlink_ext_ack *extack)
{
	const struct linmot_drive *drive;

	if (config->node < bus->ops->node_min || config->node > bus->ops->node_max)
		return linmot_refuse(extack, -ERANGE, "this kind of bus has no such address");
	if (linmot_registry_drive(NULL, config->name))
		return linmot_refuse(extack, -EEXIST, "a drive has this name already");
	list_for_each_entry(drive, &linmot_drives, entry) {
		if (drive->bus == bus && drive->config.node == config->node)
			return linmot_refuse(extack, -EADDRINUSE, "another drive has this address");
	}
	return 0;
}

static int registry_insert_call(struct linmot_drive *drive, void *arg,
				struct netlink_ext_ack *extack)
{
	linmot_link_insert(drive);
	return 0;
}

int linmot_registry_add_drive(struct linmot_bus *bus, const struct linmot_drive_config *config,
			      const struct nlattr *params, struct netlink_ext_ack *extack)
{
	struct linmot_drive *drive;
	u64 cycle;
	int ret;

	ret = registry_check_drive(bus, config, extack);
	if (ret)
		return ret;

	drive = linmot_drive_alloc(bus, config);
	if (!drive)
		return -ENOMEM;
	/* Readers can count on a sample from the moment that there is a device to open. */
	cycle = data_race(bus->cycle - !bus->published);
	linmot_exchange_sample(drive, cycle, cycle * bus->config.cycle_ns + bus->config.phase_ns);

	ret = bus->ops->drive_init ? bus->ops->drive_init(drive, params, extack) : 0;
	ret = ret ?: linmot_chardev_add(drive);
	if (ret)
		goto err_put;
	ret = linmot_bus_post(bus, &(struct linmot_call){ registry_insert_call, drive }, 0);
	if (ret)
		goto err_del;

	list_add_tail(&drive->entry, &linmot_drives);
	bus->drive_count++;
	registry_changed();
	return 0;

err_del:
	linmot_chardev_del(drive);
err_put:
	put_device(&drive->dev);
	return ret;
}

static void registry_remove_bus(struct work_struct *work)
{
	struct linmot_bus *bus = container_of(work, struct linmot_bus, removal);

	rtnl_lock();
	linmot_interface_unclaim(bus);
	rtnl_unlock();
	linmot_cycle_stop(bus);
	linmot_events_flush(&bus->events);

	mutex_lock(&linmot_config_lock);
	list_del(&bus->entry);
	registry_changed();
	mutex_unlock(&linmot_config_lock);
	put_task_struct(bus->thread);
	linmot_bus_free(bus);
}

static void registry_check_empty(struct linmot_bus *bus)
{
	if (!bus->leaving || bus->drive_count)
		return;
	INIT_WORK(&bus->removal, registry_remove_bus);
	queue_work(registry_removals, &bus->removal);
}

static int registry_remove_call(struct linmot_drive *drive, void *arg,
				struct netlink_ext_ack *extack)
{
	if (drive->guard.flags & LINMOT_INPUT_STOPPING)
		return -EINPROGRESS;
	linmot_link_remove(drive);
	return 0;
}

static void registry_remove_drive(struct work_struct *work)
{
	struct linmot_drive *drive = container_of(work, struct linmot_drive, removal);
	const struct linmot_call call = { registry_remove_call, drive };
	struct linmot_bus *bus = drive->bus;

	mutex_lock(&linmot_config_lock);
	/* This ends: the guard gives a drive up that does not obey in time. */
	while (linmot_bus_call(bus, &call, MAX_SCHEDULE_TIMEOUT))
		linmot_registry_wait(nsecs_to_jiffies(bus->config.cycle_ns) + 1);

	linmot_chardev_del(drive);
	list_del(&drive->entry);
	bus->drive_count--;
	registry_check_empty(bus);
	registry_changed();
	mutex_unlock(&linmot_config_lock);
	synchronize_rcu();
	put_device(&drive->dev);
}

void linmot_registry_retire(struct linmot_bus *bus, struct linmot_drive *one)
{
	struct linmot_drive *drive;

	if (bus->leaving)
		return;
	list_for_each_entry(drive, &linmot_drives, entry) {
		if (drive->bus != bus || (one && drive != one) || drive->leaving)
			continue;
		WRITE_ONCE(drive->leaving, true);
		INIT_WORK(&drive->removal, registry_remove_drive);
		queue_work(registry_removals, &drive->removal);
	}
	linmot_bus_mark(bus, LINMOT_MARK_DRIVES);
	bus->leaving = !one;
	registry_check_empty(bus);
}

/* Begins to remove the buses of @net, or all for NULL. Returns whether there are any. */
static bool registry_retire_all(const struct net *net)
{
	struct linmot_bus *bus;
	bool any = false;

	list_for_each_entry(bus, &linmot_buses, entry) {
		if (!net || net_eq(bus->net, net)) {
			linmot_registry_retire(bus, NULL);
			any = true;
		}
	}
	return any;
}

static void __net_exit registry_net_exit(struct net *net)
{
	mutex_lock(&linmot_config_lock);
	while (registry_retire_all(net))
		linmot_registry_wait(MAX_SCHEDULE_TIMEOUT);
	mutex_unlock(&linmot_config_lock);
}

static struct pernet_operations registry_net_ops = {
	.exit = registry_net_exit,
};

int linmot_registry_init(void)
{
	int ret;

	registry_removals = alloc_workqueue("linmot-removal", WQ_UNBOUND, 0);
	if (!registry_removals)
		return -ENOMEM;
	ret = register_pernet_subsys(&registry_net_ops);
	if (ret)
		destroy_workqueue(registry_removals);
	return ret;
}

void linmot_registry_exit(void)
{
	mutex_lock(&linmot_config_lock);
	registry_closed = true;
	registry_retire_all(NULL);
	mutex_unlock(&linmot_config_lock);
	destroy_workqueue(registry_removals);
	unregister_pernet_subsys(&registry_net_ops);
}
