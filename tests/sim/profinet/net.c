// SPDX-License-Identifier: GPL-2.0-or-later
/* As much Ethernet, ARP, IPv4 and UDP as a device needs for its RPC. */
#include <net/if_arp.h>
#include <netinet/in.h>
#include <netinet/ip.h>
#include <string.h>

#include "profinet.h"

#define IP_HEADER_BYTES	   20U
#define UDP_HEADER_BYTES   8U
#define VERSION_AND_LENGTH 0x45

void pn_frame_begin(const struct pn_node *pn, struct pn_writer *frame, const uint8_t *destination,
		    uint16_t tag, uint16_t ethertype)
{
	pn_put_bytes(frame, destination, ETH_ALEN);
	pn_put_bytes(frame, pn->mac, ETH_ALEN);
	if (tag && pn->settings.vlan) {
		pn_put16(frame, ETH_P_8021Q);
		pn_put16(frame, tag);
	}
	pn_put16(frame, ethertype);
}

void pn_frame_send(struct pn_node *pn, struct pn_writer *frame, uint64_t delay_ns)
{
	if (frame->len < ETH_ZLEN)
		pn_put_zeros(frame, ETH_ZLEN - frame->len);
	sim_node_send_after(pn->node, delay_ns, frame->bytes, frame->len);
}

void pn_arp_receive(struct pn_node *pn, struct pn_reader *packet)
{
	uint8_t bytes[ETH_ZLEN], sender[ETH_ALEN];
	struct pn_writer frame = PN_WRITER(bytes);
	struct pn_reader formats = pn_get_part(packet, 6);
	uint16_t operation = pn_get16(packet);
	uint32_t sender_ip;

	pn_get_bytes(packet, sender, sizeof(sender));
	sender_ip = pn_get32(packet);
	pn_get_part(packet, ETH_ALEN);
	if (pn_get32(packet) != pn->address.ip || !pn->address.ip || operation != ARPOP_REQUEST)
		return;

	pn_frame_begin(pn, &frame, sender, 0, ETH_P_ARP);
	pn_put_bytes(&frame, formats.at, formats.left);
	pn_put16(&frame, ARPOP_REPLY);
	pn_put_bytes(&frame, pn->mac, ETH_ALEN);
	pn_put32(&frame, pn->address.ip);
	pn_put_bytes(&frame, sender, ETH_ALEN);
	pn_put32(&frame, sender_ip);
	pn_frame_send(pn, &frame, 0);
}

/* The UDP checksum is not verified: veth leaves it unfinished. */
void pn_ip_receive(struct pn_node *pn, const uint8_t *source, struct pn_reader *packet)
{
	size_t header_len = 4U * (pn_get8(packet) & 0x0f);
	struct pn_peer peer = { 0 };
	struct pn_reader datagram;
	uint16_t fragment, port, len;
	uint8_t protocol;

	pn_get_part(packet, 5);
	fragment = pn_get16(packet);
	pn_get8(packet);
	protocol = pn_get8(packet);
	pn_get16(packet);
	peer.ip = pn_get32(packet);
	if (pn_get32(packet) != pn->address.ip || !pn->address.ip || protocol != IPPROTO_UDP ||
	    header_len < IP_HEADER_BYTES)
		return;
	if (fragment & (IP_MF | IP_OFFMASK)) {
		pn_refuse(pn, SIM_VIOLATION, "an IP fragment: an RPC packet must fit one frame");
		return;
	}
	if (((peer.ip ^ pn->address.ip) & pn->address.mask) && !pn->address.gateway) {
		pn_refuse(pn, SIM_VIOLATION,
			  "the caller is outside the subnet, and there is no gateway");
		return;
	}

	pn_get_part(packet, header_len - IP_HEADER_BYTES);
	memcpy(peer.mac, source, ETH_ALEN);
	peer.port = pn_get16(packet);
	port = pn_get16(packet);
	len = pn_get16(packet);
	pn_get16(packet);
	datagram = pn_get_part(packet, (size_t)len - UDP_HEADER_BYTES);
	if (packet->overrun)
		pn_refuse(pn, SIM_BLAMELESS, "a UDP datagram is cut short");
	else
		pn_rpc_receive(pn, &peer, port, &datagram);
}

static uint16_t checksum(const uint8_t *bytes, size_t len, uint32_t sum)
{
	for (size_t i = 0; i < len; i++)
		sum += i % 2 ? bytes[i] : (uint32_t)bytes[i] << 8;
	while (sum >> 16)
		sum = (sum & 0xffff) + (sum >> 16);
	return (uint16_t)~sum;
}

void pn_udp_send(struct pn_node *pn, const struct pn_peer *to, uint16_t from_port,
		 const uint8_t *data, size_t len)
{
	const size_t ip = ETH_HLEN, addresses = ip + 12, udp = ip + IP_HEADER_BYTES;
	uint16_t udp_len = (uint16_t)(UDP_HEADER_BYTES + len);
	uint8_t bytes[ETH_FRAME_LEN];
	struct pn_writer frame = PN_WRITER(bytes);
	uint16_t sum;

	pn_frame_begin(pn, &frame, to->mac, 0, ETH_P_IP);
	pn_put16(&frame, VERSION_AND_LENGTH << 8);
	pn_put16(&frame, IP_HEADER_BYTES + udp_len);
	pn_put32(&frame, IP_DF);
	pn_put16(&frame, IPDEFTTL << 8 | IPPROTO_UDP);
	pn_put16(&frame, 0);
	pn_put32(&frame, pn->address.ip);
	pn_put32(&frame, to->ip);
	pn_patch16(&frame, ip + 10, checksum(bytes + ip, IP_HEADER_BYTES, 0));

	pn_put16(&frame, from_port);
	pn_put16(&frame, to->port);
	pn_put16(&frame, udp_len);
	pn_put16(&frame, 0);
	pn_put_bytes(&frame, data, len);
	sum = checksum(bytes + addresses, frame.len - addresses, IPPROTO_UDP + udp_len);
	pn_patch16(&frame, udp + 6, sum ?: 0xffff);
	pn_frame_send(pn, &frame, 0);
}
