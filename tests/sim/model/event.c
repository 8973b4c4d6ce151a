// SPDX-License-Identifier: GPL-2.0-or-later
/* What the drive starts by itself: the event handler, the trigger input and the run modes. */
#include <math.h>

#include "command.h"

#define TRIGGER_MODE_NONE	   0
#define FIRST_DELAYED_TRIGGER_MODE 3
#define RUN_MODE_CURVE		   5
#define RUN_MODE_TWO_POSITIONS	   9

/* The simulator's own: the UPIDs of the two positions are not public. */
#define NEAR_POSITION (10 * SIM_COUNTS_PER_MM)
#define FAR_POSITION  (30 * SIM_COUNTS_PER_MM)

#define GO_TO_WITH_PREDEF_LIMITS 0x0200
#define RUN_CURVE		 0x0400

/* A trigger command stays armed, and runs again at the next edge. */
static void run_pending(struct sim_drive *drive)
{
	struct sim_mc *mc = &drive->mc;

	if (mc->pending_when != WHEN_RISING && mc->pending_when != WHEN_FALLING)
		mc->pending_when = WHEN_NOW;
	sim_command_run(drive, &mc->pending);
}

static void take_edge(struct sim_drive *drive, bool level)
{
	struct sim_mc *mc = &drive->mc;

	mc->edge_due_ns[level] = 0;
	mc->edge_seen[level] = true;
	if (mc->state == STATE_ENABLED && mc->pending_when == (level ? WHEN_RISING : WHEN_FALLING))
		run_pending(drive);
}

void sim_drive_trigger(struct sim_drive *drive, bool level)
{
	const int32_t mode = sim_param_get(drive, UPID_TRIGGER_MODE);
	const int32_t delay_ms = sim_param_get(drive, level ? UPID_RISE_DELAY : UPID_FALL_DELAY);

	sim_advance(drive);
	if (level == drive->trigger)
		return;
	drive->trigger = level;
	if (mode == TRIGGER_MODE_NONE || !sim_param_get(drive, UPID_TRIGGER_INPUT))
		return;
	if (mode >= FIRST_DELAYED_TRIGGER_MODE && delay_ms)
		drive->mc.edge_due_ns[level] = drive->time_ns + (uint64_t)delay_ms * NS_PER_MS;
	else
		take_edge(drive, level);
}

static bool pending_is_due(const struct sim_drive *drive)
{
	const struct sim_axis *axis = &drive->axis;

	switch (drive->mc.pending_when) {
	case WHEN_FINISHED:
		return !sim_moving(drive);
	case WHEN_PASSING_UP:
		return axis->velocity > 0 && axis->demand >= drive->mc.pending_position;
	case WHEN_PASSING_DOWN:
		return axis->velocity < 0 && axis->demand <= drive->mc.pending_position;
	default:
		return false;
	}
}

void sim_events_arm(struct sim_drive *drive, const struct sim_raw_command *raw,
		    const struct sim_call *call)
{
	drive->mc.pending = *raw;
	drive->mc.pending_when = call->command.when;
	drive->mc.pending_position = call->move.target;
	if (call->command.when == WHEN_FINISHED && pending_is_due(drive))
		run_pending(drive);
}

static bool runs_by_itself(const struct sim_drive *drive)
{
	const int32_t mode = drive->params.limits.run_mode;

	return (mode == RUN_MODE_CURVE || mode == RUN_MODE_TWO_POSITIONS) && drive->mc.homed &&
	       !drive->ds402.active;
}

static void start_stroke(struct sim_drive *drive)
{
	struct sim_raw_command raw = { .header = RUN_CURVE };
	const bool near = fabs(drive->axis.demand - NEAR_POSITION) < 1;
	uint16_t id = 1;

	if (drive->params.limits.run_mode == RUN_MODE_TWO_POSITIONS) {
		raw.header = GO_TO_WITH_PREDEF_LIMITS;
		sim_put_le32(raw.params, (uint32_t)(near ? FAR_POSITION : NEAR_POSITION));
	} else {
		while (id < SIM_CURVE_IDS && !sim_curve_find(drive, id))
			id++;
		sim_put_le16(raw.params, id);
	}
	sim_command_run(drive, &raw);
}

bool sim_events_need_steps(const struct sim_drive *drive)
{
	const struct sim_mc *mc = &drive->mc;

	if (mc->edge_due_ns[false] || mc->edge_due_ns[true])
		return true;
	return mc->state == STATE_ENABLED &&
	       (mc->entry || runs_by_itself(drive) || mc->pending_when == WHEN_FINISHED ||
		(mc->pending_when != WHEN_NOW && sim_moving(drive)));
}

void sim_events_step(struct sim_drive *drive)
{
	const struct sim_mc *mc = &drive->mc;

	for (size_t level = 0; level < ARRAY_SIZE(mc->edge_due_ns); level++)
		if (mc->edge_due_ns[level] && mc->edge_due_ns[level] <= drive->time_ns)
			take_edge(drive, level);
	if (mc->state == STATE_ENABLED && pending_is_due(drive))
		run_pending(drive);
	if (mc->state == STATE_ENABLED && mc->entry)
		sim_sequence_step(drive);
	if (mc->state == STATE_ENABLED && !sim_moving(drive) && runs_by_itself(drive))
		start_stroke(drive);
}

void sim_events_overrule(struct sim_drive *drive)
{
	if (!drive->options.armed_outlasts)
		drive->mc.pending_when = WHEN_NOW;
	if (!drive->options.table_outlasts_command)
		drive->mc.entry = 0;
}

/* A command that waits for a motion's end is spent once the motor has lost its current. */
void sim_events_interrupt(struct sim_drive *drive, enum sim_state next)
{
	struct sim_mc *mc = &drive->mc;
	const bool holding = next == STATE_ABORTING || next == STATE_FREEZING;

	if (!drive->options.armed_outlasts ||
	    (mc->pending_when == WHEN_FINISHED && next < STATE_ENABLED))
		mc->pending_when = WHEN_NOW;
	if (!drive->options.table_outlasts_stop || !holding)
		mc->entry = 0;
}
