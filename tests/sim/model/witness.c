// SPDX-License-Identifier: GPL-2.0-or-later
/* What the drive received and when: counts, moments and the recording. */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "internal.h"

const char *sim_event_name(enum sim_event event)
{
	static const char *const names[] = {
		[SIM_EVENT_CYCLE] = "cycle",	     [SIM_EVENT_CONTROL] = "control",
		[SIM_EVENT_COMMAND] = "command",     [SIM_EVENT_STOP_REQUEST] = "stop",
		[SIM_EVENT_MOTION] = "motion",	     [SIM_EVENT_STANDSTILL] = "standstill",
		[SIM_EVENT_STATE] = "state",	     [SIM_EVENT_ERROR] = "error",
		[SIM_EVENT_VIOLATION] = "violation", [SIM_EVENT_STREAM_GAP] = "gap",
		[SIM_EVENT_BUS_LOST] = "bus-lost",   [SIM_EVENT_POWER] = "power",
		[SIM_EVENT_FLASH] = "flash",
	};

	return event < ARRAY_SIZE(names) ? names[event] : "unknown";
}

/* Within a step the model is catching up, and its own time is the true one. */
struct sim_moment sim_moment(const struct sim_drive *drive)
{
	return (struct sim_moment){ drive->advancing ? drive->time_ns : sim_now(), drive->cycle };
}

void sim_witness_event(struct sim_drive *drive, enum sim_event event, uint16_t value)
{
	struct sim_recording *recording = &drive->recording;

	if (!recording->running)
		return;
	if (recording->count == recording->size) {
		recording->overflowed = true;
		return;
	}
	recording->rows[recording->count++] = (struct sim_record_row){
		.time_ns = event == SIM_EVENT_CYCLE ? drive->cycle_ns : sim_moment(drive).ns,
		.cycle = drive->cycle,
		.event = event,
		.value = value,
		.control_word = drive->mc.word,
		.header = drive->mc.header,
		.state_var = sim_state_var(drive),
		.position = sim_counts(drive->axis.actual),
		.velocity = sim_counts(drive->axis.velocity / SIM_VELOCITY_SCALE),
	};
}

void sim_witness_command(struct sim_drive *drive)
{
	drive->witness.commands++;
	drive->witness.command = sim_moment(drive);
	drive->witness.command_cycle_ns = drive->cycle_ns;
}

/* A stop that is sharpened or repeated keeps the moment of its first request. */
void sim_witness_stop(struct sim_drive *drive, uint16_t word)
{
	struct sim_witness *witness = &drive->witness;

	if (witness->stop_open)
		return;
	witness->stop_open = true;
	witness->stop = sim_moment(drive);
	if (!witness->stop_requests++)
		witness->first_stop = witness->stop;
	witness->stop_word = word;
	sim_witness_event(drive, SIM_EVENT_STOP_REQUEST, word);
}

static void measure_interval(struct sim_witness *witness, uint64_t interval_ns, uint64_t period_ns)
{
	const uint64_t periods = MAX((interval_ns + period_ns / 2) / period_ns, 1);
	const uint64_t nominal_ns = periods * period_ns;
	const uint64_t error_ns = MAX(interval_ns, nominal_ns) - MIN(interval_ns, nominal_ns);

	witness->intervals++;
	witness->missed_cycles += periods - 1;
	witness->interval_error_sum_ns += error_ns;
	witness->interval_error_max_ns = MAX(witness->interval_error_max_ns, error_ns);
}

void sim_witness_cycle(struct sim_drive *drive, uint64_t number, uint64_t start_ns)
{
	if (drive->cycle_ns && start_ns == drive->cycle_ns && number == drive->cycle)
		return;
	if (drive->cycle_ns && drive->period_ns && start_ns > drive->cycle_ns)
		measure_interval(&drive->witness, start_ns - drive->cycle_ns, drive->period_ns);
	drive->cycle = number;
	drive->cycle_ns = start_ns;
	sim_witness_event(drive, SIM_EVENT_CYCLE, 0);
}

void sim_drive_violation(struct sim_drive *drive, const char *format, ...)
{
	struct sim_witness *witness = &drive->witness;
	va_list args;

	va_start(args, format);
	vsnprintf(witness->last_violation, sizeof(witness->last_violation), format, args);
	va_end(args);
	witness->violations++;
	sim_witness_event(drive, SIM_EVENT_VIOLATION, 0);
}

void sim_drive_mark(struct sim_drive *drive)
{
	sim_advance(drive);
	drive->witness = (struct sim_witness){ .mark = sim_moment(drive) };
}

void sim_record_free(struct sim_drive *drive)
{
	struct sim_recording *recording = &drive->recording;

	if (recording->rows)
		munmap(recording->rows, recording->size * sizeof(*recording->rows));
	if (recording->fd >= 0)
		close(recording->fd);
	*recording = (struct sim_recording){ .fd = -1 };
}

/* A memory file: it takes pages as it fills, and a client reads it without this process. */
int sim_record_start(struct sim_drive *drive, size_t rows)
{
	struct sim_recording *recording = &drive->recording;
	const size_t size = rows * sizeof(*recording->rows);
	void *memory = MAP_FAILED;
	int err;

	sim_advance(drive);
	sim_record_free(drive);
	recording->fd = memfd_create("recording", MFD_CLOEXEC);
	if (recording->fd >= 0 && !ftruncate(recording->fd, (off_t)size))
		memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, recording->fd, 0);
	if (memory == MAP_FAILED) {
		err = -errno;
		sim_record_free(drive);
		return err;
	}
	recording->rows = memory;
	recording->size = rows;
	recording->running = true;
	return 0;
}

void sim_record_stop(struct sim_drive *drive)
{
	sim_advance(drive);
	drive->recording.running = false;
}

int sim_record_fetch(struct sim_drive *drive, struct sim_report *report)
{
	sim_advance(drive);
	sim_report_int(report, "rows", (int64_t)drive->recording.count);
	sim_report_bool(report, "overflowed", drive->recording.overflowed);
	return drive->recording.fd;
}
