// SPDX-License-Identifier: GPL-2.0
/*
 * The kernel keeps the bus healthy whatever becomes of the program, so the drive's own supervision
 * cannot notice a dead one. This does.
 *
 *   idle --first commit--> armed --any reason to stop--> latched --re-arm--> armed
 *
 * Each stop and each return to the bus begins a new epoch. A commit counts only in the epoch that
 * it names, so nothing decided before a stop can be sent after it, however late it arrives.
 */

#include <linux/random.h>
#include <linux/time64.h>

#include "core/bus.h"
#include "core/drive.h"
#include "core/owner.h"

/* Bounds a cycle's work. An owner that commits faster than this only delays itself. */
#define GUARD_COMMITS_PER_CYCLE 32

static void guard_next_epoch(struct linmot_guard *guard)
{
	guard->epoch = guard->epoch + 1 ?: 1;
}

void linmot_guard_init(struct linmot_guard *guard)
{
	/* Not a small number, which stray data could hold. */
	guard->epoch = get_random_u32();
	guard_next_epoch(guard);
}

static void guard_set_cause(struct linmot_drive *drive, enum linmot_stop_cause cause)
{
	WRITE_ONCE(drive->guard.cause, cause);
	linmot_event_drive_state(drive, LINMOT_EVENT_STOP, cause);
}

static void guard_trip_group(struct linmot_drive *drive)
{
	struct linmot_owner *owner = rcu_dereference_bh(drive->owner);

	if (owner)
		linmot_owner_trip_group(owner);
}

/* The queue is dropped by the new epoch: what it holds is refused, whatever cycle it is for. */
static void guard_latch(struct linmot_drive *drive, enum linmot_stop_cause cause)
{
	drive->guard.flags &= ~LINMOT_INPUT_ARMED;
	guard_next_epoch(&drive->guard);
	guard_set_cause(drive, cause);
	linmot_drive_add(drive, LINMOT_DRIVE_STOPS);
}

static void guard_begin_stop(struct linmot_drive *drive, enum linmot_stop_cause cause)
{
	struct linmot_output_data outputs = drive->outputs.data;
	struct linmot_guard *guard = &drive->guard;

	linmot_plan_stop(drive->plan, &outputs);
	linmot_exchange_set_outputs(drive, &outputs);
	guard_latch(drive, cause);

	guard->flags |= LINMOT_INPUT_STOPPING;
	guard->stop_cycle = drive->bus->cycle;
	guard->obey_by_ns = 0;
}

void linmot_guard_stop(struct linmot_drive *drive, enum linmot_stop_cause cause)
{
	struct linmot_owner *owner = rcu_dereference_bh(drive->owner);

	if (drive->link != LINMOT_LINK_ONLINE)
		return;

	/* A re-arm may be queued, or on its way. */
	if (drive->guard.cause)
		guard_next_epoch(&drive->guard);
	else
		guard_begin_stop(drive, cause);

	/* The group knows of these, and the owner that is gone may have a successor already. */
	if (!owner || cause == LINMOT_STOP_GROUP || cause == LINMOT_STOP_FAULT ||
	    cause == LINMOT_STOP_OWNER_GONE)
		return;
	linmot_owner_trip_group(owner);
	/* This must not come back as a second stop. */
	linmot_owner_group_tripped(owner);
}

static bool guard_sees_stopped(const struct linmot_drive *drive)
{
	const struct linmot_condition *stopped = &drive->plan->stopped;

	return !stopped->count || linmot_condition_holds(stopped, &drive->inputs.data);
}

/* Whether a stop has anything to undo. It has not after the owner's orderly switching off. */
static bool guard_is_active(const struct linmot_drive *drive)
{
	const struct linmot_output_data *outputs = &drive->outputs.data;

	return drive->guard.flags & LINMOT_INPUT_ARMED &&
	       (outputs->control_word != drive->plan->idle.control_word ||
		outputs->ds402_control != drive->plan->idle.ds402_control ||
		!guard_sees_stopped(drive));
}

/* A drive that restarts would take the last header for a new command. */
static void guard_clear_command(struct linmot_drive *drive)
{
	struct linmot_output_data outputs = drive->outputs.data;

	outputs.command_header &= drive->plan->stop_keep.command_header;
	outputs.command_header |= drive->plan->stop_set.command_header;
	linmot_exchange_set_outputs(drive, &outputs);
}

static void guard_change_owner(struct linmot_drive *drive, u16 owner)
{
	struct linmot_guard *guard = &drive->guard;

	if (guard->owner && drive->link == LINMOT_LINK_ONLINE) {
		if (guard->cause || guard_is_active(drive))
			linmot_guard_stop(drive, LINMOT_STOP_OWNER_GONE);
		else
			guard_clear_command(drive);
	}
	guard->flags &= ~LINMOT_INPUT_ARMED;
	guard->owner = owner;
	linmot_event_drive_state(drive, LINMOT_EVENT_OWNER, owner);
}

static bool guard_refuses(const struct linmot_drive *drive, const struct linmot_output *commit)
{
	const struct linmot_guard *guard = &drive->guard;

	if (drive->link != LINMOT_LINK_ONLINE || READ_ONCE(drive->leaving))
		return true;
	/* A stop that is due counts in any epoch. */
	if (commit->flags & LINMOT_COMMIT_STOP)
		return commit->epoch != guard->epoch && commit->cycle > drive->bus->cycle;
	if (commit->epoch != guard->epoch)
		return true;
	return guard->cause &&
	       (!(commit->flags & LINMOT_COMMIT_REARM) || guard->flags & LINMOT_INPUT_STOPPING);
}

static void guard_apply(struct linmot_drive *drive, const struct linmot_output *commit)
{
	u32 watchdog = drive->watchdog_cycles;
	struct linmot_guard *guard = &drive->guard;

	if (unlikely(guard->cause))
		guard_set_cause(drive, LINMOT_STOP_NONE);
	guard->flags = LINMOT_INPUT_ARMED;

	if (commit->next_within && (!watchdog || commit->next_within <= watchdog)) {
		guard->feed_by = drive->bus->cycle + commit->next_within;
		guard->expiry = LINMOT_STOP_UNDERRUN;
	} else {
		guard->feed_by = watchdog ? drive->bus->cycle + watchdog : U64_MAX;
		guard->expiry = LINMOT_STOP_WATCHDOG;
	}
	linmot_exchange_set_outputs(drive, &commit->data);
	linmot_drive_add(drive, LINMOT_DRIVE_COMMITS);
}

/* Takes the commits that are due. Returns a reason to stop, if it finds one. */
static enum linmot_stop_cause guard_consume(struct linmot_drive *drive,
					    struct linmot_consumer *queue)
{
	u64 cycle = drive->bus->cycle;
	struct linmot_output commit;
	unsigned int taken;

	for (taken = 0; taken < GUARD_COMMITS_PER_CYCLE; taken++) {
		int ret = linmot_queue_peek(queue, &commit);

		if (ret)
			return ret == -ENOENT ? LINMOT_STOP_NONE : LINMOT_STOP_BAD_COMMIT;

		if (guard_refuses(drive, &commit)) {
			linmot_queue_pop(queue);
			linmot_queue_note_refused(queue);
			linmot_drive_add(drive, LINMOT_DRIVE_REFUSED_COMMITS);
			continue;
		}
		if (commit.cycle > cycle)
			break;

		linmot_queue_pop(queue);
		if (commit.flags & LINMOT_COMMIT_STOP)
			return LINMOT_STOP_REQUEST;
		if (commit.cycle && commit.cycle < cycle) {
			linmot_queue_note_late(queue);
			linmot_drive_add(drive, LINMOT_DRIVE_LATE_COMMITS);
			if (commit.flags & LINMOT_COMMIT_EXACT)
				return LINMOT_STOP_LATE_COMMIT;
		}
		guard_apply(drive, &commit);
	}
	return queue->stop_cycle <= cycle ? LINMOT_STOP_REQUEST : LINMOT_STOP_NONE;
}

/* A deep queue feeds the watchdog in its owner's absence, so a suspension is timed apart. */
static bool guard_owner_is_overdue(struct linmot_drive *drive, bool suspended, bool committed)
{
	struct linmot_guard *guard = &drive->guard;
	u64 cycle = drive->bus->cycle;

	if (!suspended)
		guard->resume_by = cycle + 1 + drive->watchdog_cycles;
	else if (committed) /* just before, or from a thread that a debugger lets run */
		guard->resume_by = cycle + drive->watchdog_cycles;
	return drive->watchdog_cycles && cycle >= guard->resume_by;
}

static enum linmot_stop_cause guard_serve(struct linmot_drive *drive, struct linmot_owner *owner)
{
	enum linmot_owner_state state = linmot_owner_observe(owner);
	struct linmot_guard *guard = &drive->guard;
	struct linmot_consumer *queue = &owner->queue;
	enum linmot_stop_cause cause;
	u32 head = queue->head;

	if (unlikely(state == LINMOT_OWNER_DYING))
		return guard_is_active(drive) ? LINMOT_STOP_OWNER_GONE : LINMOT_STOP_NONE;
	if (linmot_queue_poll(queue))
		return LINMOT_STOP_BAD_COMMIT;

	if (guard_owner_is_overdue(drive, state == LINMOT_OWNER_SUSPENDED, queue->head != head) &&
	    (guard->flags & LINMOT_INPUT_ARMED || !linmot_queue_empty(queue)))
		return LINMOT_STOP_WATCHDOG;

	if (unlikely(linmot_owner_group_tripped(owner))) {
		if (guard_is_active(drive) || !linmot_queue_empty(queue))
			return guard->faulted ? LINMOT_STOP_FAULT : LINMOT_STOP_GROUP;
		/* Nothing is to be undone, but a commit may be on its way. */
		guard->flags &= ~LINMOT_INPUT_ARMED;
		guard_next_epoch(guard);
	}

	cause = guard_consume(drive, queue);
	if (!cause && guard->flags & LINMOT_INPUT_ARMED && drive->bus->cycle >= guard->feed_by)
		return guard->expiry;
	return cause;
}

void linmot_guard_update(struct linmot_drive *drive)
{
	struct linmot_owner *owner = rcu_dereference_bh(drive->owner);
	struct linmot_guard *guard = &drive->guard;
	u16 id = owner ? owner->id : 0;

	if (unlikely(id != guard->owner))
		guard_change_owner(drive, id);

	if (owner) {
		enum linmot_stop_cause cause = guard_serve(drive, owner);

		if (unlikely(cause)) {
			linmot_queue_drop(&owner->queue);
			linmot_guard_stop(drive, cause);
		}
	}

	if (likely(!(guard->flags & LINMOT_INPUT_STOPPING)))
		return;
	/* The time runs from the first cycle that sends the stop, which a starved bus puts off. */
	if (!guard->obey_by_ns) {
		guard->obey_by_ns = drive->bus->due_ns + 2ULL * drive->bus->config.cycle_ns +
				    (u64)drive->plan->stop_timeout_ms * NSEC_PER_MSEC;
	} else if (drive->bus->due_ns >= guard->obey_by_ns) {
		guard->flags |= LINMOT_INPUT_STOP_IGNORED;
		linmot_drive_lost(drive, LINMOT_LOSS_STOP_IGNORED, 0);
	}
}

void linmot_guard_observe(struct linmot_drive *drive, u64 cycle)
{
	struct linmot_guard *guard = &drive->guard;
	bool faulted = linmot_condition_holds(&drive->plan->faulted, &drive->inputs.data);

	if (unlikely(faulted && !guard->faulted))
		guard_trip_group(drive);
	guard->faulted = faulted;

	/* Inputs of the stop's own cycle may be older than the stop. */
	if (unlikely(guard->flags & LINMOT_INPUT_STOPPING) && cycle > guard->stop_cycle &&
	    guard_sees_stopped(drive))
		guard->flags &= ~LINMOT_INPUT_STOPPING;
}

void linmot_guard_attend(struct linmot_drive *drive)
{
	if (atomic_xchg(&drive->stop_asked, 0))
		linmot_guard_stop(drive, LINMOT_STOP_REQUEST);
	if (READ_ONCE(drive->leaving) && guard_is_active(drive))
		linmot_guard_stop(drive, LINMOT_STOP_REMOVED);
}

void linmot_guard_online(struct linmot_drive *drive)
{
	guard_next_epoch(&drive->guard);
}

void linmot_guard_offline(struct linmot_drive *drive)
{
	struct linmot_guard *guard = &drive->guard;

	if (guard->flags & LINMOT_INPUT_ARMED)
		guard_latch(drive, LINMOT_STOP_LINK_LOST);
	else
		guard_next_epoch(guard);
	guard->flags &= ~LINMOT_INPUT_STOPPING;
	guard->faulted = false;
	guard_trip_group(drive);
}
