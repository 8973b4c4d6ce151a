/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What each motion command does to an axis. */
#ifndef LINMOT_LIB_COMMAND_RULE_H
#define LINMOT_LIB_COMMAND_RULE_H

#include "internal.h"

#define COMMAND_CLEAR_EVENT 0x0080
#define COMMAND_LEAVE_FORCE 0x3870

/* What a command's position counts from. */
enum rule_base {
	BASE_NONE, /* it names no target */
	BASE_ZERO,
	BASE_DEMAND,
	BASE_TARGET,
	BASE_ACTUAL,
};

/* It names a speed and an acceleration, or else runs with the drive's predefined ones. */
#define RULE_PROFILE (1U << 0)
/* It goes to the interpolator's target, which is where a freeze's release goes too. */
#define RULE_RESUMES (1U << 1)
/* It can begin only once the motion before has ended. */
#define RULE_FROM_REST (1U << 2)
/* It goes into the event handler. */
#define RULE_ARMS (1U << 3)
/* It starts the command table, now or later. */
#define RULE_RUNS_TABLE (1U << 4)

/**
 * struct command_rule - how a command is checked, followed and ended
 * @completion: what the drive must show
 * @base: what its position counts from
 * @flags: %RULE_PROFILE and so on
 * @undo: the command that leaves the mode which it enters, if an abort may not; or 0
 */
struct command_rule {
	enum linmot_completion completion;
	enum rule_base base;
	uint16_t flags;
	uint16_t undo;
};

struct command_rule linmot_command_rule(uint16_t header);

#endif /* LINMOT_LIB_COMMAND_RULE_H */
