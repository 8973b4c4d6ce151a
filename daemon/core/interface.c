// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <net/if.h>
#include <netlink/route/link.h>

#include "base/failure.h"
#include "core/bus_type.h"

int interface_set_up(const char *name)
{
	struct rtnl_link *link = NULL, *change = rtnl_link_alloc();
	struct nl_sock *socket = nl_socket_alloc();
	int ret = -NLE_NOMEM;

	if (socket && change)
		ret = nl_connect(socket, NETLINK_ROUTE) ?:
			      rtnl_link_get_kernel(socket, 0, name, &link);
	if (ret == 0 && !(rtnl_link_get_flags(link) & IFF_UP)) {
		rtnl_link_set_flags(change, IFF_UP);
		ret = rtnl_link_change(socket, link, change, 0);
	}
	rtnl_link_put(link);
	rtnl_link_put(change);
	nl_socket_free(socket);

	if (ret == -NLE_NODEV || ret == -NLE_OBJ_NOTFOUND)
		return fail(-ENODEV, "there is no interface %s; take a name from `ip link`", name);
	if (ret < 0)
		return fail(-ENETDOWN, "cannot bring %s up: %s", name, nl_geterror(ret));
	return 0;
}
