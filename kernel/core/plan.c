// SPDX-License-Identifier: GPL-2.0
/* The stop rule and the conditions on a drive's inputs. */

#include <linux/netlink.h>

#include "core/plan.h"

/* The same bit in the drive's own control word and in DS402's. */
#define CONTROL_SWITCH_ON BIT(0)

#define CONTROL_FIELDS \
	(LINMOT_FIELD_BIT(LINMOT_FIELD_CONTROL_WORD) | LINMOT_FIELD_BIT(LINMOT_FIELD_DS402_CONTROL))
#define MOVING_FIELDS                                     \
	(LINMOT_FIELD_BIT(LINMOT_FIELD_COMMAND_HEADER) |  \
	 LINMOT_FIELD_BIT(LINMOT_FIELD_TARGET_POSITION) | \
	 LINMOT_FIELD_BIT(LINMOT_FIELD_TARGET_VELOCITY))

int linmot_condition_compile(struct linmot_condition *condition, const struct linmot_map *map,
			     const struct linmot_match *matches, size_t count,
			     struct netlink_ext_ack *extack)
{
	size_t i;

	if (count > LINMOT_MATCHES_MAX)
		return linmot_refuse(extack, -E2BIG, "a condition has more than 8 matches");
	for (i = 0; i < count; i++) {
		int offset = linmot_map_input_word(map, matches[i].field);

		if (offset < 0 || matches[i].reserved || !matches[i].mask ||
		    matches[i].value & ~matches[i].mask)
			return linmot_refuse(extack, -EINVAL,
					     "a match must test bits of a mapped 16-bit input");
		condition->any[i].offset = offset;
		condition->any[i].mask = matches[i].mask;
		condition->any[i].value = matches[i].value;
	}
	condition->count = count;
	return 0;
}

bool linmot_condition_holds(const struct linmot_condition *condition,
			    const struct linmot_input_data *inputs)
{
	unsigned int i;

	for (i = 0; i < condition->count; i++) {
		const u16 *word = (const void *)inputs + condition->any[i].offset;

		if ((*word & condition->any[i].mask) == condition->any[i].value)
			return true;
	}
	return false;
}

static bool switches_on(const struct linmot_output_data *outputs)
{
	return (outputs->control_word | outputs->ds402_control) & CONTROL_SWITCH_ON;
}

int linmot_plan_check(const struct linmot_plan *plan, struct netlink_ext_ack *extack)
{
	u64 fields = plan->map.layout.fields;

	if (fields & MOVING_FIELDS && !(fields & CONTROL_FIELDS))
		return linmot_refuse(
			extack, -EINVAL,
			"a map that can move the drive needs a control word to stop it");
	if (switches_on(&plan->idle) || switches_on(&plan->stop_set))
		return linmot_refuse(extack, -EINVAL,
				     "neither the idle outputs nor a stop may switch the drive on");
	if (plan->idle.reserved || plan->stop_set.reserved)
		return linmot_refuse(extack, -EINVAL, "reserved outputs must be zero");
	return 0;
}

void linmot_plan_stop(const struct linmot_plan *plan, struct linmot_output_data *outputs)
{
	const u8 *keep = (const u8 *)&plan->stop_keep;
	const u8 *set = (const u8 *)&plan->stop_set;
	u8 *bytes = (u8 *)outputs;
	size_t i;

	for (i = 0; i < sizeof(*outputs); i++)
		bytes[i] = (bytes[i] & keep[i]) | set[i];
}
