/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * CANopen buses. Frame k of a drive's map is its PDO k + 1, with the default identifier.
 *
 * struct linmot_identity holds objects 1000h and 1018h, and no detail. The %LINMOT_A_DATA of
 * %LINMOT_EVENT_DRIVE_ERROR is an emergency's data. %LINMOT_A_DETAIL is, with
 *
 *   LINMOT_LOSS_SILENT       BIT(k) for each missing frame k, or 0 if its error control fell silent
 *   LINMOT_LOSS_REFUSED      BIT(k) for each frame k that never came after the start
 *   LINMOT_LOSS_LEFT_STATE   the NMT state that it reported
 *   LINMOT_LOSS_WRONG_SIZE   frame << 16 | the length expected << 8 | the length received
 *   LINMOT_LOSS_DUPLICATE    the second device's serial number
 */
#ifndef _UAPI_LINUX_LINMOT_CANOPEN_H
#define _UAPI_LINUX_LINMOT_CANOPEN_H

#include <linux/linmot_can.h>

/* Guard requests and heartbeats go out this often in %LINMOT_A_CAN_BUS_SUPERVISION_MS, or more. */
#define LINMOT_CANOPEN_LIFE_FACTOR 3

/* How the drive has been set up to watch the master. */
enum linmot_canopen_supervision {
	LINMOT_CANOPEN_SUPERVISION_GUARDING = 0,
	LINMOT_CANOPEN_SUPERVISION_HEARTBEAT = 1, /* through object 1016h, sub-index 1 */
	LINMOT_CANOPEN_SUPERVISION_SYNC = 2, /* through object 1006h */
	LINMOT_CANOPEN_SUPERVISION_NONE = 3,
};

/* Inside %LINMOT_A_PARAMS of %LINMOT_CMD_DRIVE_START; each is 0 by default. */
enum linmot_canopen_start_attr {
	LINMOT_A_CANOPEN_START_UNSPEC,
	LINMOT_A_CANOPEN_START_SUPERVISION, /* u32: enum linmot_canopen_supervision */
	LINMOT_A_CANOPEN_START_EVENT_MS, /* u32: the event time of type 254 inputs; 0 for type 1 */
	LINMOT_A_CANOPEN_START_INHIBIT_US, /* u32: their inhibit time, from 100; 0 for one cycle */

	__LINMOT_A_CANOPEN_START_MAX,
	LINMOT_A_CANOPEN_START_MAX = __LINMOT_A_CANOPEN_START_MAX - 1
};

#endif /* _UAPI_LINUX_LINMOT_CANOPEN_H */
