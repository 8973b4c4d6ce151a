// SPDX-License-Identifier: GPL-2.0-or-later
/* Before a drive goes online: mends what was cut short, and compares it with its reference file. */
#include <errno.h>

#include "base/failure.h"
#include "base/log.h"
#include "formats/input.h"
#include "formats/pvl.h"
#include "services/backup.h"
#include "services/curves.h"
#include "services/flash.h"
#include "services/recovery.h"
#include "services/services.h"
#include "services/setup_file.h"
#include "services/state.h"
#include "services/system.h"

/* A drive that does not keep what it is given must not have its flash worn out. */
#define AUTOMATIC_RESTORES_MAX 3

static const char *const mismatch_actions[] = { "refuse", "warn", "restore", NULL };

static const struct config_key keys[] = {
	{ CONFIG_KEY("reference", CONFIG_PATH, struct service_settings, reference) },
	{ CONFIG_KEY("on_mismatch", CONFIG_CHOICE, struct service_settings, on_mismatch),
	  .choices = mismatch_actions },
	{},
};

static int check(const struct drive_config *config)
{
	__autosetup struct setup *file = NULL;

	__autofree void *bytes = NULL;
	const struct service_settings *settings = extension_settings(&admission_schema, config);
	size_t size;
	int err;

	if (!settings->reference && config_given(config->section, "on_mismatch"))
		return config_fail(config->section, "on_mismatch",
				   "on_mismatch needs a file; add reference = FILE");
	if (!settings->reference)
		return 0;

	err = input_read_file(settings->reference, INPUT_SIZE_MAX, &bytes, &size);
	if (err)
		return config_fail(config->section, "reference",
				   "cannot read %s: %s; make it with linmotctl backup",
				   settings->reference, failure_text(err));
	err = pvl_parse(bytes, size, &file);
	if (err)
		return config_fail(config->section, "reference", "%s: %s", settings->reference,
				   failure_text(err));
	return 0;
}

static int mend(struct drive *drive)
{
	return flash_recover(drive) ?: curves_recover(drive);
}

/* A failure is no reason to keep a drive offline. */
static int recover(struct drive *drive)
{
	int err = mend(drive);

	if (err == -EAGAIN || err == -ECANCELED || err == -ENOLINK)
		return err;
	if (err) {
		log_drive(LOG_WARNING, drive, "%s", failure_text(err));
		recovery_start(drive);
	}
	return 0;
}

static int restore_reference(struct drive *drive, const struct setup *file)
{
	struct restore restore = { .interface = INTERFACE_WRITE };
	int err;

	if (service_state(drive)->automatic_restores == AUTOMATIC_RESTORES_MAX)
		return fail(-EMEDIUMTYPE,
			    "the drive still differs after %d restores; use linmotctl restore",
			    AUTOMATIC_RESTORES_MAX);
	service_state(drive)->automatic_restores++;

	drive_step(drive, "restoring the reference file");
	err = backup_restore(drive, file, &restore);
	if (!err && restore.reset_needed)
		err = system_reset(drive);
	comparison_clear(&restore.comparison);
	return err;
}

static int follow_reference(struct drive *drive, const struct service_settings *settings)
{
	__autocomparison struct comparison comparison = {};
	__autosetup struct setup *file = NULL;
	__autofree void *bytes = NULL;
	const struct notes *differences = &comparison.differences;
	size_t size;
	int err;

	drive_step(drive, "comparing with %s", settings->reference);
	err = state_read_path(settings->reference, INPUT_SIZE_MAX, &bytes, &size);
	err = err ?: setup_parse(bytes, size, &file);
	err = err ?: backup_compare(drive, file, INTERFACE_WRITE, &comparison);
	if (err)
		return err;

	if (settings->on_mismatch == MISMATCH_RESTORE &&
	    (differences->count || state_has(drive, STATE_RESTORING)))
		return restore_reference(drive, file);
	if (differences->count)
		return fail(
			-EMEDIUMTYPE,
			"%zu differences, the first being %s; see linmotctl diff, then restore the file or renew it",
			differences->count, differences->lines[0]);
	service_state(drive)->automatic_restores = 0;
	return 0;
}

static int admit(struct drive *drive)
{
	const struct service_settings *settings = extension_settings(&admission_schema,
								     drive->config);
	struct service_state *state = service_state(drive);
	int err;

	state->recovery_tried = true;
	state->admitting = true;
	err = recover(drive);
	if (!err && settings->reference && !state->saving) {
		err = follow_reference(drive, settings);
		if (settings->on_mismatch == MISMATCH_WARN &&
		    (err == -EMEDIUMTYPE || err == -EILSEQ)) {
			log_drive(LOG_WARNING, drive, "%s: %s", settings->reference,
				  failure_text(err));
			err = 0;
		}
	}
	state->admitting = false;
	return err;
}

/* A drive that an earlier daemon brought online is not admitted again. */
static void changed(struct drive *drive)
{
	struct service_state *state = service_state(drive);

	state->mend = mend;
	if (state->recovery_tried || drive->removed || drive->link != LINMOT_LINK_ONLINE)
		return;
	state->recovery_tried = true;
	recovery_start(drive);
}

const struct extension_schema admission_schema = {
	.keys = keys,
	.settings_size = sizeof(struct service_settings),
	.check = check,
};

const struct extension admission_extension = { .admit = admit, .changed = changed };
