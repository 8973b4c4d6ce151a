// SPDX-License-Identifier: GPL-2.0-or-later
/* The keys of a DeviceNet bus and its drives, their load, and what of them the kernel gets. */
#include <errno.h>
#include <netlink/attr.h>
#include <sys/param.h>

#include "bus/devicenet/devicenet.h"
#include "core/map.h"
#include "dialects/dialect.h"

#define MAC_MAX		  63
#define BITRATE_MAX	  500000
#define FRAME_DATA_MAX	  8
#define FRAGMENT_DATA_MAX 7

#define DRIVE_KEY(name, type, member) CONFIG_KEY(name, type, struct devicenet_settings, member)

static const struct config_key bus_keys[] = {
	{ CAN_BITRATE_KEY },
	{ CAN_RESTART_KEY },
	{ CAN_SUPERVISION_KEY },
	{ CAN_KEY("master_node", CONFIG_NUMBER, master_node), .max = MAC_MAX },
	{},
};

static const char *const generations[] = {
	[DRIVE_GENERATION_UNKNOWN] = "auto",
	[DRIVE_GENERATION_B1100] = "B1100",
	[DRIVE_GENERATION_E1100] = "E1100",
	NULL,
};

static const char *const connections[] = {
	[LINMOT_DEVICENET_CONNECTION_ANY] = "auto",
	[LINMOT_DEVICENET_CONNECTION_GROUP_2] = "group2",
	[LINMOT_DEVICENET_CONNECTION_UCMM] = "ucmm",
	NULL,
};

static const struct config_key drive_keys[] = {
	{ DRIVE_KEY("generation", CONFIG_CHOICE, generation), .choices = generations },
	{ DRIVE_KEY("connection", CONFIG_CHOICE, connection), .choices = connections },
	{ DRIVE_KEY("command_words", CONFIG_NUMBER, command_words), .max = 9, .fallback = "9" },
	{ DRIVE_KEY("parameter_channel", CONFIG_BOOL, parameter_channel) },
	{ DRIVE_KEY("inputs", CONFIG_CHOICES, inputs), .choices = devicenet_input_words,
	  .fallback = "status_word state_var warn_word" },
	{ DRIVE_KEY("monitoring", CONFIG_CHOICES, monitoring),
	  .choices = devicenet_monitoring_words, .fallback = "actual_position unused unused" },
	{},
};

/* A fragment spends one of its bytes on its number. */
static uint64_t message_bits(unsigned int size)
{
	unsigned int frames = howmany(size, FRAGMENT_DATA_MAX);

	if (size <= FRAME_DATA_MAX)
		return LINMOT_CAN_FRAME_BITS(size);
	return (frames - 1) * LINMOT_CAN_FRAME_BITS(0) + LINMOT_CAN_FRAME_BITS(size + frames);
}

static uint64_t bus_bits(const struct bus_config *bus, uint32_t cycle_ns)
{
	const struct drive_config *drive;
	uint64_t bits = 0;

	STAILQ_FOREACH(drive, &bus->drives, entry) {
		struct map map = {};

		if (devicenet_map(drive, &map) == 0)
			bits += message_bits(map.input_frames[0]) +
				message_bits(map.output_frames[0]);
	}
	return MAX(bits, LINMOT_CAN_FRAME_BITS(0));
}

const struct can_load devicenet_load = { .feeds = LINMOT_DEVICENET_RATE_FACTOR, .bits = bus_bits };

static int check_drive(struct drive_config *drive)
{
	struct map map = {};

	return devicenet_map(drive, &map);
}

static int check_bus(const struct bus_config *bus)
{
	const struct can_settings *settings = bus->settings;

	if (settings->bitrate > BITRATE_MAX)
		return config_fail(bus->section, "bitrate",
				   "DeviceNet does not run this fast; use 125k, 250k or 500k");
	return can_check_bus(bus, &devicenet_load);
}

static int put_drive_params(const struct drive *drive, struct nl_msg *message)
{
	const struct devicenet_settings *settings = drive->config->settings;

	if (nla_put_u32(message, LINMOT_A_DEVICENET_DRIVE_CONNECTION, settings->connection))
		return -ENOMEM;
	return 0;
}

static const struct dialect *dialect(const struct drive *drive)
{
	return drive->model.generation == DRIVE_GENERATION_B1100 ? &dialect_devicenet_b1100 :
								   &dialect_devicenet_e1100;
}

const struct bus_type devicenet_bus_type = {
	.schema.name = "devicenet",
	.schema.protocol = LINMOT_PROTOCOL_DEVICENET,
	.schema.node_max = MAC_MAX,
	.vendor = DEVICENET_VENDOR_LINMOT,

	.schema.bus_keys = bus_keys,
	.schema.bus_settings_size = sizeof(struct can_settings),
	.schema.drive_keys = drive_keys,
	.schema.drive_settings_size = sizeof(struct devicenet_settings),
	.schema.check_drive = check_drive,
	.schema.check_bus = check_bus,

	.put_bus_params = can_put_bus_params,
	.put_drive_params = put_drive_params,
	.setup_interface = can_setup_interface,
	.identify = devicenet_identify,
	.configure = devicenet_configure,
	.dialect = dialect,
	.find_output = devicenet_find_output,
	.exchanging = devicenet_check_position,

	.print_found = devicenet_print_found,
	.print_loss = devicenet_print_loss,
	.print_bus_state = devicenet_print_bus_state,
	.print_refusal = devicenet_print_refusal,
	.print_drive_error = devicenet_print_drive_error,
};
