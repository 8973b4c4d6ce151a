// SPDX-License-Identifier: GPL-2.0-or-later
/* Where a bus's thread and interrupts run, and how fast those processors wake. */
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <sched.h>
#include <stdarg.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "linmotctl/doctor/doctor.h"

#define CPU_PATH	"/sys/devices/system/cpu"
#define PRIORITY_MAX	99
#define THREAD_NAME_MAX 15
/* A wake-up may take this share of the cycle. */
#define WAKE_UP_DIVISOR 20

#define __autoglob __cleanup(globfree)

struct placement {
	int priority; /* 0 if it is not real-time */
	cpu_set_t cpus;
	int cpu; /* the only one, or -1 */
};

/* Adds to @found, which starts zeroed. */
static void __printf(2, 3) find_paths(glob_t *found, const char *format, ...)
{
	char pattern[PATH_MAX];
	va_list args;

	va_start(args, format);
	vsnprintf(pattern, sizeof(pattern), format, args);
	va_end(args);
	glob(pattern, found->gl_pathc ? GLOB_APPEND : 0, NULL, found);
}

/* Whether a list such as "0,2-3" has @cpu. */
static bool list_has(const char *list, long cpu)
{
	for (char *end; *list; list = end + (*end != '\0')) {
		long first = strtol(list, &end, 10);
		long last = *end == '-' ? strtol(end + 1, &end, 10) : first;

		if (cpu >= first && cpu <= last)
			return true;
	}
	return false;
}

static bool read_placement(pid_t thread, struct placement *placement)
{
	struct sched_param param;

	if (sched_getparam(thread, &param) < 0 ||
	    sched_getaffinity(thread, sizeof(placement->cpus), &placement->cpus) < 0)
		return false;
	placement->priority = param.sched_priority;
	placement->cpu = -1;
	for (int cpu = 0; CPU_COUNT(&placement->cpus) == 1 && cpu < CPU_SETSIZE; cpu++)
		if (CPU_ISSET(cpu, &placement->cpus))
			placement->cpu = cpu;
	return true;
}

static void check_thread(struct doctor *doctor, pid_t thread, const struct placement *bus)
{
	char isolated[DOCTOR_LINE_SIZE];

	if (bus->priority)
		doctor_report(doctor, VERDICT_OK, "priority", "thread %d has priority %d", thread,
			      bus->priority);
	else
		doctor_report(doctor, VERDICT_WARNING, "priority",
			      "thread %d has lost its real-time priority; run `chrt -f -p 80 %d`",
			      thread, thread);

	if (bus->cpu < 0)
		doctor_report(doctor, VERDICT_WARNING, "cpu",
			      "the thread moves between processors; set `cpu = N` for the bus");
	else if (sysconf(_SC_NPROCESSORS_ONLN) > 1 &&
		 !list_has(doctor_read_line(isolated, CPU_PATH "/isolated"), bus->cpu))
		doctor_report(doctor, VERDICT_WARNING, "cpu",
			      "ordinary programs share processor %d; boot with isolcpus=%d",
			      bus->cpu, bus->cpu);
	else
		doctor_report(doctor, VERDICT_OK, "cpu", "the thread stays on processor %d",
			      bus->cpu);
}

/* A shared interrupt has a thread for each @handler; "" takes any. 0 if there is no thread. */
static pid_t thread_of_interrupt(long irq, const char *handler)
{
	__autoglob glob_t found = {};
	char name[DOCTOR_LINE_SIZE], prefix[DOCTOR_LINE_SIZE];
	int length;

	length = snprintf(prefix, sizeof(prefix), "irq/%ld-%s", irq, handler);
	length = MIN(length, THREAD_NAME_MAX);
	find_paths(&found, "/proc/[0-9]*");
	for (size_t i = 0; i < found.gl_pathc; i++)
		if (!strncmp(doctor_read_line(name, "%s/comm", found.gl_pathv[i]), prefix, length))
			return strtol(basename(found.gl_pathv[i]), NULL, 10);
	return 0;
}

static void check_interrupt(struct doctor *doctor, long irq, const char *name,
			    const struct placement *bus)
{
	pid_t thread = thread_of_interrupt(irq, name);
	char cpus[DOCTOR_LINE_SIZE], wanted[16];
	struct placement handler;

	if (thread && read_placement(thread, &handler)) {
		if (handler.priority >= bus->priority)
			doctor_report(doctor, VERDICT_OK, "irq-priority",
				      "interrupt %ld has priority %d", irq, handler.priority);
		else
			doctor_report(
				doctor, VERDICT_WARNING, "irq-priority",
				"interrupt %ld has priority %d, so programs below the bus's %d "
				"can delay its frames; run `chrt -f -p %d %d`",
				irq, handler.priority, bus->priority,
				MIN(bus->priority + 1, PRIORITY_MAX), thread);
	}

	if (bus->cpu < 0 || !*doctor_read_line(cpus, "/proc/irq/%ld/smp_affinity_list", irq))
		return;
	snprintf(wanted, sizeof(wanted), "%d", bus->cpu);
	if (strcmp(cpus, wanted) == 0)
		doctor_report(doctor, VERDICT_OK, "irq-cpu", "interrupt %ld is on processor %s",
			      irq, cpus);
	else
		doctor_report(doctor, VERDICT_WARNING, "irq-cpu",
			      "interrupt %ld may go to processors %s, and the bus is on %s; run "
			      "`echo %s >/proc/irq/%ld/smp_affinity_list`, and stop irqbalance",
			      irq, cpus, wanted, wanted, irq);
}

/* Most drivers name their handlers after the interface. Of the others, sysfs knows those on PCI. */
static void check_interrupts(struct doctor *doctor, const char *interface,
			     const struct placement *bus)
{
	__autoglob glob_t named = {}, vectors = {};
	char line[DOCTOR_LINE_SIZE];
	long irq;

	find_paths(&named, "/proc/irq/*/%s", interface);
	find_paths(&named, "/proc/irq/*/%s-*", interface);
	for (size_t i = 0; i < named.gl_pathc; i++)
		check_interrupt(doctor, strtol(named.gl_pathv[i] + strlen("/proc/irq/"), NULL, 10),
				basename(named.gl_pathv[i]), bus);
	if (named.gl_pathc)
		return;

	find_paths(&vectors, "/sys/class/net/%s/device/msi_irqs/*", interface);
	for (size_t i = 0; i < vectors.gl_pathc; i++)
		check_interrupt(doctor, strtol(basename(vectors.gl_pathv[i]), NULL, 10), "", bus);
	irq = strtol(doctor_read_line(line, "/sys/class/net/%s/device/irq", interface), NULL, 10);
	if (!vectors.gl_pathc && irq > 0)
		check_interrupt(doctor, irq, "", bus);
}

/* The longest wake-up that the processor's own setting, or any program's request, allows. */
static long allowed_wake_up_us(int cpu)
{
	int fd = open("/dev/cpu_dma_latency", O_RDONLY | O_CLOEXEC);
	char line[DOCTOR_LINE_SIZE];
	int32_t requested_us;
	long own_us;

	if (fd < 0 || read(fd, &requested_us, sizeof(requested_us)) != sizeof(requested_us))
		requested_us = INT32_MAX;
	if (fd >= 0)
		close(fd);
	/* Here "n/a" allows none, and 0 any. */
	doctor_read_line(line, CPU_PATH "/cpu%d/power/pm_qos_resume_latency_us", cpu);
	if (strcmp(line, "n/a") == 0)
		return 0;
	own_us = strtol(line, NULL, 10);
	return own_us > 0 ? MIN(own_us, requested_us) : requested_us;
}

static long slowest_wake_up_us(int cpu)
{
	long allowed_us = allowed_wake_up_us(cpu), slowest_us = 0;
	__autoglob glob_t states = {};
	char line[DOCTOR_LINE_SIZE];

	find_paths(&states, CPU_PATH "/cpu%d/cpuidle/state*", cpu);
	for (size_t i = 0; i < states.gl_pathc; i++) {
		const char *state = states.gl_pathv[i];
		long latency_us = strtol(doctor_read_line(line, "%s/latency", state), NULL, 10);

		if (latency_us <= allowed_us && *doctor_read_line(line, "%s/disable", state) != '1')
			slowest_us = MAX(slowest_us, latency_us);
	}
	return slowest_us;
}

static void check_idle_states(struct doctor *doctor, uint32_t cycle_ns, const cpu_set_t *cpus)
{
	long limit_us = cycle_ns / 1000 / WAKE_UP_DIVISOR, slowest_us = 0;

	for (int cpu = 0; cpu < CPU_SETSIZE; cpu++) {
		long wake_up_us = CPU_ISSET(cpu, cpus) ? slowest_wake_up_us(cpu) : 0;

		slowest_us = MAX(slowest_us, wake_up_us);
	}
	if (slowest_us > limit_us)
		doctor_report(doctor, VERDICT_WARNING, "idle-states",
			      "a processor may take %ld us to wake, in a cycle of %u us; run "
			      "`cpupower idle-set --disable-by-latency %ld`",
			      slowest_us, cycle_ns / 1000, limit_us + 1);
	else
		doctor_report(doctor, VERDICT_OK, "idle-states", "none takes over %ld us to leave",
			      limit_us);
}

static void check_governor(struct doctor *doctor, const cpu_set_t *cpus)
{
	char name[DOCTOR_LINE_SIZE];

	for (int cpu = 0; cpu < CPU_SETSIZE; cpu++) {
		if (!CPU_ISSET(cpu, cpus) ||
		    !*doctor_read_line(name, CPU_PATH "/cpu%d/cpufreq/scaling_governor", cpu) ||
		    strcmp(name, "performance") == 0)
			continue;
		doctor_report(doctor, VERDICT_WARNING, "governor",
			      "%s may slow processor %d down; run "
			      "`cpupower frequency-set --governor performance`",
			      name, cpu);
		return;
	}
}

void doctor_check_timing(struct doctor *doctor, const struct doctor_bus *bus)
{
	struct placement placement;

	if (!read_placement(bus->thread, &placement)) {
		doctor_report(doctor, VERDICT_WARNING, "priority",
			      "cannot look at thread %d: %s; run this outside any container",
			      bus->thread, strerror(errno));
		return;
	}
	check_thread(doctor, bus->thread, &placement);
	check_interrupts(doctor, bus->interface, &placement);
	check_idle_states(doctor, bus->cycle_ns, &placement.cpus);
	check_governor(doctor, &placement.cpus);
}
