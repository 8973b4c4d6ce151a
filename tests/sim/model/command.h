/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Motion commands (motion-commands.md). */
#ifndef SIM_COMMAND_H
#define SIM_COMMAND_H

#include "internal.h"

#define SIM_COMMAND_ARGS 6

struct sim_call;

enum sim_needs {
	NEEDS_NOTHING,
	/* The manual does not say whether it needs state 8. */
	NEEDS_UNSAID,
	NEEDS_STATE,
	/* From here on, a command also takes the axis over. */
	NEEDS_ENABLED,
	NEEDS_HOMED,
};

/*
 * A layout has a letter for each parameter:
 *   l  32 bits, signed   w  16 bits   s  16 bits, signed
 *   P  position   V  velocity   A  acceleration   D  deceleration   E  both   J  jerk
 * The lower case of P, V, A, D and E is the scaled 16-bit form.
 */
struct sim_command {
	/* The header without its count. */
	uint16_t id;
	enum sim_needs needs;
	const char *layout;
	/* NULL for a command that is checked and counted, but has no effect. */
	void (*run)(struct sim_drive *drive, const struct sim_call *call);
	unsigned int variant;
	enum sim_when when;
};

struct sim_call {
	struct sim_command command;
	int32_t args[SIM_COMMAND_ARGS];
	/* The drive's predefined limits, where the layout gives none. */
	struct sim_move move;
};

/* Variants of sim_run_move(): what the position counts from, and flags. */
enum sim_move_variant {
	FROM_ZERO,
	FROM_DEMAND,
	FROM_TARGET,
	FROM_ACTUAL,
	FROM_VARIABLE_1,
	FROM_VARIABLE_2,
	FROM_MASK = 0x0f,
	MOVE_FROM_REST = 0x10,
	MOVE_SINE = 0x20,
	MOVE_BESTEHORN = 0x40,
	MOVE_FROM_SLIDER = 0x80,
	MOVE_ENDS_INDEXING = 0x100,
};

enum sim_stream_variant {
	STREAM_WIDE_RANGE = BIT(0),
	STREAM_CONFIGURED = BIT(1),
};

enum sim_curve_variant {
	CURVE_PLAIN,
	CURVE_FROM_ACTUAL,
	CURVE_TO_POSITION,
	CURVE_TO_POSITION_IN_TIME,
	CURVE_TIME_SCALED,
	CURVE_IN_TIME,
};

/* Variants of the waits and branches: a quantity, and how it is compared. */
enum sim_condition {
	OF_VARIABLE_1,
	OF_VARIABLE_2,
	OF_DEMAND_POSITION,
	OF_ACTUAL_POSITION,
	OF_DIFFERENCE,
	OF_DISTANCE,
	OF_DEMAND_VELOCITY,
	OF_ACTUAL_VELOCITY,
	OF_CURRENT,
	OF_UNWIRED,
	OF_STATUS_WORD,
	OF_WARN_WORD,
	OF_ELAPSED,
	OF_FINISHED,
	OF_IN_TARGET,
	OF_RISING_EDGE,
	OF_FALLING_EDGE,
	OF_COUNT,
	OF_MASK = 0x1f,
	IS_LESS = 0x20,
	IS_GREATER = 0x40,
	IS_MASKED_EQUAL = 0x80,
};

bool sim_command_find(uint16_t id, struct sim_command *command);
size_t sim_command_size(const struct sim_command *command);

/* Checks and runs a command of which @len parameter bytes were given. */
void sim_command_start(struct sim_drive *drive, const struct sim_raw_command *raw, size_t len,
		       bool from_table);

/* Runs a command that has waited for its moment. */
void sim_command_run(struct sim_drive *drive, const struct sim_raw_command *raw);

/* event.c */
void sim_events_arm(struct sim_drive *drive, const struct sim_raw_command *raw,
		    const struct sim_call *call);

/* actions.c */
void sim_run_nothing(struct sim_drive *drive, const struct sim_call *call);
void sim_run_control_word(struct sim_drive *drive, const struct sim_call *call);
void sim_run_write_param(struct sim_drive *drive, const struct sim_call *call);
void sim_run_clear_event(struct sim_drive *drive, const struct sim_call *call);
void sim_run_master_homing(struct sim_drive *drive, const struct sim_call *call);
void sim_run_reset(struct sim_drive *drive, const struct sim_call *call);
void sim_run_move(struct sim_drive *drive, const struct sim_call *call);
void sim_run_stop(struct sim_drive *drive, const struct sim_call *call);
void sim_run_quick_stop(struct sim_drive *drive, const struct sim_call *call);
void sim_run_change_limits(struct sim_drive *drive, const struct sim_call *call);
void sim_run_endless(struct sim_drive *drive, const struct sim_call *call);
void sim_run_stream(struct sim_drive *drive, const struct sim_call *call);
void sim_run_stream_stop(struct sim_drive *drive, const struct sim_call *call);
void sim_run_curve(struct sim_drive *drive, const struct sim_call *call);
void sim_run_patch_curve(struct sim_drive *drive, const struct sim_call *call);

/* sequence.c */
void sim_run_entry(struct sim_drive *drive, const struct sim_call *call);
void sim_run_patch_entry(struct sim_drive *drive, const struct sim_call *call);
void sim_run_wait(struct sim_drive *drive, const struct sim_call *call);
void sim_run_branch(struct sim_drive *drive, const struct sim_call *call);
void sim_run_set_variable(struct sim_drive *drive, const struct sim_call *call);
void sim_run_add_variable(struct sim_drive *drive, const struct sim_call *call);
void sim_run_store_variable(struct sim_drive *drive, const struct sim_call *call);
void sim_run_load_variable(struct sim_drive *drive, const struct sim_call *call);

#endif
