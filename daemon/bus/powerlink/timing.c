// SPDX-License-Identifier: GPL-2.0-or-later
/* What fits into a cycle, and the checks of a configuration that rest on it. */
#include <inttypes.h>
#include <sys/param.h>

#include "bus/powerlink/powerlink.h"

#define NS_PER_US 1000

/* At 100 Mbit/s. Preamble, checksum and the gap between frames come on top of each. */
#define BYTE_NS		80
#define FRAME_OVERHEAD	(8 + 4 + 12)
#define FRAME_MIN	60
#define POLL_HEADER	24
#define ASYNC_FRAME_MAX (14 + 300)
#define REACTION_NS	1000

#define SUPERVISION_DEFAULT_US	   50000
#define SUPERVISION_DEFAULT_CYCLES 10
#define SUPERVISION_MIN_CYCLES	   2

static uint32_t frame_ns(unsigned int size)
{
	return (MAX(size, FRAME_MIN) + FRAME_OVERHEAD) * BYTE_NS;
}

uint32_t powerlink_wire_base_ns(void)
{
	/* SoC, SoA and the longest ASnd. */
	return 2 * frame_ns(FRAME_MIN) + REACTION_NS + frame_ns(ASYNC_FRAME_MAX);
}

uint32_t powerlink_wire_node_ns(unsigned int preq_size, unsigned int pres_size)
{
	return frame_ns(POLL_HEADER + preq_size) + REACTION_NS + frame_ns(POLL_HEADER + pres_size);
}

uint32_t powerlink_supervision_us(const struct drive_config *drive)
{
	const struct powerlink_drive_settings *settings = drive->settings;
	uint32_t cycle_us = drive->bus->cycle_ns / NS_PER_US;

	return settings->supervision_us ?:
		       MAX(SUPERVISION_DEFAULT_US, SUPERVISION_DEFAULT_CYCLES * cycle_us);
}

bool powerlink_ds402_period(uint32_t cycle_ns, uint8_t *value, int8_t *exponent)
{
	*exponent = -9;
	while (*exponent < -3 && cycle_ns % 10 == 0) {
		cycle_ns /= 10;
		++*exponent;
	}
	*value = cycle_ns;
	return cycle_ns <= UINT8_MAX;
}

int powerlink_check_drive(struct drive_config *drive)
{
	const struct powerlink_drive_settings *settings = drive->settings;
	uint32_t least_us = drive->bus->cycle_ns / NS_PER_US * SUPERVISION_MIN_CYCLES;
	struct powerlink_mapping mapping;
	int8_t exponent;
	uint8_t value;

	if (config_given(drive->section, "supervision") && settings->supervision_us < least_us)
		return config_fail(drive->section, "supervision",
				   "one lost frame would stop the drive; allow at least %" PRIu32
				   "us",
				   least_us);
	if (settings->profile == POWERLINK_PROFILE_DS402 &&
	    !powerlink_ds402_period(drive->bus->cycle_ns, &value, &exponent))
		return config_fail(
			drive->section, "profile",
			"DS402 cannot express the bus's cycle as its interpolation period; use up to 255 times 1us, 10us, 100us or 1ms");
	return powerlink_mapping_plan(drive, &mapping);
}

int powerlink_check_bus(const struct bus_config *bus)
{
	const struct powerlink_bus_settings *settings = bus->settings;
	uint32_t wire_ns = powerlink_wire_base_ns(), slowest_ns = 0;
	const struct drive_config *drive;
	unsigned int count = 0;

	STAILQ_FOREACH(drive, &bus->drives, entry) {
		struct powerlink_mapping mapping;
		int err = powerlink_mapping_plan(drive, &mapping);
		uint32_t node_ns;

		if (err)
			return err;
		node_ns = powerlink_wire_node_ns(mapping.preq.size, mapping.pres.size);
		wire_ns += node_ns;
		slowest_ns = MAX(slowest_ns, node_ns);
		count++;
	}

	if (bus->cycle_ns < wire_ns && wire_ns > POWERLINK_CYCLE_MIN_NS)
		return config_fail(
			bus->section, "cycle",
			"the frames of %u drives do not fit into this cycle; the shortest that would is %" PRIu32
			"us",
			count, howmany(wire_ns, NS_PER_US));
	if (bus->cycle_ns < POWERLINK_CYCLE_MIN_NS)
		return config_fail(
			bus->section, "cycle",
			"the drives cannot follow this cycle; the shortest that they can is %dus",
			POWERLINK_CYCLE_MIN_NS / NS_PER_US);
	if (bus->cycle_ns % NS_PER_US)
		return config_fail(bus->section, "cycle",
				   "POWERLINK counts the cycle in whole microseconds; use %" PRIu32
				   "us",
				   howmany(bus->cycle_ns, NS_PER_US));

	/* One silent node must leave the others their time. */
	if (settings->pres_timeout_ns &&
	    (settings->pres_timeout_ns < slowest_ns ||
	     settings->pres_timeout_ns > bus->cycle_ns - wire_ns + slowest_ns))
		return config_fail(
			bus->section, "pres_timeout",
			"this time-out does not suit the frames and the cycle; use %" PRIu32
			"us to %" PRIu32 "us, or leave it out",
			howmany(slowest_ns, NS_PER_US),
			(bus->cycle_ns - wire_ns + slowest_ns) / NS_PER_US);
	return 0;
}
