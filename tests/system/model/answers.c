// SPDX-License-Identifier: GPL-2.0-or-later
/* A success must be true at the drive, and a failure must have a cause among the steps. */
#include <math.h>
#include <string.h>

#include "model.h"

static bool is_at(const struct sample *sample, double position_mm)
{
	return fabs(sample->position_mm - position_mm) <= WINDOW_MM;
}

static bool shows_goal(const struct call *call, unsigned int axis, const struct sample *sample)
{
	const double target_mm = call->request.position_mm[axis];
	const bool rests = !sample->moving && !sample->armed;

	switch (call->request.verb) {
	case FREEZE:
	case STOP:
		return rests;
	case ABORT:
		/* Under DS402 the recording does not show a hold; the refusals do. */
		return rests &&
		       (axis == DS402_DRIVE || sample->state == IN_ABORT || !sample->enabled);
	case DISABLE:
		return rests && sample->state < IN_OPERATION;
	case ENABLE:
		return sample->enabled;
	case ACKNOWLEDGE:
		return sample->state != IN_ERROR;
	case MOVE:
	case MOVE_BY:
	case TOGETHER:
		if (sample->state == IN_OPERATION && !sample->in_target)
			return false;
		return rests && sample->enabled && (isnan(target_mm) || is_at(sample, target_mm));
	case RUN:
	case JOG:
		return rests && sample->enabled;
	case HOME:
		return rests && sample->homed;
	case PLAY:
	case TABLE:
		return rests && sample->enabled && is_at(sample, target_mm);
	case ARM:
		return sample->armed;
	default:
		return true;
	}
}

static bool was_shown(bool (*shows)(const struct call *call, unsigned int axis,
				    const struct sample *sample),
		      const struct call *call, unsigned int axis, uint64_t from_ns, uint64_t to_ns)
{
	const struct sample *sample;

	for (unsigned int age = 0; (sample = drive_sample(axis, age)); age++) {
		if (sample->time_ns < from_ns)
			break;
		if (sample->time_ns <= to_ns && shows(call, axis, sample))
			return true;
	}
	return false;
}

bool goal_was_shown(const struct call *call, unsigned int axis, uint64_t from_ns, uint64_t to_ns)
{
	return was_shown(shows_goal, call, axis, from_ns, to_ns);
}

/* The way there, for the calls whose goal an axis can show without having done anything. */
static bool shows_way(const struct call *call, unsigned int axis, const struct sample *sample)
{
	switch (call->request.verb) {
	case RUN:
	case JOG:
		return call->excused || model.axes[axis].frozen != NO ||
		       sample->travel_mm * call->request.speed_m_s > 0;
	case HOME:
		return sample->state == IN_HOMING;
	case TABLE:
		return model.axes[axis].strained || is_at(sample, TABLE_FIRST_MM);
	default:
		return true;
	}
}

static bool shows_off(const struct call *call, unsigned int axis, const struct sample *sample)
{
	return !sample->enabled;
}

static int blame(const struct call *call, const char *what)
{
	return fail("step %u, %s, %s", call->request.step, request_text(&call->request), what);
}

/* A stop is answered when its whole group stands, so a later request may have released it. */
static bool is_released(const struct call *stop)
{
	for_each_call(call, stop->request.axes) {
		const enum verb verb = call->request.verb;

		if (call > stop && call->outcome != REFUSED && !call->barred &&
		    (verb == ENABLE || verb == RESUME || is_motion(verb)))
			return true;
	}
	return false;
}

static int check_success(const struct call *call)
{
	const struct request *request = &call->request;
	const bool stale = call->late || (is_stop(request->verb) && is_released(call));
	const uint64_t from_ns = (stale ? call->sent_ns : call->closed_ns) - LAG_NS;
	const uint64_t end_ns = MIN(call->closed_ns, call->cut_ns ?: NEVER);

	if (is_wrong(request->verb) || call->barred)
		return blame(call, "succeeded, but had to be refused");
	if ((request->verb == JOG || request->verb == RUN) &&
	    (!request->duration_ns || end_ns < call->sent_ns + request->duration_ns))
		return blame(call, "succeeded before its time was over");
	for_each_axis(axis, request->axes)
		if (!goal_was_shown(call, axis, from_ns, call->closed_ns) ||
		    !was_shown(shows_way, call, axis, call->sent_ns - LAG_NS, call->closed_ns))
			return blame(call, "succeeded, but the drive does not show it");
	return 0;
}

/* Whatever it has ended or paused must stand from its answer on. */
static void confirm_stop(const struct call *stop)
{
	const unsigned int axis = axis_of(&stop->request), step = stop->request.step;
	struct axis *state = &model.axes[axis];

	for_each_call(call, BIT(axis)) {
		if (call >= stop)
			continue;
		if (call->cut_ns && call->cut_ns <= stop->sent_ns)
			call->until_ns[axis] = MIN(call->until_ns[axis], stop->closed_ns);
		else if (call->pause_ns[axis] <= stop->sent_ns + REST_NS)
			call->pause_ns[axis] = MIN(call->pause_ns[axis], stop->closed_ns);
	}
	if (stop->request.verb == ABORT && step > state->enable_step)
		state->held_ns = MIN(state->held_ns, stop->closed_ns);
	if (stop->request.verb == DISABLE && step > state->enable_step)
		state->off_ns = MIN(state->off_ns, stop->closed_ns);
}

static bool came_after_error(const struct call *call)
{
	return call->sent_ns > model.axes[axis_of(&call->request)].error_ns + LAG_NS;
}

static void confirm_enable(const struct call *call)
{
	struct axis *state = &model.axes[axis_of(&call->request)];

	if (!came_after_error(call) || call->request.step < state->off_step)
		return;
	if (state->on_ns == NEVER)
		tally(ENABLED, call->request.axes);
	state->on_ns = MIN(state->on_ns, call->closed_ns);
	state->faulted = false;
	state->ready |= call->request.step > state->hold_step;
}

static void confirm_resume(const struct call *call)
{
	const unsigned int axis = axis_of(&call->request);
	const struct call *holder = holder_of(axis);

	for_each_axis(member, holder ? holder->request.axes : BIT(axis))
		if (model.axes[member].freeze_step < call->request.step)
			model.axes[member].frozen = NO;
}

static void confirm_motion(struct call *call)
{
	static const enum effect effects[] = {
		[MOVE] = MOVED,	 [MOVE_BY] = MOVED_BY,	[TOGETHER] = MOVED_TOGETHER,
		[RUN] = RAN,	 [JOG] = JOGGED,	[HOME] = HOMED,
		[PLAY] = PLAYED, [TABLE] = TABLE_ENDED,
	};
	const struct request *request = &call->request;

	call_displace_older(call, call->closed_ns);
	if (request->verb == ARM)
		return;
	for_each_axis(axis, request->axes) {
		struct axis *state = &model.axes[axis];

		call->until_ns[axis] = MIN(call->until_ns[axis], call->closed_ns);
		if (request->verb == MOVE && !state->jammed && call->sent_ns > state->healed_ns)
			state->strained = false;
		if (request->verb == MOVE_BY && isnan(request->position_mm[axis]))
			return;
	}
	if (request->verb != TOGETHER || request->axes != BIT(axis_of(request)))
		tally(effects[request->verb], request->axes);
}

static void confirm(struct call *call)
{
	const enum verb verb = call->request.verb;
	struct axis *state = &model.axes[axis_of(&call->request)];

	if (is_stop(verb)) {
		confirm_stop(call);
	} else if (is_motion(verb)) {
		confirm_motion(call);
	} else if (verb == ENABLE) {
		confirm_enable(call);
	} else if (verb == RESUME) {
		confirm_resume(call);
	} else if (verb == ACKNOWLEDGE && state->faulted && came_after_error(call)) {
		state->faulted = false;
		tally(ERROR_CLEARED, call->request.axes);
	}
}

static bool is_error(const struct answer *answer, const char *name)
{
	return !strcmp(answer->error, name);
}

static bool is_refusal(const struct answer *answer)
{
	return is_error(answer, "WrongState") || is_error(answer, "Busy") ||
	       is_error(answer, "OutOfRange");
}

static unsigned int troubled_axes(const struct call *call, bool jams)
{
	unsigned int axes = 0;

	for_each_axis(axis, call->request.axes) {
		const struct axis *state = &model.axes[axis];

		if (jams ? state->strained : state->faulted || state->error_ns > call->sent_ns)
			axes |= BIT(axis);
	}
	return axes;
}

static int check_jam(const struct call *call, const struct answer *answer)
{
	const unsigned int axis = axis_of(&call->request);

	if (!strstr(answer->text, "mm"))
		return blame(call, "failed at a jam without saying where the axis is");
	if (call->request.verb == MOVE && !call_has_rival(call) && model.axes[axis].jammed)
		model.axes[axis].relieved_ns = call->closed_ns + 2 * REST_NS;
	return 0;
}

static int check_wrong(const struct call *call, const struct answer *answer)
{
	const struct request *request = &call->request;

	if (request->verb == LARGE_FILE)
		return 0;
	if (is_error(answer, "OutOfRange")) {
		if (axis_is_moving(axis_of(request)))
			tally(TOO_FAR_REFUSED + request->verb - TOO_FAR, request->axes);
	} else if (call->owed && !call->excused) {
		return blame(call, "was not refused as out of range");
	}
	return 0;
}

static int check_refusal(const struct call *call)
{
	const struct request *request = &call->request;

	if (call->begun)
		return blame(call, "was refused after it had moved the axis");
	if (call->owed && !call->excused && !call_has_rival(call))
		return blame(call, "was refused without a reason");
	if (call->barred && request->verb != TOGETHER &&
	    model.axes[axis_of(request)].held_ns != NEVER)
		tally(HOLD_REFUSED, request->axes);
	return 0;
}

/* A group that loses a member is stopped, which keeps a command on its way from the drive. */
static bool met_a_groups_end(const struct call *call)
{
	for_each_call(motion, call->request.axes)
		if (motion->request.verb == TOGETHER && call_has_rival(motion) &&
		    (motion->outcome == OPEN || motion->closed_ns >= call->sent_ns))
			return true;
	return false;
}

/* A resume is for a whole group, so a later stop of any member overtakes it. */
static bool is_overtaken(const struct call *resume)
{
	for_each_call(group, resume->request.axes) {
		if (group->request.verb != TOGETHER ||
		    (group->outcome != OPEN && group->closed_ns < resume->sent_ns))
			continue;
		for_each_call(stop, group->request.axes)
			if (is_stop(stop->request.verb) && stop->sent_ns >= resume->sent_ns)
				return true;
	}
	return false;
}

static int check_stopped(const struct call *call)
{
	if (call->excused || call->barred || (call->request.verb == RESUME && is_overtaken(call)) ||
	    (call->request.verb == NO_OPERATION && met_a_groups_end(call)))
		return 0;
	/* A fault in the axis's group has had the kernel stop it, before this call or just after. */
	for_each_axis(axis, call->request.axes)
		if (call->sent_ns <= model.axes[axis].error_ns ||
		    (!call->begun && model.axes[axis].error_ns && !model.axes[axis].ready))
			return 0;
	/* It read its entries or its file first, and could not have begun in its turn either. */
	if ((call->request.verb == TABLE || call->request.verb == PLAY) && !call->owed &&
	    !call->begun)
		return 0;
	/* A motion may take the command interface from a command that moves nothing. */
	if ((!is_motion(call->request.verb) && call->request.verb != NO_OPERATION) ||
	    !call_has_rival(call))
		return blame(call, "was ended, though no step had stopped or displaced it");
	if (call->begun)
		tally(DISPLACED, call->request.axes);
	return 0;
}

static int check_failure(const struct call *call, const struct answer *answer)
{
	const enum verb verb = call->request.verb;
	const unsigned int faulted = troubled_axes(call, false);

	/* No freeze can hold a drive that is off; it must stand all the same. */
	if (verb == FREEZE && (is_refusal(answer) || is_error(answer, "DriveFault")) &&
	    was_shown(shows_off, call, axis_of(&call->request), call->sent_ns - LAG_NS,
		      call->closed_ns))
		return 0;
	if (is_stop(verb))
		return blame(call, "failed");
	if (is_wrong(verb) && is_refusal(answer))
		return check_wrong(call, answer);
	if (is_refusal(answer))
		return check_refusal(call);
	if (is_error(answer, "Stopped"))
		return check_stopped(call);
	if (is_error(answer, "DriveFault") && (faulted || call->late || !call->owed)) {
		if (call->begun)
			tally(ERROR_TOLD, faulted);
		return 0;
	}
	if (is_motion(verb) && troubled_axes(call, true))
		return check_jam(call, answer);
	/* The acknowledging edge was spent before the error came. */
	if (verb == ACKNOWLEDGE && !came_after_error(call))
		return 0;
	return blame(call, "failed in a way that no step explains");
}

static void close_call(struct call *call, const struct answer *answer)
{
	call->closed_ns = answer->time_ns;
	if (!answer->error[0]) {
		call->outcome = SUCCEEDED;
		return;
	}
	call->outcome = is_refusal(answer) ? REFUSED : FAILED;
	for_each_axis(axis, call->request.axes)
		call->until_ns[axis] = MIN(call->until_ns[axis], call->outcome == REFUSED ?
									 0 :
									 answer->time_ns + REST_NS);
}

static struct call *call_of(const struct answer *answer)
{
	for_each_call(call, ALL_AXES)
		if (call->request.step == answer->step)
			return call;
	return NULL;
}

int judge_answers(const struct answer *answers, unsigned int count)
{
	/* A refusal is nobody's excuse, even if it is read a moment later. */
	for (const struct answer *answer = answers; answer < answers + count; answer++) {
		struct call *call = call_of(answer);

		trace(answer->time_ns, "  answer to %u: %s %s", answer->step,
		      answer->error[0] ? answer->error : "success", answer->text);
		if (!call)
			return fail("step %u is answered twice", answer->step);
		close_call(call, answer);
	}
	for (const struct answer *answer = answers; answer < answers + count; answer++) {
		struct call *call = call_of(answer);

		if (answer->error[0] ? check_failure(call, answer) : check_success(call))
			return -1;
		if (!answer->error[0])
			confirm(call);
		/* There was nothing to resume. */
		else if (call->request.verb == RESUME && call->outcome == REFUSED)
			confirm_resume(call);
	}
	return 0;
}
