// SPDX-License-Identifier: GPL-2.0
/* The commands that scan a bus, and that start, admit, stop and drop a drive. */

#include <linux/slab.h>

#include "netlink/family.h"

#define DEFAULT_STOP_TIMEOUT_MS 500

#define TRAIT_FLAGS (LINMOT_TRAIT_SELF_STARTING | LINMOT_TRAIT_MAY_SELF_START)

/* Waits for the bus thread. The drive may be gone afterwards. */
static int drive_call(struct genl_info *info, struct linmot_drive *drive,
		      int (*function)(struct linmot_drive *drive, void *arg,
				      struct netlink_ext_ack *extack),
		      void *arg)
{
	const struct linmot_call call = { function, drive, arg, info->extack,
					  linmot_nl_u32(info, LINMOT_A_SESSION, 0) };

	return linmot_bus_call(drive->bus, &call, linmot_nl_timeout(info));
}

static int scan_call(struct linmot_drive *drive, void *bus, struct netlink_ext_ack *extack)
{
	return linmot_bus_scan(bus, extack);
}

int linmot_nl_bus_scan(struct genl_info *info, struct linmot_bus *bus)
{
	const struct linmot_call call = { scan_call, NULL, bus, info->extack };

	return linmot_bus_call(bus, &call, linmot_nl_timeout(info));
}

static int found_call(struct linmot_drive *drive, void *identity, struct netlink_ext_ack *extack)
{
	return linmot_link_found(drive, identity, extack);
}

int linmot_nl_drive_found(struct genl_info *info, struct linmot_drive *drive)
{
	return drive_call(info, drive, found_call, nla_data(info->attrs[LINMOT_A_IDENTITY]));
}

/* The number of elements in an attribute that is an array. */
static int array_length(struct genl_info *info, const struct nlattr *attr, size_t element)
{
	if (nla_len(attr) % element) {
		NL_SET_ERR_MSG_ATTR(info->extack, attr, "an array ends within an element");
		return -EINVAL;
	}
	return nla_len(attr) / element;
}

static int parse_frames(struct genl_info *info, enum linmot_attr type, u16 *lengths)
{
	int count = array_length(info, info->attrs[type], sizeof(*lengths));

	if (count < 0)
		return count;
	if (count > LINMOT_FRAMES_MAX)
		return linmot_refuse(info->extack, -E2BIG, "a drive has 4 frames each way at most");
	nla_memcpy(lengths, info->attrs[type], LINMOT_FRAMES_MAX * sizeof(*lengths));
	return 0;
}

static int parse_traits(struct genl_info *info, struct linmot_traits *traits)
{
	nla_memcpy(traits, info->attrs[LINMOT_A_TRAITS], sizeof(*traits));
	if (traits->flags & ~TRAIT_FLAGS ||
	    memchr_inv(traits->reserved, 0, sizeof(traits->reserved)))
		return linmot_refuse(info->extack, -EINVAL,
				     "reserved traits and unknown flags must be zero");
	return 0;
}

static int parse_map(struct genl_info *info, struct linmot_map *map)
{
	const struct nlattr *entries = info->attrs[LINMOT_A_MAP];
	int count = array_length(info, entries, sizeof(struct linmot_map_entry));
	struct linmot_frames frames;
	int ret;

	if (count < 0)
		return count;
	ret = parse_frames(info, LINMOT_A_INPUT_FRAMES, frames.input);
	ret = ret ?: parse_frames(info, LINMOT_A_OUTPUT_FRAMES, frames.output);
	ret = ret ?: linmot_map_compile(map, &frames, nla_data(entries), count, info->extack);
	if (ret || !info->attrs[LINMOT_A_TRAITS])
		return ret;
	return parse_traits(info, &map->layout.traits);
}

static int parse_condition(struct genl_info *info, enum linmot_attr type,
			   const struct linmot_map *map, struct linmot_condition *condition)
{
	const struct nlattr *attr = info->attrs[type];
	int count = attr ? array_length(info, attr, sizeof(struct linmot_match)) : 0;

	if (count <= 0)
		return count;
	return linmot_condition_compile(condition, map, nla_data(attr), count, info->extack);
}

static int parse_plan(struct genl_info *info, const struct linmot_protocol_ops *ops,
		      struct linmot_plan *plan)
{
	int ret;

	nla_memcpy(&plan->idle, info->attrs[LINMOT_A_IDLE], sizeof(plan->idle));
	nla_memcpy(&plan->stop_keep, info->attrs[LINMOT_A_STOP_KEEP], sizeof(plan->stop_keep));
	nla_memcpy(&plan->stop_set, info->attrs[LINMOT_A_STOP_SET], sizeof(plan->stop_set));
	plan->stop_timeout_ms = linmot_nl_u32(info, LINMOT_A_STOP_TIMEOUT_MS,
					      DEFAULT_STOP_TIMEOUT_MS);

	ret = parse_map(info, &plan->map);
	ret = ret ?: parse_condition(info, LINMOT_A_STOPPED, &plan->map, &plan->stopped);
	ret = ret ?: parse_condition(info, LINMOT_A_FAULTED, &plan->map, &plan->faulted);
	ret = ret ?: linmot_plan_check(plan, info->extack);
	if (ret || !ops->start_parse)
		return ret;
	return ops->start_parse(plan->params, info->attrs[LINMOT_A_PARAMS], info->extack);
}

static int start_call(struct linmot_drive *drive, void *plan, struct netlink_ext_ack *extack)
{
	return linmot_link_start(drive, plan, extack);
}

int linmot_nl_drive_start(struct genl_info *info, struct linmot_drive *drive)
{
	struct linmot_plan *plan = kzalloc(sizeof(*plan), GFP_KERNEL);
	int ret;

	if (!plan)
		return -ENOMEM;
	ret = parse_plan(info, drive->bus->ops, plan);
	if (!ret)
		ret = drive_call(info, drive, start_call, &plan);
	kfree(plan);
	return ret;
}

static int set_call(struct linmot_drive *drive, void *traits, struct netlink_ext_ack *extack)
{
	linmot_link_set_traits(drive, traits);
	return 0;
}

int linmot_nl_drive_set(struct genl_info *info, struct linmot_drive *drive)
{
	struct linmot_traits traits;
	const struct linmot_call call = { set_call, drive, &traits, NULL,
					  READ_ONCE(drive->session) };

	if (parse_traits(info, &traits))
		return -EINVAL;
	if (READ_ONCE(drive->link) < LINMOT_LINK_STARTING)
		return linmot_refuse(info->extack, -ENOLINK, "the drive has not been started");
	return linmot_bus_post(drive->bus, &call, sizeof(traits));
}

static int admit_call(struct linmot_drive *drive, void *arg, struct netlink_ext_ack *extack)
{
	return linmot_link_admit(drive, extack);
}

int linmot_nl_drive_admit(struct genl_info *info, struct linmot_drive *drive)
{
	return drive_call(info, drive, admit_call, NULL);
}

/* A mark and not a call, which a cycle could overtake with a commit. */
int linmot_nl_drive_stop(struct genl_info *info, struct linmot_drive *drive)
{
	if (READ_ONCE(drive->link) != LINMOT_LINK_ONLINE)
		return linmot_refuse(info->extack, -ENOLINK, "the drive is not online");
	atomic_set(&drive->stop_asked, 1);
	linmot_bus_mark(drive->bus, LINMOT_MARK_DRIVES);
	return 0;
}

static int drop_call(struct linmot_drive *drive, void *arg, struct netlink_ext_ack *extack)
{
	linmot_drive_lost(drive, LINMOT_LOSS_REQUEST, 0);
	return 0;
}

int linmot_nl_drive_drop(struct genl_info *info, struct linmot_drive *drive)
{
	const struct linmot_call call = { drop_call, drive,
					  .session = linmot_nl_u32(info, LINMOT_A_SESSION, 0) };

	return linmot_bus_post(drive->bus, &call, 0);
}
