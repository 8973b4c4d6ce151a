// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Alarms and the drive's diagnosis (8). An alarm is acknowledged twice: by the controller's
 * transport, then by its application. Until both have, no other alarm leaves.
 */
#include <string.h>

#include "profinet.h"

enum pdu_type {
	PDU_DATA = 0x11,
	PDU_NACK = 0x12,
	PDU_ACK = 0x13,
	PDU_ERROR = 0x14,
};

enum alarm_type {
	DIAGNOSIS = 0x01,
	DIAGNOSIS_GONE = 0x0c,
};

enum priority {
	HIGH,
	LOW,
};

#define WINDOW		    0x01
#define WANTS_ACK	    0x10
#define BEFORE_FIRST	    0xfffe
#define ACK_BLOCK	    0x8000
#define SPECIFIER_SEQUENCE  0x07ff
#define SPECIFIER_DIAGNOSIS (BIT(12) | BIT(13) | BIT(15))
/* The manual gives neither the structure's identifier nor the bytes before the warn word. */
#define STRUCTURE_ID	       0x0001
#define DIAGNOSIS_HEADER_BYTES 8
/* Type, API, slot and subslot, which an acknowledgement repeats; then two idents. */
#define ADDRESS_AT    6
#define ADDRESS_BYTES 10
#define SPECIFIER_AT  24

static uint16_t next_number(uint16_t number)
{
	return number == BEFORE_FIRST ? 0xffff : (number + 1) & 0x7fff;
}

static void send_pdu(struct pn_alarm_channel *channel, enum pdu_type type, const uint8_t *body,
		     size_t len)
{
	struct pn_node *pn = channel->pn;
	uint8_t bytes[128];
	struct pn_writer frame = PN_WRITER(bytes);

	pn_frame_begin(pn, &frame, pn->ar.controller_mac,
		       channel->frame_id == PN_ALARM_HIGH ? 0xc000 : 0xa000, ETH_P_PROFINET);
	pn_put16(&frame, channel->frame_id);
	pn_put16(&frame, pn->ar.alarm_reference);
	pn_put16(&frame, PN_OWN_ALARM_REFERENCE);
	pn_put8(&frame, type);
	pn_put8(&frame, type == PDU_DATA ? WINDOW | WANTS_ACK : WINDOW);
	pn_put16(&frame, type == PDU_ERROR ? next_number(channel->sent) : channel->sent);
	pn_put16(&frame, channel->received);
	pn_put16(&frame, (uint16_t)len);
	if (len)
		pn_put_bytes(&frame, body, len);
	pn_frame_send(pn, &frame, 0);
}

void pn_alarm_send_abort(struct pn_node *pn, enum pn_abort reason)
{
	const uint8_t status[] = { 0xcf, 0x81, 0xfd, reason };

	send_pdu(&pn->alarms[LOW], PDU_ERROR, status, sizeof(status));
}

static void send_notification(struct sim_timer *timer)
{
	struct pn_alarm_channel *channel = container_of(timer, struct pn_alarm_channel, timer);
	struct pn_node *pn = channel->pn;

	if (channel->retries++ > pn->ar.alarm_retries) {
		pn_ar_abort(pn, PN_ABORT_ALARM, "an alarm frame was never acknowledged");
		return;
	}
	send_pdu(channel, PDU_DATA, channel->body, channel->body_len);
	sim_timer_after(timer, pn->ar.alarm_timeout_100ms * 100 * NS_PER_MS);
}

static bool has_diagnosis(const struct pn_node *pn, const struct sim_status *status)
{
	return pn->settings.diagnosis != PN_DIAGNOSIS_NONE &&
	       (status->warn_word || status->error_code);
}

static void put_structure(const struct sim_status *status, struct pn_writer *out)
{
	pn_put16(out, STRUCTURE_ID);
	pn_put_zeros(out, DIAGNOSIS_HEADER_BYTES);
	pn_put16(out, status->warn_word);
	pn_put16(out, status->error_code);
}

void pn_diagnosis_put(struct pn_node *pn, struct pn_writer *out)
{
	struct sim_status status;
	size_t block;

	sim_drive_status(pn->drive, &status);
	if (!has_diagnosis(pn, &status))
		return;
	block = pn_begin_block(out, 0x0010, 1);
	pn_put32(out, 0);
	pn_put16(out, 0);
	pn_put16(out, 1);
	/* The whole submodule; the diagnosis has appeared. */
	pn_put16(out, 0x8000);
	pn_put16(out, 0x0800);
	put_structure(&status, out);
	pn_end_block(out, block);
}

static void notify(struct pn_node *pn, enum priority priority, uint16_t type,
		   const struct sim_status *status)
{
	struct pn_alarm_channel *channel = &pn->alarms[priority];
	struct pn_writer out = PN_WRITER(channel->body);
	size_t block = pn_begin_block(&out, priority == HIGH ? 0x0001 : 0x0002, 0);

	pn_put16(&out, type);
	pn_put32(&out, 0);
	pn_put16(&out, 0);
	pn_put16(&out, 1);
	pn_put32(&out, PN_IDENT(0));
	pn_put32(&out, pn_submodule_ident(0, 1));
	pn_put16(&out, (pn->alarm_sequence++ & SPECIFIER_SEQUENCE) |
			       (has_diagnosis(pn, status) ? SPECIFIER_DIAGNOSIS : 0));
	if (type == DIAGNOSIS || type == DIAGNOSIS_GONE)
		put_structure(status, &out);
	pn_end_block(&out, block);

	channel->body_len = out.len;
	channel->sent = next_number(channel->sent);
	channel->retries = 0;
	pn->alarms_sent++;
	send_notification(&channel->timer);
}

void pn_alarms_poll(struct pn_node *pn, const struct sim_status *status)
{
	uint16_t error = status->error_code;

	if (pn->alarms[HIGH].body_len || pn->alarms[LOW].body_len)
		return;
	if (pn->injected_alarm) {
		notify(pn, pn->injected_alarm == 2 ? HIGH : LOW, pn->injected_alarm, status);
		pn->injected_alarm = 0;
		return;
	}
	if (pn->settings.diagnosis == PN_DIAGNOSIS_NONE ||
	    (status->warn_word == pn->told_warn_word && error == pn->told_error_code))
		return;
	pn->told_warn_word = status->warn_word;
	pn->told_error_code = error;
	/* 4, "Diagnose Priority". */
	notify(pn, error && pn->settings.diagnosis == PN_DIAGNOSIS_HIGH ? HIGH : LOW,
	       has_diagnosis(pn, status) ? DIAGNOSIS : DIAGNOSIS_GONE, status);
}

static void receive_acknowledgement(struct pn_alarm_channel *channel, struct pn_reader *blocks)
{
	uint8_t address[ADDRESS_BYTES], specifier[2];
	struct pn_node *pn = channel->pn;
	struct pn_reader body;
	uint16_t type = pn_get_block(blocks, &body);

	pn_get_bytes(&body, address, sizeof(address));
	pn_get_bytes(&body, specifier, sizeof(specifier));
	pn_get32(&body);
	if (!channel->body_len) {
		pn_refuse(pn, SIM_VIOLATION, "alarm: an acknowledgement, but none is due");
	} else if (type != (ACK_BLOCK | channel->body[1]) || body.overrun || body.left) {
		pn_refuse(pn, SIM_VIOLATION, "alarm: block %04Xh of 22 bytes was expected",
			  ACK_BLOCK | channel->body[1]);
	} else if (memcmp(address, channel->body + ADDRESS_AT, sizeof(address)) != 0 ||
		   memcmp(specifier, channel->body + SPECIFIER_AT, sizeof(specifier)) != 0) {
		pn_refuse(pn, SIM_VIOLATION,
			  "alarm: the acknowledgement must repeat type, address and specifier");
	} else {
		channel->body_len = 0;
		sim_timer_stop(&channel->timer);
		pn->alarms_acknowledged++;
	}
}

void pn_alarm_receive(struct pn_node *pn, const uint8_t *source, uint16_t frame_id,
		      struct pn_reader *pdu)
{
	struct pn_alarm_channel *channel = &pn->alarms[frame_id == PN_ALARM_HIGH ? HIGH : LOW];
	uint16_t receiver = pn_get16(pdu), sender = pn_get16(pdu);
	uint8_t type = pn_get8(pdu), flags = pn_get8(pdu);
	uint16_t number = pn_get16(pdu), acknowledged = pn_get16(pdu);
	struct pn_reader body = pn_get_part(pdu, pn_get16(pdu));

	if (pn->state == PN_IDLE || memcmp(source, pn->ar.controller_mac, ETH_ALEN) != 0)
		return;
	if (pdu->overrun || receiver != PN_OWN_ALARM_REFERENCE ||
	    sender != pn->ar.alarm_reference) {
		pn_refuse(pn, SIM_VIOLATION, "alarm: cut short, or not the references %04Xh, %04Xh",
			  PN_OWN_ALARM_REFERENCE, pn->ar.alarm_reference);
		return;
	}
	if (type == PDU_ERROR) {
		pn_ar_abort(pn, PN_ABORT_BY_CONTROLLER, "aborted by the controller");
		return;
	}
	if ((type == PDU_ACK || type == PDU_DATA) && acknowledged == channel->sent)
		sim_timer_stop(&channel->timer);
	if (type != PDU_DATA)
		return;

	if (!(flags & WANTS_ACK)) {
		pn_refuse(pn, SIM_VIOLATION, "alarm: a data frame without flag 10h");
		return;
	}
	if (number == next_number(channel->received)) {
		channel->received = number;
		receive_acknowledgement(channel, &body);
	} else if (number != channel->received || number == BEFORE_FIRST) {
		pn_refuse(pn, SIM_VIOLATION, "alarm: send number %04Xh, but %04Xh is next", number,
			  next_number(channel->received));
		pn_ar_abort(pn, PN_ABORT_SEQUENCE, "an alarm frame was out of sequence");
		return;
	}
	send_pdu(channel, PDU_ACK, NULL, 0);
}

void pn_alarms_reset(struct pn_node *pn)
{
	for (enum priority priority = HIGH; priority <= LOW; priority++) {
		sim_timer_stop(&pn->alarms[priority].timer);
		pn->alarms[priority] = (struct pn_alarm_channel){
			.pn = pn,
			.frame_id = priority == HIGH ? PN_ALARM_HIGH : PN_ALARM_LOW,
			.sent = BEFORE_FIRST,
			.received = BEFORE_FIRST,
			.timer.expired = send_notification,
		};
	}
	pn->alarm_sequence = 0;
	pn->told_warn_word = 0;
	pn->told_error_code = 0;
	pn->injected_alarm = 0;
}
