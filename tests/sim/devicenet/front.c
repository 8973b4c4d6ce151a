// SPDX-License-Identifier: GPL-2.0-or-later
/* The DeviceNet front: options, the duplicate MAC check, and the way of each frame. */
#include <errno.h>
#include <string.h>

#include "../core/choice.h"
#include "devicenet.h"

#define CHECK_BYTES	    7
#define CHECK_REQUESTS	    2
#define CHECK_WAIT_NS	    NS_PER_S
#define FAST_CHECK_WAIT_NS  (10 * NS_PER_MS)
#define DEFAULT_RESPONSE_NS (100 * NS_PER_US)
#define SECOND_MASTER_MAC   62

static bool in_group_2(canid_t id)
{
	return id >= DN_GROUP_2(0, 0) && id < DN_GROUP_3(0, 0);
}

static enum sim_traffic traffic(const struct can_frame *frame)
{
	canid_t id = frame->can_id;

	if (in_group_2(id))
		return id % 8 == DN_POLL_COMMAND ? SIM_CYCLIC : SIM_ACYCLIC;
	return id >= DN_POLL_RESPONSE(0) && id < DN_GROUP_2(0, 0) ? SIM_CYCLIC : SIM_ACYCLIC;
}

/* Group 2 names the slave in the identifier, group 3 in the first byte. */
static bool accepts(const struct sim_node *node, const struct can_frame *frame)
{
	canid_t id = frame->can_id;

	if (in_group_2(id))
		return id >= DN_GROUP_2(node->address, DN_EXPLICIT_REQUEST) &&
		       id <= DN_GROUP_2(node->address, DN_DUPLICATE_CHECK);
	return id >= DN_GROUP_3(0, 0) && id <= DN_GROUP_3(DN_MAC_MASK, DN_UCMM_REQUEST) &&
	       frame->len && (frame->data[0] & DN_MAC_MASK) == node->address;
}

static const struct sim_can_protocol protocol = {
	.traffic = traffic,
	.accepts = accepts,
	.fragments = true,
};

static void send_check(struct dn_node *dn, bool response)
{
	uint8_t data[CHECK_BYTES] = { response ? DN_RESPONSE : 0 };

	sim_put_le16(data + 1, dn_vendor(dn));
	sim_put_le32(data + 3, sim_drive_identity(dn->drive)->serial);
	sim_can_send(dn->node, DN_GROUP_2(dn->node->address, DN_DUPLICATE_CHECK), data,
		     sizeof(data));
}

static void check_expired(struct sim_timer *timer)
{
	struct dn_node *dn = container_of(timer, struct dn_node, check_timer);

	if (dn->checks_sent++ == CHECK_REQUESTS) {
		dn->link = DN_ONLINE;
		return;
	}
	send_check(dn, false);
	sim_timer_after(timer,
			sim_drive_identity(dn->drive)->fast ? FAST_CHECK_WAIT_NS : CHECK_WAIT_NS);
}

static void leave_bus(struct dn_node *dn, enum dn_link_state link)
{
	dn->link = link;
	sim_timer_stop(&dn->check_timer);
	dn_connections_drop(dn);
	sim_can_forget(dn->node);
}

static void receive_check(struct dn_node *dn, const struct can_frame *frame)
{
	if (frame->len != CHECK_BYTES) {
		dn_refuse(dn, SIM_VIOLATION, "duplicate MAC check of %u bytes, not 7", frame->len);
	} else if (dn->link == DN_ONLINE && !(frame->data[0] & DN_RESPONSE)) {
		send_check(dn, true);
	} else {
		dn_refuse(dn, SIM_BLAMELESS, "MAC ID %u is taken: off the bus until a power cycle",
			  dn->node->address);
		leave_bus(dn, DN_DUPLICATE);
	}
}

static void receive(struct sim_node *node, const void *bytes, size_t len)
{
	struct dn_node *dn = node->priv;
	struct can_frame frame = { 0 };

	memcpy(&frame, bytes, MIN(len, sizeof(frame)));
	if (frame.can_id == DN_GROUP_2(node->address, DN_DUPLICATE_CHECK)) {
		if (dn->link == DN_CHECKING || dn->link == DN_ONLINE)
			receive_check(dn, &frame);
		return;
	}
	if (dn->link != DN_ONLINE)
		return;

	if (frame.can_id == DN_GROUP_2(node->address, DN_POLL_COMMAND)) {
		dn_poll_receive(dn, &frame);
		return;
	}
	if (frame.can_id == DN_GROUP_2(node->address, DN_UNCONNECTED_REQUEST) ||
	    frame.can_id >= DN_GROUP_3(0, DN_UCMM_REQUEST)) {
		dn_unconnected_receive(dn, &frame);
		return;
	}
	for (struct dn_channel *channel = dn->channels; channel < dn->channels + DN_CHANNELS;
	     channel++) {
		if (channel->connection.state != DN_NONEXISTENT &&
		    channel->request_id == frame.can_id) {
			dn_channel_receive(channel, &frame);
			return;
		}
	}
	dn_refuse(dn, SIM_BLAMELESS, "frame %03Xh: its connection is not open, or has expired",
		  frame.can_id);
}

static int attach(struct sim_node *node)
{
	struct dn_node *dn = node->priv;

	sim_can_attach(node, &protocol);
	dn->node = node;
	dn->drive = node->drive;
	dn->check_timer.expired = check_expired;
	/* 5 and 6; the sizes in 11 make the body 16/16. */
	dn->settings = (struct dn_settings){
		.control_word = true,
		.command_words = 9,
		.status_word = true,
		.state_var = true,
		.warn_word = true,
		.body = DN_BODY_16_16,
		.response_ns = DEFAULT_RESPONSE_NS,
	};
	dn_connections_init(dn);
	return 0;
}

static void power(struct sim_node *node, bool on)
{
	struct dn_node *dn = node->priv;

	dn->polled = false;
	leave_bus(dn, on ? DN_CHECKING : DN_OFF);
	if (!on)
		return;
	dn->checks_sent = 0;
	check_expired(&dn->check_timer);
}

static int monitor_option(struct dn_node *dn, unsigned int number, const char *value)
{
	bool off = value && !strcmp(value, "off");
	int64_t upid = 0;
	int ret = off ? 0 : sim_parse_int(value, 1, UINT16_MAX, &upid);

	if (ret)
		return ret;
	dn->settings.monitors[number].off = off;
	dn->settings.monitors[number].upid = (uint16_t)upid;
	return 0;
}

static int option(struct sim_node *node, const char *key, const char *value)
{
	static const char *const bodies[] = { "8/8", "8/16", "16/16", "16/8", "path", NULL };
	static const char *const words[] = { "0", "3", "6", "9", NULL };
	static const char *const ucmm[] = { "off", "on", "only", NULL };
	struct dn_node *dn = node->priv;
	struct dn_settings *settings = &dn->settings;
	const struct {
		const char *key;
		bool *on;
	} switches[] = {
		{ "control-word", &settings->control_word },
		{ "parameter-channel", &settings->parameter_channel },
		{ "status-word", &settings->status_word },
		{ "state-var", &settings->state_var },
		{ "error-code", &settings->error_code },
		{ "warn-word", &settings->warn_word },
		{ "echo", &settings->echo },
	};
	int choice;

	for (size_t i = 0; i < ARRAY_SIZE(switches); i++) {
		if (!strcmp(key, switches[i].key))
			return sim_parse_switch(value, switches[i].on);
	}
	if (!strncmp(key, "monitor", 7) && key[7] >= '1' && key[7] <= '0' + DN_MONITORS && !key[8])
		return monitor_option(dn, (unsigned int)(key[7] - '1'), value);
	if (!strcmp(key, "response-time"))
		return sim_parse_duration(value, &settings->response_ns);

	if (!strcmp(key, "command-words")) {
		choice = sim_parse_choice(value, words);
		if (choice >= 0)
			settings->command_words = (uint8_t)(3 * choice);
	} else if (!strcmp(key, "body")) {
		choice = sim_parse_choice(value, bodies);
		if (choice >= 0)
			settings->body = choice;
	} else if (!strcmp(key, "ucmm")) {
		choice = sim_parse_choice(value ?: "on", ucmm);
		if (choice > 0 && dn_is_b1100(dn)) {
			sim_log("a B1100 is a group 2 only server");
			return -EINVAL;
		}
		if (choice >= 0)
			settings->ucmm = choice;
	} else {
		return sim_can_option(node, key, value);
	}
	return MIN(choice, 0);
}

/* Another scanner tries to take this slave, ten times a second. */
static void send_as_master(struct sim_node *node, unsigned int n)
{
	const uint8_t allocate[] = { SECOND_MASTER_MAC, DN_ALLOCATE, 3, 1, 3, SECOND_MASTER_MAC };

	if (n % 10 == 0)
		sim_can_send_as_stranger(node->bus,
					 DN_GROUP_2(node->address, DN_UNCONNECTED_REQUEST),
					 allocate, sizeof(allocate));
}

static const char *bus_state(const struct dn_node *dn)
{
	static const char *const links[] = {
		[DN_OFF] = "off",
		[DN_CHECKING] = "checking",
		[DN_DUPLICATE] = "duplicate",
	};
	static const char *const polls[] = {
		[DN_CONFIGURING] = "configuring",
		[DN_ESTABLISHED] = "established",
		[DN_TIMED_OUT] = "timed-out",
	};

	if (dn->link != DN_ONLINE)
		return links[dn->link];
	if (dn->poll.state != DN_NONEXISTENT)
		return polls[dn->poll.state];
	return dn_allocated(dn) ? "allocated" : "online";
}

static void show(struct sim_node *node, struct sim_report *report)
{
	const struct dn_node *dn = node->priv;

	sim_report_bool(report, "operational", dn->poll.state == DN_ESTABLISHED && dn->polled);
	sim_report_text(report, "bus_state", bus_state(dn));
	sim_report_bool(report, "supervised", dn->poll.watchdog.armed);
	sim_report_int(report, "packet_rate_ms", dn->poll.rate_ms);
	sim_report_int(report, "polls", (int64_t)dn->polls);
	sim_report_int(report, "idle_polls", (int64_t)dn->idle_polls);
	sim_report_int(report, "explicit_requests", (int64_t)dn->requests);
	sim_refusals_show(&dn->refusals, report);
	sim_can_show(node, report);
}

const struct sim_front sim_devicenet_front = {
	.name = "devicenet",
	.address_min = 0,
	.address_max = DN_MAC_MASK,
	.bus_size = sizeof(struct sim_can_wire),
	.node_size = sizeof(struct dn_node),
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
