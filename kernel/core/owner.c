// SPDX-License-Identifier: GPL-2.0
/* Who may write a drive's outputs, and which drives stop together. */

#include <linux/cgroup.h>
#include <linux/freezer.h>
#include <linux/mutex.h>
#include <linux/pid.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "core/drive.h"
#include "core/owner.h"

/* A mapping keeps a former owner's queue, and that memory is charged to nobody. */
#define OWNER_QUEUES_MAX 16

/*
 * Guards linmot_drive.owner and linmot_owner.member. A dying owner's drive moves on until this is
 * free, so nothing allocates or waits under it.
 */
static DEFINE_MUTEX(owner_lock);

#define owner_dereference(pointer) rcu_dereference_protected(pointer, lockdep_is_held(&owner_lock))

static bool owner_is_current(struct linmot_owner *owner)
{
	return owner_dereference(owner->drive->owner) == owner;
}

static void owner_free(struct linmot_owner *owner)
{
	linmot_queue_free(&owner->queue);
	put_pid(owner->pid);
	kfree(owner);
}

static u16 owner_next_id(struct linmot_drive *drive)
{
	return (unsigned int)atomic_inc_return(&drive->owners) % U16_MAX + 1;
}

struct linmot_owner *linmot_owner_create(struct linmot_drive *drive)
{
	struct linmot_owner *owner;
	int ret;

	if (rcu_access_pointer(drive->owner))
		return ERR_PTR(-EBUSY);

	owner = kzalloc(sizeof(*owner), GFP_KERNEL_ACCOUNT);
	if (!owner)
		return ERR_PTR(-ENOMEM);
	owner->drive = drive;
	owner->pid = get_pid(task_tgid(current));
	owner->id = owner_next_id(drive);

	ret = linmot_queue_init(&owner->queue, drive->config.queue_slots, owner->id);
	if (ret)
		goto err_free;

	mutex_lock(&owner_lock);
	if (owner_dereference(drive->owner))
		ret = -EBUSY;
	else if (!atomic_add_unless(&drive->queues, 1, OWNER_QUEUES_MAX))
		ret = -EMFILE;
	else
		rcu_assign_pointer(drive->owner, owner);
	mutex_unlock(&owner_lock);
	if (ret)
		goto err_free;
	return owner;

err_free:
	owner_free(owner);
	return ERR_PTR(ret);
}

static void group_release(struct kref *ref)
{
	struct linmot_group *group = container_of(ref, struct linmot_group, ref);

	kfree_rcu(group, rcu);
}

static void owner_leave(struct linmot_owner *owner, bool trip)
{
	struct linmot_member *member = owner_dereference(owner->member);

	if (!member)
		return;
	if (trip)
		atomic_inc(&member->group->trips);
	else if (atomic_read(&member->group->trips) != READ_ONCE(member->trips_seen))
		atomic_set(&owner->left_tripped, 1);
	RCU_INIT_POINTER(owner->member, NULL);
	kref_put(&member->group->ref, group_release);
	kfree_rcu(member, rcu);
}

void linmot_owner_leave(struct linmot_owner *owner)
{
	mutex_lock(&owner_lock);
	owner_leave(owner, false);
	mutex_unlock(&owner_lock);
}

void linmot_owner_resign(struct linmot_owner *owner)
{
	mutex_lock(&owner_lock);
	if (owner_is_current(owner))
		RCU_INIT_POINTER(owner->drive->owner, NULL);
	owner_leave(owner, !READ_ONCE(owner->dying));
	mutex_unlock(&owner_lock);
}

static void owner_free_rcu(struct rcu_head *rcu)
{
	owner_free(container_of(rcu, struct linmot_owner, rcu));
}

void linmot_owner_destroy(struct linmot_owner *owner)
{
	linmot_owner_resign(owner);
	atomic_dec(&owner->drive->queues);
	call_rcu(&owner->rcu, owner_free_rcu);
}

/* Takes over a reference to @group. */
static void owner_enter(struct linmot_owner *owner, struct linmot_member *member,
			struct linmot_group *group)
{
	member->group = group;
	member->trips_seen = atomic_read(&group->trips);
	rcu_assign_pointer(owner->member, member);
}

int linmot_owner_join(struct linmot_owner *owner, struct linmot_owner *other)
{
	struct linmot_member *member = kzalloc(sizeof(*member), GFP_KERNEL_ACCOUNT);
	struct linmot_member *founder = kzalloc(sizeof(*founder), GFP_KERNEL_ACCOUNT);
	struct linmot_group *founded = kzalloc(sizeof(*founded), GFP_KERNEL_ACCOUNT);
	struct linmot_group *group;
	int ret = 0;

	mutex_lock(&owner_lock);
	if (!member || !founder || !founded)
		ret = -ENOMEM;
	else if (owner == other)
		ret = -EINVAL;
	else if (!owner_is_current(owner) || !owner_is_current(other))
		ret = -EPERM;
	else if (owner_dereference(owner->member))
		ret = -EBUSY;
	if (ret)
		goto out;

	if (!owner_dereference(other->member)) {
		kref_init(&founded->ref);
		owner_enter(other, founder, founded);
		founder = NULL;
		founded = NULL;
	}
	group = owner_dereference(other->member)->group;
	kref_get(&group->ref);
	owner_enter(owner, member, group);
	member = NULL;
out:
	mutex_unlock(&owner_lock);
	kfree(founded);
	kfree(founder);
	kfree(member);
	return ret;
}

pid_t linmot_owner_pid(struct linmot_drive *drive)
{
	struct linmot_owner *owner;
	pid_t pid;

	rcu_read_lock();
	owner = rcu_dereference(drive->owner);
	pid = owner ? pid_vnr(owner->pid) : -ENOENT;
	rcu_read_unlock();
	return pid;
}

/*
 * No file operation tells of these: a process closes its files only after its core is dumped and its
 * memory freed. The words are read without their locks, since the next cycle reads them again.
 */
static enum linmot_owner_state process_state(struct task_struct *task)
{
	if (!task || READ_ONCE(task->signal->flags) & SIGNAL_GROUP_EXIT)
		return LINMOT_OWNER_DYING;
	/* The main thread may end before the others. */
	if (READ_ONCE(task->flags) & PF_EXITING)
		task = next_thread(task);
	if (task_is_stopped_or_traced(task) || cgroup_task_frozen(task) || freezing(task))
		return LINMOT_OWNER_SUSPENDED;
	return LINMOT_OWNER_RUNS;
}

enum linmot_owner_state linmot_owner_observe(struct linmot_owner *owner)
{
	enum linmot_owner_state state;

	rcu_read_lock();
	state = process_state(pid_task(owner->pid, PIDTYPE_TGID));
	rcu_read_unlock();

	if (unlikely(state == LINMOT_OWNER_DYING && !owner->dying)) {
		WRITE_ONCE(owner->dying, true);
		linmot_owner_trip_group(owner);
	}
	return state;
}

void linmot_owner_trip_group(struct linmot_owner *owner)
{
	struct linmot_member *member = rcu_dereference_bh(owner->member);

	if (member)
		atomic_inc(&member->group->trips);
}

bool linmot_owner_group_tripped(struct linmot_owner *owner)
{
	struct linmot_member *member = rcu_dereference_bh(owner->member);
	int before;

	if (unlikely(atomic_read(&owner->left_tripped)))
		return atomic_xchg(&owner->left_tripped, 0);
	if (!member)
		return false;
	before = member->trips_seen;
	WRITE_ONCE(member->trips_seen, atomic_read(&member->group->trips));
	return member->trips_seen != before;
}
