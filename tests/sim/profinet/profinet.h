/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A LinMot drive as a PROFINET IO device. Section numbers are those of the PROFINET manual. Every
 * device has its own MAC and IP address, which the interface knows nothing of.
 */
#ifndef SIM_PROFINET_H
#define SIM_PROFINET_H

#include <linux/if_ether.h>

#include "../core/bus.h"
#include "../core/ether.h"
#include "../core/refusal.h"
#include "../model/service.h"
#include "bytes.h"

/* Made up, like all idents but the vendor's. The simulator's GSDML file has the same. */
#define PN_DEVICE_ID 0xfa4e
#define PN_IDENT(n)  (0xfa4e0000 + (n))

#define PN_RPC_PORT	  34964
#define PN_UUID_BYTES	  16
#define PN_NAME_BYTES	  240
#define PN_DATAGRAM_BYTES 1472
/* 5.2; slot 0 is the device itself. */
#define PN_LAST_SLOT  7
#define PN_MODULES    13
#define PN_SUBMODULES 16
#define PN_MONITORS   4
#define PN_TICK_NS    31250

/* The last three status bytes of a response. */
#define PN_STATUS(decode, code1, code2) \
	((uint32_t)(decode) << 16 | (uint32_t)(code1) << 8 | (code2))
#define PN_BAD_LENGTH	    PN_STATUS(0x81, 0x40, 0)
#define PN_UNKNOWN_BLOCK    PN_STATUS(0x81, 0x40, 1)
#define PN_IOCR_MISSING	    PN_STATUS(0x81, 0x40, 2)
#define PN_ALARM_CR_MISSING PN_STATUS(0x81, 0x40, 3)
#define PN_NO_FREE_AR	    PN_STATUS(0x81, 0x40, 4)
#define PN_UNKNOWN_AR	    PN_STATUS(0x81, 0x40, 5)
#define PN_STATE_CONFLICT   PN_STATUS(0x81, 0x40, 6)

enum pn_frame_id {
	PN_ALARM_HIGH = 0xfc01,
	PN_ALARM_LOW = 0xfe01,
	PN_DCP_GET_SET = 0xfefd,
	PN_DCP_IDENTIFY = 0xfefe,
	PN_DCP_IDENTIFY_RESPONSE = 0xfeff,
};

enum pn_operation {
	PN_CONNECT,
	PN_RELEASE,
	PN_READ,
	PN_WRITE,
	PN_CONTROL,
	PN_READ_IMPLICIT,
};

/* The last byte of the error frame that ends a connection. The first two send no frame. */
enum pn_abort {
	PN_ABORT_POWER = -2,
	PN_ABORT_BY_CONTROLLER = -1,
	PN_ABORT_SEQUENCE = 0x01,
	PN_ABORT_WATCHDOG = 0x05,
	PN_ABORT_START_UP = 0x06,
	PN_ABORT_ALARM = 0x08,
	PN_ABORT_OTHER = 0x0d,
	PN_ABORT_RELEASED = 0x0f,
	PN_ABORT_NAME = 0x1f,
};

enum pn_state {
	PN_IDLE,
	PN_PARAMETERS,
	/* After the parameter end, until the drive is ready and output frames arrive. */
	PN_STARTING,
	/* Until the controller confirms "application ready". */
	PN_READY,
	PN_DATA,
};

enum pn_direction {
	PN_INPUT,
	PN_OUTPUT,
	PN_DIRECTIONS,
};

enum pn_rpc_order {
	PN_ORDER_OPPOSITE,
	PN_ORDER_SAME,
};

enum pn_diagnosis_priority {
	PN_DIAGNOSIS_NONE,
	PN_DIAGNOSIS_LOW,
	PN_DIAGNOSIS_HIGH,
};

struct pn_node;

struct pn_module {
	const char *name;
	uint32_t ident;
	uint16_t sizes[PN_DIRECTIONS];
	void (*produce)(struct pn_node *pn, const struct pn_module *module,
			const struct sim_status *status, uint8_t *data);
	/* @data is NULL while the controller's outputs are not valid. */
	void (*consume)(struct pn_node *pn, const uint8_t *data);
};

enum pn_match {
	PN_MATCHES,
	PN_NO_MODULE,
	PN_WRONG_MODULE,
	PN_NO_SUBMODULE,
	PN_WRONG_SUBMODULE,
};

/* A submodule that the controller expects. */
struct pn_submodule {
	uint16_t slot;
	uint16_t subslot;
	uint32_t module_ident;
	uint32_t ident;
	/* One without data counts as an input of no bytes. */
	bool has[PN_DIRECTIONS];
	uint16_t sizes[PN_DIRECTIONS];
	/* In the frame of each direction; -1 if it has no place there. */
	int data_offsets[PN_DIRECTIONS];
	int iocs_offsets[PN_DIRECTIONS];
	enum pn_match match;
	/* NULL in slot 0, and unless it matches. */
	const struct pn_module *module;
};

struct pn_iocr {
	uint16_t reference;
	uint16_t length;
	uint16_t frame_id;
	uint16_t tag;
	/* The period, in steps of the cycle counter. */
	uint32_t ticks;
	uint16_t hold_factor;
};

struct pn_peer {
	uint8_t mac[ETH_ALEN];
	uint32_t ip;
	uint16_t port;
};

/* What a Connect request settles. */
struct pn_ar {
	uint8_t uuid[PN_UUID_BYTES];
	uint16_t session_key;
	uint8_t controller_mac[ETH_ALEN];
	uint8_t controller_object[PN_UUID_BYTES];
	struct pn_peer controller;
	bool calls_little_endian;
	uint16_t activity_timeout_100ms;
	struct pn_iocr iocrs[PN_DIRECTIONS];
	uint16_t alarm_reference;
	uint16_t alarm_timeout_100ms;
	uint16_t alarm_retries;
	struct pn_submodule submodules[PN_SUBMODULES];
	unsigned int submodule_count;
};

struct pn_alarm_channel {
	struct pn_node *pn;
	uint16_t frame_id;
	uint16_t sent;
	uint16_t received;
	/* The notification that the controller's application has yet to acknowledge. */
	uint8_t body[48];
	size_t body_len;
	unsigned int retries;
	struct sim_timer timer;
};

struct pn_address {
	char name[PN_NAME_BYTES + 1];
	uint32_t ip;
	uint32_t mask;
	uint32_t gateway;
};

/* Chapter 4, then what real devices do differently from each other. */
struct pn_settings {
	bool bytes_reversed;
	bool words_reversed;
	bool parameters_reversed;
	enum pn_diagnosis_priority diagnosis;
	uint16_t monitors[PN_MONITORS];
	enum pn_rpc_order rpc_order;
	uint16_t rpc_port;
	bool vlan;
	uint16_t missing_slot;
	uint64_t response_ns;
};

/* The last call that was served, for a controller that repeats it. */
struct pn_rpc {
	uint8_t activity[PN_UUID_BYTES];
	uint32_t sequence;
	uint32_t request_hash;
	struct pn_peer caller;
	uint8_t response[PN_DATAGRAM_BYTES];
	size_t response_len;
	struct sim_timer timer;
	uint32_t boot_time;
	uint32_t own_sequence;
};

struct pn_node {
	struct sim_node *node;
	struct sim_drive *drive;
	struct pn_settings settings;
	struct sim_refusals refusals;
	uint8_t mac[ETH_ALEN];
	struct pn_address stored;
	struct pn_address address;
	struct pn_rpc rpc;
	uint32_t record;

	enum pn_state state;
	struct pn_ar ar;
	struct sim_timer start_up_timer;
	struct sim_timer ready_timer;
	unsigned int ready_requests;
	char last_abort[SIM_TEXT_SIZE];

	struct sim_timer send_timer;
	struct sim_timer hold_timer;
	bool outputs_seen;
	bool outputs_valid;
	uint16_t output_counter;
	uint16_t config_control;
	bool config_spoilt;

	struct pn_alarm_channel alarms[2];
	uint16_t alarm_sequence;
	uint16_t told_warn_word;
	uint16_t told_error_code;
	uint16_t injected_alarm;

	uint64_t connections;
	uint64_t led_flashes;
	uint64_t outputs_dropped;
	uint64_t alarms_sent;
	uint64_t alarms_acknowledged;
};

struct pn_link {
	struct sim_ether ether;
	struct sim_bus *bus;
};

struct pn_bus {
	/* For PROFINET, IPv4 and ARP. */
	struct pn_link links[3];
	unsigned int open_links;
	void (*output)(struct sim_bus *bus, const uint8_t *frame, size_t len);
	uint64_t phase_ns;
	bool phase_given;
};

/* One RPC call: the blocks of the request, and room for those of the response. */
struct pn_call {
	struct pn_node *pn;
	enum pn_operation operation;
	const struct pn_peer *caller;
	/* Of the response's header. */
	bool little_endian;
	struct pn_reader request;
	struct pn_writer response;
};

extern const struct sim_front sim_profinet_front;

#define pn_refuse(pn, blame, ...) sim_refuse(&(pn)->refusals, (pn)->drive, blame, __VA_ARGS__)

#define pn_for_each_submodule(submodule, ar) \
	for ((submodule) = (ar)->submodules; \
	     (submodule) < (ar)->submodules + (ar)->submodule_count; (submodule)++)

uint16_t pn_vendor(const struct pn_node *pn);
int pn_option(struct sim_node *node, const char *key, const char *value);
int pn_bus_option(struct sim_bus *bus, const char *key, const char *value);

/* Gives a frame, without a VLAN tag, to the devices that it is meant for. */
void pn_bus_receive(struct sim_bus *bus, const uint8_t *frame, size_t len);

/* Starts a frame from this device. A @tag of 0 leaves it untagged. */
void pn_frame_begin(const struct pn_node *pn, struct pn_writer *frame, const uint8_t *destination,
		    uint16_t tag, uint16_t ethertype);
/* Pads the frame, and sends it after @delay_ns. */
void pn_frame_send(struct pn_node *pn, struct pn_writer *frame, uint64_t delay_ns);
void pn_arp_receive(struct pn_node *pn, struct pn_reader *packet);
void pn_ip_receive(struct pn_node *pn, const uint8_t *source, struct pn_reader *packet);
void pn_udp_send(struct pn_node *pn, const struct pn_peer *to, uint16_t from_port,
		 const uint8_t *data, size_t len);

bool pn_name_valid(const char *name, size_t len);
void pn_dcp_receive(struct pn_node *pn, const uint8_t *source, uint16_t frame_id,
		    struct pn_reader *pdu);

void pn_rpc_init(struct pn_node *pn);
void pn_rpc_receive(struct pn_node *pn, const struct pn_peer *from, uint16_t port,
		    struct pn_reader *datagram);
/* Calls the controller's control operation. A repetition keeps its sequence number. */
void pn_rpc_call(struct pn_node *pn, const struct pn_writer *blocks, bool repetition);

/* These return the status of the response, less its first byte, which names the operation. */
uint32_t pn_connect_parse(struct pn_call *call, struct pn_ar *ar);
uint32_t pn_ar_connect(struct pn_call *call);
uint32_t pn_ar_control(struct pn_call *call);
uint32_t pn_record_read(struct pn_call *call);
uint32_t pn_record_write(struct pn_call *call);

void pn_ar_init(struct pn_node *pn);
void pn_ar_ready_confirmed(struct pn_node *pn, uint32_t status, struct pn_reader *blocks);
void pn_ar_outputs_began(struct pn_node *pn);
void pn_ar_abort(struct pn_node *pn, enum pn_abort reason, const char *cause);

/* In the order of their idents, which is also the order in which their outputs are taken. */
extern const struct pn_module pn_modules[PN_MODULES];

/* The ident of what is in a subslot; 0 if there is nothing. */
uint32_t pn_submodule_ident(uint16_t slot, uint16_t subslot);
void pn_modules_match(const struct pn_node *pn, struct pn_ar *ar);
/* Adds a block only if there is a difference. */
void pn_modules_put_differences(const struct pn_ar *ar, struct pn_writer *out);

void pn_cyclic_init(struct pn_node *pn);
void pn_cyclic_start(struct pn_node *pn);
void pn_cyclic_stop(struct pn_node *pn);
void pn_cyclic_receive(struct pn_node *pn, const uint8_t *source, uint16_t frame_id,
		       struct pn_reader *pdu);

#define PN_OWN_ALARM_REFERENCE 0x0051
#define PN_ALARM_BYTES	       200

void pn_alarms_reset(struct pn_node *pn);
void pn_alarms_poll(struct pn_node *pn, const struct sim_status *status);
void pn_alarm_send_abort(struct pn_node *pn, enum pn_abort reason);
void pn_alarm_receive(struct pn_node *pn, const uint8_t *source, uint16_t frame_id,
		      struct pn_reader *pdu);
/* Adds a block only while there is a warning or an error. */
void pn_diagnosis_put(struct pn_node *pn, struct pn_writer *out);

#endif
