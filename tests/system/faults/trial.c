// SPDX-License-Identifier: GPL-2.0-or-later
/* One fault from start to end, with the checks that follow every one. */
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>

#include "faults.h"

#define RETURN_S	60
#define STOP_TIMEOUT_NS (500 * NS_PER_MS)
/* POWERLINK asks for a status twice a second, which is how a twin shows. */
#define DISCOVERY_NS NS_PER_S
/* The daemon reports some things a quarter of a second late. */
#define SETTLE_NS (300 * NS_PER_MS)
/* The client's end reaches the daemon, whose loop takes a cycle, and then the stop is sent. */
#define CANCEL_CYCLES 4
#define JUMP_CYCLES   4
/* The owner learns of the stroke's end, commits, and the drive takes the next move. */
#define TURN_CYCLES  3
#define TRAVEL_SHARE 0.99

#define PUT_CURVE	      "linmotctl curve put x 1 " RIG_FOLDER "curve.csv"
#define REQUESTS_BEFORE_FAULT 20

struct trial {
	const struct row *row;
	bool with_transfer;
	enum reach reach;
	uint64_t fault_ns;
	bool stopped[DRIVES];
	int64_t strikes;
	struct verdict *verdict;
};

/* Of the victim's curves, without and with the one that is transferred. */
static int64_t empty_hash, whole_hash;
static struct sim_report view;
static const struct row *unhealed;

static int look(enum drive_id drive)
{
	return witness_ask(drive, "show", &view);
}

static int run_step(const struct step *step)
{
	return step->run ? step->run(step->argument) : 0;
}

static int64_t curves_hash(void)
{
	return witness_ask(VICTIM, "memory", &view) ? -1 : seen(&view, "curves_hash");
}

int trial_setup(void)
{
	logs_skip();
	empty_hash = curves_hash();
	if (client_run(PUT_CURVE))
		return -1;
	whole_hash = curves_hash();
	return whole_hash == empty_hash ? fail("the curve has not arrived") : 0;
}

static bool is_moving(const void *drive)
{
	return !look(*(const enum drive_id *)drive) && seen(&view, "moving");
}

static int await_motion(enum drive_id drive)
{
	if (eventually(is_moving, &drive, RETURN_S))
		return 0;
	return fail("%s does not start to move: %s", drive_names[drive], owner_failure(drive));
}

/* No old set-point may have waited anywhere for this moment. */
static int enable_without_jump(enum drive_id drive)
{
	if (witness_tell(drive, "mark") || owner_start(drive))
		return -1;
	sleep_cycles(JUMP_CYCLES);
	if (look(drive))
		return -1;
	if (!seen(&view, "enabled"))
		return fail("%s is not enabled, though its new owner thinks so",
			    drive_names[drive]);
	if (seen_mm(&view, "travel_mm") > 0 || seen(&view, "motion_starts"))
		return fail("%s moves by %.4f mm when it is enabled again", drive_names[drive],
			    seen_mm(&view, "travel_mm"));
	return 0;
}

static int set_going(enum drive_id drive)
{
	if (owner_is_moving(drive))
		return 0;
	return enable_without_jump(drive) ?: owner_order(drive, ORDER_MOVE) ?: await_motion(drive);
}

static int hand_to_daemon(void)
{
	char command[64];

	if (owner_order(VICTIM, ORDER_FINISH))
		return -1;
	owner_end(VICTIM);
	if (client_run("linmotctl enable x") || look(VICTIM))
		return -1;
	snprintf(command, sizeof(command), "linmotctl move x %dmm %dmm/s",
		 seen_mm(&view, "position_mm") < STROKE_MM / 2.0 ? STROKE_MM : 0, SPEED_MM_S);
	return client_start(&mover, command) ?: await_motion(VICTIM);
}

static int begin_transfer(const struct row *row)
{
	uint64_t deadline_ns = now_ns() + RETURN_S * NS_PER_S;
	int64_t requests = 1 +
			   (row->flags & TRANSFER_FAILS ? 0 : random_below(REQUESTS_BEFORE_FAULT));

	if (sim("clear-curves") || sim("mark") || client_start(&transfer, PUT_CURVE))
		return -1;
	while (!look(VICTIM) && !client_has_ended(&transfer) && now_ns() < deadline_ns) {
		if (seen(&view, "service_requests") >= requests)
			return 0;
		sleep_cycles(1);
	}
	client_wait(&transfer);
	return fail("the transfer has ended before the fault: %s", transfer.output);
}

/* Waits out a turn, so that the fault meets every axis in motion. */
static int await_mid_move(void)
{
	for (enum drive_id drive = VICTIM; drive < DRIVES; drive++)
		if (await_motion(drive))
			return -1;
	return 0;
}

static int begin(struct trial *trial)
{
	uint64_t cycle_ns = rig.cycle_ns[VICTIM];

	for (enum drive_id drive = VICTIM; drive < DRIVES; drive++)
		if (set_going(drive))
			return -1;
	if ((trial->row->flags & BY_DBUS && hand_to_daemon()) ||
	    (trial->with_transfer && begin_transfer(trial->row)) || await_mid_move())
		return -1;

	logs_skip();
	unhealed = trial->row;
	if (run_step(&trial->row->prepare) || look(VICTIM))
		return -1;
	trial->strikes = seen(&view, "fault_strikes");
	sleep_until(now_ns() + random_below(cycle_ns));
	for (enum drive_id drive = VICTIM; drive < DRIVES; drive++) {
		owner_take_missed(drive);
		if (witness_tell(drive, "mark"))
			return -1;
	}
	if (trial->with_transfer && client_has_ended(&transfer))
		return fail("the transfer has ended before the fault");
	trial->fault_ns = now_ns();
	return 0;
}

static uint32_t cycles_of(uint64_t time_ns)
{
	return howmany(time_ns, rig.cycle_ns[VICTIM]);
}

static uint32_t limit_cycles(enum limit limit)
{
	/* One cycle begins, and the drive may take its outputs at the start of the next. */
	const uint32_t at_once = 2;

	switch (limit) {
	case AT_ONCE:
		return at_once;
	case AFTER_CANCEL:
		return CANCEL_CYCLES;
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
	uint64_t told_ns = seen(&view, "stop_ns"), lost_ns = seen(&view, "bus_lost_ns");
	uint64_t rest_ns = seen(&view, "enabled") ? 0 : seen(&view, "standstill_ns");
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
		if (seen(&view, *keys))
			return fail("%s has %s %" PRId64 " %s", drive_names[drive], *keys,
				    seen(&view, *keys), when);
	return 0;
}

static int check_unasked(const struct trial *trial, enum drive_id drive, const char *when)
{
	static const char *const keys[] = { "enable_requests", "enables", "acknowledges", "homings",
					    NULL };
	bool excused = trial->row->flags & (SPOILS_FRAMES | EXCUSED) && drive == VICTIM;

	if (seen(&view, "violations") && !excused)
		return fail("the master wrongs %s %s: %s", drive_names[drive], when,
			    seen_text(&view, "last_violation"));
	return check_counts_are_zero(drive, keys, when);
}

static bool is_at_rest(const void *drive)
{
	return !look(*(const enum drive_id *)drive) && !seen(&view, "moving");
}

/* From its standstill on, the drive's counts begin anew. */
static int judge_stop(struct trial *trial, enum drive_id drive)
{
	const struct row *row = trial->row;
	uint64_t cycle_ns = rig.cycle_ns[drive], stop_ns;
	uint32_t limit = limit_cycles(row->limit), cycles;

	if (look(drive))
		return -1;
	stop_ns = stop_moment_ns(trial);
	if (!stop_ns && row->flags & MAY_RUN_ON)
		return 0;
	if (!stop_ns)
		return fail("%s is not stopped within %u cycles", drive_names[drive], limit);

	/* Cycles begin at the multiples of their time. */
	cycles = stop_ns / cycle_ns - MIN(stop_ns, trial->fault_ns) / cycle_ns;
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
	if (seen(&view, "motion_ns") > (int64_t)stop_ns + (int64_t)cycle_ns)
		return fail("%s begins a motion after its stop", drive_names[drive]);
	return check_unasked(trial, drive, "until its stop") ?: witness_tell(drive, "mark");
}

static int judge_stops(struct trial *trial)
{
	if (trial->row->limit == RUNS_ON)
		return 0;
	for (enum drive_id drive = VICTIM; drive < (enum drive_id)trial->reach; drive++)
		if (!trial->stopped[drive] && judge_stop(trial, drive))
			return -1;
	return 0;
}

static int check_stays_stopped(const struct trial *trial, enum drive_id drive)
{
	static const char *const keys[] = { "motion_starts", "commands", NULL };
	bool holds = trial->row->flags & HOLDS;

	if (seen_mm(&view, "travel_mm") > 0)
		return fail("%s moves by %.4f mm after its stop", drive_names[drive],
			    seen_mm(&view, "travel_mm"));
	if (seen(&view, "enabled") != holds)
		return fail("%s is %s after its stop", drive_names[drive],
			    holds ? "disabled" : "enabled");
	return check_unasked(trial, drive, "after its stop") ?:
		       check_counts_are_zero(drive, keys, "after its stop");
}

/* The axis in view stands only at a turn, which takes longer by the cycles that are @missed. */
static double expected_mm(enum drive_id drive, uint64_t missed)
{
	int64_t turns = seen(&view, "motion_starts") + !seen(&view, "moving");
	int64_t turn_ns = (int64_t)(TURN_CYCLES + missed) * rig.cycle_ns[drive];
	int64_t moving_ns = seen(&view, "now_ns") - seen(&view, "mark_ns") - turns * turn_ns;

	return SPEED_MM_S * (double)moving_ns / (double)NS_PER_S;
}

static int check_ran_on(const struct trial *trial, enum drive_id drive)
{
	static const char *const keys[] = { "stop_requests", "bus_losses", "errors", "boots",
					    NULL };
	uint64_t missed = owner_take_missed(drive) + seen(&view, "missed_cycles");
	bool may_skip = trial->row->flags & SKIPS_CYCLES && drive < (enum drive_id)trial->reach;

	if (check_counts_are_zero(drive, keys, "though it should run on") ||
	    check_unasked(trial, drive, "while it runs on"))
		return -1;
	if (!owner_is_moving(drive))
		return fail("the owner of %s has failed: %s", drive_names[drive],
			    owner_failure(drive));
	if (seen_mm(&view, "travel_mm") < TRAVEL_SHARE * expected_mm(drive, missed))
		return fail("%s has moved %.2f of %.2f mm", drive_names[drive],
			    seen_mm(&view, "travel_mm"), expected_mm(drive, missed));
	if (trial->row->flags & MUST_SKIP && drive == VICTIM && !missed)
		return fail("the fault has not struck");
	if (!may_skip && missed)
		return fail("%s has missed %" PRIu64 " cycles", drive_names[drive], missed);
	return 0;
}

/* The daemon undoes half a change before the next request, and on CAN only at a standstill. */
static int await_undo(const struct trial *trial)
{
	if (!trial->stopped[VICTIM]) {
		if (owner_order(VICTIM, ORDER_FINISH))
			return -1;
		owner_end(VICTIM);
	}
	return client_run("linmotctl curve get x 1") && !strstr(failure_take(), "has no curve 1") ?
		       fail("the curves cannot be read after the failed transfer") :
		       0;
}

/* Either the whole curve is there, or none of it and the client says so. */
static int judge_transfer(const struct trial *trial)
{
	unsigned int flags = trial->row->flags;
	int64_t hash;

	if (transfer.status && flags & TRANSFER_SURVIVES)
		return fail("the transfer fails: %s", transfer.output);
	if (!transfer.status && flags & TRANSFER_FAILS)
		return fail("the transfer claims success");
	if (WIFEXITED(transfer.status) && transfer.status && !transfer.output[0])
		return fail("the transfer fails without a word");

	if (transfer.status && await_undo(trial))
		return -1;
	hash = curves_hash();
	if (hash == whole_hash)
		return 0;
	if (!transfer.status && !(flags & WIPES && hash == empty_hash))
		return fail("the transfer claims success, but the curve is wrong");
	if (hash != empty_hash)
		return fail("a wrong curve is left behind: %s", transfer.output);
	if (client_run(PUT_CURVE) || curves_hash() != whole_hash)
		return fail("the repeated transfer leaves a wrong curve");
	return 0;
}

static int await_return(const struct trial *trial)
{
	/* A master that was stalled has yet to notice that it has lost its drives. */
	sleep_cycles(trial->row->heal.run == resume_bus ? limit_cycles(AFTER_SUPERVISION) : 1);
	if (!eventually(daemon_shows_online, NULL, RETURN_S))
		return fail("not every drive is back online after %d s", RETURN_S);
	return 0;
}

static int heal(struct trial *trial)
{
	const struct row *row = trial->row;

	if (row->flags & SPOILS_FRAMES &&
	    (look(VICTIM) || seen(&view, "fault_strikes") == trial->strikes))
		return fail("the fault has not struck");
	unhealed = NULL;
	if (run_step(&row->heal))
		return -1;
	if (await_return(trial) || client_wait(&transfer) || client_wait(&mover))
		return -1;
	if (row->flags & BY_DBUS && !mover.status)
		return fail("the move that was stopped claims success");
	sleep_until(now_ns() + SETTLE_NS);
	return 0;
}

static int restore(const struct trial *trial)
{
	if (!trial->row->restore.run)
		return 0;
	if (run_step(&trial->row->restore))
		return -1;
	sleep_cycles(limit_cycles(AFTER_DETECTION));
	return await_return(trial);
}

static int judge(struct trial *trial)
{
	/* Where either is right, the stop may come as late as the fault's end. */
	if (trial->row->flags & MAY_RUN_ON && judge_stops(trial))
		return -1;
	for (enum drive_id drive = VICTIM; drive < DRIVES; drive++)
		if (look(drive) || (trial->stopped[drive] ? check_stays_stopped(trial, drive) :
							    check_ran_on(trial, drive)))
			return -1;
	if (logs_check(trial->row, trial->verdict->stopped) || restore(trial))
		return -1;
	return trial->with_transfer ? judge_transfer(trial) : 0;
}

static int end(struct trial *trial)
{
	if (trial->row->flags & HOLDS && client_run("linmotctl disable x"))
		return -1;
	for (enum drive_id drive = VICTIM; drive < DRIVES; drive++) {
		if (!trial->stopped[drive])
			continue;
		owner_end(drive);
		if (set_going(drive))
			return -1;
	}
	return 0;
}

int trial_run(const struct row *row, bool with_transfer, struct verdict *verdict)
{
	struct trial trial = {
		.row = row,
		.with_transfer = with_transfer,
		.reach = row->reach ?: REACH_DRIVE,
		.verdict = verdict,
	};
	/* Long enough for whatever might wrongly trip. */
	uint32_t lasts = MAX(limit_cycles(row->limit), limit_cycles(AFTER_DETECTION)) + 2;

	*verdict = (struct verdict){};
	if (begin(&trial) || run_step(&row->inject))
		return -1;
	/* An owner acts right after a cycle's inputs, so its fault belongs to that cycle. */
	if (row->inject.run == order_owner)
		trial.fault_ns = owner_acted_ns(VICTIM);
	sleep_until(trial.fault_ns + (uint64_t)lasts * rig.cycle_ns[VICTIM]);
	return judge_stops(&trial) ?: heal(&trial) ?: judge(&trial) ?: end(&trial);
}

void trial_recover(void)
{
	if (unhealed)
		run_step(&unhealed->heal);
	unhealed = NULL;
	if (mover.pid)
		kill(mover.pid, SIGKILL);
	client_wait(&mover);
	client_wait(&transfer);
	for (enum drive_id drive = VICTIM; drive < DRIVES; drive++)
		owner_end(drive);
	if (!eventually(daemon_shows_online, NULL, RETURN_S))
		shell("restart_rig");
	client_run("linmotctl disable x");
	failure_take();
}
