// SPDX-License-Identifier: GPL-2.0
#include <linux/random.h>
#include <net/netlink.h>

#include "devicenet/devicenet.h"
#include "net/can.h"

struct devicenet_bus {
	struct linmot_can_port port;
	struct linmot_devicenet_master master;
};

static_assert(offsetof(struct linmot_devicenet_node, can) == 0);

static int devicenet_bus_init(struct linmot_bus *bus, const struct nlattr *params,
			      struct netlink_ext_ack *extack)
{
	struct devicenet_bus *priv = linmot_bus_priv(bus);

	priv->master.serial = get_random_u32();
	return linmot_can_port_init(bus, &priv->master.can, &linmot_devicenet_protocol,
				    LINMOT_DEVICENET_RATE_FACTOR, params, extack);
}

static const struct nla_policy drive_policy[LINMOT_A_DEVICENET_DRIVE_MAX + 1] = {
	[LINMOT_A_DEVICENET_DRIVE_CONNECTION] = NLA_POLICY_MAX(NLA_U32,
							       LINMOT_DEVICENET_CONNECTION_UCMM),
};

static int devicenet_drive_init(struct linmot_drive *drive, const struct nlattr *params,
				struct netlink_ext_ack *extack)
{
	struct linmot_devicenet_node *node = linmot_drive_priv(drive);
	struct nlattr *attrs[LINMOT_A_DEVICENET_DRIVE_MAX + 1];
	int err = linmot_can_port_drive_init(drive, params, extack);

	if (err || !params)
		return err;
	err = nla_parse_nested(attrs, LINMOT_A_DEVICENET_DRIVE_MAX, params, drive_policy, extack);
	if (!err && attrs[LINMOT_A_DEVICENET_DRIVE_CONNECTION])
		node->wanted = nla_get_u32(attrs[LINMOT_A_DEVICENET_DRIVE_CONNECTION]);
	return err;
}

static int devicenet_drive_start(struct linmot_drive *drive, const struct linmot_frames *frames,
				 const void *parsed, struct netlink_ext_ack *extack)
{
	int err = linmot_devicenet_start(linmot_drive_priv(drive), frames);

	if (err == -ENOSPC)
		NL_SET_ERR_MSG(extack, "the drive's polled I/O does not fit into the cycle");
	else if (err)
		NL_SET_ERR_MSG(extack,
			       "the map must have one frame each way, of the reported size");
	return err;
}

const struct linmot_protocol_ops linmot_devicenet_ops = {
	LINMOT_CAN_PORT_OPS,
	.node_max = DEVICENET_MAC_MAX,
	.request_kinds = BIT(LINMOT_REQUEST_EXPLICIT),
	.bus_size = sizeof(struct devicenet_bus),
	.drive_size = sizeof(struct linmot_devicenet_node),
	.bus_init = devicenet_bus_init,
	.drive_init = devicenet_drive_init,
	.drive_start = devicenet_drive_start,
};
