/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The words of CiA 402. */
#ifndef LINMOT_LIB_DS402_H
#define LINMOT_LIB_DS402_H

#include <stdint.h>

#define DS402_DISABLE_VOLTAGE  0x0000
#define DS402_QUICK_STOP       0x0002
#define DS402_SHUTDOWN	       0x0006
#define DS402_SWITCH_ON	       0x0007
#define DS402_ENABLE_OPERATION 0x000f

/* New set-point, start of homing, or enable interpolation, as the mode has it. */
#define DS402_CONTROL_START	  0x0010
#define DS402_CONTROL_IMMEDIATELY 0x0020
#define DS402_CONTROL_RELATIVE	  0x0040
#define DS402_CONTROL_FAULT_RESET 0x0080
#define DS402_CONTROL_HALT	  0x0100

#define DS402_STATUS_FAULT	    0x0008
#define DS402_STATUS_TARGET_REACHED 0x0400
#define DS402_STATUS_LIMITED	    0x0800
/* Set-point acknowledged, or homing attained. */
#define DS402_STATUS_TAKEN	  0x1000
#define DS402_STATUS_HOMING_ERROR 0x2000

/* The profile counts velocities and accelerations in positions per second, and per second again. */
#define DS402_VELOCITY_FACTOR	  10
#define DS402_ACCELERATION_FACTOR 100

/* The enum linmot_main_state that is nearest to the state in a status word. */
uint16_t linmot_ds402_main_state(uint16_t status);

#endif /* LINMOT_LIB_DS402_H */
