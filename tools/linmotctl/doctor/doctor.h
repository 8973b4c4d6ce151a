/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The checks of `linmotctl doctor`. They change nothing, and need no privilege. */
#ifndef LINMOTCTL_DOCTOR_H
#define LINMOTCTL_DOCTOR_H

#include <sys/types.h>

#include "linmotctl/ctl_private.h"

#define DOCTOR_LINE_SIZE 256

enum verdict {
	VERDICT_OK,
	VERDICT_WARNING, /* costs timing, or will hurt later */
	VERDICT_PROBLEM, /* keeps a drive from running */
};

struct doctor {
	json_object *findings;
	const char *subject; /* "host", or the bus or drive that is being looked at */
	unsigned int problems;
};

struct doctor_bus {
	const char *protocol;
	const char *interface;
	uint32_t cycle_ns;
	pid_t thread; /* 0 if the kernel does not run the bus */
};

/* The text is "finding; remedy", or only the finding if all is well. */
void doctor_report(struct doctor *doctor, enum verdict verdict, const char *check,
		   const char *format, ...) __printf(4, 5);

/* The first line of the file whose path @format gives. Returns @line, "" if it cannot be read. */
char *doctor_read_line(char line[DOCTOR_LINE_SIZE], const char *format, ...) __printf(2, 3);

void doctor_check_host(struct doctor *doctor);
void doctor_check_device(struct doctor *doctor, const char *drive);
void doctor_check_interface(struct doctor *doctor, const struct doctor_bus *bus);
void doctor_check_can(struct doctor *doctor, const char *interface);
void doctor_check_timing(struct doctor *doctor, const struct doctor_bus *bus);

#endif
