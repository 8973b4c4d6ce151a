// SPDX-License-Identifier: GPL-2.0
/* Hands a drive's requests one at a time to its protocol, or to the configuration module. */

#include <linux/netlink.h>
#include <linux/time64.h>

#include "compat.h"
#include "core/bus.h"
#include "core/drive.h"
#include "core/trace.h"

static struct linmot_batch *mailbox_batch(struct linmot_mailbox *mailbox)
{
	return list_first_entry_or_null(&mailbox->batches, struct linmot_batch, queued);
}

static bool transfer_is_config(const struct linmot_transfer *transfer)
{
	return transfer->request.kind == LINMOT_REQUEST_CONFIG;
}

/* Records the current request's end, and gives the batch back if that was its last. */
static void mailbox_end(struct linmot_drive *drive, int error, u32 code)
{
	struct linmot_batch *batch = mailbox_batch(&drive->mailbox);
	struct linmot_transfer *transfer = &batch->transfers[batch->done++];

	transfer->result.error = -error;
	transfer->result.code = code;
	if (error && error != -EBADMSG)
		transfer->reply_size = 0;
	trace_linmot_request_end(drive->config.name, transfer);

	linmot_drive_add(drive, LINMOT_DRIVE_REQUESTS);
	if (error)
		linmot_drive_add(drive, LINMOT_DRIVE_FAILED_REQUESTS);

	drive->mailbox.transfer = NULL;
	drive->mailbox.started = false;
	if (error || batch->done == batch->count) {
		list_del(&batch->queued);
		atomic_dec(&drive->mailbox.reserved);
		linmot_event_batch(drive->bus, batch);
	}
}

static int mailbox_refusal(struct linmot_drive *drive, const struct linmot_batch *batch)
{
	const struct linmot_transfer *transfer = &batch->transfers[batch->done];

	if (drive->link == LINMOT_LINK_ABSENT || batch->session != drive->session)
		return -ENOLINK;
	if (batch->cancelled)
		return -ECANCELED;
	if (transfer_is_config(transfer))
		return linmot_config_module_mapped(drive) ? 0 : -EOPNOTSUPP;
	return drive->bus->ops->request_kinds & BIT(transfer->request.kind) ? 0 : -EOPNOTSUPP;
}

/* Makes the next request that can run the current one. */
static void mailbox_advance(struct linmot_drive *drive)
{
	struct linmot_mailbox *mailbox = &drive->mailbox;
	struct linmot_batch *batch;

	while ((batch = mailbox_batch(mailbox))) {
		int error = mailbox_refusal(drive, batch);

		if (error) {
			mailbox_end(drive, error, 0);
			continue;
		}
		mailbox->transfer = &batch->transfers[batch->done];
		/* Its turn may come at the very end of this cycle. */
		mailbox->deadline_ns = drive->bus->due_ns + drive->bus->config.cycle_ns +
				       (u64)mailbox->transfer->request.timeout_ms * NSEC_PER_MSEC;
		return;
	}
}

static void mailbox_start(struct linmot_drive *drive)
{
	drive->mailbox.started = true;
	trace_linmot_request_start(drive->config.name, drive->mailbox.transfer);
}

struct linmot_transfer *linmot_transfer_next(struct linmot_drive *drive)
{
	struct linmot_transfer *transfer = drive->mailbox.transfer;

	if (!transfer || drive->mailbox.started || transfer_is_config(transfer))
		return NULL;
	mailbox_start(drive);
	return transfer;
}

static int transfer_check(const struct linmot_transfer *transfer)
{
	u8 head[4] = {};

	if (transfer->reply_size > transfer->request.reply_size)
		return -EMSGSIZE;
	memcpy(head, transfer->reply, min_t(size_t, transfer->reply_size, sizeof(head)));
	if ((get_unaligned_le32(head) & transfer->request.check_mask) !=
	    transfer->request.check_value)
		return -EBADMSG;
	return 0;
}

void linmot_transfer_done(struct linmot_drive *drive, int error, u32 code)
{
	if (!drive->mailbox.started)
		return;
	mailbox_end(drive, error ?: transfer_check(drive->mailbox.transfer), code);
	mailbox_advance(drive);
}

void linmot_mailbox_update(struct linmot_drive *drive)
{
	struct linmot_mailbox *mailbox = &drive->mailbox;

	if (mailbox->started && transfer_is_config(mailbox->transfer) &&
	    linmot_config_module_receive(drive, mailbox->transfer))
		linmot_transfer_done(drive, 0, 0);

	if (mailbox->transfer && drive->bus->due_ns >= mailbox->deadline_ns) {
		if (mailbox->started && !transfer_is_config(mailbox->transfer))
			drive->bus->ops->transfer_abort(drive);
		/* The protocol may have given the drive up, and its batches with it. */
		if (mailbox->transfer) {
			mailbox_end(drive, -ETIMEDOUT, 0);
			mailbox_advance(drive);
		}
	}

	if (mailbox->transfer && !mailbox->started && transfer_is_config(mailbox->transfer) &&
	    drive->link >= LINMOT_LINK_EXCHANGING) {
		mailbox_start(drive);
		linmot_config_module_send(drive, mailbox->transfer);
	}
}

int linmot_mailbox_reserve(struct linmot_drive *drive, struct netlink_ext_ack *extack)
{
	if (READ_ONCE(drive->link) == LINMOT_LINK_ABSENT)
		return linmot_refuse(extack, -ENOLINK, "the drive is not on the bus");
	if (!atomic_add_unless(&drive->mailbox.reserved, 1, LINMOT_BATCHES_MAX))
		return linmot_refuse(extack, -EBUSY,
				     "the drive has 4 batches queued: wait for one to end");
	return 0;
}

void linmot_mailbox_submit(struct linmot_drive *drive, struct linmot_batch *batch)
{
	list_add_tail(&batch->queued, &drive->mailbox.batches);
	if (!drive->mailbox.transfer)
		mailbox_advance(drive);
}

void linmot_mailbox_cancel(struct linmot_drive *drive, const u64 *cookie)
{
	struct linmot_batch *batch;

	list_for_each_entry(batch, &drive->mailbox.batches, queued)
		if (!cookie || *cookie == batch->cookie)
			batch->cancelled = true;

	batch = mailbox_batch(&drive->mailbox);
	if (batch && batch->cancelled && !drive->mailbox.started)
		mailbox_advance(drive);
}

/* The drive is absent by now, so every batch is refused. */
void linmot_mailbox_flush(struct linmot_drive *drive)
{
	mailbox_advance(drive);
}
