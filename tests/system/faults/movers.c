// SPDX-License-Identifier: GPL-2.0-or-later
/* The motions that the daemon makes for a client, and what else is asked of it meanwhile. */
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "faults.h"

/* Less than the following error that the simulator allows, so that only the master can notice. */
#define SHORT_WAY_MM 1.5
#define ROUNDING_MM  0.06
#define DWELL_ENTRY  3
#define CALM_CYCLES  6

static __attribute__((__format__(__printf__, 2, 3))) int with(int (*run)(const char *command),
							      const char *format, ...)
{
	char command[160];
	va_list args;

	va_start(args, format);
	vsnprintf(command, sizeof(command), format, args);
	va_end(args);
	return run(command);
}

static int as_mover(const char *command)
{
	return client_start(&mover, command);
}

static double position_mm(enum drive_id drive)
{
	return look(drive) ? NAN : seen_mm("position_mm");
}

static int direction(enum drive_id drive)
{
	return position_mm(drive) < STROKE_MM / 2.0 ? 1 : -1;
}

static int far_end_mm(enum drive_id drive)
{
	return direction(drive) > 0 ? STROKE_MM : 0;
}

int start_move(enum drive_id drive)
{
	return with(as_mover, "linmotctl move %s %dmm %dmm/s", drive_names[drive],
		    far_end_mm(drive), SPEED_MM_S);
}

int start_short_move(enum drive_id drive)
{
	return with(as_mover, "linmotctl move x %.1fmm 1mm/s",
		    position_mm(drive) + direction(drive) * SHORT_WAY_MM);
}

int start_endless(enum drive_id drive)
{
	if (rig.ds402)
		return with(as_mover, "linmotctl run x %dmm/s", direction(drive) * SPEED_MM_S);
	return with(as_mover, "linmotctl jog x %s", direction(drive) > 0 ? "plus" : "minus");
}

int start_pair(enum drive_id drive)
{
	return with(as_mover, "linmotctl together x=%dmm y=%dmm --speed %dmm/s", far_end_mm(VICTIM),
		    far_end_mm(NEIGHBOUR), SPEED_MM_S);
}

int pulse_trigger(const char *unused)
{
	return sim("trigger 1") ?: sim("trigger 0");
}

/* The 16-bit form fits every bus. */
int start_by_trigger(enum drive_id drive)
{
	if (with(client_run,
		 "linmotctl command x vai-16-go-to-pos-on-rise target_pos=%dmm vmax=%dmm/s acc=1m/s2 dec=1m/s2",
		 far_end_mm(drive), SPEED_MM_S))
		return -1;
	return pulse_trigger(NULL);
}

int start_table(enum drive_id drive)
{
	if (with(shell, "write_table %.1f %d",
		 position_mm(drive) + direction(drive) * 2 * SHORT_WAY_MM, far_end_mm(drive)))
		return -1;
	return sim("set table-outlasts-stop") ?:
		       as_mover("linmotctl command x start-command-table-command entry=1");
}

static bool dwells(const void *unused)
{
	return !look(VICTIM) && seen("table_entry") == DWELL_ENTRY;
}

int await_dwell(const char *unused)
{
	return eventually(dwells, NULL, 5) ? 0 : fail("the table does not reach its dwell");
}

int ask_aside(const char *method)
{
	if (call_motion(method))
		return -1;
	sleep_cycles(CALM_CYCLES);
	if (look(VICTIM) || !seen("moving") || client_has_ended(&mover))
		return fail("%s has ended the motion or its client's call", method);
	return 0;
}

static bool names_position(const char *text, double mm)
{
	for (char *end; *text; text = end > text ? end : text + 1)
		if (fabs(strtod(text, &end) - mm) < ROUNDING_MM && end > text &&
		    !strncmp(end + strspn(end, " "), "mm", 2))
			return true;
	return false;
}

int jam_slider(const char *unused)
{
	if (sim("fault blocked") || client_wait(&mover))
		return -1;
	if (!mover.status)
		return fail("the move of a jammed slider claims success");
	if (!names_position(mover.output, position_mm(VICTIM)))
		return fail("the failure does not say that x is at %.3f mm: %s",
			    position_mm(VICTIM), mover.output);
	return 0;
}

static int check_still(const char *when)
{
	sleep_cycles(CALM_CYCLES);
	if (look(VICTIM))
		return -1;
	return seen_mm("travel_mm") > 0 ? fail("x moves %s", when) : 0;
}

int check_move_is_refused(const char *unused)
{
	if (start_short_move(VICTIM) || client_wait(&mover))
		return -1;
	return mover.status ? check_still("for a move that was refused") :
			      fail("a move is taken though x was aborted");
}

int check_enable_disarms(const char *unused)
{
	if (client_run("linmotctl ack x") || client_run("linmotctl enable x") ||
	    pulse_trigger(NULL) || check_still("at a trigger edge after its stop"))
		return -1;
	return client_run("linmotctl disable x");
}

int send_large_file(const char *unused)
{
	struct client client;

	if (client_start(&client, "linmotctl curve put z 1 " RIG_FOLDER "large.csv") ||
	    client_wait(&client))
		return -1;
	if (!strstr(client.output, "wrong"))
		return fail("the file was not parsed to its end: %s", client.output);
	return 0;
}
