/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Requests that a front refused, with the last cause. A master may ask for what a drive lacks, so
 * only a refusal that it could have foreseen is also a violation.
 */
#ifndef SIM_REFUSAL_H
#define SIM_REFUSAL_H

#include "../model/drive.h"

enum sim_blame {
	SIM_BLAMELESS,
	SIM_VIOLATION,
};

struct sim_refusals {
	uint64_t count;
	char last[SIM_TEXT_SIZE];
};

void sim_refuse(struct sim_refusals *refusals, struct sim_drive *drive, enum sim_blame blame,
		const char *format, ...) SIM_PRINTF(4, 5);
void sim_refusals_show(const struct sim_refusals *refusals, struct sim_report *report);

#endif
