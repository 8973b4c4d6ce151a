// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps a bus on its network interface. The bus holds on through a rename, lets go when the
 * interface is removed or leaves the namespace, and takes the next one that gets the name.
 */

#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/netdevice.h>
#include <linux/rtnetlink.h>

#include "core/bus.h"

/* Under RTNL: the buses that have an interface, or wait for one. */
static LIST_HEAD(interface_claims);

static void interface_follow(struct linmot_bus *bus)
{
	bool up = netif_running(bus->dev) && netif_carrier_ok(bus->dev);

	linmot_bus_set_link(bus, up ? LINMOT_BUS_STARTING : LINMOT_BUS_NO_CARRIER);
}

static struct linmot_bus *interface_bus(const struct net_device *dev)
{
	struct linmot_bus *bus;

	list_for_each_entry(bus, &interface_claims, claim)
		if (bus->dev == dev)
			return bus;
	return NULL;
}

static int interface_attach(struct linmot_bus *bus, struct net_device *dev,
			    struct netlink_ext_ack *extack)
{
	int ret;

	if (dev->type != bus->ops->interface_type)
		return linmot_refuse(extack, -EMEDIUMTYPE,
				     "the interface is of the wrong kind for this protocol");
	if (interface_bus(dev))
		return linmot_refuse(extack, -EBUSY, "another bus has this interface");
	ret = bus->ops->attach(bus, dev, extack);
	if (ret)
		return ret;

	/* No reference is needed: NETDEV_UNREGISTER comes under RTNL, and detaches. */
	bus->dev = dev;
	WRITE_ONCE(bus->ifindex, dev->ifindex);
	interface_follow(bus);
	return 0;
}

int linmot_interface_claim(struct linmot_bus *bus, struct netlink_ext_ack *extack)
{
	struct net_device *dev = __dev_get_by_name(bus->net, bus->config.interface);

	list_add_tail(&bus->claim, &interface_claims);
	return dev ? interface_attach(bus, dev, extack) : 0;
}

static void interface_release(struct linmot_bus *bus)
{
	ASSERT_RTNL();
	if (!bus->dev)
		return;
	linmot_bus_set_link(bus, LINMOT_BUS_NO_INTERFACE);
	bus->ops->detach(bus, bus->dev);
	bus->dev = NULL;
	WRITE_ONCE(bus->ifindex, 0);
}

void linmot_interface_unclaim(struct linmot_bus *bus)
{
	interface_release(bus);
	list_del(&bus->claim);
}

static void interface_take(struct linmot_bus *bus, struct net_device *dev)
{
	struct netlink_ext_ack extack = {};
	int ret = interface_attach(bus, dev, &extack);

	if (ret)
		pr_warn("%s cannot take %s: %s (%d)\n", bus->config.name, dev->name,
			extack._msg ?: "refused", ret);
}

static void interface_offer(struct net_device *dev)
{
	struct linmot_bus *bus;

	list_for_each_entry(bus, &interface_claims, claim)
		if (!bus->dev && net_eq(bus->net, dev_net(dev)) &&
		    !strcmp(bus->config.interface, dev->name))
			interface_take(bus, dev);
}

static int interface_event(struct notifier_block *block, unsigned long event, void *info)
{
	struct net_device *dev = netdev_notifier_info_to_dev(info);
	struct linmot_bus *bus = interface_bus(dev);

	if (!bus) {
		if (event == NETDEV_REGISTER || event == NETDEV_CHANGENAME || event == NETDEV_UP)
			interface_offer(dev);
		return NOTIFY_DONE;
	}

	switch (event) {
	case NETDEV_UP:
	case NETDEV_DOWN:
	case NETDEV_CHANGE:
		interface_follow(bus);
		break;
	case NETDEV_GOING_DOWN:
		linmot_bus_set_link(bus, LINMOT_BUS_NO_CARRIER);
		break;
	case NETDEV_CHANGEADDR:
		/* The drives know the master by its address, so they have to meet it anew. */
		interface_release(bus);
		interface_take(bus, dev);
		break;
	case NETDEV_UNREGISTER:
		interface_release(bus);
		break;
	case NETDEV_PRE_TYPE_CHANGE:
		return notifier_from_errno(-EBUSY);
	default:
		break;
	}
	return NOTIFY_DONE;
}

static struct notifier_block interface_notifier = {
	.notifier_call = interface_event,
};

int linmot_interface_init(void)
{
	return register_netdevice_notifier(&interface_notifier);
}

void linmot_interface_exit(void)
{
	unregister_netdevice_notifier(&interface_notifier);
}
