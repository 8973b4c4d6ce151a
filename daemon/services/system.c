// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>

#include "base/failure.h"
#include "base/log.h"
#include "base/progress.h"
#include "dialects/dialect.h"
#include "services/backup.h"
#include "services/hold.h"
#include "services/kept.h"
#include "services/limits.h"
#include "services/services.h"
#include "services/state.h"
#include "services/system.h"

#define RETURN_TIMEOUT_US     (60 * US_PER_S)
#define UNANSWERED_RESETS_MAX 3

static int keep_parameters(struct drive *drive, char kept[PATH_MAX], struct notes *notes)
{
	__autosetup struct setup *backup = NULL;
	char name[KEPT_NAME_SIZE];
	int err = backup_take_parameters(drive, NULL, &backup);

	err = err ?: kept_add(drive, "defaults", backup, name);
	if (!err)
		state_path(drive, name, kept);
	return err ?: notes_append(notes, &backup->gaps);
}

int system_load_defaults(struct drive *drive, enum layer layer, char kept[PATH_MAX],
			 struct notes *notes)
{
	int err = drive_must(drive, OP_DEFAULTS) ?: hold_begin(drive, "loading the defaults");

	if (err)
		return err;
	err = keep_parameters(drive, kept, notes);
	for (enum layer each = LAYER_OS; each <= LAYER_LAST && !err; each++) {
		if (layer ? each != layer : each == LAYER_INTERFACE)
			continue;
		progress_report("loading defaults", each - LAYER_OS, LAYER_LAST);
		err = op_run(drive, OP_DEFAULTS, each, 0, NULL);
	}
	err = limits_refresh_after(drive, err);
	hold_end(drive);
	return err;
}

static int reset_and_wait(struct drive *drive)
{
	struct service_state *state = service_state(drive);
	uint32_t session = drive->session;
	int err;

	log_drive(LOG_INFO, drive, "resetting it, so it leaves the bus for a moment");
	err = op_run(drive, OP_RESET, 0, 0, NULL);
	/* A drive may be gone before it has answered. */
	if (err && err != -ETIMEDOUT && err != -ENOLINK)
		return err;
	if (!err) {
		state_remove(drive, STATE_CURVES_UNSAVED);
		state_remove(drive, STATE_TABLE_UNSAVED);
	}
	/* One that never answers must not be reset at each of its starts. */
	if (!err || ++state->unanswered_resets == UNANSWERED_RESETS_MAX) {
		state->unanswered_resets = 0;
		state_remove(drive, STATE_SOFTWARE_STOPPED);
	}
	if (state->admitting)
		return fail(-EAGAIN, "the drive is being reset");

	progress_report("waiting for the drive", 0, 0);
	state->reset_session = session;
	err = drive_wait_return(drive, session, task_now_us() + RETURN_TIMEOUT_US);
	state->reset_session = 0;
	return err && err != -ECANCELED ? fail_context(err, "after the reset") : err;
}

int system_wait_for_reset(struct drive *drive)
{
	const struct service_state *state = service_state(drive);

	/* A save has more to do after its reset, and refuses changes until then. */
	if (!state->reset_session || state->admitting || state->saving)
		return 0;
	return drive_wait_return(drive, state->reset_session, task_now_us() + RETURN_TIMEOUT_US);
}

int system_reset(struct drive *drive)
{
	int err = drive_must(drive, OP_RESET) ?: hold_begin(drive, "a reset");

	if (err)
		return err;
	err = reset_and_wait(drive);
	hold_end(drive);
	return err;
}

int system_stop_software(struct drive *drive)
{
	int err = drive_must(drive, OP_STOP_SOFTWARE);

	err = err ?: hold_begin(drive, "stopping the MC software");
	if (err)
		return err;
	err = op_run(drive, OP_STOP_SOFTWARE, 0, 0, NULL);
	hold_end(drive);
	return err;
}

int system_start_software(struct drive *drive)
{
	int err;

	if (!drive_can(drive, OP_START_SOFTWARE) && drive_can(drive, OP_STOP_SOFTWARE))
		return system_reset(drive);

	err = op_run(drive, OP_START_SOFTWARE, 0, 0, NULL);
	if (!err)
		state_remove(drive, STATE_SOFTWARE_STOPPED);
	return limits_refresh_after(drive, err);
}
