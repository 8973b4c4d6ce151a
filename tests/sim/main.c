// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "canopen/canopen.h"
#include "core/control.h"
#include "devicenet/devicenet.h"
#include "powerlink/front.h"
#include "profinet/profinet.h"

#define EXIT_USAGE 2

static const struct sim_front *const fronts[] = {
	&sim_powerlink_front,
	&sim_canopen_front,
	&sim_devicenet_front,
	&sim_profinet_front,
};

static const char usage[] =
	"Usage: linmot-sim serve BUS INTERFACE [FLAG...] NAME:ADDRESS:MODEL[,OPTION...]...\n"
	"       linmot-sim ctl NAME VERB [ARGUMENT...]\n"
	"       linmot-sim --version\n"
	"\n"
	"Simulates LinMot drives on the far end of a veth or vcan link.\n"
	"\n"
	"BUS      powerlink, canopen, devicenet or profinet\n"
	"FLAG     --background     return once the drives are powered\n"
	"         --priority=N     run with real-time priority N\n"
	"MODEL    E1100 B1100 E1200 E1250 E1400 E1450 C1250 C1450 A1100 C1100\n"
	"OPTION   fast homed off ds402 foreign unforced position=MM serial=N\n"
	"         force-on=BITS stream-slack=N\n"
	"         boot=TIME flash=TIME homing=TIME, and those of the bus;\n"
	"           linmot-sim(1) has those that choose what a drive does where manuals are silent\n"
	"\n"
	"VERB     show [KEY...]                     the drive's own view\n"
	"         wait KEY=VALUE... [--timeout=10s] also != < <= > >=\n"
	"         mark                              zero the counts, forget the last stop\n"
	"         record start [ROWS] | stop | dump [cycles|events]\n"
	"         param UPID [VALUE] | memory | clear-curves\n"
	"         power-off | power-on | power-cycle | swap MODEL [OPTION...]\n"
	"         set OPTION... | error CODE [TEXT] | warn BITS | trigger 0|1\n"
	"         fault FAULT | heal | quit\n"
	"FAULT    lose|double|late|reorder|cut [in|out] [cyclic|acyclic] [delay=TIME] [WHEN]\n"
	"         wrong-answer [WHEN] | wrong-value [WHEN] | slow [delay=TIME]\n"
	"         silent | unplug | deaf [mask=BITS] | blocked\n"
	"         twin | second-master | flood [rate=PER_SECOND]\n"
	"WHEN     [count=N] [skip=N] [every=N] [percent=N] [seed=N]\n"
	"TIME     a number with us, ms or s\n";

struct service {
	struct sim_bus *bus;
	bool background;
	int64_t priority;
	int ready_fd;
};

static int parse_flag(struct service *service, char *flag)
{
	const struct sim_front *front = service->bus->front;
	char *value = flag + strlen("--");
	const char *key = strsep(&value, "=");
	int err = -ENOENT;

	if (!strcmp(key, "background") && !value) {
		service->background = true;
		return 0;
	}
	if (!strcmp(key, "priority"))
		err = sim_parse_int(value, 0, 99, &service->priority);
	else if (front->bus_option)
		err = front->bus_option(service->bus, key, value);
	if (err)
		sim_log("%s flag --%s; see linmot-sim --help",
			err == -ENOENT ? "unknown" : "bad value for the", key);
	return err;
}

/* The parent waits here, and ends with the child's verdict on the start. */
static int detach(struct service *service)
{
	int fds[2];
	char ready;
	pid_t pid;

	if (pipe2(fds, O_CLOEXEC))
		return -errno;
	pid = fork();
	if (pid < 0)
		return -errno;
	if (pid) {
		close(fds[1]);
		_exit(read(fds[0], &ready, 1) == 1 ? EXIT_SUCCESS : EXIT_FAILURE);
	}
	close(fds[0]);
	service->ready_fd = fds[1];
	setsid();
	return 0;
}

/* Lets go of pipes, so that whoever reads the caller's output does not wait for this process. */
static int announce_ready(struct service *service)
{
	int null = open("/dev/null", O_RDWR | O_CLOEXEC);

	if (null < 0)
		return -errno;
	dup2(null, STDIN_FILENO);
	dup2(null, STDOUT_FILENO);
	if (lseek(STDERR_FILENO, 0, SEEK_CUR) < 0 && !isatty(STDERR_FILENO))
		dup2(null, STDERR_FILENO);
	close(null);
	if (write(service->ready_fd, "", 1) < 0)
		return -errno;
	close(service->ready_fd);
	return 0;
}

static void end_on_signal(struct sim_watch *watch)
{
	sim_loop_quit();
}

static int watch_signals(void)
{
	static struct sim_watch watch = { .readable = end_on_signal };
	sigset_t signals;

	sigemptyset(&signals);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	watch.fd = signalfd(-1, &signals, SFD_CLOEXEC);
	return watch.fd < 0 ? -errno : sim_watch_add(&watch);
}

static int become_real_time(int priority)
{
	const struct sched_param param = { .sched_priority = priority };

	if (mlockall(MCL_CURRENT) || sched_setscheduler(0, SCHED_FIFO, &param))
		return -errno;
	return 0;
}

static int check(int err, const char *what)
{
	if (err)
		sim_log("cannot %s: %s", what, strerror(-err));
	return err;
}

static int run_drives(struct service *service, int argc, char **argv)
{
	int err = 0;

	for (int i = 0; i < argc && !err; i++)
		if (strncmp(argv[i], "--", 2) != 0)
			err = sim_bus_add(service->bus, argv[i], NULL);
	if (!err)
		err = sim_server_open(service->bus);
	if (err)
		return err;

	if (service->priority)
		err = check(become_real_time((int)service->priority), "take a real-time priority");
	if (!err && service->background)
		err = check(announce_ready(service), "go to the background");
	if (!err)
		err = check(sim_loop_run(), "wait for events");
	sim_server_close();
	return err;
}

static int run_bus(struct service *service, int argc, char **argv)
{
	struct sim_bus *bus = service->bus;
	struct sim_node *node;
	int err;

	if ((service->background && check(detach(service), "fork")) ||
	    check(sim_loop_init(), "make the event loop") ||
	    check(watch_signals(), "watch signals"))
		return EXIT_FAILURE;
	err = bus->front->open(bus);
	if (err) {
		sim_log("cannot serve %s on %s: %s", bus->front->name, bus->interface,
			strerror(-err));
		return EXIT_FAILURE;
	}
	err = run_drives(service, argc, argv);
	sim_for_each_node(node, bus)
		sim_drive_power_off(node->drive);
	bus->front->close(bus);
	return err ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int serve(const char *type, const char *interface, int argc, char **argv)
{
	struct service service = { 0 };
	int status = EXIT_USAGE;
	int drives = 0;
	int err = 0;

	for (size_t i = 0; i < ARRAY_SIZE(fronts); i++)
		if (!strcmp(type, fronts[i]->name))
			service.bus = sim_bus_new(fronts[i], interface);
	if (!service.bus) {
		sim_log("unknown bus \"%s\"; see linmot-sim --help", type);
		return EXIT_USAGE;
	}

	for (int i = 0; i < argc && !err; i++) {
		if (strncmp(argv[i], "--", 2) != 0)
			drives++;
		else
			err = parse_flag(&service, argv[i]);
	}
	if (!err && !drives)
		sim_log("no drive is given; add one like axis1:1:C1250");
	else if (!err)
		status = run_bus(&service, argc, argv);
	sim_bus_free(service.bus);
	return status;
}

int main(int argc, char **argv)
{
	if (argc >= 4 && !strcmp(argv[1], "serve"))
		return serve(argv[2], argv[3], argc - 4, argv + 4);
	if (argc >= 4 && !strcmp(argv[1], "ctl"))
		return sim_client_main(argc - 2, argv + 2);
	if (argc == 2 && (!strcmp(argv[1], "--help") || !strcmp(argv[1], "-h"))) {
		fputs(usage, stdout);
		return EXIT_SUCCESS;
	}
	if (argc == 2 && !strcmp(argv[1], "--version")) {
		puts("linmot-sim " LINMOT_PACKAGE_VERSION);
		return EXIT_SUCCESS;
	}
	fputs(usage, stderr);
	return EXIT_USAGE;
}
