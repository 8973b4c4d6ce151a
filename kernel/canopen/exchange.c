// SPDX-License-Identifier: GPL-2.0
/* A started node: its PDOs, and the error control in both directions. */
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "canopen/canopen.h"

#define START_TIMEOUT_MS 5000
#define START_REPEAT_MS	 250
#define WRONG_SIZES_MAX	 3
/* A heartbeat has a low priority, so one from before the start can follow the first PDOs. */
#define WRONG_STATES_MAX 2
#define NO_TOGGLE	 0xff

#define GUARD_BITS (LINMOT_CAN_FRAME_BITS(0) + LINMOT_CAN_FRAME_BITS(1))

static int frame_bits(const u16 *sizes)
{
	unsigned int pdo;
	int bits = 0;

	for (pdo = 0; pdo < LINMOT_FRAMES_MAX; pdo++) {
		if (sizes[pdo] > CAN_MAX_DLEN)
			return -EINVAL;
		if (sizes[pdo])
			bits += LINMOT_CAN_FRAME_BITS(sizes[pdo]);
	}
	return bits;
}

/* SYNC, the master's heartbeat, and error control for all started nodes and one more. */
static u32 bus_bits(struct linmot_can_master *can)
{
	const struct linmot_can_node *other;
	u32 nodes = 1;

	list_for_each_entry(other, &can->nodes, entry)
		nodes += !!other->cyclic_bits;
	return LINMOT_CAN_FRAME_BITS(0) + LINMOT_CAN_FRAME_BITS(1) +
	       DIV_ROUND_UP(nodes, canopen_master(can)->feed_cycles) * GUARD_BITS;
}

int linmot_canopen_start(struct linmot_canopen_node *node, const struct linmot_frames *frames,
			 const struct linmot_canopen_start *start)
{
	int input_bits = frame_bits(frames->input), output_bits = frame_bits(frames->output);
	struct linmot_can_master *can = node->can.master;
	unsigned int pdo;
	int err;

	if (input_bits <= 0 || output_bits < 0)
		return -EINVAL;
	if (start->event_ms && start->inhibit_us)
		input_bits *= DIV_ROUND_UP(can->config.cycle_ns / 1000, start->inhibit_us);
	err = linmot_can_reserve(&node->can, input_bits + output_bits, bus_bits(can));
	if (err)
		return err;

	node->exchange = (struct linmot_canopen_exchange){
		.frames = *frames,
		.start = *start,
		.input_bits = input_bits,
		.toggle = NO_TOGGLE,
		.inputs_ns = linmot_can_after(can, START_TIMEOUT_MS + start->event_ms),
	};
	for (pdo = 0; pdo < LINMOT_FRAMES_MAX; pdo++)
		if (frames->input[pdo])
			node->exchange.inputs |= BIT(pdo);
	node->phase = CANOPEN_STARTING;
	linmot_can_set_step(&node->can, "its PDOs after the NMT start");
	return 0;
}

/*
 * The start goes right before the node's RPDOs, so no SYNC finds it operational with what it was
 * sent before it was lost. It takes its room from the acyclic frames.
 */
static bool queue_start(struct linmot_canopen_node *node)
{
	struct linmot_can_master *can = node->can.master;
	struct linmot_canopen_master *master = canopen_master(can);
	u8 *data;

	if (!linmot_can_passed(can, node->exchange.start_ns))
		return true;
	if (node->can.posted || master->started)
		return node->exchange.start_ns;
	data = linmot_can_queue(can, node->can.address, CANOPEN_NMT, 2);
	data[0] = CANOPEN_NMT_START;
	data[1] = node->can.address;
	node->exchange.start_ns = linmot_can_after(can, START_REPEAT_MS);
	master->started = true;
	return true;
}

/*
 * Last PDO first: a command runs when its header changes, and the header lies in a lower PDO than
 * the parameters. So a cycle that is cut short never joins a new header to old parameters.
 */
static void queue_outputs(struct linmot_canopen_node *node)
{
	struct linmot_can_master *can = node->can.master;
	unsigned int pdo = LINMOT_FRAMES_MAX;
	u8 address = node->can.address;

	while (pdo--) {
		u8 size = node->exchange.frames.output[pdo];

		if (size)
			memcpy(linmot_can_queue(can, address, CANOPEN_RPDO(pdo) + address, size),
			       linmot_drive_output(node->can.drive, pdo), size);
	}
}

static void feed(struct linmot_canopen_node *node)
{
	enum linmot_canopen_supervision supervision = node->exchange.start.supervision;
	struct linmot_can_master *can = node->can.master;
	struct linmot_canopen_master *master = canopen_master(can);
	bool due = !master->feed_turn;

	if (++master->feed_turn >= master->feed_cycles)
		master->feed_turn = 0;
	master->heartbeat |= supervision == LINMOT_CANOPEN_SUPERVISION_HEARTBEAT;
	if (!due)
		return;
	if (supervision == LINMOT_CANOPEN_SUPERVISION_GUARDING)
		linmot_can_queue(can, node->can.address,
				 CAN_RTR_FLAG | (CANOPEN_ERROR_CONTROL + node->can.address), 1);
	linmot_can_expect(can, LINMOT_CAN_FRAME_BITS(1));
}

void linmot_canopen_exchange_cycle(struct linmot_canopen_node *node)
{
	struct linmot_canopen_exchange *exchange = &node->exchange;
	struct linmot_can_master *can = node->can.master;
	bool running = node->phase == CANOPEN_RUNNING;

	if (linmot_can_passed(can, exchange->inputs_ns)) {
		canopen_lose(node, running ? LINMOT_LOSS_SILENT : LINMOT_LOSS_REFUSED,
			     exchange->inputs & ~exchange->heard);
		return;
	}
	if (exchange->life_ns && linmot_can_passed(can, exchange->life_ns)) {
		canopen_lose(node, LINMOT_LOSS_SILENT, 0);
		return;
	}
	if (!running && !queue_start(node))
		return;

	queue_outputs(node);
	feed(node);
	linmot_can_expect(can, exchange->input_bits);
	exchange->seen = 0;
	if (running && !exchange->start.event_ms)
		linmot_can_await_inputs(&node->can);
}

static void all_inputs_heard(struct linmot_canopen_node *node)
{
	struct linmot_canopen_exchange *exchange = &node->exchange;
	struct linmot_can_master *can = node->can.master;

	exchange->heard = 0;
	exchange->wrong_sizes = 0;
	exchange->inputs_ns =
		linmot_can_after(can, can->config.supervision_ms + exchange->start.event_ms);
	if (node->phase == CANOPEN_RUNNING)
		return;
	node->phase = CANOPEN_RUNNING;
	node->fed = exchange->start.supervision;
	linmot_can_set_step(&node->can, "");
	linmot_drive_running(node->can.drive);
}

void linmot_canopen_exchange_pdo(struct linmot_canopen_node *node, unsigned int pdo,
				 const struct can_frame *frame)
{
	struct linmot_canopen_exchange *exchange = &node->exchange;
	u8 size = exchange->frames.input[pdo];
	bool repeated = exchange->seen & BIT(pdo);

	if (!size) {
		linmot_can_count(&node->can, LINMOT_CAN_STRAY_FRAMES);
		return;
	}
	if (frame->len != size) {
		linmot_can_count(&node->can, LINMOT_CAN_INPUTS_MALFORMED);
		if (++exchange->wrong_sizes >= WRONG_SIZES_MAX)
			canopen_lose(node, LINMOT_LOSS_WRONG_SIZE,
				     pdo << 16 | size << 8 | frame->len);
		return;
	}

	linmot_drive_input(node->can.drive, pdo, frame->data, size);
	exchange->seen |= BIT(pdo);
	exchange->heard |= BIT(pdo);
	if (exchange->heard == exchange->inputs)
		all_inputs_heard(node);
	if (exchange->start.event_ms || exchange->seen == exchange->inputs) {
		node->suspect |= repeated && !exchange->start.event_ms;
		linmot_can_inputs_complete(&node->can);
	}
}

void linmot_canopen_exchange_state(struct linmot_canopen_node *node, u8 report)
{
	struct linmot_canopen_exchange *exchange = &node->exchange;
	enum linmot_canopen_supervision supervision = exchange->start.supervision;
	u8 toggle = report & CANOPEN_GUARD_TOGGLE, state = report & ~CANOPEN_GUARD_TOGGLE;
	struct linmot_can_master *can = node->can.master;

	if (supervision == LINMOT_CANOPEN_SUPERVISION_GUARDING) {
		if (toggle == exchange->toggle) {
			linmot_can_count(&node->can, LINMOT_CAN_STRAY_FRAMES);
			return;
		}
		exchange->toggle = toggle;
	}
	if (supervision == LINMOT_CANOPEN_SUPERVISION_GUARDING ||
	    supervision == LINMOT_CANOPEN_SUPERVISION_HEARTBEAT)
		/* One lost reply costs two, since the next has the toggle of the one before. */
		exchange->life_ns = linmot_can_after(can, 2 * can->config.supervision_ms);

	if (state == CANOPEN_STATE_OPERATIONAL || node->phase != CANOPEN_RUNNING)
		exchange->wrong_states = 0;
	else if (++exchange->wrong_states >= WRONG_STATES_MAX)
		canopen_lose(node, LINMOT_LOSS_LEFT_STATE, state);
}
