/* SPDX-License-Identifier: GPL-2.0 */
/* A DeviceNet master with the predefined master/slave connection set, on net/can_master.h. */
#ifndef LINMOT_DEVICENET_H
#define LINMOT_DEVICENET_H

#include <linux/linmot_devicenet.h>

#include "devicenet/explicit.h"
#include "net/can_master.h"

#define DEVICENET_MAC_MAX 63

#define DEVICENET_GROUP_1(message, source) ((canid_t)(message) << 6 | (source))
#define DEVICENET_GROUP_2(mac, message)	   (0x400 | (canid_t)(mac) << 3 | (message))
#define DEVICENET_GROUP_3(message, source) (0x600 | (canid_t)(message) << 6 | (source))
#define DEVICENET_GROUP_4		   0x7c0

#define DEVICENET_POLL_RESPONSE 15

enum devicenet_group_2_message {
	DEVICENET_EXPLICIT_RESPONSE = 3,
	DEVICENET_EXPLICIT_REQUEST = 4,
	DEVICENET_POLL_COMMAND = 5,
	DEVICENET_UNCONNECTED_REQUEST = 6,
	DEVICENET_DUPLICATE_CHECK = 7,
};

enum devicenet_group_3_message {
	DEVICENET_CONNECTED = 4, /* the master's choice among 0 to 4 */
	DEVICENET_UCMM_RESPONSE = 5,
	DEVICENET_UCMM_REQUEST = 6,
};

enum devicenet_service {
	DEVICENET_GET_ATTRIBUTE = 0x0e,
	DEVICENET_SET_ATTRIBUTE = 0x10,
	DEVICENET_ALLOCATE = 0x4b,
	DEVICENET_RELEASE = 0x4c,
	DEVICENET_OPEN = 0x4b,
	DEVICENET_CLOSE = 0x4c,
};

enum devicenet_class {
	DEVICENET_CLASS_IDENTITY = 1,
	DEVICENET_CLASS_DEVICENET = 3,
	DEVICENET_CLASS_CONNECTION = 5,
};

#define DEVICENET_INSTANCE_EXPLICIT 1
#define DEVICENET_INSTANCE_POLL	    2

#define DEVICENET_ATTRIBUTE_SERIAL 6
#define DEVICENET_ATTRIBUTE_RATE   9

#define DEVICENET_CHOICE_EXPLICIT 0x01
#define DEVICENET_CHOICE_POLL	  0x02

/* The explicit connection's expected packet rate when it is made. */
#define DEVICENET_EXPLICIT_RATE_MS 2500

/* Up to FOUND, a phase that names a request waits for its response. */
enum devicenet_phase {
	DEVICENET_RESTING,
	DEVICENET_CLOSING,
	DEVICENET_OPENING,
	DEVICENET_ALLOCATING,
	DEVICENET_RELEASING_POLL,
	DEVICENET_RELEASING_EXPLICIT,
	DEVICENET_IDENTIFYING,
	DEVICENET_SETTLING, /* a second device with its address would answer now */
	DEVICENET_LEAVING, /* a probe gives its connection back */
	DEVICENET_FOUND,
	DEVICENET_ESTABLISHING, /* the poll connection's rate is being set */
	DEVICENET_STARTING,
	DEVICENET_RUNNING,
};

enum devicenet_port {
	DEVICENET_PORT_CONNECTED,
	DEVICENET_PORT_GROUP_2_ONLY,
	DEVICENET_PORT_UCMM,
};

/**
 * struct linmot_devicenet_poll - a node's poll connection, from its start
 * @command_size: what it consumes
 * @response_size: what it produces
 * @timeout_ms: when it gives the master up, at the rate that it confirmed; 0 if it is not polled
 * @response_ns: by when the next response must come
 * @wrong_sizes: responses in a row of the wrong length
 * @reassembly: of the response
 * @received: bytes of it so far
 * @response: those bytes
 */
struct linmot_devicenet_poll {
	u8 command_size;
	u8 response_size;
	u32 timeout_ms;
	u64 response_ns;
	u8 wrong_sizes;
	struct linmot_devicenet_reassembly reassembly;
	u16 received;
	u8 response[LINMOT_DEVICENET_IO_SIZE_MAX];
};

/**
 * struct linmot_devicenet_node - a drive or a probe
 * @can: the common part
 * @wanted: the connections that may be tried
 * @phase: how far it has come
 * @step: the identity attribute being read
 * @ucmm: the explicit connection is, or is being, opened through the UCMM
 * @open: @instance is a UCMM connection that was not closed
 * @allocated: it is held by this master, and may be released
 * @released: this attempt has already released what an earlier master left
 * @booted: it has checked its address since it last answered a poll
 * @instance: the explicit connection's
 * @format: the body format of that connection
 * @rate_ms: its expected packet rate
 * @alive_ns: when it needs traffic
 * @xid: the transaction bit, which changes after a time-out so that a late response is known
 * @retried: the fragment that is not acknowledged was sent twice
 * @repeated: @own was begun a second time
 * @identity: what was read so far
 * @port: where @message goes
 * @message: the transaction under way
 * @waiting: a mailbox request that is taken and not yet begun
 * @own: the master's own request
 * @own_data: its data
 * @own_reply: its reply
 * @poll: its cyclic side
 */
struct linmot_devicenet_node {
	struct linmot_can_node can;
	enum linmot_devicenet_connection wanted;
	enum devicenet_phase phase;
	u8 step;
	bool ucmm;
	bool open;
	bool allocated;
	bool released;
	bool booted;
	u16 instance;
	enum devicenet_body_format format;
	u16 rate_ms;
	u64 alive_ns;
	u8 xid;
	bool retried;
	bool repeated;
	struct linmot_identity identity;
	enum devicenet_port port;
	struct linmot_devicenet_explicit message;
	struct linmot_transfer *waiting;
	struct linmot_transfer own;
	u8 own_data[3];
	u8 own_reply[8];
	struct linmot_devicenet_poll poll;
};

/**
 * struct linmot_devicenet_master - a bus
 * @can: the common part
 * @serial: tells this master from another in the duplicate MAC ID check
 * @probes: for the scan
 */
struct linmot_devicenet_master {
	struct linmot_can_master can;
	u32 serial;
	struct linmot_devicenet_node probes[LINMOT_CAN_PROBES];
};

extern const struct linmot_can_protocol linmot_devicenet_protocol;
extern const struct linmot_protocol_ops linmot_devicenet_ops;

static inline struct linmot_devicenet_node *devicenet_node(struct linmot_can_node *can)
{
	return container_of(can, struct linmot_devicenet_node, can);
}

static inline void devicenet_lose(struct linmot_devicenet_node *node, enum linmot_loss loss,
				  u32 detail)
{
	linmot_drive_lost(node->can.drive, loss, detail);
}

/* channel.c: a node's explicit messages, the master's own and the mailbox's */
void linmot_devicenet_ask(struct linmot_devicenet_node *node, enum devicenet_port port,
			  const struct linmot_request *request, const u8 *data, u8 size);
/* The same with no wait for the response, for a node that is being forgotten. */
void linmot_devicenet_tell(struct linmot_devicenet_node *node);
void linmot_devicenet_channel_cycle(struct linmot_devicenet_node *node);
void linmot_devicenet_channel_receive(struct linmot_devicenet_node *node,
				      const struct can_frame *frame);
void linmot_devicenet_channel_abort(struct linmot_can_node *can);

/* node.c: finding a node, and letting it go */
void linmot_devicenet_node_begin(struct linmot_can_node *can);
void linmot_devicenet_node_cycle(struct linmot_can_node *can);
void linmot_devicenet_node_reset(struct linmot_can_node *can, enum linmot_loss loss);
void linmot_devicenet_node_remove(struct linmot_can_node *can);
/* The master's own request has ended, before the node was found. */
void linmot_devicenet_node_answered(struct linmot_devicenet_node *node, int error);
/* Loses the node because it refused the master's own request. */
void linmot_devicenet_node_refused(struct linmot_devicenet_node *node);

/* poll.c: a started node */
/* -EINVAL for frames other than those that it reported, -ENOSPC if they do not fit the cycle. */
int linmot_devicenet_start(struct linmot_devicenet_node *node, const struct linmot_frames *frames);
void linmot_devicenet_poll_establish(struct linmot_devicenet_node *node, u16 rate_ms);
void linmot_devicenet_poll_cycle(struct linmot_devicenet_node *node);
void linmot_devicenet_poll_receive(struct linmot_devicenet_node *node,
				   const struct can_frame *frame);

#endif /* LINMOT_DEVICENET_H */
