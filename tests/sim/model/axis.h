/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Set-point generation. Positions count 0.1 um, as on the bus; velocities and accelerations are in
 * those counts per second and per second squared.
 */
#ifndef SIM_AXIS_H
#define SIM_AXIS_H

#include "drive.h"

#define SIM_COUNTS_PER_MM 10000.0
/* Per um/s and per 1e-5 m/s2, the units of motion commands. */
#define SIM_VELOCITY_SCALE     10.0
#define SIM_ACCELERATION_SCALE 100.0

#define SIM_RAMP_SEGMENTS 4
#define SIM_STREAM_POINTS 8

enum sim_motion {
	SIM_MOTION_NONE,
	SIM_MOTION_RAMP,
	SIM_MOTION_SINE,
	SIM_MOTION_BESTEHORN,
	SIM_MOTION_CURVE,
	SIM_MOTION_STREAM,
};

struct sim_move {
	double target;
	double velocity;
	double acceleration;
	double deceleration;
	double jerk;
};

struct sim_segment {
	double seconds;
	double acceleration;
};

struct sim_curve_run {
	uint16_t id;
	double offset;
	double amplitude;
	double seconds;
};

struct sim_stream {
	struct {
		double position;
		uint64_t due_ns;
	} points[SIM_STREAM_POINTS];
	unsigned int head;
	unsigned int count;
	uint64_t period_ns;
	uint64_t longest_period_ns;
	uint64_t arrival_ns;
	uint64_t due_ns;
	double last_position;
	/* No more points are owed: the motion ends with the last one. */
	bool closing;
};

struct sim_axis {
	enum sim_motion motion;
	double demand;
	double actual;
	double target;
	double velocity;
	double acceleration;

	/* When set-point generation last ended, and until when a slider that was let go moves. */
	uint64_t rest_ns;
	uint64_t coasts_until_ns;

	uint64_t start_ns;
	double origin;
	double start_velocity;
	double seconds;
	struct sim_segment segments[SIM_RAMP_SEGMENTS];
	unsigned int segment_count;
	/* The move under way, if it is one that a freeze would resume. */
	struct sim_move move;
	bool resumable;
	struct sim_curve_run curve;
	struct sim_stream stream;
};

/* Moves the axis from @from_ns on to the drive's present time. */
void sim_axis_step(struct sim_drive *drive, uint64_t from_ns);

void sim_axis_begin(struct sim_drive *drive, enum sim_motion motion);
void sim_axis_move(struct sim_drive *drive, enum sim_motion shape, const struct sim_move *move);
void sim_axis_move_in(struct sim_drive *drive, double target, uint64_t duration_ns);
void sim_axis_run(struct sim_drive *drive, double velocity, double acceleration);
void sim_axis_curve(struct sim_drive *drive, const struct sim_curve_run *run);
void sim_axis_brake(struct sim_drive *drive, double deceleration);

/* Ends set-point generation at once. */
void sim_axis_halt(struct sim_drive *drive);

/* The same when the motor loses its current: the demand position follows the slider. */
void sim_axis_let_go(struct sim_drive *drive);

/* Gives the present place another position. */
void sim_axis_redefine(struct sim_drive *drive, double position);

/* Raises the following error if no slider could get from @from to @to within @duration_ns. */
bool sim_axis_can_follow(struct sim_drive *drive, double from, double to, uint64_t duration_ns);

struct sim_stream_rules {
	uint64_t shortest_ns;
	uint64_t longest_ns;
	bool configured_period;
};

void sim_stream_point(struct sim_drive *drive, double position,
		      const struct sim_stream_rules *rules);
void sim_stream_close(struct sim_drive *drive);

/* Reaches @position in a straight line after @period_ns, with no rule for the next point. */
void sim_stream_follow(struct sim_drive *drive, double position, uint64_t period_ns);
void sim_stream_step(struct sim_drive *drive, uint64_t from_ns);

#endif
