// SPDX-License-Identifier: GPL-2.0
/* The state, counters and histograms of buses and drives, read without disturbing the cycle. */

#include <linux/fs.h>

#include "core/owner.h"
#include "core/registry.h"
#include "netlink/family.h"

/* Room for a bus with every counter, and every bucket of its histograms used. */
#define REPORT_SIZE 7680

static int put_stat_u64(struct sk_buff *skb, enum linmot_stat_attr type, const atomic64_t *value)
{
	return nla_put_u64_64bit(skb, type, atomic64_read(value), LINMOT_A_STAT_PAD);
}

static int put_counters(struct sk_buff *skb, const char *const *names, const atomic64_t *values)
{
	for (; names && *names; names++, values++) {
		struct nlattr *nest = nla_nest_start(skb, LINMOT_A_COUNTER);

		if (!nest || nla_put_string(skb, LINMOT_A_STAT_NAME, *names) ||
		    put_stat_u64(skb, LINMOT_A_STAT_COUNT, values))
			return -EMSGSIZE;
		nla_nest_end(skb, nest);
	}
	return 0;
}

static int put_buckets(struct sk_buff *skb, const struct linmot_histogram *histogram)
{
	struct nlattr *array = nla_nest_start_noflag(skb, LINMOT_A_STAT_BUCKETS);
	unsigned int i;

	if (!array)
		return -EMSGSIZE;
	for (i = 0; i < LINMOT_HISTOGRAM_BUCKETS; i++) {
		const struct linmot_bucket bucket = {
			.from_ns = linmot_histogram_floor(i),
			.to_ns = linmot_histogram_floor(i + 1) - 1,
			.count = atomic64_read(&histogram->buckets[i]),
		};

		if (bucket.count && nla_put_nohdr(skb, sizeof(bucket), &bucket))
			return -EMSGSIZE;
	}
	nla_nest_end(skb, array);
	return 0;
}

static int put_histogram(struct sk_buff *skb, const char *name,
			 const struct linmot_histogram *histogram)
{
	struct nlattr *nest = nla_nest_start(skb, LINMOT_A_HISTOGRAM);

	if (!nest || nla_put_string(skb, LINMOT_A_STAT_NAME, name) ||
	    put_stat_u64(skb, LINMOT_A_STAT_COUNT, &histogram->count) ||
	    put_stat_u64(skb, LINMOT_A_STAT_SUM_NS, &histogram->sum_ns) ||
	    nla_put_u32(skb, LINMOT_A_STAT_MIN_NS, READ_ONCE(histogram->min_ns)) ||
	    nla_put_u32(skb, LINMOT_A_STAT_MAX_NS, READ_ONCE(histogram->max_ns)) ||
	    put_buckets(skb, histogram))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

static int put_bus(struct sk_buff *skb, void *object)
{
	const struct linmot_bus *bus = object;
	const struct linmot_bus_config *config = &bus->config;
	int ifindex = READ_ONCE(bus->ifindex);

	if (nla_put_string(skb, LINMOT_A_BUS, config->name) ||
	    nla_put_u32(skb, LINMOT_A_PROTOCOL, config->protocol) ||
	    nla_put_string(skb, LINMOT_A_INTERFACE, config->interface) ||
	    nla_put_u32(skb, LINMOT_A_CYCLE_NS, config->cycle_ns) ||
	    nla_put_u32(skb, LINMOT_A_PHASE_NS, config->phase_ns) ||
	    nla_put_u32(skb, LINMOT_A_SPIN_NS, config->spin_ns) ||
	    (config->cpu != LINMOT_ANY_CPU && nla_put_u32(skb, LINMOT_A_CPU, config->cpu)) ||
	    nla_put_u32(skb, LINMOT_A_PRIORITY, config->priority) ||
	    nla_put_u64_64bit(skb, LINMOT_A_COOKIE, config->cookie, LINMOT_A_PAD) ||
	    nla_put_u32(skb, LINMOT_A_BUS_STATE, READ_ONCE(bus->state)) ||
	    nla_put_u32(skb, LINMOT_A_DETAIL, READ_ONCE(bus->detail)) ||
	    (ifindex && nla_put_u32(skb, LINMOT_A_IFINDEX, ifindex)) ||
	    nla_put_u32(skb, LINMOT_A_THREAD, task_pid_vnr(bus->thread)) ||
	    put_counters(skb, linmot_bus_counter_names, bus->counters) ||
	    put_counters(skb, bus->ops->bus_counters, &bus->counters[LINMOT_BUS_COUNTERS]) ||
	    put_histogram(skb, "start_delay", &bus->start_delay) ||
	    put_histogram(skb, "input_delay", &bus->input_delay))
		return -EMSGSIZE;
	return 0;
}

/* If the drive changes meanwhile the values may not agree, but then an event follows. */
static int put_drive(struct sk_buff *skb, void *object)
{
	struct linmot_drive *drive = object;
	const struct linmot_drive_config *config = &drive->config;
	u32 session = READ_ONCE(drive->session);
	pid_t owner = linmot_owner_pid(drive);

	if (nla_put_string(skb, LINMOT_A_BUS, drive->bus->config.name) ||
	    nla_put_string(skb, LINMOT_A_DRIVE, config->name) ||
	    nla_put_u32(skb, LINMOT_A_NODE, config->node) ||
	    nla_put_u32(skb, LINMOT_A_WATCHDOG_US, config->watchdog_us) ||
	    nla_put_u32(skb, LINMOT_A_RING_SLOTS, config->ring_slots) ||
	    nla_put_u32(skb, LINMOT_A_QUEUE_SLOTS, config->queue_slots) ||
	    nla_put_u64_64bit(skb, LINMOT_A_COOKIE, config->cookie, LINMOT_A_PAD) ||
	    nla_put_u32(skb, LINMOT_A_DEVICE, new_encode_dev(drive->dev.devt)) ||
	    nla_put_u32(skb, LINMOT_A_LINK, READ_ONCE(drive->link)) ||
	    nla_put_u32(skb, LINMOT_A_SESSION, session) ||
	    nla_put_u32(skb, LINMOT_A_LOSS, READ_ONCE(drive->loss)) ||
	    nla_put_u32(skb, LINMOT_A_DETAIL, READ_ONCE(drive->loss_detail)) ||
	    nla_put_string(skb, LINMOT_A_STEP, READ_ONCE(drive->step)) ||
	    (session &&
	     nla_put(skb, LINMOT_A_IDENTITY, sizeof(drive->identity), &drive->identity)) ||
	    nla_put_u32(skb, LINMOT_A_STOP_CAUSE, READ_ONCE(drive->guard.cause)) ||
	    (owner >= 0 && nla_put_u32(skb, LINMOT_A_OWNER, owner)) ||
	    put_counters(skb, linmot_drive_counter_names, drive->counters) ||
	    put_counters(skb, drive->bus->ops->drive_counters,
			 &drive->counters[LINMOT_DRIVE_COUNTERS]))
		return -EMSGSIZE;
	return 0;
}

/* Appends one message that answers the request @to. */
static int report_put(struct sk_buff *skb, u32 portid, const struct nlmsghdr *to, int flags,
		      int (*put)(struct sk_buff *skb, void *object), void *object)
{
	const struct genlmsghdr *request = nlmsg_data(to);
	void *header = genlmsg_put(skb, portid, to->nlmsg_seq, &linmot_family, flags, request->cmd);

	if (!header || put(skb, object)) {
		genlmsg_cancel(skb, header);
		return -EMSGSIZE;
	}
	genlmsg_end(skb, header);
	return 0;
}

static int report_reply(struct genl_info *info, int (*put)(struct sk_buff *skb, void *object),
			void *object)
{
	struct sk_buff *skb = genlmsg_new(REPORT_SIZE, GFP_KERNEL);
	int ret;

	if (!skb)
		return -ENOMEM;
	ret = report_put(skb, info->snd_portid, info->nlhdr, 0, put, object);
	if (ret) {
		nlmsg_free(skb);
		return ret;
	}
	return genlmsg_reply(skb, info);
}

int linmot_nl_bus_get(struct genl_info *info, struct linmot_bus *bus)
{
	return report_reply(info, put_bus, bus);
}

int linmot_nl_drive_get(struct genl_info *info, struct linmot_drive *drive)
{
	return report_reply(info, put_drive, drive);
}

/* Appends the object at @position, unless an earlier part of the dump had it. */
static int dump_put(struct sk_buff *skb, struct netlink_callback *cb, long position,
		    int (*put)(struct sk_buff *skb, void *object), void *object)
{
	struct nlmsghdr *message = (struct nlmsghdr *)skb_tail_pointer(skb);
	int ret;

	cb->seq = linmot_registry_generation;
	if (position < cb->args[0])
		return 0;
	ret = report_put(skb, NETLINK_CB(cb->skb).portid, cb->nlh, NLM_F_MULTI, put, object);
	if (ret)
		return ret;
	nl_dump_check_consistent(cb, message);
	cb->args[0]++;
	return 0;
}

int linmot_nl_dump_start(struct netlink_callback *cb)
{
	cb->min_dump_alloc = REPORT_SIZE;
	return 0;
}

int linmot_nl_bus_dump(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct linmot_bus *bus;
	long position = 0;
	int ret = 0;

	mutex_lock(&linmot_config_lock);
	list_for_each_entry(bus, &linmot_buses, entry)
		if (!ret && net_eq(bus->net, sock_net(skb->sk)))
			ret = dump_put(skb, cb, position++, put_bus, bus);
	mutex_unlock(&linmot_config_lock);
	return skb->len ?: ret;
}

int linmot_nl_drive_dump(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct linmot_drive *drive;
	long position = 0;
	int ret = 0;

	mutex_lock(&linmot_config_lock);
	list_for_each_entry(drive, &linmot_drives, entry)
		if (!ret && net_eq(drive->bus->net, sock_net(skb->sk)))
			ret = dump_put(skb, cb, position++, put_drive, drive);
	mutex_unlock(&linmot_config_lock);
	return skb->len ?: ret;
}
