/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the files of the drive's own profile share. */
#ifndef LINMOT_LIB_NATIVE_H
#define LINMOT_LIB_NATIVE_H

#include "axis.h"

#define CONTROL_ON    0x003f
#define CONTROL_OFF   (CONTROL_ON & ~LINMOT_CONTROL_SWITCH_ON)
#define CONTROL_ABORT (CONTROL_ON & ~LINMOT_CONTROL_NO_ABORT)

#define HEADER_COUNT 0x000f

static inline bool native_is_on(const struct linmot_axis *axis)
{
	return axis->outputs.control_word & LINMOT_CONTROL_SWITCH_ON;
}

static inline bool native_in_operation(const struct linmot_axis *axis)
{
	return axis->state.main_state == LINMOT_STATE_OPERATION_ENABLED;
}

/* A command in the very frame that ends an abort gives error 86h, so the state must be seen. */
static inline bool native_is_ready(const struct linmot_axis *axis)
{
	return native_in_operation(axis) && axis->outputs.control_word == CONTROL_ON &&
	       (axis_has(axis, LINMOT_FIELD_STATE_VAR) || axis_has_settled(axis));
}

/* One byte of the state variable has the count and these bits, so they agree. */
static inline bool native_shows(const struct linmot_axis *axis, uint16_t sub_state, uint16_t status)
{
	if (axis_has(axis, LINMOT_FIELD_STATE_VAR) && native_in_operation(axis))
		return axis->sample.data.state_var & sub_state;
	return axis->sample.data.status_word & status;
}

static inline bool native_shows_armed(const struct linmot_axis *axis)
{
	return native_shows(axis, SUB_STATE_ARMED, LINMOT_STATUS_EVENT_HANDLER);
}

static inline bool native_shows_in_target(const struct linmot_axis *axis)
{
	return native_shows(axis, SUB_STATE_IN_TARGET, LINMOT_STATUS_IN_TARGET);
}

/* native_command.c */
void linmot_native_put(struct linmot_axis *axis, const struct linmot_command *command);
/* Puts the command that clears the event handler. */
void linmot_native_disarm(struct linmot_axis *axis);
/* Notes the echo of the last command. */
void linmot_native_observe(struct linmot_axis *axis);
/* Fails unless the map carries @command and its echo. */
int linmot_native_fits(struct linmot_axis *axis, const struct linmot_command *command);
/* The same, and the drive must have taken the last. */
int linmot_native_check(struct linmot_axis *axis, const struct linmot_command *command);
/* They follow the last command until the drive has taken it, and until it is done. */
int linmot_native_handshake_step(struct linmot_axis *axis);
int linmot_native_command_step(struct linmot_axis *axis);
/* Checks @command as a request, and begins it if @send. */
int linmot_native_request(struct linmot_axis *axis, const struct linmot_command *command,
			  uint64_t cycle, bool send);

/* native_move.c */
int linmot_native_move(struct linmot_axis *axis, struct linmot_move *move, bool send);

/* native_stop.c */
int linmot_native_stop(struct linmot_axis *axis);
int linmot_native_disable(struct linmot_axis *axis);
/* The end of an enable: goes on as a stop, if the drive has anything left that would move it. */
int linmot_native_tidy(struct linmot_axis *axis);
void linmot_native_pause(struct linmot_axis *axis);

#endif /* LINMOT_LIB_NATIVE_H */
