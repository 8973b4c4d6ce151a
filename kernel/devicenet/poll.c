// SPDX-License-Identifier: GPL-2.0
/* A started node's polled I/O. Only the connection's size says whether its frames are fragments. */
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "devicenet/devicenet.h"

#define FRAGMENT_DATA_MAX 7
#define WRONG_SIZES_MAX	  3

static u32 message_bits(unsigned int size)
{
	if (size <= CAN_MAX_DLEN)
		return LINMOT_CAN_FRAME_BITS(size);
	return (DIV_ROUND_UP(size, FRAGMENT_DATA_MAX) - 1) * LINMOT_CAN_FRAME_BITS(CAN_MAX_DLEN) +
	       LINMOT_CAN_FRAME_BITS(2 + (size - 1) % FRAGMENT_DATA_MAX);
}

static bool is_one_frame_of(const u16 *sizes, u32 reported)
{
	unsigned int i;

	for (i = 1; i < LINMOT_FRAMES_MAX; i++)
		if (sizes[i])
			return false;
	return sizes[0] == reported && reported && reported <= LINMOT_DEVICENET_IO_SIZE_MAX;
}

int linmot_devicenet_start(struct linmot_devicenet_node *node, const struct linmot_frames *frames)
{
	const u32 *detail = node->identity.detail;
	int err;

	if (!is_one_frame_of(frames->input, detail[LINMOT_DEVICENET_DETAIL_PRODUCED_SIZE]) ||
	    !is_one_frame_of(frames->output, detail[LINMOT_DEVICENET_DETAIL_CONSUMED_SIZE]))
		return -EINVAL;
	err = linmot_can_reserve(&node->can,
				 message_bits(frames->input[0]) + message_bits(frames->output[0]),
				 0);
	if (err)
		return err;

	node->poll = (struct linmot_devicenet_poll){ .command_size = frames->output[0],
						     .response_size = frames->input[0] };
	node->phase = DEVICENET_ESTABLISHING;
	linmot_can_set_step(&node->can, "it to accept the expected packet rate");
	return 0;
}

void linmot_devicenet_poll_establish(struct linmot_devicenet_node *node, u16 rate_ms)
{
	node->poll.timeout_ms = (u32)rate_ms * LINMOT_DEVICENET_RATE_FACTOR;
	node->poll.response_ns = linmot_can_after(node->can.master, node->poll.timeout_ms);
	node->phase = DEVICENET_STARTING;
	linmot_can_set_step(&node->can, "its first poll response");
}

static void queue_command(struct linmot_devicenet_node *node)
{
	struct linmot_can_master *can = node->can.master;
	const u8 *data = linmot_drive_output(node->can.drive, 0);
	canid_t id = DEVICENET_GROUP_2(node->can.address, DEVICENET_POLL_COMMAND);
	unsigned int left = node->poll.command_size, count;

	if (left <= CAN_MAX_DLEN) {
		memcpy(linmot_can_queue(can, node->can.address, id, left), data, left);
		return;
	}
	for (count = 0; left; count++) {
		unsigned int size = min_t(unsigned int, left, FRAGMENT_DATA_MAX);
		u8 *fragment = linmot_can_queue(can, node->can.address, id, size + 1);
		u8 type = size == left ? DEVICENET_FRAGMENT_LAST : DEVICENET_FRAGMENT_MIDDLE;

		fragment[0] = count ? type | count : DEVICENET_FRAGMENT_FIRST;
		memcpy(fragment + 1, data, size);
		data += size;
		left -= size;
	}
}

void linmot_devicenet_poll_cycle(struct linmot_devicenet_node *node)
{
	struct linmot_can_master *can = node->can.master;

	if (linmot_can_passed(can, node->poll.response_ns)) {
		devicenet_lose(node, node->booted ? LINMOT_LOSS_RESTARTED : LINMOT_LOSS_SILENT, 0);
		return;
	}
	queue_command(node);
	linmot_can_expect(can, message_bits(node->poll.response_size));
	if (node->phase == DEVICENET_RUNNING)
		linmot_can_await_inputs(&node->can);
}

static void take_response(struct linmot_devicenet_node *node, const u8 *data, unsigned int size)
{
	struct linmot_devicenet_poll *poll = &node->poll;
	struct linmot_can_master *can = node->can.master;

	if (size != poll->response_size) {
		linmot_can_count(&node->can, LINMOT_CAN_INPUTS_MALFORMED);
		if (++poll->wrong_sizes >= WRONG_SIZES_MAX)
			devicenet_lose(node, LINMOT_LOSS_WRONG_SIZE,
				       poll->response_size << 8 |
					       min_t(unsigned int, size, U8_MAX));
		return;
	}

	poll->wrong_sizes = 0;
	poll->response_ns = linmot_can_after(can, poll->timeout_ms);
	node->booted = false;
	linmot_drive_input(node->can.drive, 0, data, size);
	if (node->phase != DEVICENET_RUNNING) {
		node->phase = DEVICENET_RUNNING;
		linmot_can_set_step(&node->can, "");
		linmot_drive_running(node->can.drive);
	}
	linmot_can_inputs_complete(&node->can);
}

void linmot_devicenet_poll_receive(struct linmot_devicenet_node *node,
				   const struct can_frame *frame)
{
	enum devicenet_fragment_order order = DEVICENET_FRAGMENT_BREAKS;
	struct linmot_devicenet_poll *poll = &node->poll;
	unsigned int size = frame->len - 1;

	if (poll->response_size <= CAN_MAX_DLEN) {
		take_response(node, frame->data, frame->len);
		return;
	}

	if (frame->len)
		order = linmot_devicenet_reassemble(&poll->reassembly, frame->data[0]);
	if (order == DEVICENET_FRAGMENT_BREAKS)
		linmot_can_count(&node->can, LINMOT_CAN_INPUTS_MALFORMED);
	if (order == DEVICENET_FRAGMENT_BREAKS || order == DEVICENET_FRAGMENT_REPEATS)
		return;

	if (order == DEVICENET_FRAGMENT_STARTS)
		poll->received = 0;
	if (poll->received + size <= sizeof(poll->response))
		memcpy(poll->response + poll->received, frame->data + 1, size);
	poll->received = min_t(unsigned int, poll->received + size, U8_MAX);
	if (!poll->reassembly.open)
		take_response(node, poll->response, poll->received);
}
