// SPDX-License-Identifier: GPL-2.0-or-later
/* Sets a CAN interface's bit rate and its restart after a bus-off. */
#include <errno.h>
#include <inttypes.h>
#include <net/if.h>
#include <net/if_arp.h>
#include <netlink/route/link.h>
#include <netlink/route/link/can.h>

#include "base/failure.h"
#include "base/log.h"
#include "bus/can/can.h"
#include "core/bus.h"

/* The kernel reports the rate that the controller's clock really gives. */
#define BITRATE_TOLERANCE_PERMILLE 5

static void socket_free(struct nl_sock **socket)
{
	nl_socket_free(*socket);
}

static void link_put(struct rtnl_link **link)
{
	rtnl_link_put(*link);
}

static bool is_set_up(struct rtnl_link *link, const struct can_settings *settings)
{
	uint32_t bitrate, restart_ms;

	if (rtnl_link_can_get_bitrate(link, &bitrate) ||
	    rtnl_link_can_get_restart_ms(link, &restart_ms))
		return false;
	return restart_ms == settings->restart_ms &&
	       llabs((long long)bitrate - settings->bitrate) * 1000 <=
		       (long long)settings->bitrate * BITRATE_TOLERANCE_PERMILLE;
}

/* These return libnl's error numbers. */
static int set_down(struct nl_sock *socket, struct rtnl_link *link)
{
	__cleanup(link_put) struct rtnl_link *change = rtnl_link_alloc();

	if (!change)
		return -NLE_NOMEM;
	rtnl_link_unset_flags(change, IFF_UP);
	return rtnl_link_change(socket, link, change, 0);
}

static int set_timing(struct nl_sock *socket, struct rtnl_link *link,
		      const struct can_settings *settings)
{
	__cleanup(link_put) struct rtnl_link *change = rtnl_link_alloc();
	int err;

	if (!change)
		return -NLE_NOMEM;
	err = rtnl_link_set_type(change, "can");
	err = err ?: rtnl_link_can_set_bitrate(change, settings->bitrate);
	err = err ?: rtnl_link_can_set_restart_ms(change, settings->restart_ms);
	return err ?: rtnl_link_change(socket, link, change, 0);
}

int can_setup_interface(struct bus *bus)
{
	__cleanup(socket_free) struct nl_sock *socket = nl_socket_alloc();
	__cleanup(link_put) struct rtnl_link *link = NULL;
	const struct can_settings *settings = bus->config->settings;
	const char *name = bus->config->interface;
	int err;

	if (!socket)
		return -ENOMEM;
	err = nl_connect(socket, NETLINK_ROUTE) ?: rtnl_link_get_kernel(socket, 0, name, &link);
	if (err == -NLE_NODEV || err == -NLE_OBJ_NOTFOUND)
		return interface_set_up(name);
	if (err)
		return fail(-EIO, "cannot look at %s: %s", name, nl_geterror(err));
	if (rtnl_link_get_arptype(link) != ARPHRD_CAN)
		return fail(-EMEDIUMTYPE, "%s is not a CAN interface; name one such as can0", name);

	/* A virtual interface has no timing, and a serial adapter's is set with its line. */
	if (!rtnl_link_is_can(link) || is_set_up(link, settings))
		return interface_set_up(name);

	err = set_down(socket, link) ?: set_timing(socket, link, settings);
	if (err)
		return fail(-EIO,
			    "cannot set %s to %" PRIu32 " bit/s and a restart after %" PRIu32
			    " ms: %s; check that its controller can do both, or set restart = off",
			    name, settings->bitrate, settings->restart_ms, nl_geterror(err));
	log_bus(LOG_INFO, bus, "set %s to %" PRIu32 " bit/s", name, settings->bitrate);
	return interface_set_up(name);
}
