// SPDX-License-Identifier: GPL-2.0-or-later
/* A drive's way from found to online, as core/bus_type.h describes it. */
#include <errno.h>

#include "base/failure.h"
#include "base/log.h"
#include "core/bus_type.h"
#include "core/life.h"
#include "core/mailbox.h"
#include "core/map.h"
#include "core/status.h"

/* The kernel ends a start that stalls long before this. */
#define START_TIMEOUT_US (60 * US_PER_S)
/* udev needs a moment to give a new device its group. */
#define IMAGE_TIMEOUT_US (5 * US_PER_S)
#define SETTLE_US	 (200 * US_PER_MS)

#define DS402_QUICK_STOP_OPTION	  0x605a
#define DS402_QUICK_STOP_AND_HOLD 6

static int run_hook(struct drive *drive, const char *step, int (*hook)(struct drive *drive))
{
	if (!hook)
		return 0;
	drive_step(drive, "%s", step);
	return task_check() ?: hook(drive);
}

static int request_in_session(struct drive *drive, struct nl_msg *request)
{
	if (!request || nla_put_u32(request, LINMOT_A_SESSION, drive->lock.session))
		return -ENOMEM;
	return task_check() ?: netlink_request(request, NULL, NULL);
}

static int send_start(struct drive *drive, const struct map *map)
{
	__autorequest struct nl_msg *request = netlink_new(LINMOT_CMD_DRIVE_START, NULL,
							   drive->name);
	struct map_stops stops;
	int ret = map_derive_stops(map, drive->config->stop, &stops);

	if (ret < 0)
		return ret;
	if (!request ||
	    nla_put(request, LINMOT_A_MAP, map->count * sizeof(map->entries[0]), map->entries) ||
	    nla_put(request, LINMOT_A_INPUT_FRAMES, sizeof(map->input_frames), map->input_frames) ||
	    nla_put(request, LINMOT_A_OUTPUT_FRAMES, sizeof(map->output_frames),
		    map->output_frames) ||
	    nla_put(request, LINMOT_A_TRAITS, sizeof(map->traits), &map->traits) ||
	    nla_put(request, LINMOT_A_IDLE, sizeof(stops.idle), &stops.idle) ||
	    nla_put(request, LINMOT_A_STOP_KEEP, sizeof(stops.keep), &stops.keep) ||
	    nla_put(request, LINMOT_A_STOP_SET, sizeof(stops.set), &stops.set) ||
	    nla_put(request, LINMOT_A_STOPPED, stops.stopped_count * sizeof(stops.stopped[0]),
		    stops.stopped) ||
	    nla_put(request, LINMOT_A_FAULTED, stops.faulted_count * sizeof(stops.faulted[0]),
		    stops.faulted) ||
	    nla_put_u32(request, LINMOT_A_STOP_TIMEOUT_MS, drive->config->stop_timeout_ms))
		return -ENOMEM;
	return put_params(request, drive->bus->type->put_start_params, drive) ?:
		       request_in_session(drive, request);
}

static int wait_for_link(struct drive *drive, enum linmot_link link)
{
	uint64_t deadline_us = task_now_us() + START_TIMEOUT_US;
	int ret = 0;

	while (ret == 0 && drive->link < link)
		ret = task_wait(&drive->changed, deadline_us);
	if (ret == -ETIMEDOUT)
		return fail(ret, "nothing happened for a minute; restart the drive");
	return ret;
}

static void cancel_batches(const struct drive *drive)
{
	__autorequest struct nl_msg *request = netlink_new(LINMOT_CMD_MAILBOX_CANCEL, NULL,
							   drive->name);

	netlink_request(request, NULL, NULL);
}

static int identify(struct drive *drive)
{
	int ret;

	if (drive->inherited)
		cancel_batches(drive);
	drive->model = (struct drive_model){};
	ret = run_hook(drive, "checking its identity", drive->bus->type->identify) ?: task_check();
	if (ret == 0) {
		drive->identified = true;
		drive_notify(drive);
	}
	return ret;
}

static int configure(struct drive *drive)
{
	const struct bus_type *type = drive->bus->type;
	struct map map = { .traits = drive->config->traits };
	int ret;

	drive_step(drive, "configuring it");
	ret = type->configure(drive, &map);
	if (ret == 0 && drive->config->stop == STOP_MODE_ABORT &&
	    map_has(&map, LINMOT_FIELD_DS402_CONTROL)) {
		drive_step(drive, "making its quick stop hold the axis");
		ret = mailbox_sdo_write(drive, DS402_QUICK_STOP_OPTION, 0,
					DS402_QUICK_STOP_AND_HOLD, 2);
	}
	if (ret < 0)
		return ret;
	drive_step(drive, "starting the cyclic exchange");
	ret = send_start(drive, &map);
	ret = ret ?: run_hook(drive, "starting the cyclic exchange", type->starting);
	ret = ret ?: wait_for_link(drive, LINMOT_LINK_EXCHANGING);
	return ret ?: run_hook(drive, "checking its cyclic data", type->exchanging);
}

static int check_extensions(struct drive *drive)
{
	int ret = 0;

	for (size_t i = 0; ret == 0 && extensions[i]; i++)
		ret = run_hook(drive, "checking its settings", extensions[i]->admit);
	return ret;
}

/* Logs the failure. Returns -ECANCELED instead if the drive's loss is its cause. */
static int report(struct drive *drive, int error)
{
	struct failure saved;

	if (task_check())
		return -ECANCELED;
	fail_context(error, "cannot start: %s", drive->step);
	saved = *failure_current();
	/* The mailbox can learn of a loss before its event arrives. */
	if ((error == -ENOLINK || error == -ESTALE) && task_sleep_us(SETTLE_US) < 0)
		return -ECANCELED;
	if (drive_set_problem(drive, LOG_ERR, saved.text))
		drive_report(drive, CHANGE_IDENTITY);
	drive_step(drive, "waiting to try again");
	drive->retry_us = task_now_us() + task_backoff_us(&drive->failures);
	return 0;
}

/* Repeats @attempt within the session. Between tries the lock is free, for mending the drive. */
static int keep_trying(struct drive *drive, int (*attempt)(struct drive *drive))
{
	for (;;) {
		int ret = attempt(drive);

		if (ret == 0 || report(drive, ret) < 0)
			return task_check();
		drive_unlock(drive);
		if (task_wait(&drive->unlocked, drive->retry_us) == 0)
			task_sleep_us(SETTLE_US);
		ret = task_check() ?: drive_lock_first(drive);
		if (ret < 0)
			return ret;
	}
}

/* Programs that are told of the drive must find it online in the image too. */
static int wait_for_image(struct drive *drive)
{
	uint64_t deadline_us = task_now_us() + IMAGE_TIMEOUT_US;
	struct linmot_input sample;
	int ret;

	drive_step(drive, "reading its process image");
	do
		ret = drive_wait_sample(drive, &sample, deadline_us);
	while (ret == 0 && sample.link != LINMOT_LINK_ONLINE);
	return ret;
}

static int bring_online(struct drive *drive)
{
	__autorequest struct nl_msg *request = netlink_new(LINMOT_CMD_DRIVE_ADMIT, NULL,
							   drive->name);
	int ret = identify(drive) ?: configure(drive);

	ret = ret ?: keep_trying(drive, check_extensions);
	ret = ret ?: request_in_session(drive, request);
	ret = ret ?: wait_for_link(drive, LINMOT_LINK_ONLINE);
	return ret ?: keep_trying(drive, wait_for_image);
}

static int adopt(struct drive *drive)
{
	int ret = identify(drive) ?: run_hook(drive, "adopting it", drive->bus->type->adopt);

	ret = ret ?: wait_for_image(drive);
	for (size_t i = 0; ret == 0 && extensions[i]; i++)
		ret = run_hook(drive, "adopting it", extensions[i]->adopt);
	return ret;
}

static void announce(struct drive *drive, bool adopted)
{
	drive->ready = true;
	drive->failures = 0;
	drive->retry_us = 0;
	free(drive->problem);
	drive->problem = NULL;
	log_drive(LOG_INFO, drive, "online%s%s%s", drive->model.name[0] ? ", " : "",
		  drive->model.name, adopted ? ", adopted as it ran" : "");
	drive_report(drive, CHANGE_LINK);
	status_update(drive, 0);
	drive_notify(drive);
}

static int sleep_until(uint64_t deadline_us)
{
	uint64_t now_us = task_now_us();

	return deadline_us > now_us ? task_sleep_us(deadline_us - now_us) : task_check();
}

static void run_start(void *data)
{
	struct drive *drive = data;
	bool adopting = drive->link == LINMOT_LINK_ONLINE;
	int ret;

	if (!adopting && drive->link != LINMOT_LINK_FOUND) {
		/* An earlier daemon got half way. */
		if (!task_check())
			drive_drop(drive, NULL);
		return;
	}
	drive_step(drive, "waiting to try again");
	if (sleep_until(drive->retry_us) < 0 || drive_lock_first(drive) < 0)
		return;
	/* A drive that runs is never dropped for the daemon's own trouble. */
	ret = adopting ? keep_trying(drive, adopt) : bring_online(drive);
	if (drive->lock.holder == task_current())
		drive_unlock(drive);
	/* Some buses learn more of it with each step. */
	drive_report(drive, CHANGE_IDENTITY);
	if (ret == 0 && !task_check())
		announce(drive, adopting);
	else if (report(drive, ret) == 0 && sleep_until(drive->retry_us) == 0)
		while (drive_drop(drive, NULL) == -ENOMEM && task_sleep_us(SETTLE_US) == 0)
			;
}

void start_begin(struct drive *drive)
{
	int ret = task_start(&drive->start, drive, run_start, drive);

	if (ret < 0) {
		drive_set_problem(drive, LOG_ERR, "cannot start: out of memory");
		drive->in_kernel = false;
		drive->link = LINMOT_LINK_ABSENT;
		drive->bus->establish_due = true;
	}
}
