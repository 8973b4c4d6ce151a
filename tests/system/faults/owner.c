// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A program that keeps an axis moving, and misbehaves on order. Once its motion has been ended for
 * it, it does what a careless program would: it goes on sending what it sent before.
 */
#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "faults.h"

#define OWNER_PRIORITY	70
#define REQUEST_MS	5000
#define COMMITS_AHEAD	200
#define COMMAND_COUNT	0x000f
#define ORDER_TIMEOUT_S 10
#define ORPHAN_LIFE_S	2
#define CHILD_LIFE_S	1

/* A restart is queued this far ahead, and begins with the words that switch a drive off. */
#define RESTART_AHEAD_CYCLES 8
#define NATIVE_OFF	     0x003e
#define DS402_SHUTDOWN	     0x0006

enum phase {
	STARTING,
	HOLDING,
	MOVING,
	FAILED,
};

/* Shared between the processes. */
struct owner {
	pid_t pid;
	atomic_uint order;
	atomic_uint phase;
	uint64_t acted_ns;
	uint64_t missed_cycles;
	char failure[256];
};

struct program {
	struct owner *owner;
	struct linmot_axis *axis;
	struct linmot_drive *drive;
	const struct linmot_header *header;
	/* The last that was sent while all was well. */
	struct linmot_output commit;
};

static struct owner *owners;

static void note_failure(struct program *program, const char *text)
{
	snprintf(program->owner->failure, sizeof(program->owner->failure), "%s", text);
	program->owner->phase = FAILED;
}

static int turn(struct program *program)
{
	int32_t position = linmot_axis_sample(program->axis)->data.actual_position;
	const struct linmot_move move = {
		.position = position < linmot_mm(STROKE_MM / 2.0) ? linmot_mm(STROKE_MM) : 0,
		.velocity = linmot_m_per_s(SPEED_MM_S / 1000.0),
	};

	return linmot_axis_move(program->axis, &move, NULL);
}

static void *map_outputs(const struct program *program)
{
	void *area = mmap(NULL, program->header->output_area_size, PROT_READ | PROT_WRITE,
			  MAP_SHARED, linmot_drive_fd(program->drive),
			  program->header->output_area_offset);

	if (area == MAP_FAILED)
		abort();
	return area;
}

static __attribute__((__noreturn__)) void done_and_idle(struct program *program)
{
	program->owner->order = ORDER_NONE;
	for (;;)
		pause();
}

static void done_and_die(struct program *program)
{
	program->owner->order = ORDER_NONE;
	raise(SIGKILL);
}

/* A commit for each of the next cycles, which would keep the watchdog fed. */
static void queue_ahead(struct program *program)
{
	struct linmot_output commit = program->commit;

	for (unsigned int i = 0; i < COMMITS_AHEAD; i++) {
		commit.cycle = linmot_axis_sample(program->axis)->cycle + 2 + i;
		if (linmot_drive_commit(program->drive, &commit))
			abort();
	}
	done_and_idle(program);
}

/* After a stop of its own, it queues what would switch the motor on again. */
static void trip_and_queue_restart(struct program *program)
{
	struct linmot_output commit = program->commit;
	struct linmot_input sample;

	if (linmot_axis_trip(program->axis))
		abort();
	do {
		if (linmot_drive_wait(program->drive) ||
		    linmot_drive_read(program->drive, &sample) < 0)
			abort();
	} while (sample.epoch == commit.epoch || sample.flags & LINMOT_INPUT_STOPPING);

	commit.epoch = sample.epoch;
	commit.cycle = sample.cycle + RESTART_AHEAD_CYCLES;
	commit.flags = LINMOT_COMMIT_REARM;
	commit.data.control_word = NATIVE_OFF;
	commit.data.ds402_control = DS402_SHUTDOWN;
	for (unsigned int i = 0; i < COMMITS_AHEAD; i++, commit.cycle++) {
		if (linmot_drive_commit(program->drive, &commit))
			abort();
		commit.flags = 0;
		commit.data = program->commit.data;
	}
	done_and_idle(program);
}

/* The slot has a new command's header, but not yet its parameters. */
static void die_in_commit(struct program *program)
{
	struct linmot_queue *queue = map_outputs(program);
	size_t index = queue->head & (program->header->queue_slots - 1);
	char *slot = (char *)queue + program->header->queue_offset +
		     index * program->header->output_size;

	program->commit.data.command_header ^= COMMAND_COUNT;
	memcpy(slot, &program->commit, offsetof(struct linmot_output, data.command));
	done_and_die(program);
}

static void overwrite(struct program *program, bool garbage)
{
	uint32_t *area = map_outputs(program);

	do {
		for (size_t i = 0; i < program->header->output_area_size / sizeof(*area); i++)
			area[i] = garbage ? random_below(UINT32_MAX) * 3 : 0;
		program->owner->order = ORDER_NONE;
	} while (!linmot_drive_wait(program->drive));
	done_and_idle(program);
}

static void fork_child(struct program *program, bool outlives)
{
	pid_t child = fork();

	if (child < 0)
		abort();
	if (!child) {
		sleep(outlives ? ORPHAN_LIFE_S : 0);
		_exit(EXIT_SUCCESS);
	}
	if (outlives)
		done_and_die(program);
	waitpid(child, NULL, 0);
}

/* The child does what an inherited atexit() handler would, and tries a move of its own. */
static void fork_and_use(struct program *program)
{
	pid_t child = fork();
	int status;

	if (child < 0)
		abort();
	if (!child) {
		bool refused;

		alarm(CHILD_LIFE_S);
		refused = linmot_axis_disable(program->axis) == -EPERM &&
			  linmot_axis_finish(program->axis, 0) == -EPERM &&
			  turn(program) == -EPERM &&
			  linmot_drive_commit(program->drive, &program->commit) == -EPERM;
		linmot_axis_close(program->axis);
		_exit(refused ? EXIT_SUCCESS : EXIT_FAILURE);
	}
	if (waitpid(child, &status, 0) < 0 || status)
		note_failure(program, "its child was not refused, or has hung or crashed");
}

static void obey(struct program *program, enum order order)
{
	if (order)
		program->owner->acted_ns = now_ns();
	switch (order) {
	case ORDER_NONE:
		return;
	case ORDER_MOVE:
		if (turn(program) < 0)
			note_failure(program, linmot_axis_failure(program->axis));
		else
			program->owner->phase = MOVING;
		break;
	case ORDER_FINISH:
		if (linmot_axis_disable(program->axis) ?:
			    linmot_axis_finish(program->axis, REQUEST_MS))
			note_failure(program, linmot_axis_failure(program->axis));
		done_and_idle(program);
	case ORDER_CLOSE:
		close(linmot_drive_fd(program->drive));
		done_and_idle(program);
	case ORDER_QUEUE_AHEAD:
		queue_ahead(program);
		break;
	case ORDER_DIE_IN_COMMIT:
		die_in_commit(program);
		break;
	case ORDER_FORK_AND_WAIT:
	case ORDER_FORK_AND_DIE:
		fork_child(program, order == ORDER_FORK_AND_DIE);
		break;
	case ORDER_FORK_AND_USE:
		fork_and_use(program);
		break;
	case ORDER_TRIP_AND_QUEUE_RESTART:
		trip_and_queue_restart(program);
		break;
	case ORDER_WRITE_GARBAGE:
	case ORDER_WRITE_ZEROS:
		overwrite(program, order == ORDER_WRITE_GARBAGE);
		break;
	}
	program->owner->order = ORDER_NONE;
}

static void serve_cycle(struct program *program)
{
	uint64_t last = linmot_axis_sample(program->axis)->cycle;
	int ret = linmot_axis_update(program->axis);

	if (linmot_axis_sample(program->axis)->cycle > last + 1)
		program->owner->missed_cycles += linmot_axis_sample(program->axis)->cycle - last -
						 1;
	if (program->owner->phase == FAILED) {
		turn(program);
		linmot_drive_commit(program->drive, &program->commit);
		return;
	}
	if (!ret && program->owner->phase == MOVING)
		ret = turn(program);
	if (ret < 0) {
		note_failure(program, linmot_axis_failure(program->axis));
		return;
	}
	program->commit.epoch = linmot_axis_sample(program->axis)->epoch;
	linmot_drive_outputs(program->drive, &program->commit.data);
}

static int switch_on(struct linmot_axis *axis)
{
	if (linmot_axis_acknowledge(axis) || linmot_axis_finish(axis, REQUEST_MS))
		return -1;
	return linmot_axis_enable(axis) ?: linmot_axis_finish(axis, REQUEST_MS);
}

static __attribute__((__noreturn__)) void run_program(struct owner *owner, const char *name)
{
	const struct sched_param priority = { .sched_priority = OWNER_PRIORITY };
	struct program program = { .owner = owner };
	int ret;

	close_range(STDERR_FILENO + 1, ~0U, 0);
	sched_setscheduler(0, SCHED_FIFO, &priority);
	ret = linmot_axis_open(name, &program.axis);
	if (ret || switch_on(program.axis)) {
		note_failure(&program, ret ? strerror(-ret) : linmot_axis_failure(program.axis));
		done_and_idle(&program);
	}
	program.drive = linmot_axis_drive(program.axis);
	program.header = linmot_drive_header(program.drive);
	owner->phase = HOLDING;

	while (!(ret = linmot_drive_wait(program.drive))) {
		serve_cycle(&program);
		obey(&program, owner->order);
	}
	note_failure(&program, strerror(-ret));
	done_and_idle(&program);
}

static bool has_started(const void *owner)
{
	return ((const struct owner *)owner)->phase != STARTING;
}

int owner_start(enum drive_id drive)
{
	struct owner *owner;
	pid_t pid;

	if (!owners)
		owners = mmap(NULL, DRIVES * sizeof(*owners), PROT_READ | PROT_WRITE,
			      MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	if (owners == MAP_FAILED)
		abort();
	owner_end(drive);
	owner = &owners[drive];
	*owner = (struct owner){};

	pid = fork();
	if (pid < 0)
		return fail("cannot fork: %m");
	if (!pid)
		run_program(owner, drive_names[drive]);
	owner->pid = pid;
	if (!eventually(has_started, owner, 3 * REQUEST_MS / 1000) || owner->phase == FAILED)
		return fail("%s cannot be enabled: %s", drive_names[drive], owner->failure);
	return 0;
}

static bool has_acted(const void *owner)
{
	return ((const struct owner *)owner)->order == ORDER_NONE;
}

int owner_order(enum drive_id drive, enum order order)
{
	struct owner *owner = &owners[drive];

	owner->order = order;
	if (!eventually(has_acted, owner, ORDER_TIMEOUT_S) || owner->phase == FAILED)
		return fail("the owner of %s cannot act: %s", drive_names[drive], owner->failure);
	return 0;
}

int owner_signal(enum drive_id drive, int signal)
{
	if (!owner_is_alive(drive) || kill(owners[drive].pid, signal))
		return fail("%s has no owner to signal", drive_names[drive]);
	return 0;
}

void owner_end(enum drive_id drive)
{
	if (!owner_is_alive(drive))
		return;
	kill(owners[drive].pid, SIGKILL);
	waitpid(owners[drive].pid, NULL, 0);
	owners[drive].pid = 0;
}

bool owner_is_alive(enum drive_id drive)
{
	return owners && owners[drive].pid;
}

bool owner_is_moving(enum drive_id drive)
{
	return owner_is_alive(drive) && owners[drive].phase == MOVING;
}

const char *owner_failure(enum drive_id drive)
{
	return owners[drive].failure;
}

uint64_t owner_acted_ns(enum drive_id drive)
{
	return owners[drive].acted_ns;
}

uint64_t owner_take_missed(enum drive_id drive)
{
	return __atomic_exchange_n(&owners[drive].missed_cycles, 0, __ATOMIC_RELAXED);
}
