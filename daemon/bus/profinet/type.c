// SPDX-License-Identifier: GPL-2.0-or-later
/* The keys of a PROFINET bus and its drives. */
#include <linux/linmot_profinet.h>

#include "bus/profinet/address.h"
#include "bus/profinet/profinet.h"
#include "bus/profinet/texts.h"

#define BUS_KEY(name, type, member)   CONFIG_KEY(name, type, struct profinet_bus_settings, member)
#define DRIVE_KEY(name, type, member) CONFIG_KEY(name, type, struct profinet_drive_settings, member)

static int parse_bus_address(const char *text, void *address)
{
	return pn_parse_address(text, true, address);
}

static int parse_drive_address(const char *text, void *address)
{
	return pn_parse_address(text, false, address);
}

static const struct config_key bus_keys[] = {
	{ BUS_KEY("address", CONFIG_CUSTOM, address), .parse = parse_bus_address,
	  .required = true },
	{ BUS_KEY("station", CONFIG_STRING, station), .fallback = "linmotd" },
	{ BUS_KEY("vlan", CONFIG_BOOL, vlan), .fallback = "yes" },
	{},
};

static const char *const orders[] = {
	[PROFINET_NOT_REVERSED] = "not-reversed",
	[PROFINET_REVERSED] = "reversed",
	NULL,
};

static const struct config_key drive_keys[] = {
	{ DRIVE_KEY("station", CONFIG_STRING, station) },
	{ DRIVE_KEY("address", CONFIG_CUSTOM, address), .parse = parse_drive_address,
	  .required = true },
	{ DRIVE_KEY("gsdml", CONFIG_PATH, gsdml), .required = true },
	{ DRIVE_KEY("access_point", CONFIG_STRING, access_point) },
	{ DRIVE_KEY("modules", CONFIG_CHOICES, modules), .choices = pn_role_names },
	{ DRIVE_KEY("module_overrides", CONFIG_STRING, module_overrides) },
	{ DRIVE_KEY("byte_order", CONFIG_CHOICE, byte_order), .choices = orders,
	  .fallback = "reversed" },
	{ DRIVE_KEY("word_order", CONFIG_CHOICE, word_order), .choices = orders,
	  .fallback = "reversed" },
	{ DRIVE_KEY("parameter_order", CONFIG_CHOICE, parameter_order), .choices = orders },
	{ DRIVE_KEY("supervision", CONFIG_TIME_US, supervision_us), .min = 1,
	  .max = LINMOT_PROFINET_HOLD_MAX_MS * US_PER_MS },
	{ DRIVE_KEY("rt_class", CONFIG_NUMBER, rt_class), .min = 1, .max = 2, .fallback = "2" },
	{},
};

static void init_bus(struct bus *bus)
{
	static const struct pn_receivers receivers = { pn_search_received, pn_alarm_received,
						       pn_call_received, pn_request_received };

	((struct pn_net *)bus->state)->receivers = &receivers;
}

const struct bus_type profinet_bus_type = {
	.schema.name = "profinet",
	.schema.protocol = LINMOT_PROTOCOL_PROFINET,
	.schema.node_max = LINMOT_PROFINET_NODE_MAX,

	.schema.bus_keys = bus_keys,
	.schema.bus_settings_size = sizeof(struct profinet_bus_settings),
	.schema.drive_keys = drive_keys,
	.schema.drive_settings_size = sizeof(struct profinet_drive_settings),
	.schema.check_drive = profinet_check_drive,
	.schema.check_bus = profinet_check_bus,

	.bus_state_size = sizeof(struct pn_net),
	.drive_state_size = sizeof(struct profinet_drive),
	.init_bus = init_bus,
	.release_bus = pn_net_close,
	.release_drive = profinet_release_drive,

	.put_start_params = profinet_put_start_params,
	.changed = profinet_changed,
	.identify = profinet_identify,
	.configure = profinet_configure,
	.starting = profinet_starting,
	.exchanging = profinet_check_orders,
	.adopt = profinet_adopt,
	.lost = profinet_lost,
	.scan = profinet_scan,

	.error_text = pn_error_text,
	.print_loss = pn_print_loss,
	.print_drive_error = pn_print_alarm,
};
