// SPDX-License-Identifier: GPL-2.0-or-later
#include <arpa/inet.h>
#include <errno.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include "ether.h"

#define SLOT_SIZE 2048
#define SLOTS	  512
#define RING_SIZE (SLOT_SIZE * SLOTS)
#define RELINK_NS (100 * NS_PER_MS)

static int query_interface(struct sim_ether *ether, unsigned long request, struct ifreq *ifr)
{
	memset(ifr, 0, sizeof(*ifr));
	snprintf(ifr->ifr_name, sizeof(ifr->ifr_name), "%s", ether->interface);
	return ioctl(ether->watch.fd, request, ifr) ? -errno : 0;
}

static int bind_interface(struct sim_ether *ether)
{
	struct sockaddr_ll address = {
		.sll_family = AF_PACKET,
		.sll_protocol = htons(ether->ethertype),
	};
	struct packet_mreq promiscuous = { .mr_type = PACKET_MR_PROMISC };
	struct ifreq ifr;
	int err;

	err = query_interface(ether, SIOCGIFINDEX, &ifr);
	if (err)
		return err;
	address.sll_ifindex = ifr.ifr_ifindex;
	promiscuous.mr_ifindex = ifr.ifr_ifindex;
	if (bind(ether->watch.fd, (struct sockaddr *)&address, sizeof(address)))
		return -errno;
	if (setsockopt(ether->watch.fd, SOL_PACKET, PACKET_ADD_MEMBERSHIP, &promiscuous,
		       sizeof(promiscuous)))
		return -errno;
	return 0;
}

static void relink(struct sim_timer *timer)
{
	struct sim_ether *ether = container_of(timer, struct sim_ether, relink);
	struct ifreq ifr;

	if (query_interface(ether, SIOCGIFFLAGS, &ifr) || !(ifr.ifr_flags & IFF_UP) ||
	    bind_interface(ether))
		sim_timer_after(timer, RELINK_NS);
}

static void link_failed(struct sim_ether *ether)
{
	if (!ether->relink.armed)
		sim_timer_after(&ether->relink, RELINK_NS);
}

static bool receive_one(struct sim_ether *ether)
{
	uint8_t *slot = ether->ring + (size_t)ether->next * SLOT_SIZE;
	struct tpacket2_hdr *header = (void *)slot;

	if (!(__atomic_load_n(&header->tp_status, __ATOMIC_ACQUIRE) & TP_STATUS_USER))
		return false;
	ether->stamp_ns = sim_now_from_stamp(header->tp_sec * NS_PER_S + header->tp_nsec);
	ether->receive(ether, slot + header->tp_mac, header->tp_snaplen);
	__atomic_store_n(&header->tp_status, TP_STATUS_KERNEL, __ATOMIC_RELEASE);
	ether->next = (ether->next + 1) % SLOTS;
	return true;
}

static void drain(struct sim_watch *watch)
{
	struct sim_ether *ether = container_of(watch, struct sim_ether, watch);
	socklen_t size = sizeof(int);
	unsigned int count = 0;
	int err;

	while (count < SLOTS && receive_one(ether))
		count++;

	/* A link that went down keeps the socket readable until the error is fetched. */
	if (!count && !getsockopt(watch->fd, SOL_SOCKET, SO_ERROR, &err, &size) && err)
		link_failed(ether);
}

static int map_ring(struct sim_ether *ether)
{
	const unsigned int page = (unsigned int)getpagesize();
	const struct tpacket_req request = {
		.tp_block_size = page,
		.tp_block_nr = RING_SIZE / page,
		.tp_frame_size = SLOT_SIZE,
		.tp_frame_nr = SLOTS,
	};
	const int version = TPACKET_V2;
	const int fd = ether->watch.fd;
	void *ring;

	if (setsockopt(fd, SOL_PACKET, PACKET_VERSION, &version, sizeof(version)) ||
	    setsockopt(fd, SOL_PACKET, PACKET_RX_RING, &request, sizeof(request)))
		return -errno;
	ring = mmap(NULL, RING_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	if (ring == MAP_FAILED)
		return -errno;
	ether->ring = ring;
	return 0;
}

int sim_ether_open(struct sim_ether *ether, const char *interface, uint16_t ethertype)
{
	int err;

	ether->interface = interface;
	ether->ethertype = ethertype;
	ether->relink.expired = relink;
	ether->watch.readable = drain;
	ether->watch.fd = socket(AF_PACKET, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (ether->watch.fd < 0)
		return -errno;

	err = map_ring(ether);
	if (!err)
		err = bind_interface(ether);
	if (!err)
		err = sim_watch_add(&ether->watch);
	if (err)
		sim_ether_close(ether);
	return err;
}

void sim_ether_close(struct sim_ether *ether)
{
	sim_timer_stop(&ether->relink);
	sim_watch_remove(&ether->watch);
	if (ether->ring)
		munmap(ether->ring, RING_SIZE);
	ether->ring = NULL;
	close(ether->watch.fd);
	ether->watch.fd = -1;
}

void sim_ether_send(struct sim_ether *ether, const void *frame, size_t len)
{
	if (send(ether->watch.fd, frame, len, 0) < 0 && (errno == ENETDOWN || errno == ENXIO))
		link_failed(ether);
}
