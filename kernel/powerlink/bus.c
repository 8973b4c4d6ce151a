// SPDX-License-Identifier: GPL-2.0
/* Binds the managing node to the core, the clock and an Ethernet interface. */
#include <linux/bits.h>
#include <linux/if_arp.h>
#include <linux/timekeeping.h>
#include <net/netlink.h>

#include "net/ether.h"
#include "powerlink/mn.h"

#define DEFAULT_LISTEN_MS      100
#define DEFAULT_LOSS_CYCLES    10
#define DEFAULT_SUPERVISION_US USEC_PER_SEC

struct linmot_powerlink {
	struct linmot_ether ether;
	struct linmot_epl_mn mn;
};

struct linmot_powerlink_start {
	u32 supervision_us;
};

static struct linmot_powerlink *powerlink_of(struct linmot_bus *bus)
{
	return linmot_bus_priv(bus);
}

static struct linmot_epl_mn *mn_of(struct linmot_bus *bus)
{
	return &powerlink_of(bus)->mn;
}

static int linmot_powerlink_send(struct linmot_bus *bus, const void *frame, size_t size)
{
	return linmot_ether_send(&powerlink_of(bus)->ether, frame, size);
}

static bool linmot_powerlink_receive(struct linmot_ether *ether, const u8 *frame, size_t size)
{
	struct linmot_epl_mn *mn = &container_of(ether, struct linmot_powerlink, ether)->mn;

	if (linmot_bus_enter(mn->bus)) {
		linmot_epl_mn_receive(mn, frame, size, ktime_get_ns());
		linmot_bus_leave(mn->bus);
	}
	return true;
}

static void linmot_powerlink_foreign(struct linmot_ether *ether)
{
	struct linmot_bus *bus = container_of(ether, struct linmot_powerlink, ether)->mn.bus;

	if (linmot_bus_enter(bus)) {
		linmot_bus_count(bus, LINMOT_EPL_FOREIGN_FRAMES);
		linmot_bus_leave(bus);
	}
}

/* SoC and SoA would come from another managing node. */
static const u8 linmot_powerlink_groups[][ETH_ALEN] = {
	EPL_MULTICAST(EPL_MULTICAST_SOC),
	EPL_MULTICAST(EPL_MULTICAST_PRES),
	EPL_MULTICAST(EPL_MULTICAST_SOA),
	EPL_MULTICAST(EPL_MULTICAST_ASND),
};

static const struct linmot_ether_protocol linmot_powerlink_ether = {
	.ethertype = EPL_ETHERTYPE,
	.frame_size = sizeof(struct linmot_epl_sdo_frame),
	.exclusive = true,
	.groups = linmot_powerlink_groups,
	.group_count = ARRAY_SIZE(linmot_powerlink_groups),
	.receive = linmot_powerlink_receive,
	.foreign = linmot_powerlink_foreign,
};

static const struct nla_policy linmot_powerlink_bus_policy[] = {
	[LINMOT_A_POWERLINK_BUS_LISTEN_MS] = { .type = NLA_U32 },
	[LINMOT_A_POWERLINK_BUS_PRES_TIMEOUT_NS] = { .type = NLA_U32 },
	[LINMOT_A_POWERLINK_BUS_LOSS_CYCLES] = { .type = NLA_U32 },
};

static const struct nla_policy linmot_powerlink_start_policy[] = {
	[LINMOT_A_POWERLINK_START_SUPERVISION_US] = { .type = NLA_U32 },
};

static u32 u32_or(const struct nlattr *attr, u32 otherwise)
{
	return attr ? nla_get_u32(attr) : otherwise;
}

static int linmot_powerlink_bus_init(struct linmot_bus *bus, const struct nlattr *params,
				     struct netlink_ext_ack *extack)
{
	struct nlattr *attrs[LINMOT_A_POWERLINK_BUS_MAX + 1] = {};
	struct linmot_epl_mn *mn = mn_of(bus);
	struct linmot_epl_config *config = &mn->config;

	if (params) {
		int err = nla_parse_nested(attrs, LINMOT_A_POWERLINK_BUS_MAX, params,
					   linmot_powerlink_bus_policy, extack);

		if (err)
			return err;
	}
	mn->send = linmot_powerlink_send;
	mn->bus = bus;
	config->cycle_ns = linmot_bus_cycle_ns(bus);
	config->listen_ms = u32_or(attrs[LINMOT_A_POWERLINK_BUS_LISTEN_MS], DEFAULT_LISTEN_MS);
	config->pres_timeout_ns = u32_or(attrs[LINMOT_A_POWERLINK_BUS_PRES_TIMEOUT_NS], 0);
	config->loss_cycles = u32_or(attrs[LINMOT_A_POWERLINK_BUS_LOSS_CYCLES],
				     DEFAULT_LOSS_CYCLES);

	if (!config->listen_ms || config->listen_ms > LINMOT_POWERLINK_LISTEN_MAX_MS)
		NL_SET_ERR_MSG(extack, "the time to listen must be 1 ms to 60 s");
	else if (config->pres_timeout_ns >= config->cycle_ns)
		NL_SET_ERR_MSG(extack, "the PRes time-out must be shorter than the cycle");
	else if (!config->loss_cycles || config->loss_cycles > LINMOT_POWERLINK_LOSS_CYCLES_MAX)
		NL_SET_ERR_MSG(extack, "the cycles until a node is lost must be 1 to 100000");
	else
		return 0;
	return -ERANGE;
}

static int linmot_powerlink_attach(struct linmot_bus *bus, struct net_device *dev,
				   struct netlink_ext_ack *extack)
{
	return linmot_ether_attach(&powerlink_of(bus)->ether, &linmot_powerlink_ether, dev, extack);
}

static void linmot_powerlink_detach(struct linmot_bus *bus, struct net_device *dev)
{
	linmot_ether_detach(&powerlink_of(bus)->ether);
}

static void linmot_powerlink_link_up(struct linmot_bus *bus, u64 now_ns)
{
	linmot_epl_mn_link_up(mn_of(bus), now_ns);
}

static void linmot_powerlink_link_down(struct linmot_bus *bus)
{
	linmot_epl_mn_link_down(mn_of(bus));
}

static void linmot_powerlink_sync(struct linmot_bus *bus, u64 due_ns)
{
	linmot_epl_mn_sync(mn_of(bus), due_ns, ktime_to_ns(ktime_mono_to_real(due_ns)));
}

static void linmot_powerlink_cycle(struct linmot_bus *bus, u64 due_ns)
{
	linmot_epl_mn_cycle(mn_of(bus), due_ns, ktime_get_ns());
}

static void linmot_powerlink_alarm(struct linmot_bus *bus, u64 now_ns)
{
	linmot_epl_mn_alarm(mn_of(bus), now_ns);
}

static void linmot_powerlink_scan(struct linmot_bus *bus)
{
	linmot_epl_mn_scan(mn_of(bus));
}

static void linmot_powerlink_drive_add(struct linmot_drive *drive)
{
	struct linmot_epl_cn *cn = linmot_drive_priv(drive);

	cn->drive = drive;
	cn->id = linmot_drive_node(drive);
	linmot_epl_mn_add(mn_of(linmot_drive_bus(drive)), cn);
}

static void linmot_powerlink_drive_remove(struct linmot_drive *drive)
{
	linmot_epl_mn_remove(mn_of(linmot_drive_bus(drive)), linmot_drive_priv(drive));
}

static int linmot_powerlink_start_parse(void *parsed, const struct nlattr *params,
					struct netlink_ext_ack *extack)
{
	struct nlattr *attrs[LINMOT_A_POWERLINK_START_MAX + 1] = {};
	struct linmot_powerlink_start *start = parsed;

	if (params) {
		int err = nla_parse_nested(attrs, LINMOT_A_POWERLINK_START_MAX, params,
					   linmot_powerlink_start_policy, extack);

		if (err)
			return err;
	}
	start->supervision_us = u32_or(attrs[LINMOT_A_POWERLINK_START_SUPERVISION_US],
				       DEFAULT_SUPERVISION_US);
	if (start->supervision_us > LINMOT_POWERLINK_SUPERVISION_MAX_US)
		return linmot_refuse(extack, -ERANGE,
				     "the drive's supervision time must be at most 60 s");
	return 0;
}

static int linmot_powerlink_drive_start(struct linmot_drive *drive,
					const struct linmot_frames *frames, const void *parsed,
					struct netlink_ext_ack *extack)
{
	const struct linmot_powerlink_start *start = parsed;

	for (unsigned int i = 1; i < LINMOT_FRAMES_MAX; i++) {
		if (frames->input[i] || frames->output[i])
			return linmot_refuse(extack, -EINVAL,
					     "a POWERLINK drive has one frame in each direction");
	}
	linmot_epl_cn_start(mn_of(linmot_drive_bus(drive)), linmot_drive_priv(drive),
			    frames->output[0], start->supervision_us);
	return 0;
}

static void linmot_powerlink_drive_reset(struct linmot_drive *drive, enum linmot_loss loss)
{
	linmot_epl_cn_reset(mn_of(linmot_drive_bus(drive)), linmot_drive_priv(drive), loss);
}

static void linmot_powerlink_transfer_abort(struct linmot_drive *drive)
{
	struct linmot_epl_cn *cn = linmot_drive_priv(drive);

	linmot_epl_sdo_close(&cn->sdo);
}

static const char *const linmot_powerlink_bus_counters[LINMOT_EPL_BUS_COUNTERS + 1] = {
	[LINMOT_EPL_CUT_CYCLES] = "cut_cycles",
	[LINMOT_EPL_SEND_ERRORS] = "send_errors",
	[LINMOT_EPL_SHORT_FRAMES] = "short_frames",
	[LINMOT_EPL_STRAY_FRAMES] = "stray_frames",
	[LINMOT_EPL_FOREIGN_FRAMES] = "foreign_frames",
	[LINMOT_EPL_OTHER_MN_FRAMES] = "other_master_frames",
};

static const char *const linmot_powerlink_drive_counters[LINMOT_EPL_CN_COUNTERS + 1] = {
	[LINMOT_EPL_PRES_TIMEOUTS] = "pres_timeouts",	[LINMOT_EPL_PRES_LATE] = "pres_late",
	[LINMOT_EPL_PRES_NOT_READY] = "pres_not_ready", [LINMOT_EPL_SDO_RETRIES] = "sdo_retries",
	[LINMOT_EPL_ERROR_ENTRIES] = "error_entries",
};

const struct linmot_protocol_ops linmot_powerlink_ops = {
	.node_min = 1,
	.node_max = LINMOT_POWERLINK_NODE_MAX,
	.interface_type = ARPHRD_ETHER,
	.request_kinds = BIT(LINMOT_REQUEST_SDO_READ) | BIT(LINMOT_REQUEST_SDO_WRITE),
	.bus_size = sizeof(struct linmot_powerlink),
	.drive_size = sizeof(struct linmot_epl_cn),
	.bus_counters = linmot_powerlink_bus_counters,
	.drive_counters = linmot_powerlink_drive_counters,

	.bus_init = linmot_powerlink_bus_init,
	.attach = linmot_powerlink_attach,
	.detach = linmot_powerlink_detach,
	.link_up = linmot_powerlink_link_up,
	.link_down = linmot_powerlink_link_down,
	.sync = linmot_powerlink_sync,
	.cycle = linmot_powerlink_cycle,
	.alarm = linmot_powerlink_alarm,
	.scan = linmot_powerlink_scan,

	.drive_add = linmot_powerlink_drive_add,
	.drive_remove = linmot_powerlink_drive_remove,
	.start_parse = linmot_powerlink_start_parse,
	.drive_start = linmot_powerlink_drive_start,
	.drive_reset = linmot_powerlink_drive_reset,
	.transfer_abort = linmot_powerlink_transfer_abort,
};
