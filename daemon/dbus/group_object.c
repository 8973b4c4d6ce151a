// SPDX-License-Identifier: GPL-2.0-or-later
/* io.linmotd1.Group */
#include <errno.h>

#include "base/failure.h"
#include "dbus/motion.h"

struct group {
	size_t count;
	struct drive *drives[MOTION_AXES_MAX];
	struct linmot_move moves[MOTION_AXES_MAX];
};

static int add_member(struct group *group, const char *name, double position_mm)
{
	struct drive *drive = drive_find(name);
	int err;

	if (!drive)
		return fail(-ENOENT, "there is no drive '%.40s'; see `linmotctl list`", name);
	if (group->count == MOTION_AXES_MAX)
		return fail(-E2BIG, "a group has %d drives at most", MOTION_AXES_MAX);
	for (size_t i = 0; i < group->count; i++)
		if (group->drives[i] == drive)
			return fail(-EINVAL, "%s is named twice; give it one position", name);

	group->drives[group->count] = drive;
	err = motion_position(position_mm, &group->moves[group->count++]);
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

static int do_move(struct call *call)
{
	struct linmot_move move = {};
	struct group group = {};
	int err = read_members(call->message, &group) ?: motion_read_speeds(call->message, &move);

	for (size_t i = 0; i < group.count; i++) {
		move.position = group.moves[i].position;
		group.moves[i] = move;
	}
	return err ?: motion_together(CALLER_OF(call), group.drives, group.moves, group.count);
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

const struct interface group_interface = { DBUS_NAME ".Group", vtable, ON_MANAGER };
