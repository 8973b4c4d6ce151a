// SPDX-License-Identifier: GPL-2.0-or-later
/* Draws the steps. Most go where they have something to act on, and the rest anywhere. */
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "model.h"

/* Targets lie this near to 0, far from the drives' limits of -50 and 250 mm. */
#define FIELD_MM 8.0
#define STRAY_MM 25.0
/* Within the following error that the drives allow. */
#define JAM_WAY_MM 1.5

#define RATE_M_S2 10.0
#define FAST_M_S  0.2
#define SLOW_M_S  0.015

#define DRAWS_MAX      40
#define OPEN_CALLS_MAX 6
/* The least weight of a kind of step that has never taken effect. */
#define WEIGHT_WANTED 200U

struct kind;

struct draw {
	const struct kind *kind;
	unsigned int axis;
	unsigned int caller;
	uint64_t time_ns;
};

/**
 * struct kind - a kind of step
 * @weight: its share of the draws
 * @axes: the drives that it is for
 * @bites: whether it has something to act on; NULL if always
 * @take: takes it
 * @what: the verb or the signal
 * @manner: for a stop
 * @effect: what it is there for
 * @harmless: it must leave a motion alone, so it may meet a spared call
 */
struct kind {
	unsigned int weight;
	unsigned int axes;
	bool (*bites)(const struct draw *draw);
	int (*take)(const struct draw *draw);
	int what;
	enum effect effect;
	enum manner manner;
	bool harmless;
};

static uint64_t continue_ns[CALLERS];

static bool chance(unsigned int percent)
{
	return random_below(100) < percent;
}

static double random_mm(double least, double most)
{
	return least + random_below((unsigned int)((most - least) * 100) + 1) / 100.0;
}

static double position_mm(unsigned int axis)
{
	return drive_sample(axis, 0)->position_mm;
}

static double inward(unsigned int axis)
{
	return position_mm(axis) > 0 ? -1 : 1;
}

static unsigned int spared_axes(void)
{
	unsigned int axes = 0;

	for_each_call(call, ALL_AXES)
		if (call->spared && call->outcome == OPEN)
			axes |= call->request.axes;
	for_each_axis(axis, ALL_AXES)
		if (model.axes[axis].relieved_ns)
			axes |= BIT(axis);
	return axes;
}

static bool is_spared(unsigned int caller)
{
	for_each_call(call, ALL_AXES)
		if (call->caller == caller && call->spared && call->outcome == OPEN)
			return true;
	return false;
}

/* It stays below the daemon's limits, and sends nothing behind a large file. */
static bool can_send(unsigned int caller)
{
	unsigned int open = 0;

	for_each_call(call, ALL_AXES)
		if (call->caller == caller && call->outcome == OPEN)
			open += call->request.verb == LARGE_FILE ? OPEN_CALLS_MAX : 1;
	return !model.suspended_ns[caller] && open < OPEN_CALLS_MAX;
}

static int send(const struct draw *draw, struct request *request, bool spared)
{
	struct call *call;

	request->step = ++model.step;
	request->axes |= BIT(draw->axis);
	trace(draw->time_ns, "%u: client %u: %s", model.step, draw->caller, request_text(request));
	call = model_request(draw->caller, request, draw->time_ns);
	if (!call)
		return -1;
	call->spared = spared && call->owed;
	return caller_send(draw->caller, request);
}

static int send_verb(const struct draw *draw, enum verb verb, bool spared)
{
	return send(draw, &(struct request){ .verb = verb }, spared);
}

static bool in_motion(const struct draw *draw)
{
	return axis_is_moving(draw->axis);
}

static bool in_group(const struct draw *draw)
{
	return in_motion(draw) && holder_of(draw->axis)->request.verb == TOGETHER;
}

static bool in_hold(const struct draw *draw)
{
	return model.axes[draw->axis].held_ns != NEVER;
}

static bool in_freeze(const struct draw *draw)
{
	return model.axes[draw->axis].frozen != NO;
}

static bool is_free(const struct draw *draw)
{
	for_each_call(call, BIT(draw->axis))
		if (call->outcome == OPEN && !call->cut_ns && !call->late &&
		    !is_stop(call->request.verb))
			return false;
	return true;
}

static bool is_quiet(const struct draw *draw)
{
	return axis_is_quiet(draw->axis, draw->time_ns);
}

static bool is_armed(const struct draw *draw)
{
	return drive_sample(draw->axis, 0)->armed;
}

static bool was_armed(const struct draw *draw)
{
	return model.axes[draw->axis].disarmed;
}

static bool others_move(const struct draw *draw)
{
	for_each_axis(axis, ALL_AXES & ~BIT(draw->axis))
		if (axis_is_moving(axis))
			return is_quiet(draw);
	return false;
}

static bool holds_motion(const struct draw *draw)
{
	return in_motion(draw) && holder_of(draw->axis)->caller == draw->caller;
}

static int take_stop(const struct draw *draw)
{
	struct request request = { .verb = draw->kind->what, .manner = draw->kind->manner };

	if (request.manner != AWAITED)
		request.verb = chance(60) ? STOP : FREEZE + random_below(DISABLE - FREEZE + 1);
	return send(draw, &request, false);
}

static int take_resume(const struct draw *draw)
{
	const struct call *holder = holder_of(draw->axis);

	if (holder && holder->pause_ns[draw->axis] != NEVER)
		tally(MOTION_RESUMED, BIT(draw->axis));
	return send_verb(draw, RESUME, false);
}

static int take_aside(const struct draw *draw)
{
	if (in_motion(draw))
		tally(draw->kind->effect, BIT(draw->axis));
	return send_verb(draw, draw->kind->what, false);
}

static int take_wrong(const struct draw *draw)
{
	struct request request = {
		.verb = draw->kind->what,
		.speed_m_s = FAST_M_S,
		.rate_m_s2 = RATE_M_S2,
	};

	if (request.verb == TOO_FAR)
		request.position_mm[draw->axis] = chance(50) ? -50.5 : 250.5;
	else if (request.verb == TOO_FAST && chance(50))
		request.speed_m_s = 1.2 * MAX_SPEED_M_S;
	else
		request.rate_m_s2 = 1.2 * MAX_RATE_M_S2;
	for_each_axis(axis, request.verb == LARGE_FILE ? ALL_AXES : 0)
		if (axis_is_moving(axis))
			tally(LARGE_FILE_READ, BIT(axis));
	return send(draw, &request, false);
}

static int heal(const struct draw *draw)
{
	trace(draw->time_ns, "%u: the jam of %s ends", ++model.step, drive_names[draw->axis]);
	model.axes[draw->axis].jammed = false;
	model.axes[draw->axis].healed_ns = draw->time_ns;
	return witness_tell(draw->axis, "heal");
}

static bool needs_mending(unsigned int axis)
{
	const struct axis *state = &model.axes[axis];

	return state->jammed || !state->ready || state->frozen != NO ||
	       !drive_sample(axis, 0)->homed;
}

/* The next step towards an axis that takes moves. */
static int mend(const struct draw *draw)
{
	const struct axis *state = &model.axes[draw->axis];
	const bool spared = chance(80);

	if (state->jammed)
		return heal(draw);
	if (state->faulted)
		return send_verb(draw, ACKNOWLEDGE, spared);
	if (state->frozen != NO && state->ready)
		return take_resume(draw);
	if (state->frozen != NO)
		return send_verb(draw, STOP, false);
	return send_verb(draw, state->ready ? HOME : ENABLE, spared);
}

/* A brief motion is mostly left to end, and a long one is there to be struck. */
static void shape_motion(struct request *request, unsigned int axis, bool brief)
{
	const enum verb verb = request->verb;

	request->rate_m_s2 = RATE_M_S2;
	if (verb == JOG || verb == RUN) {
		request->speed_m_s = inward(axis) * SLOW_M_S;
		request->duration_ns = brief ? (6 + random_below(4)) * CYCLE_NS : 0;
	} else if (verb == PLAY) {
		request->from_mm = position_mm(axis);
		request->position_mm[axis] = request->from_mm + inward(axis) * random_mm(0.5, 2);
		request->duration_ns = (brief ? 5 : 50) * CYCLE_NS;
	} else if (verb == TABLE) {
		request->position_mm[axis] = TABLE_LAST_MM;
	} else if (verb != HOME) {
		request->speed_m_s = brief || verb == ARM ? FAST_M_S : SLOW_M_S;
		for_each_axis(member, request->axes)
			request->position_mm[member] = inward(member) * random_mm(1, FIELD_MM);
	}
}

static int take_motion(const struct draw *draw)
{
	struct request request = { .verb = draw->kind->what, .axes = BIT(draw->axis) };
	const bool brief = chance(tally_of(draw->kind->effect) ? 30 : 70);
	struct draw member = *draw;

	if (request.verb == TOGETHER)
		request.axes |= chance(30) ? ALL_AXES :
					     BIT((draw->axis + 1 + random_below(2)) % DRIVES);
	request.axes &= ~spared_axes();
	for_each_axis(axis, request.axes) {
		member.axis = axis;
		if (!needs_mending(axis) || draw->kind->effect == HOLD_REFUSED || chance(10))
			continue;
		if (axis == draw->axis || is_free(&member))
			return mend(&member);
		request.axes &= ~BIT(axis);
	}
	shape_motion(&request, draw->axis, brief);
	return send(draw, &request, (brief || request.verb == ARM) && chance(80));
}

static int take_jam(const struct draw *draw)
{
	struct request request = { .verb = MOVE, .speed_m_s = FAST_M_S, .rate_m_s2 = RATE_M_S2 };
	const bool usable = !needs_mending(draw->axis) && is_quiet(draw);

	trace(draw->time_ns, "%u: %s jams", ++model.step, drive_names[draw->axis]);
	model_jam(draw->axis);
	if (witness_tell(draw->axis, "fault blocked"))
		return -1;
	if (!usable)
		return 0;
	request.position_mm[draw->axis] = position_mm(draw->axis) + inward(draw->axis) * JAM_WAY_MM;
	if (send(draw, &request, false))
		return -1;
	model.calls[model.count - 1].spared = !tally_of(JAM_TOLD) || chance(30);
	return 0;
}

static bool can_jam(const struct draw *draw)
{
	return !needs_mending(draw->axis) && is_quiet(draw);
}

static int take_error(const struct draw *draw)
{
	char request[16];

	trace(draw->time_ns, "%u: %s gets an error", ++model.step, drive_names[draw->axis]);
	model_error(draw->axis, draw->time_ns);
	snprintf(request, sizeof(request), "error %d", INJECTED_ERROR);
	return witness_tell(draw->axis, request);
}

static int take_edge(const struct draw *draw)
{
	trace(draw->time_ns, "%u: %s gets a trigger edge", ++model.step, drive_names[draw->axis]);
	model_edge(draw->axis, draw->time_ns);
	return witness_tell(draw->axis, "trigger 1") ?: witness_tell(draw->axis, "trigger 0");
}

static int send_signal(unsigned int caller, int signal, uint64_t time_ns)
{
	trace(time_ns, "%u: client %u gets SIG%s", ++model.step, caller, sigabbrev_np(signal));
	return caller_signal(caller, signal);
}

static int take_end(const struct draw *draw)
{
	tally(draw->kind->effect, model_leave(draw->caller, draw->time_ns));
	if (draw->kind->what)
		return send_signal(draw->caller, draw->kind->what, draw->time_ns);
	trace(draw->time_ns, "%u: client %u disconnects", ++model.step, draw->caller);
	return caller_send(draw->caller, &(struct request){ .verb = DISCONNECT });
}

/* Some are too short to be noticed. */
static int take_suspension(const struct draw *draw)
{
	model_suspend(draw->caller, draw->time_ns);
	continue_ns[draw->caller] = draw->time_ns + (2 + random_below(35)) * CYCLE_NS;
	return send_signal(draw->caller, SIGSTOP, draw->time_ns);
}

static const struct kind kinds[] = {
	{ 90, ALL_AXES, is_free, take_motion, MOVE, MOVED },
	{ 25, ALL_AXES, in_motion, take_motion, MOVE, DISPLACED },
	{ 10, ALL_AXES, in_hold, take_motion, MOVE, HOLD_REFUSED },
	{ 25, ALL_AXES, is_quiet, take_motion, MOVE_BY, MOVED_BY },
	{ 15, ALL_AXES, in_motion, take_motion, MOVE_BY, MOVED_BY },
	{ 50, ALL_AXES, is_free, take_motion, TOGETHER, MOVED_TOGETHER },
	{ 40, BIT(DS402_DRIVE), is_free, take_motion, RUN, RAN },
	{ 40, NATIVE_AXES, is_free, take_motion, JOG, JOGGED },
	{ 8, ALL_AXES, is_free, take_motion, HOME, HOMED },
	{ 60, ALL_AXES, is_quiet, take_motion, PLAY, PLAYED },
	{ 15, NATIVE_AXES, is_free, take_motion, TABLE, TABLE_ENDED },
	{ 30, NATIVE_AXES, is_free, take_motion, ARM, TRIGGER_FIRED },

	{ 50, ALL_AXES, in_motion, take_stop, FREEZE, MOTION_FROZEN },
	{ 40, ALL_AXES, in_motion, take_stop, STOP, MOTION_STOPPED },
	{ 20, ALL_AXES, in_motion, take_stop, ABORT, MOTION_ABORTED },
	{ 15, ALL_AXES, in_motion, take_stop, DISABLE, MOTION_DISABLED },
	{ 30, ALL_AXES, in_motion, take_stop, STOP, STOPPED_NO_REPLY, NO_REPLY },
	{ 12, ALL_AXES, in_motion, take_stop, STOP, STOPPED_IN_PASSING, IN_PASSING },
	{ 20, ALL_AXES, in_group, take_stop, STOP, GROUP_STOPPED },
	{ 30, ALL_AXES, in_hold, take_stop, STOP, HOLD_MET_STOP },
	{ 30, NATIVE_AXES, is_armed, take_stop, STOP, TRIGGER_IGNORED },
	{ 50, ALL_AXES, in_freeze, take_resume, RESUME, MOTION_RESUMED },

	{ 15, ALL_AXES, in_motion, take_aside, ENABLE, ENABLE_ASIDE, .harmless = true },
	{ 25, ALL_AXES, in_motion, take_aside, ACKNOWLEDGE, ACKNOWLEDGE_ASIDE, .harmless = true },
	{ 10, NATIVE_AXES, in_motion, take_aside, NO_OPERATION, COMMAND_ASIDE, .harmless = true },
	{ 12, ALL_AXES, in_motion, take_wrong, TOO_FAR, TOO_FAR_REFUSED, .harmless = true },
	{ 12, ALL_AXES, in_motion, take_wrong, TOO_FAST, TOO_FAST_REFUSED, .harmless = true },
	{ 1, ALL_AXES, others_move, take_wrong, LARGE_FILE, LARGE_FILE_READ },

	{ 8, ALL_AXES, holds_motion, take_end, SIGKILL, HOLDER_KILLED },
	{ 8, ALL_AXES, holds_motion, take_end, SIGTERM, HOLDER_TERMINATED },
	{ 20, ALL_AXES, holds_motion, take_end, 0, HOLDER_LEFT },
	{ 30, ALL_AXES, holds_motion, take_suspension, SIGSTOP, HOLDER_SUSPENDED },

	{ 60, NATIVE_AXES, is_armed, take_edge, 0, TRIGGER_FIRED },
	{ 30, NATIVE_AXES, was_armed, take_edge, 0, TRIGGER_IGNORED },
	{ 4, ALL_AXES, can_jam, take_jam, 0, JAM_TOLD },
	{ 8, ALL_AXES, in_motion, take_error, 0, ERROR_TOLD },
};

static unsigned int weight_of(const struct kind *kind)
{
	return tally_of(kind->effect) ? kind->weight : MAX(kind->weight, WEIGHT_WANTED);
}

static const struct kind *draw_kind(void)
{
	const struct kind *kind = kinds;
	unsigned int sum = 0, lot;

	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		sum += weight_of(&kinds[i]);
	for (lot = random_below(sum); lot >= weight_of(kind); kind++)
		lot -= weight_of(kind);
	return kind;
}

static bool is_for_caller(const struct kind *kind)
{
	return kind->take == take_end || kind->take == take_suspension;
}

static bool is_possible(const struct draw *draw)
{
	const struct kind *kind = draw->kind;

	if (!(kind->axes & BIT(draw->axis)) || !can_send(draw->caller))
		return false;
	/* It costs as much as fifty other steps. */
	if (kind->effect == LARGE_FILE_READ && !others_move(draw))
		return false;
	if (is_for_caller(kind))
		return !is_spared(draw->caller);
	return kind->harmless || !(spared_axes() & BIT(draw->axis));
}

static bool draw_step(struct draw *draw)
{
	const bool aimed = chance(88);

	for (unsigned int i = 0; i < DRAWS_MAX; i++) {
		if (i % 4 == 0)
			draw->kind = draw_kind();
		draw->axis = random_below(DRIVES);
		draw->caller = random_below(CALLERS);
		if (is_for_caller(draw->kind) && in_motion(draw))
			draw->caller = holder_of(draw->axis)->caller;
		if (is_possible(draw) && (!aimed || !draw->kind->bites || draw->kind->bites(draw)))
			return true;
	}
	return false;
}

/* The order of two calls is known only on one connection; that of two stops does not matter. */
static int take_second(const struct request *first, struct draw *draw)
{
	static const enum verb verbs[] = { FREEZE, STOP,   STOP, ABORT, DISABLE,
					   ENABLE, RESUME, MOVE, MOVE,	ACKNOWLEDGE };
	struct request request = { .verb = verbs[random_below(ARRAY_SIZE(verbs))] };

	draw->axis = axis_of(first);
	if (first->verb >= STOP && is_stop(first->verb) && request.verb >= STOP &&
	    is_stop(request.verb))
		draw->caller = random_below(CALLERS);
	else if (first->manner == IN_PASSING)
		return 0;
	if (!can_send(draw->caller) || (spared_axes() & first->axes))
		return 0;
	request.axes = BIT(draw->axis);
	if (request.verb == MOVE)
		shape_motion(&request, draw->axis, false);
	tally(TWO_AT_ONCE, request.axes);
	return send(draw, &request, false);
}

/* Returns 1 if a step was due. */
static int take_due_step(struct draw *draw, bool ending)
{
	for (unsigned int caller = 0; caller < CALLERS; caller++) {
		if (!model.suspended_ns[caller] || draw->time_ns < continue_ns[caller])
			continue;
		model_continue(caller, draw->time_ns);
		return send_signal(caller, SIGCONT, draw->time_ns) ?: 1;
	}
	for_each_call(call, can_send(draw->caller) ? ALL_AXES : 0) {
		draw->axis = axis_of(&call->request);
		if (is_motion(call->request.verb) && call->outcome == OPEN && !call->cut_ns &&
		    (ending ||
		     (position_mm(draw->axis) * call->request.speed_m_s > 0 &&
		      fabs(position_mm(draw->axis)) > STRAY_MM && !call->request.duration_ns &&
		      (call->request.verb == JOG || call->request.verb == RUN))))
			return send_verb(draw, STOP, false) ?: 1;
	}
	return 0;
}

int step_at_random(uint64_t time_ns)
{
	struct draw draw = { .time_ns = time_ns, .caller = random_below(CALLERS) };
	int ret = take_due_step(&draw, false);
	struct request first;

	if (ret || !draw_step(&draw))
		return MIN(ret, 0);
	if (draw.kind->take(&draw))
		return -1;
	if (!model.count)
		return 0;
	first = model.calls[model.count - 1].request;
	return first.step == model.step && chance(8) ? take_second(&first, &draw) : 0;
}

int step_towards_rest(uint64_t time_ns)
{
	struct draw draw = { .time_ns = time_ns, .caller = random_below(CALLERS) };
	int ret = take_due_step(&draw, true);

	return MIN(ret, 0);
}
