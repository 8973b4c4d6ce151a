// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>

#include "base/failure.h"
#include "base/log.h"
#include "services/recovery.h"
#include "services/services.h"
#include "services/state.h"

/* On some drives each one wears the flash. The drive's next start tries again. */
#define ATTEMPTS_MAX 12

static bool is_needed(const struct drive *drive)
{
	return state_has(drive, STATE_SOFTWARE_STOPPED) || state_has(drive, STATE_CURVE_JOURNAL);
}

static int attempt(struct drive *drive)
{
	int err = drive_lock(drive);

	if (err)
		return err;
	/* A save that resets the drive gives up the lock meanwhile. */
	if (!service_state(drive)->saving)
		err = service_state(drive)->mend(drive);
	drive_unlock(drive);
	return err;
}

static void keep_trying(void *data)
{
	struct drive *drive = data;
	bool needed = is_needed(drive);
	unsigned int failures = 0;

	for (int i = 1; needed && !task_check() && drive->link != LINMOT_LINK_ABSENT; i++) {
		int err = attempt(drive);
		uint64_t pause_us = task_backoff_us(&failures);

		/* Looking takes time, in which the change that is awaited below could be missed. */
		needed = err == -ENOLINK || is_needed(drive);
		if (!needed || task_check())
			break;
		if (i == ATTEMPTS_MAX) {
			log_drive(LOG_WARNING, drive, "%s", failure_text(err));
			break;
		}
		/* An adopted drive can be locked once it is identified; be first in line then. */
		if (err == -ENOLINK)
			task_wait(&drive->changed, task_now_us() + pause_us);
		else
			task_sleep_us(pause_us);
	}
	service_state(drive)->recovering = false;
	drive_unref(drive);
}

void recovery_start(struct drive *drive)
{
	struct service_state *state = service_state(drive);

	if (state->recovering || drive->removed)
		return;
	state->recovering = !task_start(NULL, drive, keep_trying, drive);
	if (state->recovering)
		drive_ref(drive);
}
