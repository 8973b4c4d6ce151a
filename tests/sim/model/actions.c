// SPDX-License-Identifier: GPL-2.0-or-later
/* What the motion commands do, apart from those of the command table. */
#include <math.h>

#include "command.h"

#define CURVE_X_LENGTH	     32
#define CURVE_TIME_UNIT_S    1e-5
#define CURVE_TIME_SCALE_ONE 10000.0
#define CURVE_AMPLITUDE_ONE  1000.0
#define CURVE_AMPLITUDE_MAX  20.0

void sim_run_nothing(struct sim_drive *drive, const struct sim_call *call)
{
}

void sim_run_control_word(struct sim_drive *drive, const struct sim_call *call)
{
	sim_state_word(drive, (uint16_t)call->args[0]);
}

void sim_run_write_param(struct sim_drive *drive, const struct sim_call *call)
{
	sim_param_write_live(drive, (uint16_t)call->args[0], (uint32_t)call->args[1]);
}

void sim_run_clear_event(struct sim_drive *drive, const struct sim_call *call)
{
	drive->mc.pending_when = WHEN_NOW;
}

void sim_run_master_homing(struct sim_drive *drive, const struct sim_call *call)
{
	const int32_t home = sim_param_get(drive, UPID_HOME_POSITION);
	const double slider = sim_param_get(drive, UPID_SLIDER_HOME_POSITION);

	/* The manual does not say how 13CAh is worked out: it is moved by the way from home. */
	sim_param_set(drive, UPID_SLIDER_HOME_POSITION,
		      sim_counts(slider + drive->axis.actual - home));
	sim_param_set(drive, UPID_HOME_POSITION, call->args[0]);
	sim_axis_redefine(drive, call->args[0]);
	drive->mc.homed = true;
}

/* A count other than 0 looks new after each boot, and so resets the drive again. */
void sim_run_reset(struct sim_drive *drive, const struct sim_call *call)
{
	sim_system_reset(drive);
}

static double move_base(const struct sim_drive *drive, unsigned int from)
{
	switch (from) {
	case FROM_DEMAND:
		return drive->axis.demand;
	case FROM_TARGET:
		if (drive->mc.has_vai && drive->options.target_outlives)
			return drive->mc.vai.target;
		return drive->axis.target;
	case FROM_ACTUAL:
		return drive->axis.actual;
	case FROM_VARIABLE_1:
		return sim_param_get(drive, UPID_TABLE_VARIABLE_1);
	case FROM_VARIABLE_2:
		return sim_param_get(drive, UPID_TABLE_VARIABLE_2);
	default:
		return 0;
	}
}

void sim_run_move(struct sim_drive *drive, const struct sim_call *call)
{
	const unsigned int variant = call->command.variant;
	enum sim_motion shape = SIM_MOTION_RAMP;
	struct sim_move move = call->move;

	if (variant & MOVE_SINE)
		shape = SIM_MOTION_SINE;
	else if (variant & MOVE_BESTEHORN)
		shape = SIM_MOTION_BESTEHORN;
	if (shape != SIM_MOTION_RAMP && call->command.when == WHEN_NOW && sim_moving(drive))
		sim_drive_violation(drive, "command %03Xxh comes before the last motion has ended",
				    call->command.id);
	if ((variant & MOVE_ENDS_INDEXING) && drive->mc.pending_when == WHEN_ENCODER_MOVES)
		drive->mc.pending_when = WHEN_NOW;
	if (variant & MOVE_FROM_SLIDER) {
		drive->axis.demand = drive->axis.actual;
		drive->axis.velocity = sim_slider_velocity(drive);
	}
	if (variant & MOVE_FROM_REST)
		drive->axis.velocity = 0;
	move.target += move_base(drive, variant & FROM_MASK);
	drive->mc.vai = move;
	drive->mc.has_vai = true;
	sim_axis_move(drive, shape, &move);
}

void sim_run_stop(struct sim_drive *drive, const struct sim_call *call)
{
	sim_axis_brake(drive, call->move.deceleration);
}

void sim_run_quick_stop(struct sim_drive *drive, const struct sim_call *call)
{
	sim_axis_brake(drive, SIM_QUICK_STOP_DECELERATION);
}

void sim_run_change_limits(struct sim_drive *drive, const struct sim_call *call)
{
	struct sim_move move = call->move;

	move.target = drive->axis.target;
	if (drive->axis.resumable)
		sim_axis_move(drive, SIM_MOTION_RAMP, &move);
}

void sim_run_endless(struct sim_drive *drive, const struct sim_call *call)
{
	sim_axis_run(drive, call->command.variant ? -call->move.velocity : call->move.velocity,
		     call->move.acceleration);
}

void sim_run_stream(struct sim_drive *drive, const struct sim_call *call)
{
	const bool wide = call->command.variant & STREAM_WIDE_RANGE;
	const struct sim_stream_rules rules = {
		.shortest_ns = wide ? 400 * NS_PER_US : 2 * NS_PER_MS,
		.longest_ns = wide ? 10 * NS_PER_MS : 5 * NS_PER_MS,
		.configured_period = call->command.variant & STREAM_CONFIGURED,
	};

	sim_stream_point(drive, call->move.target, &rules);
}

void sim_run_stream_stop(struct sim_drive *drive, const struct sim_call *call)
{
	sim_stream_close(drive);
}

static double amplitude_for(double way, double stroke)
{
	if (way == 0)
		return 0;
	return stroke == 0 ? INFINITY : way / stroke;
}

static void shape_curve(const struct sim_drive *drive, const struct sim_call *call,
			const struct sim_curve *curve, struct sim_curve_run *run)
{
	const unsigned int variant = call->command.variant;
	const double first = sim_curve_sample(curve, 0);
	const double stroke = sim_curve_sample(curve, 1) - first;
	const double way = call->args[1] - drive->axis.demand;

	if (variant == CURVE_TO_POSITION || variant == CURVE_TO_POSITION_IN_TIME)
		run->amplitude = amplitude_for(way, stroke);
	if (variant == CURVE_TIME_SCALED || variant == CURVE_IN_TIME) {
		run->offset = call->args[1];
		run->amplitude = call->args[3] / CURVE_AMPLITUDE_ONE;
	} else if (variant == CURVE_FROM_ACTUAL && drive->options.curve_jumps) {
		run->offset = drive->axis.demand;
	} else if (variant != CURVE_PLAIN) {
		run->offset = drive->axis.demand - run->amplitude * first;
	}

	/* The reference does not say whether the time scale is of the speed; it is taken so. */
	if (variant == CURVE_TIME_SCALED)
		run->seconds *= call->args[2] ? CURVE_TIME_SCALE_ONE / call->args[2] : 0;
	else if (variant == CURVE_TO_POSITION_IN_TIME || variant == CURVE_IN_TIME)
		run->seconds = call->args[2] * CURVE_TIME_UNIT_S;
}

void sim_run_curve(struct sim_drive *drive, const struct sim_call *call)
{
	struct sim_curve_run run = { .id = (uint16_t)call->args[0], .amplitude = 1 };
	const struct sim_curve *curve = sim_curve_find(drive, run.id);

	if (!curve) {
		sim_state_fail(drive, ERROR_NO_CURVE);
		return;
	}
	run.seconds = sim_get_le32(curve->info + CURVE_X_LENGTH) * CURVE_TIME_UNIT_S;
	shape_curve(drive, call, curve, &run);
	if (fabs(run.amplitude) > CURVE_AMPLITUDE_MAX)
		sim_state_fail(drive, ERROR_CURVE_AMPLITUDE);
	else if (run.seconds <= 0)
		sim_drive_violation(drive, "curve %u is to run in no time", run.id);
	else
		sim_axis_curve(drive, &run);
}

void sim_run_patch_curve(struct sim_drive *drive, const struct sim_call *call)
{
	struct sim_curve *curve = sim_curve_find(drive, (uint16_t)call->args[0]);
	const bool info = call->command.variant == SIM_CURVE_INFO;
	const size_t offset = (size_t)call->args[1];
	const size_t len = sim_command_size(&call->command) - 2 * sizeof(uint16_t);
	uint8_t *bytes;

	if (!curve) {
		sim_state_fail(drive, ERROR_NO_CURVE);
		return;
	}
	if (offset + len > (info ? SIM_CURVE_INFO_SIZE : curve->data_size)) {
		sim_drive_violation(drive, "offset %zu lies outside curve %d", offset,
				    call->args[0]);
		return;
	}
	bytes = (info ? curve->info : curve->data) + offset;
	if (len == sizeof(uint16_t))
		sim_put_le16(bytes, (uint16_t)call->args[2]);
	for (size_t i = 0; i < len / sizeof(uint32_t); i++)
		sim_put_le32(bytes + i * sizeof(uint32_t), (uint32_t)call->args[2 + i]);
}
