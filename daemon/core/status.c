// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/status.h"

#include <errno.h>
#include <linmot.h>
#include <inttypes.h>
#include <string.h>
#include <sys/param.h>

#include "base/failure.h"
#include "base/log.h"
#include "core/bus_type.h"
#include "core/image.h"
#include "core/names.h"

#define ERROR_CODE_FIELDS                                                                       \
	(LINMOT_FIELD_BIT(LINMOT_FIELD_STATE_VAR) | LINMOT_FIELD_BIT(LINMOT_FIELD_ERROR_CODE) | \
	 LINMOT_FIELD_BIT(LINMOT_FIELD_DS402_ERROR))

/* Reports within this time of each other are taken as one fault. */
#define SAME_FAULT_US	     (250 * US_PER_MS)
#define DRIVE_ERROR_PAUSE_US (5 * US_PER_S)

/* A gap between samples that may explain a loss, or an owner's silence. */
#define STALL_LEAST_NS	   UINT64_C(10000000)
#define STALL_LEAST_CYCLES 3
#define STALL_SAMPLES	   256
#define STALL_RECENT_NS	   UINT64_C(1000000000)

static int check_image(struct drive *drive)
{
	if (drive->removed || !drive->in_kernel)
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

static void decode(const struct linmot_input *sample, uint64_t fields, struct drive_status *status)
{
	bool ds402 = fields & LINMOT_FIELD_BIT(LINMOT_FIELD_DS402_CONTROL);
	struct linmot_state state;

	linmot_state_decode(fields, sample, &state);
	status->valid = true;
	status->status_word = ds402 ? sample->data.ds402_status : sample->data.status_word;
	status->warn_word = sample->data.warn_word;
	status->main_state = state.main_state;
	status->enabled = state.enabled;
	status->homed = state.homed;
	status->moving = state.moving;
	status->faulted = state.faulted;
	status->error_code = state.error_code;
	/* The code can come some cycles after the error bit. */
	status->error_known = state.error_code || (state.faulted && !(fields & ERROR_CODE_FIELDS));
}

void status_read(struct drive *drive, struct drive_status *status)
{
	struct failure saved = *failure_current();
	struct linmot_layout layout;
	struct linmot_input sample = {};

	memset(status, 0, sizeof(*status));
	if (drive_sample(drive, &sample) == 0 && drive_layout(drive, &layout) == 0) {
		status->stop_ignored = sample.flags & LINMOT_INPUT_STOP_IGNORED;
		if (sample.flags & LINMOT_INPUT_VALID && drive->link >= LINMOT_LINK_EXCHANGING)
			decode(&sample, layout.fields, status);
	}
	*failure_current() = saved;
}

void status_add_stall(struct drive *drive, char *line, size_t size)
{
	static struct linmot_input samples[STALL_SAMPLES];
	uint64_t cycle_ns = drive->bus->config->cycle_ns, now_ns = task_now_us() * 1000;
	int count = image_samples(drive->name, samples, STALL_SAMPLES);
	/* The present cycle's sample may be still to come. */
	uint64_t next_ns = now_ns - cycle_ns, longest_ns = 0;
	size_t length = strlen(line);

	while (--count >= 0 && next_ns + STALL_RECENT_NS + cycle_ns > now_ns) {
		longest_ns = MAX(longest_ns, next_ns - MIN(next_ns, samples[count].time_ns));
		next_ns = samples[count].time_ns;
	}
	if (longest_ns >= MAX(STALL_LEAST_NS, STALL_LEAST_CYCLES * cycle_ns))
		snprintf(line + length, size - length,
			 "; the host had just stalled the bus for %" PRIu64
			 " ms, so run `linmotctl doctor`",
			 longest_ns / 1000 / US_PER_MS);
}

void status_keep_fault(struct drive *drive, uint64_t cycle, const char *cause)
{
	bool follows = drive->fault && task_now_us() - drive->fault_us < SAME_FAULT_US;
	struct fault_record *fault;
	int count;

	drive->fault_us = task_now_us();
	/* What follows from a fault must not displace it. */
	if (follows)
		return;
	fault = malloc(sizeof(*fault) + FAULT_SAMPLES_MAX * sizeof(fault->samples[0]));
	if (!fault)
		return;
	count = drive_layout(drive, &fault->layout) ?:
			image_samples(drive->name, fault->samples, FAULT_SAMPLES_MAX);
	if (count < 0) {
		free(fault);
		return;
	}
	fault = realloc(fault, sizeof(*fault) + count * sizeof(fault->samples[0])) ?: fault;
	fault->count = count;
	fault->cycle = cycle ?: fault->samples[count - 1].cycle;
	sd_event_now(task_loop(), CLOCK_REALTIME, &fault->realtime_us);
	snprintf(fault->cause, sizeof(fault->cause), "%s", cause);
	free(drive->fault);
	drive->fault = fault;
	drive_report(drive, CHANGE_FAULT);
}

void status_update(struct drive *drive, uint64_t cycle)
{
	struct drive_status *known = &drive->status, before = *known;
	char code[16] = "", line[256];

	status_read(drive, known);
	if (memcmp(known, &before, sizeof(before)) == 0)
		return;
	drive_report(drive, CHANGE_STATUS);
	if (!known->error_known || (before.error_known && known->error_code == before.error_code))
		return;
	if (known->error_code)
		snprintf(code, sizeof(code), " %02Xh", known->error_code);
	snprintf(line, sizeof(line), "error%s: %s", code, status_error_text(drive, known));
	log_drive(LOG_ERR, drive, "%s; remove the cause, then run `linmotctl ack %s`", line,
		  drive->name);
	status_keep_fault(drive, cycle, line);
}

const char *drive_error_text(const struct drive *drive, uint16_t code)
{
	unsigned int index = (unsigned int)code - BUS_ERROR_FIRST;

	if (index >= BUS_ERROR_CODES)
		return linmot_error_text(code);
	return drive->bus->type->error_text ? drive->bus->type->error_text(drive, index) : NULL;
}

const char *status_error_text(const struct drive *drive, const struct drive_status *status)
{
	const char *text = status->error_code ? drive_error_text(drive, status->error_code) : NULL;

	if (!status->faulted)
		return "";
	return text ?: "see the drive's error log";
}

const char *status_state_text(const struct drive_status *status)
{
	if (!status->valid)
		return "";
	if (status->faulted)
		return "error";
	return status->enabled ? "enabled" : "disabled";
}

const char *status_warning_text(unsigned int bit)
{
	static char text[24];

	snprintf(text, sizeof(text), "warning bit %u", bit);
	return linmot_warning_text(bit) ?: text;
}

/* An emergency mostly repeats what the status or a loss says, and a fault gets one line. */
static void report_drive_error(void *data)
{
	struct drive *drive = data;
	uint64_t begin_us = task_now_us();

	if (task_sleep_us(SAME_FAULT_US) < 0)
		return;
	if (drive->fault_us + SAME_FAULT_US > begin_us)
		return;
	log_drive(LOG_NOTICE, drive, "reports %s", drive->drive_error);
	task_sleep_us(DRIVE_ERROR_PAUSE_US);
}

void status_drive_error(struct drive *drive, const void *data, size_t size)
{
	char line[256], *copy;
	FILE *out = line_open(line, sizeof(line));

	if (!out)
		return;
	if (drive->bus->type->print_drive_error)
		drive->bus->type->print_drive_error(out, drive, data, size);
	if (!*line_close(out, line))
		return;
	log_drive(LOG_DEBUG, drive, "reports %s", line);
	if (drive->error_report)
		return;
	copy = strdup(line);
	if (!copy)
		return;
	free(drive->drive_error);
	drive->drive_error = copy;
	task_start(&drive->error_report, drive, report_drive_error, drive);
}
