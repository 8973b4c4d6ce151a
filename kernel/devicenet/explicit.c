// SPDX-License-Identifier: GPL-2.0
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "devicenet/explicit.h"

#define SERVICE_RESPONSE 0x80
#define SERVICE_ERROR	 0x94

#define WHOLE_BODY_MAX	  7
#define FRAGMENT_BODY_MAX 6

#define ACK_SIZE     3
#define ACK_SUCCESS  0
#define ACK_TOO_MUCH 1

#define STATUS_TOO_MUCH_DATA 0x15ff

static const struct path_sizes {
	u8 class;
	u8 instance;
} path_sizes[] = {
	[DEVICENET_BODY_8_8] = { 1, 1 },     [DEVICENET_BODY_8_16] = { 1, 2 },
	[DEVICENET_BODY_16_16] = { 2, 2 },   [DEVICENET_BODY_16_8] = { 2, 1 },
	[DEVICENET_BODY_NO_PATH] = { 0, 0 },
};

enum devicenet_fragment_order linmot_devicenet_reassemble(struct linmot_devicenet_reassembly *state,
							  u8 fragment)
{
	u8 type = fragment & DEVICENET_FRAGMENT_TYPE, count = fragment & DEVICENET_FRAGMENT_COUNT;
	bool follows = state->open && count == ((state->last + 1) & DEVICENET_FRAGMENT_COUNT);
	bool starts = fragment == DEVICENET_FRAGMENT_FIRST || fragment == DEVICENET_FRAGMENT_ONLY;

	if (!starts && state->any && fragment == state->last)
		return DEVICENET_FRAGMENT_REPEATS;
	state->any = starts || (follows && (type == DEVICENET_FRAGMENT_MIDDLE ||
					    type == DEVICENET_FRAGMENT_LAST));
	state->last = fragment;
	state->open = state->any && type != DEVICENET_FRAGMENT_LAST &&
		      fragment != DEVICENET_FRAGMENT_ONLY;
	if (!state->any)
		return DEVICENET_FRAGMENT_BREAKS;
	return starts ? DEVICENET_FRAGMENT_STARTS : DEVICENET_FRAGMENT_FOLLOWS;
}

static bool put_path(struct linmot_devicenet_explicit *message, u16 value, unsigned int size)
{
	for (; size; size--, value >>= 8)
		message->path[message->path_size++] = value;
	return !value;
}

static unsigned int body_size(const struct linmot_devicenet_explicit *message)
{
	return message->path_size + message->transfer->size;
}

static bool is_last_frame(const struct linmot_devicenet_explicit *message)
{
	return body_size(message) <= WHOLE_BODY_MAX ||
	       body_size(message) - message->offset <= FRAGMENT_BODY_MAX;
}

int linmot_devicenet_explicit_begin(struct linmot_devicenet_explicit *message,
				    struct linmot_transfer *transfer, u8 header,
				    enum devicenet_body_format format)
{
	*message = (struct linmot_devicenet_explicit){ .header = header };
	put_path(message, transfer->request.service, 1);
	if (transfer->request.service & SERVICE_RESPONSE ||
	    !put_path(message, transfer->request.index, path_sizes[format].class) ||
	    !put_path(message, transfer->request.instance, path_sizes[format].instance))
		return -EOPNOTSUPP;

	message->transfer = transfer;
	message->unacknowledged = body_size(message) > WHOLE_BODY_MAX;
	transfer->reply_size = 0;
	return 0;
}

void linmot_devicenet_explicit_frame(const struct linmot_devicenet_explicit *message,
				     struct can_frame *frame)
{
	unsigned int at = message->offset;

	frame->len = 0;
	frame->data[frame->len++] = message->header;
	if (body_size(message) > WHOLE_BODY_MAX) {
		u8 type = is_last_frame(message) ? DEVICENET_FRAGMENT_LAST :
						   DEVICENET_FRAGMENT_MIDDLE;

		frame->data[0] |= DEVICENET_HEADER_FRAGMENT;
		frame->data[frame->len++] = (at ? type : DEVICENET_FRAGMENT_FIRST) | message->count;
	}
	for (; frame->len < CAN_MAX_DLEN && at < body_size(message); at++)
		frame->data[frame->len++] =
			at < message->path_size ? message->path[at] :
						  message->transfer->data[at - message->path_size];
}

static enum linmot_devicenet_progress end(struct linmot_devicenet_explicit *message, int error,
					  u32 code)
{
	message->error = error;
	message->code = code;
	return DEVICENET_DONE;
}

static enum linmot_devicenet_progress take_ack(struct linmot_devicenet_explicit *message,
					       const struct can_frame *frame,
					       struct can_frame *answer)
{
	if (!message->unacknowledged || frame->len != ACK_SIZE ||
	    (frame->data[1] & DEVICENET_FRAGMENT_COUNT) != message->count)
		return DEVICENET_STRAY;
	if (frame->data[2] != ACK_SUCCESS)
		return end(message, -EREMOTEIO, STATUS_TOO_MUCH_DATA);

	if (is_last_frame(message)) {
		message->unacknowledged = false;
	} else {
		message->offset += FRAGMENT_BODY_MAX;
		message->count = (message->count + 1) & DEVICENET_FRAGMENT_COUNT;
		linmot_devicenet_explicit_frame(message, answer);
	}
	return DEVICENET_PENDING;
}

static bool keep(struct linmot_transfer *transfer, const u8 *data, unsigned int size)
{
	if (size > (unsigned int)transfer->request.reply_size - transfer->reply_size)
		return false;
	if (size)
		memcpy(transfer->reply + transfer->reply_size, data, size);
	transfer->reply_size += size;
	return true;
}

/* The start of a response, from its service on. It also stands for a lost last acknowledgement. */
static enum linmot_devicenet_progress take_start(struct linmot_devicenet_explicit *message,
						 const u8 *body, unsigned int size)
{
	if (size >= 3 && body[0] == SERVICE_ERROR)
		return end(message, -EREMOTEIO, body[1] << 8 | body[2]);
	if (!size || body[0] != (message->path[0] | SERVICE_RESPONSE) || !is_last_frame(message))
		return DEVICENET_STRAY;

	message->unacknowledged = false;
	message->transfer->reply_size = 0;
	if (!keep(message->transfer, body + 1, size - 1))
		return end(message, -EMSGSIZE, 0);
	return DEVICENET_PENDING;
}

static enum linmot_devicenet_progress take_fragment(struct linmot_devicenet_explicit *message,
						    const struct can_frame *frame)
{
	bool was_open = message->reassembly.open;
	enum linmot_devicenet_progress progress;

	switch (linmot_devicenet_reassemble(&message->reassembly, frame->data[1])) {
	case DEVICENET_FRAGMENT_STARTS:
		progress = take_start(message, frame->data + 2, frame->len - 2);
		if (progress == DEVICENET_STRAY)
			message->reassembly = (struct linmot_devicenet_reassembly){};
		if (progress != DEVICENET_PENDING)
			return progress;
		break;
	case DEVICENET_FRAGMENT_FOLLOWS:
		if (!keep(message->transfer, frame->data + 2, frame->len - 2))
			return end(message, -EMSGSIZE, 0);
		break;
	case DEVICENET_FRAGMENT_REPEATS:
		break;
	case DEVICENET_FRAGMENT_BREAKS:
		return was_open ? end(message, -EPROTO, 0) : DEVICENET_STRAY;
	}
	return message->reassembly.open ? DEVICENET_PENDING : DEVICENET_DONE;
}

enum linmot_devicenet_progress linmot_devicenet_explicit_receive(
	struct linmot_devicenet_explicit *message, const struct can_frame *frame,
	struct can_frame *answer)
{
	enum linmot_devicenet_progress progress;

	answer->len = 0;
	if (frame->len < 2 || (frame->data[0] ^ message->header) & DEVICENET_HEADER_XID)
		return DEVICENET_STRAY;
	if (!(frame->data[0] & DEVICENET_HEADER_FRAGMENT)) {
		progress = take_start(message, frame->data + 1, frame->len - 1);
		return progress == DEVICENET_PENDING ? DEVICENET_DONE : progress;
	}
	if ((frame->data[1] & DEVICENET_FRAGMENT_TYPE) == DEVICENET_FRAGMENT_ACK)
		return take_ack(message, frame, answer);

	progress = take_fragment(message, frame);
	if (progress != DEVICENET_STRAY && message->error != -EPROTO) {
		answer->data[0] = message->header | DEVICENET_HEADER_FRAGMENT;
		answer->data[1] = DEVICENET_FRAGMENT_ACK | frame->data[1];
		answer->data[2] = message->error == -EMSGSIZE ? ACK_TOO_MUCH : ACK_SUCCESS;
		answer->len = ACK_SIZE;
	}
	return progress;
}
