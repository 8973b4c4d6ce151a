// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/mailbox.h"

#include <endian.h>
#include <errno.h>
#include <string.h>
#include <sys/param.h>

#include "base/failure.h"
#include "core/bus_type.h"
#include "core/drive.h"
#include "core/names.h"
#include "core/netlink.h"

/* Time beyond its requests' own after which a batch's end is taken as lost. */
#define BATCH_GRACE_US (5 * US_PER_S)

struct batch {
	uint32_t sequence;
	struct mailbox_request *requests;
	size_t count;
	size_t done;
	bool ended;
	struct failure refusal; /* of the batch as a whole */
	int error;
	struct condition end;

	LIST_ENTRY(batch) entry;
};

static LIST_HEAD(, batch) batches;

static int take_reply(struct mailbox_request *request, const struct nlattr *attribute)
{
	const struct linmot_reply *reply = nla_data(attribute);

	if (nla_len(attribute) < (int)sizeof(*reply))
		return -EPROTO;
	request->code = reply->code;
	request->reply_length = MIN(nla_len(attribute) - sizeof(*reply), request->head.reply_size);
	if (request->reply)
		memcpy(request->reply, reply + 1, request->reply_length);
	return -(int)reply->error;
}

static void take_replies(struct batch *batch, const struct netlink_message *message)
{
	struct nlattr *attribute;
	int rest;

	netlink_for_each(attribute, message, rest) {
		if (nla_type(attribute) != LINMOT_A_REPLY || batch->done == batch->count)
			continue;
		batch->error = take_reply(&batch->requests[batch->done], attribute);
		if (batch->error)
			return;
		batch->done++;
	}
	if (batch->done < batch->count)
		batch->error = -ECANCELED;
}

void mailbox_received(uint32_t sequence, const struct netlink_message *message, int error)
{
	struct batch *batch;

	LIST_FOREACH(batch, &batches, entry) {
		if (batch->ended || (sequence && batch->sequence != sequence))
			continue;
		if (message) {
			take_replies(batch, message);
		} else {
			batch->refusal.error = error;
			snprintf(batch->refusal.text, sizeof(batch->refusal.text), "%s",
				 failure_text(error));
		}
		batch->ended = true;
		condition_signal(&batch->end);
	}
}

static void print_request(FILE *out, const struct linmot_request *head)
{
	switch (head->kind) {
	case LINMOT_REQUEST_SDO_READ:
	case LINMOT_REQUEST_SDO_WRITE:
		fprintf(out, "SDO %s %04Xh sub %02Xh",
			head->kind == LINMOT_REQUEST_SDO_READ ? "read of" : "write to", head->index,
			head->subindex);
		break;
	case LINMOT_REQUEST_EXPLICIT:
		fprintf(out, "service %02Xh of class %02Xh instance %04Xh", head->service,
			head->index, head->instance);
		break;
	default:
		fprintf(out, "configuration command %02Xh on %04Xh", head->service, head->index);
	}
}

static const struct {
	int error;
	const char *text;
} request_failures[] = {
	{ -EBADMSG, "the drive reports a failure" },
	{ -ETIMEDOUT, "no answer in time; check the drive and its cable" },
	{ -EMSGSIZE, "the answer is longer than expected" },
	{ -EPROTO, "the answer makes no sense; check that no other device has this address" },
	{ -ENOLINK, "the drive left the bus; try again when it is online" },
	{ -EOPNOTSUPP, "this bus or map has no channel for it" },
	{ -ECANCELED, "cancelled" },
};

static int fail_request(const struct drive *drive, const struct mailbox_request *request, int error)
{
	const char *text = strerror(-error);
	char line[sizeof(struct failure)];
	FILE *out = line_open(line, sizeof(line));

	if (!out)
		return error;
	for (size_t i = 0; i < ARRAY_SIZE(request_failures); i++)
		if (request_failures[i].error == error)
			text = request_failures[i].text;
	print_request(out, &request->head);
	if (error == -EREMOTEIO) {
		fprintf(out, ": the drive refuses with code %08Xh", request->code);
		if (drive->bus->type->print_refusal) {
			fputs(", ", out);
			drive->bus->type->print_refusal(out, request->code);
		}
	} else {
		fprintf(out, ": %s", text);
	}
	if (error == -EBADMSG && request->reply)
		for (size_t i = 0; i < MIN(request->reply_length, 8U); i++)
			fprintf(out, "%s%02X", i ? " " : " with ", ((uint8_t *)request->reply)[i]);
	return fail(error, "%s", line_close(out, line));
}

/* Puts as many of the batch's requests as fit, and returns the time that they may take. */
static uint64_t put_requests(struct nl_msg *message, struct batch *batch)
{
	uint64_t time_us = 0;
	size_t count, bytes = 0;

	for (count = 0; count < MIN(batch->count, LINMOT_BATCH_REQUESTS_MAX); count++) {
		struct mailbox_request *request = &batch->requests[count];
		struct linmot_request *head;
		struct nlattr *attribute;

		bytes += request->size + request->head.reply_size;
		if (bytes > LINMOT_BATCH_BYTES_MAX)
			break;
		attribute = nla_reserve(message, LINMOT_A_REQUEST, sizeof(*head) + request->size);
		if (!attribute)
			break;
		head = nla_data(attribute);
		*head = request->head;
		head->timeout_ms = head->timeout_ms ?: MAILBOX_TIMEOUT_MS;
		if (request->size)
			memcpy(head + 1, request->data, request->size);
		request->reply_length = 0;
		request->code = 0;
		time_us += head->timeout_ms * US_PER_MS;
	}
	batch->count = count;
	return time_us;
}

static void cancel_batch(const struct drive *drive, const struct batch *batch)
{
	__autorequest struct nl_msg *request = netlink_new(LINMOT_CMD_MAILBOX_CANCEL, NULL,
							   drive->name);

	if (request && nla_put_u64(request, LINMOT_A_COOKIE, batch->sequence) == 0)
		netlink_request(request, NULL, NULL);
}

static int wait_for_end(const struct drive *drive, struct batch *batch, uint64_t deadline_us)
{
	int ret;

	LIST_INSERT_HEAD(&batches, batch, entry);
	ret = task_wait(&batch->end, deadline_us);
	if (!batch->ended) {
		cancel_batch(drive, batch);
		task_shield_begin();
		task_wait(&batch->end, deadline_us);
		task_shield_end();
	}
	LIST_REMOVE(batch, entry);
	return batch->ended ? 0 : ret;
}

static int fail_lost(void)
{
	return fail(-ENOLINK, "the drive left the bus; try again when it is online");
}

static int run_batch(struct drive *drive, struct batch *batch)
{
	__autorequest struct nl_msg *message = netlink_new(LINMOT_CMD_MAILBOX, NULL, drive->name);
	uint64_t time_us;
	int ret;

	if (drive->removed)
		return fail_lost();
	if (!message || nla_put_u32(message, LINMOT_A_SESSION, drive->lock.session) < 0)
		return -ENOMEM;
	time_us = put_requests(message, batch);
	if (!batch->count)
		return fail(-E2BIG, "a request is too long for the mailbox");
	ret = netlink_send_batch(message, &batch->sequence) ?:
		      wait_for_end(drive, batch, task_now_us() + time_us + BATCH_GRACE_US);
	if (ret < 0)
		return ret;

	ret = batch->refusal.error;
	if (ret == -ESTALE || ret == -ENOLINK || ret == -ENODEV || ret == -ENOENT)
		return fail_lost();
	if (ret < 0)
		return fail(ret, "%s", batch->refusal.text);
	return batch->error ? fail_request(drive, &batch->requests[batch->done], batch->error) : 0;
}

int mailbox_call(struct drive *drive, struct mailbox_request *requests, size_t count, size_t *done)
{
	int ret = drive_lock(drive);
	size_t next = 0;

	if (ret == 0) {
		while (ret == 0 && next < count) {
			struct batch batch = { .requests = requests + next, .count = count - next };

			ret = task_check() ?: run_batch(drive, &batch);
			next += batch.done;
		}
		drive_unlock(drive);
	}
	if (done)
		*done = next;
	return ret;
}

static int sdo_read(struct drive *drive, uint16_t index, uint8_t subindex, void *reply, size_t size)
{
	struct mailbox_request request = {
		.head = { .kind = LINMOT_REQUEST_SDO_READ,
			  .index = index,
			  .subindex = subindex,
			  .reply_size = size },
		.reply = reply,
	};

	return mailbox_call(drive, &request, 1, NULL);
}

int mailbox_sdo_read(struct drive *drive, uint16_t index, uint8_t subindex, uint32_t *value)
{
	__le32 wire = 0;
	int ret = sdo_read(drive, index, subindex, &wire, sizeof(wire));

	*value = le32toh(wire);
	return ret;
}

int mailbox_sdo_read_string(struct drive *drive, uint16_t index, uint8_t subindex, char *text,
			    size_t size)
{
	char wire[256] = "";
	int ret = sdo_read(drive, index, subindex, wire, sizeof(wire) - 1);

	snprintf(text, size, "%s", ret < 0 ? "" : wire);
	return ret;
}

int mailbox_sdo_write(struct drive *drive, uint16_t index, uint8_t subindex, uint32_t value,
		      size_t size)
{
	__le32 wire = htole32(value);
	struct mailbox_request request = {
		.head = { .kind = LINMOT_REQUEST_SDO_WRITE,
			  .index = index,
			  .subindex = subindex,
			  .reply_size = sizeof(wire) },
		.data = &wire,
		.size = MIN(size, sizeof(wire)),
	};

	return mailbox_call(drive, &request, 1, NULL);
}
