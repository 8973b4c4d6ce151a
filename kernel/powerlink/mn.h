/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The POWERLINK managing node (MN), as a state machine: ticks and frames go in, and frames and
 * events leave through its send() and the core's services. It reads no clock and takes no lock.
 *
 * mn.c runs the cycle, async.c gives out its asynchronous slot, cn.c takes each controlled node
 * (CN) from boot to Operational, and sdo.c is the SDO client. bus.c binds all of it to the core.
 */
#ifndef LINMOT_POWERLINK_MN_H
#define LINMOT_POWERLINK_MN_H

#include <linux/linmot_powerlink.h>

#include "core/protocol.h"
#include "powerlink/frame.h"
#include "powerlink/sdo.h"

enum linmot_epl_bus_counter {
	LINMOT_EPL_CUT_CYCLES,
	LINMOT_EPL_SEND_ERRORS,
	LINMOT_EPL_SHORT_FRAMES,
	LINMOT_EPL_STRAY_FRAMES,
	LINMOT_EPL_FOREIGN_FRAMES,
	LINMOT_EPL_OTHER_MN_FRAMES,
	LINMOT_EPL_BUS_COUNTERS,
};

enum linmot_epl_cn_counter {
	LINMOT_EPL_PRES_TIMEOUTS,
	LINMOT_EPL_PRES_LATE,
	LINMOT_EPL_PRES_NOT_READY,
	LINMOT_EPL_SDO_RETRIES,
	LINMOT_EPL_ERROR_ENTRIES,
	LINMOT_EPL_CN_COUNTERS,
};

/* In the order in which a node passes them. */
enum linmot_epl_step {
	LINMOT_EPL_SEARCH,
	LINMOT_EPL_GREET, /* error signalling starts, so that a later restart shows */
	LINMOT_EPL_FOUND,
	LINMOT_EPL_ACTIVATE,
	LINMOT_EPL_GREET_AGAIN,
	LINMOT_EPL_AWAIT_CYCLE, /* from here on it gets a PReq in each isochronous cycle */
	LINMOT_EPL_ENABLE,
	LINMOT_EPL_START,
	LINMOT_EPL_RUN,
};

/* What a node has for the asynchronous slot. */
enum linmot_epl_action {
	LINMOT_EPL_NOTHING,
	LINMOT_EPL_SEND_NMT,
	LINMOT_EPL_SEND_SDO,
	LINMOT_EPL_ASK_IDENT,
	LINMOT_EPL_ASK_STATUS,
	LINMOT_EPL_INVITE,
	/* These two are routine, and yield to the others. */
	LINMOT_EPL_SEARCH_IDENT,
	LINMOT_EPL_CHECK_STATUS,
};

/**
 * struct linmot_epl_cn - a controlled node
 * @drive: the core's handle
 * @next: the node with the next higher ID
 * @id: its address
 * @mac: learnt from its IdentResponse
 * @state: the NMT state that it reported last
 * @requests: its last PR and RS flags
 * @flags: ER and EA, as it is sent them
 * @command: an NMT command that waits for the slot
 * @commands_sent: in this step
 * @unanswered: requests in the asynchronous slot since it was last heard
 * @new_error: it has toggled EN, and its status has not been read yet
 * @owes_pres: its last PRes is missing, and may still come
 * @has_twin: the core has been told that its address is in use twice
 * @step: how far it has come
 * @output_size: of its PReq's payload
 * @loss_count: rises with each missing PRes, and falls with each good one
 * @supervision_us: how long it goes on without a PReq
 * @turn: linmot_epl_mn.slots when it last had the slot
 * @step_ns: when the step began
 * @command_ns: when the last NMT command was sent
 * @heard_ns: when its last ASnd came
 * @ask_ns: it is not asked for its identity or status before this time
 * @invite_ns: it is not invited unasked before this time
 * @quiet_ns: it is left alone until this time
 * @identity: from its IdentResponse
 * @sdo: the client for its mailbox
 */
struct linmot_epl_cn {
	struct linmot_drive *drive;
	struct linmot_epl_cn *next;
	u8 id;
	u8 mac[ETH_ALEN];
	u8 state;
	u8 requests;
	u8 flags;
	u8 command;
	u8 commands_sent;
	u8 unanswered;
	bool new_error;
	bool owes_pres;
	bool has_twin;
	enum linmot_epl_step step;
	u16 output_size;
	u32 loss_count;
	u32 supervision_us;
	u64 turn;
	u64 step_ns;
	u64 command_ns;
	u64 heard_ns;
	u64 ask_ns;
	u64 invite_ns;
	u64 quiet_ns;
	struct linmot_identity identity;
	struct linmot_epl_sdo sdo;
};

enum linmot_epl_mode {
	LINMOT_EPL_DOWN,
	LINMOT_EPL_LISTENING,
	LINMOT_EPL_REDUCED, /* asynchronous slots only, back to back */
	LINMOT_EPL_ISOCHRONOUS,
};

/* Ten idle slots wake the nodes, and the last one resets them all. */
#define LINMOT_EPL_OPENING_SLOTS 11

/* See the attributes in linmot_powerlink.h. */
struct linmot_epl_config {
	u32 cycle_ns;
	u32 listen_ms;
	u32 pres_timeout_ns;
	u32 loss_cycles;
};

/**
 * struct linmot_epl_mn - the managing node; set the first three members, and zero the rest
 * @send: as linmot_ether_send()
 * @bus: the core's handle
 * @config: its settings
 * @mode: what it sends
 * @state: its NMT state
 * @in_conflict: it listens because it has heard another managing node
 * @opening_slots: slots left until it has reset all nodes
 * @now_ns: the time of the latest call
 * @until_ns: the end of the listening, the reduced cycle's slot or the wait for a PRes
 * @cycle_end_ns: when the next cycle is due
 * @origin_ns: when the first SoC was due
 * @socs: how many were sent
 * @slots: asynchronous slots so far
 * @routine_slot: the last of them that went to routine work
 * @slot_bytes: what has been sent since the reduced cycle's slot began
 * @invited: the node that may send in it, or 0
 * @polling: the isochronous phase is under way
 * @awaited: the node whose PRes is due, if it is still there
 * @poll_next: where polling goes on
 * @polls_left: PReq still to send in this cycle
 * @polled: nodes that get a PReq
 * @count: all nodes
 * @scan_next: the next address to ask, or 0 with no scan under way
 * @scan_turn: as linmot_epl_cn.turn
 * @first: the node with the lowest ID
 * @nodes: by ID
 */
struct linmot_epl_mn {
	int (*send)(struct linmot_bus *bus, const void *frame, size_t size);
	struct linmot_bus *bus;
	struct linmot_epl_config config;
	enum linmot_epl_mode mode;
	enum epl_nmt_state state;
	bool in_conflict;
	u8 opening_slots;
	u64 now_ns;
	u64 until_ns;
	u64 cycle_end_ns;
	u64 origin_ns;
	u64 socs;
	u64 slots;
	u64 routine_slot;
	u32 slot_bytes;
	u8 invited;
	bool polling;
	struct linmot_epl_cn *awaited;
	struct linmot_epl_cn *poll_next;
	unsigned int polls_left;
	unsigned int polled;
	unsigned int count;
	unsigned int scan_next;
	u64 scan_turn;
	struct linmot_epl_cn *first;
	struct linmot_epl_cn *nodes[LINMOT_POWERLINK_NODE_MAX + 1];
};

extern const struct linmot_protocol_ops linmot_powerlink_ops;

/* These follow struct linmot_protocol_ops. @wall_ns is @due_ns as a time of day. */
void linmot_epl_mn_link_up(struct linmot_epl_mn *mn, u64 now_ns);
void linmot_epl_mn_link_down(struct linmot_epl_mn *mn);
void linmot_epl_mn_sync(struct linmot_epl_mn *mn, u64 due_ns, u64 wall_ns);
void linmot_epl_mn_cycle(struct linmot_epl_mn *mn, u64 due_ns, u64 now_ns);
void linmot_epl_mn_alarm(struct linmot_epl_mn *mn, u64 now_ns);
void linmot_epl_mn_scan(struct linmot_epl_mn *mn);
void linmot_epl_mn_receive(struct linmot_epl_mn *mn, const u8 *frame, size_t size, u64 now_ns);
/* @cn is zeroed but for its drive and ID. */
void linmot_epl_mn_add(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn);
void linmot_epl_mn_remove(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn);
void linmot_epl_cn_start(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn, u16 output_size,
			 u32 supervision_us);
void linmot_epl_cn_reset(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn, enum linmot_loss loss);

/* The rest is between the state machine's own files. */

/* Completes the header, which has the addresses and the message type. */
void linmot_epl_mn_send(struct linmot_epl_mn *mn, struct epl_header *header, size_t size);

/* Sends a SoA and what goes with it. With nothing to do and not @always, false and no SoA. */
bool linmot_epl_async_slot(struct linmot_epl_mn *mn, bool always);
void linmot_epl_async_receive(struct linmot_epl_mn *mn, const struct epl_asnd *asnd, size_t size);

/* Runs the node's timers, and says what it would do with the slot. */
enum linmot_epl_action linmot_epl_cn_plan(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn);
/* It got the slot for that. */
void linmot_epl_cn_served(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn,
			  enum linmot_epl_action action);
/* Forgets all that was learnt of the node. */
void linmot_epl_cn_search(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn);
void linmot_epl_cn_missed(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn);
/* False, and the node is lost, if @header comes from another device with its address. */
bool linmot_epl_cn_sent(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn,
			const struct epl_header *header);
/* The sizes of these frames have been checked against their structures. */
void linmot_epl_cn_pres(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn,
			const struct epl_poll *pres, bool late);
void linmot_epl_cn_ident(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn,
			 const struct epl_ident *ident, const struct linmot_identity *identity);
void linmot_epl_cn_status(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn,
			  const struct epl_status *status, size_t size);
void linmot_epl_cn_sdo(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn,
		       const struct epl_asnd *asnd, size_t size);

static inline bool linmot_epl_cn_polled(const struct linmot_epl_cn *cn)
{
	return cn->step >= LINMOT_EPL_AWAIT_CYCLE;
}

static inline struct linmot_epl_cn *linmot_epl_mn_node(const struct linmot_epl_mn *mn, u8 id)
{
	return id <= LINMOT_POWERLINK_NODE_MAX ? mn->nodes[id] : NULL;
}

/* The sender, as LINMOT_A_DETAIL gives it. */
static inline u32 linmot_epl_mac_low(const struct epl_header *header)
{
	const u8 *mac = header->source_mac;

	return (u32)mac[2] << 24 | mac[3] << 16 | mac[4] << 8 | mac[5];
}

#endif /* LINMOT_POWERLINK_MN_H */
