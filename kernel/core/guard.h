/* SPDX-License-Identifier: GPL-2.0 */
/* Decides in each cycle what a drive is sent: the owner's commits, or the stop. All is locked. */
#ifndef LINMOT_CORE_GUARD_H
#define LINMOT_CORE_GUARD_H

#include <linux/linmot.h>

struct linmot_drive;

/**
 * struct linmot_guard - the latching watchdog
 * @flags: %LINMOT_INPUT_ARMED, %LINMOT_INPUT_STOPPING and %LINMOT_INPUT_STOP_IGNORED
 * @epoch: commits must carry this
 * @cause: the latch
 * @expiry: the latch to set in cycle @feed_by
 * @feed_by: while armed: the last cycle for the next commit
 * @resume_by: while the owner is suspended: the cycle in which that stops the drive
 * @stop_cycle: while stopping: the cycle in which the stop began
 * @obey_by_ns: while stopping: when the stop counts as ignored, or 0 until it is first sent
 * @owner: the ID of the owner that the last cycle served
 * @faulted: the last inputs showed a fault
 */
struct linmot_guard {
	u32 flags;
	u32 epoch;
	enum linmot_stop_cause cause;
	enum linmot_stop_cause expiry;
	u64 feed_by;
	u64 resume_by;
	u64 stop_cycle;
	u64 obey_by_ns;
	u16 owner;
	bool faulted;
};

void linmot_guard_init(struct linmot_guard *guard);
/* At the start of a cycle: settles the outputs. */
void linmot_guard_update(struct linmot_drive *drive);
/* With a cycle's fresh inputs. It leaves the outputs alone, since they may be half sent. */
void linmot_guard_observe(struct linmot_drive *drive, u64 cycle);
/* Stops an online drive and latches. One that is latched keeps its cause, in a new epoch. */
void linmot_guard_stop(struct linmot_drive *drive, enum linmot_stop_cause cause);
/* Acts on linmot_drive.stop_asked and linmot_drive.leaving. */
void linmot_guard_attend(struct linmot_drive *drive);
void linmot_guard_online(struct linmot_drive *drive);
void linmot_guard_offline(struct linmot_drive *drive);

#endif /* LINMOT_CORE_GUARD_H */
