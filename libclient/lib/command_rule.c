// SPDX-License-Identifier: LGPL-2.1-or-later
#include <stdlib.h>
#include <sys/param.h>

#include "command_rule.h"

#define RULE(completion, base, ...)                                      \
	{                                                                \
		LINMOT_COMPLETION_##completion, BASE_##base, __VA_ARGS__ \
	}
#define MOVE(base) RULE(TARGET, base, RULE_PROFILE | RULE_RESUMES)
#define ARMS(base) RULE(ARMED, base, RULE_PROFILE | RULE_ARMS)
#define ASIDE	   RULE(TAKEN, NONE)

/* In each group of moves, the same sub ID means the same. */
static const struct command_rule forms[16] = {
	[0x0] = MOVE(ZERO),
	[0x1] = MOVE(DEMAND),
	[0x2] = MOVE(TARGET),
	[0x3] = MOVE(ZERO),
	[0x4] = MOVE(ZERO),
	[0x5] = MOVE(ACTUAL),
	[0x6] = MOVE(ACTUAL),
	[0x7] = RULE(REST, NONE),
	[0x8] = RULE(TARGET, ZERO, RULE_PROFILE | RULE_ARMS),
	[0x9] = MOVE(NONE),
	[0xa] = ARMS(ZERO),
	[0xb] = ARMS(TARGET),
	[0xc] = ARMS(ZERO),
	[0xd] = ARMS(TARGET),
	/* These only change the speeds of another move, on its way. */
	[0xe] = RULE(TAKEN, NONE, RULE_PROFILE | RULE_ARMS),
	[0xf] = RULE(TAKEN, NONE, RULE_PROFILE | RULE_ARMS),
};

#define GROUPS_OF_MOVES	 (1 << 0x1 | 1 << 0x2 | 1 << 0x9 | 1 << 0xa | 1 << 0xb | 1 << 0xc)
#define GROUPS_OF_SHAPES (1 << 0xe | 1 << 0xf)

/* All other commands, and the exceptions in those groups, by the header without its count. */
static const struct {
	uint16_t first;
	uint16_t last;
	struct command_rule rule;
} ranges[] = {
	{ 0x000, 0x000, ASIDE },
	{ 0x001, 0x001, RULE(REST, NONE) },
	{ 0x002, 0x008, ASIDE },
	{ 0x009, 0x009, RULE(REST, NONE, RULE_FROM_REST) },
	{ 0x02e, 0x02f, RULE(REST, NONE, RULE_PROFILE) },
	{ 0x030, 0x035, RULE(REST, ZERO) },
	{ 0x03f, 0x03f, RULE(REST, NONE) },
	{ 0x042, 0x043, RULE(TARGET, ZERO) },
	{ 0x040, 0x045, RULE(TARGET, NONE) },
	{ 0x046, 0x047, RULE(ARMED, NONE, RULE_ARMS) },
	{ 0x04a, 0x04f, RULE(ARMED, ZERO, RULE_ARMS) },
	{ 0x050, 0x056, ASIDE },
	{ 0x069, 0x06e, RULE(ARMED, NONE, RULE_ARMS) },
	{ 0x070, 0x071, RULE(UNSEEN, ZERO, RULE_PROFILE | RULE_ARMS) },
	{ 0x07e, 0x07f, MOVE(ZERO) },
	/* With a current limit, the slider is meant to stay behind. */
	{ 0x0c5, 0x0c7, RULE(REST, ZERO, RULE_PROFILE | RULE_RESUMES) },
	{ 0x0d1, 0x0d1, MOVE(ZERO) },
	{ 0x0d0, 0x0d7, MOVE(NONE) },
	{ 0x0de, 0x0df, RULE(TARGET, NONE, RULE_PROFILE) },
	{ 0x100, 0x100, RULE(UNSEEN, NONE, 0, 0x1010) },
	{ 0x101, 0x101, RULE(REST, NONE) },
	{ 0x102, 0x102, RULE(TARGET, NONE) },
	{ 0x104, 0x128, ASIDE },
	{ 0x200, 0x200, RULE(TABLE, NONE, RULE_RUNS_TABLE) },
	{ 0x201, 0x202, RULE(ARMED, NONE, RULE_ARMS | RULE_RUNS_TABLE) },
	{ 0x208, 0x305, ASIDE },
	{ 0x310, 0x311, RULE(UNSEEN, NONE, 0, 0x1010) },
	{ 0x381, 0x381, MOVE(ZERO) },
	{ 0x382, 0x382, ASIDE },
	/* Under force control, in-target confirms the force, wherever the slider is. */
	{ 0x380, 0x385, RULE(TARGET, ZERO, RULE_PROFILE, COMMAND_LEAVE_FORCE) },
	{ 0x386, 0x386, MOVE(ZERO) },
	{ 0x387, 0x387, MOVE(ACTUAL) },
	{ 0x390, 0x390, RULE(UNSEEN, NONE, 0, 0x39f0) },
	{ 0x39f, 0x39f, RULE(REST, NONE) },
};

struct command_rule linmot_command_rule(uint16_t header)
{
	const struct command_rule unknown = RULE(UNSEEN, NONE, RULE_PROFILE);
	unsigned int id = header >> 4, group = header >> 8;
	struct command_rule rule = forms[id & 0xf];

	if (!linmot_command_by_id(header))
		return unknown;
	for (size_t i = 0; i < LENGTH(ranges); i++)
		if (id >= ranges[i].first && id <= ranges[i].last)
			return ranges[i].rule;
	if (group > 0xf || !((GROUPS_OF_MOVES | GROUPS_OF_SHAPES) & 1 << group))
		return unknown;
	if (GROUPS_OF_SHAPES & 1 << group && rule.flags & RULE_RESUMES)
		rule.flags = RULE_PROFILE | RULE_FROM_REST;
	return rule;
}

static void add_parameter(struct linmot_effect *effect, const struct command_rule *rule,
			  enum linmot_quantity quantity, int64_t value)
{
	uint32_t magnitude = MIN(llabs(value), UINT32_MAX);

	if (quantity == LINMOT_QUANTITY_POSITION && rule->base != BASE_NONE) {
		effect->position = (int32_t)MAX(MIN(value, INT32_MAX), INT32_MIN);
		effect->flags |= rule->base == BASE_ZERO ? LINMOT_EFFECT_ABSOLUTE :
							   LINMOT_EFFECT_RELATIVE;
	} else if (quantity == LINMOT_QUANTITY_VELOCITY) {
		effect->velocity = magnitude;
		effect->flags &= ~LINMOT_EFFECT_OWN_SPEED;
	} else if (quantity == LINMOT_QUANTITY_ACCELERATION) {
		effect->acceleration = MAX(effect->acceleration, magnitude);
		effect->flags &= ~LINMOT_EFFECT_OWN_ACCELERATION;
	}
}

void linmot_command_effect(const struct linmot_command *command, const struct linmot_traits *traits,
			   struct linmot_effect *effect)
{
	const struct linmot_command_info *info = linmot_command_by_id(command->id);
	const struct command_rule rule = linmot_command_rule(command->id);
	int64_t values[LINMOT_COMMAND_PARAMETERS_MAX];
	int count = linmot_command_decode(command, values);

	*effect = (struct linmot_effect){ .completion = rule.completion };
	if (rule.flags & RULE_RUNS_TABLE)
		effect->flags = LINMOT_EFFECT_STARTS_TABLE;
	/* The rest move nothing, or brake, which no limit may refuse. */
	if (!(rule.flags & RULE_PROFILE) && rule.base == BASE_NONE)
		return;
	if (rule.flags & RULE_PROFILE)
		effect->flags = LINMOT_EFFECT_OWN_SPEED | LINMOT_EFFECT_OWN_ACCELERATION;
	for (int i = 0; i < count; i++) {
		const struct linmot_command_parameter *parameter = info->parameters[i];
		int64_t step = parameter->step ?: linmot_trait_step(traits, parameter->quantity);

		add_parameter(effect, &rule, parameter->quantity, values[i] * step);
	}
}
