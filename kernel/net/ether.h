/* SPDX-License-Identifier: GPL-2.0 */
/* One EtherType on a stock Ethernet driver, with no queueing discipline or socket in the way. */
#ifndef LINMOT_NET_ETHER_H
#define LINMOT_NET_ETHER_H

#include <linux/if_ether.h>
#include <linux/netfilter.h>
#include <linux/types.h>

struct linmot_ether;
struct netlink_ext_ack;

/* Enough for the host to ride out a few cycles in which no memory can be had. */
#define LINMOT_ETHER_SPARES 16

/**
 * struct linmot_ether_protocol - how a protocol uses its interface
 * @ethertype: of the frames that @receive gets, with or without a VLAN tag
 * @frame_size: the room of the frames allocated ahead; a longer one is allocated when it is sent
 * @exclusive: Nothing else of the host may transmit or receive. Captures still see everything.
 * @groups: multicast addresses to listen to
 * @group_count: how many
 * @receive: In softirq context. @frame starts at the destination address, has no VLAN tag, and has
 *	at least ETH_HLEN bytes. Returning false leaves the frame to the host.
 * @foreign: Optional; in softirq context. With @exclusive, a frame of another type was dropped.
 */
struct linmot_ether_protocol {
	u16 ethertype;
	u16 frame_size;
	bool exclusive;
	const u8 (*groups)[ETH_ALEN];
	unsigned int group_count;
	bool (*receive)(struct linmot_ether *ether, const u8 *frame, size_t size);
	void (*foreign)(struct linmot_ether *ether);
};

struct linmot_ether {
	const struct linmot_ether_protocol *protocol;
	struct net_device *dev;
	unsigned int spare_count;
	struct sk_buff *spares[LINMOT_ETHER_SPARES];
	struct nf_hook_ops egress;
};

/* Both need the RTNL. No callback runs once linmot_ether_detach() has returned. */
int linmot_ether_attach(struct linmot_ether *ether, const struct linmot_ether_protocol *protocol,
			struct net_device *dev, struct netlink_ext_ack *extack);
void linmot_ether_detach(struct linmot_ether *ether);

/*
 * Hands a copy of @frame, which starts at the destination address, to the driver. The source
 * address and the padding are filled in. It never sleeps or queues: on -ENOBUFS or -ENOMEM the
 * frame is lost. The caller serialises calls, with softirqs disabled, as the bus's lock does.
 */
int linmot_ether_send(struct linmot_ether *ether, const void *frame, size_t size);

#endif /* LINMOT_NET_ETHER_H */
