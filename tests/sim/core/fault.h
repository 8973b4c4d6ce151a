/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Faults that `ctl fault` injects, the same on every bus. */
#ifndef SIM_FAULT_H
#define SIM_FAULT_H

#include "loop.h"

struct sim_node;

enum sim_traffic {
	/* Process data and what paces it: SoC, PReq, PRes, SYNC, PDO, polled I/O, RT frames. */
	SIM_CYCLIC = BIT(0),
	SIM_ACYCLIC = BIT(1),
};

enum sim_frame_fault {
	SIM_FRAME_INTACT,
	SIM_FRAME_LOST,
	SIM_FRAME_DOUBLED,
	SIM_FRAME_LATE,
	SIM_FRAME_REORDERED,
	SIM_FRAME_CUT,
};

enum sim_direction {
	SIM_INBOUND,
	SIM_OUTBOUND,
	SIM_DIRECTIONS,
};

/* Picks the occasions on which a fault strikes. */
struct sim_schedule {
	/* Strikes left: 0 when the fault is off, UINT64_MAX until it is healed. */
	uint64_t remaining;
	uint32_t skip;
	uint32_t every;
	uint32_t percent;
	uint32_t seen;
	unsigned int seed;
};

struct sim_held_frame;

struct sim_frame_rule {
	enum sim_frame_fault fault;
	unsigned int traffic;
	uint64_t delay_ns;
	struct sim_schedule schedule;
	struct sim_held_frame *overtaken;
};

struct sim_noise {
	struct sim_timer timer;
	struct sim_node *node;
	void (*send)(struct sim_node *node, unsigned int n);
	uint64_t period_ns;
	unsigned int burst;
	unsigned int sent;
};

struct sim_faults {
	struct sim_frame_rule rules[SIM_DIRECTIONS];
	struct sim_schedule wrong_answer;
	struct sim_noise flood;
	struct sim_noise second_master;
	struct sim_node *twin;
	LIST_HEAD(, sim_held_frame) held;
	unsigned int held_count;
	uint64_t frames[SIM_DIRECTIONS];
	uint64_t strikes;
};

bool sim_schedule_strikes(struct sim_schedule *schedule);

/* Forgets the frames that wait to be delivered late. */
void sim_frames_drop_held(struct sim_node *node);

/* @argv is the fault's name and its settings. A failure leaves its cause in @error. */
int sim_fault_inject(struct sim_node *node, int argc, char *const *argv, char *error, size_t size);
void sim_fault_heal(struct sim_node *node);

#endif
