// SPDX-License-Identifier: GPL-2.0-or-later
/* One fault from start to end. */
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>

#include "faults.h"

#define RETURN_S 60
/* The daemon reports some things a quarter of a second late. */
#define SETTLE_NS   (300 * NS_PER_MS)
#define JUMP_CYCLES 4

#define PUT_CURVE	      "linmotctl curve put x 1 " RIG_FOLDER "curve.csv"
#define REQUESTS_BEFORE_FAULT 20

/* Of the victim's curves, without and with the one that is transferred. */
static int64_t empty_hash, whole_hash;
static const struct row *unhealed;

static int run_step(const struct step *step)
{
	return step->run ? step->run(step->argument) : 0;
}

static int64_t curves_hash(void)
{
	return witness_ask(VICTIM, "memory") ? -1 : seen("curves_hash");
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
	return !look(*(const enum drive_id *)drive) && seen("moving");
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
	if (!seen("enabled"))
		return fail("%s is not enabled, though its new owner thinks so",
			    drive_names[drive]);
	if (seen_mm("travel_mm") > 0 || seen("motion_starts"))
		return fail("%s moves by %.4f mm when it is enabled again", drive_names[drive],
			    seen_mm("travel_mm"));
	return 0;
}

static int set_going(enum drive_id drive)
{
	if (owner_is_moving(drive))
		return 0;
	return enable_without_jump(drive) ?: owner_order(drive, ORDER_MOVE) ?: await_motion(drive);
}

int trial_set_all_going(void)
{
	for (enum drive_id drive = VICTIM; drive < DRIVES; drive++)
		if (set_going(drive))
			return -1;
	return 0;
}

static int tell_daemon(const char *verb, enum drive_id drive)
{
	char command[64];

	snprintf(command, sizeof(command), "linmotctl %s %s", verb, drive_names[drive]);
	return client_run(command);
}

static int hand_to_daemon(struct trial *trial)
{
	const struct row *row = trial->row;
	const enum drive_id first = row->flags & OUTSIDER_BY_DBUS ? OUTSIDER : VICTIM;
	const enum drive_id last = row->start == start_pair ? NEIGHBOUR : first;

	for (enum drive_id drive = first; drive <= last; drive++) {
		trial->by_daemon[drive] = true;
		if (owner_order(drive, ORDER_FINISH))
			return -1;
		owner_end(drive);
		if (tell_daemon("enable", drive))
			return -1;
	}
	return (row->start ?: start_move)(first) ?: await_motion(first);
}

static int begin_transfer(const struct row *row)
{
	uint64_t deadline_ns = now_ns() + RETURN_S * NS_PER_S;
	int64_t requests = 1 +
			   (row->flags & TRANSFER_FAILS ? 0 : random_below(REQUESTS_BEFORE_FAULT));

	if (sim("clear-curves") || sim("mark") || client_start(&transfer, PUT_CURVE))
		return -1;
	while (!look(VICTIM) && !client_has_ended(&transfer) && now_ns() < deadline_ns) {
		if (seen("service_requests") >= requests)
			return 0;
		sleep_cycles(1);
	}
	client_wait(&transfer);
	return fail("the transfer has ended before the fault: %s", transfer.output);
}

/* Waits out a turn, so that the fault meets every axis in motion. */
static int await_mid_move(struct trial *trial)
{
	for (enum drive_id drive = VICTIM; drive < DRIVES; drive++) {
		if (await_motion(drive))
			return -1;
		trial->start_cycle[drive] = seen("motion_ns") / rig.cycle_ns[drive];
	}
	return 0;
}

static int begin(struct trial *trial)
{
	uint64_t cycle_ns = rig.cycle_ns[VICTIM];

	if (trial_set_all_going())
		return -1;
	if ((trial->row->flags & (BY_DBUS | OUTSIDER_BY_DBUS) && hand_to_daemon(trial)) ||
	    (trial->with_transfer && begin_transfer(trial->row)) || await_mid_move(trial))
		return -1;

	logs_skip();
	unhealed = trial->row;
	if (run_step(&trial->row->prepare) || look(VICTIM))
		return -1;
	trial->strikes = seen("fault_strikes");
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

/* The daemon undoes half a change before the next request, and on CAN only at a standstill. */
static int await_undo(const struct trial *trial)
{
	const char *failure;

	if (!trial->stopped[VICTIM]) {
		if (owner_order(VICTIM, ORDER_FINISH))
			return -1;
		owner_end(VICTIM);
	}
	if (!client_run("linmotctl curve get x 1"))
		return 0;
	failure = strdupa(failure_take());
	return strstr(failure, "has no curve 1") ? 0 : fail("after the transfer, %s", failure);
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
	/* A master that was stalled, or could not send, has yet to notice that it has lost drives. */
	if (trial->row->heal.run == resume_bus || trial->row->flags & MAY_RUN_ON)
		sleep_cycles(limit_cycles(AFTER_DETECTION));
	sleep_cycles(1);
	if (!eventually(daemon_shows_online, NULL, RETURN_S))
		return fail("not every drive is back online after %d s", RETURN_S);
	return 0;
}

static int heal(struct trial *trial)
{
	const struct row *row = trial->row;
	const bool mover_ends = mover.pid && trial->stopped[VICTIM] && trial->by_daemon[VICTIM] &&
				!(row->flags & PAUSES);

	if (row->flags & SPOILS_FRAMES && (look(VICTIM) || seen("fault_strikes") == trial->strikes))
		return fail("the fault has not struck");
	unhealed = NULL;
	if (run_step(&row->heal))
		return -1;
	if (await_return(trial) || client_wait(&transfer) || (mover_ends && client_wait(&mover)))
		return -1;
	if (mover_ends && !mover.status)
		return fail("the move that was stopped claims success");
	if (row->flags & PAUSES && client_has_ended(&mover))
		return fail("the client of a paused motion has ended");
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
	if (judge_drives(trial) || logs_check(trial->row, trial->verdict->stopped) ||
	    run_step(&trial->row->check) || restore(trial))
		return -1;
	return trial->with_transfer ? judge_transfer(trial) : 0;
}

static int end_mover(void)
{
	if (mover.pid)
		kill(mover.pid, SIGKILL);
	return client_wait(&mover);
}

static int end(struct trial *trial)
{
	if (end_mover())
		return -1;
	for (enum drive_id drive = VICTIM; drive < DRIVES; drive++) {
		bool is_on = !trial->stopped[drive] || trial->row->flags & HOLDS;

		if (trial->by_daemon[drive] && is_on && tell_daemon("disable", drive))
			return -1;
		if (!trial->stopped[drive] && !trial->by_daemon[drive])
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
	trial.fault_ns = MAX(trial.fault_ns, owner_acted_ns(VICTIM));
	sleep_until(trial.fault_ns + (uint64_t)lasts * rig.cycle_ns[VICTIM]);
	return judge_stops(&trial) ?: heal(&trial) ?: judge(&trial) ?: end(&trial);
}

void trial_recover(void)
{
	if (unhealed)
		run_step(&unhealed->heal);
	unhealed = NULL;
	end_mover();
	client_wait(&transfer);
	for (enum drive_id drive = VICTIM; drive < DRIVES; drive++)
		owner_end(drive);
	if (!eventually(daemon_shows_online, NULL, RETURN_S))
		shell("restart_rig");
	for (enum drive_id drive = VICTIM; drive < DRIVES; drive++)
		tell_daemon("disable", drive);
	failure_take();
}
