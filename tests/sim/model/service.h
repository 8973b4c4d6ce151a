/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The primitives of the acyclic services, which each front wraps in its own dialect. A front
 * refuses what its bus or model lacks. Misuse (wrong order, flash while the MC software runs) is
 * counted as a violation here.
 */
#ifndef SIM_SERVICE_H
#define SIM_SERVICE_H

#include "drive.h"

/* configuration.txt 7.2.1; DeviceNet's trap states and CANopen's result bytes are the same. */
enum sim_result {
	SIM_OK = 0x00,
	SIM_RUNNING = 0x02,
	SIM_MORE = 0x04,
	SIM_BUSY = 0x05,
	SIM_UPID_ERROR = 0xc0,
	SIM_TYPE_ERROR = 0xc1,
	SIM_RANGE_ERROR = 0xc2,
	SIM_USAGE_ERROR = 0xc3,
	SIM_LIST_NOT_STARTED = 0xc5,
	SIM_LIST_END = 0xc6,
	/* Also a block that was already finished, or never begun (canopen.txt 10.1). */
	SIM_ODD_ADDRESS = 0xd0,
	SIM_SIZE_ERROR = 0xd1,
	/* Already defined when adding, not present otherwise. */
	SIM_PRESENCE_ERROR = 0xd4,
};

static inline bool sim_result_failed(enum sim_result result)
{
	return result >= SIM_UPID_ERROR;
}

/*
 * How long to hold back the reply to the request just served: the time that it took (defaults, a
 * ROM write) plus the fault "slow". Call it once for each acyclic request, of any kind.
 */
uint64_t sim_service_delay(struct sim_drive *drive);

enum sim_param_view {
	SIM_RAM,
	SIM_ROM,
	SIM_RAM_AND_ROM, /* write only */
	SIM_MINIMUM, /* read only, like the next two */
	SIM_MAXIMUM,
	SIM_DEFAULT,
};

/* Signed values are read sign-extended; a write drops the bits that the parameter lacks. */
enum sim_result sim_param_read(struct sim_drive *drive, uint16_t upid, enum sim_param_view view,
			       uint32_t *value);
enum sim_result sim_param_write(struct sim_drive *drive, uint16_t upid, enum sim_param_view view,
				uint32_t value);

/* A write from the cyclic data or a motion command: a refusal counts as a violation. */
void sim_param_write_live(struct sim_drive *drive, uint16_t upid, uint32_t value);

/* 1, 8, 16 or 32; 0 if the drive has no such UPID. */
unsigned int sim_param_bits(struct sim_drive *drive, uint16_t upid);

struct sim_list_item {
	uint16_t upid;
	uint16_t usage;
	uint32_t rom_value;
};

void sim_list_start(struct sim_drive *drive, bool modified, uint16_t first_upid);

/* At SIM_LIST_END the item's UPID is FFFFh. */
enum sim_result sim_list_next(struct sim_drive *drive, bool modified, struct sim_list_item *item);

/* Sets the ROM values of one layer; the layers are numbered like the error sources. */
enum sim_result sim_system_defaults(struct sim_drive *drive, unsigned int layer);

/* The drive goes down some milliseconds later, so the reply still leaves. */
void sim_system_reset(struct sim_drive *drive);
void sim_system_stop_mc(struct sim_drive *drive);
enum sim_result sim_system_start_mc(struct sim_drive *drive);

enum sim_store {
	SIM_CURVES,
	SIM_TABLE,
};

/* Begins a save, or begins it anew. SIM_USAGE_ERROR while the MC software runs. */
enum sim_result sim_flash_save(struct sim_drive *drive, enum sim_store store);

/* 0 when the flash is idle. */
uint64_t sim_flash_remaining_ns(struct sim_drive *drive);

enum sim_curve_block {
	SIM_CURVE_INFO,
	SIM_CURVE_DATA,
};

/*
 * Blocks move in little-endian pieces of @size bytes, 2 or 4. Each piece returns SIM_MORE, the last
 * one SIM_OK. One curve transfer and one table transfer are open at a time.
 */
enum sim_result sim_curve_add(struct sim_drive *drive, uint16_t id, uint16_t info_size,
			      uint16_t data_size);
enum sim_result sim_curve_modify(struct sim_drive *drive, uint16_t id, uint16_t info_size,
				 uint16_t data_size);
enum sim_result sim_curve_write(struct sim_drive *drive, uint16_t id, enum sim_curve_block block,
				uint32_t piece, unsigned int size);
enum sim_result sim_curve_open(struct sim_drive *drive, uint16_t id, uint16_t *info_size,
			       uint16_t *data_size);
enum sim_result sim_curve_read(struct sim_drive *drive, uint16_t id, enum sim_curve_block block,
			       uint32_t *piece, unsigned int size);
enum sim_result sim_curve_delete(struct sim_drive *drive, uint16_t id);
void sim_curve_delete_all(struct sim_drive *drive);

enum sim_result sim_table_add(struct sim_drive *drive, uint16_t id, uint16_t entry_size);
enum sim_result sim_table_write(struct sim_drive *drive, uint16_t id, uint32_t piece,
				unsigned int size);
enum sim_result sim_table_open(struct sim_drive *drive, uint16_t id, uint16_t *entry_size);
enum sim_result sim_table_read(struct sim_drive *drive, uint16_t id, uint32_t *piece,
			       unsigned int size);
enum sim_result sim_table_delete(struct sim_drive *drive, uint16_t id);
void sim_table_delete_all(struct sim_drive *drive);

/* Entries 32 * @group and up, @group being 0 to 7. A cleared bit is an entry. */
uint32_t sim_table_presence(struct sim_drive *drive, unsigned int group);

struct sim_log_entry {
	uint16_t code;
	uint16_t source;
	uint32_t hours;
	uint32_t ms;
};

void sim_log_counts(struct sim_drive *drive, uint16_t *logged, uint16_t *occurred);
enum sim_result sim_log_entry(struct sim_drive *drive, uint16_t number,
			      struct sim_log_entry *entry);

/* Characters 4 * @stringlet and up of an error's text, @stringlet being 0 to 7. */
enum sim_result sim_log_text(struct sim_drive *drive, uint16_t code, unsigned int stringlet,
			     uint32_t *characters);

/* The configuration module's words, either way (configuration.txt 7). */
struct sim_config_words {
	uint16_t control;
	uint16_t index;
	uint32_t value;
};

/* Call both in every cycle. The module takes its own time, and needs no sim_service_delay(). */
void sim_config_put(struct sim_drive *drive, const struct sim_config_words *request);
void sim_config_get(struct sim_drive *drive, struct sim_config_words *reply);

#endif
