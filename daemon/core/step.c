// SPDX-License-Identifier: GPL-2.0-or-later
/* Which step a drive that is not online waits at, and why. */
#include <errno.h>
#include <stdarg.h>
#include <string.h>

#include "core/drive_private.h"
#include "core/failure.h"
#include "core/log.h"
#include "core/names.h"

void drive_step(struct drive *drive, const char *format, ...)
{
	va_list args;

	/* The start of an earlier session may still be unwinding. */
	if (task_check())
		return;
	va_start(args, format);
	vsnprintf(drive->private->step, sizeof(drive->private->step), format, args);
	va_end(args);
	log_drive(LOG_DEBUG, drive, "%s", drive->private->step);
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
	const struct drive_private *own = drive->private;
	bool absent = drive->link == LINMOT_LINK_ABSENT;
	struct failure saved = *failure_current();

	if (absent)
		fprintf(out, "looking for node %u", drive->config->node);
	else
		fputs(own->step[0] ? own->step : "starting", out);
	if (own->in_kernel && (absent || drive->link == LINMOT_LINK_STARTING))
		netlink_request(request, print_kernel_step, out);
	if (absent)
		fprintf(out, ": %s", own->problem ?: loss_text(LINMOT_LOSS_NONE));
	else if (own->problem)
		fprintf(out, " after: %s", own->problem);
	*failure_current() = saved;
}

const char *drive_current_step(struct drive *drive)
{
	static char line[sizeof(struct failure)];
	const char *bus_problem = bus_current_problem(drive->bus);
	FILE *out;

	if (drive->removed)
		return "it was removed from the configuration";
	if (drive->private->ready)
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
	return drive->private->ready ? 0 : drive_fail_offline(drive);
}
