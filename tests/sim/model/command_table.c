// SPDX-License-Identifier: GPL-2.0-or-later
/* Every command of motion-commands.md, and those that linmot-facts.md 1 adds. */
#include <stdlib.h>

#include "command.h"

#define AT_ONCE(id_, needs_, layout_, run_, variant_)                  \
	{                                                              \
		id_, NEEDS_##needs_, layout_, run_, variant_, WHEN_NOW \
	}
#define ASIDE(id_, layout_, run_, variant_) AT_ONCE(id_, UNSAID, layout_, run_, variant_)
#define ON(id_, layout_, run_, variant_, when_)                         \
	{                                                               \
		id_, NEEDS_HOMED, layout_, run_, variant_, WHEN_##when_ \
	}
#define MOTION(id_, layout_, run_, variant_) ON(id_, layout_, run_, variant_, NOW)
#define DECODED(id_, layout_)		     MOTION(id_, layout_, NULL, 0)
#define ENTRY(id_, when_)                                               \
	{                                                               \
		id_, NEEDS_ENABLED, "w", sim_run_entry, 0, WHEN_##when_ \
	}
#define WAIT(id_, layout_, condition) ASIDE(id_, layout_, sim_run_wait, condition)
#define BRANCH(id_, condition)	      ASIDE(id_, "lww", sim_run_branch, condition)
#define BRANCH_MASKED(id_, of)	      ASIDE(id_, "wwww", sim_run_branch, (of) | IS_MASKED_EQUAL)

/* In the order of their IDs. The regular moves are in the next two tables instead. */
static const struct sim_command commands[] = {
	AT_ONCE(0x000, NOTHING, "", sim_run_nothing, 0),
	AT_ONCE(0x001, NOTHING, "w", sim_run_control_word, 0),
	ASIDE(0x002, "wl", sim_run_write_param, 0),
	ASIDE(0x003, "ww", NULL, 0),
	ASIDE(0x005, "w", NULL, 0),
	AT_ONCE(0x008, STATE, "", sim_run_clear_event, 0),
	ASIDE(0x009, "l", sim_run_master_homing, 0),
	AT_ONCE(0x00f, NOTHING, "", sim_run_reset, 0),
	MOTION(0x017, "D", sim_run_stop, 0),
	DECODED(0x019, "VAD"),
	ON(0x01e, "PVAD", sim_run_change_limits, 0, PASSING_UP),
	ON(0x01f, "PVAD", sim_run_change_limits, 0, PASSING_DOWN),
	MOTION(0x027, "", sim_run_quick_stop, 0),
	MOTION(0x02e, "", sim_run_endless, 0),
	MOTION(0x02f, "", sim_run_endless, 1),
	MOTION(0x030, "P", sim_run_stream, 0),
	MOTION(0x031, "Pl", sim_run_stream, 0),
	MOTION(0x032, "P", sim_run_stream, STREAM_CONFIGURED),
	MOTION(0x033, "Pl", sim_run_stream, STREAM_CONFIGURED | STREAM_WIDE_RANGE),
	MOTION(0x034, "Pll", sim_run_stream, STREAM_WIDE_RANGE),
	MOTION(0x035, "Pll", sim_run_stream, STREAM_CONFIGURED | STREAM_WIDE_RANGE),
	MOTION(0x03f, "", sim_run_stream_stop, 0),
	MOTION(0x040, "w", sim_run_curve, CURVE_PLAIN),
	MOTION(0x041, "w", sim_run_curve, CURVE_FROM_ACTUAL),
	MOTION(0x042, "wl", sim_run_curve, CURVE_TO_POSITION),
	MOTION(0x043, "wll", sim_run_curve, CURVE_TO_POSITION_IN_TIME),
	MOTION(0x044, "wlws", sim_run_curve, CURVE_TIME_SCALED),
	MOTION(0x045, "wlls", sim_run_curve, CURVE_IN_TIME),
	ON(0x046, "wlls", sim_run_curve, CURVE_IN_TIME, RISING),
	ON(0x047, "wlls", sim_run_curve, CURVE_IN_TIME, FALLING),
	ON(0x04a, "wl", sim_run_curve, CURVE_TO_POSITION, RISING),
	ON(0x04c, "wl", sim_run_curve, CURVE_TO_POSITION, FALLING),
	ON(0x04e, "wll", sim_run_curve, CURVE_TO_POSITION_IN_TIME, RISING),
	ON(0x04f, "wll", sim_run_curve, CURVE_TO_POSITION_IN_TIME, FALLING),
	ASIDE(0x050, "ww", NULL, 0),
	ASIDE(0x051, "wws", sim_run_patch_curve, SIM_CURVE_INFO),
	ASIDE(0x052, "wwl", sim_run_patch_curve, SIM_CURVE_INFO),
	ASIDE(0x054, "wwl", sim_run_patch_curve, SIM_CURVE_DATA),
	ASIDE(0x055, "wwll", sim_run_patch_curve, SIM_CURVE_DATA),
	ASIDE(0x056, "wwlll", sim_run_patch_curve, SIM_CURVE_DATA),
	ON(0x069, "wl", NULL, 0, RISING),
	ON(0x06a, "wlll", NULL, 0, RISING),
	ON(0x06b, "wl", NULL, 0, FALLING),
	ON(0x06c, "wlll", NULL, 0, FALLING),
	ON(0x06d, "wlsl", NULL, 0, RISING),
	ON(0x06e, "wlsl", NULL, 0, FALLING),
	ON(0x070, "PVAD", NULL, 0, ENCODER_MOVES),
	ON(0x071, "P", NULL, 0, ENCODER_MOVES),
	MOTION(0x07e, "PVAD", sim_run_move, FROM_ZERO | MOVE_ENDS_INDEXING),
	MOTION(0x07f, "P", sim_run_move, FROM_ZERO | MOVE_ENDS_INDEXING),
	MOTION(0x097, "d", sim_run_stop, 0),
	ON(0x09e, "pvad", sim_run_change_limits, 0, PASSING_UP),
	ON(0x09f, "pvad", sim_run_change_limits, 0, PASSING_DOWN),
	MOTION(0x0a7, "", sim_run_quick_stop, 0),
	MOTION(0x0c5, "PVEw", sim_run_move, FROM_ZERO),
	MOTION(0x0c6, "PVEw", sim_run_move, FROM_ZERO | MOVE_FROM_SLIDER),
	MOTION(0x0c7, "PVEw", sim_run_move, FROM_ZERO | MOVE_FROM_SLIDER | MOVE_FROM_REST),
	MOTION(0x0ce, "VE", sim_run_endless, 0),
	MOTION(0x0cf, "VE", sim_run_endless, 1),
	DECODED(0x0d0, "PVAD"),
	MOTION(0x0d1, "pve", sim_run_move, FROM_ZERO),
	MOTION(0x0d4, "VAD", sim_run_move, FROM_VARIABLE_1),
	MOTION(0x0d5, "VAD", sim_run_move, FROM_VARIABLE_2),
	MOTION(0x0d6, "VAD", sim_run_move, FROM_VARIABLE_1),
	MOTION(0x0d7, "VAD", sim_run_move, FROM_VARIABLE_2),
	MOTION(0x0d9, "PVAD", sim_run_move, FROM_ACTUAL),
	DECODED(0x0de, ""),
	DECODED(0x0df, ""),
	DECODED(0x0e9, "VE"),
	ON(0x0eb, "PVE", sim_run_move, FROM_DEMAND | MOVE_SINE, RISING),
	ON(0x0ed, "PVE", sim_run_move, FROM_DEMAND | MOVE_SINE, FALLING),
	DECODED(0x0f9, "VEJ"),
	ON(0x0fb, "PVEJ", sim_run_move, FROM_DEMAND | MOVE_BESTEHORN, RISING),
	ON(0x0fd, "PVEJ", sim_run_move, FROM_DEMAND | MOVE_BESTEHORN, FALLING),
	DECODED(0x100, ""),
	DECODED(0x101, ""),
	DECODED(0x102, ""),
	DECODED(0x104, "l"),
	DECODED(0x110, "wl"),
	DECODED(0x111, "wl"),
	DECODED(0x112, "wll"),
	DECODED(0x113, "wllll"),
	DECODED(0x114, "wlll"),
	DECODED(0x115, "wlsl"),
	DECODED(0x116, ""),
	DECODED(0x117, ""),
	DECODED(0x118, "sl"),
	DECODED(0x120, "wl"),
	DECODED(0x121, "wl"),
	DECODED(0x122, "wll"),
	DECODED(0x123, "wllll"),
	DECODED(0x124, "wlll"),
	DECODED(0x125, "wlsl"),
	DECODED(0x126, ""),
	DECODED(0x127, ""),
	DECODED(0x128, "sl"),
	ENTRY(0x200, NOW),
	ENTRY(0x201, RISING),
	ENTRY(0x202, FALLING),
	ASIDE(0x208, "wws", sim_run_patch_entry, 0),
	ASIDE(0x209, "wwl", sim_run_patch_entry, 0),
	WAIT(0x210, "l", OF_ELAPSED),
	WAIT(0x211, "", OF_FINISHED),
	WAIT(0x212, "", OF_IN_TARGET),
	WAIT(0x213, "", OF_RISING_EDGE),
	WAIT(0x214, "", OF_FALLING_EDGE),
	WAIT(0x220, "l", OF_DEMAND_POSITION | IS_GREATER),
	WAIT(0x221, "l", OF_DEMAND_POSITION | IS_LESS),
	WAIT(0x222, "l", OF_ACTUAL_POSITION | IS_GREATER),
	WAIT(0x223, "l", OF_ACTUAL_POSITION | IS_LESS),
	WAIT(0x224, "l", OF_DIFFERENCE | IS_GREATER),
	WAIT(0x225, "l", OF_DIFFERENCE | IS_LESS),
	WAIT(0x226, "l", OF_DISTANCE | IS_GREATER),
	WAIT(0x227, "l", OF_DISTANCE | IS_LESS),
	WAIT(0x228, "l", OF_DEMAND_VELOCITY | IS_GREATER),
	WAIT(0x229, "l", OF_DEMAND_VELOCITY | IS_LESS),
	WAIT(0x22a, "l", OF_ACTUAL_VELOCITY | IS_GREATER),
	WAIT(0x22b, "l", OF_ACTUAL_VELOCITY | IS_LESS),
	WAIT(0x22e, "s", OF_CURRENT | IS_GREATER),
	WAIT(0x22f, "s", OF_CURRENT | IS_LESS),
	ASIDE(0x240, "l", sim_run_set_variable, UPID_TABLE_VARIABLE_1),
	ASIDE(0x241, "l", sim_run_add_variable, UPID_TABLE_VARIABLE_1),
	ASIDE(0x242, "l", sim_run_set_variable, UPID_TABLE_VARIABLE_2),
	ASIDE(0x243, "l", sim_run_add_variable, UPID_TABLE_VARIABLE_2),
	ASIDE(0x248, "w", sim_run_store_variable, UPID_TABLE_VARIABLE_1),
	ASIDE(0x249, "w", sim_run_store_variable, UPID_TABLE_VARIABLE_2),
	ASIDE(0x24c, "w", sim_run_load_variable, UPID_TABLE_VARIABLE_1),
	ASIDE(0x24d, "w", sim_run_load_variable, UPID_TABLE_VARIABLE_2),
	BRANCH(0x250, OF_VARIABLE_1 | IS_LESS),
	BRANCH(0x251, OF_VARIABLE_1 | IS_GREATER),
	BRANCH(0x252, OF_VARIABLE_2 | IS_LESS),
	BRANCH(0x253, OF_VARIABLE_2 | IS_GREATER),
	BRANCH(0x258, OF_DEMAND_POSITION | IS_LESS),
	BRANCH(0x259, OF_DEMAND_POSITION | IS_GREATER),
	BRANCH(0x25a, OF_ACTUAL_POSITION | IS_LESS),
	BRANCH(0x25b, OF_ACTUAL_POSITION | IS_GREATER),
	BRANCH(0x25c, OF_DIFFERENCE | IS_LESS),
	BRANCH(0x25d, OF_DIFFERENCE | IS_GREATER),
	BRANCH(0x25e, OF_CURRENT | IS_LESS),
	BRANCH(0x25f, OF_CURRENT | IS_GREATER),
	BRANCH(0x260, OF_UNWIRED | IS_LESS),
	BRANCH_MASKED(0x262, OF_UNWIRED),
	BRANCH_MASKED(0x263, OF_UNWIRED),
	BRANCH_MASKED(0x264, OF_STATUS_WORD),
	BRANCH_MASKED(0x265, OF_WARN_WORD),
	BRANCH(0x266, OF_UNWIRED | IS_LESS),
	DECODED(0x304, ""),
	DECODED(0x305, ""),
	DECODED(0x310, "w"),
	DECODED(0x311, "wl"),
	MOTION(0x380, "PVEw", sim_run_move, FROM_ZERO),
	MOTION(0x381, "PVAD", sim_run_move, FROM_ZERO),
	DECODED(0x382, "s"),
	MOTION(0x383, "PVEss", sim_run_move, FROM_ZERO),
	MOTION(0x384, "PVEs", sim_run_move, FROM_ZERO),
	MOTION(0x385, "PVEss", sim_run_move, FROM_ZERO),
	MOTION(0x386, "PVAD", sim_run_move, FROM_ZERO),
	MOTION(0x387, "PVAD", sim_run_move, FROM_ACTUAL),
	MOTION(0x388, "PVEss", sim_run_move, FROM_ACTUAL),
	MOTION(0x389, "PVEss", sim_run_move, FROM_ACTUAL),
	DECODED(0x390, "l"),
	DECODED(0x39f, ""),
	MOTION(0x3a0, "PVADl", sim_run_move, FROM_ZERO),
	MOTION(0x3a1, "PVADl", sim_run_move, FROM_DEMAND),
};

/* A group of moves shares a layout; the bits of its mask are the sub IDs that it has. */
static const struct {
	const char *layout;
	uint16_t mask;
	unsigned int shape;
} families[] = {
	[0x01] = { "PVAD", 0x3d7f, 0 },	       [0x02] = { "P", 0x3d1f, 0 },
	[0x09] = { "pvad", 0x3d7f, 0 },	       [0x0a] = { "p", 0x3d1f, 0 },
	[0x0b] = { "PV", 0x3d1f, 0 },	       [0x0c] = { "PVE", 0x3d1f, 0 },
	[0x0e] = { "PVE", 0x1553, MOVE_SINE }, [0x0f] = { "PVEJ", 0x1553, MOVE_BESTEHORN },
};

/* A sub ID means the same in every such group. */
static const struct {
	unsigned int variant;
	enum sim_when when;
} forms[16] = {
	[0x0] = { FROM_ZERO, WHEN_NOW },
	[0x1] = { FROM_DEMAND, WHEN_NOW },
	[0x2] = { FROM_TARGET, WHEN_NOW },
	[0x3] = { FROM_ZERO | MOVE_FROM_SLIDER, WHEN_NOW },
	[0x4] = { FROM_ZERO | MOVE_FROM_SLIDER | MOVE_FROM_REST, WHEN_NOW },
	[0x5] = { FROM_ACTUAL | MOVE_FROM_SLIDER, WHEN_NOW },
	[0x6] = { FROM_ACTUAL | MOVE_FROM_SLIDER | MOVE_FROM_REST, WHEN_NOW },
	[0x8] = { FROM_ZERO, WHEN_FINISHED },
	[0xa] = { FROM_ZERO, WHEN_RISING },
	[0xb] = { FROM_TARGET, WHEN_RISING },
	[0xc] = { FROM_ZERO, WHEN_FALLING },
	[0xd] = { FROM_TARGET, WHEN_FALLING },
};

static int compare_id(const void *id, const void *command)
{
	return *(const uint16_t *)id - ((const struct sim_command *)command)->id;
}

bool sim_command_find(uint16_t id, struct sim_command *command)
{
	const unsigned int group = id >> 4;
	const unsigned int sub = id & 0xf;
	const struct sim_command *row;

	if (group < ARRAY_SIZE(families) && (families[group].mask & BIT(sub))) {
		*command = (struct sim_command){
			.id = id,
			.needs = NEEDS_HOMED,
			.layout = families[group].layout,
			.run = sim_run_move,
			.variant = forms[sub].variant | families[group].shape,
			.when = forms[sub].when,
		};
		return true;
	}
	row = bsearch(&id, commands, ARRAY_SIZE(commands), sizeof(*commands), compare_id);
	if (row)
		*command = *row;
	return row;
}
