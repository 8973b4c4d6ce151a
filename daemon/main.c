// SPDX-License-Identifier: GPL-2.0-or-later
#include <getopt.h>
#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <sysexits.h>
#include <systemd/sd-daemon.h>

#include "base/failure.h"
#include "base/log.h"
#include "base/task.h"
#include "common/escape.h"
#include "core/manager.h"
#include "dbus/client.h"
#include "dbus/connection.h"

#define DEFAULT_CONFIG "/etc/linmot/linmotd.conf"
#define EXIT_USAGE     2
/* Long enough for a save to flash, after which a drive's software must be started again. */
#define STOP_TIMEOUT_US (120 * US_PER_S)
/* Left to itself, glibc raises this with each large block freed, and then keeps such blocks. */
#define OWN_MAPPING_BYTES (64 * 1024)

static const char usage[] =
	"Usage: linmotd [--config FILE] [--verbose]\n"
	"       linmotd --check FILE\n"
	"\n"
	"Starts LinMot drives on their buses, and offers them on D-Bus as io.linmotd1.\n"
	"\n"
	"  -c, --config FILE  the configuration; the default is " DEFAULT_CONFIG "\n"
	"      --check FILE   say what is wrong with a configuration, and touch no bus\n"
	"  -v, --verbose      log each step\n"
	"      --version\n"
	"  -h, --help\n";

static unsigned int stop_requests;
static struct task *reloader;
static bool reload_due;

static void reload(void *data)
{
	while (reload_due && !task_check()) {
		reload_due = false;
		manager_reload();
	}
}

static int on_signal(sd_event_source *source, const struct signalfd_siginfo *info, void *data)
{
	if (info->ssi_signo != SIGHUP) {
		stop_requests++;
		return 0;
	}
	reload_due = true;
	if (!reloader && task_start(&reloader, NULL, reload, NULL) < 0)
		log_line(LOG_ERR, "not reloaded: memory is short; try again");
	return 0;
}

static int watch_signals(void)
{
	static const int signals[] = { SIGTERM, SIGINT, SIGHUP };
	int ret = 0;
	sigset_t set;

	signal(SIGPIPE, SIG_IGN);
	sigemptyset(&set);
	for (size_t i = 0; ret >= 0 && i < ARRAY_SIZE(signals); i++) {
		sigaddset(&set, signals[i]);
		sigprocmask(SIG_BLOCK, &set, NULL);
		ret = sd_event_add_signal(task_loop(), NULL, signals[i], on_signal, NULL);
	}
	return ret < 0 ? ret : 0;
}

/* Lets each task clean up, unless a second signal says to hurry. */
static void stop(void)
{
	uint64_t deadline_us = task_now_us() + STOP_TIMEOUT_US;

	sd_notify(0, "STOPPING=1");
	clients_refuse_calls();
	manager_stop();
	while (task_count() && stop_requests < 2 && task_now_us() < deadline_us)
		sd_event_run(task_loop(), US_PER_S);
	dbus_close();
	if (!task_count())
		manager_release();
}

/* This and summarize() take the reference to @config. */
static int serve(struct config *config)
{
	int ret = watch_signals() ?: manager_start(config) ?: dbus_open();

	config_unref(config);
	if (ret < 0)
		return ret;
	sd_event_set_watchdog(task_loop(), true);
	log_start_writer();
	while (ret >= 0 && !stop_requests)
		ret = sd_event_run(task_loop(), TASK_FOREVER);
	stop();
	return ret;
}

static int summarize(struct config *config)
{
	const struct drive_config *drive;
	unsigned int buses = 0, drives = 0;
	const struct bus_config *bus;

	STAILQ_FOREACH(bus, &config->buses, entry) {
		buses++;
		STAILQ_FOREACH(drive, &bus->drives, entry)
			drives++;
	}
	linmot_escape_print(stdout, config->path);
	printf(": valid, with %u bus%s and %u drive%s\n", buses, buses == 1 ? "" : "es", drives,
	       drives == 1 ? "" : "s");
	config_unref(config);
	return 0;
}

int main(int argc, char **argv)
{
	static const struct option options[] = {
		{ "config", required_argument, NULL, 'c' },
		{ "check", required_argument, NULL, 'C' },
		{ "verbose", no_argument, NULL, 'v' },
		{ "version", no_argument, NULL, 'V' },
		{ "help", no_argument, NULL, 'h' },
		{},
	};
	const char *path = DEFAULT_CONFIG, *checked = NULL;
	struct config *config;
	int option, ret;

	while ((option = getopt_long(argc, argv, "c:vh", options, NULL)) != -1) {
		switch (option) {
		case 'c':
			path = optarg;
			break;
		case 'C':
			checked = optarg;
			break;
		case 'v':
			log_set_level(LOG_DEBUG);
			break;
		case 'V':
			puts("linmotd " LINMOT_PACKAGE_VERSION);
			return EXIT_SUCCESS;
		case 'h':
			fputs(usage, stdout);
			return EXIT_SUCCESS;
		default:
			return EXIT_USAGE;
		}
	}
	if (optind < argc) {
		log_line(LOG_ERR, "'%s' is no option; see `linmotd --help`", argv[optind]);
		return EXIT_USAGE;
	}
#ifdef M_MMAP_THRESHOLD
	mallopt(M_MMAP_THRESHOLD, OWN_MAPPING_BYTES);
#endif
	ret = config_load(checked ?: path, &config);
	if (ret < 0) {
		log_line(LOG_ERR, "%s", failure_text(ret));
		return checked ? EXIT_FAILURE : EX_CONFIG;
	}
	ret = checked ? summarize(config) : serve(config);
	if (ret < 0)
		log_line(LOG_ERR, "%s", failure_text(ret));
	log_flush();
	return ret < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}
