// SPDX-License-Identifier: GPL-2.0-or-later
/* Streams a trajectory. The kernel's queue is kept full, so the daemon needs no real-time priority. */
#include <errno.h>

#include "core/failure.h"
#include "core/progress.h"
#include "formats/input.h"
#include "formats/trajectory.h"
#include "motion/interfaces.h"
#include "motion/owner.h"

/* Time to fill the queue before the first set-point is due. */
#define START_DELAY_NS 20000000

#define COLUMN(name) (1U << TRAJECTORY_##name)
#define MODE_AUTO    (LINMOT_STREAM_VELOCITY + 1)

static const char *const mode_names[] = {
	[LINMOT_STREAM_P] = "p",
	[LINMOT_STREAM_PV] = "pv",
	[LINMOT_STREAM_PVA] = "pva",
	[LINMOT_STREAM_INTERPOLATED] = "ip",
	[LINMOT_STREAM_VELOCITY] = "csv",
	[MODE_AUTO] = "auto",
	NULL,
};

static const struct {
	unsigned int columns;
	const char *needs;
} modes[] = {
	[LINMOT_STREAM_P] = { COLUMN(POSITION), "position" },
	[LINMOT_STREAM_PV] = { COLUMN(POSITION) | COLUMN(VELOCITY), "position and velocity" },
	[LINMOT_STREAM_PVA] = { COLUMN(POSITION) | COLUMN(VELOCITY) | COLUMN(ACCELERATION),
				"position, velocity and acceleration" },
	[LINMOT_STREAM_INTERPOLATED] = { COLUMN(POSITION), "position" },
	[LINMOT_STREAM_VELOCITY] = { COLUMN(VELOCITY), "velocity" },
};

struct player {
	struct trajectory trajectory;
	struct motion motion;
	enum linmot_stream_kind kind;
	uint64_t period_ns;
	uint64_t time_ns; /* of the next set-point */
	bool ended;
};

static bool has_columns(const struct trajectory *trajectory, enum linmot_stream_kind kind)
{
	for (int i = 0; i < TRAJECTORY_COLUMNS; i++)
		if (modes[kind].columns & 1U << i && !trajectory_has(trajectory, i))
			return false;
	return true;
}

static uint64_t start_cycle(struct linmot_axis *axis)
{
	const struct linmot_header *header = linmot_drive_header(linmot_axis_drive(axis));
	uint32_t delay = START_DELAY_NS / header->cycle_ns;

	if (header->watchdog_cycles && delay > header->watchdog_cycles / 3)
		delay = header->watchdog_cycles / 3;
	return delay > 2 ? linmot_axis_sample(axis)->cycle + delay : 0;
}

/* With the file's own step if the drive takes it, so that the rows are sent as they are. */
static int begin_kind(struct player *player, enum linmot_stream_kind kind)
{
	struct linmot_axis *axis = player->motion.axis;
	uint64_t step_ns = player->trajectory.step_ns;
	int cycles = -ERANGE;

	if (step_ns && step_ns <= UINT32_MAX)
		cycles = linmot_axis_stream_begin(axis, kind, step_ns, start_cycle(axis));
	if (cycles == -ERANGE)
		cycles = linmot_axis_stream_begin(axis, kind, 0, start_cycle(axis));
	if (cycles < 0)
		return cycles;
	player->kind = kind;
	player->period_ns = (uint64_t)cycles *
			    linmot_drive_header(linmot_axis_drive(axis))->cycle_ns;
	return 0;
}

static int begin(struct player *player, int mode)
{
	static const enum linmot_stream_kind preferred[] = { LINMOT_STREAM_PVA, LINMOT_STREAM_PV,
							     LINMOT_STREAM_P };
	int ret = -EOPNOTSUPP;

	if (mode == MODE_AUTO && !trajectory_has(&player->trajectory, TRAJECTORY_POSITION))
		mode = LINMOT_STREAM_VELOCITY;
	if (mode != MODE_AUTO) {
		if (!has_columns(&player->trajectory, mode))
			return input_fail(0, "the mode %s needs the columns time, %s",
					  mode_names[mode], modes[mode].needs);
		return motion_requested(&player->motion, begin_kind(player, mode));
	}

	for (size_t i = 0; ret == -EOPNOTSUPP && i < ARRAY_SIZE(preferred); i++)
		if (has_columns(&player->trajectory, preferred[i]))
			ret = begin_kind(player, preferred[i]);
	return motion_requested(&player->motion, ret);
}

static int fill(struct player *player)
{
	struct linmot_axis *axis = player->motion.axis;
	int ret = 0;

	/* The last period may reach past the last row, whose values it then gets. */
	while (!ret && player->time_ns < player->trajectory.duration_ns + player->period_ns) {
		struct linmot_setpoint setpoint = trajectory_at(&player->trajectory,
								player->time_ns);

		ret = linmot_axis_stream_push(axis, &setpoint);
		if (ret == -ERANGE && !player->time_ns && player->kind != LINMOT_STREAM_VELOCITY)
			return fail_context(motion_check(&player->motion, ret), "at %g mm",
					    linmot_to_mm(setpoint.position));
		if (!ret)
			player->time_ns += player->period_ns;
	}
	if (!ret) {
		ret = linmot_axis_stream_end(axis);
		player->ended = !ret;
	}
	return ret == -EAGAIN ? 0 : motion_check(&player->motion, ret);
}

static int stream(struct player *player)
{
	uint32_t total_ms = player->trajectory.duration_ns / 1000000;
	uint64_t started_us = task_now_us();
	int ret;

	do {
		uint64_t done_ms = (task_now_us() - started_us) / US_PER_MS;

		progress_report("playing", done_ms < total_ms ? done_ms : total_ms, total_ms);
		ret = player->ended ? 0 : fill(player);
		ret = ret ?: motion_step(&player->motion, 1);
	} while (ret == LINMOT_BUSY);
	return ret ? motion_halt(&player->motion, 1, ret) : 0;
}

static int play(struct call *call, struct player *player)
{
	__autotext struct linmot_text text = {};
	struct call_bytes csv;
	const char *name;
	int mode, err = read_bytes(call->message, &csv);

	err = err ?: marshalled(sd_bus_message_read(call->message, "s", &name));
	mode = err ?: choose_word("mode", name[0] ? name : mode_names[MODE_AUTO], mode_names);
	if (mode < 0)
		return mode;

	err = input_decode(&text, csv.data, csv.size);
	err = err ?: trajectory_read(&player->trajectory, &text);
	err = err ?: motion_begin(&player->motion, call->drive);
	err = err ?: begin(player, mode);
	err = err ?: stream(player);
	err = err ?: result_add(call->reply, "mode", "s", mode_names[player->kind]);
	return err ?: result_add(call->reply, "period_ms", "d", (double)player->period_ns / 1e6);
}

int motion_play(struct call *call)
{
	struct player player = {};
	int err = play(call, &player);

	motion_end(&player.motion);
	trajectory_free(&player.trajectory);
	return err;
}
