// SPDX-License-Identifier: GPL-2.0-or-later
#include "bus/profinet/net.h"

#include <errno.h>
#include <linux/if_ether.h>
#include <net/if.h>
#include <net/if_arp.h>
#include <netlink/route/addr.h>
#include <netpacket/packet.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/failure.h"
#include "bus/profinet/address.h"
#include "core/netlink.h"

#define VLAN_PRIORITY_SHIFT 13

static int on_frame(sd_event_source *source, int fd, uint32_t events, void *bus)
{
	const struct pn_net *net = ((struct bus *)bus)->state;
	struct sockaddr_ll from = {};
	socklen_t from_size = sizeof(from);
	uint8_t bytes[PN_FRAME_MAX];
	ssize_t size = recvfrom(fd, bytes, sizeof(bytes), 0, (struct sockaddr *)&from, &from_size);
	struct pn_reader frame = { .at = bytes, .left = size };

	if (size > 0 && from.sll_pkttype == PACKET_HOST) {
		net->receivers->search(bus, from.sll_addr, frame);
		net->receivers->alarm(bus, from.sll_addr, frame);
	}
	return 0;
}

static int on_datagram(sd_event_source *source, int fd, uint32_t events, void *bus)
{
	const struct pn_net *net = ((struct bus *)bus)->state;
	struct sockaddr_in from = {};
	socklen_t from_size = sizeof(from);
	uint8_t bytes[PN_FRAME_MAX];
	ssize_t size = recvfrom(fd, bytes, sizeof(bytes), 0, (struct sockaddr *)&from, &from_size);
	struct pn_reader datagram = { .at = bytes, .left = size };
	struct pn_rpc rpc;

	if (size <= 0 || !pn_rpc_parse(datagram, &rpc))
		return 0;
	if (rpc.type == PN_RPC_REQUEST)
		net->receivers->request(bus, &from, &rpc);
	else
		net->receivers->call(bus, &from, &rpc);
	return 0;
}

static int take_ifindex(const struct netlink_message *message, void *ifindex)
{
	*(int *)ifindex = (int)netlink_u32(message, LINMOT_A_IFINDEX);
	return 0;
}

static int add_address(const struct bus *bus, int ifindex)
{
	const struct profinet_bus_settings *settings = bus->config->settings;
	uint32_t ip = htonl(settings->address.ip);
	struct nl_addr *local = nl_addr_build(AF_INET, &ip, sizeof(ip));
	struct rtnl_addr *address = rtnl_addr_alloc();
	struct nl_sock *socket = nl_socket_alloc();
	int ret = -NLE_NOMEM;

	if (local && address && socket) {
		nl_addr_set_prefixlen(local, __builtin_popcount(settings->address.mask));
		rtnl_addr_set_ifindex(address, ifindex);
		ret = rtnl_addr_set_local(address, local);
		ret = ret ?: nl_connect(socket, NETLINK_ROUTE);
		ret = ret ?: rtnl_addr_add(socket, address, NLM_F_EXCL);
	}
	nl_socket_free(socket);
	rtnl_addr_put(address);
	nl_addr_put(local);
	if (ret < 0 && ret != -NLE_EXIST)
		return fail(-ENETDOWN, "cannot give %s the address %s: %s", bus->config->interface,
			    pn_ip_text(settings->address.ip).text, nl_geterror(ret));
	return 0;
}

/* Takes @fd over, which is negative with errno set if it could not be made. */
static int listen_on(struct bus *bus, int fd, const void *address, socklen_t size,
		     sd_event_io_handler_t handler, sd_event_source **source)
{
	int ret = fd < 0 || bind(fd, address, size) < 0 ? -errno : 0;

	ret = ret ?: sd_event_add_io(task_loop(), source, fd, EPOLLIN, handler, bus);
	if (ret >= 0)
		return sd_event_source_set_io_fd_own(*source, true);
	if (fd >= 0)
		close(fd);
	return ret;
}

static int open_frames(struct bus *bus, int ifindex)
{
	struct pn_net *net = bus->state;
	const struct sockaddr_ll address = { .sll_family = AF_PACKET,
					     .sll_protocol = htons(PN_ETHERTYPE),
					     .sll_ifindex = ifindex };
	int fd = socket(AF_PACKET, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	int ret = listen_on(bus, fd, &address, sizeof(address), on_frame, &net->frames);

	if (ret < 0)
		return fail(ret, "cannot open a packet socket: %m; linmotd needs CAP_NET_RAW");
	return 0;
}

/* Nothing but the bus's own interface can reach this socket. */
static int open_datagrams(struct bus *bus, int ifindex)
{
	const struct profinet_bus_settings *settings = bus->config->settings;
	struct pn_net *net = bus->state;
	const struct sockaddr_in address = { .sin_family = AF_INET,
					     .sin_port = htons(PN_RPC_PORT),
					     .sin_addr.s_addr = htonl(settings->address.ip) };
	int fd = socket(AF_INET, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0), ret;

	if (fd >= 0 &&
	    setsockopt(fd, SOL_SOCKET, SO_BINDTOIFINDEX, &ifindex, sizeof(ifindex)) < 0) {
		ret = -errno;
		close(fd);
	} else {
		ret = listen_on(bus, fd, &address, sizeof(address), on_datagram, &net->datagrams);
	}
	if (ret < 0)
		return fail(ret, "cannot listen on UDP port %d: %m; end other PROFINET programs",
			    PN_RPC_PORT);
	return 0;
}

static int read_mac(struct pn_net *net)
{
	struct sockaddr_ll address = {};
	socklen_t size = sizeof(address);

	if (getsockname(sd_event_source_get_io_fd(net->frames), (struct sockaddr *)&address, &size))
		return -errno;
	memcpy(net->mac, address.sll_addr, sizeof(net->mac));
	return 0;
}

int pn_net_open(struct bus *bus)
{
	__autorequest struct nl_msg *request = netlink_new(LINMOT_CMD_BUS_GET, bus->name, NULL);
	struct pn_net *net = bus->state;
	int ifindex = 0, ret = netlink_request(request, take_ifindex, &ifindex);

	if (ret == 0 && !ifindex)
		ret = fail(-ENOLINK, "there is no interface %s; take a name from `ip link`",
			   bus->config->interface);
	ret = ret ?: add_address(bus, ifindex);
	if (ret < 0)
		return ret;
	/* A packet socket stays dead once its interface is gone, even if the index comes back. */
	if (ifindex == net->ifindex) {
		struct sockaddr_ll bound = {};
		socklen_t size = sizeof(bound);

		getsockname(sd_event_source_get_io_fd(net->frames), (struct sockaddr *)&bound,
			    &size);
		if (bound.sll_ifindex == ifindex)
			return read_mac(net);
	}
	pn_net_close(bus);
	ret = open_frames(bus, ifindex) ?: open_datagrams(bus, ifindex);
	if (ret < 0) {
		pn_net_close(bus);
		return ret;
	}
	net->ifindex = ifindex;
	net->next_xid = (uint32_t)task_now_us();
	return read_mac(net);
}

void pn_net_close(struct bus *bus)
{
	struct pn_net *net = bus->state;

	net->frames = sd_event_source_disable_unref(net->frames);
	net->datagrams = sd_event_source_disable_unref(net->datagrams);
	net->ifindex = 0;
}

static int send_on(const struct bus *bus, sd_event_source *source, const struct pn_writer *packet,
		   const void *to, socklen_t size)
{
	int error = ENETDOWN;

	if (packet->failed)
		return fail(-EMSGSIZE, "the request does not fit one frame; choose fewer modules");
	if (source) {
		if (sendto(sd_event_source_get_io_fd(source), packet->bytes, packet->size, 0, to,
			   size) >= 0)
			return 0;
		error = errno;
	}
	return fail(-error, "cannot send on %s: %m; check the interface, and the firewall",
		    bus->config->interface);
}

int pn_net_send_frame(struct bus *bus, const uint8_t *mac, int priority,
		      const struct pn_writer *frame)
{
	struct pn_net *net = bus->state;
	struct sockaddr_ll to = {
		.sll_family = AF_PACKET,
		.sll_protocol = htons(priority == PN_UNTAGGED ? PN_ETHERTYPE : ETH_P_8021Q),
		.sll_ifindex = net->ifindex,
		.sll_halen = PN_MAC_SIZE,
	};
	struct pn_writer packet = {};

	memcpy(to.sll_addr, mac, PN_MAC_SIZE);
	if (priority != PN_UNTAGGED) {
		pn_put16(&packet, priority << VLAN_PRIORITY_SHIFT);
		pn_put16(&packet, PN_ETHERTYPE);
	}
	pn_put_bytes(&packet, frame->bytes, frame->size);
	if (packet.size < ETH_ZLEN - ETH_HLEN)
		pn_put_bytes(&packet, NULL, ETH_ZLEN - ETH_HLEN - packet.size);
	return send_on(bus, net->frames, &packet, &to, sizeof(to));
}

int pn_net_send_rpc(struct bus *bus, const struct sockaddr_in *to, const struct pn_rpc *rpc)
{
	struct pn_net *net = bus->state;
	struct pn_writer datagram = {};

	pn_rpc_put(&datagram, rpc);
	return send_on(bus, net->datagrams, &datagram, to, sizeof(*to));
}

/* If this fails, ARP still finds the device, only later. */
void pn_net_set_neighbour(struct bus *bus, uint32_t ip, const uint8_t *mac)
{
	const struct sockaddr_in address = { .sin_family = AF_INET, .sin_addr.s_addr = htonl(ip) };
	struct arpreq entry = { .arp_ha.sa_family = ARPHRD_ETHER, .arp_flags = ATF_COM };
	struct pn_net *net = bus->state;
	struct ifreq interface = { .ifr_ifindex = net->ifindex };
	int fd = net->datagrams ? sd_event_source_get_io_fd(net->datagrams) : -1;

	if (fd < 0 || ioctl(fd, SIOCGIFNAME, &interface) < 0)
		return;
	memcpy(entry.arp_dev, interface.ifr_name, sizeof(entry.arp_dev));
	memcpy(&entry.arp_pa, &address, sizeof(address));
	memcpy(entry.arp_ha.sa_data, mac, PN_MAC_SIZE);
	ioctl(fd, SIOCSARP, &entry);
}
