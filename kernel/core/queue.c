// SPDX-License-Identifier: GPL-2.0
/* Takes commits from the owner: every index is bounded, and every commit copied before its check. */

#include <linux/mm.h>
#include <linux/vmalloc.h>

#include "core/queue.h"

#define COMMIT_FLAGS (LINMOT_COMMIT_REARM | LINMOT_COMMIT_EXACT | LINMOT_COMMIT_STOP)

u32 linmot_queue_area_size(u32 slots)
{
	return PAGE_ALIGN(sizeof(struct linmot_queue_area) + slots * sizeof(struct linmot_output));
}

int linmot_queue_init(struct linmot_consumer *queue, u32 slots, u16 owner)
{
	*queue = (struct linmot_consumer){
		.area = vmalloc_user(linmot_queue_area_size(slots)),
		.mask = slots - 1,
	};
	if (!queue->area)
		return -ENOMEM;
	queue->area->control.owner = owner;
	return 0;
}

void linmot_queue_free(struct linmot_consumer *queue)
{
	vfree(queue->area);
}

static void queue_advance(struct linmot_consumer *queue, u32 tail)
{
	queue->tail = tail;
	/* The copy is done before the owner, whose load acquires, may write the slot again. */
	smp_store_release(&queue->area->control.tail, tail);
}

int linmot_queue_poll(struct linmot_consumer *queue)
{
	struct linmot_queue *control = &queue->area->control;
	/* Read first, so that the head is no older than the cancel. */
	u32 cancel = smp_load_acquire(&control->cancel);
	/* Pairs with the owner's releasing store after it has written the slot. */
	u32 head = smp_load_acquire(&control->head);
	u32 pending = head - queue->tail;

	queue->head = head;
	if (unlikely(cancel != queue->cancel)) {
		queue->cancel = cancel;
		/* A cancel of commits that were taken meanwhile is behind the tail. */
		if (cancel - queue->tail <= pending)
			queue_advance(queue, cancel);
	}
	return pending > queue->mask + 1 ? -EINVAL : 0;
}

int linmot_queue_peek(const struct linmot_consumer *queue, struct linmot_output *commit)
{
	u32 reserved = 0;
	size_t i;

	if (linmot_queue_empty(queue))
		return -ENOENT;

	*commit = queue->area->slots[queue->tail & queue->mask];
	/* The compiler must not go back to the shared page for what is checked below. */
	barrier_data(commit);

	for (i = 0; i < ARRAY_SIZE(commit->reserved); i++)
		reserved |= commit->reserved[i];
	return reserved || commit->data.reserved || commit->flags & ~COMMIT_FLAGS ? -EINVAL : 0;
}

void linmot_queue_pop(struct linmot_consumer *queue)
{
	queue_advance(queue, queue->tail + 1);
}

void linmot_queue_drop(struct linmot_consumer *queue)
{
	queue_advance(queue, queue->head);
}

void linmot_queue_note_late(struct linmot_consumer *queue)
{
	WRITE_ONCE(queue->area->control.late, ++queue->late);
}

void linmot_queue_note_refused(struct linmot_consumer *queue)
{
	WRITE_ONCE(queue->area->control.refused, ++queue->refused);
}
