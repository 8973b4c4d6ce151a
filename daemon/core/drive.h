/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A configured drive, on the bus or not. */
#ifndef LINMOTD_DRIVE_H
#define LINMOTD_DRIVE_H

#include "core/bus.h"
#include "core/extension.h"

#define DRIVE_LOCK_WAITERS_MAX 32

enum drive_generation {
	DRIVE_GENERATION_UNKNOWN,
	DRIVE_GENERATION_B1100,
	DRIVE_GENERATION_E1100,
	DRIVE_GENERATION_SG5, /* or a later one that the bus cannot tell from it */
	DRIVE_GENERATION_SG6,
	DRIVE_GENERATION_SG7,
};

/* Ends with NULL. The unknown one is "auto". */
extern const char *const generation_words[];

/* What bus_type.identify() finds out. The strings may hold any bytes, or be empty. */
struct drive_model {
	enum drive_generation generation;
	bool config_module; /* services go through the configuration module */
	bool ds402; /* it is run by that profile */
	char name[64];
	char serial[32];
	char firmware[32];
};

struct drive_lock {
	struct task *holder;
	unsigned int depth;
	uint32_t session;
	unsigned int waiting;

	TAILQ_HEAD(, lock_waiter) waiters;
};

/* A drive's status, whichever words its map carries. All zeros while it sends none. */
struct drive_status {
	uint16_t status_word;
	uint16_t warn_word;
	uint16_t error_code;
	uint8_t main_state;
	bool valid;
	bool enabled;
	bool homed;
	bool moving;
	bool faulted;
	bool error_known; /* faulted, and no code is still to come */
	bool stop_ignored;
};

struct drive {
	char name[LINMOT_NAME_SIZE];
	struct bus *bus;
	const struct drive_config *config; /* a reload may replace it; the old one stays valid */
	void *state; /* the bus type's */
	struct drive_model model;

	enum linmot_link link;
	uint32_t session;
	struct linmot_identity identity;
	enum linmot_stop_cause stop_cause;
	bool owned;
	uint32_t owner_pid;
	struct condition changed; /* signalled when the members above or the status words change */
	bool removed; /* its tasks, whose owner is the drive, are cancelled then */

	/* Only the core changes the rest. */
	unsigned int references;
	struct drive_lock lock;
	void **extension_state;

	SLIST_HEAD(, held_config) configs;

	bool in_kernel;
	bool inherited; /* its session may have begun under an earlier daemon */
	bool identified;
	bool ready; /* online, and the start has ended */
	bool dropped; /* by the daemon, which has logged why */
	struct condition unlocked;

	struct task *start;
	unsigned int failures;
	uint64_t retry_us;
	char step[128];
	char *problem; /* why the last start failed, or the drive was lost */

	struct drive_status status;
	uint64_t fault_us;
	struct fault_record *fault;
	struct task *error_report;
	char *drive_error;

	TAILQ_ENTRY(drive) entry;
};

/* Calls, jobs and hooks hold a reference to their drive. Take your own for any other use. */
struct drive *drive_find(const char *name);
struct drive *drive_ref(struct drive *drive);
void drive_unref(struct drive *drive);

/* Its place in extensions[], and so for NULL their number. */
size_t extension_index(const struct extension *extension);
void *extension_state(const struct extension *extension, const struct drive *drive);

/* Signals drive.changed, and runs the hooks of that name. */
void drive_notify(struct drive *drive);
/* Logs @text unless it is the problem already. Returns whether it was news. */
bool drive_set_problem(struct drive *drive, int priority, const char *text);

/*
 * Waits for the drive's one transaction, first come first served. The holder may lock again.
 * Fails at once with -EBUSY if DRIVE_LOCK_WAITERS_MAX wait already, and with -ENOLINK, saying why,
 * if the drive is absent. A drive that was found but could not be started can be locked.
 * If the drive is lost, the holder's mailbox calls fail from then on, even after it has returned.
 */
int drive_lock(struct drive *drive);
/* For the start: goes before all who wait, whatever state the drive is in. */
int drive_lock_first(struct drive *drive);
void drive_unlock(struct drive *drive);

/* 0, or -ENOLINK with the step that the drive waits at. */
int drive_check_online(struct drive *drive);
int drive_fail_offline(struct drive *drive);
/* That step. The text is valid until the next call. */
const char *drive_current_step(struct drive *drive);

/*
 * Waits until the drive is online in a session other than @old_session, as after a reset. If the
 * caller holds the lock, the drive's start has it meanwhile, and the caller again on return.
 */
int drive_wait_return(struct drive *drive, uint32_t old_session, uint64_t deadline_us);

/* The latest sample, or what the map carries. They fail if there is no image. */
int drive_sample(struct drive *drive, struct linmot_input *sample);
int drive_layout(struct drive *drive, struct linmot_layout *layout);

/* Waits for a sample that is valid and newer than this call. */
int drive_wait_sample(struct drive *drive, struct linmot_input *sample, uint64_t deadline_us);

/* The path of the drive's device, which exists with or without udev. */
#define DRIVE_DEVICE_FORMAT "/dev/linmot-%s"

/* Says what the start is doing, such as "writing the mapping". A failure is prefixed with it. */
void drive_step(struct drive *drive, const char *format, ...) __printf(2, 3);

/* Changes the traits of @session that may change online. -EOPNOTSUPP: the module is too old. */
int drive_set_traits(struct drive *drive, uint32_t session, const struct linmot_traits *traits);

/* Whether the kernel has it online, though perhaps not adopted, or with an earlier configuration. */
bool drive_may_move(const struct drive *drive);

/* Stops the drive as the watchdog would, whoever owns it. */
int drive_stop(struct drive *drive);

/* Ends the session, so that the drive is found and started again. @reason is logged if not NULL. */
int drive_drop(struct drive *drive, const char *reason);

#endif
