// SPDX-License-Identifier: GPL-2.0-or-later
/* Follows each drive's recording as it grows, so that no cycle is missed and none costs a call. */
#include <stdio.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include "model.h"
#include "sim/core/control.h"
#include "sim/model/bench.h"

#define ROWS_A_STEP  20
#define ROWS_SPARE   10000
#define SAMPLES_KEPT 2048

/* In the low byte of the state variable, in operation. */
#define SHOWS_ARMED	BIT(4)
#define SHOWS_IN_TARGET BIT(6)
#define SHOWS_HOMED	BIT(7)

static struct recording {
	const struct sim_record_row *row;
	const struct sim_record_row *end;
	bool moving;
	bool homed;
	struct sample samples[SAMPLES_KEPT];
	unsigned int count;
	unsigned int returned;
} recordings[DRIVES];

static int fetch_recording(unsigned int axis)
{
	static struct sim_reply reply;
	int fd = sim_control_connect(drive_names[axis]);
	char words[SIM_REQUEST_SIZE];
	int size = sprintf(words, "%s%crecord%cdump", drive_names[axis], 0, 0) + 1;

	if (fd < 0)
		return -1;
	if (send(fd, words, size, 0) < 0 || sim_reply_receive(fd, &reply))
		reply.fd = -1;
	close(fd);
	return reply.fd;
}

static int follow(unsigned int axis, size_t size)
{
	struct recording *recording = &recordings[axis];
	char request[64];
	int fd;

	snprintf(request, sizeof(request), "record start %zu", size);
	if (witness_tell(axis, request))
		return -1;
	fd = fetch_recording(axis);
	if (fd < 0)
		return fail("the simulator of %s gives no recording", drive_names[axis]);
	recording->row = mmap(NULL, size * sizeof(*recording->row), PROT_READ, MAP_SHARED, fd, 0);
	close(fd);
	if (recording->row == MAP_FAILED)
		return fail("cannot map the recording of %s: %m", drive_names[axis]);
	recording->end = recording->row + size;
	return 0;
}

int drives_start(unsigned int steps)
{
	for_each_axis(axis, ALL_AXES)
		if (follow(axis, (size_t)steps * ROWS_A_STEP + ROWS_SPARE))
			return -1;
	return 0;
}

const struct sample *drive_sample(unsigned int axis, unsigned int age)
{
	const struct recording *recording = &recordings[axis];

	if (age >= MIN(recording->count, SAMPLES_KEPT))
		return NULL;
	return &recording->samples[(recording->count - 1 - age) % SAMPLES_KEPT];
}

static void add_sample(unsigned int axis, const struct sim_record_row *row)
{
	struct recording *recording = &recordings[axis];
	const struct sample *before = drive_sample(axis, 0);
	const uint8_t state = row->state_var >> 8;
	const bool operating = state == IN_OPERATION;
	const double position_mm = row->position / 1e4;

	if (operating)
		recording->homed = row->state_var & SHOWS_HOMED;
	recording->samples[recording->count++ % SAMPLES_KEPT] = (struct sample){
		.time_ns = row->time_ns,
		.position_mm = position_mm,
		.travel_mm = before ? position_mm - before->position_mm : 0,
		.speed_m_s = row->velocity / 1e6,
		.control_word = row->control_word,
		.header = row->header,
		.state = state,
		.enabled = state >= IN_OPERATION && state != IN_QUICK_STOP,
		.moving = recording->moving,
		.homed = recording->homed,
		.armed = operating && (row->state_var & SHOWS_ARMED),
		.in_target = operating && (row->state_var & SHOWS_IN_TARGET),
	};
}

static int tell_violation(unsigned int axis)
{
	return look(axis) ?:
			    fail("%s blames the master: %s", drive_names[axis],
				 seen_text("last_violation"));
}

static int read_row(unsigned int axis, const struct sim_record_row *row)
{
	struct recording *recording = &recordings[axis];

	switch (row->event) {
	case SIM_EVENT_CYCLE:
		add_sample(axis, row);
		return 0;
	case SIM_EVENT_MOTION:
	case SIM_EVENT_STANDSTILL:
		recording->moving = row->event == SIM_EVENT_MOTION;
		return 0;
	case SIM_EVENT_STATE:
		recording->homed &= row->value != IN_HOMING;
		return 0;
	case SIM_EVENT_STOP_REQUEST:
		note_halt(axis, row->time_ns);
		return 0;
	case SIM_EVENT_ERROR:
		return judge_error(axis, row->value, row->time_ns);
	case SIM_EVENT_VIOLATION:
		return tell_violation(axis);
	case SIM_EVENT_STREAM_GAP:
	case SIM_EVENT_BUS_LOST:
		return fail("%s records the event %s", drive_names[axis],
			    sim_event_name(row->event));
	default:
		return 0;
	}
}

/* The simulator has the higher priority on the guest's one processor, so no row is half written. */
int drives_read(void)
{
	for_each_axis(axis, ALL_AXES) {
		struct recording *recording = &recordings[axis];

		while (recording->row < recording->end && recording->row->time_ns)
			if (read_row(axis, recording->row++))
				return -1;
		if (recording->row == recording->end)
			return fail("the recording of %s is full", drive_names[axis]);
	}
	return 0;
}

const struct sample *drives_next(unsigned int *axis)
{
	const struct sample *first = NULL;

	for (unsigned int i = 0; i < DRIVES; i++) {
		const struct recording *recording = &recordings[i];
		const struct sample *next = &recording->samples[recording->returned % SAMPLES_KEPT];

		if (recording->returned < recording->count &&
		    (!first || next->time_ns < first->time_ns)) {
			first = next;
			*axis = i;
		}
	}
	if (first)
		recordings[*axis].returned++;
	return first;
}
