/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The module's netlink family without the daemon, for tests that send what the daemon never would. */
#ifndef LINMOT_TESTS_RAW_NETLINK_H
#define LINMOT_TESTS_RAW_NETLINK_H

#include <linux/linmot_netlink.h>
#include <netlink/genl/genl.h>
#include <stdint.h>

struct raw_netlink {
	struct nl_sock *socket;
	int family;
	/* The last reply that was not an acknowledgement. */
	struct nl_msg *reply;
	struct nlattr *attrs[LINMOT_A_MAX + 1];
};

int raw_netlink_open(struct raw_netlink *netlink);
void raw_netlink_close(struct raw_netlink *netlink);

/* A message that names @bus and @drive, each unless it is NULL. Aborts without memory. */
struct nl_msg *raw_netlink_message(const struct raw_netlink *netlink, enum linmot_cmd command,
				   const char *bus, const char *drive);
struct nl_msg *raw_netlink_new_bus(const struct raw_netlink *netlink, const char *name,
				   enum linmot_protocol protocol, const char *interface,
				   uint32_t cycle_ns);
struct nl_msg *raw_netlink_new_drive(const struct raw_netlink *netlink, const char *bus,
				     const char *name, uint32_t node);
/* Sends and frees @message. Returns the kernel's own negative errno, which libnl would blur. */
int raw_netlink_call(struct raw_netlink *netlink, struct nl_msg *message);
/* A command that takes nothing but a name. */
int raw_netlink_do(struct raw_netlink *netlink, enum linmot_cmd command, const char *bus,
		   const char *drive);

#endif /* LINMOT_TESTS_RAW_NETLINK_H */
