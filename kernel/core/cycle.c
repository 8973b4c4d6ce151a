// SPDX-License-Identifier: GPL-2.0
/* The bus thread: cycles on absolute deadlines, the protocol's alarm, and the slow paths' calls. */

#include <linux/completion.h>
#include <linux/kthread.h>
#include <linux/math64.h>
#include <linux/sched.h>
#include <uapi/linux/sched/types.h>

#include "compat.h"
#include "core/bus.h"
#include "core/drive.h"
#include "core/trace.h"

/* A call that comes closer than this to the deadline waits until the cycle has run. */
#define CALL_CLEARANCE_NS (40 * NSEC_PER_USEC)

struct bus_call {
	struct llist_node node;
	int (*function)(struct linmot_bus *bus, void *arg);
	void *arg;
	int result;
	struct completion done;
};

/* The next cycle. Its number follows from the clock, so buses with one cycle time count alike. */
struct deadline {
	u64 cycle;
	u64 due_ns;
	bool skipped;
};

/* Moves on to the cycle that is running at @now_ns, which is not before the deadline. */
static void deadline_catch_up(struct deadline *next, u32 cycle_ns, u64 now_ns)
{
	u64 behind;

	if (likely(now_ns - next->due_ns < cycle_ns))
		return;
	behind = div_u64(now_ns - next->due_ns, cycle_ns);
	next->cycle += behind;
	next->due_ns += behind * cycle_ns;
}

static void deadline_pass(struct deadline *next, u32 cycle_ns, u64 now_ns)
{
	deadline_catch_up(next, cycle_ns, now_ns);
	next->cycle++;
	next->due_ns += cycle_ns;
}

void linmot_cycle_run(struct linmot_bus *bus, u64 cycle, u64 due_ns)
{
	u64 unpublished = bus->published ? 0 : bus->cycle;
	u64 unpublished_due_ns = bus->due_ns;
	u64 missed = cycle - bus->cycle - 1;
	struct linmot_drive *drive;

	bus->cycle = cycle;
	bus->due_ns = due_ns;
	bus->alarm_ns = 0;
	bus->published = false;
	if (linmot_bus_link_is_up(bus) && bus->ops->sync)
		bus->ops->sync(bus, due_ns);

	/* A sample that is overdue already must not delay the time-critical frame. */
	if (unlikely(unpublished))
		linmot_exchange_publish(bus, unpublished, unpublished_due_ns);

	list_for_each_entry(drive, &bus->drives, node) {
		linmot_guard_update(drive);
		if (drive->mailbox.transfer)
			linmot_mailbox_update(drive);
	}

	if (linmot_bus_link_is_up(bus))
		bus->ops->cycle(bus, due_ns);
	if (bus->state != LINMOT_BUS_RUNNING)
		linmot_bus_publish(bus);

	linmot_bus_add(bus, LINMOT_BUS_CYCLES, 1);
	if (unlikely(missed))
		linmot_bus_add(bus, LINMOT_BUS_MISSED_CYCLES, missed);
}

static void cycle_due(struct linmot_bus *bus, struct deadline *next)
{
	u32 cycle_ns = bus->config.cycle_ns;
	u64 now_ns, delay_ns, due_ns = next->due_ns;

	/* On PREEMPT_RT this can wait for another task's softirq, so it comes before the spin. */
	local_bh_disable();
	while ((now_ns = ktime_get_ns()) < due_ns)
		cpu_relax();
	deadline_catch_up(next, cycle_ns, now_ns);
	delay_ns = now_ns - next->due_ns;

	/*
	 * A cycle that starts in its second half would crowd the next one. Two are never skipped
	 * in a row, so that even a host that is always late runs the watchdog.
	 */
	next->skipped = delay_ns > cycle_ns / 2 && !next->skipped;
	if (unlikely(next->skipped)) {
		trace_linmot_cycle_skip(bus->config.name, next->cycle, delay_ns);
	} else {
		trace_linmot_cycle_start(bus->config.name, next->cycle, delay_ns);
		spin_lock(&bus->lock);
		linmot_cycle_run(bus, next->cycle, next->due_ns);
		spin_unlock(&bus->lock);
	}
	local_bh_enable();

	linmot_histogram_add(&bus->start_delay, now_ns - due_ns);
}

static enum hrtimer_restart alarm_ring(struct hrtimer *timer)
{
	struct linmot_bus *bus = container_of(timer, struct linmot_bus, alarm);

	WRITE_ONCE(bus->alarm_rang, true);
	wake_up_process(bus->thread);
	return HRTIMER_NORESTART;
}

void linmot_bus_set_alarm(struct linmot_bus *bus, u64 at_ns)
{
	bus->alarm_ns = at_ns;
	if (!at_ns) {
		if (bus->alarm_timer_ns)
			hrtimer_try_to_cancel(&bus->alarm);
		bus->alarm_timer_ns = 0;
	} else if (!bus->alarm_timer_ns || at_ns < bus->alarm_timer_ns) {
		bus->alarm_timer_ns = at_ns;
		hrtimer_start(&bus->alarm, ns_to_ktime(at_ns), HRTIMER_MODE_ABS_HARD);
	}
}

static void alarm_serve(struct linmot_bus *bus)
{
	u64 now_ns, at_ns;

	spin_lock_bh(&bus->lock);
	WRITE_ONCE(bus->alarm_rang, false);
	now_ns = ktime_get_ns();
	at_ns = bus->alarm_ns;
	bus->alarm_timer_ns = 0;
	if (at_ns > now_ns) {
		linmot_bus_set_alarm(bus, at_ns);
	} else if (at_ns && linmot_bus_link_is_up(bus)) {
		bus->alarm_ns = 0;
		bus->ops->alarm(bus, now_ns);
	}
	spin_unlock_bh(&bus->lock);
}

int linmot_bus_call(struct linmot_bus *bus, int (*function)(struct linmot_bus *bus, void *arg),
		    void *arg)
{
	struct bus_call call = { .function = function, .arg = arg };

	init_completion(&call.done);
	llist_add(&call.node, &bus->calls);
	wake_up_process(bus->thread);
	wait_for_completion(&call.done);
	return call.result;
}

/* One at a time, so that the deadline is looked at between any two. */
static void call_serve(struct linmot_bus *bus)
{
	struct bus_call *call = llist_entry(llist_del_first(&bus->calls), struct bus_call, node);

	spin_lock_bh(&bus->lock);
	call->result = call->function(bus, call->arg);
	spin_unlock_bh(&bus->lock);
	complete(&call->done);
}

static bool call_is_ready(struct linmot_bus *bus, u64 wake_ns)
{
	return !llist_empty(&bus->calls) && ktime_get_ns() + CALL_CLEARANCE_NS < wake_ns;
}

static int cycle_thread(void *arg)
{
	struct linmot_bus *bus = arg;
	u32 cycle_ns = bus->config.cycle_ns;
	struct deadline next = { .due_ns = bus->config.phase_ns };
	bool running = true;

	deadline_pass(&next, cycle_ns, max_t(u64, ktime_get_ns(), next.due_ns));
	spin_lock_bh(&bus->lock);
	bus->cycle = next.cycle - 1;
	bus->due_ns = next.due_ns - cycle_ns;
	spin_unlock_bh(&bus->lock);

	while (running) {
		ktime_t wake = ns_to_ktime(next.due_ns - bus->config.spin_ns);

		set_current_state(TASK_INTERRUPTIBLE);
		running = !kthread_should_stop();
		if (running && !READ_ONCE(bus->alarm_rang) && !call_is_ready(bus, wake))
			schedule_hrtimeout(&wake, HRTIMER_MODE_ABS);
		__set_current_state(TASK_RUNNING);

		if (ktime_get() >= wake) {
			cycle_due(bus, &next);
			/* Even a bus that leaves no clearance must be removable. */
			if (!llist_empty(&bus->calls))
				call_serve(bus);
			/* A cycle that overran is not followed at once by the next. */
			deadline_pass(&next, cycle_ns, ktime_get_ns());
		} else if (READ_ONCE(bus->alarm_rang)) {
			alarm_serve(bus);
		} else if (call_is_ready(bus, wake)) {
			call_serve(bus);
		}
	}
	return 0;
}

int linmot_cycle_start(struct linmot_bus *bus)
{
	const struct sched_attr attr = {
		.sched_policy = SCHED_FIFO,
		.sched_priority = bus->config.priority,
	};
	struct task_struct *thread;
	int ret;

	thread = kthread_create(cycle_thread, bus, "linmot/%s", bus->config.name);
	if (IS_ERR(thread))
		return PTR_ERR(thread);

	/* Newer kernels reset the affinity of a thread that is not bound, when it first runs. */
	if (bus->config.cpu != LINMOT_ANY_CPU)
		kthread_bind(thread, bus->config.cpu);
	ret = sched_setattr_nocheck(thread, &attr);
	if (ret) {
		kthread_stop(thread);
		return ret;
	}

	hrtimer_setup(&bus->alarm, alarm_ring, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_HARD);
	bus->thread = get_task_struct(thread);
	wake_up_process(thread);
	return 0;
}

void linmot_cycle_stop(struct linmot_bus *bus)
{
	kthread_stop(bus->thread);
	hrtimer_cancel(&bus->alarm);
	put_task_struct(bus->thread);
}
