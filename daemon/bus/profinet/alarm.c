// SPDX-License-Identifier: GPL-2.0-or-later
#include "bus/profinet/alarm.h"

#define TYPE_DATA  0x11
#define TYPE_ACK   0x13
#define TYPE_ERROR 0x14

#define FLAG_WINDOW_1  0x01
#define FLAG_WANTS_ACK 0x10

#define BLOCK_HIGH     0x0001
#define BLOCK_LOW      0x0002
#define BLOCK_RESPONSE 0x8000

#define NUMBER_NONE  0xfffe
#define NUMBER_FIRST 0xffff
#define NUMBER_MASK  0x7fff

static uint16_t next_number(uint16_t number)
{
	return number == NUMBER_NONE ? NUMBER_FIRST : (number + 1) & NUMBER_MASK;
}

static void put_head(struct pn_writer *frame, const struct pn_alarms *alarms, bool high,
		     uint8_t type, uint16_t number)
{
	pn_put16(frame, high ? PN_ALARM_ID_HIGH : PN_ALARM_ID_LOW);
	pn_put16(frame, alarms->device_reference);
	pn_put16(frame, alarms->reference);
	pn_put8(frame, type);
	pn_put8(frame, FLAG_WINDOW_1 | (type == TYPE_DATA ? FLAG_WANTS_ACK : 0));
	pn_put16(frame, number);
	pn_put16(frame, alarms->channels[high].received);
}

static void send_transport_ack(struct pn_alarms *alarms, bool high, uint16_t last_sent)
{
	struct pn_writer frame = {};

	put_head(&frame, alarms, high, TYPE_ACK, last_sent);
	pn_put16(&frame, 0);
	alarms->send(alarms, &frame, high);
}

static void send_alarm_ack(struct pn_alarms *alarms, bool high)
{
	const struct pn_alarm_channel *channel = &alarms->channels[high];
	struct pn_writer frame = {};
	size_t body, block;

	put_head(&frame, alarms, high, TYPE_DATA, channel->sent);
	body = pn_begin_length(&frame);
	block = pn_begin_block(&frame, (high ? BLOCK_HIGH : BLOCK_LOW) | BLOCK_RESPONSE);
	pn_put16(&frame, channel->alarm.type);
	pn_put32(&frame, channel->alarm.api);
	pn_put16(&frame, channel->alarm.diagnosis.slot);
	pn_put16(&frame, channel->alarm.diagnosis.subslot);
	pn_put16(&frame, channel->alarm.specifier);
	pn_put32(&frame, 0); /* status */
	pn_end_length(&frame, block);
	pn_end_length(&frame, body);
	alarms->send(alarms, &frame, high);
}

static bool parse_notification(struct pn_reader data, bool high, struct pn_alarm *alarm)
{
	struct pn_reader body;

	if (pn_get_block(&data, &body, NULL) != (high ? BLOCK_HIGH : BLOCK_LOW))
		return false;
	*alarm = (struct pn_alarm){ .type = pn_get16(&body) };
	alarm->api = pn_get32(&body);
	alarm->diagnosis.slot = pn_get16(&body);
	alarm->diagnosis.subslot = pn_get16(&body);
	pn_get_part(&body, 2 * sizeof(uint32_t)); /* the idents */
	alarm->specifier = pn_get16(&body);
	pn_diagnosis_parse(body, &alarm->diagnosis);
	return !body.failed;
}

enum pn_alarm_result pn_alarms_receive(struct pn_alarms *alarms, struct pn_reader frame,
				       struct pn_alarm *alarm, uint32_t *status)
{
	uint16_t id = pn_get16(&frame);
	uint16_t receiver = pn_get16(&frame);
	uint16_t sender = pn_get16(&frame);
	uint8_t type = pn_get16(&frame) >> 8;
	uint16_t number = pn_get16(&frame);
	uint16_t confirmed = pn_get16(&frame);
	struct pn_reader data = pn_get_part(&frame, pn_get16(&frame));
	bool high = id == PN_ALARM_ID_HIGH;
	struct pn_alarm_channel *channel = &alarms->channels[high];

	if (frame.failed || (!high && id != PN_ALARM_ID_LOW) || receiver != alarms->reference)
		return PN_ALARM_NOTHING;
	if (type == TYPE_ERROR) {
		*status = pn_get32(&data);
		return PN_ALARM_ABORT;
	}
	if (confirmed == channel->sent)
		channel->repeats_left = 0;
	if (type != TYPE_DATA)
		return PN_ALARM_NOTHING;

	if (channel->heard && number == channel->received) {
		send_transport_ack(alarms, high, confirmed);
		return PN_ALARM_NOTHING;
	}
	if ((channel->heard && number != next_number(channel->received)) ||
	    !parse_notification(data, high, alarm))
		return PN_ALARM_NOTHING;

	/* The device says where both counts stand, so a new daemon needs nothing from the last. */
	alarms->device_reference = sender;
	*channel = (struct pn_alarm_channel){
		.heard = true,
		.received = number,
		.sent = next_number(confirmed),
		.repeats_left = PN_ALARM_REPEATS_MAX,
		.alarm = *alarm,
	};
	send_transport_ack(alarms, high, confirmed);
	send_alarm_ack(alarms, high);
	return PN_ALARM_NEW;
}

bool pn_alarms_repeat(struct pn_alarms *alarms)
{
	bool any = false;

	for (unsigned int high = 0; high < 2; high++) {
		if (!alarms->channels[high].repeats_left)
			continue;
		alarms->channels[high].repeats_left--;
		send_alarm_ack(alarms, high);
		any = true;
	}
	return any;
}
