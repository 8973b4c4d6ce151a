// SPDX-License-Identifier: GPL-2.0
/* The life of a CAN bus: its states, its cycle, its nodes and the scan. */
#include <linux/can/error.h>
#include <linux/errno.h>
#include <linux/kernel.h>

#include "net/can_master.h"

/* How long a bus-off lasts when the interface has its carrier but reported no restart. */
#define BUS_OFF_MS 1000

void linmot_can_init(struct linmot_can_master *master, const struct linmot_can_protocol *protocol,
		     const struct linmot_can_host *host, struct linmot_bus *bus,
		     const struct linmot_can_config *config)
{
	master->host = host;
	master->protocol = protocol;
	master->bus = bus;
	master->config = *config;
	master->state = LINMOT_BUS_NO_CARRIER;
	master->self.master = master;
	master->wire.bit_ns = DIV_ROUND_UP((u32)NSEC_PER_SEC, config->bitrate);
	INIT_LIST_HEAD(&master->nodes);
	INIT_LIST_HEAD(&master->turns);
}

static void enlist(struct linmot_can_master *master, struct linmot_can_node *node, u8 address)
{
	node->master = master;
	node->address = address;
	list_add_tail(&node->entry, &master->nodes);
	master->by_address[address] = node;
	master->protocol->node_begin(node);
}

static void forget(struct linmot_can_node *node)
{
	struct linmot_can_master *master = node->master;
	unsigned int slot;

	linmot_can_unpost(node);
	list_del(&node->entry);
	master->by_address[node->address] = NULL;
	for (slot = 0; slot < LINMOT_CAN_PROBES; slot++)
		if (master->probes[slot] == node)
			master->probes[slot] = NULL;
}

static void fall_silent(struct linmot_can_master *master)
{
	struct linmot_can_node *node, *next;

	list_for_each_entry_safe(node, next, &master->nodes, entry) {
		if (node->drive)
			linmot_can_unpost(node);
		else
			forget(node);
	}
	linmot_can_unpost(&master->self);
	master->scanning = false;
	master->wire.head = 0;
	master->wire.tail = 0;
	master->listen_step = 0;
}

static void set_state(struct linmot_can_master *master, enum linmot_bus_state state, u32 detail)
{
	master->state = state;
	linmot_bus_set_state(master->bus, state, detail);
	if (state != LINMOT_BUS_RUNNING)
		fall_silent(master);
}

void linmot_can_link_up(struct linmot_can_master *master)
{
	master->state = LINMOT_BUS_STARTING;
	master->wire.flushing = false;
}

void linmot_can_link_down(struct linmot_can_master *master)
{
	master->state = LINMOT_BUS_NO_CARRIER;
	fall_silent(master);
	/* An interface that is closed discards its frames; one that only lost its carrier may not. */
	if (!master->host->carrier(master))
		linmot_can_wire_abandon(master);
	linmot_can_wire_confirm(&master->wire, 0);
}

void linmot_can_conflict(struct linmot_can_master *master, canid_t id)
{
	if (master->state != LINMOT_BUS_CONFLICT)
		set_state(master, LINMOT_BUS_CONFLICT, id);
	linmot_can_wait(&master->self, master->protocol->quiet_ms);
}

void linmot_can_add(struct linmot_can_master *master, struct linmot_can_node *node,
		    struct linmot_drive *drive, u8 address)
{
	if (master->by_address[address])
		forget(master->by_address[address]);
	node->drive = drive;
	enlist(master, node, address);
}

void linmot_can_remove(struct linmot_can_node *node)
{
	struct linmot_can_master *master = node->master;

	forget(node);
	if (master->state == LINMOT_BUS_RUNNING && master->protocol->node_remove) {
		master->protocol->node_remove(node);
		linmot_can_wire_send(master);
	}
}

void linmot_can_reset(struct linmot_can_node *node, enum linmot_loss loss)
{
	struct linmot_can_master *master = node->master;

	linmot_can_wire_purge(&master->wire, node->address);
	linmot_can_unpost(node);
	node->cyclic_bits = 0;
	if (node->awaited)
		master->awaited--;
	node->awaited = false;
	master->protocol->node_reset(node, loss);
}

void linmot_can_abort(struct linmot_can_node *node)
{
	linmot_can_count(node, LINMOT_CAN_REQUEST_TIMEOUTS);
	node->master->protocol->node_abort(node);
}

int linmot_can_reserve(struct linmot_can_node *node, u32 bits, u32 bus_bits)
{
	const struct linmot_can_master *master = node->master;
	u64 total = (u64)bits + bus_bits + LINMOT_CAN_ACYCLIC_BITS;
	const struct linmot_can_node *other;

	list_for_each_entry(other, &master->nodes, entry)
		total += other->cyclic_bits;
	if (total * master->wire.bit_ns + LINMOT_CAN_WAKE_UP_NS > master->config.cycle_ns)
		return -ENOSPC;
	node->cyclic_bits = bits;
	return 0;
}

void linmot_can_count(struct linmot_can_node *node, enum linmot_can_node_counter counter)
{
	if (node->drive)
		linmot_drive_count(node->drive, counter);
}

void linmot_can_set_step(struct linmot_can_node *node, const char *step)
{
	if (node->drive)
		linmot_drive_set_step(node->drive, step);
}

void linmot_can_await_inputs(struct linmot_can_node *node)
{
	node->awaited = true;
	node->master->awaited++;
}

static void one_less_awaited(struct linmot_can_master *master)
{
	if (!--master->awaited)
		linmot_bus_publish(master->bus);
}

void linmot_can_inputs_complete(struct linmot_can_node *node)
{
	linmot_drive_fresh(node->drive);
	if (node->awaited) {
		node->awaited = false;
		one_less_awaited(node->master);
	}
}

void linmot_can_scan(struct linmot_can_master *master)
{
	master->scanning = true;
	master->scan_next = master->protocol->address_min;
}

void linmot_can_probe_done(struct linmot_can_node *node, const struct linmot_identity *identity)
{
	if (identity)
		linmot_bus_scan_result(node->master->bus, node->address, identity);
	node->finished = true;
}

static void start_probe(struct linmot_can_master *master, unsigned int slot)
{
	while (master->scan_next <= master->protocol->address_max) {
		u8 address = master->scan_next++;

		if (address == master->config.address || master->by_address[address])
			continue;
		master->probes[slot] = master->protocol->probe(master, slot);
		enlist(master, master->probes[slot], address);
		return;
	}
}

static void advance_scan(struct linmot_can_master *master)
{
	bool busy = false;
	unsigned int slot;

	for (slot = 0; slot < LINMOT_CAN_PROBES; slot++) {
		if (master->probes[slot] && master->probes[slot]->finished)
			forget(master->probes[slot]);
		if (!master->probes[slot])
			start_probe(master, slot);
		busy |= !!master->probes[slot];
	}
	if (busy)
		return;
	master->scanning = false;
	linmot_bus_scan_done(master->bus);
}

void linmot_can_sync(struct linmot_can_master *master, u64 now_ns, u64 due_ns)
{
	master->now_ns = now_ns;
	master->clock_ns += master->config.cycle_ns;
	linmot_can_wire_begin(master, due_ns);
	if (master->state == LINMOT_BUS_RUNNING && master->protocol->sync) {
		master->protocol->sync(master);
		linmot_can_wire_send_cyclic(master);
	}
}

static void run_cycle(struct linmot_can_master *master)
{
	struct linmot_can_node *node;

	master->awaited = 1;
	list_for_each_entry(node, &master->nodes, entry) {
		if (node->awaited)
			linmot_can_count(node, LINMOT_CAN_INPUTS_MISSED);
		node->awaited = false;
	}
	if (master->scanning)
		advance_scan(master);
	list_for_each_entry(node, &master->nodes, entry)
		if (!node->finished)
			master->protocol->node_cycle(node);
	if (master->protocol->cycle_end)
		master->protocol->cycle_end(master);
	linmot_can_wire_send(master);
	one_less_awaited(master);
}

void linmot_can_cycle(struct linmot_can_master *master)
{
	switch (master->state) {
	case LINMOT_BUS_RUNNING:
		run_cycle(master);
		return;
	case LINMOT_BUS_STARTING:
		if (master->protocol->listen(master))
			set_state(master, LINMOT_BUS_RUNNING, 0);
		else
			linmot_can_wire_send(master);
		break;
	case LINMOT_BUS_OFF:
	case LINMOT_BUS_CONFLICT:
		if (linmot_can_timed_out(&master->self) && master->host->carrier(master))
			set_state(master, LINMOT_BUS_STARTING, 0);
		break;
	default:
		break;
	}
	linmot_bus_publish(master->bus);
}

void linmot_can_alarm(struct linmot_can_master *master, u64 now_ns)
{
	master->now_ns = now_ns;
	if (master->state == LINMOT_BUS_RUNNING)
		linmot_can_wire_send(master);
}

void linmot_can_echo(struct linmot_can_master *master, u64 now_ns, u8 sequence)
{
	linmot_can_wire_confirm(&master->wire, (u8)(master->wire.sequence - 1 - sequence));
	linmot_can_alarm(master, now_ns);
}

static void receive_error(struct linmot_can_master *master, const struct can_frame *frame)
{
	u8 controller = frame->can_id & CAN_ERR_CRTL ? frame->data[1] : 0;

	linmot_bus_count(master->bus, LINMOT_CAN_ERROR_FRAMES);
	if (controller & (CAN_ERR_CRTL_RX_PASSIVE | CAN_ERR_CRTL_TX_PASSIVE))
		linmot_bus_count(master->bus, LINMOT_CAN_ERROR_PASSIVE);
	if (controller & CAN_ERR_CRTL_RX_OVERFLOW)
		linmot_bus_count(master->bus, LINMOT_CAN_RX_OVERRUNS);

	if (frame->can_id & CAN_ERR_BUSOFF) {
		if (master->state != LINMOT_BUS_OFF) {
			linmot_bus_count(master->bus, LINMOT_CAN_BUS_OFF);
			set_state(master, LINMOT_BUS_OFF, 0);
			linmot_can_wire_abandon(master);
		}
		linmot_can_wait(&master->self, BUS_OFF_MS);
	} else if (frame->can_id & CAN_ERR_RESTARTED && master->state == LINMOT_BUS_OFF) {
		set_state(master, LINMOT_BUS_STARTING, 0);
	}
}

void linmot_can_receive(struct linmot_can_master *master, u64 now_ns, const struct can_frame *frame)
{
	master->now_ns = now_ns;
	if (frame->can_id & CAN_ERR_FLAG) {
		receive_error(master, frame);
	} else if (!(frame->can_id & CAN_EFF_FLAG) && master->state != LINMOT_BUS_OFF) {
		master->protocol->receive(master, frame);
		/* While the interface refuses frames, only an echo or the alarm tries again. */
		if (master->state == LINMOT_BUS_RUNNING && !master->wire.retry_ns)
			linmot_can_wire_send(master);
	}
}
