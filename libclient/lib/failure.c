// SPDX-License-Identifier: LGPL-2.1-or-later
/* A failure is noted in the cycle, and put into words only when someone asks. */

#include <stdio.h>

#include "axis.h"

int linmot_axis_fail(struct linmot_axis *axis, int error, const char *text)
{
	axis->failure = (struct axis_failure){
		.text = text,
		.error = error,
		.stop_cause = axis->sample.stop_cause,
		.stop_ignored = axis->sample.flags & LINMOT_INPUT_STOP_IGNORED,
		.state = axis->state,
	};
	return error;
}

int linmot_axis_fail_state(struct linmot_axis *axis)
{
	bool on = axis->state.enabled && !axis->state.faulted;

	if (on && axis->pause.state)
		return linmot_axis_fail(axis, -EBADFD,
					"the axis is frozen; resume or stop it first");
	if (on && axis->held)
		return linmot_axis_fail(axis, -EBADFD,
					"the axis is held by an abort; enable it first");
	return linmot_axis_fail(axis, axis->state.faulted ? -EIO : -EBADFD, NULL);
}

void linmot_axis_locate_failure(struct linmot_axis *axis)
{
	axis->failure.located = axis_has(axis, LINMOT_FIELD_ACTUAL_POSITION) &&
				axis->sample.flags & LINMOT_INPUT_VALID;
	axis->failure.position = axis->sample.data.actual_position;
}

static const char *state_remedy(const struct linmot_state *state)
{
	if (state->main_state == LINMOT_STATE_FREEZING)
		return "resume or stop it first";
	if (!state->enabled || state->main_state == LINMOT_STATE_ABORTING)
		return "enable it first";
	return "wait, or stop it";
}

/* @text is room for it, if it needs any. */
static const char *describe(const struct axis_failure *failure, char text[AXIS_FAILURE_SIZE])
{
	const struct linmot_state *state = &failure->state;

	if (failure->detail[0])
		return failure->detail;
	if (failure->text || !failure->error)
		return failure->text ?: "";
	if (failure->stop_ignored && !state->online)
		return "the drive ignored the stop and may still move; check that no parameter or tool overrides its control word";
	if (!state->online)
		return "the drive is not online; 'linmotctl status' says what it waits for";

	if (state->faulted && state->error_code)
		snprintf(text, AXIS_FAILURE_SIZE,
			 "the drive shows error %02Xh, %s; remove the cause and acknowledge",
			 state->error_code,
			 linmot_error_text(state->error_code) ?: "which 'linmotctl log' names");
	else if (state->faulted)
		return "the drive shows an error, which 'linmotctl log' names; remove the cause and acknowledge";
	else if (failure->stop_cause)
		snprintf(text, AXIS_FAILURE_SIZE,
			 "the drive was stopped because %s; enable it again",
			 linmot_stop_cause_text(failure->stop_cause) ?: "the kernel saw a reason");
	else
		snprintf(text, AXIS_FAILURE_SIZE, "the drive is in state %u, %s; %s",
			 state->main_state, linmot_main_state_text(state->main_state) ?: "unknown",
			 state_remedy(state));
	return text;
}

const char *linmot_axis_failure(struct linmot_axis *axis)
{
	struct axis_failure *failure = &axis->failure;
	char text[AXIS_FAILURE_SIZE];

	/* A drive that brakes for an error shows the code only once it stands. */
	if (failure->state.faulted && !failure->state.error_code)
		failure->state.error_code = axis->state.error_code;

	snprintf(axis->failure_text, sizeof(axis->failure_text),
		 failure->located ? "%s (the axis is at %s)" : "%s", describe(failure, text),
		 POSITION_TEXT(failure->position));
	return axis->failure_text;
}
