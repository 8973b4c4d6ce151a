// SPDX-License-Identifier: GPL-2.0-or-later
/* io.linmotd1.Group */
#include <errno.h>
#include <sys/param.h>

#include "core/failure.h"
#include "motion/interfaces.h"
#include "motion/owner.h"

/* Time for a process without priority to commit for every axis. */
#define START_DELAY_NS 20000000

struct group {
	size_t count;
	struct motion motions[MOTION_AXES_MAX];
	struct linmot_move moves[MOTION_AXES_MAX];
};

static struct linmot_drive *member(struct group *group, size_t index)
{
	return linmot_axis_drive(group->motions[index].axis);
}

static int add_member(struct group *group, const char *name, double position_mm)
{
	struct drive *drive = drive_find(name);
	size_t index = group->count;
	int err;

	if (!drive)
		return fail(-ENOENT, "there is no drive '%.40s'; see `linmotctl list`", name);
	if (index == MOTION_AXES_MAX)
		return fail(-E2BIG, "a group has %d drives at most", MOTION_AXES_MAX);
	for (size_t i = 0; i < index; i++)
		if (group->motions[i].drive == drive)
			return fail(-EINVAL, "%s is named twice; give it one position", name);

	group->count++;
	err = motion_position(position_mm, &group->moves[index]);
	err = err ?: motion_begin(&group->motions[index], drive);
	if (!err && linmot_drive_header(member(group, index))->cycle_ns !=
			    linmot_drive_header(member(group, 0))->cycle_ns)
		err = fail(-EINVAL,
			   "its cycle differs from the first drive's; give the buses one cycle");
	return err ? fail_context(err, "%s", name) : 0;
}

static int read_members(sd_bus_message *message, struct group *group)
{
	int ret, err = marshalled(sd_bus_message_enter_container(message, 'a', "(sd)"));
	double position_mm;
	const char *name;

	while (!err && (ret = sd_bus_message_read(message, "(sd)", &name, &position_mm)))
		err = marshalled(ret) ?: add_member(group, name, position_mm);
	if (!err && !group->count)
		return fail(-EINVAL, "the group is empty; name its drives");
	return err ?: marshalled(sd_bus_message_exit_container(message));
}

static uint64_t start_cycle(struct group *group)
{
	uint32_t delay = MAX(START_DELAY_NS / linmot_drive_header(member(group, 0))->cycle_ns, 3U);

	for (size_t i = 0; i < group->count; i++) {
		uint32_t watchdog = linmot_drive_header(member(group, i))->watchdog_cycles;

		linmot_axis_update(group->motions[i].axis);
		if (watchdog)
			delay = MIN(delay, MAX(watchdog / 3, 2U));
	}
	return linmot_axis_sample(group->motions[0].axis)->cycle + delay;
}

/* An axis that refuses does so before the start, so the others' moves can still be taken back. */
static int start(struct group *group, const struct linmot_move *speeds)
{
	uint64_t cycle = start_cycle(group);

	for (size_t i = 0; i < group->count; i++) {
		struct motion *motion = &group->motions[i];
		struct linmot_move move = *speeds;
		int ret;

		move.position = group->moves[i].position;
		move.cycle = cycle;
		ret = motion_requested(motion, linmot_axis_move(motion->axis, &move, NULL));
		if (ret < 0)
			return motion_halt(group->motions, i,
					   fail_context(ret, "%s", motion->drive->name));
	}
	return 0;
}

static int move_together(struct group *group, const struct linmot_move *speeds)
{
	size_t joined;
	int err = 0;

	for (joined = 1; !err && joined < group->count; joined++)
		err = linmot_drive_join(member(group, joined), member(group, 0));
	if (err) {
		joined--;
		err = fail(err, "%s cannot join the group: %m", group->motions[joined].drive->name);
	}
	err = err ?: start(group, speeds);
	err = err ?: motion_finish(group->motions, group->count);

	while (joined--)
		linmot_drive_leave(member(group, joined));
	return err;
}

static int do_move(struct call *call)
{
	struct linmot_move speeds = {};
	struct group group = {};
	int err = read_members(call->message, &group);

	err = err ?: motion_read_speeds(call->message, &speeds);
	err = err ?: move_together(&group, &speeds);
	for (size_t i = 0; i < group.count; i++)
		motion_end(&group.motions[i]);
	return err;
}

CALL_METHOD(method_move, 0, do_move)

static const sd_bus_vtable vtable[] = {
	SD_BUS_VTABLE_START(0),
	SD_BUS_METHOD_WITH_ARGS("Move",
				SD_BUS_ARGS("a(sd)", positions_mm, "d", velocity_m_s, "d",
					    acceleration_m_s2, "d", deceleration_m_s2),
				SD_BUS_NO_RESULT, method_move, 0),
	SD_BUS_VTABLE_END,
};

const struct extension group_extension = {
	.interface = DBUS_NAME ".Group",
	.vtable = vtable,
	.on_manager = true,
};
