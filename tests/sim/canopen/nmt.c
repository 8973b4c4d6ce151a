// SPDX-License-Identifier: GPL-2.0-or-later
/* Network management: the states, the three kinds of supervision, and emergencies. */
#include "canopen.h"

enum nmt_command {
	NMT_START = 0x01,
	NMT_STOP = 0x02,
	NMT_PRE_OPERATIONAL = 0x80,
	NMT_RESET_NODE = 0x81,
	NMT_RESET_COMMUNICATION = 0x82,
};

#define ERROR_GUARD_TIMEOUT    0xcd
#define REGISTER_GENERIC       BIT(0)
#define REGISTER_COMMUNICATION BIT(4)
#define GUARD_TOGGLE	       0x80
/* Chapter 3 has no life time factor, so this is the simulator's. */
#define DEFAULT_LIFE_FACTOR 3

/* The manual names no emergency codes: these are the generic ones of CiA 301. */
#define EMCY_RESET	   0x0000
#define EMCY_GENERIC	   0x1000
#define EMCY_ERROR_CONTROL 0x8130

static uint16_t present_error(struct co_node *co)
{
	struct sim_status status;

	sim_drive_status(co->drive, &status);
	return status.error_code;
}

uint8_t co_error_register(struct co_node *co)
{
	uint16_t error = present_error(co);

	if (error == ERROR_GUARD_TIMEOUT)
		return REGISTER_GENERIC | REGISTER_COMMUNICATION;
	return error ? REGISTER_GENERIC : 0;
}

void co_emergency(struct co_node *co, uint16_t code, uint16_t drive_error)
{
	uint8_t data[CAN_MAX_DLEN] = { 0 };

	sim_put_le16(data, code);
	data[2] = co_error_register(co);
	sim_put_le16(data + 3, drive_error);
	sim_can_send(co->node, CO_EMCY + co->node->address, data, sizeof(data));
}

void co_emergency_poll(struct co_node *co)
{
	uint16_t error = present_error(co);

	if (error == co->announced_error || co->state == CO_STOPPED)
		return;
	co->announced_error = error;
	if (error == ERROR_GUARD_TIMEOUT)
		co_emergency(co, EMCY_ERROR_CONTROL, error);
	else
		co_emergency(co, error ? EMCY_GENERIC : EMCY_RESET, error);
}

static void send_state(struct co_node *co, uint8_t state)
{
	sim_can_send(co->node, CO_ERROR_CONTROL + co->node->address, &state, 1);
}

static uint64_t watched_sync_ns(const struct co_node *co)
{
	if (!co->settings.sync_watchdog)
		return 0;
	return co->settings.sync_watchdog_ns ?: co->cycle_us * NS_PER_US;
}

/* 3, "Legacy Sync Watchdog": one and a half periods. */
static void feed_sync_watchdog(struct co_node *co)
{
	if (watched_sync_ns(co))
		sim_timer_after(&co->sync_timer, watched_sync_ns(co) * 3 / 2);
}

static void enter(struct co_node *co, enum co_state state)
{
	if (state == co->state)
		return;
	co->state = state;
	if (state == CO_OPERATIONAL) {
		co_pdo_start(co);
		feed_sync_watchdog(co);
		return;
	}
	co_pdo_stop(co);
	sim_timer_stop(&co->sync_timer);
	if (state == CO_STOPPED)
		co_sdo_reset(co);
}

/* After error CDh a real drive sent no PDO until it was started again. */
static void trip(struct co_node *co)
{
	sim_drive_bus_lost(co->drive, ERROR_GUARD_TIMEOUT);
	if (co->state == CO_OPERATIONAL)
		enter(co, CO_PRE_OPERATIONAL);
	co_emergency_poll(co);
}

static void consumer_expired(struct sim_timer *timer)
{
	trip(container_of(timer, struct co_node, consumer_timer));
}

static void life_expired(struct sim_timer *timer)
{
	trip(container_of(timer, struct co_node, life_timer));
}

static void sync_expired(struct sim_timer *timer)
{
	trip(container_of(timer, struct co_node, sync_timer));
}

void co_nmt_restart_heartbeat(struct co_node *co)
{
	if (co->heartbeat_ms)
		sim_timer_after(&co->producer_timer, co->heartbeat_ms * NS_PER_MS);
	else
		sim_timer_stop(&co->producer_timer);
}

static void producer_expired(struct sim_timer *timer)
{
	struct co_node *co = container_of(timer, struct co_node, producer_timer);

	send_state(co, co->state);
	co_nmt_restart_heartbeat(co);
	co_emergency_poll(co);
}

/* Both watches begin with the first frame that they see. */
void co_nmt_error_control(struct co_node *co, const struct can_frame *frame)
{
	uint64_t life_ns = co->guard_ms * NS_PER_MS * co->life_factor;
	uint16_t consumer_ms = co->consumer & UINT16_MAX;

	if (!(frame->can_id & CAN_RTR_FLAG)) {
		if (frame->len != 1)
			co_refuse(co, SIM_VIOLATION, "heartbeat of %u bytes, not 1", frame->len);
		else if (consumer_ms && frame->data[0] != CO_BOOT_UP)
			sim_timer_after(&co->consumer_timer, consumer_ms * NS_PER_MS);
		return;
	}
	if (co->heartbeat_ms) {
		co_refuse(co, SIM_VIOLATION,
			  "node guarding while the heartbeat is on: only one is allowed (3)");
		return;
	}
	send_state(co, co->state | (co->guard_toggle ? GUARD_TOGGLE : 0));
	co->guard_toggle = !co->guard_toggle;
	if (life_ns)
		sim_timer_after(&co->life_timer, life_ns);
}

bool co_nmt_supervised(const struct co_node *co)
{
	return co->consumer_timer.armed || co->life_timer.armed || co->sync_timer.armed;
}

void co_nmt_sync(struct co_node *co, const struct can_frame *frame)
{
	if (frame->len) {
		co_refuse(co, SIM_VIOLATION, "SYNC with %u bytes: the drive knows no counter",
			  frame->len);
		return;
	}
	if (co->state == CO_OPERATIONAL) {
		feed_sync_watchdog(co);
		co_pdo_sync(co);
	}
	co_emergency_poll(co);
}

void co_nmt_halt(struct co_node *co)
{
	enter(co, CO_BOOT_UP);
	co_sdo_reset(co);
	sim_timer_stop(&co->producer_timer);
	sim_timer_stop(&co->consumer_timer);
	sim_timer_stop(&co->life_timer);
	sim_can_forget(co->node);
}

void co_nmt_boot(struct co_node *co)
{
	const struct co_settings *settings = &co->settings;

	co->cycle_us = 0;
	co->heartbeat_ms = settings->heartbeat_ms;
	co->consumer = (uint32_t)settings->consumer_node << 16 | settings->consumer_ms;
	co->guard_ms = settings->guard_ms;
	co->life_factor = settings->guard_ms ? DEFAULT_LIFE_FACTOR : 0;
	co->guard_toggle = false;
	sim_drive_name_error(co->drive, ERROR_GUARD_TIMEOUT, "Bus error, guard timeout");
	co_pdo_reset(co);
	send_state(co, CO_BOOT_UP);
	enter(co, CO_PRE_OPERATIONAL);
	co_nmt_restart_heartbeat(co);
}

void co_nmt_command(struct co_node *co, const struct can_frame *frame)
{
	if (frame->len != 2) {
		co_refuse(co, SIM_VIOLATION, "NMT command of %u bytes, not 2 (14.3)", frame->len);
		return;
	}
	if ((frame->data[1] && frame->data[1] != co->node->address) || co->state == CO_BOOT_UP)
		return;

	switch (frame->data[0]) {
	case NMT_START:
		enter(co, CO_OPERATIONAL);
		break;
	case NMT_STOP:
		enter(co, CO_STOPPED);
		break;
	case NMT_PRE_OPERATIONAL:
		enter(co, CO_PRE_OPERATIONAL);
		break;
	case NMT_RESET_NODE:
		co_nmt_halt(co);
		sim_system_reset(co->drive);
		break;
	case NMT_RESET_COMMUNICATION:
		co_nmt_halt(co);
		co_nmt_boot(co);
		break;
	default:
		co_refuse(co, SIM_VIOLATION, "unknown NMT command %02Xh (1)", frame->data[0]);
	}
}

void co_nmt_init(struct co_node *co)
{
	co->producer_timer.expired = producer_expired;
	co->consumer_timer.expired = consumer_expired;
	co->life_timer.expired = life_expired;
	co->sync_timer.expired = sync_expired;
}
