// SPDX-License-Identifier: GPL-2.0
/* Events for all listeners, and a batch's replies for its sender. */

#include "netlink/family.h"

/* Room for all attributes of an event, or those of a batch but its replies. */
#define NOTIFY_SIZE  256
#define GROUP_EVENTS 0

static int put_event_details(struct sk_buff *skb, const struct linmot_event_record *record)
{
	switch (record->type) {
	case LINMOT_EVENT_BUS_STATE:
		return nla_put_u32(skb, LINMOT_A_BUS_STATE, record->state) ||
		       nla_put_u32(skb, LINMOT_A_DETAIL, record->detail);
	case LINMOT_EVENT_LINK:
		return nla_put_u32(skb, LINMOT_A_LINK, record->state) ||
		       nla_put_u32(skb, LINMOT_A_SESSION, record->session) ||
		       nla_put_u32(skb, LINMOT_A_LOSS, record->loss) ||
		       nla_put_u32(skb, LINMOT_A_DETAIL, record->detail) ||
		       (record->size &&
			nla_put(skb, LINMOT_A_IDENTITY, record->size, record->data));
	case LINMOT_EVENT_STOP:
		return nla_put_u32(skb, LINMOT_A_STOP_CAUSE, record->state);
	case LINMOT_EVENT_DRIVE_ERROR:
		return nla_put(skb, LINMOT_A_DATA, record->size, record->data);
	case LINMOT_EVENT_SCAN_RESULT:
		return nla_put_u32(skb, LINMOT_A_NODE, record->state) ||
		       nla_put(skb, LINMOT_A_IDENTITY, record->size, record->data);
	case LINMOT_EVENT_SCAN_DONE:
		return nla_put_u32(skb, LINMOT_A_DETAIL, record->detail);
	default:
		return 0;
	}
}

/* Listeners then get ENOBUFS, as for a full socket, and know that they have to dump again. */
static void notify_failed(const struct linmot_bus *bus, struct sk_buff *skb)
{
	nlmsg_free(skb);
	genl_set_err(&linmot_family, bus->net, 0, GROUP_EVENTS, -ENOBUFS);
}

void linmot_notify_event(const struct linmot_bus *bus, const struct linmot_event_record *record)
{
	struct sk_buff *skb = genlmsg_new(NOTIFY_SIZE, GFP_KERNEL);
	void *header = skb ? genlmsg_put(skb, 0, 0, &linmot_family, 0, LINMOT_CMD_EVENT) : NULL;

	if (!header || nla_put_u32(skb, LINMOT_A_EVENT, record->type) ||
	    nla_put_string(skb, LINMOT_A_BUS, bus->config.name) ||
	    (record->drive[0] && nla_put_string(skb, LINMOT_A_DRIVE, record->drive)) ||
	    nla_put_u64_64bit(skb, LINMOT_A_CYCLE, record->cycle, LINMOT_A_PAD) ||
	    put_event_details(skb, record)) {
		notify_failed(bus, skb);
		return;
	}
	genlmsg_end(skb, header);
	genlmsg_multicast_netns(&linmot_family, bus->net, skb, 0, GROUP_EVENTS, GFP_KERNEL);
}

static int put_reply(struct sk_buff *skb, const struct linmot_transfer *transfer)
{
	struct nlattr *attr;
	struct linmot_reply *reply;

	attr = nla_reserve(skb, LINMOT_A_REPLY, sizeof(*reply) + transfer->reply_size);
	if (!attr)
		return -EMSGSIZE;
	reply = nla_data(attr);
	*reply = transfer->result;
	memcpy(reply + 1, transfer->reply, transfer->reply_size);
	return 0;
}

struct sk_buff *linmot_notify_batch_message(const struct linmot_batch *batch)
{
	size_t size = NOTIFY_SIZE;
	unsigned int i;

	for (i = 0; i < batch->count; i++)
		size += nla_total_size(sizeof(struct linmot_reply) +
				       batch->transfers[i].request.reply_size);
	return genlmsg_new(size, GFP_KERNEL);
}

void linmot_notify_batch(const struct linmot_bus *bus, const struct linmot_batch *batch)
{
	struct sk_buff *skb = batch->message;
	void *header = genlmsg_put(skb, 0, 0, &linmot_family, 0, LINMOT_CMD_MAILBOX_DONE);
	unsigned int i;

	if (!header || nla_put_string(skb, LINMOT_A_DRIVE, batch->drive) ||
	    nla_put_u64_64bit(skb, LINMOT_A_COOKIE, batch->cookie, LINMOT_A_PAD))
		goto err;
	for (i = 0; i < batch->done; i++)
		if (put_reply(skb, &batch->transfers[i]))
			goto err;

	genlmsg_end(skb, header);
	genlmsg_unicast(bus->net, skb, batch->portid);
	return;

err:
	WARN_ON_ONCE(1);
	nlmsg_free(skb);
}
