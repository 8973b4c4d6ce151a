// SPDX-License-Identifier: GPL-2.0-or-later
/* A CAN controller's state. libnl would be loaded at every start of linmotctl for this one query. */
#include <net/if.h>
#include <linux/can/netlink.h>
#include <linux/rtnetlink.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "linmotctl/doctor/doctor.h"

#define REPLY_SIZE 16384

struct span {
	const void *data;
	int size;
};

/* The payload of the attribute @type, or an empty span. */
static struct span find(struct span list, unsigned short type)
{
	for (const struct rtattr *each = list.data; RTA_OK(each, list.size);
	     each = RTA_NEXT(each, list.size))
		if ((each->rta_type & NLA_TYPE_MASK) == type)
			return (struct span){ RTA_DATA(each), RTA_PAYLOAD(each) };
	return (struct span){};
}

static uint32_t find_u32(struct span list, unsigned short type, uint32_t otherwise)
{
	struct span value = find(list, type);

	return value.size >= (int)sizeof(uint32_t) ? *(const uint32_t *)value.data : otherwise;
}

/* The interface's attributes, inside @reply, which has REPLY_SIZE bytes. */
static struct span get_link(const char *interface, struct nlmsghdr *reply)
{
	const struct {
		struct nlmsghdr header;
		struct ifinfomsg link;
	} request = {
		{ sizeof(request), RTM_GETLINK, NLM_F_REQUEST },
		{ .ifi_index = if_nametoindex(interface) },
	};
	int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE);
	ssize_t size;

	if (fd < 0)
		return (struct span){};
	size = send(fd, &request, sizeof(request), 0) < 0 ? 0 : recv(fd, reply, REPLY_SIZE, 0);
	close(fd);
	if (size < (ssize_t)sizeof(request) || reply->nlmsg_type != RTM_NEWLINK)
		return (struct span){};
	return (struct span){ IFLA_RTA(NLMSG_DATA(reply)), size - sizeof(request) };
}

static void check_state(struct doctor *doctor, const char *interface, struct span settings)
{
	static const struct {
		enum verdict verdict;
		const char *name;
	} troubles[] = {
		[CAN_STATE_ERROR_WARNING] = { VERDICT_WARNING, "counting errors" },
		[CAN_STATE_ERROR_PASSIVE] = { VERDICT_PROBLEM, "error-passive" },
		[CAN_STATE_BUS_OFF] = { VERDICT_PROBLEM, "bus-off" },
	};
	uint32_t state = find_u32(settings, IFLA_CAN_STATE, CAN_STATE_STOPPED);
	/* It is the first member of struct can_bittiming. */
	uint32_t bitrate = find_u32(settings, IFLA_CAN_BITTIMING, 0);

	if (state == CAN_STATE_ERROR_ACTIVE)
		doctor_report(doctor, VERDICT_OK, "can-state", "error-active at %u bit/s", bitrate);
	else if (state < ARRAY_SIZE(troubles))
		doctor_report(doctor, troubles[state].verdict, "can-state",
			      "%s is %s; check that the drives have power and run at %u bit/s, and "
			      "that the cable has 120 ohms at both ends",
			      interface, troubles[state].name, bitrate);
	else
		doctor_report(doctor, VERDICT_PROBLEM, "can-state",
			      "%s is stopped; run `ip link set %s up`", interface, interface);
}

static void check_restart(struct doctor *doctor, const char *interface, struct span settings)
{
	uint32_t restart_ms = find_u32(settings, IFLA_CAN_RESTART_MS, 0);

	if (restart_ms)
		doctor_report(doctor, VERDICT_OK, "can-restart", "%u ms after a bus-off",
			      restart_ms);
	else
		doctor_report(
			doctor, VERDICT_WARNING, "can-restart",
			"%s stays off the bus after a bus-off; set `restart = 100ms` for the bus",
			interface);
}

void doctor_check_can(struct doctor *doctor, const char *interface)
{
	struct nlmsghdr reply[REPLY_SIZE / sizeof(struct nlmsghdr)];
	struct span info = find(get_link(interface, reply), IFLA_LINKINFO);
	struct span kind = find(info, IFLA_INFO_KIND);

	/* A virtual interface is of another kind, and has no controller. */
	if (kind.size != sizeof("can") || memcmp(kind.data, "can", sizeof("can")) != 0)
		return;
	check_state(doctor, interface, find(info, IFLA_INFO_DATA));
	check_restart(doctor, interface, find(info, IFLA_INFO_DATA));
}
