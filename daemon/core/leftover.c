// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/leftover.h"

#include <errno.h>
#include <linmot.h>
#include <net/if.h>
#include <string.h>

#include "base/failure.h"
#include "base/log.h"
#include "core/image.h"
#include "core/netlink.h"

#define STOP_POLL_US (5 * US_PER_MS)
/* Beyond the longest stop_timeout, after which the kernel gives the drive up. */
#define STOP_WAIT_US (13 * US_PER_S)

struct leftover {
	char name[LINMOT_NAME_SIZE];
	bool owned;
};

struct spared {
	struct leftover drive;
	uint64_t cookie;
	char bus[LINMOT_NAME_SIZE];
	char interface[IFNAMSIZ]; /* empty unless the bus is a leftover too */

	SLIST_ENTRY(spared) entry;
};

static SLIST_HEAD(, spared) spared_drives;

void leftovers_forget(void)
{
	struct spared *spared;

	while ((spared = SLIST_FIRST(&spared_drives))) {
		SLIST_REMOVE_HEAD(&spared_drives, entry);
		free(spared);
	}
}

static int look(const char *name, struct linmot_input *sample, struct linmot_state *state)
{
	struct linmot_layout layout;
	int ret = image_samples(name, sample, 1);

	ret = ret < 0 ? ret : image_layout(name, &layout);
	if (ret == 0)
		linmot_state_decode(layout.fields, sample, state);
	return ret;
}

static bool is_on(const struct leftover *drive)
{
	struct linmot_input sample;
	struct linmot_state state;

	if (look(drive->name, &sample, &state))
		return drive->owned;
	return state.online && state.main_state >= LINMOT_STATE_HARDWARE_TEST;
}

static int find_drive(const struct netlink_message *message, void *data)
{
	struct leftover found = { .owned = message->attributes[LINMOT_A_OWNER] }, *next = data;
	uint64_t cookie = netlink_u64(message, LINMOT_A_COOKIE);
	const struct drive *drive;
	struct spared *spared;

	snprintf(found.name, sizeof(found.name), "%s", netlink_string(message, LINMOT_A_DRIVE));
	drive = drive_find(found.name);
	if (!config_is_cookie(cookie) ||
	    (drive && config_cookie_matches(&drive->config->cookie, cookie)))
		return 0;
	if (!config_successor(current_config, found.name, cookie) || !is_on(&found)) {
		/* Those with an owner go first: they may be moving. */
		if (!next->owned)
			*next = found;
		return 0;
	}
	spared = malloc(sizeof(*spared));
	if (!spared)
		return -ENOMEM;
	*spared = (struct spared){ .drive = found, .cookie = cookie };
	snprintf(spared->bus, sizeof(spared->bus), "%s", netlink_string(message, LINMOT_A_BUS));
	SLIST_INSERT_HEAD(&spared_drives, spared, entry);
	return 0;
}

static int find_bus(const struct netlink_message *message, void *data)
{
	const char *name = netlink_string(message, LINMOT_A_BUS);
	uint64_t cookie = netlink_u64(message, LINMOT_A_COOKIE);
	const struct bus *bus = bus_find(name);
	struct leftover *next = data;
	struct spared *spared;
	bool needed = false;

	if (!config_is_cookie(cookie) ||
	    (bus && config_cookie_matches(&bus->config->cookie, cookie)))
		return 0;
	SLIST_FOREACH(spared, &spared_drives, entry)
	{
		if (strcmp(spared->bus, name) != 0)
			continue;
		snprintf(spared->interface, sizeof(spared->interface), "%s",
			 netlink_string(message, LINMOT_A_INTERFACE));
		needed = true;
	}
	if (!needed)
		snprintf(next->name, sizeof(next->name), "%s", name);
	return 0;
}

/* The kernel would do this too, but an older module would keep the loop waiting meanwhile. */
static int stop_leftover(const char *name)
{
	__autorequest struct nl_msg *request = netlink_new(LINMOT_CMD_DRIVE_STOP, NULL, name);
	uint64_t begin_us = task_now_us();
	struct linmot_input sample;
	int ret = 0;

	if (netlink_request(request, NULL, NULL) < 0)
		return 0;
	while (ret == 0 && task_now_us() < begin_us + STOP_WAIT_US &&
	       image_samples(name, &sample, 1) > 0 &&
	       (sample.flags & LINMOT_INPUT_STOPPING || sample.time_ns / 1000 < begin_us))
		ret = task_sleep_us(STOP_POLL_US);
	return ret;
}

/* Returns 1 if there was one to remove. */
static int remove_leftover(bool drive)
{
	__autorequest struct nl_msg *dump =
		netlink_new(drive ? LINMOT_CMD_DRIVE_GET : LINMOT_CMD_BUS_GET, NULL, NULL);
	__autorequest struct nl_msg *request = NULL;
	struct leftover leftover = {};
	int ret = netlink_request(dump, drive ? find_drive : find_bus, &leftover);

	if (ret < 0 || !leftover.name[0])
		return ret;
	ret = leftover.owned ? stop_leftover(leftover.name) : 0;
	if (ret < 0)
		return ret;
	log_line(LOG_INFO, "removing %s %s, which the configuration has changed or dropped",
		 drive ? "drive" : "bus", leftover.name);
	image_close();
	request = drive ? netlink_new(LINMOT_CMD_DRIVE_DEL, NULL, leftover.name) :
			  netlink_new(LINMOT_CMD_BUS_DEL, leftover.name, NULL);
	ret = netlink_request(request, NULL, NULL);
	/* Its last events must be read before a successor of the same name could take them. */
	return (ret == -ENODEV ? 0 : ret) ?: task_sleep_us(US_PER_MS) ?: 1;
}

int leftovers_remove(void)
{
	const struct spared *spared;
	int ret;

	do {
		leftovers_forget();
		ret = remove_leftover(true) ?: remove_leftover(false);
	} while (ret > 0);
	SLIST_FOREACH(spared, &spared_drives, entry)
	log_line(LOG_WARNING, "%s is switched on, and runs on with its earlier configuration; %s",
		 spared->drive.name, LEFTOVER_REMEDY);
	return ret;
}

bool leftovers_spared(void)
{
	return !SLIST_EMPTY(&spared_drives);
}

bool leftovers_released(void)
{
	const struct spared *spared;

	SLIST_FOREACH(spared, &spared_drives, entry)
	if (!is_on(&spared->drive))
		return true;
	return false;
}

const char *leftover_of(const struct drive *drive)
{
	const struct spared *spared;

	if (drive->in_kernel)
		return NULL;
	SLIST_FOREACH(spared, &spared_drives, entry)
	if (strcmp(spared->drive.name, drive->name) == 0 ||
	    (!drive_find(spared->drive.name) &&
	     config_cookie_matches(&drive->config->cookie, spared->cookie)))
		return spared->drive.name;
	return NULL;
}

int leftover_wait_stopped(const struct drive *drive, bool off)
{
	uint64_t begin_us = task_now_us();
	struct linmot_input sample;
	struct linmot_state state;
	const char *name;

	/* It is spared no longer once it is off. */
	while ((name = leftover_of(drive))) {
		int ret = look(name, &sample, &state);

		if (ret)
			return ret;
		if (sample.flags & LINMOT_INPUT_STOP_IGNORED ||
		    task_now_us() > begin_us + STOP_WAIT_US)
			return fail(-ETIMEDOUT, "the drive did not come to rest; switch it off");
		if (sample.time_ns / 1000 >= begin_us && !(sample.flags & LINMOT_INPUT_STOPPING) &&
		    !state.moving && state.main_state != LINMOT_STATE_QUICK_STOP)
			return off && state.enabled ?
				       fail(-EBUSY, "the axis is stopped and holds; %s",
					    LEFTOVER_REMEDY) :
				       0;
		ret = task_sleep_us(STOP_POLL_US);
		if (ret)
			return ret;
	}
	return 0;
}

const char *leftover_blocking(const struct bus *bus)
{
	const struct spared *spared;

	SLIST_FOREACH(spared, &spared_drives, entry)
	if (spared->interface[0] && (strcmp(spared->bus, bus->name) == 0 ||
				     strcmp(spared->interface, bus->config->interface) == 0))
		return spared->drive.name;
	return NULL;
}

int leftovers_check(const struct config *file)
{
	const struct spared *spared;

	SLIST_FOREACH(spared, &spared_drives, entry)
	{
		const char *name = spared->drive.name;
		const struct drive_config *config = config_successor(file, name, spared->cookie);

		if (config && is_on(&spared->drive) &&
		    (strcmp(config->name, name) != 0 ||
		     !config_cookie_matches(&config->cookie, spared->cookie)))
			return fail(-EBADFD,
				    "%s is switched on, and still runs with an earlier file; %s",
				    name, LEFTOVER_REMEDY);
	}
	return 0;
}
