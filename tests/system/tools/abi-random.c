// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Usage: abi-random SEED CALLS ETHERNET CAN
 *
 * Seeded random netlink commands and file operations, most of them nearly right. The kernel's
 * KASAN and lockdep are the judges. With devices at addresses 1 and 2 of both interfaces, drives
 * are found, so that starts and batches get past the first check.
 */

#include <fcntl.h>
#include <linux/linmot_can.h>
#include <linux/linmot_profinet.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "common/base.h"
#include "support/raw_netlink.h"

#define FILES	    4
#define PAGE	    4096
#define OUTPUT_AREA 0x10000000
#define CAN_BITRATE 500000
#define CAN_MASTER  63
#define CYCLE_NS    4000000

static const char *const buses[] = { "ether", "can" };
static const char *const drives[] = { "a", "b", "c" };
static const char *interfaces[2];
static struct raw_netlink netlink;
static bool on_profinet;
static int files[FILES] = { -1, -1, -1, -1 };
static unsigned int accepted[LINMOT_CMD_MAILBOX_CANCEL + 1];

static uint32_t below(uint32_t limit)
{
	return (uint32_t)mrand48() % limit;
}

/* Mostly @usual, and now and then a value near an edge. */
static uint32_t mostly(uint32_t usual)
{
	static const uint32_t edges[] = { 0, 1, 15, 16, 239, 255, 256, 4097, 65535, UINT32_MAX };

	return below(12) ? usual : edges[below(ARRAY_SIZE(edges))];
}

static void fill(void *data, size_t size)
{
	uint8_t *bytes = data;

	while (size--)
		*bytes++ = below(4) ? below(8) : below(256);
}

static void put_u32(struct nl_msg *message, enum linmot_attr type, uint32_t usual)
{
	nla_put_u32(message, type, mostly(usual));
}

/* Now and then with one byte changed, or cut short. */
static void put_bytes(struct nl_msg *message, enum linmot_attr type, void *data, size_t size)
{
	if (!below(8))
		fill((uint8_t *)data + below(size), 1);
	nla_put(message, type, (int)(below(40) ? size : below(size)), data);
}

static void put_params(struct nl_msg *message)
{
	struct nlattr *nest;
	uint32_t count;

	if (below(3))
		return;
	nest = nla_nest_start(message, LINMOT_A_PARAMS | NLA_F_NESTED);
	for (count = below(3); count; count--)
		nla_put_u32(message, (int)below(6), mostly(1 + below(100)));
	nla_nest_end(message, nest);
}

static uint32_t session_of(const char *drive)
{
	if (raw_netlink_do(&netlink, LINMOT_CMD_DRIVE_GET, NULL, drive))
		return 0;
	return nla_get_u32(netlink.attrs[LINMOT_A_SESSION]);
}

static struct nl_msg *with_can_params(struct nl_msg *message, uint32_t bitrate, uint32_t node)
{
	struct nlattr *nest = nla_nest_start(message, LINMOT_A_PARAMS | NLA_F_NESTED);

	nla_put_u32(message, LINMOT_A_CAN_BUS_BITRATE, bitrate);
	nla_put_u32(message, LINMOT_A_CAN_BUS_MASTER_NODE, node);
	nla_put_u32(message, LINMOT_A_CAN_BUS_SUPERVISION_MS, 300);
	nla_nest_end(message, nest);
	return message;
}

static struct nl_msg *random_bus(uint32_t which)
{
	static const enum linmot_protocol protocols[2][2] = {
		{ LINMOT_PROTOCOL_POWERLINK, LINMOT_PROTOCOL_PROFINET },
		{ LINMOT_PROTOCOL_CANOPEN, LINMOT_PROTOCOL_DEVICENET },
	};
	struct nl_msg *message =
		raw_netlink_new_bus(&netlink, buses[which], mostly(protocols[which][!below(4)]),
				    interfaces[below(12) ? which : !which], mostly(CYCLE_NS));

	put_u32(message, LINMOT_A_PHASE_NS, below(1000));
	put_u32(message, LINMOT_A_CPU, 0);
	put_u32(message, LINMOT_A_PRIORITY, 1 + below(99));
	if (which && below(4))
		return with_can_params(message, mostly(CAN_BITRATE), mostly(CAN_MASTER));
	put_params(message);
	return message;
}

static void put_relation(struct nl_msg *message)
{
	struct nlattr *nest = nla_nest_start(message, LINMOT_A_PARAMS | NLA_F_NESTED);
	uint16_t status[] = { mostly(20), mostly(21) };

	nla_put_u16(message, LINMOT_A_PROFINET_START_INPUT_ID, mostly(0x8000));
	nla_put_u16(message, LINMOT_A_PROFINET_START_OUTPUT_ID, mostly(0xc000));
	nla_put_u16(message, LINMOT_A_PROFINET_START_HOLD_CYCLES, mostly(3));
	nla_put(message, LINMOT_A_PROFINET_START_INPUT_STATUS, sizeof(status), status);
	nla_put(message, LINMOT_A_PROFINET_START_OUTPUT_STATUS, sizeof(status), status);
	nla_nest_end(message, nest);
}

static void put_identity(struct nl_msg *message)
{
	struct linmot_identity identity = {};

	identity.detail[LINMOT_PROFINET_DETAIL_MAC_HIGH] = mostly(0x0200);
	identity.detail[LINMOT_PROFINET_DETAIL_MAC_LOW] = below(4);
	put_bytes(message, LINMOT_A_IDENTITY, &identity, sizeof(identity));
}

static void put_start(struct nl_msg *message)
{
	struct linmot_map_entry map[] = {
		{ .field = LINMOT_FIELD_STATUS_WORD, .length = 2 },
		{ .field = LINMOT_FIELD_CONTROL_WORD, .length = 2 },
		{ .field = below(48), .length = 2, .offset = 2 + below(7) },
	};
	struct linmot_match match = { .field = LINMOT_FIELD_STATUS_WORD, .mask = 1 };
	struct linmot_output_data outputs[3] = {};
	uint16_t frames[2] = { mostly(on_profinet ? LINMOT_PROFINET_DATA_MIN : 8), mostly(0) };

	put_bytes(message, LINMOT_A_MAP, map, sizeof(map[0]) * (2 + below(2)));
	put_bytes(message, LINMOT_A_INPUT_FRAMES, frames, sizeof(frames));
	put_bytes(message, LINMOT_A_OUTPUT_FRAMES, frames, sizeof(frames));
	put_bytes(message, LINMOT_A_IDLE, &outputs[0], sizeof(outputs[0]));
	put_bytes(message, LINMOT_A_STOP_KEEP, &outputs[1], sizeof(outputs[1]));
	put_bytes(message, LINMOT_A_STOP_SET, &outputs[2], sizeof(outputs[2]));
	put_bytes(message, LINMOT_A_STOPPED, &match, sizeof(match));
	if (on_profinet)
		put_relation(message);
	else
		put_params(message);
}

static void put_requests(struct nl_msg *message)
{
	struct {
		struct linmot_request request;
		uint8_t data[600];
	} item;
	uint32_t count;

	nla_put_u64(message, LINMOT_A_COOKIE, below(4));
	for (count = 1 + below(3); count; count--) {
		uint8_t kind = 1 + below(4);
		size_t size = below(4) ? 4 : below(sizeof(item.data));

		item.request = (struct linmot_request){
			.kind = kind,
			.service = below(0x20),
			.index = below(2) ? 0x1008 : 0x2000 + 0x13a6,
			.subindex = below(3),
			.reply_size = mostly(8),
			.timeout_ms = 1 + below(100),
		};
		fill(item.data, sizeof(item.data));
		put_bytes(message, LINMOT_A_REQUEST, &item,
			  sizeof(item.request) + (kind == LINMOT_REQUEST_SDO_READ ? 0 : size));
	}
}

static struct nl_msg *random_message(enum linmot_cmd command)
{
	const char *drive = drives[below(ARRAY_SIZE(drives))];
	uint32_t which = below(2), session = session_of(drive);
	struct nl_msg *message;

	if (command == LINMOT_CMD_BUS_NEW)
		return random_bus(which);
	if (command < LINMOT_CMD_DRIVE_NEW)
		return raw_netlink_message(&netlink, command, buses[which], NULL);
	if (command == LINMOT_CMD_DRIVE_NEW) {
		message = raw_netlink_new_drive(&netlink, buses[which], drive,
						mostly(1 + below(2)));
		put_u32(message, LINMOT_A_WATCHDOG_US, 10000);
		put_u32(message, LINMOT_A_RING_SLOTS, 16);
		put_u32(message, LINMOT_A_QUEUE_SLOTS, 16);
		put_params(message);
		return message;
	}

	message = raw_netlink_message(&netlink, command, NULL, drive);
	if (command == LINMOT_CMD_DRIVE_START || command == LINMOT_CMD_DRIVE_ADMIT)
		put_u32(message, LINMOT_A_SESSION, session);
	if (command == LINMOT_CMD_DRIVE_FOUND)
		put_identity(message);
	if (command == LINMOT_CMD_DRIVE_START)
		put_start(message);
	if (command == LINMOT_CMD_MAILBOX)
		put_requests(message);
	return message;
}

static void random_command(bool settled)
{
	enum linmot_cmd command = 1 + below(LINMOT_CMD_MAILBOX_CANCEL);
	struct nl_msg *message;
	uint8_t junk[24];

	/* Things have to live long enough to be used. */
	if (command == LINMOT_CMD_BUS_DEL && (settled || below(20)))
		return;
	if ((command == LINMOT_CMD_DRIVE_DEL || command == LINMOT_CMD_DRIVE_DROP) && below(8))
		return;

	message = random_message(command);
	if (!below(20)) {
		fill(junk, sizeof(junk));
		nla_put(message, (int)below(LINMOT_A_MAX + 3), (int)below(sizeof(junk)), junk);
	}
	if (!below(30))
		nlmsg_hdr(message)->nlmsg_flags |= NLM_F_DUMP;
	if (!raw_netlink_call(&netlink, message))
		accepted[command]++;
}

static void random_file_operation(void)
{
	struct linmot_join join = { .fd = files[below(FILES)], .flags = mostly(0) };
	int *fd = &files[below(FILES)];
	char path[32];
	void *area;

	switch (below(5)) {
	case 0:
		if (*fd >= 0)
			close(*fd);
		snprintf(path, sizeof(path), "/dev/linmot-%s", drives[below(ARRAY_SIZE(drives))]);
		*fd = open(path, (int)below(4) | O_NONBLOCK);
		break;
	case 1:
		ioctl(*fd, below(3) ? LINMOT_IOC_JOIN : LINMOT_IOC_LEAVE, below(8) ? &join : NULL);
		break;
	case 2:
		ioctl(*fd, _IOC(below(4), LINMOT_IOC_MAGIC, 0x7e + below(6), below(16)), &join);
		break;
	case 3:
		if (read(*fd, path, below(8)) > (ssize_t)sizeof(uint32_t))
			abort();
		break;
	default:
		area = mmap(NULL, PAGE, PROT_READ | PROT_WRITE, MAP_SHARED, *fd,
			    below(4) ? OUTPUT_AREA : (off_t)below(64) * PAGE);
		if (area != MAP_FAILED) {
			fill(area, PAGE);
			munmap(area, PAGE);
		}
	}
}

static void change_to_profinet(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(buses); i++)
		raw_netlink_do(&netlink, LINMOT_CMD_BUS_DEL, buses[i], NULL);
	raw_netlink_call(&netlink, raw_netlink_new_bus(&netlink, buses[0], LINMOT_PROTOCOL_PROFINET,
						       interfaces[0], CYCLE_NS));
	on_profinet = true;
}

int main(int argc, char **argv)
{
	int command, status = 0;
	unsigned long calls;
	size_t i;

	if (argc != 5 || raw_netlink_open(&netlink)) {
		fputs("usage, with the module loaded: abi-random SEED CALLS ETHERNET CAN\n",
		      stderr);
		return 2;
	}
	srand48(strtol(argv[1], NULL, 0));
	interfaces[0] = argv[3];
	interfaces[1] = argv[4];

	/* In the run's first half and last fifth the buses are sound, so that drives start. */
	raw_netlink_call(&netlink,
			 raw_netlink_new_bus(&netlink, buses[0], LINMOT_PROTOCOL_POWERLINK,
					     interfaces[0], CYCLE_NS));
	raw_netlink_call(&netlink, with_can_params(raw_netlink_new_bus(&netlink, buses[1],
								       LINMOT_PROTOCOL_CANOPEN,
								       interfaces[1], CYCLE_NS),
						   CAN_BITRATE, CAN_MASTER));
	calls = strtoul(argv[2], NULL, 0);
	for (i = 0; i < calls; i++) {
		if (i == calls - calls / 5)
			change_to_profinet();
		if (below(3))
			random_command(i < calls / 2 || on_profinet);
		else
			random_file_operation();
		if (!below(4))
			usleep(below(12000));
	}
	for (i = 0; i < ARRAY_SIZE(buses); i++)
		if (!raw_netlink_do(&netlink, LINMOT_CMD_BUS_DEL, buses[i], NULL))
			accepted[LINMOT_CMD_BUS_DEL]++;

	/* A run in which a command was only ever refused has not tested it. */
	for (command = LINMOT_CMD_BUS_NEW; command <= LINMOT_CMD_MAILBOX_CANCEL; command++) {
		printf("command %d accepted %u times\n", command, accepted[command]);
		if (!accepted[command])
			status = 1;
	}
	raw_netlink_close(&netlink);
	return status;
}
