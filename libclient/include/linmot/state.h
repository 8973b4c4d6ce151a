/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of <linmot.h>: what a drive's status words mean. All of it is real-time safe. */
#ifndef LINMOT_STATE_H
#define LINMOT_STATE_H

/* The high byte of linmot_input_data.state_var. */
enum linmot_main_state {
	LINMOT_STATE_NOT_READY = 0,
	LINMOT_STATE_SWITCH_ON_DISABLED = 1,
	LINMOT_STATE_READY_TO_SWITCH_ON = 2,
	LINMOT_STATE_SETUP_ERROR = 3,
	LINMOT_STATE_ERROR = 4,
	LINMOT_STATE_HARDWARE_TEST = 5,
	LINMOT_STATE_READY_TO_OPERATE = 6,
	LINMOT_STATE_OPERATION_ENABLED = 8,
	LINMOT_STATE_HOMING = 9,
	LINMOT_STATE_CLEARANCE_CHECK = 10,
	LINMOT_STATE_GOING_TO_INITIAL_POSITION = 11,
	LINMOT_STATE_ABORTING = 12,
	LINMOT_STATE_FREEZING = 13,
	LINMOT_STATE_QUICK_STOP = 14,
	LINMOT_STATE_GOING_TO_POSITION = 15,
	LINMOT_STATE_JOGGING_PLUS = 16,
	LINMOT_STATE_JOGGING_MINUS = 17,
	LINMOT_STATE_LINEARIZING = 18,
	LINMOT_STATE_PHASE_SEARCH = 19,
	LINMOT_STATE_SPECIAL_MODE = 20,
	LINMOT_STATE_BRAKE_DELAY = 21
};

/* Bits of linmot_output_data.control_word. */
#define LINMOT_CONTROL_SWITCH_ON	      0x0001
#define LINMOT_CONTROL_VOLTAGE_ENABLE	      0x0002
#define LINMOT_CONTROL_NO_QUICK_STOP	      0x0004
#define LINMOT_CONTROL_ENABLE_OPERATION	      0x0008
#define LINMOT_CONTROL_NO_ABORT		      0x0010
#define LINMOT_CONTROL_NO_FREEZE	      0x0020
#define LINMOT_CONTROL_GO_TO_POSITION	      0x0040
#define LINMOT_CONTROL_ACKNOWLEDGE	      0x0080
#define LINMOT_CONTROL_JOG_PLUS		      0x0100
#define LINMOT_CONTROL_JOG_MINUS	      0x0200
#define LINMOT_CONTROL_SPECIAL_MODE	      0x0400
#define LINMOT_CONTROL_HOME		      0x0800
#define LINMOT_CONTROL_CLEARANCE_CHECK	      0x1000
#define LINMOT_CONTROL_GO_TO_INITIAL_POSITION 0x2000
#define LINMOT_CONTROL_PHASE_SEARCH	      0x8000

/* Bits of linmot_input_data.status_word. */
#define LINMOT_STATUS_OPERATION_ENABLED 0x0001
#define LINMOT_STATUS_SWITCH_ON		0x0002
#define LINMOT_STATUS_ENABLE_OPERATION	0x0004
#define LINMOT_STATUS_ERROR		0x0008
#define LINMOT_STATUS_VOLTAGE_ENABLE	0x0010
#define LINMOT_STATUS_NO_QUICK_STOP	0x0020
#define LINMOT_STATUS_SWITCH_ON_LOCKED	0x0040
#define LINMOT_STATUS_WARNING		0x0080
#define LINMOT_STATUS_EVENT_HANDLER	0x0100
#define LINMOT_STATUS_SPECIAL_MOTION	0x0200
#define LINMOT_STATUS_IN_TARGET		0x0400
#define LINMOT_STATUS_HOMED		0x0800
#define LINMOT_STATUS_FATAL_ERROR	0x1000
#define LINMOT_STATUS_MOTION_ACTIVE	0x2000
#define LINMOT_STATUS_RANGE_1		0x4000
#define LINMOT_STATUS_RANGE_2		0x8000

/**
 * struct linmot_state - a sample's status, the same for every map and for DS402
 * @main_state: &enum linmot_main_state; the nearest one if the map lacks the state variable
 * @error_code: with @faulted: the drive's error, or 0 if the map does not carry it
 * @online: the drive takes commits; all else is false or 0 while its data is not valid
 * @enabled: the motor is under control
 * @homed: positions are referenced; false too if the map does not tell
 * @moving: the drive generates set-points; false too if the map does not tell
 * @faulted: it shows an error
 * @reserved: zero
 */
struct linmot_state {
	uint16_t main_state;
	uint16_t error_code;
	bool online;
	bool enabled;
	bool homed;
	bool moving;
	bool faulted;
	uint8_t reserved[7];
};

/* @fields is linmot_layout.fields. */
void linmot_state_decode(uint64_t fields, const struct linmot_input *sample,
			 struct linmot_state *state);

/* English, in lower case, and NULL for a number that has no text. */
const char *linmot_main_state_text(unsigned int main_state);
const char *linmot_warning_text(unsigned int bit);
/* The motion controller's errors. From C0h on they belong to the bus interface, and differ. */
const char *linmot_error_text(unsigned int error_code);
const char *linmot_stop_cause_text(unsigned int stop_cause);

#endif /* LINMOT_STATE_H */
