// SPDX-License-Identifier: GPL-2.0-or-later
/* Several axes as one motion. Once they are joined, the library and the kernel stop them as one. */
#include <errno.h>

#include "motion/holder.h"

static int add_member(struct holder *holder, struct drive *drive)
{
	int err = holder_add(holder, drive);

	if (!err && axis_header(owner_of(drive)->axis)->cycle_ns !=
			    axis_header(holder->claims->axis)->cycle_ns)
		err = fail(-EINVAL,
			   "its cycle differs from the first drive's; give the buses one cycle");
	return err ? fail_context(err, "%s", drive->name) : 0;
}

static int check_member(struct claim *claim, struct linmot_move move, uint64_t cycle)
{
	move.cycle = cycle;
	return holder_check_exclusive(claim) ?:
		       owner_check(claim->axis, linmot_axis_check_move(claim->axis, &move));
}

static int start_member(struct claim *claim, struct linmot_move move, uint64_t cycle)
{
	int ret = 0;

	owner_hold(claim);
	if (claim != claim->group)
		ret = linmot_drive_join(linmot_axis_drive(claim->axis),
					linmot_axis_drive(claim->group->axis));
	if (ret)
		return fail(ret, "it cannot join the group: %m");
	move.cycle = cycle;
	ret = holder_requested(claim, linmot_axis_move(claim->axis, &move, NULL));
	return ret < 0 ? ret : 0;
}

static int for_all(struct holder *holder, const struct linmot_move *moves, uint64_t cycle,
		   int (*act)(struct claim *claim, struct linmot_move move, uint64_t cycle))
{
	for (size_t i = 0; i < holder->count; i++) {
		int err = act(&holder->claims[i], moves[i], cycle);

		if (err)
			return fail_context(err, "%s", holder->claims[i].drive->name);
	}
	return 0;
}

int motion_together(struct caller *caller, struct drive *const *drives,
		    const struct linmot_move *moves, size_t count)
{
	__autoholder struct holder holder = { caller };
	uint64_t cycle;
	int err = 0;

	for (size_t i = 0; !err && i < count; i++)
		err = add_member(&holder, drives[i]);
	err = err ?: holder_wait_turn(&holder);
	if (err)
		return err;

	/* If one would refuse, no other's motion or holder is touched. */
	cycle = holder_start_cycle(&holder);
	err = for_all(&holder, moves, cycle, check_member);
	if (err)
		return err;
	err = for_all(&holder, moves, cycle, start_member);
	return err ? holder_halt(&holder, err) : holder_finish(&holder);
}
