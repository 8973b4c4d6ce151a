/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * DeviceNet buses. Frame 0 of a drive's map is its poll command and its poll response.
 *
 * struct linmot_identity holds attributes 1 to 4 and 6 of the identity object. The %LINMOT_A_DATA
 * of %LINMOT_EVENT_DRIVE_ERROR is the duplicate MAC ID response with which the drive turned another
 * device away. %LINMOT_A_DETAIL is, with
 *
 *   LINMOT_LOSS_REFUSED      service << 16 | general code << 8 | additional code
 *   LINMOT_LOSS_WRONG_SIZE   the length expected << 8 | the length received
 *   LINMOT_LOSS_DUPLICATE    the second device's serial number
 */
#ifndef _UAPI_LINUX_LINMOT_DEVICENET_H
#define _UAPI_LINUX_LINMOT_DEVICENET_H

#include <linux/linmot_can.h>

/* A connection times out after this many times its expected packet rate. */
#define LINMOT_DEVICENET_RATE_FACTOR 4
/* The longest poll command or response. */
#define LINMOT_DEVICENET_IO_SIZE_MAX 56

/* Indexes into linmot_identity.detail. A scan leaves the sizes 0. */
enum linmot_devicenet_detail {
	LINMOT_DEVICENET_DETAIL_PRODUCED_SIZE = 0,
	LINMOT_DEVICENET_DETAIL_CONSUMED_SIZE = 1,
	LINMOT_DEVICENET_DETAIL_BODY_FORMAT = 2,
	LINMOT_DEVICENET_DETAIL_CONNECTION = 3, /* enum linmot_devicenet_connection, never ANY */
};

/* The way to a drive's explicit messages. */
enum linmot_devicenet_connection {
	LINMOT_DEVICENET_CONNECTION_ANY = 0,
	LINMOT_DEVICENET_CONNECTION_GROUP_2 = 1,
	LINMOT_DEVICENET_CONNECTION_UCMM = 2,
};

/* Inside %LINMOT_A_PARAMS of %LINMOT_CMD_DRIVE_NEW. */
enum linmot_devicenet_drive_attr {
	LINMOT_A_DEVICENET_DRIVE_UNSPEC,
	LINMOT_A_DEVICENET_DRIVE_CONNECTION, /* u32: enum linmot_devicenet_connection; default any */

	__LINMOT_A_DEVICENET_DRIVE_MAX,
	LINMOT_A_DEVICENET_DRIVE_MAX = __LINMOT_A_DEVICENET_DRIVE_MAX - 1
};

#endif /* _UAPI_LINUX_LINMOT_DEVICENET_H */
