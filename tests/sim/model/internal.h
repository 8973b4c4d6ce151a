/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef SIM_MODEL_INTERNAL_H
#define SIM_MODEL_INTERNAL_H

#include "../core/loop.h"
#include "axis.h"
#include "bench.h"
#include "ds402.h"
#include "options.h"
#include "param.h"
#include "service.h"

#define SIM_CURVE_IDS	    100
#define SIM_CURVE_INFO_SIZE 70
#define SIM_TABLE_IDS	    255
#define SIM_ENTRY_SIZE	    64
#define SIM_LOG_ENTRIES	    25
#define SIM_LOG_TEXT_SIZE   32
#define SIM_COUNT_MASK	    0x000f
#define SIM_HASH_START	    0x811c9dc5

/* The simulator's own, in counts: its UPID is not public. */
#define SIM_QUICK_STOP_DECELERATION 1e8 /* 10 m/s2 */

/* linmot-facts.md 2 */
enum sim_state {
	STATE_NOT_READY = 0,
	STATE_SWITCH_ON_DISABLED = 1,
	STATE_READY_TO_SWITCH_ON = 2,
	STATE_ERROR = 4,
	STATE_HARDWARE_TEST = 5,
	STATE_READY_TO_OPERATE = 6,
	STATE_ENABLED = 8,
	STATE_HOMING = 9,
	STATE_CLEARANCE_CHECK = 10,
	STATE_INITIAL_POSITION = 11,
	STATE_ABORTING = 12,
	STATE_FREEZING = 13,
	STATE_QUICK_STOP = 14,
	STATE_GOING_TO_POSITION = 15,
	STATE_JOG_PLUS = 16,
	STATE_JOG_MINUS = 17,
	STATE_PHASE_SEARCH = 19,
	STATE_SPECIAL_MODE = 20,
};

/* devicenet.txt 8 */
enum sim_control_bit {
	CW_SWITCH_ON = BIT(0),
	CW_VOLTAGE_ENABLE = BIT(1),
	CW_NO_QUICK_STOP = BIT(2),
	CW_ENABLE_OPERATION = BIT(3),
	CW_NO_ABORT = BIT(4),
	CW_NO_FREEZE = BIT(5),
	CW_GO_TO_POSITION = BIT(6),
	CW_ACKNOWLEDGE = BIT(7),
	CW_JOG_PLUS = BIT(8),
	CW_JOG_MINUS = BIT(9),
	CW_SPECIAL_MODE = BIT(10),
	CW_HOME = BIT(11),
	CW_CLEARANCE_CHECK = BIT(12),
	CW_INITIAL_POSITION = BIT(13),
	CW_PHASE_SEARCH = BIT(15),
	CW_RUN = 0x003f,
};

enum sim_error {
	ERROR_PTC_1_HOT = 0x06,
	ERROR_BELOW_MINIMUM = 0x07,
	ERROR_ABOVE_MAXIMUM = 0x08,
	ERROR_FOLLOWING = 0x0b,
	ERROR_PTC_2_HOT = 0x0f,
	ERROR_MOTOR_HOT = 0x20,
	ERROR_HARDWARE_TEST = 0x30,
	ERROR_NO_CURVE = 0x62,
	ERROR_NOT_HOMED = 0x80,
	ERROR_UNKNOWN_COMMAND = 0x81,
	ERROR_STREAM_OVERFLOW = 0x82,
	ERROR_STREAM_UNDERFLOW = 0x83,
	ERROR_STREAM_TOO_FAST = 0x84,
	ERROR_STREAM_TOO_SLOW = 0x85,
	ERROR_WRONG_STATE = 0x86,
	ERROR_LIMIT_SWITCH_IN = 0x87,
	ERROR_LIMIT_SWITCH_OUT = 0x88,
	ERROR_CURVE_AMPLITUDE = 0x89,
	ERROR_NO_TABLE_ENTRY = 0x8a,
};

enum sim_power {
	POWER_OFF,
	POWER_BOOTING,
	POWER_ON,
};

struct sim_raw_command {
	uint16_t header;
	uint8_t params[SIM_COMMAND_BYTES];
};

enum sim_when {
	WHEN_NOW,
	WHEN_FINISHED,
	WHEN_RISING,
	WHEN_FALLING,
	WHEN_PASSING_UP,
	WHEN_PASSING_DOWN,
	/* Indexing: the master encoder never moves here. */
	WHEN_ENCODER_MOVES,
};

struct sim_brake {
	bool applied;
	/* The current limits are 0 from @cut_ns on, and were @limits_ma. */
	bool cut;
	uint64_t cut_ns;
	int32_t limits_ma[2];
	/* It holds the slider until then, after the abort has ended. */
	uint64_t open_ns;
};

/* What the motion control software holds, and loses when it stops. */
struct sim_mc {
	bool running;
	enum sim_state state;
	uint64_t state_ns;
	uint16_t word;
	bool word_seen;
	uint64_t word_ns;
	bool mode_cancelled;
	/* The homing run has found its reference. */
	bool reference_found;
	bool homed;
	uint8_t error;
	bool fatal;
	uint16_t header;
	struct sim_move frozen;
	bool resume;
	struct sim_brake brake;

	/* The last VAI command, and whether a curve or a stream has moved the axis since. */
	bool has_vai;
	struct sim_move vai;
	bool strayed;

	/* The event handler: one command that waits for its moment. */
	enum sim_when pending_when;
	struct sim_raw_command pending;
	double pending_position;
	/* When a delayed falling or rising edge counts, or 0. */
	uint64_t edge_due_ns[2];

	/* The command table entry under way, or 0. */
	uint16_t entry;
	uint16_t next_entry;
	uint64_t entry_ns;
	bool entry_waits;
	bool edge_seen[2];
};

enum sim_ds402_state {
	DS402_SWITCH_ON_DISABLED,
	DS402_READY_TO_SWITCH_ON,
	DS402_SWITCHED_ON,
	DS402_OPERATION_ENABLED,
	DS402_QUICK_STOP_ACTIVE,
	DS402_FAULT_REACTION,
	DS402_FAULT,
};

struct sim_ds402 {
	uint32_t registers[DS402_REGISTERS];
	bool active;
	/* What the master has asked for; the status word follows the drive. */
	enum sim_ds402_state wanted;
	uint16_t word;
	int8_t mode;
	bool halted;
	bool acknowledged;
	bool limited;
	bool homing;
	bool running;
	double velocity;
	bool has_move;
	bool has_next;
	struct sim_move move;
	struct sim_move next;
};

struct sim_curve {
	bool complete;
	uint16_t data_size;
	/* Two bytes longer than the block, which ends in the middle of a word. */
	uint8_t info[SIM_CURVE_INFO_SIZE + 2];
	uint8_t data[];
};

struct sim_transfer {
	uint16_t id;
	bool writing;
	uint16_t offset[2];
};

struct sim_curves {
	struct sim_curve *ram[SIM_CURVE_IDS + 1];
	struct sim_curve *flash[SIM_CURVE_IDS + 1];
	struct sim_transfer transfer;
};

struct sim_table {
	uint8_t *ram[SIM_TABLE_IDS + 1];
	uint8_t *flash[SIM_TABLE_IDS + 1];
	struct sim_transfer transfer;
	uint8_t incoming[SIM_ENTRY_SIZE];
};

struct sim_error_log {
	/* The newest comes first. */
	struct sim_log_entry entries[SIM_LOG_ENTRIES];
	uint16_t logged;
	uint16_t occurred;
	char texts[UINT8_MAX + 1][SIM_LOG_TEXT_SIZE + 1];
};

struct sim_config_module {
	uint16_t count;
	struct sim_config_words shown;
	struct sim_config_words reply;
	bool pending;
	uint64_t running_ns;
	uint64_t done_ns;
};

struct sim_moment {
	uint64_t ns;
	uint64_t cycle;
};

/* What tests judge by. `ctl mark` zeroes it; a power cycle does not. */
struct sim_witness {
	struct sim_moment mark;
	struct sim_moment outputs;
	struct sim_moment control;
	struct sim_moment command;
	struct sim_moment motion;
	struct sim_moment standstill;
	struct sim_moment first_stop;
	struct sim_moment stop;
	struct sim_moment bus_lost;
	uint64_t command_cycle_ns;
	uint16_t stop_word;
	bool stop_open;
	uint8_t last_error;
	uint64_t enable_requests;
	uint64_t enables;
	uint64_t acknowledges;
	uint64_t homings;
	uint64_t commands;
	uint64_t decoded_only;
	uint64_t motion_starts;
	uint64_t stop_requests;
	uint64_t errors;
	uint64_t bus_losses;
	uint64_t boots;
	uint64_t stream_points;
	uint64_t stream_gaps;
	uint64_t service_requests;
	uint64_t rom_writes;
	uint64_t flash_writes;
	uint64_t violations;
	uint64_t intervals;
	uint64_t missed_cycles;
	uint64_t interval_error_sum_ns;
	uint64_t interval_error_max_ns;
	double travel;
	char last_violation[SIM_TEXT_SIZE];
};

struct sim_recording {
	int fd;
	struct sim_record_row *rows;
	size_t size;
	size_t count;
	bool running;
	bool overflowed;
};

struct sim_drive {
	struct sim_identity identity;
	struct sim_options options;
	struct sim_defects defects;
	void (*power_changed)(void *context, bool on);
	void *context;

	enum sim_power power;
	struct sim_timer boot_timer;
	struct sim_timer reset_timer;
	struct sim_timer flash_timer;
	enum sim_store saving;
	uint64_t service_ns;

	/* How far the model has come. It does not pass sync_ns while that is set. */
	uint64_t time_ns;
	uint64_t sync_ns;
	bool advancing;
	uint64_t cycle;
	uint64_t cycle_ns;
	uint64_t period_ns;
	bool trigger;

	struct sim_mc mc;
	struct sim_axis axis;
	struct sim_ds402 ds402;
	struct sim_param_store params;
	struct sim_config_module config;
	struct sim_witness witness;
	struct sim_recording recording;
	struct sim_curves curves;
	struct sim_table table;
	struct sim_error_log log;
};

static inline bool sim_moving(const struct sim_drive *drive)
{
	return drive->axis.motion != SIM_MOTION_NONE;
}

static inline bool sim_slider_held(const struct sim_drive *drive)
{
	return drive->defects.blocked || drive->time_ns < drive->mc.brake.open_ns;
}

static inline double sim_slider_velocity(const struct sim_drive *drive)
{
	return sim_slider_held(drive) ? 0 : drive->axis.velocity;
}

static inline bool sim_enabled(const struct sim_drive *drive)
{
	return drive->mc.state >= STATE_ENABLED;
}

static inline bool sim_armed(const struct sim_drive *drive)
{
	return drive->mc.pending_when != WHEN_NOW;
}

/* drive.c */
void sim_advance(struct sim_drive *drive);
void sim_mc_start(struct sim_drive *drive);
void sim_mc_stop(struct sim_drive *drive);
uint32_t sim_hash(uint32_t hash, const void *data, size_t len);

/* state.c; none of these advances the time */
void sim_state_word(struct sim_drive *drive, uint16_t word);
void sim_state_update(struct sim_drive *drive);
uint16_t sim_state_effective_word(const struct sim_drive *drive);
bool sim_state_in_transit(const struct sim_drive *drive);
bool sim_state_mode_done(const struct sim_drive *drive);
void sim_state_fail(struct sim_drive *drive, enum sim_error code);
void sim_state_limit_switch(struct sim_drive *drive, enum sim_error code);

/* brake.c */
void sim_brake_enter(struct sim_drive *drive, enum sim_state state);
void sim_brake_step(struct sim_drive *drive);
bool sim_brake_in_transit(const struct sim_drive *drive);
void sim_brake_check_write(struct sim_drive *drive, uint16_t upid);

/* status.c */
bool sim_in_target(const struct sim_drive *drive);
uint16_t sim_state_var(const struct sim_drive *drive);
void sim_status_fill(const struct sim_drive *drive, struct sim_status *status);
int32_t sim_counts(double position);

/* event.c and sequence.c */
bool sim_events_need_steps(const struct sim_drive *drive);
void sim_events_step(struct sim_drive *drive);
/* A motion command comes over the bus; the drive goes to a state other than 8. */
void sim_events_overrule(struct sim_drive *drive);
void sim_events_interrupt(struct sim_drive *drive, enum sim_state next);
void sim_sequence_step(struct sim_drive *drive);

/* ds402.c and ds402_status.c */
void sim_ds402_reset(struct sim_drive *drive);
void sim_ds402_step(struct sim_drive *drive);
void sim_ds402_show(struct sim_drive *drive, struct sim_report *report);

/* curve.c and table.c. A curve that is not complete cannot be run, and is not found. */
struct sim_curve *sim_curve_find(const struct sim_drive *drive, uint16_t id);
double sim_curve_sample(const struct sim_curve *curve, double fraction);
void sim_curves_copy(struct sim_curve **to, struct sim_curve *const *from);
uint32_t sim_curves_hash(uint32_t hash, struct sim_curve *const *curves, unsigned int *count);
uint8_t *sim_table_find(const struct sim_drive *drive, uint16_t id);
void sim_table_copy(uint8_t **to, uint8_t *const *from);
uint32_t sim_table_hash(uint32_t hash, uint8_t *const *entries, unsigned int *count);

/* system.c */
void sim_flash_init(struct sim_drive *drive);
void sim_flash_interrupt(struct sim_drive *drive);
void sim_store_changed(struct sim_drive *drive, enum sim_store store);
uint32_t sim_service_value(struct sim_drive *drive, uint32_t value);

/* log.c */
void sim_log_add(struct sim_drive *drive, enum sim_error_source source, uint8_t code);
bool sim_error_is_fatal(uint8_t code);

/* witness.c */
struct sim_moment sim_moment(const struct sim_drive *drive);
void sim_witness_event(struct sim_drive *drive, enum sim_event event, uint16_t value);
void sim_witness_command(struct sim_drive *drive);
void sim_witness_stop(struct sim_drive *drive, uint16_t word);
void sim_witness_cycle(struct sim_drive *drive, uint64_t number, uint64_t start_ns);
void sim_record_free(struct sim_drive *drive);

#endif
