/* SPDX-License-Identifier: GPL-2.0 */
/* All that the daemon says about a drive when it starts it: the map, and how to stop it. */
#ifndef LINMOT_CORE_PLAN_H
#define LINMOT_CORE_PLAN_H

#include "core/map.h"

struct linmot_condition {
	unsigned int count;
	struct {
		u16 offset;
		u16 mask;
		u16 value;
	} any[LINMOT_MATCHES_MAX];
};

struct linmot_plan {
	struct linmot_map map;
	struct linmot_output_data idle;
	struct linmot_output_data stop_keep;
	struct linmot_output_data stop_set;
	struct linmot_condition stopped;
	struct linmot_condition faulted;
	u32 stop_timeout_ms;
	u8 params[LINMOT_START_PARAMS_MAX] __aligned(8);
};

int linmot_condition_compile(struct linmot_condition *condition, const struct linmot_map *map,
			     const struct linmot_match *matches, size_t count,
			     struct netlink_ext_ack *extack);
bool linmot_condition_holds(const struct linmot_condition *condition,
			    const struct linmot_input_data *inputs);

/* Refuses a plan under which the kernel could switch a drive on, or could not stop it. */
int linmot_plan_check(const struct linmot_plan *plan, struct netlink_ext_ack *extack);
void linmot_plan_stop(const struct linmot_plan *plan, struct linmot_output_data *outputs);

#endif /* LINMOT_CORE_PLAN_H */
