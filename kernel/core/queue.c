// SPDX-License-Identifier: GPL-2.0
/* Takes commits from the owner: every index is bounded, and every commit copied before its check. */

#include <linux/mm.h>
#include <linux/vmalloc.h>

#include "core/queue.h"

#define COMMIT_FLAGS (LINMOT_COMMIT_REARM | LINMOT_COMMIT_EXACT | LINMOT_COMMIT_STOP)
/* Bounds a cycle's work. A stop with more new commits behind it than this waits for its turn. */
#define STOP_SEARCH_COMMITS 32U

u32 linmot_queue_area_size(u32 slots)
{
	return PAGE_ALIGN(sizeof(struct linmot_queue_area) + slots * sizeof(struct linmot_output));
}

int linmot_queue_init(struct linmot_consumer *queue, u32 slots, u16 owner)
{
	*queue = (struct linmot_consumer){
		.area = vmalloc_user(linmot_queue_area_size(slots)),
		.mask = slots - 1,
		.stop_cycle = U64_MAX,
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
	if (queue->stop_index - queue->tail < tail - queue->tail)
		queue->stop_cycle = U64_MAX;
	queue->tail = tail;
	/* The copy is done before the owner, whose load acquires, may write the slot again. */
	smp_store_release(&queue->area->control.tail, tail);
}

/* Looks at the @count commits before the head, so that a stop need not wait behind later cycles. */
static void queue_find_stop(struct linmot_consumer *queue, u32 count)
{
	u32 index;

	for (index = queue->head - count; index != queue->head; index++) {
		const struct linmot_output *slot = &queue->area->slots[index & queue->mask];
		u64 cycle = READ_ONCE(slot->cycle);

		if (READ_ONCE(slot->flags) & LINMOT_COMMIT_STOP && cycle < queue->stop_cycle) {
			queue->stop_index = index;
			queue->stop_cycle = cycle;
		}
	}
}

int linmot_queue_poll(struct linmot_consumer *queue)
{
	struct linmot_queue *control = &queue->area->control;
	/* Read first, so that the head is no older than the cancel. */
	u32 cancel = smp_load_acquire(&control->cancel);
	/* Pairs with the owner's releasing store after it has written the slot. */
	u32 head = smp_load_acquire(&control->head);
	u32 pending = head - queue->tail;
	u32 arrived = min(head - queue->head, pending);

	queue->head = head;
	queue_find_stop(queue, min(arrived, STOP_SEARCH_COMMITS));
	if (unlikely(cancel != queue->cancel)) {
		u32 dropped = cancel - queue->tail;

		queue->cancel = cancel;
		/* A cancel of commits that were taken meanwhile is behind the tail. */
		if (dropped > pending)
			dropped = 0;
		/* A stop for the next cycle cannot be taken back. */
		if (!queue->stop_cycle)
			dropped = min(dropped, queue->stop_index - queue->tail);
		queue_advance(queue, queue->tail + dropped);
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
	queue->stop_cycle = U64_MAX;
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
