// SPDX-License-Identifier: GPL-2.0-or-later
/* Makes a drive in the kernel, follows its link, owner and stops, and removes it. */
#include <errno.h>
#include <string.h>

#include "base/failure.h"
#include "base/log.h"
#include "core/bus_type.h"
#include "core/image.h"
#include "core/leftover.h"
#include "core/life.h"
#include "core/names.h"
#include "core/status.h"

/* A file that a drive has or had its configuration from. */
struct held_config {
	struct config *file;

	SLIST_ENTRY(held_config) entry;
};

static void drive_free(struct drive *drive)
{
	struct held_config *held;

	for (size_t i = 0; drive->extension_state && extensions[i]; i++)
		free(drive->extension_state[i]);
	while ((held = SLIST_FIRST(&drive->configs))) {
		SLIST_REMOVE_HEAD(&drive->configs, entry);
		config_unref(held->file);
		free(held);
	}
	free(drive->problem);
	free(drive->fault);
	free(drive->drive_error);
	free(drive->extension_state);
	free(drive->state);
	bus_unref(drive->bus);
	free(drive);
}

int drive_set_config(struct drive *drive, const struct drive_config *config, struct config *file)
{
	struct held_config *held = malloc(sizeof(*held));

	if (!held)
		return -ENOMEM;
	held->file = config_ref(file);
	SLIST_INSERT_HEAD(&drive->configs, held, entry);
	drive->config = config;
	/* A start that an extension holds up tries again. */
	condition_signal(&drive->unlocked);
	return 0;
}

static int allocate_states(struct drive *drive)
{
	drive->state = calloc(1, drive->bus->type->drive_state_size ?: 1);
	drive->extension_state = calloc(extension_index(NULL) + 1, sizeof(void *));
	if (!drive->state || !drive->extension_state)
		return -ENOMEM;
	for (size_t i = 0; extensions[i]; i++) {
		drive->extension_state[i] = calloc(1, extensions[i]->state_size ?: 1);
		if (!drive->extension_state[i])
			return -ENOMEM;
	}
	return 0;
}

int drive_new(struct bus *bus, const struct drive_config *config, struct config *file)
{
	struct drive *drive = calloc(1, sizeof(*drive));
	int ret;

	if (!drive)
		return -ENOMEM;
	strcpy(drive->name, config->name);
	drive->bus = bus_ref(bus);
	TAILQ_INIT(&drive->lock.waiters);
	ret = allocate_states(drive) ?: drive_set_config(drive, config, file);
	if (ret < 0) {
		drive_free(drive);
		return ret;
	}
	TAILQ_INSERT_TAIL(&bus->drives, drive, entry);
	drive_report(drive, CHANGE_ADDED);
	return 0;
}

static void reap(void *data)
{
	struct drive *drive = data;

	task_shield_begin();
	task_join_owned(drive);
	while (drive->references)
		task_wait(&drive->changed, TASK_FOREVER);
	task_join_owned(drive);
	if (drive->bus->type->release_drive)
		drive->bus->type->release_drive(drive);
	drive_free(drive);
}

void drive_remove(struct drive *drive)
{
	drive_report(drive, CHANGE_REMOVED);
	TAILQ_REMOVE(&drive->bus->drives, drive, entry);
	drive->removed = true;
	drive->ready = false;
	task_cancel_owned(drive);
	drive_notify(drive);
	if (task_start(NULL, NULL, reap, drive) < 0)
		log_drive(LOG_WARNING, drive, "no memory to clean up with");
}

static void end_session(struct drive *drive)
{
	task_cancel(drive->start);
	drive->start = NULL;
	drive->identified = false;
	drive->ready = false;
	drive->dropped = false;
	drive->step[0] = '\0';
	if (drive->bus->type->lost)
		drive->bus->type->lost(drive);
}

static int loss_priority(enum linmot_loss loss)
{
	/* The bus has logged its own fault, once for all its drives. */
	if (loss == LINMOT_LOSS_BUS)
		return LOG_DEBUG;
	return loss == LINMOT_LOSS_STOP_IGNORED ? LOG_CRIT : LOG_ERR;
}

static void report_loss(struct drive *drive, const struct netlink_message *message)
{
	enum linmot_loss loss = netlink_u32(message, LINMOT_A_LOSS);
	char line[384];
	FILE *out;

	if (loss == LINMOT_LOSS_NONE || loss == LINMOT_LOSS_REQUEST ||
	    (loss == LINMOT_LOSS_SILENT && drive->dropped))
		return;
	/* A drive that fails each start in the same way must not be started in a tight loop. */
	if (!drive->ready && loss != LINMOT_LOSS_BUS && loss != LINMOT_LOSS_SILENT &&
	    (loss != LINMOT_LOSS_RESTARTED || drive->failures))
		drive->retry_us = task_now_us() + task_backoff_us(&drive->failures);

	out = line_open(line, sizeof(line));
	if (!out)
		return;
	fprintf(out, "%s: %s: ", drive->ready ? "lost" : "cannot start", loss_text(loss));
	if (loss != LINMOT_LOSS_BUS && drive->bus->type->print_loss)
		drive->bus->type->print_loss(out, loss, netlink_u32(message, LINMOT_A_DETAIL));
	line_close(out, line);
	if (drive->ready)
		status_add_stall(drive, line, sizeof(line));

	drive_set_problem(drive, loss_priority(loss), line);
	if (drive->ready)
		status_keep_fault(drive, netlink_u64(message, LINMOT_A_CYCLE), line);
}

/* @message is an event or a reply. An event may be older than the last reply. */
static void set_link(struct drive *drive, const struct netlink_message *message)
{
	enum linmot_link link = netlink_u32(message, LINMOT_A_LINK);
	uint32_t session = netlink_u32(message, LINMOT_A_SESSION);
	bool present = drive->link != LINMOT_LINK_ABSENT;
	bool same = present && link != LINMOT_LINK_ABSENT && session == drive->session;

	if (same && link <= drive->link)
		return;
	if (link == LINMOT_LINK_ABSENT)
		report_loss(drive, message);
	drive->link = link;
	if (present && !same)
		end_session(drive);
	drive->session = session;
	if (message->attributes[LINMOT_A_IDENTITY])
		netlink_identity(message, &drive->identity);
	if (!same && link != LINMOT_LINK_ABSENT) {
		drive->inherited = message->command != LINMOT_CMD_EVENT;
		start_begin(drive);
	}
	drive_report(drive, CHANGE_LINK);
}

static void set_stop_cause(struct drive *drive, const struct netlink_message *message)
{
	enum linmot_stop_cause cause = netlink_u32(message, LINMOT_A_STOP_CAUSE);
	bool asked = cause == LINMOT_STOP_REQUEST || cause == LINMOT_STOP_REMOVED;
	char line[256];

	if (cause == drive->stop_cause)
		return;
	drive->stop_cause = cause;
	drive_report(drive, CHANGE_STOP);
	/* A loss and a drive's fault have their own lines. */
	if (cause == LINMOT_STOP_NONE || cause == LINMOT_STOP_LINK_LOST ||
	    cause == LINMOT_STOP_FAULT)
		return;
	snprintf(line, sizeof(line), "stopped: %s", stop_cause_text(cause));
	if (cause == LINMOT_STOP_WATCHDOG || cause == LINMOT_STOP_UNDERRUN ||
	    cause == LINMOT_STOP_LATE_COMMIT)
		status_add_stall(drive, line, sizeof(line));
	log_drive(asked ? LOG_INFO : LOG_WARNING, drive, "%s", line);
	/* A program that ends because its drive shows an error is no new fault. */
	if (!asked && !drive->status.error_known)
		status_keep_fault(drive, netlink_u64(message, LINMOT_A_CYCLE), line);
}

static int take_owner(const struct netlink_message *message, void *data)
{
	bool owned = message->attributes[LINMOT_A_OWNER];
	uint32_t pid = netlink_u32(message, LINMOT_A_OWNER);
	struct drive *drive = data;

	if (owned != drive->owned || pid != drive->owner_pid) {
		drive->owned = owned;
		drive->owner_pid = pid;
		drive_report(drive, CHANGE_STOP);
	}
	return 0;
}

static int take_state(const struct netlink_message *message, void *data)
{
	uint64_t cookie = netlink_u64(message, LINMOT_A_COOKIE);
	struct drive *drive = data;

	if (!config_is_cookie(cookie))
		return fail(-EEXIST, "another program has made a drive of this name; rename one");
	if (!config_cookie_matches(&drive->config->cookie, cookie))
		return fail(-EBUSY, "it still runs with its earlier configuration; %s",
			    LEFTOVER_REMEDY);
	take_owner(message, drive);
	set_link(drive, message);
	set_stop_cause(drive, message);
	return 0;
}

static int get(struct drive *drive, int (*take)(const struct netlink_message *message, void *data))
{
	__autorequest struct nl_msg *request = netlink_new(LINMOT_CMD_DRIVE_GET, NULL, drive->name);

	return netlink_request(request, take, drive);
}

/* Takes the kernel's word for the drive's state. */
static int drive_refresh(struct drive *drive)
{
	int ret = get(drive, take_state);

	drive->in_kernel = ret == 0;
	if (ret == 0) {
		status_update(drive, 0);
		drive_notify(drive);
	}
	return ret;
}

void drive_on_event(struct drive *drive, const struct netlink_message *event)
{
	const struct nlattr *data = event->attributes[LINMOT_A_DATA];
	enum linmot_link before = drive->link;

	if (!drive->in_kernel)
		return;
	switch (netlink_u32(event, LINMOT_A_EVENT)) {
	case LINMOT_EVENT_LINK:
		set_link(drive, event);
		break;
	case LINMOT_EVENT_STOP:
		set_stop_cause(drive, event);
		break;
	case LINMOT_EVENT_OWNER:
		get(drive, take_owner);
		break;
	case LINMOT_EVENT_DRIVE_ERROR:
		if (data)
			status_drive_error(drive, nla_data(data), nla_len(data));
		return;
	}
	/* Mapping the image is dear, and on the way to cyclic exchange nothing in it changes. */
	if (before >= LINMOT_LINK_EXCHANGING ||
	    (drive->link != LINMOT_LINK_FOUND && drive->link != LINMOT_LINK_STARTING))
		status_update(drive, netlink_u64(event, LINMOT_A_CYCLE));
	drive_notify(drive);
}

static int create(struct drive *drive)
{
	__autorequest struct nl_msg *request = netlink_new(LINMOT_CMD_DRIVE_NEW, drive->bus->name,
							   drive->name);
	const struct drive_config *config = drive->config;

	if (!request || nla_put_u32(request, LINMOT_A_NODE, config->node) ||
	    nla_put_u64(request, LINMOT_A_COOKIE, config->cookie.given) ||
	    nla_put_u32(request, LINMOT_A_WATCHDOG_US, config->watchdog_us) ||
	    nla_put_u32(request, LINMOT_A_RING_SLOTS, config->ring_slots) ||
	    nla_put_u32(request, LINMOT_A_QUEUE_SLOTS, config->queue_slots))
		return -ENOMEM;
	image_close();
	return put_params(request, drive->bus->type->put_drive_params, drive) ?:
		       netlink_request(request, NULL, NULL);
}

int drive_establish(struct drive *drive)
{
	int ret = drive_refresh(drive);

	if (ret == -ENODEV || ret == -ENOENT) {
		drive_forget(drive);
		ret = create(drive) ?: drive_refresh(drive);
	}
	if (ret < 0)
		drive_set_problem(drive, LOG_ERR,
				  failure_text(fail_context(ret, "cannot be created")));
	return ret;
}

void drive_forget(struct drive *drive)
{
	bool present = drive->link != LINMOT_LINK_ABSENT;

	drive->in_kernel = false;
	drive->link = LINMOT_LINK_ABSENT;
	if (drive->stop_cause != LINMOT_STOP_NONE || drive->owned) {
		drive->stop_cause = LINMOT_STOP_NONE;
		drive->owned = false;
		drive->owner_pid = 0;
		drive_report(drive, CHANGE_STOP);
	}
	if (!present)
		return;
	end_session(drive);
	/* The next kernel's sessions count from 1 again, so the holder's must match none. */
	drive->lock.session = 0;
	drive_report(drive, CHANGE_LINK);
	status_update(drive, 0);
	drive_notify(drive);
}
