/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the core's files and its D-Bus objects share about drives and buses. */
#ifndef LINMOTD_DRIVE_PRIVATE_H
#define LINMOTD_DRIVE_PRIVATE_H

#include "core/drive.h"
#include "core/netlink.h"

/* A fault's record takes the whole ring, up to this. */
#define FAULT_SAMPLES_MAX 8192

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

/* The cycles up to a drive's last fault. */
struct fault_record {
	char cause[256];
	uint64_t realtime_us;
	uint64_t cycle;
	struct linmot_layout layout;
	size_t count;
	struct linmot_input samples[];
};

/* A file that a drive has or had its configuration from. */
struct held_config {
	struct config *file;

	SLIST_ENTRY(held_config) entry;
};

struct drive_private {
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
};

/* drive.c */
int drive_new(struct bus *bus, const struct drive_config *config, struct config *file);
int drive_set_config(struct drive *drive, const struct drive_config *config, struct config *file);
void drive_remove(struct drive *drive);
int drive_establish(struct drive *drive);
void drive_forget(struct drive *drive);
void drive_on_event(struct drive *drive, const struct netlink_message *event);
void drive_notify(struct drive *drive);
/* Logs @text unless it is the problem already. Returns whether it was news. */
bool drive_set_problem(struct drive *drive, int priority, const char *text);

/* step.c; the text is valid until the next call. */
const char *drive_current_step(struct drive *drive);
int drive_fail_offline(struct drive *drive);

/* lock.c: goes before all who wait, whatever state the drive is in. */
int drive_lock_first(struct drive *drive);

/* start.c */
void start_begin(struct drive *drive);

/* status.c */
void status_read(struct drive *drive, struct drive_status *status);
void status_update(struct drive *drive, uint64_t cycle);
/* Appends to @line that the host has just missed many cycles in a row, if it has. */
void status_add_stall(struct drive *drive, char *line, size_t size);
void status_keep_fault(struct drive *drive, uint64_t cycle, const char *cause);
void status_drive_error(struct drive *drive, const void *data, size_t size);
const char *status_error_text(const struct drive *drive, const struct drive_status *status);
const char *status_state_text(const struct drive_status *status);
const char *status_warning_text(unsigned int bit);

/* bus.c */
TAILQ_HEAD(bus_list, bus);
extern struct bus_list buses;

int bus_new(const struct bus_config *config, struct config *file, struct bus **result);
void bus_remove(struct bus *bus);
/* Makes, in a task, whatever the kernel lacks of the bus and its drives. */
void bus_establish(struct bus *bus);
void bus_forget(struct bus *bus);
void bus_on_event(struct bus *bus, const struct netlink_message *event);
/* Empty for a bus that runs. Valid until the next call. */
const char *bus_current_problem(const struct bus *bus);

/* Adds LINMOT_A_PARAMS with what the bus type's @put, which may be NULL, gives for @object. */
#define put_params(request, put, object)                                                       \
	({                                                                                     \
		struct nlattr *nest = (put) ? nla_nest_start(request, LINMOT_A_PARAMS) : NULL; \
		int put_ret = nest ? (put)(object, request) : 0;                               \
                                                                                               \
		if (nest)                                                                      \
			nla_nest_end(request, nest);                                           \
		put_ret < 0 ? put_ret : 0;                                                     \
	})

#endif
