// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Usage: axis-rules X Y
 *
 * The rules of stops and owners in liblinmot, on two homed drives that are off. X's command table
 * has an entry 1.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/axis_expect.h"

static void set_going(struct linmot_axis *axis)
{
	EXPECT(linmot_axis_go_to(axis, linmot_mm(200)), 0);
}

static void let_run(void)
{
	for (int i = 0; i < 5; i++)
		cycle();
	EXPECT(linmot_axis_state(axes[0])->moving, true);
}

static void the_strongest_stop_wins(void)
{
	set_going(axes[0]);
	EXPECT(linmot_axis_abort(axes[0]), 0);
	EXPECT(linmot_axis_stop(axes[0]), 0);
	EXPECT(linmot_axis_freeze(axes[0], false), -EBADFD);
	EXPECT(linmot_axes_finish(axes, 2, 0), 0);
	EXPECT(linmot_axis_acknowledge(axes[0]), 0);
	EXPECT(linmot_axis_go_to(axes[0], 0), -EBADFD);

	EXPECT(linmot_axis_disable(axes[0]), 0);
	EXPECT(linmot_axis_stop(axes[0]), 0);
	EXPECT(linmot_axes_finish(axes, 2, 0), 0);
	EXPECT(linmot_axis_state(axes[0])->enabled, false);

	both(linmot_axis_trip);
	both(linmot_axis_stop);
	EXPECT(linmot_axis_disable(axes[0]), 0);
	both(linmot_axis_enable);
	EXPECT(linmot_axis_state(axes[0])->enabled, true);
}

static void a_table_is_only_started(void)
{
	struct linmot_command command;

	EXPECT(linmot_command_table_entry(&command, 1), 0);
	EXPECT(linmot_axis_command(axes[0], &command, 0), 0);
	EXPECT(linmot_axes_finish(axes, 2, 0), LINMOT_STARTED);
	both(linmot_axis_stop);
}

static void a_child_is_no_owner(void)
{
	const struct linmot_setpoint setpoint = {};
	pid_t child = fork();
	int status;

	if (!child) {
		struct linmot_drive *drive = linmot_axis_drive(axes[0]);

		EXPECT(linmot_axis_disable(axes[0]), -EPERM);
		EXPECT(linmot_axis_go_to(axes[0], 0), -EPERM);
		EXPECT(linmot_axis_set_channel(axes[0], 0, 0), -EPERM);
		EXPECT(linmot_axis_stream_push(axes[0], &setpoint), -EPERM);
		EXPECT(linmot_axis_finish(axes[0], 0), -EPERM);
		EXPECT(!strstr(linmot_axis_failure(axes[0]), "fork"), false);
		EXPECT(linmot_drive_wait(drive), -EPERM);
		EXPECT(linmot_drive_cancel(drive), -EPERM);
		EXPECT(linmot_drive_leave(drive), -EPERM);
		linmot_axis_close(axes[0]);
		_exit(EXIT_SUCCESS);
	}
	while (!waitpid(child, &status, WNOHANG))
		EXPECT(cycle(), 0);
	EXPECT(status, 0);
}

static void a_group_pauses_and_stops_as_one(void)
{
	EXPECT(linmot_drive_join(linmot_axis_drive(axes[0]), linmot_axis_drive(axes[1])), 0);
	set_going(axes[0]);
	set_going(axes[1]);
	let_run();
	EXPECT(linmot_axis_freeze(axes[1], true), 0);
	for (int i = 0; i < 10; i++)
		EXPECT(cycle(), LINMOT_BUSY);
	EXPECT(linmot_axis_state(axes[0])->moving, false);
	EXPECT(linmot_axis_freeze(axes[1], false), 0);
	let_run();

	EXPECT(linmot_axis_stop(axes[1]), 0);
	while (linmot_axis_state(axes[1])->main_state != LINMOT_STATE_ABORTING) {
		EXPECT(linmot_axis_state(axes[0])->main_state, LINMOT_STATE_OPERATION_ENABLED);
		cycle();
	}
	EXPECT(linmot_axis_state(axes[0])->main_state, LINMOT_STATE_ABORTING);
	EXPECT(linmot_axes_finish(axes, 2, 0), -ECANCELED);
	EXPECT(linmot_axis_state(axes[0])->moving, false);
	EXPECT(linmot_axis_state(axes[0])->enabled, true);
}

static void a_closed_copy_ends_the_ownership(void)
{
	close(dup(linmot_drive_fd(linmot_axis_drive(axes[0]))));
	cycle();
	cycle();
	EXPECT(linmot_axis_enable(axes[0]), -EPERM);
	EXPECT(linmot_axis_finish(axes[0], 0), -EPERM);
}

int main(int argc, char **argv)
{
	if (argc != 3 || linmot_axis_open(argv[1], &axes[0]) || linmot_axis_open(argv[2], &axes[1]))
		return 2;
	both(linmot_axis_enable);
	the_strongest_stop_wins();
	a_table_is_only_started();
	a_child_is_no_owner();
	a_group_pauses_and_stops_as_one();
	a_closed_copy_ends_the_ownership();
	return 0;
}
