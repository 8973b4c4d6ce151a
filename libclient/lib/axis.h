/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The inside of an axis, shared by its two profiles and its streams. */
#ifndef LINMOT_LIB_AXIS_H
#define LINMOT_LIB_AXIS_H

#include "internal.h"

#define AXIS_FAILURE_SIZE 256

/* 0.1 m/s and 1 m/s2. */
#define AXIS_DEFAULT_VELOCITY	  100000
#define AXIS_DEFAULT_ACCELERATION 100000

/* How long a drive may take to show that it has seen something, and to change its state. */
#define AXIS_ANSWER_MS 1000
#define AXIS_STATE_MS  10000

/* Carries a request on by one sample: changes the outputs, and returns as an update does. */
typedef int (*axis_step)(struct linmot_axis *axis);

/* The drive's state machine. Each call that is not a step checks, and then begins a request. */
struct axis_profile {
	axis_step enable;
	axis_step disable;
	axis_step acknowledge;
	axis_step stop;
	int (*routine)(struct linmot_axis *axis, enum linmot_routine routine);
	int (*move)(struct linmot_axis *axis, struct linmot_move *move);
	void (*freeze)(struct linmot_axis *axis, bool frozen);
	/* Whether the outputs ask for the motor to be on, and the drive takes moves. */
	bool (*is_on)(const struct linmot_axis *axis);
	bool (*is_ready)(const struct linmot_axis *axis);
};

struct axis_stream {
	enum linmot_stream_kind kind;
	uint16_t command;
	uint32_t period;
	uint64_t cycle; /* of the next set-point */
	bool started;
	struct linmot_setpoint last;
};

struct axis_failure {
	const char *text; /* NULL: the sample below says it all */
	int error;
	uint8_t stop_cause;
	bool stop_ignored;
	struct linmot_state state;
};

struct linmot_axis {
	struct linmot_drive *drive;
	const struct linmot_header *header;
	const struct axis_profile *profile;
	struct linmot_layout layout;
	struct linmot_input sample;
	struct linmot_state state;
	struct linmot_output_data outputs;

	uint32_t epoch; /* that @layout and @outputs are of; 0 until the kernel serves this owner */
	bool update_due; /* @sample is new, and the request has not had its step for it */
	bool committing; /* a request was made in this epoch */
	bool rearm;
	uint64_t queued_until; /* a commit waits for this cycle, so none is made behind it */

	axis_step step; /* NULL once the request has ended */
	int result;
	unsigned int phase; /* the step's own */
	uint64_t deadline_ns; /* 0 for none */
	uint64_t settled_ns; /* DS402: from when on the status answers the outputs */
	const char *overdue; /* the failure's text at the deadline */
	enum linmot_routine routine;
	uint16_t move_bits;
	bool hold; /* the stop is an abort, which lasts until the next enable */
	bool untaken; /* the drive has not yet echoed the last command */
	struct axis_stream stream;

	struct axis_failure failure;
	char failure_text[AXIS_FAILURE_SIZE];
};

extern const struct axis_profile linmot_profile_native;
extern const struct axis_profile linmot_profile_ds402;

static inline bool axis_has(const struct linmot_axis *axis, enum linmot_field field)
{
	return has_field(axis->layout.fields, field);
}

static inline bool axis_is_ds402(const struct linmot_axis *axis)
{
	return axis->profile == &linmot_profile_ds402;
}

/* axis.c */

/* Reads the latest sample before a request. Fails if the drive is offline, or was just stopped. */
int linmot_axis_prepare(struct linmot_axis *axis);
/* The same, and the drive must take moves; with @positioned it must be homed, too. */
int linmot_axis_prepare_motion(struct linmot_axis *axis, bool positioned);
int linmot_axis_check_cycle(struct linmot_axis *axis, uint64_t cycle);
/* Makes @step the request, takes its first step and commits, for @cycle unless that is 0. */
int linmot_axis_begin(struct linmot_axis *axis, axis_step step, uint64_t cycle);
/* Drops commits for later cycles, and goes back to the outputs that the drive has. */
void linmot_axis_unqueue(struct linmot_axis *axis);
/* Queues the outputs, unless that would leave no slot for a stop. */
int linmot_axis_commit(struct linmot_axis *axis, uint64_t cycle, uint32_t flags,
		       uint32_t next_within);
/* Enters @phase. With @ms not 0, the drive is stopped unless the next is entered within that. */
void linmot_axis_phase(struct linmot_axis *axis, unsigned int phase, uint32_t ms,
		       const char *overdue);

/* request.c */

/* A profile has its own step for the first phase of an acknowledgement, and shares the rest. */
enum acknowledge_phase {
	ACKNOWLEDGE_BEGIN,
	ACKNOWLEDGE_REACTING,
	ACKNOWLEDGE_PULSED,
	ACKNOWLEDGE_RELEASED
};

/* Once the drive is @at_rest, sets @bit in *@control, and clears it when the error is gone. */
int linmot_axis_pulse_acknowledge(struct linmot_axis *axis, uint16_t *control, uint16_t bit,
				  bool at_rest);

/* failure.c: both return @error */
int linmot_axis_fail(struct linmot_axis *axis, int error, const char *text);
/* Fails for a fault, or else for the state. */
int linmot_axis_fail_state(struct linmot_axis *axis);

/* native_command.c */
void linmot_native_put(struct linmot_axis *axis, const struct linmot_command *command);
int linmot_native_check(struct linmot_axis *axis, const struct linmot_command *command);
int linmot_native_command_step(struct linmot_axis *axis);
int linmot_native_move(struct linmot_axis *axis, struct linmot_move *move);

#endif /* LINMOT_LIB_AXIS_H */
