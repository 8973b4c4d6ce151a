// SPDX-License-Identifier: GPL-2.0
#include <net/netlink.h>

#include "canopen/canopen.h"
#include "net/can.h"

struct canopen_bus {
	struct linmot_can_port port;
	struct linmot_canopen_master master;
};

static_assert(offsetof(struct linmot_canopen_node, can) == 0);
static_assert(sizeof(struct linmot_canopen_start) <= LINMOT_START_PARAMS_MAX);

static int canopen_bus_init(struct linmot_bus *bus, const struct nlattr *params,
			    struct netlink_ext_ack *extack)
{
	struct canopen_bus *priv = linmot_bus_priv(bus);

	return linmot_can_port_init(bus, &priv->master.can, &linmot_canopen_protocol,
				    LINMOT_CANOPEN_LIFE_FACTOR, params, extack);
}

static const struct nla_policy start_policy[LINMOT_A_CANOPEN_START_MAX + 1] = {
	[LINMOT_A_CANOPEN_START_SUPERVISION] = NLA_POLICY_MAX(NLA_U32,
							      LINMOT_CANOPEN_SUPERVISION_NONE),
	[LINMOT_A_CANOPEN_START_EVENT_MS] = NLA_POLICY_MAX(NLA_U32, LINMOT_CAN_SUPERVISION_MAX_MS),
	[LINMOT_A_CANOPEN_START_INHIBIT_US] = { .type = NLA_U32 },
};

static int canopen_start_parse(void *parsed, const struct nlattr *params,
			       struct netlink_ext_ack *extack)
{
	struct nlattr *attrs[LINMOT_A_CANOPEN_START_MAX + 1];
	struct linmot_canopen_start *start = parsed;
	int err;

	if (!params)
		return 0;
	err = nla_parse_nested(attrs, LINMOT_A_CANOPEN_START_MAX, params, start_policy, extack);
	if (err)
		return err;

	if (attrs[LINMOT_A_CANOPEN_START_SUPERVISION])
		start->supervision = nla_get_u32(attrs[LINMOT_A_CANOPEN_START_SUPERVISION]);
	if (attrs[LINMOT_A_CANOPEN_START_EVENT_MS])
		start->event_ms = nla_get_u32(attrs[LINMOT_A_CANOPEN_START_EVENT_MS]);
	if (attrs[LINMOT_A_CANOPEN_START_INHIBIT_US])
		start->inhibit_us = nla_get_u32(attrs[LINMOT_A_CANOPEN_START_INHIBIT_US]);
	if (start->inhibit_us &&
	    (start->inhibit_us < 100 || start->inhibit_us > 100 * (u32)U16_MAX))
		return linmot_refuse(extack, -ERANGE, "the inhibit time must be 100 us to 6.5 s");
	return 0;
}

static int canopen_drive_start(struct linmot_drive *drive, const struct linmot_frames *frames,
			       const void *parsed, struct netlink_ext_ack *extack)
{
	int err = linmot_canopen_start(linmot_drive_priv(drive), frames, parsed);

	if (err == -ENOSPC)
		NL_SET_ERR_MSG(extack, "the drive's PDOs do not fit into the cycle");
	else if (err)
		NL_SET_ERR_MSG(extack, "a PDO has at most 8 bytes, and the drive must send one");
	return err;
}

const struct linmot_protocol_ops linmot_canopen_ops = {
	LINMOT_CAN_PORT_OPS,
	.node_min = CANOPEN_NODE_MIN,
	.node_max = CANOPEN_NODE_MAX,
	.request_kinds = BIT(LINMOT_REQUEST_SDO_READ) | BIT(LINMOT_REQUEST_SDO_WRITE),
	.bus_size = sizeof(struct canopen_bus),
	.drive_size = sizeof(struct linmot_canopen_node),
	.bus_init = canopen_bus_init,
	.drive_init = linmot_can_port_drive_init,
	.start_parse = canopen_start_parse,
	.drive_start = canopen_drive_start,
};
