/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A stand-in for the module's core, for one protocol to be fuzzed against: core/protocol.h without
 * a thread, a network or the mailbox. It traps when the protocol breaks that header's contract, and
 * every buffer that it lends out is exactly as long as promised.
 */
#ifndef LINMOT_TESTS_FUZZ_SHIM_CORE_H
#define LINMOT_TESTS_FUZZ_SHIM_CORE_H

#include "core/protocol.h"

#define FUZZ_DRIVES_MAX 8

struct linmot_bus {
	const struct linmot_protocol_ops *ops;
	void *priv;
	enum linmot_bus_state state;
	bool link_up;
	u32 cycle_ns;
	u64 cycle;
	u64 next_cycle_ns;
	u64 alarm_ns;
	unsigned int drive_count;
	struct linmot_drive *drives[FUZZ_DRIVES_MAX];
};

struct linmot_drive {
	struct linmot_bus *bus;
	void *priv;
	u32 node;
	enum linmot_link link;
	struct linmot_frames frames;
	u8 *output[LINMOT_FRAMES_MAX];
};

/* With default parameters and the link up. The operation attach is not called. */
struct linmot_bus *fuzz_bus_new(const struct linmot_protocol_ops *ops, u32 cycle_ns);
void fuzz_bus_free(struct linmot_bus *bus);
void fuzz_bus_set_link(struct linmot_bus *bus, bool up);
/* Moves ktime_get() on to the alarm or the next cycle, whichever is first, and runs that. */
void fuzz_bus_step(struct linmot_bus *bus);

struct linmot_drive *fuzz_drive_new(struct linmot_bus *bus, u32 node);
/* Does nothing unless the drive is found. A NULL @parsed stands for the default parameters. */
void fuzz_drive_start(struct linmot_drive *drive, const struct linmot_frames *frames,
		      const void *parsed);

#endif
