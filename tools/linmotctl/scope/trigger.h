/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The condition of --trigger, which fires in the cycle in which it becomes true for any drive. */
#ifndef LINMOTCTL_SCOPE_TRIGGER_H
#define LINMOTCTL_SCOPE_TRIGGER_H

#include "linmotctl/scope/table.h"

enum trigger_kind {
	TRIGGER_COMPARISON,
	TRIGGER_FAULT,
	TRIGGER_MOTION,
};

struct trigger {
	enum trigger_kind kind;
	unsigned int relation;
	int columns[SCOPE_DRIVES_MAX];
	int64_t limits[SCOPE_DRIVES_MAX];
	uint8_t unmet[SCOPE_DRIVES_MAX]; /* the conditions that were seen to be false last time */
};

int trigger_parse(struct ctl *ctl, const struct scope_table *table, const char *text,
		  struct trigger *trigger);

/* For each sample of the table's drive @index, in order. */
bool trigger_fires(struct trigger *trigger, size_t index, uint64_t fields,
		   const struct linmot_input *sample, const int32_t *values);

#endif
