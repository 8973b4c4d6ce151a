// SPDX-License-Identifier: GPL-2.0
/* What slow paths leave for a bus whose thread has not run meanwhile, and the waking of programs. */

#include "core_rig.h"

static void asked_stop_comes_before_a_queued_commit(struct kunit *test)
{
	struct rig *rig = test->priv;

	KUNIT_ASSERT_EQ(test, linmot_owner_join(rig->a->owner, rig->b->owner), 0);
	rig_commit(rig->a, RIG_ON);
	rig_commit(rig->b, RIG_ON);
	atomic_set(&rig->b->drive->stop_asked, 1);
	linmot_bus_mark(rig->bus, LINMOT_MARK_DRIVES);
	rig_run(rig, 1);
	KUNIT_EXPECT_EQ(test, rig_control(rig->a), RIG_IDLE & RIG_QUICK_STOP);
	KUNIT_EXPECT_EQ(test, rig_control(rig->b), RIG_IDLE & RIG_QUICK_STOP);
}

static void stop_is_not_ignored_before_it_is_sent(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig_commit(rig->a, RIG_ON);
	rig_run(rig, 1);
	atomic_set(&rig->a->drive->stop_asked, 1);
	linmot_bus_mark(rig->bus, LINMOT_MARK_DRIVES);
	local_bh_disable();
	linmot_bus_lock(rig->bus);
	rig->bus->cycle += 10 * RIG_STOP_TIMEOUT_MS;
	linmot_bus_leave(rig->bus);
	local_bh_enable();
	rig_run(rig, 2);
	KUNIT_EXPECT_EQ(test, rig_control(rig->a), RIG_QUICK_STOP);
	KUNIT_EXPECT_EQ(test, rig->a->drive->link, LINMOT_LINK_ONLINE);
}

static void link_that_is_back_has_still_lost_its_drives(struct kunit *test)
{
	struct rig *rig = test->priv;

	linmot_bus_set_link(rig->bus, LINMOT_BUS_NO_CARRIER);
	linmot_bus_set_link(rig->bus, LINMOT_BUS_NO_INTERFACE);
	linmot_bus_set_link(rig->bus, LINMOT_BUS_STARTING);
	rig_run(rig, 1);
	KUNIT_EXPECT_EQ(test, rig->bus->state, LINMOT_BUS_RUNNING);
	KUNIT_EXPECT_EQ(test, rig->a->drive->link, LINMOT_LINK_ABSENT);
	KUNIT_EXPECT_EQ(test, rig->a->drive->loss_detail, LINMOT_BUS_NO_INTERFACE);
}

static void receive_path_sees_the_link_go_first(struct kunit *test)
{
	struct rig *rig = test->priv;
	bool entered;

	linmot_bus_set_link(rig->bus, LINMOT_BUS_NO_INTERFACE);
	local_bh_disable();
	entered = linmot_bus_enter(rig->bus);
	if (entered)
		linmot_bus_leave(rig->bus);
	local_bh_enable();
	KUNIT_EXPECT_FALSE(test, entered);
}

struct poller {
	struct wait_queue_entry entry;
	struct linmot_bus *bus;
	unsigned int woken;
	unsigned int woken_locked;
};

static int poller_wake(struct wait_queue_entry *entry, unsigned int mode, int flags, void *key)
{
	struct poller *poller = container_of(entry, struct poller, entry);

	poller->woken++;
	poller->woken_locked += lockdep_is_held(&poller->bus->lock) == LOCK_STATE_HELD;
	return 0;
}

static void programs_are_woken_outside_the_lock(struct kunit *test)
{
	struct rig *rig = test->priv;
	struct poller poller = { .bus = rig->bus };

	init_waitqueue_func_entry(&poller.entry, poller_wake);
	add_wait_queue(&rig->a->drive->pollers, &poller.entry);
	rig_run(rig, 2);
	remove_wait_queue(&rig->a->drive->pollers, &poller.entry);
	KUNIT_EXPECT_EQ(test, poller.woken, 2);
	KUNIT_EXPECT_EQ(test, poller.woken_locked, 0);
}

static struct kunit_case bus_cases[] = { KUNIT_CASE(asked_stop_comes_before_a_queued_commit),
					 KUNIT_CASE(stop_is_not_ignored_before_it_is_sent),
					 KUNIT_CASE(link_that_is_back_has_still_lost_its_drives),
					 KUNIT_CASE(receive_path_sees_the_link_go_first),
					 KUNIT_CASE(programs_are_woken_outside_the_lock),
					 {} };

static struct kunit_suite bus_suite = {
	.name = "linmot_core_bus",
	.init = rig_init,
	.exit = rig_exit,
	.test_cases = bus_cases,
};
kunit_test_suite(bus_suite);
