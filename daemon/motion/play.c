// SPDX-License-Identifier: GPL-2.0-or-later
#include "motion/play.h"

#include <errno.h>

#include "base/offload.h"
#include "base/progress.h"
#include "formats/input.h"
#include "formats/trajectory.h"
#include "motion/holder.h"

/* In one turn of the loop, however deep the queue is. */
#define PUSHES_MAX 1024

#define COLUMN(name) (1U << TRAJECTORY_##name)

const char *const play_mode_names[] = {
	[LINMOT_STREAM_P] = "p",
	[LINMOT_STREAM_PV] = "pv",
	[LINMOT_STREAM_PVA] = "pva",
	[LINMOT_STREAM_INTERPOLATED] = "ip",
	[LINMOT_STREAM_VELOCITY] = "csv",
	[PLAY_AUTO] = "auto",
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
	struct play *play;
	struct linmot_axis *axis;
	struct trajectory trajectory;
	struct linmot_traits traits;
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

static int read_file(void *data)
{
	__autotext struct linmot_text text = {};
	struct player *player = data;

	return input_decode(&text, player->play->csv, player->play->size) ?:
		       trajectory_read(&player->trajectory, &text);
}

/* With the file's own step if the drive takes it, so that the rows are sent as they are. */
static int try_kind(struct player *player, enum linmot_stream_kind kind)
{
	uint64_t step_ns = player->trajectory.step_ns;
	int cycles = -ERANGE;

	if (step_ns && step_ns <= UINT32_MAX)
		cycles = linmot_axis_stream_begin(player->axis, kind, step_ns, 0);
	if (cycles == -ERANGE)
		cycles = linmot_axis_stream_begin(player->axis, kind, 0, 0);
	if (cycles < 0)
		return cycles;
	player->play->mode = kind;
	player->play->period_ns = cycles * axis_header(player->axis)->cycle_ns;
	return linmot_axis_stream_end(player->axis);
}

/* Finds the kind and the period with a stream that has no set-point. */
static int choose(struct player *player)
{
	static const enum linmot_stream_kind preferred[] = { LINMOT_STREAM_PVA, LINMOT_STREAM_PV,
							     LINMOT_STREAM_P };
	unsigned int mode = player->play->mode;
	int ret = -EOPNOTSUPP;

	if (mode == PLAY_AUTO && !trajectory_has(&player->trajectory, TRAJECTORY_POSITION))
		mode = LINMOT_STREAM_VELOCITY;
	if (mode != PLAY_AUTO) {
		if (!has_columns(&player->trajectory, mode))
			return input_fail(0, "the mode %s needs the columns time, %s",
					  play_mode_names[mode], modes[mode].needs);
		return owner_check(player->axis, try_kind(player, mode));
	}

	for (size_t i = 0; ret == -EOPNOTSUPP && i < ARRAY_SIZE(preferred); i++)
		if (has_columns(&player->trajectory, preferred[i]))
			ret = try_kind(player, preferred[i]);
	return owner_check(player->axis, ret);
}

/* The last period may reach past the last row, whose values it then gets. */
static bool is_played(const struct player *player, uint64_t time_ns)
{
	return time_ns < player->trajectory.duration_ns + player->play->period_ns;
}

/* Holds each set-point against the limits, and the rest that follows the last. */
static int check_limits(void *data)
{
	struct player *player = data;
	struct trajectory trajectory = player->trajectory;
	struct linmot_setpoint points[3] = {};
	bool more = true;

	points[1].position = trajectory_at(&trajectory, 0).position;
	points[2] = points[1];
	for (uint64_t time_ns = 0; more; time_ns += player->play->period_ns) {
		struct linmot_effect effect;
		char problem[256];

		more = is_played(player, time_ns);
		points[0] = points[1];
		points[1] = points[2];
		points[2] = more ? trajectory_at(&trajectory, time_ns) :
				   (struct linmot_setpoint){ .position = points[1].position };
		linmot_stream_effect(player->play->mode, player->play->period_ns, points, &effect);
		if (linmot_effect_check(&effect, &player->traits, problem, sizeof(problem)))
			return fail(-ERANGE, "after %.10g ms: %s", (double)time_ns / 1e6, problem);
		if (offload_cancelled())
			return -ECANCELED;
	}
	return 0;
}

static int fill(struct player *player)
{
	struct linmot_axis *axis = player->axis;
	int ret = 0;

	for (int i = 0; !ret && is_played(player, player->time_ns); i++) {
		struct linmot_setpoint setpoint = trajectory_at(&player->trajectory,
								player->time_ns);

		ret = i < PUSHES_MAX ? linmot_axis_stream_push(axis, &setpoint) : -EAGAIN;
		if (ret == -ERANGE && !player->time_ns &&
		    player->play->mode != LINMOT_STREAM_VELOCITY)
			return fail_context(owner_check(axis, ret), "at %g mm",
					    linmot_to_mm(setpoint.position));
		if (!ret)
			player->time_ns += player->play->period_ns;
	}
	if (!ret) {
		ret = linmot_axis_stream_end(axis);
		player->ended = !ret;
	}
	return ret == -EAGAIN ? 0 : owner_check(axis, ret);
}

static int stream(struct holder *holder, struct player *player)
{
	uint32_t total_ms = player->trajectory.duration_ns / 1000000;
	uint64_t cycle = holder_start_cycle(holder), started_us = task_now_us();
	int ret;

	/* The library's own delay serves where the watchdog allows no more. */
	if (cycle <= linmot_axis_sample(player->axis)->cycle + 2)
		cycle = 0;
	ret = holder_requested(holder->claims,
			       linmot_axis_stream_begin(player->axis, player->play->mode,
							player->play->period_ns, cycle));
	if (ret < 0)
		return ret;
	do {
		uint64_t done_ms = (task_now_us() - started_us) / US_PER_MS;

		progress_report("playing", done_ms < total_ms ? done_ms : total_ms, total_ms);
		/* A stop that has begun says itself why, once the axis stands. */
		if (player->ended || linmot_axis_activity(player->axis) & LINMOT_AXIS_STOPPING)
			ret = 0;
		else
			ret = fill(player);
		ret = ret ?: holder_step(holder);
	} while (ret == LINMOT_BUSY);
	return ret ? holder_halt(holder, ret) : 0;
}

/* A stream can still be refused once it has begun, so it must find nothing to displace. */
static int check_idle(const struct claim *claim)
{
	if (linmot_axis_activity(claim->axis) & LINMOT_AXIS_IN_MOTION)
		return fail(-EBADFD, "the axis is busy or armed; wait for its end, or stop it");
	return holder_check_free(claim);
}

int motion_play(struct caller *caller, struct drive *drive, struct play *play)
{
	__autoholder struct holder holder = { caller };
	struct player player = { .play = play };
	struct linmot_layout layout = {};
	int err = offload(read_file, &player) ?: holder_begin(&holder, drive, true);

	player.axis = holder.claims->axis;
	err = err ?: check_idle(holder.claims) ?: choose(&player) ?: drive_layout(drive, &layout);
	player.traits = layout.traits;
	err = err ?: offload(check_limits, &player) ?: holder_wait_turn(&holder);
	err = err ?: check_idle(holder.claims) ?: stream(&holder, &player);
	trajectory_free(&player.trajectory);
	return err;
}
