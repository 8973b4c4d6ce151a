/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Part of <linmot.h>: an owned drive with its state machine, on any bus and with either profile.
 *
 * An axis works on one request at a time. A request returns at once, with 0 or the reason why it
 * cannot start, and one that is refused changes nothing. linmot_axis_update() carries it on and
 * tells how it ends. Each request is of one of three classes:
 *
 *   A motion     replaces the motion under way, and disarms what the drive would start later
 *   A stop       freeze < stop < abort < trip < disable; a weaker one never undoes a stronger
 *   An aside     leaves the motion under way alone, and the update goes on telling of that
 *
 * A motion that fails is stopped before the update says so. Requests and updates fail with:
 *
 *   -EBADFD      the drive is in the wrong state for it, or left that state
 *   -EIO         the drive shows an error
 *   -ENOLINK     the drive is not online, or was lost
 *   -ECANCELED   the kernel stopped the drive, or a freeze or a stop in its group ended the motion
 *   -ETIMEDOUT   the drive did not follow, or did not reach its target; it is stopped
 *   -EAGAIN      the drive has not yet taken the last command, or the queue is full
 *   -EOPNOTSUPP  the drive's profile or map does not allow it
 *   -ERANGE      a value is beyond what the drive takes, or beyond the limits in its traits
 *   -EPERM       the process has forked since opening, or has closed a copy of the descriptor
 *   -EINVAL      an unknown flag or enumerator, or a command of the wrong size
 *
 * Once the kernel has stopped the drive, only enable, disable and acknowledge release it.
 * Every call is real-time safe unless it says otherwise.
 */
#ifndef LINMOT_AXIS_H
#define LINMOT_AXIS_H

struct linmot_axis;

/* From linmot_axis_update(): the request is under way. */
#define LINMOT_BUSY 1
/* The drive took the command and is at rest, but cannot show whether more is to come. */
#define LINMOT_STARTED 2

/* Takes @name and fails as linmot_drive_open() does. Nothing is sent until a request. May block. */
int linmot_axis_open(const char *name, struct linmot_axis **axis);
/* The kernel stops a drive that was not disabled first. @axis may be NULL. May block. */
void linmot_axis_close(struct linmot_axis *axis);
/* For waiting, groups and the header. Reading and committing are the axis's business. */
struct linmot_drive *linmot_axis_drive(struct linmot_axis *axis);

/*
 * Reads the latest sample, carries the request on and commits. After the first request, call it
 * more often than the watchdog's time; once in each cycle is best. Returns LINMOT_BUSY, 0 when the
 * drive has confirmed the result, LINMOT_STARTED, or why the request failed. A later fault, stop or
 * loss turns a 0 into a failure, as does an axis that begins to move by itself.
 */
int linmot_axis_update(struct linmot_axis *axis);

/*
 * Waits and updates until none of @count axes is busy, or one fails, which stops only its group.
 * After @timeout_ms, unless that is 0, it stops them all and returns -ETIMEDOUT. May block.
 * -EINTR: a signal came, and the requests go on. -ENODEV: a drive was removed.
 */
int linmot_axes_finish(struct linmot_axis *const *axes, size_t count, uint32_t timeout_ms);
/* The same for one. */
int linmot_axis_finish(struct linmot_axis *axis, uint32_t timeout_ms);

/* What the last update or request saw. */
const struct linmot_input *linmot_axis_sample(const struct linmot_axis *axis);
const struct linmot_state *linmot_axis_state(const struct linmot_axis *axis);
/* The last failure as "cause; remedy", or "". It lasts until the next call of this. */
const char *linmot_axis_failure(struct linmot_axis *axis);

/* A motion has begun, and the drive has not confirmed its end. */
#define LINMOT_AXIS_IN_MOTION (1U << 0)
/* The drive shows that it is at its target. */
#define LINMOT_AXIS_IN_TARGET (1U << 1)
/* The drive shows that it will start a command by itself, at an event. */
#define LINMOT_AXIS_ARMED (1U << 2)
/* It is frozen, or being frozen. */
#define LINMOT_AXIS_FROZEN (1U << 3)
/* A stop of any strength has been asked for, and is not yet reached. */
#define LINMOT_AXIS_STOPPING (1U << 4)
/* The drive has not yet taken the last command, set-point or resume. */
#define LINMOT_AXIS_SENDING (1U << 5)

/* Those of the flags above that hold. */
uint32_t linmot_axis_activity(const struct linmot_axis *axis);
/* Changes when a request replaces the last one, and not with an aside, a freeze or a refusal. */
uint32_t linmot_axis_request_id(const struct linmot_axis *axis);

/*
 * Switches the motor on where it stands, and ends an abort. It acknowledges no error. On an axis
 * that is enabled it is an aside, or -EAGAIN. After a stop that is under way, it waits for that.
 */
int linmot_axis_enable(struct linmot_axis *axis);
/* Switches the motor off: a hanging load falls. */
int linmot_axis_disable(struct linmot_axis *axis);
/* Clears the drive's error, which leaves it disabled, and the kernel's stop. Else an aside. */
int linmot_axis_acknowledge(struct linmot_axis *axis);
/*
 * Ends any motion and disarms the drive. The axis holds its position and takes new moves, unless it
 * was aborted. If the drive does not obey, the kernel's stop takes over and the request fails.
 * Any stop also stops or freezes the other axes of the drive's group, in the same cycle if they are
 * updated in each.
 */
int linmot_axis_stop(struct linmot_axis *axis);
/* The same, but it takes no move until it is enabled again. */
int linmot_axis_abort(struct linmot_axis *axis);
/* Has the kernel stop the drive as configured and latch, as the watchdog would. */
int linmot_axis_trip(struct linmot_axis *axis);
/*
 * Pauses or resumes a move, whose request goes on. Any other motion cannot pause, so it is stopped
 * and its request fails, as does the resume. An axis at rest takes no motion until it is resumed.
 */
int linmot_axis_freeze(struct linmot_axis *axis, bool frozen);
/* Sets an output channel from the next commit on. It is an aside. */
int linmot_axis_set_channel(struct linmot_axis *axis, unsigned int channel, int32_t value);

/* Motions that the drive's own parameters define. A DS402 drive has homing only. */
enum linmot_routine {
	LINMOT_ROUTINE_HOME = 0,
	LINMOT_ROUTINE_GO_TO_POSITION = 1,
	LINMOT_ROUTINE_INITIAL_POSITION = 2,
	LINMOT_ROUTINE_CLEARANCE_CHECK = 3,
	LINMOT_ROUTINE_PHASE_SEARCH = 4,
	LINMOT_ROUTINE_JOG_PLUS = 5, /* until stopped, or to the end of the stroke */
	LINMOT_ROUTINE_JOG_MINUS = 6
};

int linmot_axis_routine(struct linmot_axis *axis, enum linmot_routine routine);
int linmot_axis_home(struct linmot_axis *axis);

/* @position is a distance from the target of the move under way, or else from the axis. */
#define LINMOT_MOVE_RELATIVE (1U << 0)

/**
 * struct linmot_move - a move, in the units of &enum linmot_quantity
 * @position: where to
 * @velocity: 0 is 0.1 m/s, or the drive's limit if that is lower
 * @acceleration: 0 is 1 m/s2, likewise
 * @deceleration: 0 is @acceleration
 * @flags: %LINMOT_MOVE_RELATIVE
 * @reserved: zero
 * @cycle: The cycle to start in, or 0 for the next. If it is missed, the kernel stops the drive.
 *	It may be up to half the watchdog's time ahead.
 *
 * The three speeds have no sign, and reach up to INT32_MAX. A position of INT32_MIN is refused.
 *
 * A map with room for the position only takes moves whose other values are 0, and runs them with
 * the drive's predefined ones.
 */
struct linmot_move {
	int32_t position;
	uint32_t velocity;
	uint32_t acceleration;
	uint32_t deceleration;
	uint32_t flags;
	uint32_t reserved;
	uint64_t cycle;
};

/*
 * Moves a homed axis, with a command that fits its map. @sent, unless NULL, gets the values that the
 * drive is given. Returns 1 if they had to be rounded: the position to the nearest, the rest down.
 */
int linmot_axis_move(struct linmot_axis *axis, const struct linmot_move *move,
		     struct linmot_move *sent);
/* The same with the default speeds. */
int linmot_axis_go_to(struct linmot_axis *axis, int32_t position);
/* 0, or why linmot_axis_move() would refuse @move now. */
int linmot_axis_check_move(struct linmot_axis *axis, const struct linmot_move *move);

/*
 * Any motion command, in @cycle as for a move. &enum linmot_completion says when it is done. One
 * that is done when taken is an aside, and one whose end does not show ends as LINMOT_STARTED.
 */
int linmot_axis_command(struct linmot_axis *axis, const struct linmot_command *command,
			uint64_t cycle);

/*
 * DS402's profile velocity mode, with @acceleration as for a move. Done when @velocity is reached;
 * the axis goes on until it is stopped.
 */
int linmot_axis_run(struct linmot_axis *axis, int32_t velocity, uint32_t acceleration);

enum linmot_stream_kind {
	LINMOT_STREAM_P = 0, /* on DS402: cyclic synchronous position */
	LINMOT_STREAM_PV = 1,
	LINMOT_STREAM_PVA = 2,
	LINMOT_STREAM_INTERPOLATED = 3, /* DS402 only: interpolated position */
	LINMOT_STREAM_VELOCITY = 4 /* DS402 only: cyclic synchronous velocity */
};

/* Members that the stream's kind lacks are not looked at. */
struct linmot_setpoint {
	int32_t position;
	int32_t velocity;
	int32_t acceleration;
};

/*
 * Begins a stream on an axis at rest. @period_ns is a multiple of the cycle, or 0 for the shortest
 * that the drive takes. Returns the period in cycles. The first set-point goes out in @cycle, as
 * for a move, or with 0 in the second cycle after it is pushed. The request is busy until the
 * stream has ended.
 */
int linmot_axis_stream_begin(struct linmot_axis *axis, enum linmot_stream_kind kind,
			     uint32_t period_ns, uint64_t cycle);
/*
 * Queues the next period's set-point. The first must be within 0.1 mm of the axis's position. If
 * one is not there in time, the kernel stops the drive. One beyond the limits is not queued.
 */
int linmot_axis_stream_push(struct linmot_axis *axis, const struct linmot_setpoint *setpoint);
/* How many set-points wait. A loop that works just in time pushes when this is 0. */
uint32_t linmot_axis_stream_queued(const struct linmot_axis *axis);
/* Ends the stream after the set-points that wait. The last should leave the axis at rest. */
int linmot_axis_stream_end(struct linmot_axis *axis);

#endif /* LINMOT_AXIS_H */
