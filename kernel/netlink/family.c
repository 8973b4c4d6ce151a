// SPDX-License-Identifier: GPL-2.0
/* Which attributes each command takes and needs, and which bus or drive it acts on. */

#include <linux/module.h>

#include "netlink/family.h"

#define A(name) BIT_ULL(LINMOT_A_##name)

#define POLICY(name) static const struct nla_policy name[LINMOT_A_MAX + 1]

static_assert(BITS_PER_TYPE(u64) > LINMOT_A_MAX);

POLICY(bus_policy) = {
	[LINMOT_A_BUS] = { .type = NLA_NUL_STRING, .len = LINMOT_NAME_SIZE - 1 },
};

POLICY(bus_new_policy) = {
	[LINMOT_A_BUS] = { .type = NLA_NUL_STRING, .len = LINMOT_NAME_SIZE - 1 },
	[LINMOT_A_PROTOCOL] = { .type = NLA_U32 },
	[LINMOT_A_INTERFACE] = { .type = NLA_NUL_STRING, .len = IFNAMSIZ - 1 },
	[LINMOT_A_CYCLE_NS] = { .type = NLA_U32 },
	[LINMOT_A_PHASE_NS] = { .type = NLA_U32 },
	[LINMOT_A_SPIN_NS] = { .type = NLA_U32 },
	[LINMOT_A_CPU] = { .type = NLA_U32 },
	[LINMOT_A_PRIORITY] = { .type = NLA_U32 },
	[LINMOT_A_COOKIE] = { .type = NLA_U64 },
	[LINMOT_A_PARAMS] = { .type = NLA_NESTED },
};

POLICY(drive_policy) = {
	[LINMOT_A_DRIVE] = { .type = NLA_NUL_STRING, .len = LINMOT_NAME_SIZE - 1 },
};

POLICY(session_policy) = {
	[LINMOT_A_DRIVE] = { .type = NLA_NUL_STRING, .len = LINMOT_NAME_SIZE - 1 },
	[LINMOT_A_SESSION] = { .type = NLA_U32 },
};

POLICY(drive_new_policy) = {
	[LINMOT_A_BUS] = { .type = NLA_NUL_STRING, .len = LINMOT_NAME_SIZE - 1 },
	[LINMOT_A_DRIVE] = { .type = NLA_NUL_STRING, .len = LINMOT_NAME_SIZE - 1 },
	[LINMOT_A_NODE] = { .type = NLA_U32 },
	[LINMOT_A_WATCHDOG_US] = { .type = NLA_U32 },
	[LINMOT_A_RING_SLOTS] = { .type = NLA_U32 },
	[LINMOT_A_QUEUE_SLOTS] = { .type = NLA_U32 },
	[LINMOT_A_COOKIE] = { .type = NLA_U64 },
	[LINMOT_A_PARAMS] = { .type = NLA_NESTED },
};

POLICY(drive_found_policy) = {
	[LINMOT_A_DRIVE] = { .type = NLA_NUL_STRING, .len = LINMOT_NAME_SIZE - 1 },
	[LINMOT_A_IDENTITY] = NLA_POLICY_EXACT_LEN(sizeof(struct linmot_identity)),
};

POLICY(drive_start_policy) = {
	[LINMOT_A_DRIVE] = { .type = NLA_NUL_STRING, .len = LINMOT_NAME_SIZE - 1 },
	[LINMOT_A_SESSION] = { .type = NLA_U32 },
	[LINMOT_A_MAP] = { .type = NLA_BINARY },
	[LINMOT_A_INPUT_FRAMES] = { .type = NLA_BINARY },
	[LINMOT_A_OUTPUT_FRAMES] = { .type = NLA_BINARY },
	[LINMOT_A_IDLE] = NLA_POLICY_EXACT_LEN(sizeof(struct linmot_output_data)),
	[LINMOT_A_STOP_KEEP] = NLA_POLICY_EXACT_LEN(sizeof(struct linmot_output_data)),
	[LINMOT_A_STOP_SET] = NLA_POLICY_EXACT_LEN(sizeof(struct linmot_output_data)),
	[LINMOT_A_STOPPED] = { .type = NLA_BINARY },
	[LINMOT_A_STOP_TIMEOUT_MS] = NLA_POLICY_RANGE(NLA_U32, 1, 10000),
	[LINMOT_A_FAULTED] = { .type = NLA_BINARY },
	[LINMOT_A_TRAITS] = NLA_POLICY_EXACT_LEN(sizeof(struct linmot_traits)),
	[LINMOT_A_PARAMS] = { .type = NLA_NESTED },
};

POLICY(drive_set_policy) = {
	[LINMOT_A_DRIVE] = { .type = NLA_NUL_STRING, .len = LINMOT_NAME_SIZE - 1 },
	[LINMOT_A_SESSION] = { .type = NLA_U32 },
	[LINMOT_A_TRAITS] = NLA_POLICY_EXACT_LEN(sizeof(struct linmot_traits)),
};

POLICY(mailbox_policy) = {
	[LINMOT_A_DRIVE] = { .type = NLA_NUL_STRING, .len = LINMOT_NAME_SIZE - 1 },
	[LINMOT_A_SESSION] = { .type = NLA_U32 },
	[LINMOT_A_COOKIE] = { .type = NLA_U64 },
	[LINMOT_A_REQUEST] = NLA_POLICY_MIN_LEN(sizeof(struct linmot_request)),
};

POLICY(cancel_policy) = {
	[LINMOT_A_DRIVE] = { .type = NLA_NUL_STRING, .len = LINMOT_NAME_SIZE - 1 },
	[LINMOT_A_COOKIE] = { .type = NLA_U64 },
};

/* The handler that is set says what the command looks up. */
struct family_command {
	u64 needs;
	int (*plain)(struct genl_info *info);
	int (*on_bus)(struct genl_info *info, struct linmot_bus *bus);
	int (*on_drive)(struct genl_info *info, struct linmot_drive *drive);
};

static const struct family_command family_commands[] = {
	[LINMOT_CMD_BUS_NEW] = { A(BUS) | A(PROTOCOL) | A(INTERFACE) | A(CYCLE_NS),
				 .plain = linmot_nl_bus_new },
	[LINMOT_CMD_BUS_DEL] = { A(BUS), .on_bus = linmot_nl_bus_del },
	[LINMOT_CMD_BUS_GET] = { A(BUS), .on_bus = linmot_nl_bus_get },
	[LINMOT_CMD_BUS_SCAN] = { A(BUS), .on_bus = linmot_nl_bus_scan },
	[LINMOT_CMD_DRIVE_NEW] = { A(BUS) | A(DRIVE) | A(NODE), .on_bus = linmot_nl_drive_new },
	[LINMOT_CMD_DRIVE_DEL] = { A(DRIVE), .on_drive = linmot_nl_drive_del },
	[LINMOT_CMD_DRIVE_GET] = { A(DRIVE), .on_drive = linmot_nl_drive_get },
	[LINMOT_CMD_DRIVE_FOUND] = { A(DRIVE) | A(IDENTITY), .on_drive = linmot_nl_drive_found },
	[LINMOT_CMD_DRIVE_START] = { A(DRIVE) | A(SESSION) | A(MAP) | A(INPUT_FRAMES) |
					     A(OUTPUT_FRAMES) | A(IDLE) | A(STOP_KEEP) |
					     A(STOP_SET),
				     .on_drive = linmot_nl_drive_start },
	[LINMOT_CMD_DRIVE_ADMIT] = { A(DRIVE) | A(SESSION), .on_drive = linmot_nl_drive_admit },
	[LINMOT_CMD_DRIVE_STOP] = { A(DRIVE), .on_drive = linmot_nl_drive_stop },
	[LINMOT_CMD_DRIVE_DROP] = { A(DRIVE), .on_drive = linmot_nl_drive_drop },
	[LINMOT_CMD_MAILBOX] = { A(DRIVE) | A(COOKIE) | A(REQUEST), .on_drive = linmot_nl_mailbox },
	[LINMOT_CMD_MAILBOX_CANCEL] = { A(DRIVE), .on_drive = linmot_nl_mailbox_cancel },
	[LINMOT_CMD_DRIVE_SET] = { A(DRIVE) | A(TRAITS), .on_drive = linmot_nl_drive_set },
};

static int family_dispatch(const struct family_command *command, struct genl_info *info)
{
	const struct net *net = genl_info_net(info);
	struct linmot_drive *drive;
	struct linmot_bus *bus;

	if (command->plain)
		return command->plain(info);

	if (command->on_bus) {
		bus = linmot_registry_bus(net, nla_data(info->attrs[LINMOT_A_BUS]));
		if (bus)
			return command->on_bus(info, bus);
		GENL_SET_ERR_MSG(info, "this network namespace has no bus of that name");
		return -ENODEV;
	}

	drive = linmot_registry_drive(net, nla_data(info->attrs[LINMOT_A_DRIVE]));
	if (drive)
		return command->on_drive(info, drive);
	GENL_SET_ERR_MSG(info, "this network namespace has no drive of that name");
	return -ENODEV;
}

static int family_doit(struct sk_buff *skb, struct genl_info *info)
{
	const struct family_command *command = &family_commands[info->genlhdr->cmd];
	unsigned int type;
	int ret;

	for (type = 0; type <= LINMOT_A_MAX; type++) {
		if (command->needs & BIT_ULL(type) && GENL_REQ_ATTR_CHECK(info, type)) {
			GENL_SET_ERR_MSG(info, "an attribute that this command needs is missing");
			return -EINVAL;
		}
	}

	mutex_lock(&linmot_config_lock);
	ret = family_dispatch(command, info);
	mutex_unlock(&linmot_config_lock);
	return ret;
}

#define COMMAND(name, attributes)                                              \
	.cmd = LINMOT_CMD_##name, .doit = family_doit, .policy = (attributes), \
	.maxattr = LINMOT_A_MAX

/*
 * A bus is a real-time thread and a drive is a device node, and both are the whole host's. So the
 * capability of a user namespace that merely owns the network namespace is not enough.
 */
static const struct genl_ops family_ops[] = {
	{ COMMAND(BUS_NEW, bus_new_policy), .flags = GENL_ADMIN_PERM },
	{ COMMAND(BUS_DEL, bus_policy), .flags = GENL_ADMIN_PERM },
	{ COMMAND(BUS_GET, bus_policy), .start = linmot_nl_dump_start,
	  .dumpit = linmot_nl_bus_dump },
	{ COMMAND(BUS_SCAN, bus_policy), .flags = GENL_ADMIN_PERM },
	{ COMMAND(DRIVE_NEW, drive_new_policy), .flags = GENL_ADMIN_PERM },
	{ COMMAND(DRIVE_DEL, drive_policy), .flags = GENL_ADMIN_PERM },
	{ COMMAND(DRIVE_GET, drive_policy), .dumpit = linmot_nl_drive_dump },
	{ COMMAND(DRIVE_FOUND, drive_found_policy), .flags = GENL_ADMIN_PERM },
	{ COMMAND(DRIVE_START, drive_start_policy), .flags = GENL_ADMIN_PERM },
	{ COMMAND(DRIVE_ADMIT, session_policy), .flags = GENL_ADMIN_PERM },
	{ COMMAND(DRIVE_STOP, drive_policy), .flags = GENL_ADMIN_PERM },
	{ COMMAND(DRIVE_DROP, session_policy), .flags = GENL_ADMIN_PERM },
	{ COMMAND(MAILBOX, mailbox_policy), .flags = GENL_ADMIN_PERM },
	{ COMMAND(MAILBOX_CANCEL, cancel_policy), .flags = GENL_ADMIN_PERM },
	{ COMMAND(DRIVE_SET, drive_set_policy), .flags = GENL_ADMIN_PERM },
};

static const struct genl_multicast_group family_groups[] = {
	{ .name = LINMOT_GENL_GROUP_EVENTS },
};

struct genl_family linmot_family __ro_after_init = {
	.name = LINMOT_GENL_NAME,
	.version = LINMOT_GENL_VERSION,
	.module = THIS_MODULE,
	.netnsok = true,
	.parallel_ops = true,
	.ops = family_ops,
	.n_ops = ARRAY_SIZE(family_ops),
	.mcgrps = family_groups,
	.n_mcgrps = ARRAY_SIZE(family_groups),
};
