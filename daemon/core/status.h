/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a drive reports in its cyclic data, and the record of its last fault. */
#ifndef LINMOTD_STATUS_H
#define LINMOTD_STATUS_H

#include "core/drive.h"

/* A fault's record takes the whole ring, up to this. */
#define FAULT_SAMPLES_MAX 8192

/* The cycles up to a drive's last fault. */
struct fault_record {
	char cause[256];
	uint64_t realtime_us;
	uint64_t cycle;
	struct linmot_layout layout;
	size_t count;
	struct linmot_input samples[];
};

void status_read(struct drive *drive, struct drive_status *status);
void status_update(struct drive *drive, uint64_t cycle);
/* Appends to @line that the host has just missed many cycles in a row, if it has. */
void status_add_stall(struct drive *drive, char *line, size_t size);
void status_keep_fault(struct drive *drive, uint64_t cycle, const char *cause);
void status_drive_error(struct drive *drive, const void *data, size_t size);
const char *status_error_text(const struct drive *drive, const struct drive_status *status);
const char *status_state_text(const struct drive_status *status);
const char *status_warning_text(unsigned int bit);

/* What an error code of the MC software or of this drive's bus interface means, or NULL. */
const char *drive_error_text(const struct drive *drive, uint16_t code);

#endif
