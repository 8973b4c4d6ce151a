// SPDX-License-Identifier: GPL-2.0
/*
 * The floor of the benchmarks: a thread that only wakes on each deadline and sends a cycle's
 * frames, allocated ahead. It waits for no answer and reads none. On Ethernet the frames are a SoC,
 * a PReq for each node and a SoA; on CAN a SYNC and three PDOs for each node.
 *
 * Without interface=, the module is only the meter of meter.c.
 */
#include <linux/can/core.h>
#include <linux/can/skb.h>
#include <linux/etherdevice.h>
#include <linux/if_arp.h>
#include <linux/kthread.h>
#include <linux/module.h>
#include <linux/nsproxy.h>
#include <uapi/linux/sched/types.h>

#include "meter.h"

#define PRIORITY 80
#define PDOS	 3

static char *interface;
module_param(interface, charp, 0444);
static unsigned int cycle_ns = NSEC_PER_MSEC;
module_param(cycle_ns, uint, 0444);
static unsigned int nodes = 1;
module_param(nodes, uint, 0444);

static struct net_device *dev;
static struct task_struct *thread;

static struct sk_buff *floor_ethernet_frame(unsigned int n)
{
	static const u8 soc[ETH_ZLEN] = {
		1, 0x11, 0x1e, 0, 0, 1, 2, [12] = 0x88, 0xab, 1, 255, 240
	};
	static const u8 preq[ETH_ZLEN] = { 2, [6] = 2, [12] = 0x88, 0xab, 3, 0, 240, [22] = 32 };
	static const u8 soa[ETH_ZLEN] = {
		1, 0x11, 0x1e, 0, 0, 3, 2, [12] = 0x88, 0xab, 5, 255, 240, 0xfd, [22] = 0x20
	};
	struct sk_buff *skb = alloc_skb(LL_RESERVED_SPACE(dev) + ETH_ZLEN, GFP_ATOMIC);
	u8 *frame;

	if (!skb)
		return NULL;
	skb_reserve(skb, LL_RESERVED_SPACE(dev));
	skb_reset_mac_header(skb);
	skb_set_network_header(skb, ETH_HLEN);
	frame = skb_put_data(skb, n == 0 ? soc : n <= nodes ? preq : soa, ETH_ZLEN);
	frame[15] = frame[15] ?: n;
	skb->protocol = htons(0x88ab);
	skb->dev = dev;
	return skb;
}

static struct sk_buff *floor_can_frame(unsigned int n)
{
	struct can_frame *frame;
	struct sk_buff *skb = alloc_can_skb(dev, &frame);

	if (skb) {
		frame->can_id = n ? 0x201 + (n - 1) % PDOS * 0x100 + (n - 1) / PDOS : 0x80;
		frame->len = n ? CAN_MAX_DLEN : 0;
	}
	return skb;
}

static struct sk_buff *floor_frame(unsigned int n)
{
	return dev->type == ARPHRD_CAN ? floor_can_frame(n) : floor_ethernet_frame(n);
}

static void floor_send(struct sk_buff *skb)
{
	if (skb && dev->type == ARPHRD_CAN)
		can_send(skb, 1);
	else if (skb)
		dev_direct_xmit(skb, 0);
}

static int floor_thread(void *unused)
{
	unsigned int frames = dev->type == ARPHRD_CAN ? 1 + PDOS * nodes : 2 + nodes;

	while (!kthread_should_stop()) {
		struct sk_buff *first = floor_frame(0);
		ktime_t due = (div_u64(ktime_get_ns(), cycle_ns) + 1) * cycle_ns;

		set_current_state(TASK_INTERRUPTIBLE);
		schedule_hrtimeout(&due, HRTIMER_MODE_ABS);

		/* One softirq delivers them all. */
		local_bh_disable();
		floor_send(first);
		for (unsigned int n = 1; n < frames; n++)
			floor_send(floor_frame(n));
		local_bh_enable();
	}
	return 0;
}

static int floor_start(void)
{
	const struct sched_attr attr = { .sched_policy = SCHED_FIFO, .sched_priority = PRIORITY };

	if (cycle_ns < 100 * NSEC_PER_USEC || nodes > 239)
		return -ERANGE;
	dev = dev_get_by_name(current->nsproxy->net_ns, interface);
	if (!dev)
		return -ENODEV;

	thread = kthread_run(floor_thread, NULL, "linmot-floor");
	if (IS_ERR(thread)) {
		dev_put(dev);
		return PTR_ERR(thread);
	}
	sched_setattr_nocheck(thread, &attr);
	return 0;
}

static int __init floor_init(void)
{
	int err = meter_start();

	if (err || !interface)
		return err;
	err = floor_start();
	if (err)
		meter_stop();
	return err;
}
module_init(floor_init);

static void __exit floor_exit(void)
{
	meter_stop();
	if (!dev)
		return;
	kthread_stop(thread);
	dev_put(dev);
}
module_exit(floor_exit);

MODULE_DESCRIPTION("The least that a bus master can do, for comparison");
MODULE_LICENSE("GPL");
