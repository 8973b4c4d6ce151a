// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Usage: realtime-loop DRIVE...
 *
 * A real-time loop done properly: locked memory, a priority below the bus thread's, one system call
 * in each cycle, and no printing until the end. It homes the drives, which may be on different
 * buses, and moves them to 50 mm and back.
 */
#include <errno.h>
#include <inttypes.h>
#include <linmot.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

#define AXES_MAX    32
#define PRIORITY    70
#define STACK_BYTES (64 * 1024)

enum stage {
	ENABLE,
	HOME,
	OUT,
	BACK,
	DISABLE,
	STAGES
};

static const char *const stage_names[] = { "enabled", "homed", "moved", "returned", "disabled" };

struct machine {
	struct linmot_axis *axes[AXES_MAX];
	int count;
	struct linmot_drive *clock; /* the drive with the shortest cycle */
	int32_t positions[STAGES][AXES_MAX];
	uint64_t cycles;
	uint64_t missed;
	enum stage stage;
	int culprit;
};

static void become_realtime(void)
{
	const struct sched_param priority = { .sched_priority = PRIORITY };
	unsigned char stack[STACK_BYTES];

	if (mlockall(MCL_CURRENT | MCL_FUTURE))
		perror("warning: memory is not locked; raise RLIMIT_MEMLOCK");
	/* Pages that the stack grows into later would fault in the loop. */
	explicit_bzero(stack, sizeof(stack));
	if (sched_setscheduler(0, SCHED_FIFO, &priority))
		perror("warning: no real-time priority; raise RLIMIT_RTPRIO");
}

static int request(struct linmot_axis *axis, enum stage stage)
{
	const struct linmot_move move = {
		.position = linmot_mm(stage == OUT ? 50 : 0),
		.velocity = linmot_m_per_s(0.25),
		.acceleration = linmot_m_per_s2(5),
	};

	switch (stage) {
	case ENABLE:
		return linmot_axis_enable(axis);
	case HOME:
		return linmot_axis_home(axis);
	case DISABLE:
		return linmot_axis_disable(axis);
	default:
		return linmot_axis_move(axis, &move, NULL);
	}
}

/* One cycle. Returns how many axes are busy, or a failure. */
static int cycle(struct machine *machine)
{
	int busy = 0, ret = linmot_drive_wait(machine->clock);

	if (ret < 0 && ret != -EINTR)
		return ret;
	for (int i = 0; i < machine->count; i++) {
		machine->culprit = i;
		ret = linmot_axis_update(machine->axes[i]);
		if (ret < 0)
			return ret;
		busy += ret == LINMOT_BUSY;
		machine->positions[machine->stage][i] =
			linmot_axis_sample(machine->axes[i])->data.actual_position;
	}
	machine->cycles++;
	machine->missed += linmot_drive_missed(machine->clock);
	return busy;
}

static int run(struct machine *machine)
{
	for (machine->stage = ENABLE; machine->stage < STAGES; machine->stage++) {
		int ret;

		for (int i = 0; i < machine->count; i++) {
			machine->culprit = i;
			ret = request(machine->axes[i], machine->stage);
			if (ret < 0)
				return ret;
		}
		do {
			ret = cycle(machine);
		} while (ret > 0);
		if (ret < 0)
			return ret;
	}
	return 0;
}

static int open_axes(struct machine *machine, char **names)
{
	for (int i = 0; i < machine->count; i++) {
		int ret = linmot_axis_open(names[i], &machine->axes[i]);
		struct linmot_drive *drive;

		if (ret < 0) {
			fprintf(stderr, "cannot open %s: %s\n", names[i], strerror(-ret));
			return ret;
		}
		drive = linmot_axis_drive(machine->axes[i]);
		if (!i || linmot_drive_header(drive)->cycle_ns <
				  linmot_drive_header(machine->clock)->cycle_ns)
			machine->clock = drive;
	}
	return 0;
}

int main(int argc, char **argv)
{
	static struct machine machine;
	char **names = argv + 1;
	int ret;

	machine.count = argc - 1;
	if (machine.count < 1 || machine.count > AXES_MAX) {
		fprintf(stderr, "usage: %s DRIVE... (up to %d)\n", argv[0], AXES_MAX);
		return 2;
	}
	if (open_axes(&machine, names))
		return 1;
	become_realtime();

	ret = run(&machine);
	if (ret < 0)
		fprintf(stderr, "%s: %s\n", names[machine.culprit],
			ret == -ENODEV ? strerror(-ret) :
					 linmot_axis_failure(machine.axes[machine.culprit]));
	/* After a failure, this is what stops the other axes. */
	for (int i = 0; i < machine.count; i++)
		linmot_axis_close(machine.axes[i]);

	for (enum stage stage = HOME; stage < machine.stage && stage < DISABLE; stage++)
		for (int i = 0; i < machine.count; i++)
			printf("%-8s %-8s at %7.3f mm\n", names[i], stage_names[stage],
			       linmot_to_mm(machine.positions[stage][i]));
	printf("%" PRIu64 " cycles, %" PRIu64 " slept through\n", machine.cycles, machine.missed);
	return ret < 0;
}
