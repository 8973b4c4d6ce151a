/* SPDX-License-Identifier: GPL-2.0 */
/* The way out of the cycle: events and finished batches are queued here and sent by a worker. */
#ifndef LINMOT_CORE_EVENT_H
#define LINMOT_CORE_EVENT_H

#include <linux/kfifo.h>
#include <linux/llist.h>
#include <linux/workqueue.h>

#include "core/protocol.h"

#define LINMOT_EVENTS_QUEUED 512

struct linmot_batch;

/**
 * struct linmot_event_record - one event; &enum linmot_event says which members count
 * @cycle: filled in when queued
 * @drive: filled in when queued; empty for an event of the bus
 * @type: what happened
 * @state: the new bus state, link state or stop cause, or the node that a scan found
 * @session: the drive's
 * @loss: the drive's last
 * @detail: the protocol's number
 * @size: how much of @data is used
 * @data: an identity or an error entry
 */
struct linmot_event_record {
	u64 cycle;
	char drive[LINMOT_NAME_SIZE];
	enum linmot_event type;
	u32 state;
	u32 session;
	u32 loss;
	u32 detail;
	u32 size;
	u8 data[sizeof(struct linmot_identity)];
};

struct linmot_events {
	struct work_struct work;
	struct llist_head batches;
	atomic_t overrun;
	DECLARE_KFIFO(fifo, struct linmot_event_record, LINMOT_EVENTS_QUEUED);
};

void linmot_events_init(struct linmot_events *events);
/* May sleep. Sends what is still queued. */
void linmot_events_flush(struct linmot_events *events);

/* netlink/notify.c sends them for the worker. The second uses linmot_batch.message up. */
void linmot_notify_event(const struct linmot_bus *bus, const struct linmot_event_record *record);
void linmot_notify_batch(const struct linmot_bus *bus, const struct linmot_batch *batch);

/* These are locked. */
void linmot_event_bus(struct linmot_bus *bus, struct linmot_event_record *record);
void linmot_event_drive(struct linmot_drive *drive, struct linmot_event_record *record);
/* An event that says no more than its type and a state. */
void linmot_event_drive_state(struct linmot_drive *drive, enum linmot_event type, u32 state);
void linmot_event_batch(struct linmot_bus *bus, struct linmot_batch *batch);

#endif /* LINMOT_CORE_EVENT_H */
