// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Usage: axis-check in-step TRIES X Y
 *        axis-check contracts X Y
 *
 * What only a program can ask of liblinmot, on two homed drives that are off.
 */
#include <dlfcn.h>
#include <errno.h>
#include <linmot.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/axis_expect.h"

#define PERIOD_NS 2000000

static const struct linmot_input *sample(int axis)
{
	return linmot_axis_sample(axes[axis]);
}

/* The commits are up to two cycles apart, so that only the named cycle can line them up. */
static void in_step(long tries)
{
	uint32_t seed = 1;

	for (long try = 0; try < tries; try++) {
		const struct linmot_move move = {
			.position = try % 2 ? -100 : 100,
			.acceleration = linmot_m_per_s2(50),
			.flags = LINMOT_MOVE_RELATIVE,
			.cycle = sample(0)->cycle + 4,
		};

		EXPECT(linmot_axis_move(axes[try / 2 % 2], &move, NULL), 0);
		usleep(rand_r(&seed) % (2 * PERIOD_NS / 1000));
		EXPECT(linmot_axis_move(axes[1 - try / 2 % 2], &move, NULL), 0);
		EXPECT(linmot_axes_finish(axes, 2, 1000), 0);
	}
}

static void time_out_stops(void)
{
	EXPECT(linmot_axis_go_to(axes[0], linmot_mm(200)), 0);
	EXPECT(linmot_axes_finish(axes, 2, 100), -ETIMEDOUT);
	EXPECT(linmot_axis_state(axes[0])->moving, false);
	EXPECT(sample(0)->data.actual_position < linmot_mm(10), true);
}

static void cycles_are_checked(void)
{
	struct linmot_move move = { .cycle = sample(0)->cycle };

	EXPECT(linmot_axis_move(axes[0], &move, NULL), -ERANGE);
	move.cycle += 1000000;
	EXPECT(linmot_axis_move(axes[0], &move, NULL), -ERANGE);
}

static void counts_come_round(void)
{
	struct linmot_command command;

	for (int i = 1; i <= 40; i++) {
		EXPECT(linmot_command_go_to(&command, i * 100, 1000000, 1000000, 1000000), 0);
		EXPECT(linmot_axis_command(axes[0], &command, 0), 0);
		EXPECT(linmot_axis_command(axes[0], &command, 0), -EAGAIN);
		EXPECT(linmot_axes_finish(axes, 2, 1000), 0);
		EXPECT(sample(0)->data.actual_position, i * 100);
	}
}

static void periods_are_checked(void)
{
	EXPECT(linmot_axis_stream_begin(axes[0], LINMOT_STREAM_P, 3000000, 0), -ERANGE);
	EXPECT(linmot_axis_stream_begin(axes[0], LINMOT_STREAM_P, 6000000, 0), -ERANGE);
	EXPECT(linmot_axis_stream_begin(axes[0], LINMOT_STREAM_PVA, 12000000, 0), -ERANGE);
	EXPECT(linmot_axis_stream_begin(axes[0], LINMOT_STREAM_PVA, 10000000, 0), 5);
	EXPECT(linmot_axis_stream_end(axes[0]), 0);
	EXPECT(linmot_axes_finish(axes, 2, 1000), 0);
}

static void stream_just_in_time(int32_t points)
{
	struct linmot_setpoint setpoint = { .position = sample(0)->data.actual_position };

	EXPECT(linmot_axis_stream_begin(axes[0], LINMOT_STREAM_P, PERIOD_NS, 0), 1);
	while (points) {
		if (!linmot_axis_stream_queued(axes[0])) {
			EXPECT(linmot_axis_stream_push(axes[0], &setpoint), 0);
			setpoint.position += 100;
			points--;
		}
		EXPECT(cycle(), LINMOT_BUSY);
	}
}

static void stream_ends_at_its_last_point(void)
{
	int32_t start = sample(0)->data.actual_position;

	stream_just_in_time(101);
	EXPECT(linmot_axis_stream_end(axes[0]), 0);
	EXPECT(linmot_axes_finish(axes, 2, 1000), 0);
	EXPECT(sample(0)->data.actual_position, start + 10000);
}

static void dry_stream_stops_the_group(void)
{
	EXPECT(linmot_drive_join(linmot_axis_drive(axes[0]), linmot_axis_drive(axes[1])), 0);
	EXPECT(linmot_axis_go_to(axes[1], linmot_mm(200)), 0);
	stream_just_in_time(20);
	EXPECT(linmot_axes_finish(axes, 2, 1000), -ECANCELED);
	for (int i = 0; i < 200; i++)
		cycle();
	EXPECT(sample(0)->stop_cause, LINMOT_STOP_UNDERRUN);
	EXPECT(sample(1)->stop_cause, LINMOT_STOP_GROUP);
	EXPECT(linmot_axis_state(axes[1])->moving, false);
	EXPECT(linmot_axis_go_to(axes[1], 0), -ECANCELED);

	EXPECT(linmot_drive_leave(linmot_axis_drive(axes[0])), 0);
	both(linmot_axis_acknowledge);
	both(linmot_axis_enable);
	EXPECT(sample(1)->stop_cause, LINMOT_STOP_NONE);
	EXPECT(linmot_axis_state(axes[1])->moving, false);
}

static long allocations;

/* They run before a sanitizer is set up. */
#define UNSANITIZED __attribute__((no_sanitize("address", "undefined")))

/* Every allocation of the program comes here, the C library's own too. */
UNSANITIZED void *malloc(size_t size)
{
	void *(*next)(size_t size) = dlsym(RTLD_NEXT, "malloc");

	allocations++;
	return next(size);
}

UNSANITIZED void *calloc(size_t nmemb, size_t size)
{
	void *(*next)(size_t nmemb, size_t size) = dlsym(RTLD_NEXT, "calloc");

	allocations++;
	return next(nmemb, size);
}

UNSANITIZED void *realloc(void *ptr, size_t size)
{
	void *(*next)(void *ptr, size_t size) = dlsym(RTLD_NEXT, "realloc");

	allocations++;
	return next(ptr, size);
}

static void contracts(void)
{
	struct linmot_command command;
	char text[LINMOT_COMMAND_TEXT_SIZE];

	time_out_stops();
	cycles_are_checked();
	counts_come_round();
	periods_are_checked();
	stream_ends_at_its_last_point();
	dry_stream_stops_the_group();
	EXPECT(linmot_axis_failure(axes[1])[0], 't');
	EXPECT(linmot_command_parse(&command, "vai-stop dec=1m/s2", NULL, text, sizeof(text)), 0);
	EXPECT(linmot_command_format(&command, text, sizeof(text)), 18);
}

int main(int argc, char **argv)
{
	long opened;

	if (argc < 4) {
		fprintf(stderr, "usage: axis-check in-step TRIES X Y | contracts X Y\n");
		return 2;
	}
	if (linmot_axis_open(argv[argc - 2], &axes[0]) ||
	    linmot_axis_open(argv[argc - 1], &axes[1])) {
		fprintf(stderr, "cannot open the drives\n");
		return 1;
	}
	opened = allocations;
	EXPECT(opened > 0, true);

	both(linmot_axis_enable);
	if (!strcmp(argv[1], "in-step"))
		in_step(strtol(argv[2], NULL, 10));
	else
		contracts();
	both(linmot_axis_disable);
	EXPECT(allocations - opened, 0);
	return 0;
}
