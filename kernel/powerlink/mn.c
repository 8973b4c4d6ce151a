// SPDX-License-Identifier: GPL-2.0
/* The managing node's own states and its cycle: SoC, a PReq and a PRes for each node, SoA. */
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>
#include <linux/time64.h>

#include "powerlink/mn.h"

/* Two frames on the wire, and a host that answers at once. */
#define PRES_TIMEOUT_MIN_NS 25000

/* How long the reduced cycle waits for a node that it has invited. */
#define REDUCED_TIMEOUT_NS 500000

/* At 100 Mbit/s. Each frame also has a preamble, a checksum and a gap. */
#define BYTE_NS	       80
#define FRAME_OVERHEAD (8 + 4 + 12)

/* Nodes are configured faster in the reduced cycle, so the first waits this long for the others. */
#define REDUCED_LINGER_NS (500 * NSEC_PER_MSEC)

/* How long another managing node has to be silent, at least. */
#define CONFLICT_NS NSEC_PER_SEC

/* The default of object 1F98h/9. */
#define PRESCALER 2

void linmot_epl_mn_send(struct linmot_epl_mn *mn, struct epl_header *header, size_t size)
{
	header->ethertype = cpu_to_be16(EPL_ETHERTYPE);
	header->source = EPL_NODE_MN;
	mn->slot_bytes += max_t(size_t, size, ETH_ZLEN) + FRAME_OVERHEAD;
	if (mn->send(mn->bus, header, size))
		linmot_bus_count(mn->bus, LINMOT_EPL_SEND_ERRORS);
}

static void wait_for(struct linmot_epl_mn *mn, u64 until_ns)
{
	mn->until_ns = until_ns;
	linmot_bus_set_alarm(mn->bus, until_ns);
}

static void fall_silent(struct linmot_epl_mn *mn, enum linmot_epl_mode mode)
{
	mn->mode = mode;
	mn->state = EPL_NMT_NOT_ACTIVE;
	mn->polling = false;
	mn->awaited = NULL;
	mn->invited = 0;
	mn->scan_next = 0;
}

static u64 listen_ns(const struct linmot_epl_mn *mn)
{
	return (u64)mn->config.listen_ms * NSEC_PER_MSEC;
}

void linmot_epl_mn_link_up(struct linmot_epl_mn *mn, u64 now_ns)
{
	fall_silent(mn, LINMOT_EPL_LISTENING);
	mn->in_conflict = false;
	mn->now_ns = now_ns;
	mn->until_ns = now_ns + listen_ns(mn);
}

void linmot_epl_mn_link_down(struct linmot_epl_mn *mn)
{
	fall_silent(mn, LINMOT_EPL_DOWN);
}

static void give_way(struct linmot_epl_mn *mn, const struct epl_header *header)
{
	u32 other = linmot_epl_mac_low(header);

	linmot_bus_count(mn->bus, LINMOT_EPL_OTHER_MN_FRAMES);
	fall_silent(mn, LINMOT_EPL_LISTENING);
	/* Two that yield to each other must not come back together. */
	mn->until_ns = mn->now_ns + max_t(u64, listen_ns(mn), CONFLICT_NS) +
		       (u64)(other % 251) * NSEC_PER_MSEC;
	if (!mn->in_conflict) {
		mn->in_conflict = true;
		linmot_bus_set_state(mn->bus, LINMOT_BUS_CONFLICT, other);
	}
}

static void take_over(struct linmot_epl_mn *mn)
{
	mn->mode = LINMOT_EPL_REDUCED;
	mn->state = EPL_NMT_PRE_OPERATIONAL_1;
	mn->in_conflict = false;
	mn->opening_slots = LINMOT_EPL_OPENING_SLOTS;
	linmot_bus_set_state(mn->bus, LINMOT_BUS_RUNNING, 0);
}

/* The next slot begins as soon as the wire is free. */
static void reduced_slot(struct linmot_epl_mn *mn, bool always)
{
	mn->slot_bytes = 0;
	if (linmot_epl_async_slot(mn, always))
		wait_for(mn, mn->now_ns +
				     (mn->invited ? REDUCED_TIMEOUT_NS : mn->slot_bytes * BYTE_NS));
}

static bool cycle_is_wanted(const struct linmot_epl_mn *mn)
{
	bool waiting = false, coming = false;

	for (const struct linmot_epl_cn *cn = mn->first; cn; cn = cn->next) {
		if (cn->step < LINMOT_EPL_AWAIT_CYCLE)
			coming |= cn->step != LINMOT_EPL_SEARCH;
		else if (mn->now_ns < cn->step_ns + REDUCED_LINGER_NS)
			waiting = true;
		else
			return true;
	}
	return waiting && !coming;
}

void linmot_epl_mn_sync(struct linmot_epl_mn *mn, u64 due_ns, u64 wall_ns)
{
	/* No node is mandatory, so nothing holds the managing node in the first two. */
	static const enum epl_nmt_state states[] = {
		EPL_NMT_PRE_OPERATIONAL_2,
		EPL_NMT_READY_TO_OPERATE,
		EPL_NMT_OPERATIONAL,
	};
	struct epl_soc soc = {
		.header.destination_mac = EPL_MULTICAST(EPL_MULTICAST_SOC),
		.header.message = EPL_SOC,
		.header.destination = EPL_NODE_BROADCAST,
	};
	u32 wall_part_ns;

	if (mn->mode != LINMOT_EPL_ISOCHRONOUS)
		return;
	if (!mn->socs)
		mn->origin_ns = due_ns;
	if (mn->socs < ARRAY_SIZE(states))
		mn->state = states[mn->socs];

	soc.flags = mn->socs++ & PRESCALER ? EPL_FLAG_PS : 0;
	soc.net_time_s = cpu_to_le32(div_u64_rem(wall_ns, NSEC_PER_SEC, &wall_part_ns));
	soc.net_time_ns = cpu_to_le32(wall_part_ns);
	soc.relative_time_us = cpu_to_le64(div_u64(due_ns - mn->origin_ns, NSEC_PER_USEC));
	linmot_epl_mn_send(mn, &soc.header, sizeof(soc));
}

/*
 * A node may take a quarter of what the cycle has left, which rides out a slow host. One that has
 * just missed gets only an even share, so that silent nodes leave the others their time.
 */
static u32 pres_timeout_ns(const struct linmot_epl_mn *mn, const struct linmot_epl_cn *cn)
{
	unsigned int shares = mn->polls_left + 1;
	u32 left_ns;

	if (mn->config.pres_timeout_ns)
		return mn->config.pres_timeout_ns;
	left_ns = mn->cycle_end_ns > mn->now_ns ? mn->cycle_end_ns - mn->now_ns : 0;
	if (!cn->owes_pres)
		shares = min(shares, 4U);
	return max_t(u32, left_ns / shares, PRES_TIMEOUT_MIN_NS);
}

static void send_preq(struct linmot_epl_mn *mn, const struct linmot_epl_cn *cn)
{
	struct {
		struct epl_poll head;
		u8 payload[LINMOT_FRAME_SIZE_MAX];
	} __packed preq;

	preq.head = (struct epl_poll){
		.header.message = EPL_PREQ,
		.header.destination = cn->id,
		.flags = (cn->flags & EPL_FLAG_EA) |
			 (cn->step >= LINMOT_EPL_START ? EPL_FLAG_RD : 0),
		.size = cpu_to_le16(cn->output_size),
	};
	memcpy(preq.head.header.destination_mac, cn->mac, ETH_ALEN);
	if (cn->output_size)
		memcpy(preq.payload, linmot_drive_output(cn->drive, 0), cn->output_size);
	linmot_epl_mn_send(mn, &preq.head.header, sizeof(preq.head) + cn->output_size);
}

static void poll_next(struct linmot_epl_mn *mn)
{
	struct linmot_epl_cn *cn = mn->poll_next;

	while (cn && !linmot_epl_cn_polled(cn))
		cn = cn->next;
	mn->awaited = cn;

	if (!cn) {
		mn->polling = false;
		linmot_bus_publish(mn->bus);
		linmot_bus_set_alarm(mn->bus, 0);
		linmot_epl_async_slot(mn, true);
		return;
	}

	mn->poll_next = cn->next;
	send_preq(mn, cn);
	wait_for(mn, mn->now_ns + pres_timeout_ns(mn, cn));
	if (mn->polls_left)
		mn->polls_left--;
}

static void isochronous_cycle(struct linmot_epl_mn *mn, u64 due_ns)
{
	/* The nodes that the last cycle did not reach are not to blame. */
	if (mn->polling) {
		linmot_bus_count(mn->bus, LINMOT_EPL_CUT_CYCLES);
		if (mn->awaited)
			linmot_epl_cn_missed(mn, mn->awaited);
	}
	mn->cycle_end_ns = due_ns + mn->config.cycle_ns;
	mn->polling = true;
	mn->poll_next = mn->first;
	mn->polls_left = mn->polled;
	poll_next(mn);
}

void linmot_epl_mn_cycle(struct linmot_epl_mn *mn, u64 due_ns, u64 now_ns)
{
	mn->now_ns = now_ns;
	switch (mn->mode) {
	case LINMOT_EPL_DOWN:
		break;
	case LINMOT_EPL_LISTENING:
		if (now_ns >= mn->until_ns)
			take_over(mn);
		break;
	case LINMOT_EPL_REDUCED:
		/* The first SoC comes a cycle later, so the slot under way can end in peace. */
		if (cycle_is_wanted(mn)) {
			mn->mode = LINMOT_EPL_ISOCHRONOUS;
			mn->socs = 0;
		} else if (now_ns < mn->until_ns) {
			linmot_bus_set_alarm(mn->bus, mn->until_ns);
		} else {
			reduced_slot(mn, true);
		}
		linmot_bus_publish(mn->bus);
		break;
	case LINMOT_EPL_ISOCHRONOUS:
		isochronous_cycle(mn, due_ns);
		break;
	}
}

void linmot_epl_mn_alarm(struct linmot_epl_mn *mn, u64 now_ns)
{
	mn->now_ns = now_ns;
	if (mn->mode == LINMOT_EPL_REDUCED) {
		reduced_slot(mn, false);
	} else if (mn->polling) {
		if (mn->awaited)
			linmot_epl_cn_missed(mn, mn->awaited);
		poll_next(mn);
	}
}

void linmot_epl_mn_scan(struct linmot_epl_mn *mn)
{
	mn->scan_next = 1;
}

static void take_pres(struct linmot_epl_mn *mn, const struct epl_poll *pres, size_t size)
{
	struct linmot_epl_cn *cn;
	bool awaited;

	if (size < sizeof(*pres) || le16_to_cpu(pres->size) > size - sizeof(*pres)) {
		linmot_bus_count(mn->bus, LINMOT_EPL_SHORT_FRAMES);
		return;
	}
	cn = linmot_epl_mn_node(mn, pres->header.source);
	awaited = cn && cn == mn->awaited;
	if (!awaited && !(cn && cn->owes_pres)) {
		linmot_bus_count(mn->bus, LINMOT_EPL_STRAY_FRAMES);
		return;
	}

	if (linmot_epl_cn_sent(mn, cn, &pres->header))
		linmot_epl_cn_pres(mn, cn, pres, !awaited);
	if (awaited)
		poll_next(mn);
}

static void take_asnd(struct linmot_epl_mn *mn, const struct epl_asnd *asnd, size_t size)
{
	linmot_epl_async_receive(mn, asnd, size);
	if (mn->mode == LINMOT_EPL_REDUCED && mn->invited && asnd->header.source == mn->invited) {
		mn->invited = 0;
		mn->until_ns = mn->now_ns;
		reduced_slot(mn, false);
	}
}

static bool is_from_mn(const struct epl_header *header)
{
	switch (header->message & EPL_MESSAGE_MASK) {
	case EPL_SOC:
	case EPL_PREQ:
	case EPL_SOA:
	case EPL_AMNI:
	case EPL_AINV:
		return true;
	default:
		return header->source == EPL_NODE_MN;
	}
}

void linmot_epl_mn_receive(struct linmot_epl_mn *mn, const u8 *frame, size_t size, u64 now_ns)
{
	const struct epl_header *header = (const struct epl_header *)frame;

	if (mn->mode == LINMOT_EPL_DOWN)
		return;
	mn->now_ns = now_ns;

	if (size < sizeof(struct epl_asnd))
		linmot_bus_count(mn->bus, LINMOT_EPL_SHORT_FRAMES);
	else if (is_from_mn(header))
		give_way(mn, header);
	else if (mn->mode == LINMOT_EPL_LISTENING)
		return;
	else if ((header->message & EPL_MESSAGE_MASK) == EPL_PRES)
		take_pres(mn, (const struct epl_poll *)frame, size);
	else if ((header->message & EPL_MESSAGE_MASK) == EPL_ASND)
		take_asnd(mn, (const struct epl_asnd *)frame, size);
	else
		linmot_bus_count(mn->bus, LINMOT_EPL_STRAY_FRAMES);
}

static struct linmot_epl_cn **place_of(struct linmot_epl_mn *mn, u8 id)
{
	struct linmot_epl_cn **link = &mn->first;

	while (*link && (*link)->id < id)
		link = &(*link)->next;
	return link;
}

void linmot_epl_mn_add(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn)
{
	struct linmot_epl_cn **link = place_of(mn, cn->id);

	cn->next = *link;
	*link = cn;
	mn->nodes[cn->id] = cn;
	mn->count++;
	linmot_epl_cn_search(mn, cn);
}

void linmot_epl_mn_remove(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn)
{
	linmot_epl_cn_search(mn, cn);
	*place_of(mn, cn->id) = cn->next;
	if (mn->poll_next == cn)
		mn->poll_next = cn->next;
	mn->nodes[cn->id] = NULL;
	mn->count--;
}
