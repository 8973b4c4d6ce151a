// SPDX-License-Identifier: GPL-2.0
/* Turns a message's requests into a mailbox batch. */

#include <linux/slab.h>

#include "netlink/family.h"

#define REQUEST_TIMEOUT_MAX_MS 300000

static size_t request_data_size(const struct nlattr *attr)
{
	return nla_len(attr) - sizeof(struct linmot_request);
}

static int request_check(const struct nlattr *attr, struct netlink_ext_ack *extack)
{
	const struct linmot_request *request = nla_data(attr);
	size_t size = request_data_size(attr);

	if (request->kind < LINMOT_REQUEST_SDO_READ || request->kind > LINMOT_REQUEST_CONFIG ||
	    request->flags || request->reserved)
		NL_SET_ERR_MSG_ATTR(extack, attr, "a request has an unknown kind or flags");
	else if (size > LINMOT_REQUEST_SIZE_MAX || request->reply_size > LINMOT_REQUEST_SIZE_MAX)
		NL_SET_ERR_MSG_ATTR(extack, attr, "a request or reply may be 4096 bytes at most");
	else if (!request->timeout_ms || request->timeout_ms > REQUEST_TIMEOUT_MAX_MS)
		NL_SET_ERR_MSG_ATTR(extack, attr, "a time-out must be from 1 ms to 300 s");
	else if (request->kind == LINMOT_REQUEST_SDO_READ && size)
		NL_SET_ERR_MSG_ATTR(extack, attr, "an SDO read carries no data");
	else if (request->kind == LINMOT_REQUEST_CONFIG &&
		 (size != LINMOT_CONFIG_DATA_SIZE ||
		  request->reply_size < LINMOT_CONFIG_REPLY_SIZE))
		NL_SET_ERR_MSG_ATTR(extack, attr,
				    "the configuration module takes 4 bytes and gives 8");
	else
		return 0;
	return -EINVAL;
}

static struct linmot_batch *batch_alloc(struct genl_info *info)
{
	const struct linmot_request *request;
	struct linmot_batch *batch;
	size_t count = 0, bytes = 0;
	const struct nlattr *attr;
	int remaining, ret;

	nlmsg_for_each_attr(attr, info->nlhdr, GENL_HDRLEN, remaining) {
		if (nla_type(attr) != LINMOT_A_REQUEST)
			continue;
		ret = request_check(attr, info->extack);
		if (ret)
			return ERR_PTR(ret);
		request = nla_data(attr);
		bytes += request_data_size(attr) + request->reply_size;
		if (++count > LINMOT_BATCH_REQUESTS_MAX || bytes > LINMOT_BATCH_BYTES_MAX) {
			GENL_SET_ERR_MSG(info, "a batch holds 512 requests and 16 KiB at most");
			return ERR_PTR(-E2BIG);
		}
	}

	batch = kvzalloc(size_add(struct_size(batch, transfers, count), bytes), GFP_KERNEL);
	if (!batch)
		return ERR_PTR(-ENOMEM);
	batch->count = count;
	return batch;
}

static void batch_fill(struct linmot_batch *batch, struct genl_info *info)
{
	struct linmot_transfer *transfer = batch->transfers;
	u8 *bytes = (u8 *)&batch->transfers[batch->count];
	const struct nlattr *attr;
	int remaining;

	nlmsg_for_each_attr(attr, info->nlhdr, GENL_HDRLEN, remaining) {
		const struct linmot_request *request = nla_data(attr);

		if (nla_type(attr) != LINMOT_A_REQUEST)
			continue;
		transfer->request = *request;
		transfer->size = request_data_size(attr);
		transfer->data = memcpy(bytes, request + 1, transfer->size);
		transfer->reply = bytes + transfer->size;
		bytes = transfer->reply + request->reply_size;
		transfer++;
	}
}

static int submit_call(struct linmot_drive *drive, void *batch, struct netlink_ext_ack *extack)
{
	linmot_mailbox_submit(drive, batch);
	return 0;
}

int linmot_nl_mailbox(struct genl_info *info, struct linmot_drive *drive)
{
	struct linmot_batch *batch = batch_alloc(info);
	int ret;

	if (IS_ERR(batch))
		return PTR_ERR(batch);
	batch_fill(batch, info);
	strscpy(batch->drive, drive->config.name, sizeof(batch->drive));
	batch->cookie = linmot_nl_cookie(info);
	batch->portid = info->snd_portid;
	batch->session = linmot_nl_u32(info, LINMOT_A_SESSION, READ_ONCE(drive->session));
	batch->message = linmot_notify_batch_message(batch);

	ret = batch->message ? linmot_mailbox_reserve(drive, info->extack) : -ENOMEM;
	if (!ret) {
		ret = linmot_bus_post(drive->bus,
				      &(struct linmot_call){ submit_call, drive, batch }, 0);
		if (!ret)
			return 0;
		atomic_dec(&drive->mailbox.reserved);
	}
	nlmsg_free(batch->message);
	kvfree(batch);
	return ret;
}

static int cancel_call(struct linmot_drive *drive, void *cookie, struct netlink_ext_ack *extack)
{
	linmot_mailbox_cancel(drive, cookie);
	return 0;
}

int linmot_nl_mailbox_cancel(struct genl_info *info, struct linmot_drive *drive)
{
	const struct nlattr *cookie = info->attrs[LINMOT_A_COOKIE];
	const struct linmot_call call = { cancel_call, drive, cookie ? nla_data(cookie) : NULL };

	return linmot_bus_post(drive->bus, &call, cookie ? sizeof(u64) : 0);
}
