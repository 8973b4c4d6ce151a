// SPDX-License-Identifier: GPL-2.0
/*
 * The parameter cpu_ns is the processor time that masters have used in the kernel: that of the
 * threads named linmot*, and of the receive path. On a virtual link that path runs in a softirq of
 * the process that sent the frame, which sender= names.
 */
#include <linux/interrupt.h>
#include <linux/module.h>
#include <linux/sched/clock.h>
#include <linux/sched/signal.h>
#include <linux/tracepoint.h>

#include "meter.h"

static int sender;
module_param(sender, int, 0444);

static struct task_struct *task;
static u64 entered_ns;
static u64 receive_ns;

static int meter_read(char *buffer, const struct kernel_param *parameter)
{
	u64 sum_ns = READ_ONCE(receive_ns);
	struct task_struct *thread;

	rcu_read_lock();
	for_each_process(thread) {
		if (thread->flags & PF_KTHREAD && str_has_prefix(thread->comm, "linmot"))
			sum_ns += thread->se.sum_exec_runtime;
	}
	rcu_read_unlock();
	return sysfs_emit(buffer, "%llu\n", sum_ns);
}

static int meter_write(const char *value, const struct kernel_param *parameter)
{
	return -EPERM;
}

static const struct kernel_param_ops meter_ops = { .get = meter_read, .set = meter_write };
module_param_cb(cpu_ns, &meter_ops, NULL, 0444);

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
