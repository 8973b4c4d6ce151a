// SPDX-License-Identifier: GPL-2.0-or-later
/* io.linmotd1.Motion */
#include <errno.h>

#include "core/failure.h"
#include "core/mailbox.h"
#include "motion/interfaces.h"
#include "motion/owner.h"
#include "services/parameters.h"

#define INDEX_HOMING_METHOD 0x6098

#define DURATION_MAX_NS (INT64_C(86400) * 1000000000)
#define STOP_WAIT_US	(15 * US_PER_S)

static int run_request(struct motion *motion, int (*request)(struct linmot_axis *axis))
{
	return motion_requested(motion, request(motion->axis)) ?: motion_finish(motion, 1);
}

#define REQUEST_METHOD(name, flags, begin)                                                      \
	static int do_##name(struct call *call)                                                 \
	{                                                                                       \
		__automotion struct motion motion = {};                                         \
                                                                                                \
		return begin(&motion, call->drive) ?: run_request(&motion, linmot_axis_##name); \
	}                                                                                       \
	CALL_METHOD(method_##name, flags, do_##name)

REQUEST_METHOD(enable, 0, motion_begin)
REQUEST_METHOD(disable, CALL_URGENT, motion_begin_stop)
REQUEST_METHOD(acknowledge, 0, motion_begin)
REQUEST_METHOD(home, 0, motion_begin)

static int stop_through_kernel(struct drive *drive)
{
	uint64_t deadline_us = task_now_us() + STOP_WAIT_US;
	struct linmot_input sample;
	int err = drive_stop(drive);

	if (err)
		return err;
	do {
		err = drive_wait_sample(drive, &sample, deadline_us);
	} while (!err && sample.flags & LINMOT_INPUT_STOPPING);

	if (err && !drive_sample(drive, &sample) && sample.flags & LINMOT_INPUT_STOP_IGNORED)
		return fail(
			-ETIMEDOUT,
			"the drive ignored the stop and may still move; check that no parameter or tool overrides its control word");
	return err;
}

static int stop_with(struct call *call, int (*request)(struct linmot_axis *axis))
{
	__automotion struct motion motion = {};
	int err = motion_begin_stop(&motion, call->drive);

	err = err ?: run_request(&motion, request);
	/* Another program may be moving it, even before this daemon has adopted it. */
	if (err == -EBUSY || (!motion.axis && call->drive->link == LINMOT_LINK_ONLINE))
		return stop_through_kernel(call->drive);
	return err;
}

static int do_stop(struct call *call)
{
	return stop_with(call, linmot_axis_stop);
}

static int do_abort(struct call *call)
{
	return stop_with(call, linmot_axis_abort);
}

static int do_freeze(struct call *call)
{
	__automotion struct motion motion = {};
	int frozen, err = marshalled(sd_bus_message_read(call->message, "b", &frozen));

	err = err ?: motion_begin(&motion, call->drive);
	return err ?: motion_check(&motion, linmot_axis_freeze(motion.axis, frozen));
}

static int do_set_channel(struct call *call)
{
	__automotion struct motion motion = {};
	uint32_t channel;
	int32_t value;
	int err = marshalled(sd_bus_message_read(call->message, "ui", &channel, &value));

	err = err ?: motion_begin(&motion, call->drive);
	if (err)
		return err;
	/* A drive that is off takes a channel's value with the outputs that keep it off. */
	if (!linmot_axis_state(motion.axis)->enabled &&
	    !linmot_axis_sample(motion.axis)->stop_cause &&
	    linmot_axis_update(motion.axis) != LINMOT_BUSY)
		err = motion_requested(&motion, linmot_axis_disable(motion.axis));
	err = err ?: motion_check(&motion, linmot_axis_set_channel(motion.axis, channel, value));
	if (!err && motion.request)
		err = motion_finish(&motion, 1);
	return err ?: motion_flush(&motion);
}

static int do_set_homing_method(struct call *call)
{
	const char *names[UINT8_MAX] = {}, *name;
	struct linmot_layout layout;
	int method, err = marshalled(sd_bus_message_read(call->message, "s", &name));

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
	__automotion struct motion motion = {};
	const char *name;
	int routine, err = marshalled(sd_bus_message_read(call->message, "s", &name));

	routine = err ?: choose_word("routine", name, names);
	if (routine < 0)
		return routine;
	err = motion_begin(&motion, call->drive);
	err = err ?: motion_requested(&motion, linmot_axis_routine(motion.axis, routine));
	return err ?: motion_finish(&motion, 1);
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
	__automotion struct motion motion = {};
	double position_mm;
	int rounded, err = marshalled(sd_bus_message_read(call->message, "d", &position_mm));

	err = err ?: motion_position(position_mm, &move);
	err = err ?: motion_read_speeds(call->message, &move);
	err = err ?: motion_begin(&motion, call->drive);
	rounded = err ?: motion_requested(&motion, linmot_axis_move(motion.axis, &move, &sent));
	if (rounded < 0)
		return rounded;
	return motion_finish(&motion, 1) ?: reply_rounded(call->reply, rounded, &sent);
}

static int do_move(struct call *call)
{
	return move_with(call, 0);
}

static int do_move_by(struct call *call)
{
	return move_with(call, LINMOT_MOVE_RELATIVE);
}

static int do_command(struct call *call)
{
	__automotion struct motion motion = {};
	struct linmot_command command;
	struct linmot_layout layout;
	char problem[400];
	const char *text;
	int err = marshalled(sd_bus_message_read(call->message, "s", &text));

	err = err ?: drive_layout(call->drive, &layout);
	if (err)
		return err;
	err = linmot_command_parse(&command, text, &layout.traits, problem, sizeof(problem));
	if (err)
		return fail(err, "%s", problem);

	err = motion_begin(&motion, call->drive);
	err = err ?: motion_requested(&motion, linmot_axis_command(motion.axis, &command, 0));
	return err ?: motion_finish(&motion, 1);
}

static int read_duration(struct call *call, uint64_t *duration_us)
{
	int64_t duration_ns = 0;
	double seconds;
	int err = marshalled(sd_bus_message_read(call->message, "d", &seconds));

	if (!err && seconds != 0)
		err = motion_counts("duration", LINMOT_QUANTITY_TIME, "s", seconds, 1000,
				    DURATION_MAX_NS, &duration_ns);
	*duration_us = duration_ns / 1000;
	return err;
}

/* Lets an endless motion go on, for ever if @duration_us is 0, and stops it. */
static int go_on(struct motion *motion, uint64_t duration_us, bool ends_by_itself)
{
	uint64_t end_us = duration_us ? task_now_us() + duration_us : TASK_FOREVER;
	int ret;

	do {
		ret = motion_step(motion, 1);
		if (!ret && ends_by_itself)
			return 0;
	} while (ret >= 0 && task_now_us() < end_us);
	return motion_halt(motion, 1, ret < 0 ? ret : 0);
}

static int do_jog(struct call *call)
{
	__automotion struct motion motion = {};
	enum linmot_routine routine;
	uint64_t duration_us;
	int32_t direction;
	int err = marshalled(sd_bus_message_read(call->message, "i", &direction));

	err = err ?: read_duration(call, &duration_us);
	if (err)
		return err;
	if (direction != 1 && direction != -1)
		return fail(-EINVAL, "%d is no direction; give 1 or -1", direction);
	routine = direction > 0 ? LINMOT_ROUTINE_JOG_PLUS : LINMOT_ROUTINE_JOG_MINUS;

	err = motion_begin(&motion, call->drive);
	err = err ?: motion_requested(&motion, linmot_axis_routine(motion.axis, routine));
	return err ?: go_on(&motion, duration_us, true);
}

static int do_run(struct call *call)
{
	__automotion struct motion motion = {};
	int64_t velocity = 0, acceleration = 0;
	double m_per_s, m_per_s2;
	uint64_t duration_us = 0;
	int err = marshalled(sd_bus_message_read(call->message, "dd", &m_per_s, &m_per_s2));

	err = err ?: read_duration(call, &duration_us);
	if (!err)
		err = motion_counts("velocity", LINMOT_QUANTITY_VELOCITY, "m/s", m_per_s,
				    -INT32_MAX, INT32_MAX, &velocity);
	if (!err && m_per_s2 != 0)
		err = motion_counts("acceleration", LINMOT_QUANTITY_ACCELERATION, "m/s2", m_per_s2,
				    1, INT32_MAX, &acceleration);
	err = err ?: motion_begin(&motion, call->drive);
	if (!err)
		err = motion_requested(&motion, linmot_axis_run(motion.axis, (int32_t)velocity,
								acceleration));
	return err ?: go_on(&motion, duration_us, false);
}

CALL_METHOD(method_stop, CALL_URGENT, do_stop)
CALL_METHOD(method_abort, CALL_URGENT, do_abort)
CALL_METHOD(method_freeze, 0, do_freeze)
CALL_METHOD(method_set_channel, 0, do_set_channel)
CALL_METHOD(method_set_homing_method, CALL_LOCK, do_set_homing_method)
CALL_METHOD(method_routine, 0, do_routine)
CALL_METHOD(method_move, 0, do_move)
CALL_METHOD(method_move_by, 0, do_move_by)
CALL_METHOD(method_command, 0, do_command)
CALL_METHOD(method_jog, 0, do_jog)
CALL_METHOD(method_run, 0, do_run)
JOB_METHOD(method_play, "play", CALL_BOUND, motion_play)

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

const struct extension motion_extension = {
	.interface = DBUS_NAME ".Motion",
	.vtable = vtable,
	.state_size = sizeof(struct motion_owner),
};
