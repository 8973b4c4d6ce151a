// SPDX-License-Identifier: GPL-2.0-or-later
/* Which dialect a drive speaks. */
#include "core/bus_type.h"
#include "core/drive.h"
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

bool wants_narrow_curves(const struct drive_config *config)
{
	const struct dialect_settings *settings = extension_settings(&dialect_schema, config);

	return settings->narrow_curves;
}

static int check(const struct drive_config *config)
{
	if (wants_narrow_curves(config) && config->bus->schema->protocol != LINMOT_PROTOCOL_CANOPEN)
		return config_fail(
			config->section, "curve_transfer",
			"only an E1100 on CANopen takes curves in 16-bit words; remove the key");
	return 0;
}

const struct extension_schema dialect_schema = {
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

const struct dialect *dialect_of(const struct drive *drive)
{
	const struct bus_type *type = drive->bus->type;

	/* The module is part of the cyclic data, so until that flows the bus's own way is taken. */
	if (drive->model.config_module && (!type->dialect || drive->link >= LINMOT_LINK_EXCHANGING))
		return &dialect_config_module;
	return type->dialect ? type->dialect(drive) : &dialect_none;
}
