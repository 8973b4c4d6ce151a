// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/manager.h"

#include <errno.h>
#include <linmot.h>
#include <string.h>

#include "base/failure.h"
#include "base/log.h"
#include "base/offload.h"
#include "core/image.h"
#include "core/leftover.h"
#include "core/life.h"
#include "core/mailbox.h"
#include "core/scan.h"
#include "core/status.h"
#include "formats/input.h"

#define SPARED_POLL_US (250 * US_PER_MS)

static struct {
	struct task *sync;
	struct condition sync_wanted;
	struct condition loaded;
	bool loading;
	bool sync_due;
	bool module_missing;
	bool stopping;
} manager;

static int sync_kernel(void)
{
	int ret = netlink_attach();
	struct bus *bus;

	if (ret < 0)
		return ret;
	manager.module_missing = false;
	ret = leftovers_remove();
	if (ret == 0)
		TAILQ_FOREACH(bus, &buses, entry)
			bus_establish(bus);
	return ret;
}

/* The daemon gets no events of a drive that it has not adopted. */
static void watch_spared(void)
{
	while (!manager.sync_due && leftovers_spared() && !task_check()) {
		task_wait(&manager.sync_wanted, task_now_us() + SPARED_POLL_US);
		manager.sync_due |= leftovers_released();
	}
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
		if (ret == 0)
			watch_spared();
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
	leftovers_forget();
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
	if (bus && bus->establish_due)
		bus_establish(bus);
}

/* What is not in the kernel yet may find a leftover there that only the new file's cookie fits. */
static bool is_same(const struct config_cookie *a, const struct config_cookie *b, bool in_kernel)
{
	return in_kernel ? a->effective == b->effective : a->given == b->given;
}

static const struct bus_config *same_bus(const struct config *file, const struct bus *bus)
{
	const struct bus_config *config;

	STAILQ_FOREACH(config, &file->buses, entry)
		if (strcmp(config->name, bus->name) == 0 &&
		    is_same(&config->cookie, &bus->config->cookie, bus->in_kernel))
			return config;
	return NULL;
}

static const struct drive_config *same_drive(const struct bus_config *bus,
					     const struct drive *drive)
{
	const struct drive_config *config;

	STAILQ_FOREACH(config, &bus->drives, entry)
		if (strcmp(config->name, drive->name) == 0 &&
		    is_same(&config->cookie, &drive->config->cookie, drive->in_kernel))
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

/* Fails if @drive is switched on, and would be removed to be made anew as @config says. */
static int check_remade(struct drive *drive, const struct drive_config *config)
{
	const struct drive_config *old = drive->config;
	const struct config_section *section = config->section;
	struct drive_status status;
	const char *key;

	status_read(drive, &status);
	if (status.main_state < LINMOT_STATE_HARDWARE_TEST)
		return 0;

	if (strcmp(old->name, config->name) != 0) {
		key = NULL;
	} else if (strcmp(old->bus->name, config->bus->name) != 0) {
		key = "bus";
	} else if (old->bus->cookie.effective != config->bus->cookie.effective) {
		section = config->bus->section;
		key = config_changed_key(old->bus->section, section);
	} else {
		/* It is the only file whose content is part of a cookie. */
		key = config_changed_key(old->section, section) ?: "gsdml";
	}
	config_fail(
		section, key,
		"%s is switched on, and the change of %s would switch it off; run `linmotctl disable %s` first, or undo the change",
		drive->name, key ?: "its name", drive->name);
	return fail(-EBADFD, "%s", failure_text(-EINVAL));
}

static int check_drive(struct drive *drive, const struct config *file)
{
	const struct config_cookie *cookie = &drive->config->cookie;
	const struct drive_config *config = config_successor(file, drive->name, cookie->effective);

	if (!config)
		return 0;
	if (strcmp(config->name, drive->name) == 0 && config->cookie.effective == cookie->effective)
		return check_kept(drive, config);
	return check_remade(drive, config);
}

static int check_reload(const struct config *file)
{
	int ret = leftovers_check(file);
	struct drive *drive;
	struct bus *bus;

	TAILQ_FOREACH(bus, &buses, entry)
		TAILQ_FOREACH(drive, &bus->drives, entry)
			ret = ret ?: check_drive(drive, file);
	return ret;
}

static int update_drive(struct drive *drive, struct drive_config *config, struct config *file)
{
	int ret;

	/* The kernel's drive may stem from a file that gave other defaults. */
	config->cookie = drive->config->cookie;
	ret = drive_set_config(drive, config, file);
	for (size_t i = 0; ret == 0 && extensions[i]; i++)
		if (extensions[i]->reloaded)
			ret = extensions[i]->reloaded(drive);
	return ret;
}

static int add_bus(struct config *file, const struct bus_config *bus_config)
{
	struct bus *bus = bus_find(bus_config->name);
	int ret = bus ? 0 : bus_new(bus_config, file, &bus);
	struct drive_config *config;

	STAILQ_FOREACH(config, &bus_config->drives, entry) {
		struct drive *drive = drive_find(config->name);

		if (ret == 0 && !drive)
			ret = drive_new(bus, config, file);
		else if (ret == 0 &&
			 drive->config->extension_cookie.given != config->extension_cookie.given)
			ret = update_drive(drive, config, file);
	}
	return ret;
}

static int apply(struct config *file)
{
	const struct bus_config *config;
	int ret = 0;

	config_unref(current_config);
	current_config = file;
	remove_changed(file);
	STAILQ_FOREACH(config, &file->buses, entry)
		ret = ret ?: add_bus(file, config);
	return ret ?: request_sync();
}

int manager_start(struct config *config)
{
	static const struct netlink_handlers handlers = { .event = on_event,
							  .changed = on_changed,
							  .batch = mailbox_received };

	return netlink_open(&handlers) ?: apply(config_ref(config));
}

static int load_again(void *config)
{
	const char *path = current_config->path;
	int ret = input_refuse_pipe(path);

	return ret ? fail_context(ret, "%s", path) : config_load(path, config);
}

/* One at a time, so that the newest file wins, and current_config stays while a worker reads it. */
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
		log_line(LOG_INFO, "reloaded %s", current_config->path);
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
	leftovers_forget();
	image_close();
	netlink_close();
	config_unref(current_config);
	current_config = NULL;
}
