/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * fault-run strikes a moving drive with the faults of table.c, and judges at the simulator.
 * tests/system/lib-faults.sh builds the rig that it expects: the drives x and y on the bus under
 * test, and z on another.
 */
#ifndef FAULTS_H
#define FAULTS_H

#include <linmot.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#include "sim/core/report.h"

#define RIG_FOLDER "/run/rig/"

/* Every axis goes to and fro at this speed. */
#define SPEED_MM_S 5
#define STROKE_MM  200

enum drive_id {
	VICTIM,
	NEIGHBOUR,
	OUTSIDER,
	DRIVES
};

/* What a fault may take down. Each value is a number of drives, from the victim on. */
enum reach {
	REACH_DRIVE = 1,
	REACH_BUS = 2,
	REACH_HOST = 3,
};

/* How soon the drive must learn that it has to stop; judge.c has the number of cycles. */
enum limit {
	RUNS_ON,
	AT_ONCE,
	AFTER_CANCEL,
	AFTER_SUSPENSION,
	AFTER_WATCHDOG,
	AFTER_SUPERVISION,
	AFTER_DETECTION,
	AFTER_STOP_TIMEOUT,
	AFTER_DISCOVERY,
	/* No stop is needed: the set-point comes to rest anyway. */
	ENDS_BY_ITSELF,
};

enum row_flag {
	/* It says nothing without a transfer, or only repeats itself with one. */
	TRANSFER_ONLY = 1 << 0,
	MOVE_ONLY = 1 << 1,
	/* linmotctl moves the victim, so the daemon is its owner. */
	BY_DBUS = 1 << 2,
	/* Running on is as right as stopping. */
	MAY_RUN_ON = 1 << 3,
	/* The stop leaves the motor on, as a cancelled move does. */
	HOLDS = 1 << 4,
	/* The simulator must have spoilt a frame, and may blame the master for it. */
	SPOILS_FRAMES = 1 << 5,
	/* Frames may stay away from drives that run on. */
	SKIPS_CYCLES = 1 << 6,
	/* The drive forgets the curves in its RAM. */
	WIPES = 1 << 7,
	ENDS_DAEMON = 1 << 8,
	TRANSFER_SURVIVES = 1 << 9,
	TRANSFER_FAILS = 1 << 10,
	/* The victim must have missed a cycle. */
	MUST_SKIP = 1 << 11,
	/* The victim may blame the master: for a twin's doing, or for a reset as the last resort. */
	EXCUSED = 1 << 12,
	/* linmotctl moves the drive on the other bus instead. */
	OUTSIDER_BY_DBUS = 1 << 13,
	/* DS402 has no such thing. */
	NATIVE_ONLY = 1 << 14,
	/* It needs a core dump, or code that takes time: faults-qemu.sh runs it. */
	NEEDS_QEMU = 1 << 15,
	/* The motion is only paused, so its client goes on waiting. */
	PAUSES = 1 << 16,
};

#define ON(protocol) (1U << LINMOT_PROTOCOL_##protocol)
#define ON_CAN	     (ON(CANOPEN) | ON(DEVICENET))
#define ON_ETHERNET  (ON(POWERLINK) | ON(PROFINET))

struct step {
	int (*run)(const char *argument);
	const char *argument;
};

/**
 * struct row - one fault, and what must come of it
 * @name: as in docs/stopping.md; rows for different buses may share one
 * @buses: ON() of those that it is for; 0 for all
 * @start: sets a drive going that the daemon has; NULL for start_move()
 * @prepare: before the clock starts
 * @inject: the fault
 * @heal: ends it
 * @check: what else must hold, once the drives and the logs are judged
 * @restore: once the logs are judged, undoes what @heal has left
 * @limit: for the drives within @reach
 * @reach: 0 is %REACH_DRIVE
 * @flags: &enum row_flag
 * @journal: a regular expression for the one line that names the cause; NULL for no line
 * @also: the same for lines that may come with it
 * @kernel_log: the one line that the kernel logs, if any
 * @kernel_also: warnings that the fault itself may cause
 */
struct row {
	const char *name;
	unsigned int buses;
	int (*start)(enum drive_id drive);
	struct step prepare;
	struct step inject;
	struct step heal;
	struct step check;
	struct step restore;
	enum limit limit;
	enum reach reach;
	unsigned int flags;
	const char *journal;
	const char *also;
	const char *kernel_log;
	const char *kernel_also;
};

struct rig {
	const char *name;
	enum linmot_protocol protocol;
	bool ds402;
	uint32_t cycle_ns[DRIVES];
	uint32_t watchdog_cycles;
	/* Until the drive's supervision trips, and until the master gives a silent drive up. */
	uint32_t supervision_cycles;
	unsigned int seed;
};

extern struct rig rig;
extern const char *const drive_names[DRIVES];
extern const struct row rows[];

/* All that return int give 0, or -1 after fail(). */

/* base.c: fail() keeps the first failure, until failure_take(). */
int fail(const char *format, ...) __attribute__((__format__(__printf__, 1, 2)));
const char *failure_take(void);
uint64_t now_ns(void);
void sleep_until(uint64_t time_ns);
void sleep_cycles(uint32_t cycles);
uint32_t random_below(uint32_t bound);
/* Asks after ever longer pauses, for up to @seconds. */
bool eventually(bool (*holds)(const void *arg), const void *arg, unsigned int seconds);
int write_text(const char *path, const char *text);
/* The first number in a file, or -1. */
long read_number(const char *path);

/* witness.c: seen() and its kin read the answer to the last question */
int witness_tell(enum drive_id drive, const char *request);
int witness_ask(enum drive_id drive, const char *request);
int look(enum drive_id drive);
int64_t seen(const char *key);
double seen_mm(const char *key);
const char *seen_text(const char *key);

/* owner.c: a real-time program for each drive, in a process of its own */
enum order {
	ORDER_NONE,
	ORDER_MOVE,
	ORDER_FINISH,
	ORDER_CLOSE,
	ORDER_QUEUE_AHEAD,
	ORDER_DIE_IN_COMMIT,
	ORDER_FORK_AND_WAIT,
	ORDER_FORK_AND_DIE,
	ORDER_FORK_AND_USE,
	ORDER_TRIP_AND_QUEUE_RESTART,
	ORDER_WRITE_GARBAGE,
	ORDER_WRITE_ZEROS,
};

/* Acknowledges and enables. */
int owner_start(enum drive_id drive);
/* Returns once the owner has acted. */
int owner_order(enum drive_id drive, enum order order);
uint64_t owner_acted_ns(enum drive_id drive);
/* Cycles since the last call that the host or the owner has missed. */
uint64_t owner_take_missed(enum drive_id drive);
int owner_signal(enum drive_id drive, int signal);
void owner_end(enum drive_id drive);
bool owner_is_moving(enum drive_id drive);
bool owner_is_alive(enum drive_id drive);
/* Why its motion ended, or "". */
const char *owner_failure(enum drive_id drive);

/* client.c: other programs */
struct client {
	pid_t pid;
	int status;
	char output[512];
};

int client_start(struct client *client, const char *command);
bool client_has_ended(const void *client);
/* Fails only if the program hangs. */
int client_wait(struct client *client);
int client_run(const char *command);
int shell_start(struct client *client, const char *command);
int shell(const char *command);
bool daemon_shows_online(const void *unused);
pid_t daemon_pid(void);

/* logs.c */
void logs_skip(void);
int logs_check(const struct row *row, bool stopped);
void logs_print(void);

/* steps.c */
extern struct client mover, transfer;

int sim(const char *request);
int spoil_some(const char *fault);
int kill_owner(const char *unused);
int signal_owner(const char *signal);
int order_owner(const char *order);
int signal_daemon(const char *signal);
int kill_client(const char *which);
int signal_mover(const char *signal);
int stall_core_dumps(const char *unused);
int heal_after_transfer(const char *unused);
int stall_bus(const char *cycles);
int resume_bus(const char *unused);
int starve_and_pester(const char *unused);
int end_starvation(const char *unused);
int wait_seconds(const char *seconds);
int step_clock(const char *seconds);
int fail_allocations(const char *percent);
int unload_module(const char *unused);
bool step_is_possible(const struct step *step);

/* calls.c */
int call_motion(const char *method);
int call_and_leave(const char *method);
int call_twice_at_once(const char *method);
int abort_then_stop(const char *unused);
int stop_behind_a_stop(const char *unused);

/* movers.c */
int start_move(enum drive_id drive);
int start_short_move(enum drive_id drive);
int start_endless(enum drive_id drive);
int start_pair(enum drive_id drive);
int start_by_trigger(enum drive_id drive);
int start_table(enum drive_id drive);
int pulse_trigger(const char *unused);
int await_dwell(const char *unused);
int ask_aside(const char *method);
int jam_slider(const char *unused);
int send_large_file(const char *unused);
int check_move_is_refused(const char *unused);
int check_enable_disarms(const char *unused);

/* trial.c */
struct verdict {
	bool stopped;
	uint32_t cycles;
	uint32_t limit;
};

struct trial {
	const struct row *row;
	bool with_transfer;
	enum reach reach;
	uint64_t fault_ns;
	bool by_daemon[DRIVES];
	bool stopped[DRIVES];
	uint64_t start_cycle[DRIVES];
	uint64_t stop_cycle[DRIVES];
	int64_t strikes;
	struct verdict *verdict;
};

int trial_setup(void);
int trial_set_all_going(void);
int trial_run(const struct row *row, bool with_transfer, struct verdict *verdict);
/* After a failed trial, for the next one's sake. */
void trial_recover(void);

/* judge.c */
uint32_t limit_cycles(enum limit limit);
/* While the fault lasts: the drives within its reach were stopped in time. */
int judge_stops(struct trial *trial);
/* After its end: those stayed stopped, and the others ran on. */
int judge_drives(struct trial *trial);

/* memory.c */
int memory_note_kernel(void);
int memory_note_daemon(void);
int memory_check(unsigned int kernel_trials, unsigned int daemon_trials);

#endif
