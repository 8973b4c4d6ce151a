// SPDX-License-Identifier: GPL-2.0
#include <linux/errno.h>
#include <linux/minmax.h>
#include <linux/string.h>
#include <linux/time64.h>

#include "powerlink/sdo.h"

/* The first repetition comes after this and a few cycles; each further one doubles the wait. */
#define RETRY_NS	    (10 * NSEC_PER_MSEC)
#define RETRY_CYCLES	    4
#define RETRY_DOUBLINGS_MAX 6

/* A drive drops a connection that was idle for 5 s (manual 10.2), and may not say so. */
#define IDLE_CLOSE_NS NSEC_PER_SEC

static u8 sequence_of(u8 byte)
{
	return byte & ~EPL_CON_MASK;
}

static u32 read_le32(const u8 *data)
{
	__le32 value;

	memcpy(&value, data, sizeof(value));
	return le32_to_cpu(value);
}

void linmot_epl_sdo_begin(struct linmot_epl_sdo *sdo, struct linmot_transfer *transfer)
{
	/* A new initialisation ends the old connection just as well as a close. */
	if (sdo->state != LINMOT_EPL_SDO_OPEN) {
		sdo->state = LINMOT_EPL_SDO_INIT_REQUEST;
		sdo->sent = 0;
		sdo->received = 0;
	}
	sdo->transfer = transfer;
	sdo->transaction++;
	sdo->offset = 0;
	sdo->retries = 0;
	sdo->unacknowledged = false;
	sdo->requested = false;
	sdo->segmented = false;
	sdo->ask_repeat = false;
	sdo->due = true;
	transfer->reply_size = 0;
}

void linmot_epl_sdo_close(struct linmot_epl_sdo *sdo)
{
	sdo->transfer = NULL;
	if (sdo->state == LINMOT_EPL_SDO_CLOSED)
		return;
	sdo->state = LINMOT_EPL_SDO_CLOSING;
	sdo->due = true;
}

bool linmot_epl_sdo_tick(struct linmot_epl_sdo *sdo, u64 now_ns, u32 cycle_ns)
{
	u64 wait_ns = RETRY_NS + (u64)RETRY_CYCLES * cycle_ns;

	if (sdo->due || sdo->state == LINMOT_EPL_SDO_CLOSED)
		return false;

	if (!sdo->transfer) {
		/* The acknowledgement waits a little, since the next request could carry it. */
		if (now_ns >= sdo->active_ns + IDLE_CLOSE_NS)
			linmot_epl_sdo_close(sdo);
		else if (sdo->owes_ack && now_ns >= sdo->active_ns + wait_ns)
			sdo->due = true;
		return false;
	}

	if (now_ns < sdo->active_ns + (wait_ns << sdo->retries))
		return false;
	if (sdo->retries < RETRY_DOUBLINGS_MAX)
		sdo->retries++;
	/* A server that has seen the first two steps does not expect the second one again. */
	if (sdo->state == LINMOT_EPL_SDO_INIT_RESPONSE)
		sdo->state = LINMOT_EPL_SDO_INIT_REQUEST;
	sdo->ask_repeat = sdo->state == LINMOT_EPL_SDO_OPEN && !sdo->unacknowledged;
	sdo->due = true;
	return true;
}

/* Writes the request's segment at sdo->offset, and returns its size. */
static size_t build_segment(struct linmot_epl_sdo *sdo, struct linmot_epl_sdo_frame *frame)
{
	const struct linmot_transfer *transfer = sdo->transfer;
	const struct epl_sdo_object object = {
		.index = cpu_to_le16(transfer->request.index),
		.subindex = transfer->request.subindex,
	};
	bool write = transfer->request.kind == LINMOT_REQUEST_SDO_WRITE;
	size_t left = write ? transfer->size - sdo->offset : 0;
	size_t size = 0;

	if (sdo->offset) {
		frame->head.flags = left > EPL_SDO_SEGMENT_MAX ? EPL_SDO_SEGMENT : EPL_SDO_COMPLETE;
	} else {
		if (sizeof(object) + left > EPL_SDO_SEGMENT_MAX) {
			__le32 total = cpu_to_le32(sizeof(total) + sizeof(object) + left);

			frame->head.flags = EPL_SDO_INITIATE;
			memcpy(frame->data, &total, sizeof(total));
			size = sizeof(total);
		}
		memcpy(frame->data + size, &object, sizeof(object));
		size += sizeof(object);
	}

	sdo->length = min_t(size_t, left, EPL_SDO_SEGMENT_MAX - size);
	if (sdo->length)
		memcpy(frame->data + size, transfer->data + sdo->offset, sdo->length);
	size += sdo->length;
	sdo->requested = sdo->length == left;

	frame->head.transaction = sdo->transaction;
	frame->head.command = write ? EPL_SDO_WRITE_BY_INDEX : EPL_SDO_READ_BY_INDEX;
	frame->head.size = cpu_to_le16(size);
	return size;
}

size_t linmot_epl_sdo_build(struct linmot_epl_sdo *sdo, struct linmot_epl_sdo_frame *frame,
			    u64 now_ns)
{
	enum epl_sdo_con rcon = EPL_CON_VALID, scon = EPL_CON_VALID;
	size_t size = 0;

	switch (sdo->state) {
	case LINMOT_EPL_SDO_INIT_REQUEST:
		rcon = EPL_CON_NONE;
		scon = EPL_CON_INIT;
		break;
	case LINMOT_EPL_SDO_INIT_RESPONSE:
		rcon = EPL_CON_INIT;
		break;
	case LINMOT_EPL_SDO_OPEN:
		if (sdo->ask_repeat)
			rcon = EPL_CON_ASK;
		if (!sdo->transfer || (sdo->requested && !sdo->unacknowledged))
			break;
		size = build_segment(sdo, frame);
		/* Only the last segment is sure to be answered without being asked. */
		if (sdo->unacknowledged || !sdo->requested)
			scon = EPL_CON_ASK;
		if (!sdo->unacknowledged)
			sdo->sent += EPL_SEQUENCE_STEP;
		sdo->unacknowledged = true;
		break;
	case LINMOT_EPL_SDO_CLOSING:
	case LINMOT_EPL_SDO_CLOSED:
		rcon = EPL_CON_NONE;
		scon = EPL_CON_NONE;
		sdo->state = LINMOT_EPL_SDO_CLOSED;
		break;
	}

	frame->head.sequence.receive = sdo->received | rcon;
	frame->head.sequence.send = sdo->sent | scon;
	sdo->due = false;
	sdo->owes_ack = false;
	sdo->ask_repeat = false;
	sdo->active_ns = now_ns;
	return sizeof(frame->head) + size;
}

/* Returns -EINPROGRESS, or how the response to the transfer ends. */
static int take_segment(struct linmot_epl_sdo *sdo, u8 flags, const u8 *data, size_t size)
{
	enum epl_sdo_segment segment = flags & EPL_SDO_SEGMENT_MASK;
	bool first = segment == EPL_SDO_EXPEDITED || segment == EPL_SDO_INITIATE;
	struct linmot_transfer *transfer = sdo->transfer;

	if (!sdo->requested || first == sdo->segmented)
		return -EPROTO;
	if (transfer->request.kind == LINMOT_REQUEST_SDO_WRITE)
		return segment == EPL_SDO_EXPEDITED ? 0 : -EPROTO;

	if (segment == EPL_SDO_INITIATE) {
		if (size < sizeof(__le32))
			return -EPROTO;
		sdo->announced = read_le32(data);
		sdo->segmented = true;
		data += sizeof(__le32);
		size -= sizeof(__le32);
	}
	if (transfer->reply_size + size > transfer->request.reply_size)
		return -EMSGSIZE;
	if (size)
		memcpy(transfer->reply + transfer->reply_size, data, size);
	transfer->reply_size += size;

	if (segment == EPL_SDO_EXPEDITED)
		return 0;
	if (segment != EPL_SDO_COMPLETE)
		return -EINPROGRESS;
	/* Stacks differ in whether the size counts its own four bytes. */
	if (sdo->announced != transfer->reply_size &&
	    sdo->announced != transfer->reply_size + sizeof(__le32))
		return -EPROTO;
	return 0;
}

static int take_command(struct linmot_epl_sdo *sdo, const struct epl_sdo *head, size_t size,
			u32 *abort_code)
{
	size_t length = le16_to_cpu(head->size);
	const u8 *data = (const u8 *)(head + 1);

	if (length > size - sizeof(*head) || head->transaction != sdo->transaction)
		return -EPROTO;
	if (head->flags & EPL_SDO_ABORT) {
		if (length < sizeof(__le32))
			return -EPROTO;
		*abort_code = read_le32(data);
		return -EREMOTEIO;
	}
	if (!(head->flags & EPL_SDO_RESPONSE))
		return -EPROTO;
	return take_segment(sdo, head->flags, data, length);
}

static void make_progress(struct linmot_epl_sdo *sdo, u64 now_ns)
{
	sdo->retries = 0;
	sdo->active_ns = now_ns;
}

static void take_opening(struct linmot_epl_sdo *sdo, const struct epl_sdo_sequence *sequence,
			 u64 now_ns)
{
	bool first = sdo->state == LINMOT_EPL_SDO_INIT_REQUEST;
	enum epl_sdo_con expected = first ? EPL_CON_INIT : EPL_CON_VALID;

	if ((sequence->receive & EPL_CON_MASK) != expected ||
	    (sequence->send & EPL_CON_MASK) != expected)
		return;
	sdo->state = first ? LINMOT_EPL_SDO_INIT_RESPONSE : LINMOT_EPL_SDO_OPEN;
	sdo->received = sequence_of(sequence->send);
	sdo->due = true;
	make_progress(sdo, now_ns);
}

static void take_acknowledgement(struct linmot_epl_sdo *sdo, u8 receive, u64 now_ns)
{
	if (!sdo->transfer || !sdo->unacknowledged)
		return;
	if (sequence_of(receive) == sdo->sent) {
		sdo->unacknowledged = false;
		sdo->offset += sdo->length;
		sdo->due = !sdo->requested;
		make_progress(sdo, now_ns);
	} else if ((receive & EPL_CON_MASK) == EPL_CON_ASK) {
		sdo->due = true;
	}
}

static int take_open(struct linmot_epl_sdo *sdo, const struct epl_sdo *head, size_t size,
		     u64 now_ns, u32 *abort_code)
{
	u8 ahead = sequence_of(head->sequence.send) - sdo->received;
	enum epl_sdo_con scon = head->sequence.send & EPL_CON_MASK;
	bool has_command = size >= sizeof(*head) && (head->flags || head->command);

	if (scon == EPL_CON_NONE) {
		sdo->state = LINMOT_EPL_SDO_CLOSED;
		sdo->due = false;
		return -EPROTO;
	}
	/* A late copy from the opening. */
	if (scon == EPL_CON_INIT)
		return -EINPROGRESS;

	take_acknowledgement(sdo, head->sequence.receive, now_ns);
	if (scon == EPL_CON_ASK)
		sdo->due = true;

	/* Behind us, by the half of the numbers: a repetition, or a bare acknowledgement. */
	if (!ahead || ahead > S8_MAX)
		return -EINPROGRESS;
	/* A bare frame bears the number of the last command, which has then been lost. */
	if (ahead != EPL_SEQUENCE_STEP || (!has_command && sdo->transfer)) {
		sdo->ask_repeat = true;
		sdo->due = true;
		return -EINPROGRESS;
	}

	sdo->received += EPL_SEQUENCE_STEP;
	sdo->owes_ack = true;
	make_progress(sdo, now_ns);
	return sdo->transfer ? take_command(sdo, head, size, abort_code) : -EINPROGRESS;
}

bool linmot_epl_sdo_receive(struct linmot_epl_sdo *sdo, const u8 *frame, size_t size, u64 now_ns,
			    struct linmot_epl_sdo_result *result)
{
	const struct epl_sdo *head = (const struct epl_sdo *)frame;

	if (size < sizeof(head->sequence))
		return false;
	if (sdo->state == LINMOT_EPL_SDO_INIT_REQUEST ||
	    sdo->state == LINMOT_EPL_SDO_INIT_RESPONSE) {
		take_opening(sdo, &head->sequence, now_ns);
		return false;
	}
	if (sdo->state != LINMOT_EPL_SDO_OPEN)
		return false;

	result->abort_code = 0;
	result->error = take_open(sdo, head, size, now_ns, &result->abort_code);
	if (!sdo->transfer)
		return false;
	if (result->error == -EINPROGRESS) {
		/* A server sends only a few segments ahead of our acknowledgement. */
		sdo->due |= sdo->segmented && sdo->owes_ack;
		return false;
	}

	/* Where the two ends may no longer agree, the next transfer starts afresh. */
	if (sdo->unacknowledged || (result->error && result->error != -EREMOTEIO))
		linmot_epl_sdo_close(sdo);
	sdo->transfer = NULL;
	return true;
}
