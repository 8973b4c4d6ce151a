/* SPDX-License-Identifier: GPL-2.0 */
/* Owners and their groups. The cycle finds them through RCU, so it never waits for a program. */
#ifndef LINMOT_CORE_OWNER_H
#define LINMOT_CORE_OWNER_H

#include <linux/kref.h>
#include <linux/rcupdate.h>

#include "core/queue.h"

struct linmot_drive;

/* Its drives may be on several buses, so all that they share is this count of reasons to stop. */
struct linmot_group {
	atomic_t trips;
	struct kref ref;
	struct rcu_head rcu;
};

struct linmot_member {
	struct linmot_group *group;
	int trips_seen;
	struct rcu_head rcu;
};

enum linmot_owner_state {
	LINMOT_OWNER_RUNS,
	LINMOT_OWNER_SUSPENDED, /* by a signal, a debugger or a freezer */
	LINMOT_OWNER_DYING, /* it dumps core or exits, and has yet to close its files */
};

struct linmot_owner {
	struct linmot_consumer queue;
	struct linmot_member __rcu *member;
	struct linmot_drive *drive;
	struct pid *pid;
	u16 id;
	bool dying; /* the cycle has told its group */
	atomic_t left_tripped; /* it left a group whose stop the cycle had yet to see */
	struct rcu_head rcu;
};

/* These may sleep. */
struct linmot_owner *linmot_owner_create(struct linmot_drive *drive);
/* Gives the drive up. The output area stays, for mappings, but is not read again. */
void linmot_owner_resign(struct linmot_owner *owner);
void linmot_owner_destroy(struct linmot_owner *owner);
int linmot_owner_join(struct linmot_owner *owner, struct linmot_owner *other);
void linmot_owner_leave(struct linmot_owner *owner);
/* The owner's process in the caller's namespace, 0 if it is not in it, or -ENOENT. */
pid_t linmot_owner_pid(struct linmot_drive *drive);

/* These are for the cycle. */
/* The first %LINMOT_OWNER_DYING trips the group, as the close would. */
enum linmot_owner_state linmot_owner_observe(struct linmot_owner *owner);
void linmot_owner_trip_group(struct linmot_owner *owner);
/* Whether the group was tripped since the last call. */
bool linmot_owner_group_tripped(struct linmot_owner *owner);

#endif /* LINMOT_CORE_OWNER_H */
