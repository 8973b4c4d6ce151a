/* SPDX-License-Identifier: GPL-2.0 */
/* Joins a struct linmot_can_master to a SocketCAN interface and to the core. */
#ifndef LINMOT_NET_CAN_H
#define LINMOT_NET_CAN_H

#include <linux/if_arp.h>
#include <linux/workqueue.h>

#include "net/can_master.h"

/**
 * struct linmot_can_port - the start of a CAN protocol's linmot_bus_priv()
 * @master: the protocol's state machine
 * @dev: the interface, while @attached and for an RCU grace period after
 * @attached: changes under RTNL
 * @spare: a buffer for the next cycle's first frame
 * @mark: tells the echoes of this bus's frames from those of other programs
 * @flush: restarts the interface
 */
struct linmot_can_port {
	struct linmot_can_master *master;
	struct net_device *dev;
	bool attached;
	struct sk_buff *spare;
	u32 mark;
	struct delayed_work flush;
};

extern const char *const linmot_can_counter_names[];
extern const char *const linmot_can_node_counter_names[];

/* The heart of linmot_protocol_ops.bus_init. A drive is fed @feeds times in its time-out. */
int linmot_can_port_init(struct linmot_bus *bus, struct linmot_can_master *master,
			 const struct linmot_can_protocol *protocol, unsigned int feeds,
			 const struct nlattr *params, struct netlink_ext_ack *extack);

/* A drive's linmot_drive_priv() starts with its struct linmot_can_node. */
int linmot_can_port_attach(struct linmot_bus *bus, struct net_device *dev,
			   struct netlink_ext_ack *extack);
void linmot_can_port_detach(struct linmot_bus *bus, struct net_device *dev);
void linmot_can_port_link_up(struct linmot_bus *bus, u64 now_ns);
void linmot_can_port_link_down(struct linmot_bus *bus);
void linmot_can_port_sync(struct linmot_bus *bus, u64 due_ns);
void linmot_can_port_cycle(struct linmot_bus *bus, u64 due_ns);
void linmot_can_port_alarm(struct linmot_bus *bus, u64 now_ns);
void linmot_can_port_scan(struct linmot_bus *bus);
int linmot_can_port_drive_init(struct linmot_drive *drive, const struct nlattr *params,
			       struct netlink_ext_ack *extack);
void linmot_can_port_drive_add(struct linmot_drive *drive);
void linmot_can_port_drive_remove(struct linmot_drive *drive);
void linmot_can_port_drive_reset(struct linmot_drive *drive, enum linmot_loss loss);
void linmot_can_port_transfer_abort(struct linmot_drive *drive);

/* The members of struct linmot_protocol_ops that are the same for every CAN protocol. */
#define LINMOT_CAN_PORT_OPS                                                                       \
	.interface_type = ARPHRD_CAN, .bus_counters = linmot_can_counter_names,                   \
	.drive_counters = linmot_can_node_counter_names, .attach = linmot_can_port_attach,        \
	.detach = linmot_can_port_detach, .link_up = linmot_can_port_link_up,                     \
	.link_down = linmot_can_port_link_down, .sync = linmot_can_port_sync,                     \
	.cycle = linmot_can_port_cycle, .alarm = linmot_can_port_alarm,                           \
	.scan = linmot_can_port_scan, .drive_add = linmot_can_port_drive_add,                     \
	.drive_remove = linmot_can_port_drive_remove, .drive_reset = linmot_can_port_drive_reset, \
	.transfer_abort = linmot_can_port_transfer_abort

#endif /* LINMOT_NET_CAN_H */
