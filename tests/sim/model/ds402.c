// SPDX-License-Identifier: GPL-2.0-or-later
/* What the profile's control word and set-points make the drive do. */
#include <math.h>

#include "ds402_internal.h"

/* Bits 7 and 6 of 60F2h (powerlink.txt 6.4.3). */
enum direction {
	DIRECTION_LINEAR,
	DIRECTION_NEGATIVE,
	DIRECTION_POSITIVE,
	DIRECTION_SHORTEST,
};

#define DIRECTION_SHIFT		 6
#define FIRST_HOLDING_QUICK_STOP 5
#define DEFAULT_PERIOD_NS	 NS_PER_MS

uint32_t *sim_ds402_registers(struct sim_drive *drive)
{
	return drive->ds402.registers;
}

static double get(const struct sim_drive *drive, enum sim_ds402_register which)
{
	return (int32_t)drive->ds402.registers[which];
}

/* The defaults are the simulator's own: 100 mm/s, 1 m/s2, and 10 m/s2 for a quick stop. */
void sim_ds402_reset(struct sim_drive *drive)
{
	drive->ds402 = (struct sim_ds402){
		.registers = {
			[DS402_PROFILE_VELOCITY] = 1000000,
			[DS402_PROFILE_ACCELERATION] = 10000000,
			[DS402_PROFILE_DECELERATION] = 10000000,
			[DS402_MAX_PROFILE_VELOCITY] = 50000000,
			[DS402_QUICK_STOP_OPTION] = 2,
			[DS402_QUICK_STOP_DECELERATION] = 100000000,
			[DS402_HOMING_METHOD] = (uint32_t)sim_param_get(drive, UPID_HOMING_MODE),
		},
	};
}

void sim_ds402_release(struct sim_drive *drive)
{
	drive->ds402.active = false;
}

static bool quick_stop_holds(const struct sim_drive *drive)
{
	return drive->ds402.registers[DS402_QUICK_STOP_OPTION] >= FIRST_HOLDING_QUICK_STOP;
}

static enum sim_ds402_state next_state(const struct sim_drive *drive, uint16_t word)
{
	const enum sim_ds402_state state = drive->ds402.wanted;

	if (drive->mc.error || !drive->mc.running || !(word & ENABLE_VOLTAGE) ||
	    !drive->options.safety)
		return DS402_SWITCH_ON_DISABLED;
	if (state == DS402_QUICK_STOP_ACTIVE) {
		if (!sim_enabled(drive))
			return DS402_SWITCH_ON_DISABLED;
		if (quick_stop_holds(drive) && (word & 0xf) == 0xf)
			return DS402_OPERATION_ENABLED;
		return state;
	}
	if (!(word & NO_QUICK_STOP)) {
		if (sim_enabled(drive) && state == DS402_OPERATION_ENABLED)
			return DS402_QUICK_STOP_ACTIVE;
		return DS402_SWITCH_ON_DISABLED;
	}
	if (!(word & SWITCH_ON))
		return DS402_READY_TO_SWITCH_ON;
	if (state == DS402_SWITCH_ON_DISABLED)
		return state;
	return word & ENABLE_OPERATION ? DS402_OPERATION_ENABLED : DS402_SWITCHED_ON;
}

static uint16_t native_word(const struct sim_drive *drive, uint16_t word)
{
	const struct sim_ds402 *ds402 = &drive->ds402;
	const uint16_t off = CW_RUN & ~CW_SWITCH_ON;

	switch (ds402->wanted) {
	case DS402_SWITCHED_ON:
		return CW_RUN & ~CW_ENABLE_OPERATION;
	case DS402_OPERATION_ENABLED:
		return CW_RUN | (ds402->homing ? CW_HOME : 0);
	case DS402_QUICK_STOP_ACTIVE:
		return CW_RUN & ~(quick_stop_holds(drive) ? CW_NO_ABORT : CW_NO_QUICK_STOP);
	default:
		return (word & ENABLE_VOLTAGE ? off : off & ~CW_VOLTAGE_ENABLE) |
		       (word & FAULT_RESET ? CW_ACKNOWLEDGE : 0);
	}
}

/* The length of a modulo axis, or 0 for a linear one. */
static double modulus(const struct sim_drive *drive)
{
	const double range = get(drive, DS402_RANGE_MAX) - get(drive, DS402_RANGE_MIN);

	return drive->params.limits.modulo && range > 0 ? range + 1 : 0;
}

static double positive_remainder(double value, double length)
{
	return value - length * floor(value / length);
}

double sim_ds402_wrapped(const struct sim_drive *drive, double position)
{
	const double min = get(drive, DS402_RANGE_MIN);
	const double length = modulus(drive);

	return length > 0 ? min + positive_remainder(round(position) - min, length) : position;
}

/* The place that the axis has to go to for it to show @target. */
static double unwrapped(const struct sim_drive *drive, double target, enum direction direction)
{
	const double here = round(drive->axis.demand);
	const double length = modulus(drive);
	double forward;

	if (length == 0)
		return target;
	if (direction == DIRECTION_LINEAR)
		return here + sim_ds402_wrapped(drive, target) - sim_ds402_wrapped(drive, here);
	forward = positive_remainder(target - here, length);
	if (forward > 0 && (direction == DIRECTION_NEGATIVE ||
			    (direction == DIRECTION_SHORTEST && forward > length / 2)))
		return here + forward - length;
	return here + forward;
}

static double limited(struct sim_drive *drive, double target)
{
	const double min = get(drive, DS402_LIMIT_MIN);
	const double max = get(drive, DS402_LIMIT_MAX);

	drive->ds402.limited = min < max && (target < min || target > max);
	return drive->ds402.limited ? fmin(fmax(target, min), max) : target;
}

static bool require_home(struct sim_drive *drive)
{
	if (!drive->mc.homed)
		sim_state_fail(drive, ERROR_NOT_HOMED);
	return drive->mc.homed;
}

static void start_move(struct sim_drive *drive, const struct sim_move *move)
{
	drive->ds402.move = *move;
	drive->ds402.has_move = true;
	drive->ds402.has_next = false;
	if (!drive->ds402.halted)
		sim_axis_move(drive, SIM_MOTION_RAMP, move);
}

static void take_set_point(struct sim_drive *drive, uint16_t word)
{
	struct sim_ds402 *ds402 = &drive->ds402;
	const uint32_t *reg = ds402->registers;
	const enum direction direction = (reg[DS402_POSITIONING_OPTION] >> DIRECTION_SHIFT) & 3;
	const double target = get(drive, DS402_TARGET_POSITION);
	const double base = ds402->has_move ? ds402->move.target : drive->axis.target;
	const double place = word & RELATIVE ? base + target : unwrapped(drive, target, direction);
	const struct sim_move move = {
		.target = limited(drive, place),
		.velocity = MIN(reg[DS402_PROFILE_VELOCITY], reg[DS402_MAX_PROFILE_VELOCITY]),
		.acceleration = reg[DS402_PROFILE_ACCELERATION],
		.deceleration = reg[DS402_PROFILE_DECELERATION],
	};

	if (!require_home(drive) || (ds402->has_next && !(word & IMMEDIATELY)))
		return;
	ds402->acknowledged = true;
	sim_witness_command(drive);
	if (ds402->has_move && !(word & IMMEDIATELY)) {
		ds402->next = move;
		ds402->has_next = true;
	} else {
		start_move(drive, &move);
	}
}

static void run_at(struct sim_drive *drive, double velocity, bool ramped)
{
	struct sim_ds402 *ds402 = &drive->ds402;
	const bool faster = fabs(velocity) > fabs(drive->axis.velocity);
	const uint32_t rate =
		ds402->registers[faster ? DS402_PROFILE_ACCELERATION : DS402_PROFILE_DECELERATION];

	if (ds402->running && velocity == ds402->velocity)
		return;
	ds402->running = true;
	ds402->velocity = velocity;
	sim_axis_run(drive, velocity, ramped ? rate : 0);
}

static void follow(struct sim_drive *drive, double position)
{
	const double target = limited(drive, unwrapped(drive, position, DIRECTION_SHORTEST));

	if (sim_counts(target) == sim_counts(drive->axis.demand) || require_home(drive))
		sim_stream_follow(drive, target,
				  drive->period_ns ? drive->period_ns : DEFAULT_PERIOD_NS);
}

static void obey_mode(struct sim_drive *drive, uint16_t word, uint16_t rising)
{
	struct sim_ds402 *ds402 = &drive->ds402;

	if (ds402->mode == MODE_PP && (rising & START))
		take_set_point(drive, word);
	if (ds402->halted)
		return;
	if (ds402->mode == MODE_PV)
		run_at(drive, get(drive, DS402_TARGET_VELOCITY), true);
	else if (ds402->mode == MODE_CSV)
		run_at(drive, get(drive, DS402_TARGET_VELOCITY) + get(drive, DS402_VELOCITY_OFFSET),
		       false);
	else if (ds402->mode == MODE_CSP)
		follow(drive,
		       get(drive, DS402_TARGET_POSITION) + get(drive, DS402_POSITION_OFFSET));
	else if (ds402->mode == MODE_IP && (word & START))
		follow(drive, get(drive, DS402_INTERPOLATION_POINT));
}

static void forget_motion(struct sim_ds402 *ds402)
{
	ds402->has_move = false;
	ds402->has_next = false;
	ds402->running = false;
}

static void brake(struct sim_drive *drive)
{
	drive->ds402.running = false;
	if (drive->mc.state == STATE_ENABLED)
		sim_axis_brake(drive, drive->ds402.registers[DS402_PROFILE_DECELERATION]);
}

static void obey_halt(struct sim_drive *drive, uint16_t word, uint16_t rising)
{
	struct sim_ds402 *ds402 = &drive->ds402;
	const bool halted = (word & HALT) && !(drive->defects.deaf_bits & CW_NO_FREEZE);

	if ((rising & HALT) && sim_enabled(drive))
		sim_witness_stop(drive, word);
	if ((ds402->word & ~word & HALT) && ds402->wanted == DS402_OPERATION_ENABLED)
		drive->witness.stop_open = false;
	if (halted == ds402->halted)
		return;
	ds402->halted = halted;
	if (halted)
		brake(drive);
	else if (ds402->has_move && drive->mc.state == STATE_ENABLED)
		sim_axis_move(drive, SIM_MOTION_RAMP, &ds402->move);
}

static void obey_homing(struct sim_drive *drive, uint16_t word, uint16_t rising)
{
	struct sim_ds402 *ds402 = &drive->ds402;

	if (ds402->mode != MODE_HM || !(word & START) || ds402->halted || !sim_enabled(drive)) {
		ds402->homing = false;
	} else if (rising & START) {
		ds402->homing = true;
		sim_param_set(drive, UPID_HOMING_MODE,
			      (int32_t)ds402->registers[DS402_HOMING_METHOD]);
	}
}

void sim_ds402_apply(struct sim_drive *drive)
{
	struct sim_ds402 *ds402 = &drive->ds402;
	const uint16_t word = (uint16_t)ds402->registers[DS402_CONTROL_WORD];
	const uint16_t rising = word & ~ds402->word;
	const int8_t mode = (int8_t)ds402->registers[DS402_MODE];

	sim_advance(drive);
	ds402->active = true;
	drive->witness.outputs = sim_moment(drive);
	if (mode != ds402->mode) {
		brake(drive);
		forget_motion(ds402);
		ds402->mode = mode;
	}
	ds402->wanted = next_state(drive, word);
	obey_halt(drive, word, rising);
	obey_homing(drive, word, rising);
	ds402->word = word;
	sim_state_word(drive, native_word(drive, word));

	if (!(word & START))
		ds402->acknowledged = false;
	if (drive->mc.state != STATE_ENABLED)
		forget_motion(ds402);
	else if (ds402->wanted == DS402_OPERATION_ENABLED)
		obey_mode(drive, word, rising);
}

void sim_ds402_step(struct sim_drive *drive)
{
	struct sim_ds402 *ds402 = &drive->ds402;

	if (!ds402->has_move || ds402->halted || sim_moving(drive))
		return;
	if (ds402->has_next && drive->mc.state == STATE_ENABLED)
		start_move(drive, &ds402->next);
	else
		forget_motion(ds402);
}
