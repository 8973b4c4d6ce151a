// SPDX-License-Identifier: GPL-2.0-or-later
/* A drive's one transaction at a time. */
#include <assert.h>
#include <errno.h>

#include "base/failure.h"
#include "core/drive.h"

struct lock_waiter {
	struct task *task;
	struct condition turn;

	TAILQ_ENTRY(lock_waiter) entry;
};

static void hand_over(struct drive_lock *lock)
{
	struct lock_waiter *next = TAILQ_FIRST(&lock->waiters);

	lock->holder = NULL;
	lock->depth = 0;
	if (!next)
		return;
	TAILQ_REMOVE(&lock->waiters, next, entry);
	lock->waiting--;
	lock->holder = next->task;
	condition_signal(&next->turn);
}

static int acquire(struct drive *drive, bool first)
{
	struct lock_waiter waiter = { .task = task_current() };
	struct drive_lock *lock = &drive->lock;

	if (lock->holder) {
		int ret;

		if (first)
			TAILQ_INSERT_HEAD(&lock->waiters, &waiter, entry);
		else
			TAILQ_INSERT_TAIL(&lock->waiters, &waiter, entry);
		lock->waiting++;
		ret = task_wait(&waiter.turn, TASK_FOREVER);
		if (ret < 0 && lock->holder == waiter.task) {
			hand_over(lock);
		} else if (ret < 0) {
			TAILQ_REMOVE(&lock->waiters, &waiter, entry);
			lock->waiting--;
		}
		if (ret < 0)
			return ret;
	}
	lock->holder = waiter.task;
	lock->depth = 1;
	lock->session = drive->session;
	return 0;
}

int drive_lock_first(struct drive *drive)
{
	return acquire(drive, true);
}

static bool is_reachable(const struct drive *drive)
{
	return !drive->removed && drive->link != LINMOT_LINK_ABSENT;
}

int drive_lock(struct drive *drive)
{
	struct drive_lock *lock = &drive->lock;
	int ret;

	assert(task_current());
	if (lock->holder == task_current()) {
		lock->depth++;
		return 0;
	}
	if (!is_reachable(drive))
		return drive_fail_offline(drive);
	if (lock->waiting >= DRIVE_LOCK_WAITERS_MAX)
		return fail(-EBUSY, "%d requests wait for %s already; try again later",
			    DRIVE_LOCK_WAITERS_MAX, drive->name);
	ret = acquire(drive, false);
	if (ret < 0)
		return ret;
	if (!is_reachable(drive) || !drive->identified) {
		hand_over(lock);
		return drive_fail_offline(drive);
	}
	return 0;
}

void drive_unlock(struct drive *drive)
{
	assert(drive->lock.holder == task_current() && drive->lock.depth);
	if (--drive->lock.depth)
		return;
	hand_over(&drive->lock);
	condition_signal(&drive->unlocked);
}

int drive_wait_return(struct drive *drive, uint32_t old_session, uint64_t deadline_us)
{
	unsigned int depth = drive->lock.holder == task_current() ? drive->lock.depth : 0;
	int ret = 0;

	if (depth)
		hand_over(&drive->lock);
	while (!ret && (!drive->ready || drive->session == old_session))
		ret = drive->removed ? -ENOLINK : task_wait(&drive->changed, deadline_us);
	if (depth) {
		task_shield_begin();
		acquire(drive, true);
		task_shield_end();
		drive->lock.depth = depth;
	}
	if (ret == -ETIMEDOUT || ret == -ENOLINK)
		return fail(ret, "%s has not come back: %s", drive->name,
			    drive_current_step(drive));
	return ret;
}
