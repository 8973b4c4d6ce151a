// SPDX-License-Identifier: GPL-2.0-or-later
/* Which dialect a drive speaks. */
#include "core/bus_type.h"
#include "core/extension.h"
#include "dialects/dialect.h"

struct dialect_settings {
	uint32_t narrow_curves;
};

static const char *const transfer_widths[] = { "32-bit", "16-bit", NULL };

static const struct config_key keys[] = {
	{ CONFIG_KEY("curve_transfer", CONFIG_CHOICE, struct dialect_settings, narrow_curves),
	  .choices = transfer_widths },
	{},
};

static bool wants_narrow_curves(const struct drive_config *config)
{
	const struct dialect_settings *settings = extension_settings(&dialect_extension, config);

	return settings->narrow_curves;
}

static int check(const struct drive_config *config)
{
	if (wants_narrow_curves(config) && config->bus->type->protocol != LINMOT_PROTOCOL_CANOPEN)
		return config_fail(
			config->section, "curve_transfer",
			"only an E1100 on CANopen takes curves in 16-bit words; remove the key");
	return 0;
}

const struct extension dialect_extension = {
	.keys = keys,
	.settings_size = sizeof(struct dialect_settings),
	.check = check,
};

static const struct op_form no_forms[OP_COUNT];

static const struct dialect dialect_none = {
	.name = "none",
	.title = "a drive without the configuration module in its cyclic data",
	.forms = no_forms,
};

static const struct {
	enum linmot_protocol protocol;
	enum drive_generation generation; /* unknown stands for all others */
	const struct dialect *dialect;
} choices[] = {
	{ LINMOT_PROTOCOL_POWERLINK, DRIVE_GENERATION_UNKNOWN, &dialect_powerlink },
	{ LINMOT_PROTOCOL_CANOPEN, DRIVE_GENERATION_B1100, &dialect_canopen_b1100 },
	{ LINMOT_PROTOCOL_CANOPEN, DRIVE_GENERATION_E1100, &dialect_canopen_e1100 },
	{ LINMOT_PROTOCOL_CANOPEN, DRIVE_GENERATION_SG7, &dialect_canopen_sg7 },
	{ LINMOT_PROTOCOL_CANOPEN, DRIVE_GENERATION_UNKNOWN, &dialect_canopen_sg5 },
	{ LINMOT_PROTOCOL_DEVICENET, DRIVE_GENERATION_B1100, &dialect_devicenet_b1100 },
	{ LINMOT_PROTOCOL_DEVICENET, DRIVE_GENERATION_UNKNOWN, &dialect_devicenet_e1100 },
};

const struct dialect *dialect_of(const struct drive *drive)
{
	enum linmot_protocol protocol = drive->bus->type->protocol;

	/* The module is part of the cyclic data, so until that flows POWERLINK is left with SDO. */
	if (drive->model.config_module &&
	    (protocol != LINMOT_PROTOCOL_POWERLINK || drive->link >= LINMOT_LINK_EXCHANGING))
		return &dialect_config_module;

	for (size_t i = 0; i < ARRAY_SIZE(choices); i++) {
		if (choices[i].protocol != protocol ||
		    (choices[i].generation && choices[i].generation != drive->model.generation))
			continue;
		if (choices[i].dialect == &dialect_canopen_e1100 &&
		    wants_narrow_curves(drive->config))
			return &dialect_canopen_e1100_16bit;
		return choices[i].dialect;
	}
	return &dialect_none;
}
