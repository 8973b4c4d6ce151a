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
 * @session: the drive's session that it is for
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
	u32 session;
	bool cancelled;
	unsigned int done;
	unsigned int count;
	struct linmot_transfer transfers[];
};

/**
 * struct linmot_mailbox - the batches of one drive
 * @batches: the first one runs
 * @reserved: their number, with those on their way to the bus thread
 * @transfer: its current request, or NULL if there is no batch
 * @started: the protocol or the configuration module has that request
 * @deadline_ns: when it times out
 */
struct linmot_mailbox {
	struct list_head batches;
	atomic_t reserved;
	struct linmot_transfer *transfer;
	bool started;
	u64 deadline_ns;
};

/* Not locked. Keeps a place for one batch. */
int linmot_mailbox_reserve(struct linmot_drive *drive, struct netlink_ext_ack *extack);
/* The rest is locked. The batch takes that place, and is the mailbox's from here on. */
void linmot_mailbox_submit(struct linmot_drive *drive, struct linmot_batch *batch);
/* The batch with this cookie, or all for NULL. */
void linmot_mailbox_cancel(struct linmot_drive *drive, const u64 *cookie);
void linmot_mailbox_flush(struct linmot_drive *drive);
/* At the start of each cycle in which there is a request. */
void linmot_mailbox_update(struct linmot_drive *drive);

/* config_module.c: requests in four words of the cyclic data */
#define LINMOT_CONFIG_DATA_SIZE	 4
#define LINMOT_CONFIG_REPLY_SIZE 8

bool linmot_config_module_mapped(const struct linmot_drive *drive);
void linmot_config_module_send(struct linmot_drive *drive, const struct linmot_transfer *transfer);
/* Fills in the reply and returns true, once the drive has answered. */
bool linmot_config_module_receive(const struct linmot_drive *drive,
				  struct linmot_transfer *transfer);

#endif /* LINMOT_CORE_MAILBOX_H */
