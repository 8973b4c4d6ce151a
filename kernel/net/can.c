// SPDX-License-Identifier: GPL-2.0
/*
 * Frames go through the CAN core and the interface's queueing discipline like a socket's, so other
 * programs can share the interface and see them. They carry the highest priority, which the default
 * discipline honours.
 */
#include <linux/can/core.h>
#include <linux/can/skb.h>
#include <linux/netdevice.h>
#include <linux/pkt_sched.h>
#include <linux/random.h>
#include <linux/rtnetlink.h>
#include <net/netlink.h>
#include <net/sch_generic.h>

#include "net/can.h"

/* The low byte of a frame's mark is its sequence number. */
#define MARK_SEQUENCE 0xffU
#define ALL_ERRORS    (CAN_ERR_FLAG | CAN_ERR_MASK)

const char *const linmot_can_counter_names[LINMOT_CAN_COUNTERS + 1] = {
	[LINMOT_CAN_ERROR_FRAMES] = "error_frames", [LINMOT_CAN_ERROR_PASSIVE] = "error_passive",
	[LINMOT_CAN_BUS_OFF] = "bus_off",	    [LINMOT_CAN_RX_OVERRUNS] = "rx_overruns",
	[LINMOT_CAN_TX_REFUSED] = "tx_refused",	    [LINMOT_CAN_TX_DROPPED] = "tx_dropped",
	[LINMOT_CAN_TX_STALLS] = "tx_stalls",	    [LINMOT_CAN_TX_FLUSHES] = "tx_flushes",
};

const char *const linmot_can_node_counter_names[LINMOT_CAN_NODE_COUNTERS + 1] = {
	[LINMOT_CAN_INPUTS_MISSED] = "inputs_missed",
	[LINMOT_CAN_INPUTS_MALFORMED] = "inputs_malformed",
	[LINMOT_CAN_STRAY_FRAMES] = "stray_frames",
	[LINMOT_CAN_REQUEST_TIMEOUTS] = "request_timeouts",
};

static struct linmot_can_master *master_of(struct linmot_bus *bus)
{
	const struct linmot_can_port *port = linmot_bus_priv(bus);

	return port->master;
}

static struct sk_buff *allocate(struct linmot_can_port *port)
{
	struct can_frame *unused;

	return alloc_can_skb(port->dev, &unused);
}

static int port_transmit(struct linmot_can_master *master, const struct can_frame *frame,
			 u8 sequence)
{
	struct linmot_can_port *port = linmot_bus_priv(master->bus);
	struct sk_buff *skb = port->spare ?: allocate(port);

	if (!skb)
		return -ENOMEM;
	port->spare = NULL;
	memcpy(skb->data, frame, sizeof(*frame));
	skb->mark = port->mark | sequence;
	skb->priority = TC_PRIO_CONTROL;
	return can_send(skb, 1);
}

/* Without IFF_ECHO the CAN core echoes a frame when it is queued, not when it has left. */
static unsigned int port_backlog(struct linmot_can_master *master)
{
	struct linmot_can_port *port = linmot_bus_priv(master->bus);
	unsigned int frames;

	if (port->dev->flags & IFF_ECHO)
		return LINMOT_CAN_WINDOW;
	rcu_read_lock();
	frames = qdisc_qlen_sum(rcu_dereference(netdev_get_tx_queue(port->dev, 0)->qdisc));
	rcu_read_unlock();
	return frames;
}

static void port_flush(struct linmot_can_master *master)
{
	struct linmot_can_port *port = linmot_bus_priv(master->bus);

	schedule_delayed_work(&port->flush, 0);
}

/* An interface that is closed or given up holds no frames that a lost carrier could keep back. */
static bool port_carrier(struct linmot_can_master *master)
{
	struct linmot_can_port *port = linmot_bus_priv(master->bus);

	/* Pairs with the release in linmot_can_port_attach(). */
	return !smp_load_acquire(&port->attached) || !netif_running(port->dev) ||
	       netif_carrier_ok(port->dev);
}

/* Only closing the interface takes a frame back from a controller that keeps repeating it. */
static void restart_interface(struct work_struct *work)
{
	struct linmot_can_port *port = container_of(work, struct linmot_can_port, flush.work);

	/* Detaching waits for this work with RTNL held. */
	if (!rtnl_trylock()) {
		schedule_delayed_work(&port->flush, 1);
		return;
	}
	if (netif_running(port->dev)) {
		dev_close(port->dev);
		if (dev_open(port->dev, NULL))
			netdev_err(port->dev, "linmot: cannot reopen after discarding frames\n");
	}
	rtnl_unlock();
}

static const struct linmot_can_host port_host = {
	.transmit = port_transmit,
	.backlog = port_backlog,
	.flush = port_flush,
	.carrier = port_carrier,
};

static void port_receive(struct sk_buff *skb, void *data)
{
	struct linmot_bus *bus = data;
	struct linmot_can_port *port = linmot_bus_priv(bus);
	bool echo = (skb->mark & ~MARK_SEQUENCE) == port->mark;

	if (!can_is_can_skb(skb) || (echo && !(skb->dev->flags & IFF_ECHO)))
		return;
	if (!linmot_bus_enter(bus))
		return;
	if (echo)
		linmot_can_echo(port->master, ktime_get_ns(), skb->mark & MARK_SEQUENCE);
	else
		linmot_can_receive(port->master, ktime_get_ns(), (struct can_frame *)skb->data);
	linmot_bus_leave(bus);
}

static const struct nla_policy bus_policy[LINMOT_A_CAN_BUS_MAX + 1] = {
	[LINMOT_A_CAN_BUS_BITRATE] = { .type = NLA_U32 },
	[LINMOT_A_CAN_BUS_MASTER_NODE] = NLA_POLICY_MAX(NLA_U32, LINMOT_CAN_ADDRESSES - 1),
	[LINMOT_A_CAN_BUS_SUPERVISION_MS] = NLA_POLICY_RANGE(NLA_U32, LINMOT_CAN_SUPERVISION_MIN_MS,
							     LINMOT_CAN_SUPERVISION_MAX_MS),
};

static int parse_config(struct linmot_can_config *config, const struct nlattr *params,
			struct netlink_ext_ack *extack)
{
	struct nlattr *attrs[LINMOT_A_CAN_BUS_MAX + 1] = {};
	int err;

	err = params ? nla_parse_nested(attrs, LINMOT_A_CAN_BUS_MAX, params, bus_policy, extack) :
		       0;
	if (err)
		return err;
	if (!attrs[LINMOT_A_CAN_BUS_BITRATE] || !attrs[LINMOT_A_CAN_BUS_MASTER_NODE] ||
	    !attrs[LINMOT_A_CAN_BUS_SUPERVISION_MS])
		return linmot_refuse(extack, -EINVAL,
				     "a CAN bus needs bit rate, master node and supervision time");
	config->bitrate = nla_get_u32(attrs[LINMOT_A_CAN_BUS_BITRATE]);
	config->address = nla_get_u32(attrs[LINMOT_A_CAN_BUS_MASTER_NODE]);
	config->supervision_ms = nla_get_u32(attrs[LINMOT_A_CAN_BUS_SUPERVISION_MS]);
	return 0;
}

int linmot_can_port_init(struct linmot_bus *bus, struct linmot_can_master *master,
			 const struct linmot_can_protocol *protocol, unsigned int feeds,
			 const struct nlattr *params, struct netlink_ext_ack *extack)
{
	struct linmot_can_config config = { .cycle_ns = linmot_bus_cycle_ns(bus) };
	struct linmot_can_port *port = linmot_bus_priv(bus);
	int err;

	err = parse_config(&config, params, extack);
	if (err)
		return err;
	if (config.bitrate < LINMOT_CAN_BITRATE_MIN || config.bitrate > LINMOT_CAN_BITRATE_MAX)
		return linmot_refuse(extack, -ERANGE, "the bit rate must be 10 kbit/s to 1 Mbit/s");
	if (config.address < protocol->address_min || config.address > protocol->address_max)
		return linmot_refuse(extack, -ERANGE,
				     "the master's node is not an address of this protocol");
	if ((u64)config.supervision_ms * NSEC_PER_MSEC < (u64)config.cycle_ns * feeds)
		return linmot_refuse(extack, -ERANGE,
				     "the supervision time is too short for the cycle");

	linmot_can_init(master, protocol, &port_host, bus, &config);
	if (linmot_can_reserve(&master->self, 0, LINMOT_CAN_FRAME_BITS(0)))
		return linmot_refuse(extack, -ENOSPC, "the cycle is too short for the bit rate");
	port->master = master;
	port->mark = (get_random_u32() | BIT(31)) & ~MARK_SEQUENCE;
	INIT_DELAYED_WORK(&port->flush, restart_interface);
	return 0;
}

int linmot_can_port_attach(struct linmot_bus *bus, struct net_device *dev,
			   struct netlink_ext_ack *extack)
{
	struct linmot_can_port *port = linmot_bus_priv(bus);
	struct net *net = dev_net(dev);
	int err;

	err = can_rx_register(net, dev, 0, 0, port_receive, bus, "linmot", NULL);
	if (err)
		goto fail;
	err = can_rx_register(net, dev, 0, ALL_ERRORS, port_receive, bus, "linmot", NULL);
	if (err)
		goto unregister;
	port->dev = dev;
	/* A link_down for the interface before may be running. */
	smp_store_release(&port->attached, true);
	return 0;

unregister:
	can_rx_unregister(net, dev, 0, 0, port_receive, bus);
	synchronize_net();
fail:
	return linmot_refuse(extack, err, "cannot receive from the CAN interface");
}

void linmot_can_port_detach(struct linmot_bus *bus, struct net_device *dev)
{
	struct linmot_can_port *port = linmot_bus_priv(bus);

	WRITE_ONCE(port->attached, false);
	can_rx_unregister(dev_net(dev), dev, 0, ALL_ERRORS, port_receive, bus);
	can_rx_unregister(dev_net(dev), dev, 0, 0, port_receive, bus);
	synchronize_net();
	cancel_delayed_work_sync(&port->flush);
}

void linmot_can_port_link_up(struct linmot_bus *bus, u64 now_ns)
{
	linmot_can_link_up(master_of(bus));
}

void linmot_can_port_link_down(struct linmot_bus *bus)
{
	struct linmot_can_port *port = linmot_bus_priv(bus);

	linmot_can_link_down(port->master);
	consume_skb(port->spare);
	port->spare = NULL;
}

void linmot_can_port_sync(struct linmot_bus *bus, u64 due_ns)
{
	linmot_can_sync(master_of(bus), ktime_get_ns(), due_ns);
}

void linmot_can_port_cycle(struct linmot_bus *bus, u64 due_ns)
{
	struct linmot_can_port *port = linmot_bus_priv(bus);

	linmot_can_cycle(port->master);
	if (!port->spare)
		port->spare = allocate(port);
}

void linmot_can_port_alarm(struct linmot_bus *bus, u64 now_ns)
{
	linmot_can_alarm(master_of(bus), now_ns);
}

void linmot_can_port_scan(struct linmot_bus *bus)
{
	linmot_can_scan(master_of(bus));
}

int linmot_can_port_drive_init(struct linmot_drive *drive, const struct nlattr *params,
			       struct netlink_ext_ack *extack)
{
	if (linmot_drive_node(drive) != master_of(linmot_drive_bus(drive))->config.address)
		return 0;
	return linmot_refuse(extack, -EADDRINUSE, "that is the master's own address");
}

void linmot_can_port_drive_add(struct linmot_drive *drive)
{
	linmot_can_add(master_of(linmot_drive_bus(drive)), linmot_drive_priv(drive), drive,
		       linmot_drive_node(drive));
}

void linmot_can_port_drive_remove(struct linmot_drive *drive)
{
	linmot_can_remove(linmot_drive_priv(drive));
}

void linmot_can_port_drive_reset(struct linmot_drive *drive, enum linmot_loss loss)
{
	linmot_can_reset(linmot_drive_priv(drive), loss);
}

void linmot_can_port_transfer_abort(struct linmot_drive *drive)
{
	linmot_can_abort(linmot_drive_priv(drive));
}
