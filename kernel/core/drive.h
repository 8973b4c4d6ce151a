/* SPDX-License-Identifier: GPL-2.0 */
/* A drive, as the core sees it. Open files keep it, and its image, beyond its removal. */
#ifndef LINMOT_CORE_DRIVE_H
#define LINMOT_CORE_DRIVE_H

#include <linux/cdev.h>
#include <linux/device.h>
#include <linux/swait.h>
#include <linux/wait.h>

#include "core/guard.h"
#include "core/image.h"
#include "core/mailbox.h"
#include "core/plan.h"
#include "core/stats.h"

enum linmot_drive_counter {
	LINMOT_DRIVE_LOSSES,
	LINMOT_DRIVE_STALE_CYCLES,
	LINMOT_DRIVE_STOPS,
	LINMOT_DRIVE_COMMITS,
	LINMOT_DRIVE_LATE_COMMITS,
	LINMOT_DRIVE_REFUSED_COMMITS,
	LINMOT_DRIVE_REQUESTS,
	LINMOT_DRIVE_FAILED_REQUESTS,
	LINMOT_DRIVE_COUNTERS
};

struct linmot_drive_config {
	char name[LINMOT_NAME_SIZE];
	u32 node;
	u32 watchdog_us;
	u32 ring_slots;
	u32 queue_slots;
	u64 cookie;
};

/* The words whose change is worth a %LINMOT_EVENT_STATUS. */
struct linmot_watched {
	u64 words;
	u64 ds402;
};

struct linmot_drive {
	struct linmot_drive_config config;
	struct linmot_bus *bus; /* gone once @removed */
	u32 watchdog_cycles;

	struct list_head entry; /* in linmot_drives */
	struct work_struct removal;
	bool leaving; /* this and the next are set before a %LINMOT_MARK_DRIVES */
	atomic_t stop_asked;

	struct device dev;
	struct cdev cdev;
	/* On PREEMPT_RT, a reader that preempts its waker would block on an ordinary queue's lock. */
	struct swait_queue_head readers;
	wait_queue_head_t pollers;
	struct linmot_owner __rcu *owner;
	atomic_t owners;
	atomic_t queues; /* the owner's, and those that former owners have not yet let go */
	bool removed;

	/* The bus's lock guards what follows; netlink reads single words without it. */
	struct list_head node;
	enum linmot_link link;
	enum linmot_loss loss;
	u32 loss_detail;
	u32 session;
	const char *step;
	struct linmot_identity identity;

	struct linmot_plan *plan; /* set from LINMOT_LINK_STARTING on */
	bool running; /* the protocol has reached cyclic exchange */
	u8 frames_awaited; /* a bit for each input frame that has not come since the start */
	bool fresh;
	struct linmot_inputs inputs;
	struct linmot_outputs outputs;
	struct linmot_guard guard;
	struct linmot_image image;
	struct linmot_mailbox mailbox;
	struct linmot_watched reported;
	u64 report_after_ns;

	atomic64_t counters[LINMOT_DRIVE_COUNTERS + LINMOT_PROTOCOL_COUNTERS_MAX];
	u8 frames[LINMOT_FRAMES_MAX][LINMOT_FRAME_SIZE_MAX];
	u8 priv[] __aligned(8);
};

extern const char *const linmot_drive_counter_names[];

static inline void linmot_drive_add(struct linmot_drive *drive, enum linmot_drive_counter counter)
{
	linmot_counter_add(&drive->counters[counter], 1);
}

/* drive.c: a drive that is on no bus's list and has no device node; put_device() frees it */
struct linmot_drive *linmot_drive_alloc(struct linmot_bus *bus,
					const struct linmot_drive_config *config);

/* link.c: all locked */
void linmot_link_insert(struct linmot_drive *drive);
void linmot_link_remove(struct linmot_drive *drive);
int linmot_link_found(struct linmot_drive *drive, const struct linmot_identity *identity,
		      struct netlink_ext_ack *extack);
/* Exchanges @plan for the plan before, which the caller frees. */
int linmot_link_start(struct linmot_drive *drive, struct linmot_plan **plan,
		      struct netlink_ext_ack *extack);
void linmot_link_set_traits(struct linmot_drive *drive, const struct linmot_traits *traits);
int linmot_link_admit(struct linmot_drive *drive, struct netlink_ext_ack *extack);
void linmot_link_check_running(struct linmot_drive *drive);

/* exchange.c: all but the first locked */
void linmot_exchange_wake(struct linmot_bus *bus);
void linmot_exchange_reset(struct linmot_drive *drive);
void linmot_exchange_set_outputs(struct linmot_drive *drive, const struct linmot_output_data *data);
void linmot_exchange_pack(struct linmot_drive *drive);
void linmot_exchange_sample(struct linmot_drive *drive, u64 cycle, u64 due_ns);
void linmot_exchange_publish(struct linmot_bus *bus, u64 cycle, u64 due_ns);

/* chardev.c */
int linmot_chardev_add(struct linmot_drive *drive);
void linmot_chardev_del(struct linmot_drive *drive);
int linmot_chardev_init(void);
void linmot_chardev_exit(void);

#endif /* LINMOT_CORE_DRIVE_H */
