// SPDX-License-Identifier: GPL-2.0
/* Binds the controller to the core and to an Ethernet interface, which the host keeps using. */
#include <linux/if_arp.h>
#include <linux/log2.h>
#include <net/netlink.h>

#include "net/ether.h"
#include "profinet/controller.h"

/* Frames with no more data than this are allocated ahead. */
#define USUAL_FRAME_SIZE 128

static_assert(sizeof(struct linmot_pn_relation) <= LINMOT_START_PARAMS_MAX);

struct linmot_profinet {
	struct linmot_pn_controller controller; /* first, for tests that stand in for its send() */
	struct linmot_ether ether;
};

static struct linmot_profinet *profinet_of(struct linmot_bus *bus)
{
	return linmot_bus_priv(bus);
}

static struct linmot_pn_controller *controller_of(const struct linmot_drive *drive)
{
	return &profinet_of(linmot_drive_bus(drive))->controller;
}

static int linmot_profinet_send(struct linmot_pn_controller *controller, const void *frame,
				size_t size)
{
	return linmot_ether_send(&profinet_of(controller->bus)->ether, frame, size);
}

static bool linmot_profinet_receive(struct linmot_ether *ether, const u8 *frame, size_t size)
{
	struct linmot_profinet *profinet = container_of(ether, struct linmot_profinet, ether);
	struct linmot_bus *bus = profinet->controller.bus;

	if (!linmot_pn_is_cyclic(frame, size))
		return false;
	if (linmot_bus_enter(bus)) {
		linmot_pn_receive(&profinet->controller, frame, size);
		linmot_bus_leave(bus);
	}
	return true;
}

static const struct linmot_ether_protocol linmot_profinet_ether = {
	.ethertype = PN_ETHERTYPE,
	.frame_size = USUAL_FRAME_SIZE,
	.receive = linmot_profinet_receive,
};

static int linmot_profinet_bus_init(struct linmot_bus *bus, const struct nlattr *params,
				    struct netlink_ext_ack *extack)
{
	struct linmot_pn_controller *controller = &profinet_of(bus)->controller;
	u32 cycle_ms = linmot_bus_cycle_ns(bus) / NSEC_PER_MSEC;

	if (params && nla_len(params))
		return linmot_refuse(extack, -EINVAL, "a PROFINET bus takes no parameters");
	if (linmot_bus_cycle_ns(bus) % NSEC_PER_MSEC || !is_power_of_2(cycle_ms) ||
	    cycle_ms > LINMOT_PROFINET_CYCLE_MAX_MS)
		return linmot_refuse(extack, -ERANGE,
				     "a PROFINET cycle is 1, 2, 4 and so on up to 512 ms");
	controller->bus = bus;
	controller->send = linmot_profinet_send;
	INIT_LIST_HEAD(&controller->devices);
	return 0;
}

static int linmot_profinet_attach(struct linmot_bus *bus, struct net_device *dev,
				  struct netlink_ext_ack *extack)
{
	struct linmot_profinet *profinet = profinet_of(bus);

	memcpy(profinet->controller.address, dev->dev_addr, ETH_ALEN);
	return linmot_ether_attach(&profinet->ether, &linmot_profinet_ether, dev, extack);
}

static void linmot_profinet_detach(struct linmot_bus *bus, struct net_device *dev)
{
	linmot_ether_detach(&profinet_of(bus)->ether);
}

/* Controllers may share a network, so there is no other master to listen for. */
static void linmot_profinet_link_up(struct linmot_bus *bus, u64 now_ns)
{
	profinet_of(bus)->controller.now_ns = now_ns;
	linmot_bus_set_state(bus, LINMOT_BUS_RUNNING, 0);
}

static void linmot_profinet_cycle(struct linmot_bus *bus, u64 due_ns)
{
	linmot_pn_cycle(&profinet_of(bus)->controller, due_ns);
}

static void linmot_profinet_drive_add(struct linmot_drive *drive)
{
	struct linmot_pn_device *device = linmot_drive_priv(drive);

	device->drive = drive;
	list_add_tail(&device->node, &controller_of(drive)->devices);
	linmot_pn_device_reset(controller_of(drive), device);
}

static void linmot_profinet_drive_remove(struct linmot_drive *drive)
{
	struct linmot_pn_device *device = linmot_drive_priv(drive);

	list_del(&device->node);
}

static int linmot_profinet_drive_found(struct linmot_drive *drive,
				       const struct linmot_identity *identity,
				       struct netlink_ext_ack *extack)
{
	return linmot_pn_device_found(controller_of(drive), linmot_drive_priv(drive), identity,
				      extack);
}

static const struct nla_policy linmot_profinet_start_policy[] = {
	[LINMOT_A_PROFINET_START_INPUT_ID] = { .type = NLA_U16 },
	[LINMOT_A_PROFINET_START_OUTPUT_ID] = { .type = NLA_U16 },
	[LINMOT_A_PROFINET_START_HOLD_CYCLES] = { .type = NLA_U16 },
	[LINMOT_A_PROFINET_START_INPUT_STATUS] = { .type = NLA_BINARY },
	[LINMOT_A_PROFINET_START_OUTPUT_STATUS] = { .type = NLA_BINARY },
	[LINMOT_A_PROFINET_START_UNTAGGED] = { .type = NLA_FLAG },
};

static int parse_offsets(struct linmot_pn_offsets *offsets, const struct nlattr *attr,
			 struct netlink_ext_ack *extack)
{
	size_t size = nla_len(attr);

	if (size % sizeof(offsets->at[0]) || size > sizeof(offsets->at)) {
		NL_SET_ERR_MSG_ATTR(extack, attr, "status offsets are up to 48 values of 16 bits");
		return -EINVAL;
	}
	offsets->count = size / sizeof(offsets->at[0]);
	nla_memcpy(offsets->at, attr, sizeof(offsets->at));
	return 0;
}

static int linmot_profinet_start_parse(void *parsed, const struct nlattr *params,
				       struct netlink_ext_ack *extack)
{
	struct nlattr *attrs[LINMOT_A_PROFINET_START_MAX + 1] = {};
	struct linmot_pn_relation *relation = parsed;

	if (params) {
		int err = nla_parse_nested(attrs, LINMOT_A_PROFINET_START_MAX, params,
					   linmot_profinet_start_policy, extack);

		if (err)
			return err;
	}
	for (int type = LINMOT_A_PROFINET_START_INPUT_ID;
	     type <= LINMOT_A_PROFINET_START_OUTPUT_STATUS; type++) {
		if (!attrs[type])
			return linmot_refuse(
				extack, -EINVAL,
				"the start needs frame IDs, hold time and status offsets");
	}
	relation->input_id = nla_get_u16(attrs[LINMOT_A_PROFINET_START_INPUT_ID]);
	relation->output_id = nla_get_u16(attrs[LINMOT_A_PROFINET_START_OUTPUT_ID]);
	relation->hold_cycles = nla_get_u16(attrs[LINMOT_A_PROFINET_START_HOLD_CYCLES]);
	relation->untagged = nla_get_flag(attrs[LINMOT_A_PROFINET_START_UNTAGGED]);
	if (parse_offsets(&relation->input_status, attrs[LINMOT_A_PROFINET_START_INPUT_STATUS],
			  extack))
		return -EINVAL;
	return parse_offsets(&relation->output_status, attrs[LINMOT_A_PROFINET_START_OUTPUT_STATUS],
			     extack);
}

static int linmot_profinet_drive_start(struct linmot_drive *drive,
				       const struct linmot_frames *frames, const void *parsed,
				       struct netlink_ext_ack *extack)
{
	return linmot_pn_device_start(controller_of(drive), linmot_drive_priv(drive), frames,
				      parsed, extack);
}

static void linmot_profinet_drive_reset(struct linmot_drive *drive, enum linmot_loss loss)
{
	linmot_pn_device_reset(controller_of(drive), linmot_drive_priv(drive));
}

static const char *const linmot_profinet_bus_counters[LINMOT_PN_BUS_COUNTERS + 1] = {
	[LINMOT_PN_SEND_ERRORS] = "send_errors",
	[LINMOT_PN_STRAY_FRAMES] = "stray_frames",
};

static const char *const linmot_profinet_drive_counters[LINMOT_PN_DEVICE_COUNTERS + 1] = {
	[LINMOT_PN_MISSED_FRAMES] = "missed_frames",
	[LINMOT_PN_OLD_FRAMES] = "old_frames",
	[LINMOT_PN_INVALID_FRAMES] = "invalid_frames",
	[LINMOT_PN_BAD_STATUS_FRAMES] = "bad_status_frames",
};

const struct linmot_protocol_ops linmot_profinet_ops = {
	.node_max = LINMOT_PROFINET_NODE_MAX,
	.interface_type = ARPHRD_ETHER,
	.order_unknown = true,
	.bus_size = sizeof(struct linmot_profinet),
	.drive_size = sizeof(struct linmot_pn_device),
	.bus_counters = linmot_profinet_bus_counters,
	.drive_counters = linmot_profinet_drive_counters,

	.bus_init = linmot_profinet_bus_init,
	.attach = linmot_profinet_attach,
	.detach = linmot_profinet_detach,
	.link_up = linmot_profinet_link_up,
	.cycle = linmot_profinet_cycle,

	.drive_add = linmot_profinet_drive_add,
	.drive_remove = linmot_profinet_drive_remove,
	.drive_found = linmot_profinet_drive_found,
	.start_parse = linmot_profinet_start_parse,
	.drive_start = linmot_profinet_drive_start,
	.drive_reset = linmot_profinet_drive_reset,
};
