/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What `ctl show` prints, as flat keys and values. The client formats it, so that asking does not
 * hold up a cycle.
 */
#ifndef SIM_REPORT_H
#define SIM_REPORT_H

#include "util.h"

#define SIM_REPORT_ITEMS 128
#define SIM_TEXT_SIZE	 128

enum sim_report_type {
	SIM_REPORT_INT,
	SIM_REPORT_BOOL,
	SIM_REPORT_REAL,
	SIM_REPORT_TEXT,
};

struct sim_report_item {
	char key[28];
	enum sim_report_type type;
	union {
		int64_t integer;
		double real;
		char text[SIM_TEXT_SIZE];
	};
};

struct sim_report {
	unsigned int count;
	struct sim_report_item items[SIM_REPORT_ITEMS];
};

void sim_report_int(struct sim_report *report, const char *key, int64_t value);
void sim_report_bool(struct sim_report *report, const char *key, bool value);
void sim_report_real(struct sim_report *report, const char *key, double value);
void sim_report_text(struct sim_report *report, const char *key, const char *value);
const struct sim_report_item *sim_report_find(const struct sim_report *report, const char *key);

#endif
