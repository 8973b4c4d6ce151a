/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the services remember of a drive, and their part in its start. */
#ifndef LINMOTD_SERVICES_SERVICES_H
#define LINMOTD_SERVICES_SERVICES_H

#include "core/drive.h"
#include "core/extension.h"

enum mismatch_action {
	MISMATCH_REFUSE,
	MISMATCH_WARN,
	MISMATCH_RESTORE,
};

struct service_settings {
	char *reference;
	enum mismatch_action on_mismatch;
};

struct service_state {
	unsigned int holds;
	int hold_fd; /* while there are holds; -1 if the link was not online and a program has it */
	bool admitting; /* the caller is the drive's start, which cannot wait for a return */
	bool saving; /* a reset is part of a save, so the reference file does not apply */
	int (*mend)(struct drive *drive); /* set before the drive can be locked; needs the lock */
	bool recovery_tried;
	bool recovering;
	uint32_t reset_session; /* while a reset is waited for, the session that it ends; else 0 */
	unsigned int unanswered_resets; /* in a row */
	unsigned int automatic_restores; /* since the drive last matched its reference */
};

extern const struct extension_schema admission_schema;
extern const struct extension admission_extension;
extern const struct extension services_extension;

static inline struct service_state *service_state(const struct drive *drive)
{
	return extension_state(&services_extension, drive);
}

#endif
