/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * What is particular to PROFINET in the netlink family.
 *
 * The kernel exchanges the cyclic frames, and leaves DCP, RPC and alarms to the host. User space
 * finds a device, reports it with LINMOT_CMD_DRIVE_FOUND, connects to it, and starts the drive with
 * what the connection has agreed on. LINMOT_A_NODE only tells the drives of a bus apart.
 *
 * The cycle is 1, 2, 4 and so on up to 512 ms. A drive has one frame in each direction: all the
 * data of its communication relation, status bytes and padding included. The mailbox carries the
 * configuration module only. The byte order is a setting of the drive, so the control word is 0,
 * which reads the same either way, until LINMOT_CMD_DRIVE_ADMIT.
 *
 * LINMOT_A_DETAIL is, with
 *   LINMOT_LOSS_LEFT_STATE: the frame's data status << 16 | the offset of the first status byte
 *	that is bad, or LINMOT_PROFINET_NO_OFFSET
 *   LINMOT_LOSS_REFUSED: the same, or 0 if no frame came
 *   LINMOT_LOSS_WRONG_SIZE: the length of the frame's data
 */
#ifndef _UAPI_LINUX_LINMOT_PROFINET_H
#define _UAPI_LINUX_LINMOT_PROFINET_H

#define LINMOT_PROFINET_NODE_MAX	255
#define LINMOT_PROFINET_DATA_MIN	40
#define LINMOT_PROFINET_STATUS_MAX	48
#define LINMOT_PROFINET_HOLD_CYCLES_MIN 3
#define LINMOT_PROFINET_HOLD_MAX_MS	1920
#define LINMOT_PROFINET_CYCLE_MAX_MS	512
#define LINMOT_PROFINET_NO_OFFSET	0xffff

/* LINMOT_A_PARAMS of LINMOT_CMD_DRIVE_START. All but the last are needed. */
enum linmot_profinet_start_attr {
	LINMOT_A_PROFINET_START_UNSPEC,
	/* u16: the frame IDs, 8000h to BBFFh or C000h to F7FFh */
	LINMOT_A_PROFINET_START_INPUT_ID,
	LINMOT_A_PROFINET_START_OUTPUT_ID,
	/* u16: the data hold factor, after which either end gives up; from 3 cycles to 1.92 s */
	LINMOT_A_PROFINET_START_HOLD_CYCLES,
	/* up to 48 u16: the offsets of the IOPS and IOCS that must be good for inputs to count */
	LINMOT_A_PROFINET_START_INPUT_STATUS,
	/* up to 48 u16: the offsets of the IOPS and IOCS that are sent as good */
	LINMOT_A_PROFINET_START_OUTPUT_STATUS,
	/* flag: outputs go without a VLAN tag; inputs are taken either way */
	LINMOT_A_PROFINET_START_UNTAGGED,

	__LINMOT_A_PROFINET_START_MAX,
	LINMOT_A_PROFINET_START_MAX = __LINMOT_A_PROFINET_START_MAX - 1
};

/* Indexes of linmot_identity.detail. The kernel only keeps the others, for the next daemon. */
enum linmot_profinet_detail {
	LINMOT_PROFINET_DETAIL_MAC_HIGH = 0, /* the first two bytes, as a big-endian number */
	LINMOT_PROFINET_DETAIL_MAC_LOW = 1, /* the last four */
};

#endif /* _UAPI_LINUX_LINMOT_PROFINET_H */
