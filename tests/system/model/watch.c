// SPDX-License-Identifier: GPL-2.0-or-later
/* What must hold in every cycle, and what must have happened by when. */
#include <math.h>
#include <string.h>

#include "model.h"

#define ERROR_FOLLOWING	 0x0b
#define ERROR_STANDSTILL 0x0c
#define ERROR_NOT_HOMED	 0x80

/* How long a call may go unanswered while its axes stand. */
#define IDLE_NS (50 * CYCLE_NS)
/* The same where the daemon reads a table or a file, or waits for a jam or an error to end. */
#define IDLE_LONG_NS (5 * NS_PER_S)

static int check_state(unsigned int axis, const struct sample *sample)
{
	const struct axis *state = &model.axes[axis];
	const char *name = drive_names[axis];

	if (sample->time_ns > state->on_ns && !sample->enabled)
		return fail("%s is off, though no step has switched it off", name);
	if (sample->time_ns > state->off_ns && sample->state > IN_ERROR)
		return fail("%s is on, though no Enable has come since it was switched off", name);
	if (sample->time_ns > state->held_ns && axis != DS402_DRIVE && sample->enabled &&
	    sample->state != IN_ABORT)
		return fail("%s is not held, though no Enable has come since the abort", name);
	if (fabs(sample->speed_m_s) > MAX_SPEED_M_S)
		return fail("%s runs at %g m/s", name, sample->speed_m_s);
	return 0;
}

static int check_armed(unsigned int axis, const struct sample *sample)
{
	bool may = false, must = false;

	for_each_call(call, BIT(axis)) {
		/* The kernel's stop and an error cannot disarm, so Enable has to. */
		may |= call->request.verb == ENABLE && call_is_live(call, sample->time_ns);
		may |= call->request.verb == ENABLE && sample->time_ns < call->closed_ns - CYCLE_NS;
		if (call->request.verb != ARM || call->barred)
			continue;
		may |= sample->time_ns <= call->until_ns[axis] + (call->cut_ns ? ANSWER_NS : 0) &&
		       (sample->time_ns <= call->until_ns[axis] ||
			call->until_ns[axis] == call->cut_ns + REST_NS);
		must |= call->outcome == SUCCEEDED && sample->time_ns > call->closed_ns &&
			!call->excused && !call_has_rival(call);
	}
	if (sample->armed && !may)
		return fail("%s is armed, though it was stopped or moved since", drive_names[axis]);
	if (!sample->armed && must)
		return fail("%s is disarmed, though no step asked for that", drive_names[axis]);
	return 0;
}

static void note_mover(struct call *call, unsigned int axis, uint64_t time_ns)
{
	if (call->cut_ns && time_ns > call->cut_ns)
		tally_rest(time_ns - call->cut_ns);
	if (call->request.verb == ARM) {
		if (time_ns < call->fired_ns + CYCLE_NS)
			tally(TRIGGER_FIRED, BIT(axis));
	} else if (!call->begun) {
		call->begun = true;
		call_displace_older(call, time_ns);
	}
}

static int check_motion(unsigned int axis, const struct sample *sample)
{
	const struct axis *state = &model.axes[axis];
	const uint64_t time_ns = sample->time_ns;
	struct call *permitted = NULL;
	unsigned int permits = 0;

	/* A freed slider jumps to the set-point, and a jammed one has that taken back. */
	if (state->strained && (!sample->travel_mm || time_ns <= state->healed_ns + LAG_NS))
		return 0;
	if (!sample->travel_mm && !sample->moving)
		return 0;
	for_each_call(call, BIT(axis)) {
		if (!call_permits(call, axis, time_ns))
			continue;
		permits++;
		permitted = call;
		call->alive_ns = MAX(call->alive_ns, time_ns);
	}
	if (!permitted)
		return fail("%s moves, though no live and unstopped call holds it",
			    drive_names[axis]);
	if (permits == 1 && sample->travel_mm)
		note_mover(permitted, axis, time_ns);
	return 0;
}

int judge_sample(unsigned int axis, const struct sample *sample)
{
	return check_state(axis, sample) ?: check_armed(axis, sample) ?: check_motion(axis, sample);
}

static bool has_cause(unsigned int axis, uint8_t code, uint64_t time_ns)
{
	const struct axis *state = &model.axes[axis];

	if (code == ERROR_FOLLOWING || code == ERROR_STANDSTILL)
		return state->jammed || time_ns <= state->healed_ns + LAG_NS;
	if (code != ERROR_NOT_HOMED || axis != DS402_DRIVE)
		return false;
	/* DS402 shows "homed" only in its homing mode, so it is the drive that refuses a position. */
	for_each_call(call, BIT(axis)) {
		const enum verb verb = call->request.verb;

		if (verb != HOME && verb != RUN && call_permits(call, axis, time_ns))
			return true;
	}
	return false;
}

int judge_error(unsigned int axis, uint8_t code, uint64_t time_ns)
{
	if (code == INJECTED_ERROR && model.axes[axis].faulted)
		return 0;
	if (!has_cause(axis, code, time_ns))
		return fail("%s shows the error %02Xh, which no step gave it", drive_names[axis],
			    code);
	trace(time_ns, "  that gives %s the error %02Xh", drive_names[axis], code);
	model_error(axis, time_ns);
	return 0;
}

void note_halt(unsigned int axis, uint64_t time_ns)
{
	for_each_call(call, BIT(axis))
		if (call->struck_axes & BIT(axis) && !call->halted_ns[axis] &&
		    time_ns > call->struck_ns && time_ns <= call->struck_ns + REST_NS)
			call->halted_ns[axis] = time_ns;
}

/* Members that had arrived need no stop. */
static int check_group(const struct call *call)
{
	uint64_t first = NEVER, last = 0;
	unsigned int halted = 0;

	for_each_axis(axis, call->request.axes) {
		/* A CANopen drive acts on a cycle's outputs at the next SYNC. */
		const uint64_t cycle = call->halted_ns[axis] / CYCLE_NS - (axis == CAN_DRIVE);

		if (!call->halted_ns[axis])
			continue;
		halted |= BIT(axis);
		first = MIN(first, cycle);
		last = MAX(last, cycle);
	}
	if (halted && first != last)
		return fail("the members of step %u were stopped %u cycles apart",
			    call->request.step, (unsigned int)(last - first));
	if (halted & (halted - 1))
		tally(GROUP_STOPPED, halted);
	return 0;
}

/* Even a stop that nobody waits for, and that the next step releases, must reach the drive. */
static int check_stop(const struct call *call)
{
	if (goal_was_shown(call, axis_of(&call->request), call->sent_ns - CYCLE_NS,
			   call->sent_ns + ANSWER_NS))
		return 0;
	return fail("step %u, %s, did not reach the drive", call->request.step,
		    request_text(&call->request));
}

static uint64_t answer_due_ns(struct call *call, uint64_t time_ns)
{
	const enum verb verb = call->request.verb;
	bool slow = verb == TABLE || verb == LARGE_FILE;

	if (model.suspended_ns[call->caller])
		return NEVER;
	if (is_stop(verb))
		return call->alive_ns + ANSWER_NS;
	if (call->cut_ns && !call->late && (call->begun || !slow))
		return call->cut_ns + ANSWER_NS;
	for_each_axis(axis, call->request.axes) {
		const struct axis *state = &model.axes[axis];

		if (is_motion(verb) && state->frozen != NO)
			call->alive_ns = time_ns;
		slow |= state->strained || (verb == ACKNOWLEDGE && !call->owed) ||
			(verb == ACKNOWLEDGE && call->excused);
	}
	return call->alive_ns + (slow ? IDLE_LONG_NS : IDLE_NS);
}

static bool is_spent(const struct call *call, uint64_t time_ns)
{
	if (call->outcome == OPEN || time_ns <= call->closed_ns + ANSWER_NS + LAG_NS)
		return false;
	for_each_axis(axis, call->barred ? 0 : call->request.axes)
		if (time_ns - ANSWER_NS <= call->until_ns[axis])
			return false;
	return true;
}

/* Once it is forgotten, it must not be missed as the cause of another call's end. */
static void bequeath(const struct call *call)
{
	if (!is_motion(call->request.verb) || call->barred || call->outcome == REFUSED)
		return;
	for_each_call(other, call->request.axes)
		other->excused |= other < call && other->request.verb == ARM;
}

static int check_relief(unsigned int axis, uint64_t time_ns)
{
	struct axis *state = &model.axes[axis];

	if (!state->relieved_ns || time_ns < state->relieved_ns)
		return 0;
	state->relieved_ns = 0;
	if (look(axis))
		return -1;
	if (fabs(seen_mm("demand_mm") - seen_mm("position_mm")) > WINDOW_MM)
		return fail("%s goes on pushing against its jam", drive_names[axis]);
	tally(JAM_TOLD, BIT(axis));
	return 0;
}

int judge_deadlines(uint64_t time_ns)
{
	unsigned int kept = 0;

	for_each_axis(axis, ALL_AXES)
		if (check_relief(axis, time_ns))
			return -1;
	for_each_call(call, ALL_AXES) {
		if (call->outcome == OPEN && time_ns > answer_due_ns(call, time_ns))
			return fail("step %u, %s, neither goes on nor is answered",
				    call->request.step, request_text(&call->request));
		if (!is_spent(call, time_ns))
			continue;
		if ((is_stop(call->request.verb) && check_stop(call)) || check_group(call))
			return -1;
		bequeath(call);
	}
	for_each_call(call, ALL_AXES)
		if (!is_spent(call, time_ns))
			model.calls[kept++] = *call;
	model.count = kept;
	return 0;
}
