/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * What is particular to POWERLINK in the netlink family.
 *
 * A drive has one frame in each direction: the payloads of its PReq and its PRes. The mailbox
 * carries SDO reads and writes. The start activates what was written, by NMTResetConfiguration.
 *
 * LINMOT_A_DETAIL is, with
 *   LINMOT_BUS_CONFLICT, LINMOT_LOSS_DUPLICATE: the last four bytes of the other's MAC address
 *   LINMOT_LOSS_RESTARTED, LINMOT_LOSS_LEFT_STATE, LINMOT_LOSS_REFUSED: the node's NMT state
 *   LINMOT_LOSS_WRONG_SIZE: the PRes's PDO version << 16 | the size of its payload
 *
 * LINMOT_A_DATA of LINMOT_EVENT_DRIVE_ERROR is a struct linmot_powerlink_error.
 */
#ifndef _UAPI_LINUX_LINMOT_POWERLINK_H
#define _UAPI_LINUX_LINMOT_POWERLINK_H

#include <linux/types.h>

#define LINMOT_POWERLINK_NODE_MAX	    239
#define LINMOT_POWERLINK_LISTEN_MAX_MS	    60000
#define LINMOT_POWERLINK_LOSS_CYCLES_MAX    100000
#define LINMOT_POWERLINK_SUPERVISION_MAX_US 60000000

/* LINMOT_A_PARAMS of LINMOT_CMD_BUS_NEW. All are optional. */
enum linmot_powerlink_bus_attr {
	LINMOT_A_POWERLINK_BUS_UNSPEC,
	/* u32: how long to listen for another managing node; 1 to 60000, default 100 */
	LINMOT_A_POWERLINK_BUS_LISTEN_MS,
	/* u32: how long to wait for a PRes; 0, the default, is a share of what the cycle has left */
	LINMOT_A_POWERLINK_BUS_PRES_TIMEOUT_NS,
	/* u32: a node is lost after this many PRes missing in a row; 1 to 100000, default 10 */
	LINMOT_A_POWERLINK_BUS_LOSS_CYCLES,

	__LINMOT_A_POWERLINK_BUS_MAX,
	LINMOT_A_POWERLINK_BUS_MAX = __LINMOT_A_POWERLINK_BUS_MAX - 1
};

/* LINMOT_A_PARAMS of LINMOT_CMD_DRIVE_START. All are optional. */
enum linmot_powerlink_start_attr {
	LINMOT_A_POWERLINK_START_UNSPEC,
	/* u32: how long the drive was told to go on without a PReq; at most 60 s, default 1 s */
	LINMOT_A_POWERLINK_START_SUPERVISION_US,

	__LINMOT_A_POWERLINK_START_MAX,
	LINMOT_A_POWERLINK_START_MAX = __LINMOT_A_POWERLINK_START_MAX - 1
};

/* Indexes of linmot_identity.detail, all from the IdentResponse. */
enum linmot_powerlink_detail {
	LINMOT_POWERLINK_DETAIL_FEATURES = 0, /* object 1F82h */
	LINMOT_POWERLINK_DETAIL_MTU = 1,
	LINMOT_POWERLINK_DETAIL_RESPONSE_NS = 2, /* from PReq to PRes */
	LINMOT_POWERLINK_DETAIL_MAC_HIGH = 3, /* the first two bytes, as a big-endian number */
	LINMOT_POWERLINK_DETAIL_MAC_LOW = 4, /* the last four */
};

/* An error entry of a StatusResponse. */
struct linmot_powerlink_error {
	__le16 type;
	__le16 code;
	__le32 seconds;
	__le32 nanoseconds;
	__u8 information[8];
};

#endif /* _UAPI_LINUX_LINMOT_POWERLINK_H */
