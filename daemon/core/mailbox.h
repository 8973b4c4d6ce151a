/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Acyclic requests to a drive, through the kernel's mailbox. */
#ifndef LINMOTD_MAILBOX_H
#define LINMOTD_MAILBOX_H

#include <linux/linmot_netlink.h>
#include <stddef.h>
#include <stdint.h>

#define MAILBOX_TIMEOUT_MS 2000

struct drive;
struct netlink_message;

/**
 * struct mailbox_request - one request, and how it ended
 * @head: as the kernel takes it; a timeout_ms of 0 means %MAILBOX_TIMEOUT_MS
 * @data: what to send
 * @size: its length
 * @reply: room for head.reply_size bytes, or NULL to discard them
 * @reply_length: out: how many came; they are kept with -EBADMSG too
 * @code: out: linmot_reply.code
 */
struct mailbox_request {
	struct linmot_request head;
	const void *data;
	size_t size;
	void *reply;
	size_t reply_length;
	uint32_t code;
};

/*
 * Waits while @count requests run in order, in as few batches as the kernel's limits allow, up to
 * the first that fails. Returns 0, or its negated linmot_reply.error with a text that names the
 * request and the drive's answer. *@done, unless @done is NULL, is how many succeeded.
 * It takes the drive's lock for the call, so hold that around steps that belong together.
 * When cancelled it still waits for the one request that is on the wire.
 */
int mailbox_call(struct drive *drive, struct mailbox_request *requests, size_t count, size_t *done);

/* One SDO with a little-endian value of up to 4 bytes. */
int mailbox_sdo_read(struct drive *drive, uint16_t index, uint8_t subindex, uint32_t *value);
int mailbox_sdo_write(struct drive *drive, uint16_t index, uint8_t subindex, uint32_t value,
		      size_t size);

/* One SDO read of a string, which is cut to @size with its NUL. */
int mailbox_sdo_read_string(struct drive *drive, uint16_t index, uint8_t subindex, char *text,
			    size_t size);

/* For netlink_handlers.batch. */
void mailbox_received(uint32_t sequence, const struct netlink_message *message, int error);

#endif
