/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The drive's own log of errors. */
#ifndef LINMOTD_SERVICES_ERROR_LOG_H
#define LINMOTD_SERVICES_ERROR_LOG_H

#include "core/drive.h"

#define ERROR_TEXT_STRINGLETS 8
/* The manuals give 21 and 25. */
#define ERROR_LOG_ENTRIES_MAX 256

struct error_log_entry {
	uint16_t code;
	uint16_t source; /* enum layer; 0 where the bus does not tell */
	uint32_t hours; /* the drive's running time is the sum of these two */
	uint32_t milliseconds;
	char text[4 * ERROR_TEXT_STRINGLETS + 1]; /* the drive's own: any bytes, or empty */
};

struct error_log {
	uint16_t occurred;
	uint16_t count;
	struct error_log_entry entries[ERROR_LOG_ENTRIES_MAX]; /* in the drive's order */
};

/* Needs the lock, and waits. */
int error_log_read(struct drive *drive, struct error_log *log);

#endif
