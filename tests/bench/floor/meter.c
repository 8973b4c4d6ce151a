// SPDX-License-Identifier: GPL-2.0
/*
 * On a virtual link, a master's receive path runs in a softirq of whoever sent the frame, and is
 * charged to that process. With sender=PID, receive_ns sums that time, so that it can be charged to
 * the master.
 */
#include <linux/interrupt.h>
#include <linux/module.h>
#include <linux/sched/clock.h>
#include <linux/tracepoint.h>

#include "meter.h"

static int sender;
module_param(sender, int, 0444);
static unsigned long long receive_ns;
module_param(receive_ns, ullong, 0444);

static struct task_struct *task;
static u64 entered_ns;

static void meter_enter(void *data, unsigned int vector)
{
	if (current == task && vector == NET_RX_SOFTIRQ)
		entered_ns = local_clock();
}

static void meter_exit(void *data, unsigned int vector)
{
	if (current != task || !entered_ns)
		return;
	receive_ns += local_clock() - entered_ns;
	entered_ns = 0;
}

static struct probe {
	const char *name;
	void (*function)(void *data, unsigned int vector);
	struct tracepoint *point;
} probes[] = {
	{ "softirq_exit", meter_exit },
	{ "softirq_entry", meter_enter },
};

static void meter_attach(struct tracepoint *point, void *data)
{
	for (struct probe *probe = probes; probe < probes + ARRAY_SIZE(probes); probe++) {
		if (!strcmp(point->name, probe->name) &&
		    !tracepoint_probe_register(point, probe->function, NULL))
			probe->point = point;
	}
}

int meter_start(void)
{
	struct pid *pid;

	if (!sender)
		return 0;
	pid = find_get_pid(sender);
	task = get_pid_task(pid, PIDTYPE_PID);
	put_pid(pid);
	if (!task)
		return -ESRCH;

	for_each_kernel_tracepoint(meter_attach, NULL);
	if (probes[0].point && probes[1].point)
		return 0;
	meter_stop();
	return -ENOENT;
}

void meter_stop(void)
{
	if (!task)
		return;
	for (struct probe *probe = probes; probe < probes + ARRAY_SIZE(probes); probe++) {
		if (probe->point)
			tracepoint_probe_unregister(probe->point, probe->function, NULL);
	}
	tracepoint_synchronize_unregister();
	put_task_struct(task);
}
