// SPDX-License-Identifier: GPL-2.0-or-later
/* Process data: when PDOs are taken and sent, and what their fields do. */
#include <string.h>

#include "canopen.h"

#define COUNT_MASK	   0x0f
#define COB_STEP	   0x100
#define EMCY_PDO_TOO_SHORT 0x8210
/* How often event-driven PDOs are checked for a change. */
#define SAMPLE_NS NS_PER_MS

bool co_pdo_type_valid(const struct co_node *co, enum co_direction direction, uint32_t type)
{
	if (type == 1 || type == CO_TYPE_EVENT)
		return true;
	if (!co_is_sg5_or_later(co))
		return false;
	if (type == CO_TYPE_ANSWER || type == CO_TYPE_REMOTE)
		return direction == CO_TX;
	return type && type <= CO_TYPE_SYNC_MAX;
}

static uint32_t input_value(struct co_node *co, const struct co_field *field,
			    const struct sim_status *status)
{
	uint32_t value = 0;

	switch (field->content) {
	case CO_STATUS_WORD:
		return status->status_word;
	case CO_STATE_VAR:
		return status->state_var;
	case CO_ERROR_CODE:
		return status->error_code;
	case CO_WARN_WORD:
		return status->warn_word;
	case CO_COMMAND_STATUS:
		return status->command_echo;
	case CO_POSITION_16:
		return (uint32_t)status->actual_position_16;
	case CO_POSITION:
		return (uint32_t)status->actual_position;
	case CO_POSITION_HIGH:
		return (uint32_t)status->actual_position >> 16;
	case CO_DEMAND_16:
		return (uint32_t)status->demand_position_16;
	case CO_DEMAND:
		return (uint32_t)status->demand_position;
	case CO_CURRENT:
		return (uint32_t)status->demand_current;
	default:
		sim_param_read(co->drive, field->upid, SIM_RAM, &value);
		return value;
	}
}

static void sample(struct co_node *co, const struct co_pdo *pdo, uint8_t *data)
{
	struct sim_status status;

	sim_drive_status(co->drive, &status);
	for (unsigned int i = 0; i < pdo->field_count; i++) {
		sim_put_le(data, input_value(co, &pdo->fields[i], &status), pdo->fields[i].size);
		data += pdo->fields[i].size;
	}
}

static void transmit(struct co_node *co, struct co_pdo *pdo)
{
	sample(co, pdo, pdo->data);
	pdo->ever_sent = true;
	pdo->sent_ns = sim_now();
	sim_can_send(co->node, pdo->cob_id & CAN_SFF_MASK, pdo->data, pdo->size);
}

/* 3, "PDO Configuration": on a change, between the inhibit time and the event time. */
static bool event_due(struct co_node *co, const struct co_pdo *pdo)
{
	/* Rounded, so that a timer's lateness does not cost a whole sample. */
	uint64_t age_ns = sim_now() - pdo->sent_ns + 50 * NS_PER_US;
	uint8_t data[CAN_MAX_DLEN];

	if (!pdo->ever_sent)
		return true;
	if (age_ns < pdo->inhibit_100us * 100 * NS_PER_US)
		return false;
	if (pdo->event_ms && age_ns >= pdo->event_ms * NS_PER_MS)
		return true;
	sample(co, pdo, data);
	return memcmp(data, pdo->data, pdo->size) != 0;
}

/* All drives sample at the same instants, which costs one wake-up for the whole bus. */
static void schedule_sample(struct co_node *co)
{
	sim_timer_at(&co->sample_timer, (sim_now() / SAMPLE_NS + 1) * SAMPLE_NS);
}

static void sample_expired(struct sim_timer *timer)
{
	struct co_node *co = container_of(timer, struct co_node, sample_timer);

	for (struct co_pdo *pdo = co->pdos[CO_TX]; pdo < co->pdos[CO_TX] + CO_PDOS; pdo++) {
		if (pdo->size && pdo->type == CO_TYPE_EVENT && event_due(co, pdo))
			transmit(co, pdo);
	}
	co_emergency_poll(co);
	schedule_sample(co);
}

static void write_parameter(struct co_node *co, const struct co_field *field, const uint8_t *data)
{
	uint32_t value = sim_get_le(data, field->size);
	enum sim_result result = sim_param_write(co->drive, field->upid, SIM_RAM, value);

	if (sim_result_failed(result))
		co_refuse(co, SIM_VIOLATION, "a PDO wrote %u to UPID %04Xh: result %02Xh", value,
			  field->upid, result);
}

static void take(struct co_node *co, struct co_pdo *pdo)
{
	const uint8_t *data = pdo->data;

	pdo->pending = false;
	co->outputs_seen = true;
	for (struct co_field *field = pdo->fields; field < pdo->fields + pdo->field_count;
	     field++) {
		switch (field->content) {
		case CO_CONTROL_WORD:
			sim_drive_control_word(co->drive, sim_get_le16(data));
			break;
		case CO_COMMAND:
			co->header = sim_get_le16(data);
			memcpy(co->params + field->offset, data + 2, field->size - 2U);
			break;
		case CO_SLAVE_COMMAND:
			pdo->slave_count = data[0] & COUNT_MASK;
			memcpy(co->params + field->offset, data + 2, field->size - 2U);
			break;
		case CO_MORE_COMMAND:
			memcpy(co->params + field->offset, data, field->size);
			break;
		default:
			if (field->upid)
				write_parameter(co, field, data);
		}
		data += field->size;
	}
}

/*
 * 4.1.1: a command runs only when both headers have changed. SG5 and later want the same count in
 * all of them. Without a slave header, the command runs with whatever parameters are there.
 */
static void offer_command(struct co_node *co)
{
	uint8_t count = co->header & COUNT_MASK, slave_count = count;

	if (!co->param_bytes)
		return;
	for (struct co_pdo *pdo = co->pdos[CO_RX]; pdo < co->pdos[CO_RX] + CO_PDOS; pdo++) {
		if (!pdo->size || !pdo->has_slave_header)
			continue;
		slave_count = pdo->slave_count;
		if (co_is_sg5_or_later(co) && slave_count != count)
			return;
		if (!co_is_sg5_or_later(co) &&
		    (count == co->taken_count) != (slave_count == co->taken_slave_count))
			return;
	}
	co->taken_count = count;
	co->taken_slave_count = slave_count;
	sim_drive_command(co->drive, co->header, co->params, co->param_bytes);
}

/* The inputs are sampled first: they cannot show yet what this SYNC's outputs do. */
void co_pdo_sync(struct co_node *co)
{
	bool taken = false;

	co->sync_seen = true;
	for (struct co_pdo *pdo = co->pdos[CO_TX]; pdo < co->pdos[CO_TX] + CO_PDOS; pdo++) {
		if (pdo->size && pdo->type <= CO_TYPE_SYNC_MAX && ++pdo->syncs >= pdo->type) {
			pdo->syncs = 0;
			transmit(co, pdo);
		}
	}
	sim_drive_cycle(co->drive, co->cycle_us * NS_PER_US);
	for (struct co_pdo *pdo = co->pdos[CO_RX]; pdo < co->pdos[CO_RX] + CO_PDOS; pdo++) {
		if (pdo->pending) {
			take(co, pdo);
			taken = true;
		}
	}
	if (taken)
		offer_command(co);
}

int co_pdo_find(const struct co_node *co, const struct can_frame *frame)
{
	const struct co_pdo *pdos = co->pdos[frame->can_id & CAN_RTR_FLAG ? CO_TX : CO_RX];

	for (unsigned int i = 0; i < co_pdo_count(co); i++) {
		if ((pdos[i].cob_id & ~CO_PDO_NO_RTR) == (frame->can_id & CAN_SFF_MASK))
			return (int)i;
	}
	return -1;
}

static bool length_fits(struct co_node *co, unsigned int number, unsigned int len)
{
	const struct co_pdo *pdo = &co->pdos[CO_RX][number];

	if (len == pdo->size || len == pdo->least_size)
		return true;
	co_refuse(co, SIM_VIOLATION, "RxPDO%u has %u bytes, but %u are mapped (4.1.1)", number + 1,
		  len, pdo->size);
	if (len < pdo->least_size)
		co_emergency(co, EMCY_PDO_TOO_SHORT, 0);
	return len > pdo->least_size;
}

void co_pdo_receive(struct co_node *co, unsigned int number, const struct can_frame *frame)
{
	struct co_pdo *pdo = &co->pdos[CO_RX][number], *answer = &co->pdos[CO_TX][number];

	if (co->state != CO_OPERATIONAL)
		return;
	if (frame->can_id & CAN_RTR_FLAG) {
		if (answer->size && answer->type == CO_TYPE_REMOTE)
			transmit(co, answer);
		else
			co_refuse(co, SIM_VIOLATION, "remote request for TxPDO%u, whose type is %u",
				  number + 1, answer->type);
		return;
	}
	if (!pdo->size) {
		co_refuse(co, SIM_VIOLATION, "RxPDO%u has nothing mapped", number + 1);
		return;
	}
	if (!length_fits(co, number, frame->len))
		return;

	memcpy(pdo->data, frame->data, sizeof(pdo->data));
	pdo->pending = true;
	if (answer->size && answer->type == CO_TYPE_ANSWER)
		transmit(co, answer);
	if (pdo->type <= CO_TYPE_SYNC_MAX)
		return;
	if (!co->sync_seen && !number)
		sim_drive_cycle(co->drive, 0);
	take(co, pdo);
	offer_command(co);
	co_emergency_poll(co);
}

void co_pdo_start(struct co_node *co)
{
	co_mapping_apply(co);
	for (struct co_pdo *pdo = co->pdos[CO_TX]; pdo < co->pdos[CO_TX] + CO_PDOS; pdo++) {
		pdo->ever_sent = false;
		pdo->syncs = 0;
		if (pdo->size && pdo->type == CO_TYPE_EVENT)
			schedule_sample(co);
	}
}

void co_pdo_stop(struct co_node *co)
{
	sim_timer_stop(&co->sample_timer);
	co->sync_seen = false;
	co->outputs_seen = false;
	for (size_t i = 0; i < CO_PDOS; i++)
		co->pdos[CO_RX][i].pending = false;
}

/* 4.1.3 for the identifiers, 14.3 for the type. */
void co_pdo_reset(struct co_node *co)
{
	for (enum co_direction direction = CO_RX; direction < CO_DIRECTIONS; direction++) {
		for (unsigned int i = 0; i < CO_PDOS; i++) {
			const struct co_pdo_settings *settings = &co->settings.pdos[direction][i];
			struct co_pdo *pdo = &co->pdos[direction][i];

			*pdo = (struct co_pdo){
				.cob_id = (direction == CO_RX ? CO_RPDO1 : CO_TPDO1) +
					  i * COB_STEP + co->node->address,
				.type = co_is_sg5_or_later(co) ? 1 : CO_TYPE_EVENT,
				.inhibit_100us = co->settings.inhibit_100us,
				.event_ms = co->settings.event_ms,
				.slave_count = co->taken_slave_count,
			};
			if (settings->disabled)
				pdo->cob_id |= CO_PDO_INVALID;
			if (co_pdo_type_valid(co, direction, settings->type))
				pdo->type = settings->type;
		}
	}
	co->header = co->taken_count;
}

void co_pdo_init(struct co_node *co)
{
	co->sample_timer.expired = sample_expired;
}
