// SPDX-License-Identifier: GPL-2.0-or-later
/* What each step permits, forbids and excuses from then on. */
#include <math.h>

#include "model.h"

struct model model;

void model_start(void)
{
	for_each_axis(axis, ALL_AXES)
		model.axes[axis] = (struct axis){ .on_ns = NEVER, .held_ns = NEVER };
}

static bool is_unfinished(const struct call *call)
{
	return is_motion(call->request.verb) && !call->barred && !call->cut_ns &&
	       call->outcome == OPEN;
}

/* A stop of one member is a stop of its group. */
static unsigned int with_group(unsigned int axis)
{
	unsigned int axes = BIT(axis);

	for_each_call(call, BIT(axis))
		if (is_unfinished(call))
			axes |= call->request.axes;
	return axes;
}

/* A stop, whatever its cause, may also fail the calls that have not begun. */
static void excuse_waiting(unsigned int axes)
{
	for_each_call(call, axes)
		call->excused |= !call->begun && !is_stop(call->request.verb);
}

static void note_strike(struct call *call, uint64_t time_ns)
{
	const unsigned int axis = axis_of(&call->request);

	if (call->request.verb != TOGETHER || call != holder_of(axis) || call->struck_ns ||
	    call->excused)
		return;
	call->struck_ns = time_ns;
	for_each_axis(member, call->request.axes)
		if (!drive_sample(member, 0)->in_target)
			call->struck_axes |= BIT(member);
}

static void end_motion(struct call *call, uint64_t time_ns)
{
	if (is_unfinished(call)) {
		excuse_waiting(call->request.axes);
		/* Whether a freeze outlasts the motion that it paused is left open. */
		for_each_axis(axis, call->request.axes)
			model.axes[axis].frozen = MIN(model.axes[axis].frozen, MAYBE);
	}
	if (call->request.verb == ARM && call->outcome == SUCCEEDED && !call->cut_ns)
		model.axes[axis_of(&call->request)].disarmed = true;
	call_cut(call, time_ns);
}

static void end_motions(unsigned int axis, uint64_t time_ns)
{
	excuse_waiting(BIT(axis));
	for_each_call(call, BIT(axis))
		if (is_motion(call->request.verb))
			end_motion(call, time_ns);
	model.axes[axis].frozen = NO;
}

static void switch_off(unsigned int axis, uint64_t time_ns)
{
	struct axis *state = &model.axes[axis];

	state->off_step = model.step;
	state->hold_step = model.step;
	state->ready = false;
	state->on_ns = NEVER;
	state->off_ns = MIN(state->off_ns, time_ns + ANSWER_NS);
}

static bool is_held(unsigned int axis)
{
	return model.axes[axis].off_ns != NEVER || model.axes[axis].held_ns != NEVER;
}

static bool is_at_rest_unarmed(unsigned int axis, uint64_t time_ns)
{
	for_each_call(call, BIT(axis))
		if (call->request.verb == ARM && time_ns <= call->until_ns[axis])
			return false;
	return axis_is_quiet(axis, time_ns);
}

static void freeze(unsigned int axis, uint64_t time_ns)
{
	const struct call *holder = holder_of(axis);
	struct axis *state = &model.axes[axis];
	const unsigned int group = with_group(axis);
	const bool holds = state->frozen == YES ||
			   (state->ready && (holder ? can_pause(holder->request.verb) :
						      is_at_rest_unarmed(axis, time_ns)));

	excuse_waiting(group);
	for_each_call(call, BIT(axis)) {
		if (can_pause(call->request.verb)) {
			for_each_axis(member, call->request.axes)
				call->pause_ns[member] = MIN(call->pause_ns[member],
							     time_ns + REST_NS);
		} else if (is_motion(call->request.verb)) {
			end_motion(call, time_ns);
		}
	}
	if (is_held(axis))
		return;
	for_each_axis(member, group) {
		model.axes[member].freeze_step = model.step;
		model.axes[member].frozen = MAX(model.axes[member].frozen, MAYBE);
	}
	if (holds)
		state->frozen = YES;
}

static void stop(const struct request *request, uint64_t time_ns)
{
	const unsigned int axis = axis_of(request);
	struct axis *state = &model.axes[axis];

	if (axis_is_moving(axis)) {
		tally(MOTION_FROZEN + request->verb - FREEZE, request->axes);
		if (request->manner != AWAITED)
			tally(STOPPED_NO_REPLY + request->manner - NO_REPLY, request->axes);
		note_strike(holder_of(axis), time_ns);
	}
	if (request->verb <= STOP && state->held_ns != NEVER && state->on_ns != NEVER)
		tally(HOLD_MET_STOP, request->axes);

	if (request->verb == FREEZE)
		freeze(axis, time_ns);
	else
		end_motions(axis, time_ns);
	if (request->verb == ABORT) {
		state->hold_step = model.step;
		state->ready = false;
		state->held_ns = MIN(state->held_ns, time_ns + ANSWER_NS);
	} else if (request->verb == DISABLE) {
		switch_off(axis, time_ns);
	}
}

/* A call that a hold has barred may still be undecided when the hold ends. */
static void unbar(unsigned int axes)
{
	for_each_call(call, axes)
		call->barred &= call->outcome != OPEN;
}

static void enable(unsigned int axis)
{
	struct axis *state = &model.axes[axis];

	if (is_held(axis))
		unbar(BIT(axis));
	state->enable_step = model.step;
	state->off_ns = NEVER;
	state->held_ns = NEVER;
	for_each_call(call, BIT(axis)) {
		const enum verb verb = call->request.verb;

		call->excused |= verb == ENABLE || verb == ACKNOWLEDGE || verb == ARM;
	}
}

static void resume(unsigned int axis)
{
	const unsigned int group = with_group(axis);

	for_each_axis(member, group) {
		if (model.axes[member].frozen == YES)
			unbar(BIT(member));
		model.axes[member].frozen = MIN(model.axes[member].frozen, MAYBE);
	}
	for_each_call(call, BIT(axis))
		for_each_axis(member, call->cut_ns ? 0 : call->request.axes)
			call->pause_ns[member] = NEVER;
}

/* A request that arrives during a stop waits for its end, so a stop is in nobody's way. */
static bool is_in_the_way(const struct call *call, enum verb verb, uint64_t time_ns)
{
	const enum verb other = call->request.verb;

	if (!call_is_live(call, time_ns) || is_wrong(other) || other == ACKNOWLEDGE)
		return false;
	if (other == HOME)
		return true;
	return !is_stop(other) && (!call->cut_ns || call->late || call_has_rival(call));
}

static bool is_owed(const struct request *request, unsigned int axis, uint64_t time_ns)
{
	const struct axis *state = &model.axes[axis];
	const enum verb verb = request->verb;

	if (verb == ACKNOWLEDGE)
		return time_ns > state->error_ns + LAG_NS;
	if (verb == RESUME)
		return state->ready && state->frozen == YES;
	if (state->faulted || state->frozen != NO || time_ns <= state->error_ns + LAG_NS)
		return false;
	for_each_call(call, BIT(axis))
		if (is_in_the_way(call, verb, time_ns))
			return false;
	if (verb == ENABLE)
		return true;
	if (verb == PLAY && !is_at_rest_unarmed(axis, time_ns))
		return false;
	return state->ready && !state->strained && (verb == HOME || drive_sample(axis, 0)->homed);
}

/* A relative move counts from the running move's target, or else from the demand position. */
static double base_mm(unsigned int axis, uint64_t time_ns)
{
	const struct call *holder = holder_of(axis);

	if (model.axes[axis].strained || model.axes[axis].frozen != NO)
		return NAN;
	if (holder && can_pause(holder->request.verb) && holder->request.verb != RUN)
		return holder->request.position_mm[axis];
	return is_at_rest_unarmed(axis, time_ns) ? drive_sample(axis, 0)->position_mm : NAN;
}

/* A holder that is suspended or jammed may bring a stop at any time. */
static bool meets_trouble(unsigned int axis, uint64_t time_ns)
{
	for_each_call(call, BIT(axis)) {
		if (!is_motion(call->request.verb) || !call_is_live(call, time_ns))
			continue;
		for_each_axis(member, call->request.axes)
			if (call->late || model.axes[member].strained)
				return true;
	}
	return model.axes[axis].jammed;
}

/* When a member faults, the kernel stops the others, and that switches them off. */
static void may_trip(unsigned int axes, uint64_t time_ns)
{
	for_each_axis(axis, axes) {
		struct axis *state = &model.axes[axis];

		state->off_step = model.step;
		state->ready = false;
		state->on_ns = NEVER;
		state->frozen = MIN(state->frozen, MAYBE);
		state->error_ns = MAX(state->error_ns, time_ns + LAG_NS);
	}
	for_each_call(call, axes)
		call->excused |= !is_stop(call->request.verb);
}

static void ask_for_motion(struct call *call)
{
	struct request *request = &call->request;

	for_each_axis(axis, request->axes) {
		call->until_ns[axis] = NEVER;
		model.axes[axis].relieved_ns = 0;
		call->barred |= is_held(axis) || model.axes[axis].frozen == YES;
		call->excused |= meets_trouble(axis, call->sent_ns);
		if (request->verb == TOGETHER &&
		    call->sent_ns < model.axes[axis].error_ns + LAG_NS) {
			may_trip(request->axes & ~BIT(axis), model.axes[axis].error_ns);
			call->excused = true;
		}
		if (request->verb == MOVE_BY)
			request->position_mm[axis] += base_mm(axis, call->sent_ns);
	}
}

struct call *model_request(unsigned int caller, const struct request *request, uint64_t time_ns)
{
	struct call call = {
		.request = *request,
		.caller = caller,
		.outcome = request->manner == AWAITED ? OPEN : UNHEARD,
		.sent_ns = time_ns,
		.closed_ns = time_ns,
		.alive_ns = time_ns,
		.pause_ns = { NEVER, NEVER, NEVER },
		.owed = true,
	};

	if (model.count == CALLS_MAX) {
		fail("the model has no room for more calls");
		return NULL;
	}
	for_each_axis(axis, request->axes)
		call.owed &= is_owed(request, axis, time_ns);
	if (is_stop(request->verb))
		stop(request, time_ns);
	else if (is_motion(request->verb))
		ask_for_motion(&call);
	else if (request->verb == ENABLE)
		enable(axis_of(request));
	else if (request->verb == RESUME)
		resume(axis_of(request));
	model.calls[model.count] = call;
	return &model.calls[model.count++];
}

static unsigned int moving_axes(const struct call *call)
{
	unsigned int axes = 0;

	for_each_axis(axis, call->request.axes)
		if (call->begun && !call->cut_ns && drive_sample(axis, 0)->moving)
			axes |= BIT(axis);
	return call_has_rival(call) ? 0 : axes;
}

/* What is armed is held by nobody, so it may outlast its client. */
static bool has_holder(const struct call *call)
{
	return is_motion(call->request.verb) && call->request.verb != ARM;
}

unsigned int model_leave(unsigned int caller, uint64_t time_ns)
{
	unsigned int axes = 0;

	for_each_call(call, ALL_AXES) {
		if (call->caller != caller || call->outcome != OPEN)
			continue;
		axes |= moving_axes(call);
		if (has_holder(call)) {
			note_strike(call, time_ns);
			end_motion(call, time_ns);
		} else if (!is_stop(call->request.verb) && !is_wrong(call->request.verb)) {
			excuse_waiting(call->request.axes);
		}
		call->outcome = UNHEARD;
		call->closed_ns = time_ns;
	}
	model.suspended_ns[caller] = 0;
	return axes;
}

void model_suspend(unsigned int caller, uint64_t time_ns)
{
	model.suspended_ns[caller] = time_ns;
	for_each_call(call, ALL_AXES) {
		if (call->caller != caller || call->outcome != OPEN)
			continue;
		call->late = true;
		if (is_stop(call->request.verb) || is_wrong(call->request.verb))
			continue;
		call->excused = true;
		excuse_waiting(call->request.axes);
		if (!is_motion(call->request.verb))
			continue;
		for_each_axis(axis, call->request.axes)
			model.axes[axis].frozen = MIN(model.axes[axis].frozen, MAYBE);
	}
}

unsigned int model_notice_suspended(unsigned int caller)
{
	unsigned int axes = 0;

	for_each_call(call, ALL_AXES) {
		if (call->caller != caller || !is_unfinished(call) || !has_holder(call))
			continue;
		if (call->begun && !call_has_rival(call))
			axes |= call->request.axes;
		call_cut(call, model.suspended_ns[caller] + NOTICE_NS);
	}
	return axes;
}

void model_continue(unsigned int caller, uint64_t time_ns)
{
	model.suspended_ns[caller] = 0;
	for_each_call(call, ALL_AXES)
		if (call->caller == caller)
			call->alive_ns = time_ns;
}

void model_error(unsigned int axis, uint64_t time_ns)
{
	for_each_call(call, BIT(axis))
		if (call->request.verb == TOGETHER && call_is_live(call, time_ns))
			may_trip(call->request.axes & ~BIT(axis), time_ns);
	end_motions(axis, time_ns);
	switch_off(axis, time_ns);
	model.axes[axis].faulted = true;
	model.axes[axis].error_ns = time_ns;
}

void model_jam(unsigned int axis)
{
	model.axes[axis].jammed = true;
	model.axes[axis].strained = true;
	excuse_waiting(with_group(axis));
	for_each_call(call, BIT(axis))
		call->excused |= is_motion(call->request.verb);
}

void model_edge(unsigned int axis, uint64_t time_ns)
{
	struct axis *state = &model.axes[axis];
	bool armed = false;

	for_each_call(call, BIT(axis)) {
		if (call->request.verb != ARM || time_ns > call->until_ns[axis])
			continue;
		armed = true;
		call->fired_ns = time_ns;
	}
	if (armed) {
		excuse_waiting(BIT(axis));
	} else if (state->disarmed && drive_sample(axis, 0)->state == IN_OPERATION) {
		state->disarmed = false;
		tally(TRIGGER_IGNORED, BIT(axis));
	}
}
