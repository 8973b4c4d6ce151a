// SPDX-License-Identifier: GPL-2.0-or-later
/* The POWERLINK segment: hands each frame to the nodes that it concerns. */
#include <errno.h>
#include <string.h>

#include "cn.h"
#include "front.h"

#define CUT_LENGTH   20
#define FOREIGN_NODE 253
#define SEGMENT_MIN  8

static const uint8_t stranger_mac[EPL_MAC_SIZE] = { 0x02, 0x53, 0x49, 0x4d, 0xff, 0xf0 };

static size_t begin_frame(uint8_t *frame, const uint8_t *mac, enum epl_type type,
			  uint8_t destination, uint8_t source)
{
	static const uint8_t multicast[] = { 0x01, 0x11, 0x1e, 0x00, 0x00 };
	static const uint8_t groups[] = {
		[EPL_SOC] = 1, [EPL_PRES] = 2, [EPL_SOA] = 3, [EPL_ASND] = 4
	};

	memset(frame, 0, EPL_FRAME_MIN);
	memcpy(frame, multicast, sizeof(multicast));
	frame[sizeof(multicast)] = groups[type];
	memcpy(frame + EPL_SOURCE_MAC, mac, EPL_MAC_SIZE);
	frame[EPL_ETHERTYPE_AT] = EPL_ETHERTYPE >> 8;
	frame[EPL_ETHERTYPE_AT + 1] = EPL_ETHERTYPE & 0xff;
	frame[EPL_TYPE] = type;
	frame[EPL_DESTINATION] = destination;
	frame[EPL_SOURCE] = source;
	return EPL_FRAME_MIN;
}

size_t cn_frame_begin(const struct cn *cn, uint8_t *frame, enum epl_type type, uint8_t destination)
{
	return begin_frame(frame, cn->mac, type, destination, (uint8_t)cn->node->address);
}

void cn_send(struct cn *cn, enum sim_traffic traffic, const uint8_t *frame, size_t len)
{
	sim_node_send(cn->node, traffic, frame, MAX(len, EPL_FRAME_MIN));
}

static uint64_t earlier_trip(uint64_t trip_ns, const struct cn *cn)
{
	return cn->trip_ns ? MIN(trip_ns, cn->trip_ns) : trip_ns;
}

/* One timer watches over all nodes, so that a cycle costs no timer work for each of them. */
static void watch_until(struct cn_bus *segment, uint64_t trip_ns)
{
	if (trip_ns == UINT64_MAX)
		sim_timer_stop(&segment->supervision);
	else
		sim_timer_at(&segment->supervision, trip_ns);
}

static void supervise(struct sim_timer *timer)
{
	struct cn_bus *segment = container_of(timer, struct cn_bus, supervision);
	uint64_t trip_ns = UINT64_MAX;
	struct sim_node *node;

	sim_for_each_node(node, segment->bus) {
		cn_supervise(node->priv);
		trip_ns = earlier_trip(trip_ns, node->priv);
	}
	watch_until(segment, trip_ns);
}

static void start_cycle(struct cn_bus *segment, const uint8_t *frame, size_t len, uint64_t time_ns)
{
	uint64_t trip_ns = UINT64_MAX;
	struct sim_node *node;

	segment->soc_ns = time_ns;
	segment->soc_number++;
	segment->isochronous = true;
	segment->mn_may_send = false;
	sim_for_each_node(node, segment->bus) {
		sim_node_receive(node, SIM_CYCLIC, frame, len);
		trip_ns = earlier_trip(trip_ns, node->priv);
	}
	watch_until(segment, trip_ns);
}

/* The order of frames is judged here, before any injected fault has disturbed it. */
static void deliver(struct sim_bus *bus, uint8_t address, enum sim_traffic traffic,
		    const uint8_t *frame, size_t len, const char *violation)
{
	const bool all = address == EPL_NODE_BROADCAST;
	struct sim_node *node = all ? bus->nodes : bus->by_address[address];

	for (; node; node = all ? node->next : node->next_at_address) {
		if (violation)
			sim_drive_violation(node->drive, "%s", violation);
		sim_node_receive(node, traffic, frame, len);
	}
}

void sim_powerlink_input(struct sim_bus *bus, const uint8_t *frame, size_t len, uint64_t time_ns)
{
	struct cn_bus *segment = bus->priv;
	const bool may_poll = segment->isochronous || !segment->soc_number;

	if (len < EPL_SOA_END || frame[EPL_SOURCE] != EPL_NODE_MN)
		return;
	switch (frame[EPL_TYPE]) {
	case EPL_SOC:
		start_cycle(segment, frame, len, time_ns);
		break;
	case EPL_PREQ:
		deliver(bus, frame[EPL_DESTINATION], SIM_CYCLIC, frame, len,
			may_poll ? NULL : "a PReq comes in the asynchronous phase");
		break;
	case EPL_SOA:
		segment->isochronous = false;
		segment->mn_may_send = frame[EPL_SOA_TARGET] == EPL_NODE_MN;
		if (segment->sleepers)
			deliver(bus, EPL_NODE_BROADCAST, SIM_ACYCLIC, frame, len, NULL);
		else if (frame[EPL_SOA_SERVICE] != EPL_NO_SERVICE)
			deliver(bus, frame[EPL_SOA_TARGET], SIM_ACYCLIC, frame, len, NULL);
		break;
	case EPL_ASND:
		deliver(bus, frame[EPL_DESTINATION], SIM_ACYCLIC, frame, len,
			segment->mn_may_send ? NULL : "the MN sends an ASnd that no SoA announced");
		segment->mn_may_send = false;
		break;
	}
}

static void from_socket(struct sim_ether *ether, const uint8_t *frame, size_t len)
{
	struct cn_bus *segment = container_of(ether, struct cn_bus, ether);

	sim_powerlink_input(segment->bus, frame, len, ether->stamp_ns);
}

static int open_bus(struct sim_bus *bus)
{
	struct cn_bus *segment = bus->priv;

	segment->bus = bus;
	segment->ether.receive = from_socket;
	return sim_ether_open(&segment->ether, bus->interface, EPL_ETHERTYPE);
}

static void close_bus(struct sim_bus *bus)
{
	struct cn_bus *segment = bus->priv;

	sim_ether_close(&segment->ether);
}

static int attach(struct sim_node *node)
{
	struct cn_bus *segment = node->bus->priv;
	struct cn *cn = node->priv;

	segment->bus = node->bus;
	segment->supervision.expired = supervise;
	cn->node = node;
	cn->segment_max = CN_SEGMENT_MAX;
	cn_init(cn);
	return 0;
}

static int option(struct sim_node *node, const char *key, const char *value)
{
	struct cn *cn = node->priv;
	int64_t size;

	if (!strcmp(key, "ready")) {
		cn->ready_delay_set = true;
		return sim_parse_duration(value, &cn->ready_delay_ns);
	}
	if (strcmp(key, "sdo-segment") != 0)
		return -ENOENT;
	if (sim_parse_int(value, SEGMENT_MIN, CN_SEGMENT_MAX, &size))
		return -EINVAL;
	cn->segment_max = (unsigned int)size;
	return 0;
}

static void power(struct sim_node *node, bool on)
{
	struct cn_bus *segment = node->bus->priv;

	cn_power(node->priv, on);
	if (!on)
		supervise(&segment->supervision);
}

static void receive(struct sim_node *node, const void *frame, size_t len)
{
	struct cn_bus *segment = node->bus->priv;
	struct cn *cn = node->priv;

	cn_receive(cn, frame, len);

	/* A late SoC arrives outside start_cycle(). */
	if (cn->trip_ns && !segment->supervision.armed)
		watch_until(segment, cn->trip_ns);
}

static void transmit(struct sim_node *node, const void *frame, size_t len)
{
	struct cn_bus *segment = node->bus->priv;

	sim_ether_send(&segment->ether, frame, len);
}

static size_t cut(void *frame, size_t len)
{
	return MIN(len, CUT_LENGTH);
}

/* A diagnostic node's frames, and between them frames of another protocol. */
static void send_foreign(struct sim_node *node, unsigned int n)
{
	uint8_t frame[EPL_FRAME_MIN];

	begin_frame(frame, stranger_mac, n % 2 ? EPL_PRES : EPL_ASND, EPL_NODE_BROADCAST,
		    FOREIGN_NODE);
	if (n % 3 == 0) {
		memset(frame, 0xff, EPL_MAC_SIZE);
		frame[EPL_ETHERTYPE_AT + 1] = 0xb5; /* 88B5h, for local experiments */
	}
	node->bus->front->transmit(node, frame, sizeof(frame));
}

static void send_as_master(struct sim_node *node, unsigned int n)
{
	uint8_t frame[EPL_FRAME_MIN];

	begin_frame(frame, stranger_mac, EPL_SOC, EPL_NODE_BROADCAST, EPL_NODE_MN);
	node->bus->front->transmit(node, frame, sizeof(frame));
	begin_frame(frame, stranger_mac, EPL_SOA, EPL_NODE_BROADCAST, EPL_NODE_MN);
	frame[EPL_STATE] = NMT_CS_OPERATIONAL;
	frame[EPL_SOA_VERSION] = EPL_VERSION;
	node->bus->front->transmit(node, frame, sizeof(frame));
}

static void show(struct sim_node *node, struct sim_report *report)
{
	const struct cn_bus *segment = node->bus->priv;
	const struct cn *cn = node->priv;

	sim_report_bool(report, "operational", cn->state == NMT_CS_OPERATIONAL);
	sim_report_text(report, "bus_state", cn_state_name(cn));
	sim_report_int(report, "bus_cycle", (int64_t)segment->soc_number);
	sim_report_int(report, "bus_starts", (int64_t)cn->starts);
	sim_report_int(report, "bus_resets", (int64_t)cn->resets);
	sim_report_int(report, "cycle_us", (int64_t)(cn->cycle_ns / NS_PER_US));
	sim_report_int(report, "soc_tolerance_ns", cn->values[CN_SOC_TOLERANCE_NS]);
	sim_report_int(report, "soc_threshold", cn->values[CN_SOC_LOSS_THRESHOLD]);
	sim_report_int(report, "preq_threshold", cn->values[CN_PREQ_LOSS_THRESHOLD]);
	sim_report_int(report, "soc_losses", cn->values[CN_SOC_LOSSES]);
	sim_report_int(report, "preq_losses", cn->values[CN_PREQ_LOSSES]);
	sim_report_int(report, "preq_bytes", cn->mappings[CN_RX].size);
	sim_report_int(report, "pres_bytes", cn->mappings[CN_TX].size);
	sim_report_bool(report, "error_signalling", cn->signalling);
	sim_report_bool(report, "sdo_open", cn->sdo.state == SDO_OPEN);
}

const struct sim_front sim_powerlink_front = {
	.name = "powerlink",
	.address_min = 1,
	.address_max = EPL_NODE_MAX,
	.oldest = SIM_SG5,
	.bus_size = sizeof(struct cn_bus),
	.node_size = sizeof(struct cn),
	.open = open_bus,
	.close = close_bus,
	.attach = attach,
	.option = option,
	.power = power,
	.receive = receive,
	.transmit = transmit,
	.cut = cut,
	.send_foreign = send_foreign,
	.send_as_master = send_as_master,
	.show = show,
};
