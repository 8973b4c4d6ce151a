// SPDX-License-Identifier: GPL-2.0-or-later
/* The SDO sequence layer: a numbered, acknowledged connection over ASnd frames. */
#include <string.h>

#include "cn.h"

#define RECEIVE_BYTE 18
#define SEND_BYTE    19
#define NUMBERS	     64
#define RETRIES	     2

enum connection {
	CON_NONE,
	CON_INIT,
	CON_VALID,
	/* As rcon "please resend", as scon "please acknowledge". */
	CON_PLEASE,
};

static uint8_t distance(uint8_t from, uint8_t to)
{
	return (uint8_t)(to - from) % NUMBERS;
}

static void owe_control(struct cn_sdo *sdo, enum connection rcon, enum connection scon)
{
	sdo->control_due = true;
	sdo->rcon = rcon;
	sdo->scon = scon;
}

static void no_acknowledgement(struct sim_timer *timer)
{
	struct cn *cn = container_of(timer, struct cn, sdo.timeout);
	struct cn_sdo *sdo = &cn->sdo;

	if (sdo->retries++ == RETRIES) {
		cn_sdo_close(cn);
		owe_control(sdo, CON_NONE, CON_NONE);
		return;
	}
	sdo->sent = 0;
	sim_timer_after(timer, cn->values[CN_SDO_TIMEOUT_MS] * NS_PER_MS / (RETRIES + 1));
}

void cn_sdo_close(struct cn *cn)
{
	struct cn_sdo *sdo = &cn->sdo;

	cn_sdo_abandon(cn);
	sim_timer_stop(&sdo->timeout);
	sdo->timeout.expired = no_acknowledgement;
	sdo->state = SDO_CLOSED;
	sdo->control_due = false;
	sdo->queued = 0;
	sdo->sent = 0;
	sdo->highest_sent = 0;
	sdo->retries = 0;
}

struct cn_sdo_frame *cn_sdo_enqueue(struct cn *cn, uint64_t delay_ns)
{
	struct cn_sdo *sdo = &cn->sdo;
	struct cn_sdo_frame *frame;

	if (sdo->queued == CN_SDO_WINDOW)
		return NULL;
	frame = &sdo->window[(sdo->head + sdo->queued++) % CN_SDO_WINDOW];
	frame->ready_ns = sim_now() + delay_ns;
	return frame;
}

static unsigned int frames_ready(const struct cn_sdo *sdo)
{
	unsigned int next = sdo->sent;

	while (next < sdo->queued &&
	       sdo->window[(sdo->head + next) % CN_SDO_WINDOW].ready_ns <= sim_now())
		next++;
	return next - sdo->sent;
}

unsigned int cn_sdo_waiting(const struct cn *cn)
{
	const unsigned int ready = frames_ready(&cn->sdo);

	return ready ? ready : cn->sdo.control_due;
}

void cn_sdo_transmit(struct cn *cn)
{
	struct cn_sdo *sdo = &cn->sdo;
	enum connection rcon = sdo->control_due ? sdo->rcon : CON_VALID;
	enum connection scon = sdo->scon;
	unsigned int number = sdo->highest_sent;
	uint8_t frame[CN_FRAME_MAX];
	size_t len;

	if (!cn_sdo_waiting(cn))
		return;
	len = cn_frame_begin(cn, frame, EPL_ASND, EPL_NODE_MN);
	if (frames_ready(sdo)) {
		const struct cn_sdo_frame *next =
			&sdo->window[(sdo->head + sdo->sent) % CN_SDO_WINDOW];

		memcpy(frame + CN_SDO_COMMAND, next->command, next->len);
		len = CN_SDO_COMMAND + next->len;
		number = ++sdo->sent;
		sdo->highest_sent = MAX(sdo->highest_sent, sdo->sent);
		scon = sdo->retries || sdo->sent == CN_SDO_WINDOW ? CON_PLEASE : CON_VALID;
		if (!sdo->timeout.armed)
			sim_timer_after(&sdo->timeout,
					cn->values[CN_SDO_TIMEOUT_MS] * NS_PER_MS / (RETRIES + 1));
	}
	frame[EPL_ASND_SERVICE] = EPL_SDO;
	frame[RECEIVE_BYTE] = (uint8_t)(sdo->received << 2 | rcon);
	frame[SEND_BYTE] = (uint8_t)((sdo->acknowledged + number) << 2 | scon);
	sdo->control_due = false;
	cn_send(cn, SIM_ACYCLIC, frame, len);
}

static void take_acknowledgement(struct cn *cn, uint8_t number)
{
	struct cn_sdo *sdo = &cn->sdo;
	const unsigned int count = distance(sdo->acknowledged, number);

	if (!count || count > sdo->highest_sent)
		return;
	sdo->acknowledged = number;
	sdo->head = (sdo->head + count) % CN_SDO_WINDOW;
	sdo->queued -= count;
	sdo->highest_sent -= count;
	sdo->sent -= MIN(sdo->sent, count);
	sdo->retries = 0;
	if (!sdo->highest_sent)
		sim_timer_stop(&sdo->timeout);
	cn_sdo_continue(cn);
}

static bool is_whole(const uint8_t *frame, size_t len)
{
	const size_t header_end = CN_SDO_COMMAND + CN_SDO_HEADER;

	return len >= header_end &&
	       len - header_end >= sim_get_le16(frame + CN_SDO_COMMAND + CN_SDO_SEGMENT_SIZE);
}

static void receive_open(struct cn *cn, const uint8_t *frame, size_t len)
{
	struct cn_sdo *sdo = &cn->sdo;
	const uint8_t number = frame[SEND_BYTE] >> 2;
	const uint8_t ahead = distance(sdo->received, number);
	const bool asks = (frame[SEND_BYTE] & 3) == CON_PLEASE;

	take_acknowledgement(cn, frame[RECEIVE_BYTE] >> 2);
	if ((frame[RECEIVE_BYTE] & 3) == CON_PLEASE)
		sdo->sent = 0;

	if (ahead == 1) {
		/* With no room for the reply the frame counts as lost, and will come again. */
		if (!is_whole(frame, len) || sdo->queued == CN_SDO_WINDOW)
			return;
		sdo->received = number;
		sdo->control_due = false;
		cn_sdo_command(cn, frame + CN_SDO_COMMAND);
		if (asks || sdo->downloading)
			owe_control(sdo, CON_VALID, CON_VALID);
	} else if (ahead && ahead < NUMBERS / 2) {
		owe_control(sdo, CON_PLEASE, CON_VALID);
	} else if (asks) {
		sdo->sent = 0;
		owe_control(sdo, CON_VALID, CON_VALID);
	}
}

void cn_sdo_receive(struct cn *cn, const uint8_t *frame, size_t len)
{
	const enum connection rcon = frame[RECEIVE_BYTE] & 3;
	const enum connection scon = frame[SEND_BYTE] & 3;
	struct cn_sdo *sdo = &cn->sdo;

	if (scon == CON_NONE) {
		cn_sdo_close(cn);
	} else if (scon == CON_INIT) {
		cn_sdo_close(cn);
		sdo->state = SDO_OPENING;
		sdo->received = frame[SEND_BYTE] >> 2;
		sdo->acknowledged = frame[RECEIVE_BYTE] >> 2;
		owe_control(sdo, CON_INIT, CON_INIT);
	} else if (sdo->state != SDO_CLOSED && rcon == CON_INIT) {
		sdo->state = SDO_OPEN;
		owe_control(sdo, CON_VALID, CON_VALID);
	} else if (sdo->state == SDO_OPEN && rcon != CON_NONE) {
		receive_open(cn, frame, len);
	} else {
		cn_sdo_close(cn);
		owe_control(sdo, CON_NONE, CON_NONE);
	}
}
