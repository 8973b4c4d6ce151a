/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What calls and jobs share: the task and the limits. */
#ifndef LINMOTD_WORK_H
#define LINMOTD_WORK_H

#include <sys/types.h>

#include "base/progress.h"
#include "dbus/call.h"

struct work {
	struct call call;
	unsigned int flags;
	int (*function)(struct call *call);
	/* In the task, at its end, with the failure's line. It may free the work. */
	void (*finish)(struct work *work, int result);
	struct progress progress; /* a call has none */

	struct task *task;
	uid_t uid;
	size_t size;

	LIST_ENTRY(work) entry;
};

/* Starts @work, whose first members the caller has set, unless that would pass a limit. */
int work_start(struct work *work, sd_bus_message *message, struct drive *drive);

/* Sets call.lease_us in all the work of that client. */
void work_renew(const char *name, uint64_t lease_us);
void work_client_left(const char *name);

#endif
