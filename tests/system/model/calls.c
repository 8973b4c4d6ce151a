// SPDX-License-Identifier: GPL-2.0-or-later
/* Which call may move an axis, and for how long. */
#include "model.h"

/* The longest that the move of a trigger command takes. */
#define FIRED_NS (40 * CYCLE_NS)

bool call_permits(const struct call *call, unsigned int axis, uint64_t time_ns)
{
	if (call->barred || time_ns <= call->sent_ns || time_ns > call->until_ns[axis] ||
	    time_ns > call->pause_ns[axis])
		return false;
	return call->request.verb != ARM || time_ns <= call->fired_ns + FIRED_NS;
}

bool call_is_live(const struct call *call, uint64_t time_ns)
{
	if (call->outcome == OPEN)
		return true;
	if (call->outcome == UNHEARD && time_ns <= call->closed_ns + ANSWER_NS)
		return true;
	if (call->barred || (call->request.verb == ARM && time_ns > call->fired_ns + FIRED_NS))
		return false;
	for_each_axis(axis, call->request.axes)
		if (time_ns <= call->until_ns[axis])
			return true;
	return false;
}

/* A file or a table is read first, so a later call may begin sooner. */
static bool may_begin_after(const struct call *call, const struct call *other)
{
	const enum verb verb = call->request.verb;

	if (call->request.step >= other->request.step)
		return call != other;
	return (verb == PLAY || verb == TABLE) && !call->begun &&
	       (call->outcome == OPEN || call->closed_ns >= other->sent_ns);
}

/* Whether another call may have taken one of its axes over. */
bool call_has_rival(const struct call *call)
{
	for_each_call(other, call->request.axes)
		if (is_motion(other->request.verb) && !other->barred && other->outcome != REFUSED &&
		    may_begin_after(other, call))
			return true;
	return false;
}

void call_cut(struct call *call, uint64_t time_ns)
{
	call->excused = true;
	call->cut_ns = call->cut_ns ?: time_ns;
	for_each_axis(axis, call->request.axes)
		call->until_ns[axis] = MIN(call->until_ns[axis], time_ns + REST_NS);
}

/* @call is known to have taken its axes over. */
void call_displace_older(const struct call *call, uint64_t time_ns)
{
	for_each_call(other, call->request.axes)
		if (other < call && is_motion(other->request.verb) && !may_begin_after(other, call))
			call_cut(other, time_ns);
}

struct call *holder_of(unsigned int axis)
{
	for_each_call(call, BIT(axis))
		if (call->begun && call->outcome == OPEN && !call->cut_ns && !call->late &&
		    !call_has_rival(call))
			return call;
	return NULL;
}

bool axis_is_moving(unsigned int axis)
{
	const struct call *holder = holder_of(axis);

	return holder && holder->pause_ns[axis] == NEVER && drive_sample(axis, 0)->moving;
}

bool axis_is_quiet(unsigned int axis, uint64_t time_ns)
{
	for_each_call(call, BIT(axis))
		if (!is_wrong(call->request.verb) && call_is_live(call, time_ns))
			return false;
	return true;
}
