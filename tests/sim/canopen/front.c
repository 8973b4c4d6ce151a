// SPDX-License-Identifier: GPL-2.0-or-later
/* The CANopen front: options, the acceptance filter, and the way of each frame. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "../core/choice.h"
#include "canopen.h"

/* The manual gives no defaults for these three. */
#define DEFAULT_INHIBIT_100US 100
#define DEFAULT_EVENT_MS      100
#define DEFAULT_RESPONSE_NS   (100 * NS_PER_US)

#define SECOND_MASTER_NODE 126

static enum sim_traffic traffic(const struct can_frame *frame)
{
	canid_t id = frame->can_id & CAN_SFF_MASK;

	return id == CO_SYNC || (id > CO_TPDO1 && id < CO_SDO_REPLY) ? SIM_CYCLIC : SIM_ACYCLIC;
}

static bool is_error_control(const struct co_node *co, const struct can_frame *frame)
{
	canid_t producer = co->consumer >> 16 & 0x7f;

	return frame->can_id == (CAN_RTR_FLAG | (CO_ERROR_CONTROL + co->node->address)) ||
	       (producer && frame->can_id == CO_ERROR_CONTROL + producer);
}

static bool accepts(const struct sim_node *node, const struct can_frame *frame)
{
	const struct co_node *co = node->priv;

	return frame->can_id == CO_NMT || frame->can_id == CO_SYNC ||
	       frame->can_id == CO_SDO_REQUEST + node->address || is_error_control(co, frame) ||
	       co_pdo_find(co, frame) >= 0;
}

static const struct sim_can_protocol protocol = {
	.traffic = traffic,
	.accepts = accepts,
};

static void receive(struct sim_node *node, const void *bytes, size_t len)
{
	struct co_node *co = node->priv;
	struct can_frame frame = { 0 };
	int pdo;

	memcpy(&frame, bytes, MIN(len, sizeof(frame)));
	pdo = co_pdo_find(co, &frame);
	if (frame.can_id == CO_NMT)
		co_nmt_command(co, &frame);
	else if (frame.can_id == CO_SYNC)
		co_nmt_sync(co, &frame);
	else if (frame.can_id == CO_SDO_REQUEST + node->address)
		co_sdo_receive(co, &frame);
	else if (is_error_control(co, &frame))
		co_nmt_error_control(co, &frame);
	else if (pdo >= 0)
		co_pdo_receive(co, (unsigned int)pdo, &frame);
}

static int attach(struct sim_node *node)
{
	struct co_node *co = node->priv;

	sim_can_attach(node, &protocol);
	co->node = node;
	co->drive = node->drive;
	co->generation = sim_drive_identity(node->drive)->model->generation;
	co->settings.inhibit_100us = DEFAULT_INHIBIT_100US;
	co->settings.event_ms = DEFAULT_EVENT_MS;
	co->settings.response_ns = DEFAULT_RESPONSE_NS;
	co_nmt_init(co);
	co_pdo_init(co);
	co_sdo_init(co);
	return 0;
}

static void power(struct sim_node *node, bool on)
{
	struct co_node *co = node->priv;

	co_nmt_halt(co);
	if (!on)
		return;
	co->generation = sim_drive_identity(node->drive)->model->generation;
	co->announced_error = 0;
	co->selected_upid = 0;
	co->header = 0;
	co->taken_count = 0;
	co->taken_slave_count = 0;
	memset(co->params, 0, sizeof(co->params));
	memset(co->last_results, 0, sizeof(co->last_results));
	co_nmt_boot(co);
}

/* "rx2", "tx1-type" and their like. */
static int pdo_option(struct co_node *co, const char *key, const char *value)
{
	enum co_direction direction = key[0] == 't' ? CO_TX : CO_RX;
	struct co_pdo_settings *settings;
	unsigned int number;
	int64_t type;
	int ret;

	if ((strncmp(key, "rx", 2) != 0 && strncmp(key, "tx", 2) != 0) || key[2] < '1' ||
	    key[2] > '0' + (int)co_pdo_count(co))
		return -ENOENT;
	number = (unsigned int)(key[2] - '1');
	settings = &co->settings.pdos[direction][number];

	if (!strcmp(key + 3, "-type")) {
		ret = sim_parse_int(value, 1, UINT8_MAX, &type);
		if (ret)
			return ret;
		if (!co_pdo_type_valid(co, direction, (uint32_t)type))
			return -ERANGE;
		settings->type = (uint8_t)type;
		return 0;
	}
	if (key[3])
		return -ENOENT;
	if (!value || strlen(value) >= sizeof(settings->mapping))
		return -EINVAL;
	if (!strcmp(value, "off")) {
		settings->disabled = true;
		return 0;
	}
	ret = co_mapping_check(co, direction, number, value);
	if (ret)
		return ret;
	settings->disabled = false;
	snprintf(settings->mapping, sizeof(settings->mapping), "%s", value);
	return 0;
}

static int parse_time(const char *text, uint64_t unit_ns, uint16_t *count)
{
	uint64_t duration_ns;
	int ret = sim_parse_duration(text, &duration_ns);

	if (ret)
		return ret;
	if (duration_ns % unit_ns || duration_ns / unit_ns > UINT16_MAX)
		return -ERANGE;
	*count = (uint16_t)(duration_ns / unit_ns);
	return 0;
}

static int option(struct sim_node *node, const char *key, const char *value)
{
	struct co_node *co = node->priv;
	struct co_settings *settings = &co->settings;
	const struct {
		const char *key;
		uint64_t unit_ns;
		uint16_t *count;
	} times[] = {
		{ "inhibit-time", 100 * NS_PER_US, &settings->inhibit_100us },
		{ "event-time", NS_PER_MS, &settings->event_ms },
		{ "heartbeat", NS_PER_MS, &settings->heartbeat_ms },
		{ "consumer-time", NS_PER_MS, &settings->consumer_ms },
		{ "guard-time", NS_PER_MS, &settings->guard_ms },
	};
	int64_t number;
	int ret;

	/* After a swap, the options come before the boot. */
	co->generation = sim_drive_identity(node->drive)->model->generation;
	for (size_t i = 0; i < ARRAY_SIZE(times); i++) {
		if (!strcmp(key, times[i].key))
			return parse_time(value, times[i].unit_ns, times[i].count);
	}
	if (!strcmp(key, "consumer-node")) {
		ret = sim_parse_int(value, 0, 127, &number);
		if (!ret)
			settings->consumer_node = (uint8_t)number;
		return ret;
	}
	if (!strcmp(key, "sync-watchdog")) {
		settings->sync_watchdog_ns = 0;
		if (!value || value[0] == 'o')
			return sim_parse_switch(value, &settings->sync_watchdog);
		ret = sim_parse_duration(value, &settings->sync_watchdog_ns);
		settings->sync_watchdog = !ret;
		return ret;
	}
	if (!strcmp(key, "fixed-supervision"))
		return sim_parse_switch(value, &settings->fixed_supervision);
	if (!strcmp(key, "response-time"))
		return sim_parse_duration(value, &settings->response_ns);

	ret = pdo_option(co, key, value);
	return ret == -ENOENT ? sim_can_option(node, key, value) : ret;
}

static void send_as_master(struct sim_node *node, unsigned int n)
{
	const uint8_t state = CO_OPERATIONAL;

	sim_can_send_as_stranger(node->bus, CO_SYNC, NULL, 0);
	if (n % 10 == 0)
		sim_can_send_as_stranger(node->bus, CO_ERROR_CONTROL + SECOND_MASTER_NODE, &state,
					 1);
}

static void show(struct sim_node *node, struct sim_report *report)
{
	static const char *const states[] = {
		[CO_BOOT_UP] = "off",
		[CO_STOPPED] = "stopped",
		[CO_OPERATIONAL] = "operational",
		[CO_PRE_OPERATIONAL] = "pre-operational",
	};
	const struct co_node *co = node->priv;

	sim_report_bool(report, "operational", co->state == CO_OPERATIONAL && co->outputs_seen);
	sim_report_text(report, "bus_state", states[co->state]);
	sim_report_bool(report, "supervised", co_nmt_supervised(co));
	sim_report_int(report, "sdo_requests", (int64_t)co->sdo.requests);
	sim_refusals_show(&co->refusals, report);
	sim_can_show(node, report);
}

const struct sim_front sim_canopen_front = {
	.name = "canopen",
	.address_min = 1,
	.address_max = 127,
	.bus_size = sizeof(struct sim_can_wire),
	.node_size = sizeof(struct co_node),
	.open = sim_can_open,
	.close = sim_can_close,
	.bus_option = sim_can_bus_option,
	.attach = attach,
	.option = option,
	.power = power,
	.receive = receive,
	.transmit = sim_can_transmit,
	.cut = sim_can_cut,
	.send_foreign = sim_can_send_foreign,
	.send_as_master = send_as_master,
	.show = show,
};
