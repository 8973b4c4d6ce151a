// SPDX-License-Identifier: GPL-2.0
/* The commands that create buses and drives. */

#include <linux/ctype.h>
#include <linux/log2.h>
#include <linux/netdevice.h>
#include <linux/sched/prio.h>

#include "netlink/family.h"

#define DEFAULT_PRIORITY 80
#define SPIN_MAX_NS	 (200 * NSEC_PER_USEC)

#define DEFAULT_WATCHDOG_US	(100 * USEC_PER_MSEC)
#define DEFAULT_WATCHDOG_CYCLES 4
#define WATCHDOG_MAX_US		(60 * USEC_PER_SEC)

#define DEFAULT_RING_SLOTS  1024
#define DEFAULT_QUEUE_SLOTS 512
#define SLOTS_MIN	    16
#define SLOTS_MAX	    65536

/* Names end up in file names, thread names and D-Bus paths. */
static int parse_name(struct genl_info *info, enum linmot_attr type, char *name)
{
	const char *c;

	/* Nothing that follows a NUL in the attribute may stay in the name. */
	strscpy_pad(name, nla_data(info->attrs[type]), LINMOT_NAME_SIZE);
	for (c = name; isascii(*c) && (isalnum(*c) || *c == '-' || *c == '_'); c++)
		;
	if (!*c && isalpha(name[0]))
		return 0;

	NL_SET_ERR_MSG_ATTR(info->extack, info->attrs[type],
			    "a name is a letter and then letters, digits, '-' and '_'");
	return -EINVAL;
}

static int check_bus(struct genl_info *info, const struct linmot_bus_config *config)
{
	if (!dev_valid_name(config->interface))
		GENL_SET_ERR_MSG(info, "no interface can have that name");
	else if (config->cycle_ns < LINMOT_CYCLE_MIN_NS || config->cycle_ns > LINMOT_CYCLE_MAX_NS)
		GENL_SET_ERR_MSG(info, "the cycle must be from 100 us to 1 s");
	else if (config->phase_ns >= config->cycle_ns)
		GENL_SET_ERR_MSG(info, "the phase must be less than the cycle");
	else if (config->spin_ns > min_t(u32, config->cycle_ns / 4, SPIN_MAX_NS))
		GENL_SET_ERR_MSG(info,
				 "the spin may be a quarter of the cycle, and 200 us at most");
	else if (config->priority < 1 || config->priority >= MAX_RT_PRIO)
		GENL_SET_ERR_MSG(info, "the priority must be from 1 to 99");
	else if (info->attrs[LINMOT_A_CPU] &&
		 (config->cpu >= nr_cpu_ids || !cpu_online(config->cpu)))
		GENL_SET_ERR_MSG(info, "that CPU is not online");
	else
		return 0;
	return -EINVAL;
}

int linmot_nl_bus_new(struct genl_info *info)
{
	struct linmot_bus_config config = {
		.protocol = nla_get_u32(info->attrs[LINMOT_A_PROTOCOL]),
		.cycle_ns = nla_get_u32(info->attrs[LINMOT_A_CYCLE_NS]),
		.phase_ns = linmot_nl_u32(info, LINMOT_A_PHASE_NS, 0),
		.spin_ns = linmot_nl_u32(info, LINMOT_A_SPIN_NS, 0),
		.cpu = linmot_nl_u32(info, LINMOT_A_CPU, LINMOT_ANY_CPU),
		.priority = linmot_nl_u32(info, LINMOT_A_PRIORITY, DEFAULT_PRIORITY),
		.cookie = linmot_nl_cookie(info),
	};
	int ret;

	nla_strscpy(config.interface, info->attrs[LINMOT_A_INTERFACE], sizeof(config.interface));
	ret = parse_name(info, LINMOT_A_BUS, config.name) ?: check_bus(info, &config);
	if (ret)
		return ret;
	return linmot_registry_add_bus(genl_info_net(info), &config, info->attrs[LINMOT_A_PARAMS],
				       info->extack);
}

static bool slots_are_valid(u32 slots)
{
	return is_power_of_2(slots) && slots >= SLOTS_MIN && slots <= SLOTS_MAX;
}

int linmot_nl_drive_new(struct genl_info *info, struct linmot_bus *bus)
{
	u32 watchdog_us = max_t(u32, DEFAULT_WATCHDOG_US,
				DEFAULT_WATCHDOG_CYCLES * (bus->config.cycle_ns / NSEC_PER_USEC));
	struct linmot_drive_config config = {
		.node = nla_get_u32(info->attrs[LINMOT_A_NODE]),
		.watchdog_us = linmot_nl_u32(info, LINMOT_A_WATCHDOG_US, watchdog_us),
		.ring_slots = linmot_nl_u32(info, LINMOT_A_RING_SLOTS, DEFAULT_RING_SLOTS),
		.queue_slots = linmot_nl_u32(info, LINMOT_A_QUEUE_SLOTS, DEFAULT_QUEUE_SLOTS),
		.cookie = linmot_nl_cookie(info),
	};
	int ret;

	ret = parse_name(info, LINMOT_A_DRIVE, config.name);
	if (ret)
		return ret;
	if (config.watchdog_us > WATCHDOG_MAX_US)
		return linmot_refuse(info->extack, -EINVAL, "the watchdog may be 60 s at most");
	if (!slots_are_valid(config.ring_slots) || !slots_are_valid(config.queue_slots))
		return linmot_refuse(info->extack, -EINVAL,
				     "ring and queue must be a power of two from 16 to 65536");
	return linmot_registry_add_drive(bus, &config, info->attrs[LINMOT_A_PARAMS], info->extack);
}
