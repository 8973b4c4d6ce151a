// SPDX-License-Identifier: GPL-2.0
/* The life of buses and drives. */

#include <linux/delay.h>
#include <linux/rtnetlink.h>
#include <net/net_namespace.h>

#include "core/registry.h"

#define REGISTRY_BUSES_MAX 64

DEFINE_MUTEX(linmot_config_lock);
LIST_HEAD(linmot_buses);
u32 linmot_registry_generation = 1;
static bool registry_closed;

static const struct linmot_protocol_ops *const registry_protocols[] = {
	[LINMOT_PROTOCOL_POWERLINK] = &linmot_powerlink_ops,
#if IS_ENABLED(CONFIG_CAN)
	[LINMOT_PROTOCOL_CANOPEN] = &linmot_canopen_ops,
	[LINMOT_PROTOCOL_DEVICENET] = &linmot_devicenet_ops,
#endif
	[LINMOT_PROTOCOL_PROFINET] = &linmot_profinet_ops,
};

static void registry_changed(void)
{
	linmot_registry_generation = linmot_registry_generation + 1 ?: 1;
}

struct linmot_bus *linmot_registry_bus(const struct net *net, const char *name)
{
	struct linmot_bus *bus;

	lockdep_assert_held(&linmot_config_lock);
	list_for_each_entry(bus, &linmot_buses, node)
		if (net_eq(bus->net, net) && !strcmp(bus->config.name, name))
			return bus;
	return NULL;
}

struct linmot_drive *linmot_registry_drive(const struct net *net, const char *name)
{
	struct linmot_drive *drive;
	struct linmot_bus *bus;

	lockdep_assert_held(&linmot_config_lock);
	list_for_each_entry(bus, &linmot_buses, node) {
		if (net && !net_eq(bus->net, net))
			continue;
		list_for_each_entry(drive, &bus->drives, node)
			if (!strcmp(drive->config.name, name))
				return drive;
	}
	return NULL;
}

static int registry_check_bus(const struct net *net, const struct linmot_bus_config *config,
			      struct netlink_ext_ack *extack)
{
	const struct linmot_bus *bus;
	unsigned int count = 0;

	if (registry_closed) {
		NL_SET_ERR_MSG(extack, "the module is being unloaded");
		return -ENODEV;
	}
	if (config->protocol >= ARRAY_SIZE(registry_protocols) ||
	    !registry_protocols[config->protocol]) {
		NL_SET_ERR_MSG(extack, "this module was built without that protocol");
		return -EPROTONOSUPPORT;
	}
	if (linmot_registry_bus(net, config->name)) {
		NL_SET_ERR_MSG(extack, "a bus has this name already");
		return -EEXIST;
	}
	list_for_each_entry(bus, &linmot_buses, node) {
		if (net_eq(bus->net, net) && !strcmp(bus->config.interface, config->interface)) {
			NL_SET_ERR_MSG(extack, "another bus has this interface");
			return -EBUSY;
		}
		count++;
	}
	if (count == REGISTRY_BUSES_MAX) {
		NL_SET_ERR_MSG(extack, "the host has 64 buses already");
		return -ENOSPC;
	}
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

	bus = linmot_bus_alloc(registry_protocols[config->protocol], config, net);
	if (!bus)
		return -ENOMEM;
	ret = bus->ops->bus_init(bus, params, extack);
	if (ret)
		goto err_free;
	ret = linmot_cycle_start(bus);
	if (ret) {
		NL_SET_ERR_MSG(extack, "the bus thread cannot run on that CPU at that priority");
		goto err_free;
	}

	rtnl_lock();
	ret = linmot_interface_claim(bus, extack);
	if (!ret)
		list_add_tail(&bus->node, &linmot_buses);
	rtnl_unlock();
	if (!ret) {
		registry_changed();
		return 0;
	}

	linmot_cycle_stop(bus);
err_free:
	linmot_bus_free(bus);
	return ret;
}

static int registry_check_drive(const struct linmot_bus *bus,
				const struct linmot_drive_config *config,
				struct netlink_ext_ack *extack)
{
	const struct linmot_drive *drive;

	if (config->node < bus->ops->node_min || config->node > bus->ops->node_max) {
		NL_SET_ERR_MSG(extack, "this kind of bus has no such address");
		return -ERANGE;
	}
	if (linmot_registry_drive(NULL, config->name)) {
		NL_SET_ERR_MSG(extack, "a drive has this name already");
		return -EEXIST;
	}
	list_for_each_entry(drive, &bus->drives, node) {
		if (drive->config.node == config->node) {
			NL_SET_ERR_MSG(extack, "another drive has this address");
			return -EADDRINUSE;
		}
	}
	return 0;
}

struct registry_insertion {
	struct linmot_drive *drive;
	struct netlink_ext_ack *extack;
};

static int registry_insert_call(struct linmot_bus *bus, void *arg)
{
	struct registry_insertion *insertion = arg;

	return linmot_link_insert(insertion->drive, insertion->extack);
}

static int registry_remove_call(struct linmot_bus *bus, void *drive)
{
	linmot_link_remove(drive);
	return 0;
}

int linmot_registry_add_drive(struct linmot_bus *bus, const struct linmot_drive_config *config,
			      const struct nlattr *params, struct netlink_ext_ack *extack)
{
	struct linmot_drive *drive;
	int ret;

	ret = registry_check_drive(bus, config, extack);
	if (ret)
		return ret;

	drive = linmot_drive_alloc(bus, config);
	if (!drive)
		return -ENOMEM;
	ret = bus->ops->drive_init ? bus->ops->drive_init(drive, params, extack) : 0;
	if (ret)
		goto err_put;
	ret = linmot_bus_call(bus, registry_insert_call,
			      &(struct registry_insertion){ drive, extack });
	if (ret)
		goto err_put;
	ret = linmot_chardev_add(drive);
	if (!ret) {
		registry_changed();
		return 0;
	}

	linmot_bus_call(bus, registry_remove_call, drive);
err_put:
	put_device(&drive->dev);
	return ret;
}

/* Returns -EINPROGRESS until the drive has dealt with its stop. */
static int registry_stop_call(struct linmot_bus *bus, void *arg)
{
	struct linmot_drive *drive = arg;

	linmot_guard_leave(drive);
	return drive->guard.flags & LINMOT_INPUT_STOPPING ? -EINPROGRESS : 0;
}

void linmot_registry_del_drive(struct linmot_drive *drive)
{
	/* This ends: the guard gives a drive up that does not obey in time. */
	while (linmot_bus_call(drive->bus, registry_stop_call, drive))
		fsleep(drive->bus->config.cycle_ns / NSEC_PER_USEC);

	linmot_bus_call(drive->bus, registry_remove_call, drive);
	registry_changed();
	linmot_chardev_del(drive);
	put_device(&drive->dev);
}

static int registry_stop_all_call(struct linmot_bus *bus, void *arg)
{
	struct linmot_drive *drive;

	list_for_each_entry(drive, &bus->drives, node)
		linmot_guard_leave(drive);
	return 0;
}

void linmot_registry_del_bus(struct linmot_bus *bus)
{
	struct linmot_drive *drive, *next;

	linmot_bus_call(bus, registry_stop_all_call, NULL);
	list_for_each_entry_safe(drive, next, &bus->drives, node)
		linmot_registry_del_drive(drive);

	rtnl_lock();
	linmot_interface_release(bus);
	list_del(&bus->node);
	rtnl_unlock();
	registry_changed();

	linmot_cycle_stop(bus);
	linmot_bus_free(bus);
}

static void __net_exit registry_net_exit(struct net *net)
{
	struct linmot_bus *bus, *next;

	mutex_lock(&linmot_config_lock);
	list_for_each_entry_safe(bus, next, &linmot_buses, node)
		if (net_eq(bus->net, net))
			linmot_registry_del_bus(bus);
	mutex_unlock(&linmot_config_lock);
}

static struct pernet_operations registry_net_ops = {
	.exit = registry_net_exit,
};

int linmot_registry_init(void)
{
	return register_pernet_subsys(&registry_net_ops);
}

void linmot_registry_exit(void)
{
	mutex_lock(&linmot_config_lock);
	registry_closed = true;
	mutex_unlock(&linmot_config_lock);
	unregister_pernet_subsys(&registry_net_ops);
}
