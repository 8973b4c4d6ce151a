// SPDX-License-Identifier: GPL-2.0-or-later
/* The life of connections: allocation, the UCMM, the connection object and the watchdogs. */
#include "devicenet.h"

#define CHOICE_EXPLICIT BIT(0)
#define CHOICE_POLL	BIT(1)

enum additional_code {
	OTHER_MASTER = 1,
	BAD_CHOICE = 2,
};

#define EXPLICIT_INSTANCE	  1
#define POLL_INSTANCE		  2
#define FIRST_UCMM_INSTANCE	  10
#define UCMM_GROUP_3		  3
#define LAST_CONNECTED_MESSAGE_ID 4

#define EXPLICIT_RATE_MS 2500
#define WATCHDOG_FACTOR	 4
/* A real slave answered 76 ms to 75. The drive's own step is not known. */
#define RATE_STEP_MS 2
/* What a poll connection waits at least for its first command. */
#define FIRST_POLL_NS (10 * NS_PER_S)

static struct dn_channel *predefined(struct dn_node *dn)
{
	return &dn->channels[0];
}

uint8_t dn_allocated(const struct dn_node *dn)
{
	return (dn->channels[0].connection.state != DN_NONEXISTENT ? CHOICE_EXPLICIT : 0) |
	       (dn->poll.state != DN_NONEXISTENT ? CHOICE_POLL : 0);
}

void dn_connection_feed(struct dn_connection *connection)
{
	uint64_t timeout_ns = connection->rate_ms * NS_PER_MS * WATCHDOG_FACTOR;

	if (connection == &connection->dn->poll && !connection->dn->polled)
		timeout_ns = MAX(timeout_ns, FIRST_POLL_NS);
	if (connection->rate_ms)
		sim_timer_after(&connection->watchdog, timeout_ns);
	else
		sim_timer_stop(&connection->watchdog);
}

/* 5, "Dis-/Enable": the drive runs only with a connection. The manual gives no error code. */
static void set_poll_state(struct dn_node *dn, enum dn_connection_state state)
{
	if (dn->polled)
		sim_drive_bus_lost(dn->drive, 0);
	dn->polled = false;
	dn->poll.state = state;
	dn->command.open = false;
	dn->written_upid = 0;
	sim_timer_stop(&dn->poll.watchdog);
}

static void close_channel(struct dn_channel *channel)
{
	channel->connection.state = DN_NONEXISTENT;
	sim_timer_stop(&channel->connection.watchdog);
	dn_channel_quiet(channel);
}

static void open_channel(struct dn_channel *channel, uint8_t master, canid_t request_id,
			 canid_t response_id)
{
	dn_channel_quiet(channel);
	channel->master = master;
	channel->request_id = request_id;
	channel->response_id = response_id;
	channel->connection.state = DN_ESTABLISHED;
	channel->connection.action = DN_AUTO_DELETE;
	channel->connection.rate_ms = EXPLICIT_RATE_MS;
	dn_connection_feed(&channel->connection);
}

/* A master that has no live connection left loses the slave. */
static void release_if_abandoned(struct dn_node *dn)
{
	bool reachable = false;

	if (dn->poll.state == DN_ESTABLISHED)
		return;
	for (struct dn_channel *channel = dn->channels; channel < dn->channels + DN_CHANNELS;
	     channel++) {
		if (channel->connection.state == DN_DEFERRED)
			close_channel(channel);
		if (channel->connection.state == DN_ESTABLISHED && channel->master == dn->master)
			reachable = true;
	}
	if (!reachable)
		set_poll_state(dn, DN_NONEXISTENT);
}

static void channel_expired(struct sim_timer *timer)
{
	struct dn_channel *channel = container_of(timer, struct dn_channel, connection.watchdog);
	struct dn_node *dn = channel->connection.dn;

	if (channel->connection.action == DN_DEFERRED_DELETE) {
		channel->connection.state = DN_DEFERRED;
	} else {
		dn_refuse(dn, SIM_BLAMELESS, "the explicit connection expired after 4 x %u ms",
			  channel->connection.rate_ms);
		close_channel(channel);
	}
	release_if_abandoned(dn);
}

static void poll_expired(struct sim_timer *timer)
{
	static const enum dn_connection_state next[] = {
		[DN_GO_TIMED_OUT] = DN_TIMED_OUT,
		[DN_AUTO_DELETE] = DN_NONEXISTENT,
		[DN_AUTO_RESET] = DN_ESTABLISHED,
	};
	struct dn_node *dn = container_of(timer, struct dn_node, poll.watchdog);

	dn_refuse(dn, SIM_BLAMELESS, "the poll connection timed out after 4 x %u ms",
		  dn->poll.rate_ms);
	set_poll_state(dn, next[dn->poll.action]);
	release_if_abandoned(dn);
}

static enum dn_error refuse_choice(struct dn_call *call, enum dn_error error, enum sim_blame blame,
				   const char *cause)
{
	call->additional = BAD_CHOICE;
	return dn_call_refuse(call, error, blame, cause);
}

static enum dn_error check_choice(struct dn_call *call, uint8_t choice, uint8_t master)
{
	if (dn_allocated(call->dn) && master != call->dn->master) {
		call->additional = OTHER_MASTER;
		return dn_call_refuse(call, DN_STATE_CONFLICT, SIM_BLAMELESS,
				      "another master owns the slave");
	}
	if (!choice)
		return refuse_choice(call, DN_BAD_VALUE, SIM_VIOLATION, "the choice is empty");
	if (choice & ~(CHOICE_EXPLICIT | CHOICE_POLL))
		return refuse_choice(call, DN_NO_RESOURCE, SIM_VIOLATION,
				     "the drive has polled I/O only (1)");
	return DN_SUCCESS;
}

enum dn_error dn_allocate(struct dn_call *call)
{
	struct dn_node *dn = call->dn;
	enum dn_error error = dn_call_expect(call, 2);
	uint8_t held = dn_allocated(dn), choice, master;
	unsigned int mac = dn->node->address;

	if (error)
		return error;
	choice = call->data[0];
	master = call->data[1];
	if (master > DN_MAC_MASK)
		return dn_call_refuse(call, DN_BAD_PARAMETER, SIM_VIOLATION, "no such MAC ID");
	error = check_choice(call, choice, master);
	if (error)
		return error;
	if (!call->channel && !((choice | held) & CHOICE_EXPLICIT))
		return refuse_choice(call, DN_BAD_VALUE, SIM_VIOLATION,
				     "polling needs an explicit connection");
	if (dn->poll.state == DN_TIMED_OUT)
		held &= ~CHOICE_POLL;
	if (choice & held)
		return refuse_choice(call, DN_ALREADY, SIM_BLAMELESS, "already allocated");

	dn->master = master;
	if (choice & CHOICE_EXPLICIT)
		open_channel(predefined(dn), master, DN_GROUP_2(mac, DN_EXPLICIT_REQUEST),
			     DN_GROUP_2(mac, DN_EXPLICIT_RESPONSE));
	if (choice & CHOICE_POLL) {
		set_poll_state(dn, DN_CONFIGURING);
		dn->poll.action = DN_GO_TIMED_OUT;
		dn->poll.rate_ms = 0;
	}
	return dn_call_answer(call, dn->settings.body, 1);
}

enum dn_error dn_release(struct dn_call *call)
{
	struct dn_node *dn = call->dn;
	enum dn_error error;

	/* The scanner of a real log adds its MAC ID, as in an allocation, and the slave agrees. */
	error = dn_call_expect(call, call->len == 2 ? 2 : 1);
	if (!error)
		error = check_choice(call, call->data[0], call->requester);
	if (error)
		return error;
	if (call->data[0] & ~dn_allocated(dn))
		return refuse_choice(call, DN_ALREADY, SIM_BLAMELESS, "not allocated");
	if (call->data[0] & CHOICE_POLL)
		set_poll_state(dn, DN_NONEXISTENT);
	if (call->data[0] & CHOICE_EXPLICIT)
		close_channel(predefined(dn));
	release_if_abandoned(dn);
	return DN_SUCCESS;
}

enum dn_error dn_ucmm_open(struct dn_call *call)
{
	enum dn_error error = dn_call_expect(call, 2);
	struct dn_node *dn = call->dn;
	unsigned int own_id, number = 0;
	canid_t request_id;

	if (error)
		return error;
	if (call->data[0] > DN_BODY_PATH || (call->data[1] & 0x0f) > LAST_CONNECTED_MESSAGE_ID)
		return dn_call_refuse(call, DN_BAD_PARAMETER, SIM_VIOLATION,
				      "no such body format or message ID");
	if (call->data[1] >> 4 != UCMM_GROUP_3)
		return dn_call_refuse(call, DN_NO_RESOURCE, SIM_VIOLATION,
				      "the UCMM offers group 3 only (1)");

	/* One identifier cannot serve two connections: a master that asks again has restarted. */
	request_id = DN_GROUP_3(call->requester, call->data[1] & 0x0f);
	for (unsigned int i = DN_CHANNELS - 1; i; i--) {
		if (dn->channels[i].connection.state == DN_NONEXISTENT) {
			number = i;
		} else if (dn->channels[i].request_id == request_id) {
			number = i;
			break;
		}
	}
	if (!number)
		return dn_call_refuse(call, DN_NO_RESOURCE, SIM_BLAMELESS, "no free connection");

	own_id = LAST_CONNECTED_MESSAGE_ID + 1 - number;
	open_channel(&dn->channels[number], call->requester, request_id,
		     DN_GROUP_3(dn->node->address, own_id));
	dn_call_answer(call, dn->settings.body, 1);
	dn_call_answer(call, own_id, 1);
	return dn_call_answer(call, dn->channels[number].instance, 2);
}

static struct dn_channel *find_channel(struct dn_node *dn, uint16_t instance)
{
	for (struct dn_channel *channel = dn->channels; channel < dn->channels + DN_CHANNELS;
	     channel++) {
		if (channel->connection.state != DN_NONEXISTENT && channel->instance == instance)
			return channel;
	}
	return NULL;
}

enum dn_error dn_ucmm_close(struct dn_call *call)
{
	enum dn_error error = dn_call_expect(call, 2);
	struct dn_channel *channel;

	if (error)
		return error;
	channel = find_channel(call->dn, sim_get_le16(call->data));
	if (!channel || channel == predefined(call->dn) || channel->master != call->requester)
		return dn_call_refuse(call, DN_NO_OBJECT, SIM_BLAMELESS,
				      "this master has no such connection");
	close_channel(channel);
	return DN_SUCCESS;
}

static enum dn_error get_attribute(struct dn_call *call, const struct dn_connection *connection)
{
	bool poll = connection == &call->dn->poll;

	switch (call->attribute) {
	case 1:
		return dn_call_answer(call, connection->state, 1);
	case 2:
		return dn_call_answer(call, poll, 1);
	case 7:
		return dn_call_answer(call, poll ? dn_poll_produced_size(call->dn) : DN_BODY_BYTES,
				      2);
	case 8:
		return dn_call_answer(call, poll ? dn_poll_consumed_size(call->dn) : DN_BODY_BYTES,
				      2);
	case 9:
		return dn_call_answer(call, connection->rate_ms, 2);
	case 12:
		return dn_call_answer(call, connection->action, 1);
	default:
		return dn_call_refuse(call, DN_NO_ATTRIBUTE, SIM_BLAMELESS, "no such attribute");
	}
}

static enum dn_error set_rate(struct dn_call *call, struct dn_connection *connection)
{
	enum dn_error error = dn_call_expect(call, 2);

	if (error)
		return error;
	if (connection->state == DN_TIMED_OUT)
		return dn_call_refuse(call, DN_STATE_CONFLICT, SIM_BLAMELESS,
				      "timed out: reset the connection or allocate it again");
	connection->rate_ms = (uint16_t)MIN(roundup(sim_get_le16(call->data), RATE_STEP_MS),
					    UINT16_MAX - 1);
	connection->state = DN_ESTABLISHED;
	dn_connection_feed(connection);
	return dn_call_answer(call, connection->rate_ms, 2);
}

static enum dn_error set_action(struct dn_call *call, struct dn_connection *connection)
{
	enum dn_error error = dn_call_expect(call, 1);
	bool valid;

	if (error)
		return error;
	if (connection == &call->dn->poll)
		valid = call->data[0] <= DN_AUTO_RESET;
	else
		valid = call->data[0] == DN_AUTO_DELETE || call->data[0] == DN_DEFERRED_DELETE;
	if (!valid)
		return dn_call_refuse(call, DN_BAD_VALUE, SIM_VIOLATION,
				      "not a time-out action of this kind of connection");
	connection->action = call->data[0];
	return DN_SUCCESS;
}

enum dn_error dn_connection_serve(struct dn_call *call)
{
	struct dn_channel *channel = find_channel(call->dn, call->instance);
	struct dn_connection *connection = channel ? &channel->connection : &call->dn->poll;

	if (connection->state == DN_NONEXISTENT || (!channel && call->instance != POLL_INSTANCE))
		return dn_call_refuse(call, DN_NO_OBJECT, SIM_BLAMELESS, "no such connection");

	switch (call->service) {
	case DN_GET:
		return get_attribute(call, connection);
	case DN_SET:
		if (call->attribute == 9)
			return set_rate(call, connection);
		if (call->attribute == 12)
			return set_action(call, connection);
		return dn_call_refuse(call, DN_NOT_SETTABLE, SIM_VIOLATION,
				      "only the packet rate and the time-out action can be set");
	case DN_RESET:
		if (connection->state == DN_CONFIGURING)
			return dn_call_refuse(call, DN_STATE_CONFLICT, SIM_VIOLATION,
					      "the packet rate was never set");
		connection->state = DN_ESTABLISHED;
		dn_connection_feed(connection);
		return DN_SUCCESS;
	default:
		return dn_call_refuse(call, DN_NO_SERVICE, SIM_BLAMELESS, "no such service");
	}
}

void dn_connections_drop(struct dn_node *dn)
{
	set_poll_state(dn, DN_NONEXISTENT);
	for (size_t i = 0; i < DN_CHANNELS; i++)
		close_channel(&dn->channels[i]);
}

void dn_connections_init(struct dn_node *dn)
{
	dn->poll.dn = dn;
	dn->poll.watchdog.expired = poll_expired;
	for (uint16_t i = 0; i < DN_CHANNELS; i++) {
		struct dn_channel *channel = &dn->channels[i];

		channel->instance = i ? FIRST_UCMM_INSTANCE + i - 1 : EXPLICIT_INSTANCE;
		channel->connection.dn = dn;
		channel->connection.watchdog.expired = channel_expired;
		dn_channel_init(channel);
	}
}
