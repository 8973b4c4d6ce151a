// SPDX-License-Identifier: GPL-2.0
/* Decides which frame goes to the interface when, and knows which are still inside it. */
#include <linux/kernel.h>
#include <linux/string.h>

#include "net/can_master.h"

/* No frame may stay in the interface for both of these: nothing acknowledges it, or it never wins. */
#define STALL_CYCLES 3
#define STALL_NS     (20 * NSEC_PER_MSEC)

#define OUTBOX_PATIENCE_MS 1000

/* Less than the shortest request and reply take together, and more than a repeated frame. */
#define ROUND_TRIP_MIN_BITS 160

static u64 wire_time_ns(const struct linmot_can_wire *wire, u32 bits)
{
	return (u64)bits * wire->bit_ns;
}

static u64 booked_with(const struct linmot_can_master *master, u32 bits)
{
	return max(master->wire.booked_ns, master->now_ns) + wire_time_ns(&master->wire, bits);
}

void linmot_can_expect(struct linmot_can_master *master, u32 bits)
{
	master->wire.booked_ns = booked_with(master, bits);
}

u8 *linmot_can_queue(struct linmot_can_master *master, u8 owner, canid_t id, u8 size)
{
	struct linmot_can_wire *wire = &master->wire;
	unsigned int slot = wire->tail++;

	wire->queue[slot] = (struct can_frame){ .can_id = id, .len = size };
	wire->owner[slot] = owner;
	linmot_can_expect(master, LINMOT_CAN_FRAME_BITS(id & CAN_RTR_FLAG ? 0 : size));
	return wire->queue[slot].data;
}

void linmot_can_wire_purge(struct linmot_can_wire *wire, u8 owner)
{
	unsigned int kept = wire->head, i;

	for (i = wire->head; i < wire->tail; i++) {
		if (wire->owner[i] == owner)
			continue;
		wire->queue[kept] = wire->queue[i];
		wire->owner[kept++] = wire->owner[i];
	}
	wire->tail = kept;
}

void linmot_can_wait(struct linmot_can_node *node, u32 wait_ms)
{
	node->wait_ms = wait_ms;
	node->deadline_ns = linmot_can_after(node->master,
					     wait_ms + (node->posted ? OUTBOX_PATIENCE_MS : 0));
}

u8 *linmot_can_post(struct linmot_can_node *node, canid_t id, u8 size)
{
	struct can_frame *frame;

	if (!node->posted)
		list_add_tail(&node->turn, &node->master->turns);
	if (node->posted < LINMOT_CAN_OUTBOX)
		node->posted++;
	frame = &node->outbox[node->posted - 1];
	*frame = (struct can_frame){ .can_id = id, .len = size };
	return frame->data;
}

void linmot_can_unpost(struct linmot_can_node *node)
{
	if (node->posted)
		list_del(&node->turn);
	node->posted = 0;
	node->perishable = false;
}

/*
 * CAN repeats a frame whose very last bit was disturbed, so receivers can get it twice. LinMot's
 * block transfers use one address for every word, and the copy would pass for the next reply.
 */
bool linmot_can_take_reply(struct linmot_can_node *node, const struct can_frame *frame)
{
	const struct linmot_can_master *master = node->master;

	if (node->posted)
		return false;
	if (master->now_ns < node->sent_ns + wire_time_ns(&master->wire, ROUND_TRIP_MIN_BITS) &&
	    frame->len == node->reply.len && !memcmp(frame->data, node->reply.data, frame->len))
		return false;
	node->reply = *frame;
	return true;
}

void linmot_can_wire_confirm(struct linmot_can_wire *wire, unsigned int in_flight)
{
	if (in_flight >= wire->in_flight)
		return;
	wire->in_flight = in_flight;
	wire->perishable &= BIT(in_flight) - 1;
}

void linmot_can_wire_abandon(struct linmot_can_master *master)
{
	struct linmot_can_wire *wire = &master->wire;

	linmot_can_wire_confirm(wire, master->host->backlog(master));
	if (wire->perishable) {
		linmot_bus_count(master->bus, LINMOT_CAN_TX_FLUSHES);
		wire->flushing = true;
		master->host->flush(master);
	}
	linmot_can_wire_confirm(wire, 0);
}

static bool hand_over(struct linmot_can_master *master, const struct can_frame *frame,
		      bool perishable)
{
	struct linmot_can_wire *wire = &master->wire;

	if (wire->flushing)
		return false;
	if (wire->in_flight == LINMOT_CAN_WINDOW)
		linmot_can_wire_confirm(wire, master->host->backlog(master));
	if (wire->in_flight < LINMOT_CAN_WINDOW) {
		if (!master->host->transmit(master, frame, wire->sequence)) {
			wire->handed_ns[wire->sequence++ % LINMOT_CAN_WINDOW] = master->clock_ns;
			wire->in_flight++;
			wire->perishable = wire->perishable << 1 | perishable;
			wire->retry_ns = 0;
			return true;
		}
		linmot_bus_count(master->bus, LINMOT_CAN_TX_REFUSED);
	}

	/* An echo usually comes first. */
	wire->retry_ns = max_t(u32, 2 * wire->retry_ns, LINMOT_CAN_ACYCLIC_BITS * wire->bit_ns);
	wire->retry_ns = min(wire->retry_ns, master->config.cycle_ns);
	if (master->now_ns + wire->retry_ns < wire->end_ns)
		linmot_bus_set_alarm(master->bus, master->now_ns + wire->retry_ns);
	return false;
}

void linmot_can_wire_send_cyclic(struct linmot_can_master *master)
{
	struct linmot_can_wire *wire = &master->wire;

	while (wire->head < wire->tail && hand_over(master, &wire->queue[wire->head],
						    wire->owner[wire->head] != LINMOT_CAN_NOBODY))
		wire->head++;
}

static bool send_acyclic(struct linmot_can_master *master, struct linmot_can_node *node)
{
	u32 bits = LINMOT_CAN_FRAME_BITS(node->outbox[0].len) + LINMOT_CAN_FRAME_BITS(8);
	u64 booked_ns = booked_with(master, bits);

	if (booked_ns > master->wire.end_ns || !hand_over(master, node->outbox, node->perishable))
		return false;
	master->wire.booked_ns = booked_ns;
	master->wire.patience_ns = linmot_can_after(master, OUTBOX_PATIENCE_MS);
	node->sent_ns = master->now_ns;

	if (node->posted == 1) {
		linmot_can_unpost(node);
		linmot_can_wait(node, node->wait_ms);
	} else {
		memmove(node->outbox, node->outbox + 1, --node->posted * sizeof(*node->outbox));
		list_move_tail(&node->turn, &master->turns);
	}
	return true;
}

void linmot_can_wire_send(struct linmot_can_master *master)
{
	linmot_can_wire_send_cyclic(master);
	if (master->wire.head < master->wire.tail)
		return;
	while (!list_empty(&master->turns) &&
	       send_acyclic(master, list_first_entry(&master->turns, struct linmot_can_node, turn)))
		;
}

static void check_stall(struct linmot_can_master *master)
{
	u64 limit_ns = max_t(u64, (u64)STALL_CYCLES * master->config.cycle_ns, STALL_NS);
	struct linmot_can_wire *wire = &master->wire;
	u8 oldest;

	if (wire->in_flight)
		linmot_can_wire_confirm(wire, master->host->backlog(master));
	oldest = wire->sequence - wire->in_flight;
	if (!wire->in_flight ||
	    !linmot_can_passed(master, wire->handed_ns[oldest % LINMOT_CAN_WINDOW] + limit_ns))
		return;
	linmot_bus_count(master->bus, LINMOT_CAN_TX_STALLS);
	linmot_can_wire_abandon(master);
}

void linmot_can_wire_begin(struct linmot_can_master *master, u64 due_ns)
{
	struct linmot_can_wire *wire = &master->wire;

	for (; wire->head < wire->tail; wire->head++)
		linmot_bus_count(master->bus, LINMOT_CAN_TX_DROPPED);
	wire->head = 0;
	wire->tail = 0;
	wire->retry_ns = 0;
	wire->end_ns = due_ns + master->config.cycle_ns;
	check_stall(master);
}
