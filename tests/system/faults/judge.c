// SPDX-License-Identifier: GPL-2.0-or-later
/* What the simulator must have seen of each drive, after every fault. */
#include <inttypes.h>

#include "faults.h"

#define STOP_TIMEOUT_NS (500 * NS_PER_MS)
/* POWERLINK asks for a status twice a second, which is how a twin shows. */
#define DISCOVERY_NS NS_PER_S
/* The client's end reaches the daemon, whose loop takes a cycle, and then the stop is sent. */
#define CANCEL_CYCLES 4
/* How often the daemon looks whether a client is suspended. */
#define SUSPENSION_NS (100 * NS_PER_MS)
/* The drive reports the stroke's end, the owner commits, that is sent, and the drive takes it. */
#define TURN_CYCLES   4
#define TRAVEL_SHARE  0.99
#define HALF_COUNT_MM 0.00005

static double travel_mm(int64_t time_ns)
{
	return SPEED_MM_S * (double)time_ns / (double)NS_PER_S;
}

static uint32_t cycles_of(uint64_t time_ns)
{
	return howmany(time_ns, rig.cycle_ns[VICTIM]);
}

uint32_t limit_cycles(enum limit limit)
{
	/* One cycle begins, and the drive may take its outputs at the start of the next. */
	const uint32_t at_once = 2;

	switch (limit) {
	case AT_ONCE:
		return at_once;
	case AFTER_CANCEL:
		return CANCEL_CYCLES;
	case AFTER_SUSPENSION:
		return cycles_of(SUSPENSION_NS) + CANCEL_CYCLES;
	case AFTER_WATCHDOG:
		return rig.watchdog_cycles + at_once;
	case AFTER_SUPERVISION:
		return rig.supervision_cycles + at_once;
	case AFTER_STOP_TIMEOUT:
		return cycles_of(STOP_TIMEOUT_NS) + rig.supervision_cycles + 2 * at_once + 1;
	case AFTER_DISCOVERY:
		return cycles_of(DISCOVERY_NS) + rig.supervision_cycles + at_once;
	default:
		return 2 * rig.supervision_cycles + at_once;
	}
}

/* When the drive in view learnt that it has to stop, or 0. */
static uint64_t stop_moment_ns(const struct trial *trial)
{
	uint64_t told_ns = seen("first_stop_ns"), lost_ns = seen("bus_lost_ns");
	uint64_t rest_ns = seen("enabled") ? 0 : seen("standstill_ns");
	uint64_t first_ns = UINT64_MAX;

	/* A deaf drive notes the stop that it ignores. */
	if (told_ns && trial->row->limit != AFTER_STOP_TIMEOUT)
		first_ns = told_ns;
	if (lost_ns)
		first_ns = MIN(first_ns, lost_ns);
	if (rest_ns)
		first_ns = MIN(first_ns, rest_ns);
	return first_ns == UINT64_MAX ? 0 : first_ns;
}

static int check_counts_are_zero(enum drive_id drive, const char *const *keys, const char *when)
{
	for (; *keys; keys++)
		if (seen(*keys))
			return fail("%s has %s %" PRId64 " %s", drive_names[drive], *keys,
				    seen(*keys), when);
	return 0;
}

static int check_unasked(const struct trial *trial, enum drive_id drive, const char *when)
{
	static const char *const keys[] = { "enable_requests", "enables", "acknowledges", "homings",
					    NULL };
	bool excused = trial->row->flags & (SPOILS_FRAMES | EXCUSED) && drive == VICTIM;

	if (seen("violations") && !excused)
		return fail("the master wrongs %s %s: %s", drive_names[drive], when,
			    seen_text("last_violation"));
	return check_counts_are_zero(drive, keys, when);
}

static bool is_at_rest(const void *drive)
{
	return !look(*(const enum drive_id *)drive) && !seen("moving");
}

/* A DS402 axis that is to hold gets a move to where it stands. */
static bool moves_again(const struct row *row, uint64_t after_ns)
{
	double until_stop_mm = travel_mm((int64_t)after_ns - seen("mark_ns"));

	return seen("motion_ns") > (int64_t)after_ns &&
	       (!(row->flags & HOLDS) || seen_mm("travel_mm") > until_stop_mm);
}

/* From its standstill on, the drive's counts begin anew. */
static int judge_stop(struct trial *trial, enum drive_id drive)
{
	const struct row *row = trial->row;
	uint64_t cycle_ns = rig.cycle_ns[drive], stop_ns;
	uint32_t limit = limit_cycles(row->limit), cycles;

	if (look(drive))
		return -1;
	if (row->limit == ENDS_BY_ITSELF) {
		trial->stopped[drive] = true;
		return check_unasked(trial, drive, "until its end") ?: witness_tell(drive, "mark");
	}
	stop_ns = stop_moment_ns(trial);
	if (!stop_ns && row->flags & MAY_RUN_ON)
		return 0;
	if (!stop_ns)
		return fail("%s is not stopped within %u cycles", drive_names[drive], limit);

	/* Cycles begin at the multiples of their time. */
	cycles = stop_ns / cycle_ns - MIN(stop_ns, trial->fault_ns) / cycle_ns;
	trial->stop_cycle[drive] = stop_ns / cycle_ns;
	trial->stopped[drive] = true;
	trial->verdict->stopped = true;
	if (!(row->flags & MAY_RUN_ON)) {
		trial->verdict->cycles = MAX(trial->verdict->cycles, cycles);
		trial->verdict->limit = limit;
		if (cycles > limit)
			return fail("%s is stopped after %u cycles, not within %u",
				    drive_names[drive], cycles, limit);
	}
	if (!eventually(is_at_rest, &drive, 1))
		return fail("%s goes on moving after its stop", drive_names[drive]);
	if (moves_again(row, stop_ns + cycle_ns))
		return fail("%s begins a motion after its stop", drive_names[drive]);
	return check_unasked(trial, drive, "until its stop") ?: witness_tell(drive, "mark");
}

/* One drive of a bus may take its outputs a cycle after another, at the start as at the stop. */
static int check_stopped_together(const struct trial *trial)
{
	int64_t apart = (int64_t)(trial->stop_cycle[NEIGHBOUR] - trial->start_cycle[NEIGHBOUR]) -
			(int64_t)(trial->stop_cycle[VICTIM] - trial->start_cycle[VICTIM]);

	return apart ? fail("y has moved for %+" PRId64 " cycles more than x", apart) : 0;
}

int judge_stops(struct trial *trial)
{
	if (trial->row->limit == RUNS_ON)
		return 0;
	for (enum drive_id drive = VICTIM; drive < (enum drive_id)trial->reach; drive++)
		if (!trial->stopped[drive] && judge_stop(trial, drive))
			return -1;
	return trial->row->start == start_pair ? check_stopped_together(trial) : 0;
}

static int check_stays_stopped(const struct trial *trial, enum drive_id drive)
{
	static const char *const keys[] = { "motion_starts", "commands", NULL };
	/* A slider can jam between two counts, where no set-point can be put. */
	double slack_mm = trial->row->limit == ENDS_BY_ITSELF ? HALF_COUNT_MM : 0;
	bool holds = trial->row->flags & HOLDS;

	if (seen_mm("travel_mm") > slack_mm)
		return fail("%s moves by %.4f mm after its stop", drive_names[drive],
			    seen_mm("travel_mm"));
	if (seen("enabled") != holds)
		return fail("%s is %s after its stop", drive_names[drive],
			    holds ? "disabled" : "enabled");
	return check_unasked(trial, drive, "after its stop") ?:
		       check_counts_are_zero(drive, keys, "after its stop");
}

/* The axis in view stands only at a turn, which takes longer by the cycles that are @missed. */
static double expected_mm(enum drive_id drive, uint64_t missed)
{
	int64_t turns = seen("motion_starts") + !seen("moving");
	int64_t turn_ns = (int64_t)(TURN_CYCLES + missed) * rig.cycle_ns[drive];

	return travel_mm(seen("now_ns") - seen("mark_ns") - turns * turn_ns);
}

static int check_ran_on(const struct trial *trial, enum drive_id drive)
{
	static const char *const keys[] = { "stop_requests", "bus_losses", "errors", "boots",
					    NULL };
	uint64_t missed = owner_take_missed(drive) + seen("missed_cycles");
	bool may_skip = trial->row->flags & SKIPS_CYCLES && drive < (enum drive_id)trial->reach;

	if (check_counts_are_zero(drive, keys, "though it should run on") ||
	    check_unasked(trial, drive, "while it runs on"))
		return -1;
	if (trial->by_daemon[drive] && client_has_ended(&mover))
		return client_wait(&mover) ?:
					     fail("the move of %s has ended: %s", drive_names[drive],
						  mover.output);
	if (!trial->by_daemon[drive] && !owner_is_moving(drive))
		return fail("the owner of %s has failed: %s", drive_names[drive],
			    owner_failure(drive));
	if (seen_mm("travel_mm") < TRAVEL_SHARE * expected_mm(drive, missed))
		return fail("%s has moved %.2f of %.2f mm", drive_names[drive],
			    seen_mm("travel_mm"), expected_mm(drive, missed));
	if (trial->row->flags & MUST_SKIP && drive == VICTIM && !missed)
		return fail("the fault has not struck");
	if (!may_skip && missed)
		return fail("%s has missed %" PRIu64 " cycles", drive_names[drive], missed);
	return 0;
}

int judge_drives(struct trial *trial)
{
	/* Where either is right, the stop may come as late as the fault's end. */
	if (trial->row->flags & MAY_RUN_ON && judge_stops(trial))
		return -1;
	for (enum drive_id drive = VICTIM; drive < DRIVES; drive++)
		if (look(drive) || (trial->stopped[drive] ? check_stays_stopped(trial, drive) :
							    check_ran_on(trial, drive)))
			return -1;
	return 0;
}
