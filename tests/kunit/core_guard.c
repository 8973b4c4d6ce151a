// SPDX-License-Identifier: GPL-2.0
/* Commits, the watchdog, the latch and groups, judged by what goes onto the wire. */

#include <linux/prandom.h>

#include "core_rig.h"

#define EXPECT_SENT(node, control, cause)                                      \
	do {                                                                   \
		const struct rig_node *checked = (node);                       \
		KUNIT_EXPECT_EQ(test, rig_control(checked), control);          \
		KUNIT_EXPECT_EQ(test, rig_sample(checked)->stop_cause, cause); \
	} while (0)

static struct rig *switch_on(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig_commit(rig->a, RIG_ON)->data.command_header = 0x0101;
	rig_commit(rig->b, RIG_ON);
	rig_run(rig, 1);
	EXPECT_SENT(rig->a, RIG_ON, LINMOT_STOP_NONE);
	return rig;
}

static struct linmot_queue *queue_of(const struct rig_node *node)
{
	return &node->owner->queue.area->control;
}

static void watchdog_waits_for_the_first_commit(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig_run(rig, 3 * RIG_WATCHDOG_CYCLES);
	EXPECT_SENT(rig->a, RIG_IDLE, LINMOT_STOP_NONE);
	KUNIT_EXPECT_EQ(test, rig_sample(rig->a)->flags, LINMOT_INPUT_VALID | LINMOT_INPUT_FRESH);
}

static void watchdog_stops_and_keeps_the_count(struct kunit *test)
{
	struct rig *rig = switch_on(test);

	rig_run(rig, RIG_WATCHDOG_CYCLES - 1);
	EXPECT_SENT(rig->a, RIG_ON, LINMOT_STOP_NONE);
	rig_commit(rig->b, RIG_ON);
	rig_run(rig, 1);
	EXPECT_SENT(rig->a, RIG_QUICK_STOP, LINMOT_STOP_WATCHDOG);
	EXPECT_SENT(rig->b, RIG_ON, LINMOT_STOP_NONE);
	KUNIT_EXPECT_EQ(test, le16_to_cpu(rig->a->received.header), 0x0001);
	KUNIT_EXPECT_EQ(test, rig->a->drive->image.area->status.outputs.control_word,
			RIG_QUICK_STOP);
}

static void commit_for_a_later_cycle_does_not_feed(struct kunit *test)
{
	struct rig *rig = switch_on(test);

	rig_commit(rig->a, RIG_ON)->cycle = rig->bus->cycle + 2 * RIG_WATCHDOG_CYCLES;
	rig_run(rig, 3 * RIG_WATCHDOG_CYCLES);
	EXPECT_SENT(rig->a, RIG_QUICK_STOP, LINMOT_STOP_WATCHDOG);
	KUNIT_EXPECT_EQ(test, queue_of(rig->a)->tail, 2);
}

static void only_a_rearm_of_this_epoch_releases(struct kunit *test)
{
	struct rig *rig = switch_on(test);
	u32 old_epoch = rig_sample(rig->a)->epoch;
	struct linmot_output *commit;

	rig_run(rig, RIG_WATCHDOG_CYCLES + 1);
	rig_commit(rig->a, RIG_ON);
	commit = rig_commit(rig->a, RIG_ON);
	commit->flags = LINMOT_COMMIT_REARM;
	commit->epoch = old_epoch;
	rig_run(rig, 1);
	EXPECT_SENT(rig->a, RIG_QUICK_STOP, LINMOT_STOP_WATCHDOG);
	KUNIT_EXPECT_EQ(test, queue_of(rig->a)->refused, 2);

	rig_commit(rig->a, RIG_ON)->flags = LINMOT_COMMIT_REARM;
	rig_run(rig, 1);
	EXPECT_SENT(rig->a, RIG_ON, LINMOT_STOP_NONE);
}

static void rearm_waits_until_the_stop_is_obeyed(struct kunit *test)
{
	struct rig *rig = switch_on(test);

	rig->a->deaf = true;
	rig_commit(rig->a, RIG_ON)->flags = LINMOT_COMMIT_STOP;
	rig_run(rig, 3);
	rig_commit(rig->a, RIG_ON)->flags = LINMOT_COMMIT_REARM;
	rig_run(rig, 1);
	EXPECT_SENT(rig->a, RIG_QUICK_STOP, LINMOT_STOP_REQUEST);
	KUNIT_EXPECT_TRUE(test, rig_sample(rig->a)->flags & LINMOT_INPUT_STOPPING);

	rig->a->deaf = false;
	rig_run(rig, 1);
	KUNIT_EXPECT_FALSE(test, rig_sample(rig->a)->flags & LINMOT_INPUT_STOPPING);
}

static void ignored_stop_gives_the_drive_up(struct kunit *test)
{
	struct rig *rig = switch_on(test);

	rig->a->deaf = true;
	rig_disown(rig->a);
	rig_run(rig, RIG_STOP_TIMEOUT_MS);
	KUNIT_EXPECT_EQ(test, rig_sample(rig->a)->link, LINMOT_LINK_ONLINE);
	rig_run(rig, 3);
	KUNIT_EXPECT_EQ(test, rig->a->reset_for, LINMOT_LOSS_STOP_IGNORED);
	KUNIT_EXPECT_EQ(test, rig_sample(rig->a)->link, LINMOT_LINK_ABSENT);
	KUNIT_EXPECT_EQ(test, rig_sample(rig->a)->flags, LINMOT_INPUT_STOP_IGNORED);
}

static void stop_never_switches_on(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig_commit(rig->a, RIG_IDLE | 0x0900);
	rig_run(rig, RIG_WATCHDOG_CYCLES + 1);
	EXPECT_SENT(rig->a, 0x003a, LINMOT_STOP_WATCHDOG);
}

static void owner_gone_stops_in_the_next_cycle(struct kunit *test)
{
	struct rig *rig = switch_on(test);

	KUNIT_EXPECT_EQ(test, PTR_ERR(linmot_owner_create(rig->a->drive)), -EBUSY);
	/* Not even a successor that is there before the cycle looks can hide it. */
	rig_disown(rig->a);
	rig_own(test, rig->a);
	rig_commit(rig->a, RIG_ON)->flags = LINMOT_COMMIT_REARM;
	rig_run(rig, 1);
	EXPECT_SENT(rig->a, RIG_QUICK_STOP, LINMOT_STOP_OWNER_GONE);
	KUNIT_EXPECT_EQ(test, rig_sample(rig->a)->owner, queue_of(rig->a)->owner);
}

static void orderly_close_latches_nothing(struct kunit *test)
{
	struct rig *rig = switch_on(test);

	rig_commit(rig->a, RIG_IDLE)->data.command_header = 0x0102;
	rig_run(rig, 1);
	rig_disown(rig->a);
	rig_run(rig, 2 * RIG_WATCHDOG_CYCLES);
	KUNIT_EXPECT_EQ(test, le16_to_cpu(rig->a->received.header), 0x0002);
	EXPECT_SENT(rig->a, RIG_IDLE, LINMOT_STOP_NONE);
}

static void commits_keep_their_cycles(struct kunit *test)
{
	struct rig *rig = test->priv;
	u64 start = rig->bus->cycle, i;

	for (i = 1; i <= RIG_SLOTS; i++) {
		struct linmot_output *commit = rig_commit(rig->a, RIG_ON);

		commit->cycle = start + 2 * i;
		commit->next_within = 2;
		commit->data.command_header = i;
	}
	for (i = 1; i <= 2 * RIG_SLOTS + 1; i++) {
		rig_run(rig, 1);
		KUNIT_EXPECT_EQ(test, le16_to_cpu(rig->a->received.header), i / 2);
	}
	EXPECT_SENT(rig->a, RIG_ON, LINMOT_STOP_NONE);
	KUNIT_EXPECT_EQ(test, queue_of(rig->a)->late, 0);
	rig_run(rig, 1);
	EXPECT_SENT(rig->a, RIG_QUICK_STOP, LINMOT_STOP_UNDERRUN);
}

static void next_within_cannot_lengthen_the_watchdog(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig_commit(rig->a, RIG_ON)->next_within = U32_MAX;
	rig_run(rig, RIG_WATCHDOG_CYCLES + 1);
	EXPECT_SENT(rig->a, RIG_QUICK_STOP, LINMOT_STOP_WATCHDOG);
}

static void late_commit_is_reported(struct kunit *test)
{
	struct rig *rig = switch_on(test);
	struct linmot_output *commit;

	rig_commit(rig->a, RIG_IDLE)->cycle = rig->bus->cycle;
	commit = rig_commit(rig->b, RIG_IDLE);
	commit->cycle = rig->bus->cycle;
	commit->flags = LINMOT_COMMIT_EXACT;
	rig_run(rig, 1);
	EXPECT_SENT(rig->a, RIG_IDLE, LINMOT_STOP_NONE);
	EXPECT_SENT(rig->b, RIG_QUICK_STOP, LINMOT_STOP_LATE_COMMIT);
	KUNIT_EXPECT_EQ(test, queue_of(rig->a)->late, 1);
	KUNIT_EXPECT_EQ(test, queue_of(rig->b)->late, 1);
}

static void cancel_drops_what_is_queued(struct kunit *test)
{
	struct rig *rig = switch_on(test);

	rig_commit(rig->a, RIG_ON)->cycle = rig->bus->cycle + 3;
	queue_of(rig->a)->cancel = queue_of(rig->a)->head;
	rig_commit(rig->a, RIG_IDLE);
	rig_run(rig, 1);
	EXPECT_SENT(rig->a, RIG_IDLE, LINMOT_STOP_NONE);
	rig_run(rig, 3);
	EXPECT_SENT(rig->a, RIG_IDLE, LINMOT_STOP_NONE);
}

static void queue_indices_wrap(struct kunit *test)
{
	struct rig *rig = test->priv;
	u16 i;

	rig->a->owner->queue.tail = U32_MAX - 2;
	queue_of(rig->a)->head = U32_MAX - 2;
	for (i = 1; i < 8; i++) {
		rig_commit(rig->a, RIG_ON)->data.command_header = i;
		rig_run(rig, 1);
		KUNIT_EXPECT_EQ(test, le16_to_cpu(rig->a->received.header), i);
	}
	KUNIT_EXPECT_EQ(test, queue_of(rig->a)->tail, 4);
}

static void impossible_commits_stop(struct kunit *test)
{
	struct rig *rig = switch_on(test);

	queue_of(rig->a)->head += RIG_SLOTS + 1;
	rig_commit(rig->b, RIG_ON)->reserved[3] = 1;
	rig_run(rig, 1);
	EXPECT_SENT(rig->a, RIG_QUICK_STOP, LINMOT_STOP_BAD_COMMIT);
	EXPECT_SENT(rig->b, RIG_QUICK_STOP, LINMOT_STOP_BAD_COMMIT);
}

static void garbage_never_reaches_the_wire(struct kunit *test)
{
	struct rig *rig = switch_on(test);
	struct rnd_state random;
	unsigned int round;

	prandom_seed_state(&random, 1);
	for (round = 0; round < 500; round++) {
		prandom_bytes_state(&random, rig->a->owner->queue.area,
				    linmot_queue_area_size(RIG_SLOTS));
		if (round % 2)
			queue_of(rig->a)->head = rig->a->owner->queue.tail + round % RIG_SLOTS;
		rig_run(rig, 1);
		EXPECT_SENT(rig->a, RIG_QUICK_STOP, LINMOT_STOP_BAD_COMMIT);
	}
}

static void lost_drive_returns_idle(struct kunit *test)
{
	struct rig *rig = switch_on(test);
	struct linmot_output *commit;

	rig_lose(rig->a);
	rig_run(rig, 1);
	KUNIT_EXPECT_EQ(test, rig_sample(rig->a)->flags, 0);
	commit = rig_commit(rig->a, RIG_ON);
	commit->flags = LINMOT_COMMIT_REARM;
	commit->cycle = rig->bus->cycle + 4;

	rig_bring_online(test, rig->a);
	rig_run(rig, 4);
	EXPECT_SENT(rig->a, RIG_IDLE, LINMOT_STOP_LINK_LOST);
	KUNIT_EXPECT_EQ(test, le16_to_cpu(rig->a->received.header), 0);
}

static void silent_drive_is_valid_but_not_fresh(struct kunit *test)
{
	struct rig *rig = test->priv;
	u32 sequence = rig_sample(rig->a)->sequence;

	rig->a->silent = true;
	rig_run(rig, 1);
	KUNIT_EXPECT_EQ(test, rig_sample(rig->a)->flags, LINMOT_INPUT_VALID);
	KUNIT_EXPECT_EQ(test, rig_sample(rig->a)->sequence, sequence + 1);
	KUNIT_EXPECT_EQ(test, rig_sample(rig->a)->cycle, rig->bus->cycle);
}

static struct rig *switch_group_on(struct kunit *test)
{
	struct rig *rig = switch_on(test);

	KUNIT_ASSERT_EQ(test, linmot_owner_join(rig->a->owner, rig->b->owner), 0);
	KUNIT_EXPECT_EQ(test, linmot_owner_join(rig->a->owner, rig->b->owner), -EBUSY);
	return rig;
}

static void group_stops_on_a_fault(struct kunit *test)
{
	struct rig *rig = switch_group_on(test);

	rig->b->answer.word |= cpu_to_le16(RIG_STATUS_ERROR);
	rig_run(rig, 2);
	EXPECT_SENT(rig->a, RIG_QUICK_STOP, LINMOT_STOP_GROUP);
	EXPECT_SENT(rig->b, RIG_QUICK_STOP, LINMOT_STOP_FAULT);

	/* The fault can be acknowledged while it lasts. */
	rig_run(rig, 1);
	rig_commit(rig->b, 0x00be)->flags = LINMOT_COMMIT_REARM;
	rig_run(rig, 2);
	EXPECT_SENT(rig->b, 0x00be, LINMOT_STOP_NONE);
}

static void group_stops_on_a_loss(struct kunit *test)
{
	struct rig *rig = switch_group_on(test);

	rig_lose(rig->b);
	rig_run(rig, 1);
	EXPECT_SENT(rig->a, RIG_QUICK_STOP, LINMOT_STOP_GROUP);
}

static void group_stops_when_an_owner_goes(struct kunit *test)
{
	struct rig *rig = switch_group_on(test);

	rig_disown(rig->b);
	rig_run(rig, 1);
	EXPECT_SENT(rig->a, RIG_QUICK_STOP, LINMOT_STOP_GROUP);
}

static void group_stops_on_a_stop(struct kunit *test)
{
	struct rig *rig = switch_group_on(test);

	rig_commit(rig->b, RIG_ON)->flags = LINMOT_COMMIT_STOP;
	rig_run(rig, 2);
	EXPECT_SENT(rig->a, RIG_QUICK_STOP, LINMOT_STOP_GROUP);
}

static void leaving_a_group_stops_none(struct kunit *test)
{
	struct rig *rig = switch_group_on(test);

	linmot_owner_leave(rig->b->owner);
	rig_lose(rig->b);
	rig_run(rig, 2);
	EXPECT_SENT(rig->a, RIG_ON, LINMOT_STOP_NONE);
}

static void request_stop(struct rig_node *node)
{
	atomic_set(&node->drive->stop_asked, 1);
	linmot_bus_mark(node->drive->bus, LINMOT_MARK_DRIVES);
}

/* Both drives end latched, and have obeyed. */
static struct rig *latch_group(struct kunit *test)
{
	struct rig *rig = switch_group_on(test);

	rig_run(rig, RIG_WATCHDOG_CYCLES + 2);
	EXPECT_SENT(rig->a, RIG_QUICK_STOP, LINMOT_STOP_WATCHDOG);
	EXPECT_SENT(rig->b, RIG_QUICK_STOP, LINMOT_STOP_GROUP);
	return rig;
}

static void rearm(struct rig_node *node, u32 epoch, u64 cycle)
{
	struct linmot_output *commit = rig_commit(node, RIG_ON);

	commit->flags = LINMOT_COMMIT_REARM;
	commit->epoch = epoch;
	commit->cycle = cycle;
}

static void second_stop_voids_a_queued_rearm(struct kunit *test)
{
	struct rig *rig = latch_group(test);

	rearm(rig->a, rig_sample(rig->a)->epoch, rig->bus->cycle + 3);
	rearm(rig->b, rig_sample(rig->b)->epoch, rig->bus->cycle + 3);
	rig_run(rig, 1);
	request_stop(rig->a);
	rig_run(rig, 3);
	EXPECT_SENT(rig->a, RIG_QUICK_STOP, LINMOT_STOP_WATCHDOG);
	EXPECT_SENT(rig->b, RIG_QUICK_STOP, LINMOT_STOP_GROUP);
}

static void second_stop_voids_a_rearm_on_its_way(struct kunit *test)
{
	struct rig *rig = latch_group(test);
	u32 a = rig_sample(rig->a)->epoch, b = rig_sample(rig->b)->epoch;

	rig_commit(rig->a, RIG_ON)->flags = LINMOT_COMMIT_STOP;
	rig_run(rig, 2);
	rearm(rig->a, a, 0);
	rearm(rig->b, b, 0);
	rig_run(rig, 1);
	EXPECT_SENT(rig->a, RIG_QUICK_STOP, LINMOT_STOP_WATCHDOG);
	EXPECT_SENT(rig->b, RIG_QUICK_STOP, LINMOT_STOP_GROUP);
}

static void owner_gone_is_a_second_stop(struct kunit *test)
{
	struct rig *rig = latch_group(test);

	rig_disown(rig->a);
	rig_own(test, rig->a);
	rearm(rig->a, rig_sample(rig->a)->epoch, 0);
	rig_run(rig, 1);
	EXPECT_SENT(rig->a, RIG_QUICK_STOP, LINMOT_STOP_WATCHDOG);
}

static void one_stop_begins_one_epoch(struct kunit *test)
{
	struct rig *rig = switch_group_on(test);
	u32 epoch;

	rig_commit(rig->a, RIG_ON)->flags = LINMOT_COMMIT_STOP;
	rig_run(rig, 1);
	epoch = rig_sample(rig->a)->epoch;
	rig_run(rig, 2);
	rearm(rig->a, epoch, 0);
	rig_run(rig, 1);
	EXPECT_SENT(rig->a, RIG_ON, LINMOT_STOP_NONE);
}

static void stop_overtakes_later_cycles(struct kunit *test)
{
	struct rig *rig = switch_on(test);
	struct linmot_output *stop;

	rig_commit(rig->a, RIG_ON)->cycle = rig->bus->cycle + 4;
	rig_commit(rig->a, RIG_ON)->flags = LINMOT_COMMIT_STOP;
	rig_commit(rig->a, RIG_ON);
	rig_commit(rig->b, RIG_ON)->cycle = rig->bus->cycle + 4;
	stop = rig_commit(rig->b, RIG_ON);
	stop->flags = LINMOT_COMMIT_STOP;
	stop->cycle = rig->bus->cycle + 2;
	rig_run(rig, 1);
	EXPECT_SENT(rig->a, RIG_QUICK_STOP, LINMOT_STOP_REQUEST);
	EXPECT_SENT(rig->b, RIG_ON, LINMOT_STOP_NONE);
	rig_run(rig, 1);
	EXPECT_SENT(rig->b, RIG_QUICK_STOP, LINMOT_STOP_REQUEST);
}

static void only_a_later_stop_can_be_cancelled(struct kunit *test)
{
	struct rig *rig = switch_on(test);
	struct linmot_output *later = rig_commit(rig->b, RIG_ON);

	later->flags = LINMOT_COMMIT_STOP;
	later->cycle = rig->bus->cycle + 2;
	rig_commit(rig->a, RIG_ON)->flags = LINMOT_COMMIT_STOP;
	queue_of(rig->a)->cancel = queue_of(rig->a)->head;
	queue_of(rig->b)->cancel = queue_of(rig->b)->head;
	rig_commit(rig->b, RIG_ON)->cycle = rig->bus->cycle + 4;
	rig_run(rig, 3);
	EXPECT_SENT(rig->a, RIG_QUICK_STOP, LINMOT_STOP_REQUEST);
	EXPECT_SENT(rig->b, RIG_ON, LINMOT_STOP_NONE);
}

static void stop_counts_in_any_epoch(struct kunit *test)
{
	struct rig *rig = switch_on(test);
	struct linmot_output *stop = rig_commit(rig->a, RIG_ON);

	stop->flags = LINMOT_COMMIT_STOP;
	stop->epoch--;
	rig_run(rig, 1);
	EXPECT_SENT(rig->a, RIG_QUICK_STOP, LINMOT_STOP_REQUEST);
}

static void group_stop_reaches_an_idle_member(struct kunit *test)
{
	struct rig *rig = test->priv;
	u32 epoch = rig_sample(rig->a)->epoch;

	KUNIT_ASSERT_EQ(test, linmot_owner_join(rig->a->owner, rig->b->owner), 0);
	request_stop(rig->b);
	rig_run(rig, 1);
	rig_commit(rig->a, RIG_ON)->epoch = epoch;
	rig_run(rig, 1);
	EXPECT_SENT(rig->a, RIG_IDLE, LINMOT_STOP_NONE);
}

static void leaving_does_not_escape_a_stop(struct kunit *test)
{
	struct rig *rig = switch_group_on(test);

	rig_lose(rig->b);
	linmot_owner_leave(rig->a->owner);
	rig_run(rig, 1);
	EXPECT_SENT(rig->a, RIG_QUICK_STOP, LINMOT_STOP_GROUP);
}

static struct kunit_case guard_cases[] = { KUNIT_CASE(watchdog_waits_for_the_first_commit),
					   KUNIT_CASE(watchdog_stops_and_keeps_the_count),
					   KUNIT_CASE(commit_for_a_later_cycle_does_not_feed),
					   KUNIT_CASE(only_a_rearm_of_this_epoch_releases),
					   KUNIT_CASE(rearm_waits_until_the_stop_is_obeyed),
					   KUNIT_CASE(ignored_stop_gives_the_drive_up),
					   KUNIT_CASE(stop_never_switches_on),
					   KUNIT_CASE(owner_gone_stops_in_the_next_cycle),
					   KUNIT_CASE(orderly_close_latches_nothing),
					   KUNIT_CASE(commits_keep_their_cycles),
					   KUNIT_CASE(next_within_cannot_lengthen_the_watchdog),
					   KUNIT_CASE(late_commit_is_reported),
					   KUNIT_CASE(cancel_drops_what_is_queued),
					   KUNIT_CASE(queue_indices_wrap),
					   KUNIT_CASE(impossible_commits_stop),
					   KUNIT_CASE(garbage_never_reaches_the_wire),
					   KUNIT_CASE(lost_drive_returns_idle),
					   KUNIT_CASE(silent_drive_is_valid_but_not_fresh),
					   KUNIT_CASE(group_stops_on_a_fault),
					   KUNIT_CASE(group_stops_on_a_loss),
					   KUNIT_CASE(group_stops_when_an_owner_goes),
					   KUNIT_CASE(group_stops_on_a_stop),
					   KUNIT_CASE(leaving_a_group_stops_none),
					   KUNIT_CASE(second_stop_voids_a_queued_rearm),
					   KUNIT_CASE(second_stop_voids_a_rearm_on_its_way),
					   KUNIT_CASE(owner_gone_is_a_second_stop),
					   KUNIT_CASE(one_stop_begins_one_epoch),
					   KUNIT_CASE(stop_overtakes_later_cycles),
					   KUNIT_CASE(only_a_later_stop_can_be_cancelled),
					   KUNIT_CASE(stop_counts_in_any_epoch),
					   KUNIT_CASE(group_stop_reaches_an_idle_member),
					   KUNIT_CASE(leaving_does_not_escape_a_stop),
					   {} };

static struct kunit_suite guard_suite = {
	.name = "linmot_core_guard",
	.init = rig_init,
	.exit = rig_exit,
	.test_cases = guard_cases,
};
kunit_test_suite(guard_suite);
