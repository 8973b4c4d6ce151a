// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/manager.h"

#include <errno.h>
#include <string.h>

#include "core/drive_private.h"
#include "core/extension.h"
#include "core/failure.h"
#include "core/image.h"
#include "core/log.h"
#include "core/offload.h"
#include "core/scan.h"
#include "formats/input.h"

#define STOP_POLL_US (5 * US_PER_MS)
/* Beyond the longest stop_timeout, after which the kernel gives the drive up. */
#define STOP_WAIT_US (13 * US_PER_S)

static struct {
	struct config *config;
	struct task *sync;
	struct condition sync_wanted;
	struct condition loaded;
	bool loading;
	bool sync_due;
	bool module_missing;
	bool stopping;
} manager;

const struct config *manager_config(void)
{
	return manager.config;
}

/* One of the kernel's objects that an earlier configuration asked for. */
struct leftover {
	char name[LINMOT_NAME_SIZE];
	bool owned;
};

static int find_leftover(const struct netlink_message *message, void *data)
{
	bool is_drive = message->attributes[LINMOT_A_DRIVE];
	const char *name = netlink_string(message, is_drive ? LINMOT_A_DRIVE : LINMOT_A_BUS);
	const struct drive *drive = is_drive ? drive_find(name) : NULL;
	const struct bus *bus = is_drive ? NULL : bus_find(name);
	uint64_t cookie = netlink_u64(message, LINMOT_A_COOKIE);
	struct leftover *leftover = data;

	if (!config_is_cookie(cookie) || (drive && drive->config->cookie == cookie) ||
	    (bus && bus->config->cookie == cookie))
		return 0;
	/* Those with an owner go first: they may be moving. */
	if (!leftover->owned) {
		snprintf(leftover->name, sizeof(leftover->name), "%s", name);
		leftover->owned = message->attributes[LINMOT_A_OWNER];
	}
	return 0;
}

/* The kernel would do this too, but would keep the loop waiting meanwhile. */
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
	int ret = netlink_request(dump, find_leftover, &leftover);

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
	/* Its last events must be read before a successor of the same name could take them. */
	return netlink_request(request, NULL, NULL) ?: task_sleep_us(US_PER_MS) ?: 1;
}

static int sync_kernel(void)
{
	int ret = netlink_attach();
	struct bus *bus;

	if (ret < 0)
		return ret;
	manager.module_missing = false;
	do
		ret = remove_leftover(true) ?: remove_leftover(false);
	while (ret > 0);
	if (ret == 0)
		TAILQ_FOREACH(bus, &buses, entry)
			bus_establish(bus);
	return ret;
}

static void run_sync(void *data)
{
	unsigned int failures = 0;
	int ret;

	do {
		manager.sync_due = false;
		ret = task_check() ?: sync_kernel();
		if (ret == -ECANCELED)
			return;
		if (ret < 0 && !failures && !manager.module_missing)
			log_line(LOG_ERR, "%s", failure_text(ret));
		manager.module_missing = ret == -ENOLINK;
		/* Asking for a module has it loaded, so that is not repeated for long. */
		if (manager.module_missing && failures == 3)
			ret = 0;
		if (ret < 0 && !manager.sync_due)
			task_wait(&manager.sync_wanted, task_now_us() + task_backoff_us(&failures));
	} while (ret < 0 || manager.sync_due);
}

static int request_sync(void)
{
	if (manager.stopping)
		return 0;
	manager.sync_due = true;
	condition_signal(&manager.sync_wanted);
	return manager.sync ? 0 : task_start(&manager.sync, NULL, run_sync, NULL);
}

static void on_changed(bool module_gone)
{
	struct bus *bus;

	if (!module_gone) {
		TAILQ_FOREACH(bus, &buses, entry)
			scan_abandon(bus);
		request_sync();
		return;
	}
	log_line(LOG_ERR, "the kernel module was unloaded; run `modprobe linmot`");
	manager.module_missing = true;
	task_cancel(manager.sync);
	manager.sync = NULL;
	TAILQ_FOREACH(bus, &buses, entry)
		bus_forget(bus);
}

static void on_event(const struct netlink_message *event)
{
	struct drive *drive = drive_find(netlink_string(event, LINMOT_A_DRIVE));
	struct bus *bus = bus_find(netlink_string(event, LINMOT_A_BUS));

	if (manager.stopping)
		return;
	if (drive && drive->bus == bus)
		drive_on_event(drive, event);
	else if (bus && !event->attributes[LINMOT_A_DRIVE])
		bus_on_event(bus, event);
}

static const struct bus_config *same_bus(const struct config *file, const struct bus *bus)
{
	const struct bus_config *config;

	STAILQ_FOREACH(config, &file->buses, entry)
		if (strcmp(config->name, bus->name) == 0 && config->cookie == bus->config->cookie)
			return config;
	return NULL;
}

static const struct drive_config *same_drive(const struct bus_config *bus,
					     const struct drive *drive)
{
	const struct drive_config *config;

	STAILQ_FOREACH(config, &bus->drives, entry)
		if (strcmp(config->name, drive->name) == 0 &&
		    config->cookie == drive->config->cookie)
			return config;
	return NULL;
}

static void remove_changed(const struct config *file)
{
	struct drive *drive, *next_drive;
	struct bus *bus, *next_bus;

	for (bus = TAILQ_FIRST(&buses); bus; bus = next_bus) {
		const struct bus_config *config = same_bus(file, bus);

		next_bus = TAILQ_NEXT(bus, entry);
		for (drive = TAILQ_FIRST(&bus->drives); config && drive; drive = next_drive) {
			next_drive = TAILQ_NEXT(drive, entry);
			if (!same_drive(config, drive))
				drive_remove(drive);
		}
		if (!config)
			bus_remove(bus);
	}
}

static int check_kept(const struct drive *drive, const struct drive_config *config)
{
	int ret = 0;

	for (size_t i = 0; ret == 0 && extensions[i]; i++)
		if (extensions[i]->check_reload)
			ret = extensions[i]->check_reload(drive, config);
	return ret;
}

static int check_reload(const struct config *file)
{
	const struct drive_config *config;
	const struct bus_config *bus;
	int ret = 0;

	STAILQ_FOREACH(bus, &file->buses, entry) {
		STAILQ_FOREACH(config, &bus->drives, entry) {
			const struct drive *drive = drive_find(config->name);

			if (ret == 0 && drive && drive->config->cookie == config->cookie)
				ret = check_kept(drive, config);
		}
	}
	return ret;
}

static int update_drive(struct drive *drive, const struct drive_config *config, struct config *file)
{
	int ret = drive_set_config(drive, config, file);

	for (size_t i = 0; ret == 0 && extensions[i]; i++)
		if (extensions[i]->reloaded)
			ret = extensions[i]->reloaded(drive);
	return ret;
}

static int add_bus(struct config *file, const struct bus_config *bus_config)
{
	struct bus *bus = bus_find(bus_config->name);
	int ret = bus ? 0 : bus_new(bus_config, file, &bus);
	const struct drive_config *config;

	STAILQ_FOREACH(config, &bus_config->drives, entry) {
		struct drive *drive = drive_find(config->name);

		if (ret == 0 && !drive)
			ret = drive_new(bus, config, file);
		else if (ret == 0 && drive->config->extension_cookie != config->extension_cookie)
			ret = update_drive(drive, config, file);
	}
	return ret;
}

static int apply(struct config *file)
{
	const struct bus_config *config;
	int ret = 0;

	config_unref(manager.config);
	manager.config = file;
	remove_changed(file);
	STAILQ_FOREACH(config, &file->buses, entry)
		ret = ret ?: add_bus(file, config);
	return ret ?: request_sync();
}

int manager_start(struct config *config)
{
	static const struct netlink_handlers handlers = { .event = on_event,
							  .changed = on_changed };

	return netlink_open(&handlers) ?: apply(config_ref(config));
}

static int load_again(void *config)
{
	const char *path = manager.config->path;
	int ret = input_refuse_pipe(path);

	return ret ? fail_context(ret, "%s", path) : config_load(path, config);
}

/* One at a time, so that the newest file wins, and manager.config stays while a worker reads it. */
static int load_in_turn(struct config **config)
{
	int ret = 0;

	while (ret == 0 && manager.loading)
		ret = task_wait(&manager.loaded, TASK_FOREVER);
	if (ret < 0)
		return ret;
	manager.loading = true;
	ret = offload(load_again, config);
	manager.loading = false;
	condition_signal(&manager.loaded);
	if (ret < 0 || !manager.stopping)
		return ret;
	config_unref(*config);
	return -ECANCELED;
}

static int reload(void)
{
	struct config *config;
	int ret = load_in_turn(&config);

	if (ret == -ENOMEM || ret == -ECANCELED)
		return ret;
	/* Whatever is wrong with the file, it is not the caller's argument or permission. */
	if (ret < 0)
		return fail(-EILSEQ, "%s", failure_text(ret));
	ret = check_reload(config);
	if (ret == 0)
		return apply(config);
	config_unref(config);
	return ret;
}

int manager_reload(void)
{
	int ret = reload();

	if (ret < 0)
		log_line(LOG_ERR, "not reloaded: %s", failure_text(ret));
	else
		log_line(LOG_INFO, "reloaded %s", manager.config->path);
	return ret;
}

void manager_stop(void)
{
	manager.stopping = true;
	task_cancel_all();
}

void manager_release(void)
{
	while (!TAILQ_EMPTY(&buses))
		bus_remove(TAILQ_FIRST(&buses));
	while (task_count() && sd_event_run(task_loop(), US_PER_S) > 0)
		;
	image_close();
	netlink_close();
	config_unref(manager.config);
	manager.config = NULL;
}
