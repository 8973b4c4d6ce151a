// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <netlink/genl/ctrl.h>
#include <stdlib.h>

#include "support/raw_netlink.h"

#define MESSAGE_SIZE 65536
#define PENDING	     1

int raw_netlink_open(struct raw_netlink *netlink)
{
	*netlink = (struct raw_netlink){ .socket = nl_socket_alloc() };
	if (netlink->socket && !genl_connect(netlink->socket)) {
		nl_socket_set_buffer_size(netlink->socket, 1 << 20, 1 << 20);
		netlink->family = genl_ctrl_resolve(netlink->socket, LINMOT_GENL_NAME);
		/* A batch's replies come unasked. */
		nl_socket_disable_seq_check(netlink->socket);
	}
	if (netlink->family > 0)
		return 0;
	raw_netlink_close(netlink);
	return -ENOENT;
}

void raw_netlink_close(struct raw_netlink *netlink)
{
	nlmsg_free(netlink->reply);
	nl_socket_free(netlink->socket);
}

struct nl_msg *raw_netlink_message(const struct raw_netlink *netlink, enum linmot_cmd command,
				   const char *bus, const char *drive)
{
	struct nl_msg *message = nlmsg_alloc_size(MESSAGE_SIZE);

	if (!message)
		abort();
	genlmsg_put(message, NL_AUTO_PORT, NL_AUTO_SEQ, netlink->family, 0, 0, command,
		    LINMOT_GENL_VERSION);
	if (bus)
		nla_put_string(message, LINMOT_A_BUS, bus);
	if (drive)
		nla_put_string(message, LINMOT_A_DRIVE, drive);
	return message;
}

struct nl_msg *raw_netlink_new_bus(const struct raw_netlink *netlink, const char *name,
				   enum linmot_protocol protocol, const char *interface,
				   uint32_t cycle_ns)
{
	struct nl_msg *message = raw_netlink_message(netlink, LINMOT_CMD_BUS_NEW, name, NULL);

	nla_put_u32(message, LINMOT_A_PROTOCOL, protocol);
	nla_put_string(message, LINMOT_A_INTERFACE, interface);
	nla_put_u32(message, LINMOT_A_CYCLE_NS, cycle_ns);
	return message;
}

struct nl_msg *raw_netlink_new_drive(const struct raw_netlink *netlink, const char *bus,
				     const char *name, uint32_t node)
{
	struct nl_msg *message = raw_netlink_message(netlink, LINMOT_CMD_DRIVE_NEW, bus, name);

	nla_put_u32(message, LINMOT_A_NODE, node);
	return message;
}

static int on_reply(struct nl_msg *message, void *data)
{
	struct raw_netlink *netlink = data;

	if (genlmsg_hdr(nlmsg_hdr(message))->cmd == LINMOT_CMD_MAILBOX_DONE)
		return NL_OK;
	nlmsg_free(netlink->reply);
	nlmsg_get(message);
	netlink->reply = message;
	genlmsg_parse(nlmsg_hdr(message), 0, netlink->attrs, LINMOT_A_MAX, NULL);
	return NL_OK;
}

static int on_ack(struct nl_msg *message, void *result)
{
	*(int *)result = 0;
	return NL_STOP;
}

static int on_error(struct sockaddr_nl *sender, struct nlmsgerr *error, void *result)
{
	*(int *)result = error->error;
	return NL_STOP;
}

int raw_netlink_call(struct raw_netlink *netlink, struct nl_msg *message)
{
	struct nl_cb *callbacks = nl_socket_get_cb(netlink->socket);
	int result = PENDING;

	nl_cb_set(callbacks, NL_CB_VALID, NL_CB_CUSTOM, on_reply, netlink);
	nl_cb_set(callbacks, NL_CB_ACK, NL_CB_CUSTOM, on_ack, &result);
	nl_cb_set(callbacks, NL_CB_FINISH, NL_CB_CUSTOM, on_ack, &result);
	nl_cb_err(callbacks, NL_CB_CUSTOM, on_error, &result);

	if (nl_send_auto(netlink->socket, message) < 0)
		result = -EIO;
	while (result == PENDING)
		if (nl_recvmsgs(netlink->socket, callbacks) < 0 && result == PENDING)
			result = -EIO;
	nl_cb_put(callbacks);
	nlmsg_free(message);
	return result;
}

int raw_netlink_do(struct raw_netlink *netlink, enum linmot_cmd command, const char *bus,
		   const char *drive)
{
	return raw_netlink_call(netlink, raw_netlink_message(netlink, command, bus, drive));
}
