// SPDX-License-Identifier: LGPL-2.1-or-later
/* One reading of a sample's status for every map and both profiles. */

#include "ds402.h"
#include "internal.h"

#define WARNING_NOT_HOMED 0x0080

static uint16_t state_from_status_word(uint16_t status)
{
	if (status & LINMOT_STATUS_ERROR)
		return LINMOT_STATE_ERROR;
	if (status & LINMOT_STATUS_OPERATION_ENABLED)
		return LINMOT_STATE_OPERATION_ENABLED;
	if (status & LINMOT_STATUS_SWITCH_ON_LOCKED)
		return LINMOT_STATE_NOT_READY;
	return status & LINMOT_STATUS_SWITCH_ON ? LINMOT_STATE_HARDWARE_TEST :
						  LINMOT_STATE_READY_TO_SWITCH_ON;
}

static uint16_t main_state(uint64_t fields, const struct linmot_input_data *data)
{
	if (has_field(fields, LINMOT_FIELD_STATE_VAR))
		return data->state_var >> 8;
	if (has_field(fields, LINMOT_FIELD_STATUS_WORD))
		return state_from_status_word(data->status_word);
	return linmot_ds402_main_state(data->ds402_status);
}

static uint16_t error_code(uint64_t fields, const struct linmot_input_data *data, uint16_t state)
{
	if (data->error_code)
		return data->error_code;
	if (has_field(fields, LINMOT_FIELD_STATE_VAR) &&
	    (state == LINMOT_STATE_ERROR || state == LINMOT_STATE_SETUP_ERROR))
		return data->state_var & 0xff;
	return linmot_ds402_error_code(data->ds402_error);
}

void linmot_state_decode(uint64_t fields, const struct linmot_input *sample,
			 struct linmot_state *state)
{
	const struct linmot_input_data *data = &sample->data;
	uint16_t current = main_state(fields, data);

	*state = (struct linmot_state){ .online = sample->link == LINMOT_LINK_ONLINE };
	if (!(sample->flags & LINMOT_INPUT_VALID))
		return;

	state->main_state = current;
	state->enabled = current >= LINMOT_STATE_OPERATION_ENABLED;
	state->faulted = current == LINMOT_STATE_ERROR || current == LINMOT_STATE_SETUP_ERROR ||
			 data->status_word & LINMOT_STATUS_ERROR ||
			 data->ds402_status & DS402_STATUS_FAULT;
	if (state->faulted)
		state->error_code = error_code(fields, data, current);

	/* One byte has the count and the motion, so they agree even if the words come apart. */
	if (current == LINMOT_STATE_OPERATION_ENABLED &&
	    has_field(fields, LINMOT_FIELD_STATE_VAR)) {
		state->homed = data->state_var & SUB_STATE_HOMED;
		state->moving = data->state_var & SUB_STATE_MOTION_ACTIVE;
	} else if (has_field(fields, LINMOT_FIELD_STATUS_WORD)) {
		state->homed = data->status_word & LINMOT_STATUS_HOMED;
		state->moving = data->status_word & LINMOT_STATUS_MOTION_ACTIVE;
	} else if (has_field(fields, LINMOT_FIELD_WARN_WORD)) {
		state->homed = !(data->warn_word & WARNING_NOT_HOMED);
	}
}
