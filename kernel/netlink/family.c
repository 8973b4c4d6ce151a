// SPDX-License-Identifier: GPL-2.0
/* Which attributes each command takes and needs, and which bus or drive it acts on. */

#include <linux/module.h>

#include "netlink/family.h"

#define A(name) BIT_ULL(LINMOT_A_##name)

static_assert(BITS_PER_TYPE(u64) > LINMOT_A_MAX);

static const struct nla_policy family_policy[LINMOT_A_MAX + 1] = {
	[LINMOT_A_BUS] = { .type = NLA_NUL_STRING, .len = LINMOT_NAME_SIZE - 1 },
	[LINMOT_A_DRIVE] = { .type = NLA_NUL_STRING, .len = LINMOT_NAME_SIZE - 1 },
	[LINMOT_A_COOKIE] = { .type = NLA_U64 },
	[LINMOT_A_PARAMS] = { .type = NLA_NESTED },
	[LINMOT_A_PROTOCOL] = { .type = NLA_U32 },
	[LINMOT_A_INTERFACE] = { .type = NLA_NUL_STRING, .len = IFNAMSIZ - 1 },
	[LINMOT_A_CYCLE_NS... LINMOT_A_PRIORITY] = { .type = NLA_U32 },
	[LINMOT_A_NODE... LINMOT_A_QUEUE_SLOTS] = { .type = NLA_U32 },
	[LINMOT_A_SESSION] = { .type = NLA_U32 },
	[LINMOT_A_IDENTITY] = NLA_POLICY_EXACT_LEN(sizeof(struct linmot_identity)),
	[LINMOT_A_MAP... LINMOT_A_OUTPUT_FRAMES] = { .type = NLA_BINARY },
	[LINMOT_A_IDLE] = NLA_POLICY_EXACT_LEN(sizeof(struct linmot_output_data)),
	[LINMOT_A_STOP_KEEP] = NLA_POLICY_EXACT_LEN(sizeof(struct linmot_output_data)),
	[LINMOT_A_STOP_SET] = NLA_POLICY_EXACT_LEN(sizeof(struct linmot_output_data)),
	[LINMOT_A_STOPPED] = { .type = NLA_BINARY },
	[LINMOT_A_STOP_TIMEOUT_MS] = NLA_POLICY_RANGE(NLA_U32, 1, 10000),
	[LINMOT_A_FAULTED] = { .type = NLA_BINARY },
	[LINMOT_A_TRAITS] = NLA_POLICY_EXACT_LEN(sizeof(struct linmot_traits)),
	[LINMOT_A_REQUEST] = NLA_POLICY_MIN_LEN(sizeof(struct linmot_request)),
};

/* The handler that is set says what the command looks up. A removal has none. */
struct family_command {
	u64 needs;
	u64 takes;
	int (*on_bus)(struct genl_info *info, struct linmot_bus *bus);
	int (*on_drive)(struct genl_info *info, struct linmot_drive *drive);
};

static const struct family_command family_commands[] = {
	[LINMOT_CMD_BUS_NEW] = { A(BUS) | A(PROTOCOL) | A(INTERFACE) | A(CYCLE_NS),
				 A(PHASE_NS) | A(SPIN_NS) | A(CPU) | A(PRIORITY) | A(COOKIE) |
					 A(PARAMS) },
	[LINMOT_CMD_BUS_DEL] = { A(BUS) },
	[LINMOT_CMD_BUS_GET] = { A(BUS), .on_bus = linmot_nl_bus_get },
	[LINMOT_CMD_BUS_SCAN] = { A(BUS), .on_bus = linmot_nl_bus_scan },
	[LINMOT_CMD_DRIVE_NEW] = { A(BUS) | A(DRIVE) | A(NODE),
				   A(WATCHDOG_US) | A(RING_SLOTS) | A(QUEUE_SLOTS) | A(COOKIE) |
					   A(PARAMS),
				   .on_bus = linmot_nl_drive_new },
	[LINMOT_CMD_DRIVE_DEL] = { A(DRIVE) },
	[LINMOT_CMD_DRIVE_GET] = { A(DRIVE), .on_drive = linmot_nl_drive_get },
	[LINMOT_CMD_DRIVE_FOUND] = { A(DRIVE) | A(IDENTITY), .on_drive = linmot_nl_drive_found },
	[LINMOT_CMD_DRIVE_START] = { A(DRIVE) | A(SESSION) | A(MAP) | A(INPUT_FRAMES) |
					     A(OUTPUT_FRAMES) | A(IDLE) | A(STOP_KEEP) |
					     A(STOP_SET),
				     A(STOPPED) | A(STOP_TIMEOUT_MS) | A(FAULTED) | A(TRAITS) |
					     A(PARAMS),
				     .on_drive = linmot_nl_drive_start },
	[LINMOT_CMD_DRIVE_ADMIT] = { A(DRIVE) | A(SESSION), .on_drive = linmot_nl_drive_admit },
	[LINMOT_CMD_DRIVE_STOP] = { A(DRIVE), .on_drive = linmot_nl_drive_stop },
	[LINMOT_CMD_DRIVE_DROP] = { A(DRIVE), A(SESSION), .on_drive = linmot_nl_drive_drop },
	[LINMOT_CMD_MAILBOX] = { A(DRIVE) | A(COOKIE) | A(REQUEST), A(SESSION),
				 .on_drive = linmot_nl_mailbox },
	[LINMOT_CMD_MAILBOX_CANCEL] = { A(DRIVE), A(COOKIE), .on_drive = linmot_nl_mailbox_cancel },
	[LINMOT_CMD_DRIVE_SET] = { A(DRIVE) | A(TRAITS), A(SESSION),
				   .on_drive = linmot_nl_drive_set },
};

/* Returns the bus that the request names, or else the bus of its @drive. */
static struct linmot_bus *family_find(struct genl_info *info, struct linmot_drive **drive)
{
	*drive = NULL;
	if (info->attrs[LINMOT_A_BUS])
		return linmot_registry_bus(genl_info_net(info),
					   nla_data(info->attrs[LINMOT_A_BUS]));
	*drive = linmot_registry_drive(genl_info_net(info), nla_data(info->attrs[LINMOT_A_DRIVE]));
	return *drive ? (*drive)->bus : NULL;
}

/* If the sender is killed or its time is up, the removal goes on alone. */
static int family_remove(struct genl_info *info, struct linmot_bus *bus, struct linmot_drive *drive)
{
	long timeout = linmot_nl_timeout(info);

	linmot_registry_retire(bus, drive);
	while (bus && (drive ? drive->leaving : bus->leaving)) {
		if (timeout < 0)
			return timeout;
		timeout = linmot_registry_wait(timeout);
		bus = family_find(info, &drive);
	}
	return 0;
}

static int family_dispatch(const struct family_command *command, struct genl_info *info)
{
	struct linmot_drive *drive;
	struct linmot_bus *bus = family_find(info, &drive);

	if (info->genlhdr->cmd == LINMOT_CMD_BUS_NEW)
		return linmot_nl_bus_new(info);
	if (bus && !command->on_bus && !command->on_drive)
		return family_remove(info, bus, drive);
	if (bus && !drive && !bus->leaving)
		return command->on_bus(info, bus);

	/* A drive that is being removed may still move, so it reports until it is gone. */
	if (drive && (!drive->leaving || info->genlhdr->cmd == LINMOT_CMD_DRIVE_GET)) {
		u32 session = READ_ONCE(drive->session);

		if (linmot_nl_u32(info, LINMOT_A_SESSION, session) == session)
			return command->on_drive(info, drive);
		return linmot_refuse(info->extack, -ESTALE,
				     "the drive has been lost and found again since");
	}
	if (info->attrs[LINMOT_A_BUS])
		GENL_SET_ERR_MSG(info, "this network namespace has no bus of that name");
	else
		GENL_SET_ERR_MSG(info, "this network namespace has no drive of that name");
	return -ENODEV;
}

static int family_doit(struct sk_buff *skb, struct genl_info *info)
{
	const struct family_command *command = &family_commands[info->genlhdr->cmd];
	unsigned int type;
	int ret;

	for (type = 0; type <= LINMOT_A_MAX; type++) {
		if (command->needs & BIT_ULL(type) && GENL_REQ_ATTR_CHECK(info, type))
			return linmot_refuse(info->extack, -EINVAL,
					     "an attribute that this command needs is missing");
		if (info->attrs[type] && !((command->needs | command->takes) & BIT_ULL(type))) {
			NL_SET_ERR_MSG_ATTR(info->extack, info->attrs[type],
					    "this command takes no such attribute");
			return -EINVAL;
		}
	}

	info->user_ptr[0] = NETLINK_CB(skb).sk;
	mutex_lock(&linmot_config_lock);
	ret = family_dispatch(command, info);
	mutex_unlock(&linmot_config_lock);
	return ret;
}

/*
 * A bus is a real-time thread and a drive is a device node, and both are the whole host's. So the
 * capability of a user namespace that merely owns the network namespace is not enough.
 */
#define CHANGE(name) .cmd = LINMOT_CMD_##name, .doit = family_doit, .flags = GENL_ADMIN_PERM

static const struct genl_ops family_ops[] = {
	{ CHANGE(BUS_NEW) },
	{ CHANGE(BUS_DEL) },
	{ CHANGE(BUS_SCAN) },
	{ CHANGE(DRIVE_NEW) },
	{ CHANGE(DRIVE_DEL) },
	{ CHANGE(DRIVE_FOUND) },
	{ CHANGE(DRIVE_START) },
	{ CHANGE(DRIVE_ADMIT) },
	{ CHANGE(DRIVE_STOP) },
	{ CHANGE(DRIVE_DROP) },
	{ CHANGE(DRIVE_SET) },
	{ CHANGE(MAILBOX) },
	{ CHANGE(MAILBOX_CANCEL) },
	{ .cmd = LINMOT_CMD_BUS_GET,
	  .doit = family_doit,
	  .start = linmot_nl_dump_start,
	  .dumpit = linmot_nl_bus_dump },
	{ .cmd = LINMOT_CMD_DRIVE_GET, .doit = family_doit, .dumpit = linmot_nl_drive_dump },
};

static const struct genl_multicast_group family_groups[] = {
	{ .name = LINMOT_GENL_GROUP_EVENTS },
};

struct genl_family linmot_family __ro_after_init = {
	.name = LINMOT_GENL_NAME,
	.version = LINMOT_GENL_VERSION,
	.module = THIS_MODULE,
	.policy = family_policy,
	.maxattr = LINMOT_A_MAX,
	.netnsok = true,
	.parallel_ops = true,
	.ops = family_ops,
	.n_ops = ARRAY_SIZE(family_ops),
	.mcgrps = family_groups,
	.n_mcgrps = ARRAY_SIZE(family_groups),
};
