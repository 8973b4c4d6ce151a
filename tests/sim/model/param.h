/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef SIM_PARAM_H
#define SIM_PARAM_H

#include "drive.h"

#define SIM_PARAMS_MAX 112

/* The UPIDs that the model itself obeys (linmot-facts.md 4). */
enum sim_upid {
	UPID_HASH = 0x00a1,
	UPID_TRIGGER_INPUT = 0x1039,
	UPID_MODULO_MODE = 0x11c5,
	UPID_LIMIT_SWITCH_REACTION = 0x121b,
	UPID_MAXIMAL_CURRENT = 0x13a6,
	UPID_MAXIMAL_CURRENT_B = 0x13ba,
	UPID_HOMING_MODE = 0x13c4,
	UPID_HOME_POSITION = 0x13c7,
	UPID_SLIDER_HOME_POSITION = 0x13ca,
	UPID_RUN_MODE = 0x1450,
	UPID_MINIMAL_POSITION = 0x146e,
	UPID_MAXIMAL_POSITION = 0x146f,
	UPID_FOLLOWING_LIMIT = 0x1473,
	UPID_PREDEF_VELOCITY = 0x14be,
	UPID_PREDEF_ACCELERATION = 0x14bf,
	UPID_PREDEF_DECELERATION = 0x14c0,
	UPID_STREAM_PERIOD = 0x14e6,
	UPID_TRIGGER_MODE = 0x170c,
	UPID_RISE_DELAY = 0x170f,
	UPID_FALL_DELAY = 0x1710,
	UPID_BRAKE_AT_ABORT = 0x1718,
	UPID_BRAKE_APPLY_DELAY = 0x171b,
	UPID_BRAKE_RELEASE_DELAY = 0x171c,
	UPID_TABLE_VARIABLE_1 = 0x1e72,
	UPID_TABLE_VARIABLE_2 = 0x1e73,
};

/* linmot-facts.md 3 */
enum sim_usage {
	USAGE_RAM_READ = 0x0001,
	USAGE_RAM_WRITE = 0x0002,
	USAGE_ROM_READ = 0x0004,
	USAGE_ROM_WRITE = 0x0008,
	USAGE_LIVE = 0x0100,
	USAGE_NOT_HASHED = 0x1000,
};

enum sim_param_source {
	SOURCE_STORED,
	SOURCE_STATE_VAR,
	SOURCE_STATUS_WORD,
	SOURCE_CONTROL_WORD,
	SOURCE_WARN_WORD,
	SOURCE_ERROR_CODE,
	SOURCE_ACTUAL_POSITION,
	SOURCE_ACTUAL_POSITION_16,
	SOURCE_DEMAND_POSITION_16,
	SOURCE_ACTUAL_VELOCITY,
	SOURCE_DEMAND_CURRENT,
	SOURCE_COUNT,
};

struct sim_param {
	uint16_t upid;
	/* The B1100 numbers them differently; 0 where its number is not known. */
	uint16_t b1100_upid;
	uint8_t bits;
	uint16_t usage;
	/* A negative minimum makes the type signed. */
	int64_t min;
	int64_t max;
	int64_t initial;
	enum sim_param_source source;
};

/* In the order of their UPIDs. */
extern const struct sim_param sim_params[];
extern const size_t sim_param_count;

/* Copies of the values that every step needs, kept current by each write. */
struct sim_limits {
	double min_position;
	double max_position;
	double following;
	int32_t current_ma;
	int32_t run_mode;
	bool modulo;
};

struct sim_param_store {
	uint32_t ram[SIM_PARAMS_MAX];
	uint32_t rom[SIM_PARAMS_MAX];
	struct sim_limits limits;
	struct {
		bool started;
		size_t next;
	} lists[2];
};

/* For the model's own use, by the numbers of enum sim_upid on every generation. */
int32_t sim_param_get(const struct sim_drive *drive, enum sim_upid upid);
void sim_param_set(struct sim_drive *drive, enum sim_upid upid, int32_t value);

/* @layer is an enum sim_error_source, or 0 for all of them. */
void sim_params_default(struct sim_drive *drive, unsigned int layer);
void sim_params_load(struct sim_drive *drive, unsigned int layer);
uint32_t sim_params_hash(const struct sim_drive *drive);

#endif
