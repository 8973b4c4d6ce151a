/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's end of an owner's output area. Nothing in that area is trusted. */
#ifndef LINMOT_CORE_QUEUE_H
#define LINMOT_CORE_QUEUE_H

#include <linux/linmot.h>

struct linmot_queue_area {
	struct linmot_queue control;
	struct linmot_output slots[];
};

/* The kernel's own copies: what it writes to the area it never reads back. */
struct linmot_consumer {
	struct linmot_queue_area *area;
	u32 mask;
	u32 head;
	u32 tail;
	u32 cancel;
	u32 late;
	u32 refused;
	/* The earliest %LINMOT_COMMIT_STOP that is queued; @stop_cycle is U64_MAX for none. */
	u32 stop_index;
	u64 stop_cycle;
};

u32 linmot_queue_area_size(u32 slots);
int linmot_queue_init(struct linmot_consumer *queue, u32 slots, u16 owner);
void linmot_queue_free(struct linmot_consumer *queue);

/* Takes in the owner's head, cancel and stops. -EINVAL if they are impossible. */
int linmot_queue_poll(struct linmot_consumer *queue);
/* Copies the oldest commit. -ENOENT if there is none, -EINVAL if it sets reserved bits. */
int linmot_queue_peek(const struct linmot_consumer *queue, struct linmot_output *commit);
void linmot_queue_pop(struct linmot_consumer *queue);
/* Drops all that the last poll found. */
void linmot_queue_drop(struct linmot_consumer *queue);
void linmot_queue_note_late(struct linmot_consumer *queue);
void linmot_queue_note_refused(struct linmot_consumer *queue);

static inline bool linmot_queue_empty(const struct linmot_consumer *queue)
{
	return queue->head == queue->tail;
}

#endif /* LINMOT_CORE_QUEUE_H */
