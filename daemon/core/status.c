// SPDX-License-Identifier: GPL-2.0-or-later
/* What a drive reports in its cyclic data, and the record of its last fault. */
#include <errno.h>
#include <string.h>
#include <sys/param.h>

#include "core/bus_type.h"
#include "core/drive_private.h"
#include "core/failure.h"
#include "core/image.h"
#include "core/log.h"
#include "core/names.h"
#include "dbus/objects.h"

#define STATUS_ENABLED	  0x0001
#define STATUS_ERROR	  0x0008
#define STATUS_HOMED	  0x0800
#define STATE_SETUP_ERROR 3
#define STATE_ERROR	  4
#define STATE_ENABLED	  8
#define SUB_STATE_HOMED	  0x80
#define DS402_ENABLED	  0x0004
#define DS402_FAULT	  0x0008
/* Object 603Fh is this plus the drive's own code: POWERLINK manual 6.3. */
#define DS402_ERROR_BASE 0x1080

/* Reports within this time of each other are taken as one fault. */
#define SAME_FAULT_US	     (250 * US_PER_MS)
#define DRIVE_ERROR_PAUSE_US (5 * US_PER_S)

static int check_image(struct drive *drive)
{
	if (drive->removed || !drive->private->in_kernel)
		return fail(-ENOLINK, "%s has no process image yet", drive->name);
	return 0;
}

int drive_sample(struct drive *drive, struct linmot_input *sample)
{
	int ret = check_image(drive) ?: image_samples(drive->name, sample, 1);

	return MIN(ret, 0);
}

int drive_layout(struct drive *drive, struct linmot_layout *layout)
{
	return check_image(drive) ?: image_layout(drive->name, layout);
}

int drive_wait_sample(struct drive *drive, struct linmot_input *sample, uint64_t deadline_us)
{
	uint64_t pause_us = drive->bus->config->cycle_ns / 1000, begin_us = task_now_us();

	for (;;) {
		int ret = task_sleep_us(pause_us);

		if (ret < 0)
			return ret;
		if (drive->removed || drive->link == LINMOT_LINK_ABSENT)
			return drive_fail_offline(drive);
		ret = drive_sample(drive, sample);
		if (ret == 0 && sample->flags & LINMOT_INPUT_VALID &&
		    sample->time_ns / 1000 >= begin_us)
			return 0;
		if (task_now_us() >= deadline_us)
			return ret ?: fail(-ETIMEDOUT, "no cyclic data arrives; check the drive");
		if (ret < 0)
			pause_us = MAX(pause_us, 20 * US_PER_MS);
	}
}

static void decode(const struct linmot_input_data *data, uint64_t fields,
		   struct drive_status *status)
{
	uint8_t state = data->state_var >> 8, sub_state = data->state_var & 0xff;
	bool error_state = state == STATE_ERROR || state == STATE_SETUP_ERROR;

	status->valid = true;
	status->ds402 = fields & LINMOT_FIELD_BIT(LINMOT_FIELD_DS402_CONTROL);
	status->status_word = status->ds402 ? data->ds402_status : data->status_word;
	status->warn_word = data->warn_word;
	status->main_state = state;
	status->enabled = state >= STATE_ENABLED || data->status_word & STATUS_ENABLED ||
			  data->ds402_status & DS402_ENABLED;
	status->homed = data->status_word & STATUS_HOMED ||
			(state == STATE_ENABLED && sub_state & SUB_STATE_HOMED);
	status->faulted = error_state || data->status_word & STATUS_ERROR ||
			  data->ds402_status & DS402_FAULT;
	if (error_state)
		status->error_code = sub_state;
	else if (status->faulted && data->ds402_error > DS402_ERROR_BASE)
		status->error_code = data->ds402_error - DS402_ERROR_BASE;
	else if (status->faulted)
		status->error_code = data->error_code;
}

void status_read(struct drive *drive, struct drive_status *status)
{
	struct failure saved = *failure_current();
	struct linmot_layout layout;
	struct linmot_input sample;

	memset(status, 0, sizeof(*status));
	if (drive_sample(drive, &sample) == 0 && drive_layout(drive, &layout) == 0) {
		status->stop_ignored = sample.flags & LINMOT_INPUT_STOP_IGNORED;
		if (sample.flags & LINMOT_INPUT_VALID && drive->link >= LINMOT_LINK_EXCHANGING)
			decode(&sample.data, layout.fields, status);
	}
	*failure_current() = saved;
}

void status_keep_fault(struct drive *drive, uint64_t cycle, const char *cause)
{
	struct drive_private *private = drive->private;
	bool follows = private->fault && task_now_us() - private->fault_us < SAME_FAULT_US;
	struct fault_record *fault;
	int count;

	private->fault_us = task_now_us();
	/* What follows from a fault must not displace it. */
	if (follows)
		return;
	fault = calloc(1, sizeof(*fault) + FAULT_SAMPLES * sizeof(fault->samples[0]));
	if (!fault)
		return;
	count = drive_layout(drive, &fault->layout) ?:
			image_samples(drive->name, fault->samples, FAULT_SAMPLES);
	if (count < 0) {
		free(fault);
		return;
	}
	fault->count = count;
	fault->cycle = cycle ?: fault->samples[count - 1].cycle;
	sd_event_now(task_loop(), CLOCK_REALTIME, &fault->realtime_us);
	snprintf(fault->cause, sizeof(fault->cause), "%s", cause);
	free(private->fault);
	private->fault = fault;
	dbus_drive_fault_changed(drive);
}

void status_update(struct drive *drive, uint64_t cycle)
{
	struct drive_status *known = &drive->private->status, before = *known;
	char line[256];

	status_read(drive, known);
	if (memcmp(known, &before, sizeof(before)) == 0)
		return;
	dbus_drive_status_changed(drive);
	/* The code can come some cycles after the error bit. */
	if (!known->error_code || known->error_code == before.error_code)
		return;
	snprintf(line, sizeof(line), "error %02Xh: %s", known->error_code,
		 status_error_text(drive, known->error_code));
	log_drive(LOG_ERR, drive, "%s; remove the cause, then run `linmotctl ack %s`", line,
		  drive->name);
	status_keep_fault(drive, cycle, line);
}

const char *status_error_text(const struct drive *drive, uint16_t code)
{
	return code ? "see the drive's error log" : "";
}

const char *status_state_text(const struct drive_status *status)
{
	return !status->valid  ? "" :
	       status->faulted ? "error" :
	       status->enabled ? "enabled" :
				 "disabled";
}

const char *status_warning_text(unsigned int bit)
{
	static char text[16];

	snprintf(text, sizeof(text), "bit %u", bit);
	return text;
}

/* An emergency mostly repeats what the status or a loss says, and a fault gets one line. */
static void report_drive_error(void *data)
{
	struct drive *drive = data;
	struct drive_private *private = drive->private;
	uint64_t begin_us = task_now_us();

	if (task_sleep_us(SAME_FAULT_US) < 0)
		return;
	if (private->fault_us + SAME_FAULT_US > begin_us)
		return;
	log_drive(LOG_NOTICE, drive, "reports %s", private->drive_error);
	task_sleep_us(DRIVE_ERROR_PAUSE_US);
}

void status_drive_error(struct drive *drive, const void *data, size_t size)
{
	struct drive_private *private = drive->private;
	char line[256], *copy;
	FILE *out = line_open(line, sizeof(line));

	if (!out)
		return;
	if (drive->bus->type->print_drive_error)
		drive->bus->type->print_drive_error(out, drive, data, size);
	if (!*line_close(out, line))
		return;
	log_drive(LOG_DEBUG, drive, "reports %s", line);
	if (private->error_report)
		return;
	copy = strdup(line);
	if (!copy)
		return;
	free(private->drive_error);
	private->drive_error = copy;
	task_start(&private->error_report, drive, report_drive_error, drive);
}
