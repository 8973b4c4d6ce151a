// SPDX-License-Identifier: GPL-2.0-or-later
/* The keys of a POWERLINK bus and its drives, and what of them the kernel gets. */
#include <errno.h>
#include <linux/linmot_powerlink.h>
#include <netlink/attr.h>

#include "bus/meaning.h"
#include "bus/powerlink/powerlink.h"
#include "core/drive.h"
#include "dialects/dialect.h"

#define BUS_KEY(name, type, member) CONFIG_KEY(name, type, struct powerlink_bus_settings, member)
#define DRIVE_KEY(name, type, member) \
	CONFIG_KEY(name, type, struct powerlink_drive_settings, member)

static const struct config_key bus_keys[] = {
	{ BUS_KEY("listen", CONFIG_TIME_MS, listen_ms), .min = 1,
	  .max = LINMOT_POWERLINK_LISTEN_MAX_MS, .fallback = "100ms" },
	{ BUS_KEY("pres_timeout", CONFIG_TIME_NS, pres_timeout_ns), .min = 1000 },
	{ BUS_KEY("loss_cycles", CONFIG_NUMBER, loss_cycles), .min = 1,
	  .max = LINMOT_POWERLINK_LOSS_CYCLES_MAX, .fallback = "10" },
	{},
};

static const char *const profiles[] = { "linmot", "ds402", NULL };
static const char *const services[] = { "sdo", "config-module", NULL };
static const char *const command_objects[] = { "32-bit", "16-bit", NULL };

static const struct config_key drive_keys[] = {
	{ DRIVE_KEY("product", CONFIG_NUMBER, product), .no_default = true },
	{ DRIVE_KEY("supervision", CONFIG_TIME_US, supervision_us), .min = 1,
	  .max = LINMOT_POWERLINK_SUPERVISION_MAX_US },
	{ DRIVE_KEY("profile", CONFIG_CHOICE, profile), .choices = profiles },
	{ DRIVE_KEY("services", CONFIG_CHOICE, services), .choices = services },
	{ DRIVE_KEY("inputs", CONFIG_CHOICES, inputs), .choices = powerlink_input_names },
	{ DRIVE_KEY("outputs", CONFIG_CHOICES, outputs), .choices = powerlink_output_names },
	{ DRIVE_KEY("command_bytes", CONFIG_NUMBER, command_bytes), .min = 1 },
	{ DRIVE_KEY("command_objects", CONFIG_CHOICE, command_objects),
	  .choices = command_objects },
	{ DRIVE_KEY("monitoring_inputs", CONFIG_NUMBERS, monitoring_inputs), .min = 0x01,
	  .max = 0x22 },
	{},
};

static int put_bus_params(const struct bus *bus, struct nl_msg *message)
{
	const struct powerlink_bus_settings *settings = bus->config->settings;

	if (nla_put_u32(message, LINMOT_A_POWERLINK_BUS_LISTEN_MS, settings->listen_ms) ||
	    nla_put_u32(message, LINMOT_A_POWERLINK_BUS_PRES_TIMEOUT_NS,
			settings->pres_timeout_ns) ||
	    nla_put_u32(message, LINMOT_A_POWERLINK_BUS_LOSS_CYCLES, settings->loss_cycles))
		return -ENOMEM;
	return 0;
}

static int put_start_params(const struct drive *drive, struct nl_msg *message)
{
	if (nla_put_u32(message, LINMOT_A_POWERLINK_START_SUPERVISION_US,
			powerlink_supervision_us(drive->config)))
		return -ENOMEM;
	return 0;
}

static const struct dialect *dialect(const struct drive *drive)
{
	return &dialect_powerlink;
}

const struct bus_type powerlink_bus_type = {
	.schema.name = "powerlink",
	.schema.protocol = LINMOT_PROTOCOL_POWERLINK,
	.schema.node_min = 1,
	.schema.node_max = LINMOT_POWERLINK_NODE_MAX,
	.vendor = POWERLINK_VENDOR_LINMOT,
	.has_objects = true,

	.schema.bus_keys = bus_keys,
	.schema.bus_settings_size = sizeof(struct powerlink_bus_settings),
	.schema.drive_keys = drive_keys,
	.schema.drive_settings_size = sizeof(struct powerlink_drive_settings),
	.schema.check_drive = powerlink_check_drive,
	.schema.check_bus = powerlink_check_bus,

	.put_bus_params = put_bus_params,
	.put_start_params = put_start_params,
	.identify = powerlink_identify,
	.configure = powerlink_configure,
	.dialect = dialect,
	.find_output = powerlink_find_output,

	.print_found = powerlink_print_found,
	.error_text = powerlink_error_text,
	.print_loss = powerlink_print_loss,
	.print_bus_state = powerlink_print_bus_state,
	.print_refusal = sdo_abort_print,
	.print_drive_error = powerlink_print_drive_error,
};
