/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A LinMot drive as a POWERLINK controlled node. */
#ifndef SIM_POWERLINK_CN_H
#define SIM_POWERLINK_CN_H

#include "../core/bus.h"
#include "../core/ether.h"
#include "../model/ds402.h"
#include "../model/service.h"
#include "frame.h"

/* powerlink.txt 1 */
#define CN_PAYLOAD_MAX	64
#define CN_MTU		300
#define CN_CYCLE_MIN_US 200
#define CN_VENDOR_ID	0x156

#define CN_FRAME_MAX	  (EPL_ETHERNET_HEADER + CN_MTU)
#define CN_MAP_ENTRIES	  32
#define CN_CHANNELS	  4
#define CN_COMMAND_DWORDS 7
#define CN_COMMAND_WORDS  10
#define CN_MONITOR_POINTS 16
#define CN_HOST_NAME_SIZE 32
#define CN_ERRORS	  8
#define CN_SDO_WINDOW	  5
#define CN_SDO_MAX	  4096

/* Where the objects keep their values. Those of one record follow each other. */
enum cn_value {
	CN_DEVICE_TYPE,
	CN_ERROR_REGISTER,
	CN_VENDOR,
	CN_PRODUCT,
	CN_REVISION,
	CN_SERIAL,
	CN_NMT_STATE,
	CN_NODE_ID,
	CN_VERSION,
	CN_FEATURES,
	CN_BUFFER_SIZE,
	CN_LATENCY_NS,
	CN_CYCLE_US,
	CN_CONFIG_DATE,
	CN_CONFIG_TIME,
	CN_SDO_TIMEOUT_MS,
	CN_RX_NODE,
	CN_RX_VERSION,
	CN_TX_NODE,
	CN_TX_VERSION,
	CN_SOC_LOSSES,
	CN_SOC_LOSS_COUNT,
	CN_SOC_LOSS_THRESHOLD,
	CN_SOA_LOSSES,
	CN_SOA_LOSS_COUNT,
	CN_SOA_LOSS_THRESHOLD,
	CN_PREQ_LOSSES,
	CN_PREQ_LOSS_COUNT,
	CN_PREQ_LOSS_THRESHOLD,
	CN_SOC_TOLERANCE_NS,
	CN_PREQ_LIMIT,
	CN_PRES_LIMIT,
	CN_MULTIPLEX_COUNT,
	CN_ASYNC_MTU,
	CN_PRESCALER,
	CN_BASIC_ETHERNET_US,

	/* The application's objects, which a reset of the communication leaves alone. */
	CN_APPLICATION,
	CN_STATE_VAR = CN_APPLICATION,
	CN_STATUS_WORD,
	CN_WARN_WORD,
	CN_ACTUAL_POSITION,
	CN_DEMAND_POSITION,
	CN_DEMAND_CURRENT,
	CN_CONTROL_WORD,
	CN_COMMAND_HEADER,
	CN_COMMAND_DWORD,
	CN_COMMAND_WORD = CN_COMMAND_DWORD + CN_COMMAND_DWORDS,
	CN_CHANNEL_UPID = CN_COMMAND_WORD + CN_COMMAND_WORDS,
	CN_CHANNEL = CN_CHANNEL_UPID + CN_CHANNELS,
	CN_CONFIG_CONTROL = CN_CHANNEL + CN_CHANNELS,
	CN_CONFIG_INDEX_OUT,
	CN_CONFIG_VALUE_OUT,
	CN_CONFIG_STATUS,
	CN_CONFIG_INDEX_IN,
	CN_CONFIG_VALUE_IN,
	CN_MONITOR_CONTROL,
	CN_MONITOR_STATUS,
	CN_MONITOR_X,
	CN_MONITOR_Y = CN_MONITOR_X + CN_MONITOR_POINTS,

	/* DS402 objects that are stored and have no effect. */
	CN_INERT = CN_MONITOR_Y + CN_MONITOR_POINTS,
	CN_VALUES = CN_INERT + 40,
};

/* What has to happen before an object is read or after it is written. */
enum cn_group {
	GROUP_NONE = 0,
	GROUP_STATUS = BIT(0),
	GROUP_CONTROL = BIT(1),
	GROUP_HEADER = BIT(2),
	GROUP_DWORDS = BIT(3),
	GROUP_WORDS = BIT(4),
	GROUP_CHANNEL = BIT(5),
	GROUP_CONFIG = BIT(6),
	GROUP_MONITOR = BIT(7),
	GROUP_DS402 = BIT(8),
};

enum cn_access {
	CN_READ = BIT(0),
	CN_WRITE = BIT(1),
	CN_MAPPABLE = BIT(2),
	/* The value is one of the model's DS402 registers. */
	CN_IN_PROFILE = BIT(3),
};

/* Sub-indexes @first to @last of an object, with their values from @value on. */
struct cn_object {
	uint16_t index;
	uint8_t first;
	uint8_t last;
	uint8_t size;
	uint8_t access;
	enum cn_group group;
	unsigned int value;
	uint32_t initial;
};

enum cn_pdo {
	CN_RX,
	CN_TX,
};

struct cn_mapping {
	uint64_t entries[CN_MAP_ENTRIES];
	uint8_t count;
	struct {
		uint32_t *value;
		uint8_t offset;
		uint8_t size;
	} fields[CN_MAP_ENTRIES];
	unsigned int size;
	unsigned int groups;
	unsigned int channels;
	/* Parameter bytes of a motion command, up to the first that is not mapped. */
	unsigned int command_bytes;
};

struct cn_sdo_frame {
	uint64_t ready_ns;
	uint16_t len;
	uint8_t command[CN_MTU];
};

enum cn_sdo_state {
	SDO_CLOSED,
	SDO_OPENING,
	SDO_OPEN,
};

struct cn_sdo {
	enum cn_sdo_state state;
	uint8_t received;
	/* The last number that the master acknowledged; the window holds the frames after it. */
	uint8_t acknowledged;
	struct cn_sdo_frame window[CN_SDO_WINDOW];
	unsigned int head;
	unsigned int queued;
	unsigned int sent;
	unsigned int highest_sent;
	/* A frame without a command is owed, with these connection codes. */
	bool control_due;
	uint8_t rcon;
	uint8_t scon;
	unsigned int retries;
	struct sim_timer timeout;

	/* A segmented transfer. */
	bool downloading;
	bool uploading;
	uint8_t transaction;
	uint16_t index;
	uint8_t sub;
	size_t total;
	size_t done;
	uint8_t *buffer;
};

struct cn_error {
	uint16_t type;
	uint16_t code;
};

struct cn {
	struct sim_node *node;
	uint8_t mac[EPL_MAC_SIZE];
	enum epl_state state;
	struct sim_timer state_timer;
	uint64_t ready_delay_ns;
	bool ready_delay_set;
	bool becoming_ready;
	unsigned int segment_max;
	uint64_t starts;
	uint64_t resets;

	/* The values in force since the last reset. */
	uint64_t cycle_ns;
	unsigned int preq_limit;
	unsigned int pres_limit;

	uint64_t soc_ns;
	uint64_t soc_number;
	bool polled;
	/* When the missing SoC will have been too many, or 0. */
	uint64_t trip_ns;

	bool signalling;
	uint8_t error_flags;
	bool error_acknowledged;
	uint8_t drive_error;
	struct cn_error waiting[CN_ERRORS];
	unsigned int waiting_count;
	struct cn_error shown[CN_ERRORS];
	unsigned int shown_count;

	uint32_t values[CN_VALUES];
	struct cn_mapping mappings[2];
	char host_name[CN_HOST_NAME_SIZE + 1];
	uint8_t *scratch;
	size_t scratch_len;
	struct cn_sdo sdo;
};

struct cn_bus {
	struct sim_bus *bus;
	struct sim_ether ether;
	struct sim_timer supervision;
	uint64_t soc_ns;
	uint64_t soc_number;
	/* Nodes that any frame of a master would wake. */
	unsigned int sleepers;
	bool isochronous;
	bool mn_may_send;
};

/* front.c */
size_t cn_frame_begin(const struct cn *cn, uint8_t *frame, enum epl_type type, uint8_t destination);
void cn_send(struct cn *cn, enum sim_traffic traffic, const uint8_t *frame, size_t len);

/* nmt.c */
void cn_init(struct cn *cn);
void cn_power(struct cn *cn, bool on);
void cn_receive(struct cn *cn, const uint8_t *frame, size_t len);
void cn_supervise(struct cn *cn);
const char *cn_state_name(const struct cn *cn);

/* async.c */
void cn_signalling_reset(struct cn *cn);
void cn_signal_error(struct cn *cn, uint16_t code);
uint8_t cn_error_flags(struct cn *cn);
uint8_t cn_request_flags(const struct cn *cn);
void cn_invited(struct cn *cn, const uint8_t *soa);

/* dictionary.c; @data has room for CN_SDO_MAX bytes when reading */
enum epl_abort cn_object_find(const struct cn *cn, uint16_t index, uint8_t sub,
			      const struct cn_object **object);
uint32_t *cn_object_value(struct cn *cn, const struct cn_object *object, uint8_t sub);
void cn_dictionary_reset(struct cn *cn, bool application);
enum epl_abort cn_read(struct cn *cn, uint16_t index, uint8_t sub, uint8_t *data, size_t *len);
enum epl_abort cn_write(struct cn *cn, uint16_t index, uint8_t sub, const uint8_t *data,
			size_t len);

/* objects.c; in the order of index and sub-index */
extern const struct cn_object cn_objects[];
extern const size_t cn_object_count;

/* pdo.c */
enum epl_abort cn_mapping_enable(struct cn *cn, enum cn_pdo pdo, uint8_t count);
enum epl_abort cn_mapping_set(struct cn *cn, enum cn_pdo pdo, uint8_t sub, uint64_t entry);
void cn_refresh(struct cn *cn, unsigned int groups, unsigned int channels);
void cn_apply(struct cn *cn, unsigned int groups, unsigned int channels);
void cn_poll(struct cn *cn, const uint8_t *preq, size_t len);

/* services.c: the indexes 2000h + UPID */
enum epl_abort cn_service_read(struct cn *cn, uint16_t number, uint8_t sub, uint8_t *data,
			       size_t *len);
enum epl_abort cn_service_write(struct cn *cn, uint16_t number, uint8_t sub, const uint8_t *data,
				size_t len);

/* sdo_sequence.c */
void cn_sdo_close(struct cn *cn);
void cn_sdo_receive(struct cn *cn, const uint8_t *frame, size_t len);
unsigned int cn_sdo_waiting(const struct cn *cn);
void cn_sdo_transmit(struct cn *cn);

/* The next free place in the window, or NULL. */
struct cn_sdo_frame *cn_sdo_enqueue(struct cn *cn, uint64_t delay_ns);

/* sdo_command.c */
#define CN_SDO_COMMAND	    22
#define CN_SDO_HEADER	    8
#define CN_SDO_SEGMENT_SIZE 4
#define CN_SEGMENT_MAX	    (CN_FRAME_MAX - CN_SDO_COMMAND - CN_SDO_HEADER)
void cn_sdo_command(struct cn *cn, const uint8_t *command);
void cn_sdo_continue(struct cn *cn);
void cn_sdo_abandon(struct cn *cn);

#endif
