// SPDX-License-Identifier: GPL-2.0-or-later
#include "linmotctl/scope/trigger.h"

#include <errno.h>
#include <linmot.h>
#include <math.h>
#include <string.h>

#include "common/number.h"
#include "common/text.h"

#define SIGNS "<>=!&"

enum relation {
	BELOW = 1 << 0,
	EQUAL = 1 << 1,
	ABOVE = 1 << 2,
	SHARES_A_BIT = 1 << 3,
};

static const struct {
	const char *sign;
	unsigned int relation;
} relations[] = {
	{ "<", BELOW },		 { "<=", BELOW | EQUAL }, { "=", EQUAL }, { "==", EQUAL },
	{ "!=", BELOW | ABOVE }, { ">=", ABOVE | EQUAL }, { ">", ABOVE }, { "&", SHARES_A_BIT },
};

static unsigned int relation_of(const char *sign)
{
	size_t length = strspn(sign, SIGNS);

	for (size_t i = 0; i < ARRAY_SIZE(relations); i++)
		if (strlen(relations[i].sign) == length &&
		    strncmp(relations[i].sign, sign, length) == 0)
			return relations[i].relation;
	return 0;
}

static int parse_limit(struct ctl *ctl, const char *text, double *limit)
{
	int64_t whole;

	if (linmot_parse_integer(text, INT32_MIN, UINT32_MAX, &whole) == 0)
		*limit = (double)whole;
	else if (linmot_parse_decimal(text, limit, NULL) < 0 || fabs(*limit) > UINT32_MAX)
		return ctl_fail(
			ctl, -EINVAL,
			"--trigger: '%s' is no value of a column; write it without a unit, as 12.5 or 0x0800",
			text);
	return 0;
}

static int parse_comparison(struct ctl *ctl, const struct scope_table *table, char *text,
			    struct trigger *trigger)
{
	char *sign = text + strcspn(text, SIGNS), *value = sign + strspn(sign, SIGNS);
	double limit;
	int ret;

	trigger->relation = relation_of(sign);
	if (!trigger->relation)
		return ctl_fail(
			ctl, -EINVAL,
			"--trigger: '%s' is no condition; write fault, motion, or one such as 'position_mm>10' in quotes",
			text);
	*sign = '\0';
	ret = scope_find_column(ctl, table, "trigger", linmot_text_trim(text), trigger->columns);
	ret = ret ?: parse_limit(ctl, linmot_text_trim(value), &limit);
	for (size_t i = 0; ret == 0 && i < table->drive_count; i++) {
		const struct linmot_column *columns = table->drives[i].columns;

		if (trigger->columns[i] >= 0)
			trigger->limits[i] =
				llround(limit * pow(10, columns[trigger->columns[i]].decimals));
	}
	return ret;
}

int trigger_parse(struct ctl *ctl, const struct scope_table *table, const char *text,
		  struct trigger *trigger)
{
	__autofree char *copy = strdup(text);

	*trigger = (struct trigger){ .kind = TRIGGER_COMPARISON };
	if (strcasecmp(text, "fault") == 0)
		trigger->kind = TRIGGER_FAULT;
	else if (strcasecmp(text, "motion") == 0)
		trigger->kind = TRIGGER_MOTION;
	else
		return copy ? parse_comparison(ctl, table, copy, trigger) : -ENOMEM;
	return 0;
}

static bool holds(unsigned int relation, int64_t value, int64_t limit)
{
	if (relation == SHARES_A_BIT)
		return value & limit;
	return relation & (value < limit ? BELOW : value > limit ? ABOVE : EQUAL);
}

/* A bit for each kind, so that an old stop that is still latched does not hide a new error. */
static uint8_t faults_of(const struct linmot_input *sample, const struct linmot_state *state)
{
	bool stopped = sample->stop_cause != LINMOT_STOP_NONE &&
		       sample->stop_cause != LINMOT_STOP_REQUEST;

	return state->faulted | stopped << 1 | !state->online << 2;
}

bool trigger_fires(struct trigger *trigger, size_t index, uint64_t fields,
		   const struct linmot_input *sample, const int32_t *values)
{
	int column = trigger->columns[index];
	struct linmot_state state;
	uint8_t met;
	bool fires;

	linmot_state_decode(fields, sample, &state);
	if (trigger->kind == TRIGGER_FAULT)
		met = faults_of(sample, &state);
	else if (trigger->kind == TRIGGER_MOTION)
		met = state.moving;
	else if (column >= LINMOT_COLUMN_DATA ? values[LINMOT_COLUMN_VALID] : column >= 0)
		met = holds(trigger->relation, values[column], trigger->limits[index]);
	else
		return false;
	fires = met & trigger->unmet[index];
	trigger->unmet[index] = ~met;
	return fires;
}
