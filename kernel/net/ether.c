// SPDX-License-Identifier: GPL-2.0
#include <linux/etherdevice.h>
#include <linux/netdevice.h>
#include <linux/netlink.h>
#include <linux/rtnetlink.h>
#include <linux/skbuff.h>

#include "net/ether.h"

static rx_handler_result_t linmot_ether_receive(struct sk_buff **pskb)
{
	struct sk_buff *skb = *pskb;
	struct linmot_ether *ether = rcu_dereference(skb->dev->rx_handler_data);
	const struct linmot_ether_protocol *protocol = ether->protocol;

	if (skb->protocol != htons(protocol->ethertype)) {
		if (!protocol->exclusive)
			return RX_HANDLER_PASS;
		if (protocol->foreign)
			protocol->foreign(ether);
		goto drop;
	}

	if (skb_is_nonlinear(skb)) {
		skb = skb_share_check(skb, GFP_ATOMIC);
		if (!skb)
			return RX_HANDLER_CONSUMED;
		*pskb = skb;
		if (skb_linearize(skb))
			goto drop;
	}
	if (skb->data - skb_mac_header(skb) != ETH_HLEN)
		goto drop;

	if (!protocol->receive(ether, skb_mac_header(skb), skb->len + ETH_HLEN))
		return RX_HANDLER_PASS;
	/* The next frame that is sent takes it from the CPU's cache again. */
	napi_consume_skb(skb, 1);
	return RX_HANDLER_CONSUMED;

drop:
	kfree_skb(skb);
	return RX_HANDLER_CONSUMED;
}

#ifdef CONFIG_NETFILTER_EGRESS
/* Our own frames go straight to the driver, so whatever comes here is somebody else's. */
static unsigned int linmot_ether_egress(void *priv, struct sk_buff *skb,
					const struct nf_hook_state *state)
{
	return NF_DROP;
}

static int linmot_ether_silence_host(struct linmot_ether *ether, struct netlink_ext_ack *extack)
{
	ether->egress = (struct nf_hook_ops){
		.hook = linmot_ether_egress,
		.dev = ether->dev,
		.pf = NFPROTO_NETDEV,
		.hooknum = NF_NETDEV_EGRESS,
		.priority = INT_MIN,
	};
	return nf_register_net_hook(dev_net(ether->dev), &ether->egress);
}

static void linmot_ether_release_host(struct linmot_ether *ether)
{
	if (ether->protocol->exclusive)
		nf_unregister_net_hook(dev_net(ether->dev), &ether->egress);
}
#else
static int linmot_ether_silence_host(struct linmot_ether *ether, struct netlink_ext_ack *extack)
{
	NL_SET_ERR_MSG(extack, "this bus needs a kernel with CONFIG_NETFILTER_EGRESS");
	return -EOPNOTSUPP;
}

static void linmot_ether_release_host(struct linmot_ether *ether)
{
}
#endif

/* Whoever may not sleep has softirqs disabled, as the CPU's cache of buffers requires. */
static struct sk_buff *linmot_ether_alloc(struct net_device *dev, size_t size, gfp_t gfp)
{
	int flags = gfpflags_allow_blocking(gfp) ? 0 : SKB_ALLOC_NAPI;
	unsigned int headroom = LL_RESERVED_SPACE(dev);
	struct sk_buff *skb;

	skb = __alloc_skb(headroom + max_t(size_t, size, ETH_ZLEN) + dev->needed_tailroom,
			  gfp | __GFP_NOWARN, flags, NUMA_NO_NODE);
	if (!skb)
		return NULL;
	skb_reserve(skb, headroom);
	skb_reset_mac_header(skb);
	skb_set_network_header(skb, ETH_HLEN);
	skb->dev = dev;
	return skb;
}

static void linmot_ether_refill(struct linmot_ether *ether, unsigned int most, gfp_t gfp)
{
	while (most-- && ether->spare_count < LINMOT_ETHER_SPARES) {
		struct sk_buff *skb;

		skb = linmot_ether_alloc(ether->dev, ether->protocol->frame_size, gfp);
		if (!skb)
			return;
		ether->spares[ether->spare_count++] = skb;
	}
}

static void linmot_ether_leave_groups(struct linmot_ether *ether, unsigned int count)
{
	while (count--)
		dev_mc_del(ether->dev, ether->protocol->groups[count]);
}

int linmot_ether_attach(struct linmot_ether *ether, const struct linmot_ether_protocol *protocol,
			struct net_device *dev, struct netlink_ext_ack *extack)
{
	unsigned int joined;
	int err;

	ASSERT_RTNL();
	ether->protocol = protocol;
	ether->dev = dev;

	for (joined = 0; joined < protocol->group_count; joined++) {
		err = dev_mc_add(dev, protocol->groups[joined]);
		if (err)
			goto leave;
	}
	if (protocol->exclusive) {
		err = linmot_ether_silence_host(ether, extack);
		if (err)
			goto leave;
	}
	err = netdev_rx_handler_register(dev, linmot_ether_receive, ether);
	if (err) {
		NL_SET_ERR_MSG(extack, "the interface belongs to a bridge, a bond or another bus");
		goto release;
	}
	linmot_ether_refill(ether, LINMOT_ETHER_SPARES, GFP_KERNEL);
	return 0;

release:
	linmot_ether_release_host(ether);
leave:
	linmot_ether_leave_groups(ether, joined);
	ether->dev = NULL;
	return err;
}

void linmot_ether_detach(struct linmot_ether *ether)
{
	ASSERT_RTNL();
	linmot_ether_release_host(ether);
	/* Its grace period covers the egress hook too. */
	netdev_rx_handler_unregister(ether->dev);
	linmot_ether_leave_groups(ether, ether->protocol->group_count);
	while (ether->spare_count)
		consume_skb(ether->spares[--ether->spare_count]);
	ether->dev = NULL;
}

int linmot_ether_send(struct linmot_ether *ether, const void *frame, size_t size)
{
	struct net_device *dev = ether->dev;
	struct sk_buff *skb;
	struct ethhdr *header;
	int status;

	if (ether->spare_count && size <= ether->protocol->frame_size)
		skb = ether->spares[--ether->spare_count];
	else
		skb = linmot_ether_alloc(dev, size, GFP_ATOMIC);
	if (!skb)
		return -ENOMEM;

	header = __skb_put_data(skb, frame, size);
	if (size < ETH_ZLEN)
		__skb_put_zero(skb, ETH_ZLEN - size);
	ether_addr_copy(header->h_source, dev->dev_addr);
	skb->protocol = header->h_proto;

	/* The direct path leaves captures out. */
	if (dev_nit_active(dev))
		dev_queue_xmit_nit(skb, dev);
	status = dev_direct_xmit(skb, 0);

	/* The wire is busy now, so this delays nothing. The second one makes up for a failure. */
	linmot_ether_refill(ether, 2, GFP_ATOMIC);
	return status == NETDEV_TX_OK ? 0 : -ENOBUFS;
}
