// SPDX-License-Identifier: GPL-2.0-or-later
/* Polled I/O, laid out in the order in which chapter 5 lists its parts. */
#include <string.h>

#include "devicenet.h"

#define FRAGMENT_BYTES		7U
#define PARAMETER_CHANNEL_BYTES 6
#define HEADER_BYTES		2

size_t dn_poll_consumed_size(const struct dn_node *dn)
{
	const struct dn_settings *settings = &dn->settings;

	return 2U * (settings->control_word + settings->command_words) +
	       (settings->parameter_channel ? PARAMETER_CHANNEL_BYTES : 0);
}

size_t dn_poll_produced_size(const struct dn_node *dn)
{
	const struct dn_settings *settings = &dn->settings;
	size_t size = 2U * (settings->status_word + settings->state_var + settings->error_code +
			    settings->warn_word + settings->echo);

	for (size_t i = 0; i < DN_MONITORS; i++)
		size += settings->monitors[i].off ? 0 : 4;
	return size;
}

/* The manual does not say what the channels show by default. */
static uint32_t monitor(struct dn_node *dn, size_t number, const struct sim_status *status)
{
	const int32_t defaults[DN_MONITORS] = {
		status->actual_position,
		status->demand_position,
		status->demand_current,
	};
	uint32_t value = 0;

	if (!dn->settings.monitors[number].upid)
		return (uint32_t)defaults[number];
	sim_param_read(dn->drive, dn->settings.monitors[number].upid, SIM_RAM, &value);
	return value;
}

static uint8_t *put_word(uint8_t *at, bool mapped, uint16_t word)
{
	if (!mapped)
		return at;
	sim_put_le16(at, word);
	return at + 2;
}

static void send_message(struct dn_node *dn, const uint8_t *message, size_t size)
{
	canid_t id = DN_POLL_RESPONSE(dn->node->address);

	if (size <= CAN_MAX_DLEN) {
		sim_can_send(dn->node, id, message, size);
		return;
	}
	for (size_t offset = 0; offset < size; offset += FRAGMENT_BYTES) {
		size_t len = MIN(FRAGMENT_BYTES, size - offset);
		enum dn_fragment type = offset + len == size ? DN_LAST : DN_MIDDLE;
		uint8_t data[CAN_MAX_DLEN] = {
			(uint8_t)((offset ? type : DN_FIRST) << 6 | offset / FRAGMENT_BYTES),
		};

		memcpy(data + 1, message + offset, len);
		sim_can_send(dn->node, id, data, len + 1);
	}
}

static void respond(struct dn_node *dn)
{
	const struct dn_settings *settings = &dn->settings;
	uint8_t message[DN_POLL_BYTES], *at = message;
	struct sim_status status;

	sim_drive_status(dn->drive, &status);
	at = put_word(at, settings->status_word, status.status_word);
	at = put_word(at, settings->state_var, status.state_var);
	at = put_word(at, settings->error_code, status.error_code);
	at = put_word(at, settings->warn_word, status.warn_word);
	at = put_word(at, settings->echo, status.command_echo);
	for (size_t i = 0; i < DN_MONITORS; i++) {
		if (settings->monitors[i].off)
			continue;
		sim_put_le32(at, monitor(dn, i, &status));
		at += 4;
	}
	send_message(dn, message, (size_t)(at - message));
}

/* The channel has no count, so a change is what writes. */
static void write_parameter(struct dn_node *dn, uint16_t upid, uint32_t value)
{
	bool changed = upid != dn->written_upid || value != dn->written_value;
	enum sim_result result;

	dn->written_upid = upid;
	dn->written_value = value;
	if (!upid || !changed)
		return;
	result = sim_param_write(dn->drive, upid, SIM_RAM, value);
	if (sim_result_failed(result))
		dn_refuse(dn, SIM_VIOLATION,
			  "the parameter channel wrote %u to %04Xh: result %02Xh", value, upid,
			  result);
}

static void consume(struct dn_node *dn, const uint8_t *message, size_t len)
{
	const struct dn_settings *settings = &dn->settings;
	size_t command_bytes = 2U * settings->command_words;

	if (len != dn_poll_consumed_size(dn)) {
		dn_refuse(dn, SIM_VIOLATION, "a poll command of %zu bytes, but %zu are set up (5)",
			  len, dn_poll_consumed_size(dn));
		return;
	}
	dn->polled = true;
	dn->polls++;
	dn_connection_feed(&dn->poll);
	respond(dn);

	sim_drive_cycle(dn->drive, 0);
	if (settings->control_word) {
		sim_drive_control_word(dn->drive, sim_get_le16(message));
		message += 2;
	}
	if (command_bytes)
		sim_drive_command(dn->drive, sim_get_le16(message), message + HEADER_BYTES,
				  command_bytes - HEADER_BYTES);
	message += command_bytes;
	if (settings->parameter_channel)
		write_parameter(dn, sim_get_le16(message), sim_get_le32(message + 2));
}

static void assemble(struct dn_node *dn, const struct can_frame *frame)
{
	uint8_t count = frame->data[0] & DN_COUNT_MASK;
	enum dn_fragment type = frame->data[0] >> 6;
	struct dn_assembly *command = &dn->command;
	size_t len = frame->len - 1U;

	if (type == DN_FIRST && (!count || count == DN_COUNT_MASK)) {
		command->open = true;
		command->len = 0;
	} else if (command->open && count == command->count) {
		return;
	} else if (!command->open || type == DN_FIRST || type == DN_ACKNOWLEDGE ||
		   count != command->count + 1 || command->len + len > sizeof(command->bytes)) {
		dn_refuse(dn, SIM_BLAMELESS, "poll fragment %02Xh is out of order", frame->data[0]);
		command->open = false;
		return;
	}
	memcpy(command->bytes + command->len, frame->data + 1, len);
	command->len += len;
	command->count = count;
	if (type == DN_LAST || (type == DN_FIRST && count)) {
		command->open = false;
		consume(dn, command->bytes, command->len);
	}
}

void dn_poll_receive(struct dn_node *dn, const struct can_frame *frame)
{
	if (dn->poll.state == DN_CONFIGURING) {
		dn_refuse(dn, SIM_VIOLATION, "a poll before the expected packet rate was set (5)");
		return;
	}
	if (dn->poll.state != DN_ESTABLISHED)
		return;

	if (!frame->len && dn_poll_consumed_size(dn)) {
		/* The manual promises no stop for an idle master, so the last outputs stay. */
		dn->idle_polls++;
		dn->command.open = false;
		dn_connection_feed(&dn->poll);
		respond(dn);
	} else if (dn_poll_consumed_size(dn) > CAN_MAX_DLEN) {
		assemble(dn, frame);
	} else {
		consume(dn, frame->data, frame->len);
	}
}
