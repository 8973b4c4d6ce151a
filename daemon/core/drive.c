// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/drive.h"

#include <assert.h>
#include <errno.h>
#include <stdarg.h>
#include <string.h>

#include "base/failure.h"
#include "base/log.h"
#include "core/bus_type.h"
#include "core/names.h"
#include "core/netlink.h"

const char *const generation_words[] = {
	[DRIVE_GENERATION_UNKNOWN] = "auto",
	[DRIVE_GENERATION_B1100] = "B1100",
	[DRIVE_GENERATION_E1100] = "E1100",
	[DRIVE_GENERATION_SG5] = "SG5",
	[DRIVE_GENERATION_SG6] = "SG6",
	[DRIVE_GENERATION_SG7] = "SG7",
	NULL,
};

struct drive *drive_find(const char *name)
{
	struct drive *drive;
	struct bus *bus;

	TAILQ_FOREACH(bus, &buses, entry)
		TAILQ_FOREACH(drive, &bus->drives, entry)
			if (strcmp(drive->name, name) == 0)
				return drive;
	return NULL;
}

struct drive *drive_ref(struct drive *drive)
{
	if (drive)
		drive->references++;
	return drive;
}

void drive_unref(struct drive *drive)
{
	if (drive && --drive->references == 0)
		condition_signal(&drive->changed);
}

void drive_notify(struct drive *drive)
{
	condition_signal(&drive->changed);
	if (drive->bus->type->changed)
		drive->bus->type->changed(drive);
	for (size_t i = 0; extensions[i]; i++)
		if (extensions[i]->changed)
			extensions[i]->changed(drive);
}

bool drive_set_problem(struct drive *drive, int priority, const char *text)
{
	char **problem = &drive->problem;

	if (*problem && strcmp(*problem, text) == 0)
		return false;
	free(*problem);
	*problem = strdup(text);
	log_drive(priority, drive, "%s", text);
	return true;
}

size_t extension_index(const struct extension *extension)
{
	size_t i = 0;

	for (; extensions[i] != extension; i++)
		assert(extensions[i]);
	return i;
}

void *extension_state(const struct extension *extension, const struct drive *drive)
{
	return drive->extension_state[extension_index(extension)];
}

void drive_step(struct drive *drive, const char *format, ...)
{
	va_list args;

	/* The start of an earlier session may still be unwinding. */
	if (task_check())
		return;
	va_start(args, format);
	vsnprintf(drive->step, sizeof(drive->step), format, args);
	va_end(args);
	log_drive(LOG_DEBUG, drive, "%s", drive->step);
}

static int print_kernel_step(const struct netlink_message *message, void *out)
{
	const char *step = netlink_string(message, LINMOT_A_STEP);

	if (*step)
		fprintf(out, " (waiting for %s)", step);
	return 0;
}

static void print_step(FILE *out, struct drive *drive)
{
	__autorequest struct nl_msg *request = netlink_new(LINMOT_CMD_DRIVE_GET, NULL, drive->name);
	bool absent = drive->link == LINMOT_LINK_ABSENT;
	struct failure saved = *failure_current();

	if (absent)
		fprintf(out, "looking for node %u", drive->config->node);
	else
		fputs(drive->step[0] ? drive->step : "starting", out);
	if (drive->in_kernel && (absent || drive->link == LINMOT_LINK_STARTING))
		netlink_request(request, print_kernel_step, out);
	if (absent)
		fprintf(out, ": %s", drive->problem ?: loss_text(LINMOT_LOSS_NONE));
	else if (drive->problem)
		fprintf(out, " after: %s", drive->problem);
	*failure_current() = saved;
}

const char *drive_current_step(struct drive *drive)
{
	static char line[sizeof(struct failure)];
	const char *bus_problem = bus_current_problem(drive->bus);
	FILE *out;

	if (drive->removed)
		return "it was removed from the configuration";
	if (drive->ready)
		return "";
	out = line_open(line, sizeof(line));
	if (!out)
		return "starting";
	if (*bus_problem)
		fprintf(out, "waiting for bus %s: %s", drive->bus->name, bus_problem);
	else
		print_step(out, drive);
	return line_close(out, line);
}

int drive_fail_offline(struct drive *drive)
{
	return fail(-ENOLINK, "%s is not online: %s", drive->name, drive_current_step(drive));
}

int drive_check_online(struct drive *drive)
{
	return drive->ready ? 0 : drive_fail_offline(drive);
}
