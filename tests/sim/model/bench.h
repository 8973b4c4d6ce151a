/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The drive as a test sees it: what no bus could do to it or learn from it. */
#ifndef SIM_BENCH_H
#define SIM_BENCH_H

#include "../core/fault.h"
#include "drive.h"

struct sim_defects {
	/* Control word bits that count as set while the drive is enabled. */
	uint16_t deaf_bits;
	uint16_t warnings;
	/* The slider does not follow the demand position. */
	bool blocked;
	uint64_t slow_ns;
	/* Service writes that are confirmed but stored with a bit flipped. */
	struct sim_schedule wrong_value;
};

enum sim_event {
	SIM_EVENT_CYCLE,
	SIM_EVENT_CONTROL,
	SIM_EVENT_COMMAND,
	SIM_EVENT_STOP_REQUEST,
	SIM_EVENT_MOTION,
	SIM_EVENT_STANDSTILL,
	SIM_EVENT_STATE,
	SIM_EVENT_ERROR,
	SIM_EVENT_VIOLATION,
	SIM_EVENT_STREAM_GAP,
	SIM_EVENT_BUS_LOST,
	SIM_EVENT_POWER,
	SIM_EVENT_FLASH,
};

struct sim_record_row {
	uint64_t time_ns;
	uint64_t cycle;
	enum sim_event event;
	uint16_t value;
	uint16_t control_word;
	uint16_t header;
	uint16_t state_var;
	int32_t position; /* 0.1 um */
	int32_t velocity; /* um/s */
};

struct sim_defects *sim_drive_defects(struct sim_drive *drive);
void sim_drive_trigger(struct sim_drive *drive, bool level);
void sim_drive_clear_curves(struct sim_drive *drive);

/* Zeroes the counts and forgets the last stop, so that a test sees only what follows. */
void sim_drive_mark(struct sim_drive *drive);

/* Sets RAM and ROM as the vendor's tool would: no check, no count. */
int sim_param_preset(struct sim_drive *drive, uint16_t upid, uint32_t value);
int sim_param_show(struct sim_drive *drive, uint16_t upid, struct sim_report *report);

/* Counts and hashes of ROM, curves and command table. Too slow to be part of every `show`. */
void sim_drive_show_memory(struct sim_drive *drive, struct sim_report *report);

int sim_record_start(struct sim_drive *drive, size_t rows);
void sim_record_stop(struct sim_drive *drive);

/* A descriptor of the rows, which stays the drive's, or -1. Reports "rows" and "overflowed". */
int sim_record_fetch(struct sim_drive *drive, struct sim_report *report);
const char *sim_event_name(enum sim_event event);

#endif
