/* SPDX-License-Identifier: GPL-2.0 */
/* The messages that the kernel sends unasked. All may sleep. */
#ifndef LINMOT_NETLINK_NOTIFY_H
#define LINMOT_NETLINK_NOTIFY_H

struct linmot_batch;
struct linmot_bus;
struct linmot_event_record;
struct sk_buff;

void linmot_notify_event(const struct linmot_bus *bus, const struct linmot_event_record *record);
/* Makes linmot_batch.message, which linmot_notify_batch() uses up. */
struct sk_buff *linmot_notify_batch_message(const struct linmot_batch *batch);
void linmot_notify_batch(const struct linmot_bus *bus, const struct linmot_batch *batch);

#endif /* LINMOT_NETLINK_NOTIFY_H */
