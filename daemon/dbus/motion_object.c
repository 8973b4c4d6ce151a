// SPDX-License-Identifier: GPL-2.0-or-later
/* io.linmotd1.Motion */
#include <errno.h>
#include <string.h>

#include "base/failure.h"
#include "core/mailbox.h"
#include "dbus/motion.h"
#include "motion/play.h"
#include "motion/stop.h"
#include "motion/table.h"
#include "services/limits.h"
#include "services/parameters.h"
#include "services/table.h"

#define INDEX_HOMING_METHOD 0x6098

#define COMMAND_WRITE_PARAMETER 0x0020

#define DURATION_MAX_NS (INT64_C(86400) * 1000000000)

static int await_stop(struct call *call)
{
	return motion_wait_stopped(call->drive);
}

static int await_kernels_stop(struct call *call)
{
	bool disable = sd_bus_message_is_method_call(call->message, NULL, "Disable") > 0;

	return motion_wait_stopped_by_kernel(call->drive, disable ? MOTION_DISABLE : MOTION_STOP);
}

/* The stop is made here. The call is only for the reply, and may be refused or never run. */
static int stop(sd_bus_message *message, struct drive *drive, enum motion_stop level)
{
	int ret = motion_stop(drive, level, call_now());

	if (ret < 0)
		return call_refuse(message, ret);
	return call_start(message, drive, CALL_URGENT,
			  ret == MOTION_STOP_BY_KERNEL ? await_kernels_stop : await_stop);
}

static int method_stop(sd_bus_message *message, void *drive, sd_bus_error *error)
{
	return stop(message, drive, MOTION_STOP);
}

static int method_abort(sd_bus_message *message, void *drive, sd_bus_error *error)
{
	return stop(message, drive, MOTION_ABORT);
}

static int method_disable(sd_bus_message *message, void *drive, sd_bus_error *error)
{
	return stop(message, drive, MOTION_DISABLE);
}

static int do_resume(struct call *call)
{
	return motion_resume(CALLER_OF(call), call->drive);
}

static int method_freeze(sd_bus_message *message, void *drive, sd_bus_error *error)
{
	int frozen, ret = sd_bus_message_read(message, "b", &frozen);

	if (ret < 0)
		return ret;
	return frozen ? stop(message, drive, MOTION_FREEZE) :
			call_start(message, drive, 0, do_resume);
}

static int do_enable(struct call *call)
{
	return motion_switch(CALLER_OF(call), call->drive, linmot_axis_enable);
}

static int do_acknowledge(struct call *call)
{
	return motion_switch(CALLER_OF(call), call->drive, linmot_axis_acknowledge);
}

static int do_home(struct call *call)
{
	return motion_routine(CALLER_OF(call), call->drive, LINMOT_ROUTINE_HOME);
}

static int do_set_channel(struct call *call)
{
	uint32_t channel;
	int32_t value;
	int err = call_read(call, "ui", &channel, &value);

	return err ?: motion_set_channel(CALLER_OF(call), call->drive, channel, value);
}

static int do_set_homing_method(struct call *call)
{
	const char *names[UINT8_MAX] = {}, *name;
	struct linmot_layout layout;
	int method, err = call_read(call, "s", &name);

	if (err)
		return err;
	for (unsigned int i = 0; linmot_homing_method_name(i); i++)
		names[i] = linmot_homing_method_name(i);
	method = choose_word("homing method", name, names);
	if (method < 0)
		return method;
	err = drive_check_online(call->drive) ?: drive_layout(call->drive, &layout);
	if (err)
		return err;
	if (layout.fields & LINMOT_FIELD_BIT(LINMOT_FIELD_DS402_CONTROL))
		return mailbox_sdo_write(call->drive, INDEX_HOMING_METHOD, 0, method, 1);
	if (call->drive->model.generation == DRIVE_GENERATION_B1100)
		return fail(
			-EOPNOTSUPP,
			"a B1100's UPID for the homing method is not known; set it by its number");
	return parameter_write(call->drive, LINMOT_UPID_HOMING_METHOD, STORE_RAM, method);
}

static int do_routine(struct call *call)
{
	static const char *const names[] = {
		[LINMOT_ROUTINE_HOME] = "home",
		[LINMOT_ROUTINE_GO_TO_POSITION] = "go-to-position",
		[LINMOT_ROUTINE_INITIAL_POSITION] = "initial-position",
		[LINMOT_ROUTINE_CLEARANCE_CHECK] = "clearance-check",
		[LINMOT_ROUTINE_PHASE_SEARCH] = "phase-search",
		NULL,
	};
	const char *name;
	int routine, err = call_read(call, "s", &name);

	routine = err ?: choose_word("routine", name, names);
	return routine < 0 ? routine : motion_routine(CALLER_OF(call), call->drive, routine);
}

static int reply_rounded(sd_bus_message *reply, bool rounded, const struct linmot_move *sent)
{
	double m_per_s = linmot_m_per_s(1), m_per_s2 = linmot_m_per_s2(1);

	if (!rounded)
		return marshalled(sd_bus_message_append(reply, "a{sd}", 0));
	return marshalled(sd_bus_message_append(reply, "a{sd}", 4, "position_mm",
						linmot_to_mm(sent->position), "velocity_m_s",
						sent->velocity / m_per_s, "acceleration_m_s2",
						sent->acceleration / m_per_s2, "deceleration_m_s2",
						sent->deceleration / m_per_s2));
}

static int move_with(struct call *call, uint32_t flags)
{
	struct linmot_move move = { .flags = flags }, sent = {};
	double position_mm;
	int rounded, err = call_read(call, "d", &position_mm);

	err = err ?: motion_position(position_mm, &move);
	err = err ?: motion_read_speeds(call->message, &move);
	rounded = err ?: motion_move(CALLER_OF(call), call->drive, &move, &sent);
	return rounded < 0 ? rounded : reply_rounded(call->reply, rounded, &sent);
}

static int do_move(struct call *call)
{
	return move_with(call, 0);
}

static int do_move_by(struct call *call)
{
	return move_with(call, LINMOT_MOVE_RELATIVE);
}

/* On a drive whose table cannot be read, @set stays empty. */
static int load_table(struct call *call, uint16_t first, struct entry_set *set)
{
	struct drive *drive = call->drive;
	int err = drive_lock(drive);

	if (err)
		return err;
	err = motion_table_load(CALLER_OF(call), drive, first, set, table_read);
	drive_unlock(drive);
	if (err != -EOPNOTSUPP && err != -EREMOTEIO)
		return err;
	memset(set, 0, sizeof(*set));
	return 0;
}

static int send_command(struct call *call, const struct linmot_command *command,
			const struct linmot_traits *traits, bool detach)
{
	int64_t values[LINMOT_COMMAND_PARAMETERS_MAX] = {};
	struct entry_set set = {};
	struct linmot_effect effect;
	int err = 0;

	linmot_command_decode(command, values);
	linmot_command_effect(command, traits, &effect);
	if (effect.flags & LINMOT_EFFECT_STARTS_TABLE && values[0] >= 1 &&
	    values[0] <= ENTRY_ID_MAX) {
		err = load_table(call, values[0], &set);
		if (!err && !detach && effect.completion == LINMOT_COMPLETION_TABLE)
			return motion_table_run(CALLER_OF(call), call->drive, values[0], &set);
	}
	err = err ?: motion_command(CALLER_OF(call), call->drive, command, detach);
	if (!err && command->id == COMMAND_WRITE_PARAMETER &&
	    limits_depend_on(call->drive, values[0]))
		return limits_refresh(call->drive);
	return err;
}

static int command_with(struct call *call, bool detach)
{
	struct linmot_command command;
	struct linmot_layout layout;
	char problem[400];
	const char *text;
	int err = call_read(call, "s", &text);

	err = err ?: drive_layout(call->drive, &layout);
	if (err)
		return err;
	err = linmot_command_parse(&command, text, &layout.traits, problem, sizeof(problem));
	if (err)
		return fail(err, "%s", problem);
	return send_command(call, &command, &layout.traits, detach);
}

static int do_command(struct call *call)
{
	return command_with(call, false);
}

static int do_start(struct call *call)
{
	return command_with(call, true);
}

static int read_duration(struct call *call, uint64_t *duration_us)
{
	int64_t duration_ns = 0;
	double seconds;
	int err = call_read(call, "d", &seconds);

	if (!err && seconds != 0)
		err = motion_counts("duration", LINMOT_QUANTITY_TIME, "s", seconds, 1000,
				    DURATION_MAX_NS, &duration_ns);
	*duration_us = duration_ns / 1000;
	return err;
}

static int do_jog(struct call *call)
{
	enum linmot_routine routine;
	uint64_t duration_us;
	int32_t direction;
	int err = call_read(call, "i", &direction);

	err = err ?: read_duration(call, &duration_us);
	if (err)
		return err;
	if (direction != 1 && direction != -1)
		return fail(-EINVAL, "%d is no direction; give 1 or -1", direction);
	routine = direction > 0 ? LINMOT_ROUTINE_JOG_PLUS : LINMOT_ROUTINE_JOG_MINUS;
	return motion_jog(CALLER_OF(call), call->drive, routine, duration_us);
}

static int do_run(struct call *call)
{
	int64_t velocity = 0, acceleration = 0;
	double m_per_s, m_per_s2;
	uint64_t duration_us = 0;
	int err = call_read(call, "dd", &m_per_s, &m_per_s2);

	err = err ?: read_duration(call, &duration_us);
	if (!err)
		err = motion_counts("velocity", LINMOT_QUANTITY_VELOCITY, "m/s", m_per_s,
				    -INT32_MAX, INT32_MAX, &velocity);
	if (!err && m_per_s2 != 0)
		err = motion_counts("acceleration", LINMOT_QUANTITY_ACCELERATION, "m/s2", m_per_s2,
				    1, INT32_MAX, &acceleration);
	return err   ?:
		       motion_run(CALLER_OF(call), call->drive, (int32_t)velocity, acceleration,
				  duration_us);
}

static int do_play(struct call *call)
{
	struct call_bytes csv;
	struct play play;
	const char *name;
	int mode, err = read_bytes(call->message, &csv);

	err = err ?: call_read(call, "s", &name);
	mode = err   ?:
		       choose_word("mode", name[0] ? name : play_mode_names[PLAY_AUTO],
				   play_mode_names);
	if (mode < 0)
		return mode;

	play = (struct play){ .csv = csv.data, .size = csv.size, .mode = mode };
	err = motion_play(CALLER_OF(call), call->drive, &play);
	err = err ?: result_add(call->reply, "mode", "s", play_mode_names[play.mode]);
	return err ?: result_add(call->reply, "period_ms", "d", (double)play.period_ns / 1e6);
}

CALL_METHOD(method_enable, 0, do_enable)
CALL_METHOD(method_acknowledge, 0, do_acknowledge)
CALL_METHOD(method_home, 0, do_home)
CALL_METHOD(method_set_channel, 0, do_set_channel)
CALL_METHOD(method_set_homing_method, CALL_LOCK, do_set_homing_method)
CALL_METHOD(method_routine, 0, do_routine)
CALL_METHOD(method_move, 0, do_move)
CALL_METHOD(method_move_by, 0, do_move_by)
CALL_METHOD(method_command, 0, do_command)
CALL_METHOD(method_start, 0, do_start)
CALL_METHOD(method_jog, 0, do_jog)
CALL_METHOD(method_run, 0, do_run)
JOB_METHOD(method_play, "play", CALL_BOUND, do_play)

static const sd_bus_vtable vtable[] = {
	SD_BUS_VTABLE_START(0),
	SD_BUS_METHOD("Enable", NULL, NULL, method_enable, 0),
	SD_BUS_METHOD("Disable", NULL, NULL, method_disable, 0),
	SD_BUS_METHOD("Acknowledge", NULL, NULL, method_acknowledge, 0),
	SD_BUS_METHOD("Stop", NULL, NULL, method_stop, 0),
	SD_BUS_METHOD("Abort", NULL, NULL, method_abort, 0),
	SD_BUS_METHOD_WITH_ARGS("Freeze", SD_BUS_ARGS("b", frozen), SD_BUS_NO_RESULT, method_freeze,
				0),
	SD_BUS_METHOD("Home", NULL, NULL, method_home, 0),
	SD_BUS_METHOD_WITH_ARGS("SetHomingMethod", SD_BUS_ARGS("s", method), SD_BUS_NO_RESULT,
				method_set_homing_method, 0),
	SD_BUS_METHOD_WITH_ARGS("Routine", SD_BUS_ARGS("s", name), SD_BUS_NO_RESULT, method_routine,
				0),
	SD_BUS_METHOD_WITH_ARGS("Move",
				SD_BUS_ARGS("d", position_mm, "d", velocity_m_s, "d",
					    acceleration_m_s2, "d", deceleration_m_s2),
				SD_BUS_RESULT("a{sd}", rounded), method_move, 0),
	SD_BUS_METHOD_WITH_ARGS("MoveBy",
				SD_BUS_ARGS("d", distance_mm, "d", velocity_m_s, "d",
					    acceleration_m_s2, "d", deceleration_m_s2),
				SD_BUS_RESULT("a{sd}", rounded), method_move_by, 0),
	SD_BUS_METHOD_WITH_ARGS("Command", SD_BUS_ARGS("s", command), SD_BUS_NO_RESULT,
				method_command, 0),
	SD_BUS_METHOD_WITH_ARGS("Start", SD_BUS_ARGS("s", command), SD_BUS_NO_RESULT, method_start,
				0),
	SD_BUS_METHOD_WITH_ARGS("Jog", SD_BUS_ARGS("i", direction, "d", duration_s),
				SD_BUS_NO_RESULT, method_jog, 0),
	SD_BUS_METHOD_WITH_ARGS("Run",
				SD_BUS_ARGS("d", velocity_m_s, "d", acceleration_m_s2, "d",
					    duration_s),
				SD_BUS_NO_RESULT, method_run, 0),
	SD_BUS_METHOD_WITH_ARGS("Play", SD_BUS_ARGS("ay", file, "s", mode), SD_BUS_RESULT("o", job),
				method_play, 0),
	SD_BUS_METHOD_WITH_ARGS("SetChannel", SD_BUS_ARGS("u", channel, "i", value),
				SD_BUS_NO_RESULT, method_set_channel, 0),
	SD_BUS_VTABLE_END,
};

const struct interface motion_interface = { DBUS_NAME ".Motion", vtable, ON_DRIVE };
