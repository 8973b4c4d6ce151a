/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the CANopen and DeviceNet masters share: the bus's state, its nodes, the scan and the use of
 * the wire. Like them it is a plain state machine, whose only way out is struct linmot_can_host.
 *
 * Each cycle's frames leave in the order of their queueing, and those still here when the next cycle
 * begins are dropped, so the wire only ever sees a cycle from its start. Acyclic frames follow
 * while the computed wire time says that they and their replies end before the next cycle.
 */
#ifndef LINMOT_NET_CAN_MASTER_H
#define LINMOT_NET_CAN_MASTER_H

#include <linux/can.h>
#include <linux/linmot_can.h>
#include <linux/list.h>
#include <linux/time64.h>

#include "core/protocol.h"

#define LINMOT_CAN_ADDRESSES 128
#define LINMOT_CAN_PROBES    16
#define LINMOT_CAN_OUTBOX    4
/* Four PDOs, a start and a guard request for every address. */
#define LINMOT_CAN_QUEUE (6 * LINMOT_CAN_ADDRESSES)
/* Frames in the network stack at once. The queue of a CAN interface holds 10 by default. */
#define LINMOT_CAN_WINDOW 8

enum linmot_can_counter {
	LINMOT_CAN_ERROR_FRAMES,
	LINMOT_CAN_ERROR_PASSIVE,
	LINMOT_CAN_BUS_OFF,
	LINMOT_CAN_RX_OVERRUNS,
	LINMOT_CAN_TX_REFUSED,
	LINMOT_CAN_TX_DROPPED,
	LINMOT_CAN_TX_STALLS,
	LINMOT_CAN_TX_FLUSHES,
	LINMOT_CAN_COUNTERS
};

enum linmot_can_node_counter {
	LINMOT_CAN_INPUTS_MISSED,
	LINMOT_CAN_INPUTS_MALFORMED,
	LINMOT_CAN_STRAY_FRAMES,
	LINMOT_CAN_REQUEST_TIMEOUTS,
	LINMOT_CAN_NODE_COUNTERS
};

struct linmot_can_master;

/**
 * struct linmot_can_host - the interface
 * @transmit: hands a frame over, and returns 0 or a negative errno; see linmot_can_echo()
 * @backlog: at most how many frames handed over have not left
 * @flush: has the interface discard them; linmot_can_link_down() follows later
 * @carrier: whether the interface says that it is on the bus
 */
struct linmot_can_host {
	int (*transmit)(struct linmot_can_master *master, const struct can_frame *frame,
			u8 sequence);
	unsigned int (*backlog)(struct linmot_can_master *master);
	void (*flush)(struct linmot_can_master *master);
	bool (*carrier)(struct linmot_can_master *master);
};

/**
 * struct linmot_can_node - a drive, or an address that a scan asks
 * @master: its bus
 * @drive: NULL in a scan
 * @entry: in linmot_can_master.nodes
 * @turn: in linmot_can_master.turns while @outbox holds anything
 * @outbox: acyclic frames that wait for room on the wire
 * @posted: their number
 * @address: on the bus
 * @perishable: @outbox holds a request that must not arrive long after its time
 * @awaited: this cycle's inputs are expected and not yet complete
 * @finished: the scan is done with it
 * @cyclic_bits: its share of each cycle, in both directions
 * @wait_ms: how long a reply may take, once @outbox is empty
 * @deadline_ns: the end of that or any other wait, on linmot_can_master.clock_ns
 * @sent_ns: when its last acyclic frame was handed over
 * @reply: the last reply taken
 */
struct linmot_can_node {
	struct linmot_can_master *master;
	struct linmot_drive *drive;
	struct list_head entry;
	struct list_head turn;
	struct can_frame outbox[LINMOT_CAN_OUTBOX];
	u8 posted;
	u8 address;
	bool perishable;
	bool awaited;
	bool finished;
	u32 cyclic_bits;
	u32 wait_ms;
	u64 deadline_ns;
	u64 sent_ns;
	struct can_frame reply;
};

/**
 * struct linmot_can_protocol - CANopen or DeviceNet
 * @address_min: lowest address
 * @address_max: highest
 * @quiet_ms: how long another master must be silent before the bus starts again
 * @listen: Called in each cycle while the bus starts; master->listen_step is 0 at first. It
 *	returns true when the bus may run.
 * @sync: optional: queues the frame that opens a cycle
 * @cycle_end: optional: queues what follows the nodes' frames
 * @receive: a frame with an 11-bit identifier that is not the master's own echo
 * @probe: clears and returns the storage for probe number @slot
 * @node_begin: starts to look for a node
 * @node_cycle: a node's turn in a cycle
 * @node_reset: as linmot_protocol_ops.drive_reset
 * @node_remove: optional: a drive is about to be forgotten
 * @node_abort: as linmot_protocol_ops.transfer_abort
 */
struct linmot_can_protocol {
	u8 address_min;
	u8 address_max;
	u32 quiet_ms;
	bool (*listen)(struct linmot_can_master *master);
	void (*sync)(struct linmot_can_master *master);
	void (*cycle_end)(struct linmot_can_master *master);
	void (*receive)(struct linmot_can_master *master, const struct can_frame *frame);
	struct linmot_can_node *(*probe)(struct linmot_can_master *master, unsigned int slot);
	void (*node_begin)(struct linmot_can_node *node);
	void (*node_cycle)(struct linmot_can_node *node);
	void (*node_reset)(struct linmot_can_node *node, enum linmot_loss loss);
	void (*node_remove)(struct linmot_can_node *node);
	void (*node_abort)(struct linmot_can_node *node);
};

struct linmot_can_config {
	u32 cycle_ns;
	u32 bitrate;
	u32 supervision_ms;
	u8 address;
};

/**
 * struct linmot_can_wire - the frames on their way out
 * @queue: this cycle's frames
 * @owner: the address that each is for, or %LINMOT_CAN_NOBODY
 * @head: the next to hand over
 * @tail: their number
 * @bit_ns: one bit time
 * @booked_ns: when the wire is computed to be free again
 * @end_ns: when the next cycle is due
 * @retry_ns: how long to wait after the interface's next refusal
 * @sequence: the number of the next frame handed over
 * @in_flight: how many of those before it have not been seen to leave
 * @perishable: bit n is set if the frame n + 1 before @sequence must not arrive late
 * @handed_ns: when each frame in flight was handed over, by its sequence number
 * @patience_ns: when the wait for room for an acyclic frame ends, unless one leaves before
 * @flushing: the interface is about to be restarted
 */
struct linmot_can_wire {
	struct can_frame queue[LINMOT_CAN_QUEUE];
	u8 owner[LINMOT_CAN_QUEUE];
	u16 head;
	u16 tail;
	u32 bit_ns;
	u64 booked_ns;
	u64 end_ns;
	u32 retry_ns;
	u8 sequence;
	u8 in_flight;
	u8 perishable;
	u64 handed_ns[LINMOT_CAN_WINDOW];
	u64 patience_ns;
	bool flushing;
};

#define LINMOT_CAN_NOBODY 0xff

/**
 * struct linmot_can_master - one bus
 * @host: the way out
 * @protocol: the way on
 * @bus: for the core
 * @config: never changes
 * @state: %LINMOT_BUS_NO_CARRIER while the link is down
 * @now_ns: the time of the call that runs
 * @clock_ns: Advances by a cycle in each cycle that runs. Time-outs are on this clock, so a host
 *	that stalls does not blame its drives.
 * @listen_step: the protocol's, while the bus starts
 * @self: carries the master's own acyclic frames, and the time-out of @state
 * @nodes: drives and probes
 * @by_address: the same
 * @turns: nodes with acyclic frames, the longest waiting first
 * @awaited: how many nodes owe their inputs, plus one until all had their turn
 * @probes: those of the scan; NULL for a free slot
 * @scan_next: the next address to ask
 * @scanning: a scan runs
 * @wire: the frames on their way out
 */
struct linmot_can_master {
	const struct linmot_can_host *host;
	const struct linmot_can_protocol *protocol;
	struct linmot_bus *bus;
	struct linmot_can_config config;
	enum linmot_bus_state state;
	u64 now_ns;
	u64 clock_ns;
	unsigned int listen_step;
	struct linmot_can_node self;
	struct list_head nodes;
	struct linmot_can_node *by_address[LINMOT_CAN_ADDRESSES];
	struct list_head turns;
	unsigned int awaited;
	struct linmot_can_node *probes[LINMOT_CAN_PROBES];
	unsigned int scan_next;
	bool scanning;
	struct linmot_can_wire wire;
};

/* For the host. @master and @node are zeroed before linmot_can_init() and linmot_can_add(). */
void linmot_can_init(struct linmot_can_master *master, const struct linmot_can_protocol *protocol,
		     const struct linmot_can_host *host, struct linmot_bus *bus,
		     const struct linmot_can_config *config);
void linmot_can_link_up(struct linmot_can_master *master);
void linmot_can_link_down(struct linmot_can_master *master);
void linmot_can_sync(struct linmot_can_master *master, u64 now_ns, u64 due_ns);
void linmot_can_cycle(struct linmot_can_master *master);
void linmot_can_alarm(struct linmot_can_master *master, u64 now_ns);
void linmot_can_receive(struct linmot_can_master *master, u64 now_ns,
			const struct can_frame *frame);
/* The frame that was handed over with @sequence has left, and so have all before it. */
void linmot_can_echo(struct linmot_can_master *master, u64 now_ns, u8 sequence);
void linmot_can_scan(struct linmot_can_master *master);
void linmot_can_add(struct linmot_can_master *master, struct linmot_can_node *node,
		    struct linmot_drive *drive, u8 address);
void linmot_can_remove(struct linmot_can_node *node);
void linmot_can_reset(struct linmot_can_node *node, enum linmot_loss loss);
void linmot_can_abort(struct linmot_can_node *node);

/* For the protocols. */

/* The frame with identifier @id was another master's. */
void linmot_can_conflict(struct linmot_can_master *master, canid_t id);
/* Gives @node @bits of each cycle. -ENOSPC unless they fit beside the rest and @bus_bits. */
int linmot_can_reserve(struct linmot_can_node *node, u32 bits, u32 bus_bits);
/* The cycle's inputs are published when every node that is awaited has completed them. */
void linmot_can_await_inputs(struct linmot_can_node *node);
void linmot_can_inputs_complete(struct linmot_can_node *node);
/* Ends a probe. @identity is NULL if nothing answered. */
void linmot_can_probe_done(struct linmot_can_node *node, const struct linmot_identity *identity);
/* These do nothing for a probe. */
void linmot_can_count(struct linmot_can_node *node, enum linmot_can_node_counter counter);
void linmot_can_set_step(struct linmot_can_node *node, const char *step);

/* Appends a cyclic frame for @owner, an address or %LINMOT_CAN_NOBODY, and returns its data. */
u8 *linmot_can_queue(struct linmot_can_master *master, u8 owner, canid_t id, u8 size);
/* Books the wire for cyclic frames that others will send. */
void linmot_can_expect(struct linmot_can_master *master, u32 bits);
/* Appends an acyclic frame, and returns its data, which is zero. A full outbox loses its last. */
u8 *linmot_can_post(struct linmot_can_node *node, canid_t id, u8 size);
/* Takes back the acyclic frames that have not left. */
void linmot_can_unpost(struct linmot_can_node *node);
/* Starts the node's time-out, which waits for its outbox while the others' frames do leave. */
void linmot_can_wait(struct linmot_can_node *node, u32 wait_ms);
/* Whether @frame can be the reply to the node's last request; it is then remembered. */
bool linmot_can_take_reply(struct linmot_can_node *node, const struct can_frame *frame);

/* At least @ms from now, on the clock of time-outs. */
static inline u64 linmot_can_after(const struct linmot_can_master *master, u32 ms)
{
	return master->clock_ns + (u64)ms * NSEC_PER_MSEC + master->config.cycle_ns;
}

static inline bool linmot_can_passed(const struct linmot_can_master *master, u64 deadline_ns)
{
	return master->clock_ns >= deadline_ns;
}

static inline bool linmot_can_timed_out(const struct linmot_can_node *node)
{
	const struct linmot_can_master *master = node->master;

	return linmot_can_passed(master, node->deadline_ns) &&
	       (!node->posted || linmot_can_passed(master, master->wire.patience_ns));
}

/* Between can_master.c and can_wire.c. */
void linmot_can_wire_begin(struct linmot_can_master *master, u64 due_ns);
void linmot_can_wire_send_cyclic(struct linmot_can_master *master);
void linmot_can_wire_send(struct linmot_can_master *master);
void linmot_can_wire_confirm(struct linmot_can_wire *wire, unsigned int in_flight);
void linmot_can_wire_purge(struct linmot_can_wire *wire, u8 owner);
/* Gives up the frames in flight. If any is perishable, the interface is flushed. */
void linmot_can_wire_abandon(struct linmot_can_master *master);

#endif /* LINMOT_NET_CAN_MASTER_H */
