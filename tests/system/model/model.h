/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * model-run has three clients take random steps on three drives, and judges at the simulator.
 * tests/system/motion-model.sh builds the rig that it expects.
 *
 * The model does not predict the daemon. Each call is a permit to move, which the steps after it
 * cut short, and an obligation to answer truly. Only where two steps race may either win.
 */
#ifndef MODEL_H
#define MODEL_H

#include "system/faults/faults.h"

#define CALLERS 3
#define NEVER	UINT64_MAX

#define DS402_DRIVE 1
#define CAN_DRIVE   2
#define ALL_AXES    (BIT(DRIVES) - 1)
#define NATIVE_AXES (ALL_AXES & ~BIT(DS402_DRIVE))

/* What the rig's configuration and command tables say. */
#define CYCLE_NS       (10 * NS_PER_MS)
#define MAX_SPEED_M_S  0.5
#define MAX_RATE_M_S2  20.0
#define TABLE_FIRST_MM 2.0
#define TABLE_LAST_MM  (-2.0)

/* "X4 logic supply too low", which an acknowledgement clears. */
#define INJECTED_ERROR 0x01

/* The drives' in-target window. */
#define WINDOW_MM 0.1001

/* The age of the newest sample that an answer can rest on. */
#define LAG_NS (3 * CYCLE_NS)
/* From a stop, or a holder's end, to rest. */
#define REST_NS (10 * CYCLE_NS)
/* From a stop to its answer, and to that of the calls that it ends. */
#define ANSWER_NS (30 * CYCLE_NS)
/* Until a suspended holder must have been noticed. */
#define NOTICE_NS (120 * NS_PER_MS)

static inline unsigned int next_axis(unsigned int axes, unsigned int from)
{
	return __builtin_ctz((axes | BIT(DRIVES)) >> from << from);
}

#define for_each_axis(axis, axes)                                     \
	for (unsigned int axis = next_axis(axes, 0); (axis) < DRIVES; \
	     (axis) = next_axis(axes, (axis) + 1))

enum verb {
	/* The stops, from the weakest. */
	FREEZE,
	STOP,
	ABORT,
	DISABLE,

	ENABLE,
	ACKNOWLEDGE,
	RESUME,
	NO_OPERATION,

	/* Those that must be refused. */
	TOO_FAR,
	TOO_FAST,
	LARGE_FILE,

	/* Those that take the axis over. */
	MOVE,
	MOVE_BY,
	TOGETHER,
	RUN,
	JOG,
	HOME,
	PLAY,
	TABLE,
	ARM,

	/* No call: the client closes its connection. */
	DISCONNECT,
};

static inline bool is_stop(enum verb verb)
{
	return verb <= DISABLE;
}

static inline bool is_wrong(enum verb verb)
{
	return verb >= TOO_FAR && verb <= LARGE_FILE;
}

static inline bool is_motion(enum verb verb)
{
	return verb >= MOVE && verb <= ARM;
}

static inline bool can_pause(enum verb verb)
{
	return verb >= MOVE && verb <= RUN;
}

enum manner {
	AWAITED,
	NO_REPLY,
	/* From a new connection that is closed at once. */
	IN_PASSING,
};

/**
 * struct request - what a client is told to do
 * @step: its number, which also names the call
 * @verb: what
 * @manner: how
 * @axes: a bit for each drive; only %TOGETHER has several
 * @position_mm: the targets, the distance of %MOVE_BY, or the end of %PLAY
 * @from_mm: the start of %PLAY
 * @speed_m_s: with a sign for %JOG and %RUN
 * @rate_m_s2: the acceleration
 * @duration_ns: of %PLAY, %JOG and %RUN; 0 is without end
 */
struct request {
	unsigned int step;
	enum verb verb;
	enum manner manner;
	unsigned int axes;
	double position_mm[DRIVES];
	double from_mm;
	double speed_m_s;
	double rate_m_s2;
	uint64_t duration_ns;
};

static inline unsigned int axis_of(const struct request *request)
{
	return next_axis(request->axes, 0);
}

struct answer {
	unsigned int step;
	uint64_t time_ns;
	/* The last part of the error's name; empty for a success. */
	char error[32];
	char text[200];
};

/* The drive's main states that the rules speak of. */
enum main_state {
	IN_ERROR = 4,
	IN_OPERATION = 8,
	IN_HOMING = 9,
	IN_ABORT = 12,
	IN_QUICK_STOP = 14,
};

/* A drive at the start of a cycle. It shows @armed and @in_target only in operation. */
struct sample {
	uint64_t time_ns;
	double position_mm;
	/* Since the sample before. */
	double travel_mm;
	double speed_m_s;
	uint16_t control_word;
	uint16_t header;
	uint8_t state;
	bool enabled;
	bool moving;
	bool homed;
	bool armed;
	bool in_target;
};

enum outcome {
	OPEN,
	SUCCEEDED,
	REFUSED,
	FAILED,
	/* Its client has left, or wants no reply. */
	UNHEARD,
};

/**
 * struct call - a request as the model sees it
 * @request: with the true target for %MOVE_BY, which is NAN if a race leaves that open
 * @caller: who sent it
 * @outcome: so far
 * @sent_ns: when
 * @closed_ns: when @outcome was settled
 * @cut_ns: when a step first demanded its end, or 0
 * @alive_ns: when it last had a reason to go unanswered
 * @fired_ns: the last trigger edge that met this %ARM
 * @struck_ns: when a step first stopped or froze this running group, or 0
 * @struck_axes: the members that had not arrived then
 * @halted_ns: when each member's drive saw that
 * @until_ns: the end of its permit to move each axis
 * @pause_ns: from when a freeze suspends that permit
 * @barred: it met a hold, so it has no permit and must be refused
 * @owed: nothing stood in its way, so it must not be refused
 * @excused: something has happened since that may fail it
 * @begun: an axis has moved that no other call could have moved
 * @late: its client was suspended, so the answer's time says nothing
 * @spared: the steps to come leave it alone
 */
struct call {
	struct request request;
	unsigned int caller;
	enum outcome outcome;
	uint64_t sent_ns;
	uint64_t closed_ns;
	uint64_t cut_ns;
	uint64_t alive_ns;
	uint64_t fired_ns;
	uint64_t struck_ns;
	unsigned int struck_axes;
	uint64_t halted_ns[DRIVES];
	uint64_t until_ns[DRIVES];
	uint64_t pause_ns[DRIVES];
	bool barred;
	bool owed;
	bool excused;
	bool begun;
	bool late;
	bool spared;
};

enum certainty {
	NO,
	MAYBE,
	YES,
};

/**
 * struct axis - what the steps so far demand of a drive
 * @on_ns: from when it must be enabled, or %NEVER
 * @off_ns: from when it must be off, or %NEVER
 * @held_ns: from when it must show an abort's hold, or %NEVER
 * @error_ns: when it last got an error, or its group's error may have reached it
 * @healed_ns: when a jam last ended
 * @relieved_ns: by when the set-point must be back at the jammed slider, or 0
 * @enable_step: the last Enable
 * @off_step: the last step that switches it off
 * @hold_step: the last that switches it off or holds it
 * @freeze_step: the last freeze of it or of its group
 * @frozen: whether a freeze holds it
 * @ready: it is enabled, and no abort holds it
 * @faulted: it may have an error that is not acknowledged
 * @jammed: the slider is blocked
 * @strained: the set-point may be away from the slider, after a jam
 * @disarmed: a stop has disarmed it, and no trigger edge has tried that yet
 */
struct axis {
	uint64_t on_ns;
	uint64_t off_ns;
	uint64_t held_ns;
	uint64_t error_ns;
	uint64_t healed_ns;
	uint64_t relieved_ns;
	unsigned int enable_step;
	unsigned int off_step;
	unsigned int hold_step;
	unsigned int freeze_step;
	enum certainty frozen;
	bool ready;
	bool faulted;
	bool jammed;
	bool strained;
	bool disarmed;
};

#define CALLS_MAX 256

struct model {
	unsigned int step;
	struct axis axes[DRIVES];
	/* When each client was suspended; 0 while it runs. */
	uint64_t suspended_ns[CALLERS];
	/* Those that still matter, the oldest first. */
	struct call calls[CALLS_MAX];
	unsigned int count;
};

extern struct model model;

static inline struct call *next_call(unsigned int axes, struct call *call)
{
	while (call < model.calls + model.count && !(call->request.axes & axes))
		call++;
	return call < model.calls + model.count ? call : NULL;
}

#define for_each_call(each, axes)                                       \
	for (struct call * (each) = next_call(axes, model.calls); each; \
	     (each) = next_call(axes, (each) + 1))

/* What the run must have exercised; trace.c has the words. */
enum effect {
	ENABLED,
	ERROR_CLEARED,
	HOMED,
	MOVED,
	MOVED_BY,
	MOVED_TOGETHER,
	RAN,
	JOGGED,
	PLAYED,
	TABLE_ENDED,
	TRIGGER_FIRED,
	TRIGGER_IGNORED,
	DISPLACED,
	MOTION_FROZEN,
	MOTION_STOPPED,
	MOTION_ABORTED,
	MOTION_DISABLED,
	MOTION_RESUMED,
	STOPPED_NO_REPLY,
	STOPPED_IN_PASSING,
	GROUP_STOPPED,
	HOLD_REFUSED,
	HOLD_MET_STOP,
	ENABLE_ASIDE,
	ACKNOWLEDGE_ASIDE,
	COMMAND_ASIDE,
	TOO_FAR_REFUSED,
	TOO_FAST_REFUSED,
	LARGE_FILE_READ,
	HOLDER_KILLED,
	HOLDER_TERMINATED,
	HOLDER_SUSPENDED,
	HOLDER_LEFT,
	JAM_TOLD,
	ERROR_TOLD,
	TWO_AT_ONCE,
	EFFECTS
};

/* All that return int give 0, or -1 after fail(). */

/* callers.c: the clients, each a process */
int callers_start(void);
void callers_end(void);
int caller_send(unsigned int caller, const struct request *request);
/* One that this ends is replaced. */
int caller_signal(unsigned int caller, int signal);
bool callers_take_answer(struct answer *answer);

/* bus.c: a client's life. It reads requests from @fd. */
#define ANSWERS_MAX 64

struct outbox {
	_Atomic unsigned int count;
	struct answer answers[ANSWERS_MAX];
};

int bus_prepare(void);
int bus_serve(int fd, struct outbox *outbox);

/* drives.c: the simulator's recordings */
int drives_start(unsigned int steps);
/* Takes in what is new, and tells the model of errors and stops. */
int drives_read(void);
/* The oldest sample of any drive that it has not yet returned, or NULL. */
const struct sample *drives_next(unsigned int *axis);
/* The newest has the @age 0. NULL if it is not kept. */
const struct sample *drive_sample(unsigned int axis, unsigned int age);

/* model.c: what each step changes */
void model_start(void);
struct call *model_request(unsigned int caller, const struct request *request, uint64_t time_ns);
/* These two return the axes that the client was moving. */
unsigned int model_leave(unsigned int caller, uint64_t time_ns);
unsigned int model_notice_suspended(unsigned int caller);
void model_suspend(unsigned int caller, uint64_t time_ns);
void model_continue(unsigned int caller, uint64_t time_ns);
void model_error(unsigned int axis, uint64_t time_ns);
void model_jam(unsigned int axis);
void model_edge(unsigned int axis, uint64_t time_ns);

/* calls.c: questions about the calls, and their ends */
bool call_permits(const struct call *call, unsigned int axis, uint64_t time_ns);
/* Whether it may be under way at the drive or in the daemon. */
bool call_is_live(const struct call *call, uint64_t time_ns);
bool call_has_rival(const struct call *call);
void call_cut(struct call *call, uint64_t time_ns);
void call_displace_older(const struct call *call, uint64_t time_ns);
/* The call that is certain to hold the axis's motion, frozen or not, or NULL. */
struct call *holder_of(unsigned int axis);
bool axis_is_moving(unsigned int axis);
bool axis_is_quiet(unsigned int axis, uint64_t time_ns);

/* answers.c */
int judge_answers(const struct answer *answers, unsigned int count);
/* Whether the drive showed what @call is to bring about, at some time between the two. */
bool goal_was_shown(const struct call *call, unsigned int axis, uint64_t from_ns, uint64_t to_ns);

/* watch.c */
int judge_sample(unsigned int axis, const struct sample *sample);
int judge_error(unsigned int axis, uint8_t code, uint64_t time_ns);
void note_halt(unsigned int axis, uint64_t time_ns);
/* Also forgets the calls that no longer matter. */
int judge_deadlines(uint64_t time_ns);

/* steps.c: these take one step, or at times two at once or none. */
int step_at_random(uint64_t time_ns);
int step_towards_rest(uint64_t time_ns);

/* trace.c */
void trace(uint64_t time_ns, const char *format, ...) SIM_PRINTF(2, 3);
const char *request_text(const struct request *request);
void trace_print(void);
/* Of all steps and answers, to tell whether two runs were the same. */
uint32_t trace_hash(void);
void tally(enum effect effect, unsigned int axes);
unsigned int tally_of(enum effect effect);
void tally_rest(uint64_t took_ns);
void tally_print(void);
bool tally_is_complete(void);
int tally_check(void);

#endif
