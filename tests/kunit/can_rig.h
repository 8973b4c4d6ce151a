/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Stands in for the core and the interface around a CAN master, for KUnit and the fuzzers. Frames
 * are text as candump logs them, "601#4000100000000000" or "701#R", with a space between two.
 */
#ifndef LINMOT_TESTS_CAN_RIG_H
#define LINMOT_TESTS_CAN_RIG_H

#include "canopen/canopen.h"
#include "devicenet/devicenet.h"

#define CAN_RIG_DRIVES	       4
#define CAN_RIG_CYCLE_NS       (10 * NSEC_PER_MSEC)
#define CAN_RIG_SUPERVISION_MS 120
#define CAN_RIG_LOG_SIZE       8192

struct can_rig_drive {
	union {
		struct linmot_can_node can;
		struct linmot_canopen_node canopen;
		struct linmot_devicenet_node devicenet;
	};
	struct can_rig *rig;
	bool added;
	enum linmot_link link;
	enum linmot_loss loss;
	u32 detail;
	struct linmot_identity identity;
	unsigned int counters[LINMOT_CAN_NODE_COUNTERS];
	unsigned int fresh;
	unsigned int errors;
	u8 error[CAN_MAX_DLEN];
	u8 output[LINMOT_FRAMES_MAX][LINMOT_DEVICENET_IO_SIZE_MAX];
	u8 input[LINMOT_FRAMES_MAX][LINMOT_DEVICENET_IO_SIZE_MAX];

	struct linmot_transfer *transfer;
	bool transfer_taken;
	bool done;
	int result;
	u32 code;
	char reply[2 * 64 + 1];
};

struct can_rig {
	union {
		struct linmot_can_master master;
		struct linmot_canopen_master canopen;
		struct linmot_devicenet_master devicenet;
	};
	struct can_rig_drive drives[CAN_RIG_DRIVES];
	enum linmot_bus_state state;
	u32 detail;
	u64 now_ns;
	u64 due_ns;
	u64 alarm_ns;
	unsigned int counters[LINMOT_CAN_COUNTERS];
	unsigned int published;
	unsigned int flushes;
	bool scanning;
	unsigned int scan_results;
	u32 scan_node;
	struct linmot_identity scan_identity;

	int accepts; /* frames that the interface takes before it refuses; negative for all */
	bool holds; /* it keeps frames until they are echoed */
	bool no_carrier;
	u8 sequence;
	const char *violation; /* of core/protocol.h's contract; the first */
	char log[CAN_RIG_LOG_SIZE];
	char taken[CAN_RIG_LOG_SIZE];
	size_t log_length;
};

/* A zeroed @rig gets a bus at 500 kbit/s whose link is up. */
void can_rig_init(struct can_rig *rig, const struct linmot_can_protocol *protocol, u8 address,
		  u32 cycle_ns);
void can_rig_exit(struct can_rig *rig);
void can_rig_set_link(struct can_rig *rig, bool up);
struct can_rig_drive *can_rig_add(struct can_rig *rig, u8 address);
void can_rig_remove(struct can_rig_drive *drive);
void can_rig_lose(struct can_rig_drive *drive, enum linmot_loss loss);

void can_rig_cycles(struct can_rig *rig, unsigned int count);
void can_rig_ring(struct can_rig *rig);
/* Each comes half a millisecond after the one before. */
void can_rig_give(struct can_rig *rig, const char *frames);
/* The frames sent since the last call whose identifier starts with @prefix. */
const char *can_rig_take(struct can_rig *rig, const char *prefix);
/* Runs cycles until such a frame is sent, for 5 s at most. */
const char *can_rig_await(struct can_rig *rig, const char *prefix);

/* These do nothing while the drive is absent or has a request, and without one. */
void can_rig_request(struct can_rig_drive *drive, const struct linmot_request *request,
		     const void *data, u16 size);
void can_rig_abort(struct can_rig_drive *drive);

/* They return how many bytes there were, and what follows the frame. */
size_t can_rig_parse_bytes(const char *text, u8 *bytes, size_t room);
const char *can_rig_parse(const char *text, struct can_frame *frame);
/* Writes a NUL too, and returns where. */
char *can_rig_format_bytes(char *text, const u8 *bytes, size_t size);
char *can_rig_format(char *text, const struct can_frame *frame);

/* Play a LinMot drive until it is found. The DeviceNet one is group 2 only, with 16/16 bodies. */
void can_rig_find_canopen(struct can_rig_drive *drive);
void can_rig_find_devicenet(struct can_rig_drive *drive, u8 produced, u8 consumed);

static inline int can_rig_started(struct can_rig_drive *drive, int err)
{
	if (!err)
		drive->link = LINMOT_LINK_STARTING;
	return err;
}

static inline int can_rig_start_canopen(struct can_rig_drive *drive,
					const struct linmot_frames *frames,
					const struct linmot_canopen_start *start)
{
	if (drive->link != LINMOT_LINK_FOUND)
		return -ENOLINK;
	return can_rig_started(drive, linmot_canopen_start(&drive->canopen, frames, start));
}

static inline int can_rig_start_devicenet(struct can_rig_drive *drive,
					  const struct linmot_frames *frames)
{
	if (drive->link != LINMOT_LINK_FOUND)
		return -ENOLINK;
	return can_rig_started(drive, linmot_devicenet_start(&drive->devicenet, frames));
}

#endif
