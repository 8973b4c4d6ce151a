// SPDX-License-Identifier: GPL-2.0
/* The bus thread: cycles on absolute deadlines, the protocol's alarm, and the slow paths' calls. */

#include <linux/completion.h>
#include <linux/kthread.h>
#include <linux/math64.h>
#include <linux/netlink.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <uapi/linux/sched/types.h>

#include "compat.h"
#include "core/bus.h"
#include "core/drive.h"
#include "core/trace.h"

/* A call that comes closer than this to the deadline waits until the cycle has run. */
#define CALL_CLEARANCE_NS (40 * NSEC_PER_USEC)

/* Its caller frees one that was awaited to the end, and the thread any other. */
struct queued_call {
	struct llist_node node;
	struct linmot_call call;
	atomic_t state;
	int result;
	struct completion done;
	u8 copy[] __aligned(8);
};

enum {
	CALL_POSTED,
	CALL_AWAITED,
	CALL_WITHDRAWN,
	CALL_TAKEN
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
		linmot_bus_lock(bus);
		linmot_cycle_run(bus, next->cycle, next->due_ns);
		linmot_bus_leave(bus);
	}
	local_bh_enable();

	linmot_histogram_add(&bus->start_delay, now_ns - due_ns);
}

void linmot_cycle_rouse(struct linmot_bus *bus)
{
	WRITE_ONCE(bus->roused, true);
	if (bus->thread)
		wake_up_process(bus->thread);
}

static enum hrtimer_restart alarm_ring(struct hrtimer *timer)
{
	linmot_cycle_rouse(container_of(timer, struct linmot_bus, alarm));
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

	/* Whoever marks the bus after the look at its marks rouses the thread again. */
	smp_store_mb(bus->roused, false);
	local_bh_disable();
	linmot_bus_lock(bus);
	now_ns = ktime_get_ns();
	at_ns = bus->alarm_ns;
	bus->alarm_timer_ns = 0;
	if (at_ns > now_ns) {
		linmot_bus_set_alarm(bus, at_ns);
	} else if (at_ns && linmot_bus_link_is_up(bus)) {
		bus->alarm_ns = 0;
		bus->ops->alarm(bus, now_ns);
	}
	linmot_bus_leave(bus);
	local_bh_enable();
}

static struct queued_call *call_queue(struct linmot_bus *bus, const struct linmot_call *call,
				      size_t size, int state)
{
	struct queued_call *queued = kmalloc(struct_size(queued, copy, size), GFP_KERNEL);

	lockdep_assert_held(&linmot_config_lock);
	if (!queued)
		return NULL;
	queued->call = *call;
	if (size)
		queued->call.arg = memcpy(queued->copy, call->arg, size);
	atomic_set(&queued->state, state);
	init_completion(&queued->done);
	if (llist_add(&queued->node, &bus->calls))
		bus->called_at = jiffies;
	wake_up_process(bus->thread);
	return queued;
}

int linmot_bus_post(struct linmot_bus *bus, const struct linmot_call *call, size_t size)
{
	return call_queue(bus, call, size, CALL_POSTED) ? 0 : -ENOMEM;
}

int linmot_bus_call(struct linmot_bus *bus, const struct linmot_call *call, long timeout)
{
	struct queued_call *queued;
	long ret;

	/* One who asks after many drives of a starved bus waits once, not for each. */
	if (!llist_empty(&bus->calls) && jiffies - bus->called_at >= timeout)
		return -ETIMEDOUT;
	queued = call_queue(bus, call, 0, CALL_AWAITED);
	if (!queued)
		return -ENOMEM;

	mutex_unlock(&linmot_config_lock);
	ret = wait_for_completion_killable_timeout(&queued->done, timeout) ?: -ETIMEDOUT;
	if (ret > 0 || atomic_xchg(&queued->state, CALL_WITHDRAWN) == CALL_TAKEN) {
		/* It has begun, and its arguments are the caller's. */
		if (ret < 0)
			wait_for_completion(&queued->done);
		ret = queued->result;
		kfree(queued);
	}
	mutex_lock(&linmot_config_lock);
	return ret;
}

static bool call_is_queued(struct linmot_bus *bus)
{
	return bus->calls_taken || !llist_empty(&bus->calls);
}

/* One at a time, so that the deadline is looked at between any two. */
static void call_serve(struct linmot_bus *bus)
{
	struct llist_node *node = bus->calls_taken ?:
						     llist_reverse_order(llist_del_all(&bus->calls));
	struct queued_call *queued = llist_entry(node, struct queued_call, node);
	const struct linmot_call *call = &queued->call;
	int state = atomic_xchg(&queued->state, CALL_TAKEN);

	bus->calls_taken = node->next;
	if (state != CALL_WITHDRAWN) {
		local_bh_disable();
		linmot_bus_lock(bus);
		queued->result = call->session && call->session != call->drive->session ?
					 -ESTALE :
					 call->function(call->drive, call->arg, call->extack);
		linmot_bus_leave(bus);
		local_bh_enable();
	}
	if (state == CALL_AWAITED)
		complete(&queued->done);
	else
		kfree(queued);
}

static bool call_is_ready(struct linmot_bus *bus, u64 wake_ns)
{
	return call_is_queued(bus) && ktime_get_ns() + CALL_CLEARANCE_NS < wake_ns;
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
		if (running && !READ_ONCE(bus->roused) && !call_is_ready(bus, wake))
			schedule_hrtimeout(&wake, HRTIMER_MODE_ABS);
		__set_current_state(TASK_RUNNING);

		if (ktime_get() >= wake) {
			cycle_due(bus, &next);
			/* Even a bus that leaves no clearance must be removable. */
			if (call_is_queued(bus))
				call_serve(bus);
			/* A cycle that overran is not followed at once by the next. */
			deadline_pass(&next, cycle_ns, ktime_get_ns());
		} else if (READ_ONCE(bus->roused)) {
			alarm_serve(bus);
		} else if (call_is_ready(bus, wake)) {
			call_serve(bus);
		}
	}
	return 0;
}

int linmot_cycle_start(struct linmot_bus *bus, struct netlink_ext_ack *extack)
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

	ret = sched_setattr_nocheck(thread, &attr);
	if (ret) {
		NL_SET_ERR_MSG(extack, "the bus thread cannot run at that priority");
		kthread_stop(thread);
		return ret;
	}
	/* Newer kernels reset the affinity of a thread that is not bound, when it first runs. */
	if (bus->config.cpu != LINMOT_ANY_CPU)
		kthread_bind(thread, bus->config.cpu);

	hrtimer_setup(&bus->alarm, alarm_ring, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_HARD);
	/* So that the bus shows its link's state from the first. */
	alarm_serve(bus);
	bus->thread = get_task_struct(thread);
	wake_up_process(thread);
	return 0;
}

void linmot_cycle_stop(struct linmot_bus *bus)
{
	kthread_stop(bus->thread);
	/* What the thread has left, the link's going down among it. */
	alarm_serve(bus);
	while (call_is_queued(bus))
		call_serve(bus);
	hrtimer_cancel(&bus->alarm);
}
