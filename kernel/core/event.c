// SPDX-License-Identifier: GPL-2.0
/* The cycle may neither allocate a message nor print, so a worker does both for it. */

#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/slab.h>

#include "core/bus.h"
#include "core/drive.h"
#include "core/trace.h"

static void events_work(struct work_struct *work)
{
	struct linmot_bus *bus = container_of(work, struct linmot_bus, events.work);
	/* Taken first and sent last, so that a drive's loss is known before the batches it ended. */
	struct llist_node *batches = llist_reverse_order(llist_del_all(&bus->events.batches));
	struct linmot_event_record record;
	struct linmot_batch *batch, *next;

	while (kfifo_get(&bus->events.fifo, &record)) {
		/* The daemon may be the very thing that died. */
		if (record.type == LINMOT_EVENT_LINK && record.state == LINMOT_LINK_ABSENT &&
		    record.loss == LINMOT_LOSS_STOP_IGNORED)
			pr_crit("%s ignored the stop and may still move: left to its own bus supervision\n",
				record.drive);
		linmot_notify_event(bus, &record);
	}
	if (atomic_xchg(&bus->events.overrun, 0)) {
		record = (struct linmot_event_record){ .type = LINMOT_EVENT_OVERRUN };
		linmot_notify_event(bus, &record);
	}

	llist_for_each_entry_safe(batch, next, batches, finished) {
		linmot_notify_batch(bus, batch);
		kvfree(batch);
	}
}

void linmot_events_init(struct linmot_events *events)
{
	INIT_WORK(&events->work, events_work);
	init_llist_head(&events->batches);
	INIT_KFIFO(events->fifo);
}

void linmot_events_flush(struct linmot_events *events)
{
	flush_work(&events->work);
}

void linmot_event_bus(struct linmot_bus *bus, struct linmot_event_record *record)
{
	record->cycle = bus->cycle;
	trace_linmot_event(bus->config.name, record);
	if (!kfifo_in(&bus->events.fifo, record, 1)) {
		atomic_set(&bus->events.overrun, 1);
		linmot_bus_add(bus, LINMOT_BUS_LOST_EVENTS, 1);
	}
	queue_work(system_unbound_wq, &bus->events.work);
}

void linmot_event_drive(struct linmot_drive *drive, struct linmot_event_record *record)
{
	memcpy(record->drive, drive->config.name, sizeof(record->drive));
	linmot_event_bus(drive->bus, record);
}

void linmot_event_drive_state(struct linmot_drive *drive, enum linmot_event type, u32 state)
{
	struct linmot_event_record record = { .type = type, .state = state };

	linmot_event_drive(drive, &record);
}

void linmot_event_batch(struct linmot_bus *bus, struct linmot_batch *batch)
{
	llist_add(&batch->finished, &bus->events.batches);
	queue_work(system_unbound_wq, &bus->events.work);
}
