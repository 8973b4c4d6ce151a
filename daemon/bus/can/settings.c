// SPDX-License-Identifier: GPL-2.0-or-later
/* The keys of a CAN bus, and whether its frames fit into its cycle. */
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <netlink/attr.h>
#include <string.h>
#include <strings.h>
#include <sys/param.h>

#include "base/failure.h"
#include "bus/can/can.h"
#include "common/number.h"
#include "core/drive.h"
#include "core/map.h"
#include "dialects/brake.h"

#define NS_PER_US 1000U
#define NS_PER_MS 1000000U
#define NS_PER_S  1000000000U

#define SUPERVISION_DEFAULT_MS	   150U
#define SUPERVISION_DEFAULT_CYCLES 12

static bool is_bitrate_unit(const char *unit)
{
	static const char *const units[] = { "", "bit", "bit/s", "bps", "b/s", "baud", "bd" };

	for (size_t i = 0; i < ARRAY_SIZE(units); i++)
		if (strcasecmp(unit, units[i]) == 0)
			return true;
	return false;
}

int can_parse_bitrate(const char *text, void *member)
{
	const char *unit = "?";
	double rate = 0;

	if (linmot_parse_decimal(text, &rate, &unit) == 0) {
		unit += strspn(unit, " \t");
		if (*unit && strchr("kKmM", *unit))
			rate *= strchr("kK", *unit++) ? 1e3 : 1e6;
	}
	if (!is_bitrate_unit(unit) || !rate)
		return fail(-EINVAL, "'%s' is not a bit rate; write it as 500k, 1M or 125 kbit/s",
			    text);
	if (rate < LINMOT_CAN_BITRATE_MIN || rate > LINMOT_CAN_BITRATE_MAX)
		return fail(-EINVAL, "%s is out of range; give 10k to 1M, as the drives are set",
			    text);
	*(uint32_t *)member = lround(rate);
	return 0;
}

uint32_t can_supervision_ms(const struct bus_config *bus, uint32_t cycle_ns)
{
	const struct can_settings *settings = bus->settings;

	if (settings->supervision_ms)
		return settings->supervision_ms;
	return MAX(SUPERVISION_DEFAULT_MS,
		   SUPERVISION_DEFAULT_CYCLES * howmany(cycle_ns, NS_PER_MS));
}

static uint64_t needed_ns(const struct bus_config *bus, const struct can_load *load,
			  uint32_t cycle_ns)
{
	const struct can_settings *settings = bus->settings;
	uint64_t bits = load->bits(bus, cycle_ns) + LINMOT_CAN_ACYCLIC_BITS;

	return bits * howmany(NS_PER_S, settings->bitrate) + LINMOT_CAN_WAKE_UP_NS;
}

/* A longer cycle can need more bits, for its supervision and its event-driven frames. */
uint32_t can_fitting_cycle_us(const struct bus_config *bus, const struct can_load *load,
			      uint32_t from_us)
{
	uint64_t cycle_us = from_us;

	while (cycle_us * NS_PER_US <= LINMOT_CYCLE_MAX_NS) {
		uint64_t needed_us = howmany(needed_ns(bus, load, cycle_us * NS_PER_US), NS_PER_US);

		if (needed_us <= cycle_us)
			return cycle_us;
		cycle_us = needed_us;
	}
	return 0;
}

static int check_load(const struct bus_config *bus, const struct can_load *load)
{
	const struct can_settings *settings = bus->settings;
	uint64_t percent = howmany(100 * needed_ns(bus, load, bus->cycle_ns), bus->cycle_ns);
	uint32_t shortest_us;

	if (percent <= 100)
		return 0;
	shortest_us = can_fitting_cycle_us(bus, load, LINMOT_CYCLE_MIN_NS / NS_PER_US);
	if (!shortest_us)
		return config_fail(
			bus->section, "cycle",
			"the frames would take %" PRIu64 "%% of this cycle at %" PRIu32
			" bit/s, and fit into no other; raise the bit rate or the inhibit times, or split the bus",
			percent, settings->bitrate);
	return config_fail(bus->section, "cycle",
			   "the frames would take %" PRIu64 "%% of this cycle at %" PRIu32
			   " bit/s; the shortest cycle that fits is %" PRIu32 "us",
			   percent, settings->bitrate, shortest_us);
}

int can_check_bus(const struct bus_config *bus, const struct can_load *load)
{
	uint32_t least_ms = load->feeds * howmany(bus->cycle_ns, NS_PER_MS);
	const struct can_settings *settings = bus->settings;
	const struct drive_config *drive;

	STAILQ_FOREACH(drive, &bus->drives, entry)
		if (drive->node == settings->master_node)
			return config_fail(
				drive->section, "node",
				"%" PRIu32
				" is the master's own address; give [bus %s] another master_node",
				drive->node, bus->name);
	if (can_supervision_ms(bus, bus->cycle_ns) < least_ms)
		return config_fail(bus->section, "supervision",
				   "one lost frame could stop a drive; allow at least %" PRIu32
				   "ms",
				   least_ms);
	if (bus->cycle_ns % NS_PER_US)
		return config_fail(bus->section, "cycle",
				   "a CAN bus counts its cycle in whole microseconds; use %" PRIu32
				   "us",
				   howmany(bus->cycle_ns, NS_PER_US));
	return check_load(bus, load);
}

int can_put_bus_params(const struct bus *bus, struct nl_msg *message)
{
	const struct can_settings *settings = bus->config->settings;

	if (nla_put_u32(message, LINMOT_A_CAN_BUS_BITRATE, settings->bitrate) ||
	    nla_put_u32(message, LINMOT_A_CAN_BUS_MASTER_NODE, settings->master_node) ||
	    nla_put_u32(message, LINMOT_A_CAN_BUS_SUPERVISION_MS,
			can_supervision_ms(bus->config, bus->config->cycle_ns)))
		return -ENOMEM;
	return 0;
}

int can_read_idle_channels(struct drive *drive, struct map *map)
{
	for (unsigned int i = 0; i < map->count; i++) {
		const struct linmot_map_entry *entry = &map->entries[i];
		uint32_t value;
		int err;

		if (entry->field != LINMOT_FIELD_OUTPUT_CHANNEL ||
		    (entry->source & LINMOT_SOURCE_KIND_MASK) != LINMOT_SOURCE_KIND_UPID)
			continue;
		drive_step(drive, "reading the present values of the outputs");
		err = brake_read_first_value(drive, entry->source & UINT16_MAX, &value);
		if (err)
			return err;
		map->idle.channel[entry->index] = (int32_t)value;
	}
	return 0;
}
