/* SPDX-License-Identifier: GPL-2.0 */
/* A drive's acyclic requests, in batches. */
#ifndef LINMOT_CORE_MAILBOX_H
#define LINMOT_CORE_MAILBOX_H

#include <linux/list.h>
#include <linux/llist.h>

#include "core/protocol.h"

struct sk_buff;

/**
 * struct linmot_batch - requests that run until the first failure; one kvmalloc() with their data
 * @queued: in linmot_mailbox.batches
 * @finished: in linmot_events.batches
 * @drive: the drive's name, since the batch may outlive the drive
 * @message: room for its replies, so that no lack of memory can keep its end from the sender
 * @cookie: the sender's
 * @portid: the sender's socket
 * @cancelled: start no further request
 * @done: how many have ended
 * @count: how many there are
 * @transfers: the requests
 */
struct linmot_batch {
	struct list_head queued;
	struct llist_node finished;
	char drive[LINMOT_NAME_SIZE];
	struct sk_buff *message;
	u64 cookie;
	u32 portid;
	bool cancelled;
	unsigned int done;
	unsigned int count;
	struct linmot_transfer transfers[];
};

/**
 * struct linmot_mailbox - the batches of one drive
 * @batches: the first one runs
 * @transfer: its current request, or NULL if there is no batch
 * @started: the protocol or the configuration module has that request
 * @deadline_ns: when it times out
 */
struct linmot_mailbox {
	struct list_head batches;
	struct linmot_transfer *transfer;
	bool started;
	u64 deadline_ns;
};

/* All locked. After a good submit the batch is the mailbox's. */
int linmot_mailbox_submit(struct linmot_drive *drive, struct linmot_batch *batch,
			  struct netlink_ext_ack *extack);
/* The batch with this cookie, or all for NULL. */
void linmot_mailbox_cancel(struct linmot_drive *drive, const u64 *cookie);
void linmot_mailbox_flush(struct linmot_drive *drive);
/* At the start of each cycle in which there is a request. */
void linmot_mailbox_update(struct linmot_drive *drive);

#endif /* LINMOT_CORE_MAILBOX_H */
