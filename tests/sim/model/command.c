// SPDX-License-Identifier: GPL-2.0-or-later
/* The command interface: the count handshake, decoding and refusals. */
#include <ctype.h>
#include <string.h>

#include "command.h"

/* 16-bit units in 32-bit ones: 0.1 mm, 1 mm/s and 0.1 m/s2 (canopen.txt 13). */
#define POSITION_16	1000.0
#define VELOCITY_16	1000.0
#define ACCELERATION_16 10000.0
#define JERK_SCALE	1000.0

#define STREAM_GROUP 0x03

static bool is_narrow(char letter)
{
	return letter >= 'a' && letter != 'l';
}

size_t sim_command_size(const struct sim_command *command)
{
	size_t size = 0;

	for (const char *letter = command->layout; *letter; letter++)
		size += is_narrow(*letter) ? 2 : 4;
	return size;
}

static void take_limit(struct sim_move *move, char letter, int32_t arg)
{
	const bool narrow = is_narrow(letter);
	const double magnitude = (uint32_t)arg;
	const double rate = magnitude * SIM_ACCELERATION_SCALE * (narrow ? ACCELERATION_16 : 1);

	switch (toupper(letter)) {
	case 'P':
		move->target = arg * (narrow ? POSITION_16 : 1);
		break;
	case 'V':
		move->velocity = magnitude * SIM_VELOCITY_SCALE * (narrow ? VELOCITY_16 : 1);
		break;
	case 'A':
		move->acceleration = rate;
		break;
	case 'E':
		move->acceleration = rate;
		move->deceleration = rate;
		break;
	case 'D':
		move->deceleration = rate;
		break;
	case 'J':
		move->jerk = magnitude * JERK_SCALE;
		break;
	}
}

static void decode(const struct sim_drive *drive, const uint8_t *params, struct sim_call *call)
{
	int32_t *arg = call->args;

	memset(call->args, 0, sizeof(call->args));
	call->move = (struct sim_move){ 0 };
	if (call->command.run != sim_run_stream) {
		take_limit(&call->move, 'V', sim_param_get(drive, UPID_PREDEF_VELOCITY));
		take_limit(&call->move, 'A', sim_param_get(drive, UPID_PREDEF_ACCELERATION));
		take_limit(&call->move, 'D', sim_param_get(drive, UPID_PREDEF_DECELERATION));
	}
	for (const char *letter = call->command.layout; *letter; letter++, arg++) {
		if (!is_narrow(*letter))
			*arg = (int32_t)sim_get_le32(params);
		else if (*letter == 's' || *letter == 'p')
			*arg = (int16_t)sim_get_le16(params);
		else
			*arg = sim_get_le16(params);
		params += is_narrow(*letter) ? 2 : 4;
		take_limit(&call->move, *letter, *arg);
	}
}

static bool allowed(struct sim_drive *drive, const struct sim_command *command)
{
	const enum sim_needs strict = drive->options.strict_state ? NEEDS_UNSAID : NEEDS_STATE;

	if (command->needs >= strict && drive->mc.state != STATE_ENABLED)
		sim_state_fail(drive, ERROR_WRONG_STATE);
	else if (command->needs >= NEEDS_HOMED && !drive->mc.homed)
		sim_state_fail(drive, ERROR_NOT_HOMED);
	else
		return true;
	return false;
}

static void carry_out(struct sim_drive *drive, const struct sim_call *call)
{
	if (call->command.run)
		call->command.run(drive, call);
	else
		drive->witness.decoded_only++;
}

void sim_command_run(struct sim_drive *drive, const struct sim_raw_command *raw)
{
	struct sim_call call;

	if (!sim_command_find(raw->header >> 4, &call.command) || !allowed(drive, &call.command))
		return;
	decode(drive, raw->params, &call);
	carry_out(drive, &call);
}

void sim_command_start(struct sim_drive *drive, const struct sim_raw_command *raw, size_t len,
		       bool from_table)
{
	struct sim_call call;

	if (!sim_command_find(raw->header >> 4, &call.command) ||
	    (raw->header >> 8 == STREAM_GROUP && !drive->options.streams)) {
		sim_state_fail(drive, ERROR_UNKNOWN_COMMAND);
		return;
	}
	if (sim_command_size(&call.command) > len) {
		sim_drive_violation(drive, "command %04Xh needs %zu parameter bytes, but got %zu",
				    raw->header, sim_command_size(&call.command), len);
		return;
	}
	if (!allowed(drive, &call.command))
		return;
	if (call.command.needs >= NEEDS_ENABLED && !from_table)
		sim_events_overrule(drive);

	decode(drive, raw->params, &call);
	if (call.command.when == WHEN_NOW)
		carry_out(drive, &call);
	else
		sim_events_arm(drive, raw, &call);
}

void sim_drive_command(struct sim_drive *drive, uint16_t header, const uint8_t *params, size_t len)
{
	struct sim_raw_command raw = { .header = header };
	struct sim_mc *mc = &drive->mc;

	if (!((header ^ mc->header) & SIM_COUNT_MASK) || drive->power != POWER_ON)
		return;
	sim_advance(drive);
	mc->header = header;
	sim_witness_event(drive, SIM_EVENT_COMMAND, header);
	if (header >> 4)
		sim_witness_command(drive);
	if (!mc->running || mc->error)
		return;
	len = MIN(len, sizeof(raw.params));
	if (len)
		memcpy(raw.params, params, len);
	sim_command_start(drive, &raw, len, false);
}
