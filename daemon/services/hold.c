// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <linmot.h>
#include <stdio.h>
#include <unistd.h>

#include "base/failure.h"
#include "dialects/dialect.h"
#include "dialects/known.h"
#include "services/hold.h"
#include "services/services.h"
#include "services/state.h"

/* A few of the longest cycles. */
#define SAMPLE_TIMEOUT_US (5 * US_PER_S)

#define SUB_STATE_MOTION_ACTIVE 0x20

/* The state variable, or a failure. */
static int read_state_var(struct drive *drive)
{
	uint16_t upid = known_upid(drive, known_by_name("state_var"));
	struct linmot_layout layout;
	struct linmot_input sample;
	uint32_t value;

	if (drive->link < LINMOT_LINK_EXCHANGING || drive_layout(drive, &layout) ||
	    !(layout.fields & LINMOT_FIELD_BIT(LINMOT_FIELD_STATE_VAR)))
		return op_run(drive, OP_READ_RAM, upid, 0, &value) ?: (uint16_t)value;
	return drive_wait_sample(drive, &sample, task_now_us() + SAMPLE_TIMEOUT_US) ?:
		       sample.data.state_var;
}

/* From the hardware test on, the power stage is on. */
int drive_is_enabled(struct drive *drive)
{
	int ret = read_state_var(drive);

	return ret < 0 ? ret : ret >> 8 >= LINMOT_STATE_HARDWARE_TEST;
}

int drive_is_aborted(struct drive *drive)
{
	int ret = read_state_var(drive);

	return ret < 0 ? ret : ret >> 8 == LINMOT_STATE_ABORTING;
}

int drive_is_moving(struct drive *drive)
{
	int ret = read_state_var(drive);

	return ret < 0 ?
		       ret :
		       ret >> 8 == LINMOT_STATE_OPERATION_ENABLED && ret & SUB_STATE_MOTION_ACTIVE;
}

static int take_ownership(struct drive *drive, const char *work, int *fd)
{
	char path[sizeof(DRIVE_DEVICE_FORMAT) + LINMOT_NAME_SIZE];

	snprintf(path, sizeof(path), DRIVE_DEVICE_FORMAT, drive->name);
	*fd = open(path, O_RDWR | O_CLOEXEC);
	/* Until it is admitted, which takes our lock, a drive gets no owner's outputs. */
	if (*fd >= 0 || (errno == EBUSY && drive->link != LINMOT_LINK_ONLINE))
		return 0;
	if (errno != EBUSY)
		return fail(-errno, "cannot open %s: %m", path);
	return fail(-EBUSY, "process %u owns the drive and could enable it during %s; end it first",
		    drive->owner_pid, work);
}

int hold_begin(struct drive *drive, const char *work)
{
	struct service_state *state = service_state(drive);
	int enabled, err = 0;
	struct failure cause;

	if (!state->holds++)
		err = take_ownership(drive, work, &state->hold_fd);
	cause = *failure_current();

	/* Also without the ownership, since "enabled" is the more useful thing to be told. */
	enabled = drive_is_enabled(drive);
	if (enabled > 0)
		err = fail(-EBADFD, "%s is refused while the drive is enabled; disable it first",
			   work);
	else if (enabled < 0)
		err = enabled;
	else if (err)
		*failure_current() = cause;

	if (err)
		hold_end(drive);
	return err;
}

void hold_end(struct drive *drive)
{
	struct service_state *state = service_state(drive);

	if (!--state->holds && state->hold_fd >= 0)
		close(state->hold_fd);
}

int hold_change_begin(struct drive *drive, enum setup_part part)
{
	/* A save that resets the drive has to give up the lock meanwhile. */
	if (service_state(drive)->saving)
		return fail(-EBUSY, "the drive is being saved and reset; try again in a moment");
	if (dialect_of(drive)->writes_flash)
		return hold_begin(drive, "writing to the flash");
	return state_mark(drive, part == PART_TABLE ? STATE_TABLE_UNSAVED : STATE_CURVES_UNSAVED);
}

void hold_change_end(struct drive *drive)
{
	if (dialect_of(drive)->writes_flash)
		hold_end(drive);
}
