/* SPDX-License-Identifier: GPL-2.0 */
/* A CANopen master (CiA 301) on top of net/can_master.h. */
#ifndef LINMOT_CANOPEN_H
#define LINMOT_CANOPEN_H

#include <linux/linmot_canopen.h>

#include "canopen/sdo.h"
#include "net/can_master.h"

#define CANOPEN_NODE_MIN 1
#define CANOPEN_NODE_MAX 127

/* The predefined connection set: a function code, to which all but the first two add a node. */
#define CANOPEN_NMT	      0x000
#define CANOPEN_SYNC	      0x080
#define CANOPEN_EMCY	      0x080
#define CANOPEN_TPDO(k)	      (0x180 + 0x100 * (k))
#define CANOPEN_RPDO(k)	      (0x200 + 0x100 * (k))
#define CANOPEN_SDO_RESPONSE  0x580
#define CANOPEN_SDO_REQUEST   0x600
#define CANOPEN_ERROR_CONTROL 0x700
#define CANOPEN_FUNCTION_MASK 0x780
#define CANOPEN_NODE_MASK     0x07f

enum canopen_nmt_command {
	CANOPEN_NMT_START = 0x01,
	CANOPEN_NMT_ENTER_PRE_OPERATIONAL = 0x80,
	CANOPEN_NMT_RESET_NODE = 0x81,
};

enum canopen_nmt_state {
	CANOPEN_STATE_BOOT_UP = 0x00,
	CANOPEN_STATE_OPERATIONAL = 0x05,
};

#define CANOPEN_GUARD_TOGGLE 0x80

enum canopen_phase {
	CANOPEN_RESTING, /* until the next attempt to find it */
	CANOPEN_IDENTIFYING,
	CANOPEN_SETTLING, /* a second device with its address would answer now */
	CANOPEN_TRIPPING, /* its supervision is being set to a time that the master does not keep */
	CANOPEN_STARVING,
	CANOPEN_FOUND,
	CANOPEN_STARTING,
	CANOPEN_RUNNING,
};

struct linmot_canopen_start {
	enum linmot_canopen_supervision supervision;
	u32 event_ms;
	u32 inhibit_us;
};

/**
 * struct linmot_canopen_exchange - a node's cyclic side, from its start
 * @frames: the lengths of its PDOs
 * @start: how it was set up
 * @input_bits: the most that its TPDOs take of a cycle
 * @inputs: a bit for each TPDO in use
 * @seen: those that came in this cycle
 * @heard: those that came since @inputs_ns was last moved
 * @wrong_sizes: TPDOs of the wrong length since then
 * @wrong_states: reports in a row of a state other than operational
 * @toggle: that bit of the last guard reply, or 0xff
 * @inputs_ns: by when all of @inputs must be heard
 * @life_ns: by when its next heartbeat or guard reply must come; 0 before the first
 * @start_ns: when to send the next NMT start
 */
struct linmot_canopen_exchange {
	struct linmot_frames frames;
	struct linmot_canopen_start start;
	u32 input_bits;
	u8 inputs;
	u8 seen;
	u8 heard;
	u8 wrong_sizes;
	u8 wrong_states;
	u8 toggle;
	u64 inputs_ns;
	u64 life_ns;
	u64 start_ns;
};

/**
 * struct linmot_canopen_node - a drive or a probe
 * @can: the common part
 * @phase: how far it has come
 * @step: the identity object being read, or the attempt to trip its supervision
 * @identity: what was read so far
 * @fed: how it may still be fed although it is lost and moving
 * @deaf: it ignored a stop
 * @suspect: a PDO came twice, so the serial number is to be read again
 * @suspect_ns: but not before this
 * @sdo: its SDO channel
 * @own: the master's own request on that channel
 * @own_data: that request's data or reply
 * @exchange: its cyclic side
 */
struct linmot_canopen_node {
	struct linmot_can_node can;
	enum canopen_phase phase;
	u8 step;
	struct linmot_identity identity;
	enum linmot_canopen_supervision fed;
	bool deaf;
	bool suspect;
	u64 suspect_ns;
	struct linmot_canopen_sdo sdo;
	struct linmot_transfer own;
	u8 own_data[4];
	struct linmot_canopen_exchange exchange;
};

/**
 * struct linmot_canopen_master - a bus
 * @can: the common part
 * @feed_cycles: cycles from one heartbeat or guard request to the next
 * @feed_phase: counts up to that
 * @feed_turn: the same for the node being served, which spreads the guard requests evenly
 * @heartbeat: a node consumes the master's heartbeat
 * @started: this cycle has its one NMT start
 * @probes: for the scan
 */
struct linmot_canopen_master {
	struct linmot_can_master can;
	u32 feed_cycles;
	u32 feed_phase;
	u32 feed_turn;
	bool heartbeat;
	bool started;
	struct linmot_canopen_node probes[LINMOT_CAN_PROBES];
};

extern const struct linmot_can_protocol linmot_canopen_protocol;
extern const struct linmot_protocol_ops linmot_canopen_ops;

static inline struct linmot_canopen_master *canopen_master(struct linmot_can_master *can)
{
	return container_of(can, struct linmot_canopen_master, can);
}

static inline struct linmot_canopen_node *canopen_node(struct linmot_can_node *can)
{
	return container_of(can, struct linmot_canopen_node, can);
}

static inline void canopen_lose(struct linmot_canopen_node *node, enum linmot_loss loss, u32 detail)
{
	linmot_drive_lost(node->can.drive, loss, detail);
}

/* node.c: finding a node, its SDO channel, and what follows a loss */
void linmot_canopen_node_begin(struct linmot_can_node *can);
void linmot_canopen_node_cycle(struct linmot_can_node *can);
void linmot_canopen_node_reset(struct linmot_can_node *can, enum linmot_loss loss);
void linmot_canopen_node_remove(struct linmot_can_node *can);
void linmot_canopen_node_abort(struct linmot_can_node *can);
void linmot_canopen_node_booted(struct linmot_canopen_node *node);
void linmot_canopen_node_response(struct linmot_canopen_node *node, const struct can_frame *frame);

/* exchange.c: a started node */
/* -EINVAL for frames that are no PDOs, -ENOSPC if they do not fit the cycle. */
int linmot_canopen_start(struct linmot_canopen_node *node, const struct linmot_frames *frames,
			 const struct linmot_canopen_start *start);
void linmot_canopen_exchange_cycle(struct linmot_canopen_node *node);
void linmot_canopen_exchange_pdo(struct linmot_canopen_node *node, unsigned int pdo,
				 const struct can_frame *frame);
void linmot_canopen_exchange_state(struct linmot_canopen_node *node, u8 report);

#endif /* LINMOT_CANOPEN_H */
