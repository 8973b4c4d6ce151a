/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * What CANopen and DeviceNet buses have in common.
 *
 * With %LINMOT_BUS_CONFLICT, %LINMOT_A_DETAIL is the identifier of the frame that gave the other
 * master away.
 */
#ifndef _UAPI_LINUX_LINMOT_CAN_H
#define _UAPI_LINUX_LINMOT_CAN_H

/* Inside %LINMOT_A_PARAMS of %LINMOT_CMD_BUS_NEW; all are required. */
enum linmot_can_bus_attr {
	LINMOT_A_CAN_BUS_UNSPEC,
	LINMOT_A_CAN_BUS_BITRATE, /* u32: bit/s, 10000 to 1000000; it is computed with, not set */
	LINMOT_A_CAN_BUS_MASTER_NODE, /* u32: the master's own address */
	LINMOT_A_CAN_BUS_SUPERVISION_MS, /* u32: the silence that ends an exchange, at either end */

	__LINMOT_A_CAN_BUS_MAX,
	LINMOT_A_CAN_BUS_MAX = __LINMOT_A_CAN_BUS_MAX - 1
};

#define LINMOT_CAN_BITRATE_MIN	      10000
#define LINMOT_CAN_BITRATE_MAX	      1000000
#define LINMOT_CAN_SUPERVISION_MIN_MS 6
#define LINMOT_CAN_SUPERVISION_MAX_MS 30000

/*
 * The most bit times that a frame with an 11-bit identifier takes: 47 for its fixed fields and the
 * gap after it, its data, and a stuff bit for every four bits after the first of the 34 + 8 * size
 * that are stuffed.
 */
#define LINMOT_CAN_FRAME_BITS(size) (55 + 10 * (size))

/* What each cycle must leave free: one acyclic request and its reply, and the host's wake-up. */
#define LINMOT_CAN_ACYCLIC_BITS (2 * LINMOT_CAN_FRAME_BITS(8))
#define LINMOT_CAN_WAKE_UP_NS	100000

#endif /* _UAPI_LINUX_LINMOT_CAN_H */
