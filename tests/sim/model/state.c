// SPDX-License-Identifier: GPL-2.0-or-later
/* The main state machine (linmot-facts.md 2, devicenet.txt 8). */
#include <math.h>

#include "internal.h"

/*
 * The way into state 8 takes a moment, so that a command in the same frame as the control word
 * meets the old state (field-reports.md). Every way out is taken at once.
 */
#define SETTLE_NS (100 * NS_PER_US)

#define POWER_BITS		  (CW_VOLTAGE_ENABLE | CW_NO_QUICK_STOP)
#define HOMING_AT_ACTUAL_POSITION 0x00
#define HOMING_NONE		  0x11
#define LIMIT_SWITCH_IGNORED	  0
#define LIMIT_SWITCH_POWER_OFF	  1

/* The simulator's own values, in counts: their UPIDs are not public. */
#define MODE_ACCELERATION   1e7 /* 1 m/s2 */
#define MODE_VELOCITY	    2e6 /* 200 mm/s */
#define JOG_VELOCITY	    2e5 /* 20 mm/s */
#define INITIAL_POSITION_MM 10

/* The modes that a control word bit holds the drive in, the strongest first. */
static const struct mode {
	uint16_t bit;
	enum sim_state state;
	bool needs_home;
	double target_mm;
} modes[] = {
	{ CW_HOME, STATE_HOMING, false, 0 },
	{ CW_PHASE_SEARCH, STATE_PHASE_SEARCH, false, 0 },
	{ CW_CLEARANCE_CHECK, STATE_CLEARANCE_CHECK, true, 100 },
	{ CW_INITIAL_POSITION, STATE_INITIAL_POSITION, true, INITIAL_POSITION_MM },
	{ CW_GO_TO_POSITION, STATE_GOING_TO_POSITION, true, 20 },
	{ CW_JOG_PLUS, STATE_JOG_PLUS, false, 0 },
	{ CW_JOG_MINUS, STATE_JOG_MINUS, false, 0 },
	{ CW_SPECIAL_MODE, STATE_SPECIAL_MODE, false, 0 },
};

static const struct mode *mode_of_state(enum sim_state state)
{
	for (size_t i = 0; i < ARRAY_SIZE(modes); i++)
		if (modes[i].state == state)
			return &modes[i];
	return NULL;
}

static const struct mode *mode_of_word(const struct sim_drive *drive, uint16_t word)
{
	if (drive->identity.model->generation != SIM_B1100)
		word &= (uint16_t)~CW_SPECIAL_MODE;
	for (size_t i = 0; word > CW_RUN && i < ARRAY_SIZE(modes); i++)
		if (word & modes[i].bit)
			return &modes[i];
	return NULL;
}

uint16_t sim_state_effective_word(const struct sim_drive *drive)
{
	const uint16_t word = drive->mc.word | drive->options.force_on |
			      (sim_enabled(drive) ? drive->defects.deaf_bits : 0);

	return drive->options.safety ? word : word & (uint16_t)~CW_VOLTAGE_ENABLE;
}

static struct sim_move mode_move(double target_mm)
{
	return (struct sim_move){
		.target = target_mm * SIM_COUNTS_PER_MM,
		.velocity = MODE_VELOCITY,
		.acceleration = MODE_ACCELERATION,
		.deceleration = MODE_ACCELERATION,
	};
}

static bool settled(const struct sim_drive *drive)
{
	return drive->time_ns >= drive->mc.word_ns + SETTLE_NS;
}

bool sim_state_in_transit(const struct sim_drive *drive)
{
	return drive->mc.state == STATE_HARDWARE_TEST || !settled(drive);
}

bool sim_state_mode_done(const struct sim_drive *drive)
{
	return !sim_moving(drive) && !drive->mc.mode_cancelled;
}

static void enter(struct sim_drive *drive, enum sim_state state)
{
	if (state == drive->mc.state)
		return;
	if (state != STATE_ENABLED)
		sim_events_interrupt(drive, state);
	if (state < STATE_ENABLED)
		sim_axis_let_go(drive);
	if (state == STATE_ENABLED && !sim_enabled(drive)) {
		drive->witness.enables++;
		drive->axis.target = drive->axis.demand;
		drive->mc.has_vai = false;
		drive->mc.strayed = false;
	}
	if (state != STATE_FREEZING && state != STATE_ENABLED)
		drive->mc.resume = false;
	drive->mc.state = state;
	drive->mc.state_ns = drive->time_ns;
	drive->mc.mode_cancelled = false;
	sim_witness_event(drive, SIM_EVENT_STATE, state);
	sim_brake_enter(drive, state);
}

static void quick_stop(struct sim_drive *drive, enum sim_state state)
{
	uint32_t profile = drive->ds402.registers[DS402_QUICK_STOP_DECELERATION];

	sim_axis_brake(drive, drive->ds402.active ? profile : SIM_QUICK_STOP_DECELERATION);
	enter(drive, state);
}

static void start_homing(struct sim_drive *drive)
{
	int32_t method = sim_param_get(drive, UPID_HOMING_MODE);
	double home = sim_param_get(drive, UPID_HOME_POSITION);

	if (drive->ds402.active)
		home += (int32_t)drive->ds402.registers[DS402_HOME_OFFSET];
	drive->mc.homed = false;
	drive->mc.reference_found = false;
	drive->mc.has_vai = false;
	drive->witness.homings++;
	if (method == HOMING_AT_ACTUAL_POSITION)
		sim_axis_redefine(drive, home);
	else if (method == HOMING_NONE)
		sim_axis_halt(drive);
	else
		sim_axis_move_in(drive, home, drive->options.homing_ns);
}

static void finish_homing(struct sim_drive *drive)
{
	const struct sim_move move = mode_move(INITIAL_POSITION_MM);

	drive->mc.homed = true;
	drive->mc.reference_found = true;
	if (drive->options.home_to_initial)
		sim_axis_move(drive, SIM_MOTION_RAMP, &move);
}

static double jog_target(const struct sim_drive *drive, bool plus)
{
	const double step = drive->options.jog_step;

	if (!isnan(step))
		return drive->axis.demand + (plus ? step : -step);
	return plus ? drive->params.limits.max_position : drive->params.limits.min_position;
}

static void start_mode(struct sim_drive *drive, const struct mode *mode)
{
	struct sim_move move = mode_move(mode->target_mm);

	if (mode->needs_home && !drive->mc.homed) {
		sim_state_fail(drive, ERROR_NOT_HOMED);
		return;
	}
	enter(drive, mode->state);
	switch (mode->state) {
	case STATE_HOMING:
		start_homing(drive);
		return;
	case STATE_PHASE_SEARCH:
	case STATE_SPECIAL_MODE:
		sim_axis_move_in(drive, drive->axis.demand, drive->options.homing_ns);
		return;
	case STATE_JOG_PLUS:
	case STATE_JOG_MINUS:
		move.target = jog_target(drive, mode->bit == CW_JOG_PLUS);
		move.velocity = JOG_VELOCITY;
		break;
	default:
		break;
	}
	sim_axis_move(drive, SIM_MOTION_RAMP, &move);
}

static void update_mode(struct sim_drive *drive, const struct mode *mode, uint16_t word)
{
	if (mode->state == STATE_HOMING && sim_state_mode_done(drive) && !drive->mc.reference_found)
		finish_homing(drive);
	if (!(word & mode->bit) && sim_moving(drive) && !drive->mc.mode_cancelled) {
		drive->mc.mode_cancelled = true;
		sim_axis_brake(drive, SIM_QUICK_STOP_DECELERATION);
	}
	if ((!(word & mode->bit) || drive->mc.mode_cancelled) && !sim_moving(drive) &&
	    settled(drive))
		enter(drive, STATE_ENABLED);
}

/* The release goes on with the last VAI command, even if the freeze hit a curve. */
static void freeze(struct sim_drive *drive)
{
	struct sim_axis *axis = &drive->axis;
	struct sim_mc *mc = &drive->mc;
	const bool moving = sim_moving(drive);

	if (axis->motion == SIM_MOTION_CURVE || (mc->strayed && drive->options.release_moves)) {
		mc->resume = true;
		mc->frozen = mc->has_vai ? mc->vai : mode_move(INITIAL_POSITION_MM);
	} else {
		mc->resume = mc->state == STATE_ENABLED && moving && axis->resumable;
		mc->frozen = axis->move;
	}
	quick_stop(drive, STATE_FREEZING);
	if (mc->resume && moving)
		axis->target = mc->frozen.target;
}

static void drop_operation(struct sim_drive *drive)
{
	const bool lags = sim_moving(drive) && drive->options.drop_fails && !drive->ds402.active;

	enter(drive, STATE_READY_TO_OPERATE);
	if (lags)
		sim_state_fail(drive, ERROR_FOLLOWING);
}

static void update_enabled(struct sim_drive *drive, uint16_t word)
{
	struct sim_mc *mc = &drive->mc;
	const struct mode *mode;

	if (!(word & CW_ENABLE_OPERATION)) {
		drop_operation(drive);
	} else if (!(word & CW_NO_ABORT)) {
		if (mc->state != STATE_ABORTING)
			quick_stop(drive, STATE_ABORTING);
	} else if (!(word & CW_NO_FREEZE) && mc->state != STATE_ABORTING) {
		if (mc->state != STATE_FREEZING)
			freeze(drive);
	} else if (mc->state == STATE_ABORTING || mc->state == STATE_FREEZING) {
		if (sim_moving(drive) || !settled(drive))
			return;
		enter(drive, STATE_ENABLED);
		if (mc->resume)
			sim_axis_move(drive, SIM_MOTION_RAMP, &mc->frozen);
		mc->resume = false;
	} else if (mc->state == STATE_ENABLED) {
		mode = mode_of_word(drive, word);
		if (mode)
			start_mode(drive, mode);
	} else {
		update_mode(drive, mode_of_state(mc->state), word);
	}
}

static void update_powered(struct sim_drive *drive, uint16_t word)
{
	const struct sim_mc *mc = &drive->mc;

	if (!(word & CW_VOLTAGE_ENABLE))
		sim_axis_let_go(drive);
	if ((word & (CW_SWITCH_ON | POWER_BITS)) != (CW_SWITCH_ON | POWER_BITS))
		quick_stop(drive, sim_moving(drive) ? STATE_QUICK_STOP : STATE_SWITCH_ON_DISABLED);
	else if (sim_enabled(drive))
		update_enabled(drive, word);
	else if (mc->state == STATE_READY_TO_OPERATE && (word & CW_ENABLE_OPERATION) &&
		 settled(drive))
		enter(drive, STATE_ENABLED);
	else if (mc->state == STATE_HARDWARE_TEST && drive->time_ns < drive->axis.coasts_until_ns)
		sim_state_fail(drive, ERROR_HARDWARE_TEST);
	else if (drive->time_ns >= mc->state_ns + drive->options.hardware_test_ns)
		enter(drive, STATE_READY_TO_OPERATE);
}

/* devicenet.txt 10.1 and profinet.txt 11.2 reach state 2 with the word 0000h too. */
static bool allows_power(const struct sim_drive *drive, uint16_t word)
{
	return (word & POWER_BITS) == POWER_BITS ||
	       (!word && !drive->options.unforced && drive->options.safety);
}

static void update_once(struct sim_drive *drive)
{
	const struct sim_mc *mc = &drive->mc;
	const uint16_t word = sim_state_effective_word(drive);

	switch (mc->state) {
	case STATE_NOT_READY:
		if (mc->word_seen && !(word & CW_SWITCH_ON))
			enter(drive, STATE_SWITCH_ON_DISABLED);
		break;
	case STATE_SWITCH_ON_DISABLED:
		if (allows_power(drive, word) && !(word & CW_SWITCH_ON))
			enter(drive, STATE_READY_TO_SWITCH_ON);
		break;
	case STATE_READY_TO_SWITCH_ON:
		if (!allows_power(drive, word))
			enter(drive, STATE_SWITCH_ON_DISABLED);
		else if (word & CW_SWITCH_ON)
			enter(drive, STATE_HARDWARE_TEST);
		break;
	case STATE_QUICK_STOP:
		if (!sim_moving(drive))
			enter(drive, mc->error ? STATE_ERROR : STATE_NOT_READY);
		if (mc->state == STATE_NOT_READY && mc->word_seen)
			enter(drive, STATE_SWITCH_ON_DISABLED);
		break;
	case STATE_ERROR:
		break;
	default:
		update_powered(drive, word);
	}
}

void sim_state_update(struct sim_drive *drive)
{
	enum sim_state before;

	do {
		before = drive->mc.state;
		update_once(drive);
	} while (drive->mc.state != before);
}

/* An error of heat stays for as long as its warning does. */
static bool can_acknowledge(const struct sim_drive *drive)
{
	static const uint16_t warnings[UINT8_MAX + 1] = {
		[ERROR_PTC_1_HOT] = BIT(8),
		[ERROR_PTC_2_HOT] = BIT(9),
		[ERROR_MOTOR_HOT] = BIT(0),
	};

	return !drive->mc.fatal && !(drive->defects.warnings & warnings[drive->mc.error]);
}

void sim_state_word(struct sim_drive *drive, uint16_t word)
{
	struct sim_mc *mc = &drive->mc;
	const uint16_t rising = word & ~mc->word;
	const uint16_t falling = mc->word & ~word;

	if (!mc->running || (mc->word_seen && word == mc->word))
		return;
	mc->word = word;
	mc->word_seen = true;
	mc->word_ns = drive->time_ns;
	drive->witness.control = sim_moment(drive);
	sim_witness_event(drive, SIM_EVENT_CONTROL, word);
	if (rising & CW_SWITCH_ON)
		drive->witness.enable_requests++;
	if (rising & CW_ACKNOWLEDGE)
		drive->witness.acknowledges++;
	if ((falling & CW_RUN) && mc->state > STATE_ERROR)
		sim_witness_stop(drive, word);
	if ((word & CW_RUN) == CW_RUN)
		drive->witness.stop_open = false;

	if ((rising & CW_ACKNOWLEDGE) && mc->state == STATE_ERROR && can_acknowledge(drive)) {
		mc->error = 0;
		enter(drive, STATE_NOT_READY);
	}
	sim_state_update(drive);
}

void sim_drive_control_word(struct sim_drive *drive, uint16_t word)
{
	sim_advance(drive);
	drive->witness.outputs = sim_moment(drive);
	sim_state_word(drive, word);
}

static void raise_error(struct sim_drive *drive, enum sim_error_source source, uint8_t code)
{
	struct sim_mc *mc = &drive->mc;

	if (drive->power != POWER_ON || mc->error == code)
		return;
	sim_log_add(drive, source, code);
	drive->witness.errors++;
	drive->witness.last_error = code;
	sim_witness_event(drive, SIM_EVENT_ERROR, code);
	if (!mc->running)
		return;
	mc->fatal |= sim_error_is_fatal(code);
	if (!mc->error)
		mc->error = code;
	quick_stop(drive, sim_moving(drive) ? STATE_QUICK_STOP : STATE_ERROR);
}

void sim_state_fail(struct sim_drive *drive, enum sim_error code)
{
	raise_error(drive, SIM_SOURCE_MC, (uint8_t)code);
}

void sim_state_limit_switch(struct sim_drive *drive, enum sim_error code)
{
	const int32_t reaction = sim_param_get(drive, UPID_LIMIT_SWITCH_REACTION);
	const bool was_homed = drive->mc.homed;

	drive->mc.homed = false;
	if (!was_homed || reaction == LIMIT_SWITCH_IGNORED)
		return;
	if (reaction == LIMIT_SWITCH_POWER_OFF)
		sim_axis_let_go(drive);
	sim_state_fail(drive, code);
}

void sim_drive_error(struct sim_drive *drive, enum sim_error_source source, uint8_t code)
{
	sim_advance(drive);
	raise_error(drive, source, code);
}

void sim_drive_bus_lost(struct sim_drive *drive, uint8_t code)
{
	struct sim_mc *mc = &drive->mc;

	sim_advance(drive);
	drive->witness.bus_losses++;
	drive->witness.bus_lost = sim_moment(drive);
	drive->witness.stop_open = false;
	sim_witness_event(drive, SIM_EVENT_BUS_LOST, code);
	mc->word = 0;
	mc->word_seen = false;
	drive->ds402.wanted = DS402_SWITCH_ON_DISABLED;
	drive->cycle_ns = 0;
	if (code)
		raise_error(drive, SIM_SOURCE_INTERFACE, code);
	else if (mc->state != STATE_ERROR)
		quick_stop(drive, sim_moving(drive) ? STATE_QUICK_STOP : STATE_NOT_READY);
}
