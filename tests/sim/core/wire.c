// SPDX-License-Identifier: GPL-2.0-or-later
/* The way of a frame between a node and its bus, and what can befall it there. */
#include <stdlib.h>
#include <string.h>

#include "bus.h"

/* More late frames than this are lost, as in a switch whose queue is full. */
#define HELD_MAX 1024

struct sim_held_frame {
	LIST_ENTRY(sim_held_frame) link;
	struct sim_timer timer;
	struct sim_node *node;
	enum sim_direction direction;
	/* Only delayed by its sender: the faults of the wire are still to come. */
	bool unsent;
	size_t len;
	uint8_t data[] __attribute__((__aligned__));
};

bool sim_schedule_strikes(struct sim_schedule *schedule)
{
	if (!schedule->remaining)
		return false;
	if (schedule->skip) {
		schedule->skip--;
		return false;
	}
	if (schedule->seen++ % schedule->every)
		return false;
	if ((uint32_t)rand_r(&schedule->seed) % 100 >= schedule->percent)
		return false;
	if (schedule->remaining != UINT64_MAX)
		schedule->remaining--;
	return true;
}

static void deliver(struct sim_node *node, enum sim_direction direction, const void *frame,
		    size_t len)
{
	if (!node->up)
		return;
	node->faults.frames[direction]++;
	if (direction == SIM_INBOUND)
		node->bus->front->receive(node, frame, len);
	else
		node->bus->front->transmit(node, frame, len);
}

static void unlink_held(struct sim_held_frame *held)
{
	struct sim_faults *faults = &held->node->faults;

	if (faults->rules[held->direction].overtaken == held)
		faults->rules[held->direction].overtaken = NULL;
	sim_timer_stop(&held->timer);
	LIST_REMOVE(held, link);
	faults->held_count--;
}

static void release_held(struct sim_timer *timer)
{
	struct sim_held_frame *held = container_of(timer, struct sim_held_frame, timer);

	unlink_held(held);
	if (held->unsent)
		sim_node_send(held->node, SIM_ACYCLIC, held->data, held->len);
	else
		deliver(held->node, held->direction, held->data, held->len);
	free(held);
}

static struct sim_held_frame *hold(struct sim_node *node, enum sim_direction direction,
				   uint64_t delay_ns, const void *frame, size_t len)
{
	struct sim_held_frame *held;

	if (node->faults.held_count >= HELD_MAX)
		return NULL;
	held = sim_alloc(sizeof(*held) + len);
	held->timer.expired = release_held;
	held->node = node;
	held->direction = direction;
	held->len = len;
	memcpy(held->data, frame, len);
	LIST_INSERT_HEAD(&node->faults.held, held, link);
	node->faults.held_count++;
	sim_timer_after(&held->timer, delay_ns);
	return held;
}

void sim_frames_drop_held(struct sim_node *node)
{
	struct sim_held_frame *held = LIST_FIRST(&node->faults.held);

	while (held) {
		struct sim_held_frame *next = LIST_NEXT(held, link);

		unlink_held(held);
		free(held);
		held = next;
	}
}

static void deliver_cut(struct sim_node *node, enum sim_direction direction, const void *frame,
			size_t len)
{
	_Alignas(max_align_t) uint8_t copy[SIM_FRAME_MAX];

	len = MIN(len, sizeof(copy));
	memcpy(copy, frame, len);
	deliver(node, direction, copy, node->bus->front->cut(copy, len));
}

static void strike(struct sim_node *node, enum sim_direction direction, const void *frame,
		   size_t len)
{
	struct sim_frame_rule *rule = &node->faults.rules[direction];

	node->faults.strikes++;
	switch (rule->fault) {
	case SIM_FRAME_DOUBLED:
		deliver(node, direction, frame, len);
		deliver(node, direction, frame, len);
		break;
	case SIM_FRAME_LATE:
		hold(node, direction, rule->delay_ns, frame, len);
		break;
	case SIM_FRAME_REORDERED:
		rule->overtaken = hold(node, direction, rule->delay_ns, frame, len);
		break;
	case SIM_FRAME_CUT:
		deliver_cut(node, direction, frame, len);
		break;
	case SIM_FRAME_LOST:
	case SIM_FRAME_INTACT:
		break;
	}
}

static void pass(struct sim_node *node, enum sim_direction direction, enum sim_traffic traffic,
		 const void *frame, size_t len)
{
	struct sim_frame_rule *rule = &node->faults.rules[direction];
	bool subject = node->up && (rule->traffic & traffic);

	if (subject && !rule->overtaken && sim_schedule_strikes(&rule->schedule)) {
		strike(node, direction, frame, len);
		return;
	}
	deliver(node, direction, frame, len);
	if (subject && rule->overtaken)
		release_held(&rule->overtaken->timer);
}

void sim_node_receive(struct sim_node *node, enum sim_traffic traffic, const void *frame,
		      size_t len)
{
	pass(node, SIM_INBOUND, traffic, frame, len);
}

void sim_node_send(struct sim_node *node, enum sim_traffic traffic, const void *frame, size_t len)
{
	pass(node, SIM_OUTBOUND, traffic, frame, len);
}

void sim_node_send_after(struct sim_node *node, uint64_t delay_ns, const void *frame, size_t len)
{
	struct sim_held_frame *held;

	if (!delay_ns) {
		sim_node_send(node, SIM_ACYCLIC, frame, len);
		return;
	}
	held = hold(node, SIM_OUTBOUND, delay_ns, frame, len);
	if (held)
		held->unsent = true;
}

bool sim_node_answers_wrongly(struct sim_node *node)
{
	if (!sim_schedule_strikes(&node->faults.wrong_answer))
		return false;
	node->faults.strikes++;
	return true;
}
