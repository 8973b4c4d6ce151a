// SPDX-License-Identifier: GPL-2.0-or-later
/* Queues, arbitration and time on the wire. */
#include <linux/can/error.h>
#include <stdio.h>
#include <string.h>

#include "wire.h"

#define DEFAULT_BITRATE 500000
/* Error flag with its echo, delimiter and intermission. */
#define ERROR_FRAME_BITS (12 + 8 + 3)
/* Leaves the drives their room during a flood. */
#define STRANGER_QUEUE (SIM_CAN_DRIVE_QUEUE / 4)

static struct sim_can_entry *host_entry(struct sim_can_wire *wire, unsigned int position)
{
	return &wire->host[(wire->host_first + position) % SIM_CAN_HOST_QUEUE];
}

static void remove_drive_entry(struct sim_can_wire *wire, struct sim_can_entry *entry)
{
	wire->drive_count--;
	memmove(entry, entry + 1,
		(size_t)(wire->drives + wire->drive_count - entry) * sizeof(*entry));
}

static void report_error(struct sim_can_wire *wire, canid_t class, uint8_t controller,
			 uint8_t protocol)
{
	struct can_frame frame = {
		.can_id = CAN_ERR_FLAG | class,
		.len = CAN_ERR_DLC,
		.data = { 0, controller, protocol },
	};

	wire->output(wire, &frame);
}

/* Of frames with one identifier the oldest wins, which keeps fragments in order. */
static struct sim_can_entry *arbitrate(struct sim_can_wire *wire, uint64_t *start_ns)
{
	struct sim_can_entry *winner = wire->host_count ? host_entry(wire, 0) : NULL;

	*start_ns = winner ? MAX(winner->ready_ns, wire->free_ns) : UINT64_MAX;
	for (unsigned int i = 0; i < wire->drive_count; i++) {
		struct sim_can_entry *entry = &wire->drives[i];
		uint64_t at_ns = MAX(entry->ready_ns, wire->free_ns);

		if (!winner || at_ns < *start_ns ||
		    (at_ns == *start_ns &&
		     sim_can_frame_rank(&entry->frame) < sim_can_frame_rank(&winner->frame))) {
			winner = entry;
			*start_ns = at_ns;
		}
	}
	return winner;
}

static void start_next(struct sim_can_wire *wire)
{
	uint64_t start_ns, duration_ns;
	struct sim_can_entry *winner;
	unsigned int bits;

	if (wire->busy || wire->delivering)
		return;
	winner = arbitrate(wire, &start_ns);
	if (!winner)
		return;

	wire->current = *winner;
	wire->current_from_host = winner == host_entry(wire, 0);
	if (wire->current_from_host) {
		wire->host_first = (wire->host_first + 1) % SIM_CAN_HOST_QUEUE;
		wire->host_count--;
	} else {
		remove_drive_entry(wire, winner);
	}

	bits = sim_can_frame_bits(&wire->current.frame);
	if (wire->errors_due) {
		wire->errors_due--;
		wire->error_frames++;
		bits += bits / 2 + ERROR_FRAME_BITS;
		if (!wire->bus_off)
			report_error(wire, CAN_ERR_PROT | CAN_ERR_BUSERROR, 0, CAN_ERR_PROT_STUFF);
	}
	duration_ns = bits * NS_PER_S / wire->bitrate;

	if (!wire->frames++)
		wire->first_ns = start_ns;
	wire->longest_wait_ns = MAX(wire->longest_wait_ns, start_ns - wire->current.ready_ns);
	wire->busy_ns += duration_ns;
	wire->free_ns = start_ns + duration_ns;
	wire->busy = true;
	sim_timer_at(&wire->frame_end, wire->free_ns);
}

static void deliver(struct sim_can_wire *wire)
{
	const struct can_frame *frame = &wire->current.frame;
	struct sim_node *node;

	if (!wire->current_from_host && !wire->bus_off)
		wire->output(wire, frame);
	if (frame->can_id & CAN_EFF_FLAG)
		return;

	wire->delivering = true;
	sim_for_each_node(node, wire->bus) {
		if (node != wire->current.sender && wire->protocol->accepts(node, frame))
			sim_node_receive(node, wire->protocol->traffic(frame), frame,
					 sizeof(*frame));
	}
	wire->delivering = false;
}

/* The wire keeps its own time, so that this process running late does not look like load. */
static void catch_up(struct sim_can_wire *wire)
{
	while (wire->busy && wire->free_ns <= sim_now()) {
		sim_timer_stop(&wire->frame_end);
		wire->busy = false;
		deliver(wire);
		start_next(wire);
	}
}

static void frame_ended(struct sim_timer *timer)
{
	catch_up(container_of(timer, struct sim_can_wire, frame_end));
}

/* Whether @waiting is what @frame was in an earlier cycle. */
static bool supersedes(const struct sim_can_wire *wire, const struct can_frame *frame,
		       const struct can_frame *waiting)
{
	return frame->can_id == waiting->can_id && !(frame->can_id & CAN_EFF_FLAG) &&
	       wire->protocol->traffic(frame) == SIM_CYCLIC &&
	       (!wire->protocol->fragments || frame->data[0] == waiting->data[0]);
}

static void note_overload(struct sim_can_wire *wire, const struct sim_can_entry *waiting,
			  uint64_t now_ns)
{
	wire->overloads++;
	snprintf(wire->last_overload, sizeof(wire->last_overload),
		 "frame %03Xh was due again while the last one had waited %llu us for the wire",
		 waiting->frame.can_id & CAN_SFF_MASK,
		 (unsigned long long)((MAX(now_ns, waiting->ready_ns) - waiting->ready_ns) /
				      NS_PER_US));
}

void sim_can_from_host(struct sim_can_wire *wire, const struct can_frame *frame, uint64_t sent_ns)
{
	if (!wire->protocol || (frame->can_id & CAN_ERR_FLAG) || frame->len > CAN_MAX_DLEN)
		return;
	catch_up(wire);
	if (wire->bus_off || wire->host_count == SIM_CAN_HOST_QUEUE) {
		wire->dropped++;
		return;
	}
	for (unsigned int i = 0; i < wire->host_count; i++) {
		if (supersedes(wire, frame, &host_entry(wire, i)->frame)) {
			note_overload(wire, host_entry(wire, i), sent_ns);
			break;
		}
	}
	*host_entry(wire, wire->host_count++) = (struct sim_can_entry){
		.frame = *frame,
		.ready_ns = sent_ns,
	};
	start_next(wire);
}

static void enqueue(struct sim_can_wire *wire, struct sim_node *sender,
		    const struct can_frame *frame)
{
	uint64_t ready_ns = wire->delivering ? wire->free_ns : sim_now();

	if (wire->drive_count >= (sender ? SIM_CAN_DRIVE_QUEUE : STRANGER_QUEUE)) {
		wire->dropped++;
		return;
	}
	for (unsigned int i = 0; sender && i < wire->drive_count; i++) {
		struct sim_can_entry *entry = &wire->drives[i];

		/* A frame that a fault doubled is ready at the same instant. */
		if (entry->sender == sender && entry->ready_ns != ready_ns &&
		    supersedes(wire, frame, &entry->frame)) {
			note_overload(wire, entry, ready_ns);
			remove_drive_entry(wire, entry);
			break;
		}
	}
	wire->drives[wire->drive_count++] = (struct sim_can_entry){ *frame, sender, ready_ns };
	start_next(wire);
}

static struct can_frame make_frame(canid_t id, const uint8_t *data, size_t len)
{
	struct can_frame frame = { .can_id = id, .len = (uint8_t)MIN(len, CAN_MAX_DLEN) };

	if (len)
		memcpy(frame.data, data, frame.len);
	return frame;
}

void sim_can_transmit(struct sim_node *node, const void *frame, size_t len)
{
	struct can_frame copy = { 0 };

	memcpy(&copy, frame, MIN(len, sizeof(copy)));
	enqueue(node->bus->priv, node, &copy);
}

void sim_can_send(struct sim_node *node, canid_t id, const uint8_t *data, size_t len)
{
	const struct sim_can_wire *wire = node->bus->priv;
	struct can_frame frame = make_frame(id, data, len);

	sim_node_send(node, wire->protocol->traffic(&frame), &frame, sizeof(frame));
}

void sim_can_send_as_stranger(struct sim_bus *bus, canid_t id, const uint8_t *data, size_t len)
{
	struct can_frame frame = make_frame(id, data, len);

	enqueue(bus->priv, NULL, &frame);
}

void sim_can_forget(struct sim_node *node)
{
	struct sim_can_wire *wire = node->bus->priv;

	for (unsigned int i = wire->drive_count; i--;) {
		if (wire->drives[i].sender == node)
			remove_drive_entry(wire, &wire->drives[i]);
	}
}

void sim_can_disturb(struct sim_can_wire *wire, uint32_t count)
{
	wire->errors_due = count;
}

static void restarted(struct sim_timer *timer)
{
	struct sim_can_wire *wire = container_of(timer, struct sim_can_wire, restart);

	wire->bus_off = false;
	report_error(wire, CAN_ERR_RESTARTED, 0, 0);
}

void sim_can_bus_off(struct sim_can_wire *wire, uint64_t duration_ns)
{
	if (!wire->bus_off) {
		report_error(wire, CAN_ERR_CRTL, CAN_ERR_CRTL_TX_WARNING, 0);
		report_error(wire, CAN_ERR_CRTL, CAN_ERR_CRTL_TX_PASSIVE, 0);
		report_error(wire, CAN_ERR_BUSOFF, 0, 0);
	}
	wire->bus_off = true;
	wire->dropped += wire->host_count;
	wire->host_count = 0;
	sim_timer_after(&wire->restart, duration_ns);
}

void sim_can_attach(struct sim_node *node, const struct sim_can_protocol *protocol)
{
	struct sim_can_wire *wire = node->bus->priv;

	wire->bus = node->bus;
	wire->protocol = protocol;
	wire->frame_end.expired = frame_ended;
	wire->restart.expired = restarted;
	if (!wire->bitrate)
		wire->bitrate = DEFAULT_BITRATE;
}
