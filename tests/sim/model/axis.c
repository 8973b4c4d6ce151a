// SPDX-License-Identifier: GPL-2.0-or-later
/* Trajectories, in closed form. A free slider follows the demand position exactly. */
#include <math.h>

#include "internal.h"

/* The simulator's own: no set-point may run away faster than 5 m/s. */
#define FASTEST_SLIDER 5e7

static void set_motion(struct sim_drive *drive, enum sim_motion motion)
{
	struct sim_axis *axis = &drive->axis;

	axis->motion = motion;
	axis->start_ns = drive->time_ns;
	axis->origin = axis->demand;
	axis->start_velocity = axis->velocity;
	axis->segment_count = 0;
	axis->seconds = 0;
	axis->resumable = false;
}

void sim_axis_begin(struct sim_drive *drive, enum sim_motion motion)
{
	set_motion(drive, motion);
	drive->mc.strayed = motion == SIM_MOTION_CURVE || motion == SIM_MOTION_STREAM;
	drive->witness.motion_starts++;
	drive->witness.motion = sim_moment(drive);
	sim_witness_event(drive, SIM_EVENT_MOTION, motion);
}

void sim_axis_halt(struct sim_drive *drive)
{
	struct sim_axis *axis = &drive->axis;

	if (!sim_moving(drive))
		return;
	axis->motion = SIM_MOTION_NONE;
	axis->velocity = 0;
	axis->acceleration = 0;
	axis->rest_ns = drive->time_ns;
	drive->witness.standstill = (struct sim_moment){ drive->time_ns, drive->cycle };
	sim_witness_event(drive, SIM_EVENT_STANDSTILL, 0);
}

void sim_axis_let_go(struct sim_drive *drive)
{
	if (sim_slider_velocity(drive) != 0)
		drive->axis.coasts_until_ns = drive->time_ns + drive->options.coast_ns;
	sim_axis_halt(drive);
	drive->axis.demand = drive->axis.actual;
}

void sim_axis_redefine(struct sim_drive *drive, double position)
{
	sim_axis_halt(drive);
	drive->mc.has_vai = false;
	drive->mc.strayed = false;
	drive->axis.demand = position;
	drive->axis.actual = position;
	drive->axis.target = position;
}

static bool within_reach(const struct sim_drive *drive, double way, uint64_t duration_ns)
{
	return fabs(way) <=
	       drive->params.limits.following + FASTEST_SLIDER / NS_PER_S * (double)duration_ns;
}

bool sim_axis_can_follow(struct sim_drive *drive, double from, double to, uint64_t duration_ns)
{
	if (within_reach(drive, to - from, duration_ns))
		return true;
	sim_state_fail(drive, ERROR_FOLLOWING);
	return false;
}

static void add_segment(struct sim_axis *axis, double seconds, double acceleration)
{
	if (!(seconds > 0))
		return;
	axis->segments[axis->segment_count++] = (struct sim_segment){ seconds, acceleration };
	axis->seconds += seconds;
}

/* Returns the way covered. */
static double add_speed_change(struct sim_axis *axis, double from, double to, double rate)
{
	double seconds = fabs(to - from) / rate;

	add_segment(axis, seconds, copysign(rate, to - from));
	return (from + to) / 2 * seconds;
}

/* Velocity and acceleration limited, from any velocity. An axis that cannot stop in time turns. */
static void plan_ramp(struct sim_axis *axis, const struct sim_move *move)
{
	const double acc = move->acceleration;
	const double dec = move->deceleration;
	double way = move->target - axis->demand;
	double velocity = axis->velocity;
	double peak;

	if (velocity * way < 0 || velocity * velocity / (2 * dec) > fabs(way)) {
		way -= add_speed_change(axis, velocity, 0, dec);
		velocity = 0;
	}
	peak = sqrt((2 * fabs(way) * acc + velocity * velocity) * dec / (acc + dec));
	peak = copysign(MIN(peak, move->velocity), way);
	if (peak == 0)
		return;
	way -= add_speed_change(axis, velocity, peak, fabs(peak) > fabs(velocity) ? acc : dec);
	add_segment(axis, way / peak - fabs(peak) / (2 * dec), 0);
	add_speed_change(axis, peak, 0, dec);
}

/* The shortest time in which the shape keeps to each of its limits. */
static double shape_seconds(enum sim_motion shape, double way, const struct sim_move *move)
{
	if (shape == SIM_MOTION_SINE)
		return fmax(M_PI / 2 * way / move->velocity,
			    M_PI * sqrt(way / (2 * move->acceleration)));
	return fmax(fmax(2 * way / move->velocity, sqrt(2 * M_PI * way / move->acceleration)),
		    cbrt(4 * M_PI * M_PI * way / move->jerk));
}

void sim_axis_move(struct sim_drive *drive, enum sim_motion shape, const struct sim_move *move)
{
	struct sim_axis *axis = &drive->axis;

	if (!(move->velocity > 0 && move->acceleration > 0 && move->deceleration > 0) ||
	    (shape == SIM_MOTION_BESTEHORN && !(move->jerk > 0))) {
		sim_drive_violation(drive, "a move with a limit of 0 would never arrive");
		return;
	}
	sim_axis_begin(drive, shape);
	axis->move = *move;
	axis->target = move->target;
	axis->resumable = shape == SIM_MOTION_RAMP;
	if (shape == SIM_MOTION_RAMP)
		plan_ramp(axis, move);
	else
		axis->seconds = shape_seconds(shape, fabs(move->target - axis->demand), move);
}

void sim_axis_move_in(struct sim_drive *drive, double target, uint64_t duration_ns)
{
	sim_axis_begin(drive, SIM_MOTION_SINE);
	drive->axis.target = target;
	drive->axis.seconds = (double)duration_ns / NS_PER_S;
}

void sim_axis_brake(struct sim_drive *drive, double deceleration)
{
	struct sim_axis *axis = &drive->axis;

	axis->target = axis->demand;
	if (!sim_moving(drive))
		return;
	if (!(deceleration > 0) || drive->defects.blocked) {
		sim_axis_halt(drive);
		return;
	}
	set_motion(drive, SIM_MOTION_RAMP);
	axis->target += add_speed_change(axis, axis->velocity, 0, deceleration);
}

void sim_axis_run(struct sim_drive *drive, double velocity, double acceleration)
{
	struct sim_axis *axis = &drive->axis;

	if (velocity == 0) {
		sim_axis_brake(drive, acceleration);
		return;
	}
	if (sim_moving(drive))
		set_motion(drive, SIM_MOTION_RAMP);
	else
		sim_axis_begin(drive, SIM_MOTION_RAMP);
	if (acceleration > 0)
		add_speed_change(axis, axis->velocity, velocity, acceleration);
	else
		axis->start_velocity = velocity;
	add_segment(axis, INFINITY, 0);
}

void sim_axis_curve(struct sim_drive *drive, const struct sim_curve_run *run)
{
	const struct sim_curve *curve = sim_curve_find(drive, run->id);
	struct sim_axis *axis = &drive->axis;

	if (!sim_axis_can_follow(drive, axis->demand,
				 run->offset + run->amplitude * sim_curve_sample(curve, 0), 0))
		return;
	sim_axis_begin(drive, SIM_MOTION_CURVE);
	axis->curve = *run;
	axis->seconds = run->seconds;
	axis->target = run->offset + run->amplitude * sim_curve_sample(curve, 1);
}

static void follow_ramp(struct sim_axis *axis, double seconds)
{
	axis->demand = axis->origin;
	axis->velocity = axis->start_velocity;
	for (unsigned int i = 0; i < axis->segment_count && seconds > 0; i++) {
		double t = MIN(seconds, axis->segments[i].seconds);

		axis->acceleration = axis->segments[i].acceleration;
		axis->demand += (axis->velocity + axis->acceleration * t / 2) * t;
		axis->velocity += axis->acceleration * t;
		seconds -= t;
	}
}

static void follow_shape(struct sim_axis *axis, double seconds)
{
	const double way = axis->target - axis->origin;
	const double omega = (axis->motion == SIM_MOTION_SINE ? M_PI : 2 * M_PI) / axis->seconds;
	const double sine = sin(omega * seconds);
	const double cosine = cos(omega * seconds);

	if (axis->motion == SIM_MOTION_SINE) {
		axis->demand = axis->origin + way / 2 * (1 - cosine);
		axis->velocity = way / 2 * omega * sine;
		axis->acceleration = way / 2 * omega * omega * cosine;
	} else {
		axis->demand = axis->origin + way * (seconds / axis->seconds - sine / (2 * M_PI));
		axis->velocity = way / axis->seconds * (1 - cosine);
		axis->acceleration = way / axis->seconds * omega * sine;
	}
}

static void follow_curve(struct sim_drive *drive, double seconds, double step_seconds)
{
	struct sim_axis *axis = &drive->axis;
	const struct sim_curve *curve = sim_curve_find(drive, axis->curve.id);
	double position;

	if (!curve) {
		sim_state_fail(drive, ERROR_NO_CURVE);
		return;
	}
	position = axis->curve.offset +
		   axis->curve.amplitude * sim_curve_sample(curve, seconds / axis->seconds);
	axis->velocity = (position - axis->demand) / step_seconds;
	axis->acceleration = 0;
	axis->demand = position;
}

/* Past a limit only the way back is free, so an axis can be recovered. */
static void move_slider(struct sim_drive *drive, uint64_t duration_ns)
{
	const struct sim_limits *limits = &drive->params.limits;
	struct sim_axis *axis = &drive->axis;
	const double from = axis->actual;
	const double step = axis->demand - from;

	if (sim_slider_held(drive)) {
		sim_axis_can_follow(drive, axis->actual, axis->demand, 0);
		return;
	}
	if (drive->mc.state != STATE_HOMING && !within_reach(drive, step, duration_ns)) {
		sim_axis_let_go(drive);
		sim_state_fail(drive, ERROR_FOLLOWING);
		return;
	}
	axis->actual = axis->demand;
	drive->witness.travel += fabs(step);
	if (from > drive->options.limit_in && axis->actual <= drive->options.limit_in)
		sim_state_limit_switch(drive, ERROR_LIMIT_SWITCH_IN);
	if (from < drive->options.limit_out && axis->actual >= drive->options.limit_out)
		sim_state_limit_switch(drive, ERROR_LIMIT_SWITCH_OUT);
	if (!drive->mc.homed || drive->mc.error || limits->modulo)
		return;
	if (step < 0 && axis->actual < limits->min_position - 0.5)
		sim_state_fail(drive, ERROR_BELOW_MINIMUM);
	else if (step > 0 && axis->actual > limits->max_position + 0.5)
		sim_state_fail(drive, ERROR_ABOVE_MAXIMUM);
}

static bool arrived(const struct sim_drive *drive, double seconds)
{
	const struct sim_axis *axis = &drive->axis;

	if (axis->motion == SIM_MOTION_STREAM)
		return axis->stream.closing &&
		       drive->time_ns > axis->stream.due_ns + axis->stream.period_ns / 2;
	return seconds >= axis->seconds;
}

static double elapsed_seconds(const struct sim_drive *drive)
{
	return (double)(drive->time_ns - drive->axis.start_ns) / NS_PER_S;
}

void sim_axis_step(struct sim_drive *drive, uint64_t from_ns)
{
	struct sim_axis *axis = &drive->axis;
	const double seconds = elapsed_seconds(drive);

	if (!sim_moving(drive)) {
		if (axis->actual != axis->demand)
			move_slider(drive, drive->time_ns - from_ns);
		return;
	}
	if (axis->motion == SIM_MOTION_STREAM) {
		sim_stream_step(drive, from_ns);
	} else if (seconds >= axis->seconds) {
		/* A frozen axis keeps a target that it has not reached. */
		follow_ramp(axis, axis->seconds);
		if (!drive->mc.resume)
			axis->demand = axis->target;
		axis->velocity = 0;
	} else if (axis->motion == SIM_MOTION_RAMP) {
		follow_ramp(axis, seconds);
	} else if (axis->motion == SIM_MOTION_CURVE) {
		follow_curve(drive, seconds, (double)(drive->time_ns - from_ns) / NS_PER_S);
	} else {
		follow_shape(axis, seconds);
	}
	move_slider(drive, drive->time_ns - from_ns);

	/* An error on the way has begun another motion, with its own start. */
	if (arrived(drive, elapsed_seconds(drive)))
		sim_axis_halt(drive);
}
