/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The managing node between a stand-in for the core and a few minimal nodes, with its own clock.
 * The nodes read and write frames by byte offset, so they do not share the master's structures.
 */
#ifndef LINMOT_TESTS_POWERLINK_RIG_H
#define LINMOT_TESTS_POWERLINK_RIG_H

#include "powerlink/mn.h"

#define EPL_RIG_NODES	       4
#define EPL_RIG_LOG	       64
#define EPL_RIG_FRAME_MAX      314
#define EPL_RIG_CYCLE_NS       1000000
#define EPL_RIG_LOSS_CYCLES    4
#define EPL_RIG_SUPERVISION_US 50000
#define EPL_RIG_PAYLOAD	       4

struct epl_rig_frame {
	u8 bytes[EPL_RIG_FRAME_MAX];
	size_t size;
};

/* A node at the far end. Its PRes echoes the PReq's payload. */
struct epl_rig_node {
	u8 id;
	u8 mac_end;
	bool present;
	u8 state;
	u8 flags;
	u8 requests;
	u8 ignored_command;
	u16 pres_size;
	u16 error_code;
	bool saw_er;
	bool error_acknowledged;
	unsigned int preqs;
	unsigned int resets;
	unsigned int activations;
};

struct epl_rig_drive {
	struct epl_rig *rig;
	struct linmot_epl_cn cn;
	bool added;
	enum linmot_link link;
	enum linmot_loss loss;
	u32 detail;
	const char *step;
	struct linmot_identity identity;
	u8 output[EPL_RIG_PAYLOAD];
	u8 input[LINMOT_FRAME_SIZE_MAX];
	size_t input_size;
	size_t input_least;
	unsigned int fresh;
	struct linmot_powerlink_error error;
	unsigned int counters[LINMOT_EPL_CN_COUNTERS];
	struct linmot_transfer *queued;
	struct linmot_transfer *running;
};

/* @misuses counts the calls that break a rule of core/protocol.h. */
struct epl_rig {
	struct linmot_epl_mn mn;
	struct epl_rig_drive drives[EPL_RIG_NODES];
	struct epl_rig_node nodes[EPL_RIG_NODES];
	enum linmot_bus_state state;
	u32 detail;
	u64 now_ns;
	u64 due_ns;
	u64 alarm_ns;
	unsigned int published;
	unsigned int misuses;
	unsigned int counters[LINMOT_EPL_BUS_COUNTERS];
	unsigned int scan_results;
	u32 scan_node;
	struct linmot_identity scan_identity;
	bool scanning;
	unsigned int sent;
	unsigned int delivered;
	struct epl_rig_frame log[EPL_RIG_LOG];
};

/* @rig is zeroed. The link comes up, with no drives and no nodes. */
void epl_rig_init(struct epl_rig *rig);
void epl_rig_plug(struct epl_rig *rig, unsigned int slot, u8 id);
void epl_rig_add(struct epl_rig *rig, unsigned int slot, u8 id);
void epl_rig_remove(struct epl_rig *rig, unsigned int slot);
void epl_rig_start(struct epl_rig *rig, unsigned int slot);
void epl_rig_lose(struct epl_rig *rig, unsigned int slot, enum linmot_loss loss);
void epl_rig_set_link(struct epl_rig *rig, bool up);

/* The next deadline: sync and cycle, with no node answering yet. */
void epl_rig_tick(struct epl_rig *rig);
/* The nodes get what was sent, and answer. */
void epl_rig_deliver(struct epl_rig *rig);
/* Rings the alarm if it is set for this cycle. */
bool epl_rig_ring(struct epl_rig *rig);
/* Whole cycles of all three. */
void epl_rig_run(struct epl_rig *rig, unsigned int cycles);

/* Frame number @n of those sent; only the last EPL_RIG_LOG are kept. */
static inline const struct epl_rig_frame *epl_rig_frame(const struct epl_rig *rig, unsigned int n)
{
	return &rig->log[n % EPL_RIG_LOG];
}

#endif
