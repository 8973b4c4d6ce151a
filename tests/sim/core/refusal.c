// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdarg.h>
#include <stdio.h>

#include "refusal.h"

void sim_refuse(struct sim_refusals *refusals, struct sim_drive *drive, enum sim_blame blame,
		const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(refusals->last, sizeof(refusals->last), format, arguments);
	va_end(arguments);
	refusals->count++;
	if (blame == SIM_VIOLATION)
		sim_drive_violation(drive, "%s", refusals->last);
}

void sim_refusals_show(const struct sim_refusals *refusals, struct sim_report *report)
{
	sim_report_int(report, "refusals", (int64_t)refusals->count);
	sim_report_text(report, "last_refusal", refusals->last);
}
