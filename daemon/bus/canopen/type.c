// SPDX-License-Identifier: GPL-2.0-or-later
/* The keys of a CANopen bus and its drives, their load, and what of them the kernel gets. */
#include <errno.h>
#include <netlink/attr.h>
#include <sys/param.h>

#include "bus/canopen/canopen.h"
#include "bus/meaning.h"
#include "core/map.h"
#include "dialects/dialect.h"

#define NODE_MAX       127
#define INHIBIT_MAX_US (UINT16_MAX * CANOPEN_INHIBIT_UNIT_US)

#define DRIVE_KEY(name, type, member) CONFIG_KEY(name, type, struct canopen_settings, member)
#define TXPDO_KEY(name, pdo) \
	DRIVE_KEY(name, CONFIG_CHOICES, txpdo[pdo]), .choices = canopen_txpdo_words
#define RXPDO_KEY(name, pdo) \
	DRIVE_KEY(name, CONFIG_CHOICES, rxpdo[pdo]), .choices = canopen_rxpdo_words

static const struct config_key bus_keys[] = {
	{ CAN_BITRATE_KEY },
	{ CAN_RESTART_KEY },
	{ CAN_SUPERVISION_KEY },
	{ CAN_KEY("master_node", CONFIG_NUMBER, master_node), .min = 1, .max = NODE_MAX,
	  .fallback = "127" },
	{},
};

static const char *const error_controls[] = {
	[LINMOT_CANOPEN_SUPERVISION_GUARDING] = "guarding",
	[LINMOT_CANOPEN_SUPERVISION_HEARTBEAT] = "heartbeat",
	[LINMOT_CANOPEN_SUPERVISION_SYNC] = "sync",
	[LINMOT_CANOPEN_SUPERVISION_NONE] = "none",
	NULL,
};

static const char *const transmissions[] = { "sync", "event", NULL };

static const struct config_key drive_keys[] = {
	{ DRIVE_KEY("generation", CONFIG_CHOICE, generation), .choices = generation_words },
	{ DRIVE_KEY("error_control", CONFIG_CHOICE, error_control), .choices = error_controls },
	{ DRIVE_KEY("transmission", CONFIG_CHOICE, transmission), .choices = transmissions },
	{ DRIVE_KEY("inhibit_time", CONFIG_TIME_US, inhibit_us), .min = CANOPEN_INHIBIT_UNIT_US,
	  .max = INHIBIT_MAX_US },
	{ DRIVE_KEY("event_time", CONFIG_TIME_MS, event_ms), .min = 1,
	  .max = LINMOT_CAN_SUPERVISION_MAX_MS },
	{ TXPDO_KEY("txpdo1", 0) },
	{ TXPDO_KEY("txpdo2", 1) },
	{ TXPDO_KEY("txpdo3", 2) },
	{ TXPDO_KEY("txpdo4", 3) },
	{ RXPDO_KEY("rxpdo1", 0) },
	{ RXPDO_KEY("rxpdo2", 1) },
	{ RXPDO_KEY("rxpdo3", 2) },
	{ RXPDO_KEY("rxpdo4", 3) },
	{},
};

static uint64_t pdo_bits(const uint16_t sizes[CANOPEN_PDOS])
{
	uint64_t bits = 0;

	for (unsigned int pdo = 0; pdo < CANOPEN_PDOS; pdo++)
		if (sizes[pdo])
			bits += LINMOT_CAN_FRAME_BITS(sizes[pdo]);
	return bits;
}

/*
 * The most that a drive takes of a cycle, as any generation that its keys allow. If they allow
 * none it is 0, with the failure that an E1100 would have.
 */
static uint64_t drive_bits(const struct drive_config *drive, uint32_t cycle_ns)
{
	static const enum drive_generation families[] = { DRIVE_GENERATION_SG5,
							  DRIVE_GENERATION_E1100 };
	const struct canopen_settings *settings = drive->settings;
	uint32_t inhibit_us = canopen_inhibit_us(drive, cycle_ns);
	uint32_t repeats = inhibit_us ? howmany(cycle_ns / 1000, inhibit_us) : 1;
	uint64_t most = 0;

	for (size_t i = 0; i < ARRAY_SIZE(families); i++) {
		struct map map = {};

		if (canopen_map(drive, settings->generation ?: families[i], &map) == 0)
			most = MAX(most, repeats * pdo_bits(map.input_frames) +
						 pdo_bits(map.output_frames));
	}
	return most;
}

/* SYNC, the master's heartbeat, the PDOs, and error control spread evenly over its period. */
static uint64_t bus_bits(const struct bus_config *bus, uint32_t cycle_ns)
{
	uint64_t feed_ns = can_supervision_ms(bus, cycle_ns) / LINMOT_CANOPEN_LIFE_FACTOR *
			   UINT64_C(1000000);
	uint64_t bits = LINMOT_CAN_FRAME_BITS(0) + LINMOT_CAN_FRAME_BITS(1), count = 0;
	uint64_t feed_cycles = MAX(feed_ns / cycle_ns, 1);
	const struct drive_config *drive;

	STAILQ_FOREACH(drive, &bus->drives, entry) {
		bits += drive_bits(drive, cycle_ns);
		count++;
	}
	return bits +
	       howmany(count, feed_cycles) * (LINMOT_CAN_FRAME_BITS(0) + LINMOT_CAN_FRAME_BITS(1));
}

const struct can_load canopen_load = { .feeds = LINMOT_CANOPEN_LIFE_FACTOR, .bits = bus_bits };

static int check_drive(struct drive_config *drive)
{
	const struct canopen_settings *settings = drive->settings;

	if (settings->transmission == CANOPEN_TRANSMISSION_SYNC &&
	    (settings->inhibit_us || settings->event_ms))
		return config_fail(drive->section,
				   settings->event_ms ? "event_time" : "inhibit_time",
				   "synchronous PDOs have no timers; add transmission = event");
	if (settings->inhibit_us % CANOPEN_INHIBIT_UNIT_US)
		return config_fail(drive->section, "inhibit_time",
				   "the drive cannot count this; give a multiple of 100us");
	if (canopen_event_ms(drive) * 1000 < canopen_inhibit_us(drive, drive->bus->cycle_ns))
		return config_fail(
			drive->section, "event_time",
			"this is shorter than the inhibit time; raise it, or lower inhibit_time");
	return drive_bits(drive, drive->bus->cycle_ns) ? 0 : -EINVAL;
}

static int check_bus(const struct bus_config *bus)
{
	return can_check_bus(bus, &canopen_load);
}

static int put_start_params(const struct drive *drive, struct nl_msg *message)
{
	const struct drive_config *config = drive->config;
	const struct canopen_settings *settings = config->settings;

	if (nla_put_u32(message, LINMOT_A_CANOPEN_START_SUPERVISION, settings->error_control) ||
	    nla_put_u32(message, LINMOT_A_CANOPEN_START_EVENT_MS, canopen_event_ms(config)) ||
	    nla_put_u32(message, LINMOT_A_CANOPEN_START_INHIBIT_US,
			canopen_inhibit_us(config, config->bus->cycle_ns)))
		return -ENOMEM;
	return 0;
}

static const struct dialect *dialect(const struct drive *drive)
{
	enum drive_generation generation = drive->model.generation;

	if (generation == DRIVE_GENERATION_B1100)
		return &dialect_canopen_b1100;
	if (generation == DRIVE_GENERATION_E1100)
		return wants_narrow_curves(drive->config) ? &dialect_canopen_e1100_16bit :
							    &dialect_canopen_e1100;
	return generation == DRIVE_GENERATION_SG7 ? &dialect_canopen_sg7 : &dialect_canopen_sg5;
}

const struct bus_type canopen_bus_type = {
	.schema.name = "canopen",
	.schema.protocol = LINMOT_PROTOCOL_CANOPEN,
	.schema.node_min = 1,
	.schema.node_max = NODE_MAX,
	.vendor = CANOPEN_VENDOR_LINMOT,
	.has_objects = true,

	.schema.bus_keys = bus_keys,
	.schema.bus_settings_size = sizeof(struct can_settings),
	.schema.drive_keys = drive_keys,
	.schema.drive_settings_size = sizeof(struct canopen_settings),
	.schema.check_drive = check_drive,
	.schema.check_bus = check_bus,

	.put_bus_params = can_put_bus_params,
	.put_start_params = put_start_params,
	.setup_interface = can_setup_interface,
	.identify = canopen_identify,
	.configure = canopen_configure,
	.dialect = dialect,
	.exchanging = canopen_confirm_identity,

	.error_text = canopen_error_text,
	.print_loss = canopen_print_loss,
	.print_bus_state = canopen_print_bus_state,
	.print_refusal = sdo_abort_print,
	.print_drive_error = canopen_print_emergency,
};
