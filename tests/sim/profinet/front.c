// SPDX-License-Identifier: GPL-2.0-or-later
/* The PROFINET front: the sockets, and the way of each frame to its device. */
#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>

#include "profinet.h"

#define LINMOT_VENDOR	    0x01cd
#define FOREIGN_VENDOR	    0xfa4e
#define FIRST_CYCLIC_ID	    0x8000
#define LAST_CYCLIC_ID	    0xf7ff
#define DEFAULT_RESPONSE_NS (200 * NS_PER_US)
/* Where a real device answered from. */
#define DEFAULT_RPC_PORT 49158

static const uint16_t ethertypes[] = { ETH_P_PROFINET, ETH_P_IP, ETH_P_ARP };
static const uint8_t broadcast[ETH_ALEN] = { 0xff, 0xff, 0xff, 0xff, 0xff, 0xff };
static const uint8_t identify_group[ETH_ALEN] = { 0x01, 0x0e, 0xcf, 0x00, 0x00, 0x00 };
static const uint8_t stranger[ETH_ALEN] = { 0x02, 0xfa, 0x4e, 0x00, 0x00, 0x01 };

uint16_t pn_vendor(const struct pn_node *pn)
{
	return sim_drive_identity(pn->drive)->foreign ? FOREIGN_VENDOR : LINMOT_VENDOR;
}

static bool is_cyclic(uint16_t frame_id)
{
	return frame_id >= FIRST_CYCLIC_ID && frame_id <= LAST_CYCLIC_ID;
}

void pn_bus_receive(struct sim_bus *bus, const uint8_t *frame, size_t len)
{
	struct pn_reader in = { .at = frame, .left = len };
	struct sim_node *node;
	bool cyclic, for_all;

	pn_get_part(&in, 2 * ETH_ALEN);
	cyclic = pn_get16(&in) == ETH_P_PROFINET && is_cyclic(pn_get16(&in));
	if (in.overrun || len > ETH_FRAME_LEN)
		return;
	for_all = !memcmp(frame, broadcast, ETH_ALEN) || !memcmp(frame, identify_group, ETH_ALEN);
	sim_for_each_node(node, bus) {
		const struct pn_node *pn = node->priv;

		if (for_all || !memcmp(frame, pn->mac, ETH_ALEN))
			sim_node_receive(node, cyclic ? SIM_CYCLIC : SIM_ACYCLIC, frame, len);
	}
}

static void receive_real_time(struct pn_node *pn, const uint8_t *frame, struct pn_reader *in)
{
	const uint8_t *source = frame + ETH_ALEN;
	uint16_t id = pn_get16(in);

	if (id == PN_DCP_IDENTIFY && !memcmp(frame, identify_group, ETH_ALEN))
		pn_dcp_receive(pn, source, id, in);
	if (memcmp(frame, pn->mac, ETH_ALEN) != 0)
		return;
	if (is_cyclic(id))
		pn_cyclic_receive(pn, source, id, in);
	else if (id == PN_ALARM_HIGH || id == PN_ALARM_LOW)
		pn_alarm_receive(pn, source, id, in);
	else if (id == PN_DCP_GET_SET || id == PN_DCP_IDENTIFY)
		pn_dcp_receive(pn, source, id, in);
}

static void receive(struct sim_node *node, const void *frame, size_t len)
{
	struct pn_reader in = { .at = frame, .left = len };

	pn_get_part(&in, 2 * ETH_ALEN);
	switch (pn_get16(&in)) {
	case ETH_P_PROFINET:
		receive_real_time(node->priv, frame, &in);
		break;
	case ETH_P_IP:
		pn_ip_receive(node->priv, (const uint8_t *)frame + ETH_ALEN, &in);
		break;
	case ETH_P_ARP:
		pn_arp_receive(node->priv, &in);
		break;
	default:
		break;
	}
}

static void transmit(struct sim_node *node, const void *frame, size_t len)
{
	const struct pn_bus *segment = node->bus->priv;

	segment->output(node->bus, frame, len);
}

static size_t cut(void *frame, size_t len)
{
	return MAX(len / 2, ETH_HLEN + 4);
}

static void link_receive(struct sim_ether *ether, const uint8_t *frame, size_t len)
{
	pn_bus_receive(container_of(ether, struct pn_link, ether)->bus, frame, len);
}

static void link_output(struct sim_bus *bus, const uint8_t *frame, size_t len)
{
	struct pn_bus *segment = bus->priv;

	sim_ether_send(&segment->links[0].ether, frame, len);
}

static void close_bus(struct sim_bus *bus)
{
	struct pn_bus *segment = bus->priv;

	while (segment->open_links)
		sim_ether_close(&segment->links[--segment->open_links].ether);
}

static int open_bus(struct sim_bus *bus)
{
	struct pn_bus *segment = bus->priv;

	for (size_t i = 0; i < ARRAY_SIZE(ethertypes); i++) {
		struct pn_link *link = &segment->links[i];
		int ret;

		link->bus = bus;
		link->ether.receive = link_receive;
		ret = sim_ether_open(&link->ether, bus->interface, ethertypes[i]);
		if (ret) {
			close_bus(bus);
			return ret;
		}
		segment->open_links++;
	}
	segment->output = link_output;
	return 0;
}

/* The orders are those that chapter 4 gives for an S7, and the default of 11.3. */
static int attach(struct sim_node *node)
{
	struct pn_node *pn = node->priv;
	struct sim_node *other;

	pn->node = node;
	pn->drive = node->drive;
	pn->settings = (struct pn_settings){
		.bytes_reversed = true,
		.words_reversed = true,
		.diagnosis = PN_DIAGNOSIS_LOW,
		.rpc_port = DEFAULT_RPC_PORT,
		.vlan = true,
		.response_ns = DEFAULT_RESPONSE_NS,
	};
	if (pn_name_valid(node->name, strlen(node->name)))
		snprintf(pn->stored.name, sizeof(pn->stored.name), "%s", node->name);
	/* A device is addressed by its name, so that is what a twin shares. */
	sim_for_each_node_at(other, node->bus, node->address) {
		if (other != node)
			memcpy(pn->stored.name, ((struct pn_node *)other->priv)->address.name,
			       sizeof(pn->stored.name));
	}
	pn_rpc_init(pn);
	pn_ar_init(pn);
	pn_cyclic_init(pn);
	pn_alarms_reset(pn);
	return 0;
}

static void power(struct sim_node *node, bool on)
{
	struct pn_node *pn = node->priv;
	struct pn_writer mac = PN_WRITER(pn->mac);

	pn_ar_abort(pn, PN_ABORT_POWER, "the drive went down");
	sim_timer_stop(&pn->rpc.timer);
	if (!on)
		return;
	pn_put16(&mac, 0x0253);
	pn_put32(&mac, sim_drive_identity(pn->drive)->serial);
	pn->address = pn->stored;
	pn->record = 0;
	pn->rpc.response_len = 0;
	pn->rpc.boot_time++;
	sim_drive_name_error(pn->drive, 0xc3, "IO Err: Connection lost");
}

static size_t stranger_frame(uint8_t *bytes, const uint8_t *destination, uint16_t frame_id,
			     const uint8_t *pdu, size_t len)
{
	struct pn_writer frame = { .bytes = bytes, .size = ETH_ZLEN };

	pn_put_bytes(&frame, destination, ETH_ALEN);
	pn_put_bytes(&frame, stranger, ETH_ALEN);
	pn_put16(&frame, ETH_P_PROFINET);
	pn_put16(&frame, frame_id);
	pn_put_bytes(&frame, pdu, len);
	pn_put_zeros(&frame, ETH_ZLEN - frame.len);
	return frame.len;
}

/* Cyclic frames of strangers, some with the frame ID that the controller expects of this device. */
static void send_foreign(struct sim_node *node, unsigned int n)
{
	const uint8_t pdu[44] = { [40] = (uint8_t)(n >> 3), (uint8_t)(n << 5), 0x35 };
	const struct pn_node *pn = node->priv;
	uint16_t id = n % 2 ? pn->ar.iocrs[PN_INPUT].frame_id : 0;
	uint8_t bytes[ETH_ZLEN];

	transmit(node, bytes,
		 stranger_frame(bytes, broadcast, id ?: FIRST_CYCLIC_ID + n % 0x1000, pdu,
				sizeof(pdu)));
}

/* Another controller sends this device outputs, and looks for all devices once a second. */
static void send_as_master(struct sim_node *node, unsigned int n)
{
	static const uint8_t identify[] = { 5, 0, 0xfa, 0x4e, 0, 0, 0, 1, 0, 4, 0xff, 0xff, 0, 0 };
	static const uint8_t outputs[44] = { [42] = 0x35 };
	const struct pn_node *pn = node->priv;
	uint8_t bytes[ETH_ZLEN];
	size_t len;

	if (n % 100)
		len = stranger_frame(bytes, pn->mac, pn->ar.iocrs[PN_OUTPUT].frame_id, outputs,
				     sizeof(outputs));
	else
		len = stranger_frame(bytes, identify_group, PN_DCP_IDENTIFY, identify,
				     sizeof(identify));
	transmit(node, bytes, len);
	pn_bus_receive(node->bus, bytes, len);
}

static void show(struct sim_node *node, struct sim_report *report)
{
	static const char *const states[] = {
		[PN_IDLE] = "idle",	    [PN_PARAMETERS] = "parameters",
		[PN_STARTING] = "starting", [PN_READY] = "ready",
		[PN_DATA] = "data",
	};
	const struct pn_node *pn = node->priv;
	const uint8_t *mac = pn->mac;
	char text[SIM_TEXT_SIZE];

	sim_report_bool(report, "operational", pn->state == PN_DATA && pn->outputs_valid);
	sim_report_text(report, "bus_state", node->up ? states[pn->state] : "off");
	sim_report_bool(report, "supervised", pn->hold_timer.armed);
	sim_report_text(report, "station", pn->address.name);
	snprintf(text, sizeof(text), "%02x:%02x:%02x:%02x:%02x:%02x", mac[0], mac[1], mac[2],
		 mac[3], mac[4], mac[5]);
	sim_report_text(report, "mac", text);
	inet_ntop(AF_INET, &(struct in_addr){ htonl(pn->address.ip) }, text, sizeof(text));
	sim_report_text(report, "ip", text);
	sim_report_int(report, "led_flashes", (int64_t)pn->led_flashes);
	sim_report_int(report, "connections", (int64_t)pn->connections);
	sim_report_text(report, "last_abort", pn->last_abort);
	sim_report_int(report, "test_record", pn->record);
	sim_report_int(report, "outputs_dropped", (int64_t)pn->outputs_dropped);
	sim_report_int(report, "alarms_sent", (int64_t)pn->alarms_sent);
	sim_report_int(report, "alarms_acknowledged", (int64_t)pn->alarms_acknowledged);
	sim_refusals_show(&pn->refusals, report);
}

const struct sim_front sim_profinet_front = {
	.name = "profinet",
	.address_min = 1,
	.address_max = 254,
	.bus_size = sizeof(struct pn_bus),
	.node_size = sizeof(struct pn_node),
	.open = open_bus,
	.close = close_bus,
	.bus_option = pn_bus_option,
	.attach = attach,
	.option = pn_option,
	.power = power,
	.receive = receive,
	.transmit = transmit,
	.cut = cut,
	.send_foreign = send_foreign,
	.send_as_master = send_as_master,
	.show = show,
};
