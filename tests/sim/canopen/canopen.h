/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A LinMot drive as a CANopen slave. Section numbers are those of the CANopen manual. */
#ifndef SIM_CANOPEN_H
#define SIM_CANOPEN_H

#include "../can/wire.h"
#include "../core/refusal.h"
#include "../model/service.h"

#define CO_PDOS		4
#define CO_PDO_UPIDS	4
#define CO_PDO_FIELDS	8
#define CO_OBJECT_BYTES 32
#define CO_PDO_INVALID	BIT(31)
#define CO_PDO_NO_RTR	BIT(30)

enum co_cob {
	CO_NMT = 0x000,
	CO_SYNC = 0x080,
	CO_EMCY = 0x080,
	CO_TPDO1 = 0x180,
	CO_RPDO1 = 0x200,
	CO_SDO_REPLY = 0x580,
	CO_SDO_REQUEST = 0x600,
	CO_ERROR_CONTROL = 0x700,
};

enum co_state {
	CO_BOOT_UP = 0x00,
	CO_STOPPED = 0x04,
	CO_OPERATIONAL = 0x05,
	CO_PRE_OPERATIONAL = 0x7f,
};

enum co_abort {
	CO_ABORT_NONE = 0,
	CO_ABORT_TOGGLE = 0x05030000,
	CO_ABORT_COMMAND = 0x05040001,
	CO_ABORT_WRITE_ONLY = 0x06010001,
	CO_ABORT_READ_ONLY = 0x06010002,
	CO_ABORT_NO_OBJECT = 0x06020000,
	CO_ABORT_LENGTH = 0x06070010,
	CO_ABORT_TOO_LONG = 0x06070012,
	CO_ABORT_TOO_SHORT = 0x06070013,
	CO_ABORT_NO_SUB = 0x06090011,
	CO_ABORT_RANGE = 0x06090030,
	CO_ABORT_GENERAL = 0x08000000,
	CO_ABORT_STATE = 0x08000022,
};

enum co_transmission {
	CO_TYPE_SYNC_MAX = 240,
	CO_TYPE_ANSWER = 250,
	CO_TYPE_REMOTE = 253,
	CO_TYPE_EVENT = 254,
};

enum co_direction {
	CO_RX,
	CO_TX,
	CO_DIRECTIONS,
};

enum co_content {
	CO_CONTROL_WORD,
	/* These three carry command parameters, after a header of 2 bytes in the first two. */
	CO_COMMAND,
	CO_SLAVE_COMMAND,
	CO_MORE_COMMAND,
	CO_DIRECT_PARAMETER,
	CO_STATUS_WORD,
	CO_STATE_VAR,
	CO_ERROR_CODE,
	CO_WARN_WORD,
	CO_COMMAND_STATUS,
	CO_POSITION_16,
	CO_POSITION,
	CO_POSITION_HIGH,
	CO_DEMAND_16,
	CO_DEMAND,
	CO_CURRENT,
	CO_BY_UPID,
};

struct co_field {
	enum co_content content;
	uint8_t size;
	/* Where its parameter bytes go in the command. */
	uint8_t offset;
	uint16_t upid;
};

/* What the vendor's tool sets for one PDO (3). */
struct co_pdo_settings {
	/* Empty for the generation's default. */
	char mapping[96];
	bool disabled;
	/* 0 for the generation's default. */
	uint8_t type;
};

struct co_settings {
	struct co_pdo_settings pdos[CO_DIRECTIONS][CO_PDOS];
	uint16_t inhibit_100us;
	uint16_t event_ms;
	uint16_t heartbeat_ms;
	uint16_t consumer_ms;
	uint8_t consumer_node;
	uint16_t guard_ms;
	bool sync_watchdog;
	/* 0 to watch the period in 1006h. */
	uint64_t sync_watchdog_ns;
	bool fixed_supervision;
	uint64_t response_ns;
};

struct co_pdo {
	uint32_t cob_id;
	uint8_t type;
	uint16_t inhibit_100us;
	uint16_t event_ms;
	/* Objects 4F01h to 4F08h. */
	uint16_t upids[CO_PDO_UPIDS];

	/* From the NMT start on. A size of 0 means that the PDO is not in use. */
	struct co_field fields[CO_PDO_FIELDS];
	unsigned int field_count;
	uint8_t size;
	uint8_t least_size;

	uint8_t data[CAN_MAX_DLEN];
	/* Received and waiting for the SYNC. */
	bool pending;
	bool ever_sent;
	uint64_t sent_ns;
	uint8_t syncs;
	uint8_t slave_count;
	bool has_slave_header;
};

struct co_access {
	uint16_t index;
	uint8_t sub;
	bool write;
	/* In bytes. 0 if the sender does not indicate it. */
	size_t size;
	uint8_t data[CO_OBJECT_BYTES];
	/* Byte 6 of the reply to a write (10.1). */
	uint8_t result;
};

struct co_sdo {
	struct co_access access;
	bool segmented;
	bool toggle;
	size_t done;
	uint8_t reply[CAN_MAX_DLEN];
	struct sim_timer reply_timer;
	uint64_t requests;
};

struct co_node {
	struct sim_node *node;
	struct sim_drive *drive;
	struct co_settings settings;
	enum sim_generation generation;
	enum co_state state;
	struct sim_refusals refusals;

	uint32_t cycle_us;
	uint16_t heartbeat_ms;
	uint32_t consumer;
	uint16_t guard_ms;
	uint8_t life_factor;
	bool guard_toggle;
	struct sim_timer producer_timer;
	struct sim_timer consumer_timer;
	struct sim_timer life_timer;
	struct sim_timer sync_timer;
	uint16_t announced_error;

	struct co_pdo pdos[CO_DIRECTIONS][CO_PDOS];
	struct sim_timer sample_timer;
	bool sync_seen;
	bool outputs_seen;
	uint16_t header;
	uint8_t params[SIM_COMMAND_BYTES];
	uint8_t param_bytes;
	uint8_t taken_count;
	uint8_t taken_slave_count;

	struct co_sdo sdo;
	uint16_t selected_upid;
	/* 2000h sub-indices 43h and 8Fh, by enum sim_store. */
	uint32_t last_results[2];
};

extern const struct sim_front sim_canopen_front;

static inline bool co_is_sg5_or_later(const struct co_node *co)
{
	return co->generation >= SIM_SG5;
}

static inline unsigned int co_pdo_count(const struct co_node *co)
{
	return co_is_sg5_or_later(co) ? 4 : 3;
}

#define co_refuse(co, blame, ...) sim_refuse(&(co)->refusals, (co)->drive, blame, __VA_ARGS__)

void co_nmt_init(struct co_node *co);
void co_nmt_boot(struct co_node *co);
void co_nmt_halt(struct co_node *co);
void co_nmt_command(struct co_node *co, const struct can_frame *frame);
void co_nmt_error_control(struct co_node *co, const struct can_frame *frame);
void co_nmt_sync(struct co_node *co, const struct can_frame *frame);
void co_nmt_restart_heartbeat(struct co_node *co);
bool co_nmt_supervised(const struct co_node *co);
void co_emergency(struct co_node *co, uint16_t code, uint16_t drive_error);
void co_emergency_poll(struct co_node *co);
uint8_t co_error_register(struct co_node *co);

/* Checks the text of a mapping option against the drive's generation. Logs what is wrong. */
int co_mapping_check(struct co_node *co, enum co_direction direction, unsigned int number,
		     const char *text);
/* Lays out all PDOs. One that cannot be laid out stays unused, and the drive gets an error. */
void co_mapping_apply(struct co_node *co);

void co_pdo_init(struct co_node *co);
void co_pdo_reset(struct co_node *co);
void co_pdo_start(struct co_node *co);
void co_pdo_stop(struct co_node *co);
void co_pdo_sync(struct co_node *co);
bool co_pdo_type_valid(const struct co_node *co, enum co_direction direction, uint32_t type);
/* The number from 0 of the PDO that this frame is, or asks for; -1 if none. */
int co_pdo_find(const struct co_node *co, const struct can_frame *frame);
void co_pdo_receive(struct co_node *co, unsigned int number, const struct can_frame *frame);

void co_sdo_init(struct co_node *co);
void co_sdo_reset(struct co_node *co);
void co_sdo_receive(struct co_node *co, const struct can_frame *frame);

/* Records the cause and returns @abort. */
enum co_abort co_access_refuse(struct co_node *co, const struct co_access *access,
			       enum co_abort abort, enum sim_blame blame, const char *cause);
enum co_abort co_access_check_size(struct co_node *co, const struct co_access *access, size_t size);
enum co_abort co_object_access(struct co_node *co, struct co_access *access);
enum co_abort co_service_access(struct co_node *co, struct co_access *access);

#endif
