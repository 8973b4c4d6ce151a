/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The inside of an axis. Three records say all that is under way: the motion, the stop that is
 * still to be reached, and the pause. request.c and stop.c decide what a request does to them, and
 * the two profiles carry that out, one step for each sample.
 */
#ifndef LINMOT_LIB_AXIS_H
#define LINMOT_LIB_AXIS_H

#include <sys/param.h>

#include "internal.h"

#define AXIS_FAILURE_SIZE 256

/* 0.1 m/s and 1 m/s2. */
#define AXIS_DEFAULT_VELOCITY	  100000
#define AXIS_DEFAULT_ACCELERATION 100000

/* How long a drive may take to show that it has seen something, and to change its state. */
#define AXIS_ANSWER_MS 1000
#define AXIS_STATE_MS  10000
/* How long a slider may take to follow its set-point to the target. */
#define AXIS_ARRIVE_MS 2000

#define OVERRIDDEN "; check that no parameter, input or tool overrides its control word"
#define MOVED_BY_ITSELF \
	"the axis began to move by itself, so it is held; check the drive's run mode and command table, then enable it"

/* Carries a request on by one sample: changes the outputs, and returns as an update does. */
typedef int (*axis_step)(struct linmot_axis *axis);

/* The drive's state machine. Each call that is not a step checks, and then begins a request. */
struct axis_profile {
	axis_step enable;
	axis_step disable;
	axis_step acknowledge;
	axis_step stop;
	int (*routine)(struct linmot_axis *axis, enum linmot_routine routine);
	/* Rounds @move to what would be sent. Without @send it does no more. */
	int (*move)(struct linmot_axis *axis, struct linmot_move *move, bool send);
	/* Brings the outputs to what the pause wants, and its state to what the drive shows. */
	void (*pause)(struct linmot_axis *axis);
	/* What the outputs ask for: the motor on, and held by an abort. */
	bool (*is_on)(const struct linmot_axis *axis);
	bool (*is_held)(const struct linmot_axis *axis);
	/* Whether the drive takes moves. */
	bool (*is_ready)(const struct linmot_axis *axis);
};

struct axis_failure {
	const char *text; /* NULL: the members below say it all */
	int error;
	uint8_t stop_cause;
	bool stop_ignored;
	bool located; /* it ended a motion, at @position */
	int32_t position;
	struct linmot_state state;
	char detail[AXIS_FAILURE_SIZE]; /* a text with numbers in it, or empty */
};

/* What moves the axis. It stays active until the drive confirms rest. */
struct axis_motion {
	bool active;
	bool pausable;
	bool is_move; /* the drive's own target is this one's */
	bool is_stream;
	bool has_target;
	bool has_estimate; /* @target is good enough for the limits */
	bool waits; /* in the event handler, for the motion before */
	bool disarms; /* what an earlier request has armed is still to be cleared */
	bool deferred; /* @command waits until that is done */
	bool contested; /* something else may change the drive's target */
	enum linmot_completion completion;
	int32_t target;
	struct linmot_command command;
	uint64_t arrive_by_ns; /* 0 while the axis makes headway */
	int32_t landmark; /* DS402: where it last did so, */
	uint32_t stride; /* and how far from there that takes */
};

enum axis_level {
	LEVEL_NONE,
	LEVEL_STOP,
	LEVEL_ABORT,
	LEVEL_TRIP,
	LEVEL_DISABLE,
};

struct axis_stop {
	enum axis_level level; /* that is still to be reached */
	bool enabling; /* it is part of an enable, which fails unless the axis ends up ready */
	bool lets_go; /* the set-point is to go back to a slider that stayed behind */
	bool restarted; /* the axis has moved again after it, once */
	axis_step next; /* the request that waits for it */
	struct axis_failure verdict; /* how the request that it ends has failed, if it has */
};

enum axis_pause_state {
	PAUSE_NONE,
	PAUSE_WANTED,
	PAUSE_BRAKING,
	PAUSE_STANDING,
	PAUSE_RELEASED,
};

struct axis_pause {
	enum axis_pause_state state;
	bool wanted;
	bool became_stop;
	uint64_t obey_by_ns;
};

/* What earlier commands may have left at work in the drive, until a stop ends it. */
struct axis_residue {
	bool armed;
	bool for_next_move; /* what is armed belongs to the move that follows */
	bool table;
	bool set_point; /* DS402: a move that would go on after a halt */
	uint16_t undo;
};

/* A position limit that this owner has written. It counts until the traits have a new one. */
struct axis_limit {
	bool written;
	int32_t value;
	int32_t replaced;
};

struct axis_stream {
	enum linmot_stream_kind kind;
	uint16_t command;
	uint32_t period;
	uint64_t cycle; /* of the next set-point */
	bool started;
	struct linmot_setpoint before;
	struct linmot_setpoint last;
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
	uint32_t first_sample;
	bool update_due; /* @sample is new, and the request has not had its step for it */
	bool committing; /* a request was made in this epoch */
	bool rearm;
	uint64_t queued_until; /* a commit waits for this cycle, so none is made behind it */
	uint64_t group_cycle; /* the next commit is for this cycle, as the other members' are */

	axis_step step; /* NULL once the request has ended */
	uint32_t request_id;
	int result;
	unsigned int phase; /* the step's own */
	uint64_t deadline_ns; /* 0 for none */
	uint64_t settled_ns; /* from when on the status answers the outputs */
	const char *overdue; /* the failure's text at the deadline */
	enum linmot_routine routine;
	bool relative; /* DS402: the set-point to be offered */
	bool untaken; /* the drive has not yet echoed the last command */
	bool held; /* by an abort, which lasts until the next enable */

	struct axis_motion motion;
	struct axis_stop stop;
	struct axis_pause pause;
	struct axis_residue residue;
	struct axis_limit limits[2];
	struct axis_stream stream;

	struct axis_failure failure;
	char failure_text[AXIS_FAILURE_SIZE + 64];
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

static inline bool axis_has_trait(const struct linmot_axis *axis, uint32_t flags)
{
	return axis->layout.traits.flags & flags;
}

/* Whether a commit waits for a later cycle. */
static inline bool axis_has_queued(const struct linmot_axis *axis)
{
	return axis->queued_until > axis->sample.cycle;
}

static inline bool axis_has_settled(const struct linmot_axis *axis)
{
	return axis->sample.time_ns >= axis->settled_ns;
}

static inline uint32_t default_velocity(const struct linmot_traits *traits)
{
	return MIN(traits->max_velocity ?: UINT32_MAX, AXIS_DEFAULT_VELOCITY);
}

static inline uint32_t default_acceleration(const struct linmot_traits *traits)
{
	return MIN(traits->max_acceleration ?: UINT32_MAX, AXIS_DEFAULT_ACCELERATION);
}

/* axis.c */

/*
 * Reads the latest sample before a request. Fails if this is no owner, if the drive is offline, or
 * with @strict if a motion was just ended unasked.
 */
int linmot_axis_prepare(struct linmot_axis *axis, bool strict);
/* Makes @step the request, takes its first step and commits, for @cycle unless that is 0. */
int linmot_axis_begin(struct linmot_axis *axis, axis_step step, uint64_t cycle);
/* Lets the pause have its turn, and commits. */
void linmot_axis_flush(struct linmot_axis *axis);
/* The limits among them may change at any time. */
void linmot_axis_load_traits(struct linmot_axis *axis);
/* Drops commits for later cycles, and goes back to what the drive has, but for the channels. */
void linmot_axis_unqueue(struct linmot_axis *axis);
/* Queues the outputs, unless that would leave no slot for a stop. */
int linmot_axis_commit(struct linmot_axis *axis, uint64_t cycle, uint32_t flags,
		       uint32_t next_within);
/* Asks the kernel for its stop, and commits nothing after that. */
void linmot_axis_send_stop(struct linmot_axis *axis);
/* When what is asked for now is overdue, if the drive may take @ms for it. */
uint64_t linmot_axis_deadline(const struct linmot_axis *axis, uint32_t ms);
/* Enters @phase. With @ms not 0, the drive is stopped unless the next is entered within that. */
void linmot_axis_phase(struct linmot_axis *axis, unsigned int phase, uint32_t ms,
		       const char *overdue);
/* The status may be that of the outputs before for a while: see axis_has_settled(). */
void linmot_axis_doubt(struct linmot_axis *axis);

/* request.c */

/* What a motion needs of the axis, beside a drive that takes moves. */
#define NEEDS_HOMED (1U << 0)
#define NEEDS_REST  (1U << 1)

/* Fails unless a motion may begin in @cycle. */
int linmot_axis_admit(struct linmot_axis *axis, unsigned int needs, uint64_t cycle);
int linmot_axis_check_cycle(struct linmot_axis *axis, uint64_t cycle);
/* Makes @motion the one under way, which @step follows. */
int linmot_axis_take_over(struct linmot_axis *axis, const struct axis_motion *motion,
			  axis_step step, uint64_t cycle);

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

/* stop.c */

/* Makes a stop of at least @level the request. Its first step is the next. */
void linmot_stop_enter(struct linmot_axis *axis, enum axis_level level);
/* The same, as the end of an enable. */
void linmot_stop_for_enable(struct linmot_axis *axis);
/* The same, for the group too, and the request then ends with the last failure. */
void linmot_stop_for_failure(struct linmot_axis *axis, enum axis_level level);
/* The stop's step has returned @result. Returns what the request does. */
int linmot_stop_end(struct linmot_axis *axis, int result);
/* Acts on the notices of the group's other members. */
void linmot_stop_follow_group(struct linmot_axis *axis);
/* Gives the pause its turn, and makes a stop of one that the drive ignores. */
void linmot_stop_step_pause(struct linmot_axis *axis);

/* limits.c */
int linmot_axis_check_effect(struct linmot_axis *axis, const struct linmot_effect *effect);
/* The output channel that carries @upid, or NULL. */
const int32_t *linmot_axis_channel_of(const struct linmot_axis *axis, uint16_t upid);
/* Notes a command that writes @value to @upid. */
void linmot_axis_note_parameter(struct linmot_axis *axis, uint16_t upid, int32_t value);

/* arrival.c */

/* Where the set-point is, as well as the map tells. False if it does not. */
bool linmot_axis_position(const struct linmot_axis *axis, int32_t *position);
/* How far from its target an axis may be. */
uint32_t linmot_axis_window(const struct linmot_axis *axis);
/* The step of a motion whose set-points have ended. @confirmed: the drive says it has arrived. */
int linmot_axis_arrive(struct linmot_axis *axis, bool confirmed);

/* failure.c: those that return an int return @error */
int linmot_axis_fail(struct linmot_axis *axis, int error, const char *text);
/* Fails for a fault, or else for the state. */
int linmot_axis_fail_state(struct linmot_axis *axis);
/* Adds the axis's position to the last failure. */
void linmot_axis_locate_failure(struct linmot_axis *axis);

#endif /* LINMOT_LIB_AXIS_H */
