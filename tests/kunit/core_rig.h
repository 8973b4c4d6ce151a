/* SPDX-License-Identifier: GPL-2.0 */
/* A bus with two drives, no thread and no network: the test is its clock and its protocol. */
#ifndef LINMOT_KUNIT_CORE_RIG_H
#define LINMOT_KUNIT_CORE_RIG_H

#include <kunit/test.h>

#include "core/bus.h"
#include "core/drive.h"
#include "core/owner.h"

#define RIG_CYCLE_NS	    1000000
#define RIG_WATCHDOG_CYCLES 5
#define RIG_STOP_TIMEOUT_MS 10
#define RIG_SLOTS	    16

#define RIG_IDLE       0x003e
#define RIG_ON	       0x003f
#define RIG_QUICK_STOP 0x003b

#define RIG_STATUS_ENABLED 0x0001
#define RIG_STATUS_ERROR   0x0008

/* The cyclic data each way. */
struct rig_frame {
	__le16 word; /* the status or control word */
	__le16 header; /* outputs only */
	__le16 config_control;
	__le16 config_index;
	__le32 config_value;
} __packed;

/* The drive's end of the wire. */
struct rig_node {
	struct linmot_drive *drive;
	struct linmot_owner *owner;
	struct rig_frame received;
	struct rig_frame answer;
	bool silent;
	bool deaf; /* its status no longer follows the control word */
	enum linmot_loss reset_for;
	unsigned int aborts;
};

struct rig {
	struct linmot_bus *bus;
	struct rig_node *a;
	struct rig_node *b;
};

/* Both drives end online, and each has an owner that has not committed. */
int rig_init(struct kunit *test);
void rig_exit(struct kunit *test);

void rig_run(struct rig *rig, unsigned int cycles);
void rig_bring_online(struct kunit *test, struct rig_node *node);
void rig_lose(struct rig_node *node);
void rig_own(struct kunit *test, struct rig_node *node);
void rig_disown(struct rig_node *node);

const struct linmot_input *rig_sample(const struct rig_node *node);
/* Fills the next slot for the present epoch, and commits it. The caller may still change it. */
struct linmot_output *rig_commit(struct rig_node *node, u16 control_word);

static inline u16 rig_control(const struct rig_node *node)
{
	return le16_to_cpu(node->received.word);
}

#endif /* LINMOT_KUNIT_CORE_RIG_H */
