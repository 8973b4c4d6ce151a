/* SPDX-License-Identifier: GPL-2.0 */
/* The cyclic side of a PROFINET IO controller: ticks and frames in, frames out. All is locked. */
#ifndef LINMOT_PROFINET_CONTROLLER_H
#define LINMOT_PROFINET_CONTROLLER_H

#include <linux/if_ether.h>
#include <linux/if_vlan.h>
#include <linux/linmot_profinet.h>
#include <linux/time64.h>

#include "core/protocol.h"

#define PN_ETHERTYPE 0x8892

/* What follows the data of a cyclic frame. */
struct linmot_pn_trailer {
	__be16 cycle_counter;
	u8 data_status;
	u8 transfer_status;
} __packed;

#define PN_FRAME_MAX \
	(VLAN_ETH_HLEN + sizeof(__be16) + LINMOT_FRAME_SIZE_MAX + sizeof(struct linmot_pn_trailer))

/* From the start to the device's first frame, and to its first good data. */
#define PN_FIRST_FRAME_NS (3ULL * NSEC_PER_SEC)
#define PN_FIRST_DATA_NS  (30ULL * NSEC_PER_SEC)

enum linmot_pn_bus_counter {
	LINMOT_PN_SEND_ERRORS,
	LINMOT_PN_STRAY_FRAMES,
	LINMOT_PN_BUS_COUNTERS
};

enum linmot_pn_device_counter {
	LINMOT_PN_MISSED_FRAMES,
	LINMOT_PN_OLD_FRAMES,
	LINMOT_PN_INVALID_FRAMES,
	LINMOT_PN_BAD_STATUS_FRAMES,
	LINMOT_PN_DEVICE_COUNTERS
};

struct linmot_pn_offsets {
	u16 count;
	u16 at[LINMOT_PROFINET_STATUS_MAX];
};

/* What the connection has agreed on: &enum linmot_profinet_start_attr. */
struct linmot_pn_relation {
	u16 input_id;
	u16 output_id;
	u16 hold_cycles;
	bool untagged;
	struct linmot_pn_offsets input_status;
	struct linmot_pn_offsets output_status;
};

enum linmot_pn_state {
	LINMOT_PN_IDLE, /* nothing is sent or taken */
	LINMOT_PN_CALLING, /* outputs are sent, and no frame has come */
	LINMOT_PN_WAITING, /* frames come, and their data is not good yet */
	LINMOT_PN_DATA,
};

/**
 * struct linmot_pn_device - one IO device
 * @node: in the controller's list
 * @drive: the core's
 * @state: how far the exchange has come
 * @address: its MAC address, from the time that it is found
 * @relation: from the start on
 * @input_size: the data in each of its frames
 * @output_size: the data in each of ours
 * @counter: the cycle counter of its last good frame
 * @fault: the loss to report if no good frame comes, for the last frame that was dropped
 * @detail: goes with @fault, or says what was bad in the last frame's status
 * @frame_by_ns: when it is lost without another frame
 * @data_by_ns: when it is lost without good data
 * @free_at_ns: when its own watchdog has ended the last connection
 */
struct linmot_pn_device {
	struct list_head node;
	struct linmot_drive *drive;
	enum linmot_pn_state state;
	u8 address[ETH_ALEN];
	struct linmot_pn_relation relation;
	u16 input_size;
	u16 output_size;
	u16 counter;
	enum linmot_loss fault;
	u32 detail;
	u64 frame_by_ns;
	u64 data_by_ns;
	u64 free_at_ns;
};

/**
 * struct linmot_pn_controller - one bus
 * @bus: the core's
 * @send: as linmot_ether_send()
 * @address: the interface's
 * @devices: all that were added
 * @now_ns: when the running cycle was due
 * @frame: where each output frame is built
 */
struct linmot_pn_controller {
	struct linmot_bus *bus;
	int (*send)(struct linmot_pn_controller *controller, const void *frame, size_t size);
	u8 address[ETH_ALEN];
	struct list_head devices;
	u64 now_ns;
	u8 frame[PN_FRAME_MAX] __aligned(2);
};

extern const struct linmot_protocol_ops linmot_profinet_ops;

/* Whether the controller takes @frame, which has no VLAN tag. It needs no lock. */
bool linmot_pn_is_cyclic(const u8 *frame, size_t size);

void linmot_pn_receive(struct linmot_pn_controller *controller, const u8 *frame, size_t size);
void linmot_pn_cycle(struct linmot_pn_controller *controller, u64 due_ns);

/* As the operations of the same names. */
int linmot_pn_device_found(struct linmot_pn_controller *controller, struct linmot_pn_device *device,
			   const struct linmot_identity *identity, struct netlink_ext_ack *extack);
int linmot_pn_device_start(struct linmot_pn_controller *controller, struct linmot_pn_device *device,
			   const struct linmot_frames *frames,
			   const struct linmot_pn_relation *relation,
			   struct netlink_ext_ack *extack);
void linmot_pn_device_reset(struct linmot_pn_controller *controller,
			    struct linmot_pn_device *device);

#endif /* LINMOT_PROFINET_CONTROLLER_H */
