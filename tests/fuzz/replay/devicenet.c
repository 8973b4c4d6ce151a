// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Has our master make each request of a DeviceNet log (candump's format, on standard input) again,
 * and gives it the real slave's frames. It prints what it read, and every frame of the logged master
 * that ours did not send just so. A connection through the UCMM is taken to have 16/16 bodies.
 *
 * Sources: kernel/devicenet/channel.c kernel/devicenet/explicit.c kernel/devicenet/master.c
 * Sources: kernel/devicenet/node.c kernel/devicenet/poll.c
 * Sources: kernel/net/can_master.c kernel/net/can_wire.c tests/kunit/can_rig.c
 * Sources: tests/kunit/services.c
 */
#include <linux/string.h>

#include "fuzz/shim/libc.h"
#include "kunit/can_rig.h"

#define FRAMES_MAX 1024

static struct can_frame frames[FRAMES_MAX];
static unsigned int frame_count;
static struct can_rig rig;
static struct can_rig_drive *drive;

static void read_log(void)
{
	static char text[64 * FRAMES_MAX];
	size_t size = 0;
	ssize_t got;

	while ((got = read(0, text + size, sizeof(text) - 1 - size)) > 0)
		size += got;
	for (size_t at = 3; at < size && frame_count < FRAMES_MAX; at++)
		if (text[at] == '#')
			can_rig_parse(text + at - 3, &frames[frame_count++]);
}

static bool is_group_3(const struct can_frame *frame)
{
	return frame->can_id >= 0x600;
}

/* The logged masters have MAC ID 0. */
static bool is_masters(const struct can_frame *frame)
{
	return is_group_3(frame) ? !(frame->can_id & 0x3f) : (frame->can_id & 7) != 3;
}

static bool starts_request(const struct can_frame *frame)
{
	return is_masters(frame) && (!(frame->data[0] & 0x80) || !frame->data[1]);
}

static size_t read_body(unsigned int at, u8 *body)
{
	const struct can_frame *frame = &frames[at];
	size_t size = 0;

	if (!(frame->data[0] & 0x80)) {
		memcpy(body, frame->data + 1, frame->len - 1);
		return frame->len - 1;
	}
	for (; frame < frames + frame_count; frame++) {
		if (!is_masters(frame))
			continue;
		memcpy(body + size, frame->data + 2, frame->len - 2);
		size += frame->len - 2;
		if (frame->data[1] & 0x80)
			break;
	}
	return size;
}

static enum devicenet_port port_of(const struct can_frame *frame)
{
	if (is_group_3(frame))
		return frame->can_id == 0x780 ? DEVICENET_PORT_UCMM : DEVICENET_PORT_CONNECTED;
	return (frame->can_id & 7) == 6 ? DEVICENET_PORT_GROUP_2_ONLY : DEVICENET_PORT_CONNECTED;
}

static void connect(const struct can_frame *frame)
{
	drive = can_rig_add(&rig, (is_group_3(frame) ? frame->data[0] : frame->can_id >> 3) & 0x3f);
	drive->link = LINMOT_LINK_FOUND;
	drive->devicenet.phase = DEVICENET_FOUND;
	drive->devicenet.ucmm = is_group_3(frame);
	drive->devicenet.format = is_group_3(frame) ? DEVICENET_BODY_16_16 : DEVICENET_BODY_8_8;
	drive->devicenet.rate_ms = DEVICENET_EXPLICIT_RATE_MS;
	drive->devicenet.alive_ns = U64_MAX;
}

static void make_request(unsigned int at)
{
	struct linmot_request request = { .kind = LINMOT_REQUEST_EXPLICIT, .reply_size = 64 };
	enum devicenet_port port = port_of(&frames[at]);
	static u8 body[6 * FRAMES_MAX];
	size_t size = read_body(at, body);
	const u8 *data = body + 1;
	char text[32];

	if (!drive)
		connect(&frames[at]);
	request.service = body[0];
	if (port != DEVICENET_PORT_UCMM) {
		bool wide = drive->devicenet.ucmm;

		request.index = data[0] | (wide ? data[1] << 8 : 0);
		data += 1 + wide;
		request.instance = data[0] | (wide ? data[1] << 8 : 0);
		data += 1 + wide;
	}
	size -= data - body;
	can_rig_format_bytes(text, data, min_t(size_t, size, 8));
	printf("service %02X class %u instance %u data %s:", request.service, request.index,
	       request.instance, text);

	drive->done = false;
	if (port == DEVICENET_PORT_CONNECTED)
		can_rig_request(drive, &request, data, size);
	else
		linmot_devicenet_ask(&drive->devicenet, port, &request, data,
				     min_t(size_t, size, 3));
	can_rig_cycles(&rig, 1);
}

static void print_result(void)
{
	const struct linmot_devicenet_node *node = &drive->devicenet;

	if (!drive->done)
		can_rig_format_bytes(drive->reply, node->own_reply, node->own.reply_size);
	printf(" error %d reply %s\n", node->message.error, drive->reply);
}

int main(void)
{
	read_log();
	can_rig_init(&rig, &linmot_devicenet_protocol, 0, CAN_RIG_CYCLE_NS);
	while (rig.state != LINMOT_BUS_RUNNING)
		can_rig_cycles(&rig, 1);
	can_rig_take(&rig, "");

	for (unsigned int at = 0; at < frame_count; at++) {
		char text[32];

		can_rig_format(text, &frames[at]);
		if (starts_request(&frames[at]))
			make_request(at);
		if (is_masters(&frames[at])) {
			if (strcmp(can_rig_take(&rig, ""), text) != 0)
				printf("SENT '%s' FOR %s\n", rig.taken, text);
		} else if (drive) {
			can_rig_give(&rig, text);
			if (!drive->devicenet.message.transfer)
				print_result();
		}
	}
	return *can_rig_take(&rig, "") || rig.violation;
}
