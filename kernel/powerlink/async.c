// SPDX-License-Identifier: GPL-2.0
/* The asynchronous slot: who gets it, the frames that go in it, and the scan. */
#include "powerlink/mn.h"

/* However busy the mailboxes are, routine work gets one slot in so many. */
#define ROUTINE_SHARE 32

/* Slots after a scan's last request, for an answer that the host is slow to deliver. */
#define SCAN_TAIL_SLOTS 4

struct claim {
	struct linmot_epl_cn *cn;
	enum linmot_epl_action action;
};

static void send_soa(struct linmot_epl_mn *mn, enum epl_soa_service service, u8 target, u8 flags)
{
	struct epl_soa soa = {
		.header.destination_mac = EPL_MULTICAST(EPL_MULTICAST_SOA),
		.header.message = EPL_SOA,
		.header.destination = EPL_NODE_BROADCAST,
		.state = mn->state,
		.flags = flags,
		.service = service,
		.target = target,
		.version = EPL_VERSION,
	};

	mn->slots++;
	mn->invited = target == EPL_NODE_MN ? 0 : target;
	linmot_epl_mn_send(mn, &soa.header, sizeof(soa));
}

static struct epl_asnd asnd_to(u8 node, enum epl_asnd_service service)
{
	return (struct epl_asnd){
		.header.destination_mac = EPL_MULTICAST(EPL_MULTICAST_ASND),
		.header.message = EPL_ASND,
		.header.destination = node,
		.service = service,
	};
}

static void send_nmt(struct linmot_epl_mn *mn, u8 node, enum epl_nmt_command command)
{
	struct epl_nmt nmt = { .asnd = asnd_to(node, EPL_NMT_COMMAND), .command = command };

	send_soa(mn, EPL_NMT_REQUEST_INVITE, EPL_NODE_MN, 0);
	linmot_epl_mn_send(mn, &nmt.asnd.header, sizeof(nmt));
}

static void send_sdo(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn)
{
	struct linmot_epl_sdo_frame frame;
	size_t size;

	send_soa(mn, EPL_UNSPECIFIED_INVITE, EPL_NODE_MN, 0);
	frame.head = (struct epl_sdo){ .sequence.asnd = asnd_to(cn->id, EPL_SDO) };
	size = linmot_epl_sdo_build(&cn->sdo, &frame, mn->now_ns);
	linmot_epl_mn_send(mn, &frame.head.sequence.asnd.header, size);
}

static void serve(struct linmot_epl_mn *mn, const struct claim *claim)
{
	struct linmot_epl_cn *cn = claim->cn;

	switch (claim->action) {
	case LINMOT_EPL_NOTHING:
		return;
	case LINMOT_EPL_SEND_NMT:
		send_nmt(mn, cn->id, cn->command);
		break;
	case LINMOT_EPL_SEND_SDO:
		send_sdo(mn, cn);
		break;
	case LINMOT_EPL_ASK_IDENT:
	case LINMOT_EPL_SEARCH_IDENT:
		send_soa(mn, EPL_IDENT_REQUEST, cn->id, 0);
		break;
	case LINMOT_EPL_ASK_STATUS:
	case LINMOT_EPL_CHECK_STATUS:
		send_soa(mn, EPL_STATUS_REQUEST, cn->id, cn->flags);
		break;
	case LINMOT_EPL_INVITE:
		/* A node's NMT requests are fetched only to free its queue: we obey none. */
		if ((cn->requests & EPL_PR_MASK) == EPL_PR_NMT_REQUEST)
			send_soa(mn, EPL_NMT_REQUEST_INVITE, cn->id, 0);
		else
			send_soa(mn, EPL_UNSPECIFIED_INVITE, cn->id, 0);
		break;
	}
	cn->turn = mn->slots;
	linmot_epl_cn_served(mn, cn, claim->action);
}

static void serve_scan(struct linmot_epl_mn *mn)
{
	while (linmot_epl_mn_node(mn, mn->scan_next))
		mn->scan_next++;
	if (mn->scan_next <= LINMOT_POWERLINK_NODE_MAX)
		send_soa(mn, EPL_IDENT_REQUEST, mn->scan_next, 0);
	else
		send_soa(mn, EPL_NO_SERVICE, 0, 0);
	mn->scan_turn = mn->slots;

	if (++mn->scan_next > LINMOT_POWERLINK_NODE_MAX + SCAN_TAIL_SLOTS) {
		mn->scan_next = 0;
		linmot_bus_scan_done(mn->bus);
	}
}

static void serve_opening(struct linmot_epl_mn *mn)
{
	if (--mn->opening_slots) {
		send_soa(mn, EPL_NO_SERVICE, 0, 0);
		return;
	}
	send_nmt(mn, EPL_NODE_BROADCAST, EPL_NMT_RESET_NODE);
	for (struct linmot_epl_cn *cn = mn->first; cn; cn = cn->next) {
		cn->command = EPL_NMT_RESET_NODE;
		linmot_epl_cn_served(mn, cn, LINMOT_EPL_SEND_NMT);
	}
}

bool linmot_epl_async_slot(struct linmot_epl_mn *mn, bool always)
{
	struct claim work = {}, routine = {};

	if (mn->opening_slots) {
		serve_opening(mn);
		return true;
	}

	/* Of each kind, the node that has waited longest. */
	for (struct linmot_epl_cn *cn = mn->first; cn; cn = cn->next) {
		enum linmot_epl_action action = linmot_epl_cn_plan(mn, cn);
		struct claim *claim = action >= LINMOT_EPL_SEARCH_IDENT ? &routine : &work;

		if (action != LINMOT_EPL_NOTHING && (!claim->cn || cn->turn < claim->cn->turn))
			*claim = (struct claim){ cn, action };
	}

	if (routine.cn &&
	    (!(work.cn || mn->scan_next) || mn->slots >= mn->routine_slot + ROUTINE_SHARE)) {
		mn->routine_slot = mn->slots;
		serve(mn, &routine);
	} else if (mn->scan_next && (!work.cn || mn->scan_turn < work.cn->turn)) {
		serve_scan(mn);
	} else if (work.cn) {
		serve(mn, &work);
	} else if (always) {
		send_soa(mn, EPL_NO_SERVICE, 0, 0);
	} else {
		return false;
	}
	return true;
}

static void take_ident(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn,
		       const struct epl_ident *ident)
{
	const struct epl_header *header = &ident->response.asnd.header;
	const struct linmot_identity identity = {
		.vendor = le32_to_cpu(ident->vendor),
		.product = le32_to_cpu(ident->product),
		.revision = le32_to_cpu(ident->revision),
		.serial = le32_to_cpu(ident->serial),
		.device_type = le32_to_cpu(ident->device_type),
		.detail = {
			[LINMOT_POWERLINK_DETAIL_FEATURES] = le32_to_cpu(ident->features),
			[LINMOT_POWERLINK_DETAIL_MTU] = le16_to_cpu(ident->mtu),
			[LINMOT_POWERLINK_DETAIL_RESPONSE_NS] = le32_to_cpu(ident->response_time_ns),
			[LINMOT_POWERLINK_DETAIL_MAC_HIGH] =
				header->source_mac[0] << 8 | header->source_mac[1],
			[LINMOT_POWERLINK_DETAIL_MAC_LOW] = linmot_epl_mac_low(header),
		},
	};

	if (cn)
		linmot_epl_cn_ident(mn, cn, ident, &identity);
	else
		linmot_bus_scan_result(mn->bus, header->source, &identity);
}

static size_t least_size(enum epl_asnd_service service)
{
	switch (service) {
	case EPL_IDENT_RESPONSE:
		return sizeof(struct epl_ident);
	case EPL_STATUS_RESPONSE:
		return sizeof(struct epl_status);
	case EPL_SDO:
		return sizeof(struct epl_sdo_sequence);
	default:
		return sizeof(struct epl_asnd);
	}
}

void linmot_epl_async_receive(struct linmot_epl_mn *mn, const struct epl_asnd *asnd, size_t size)
{
	u8 source = asnd->header.source;
	struct linmot_epl_cn *cn = linmot_epl_mn_node(mn, source);
	bool scanned = asnd->service == EPL_IDENT_RESPONSE && source && source < mn->scan_next &&
		       source <= LINMOT_POWERLINK_NODE_MAX;

	if (size < least_size(asnd->service)) {
		linmot_bus_count(mn->bus, LINMOT_EPL_SHORT_FRAMES);
		return;
	}
	if (!cn && !scanned) {
		linmot_bus_count(mn->bus, LINMOT_EPL_STRAY_FRAMES);
		return;
	}
	if (cn && !linmot_epl_cn_sent(mn, cn, &asnd->header))
		return;

	if (asnd->service == EPL_IDENT_RESPONSE)
		take_ident(mn, cn, (const struct epl_ident *)asnd);
	else if (asnd->service == EPL_STATUS_RESPONSE)
		linmot_epl_cn_status(mn, cn, (const struct epl_status *)asnd, size);
	else if (asnd->service == EPL_SDO && asnd->header.destination == EPL_NODE_MN)
		linmot_epl_cn_sdo(mn, cn, asnd, size);
}
