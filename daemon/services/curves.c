// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>

#include "base/failure.h"
#include "base/log.h"
#include "dialects/dialect.h"
#include "services/curve_journal.h"
#include "services/curve_transfer.h"
#include "services/curves.h"
#include "services/hold.h"
#include "services/recovery.h"
#include "services/state.h"

struct change {
	struct drive *drive;
	struct curve_goal goal;
	bool undoing; /* the goal comes from the journal, and touched curves may be half written */

	const struct curve_set *known; /* all that the drive has, if the caller has read it */
	struct curve_set fetched;
	struct curve_goal before; /* the way back */
	bool present[CURVE_ID_MAX + 1];
	bool clears; /* the only way is to delete all curves and to write the others again */
};

int curves_check_id(const struct drive *drive, uint32_t id)
{
	uint16_t max = dialect_of(drive)->curve_max;
	int err = drive_must(drive, OP_CURVE_GET);

	if (!err && (id < 1 || id > max))
		return fail(-ERANGE, "there can be no curve %u; %s has the IDs 1 to %u", id,
			    dialect_of(drive)->title, max);
	return err;
}

static int look_at(struct change *change, uint16_t id)
{
	int err = 0;

	if (!change->known)
		err = curve_fetch(change->drive, id, true, &change->fetched.by_id[id]);
	change->before.wanted[id] = (change->known ?: &change->fetched)->by_id[id];
	change->present[id] = change->before.wanted[id];

	if (change->undoing && change->goal.touched[id] && (err == -EREMOTEIO || err == -EPROTO)) {
		change->present[id] = true;
		return 0;
	}
	return err;
}

static bool can_modify(const struct change *change, uint16_t id)
{
	const struct curve *before = change->before.wanted[id], *wanted = change->goal.wanted[id];

	return before && wanted && before->count == wanted->count &&
	       drive_can(change->drive, OP_CURVE_MODIFY);
}

static bool differs(const struct change *change, uint16_t id)
{
	const struct curve *wanted = change->goal.wanted[id];

	return change->goal.touched[id] &&
	       (wanted ? !curve_equal(wanted, change->before.wanted[id]) : change->present[id]);
}

/* Makes the curves that are to stay part of the goal. */
static int include_others(struct change *change)
{
	uint16_t max = dialect_of(change->drive)->curve_max;
	bool present[CURVE_ID_MAX + 1] = {};
	int ret = drive_is_moving(change->drive);

	if (ret > 0)
		return fail(
			-EBADFD,
			"this bus must delete all curves for a moment to replace or delete one, and the moving axis may be running one; wait until it stands");
	if (!ret && !change->known)
		ret = curves_probe(change->drive, 1, max, present);

	for (uint16_t id = 1; id <= max && !ret; id++) {
		if (change->goal.touched[id] || !(change->known || present[id]))
			continue;
		ret = look_at(change, id);
		change->goal.touched[id] = true;
		change->goal.wanted[id] = change->before.wanted[id];
	}
	return ret;
}

/* Returns 1 if there is something to do. */
static int prepare(struct change *change)
{
	bool any = false;

	for (uint16_t id = 1; id <= CURVE_ID_MAX; id++) {
		int err = change->goal.touched[id] ? look_at(change, id) : 0;

		if (err)
			return err;
		if (!differs(change, id))
			continue;
		any = true;
		change->clears |= change->present[id] && !can_modify(change, id) &&
				  !drive_can(change->drive, OP_CURVE_DELETE);
	}
	if (change->clears) {
		int err = include_others(change);

		if (err)
			return err;
	}

	for (uint16_t id = 1; id <= CURVE_ID_MAX; id++)
		change->before.touched[id] = change->clears ? change->goal.touched[id] :
							      differs(change, id);
	return any;
}

static int check_gone(struct drive *drive, uint16_t first, uint16_t last)
{
	bool present[CURVE_ID_MAX + 1];
	int err = curves_probe(drive, first, last, present);

	for (uint16_t id = first; id <= last && !err; id++)
		if (present[id])
			err = fail(-EREMOTEIO, "the drive did not delete curve %u", id);
	return err;
}

static int execute(struct change *change)
{
	struct drive *drive = change->drive;
	int err = 0;

	/* All deletions come first, to make room. */
	if (change->clears)
		err = op_run(drive, OP_CURVES_CLEAR, 0, 0, NULL);
	for (uint16_t id = 1; id <= CURVE_ID_MAX && !err; id++) {
		if (!differs(change, id) || !change->present[id] || can_modify(change, id))
			continue;
		if (!change->clears)
			err = op_run(drive, OP_CURVE_DELETE, id, 0, NULL);
		err = err ?: check_gone(drive, id, id);
	}

	/* The curves that do not change are missing for the shortest time. */
	for (uint16_t id = 1; id <= CURVE_ID_MAX && !err && change->clears; id++)
		if (!differs(change, id) && change->goal.wanted[id])
			err = curve_send(drive, change->goal.wanted[id], false);
	for (uint16_t id = 1; id <= CURVE_ID_MAX && !err; id++)
		if (differs(change, id) && change->goal.wanted[id])
			err = curve_send(drive, change->goal.wanted[id],
					 !change->clears && can_modify(change, id));
	return err;
}

/* After a failure the journal may be left, and says how to go back. */
static int apply(struct change *change)
{
	struct drive *drive = change->drive;
	int ret = prepare(change);

	if (ret > 0) {
		if (change->undoing)
			log_drive(LOG_NOTICE, drive, "undoing an unfinished change of curves");
		ret = hold_change_begin(drive, PART_CURVES);
		if (!ret) {
			ret = curve_journal_write(drive, change->undoing ? &change->goal :
									   &change->before);
			ret = ret ?: execute(change);
			hold_change_end(drive);
		}
	}
	if (!ret)
		state_remove(drive, STATE_CURVE_JOURNAL);
	curve_set_clear(&change->fetched);
	return ret;
}

int curves_recover(struct drive *drive)
{
	struct change change = { drive, .undoing = true };
	struct curve_set curves = {};
	int ret;

	if (!drive_can(drive, OP_CURVE_GET))
		return 0;
	ret = curve_journal_read(drive, &change.goal, &curves);
	if (ret > 0) {
		ret = apply(&change);
		if (ret && ret != -ECANCELED)
			fail_context(ret, "undoing an unfinished change of curves");
	}
	curve_set_clear(&curves);
	return ret;
}

static int change_or_undo(struct change *change)
{
	struct failure cause;
	int err, undo_err;

	err = curves_recover(change->drive);
	if (err)
		return err;
	err = apply(change);
	if (!err)
		return 0;

	cause = *failure_current();
	task_shield_begin();
	undo_err = curves_recover(change->drive);
	task_shield_end();
	*failure_current() = cause;
	if (!undo_err)
		return err;
	recovery_start(change->drive);
	return fail(err, "%s; the curves are put back as they were as soon as the drive allows",
		    failure_text(err));
}

int curves_write_set(struct drive *drive, const struct curve_set *set, bool exact,
		     const struct curve_set *current)
{
	struct change change = { drive, .known = current };

	for (uint16_t id = 1; id <= CURVE_ID_MAX; id++) {
		int err = set->by_id[id] ? curves_check_id(drive, id) : 0;

		if (err)
			return err;
		change.goal.wanted[id] = set->by_id[id];
		change.goal.touched[id] = set->by_id[id] ||
					  (exact && id <= dialect_of(drive)->curve_max);
	}
	return change_or_undo(&change);
}

int curve_write(struct drive *drive, const struct curve *curve)
{
	struct change change = { drive };
	int err = curves_check_id(drive, curve->id);

	if (err)
		return err;
	change.goal.touched[curve->id] = true;
	change.goal.wanted[curve->id] = curve;
	return change_or_undo(&change);
}

static int no_such_curve(uint16_t id)
{
	return fail(-ENOENT, "the drive has no curve %u", id);
}

int curve_delete(struct drive *drive, uint16_t id)
{
	struct change change = { drive };
	int err = curves_check_id(drive, id) ?: curves_recover(drive);

	err = err ?: curves_probe(drive, id, id, change.present);
	if (err)
		return err;
	if (!change.present[id])
		return no_such_curve(id);
	change.goal.touched[id] = true;
	return change_or_undo(&change);
}

int curves_delete_all(struct drive *drive)
{
	int err = drive_must(drive, OP_CURVES_CLEAR) ?: hold_change_begin(drive, PART_CURVES);

	if (err)
		return err;
	err = op_run(drive, OP_CURVES_CLEAR, 0, 0, NULL);
	err = err ?: check_gone(drive, 1, dialect_of(drive)->curve_max);
	if (!err)
		state_remove(drive, STATE_CURVE_JOURNAL);
	hold_change_end(drive);
	return err;
}

int curve_read(struct drive *drive, uint16_t id, struct curve **curve)
{
	int err = curves_check_id(drive, id) ?: curves_recover(drive);

	err = err ?: curve_fetch(drive, id, true, curve);
	if (!err && !*curve)
		return no_such_curve(id);
	return err;
}

static int fetch_all(struct drive *drive, bool with_points, struct curve_set *set)
{
	uint16_t max = dialect_of(drive)->curve_max;
	bool present[CURVE_ID_MAX + 1] = {};
	int err = drive_must(drive, OP_CURVE_GET) ?: curves_recover(drive);

	err = err ?: curves_probe(drive, 1, max, present);
	for (uint16_t id = 1; id <= max && !err; id++)
		if (present[id])
			err = curve_fetch(drive, id, with_points, &set->by_id[id]);
	return err;
}

int curves_read_all(struct drive *drive, struct curve_set *set)
{
	return fetch_all(drive, true, set);
}

int curves_list(struct drive *drive, struct curve_set *set)
{
	return fetch_all(drive, false, set);
}
