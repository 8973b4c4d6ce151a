// SPDX-License-Identifier: LGPL-2.1-or-later
/* Words for the drive's states, warnings and errors, and for the kernel's stops. */

#include "internal.h"

static const char *const main_states[] = {
	[LINMOT_STATE_NOT_READY] = "not ready to switch on",
	[LINMOT_STATE_SWITCH_ON_DISABLED] = "switch on disabled",
	[LINMOT_STATE_READY_TO_SWITCH_ON] = "ready to switch on",
	[LINMOT_STATE_SETUP_ERROR] = "setup error",
	[LINMOT_STATE_ERROR] = "error",
	[LINMOT_STATE_HARDWARE_TEST] = "hardware test",
	[LINMOT_STATE_READY_TO_OPERATE] = "ready to operate",
	[LINMOT_STATE_OPERATION_ENABLED] = "operation enabled",
	[LINMOT_STATE_HOMING] = "homing",
	[LINMOT_STATE_CLEARANCE_CHECK] = "clearance check",
	[LINMOT_STATE_GOING_TO_INITIAL_POSITION] = "going to initial position",
	[LINMOT_STATE_ABORTING] = "aborting",
	[LINMOT_STATE_FREEZING] = "freezing",
	[LINMOT_STATE_QUICK_STOP] = "quick stop",
	[LINMOT_STATE_GOING_TO_POSITION] = "going to position",
	[LINMOT_STATE_JOGGING_PLUS] = "jogging plus",
	[LINMOT_STATE_JOGGING_MINUS] = "jogging minus",
	[LINMOT_STATE_LINEARIZING] = "linearizing",
	[LINMOT_STATE_PHASE_SEARCH] = "phase search",
	[LINMOT_STATE_SPECIAL_MODE] = "special mode",
	[LINMOT_STATE_BRAKE_DELAY] = "brake delay",
};

static const char *const warnings[] = {
	[0] = "motor hot",
	[1] = "motor overloaded",
	[2] = "motor supply low",
	[3] = "motor supply high",
	[4] = "following error while moving",
	[6] = "drive hot",
	[7] = "not homed",
	[8] = "PTC 1 hot",
	[9] = "PTC 2 hot",
	[10] = "regeneration resistor hot",
	[11] = "speed lag",
	[12] = "position sensor",
	[14] = "interface warning",
	[15] = "application warning",
};

static const char *const errors[] = {
	[0x01] = "the logic supply is too low",
	[0x02] = "the logic supply is too high",
	[0x03] = "the motor supply is too low",
	[0x04] = "the motor supply is too high",
	[0x05] = "the regeneration resistor is missing",
	[0x06] = "PTC 1 is too hot",
	[0x07] = "the position is below its minimum",
	[0x08] = "the position is above its maximum",
	[0x09] = "the external and internal position sensors disagree",
	[0x0a] = "no sensor signals on X12",
	[0x0b] = "the following error is too large",
	[0x0c] = "the following error at standstill is too large",
	[0x0d] = "overcurrent on X1",
	[0x0e] = "the digital outputs have no supply",
	[0x0f] = "PTC 2 is too hot",
	[0x10] = "bridge phase 1+ is too hot",
	[0x11] = "bridge phase 1- is too hot",
	[0x12] = "bridge phase 2+ is too hot",
	[0x13] = "bridge phase 2- is too hot",
	[0x14] = "the DC link is too hot",
	[0x15] = "the regeneration switch is too hot",
	[0x16] = "connector X3 is too hot",
	[0x17] = "the drive's core is too hot",
	[0x18] = "bridge phase 1+ is defective",
	[0x19] = "bridge phase 1- is defective",
	[0x1a] = "bridge phase 2+ is defective",
	[0x1b] = "bridge phase 2- is defective",
	[0x1c] = "the X6 output fuse has blown",
	[0x1d] = "the 5 V fuse of X3.3 has blown",
	[0x1e] = "the analog ground fuse of X3.8 has blown",
	[0x20] = "the motor is too hot",
	[0x21] = "no hall signals on X3",
	[0x22] = "the slider is missing",
	[0x23] = "the motor was briefly overloaded",
	[0x24] = "the regeneration resistor is too hot",
	[0x25] = "the sensor on X12 raised an alarm",
	[0x28] = "phase 1+ is shorted to ground",
	[0x29] = "phase 1- is shorted to ground",
	[0x2a] = "phase 2+ is shorted to ground",
	[0x2b] = "phase 2- is shorted to ground",
	[0x2c] = "phase 1 is shorted to phase 2",
	[0x30] = "phase 1+ is wired to 2+",
	[0x31] = "phase 1+ is wired to 2-",
	[0x32] = "phase 1+ is not wired to 1-",
	[0x33] = "phase 2+ is wired to 1+",
	[0x34] = "phase 2+ is wired to 1-",
	[0x35] = "phase 2+ is not wired to 2-",
	[0x36] = "phase 1 is shorted to 2+",
	[0x37] = "phase 1 is shorted to 2-",
	[0x38] = "phase 2 is shorted to 1+",
	[0x39] = "phase 2 is shorted to 1-",
	[0x3a] = "phase U is open",
	[0x3b] = "phase V is open",
	[0x3c] = "phase W is open",
	[0x40] = "the brake output X4.3 has a fault",
	[0x41] = "the X4 output driver has a fault",
	[0x42] = "the X6 output driver has a fault",
	[0x44] = "the X4 output ground fuse has blown",
	[0x45] = "communication with the motor was lost",
	[0x46] = "PTC 1 is open",
	[0x47] = "PTC 1 is shorted to 24 V",
	[0x50] = "the firmware does not support this hardware",
	[0x51] = "a software key is missing",
	[0x58] = "writing the ROM failed",
	[0x60] = "the regeneration voltage is set too low",
	[0x61] = "the regeneration hysteresis is under 0.5 V",
	[0x62] = "the curve is not defined",
	[0x63] = "the maximal current is set too high",
	[0x64] = "no motor is configured",
	[0x65] = "no trigger mode is configured",
	[0x67] = "the stator is of the wrong type",
	[0x68] = "no communication with the motor",
	[0x69] = "the slider is the wrong one",
	[0x80] = "the axis is not homed",
	[0x81] = "the motion command is unknown",
	[0x82] = "the stream buffer overflowed",
	[0x83] = "the stream buffer ran empty",
	[0x84] = "the stream is too fast",
	[0x85] = "the stream is too slow",
	[0x86] = "a motion command came in the wrong state",
	[0x87] = "the inner limit switch was hit",
	[0x88] = "the outer limit switch was hit",
	[0x89] = "the curve's amplitude scale is beyond 2000 %",
	[0x8a] = "the command table entry is not defined",
	[0x90] = "too little calculation time in C0",
	[0x91] = "too little calculation time in C1",
	[0x92] = "too little calculation time in C2",
	[0x93] = "too little calculation time in C3",
};

static const char *const stop_causes[] = {
	[LINMOT_STOP_WATCHDOG] = "the watchdog expired",
	[LINMOT_STOP_UNDERRUN] = "the queue of set-points ran dry",
	[LINMOT_STOP_OWNER_GONE] = "its owner went away",
	[LINMOT_STOP_LINK_LOST] = "it was lost on the bus",
	[LINMOT_STOP_BAD_COMMIT] = "its owner corrupted the output queue",
	[LINMOT_STOP_LATE_COMMIT] = "a commit missed its cycle",
	[LINMOT_STOP_GROUP] = "another drive of its group stopped",
	[LINMOT_STOP_FAULT] = "it faulted while in a group",
	[LINMOT_STOP_REQUEST] = "a stop was requested",
	[LINMOT_STOP_REMOVED] = "it is being removed",
};

const char *linmot_main_state_text(unsigned int main_state)
{
	return LOOK_UP(main_states, main_state);
}

const char *linmot_warning_text(unsigned int bit)
{
	return LOOK_UP(warnings, bit);
}

const char *linmot_error_text(unsigned int error_code)
{
	return LOOK_UP(errors, error_code);
}

const char *linmot_stop_cause_text(unsigned int stop_cause)
{
	return LOOK_UP(stop_causes, stop_cause);
}
