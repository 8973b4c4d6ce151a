/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A LinMot drive as a DeviceNet slave. Section numbers are those of the DeviceNet manual. */
#ifndef SIM_DEVICENET_H
#define SIM_DEVICENET_H

#include "../can/wire.h"
#include "../core/refusal.h"
#include "../model/service.h"

#define DN_MAC_MASK		 0x3f
#define DN_GROUP_2(mac, message) (0x400U + (mac)*8U + (message))
#define DN_GROUP_3(mac, message) (0x600U + (message)*64U + (mac))
#define DN_POLL_RESPONSE(mac)	 (0x3c0U + (mac))

#define DN_BODY_BYTES 64
#define DN_POLL_BYTES 32
#define DN_MONITORS   3
/* The predefined explicit connection, then two from the UCMM: one for a second master (5). */
#define DN_CHANNELS 3

/* In the first byte of an explicit message. */
#define DN_FRAGMENTED  0x80
#define DN_TRANSACTION 0x40

#define DN_RESPONSE   0x80
#define DN_COUNT_MASK 0x3f

enum dn_message_id {
	DN_EXPLICIT_RESPONSE = 3,
	DN_EXPLICIT_REQUEST = 4,
	DN_POLL_COMMAND = 5,
	DN_UNCONNECTED_REQUEST = 6,
	DN_DUPLICATE_CHECK = 7,
	/* In group 3; those below are for connections. */
	DN_UCMM_RESPONSE = 5,
	DN_UCMM_REQUEST = 6,
};

enum dn_fragment {
	DN_FIRST,
	DN_MIDDLE,
	DN_LAST,
	DN_ACKNOWLEDGE,
};

enum dn_service {
	DN_RESET = 0x05,
	DN_GET = 0x0e,
	DN_SET = 0x10,
	DN_ERROR = 0x14,
	/* Also open and close, at the UCMM. */
	DN_ALLOCATE = 0x4b,
	DN_RELEASE = 0x4c,
};

enum dn_error {
	DN_SUCCESS = 0x00,
	DN_NO_RESOURCE = 0x02,
	DN_NO_SERVICE = 0x08,
	DN_BAD_VALUE = 0x09,
	DN_ALREADY = 0x0b,
	DN_STATE_CONFLICT = 0x0c,
	DN_NOT_SETTABLE = 0x0e,
	DN_TOO_LITTLE = 0x13,
	DN_NO_ATTRIBUTE = 0x14,
	DN_TOO_MUCH = 0x15,
	DN_NO_OBJECT = 0x16,
	DN_BAD_PARAMETER = 0x20,
};

/* Bits of the class and of the instance. */
enum dn_body_format {
	DN_BODY_8_8,
	DN_BODY_8_16,
	DN_BODY_16_16,
	DN_BODY_16_8,
	DN_BODY_PATH,
};

enum dn_link_state {
	DN_OFF,
	DN_CHECKING,
	DN_ONLINE,
	DN_DUPLICATE,
};

enum dn_connection_state {
	DN_NONEXISTENT = 0,
	DN_CONFIGURING = 1,
	DN_ESTABLISHED = 3,
	DN_TIMED_OUT = 4,
	DN_DEFERRED = 5,
};

enum dn_timeout_action {
	DN_GO_TIMED_OUT,
	DN_AUTO_DELETE,
	DN_AUTO_RESET,
	DN_DEFERRED_DELETE,
};

enum dn_ucmm {
	DN_UCMM_OFF,
	DN_UCMM_ON,
	/* The port for group 2 only servers is ignored. */
	DN_UCMM_ONLY,
};

/* What the vendor's tool sets (5), and what the manual leaves open. */
struct dn_settings {
	bool control_word;
	uint8_t command_words;
	bool parameter_channel;
	bool status_word;
	bool state_var;
	bool error_code;
	bool warn_word;
	bool echo;
	struct {
		bool off;
		/* 0 for the simulator's default. */
		uint16_t upid;
	} monitors[DN_MONITORS];
	enum dn_ucmm ucmm;
	enum dn_body_format body;
	uint64_t response_ns;
};

struct dn_connection {
	struct dn_node *dn;
	enum dn_connection_state state;
	enum dn_timeout_action action;
	uint16_t rate_ms;
	struct sim_timer watchdog;
};

struct dn_assembly {
	uint8_t bytes[DN_BODY_BYTES];
	size_t len;
	uint8_t count;
	bool open;
};

struct dn_channel {
	struct dn_connection connection;
	uint16_t instance;
	uint8_t master;
	canid_t request_id;
	canid_t response_id;
	struct dn_assembly request;
	/* The last fragment was acknowledged, and may come once more. */
	bool just_completed;

	uint8_t header;
	uint8_t response[DN_BODY_BYTES];
	size_t response_len;
	uint8_t fragment;
	bool retried;
	struct sim_timer response_timer;
	struct sim_timer acknowledge_timer;
};

/* One explicit request and its answer. */
struct dn_call {
	struct dn_node *dn;
	/* NULL if it came without a connection. */
	struct dn_channel *channel;
	uint8_t requester;
	uint8_t service;
	uint16_t class_id;
	uint16_t instance;
	/* From a path; otherwise the first byte of the data. */
	int attribute;
	const uint8_t *data;
	size_t len;

	uint8_t reply[DN_BODY_BYTES - 1];
	size_t reply_len;
	uint8_t additional;
	uint64_t delay_ns;
};

struct dn_node {
	struct sim_node *node;
	struct sim_drive *drive;
	struct dn_settings settings;
	struct sim_refusals refusals;
	enum dn_link_state link;
	unsigned int checks_sent;
	struct sim_timer check_timer;

	/* Valid while the predefined explicit connection or the poll connection exists. */
	uint8_t master;
	struct dn_channel channels[DN_CHANNELS];
	struct dn_connection poll;
	struct dn_assembly command;
	bool polled;
	uint16_t written_upid;
	uint32_t written_value;
	uint64_t polls;
	uint64_t idle_polls;
	uint64_t requests;
};

extern const struct sim_front sim_devicenet_front;

static inline bool dn_is_b1100(const struct dn_node *dn)
{
	return sim_drive_identity(dn->drive)->model->generation == SIM_B1100;
}

/* 1: a B1100 is a group 2 only server. */
static inline enum dn_ucmm dn_ucmm(const struct dn_node *dn)
{
	return dn_is_b1100(dn) ? DN_UCMM_OFF : dn->settings.ucmm;
}

#define dn_refuse(dn, blame, ...) sim_refuse(&(dn)->refusals, (dn)->drive, blame, __VA_ARGS__)

uint16_t dn_vendor(const struct dn_node *dn);

void dn_connections_init(struct dn_node *dn);
void dn_connections_drop(struct dn_node *dn);
void dn_connection_feed(struct dn_connection *connection);
/* The allocation choice that is in force. */
uint8_t dn_allocated(const struct dn_node *dn);
enum dn_error dn_allocate(struct dn_call *call);
enum dn_error dn_release(struct dn_call *call);
enum dn_error dn_ucmm_open(struct dn_call *call);
enum dn_error dn_ucmm_close(struct dn_call *call);
enum dn_error dn_connection_serve(struct dn_call *call);

void dn_channel_init(struct dn_channel *channel);
void dn_channel_quiet(struct dn_channel *channel);
void dn_channel_receive(struct dn_channel *channel, const struct can_frame *frame);
void dn_unconnected_receive(struct dn_node *dn, const struct can_frame *frame);

/* Records the cause and returns @error. */
enum dn_error dn_call_refuse(struct dn_call *call, enum dn_error error, enum sim_blame blame,
			     const char *cause);
enum dn_error dn_call_expect(struct dn_call *call, size_t len);
/* Appends @size bytes of @value to the answer. */
enum dn_error dn_call_answer(struct dn_call *call, uint32_t value, size_t size);
/* Takes the class, the instance and any attribute off the front of the call's data. */
enum dn_error dn_call_address(struct dn_call *call, enum dn_body_format format);
enum dn_error dn_object_serve(struct dn_call *call);
enum dn_error dn_class_serve(struct dn_call *call);

size_t dn_poll_consumed_size(const struct dn_node *dn);
size_t dn_poll_produced_size(const struct dn_node *dn);
void dn_poll_receive(struct dn_node *dn, const struct can_frame *frame);

#endif
