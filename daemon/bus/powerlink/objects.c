// SPDX-License-Identifier: GPL-2.0-or-later
/* Manual 4.1 and 6.3. DS402 writes the control word and the motion command by itself. */
#include "bus/powerlink/objects.h"

#define LINMOT (1U << POWERLINK_PROFILE_LINMOT)
#define DS402  (1U << POWERLINK_PROFILE_DS402)
#define BOTH   (LINMOT | DS402)

#define CHOICE(allowed, usual, needed, index, subindex, length, field, ...)        \
	{                                                                          \
		allowed, usual, needed,                                            \
		{                                                                  \
			index, subindex, length, LINMOT_FIELD_##field, __VA_ARGS__ \
		}                                                                  \
	}

enum input {
	IN_STATE_VAR,
	IN_STATUS_WORD,
	IN_WARN_WORD,
	IN_ACTUAL_POSITION,
	IN_DEMAND_POSITION,
	IN_DEMAND_CURRENT,
	IN_DS402_STATUS,
	IN_DS402_ERROR,
	IN_DS402_MODE,
	IN_DS402_POSITION,
	IN_DS402_DEMAND_POSITION,
	IN_DS402_VELOCITY,
	IN_DS402_TORQUE,
};

const char *const powerlink_input_names[] = {
	[IN_STATE_VAR] = "state_var",
	[IN_STATUS_WORD] = "status_word",
	[IN_WARN_WORD] = "warn_word",
	[IN_ACTUAL_POSITION] = "actual_position",
	[IN_DEMAND_POSITION] = "demand_position",
	[IN_DEMAND_CURRENT] = "demand_current",
	[IN_DS402_STATUS] = "ds402_status",
	[IN_DS402_ERROR] = "ds402_error",
	[IN_DS402_MODE] = "ds402_mode",
	[IN_DS402_POSITION] = "ds402_position",
	[IN_DS402_DEMAND_POSITION] = "ds402_demand_position",
	[IN_DS402_VELOCITY] = "ds402_velocity",
	[IN_DS402_TORQUE] = "ds402_torque",
	NULL,
};

static const struct powerlink_choice input_choices[] = {
	[IN_STATE_VAR] = CHOICE(BOTH, BOTH, LINMOT, MCSW, 0x01, 2, STATE_VAR),
	[IN_STATUS_WORD] = CHOICE(BOTH, BOTH, 0, MCSW, 0x02, 2, STATUS_WORD),
	[IN_WARN_WORD] = CHOICE(BOTH, BOTH, 0, MCSW, 0x03, 2, WARN_WORD),
	[IN_ACTUAL_POSITION] = CHOICE(LINMOT, LINMOT, 0, MCSW, 0x04, 4, ACTUAL_POSITION),
	[IN_DEMAND_POSITION] = CHOICE(LINMOT, LINMOT, 0, MCSW, 0x05, 4, DEMAND_POSITION),
	[IN_DEMAND_CURRENT] = CHOICE(BOTH, BOTH, 0, MCSW, 0x06, 4, DEMAND_CURRENT),
	[IN_DS402_STATUS] = CHOICE(DS402, DS402, DS402, 0x6041, 0, 2, DS402_STATUS),
	[IN_DS402_ERROR] = CHOICE(DS402, DS402, 0, 0x603f, 0, 2, DS402_ERROR),
	[IN_DS402_MODE] = CHOICE(DS402, DS402, 0, 0x6061, 0, 1, DS402_MODE_DISPLAY),
	[IN_DS402_POSITION] = CHOICE(DS402, DS402, 0, 0x6064, 0, 4, ACTUAL_POSITION),
	[IN_DS402_DEMAND_POSITION] = CHOICE(DS402, DS402, 0, 0x6062, 0, 4, DEMAND_POSITION),
	/* A channel, since the manual does not give its unit. */
	[IN_DS402_VELOCITY] = CHOICE(DS402, 0, 0, 0x606c, 0, 4, INPUT_CHANNEL, .is_signed = true),
	[IN_DS402_TORQUE] = CHOICE(DS402, 0, 0, 0x6077, 0, 2, INPUT_CHANNEL, .is_signed = true),
};

enum output {
	OUT_CONTROL_WORD,
	OUT_COMMAND,
	OUT_DS402_CONTROL,
	OUT_DS402_MODE,
	OUT_TARGET_POSITION,
	OUT_INTERPOLATION_POINT,
	OUT_TARGET_VELOCITY,
	OUT_PROFILE_VELOCITY,
	OUT_PROFILE_ACCELERATION,
	OUT_PROFILE_DECELERATION,
	OUT_TORQUE_LIMIT,
	OUT_POSITIVE_TORQUE_LIMIT,
	OUT_NEGATIVE_TORQUE_LIMIT,
	OUT_MONITORING_CONTROL,
};

const char *const powerlink_output_names[] = {
	[OUT_CONTROL_WORD] = "control_word",
	[OUT_COMMAND] = "command",
	[OUT_DS402_CONTROL] = "ds402_control",
	[OUT_DS402_MODE] = "ds402_mode",
	[OUT_TARGET_POSITION] = "target_position",
	[OUT_INTERPOLATION_POINT] = "interpolation_point",
	[OUT_TARGET_VELOCITY] = "target_velocity",
	[OUT_PROFILE_VELOCITY] = "profile_velocity",
	[OUT_PROFILE_ACCELERATION] = "profile_acceleration",
	[OUT_PROFILE_DECELERATION] = "profile_deceleration",
	[OUT_TORQUE_LIMIT] = "torque_limit",
	[OUT_POSITIVE_TORQUE_LIMIT] = "positive_torque_limit",
	[OUT_NEGATIVE_TORQUE_LIMIT] = "negative_torque_limit",
	[OUT_MONITORING_CONTROL] = "monitoring_control",
	NULL,
};

static const struct powerlink_choice output_choices[] = {
	[OUT_CONTROL_WORD] = CHOICE(LINMOT, LINMOT, LINMOT, MCSW, 0x07, 2, CONTROL_WORD),
	[OUT_COMMAND] = CHOICE(LINMOT, LINMOT, 0, MCSW, 0x08, 2, COMMAND_HEADER),
	[OUT_DS402_CONTROL] = CHOICE(DS402, DS402, DS402, 0x6040, 0, 2, DS402_CONTROL),
	[OUT_DS402_MODE] = CHOICE(DS402, DS402, 0, 0x6060, 0, 1, DS402_MODE),
	[OUT_TARGET_POSITION] = CHOICE(DS402, DS402, 0, 0x607a, 0, 4, TARGET_POSITION),
	[OUT_INTERPOLATION_POINT] = CHOICE(DS402, DS402, 0, 0x60c1, 1, 4, TARGET_POSITION),
	[OUT_TARGET_VELOCITY] = CHOICE(DS402, DS402, 0, 0x60ff, 0, 4, TARGET_VELOCITY),
	[OUT_PROFILE_VELOCITY] = CHOICE(DS402, DS402, 0, 0x6081, 0, 4, PROFILE_VELOCITY),
	[OUT_PROFILE_ACCELERATION] = CHOICE(DS402, DS402, 0, 0x6083, 0, 4, PROFILE_ACCELERATION),
	[OUT_PROFILE_DECELERATION] = CHOICE(DS402, DS402, 0, 0x6084, 0, 4, PROFILE_DECELERATION),
	[OUT_TORQUE_LIMIT] = CHOICE(DS402, 0, 0, 0x6072, 0, 2, OUTPUT_CHANNEL),
	[OUT_POSITIVE_TORQUE_LIMIT] = CHOICE(DS402, 0, 0, 0x60e0, 0, 2, OUTPUT_CHANNEL),
	[OUT_NEGATIVE_TORQUE_LIMIT] = CHOICE(DS402, 0, 0, 0x60e1, 0, 2, OUTPUT_CHANNEL),
	[OUT_MONITORING_CONTROL] = CHOICE(BOTH, 0, 0, MONITORING, 0x01, 4, OUTPUT_CHANNEL),
};

const struct powerlink_direction powerlink_inputs = {
	.key = "inputs",
	.frame = "PRes",
	.names = powerlink_input_names,
	.choices = input_choices,
	.count = ARRAY_SIZE(input_choices),
	.channel = LINMOT_FIELD_INPUT_CHANNEL,
	.channels_max = LINMOT_INPUT_CHANNELS,
};

const struct powerlink_direction powerlink_outputs = {
	.key = "outputs",
	.frame = "PReq",
	.names = powerlink_output_names,
	.choices = output_choices,
	.count = ARRAY_SIZE(output_choices),
	.channel = LINMOT_FIELD_OUTPUT_CHANNEL,
	.channels_max = LINMOT_OUTPUT_CHANNELS,
};
