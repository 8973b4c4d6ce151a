/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A configured drive, on the bus or not. */
#ifndef LINMOTD_DRIVE_H
#define LINMOTD_DRIVE_H

#include "core/bus.h"

#define DRIVE_LOCK_WAITERS_MAX 32

enum drive_generation {
	DRIVE_GENERATION_UNKNOWN,
	DRIVE_GENERATION_B1100,
	DRIVE_GENERATION_E1100,
	DRIVE_GENERATION_SG5, /* or a later one that the bus cannot tell from it */
	DRIVE_GENERATION_SG6,
	DRIVE_GENERATION_SG7,
};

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

	/* The rest is the core's. */
	unsigned int references;
	struct drive_lock lock;
	void **extension_state;
	struct drive_private *private;

	TAILQ_ENTRY(drive) entry;
};

/* Calls, jobs and hooks hold a reference to their drive. Take your own for any other use. */
struct drive *drive_find(const char *name);
struct drive *drive_ref(struct drive *drive);
void drive_unref(struct drive *drive);

/*
 * Waits for the drive's one transaction, first come first served. The holder may lock again.
 * Fails at once with -EBUSY if DRIVE_LOCK_WAITERS_MAX wait already, and with -ENOLINK, saying why,
 * if the drive is absent. A drive that was found but could not be started can be locked.
 * If the drive is lost, the holder's mailbox calls fail from then on, even after it has returned.
 */
int drive_lock(struct drive *drive);
void drive_unlock(struct drive *drive);

/* 0, or -ENOLINK with the step that the drive waits at. */
int drive_check_online(struct drive *drive);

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
