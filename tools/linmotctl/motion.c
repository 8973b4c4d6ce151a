// SPDX-License-Identifier: GPL-2.0-or-later
/* The verbs of linmotctl that move a drive, or keep it from moving */
#include <errno.h>
#include <linmot.h>
#include <stdio.h>
#include <string.h>

#include "common/number.h"
#include "linmotctl/service.h"

#define INTERFACE "Motion"
#define GROUP_MAX 32

struct speeds {
	double velocity;
	double acceleration;
	double deceleration;
};

/* @text may be NULL, which gives 0. */
static int parse_quantity(struct ctl *ctl, const char *what, enum linmot_quantity quantity,
			  const char *unit, const char *text, double *value)
{
	int64_t counts = 0;
	int err = text ? linmot_quantity_parse(quantity, text, &counts) : 0;

	*value = (double)counts / linmot_quantity_factor(quantity, unit);
	if (err == -ERANGE)
		return ctl_fail(ctl, err, "the %s '%s' is too large", what, text);
	if (err)
		return ctl_fail(ctl, err, "'%s' is no %s; give a number and %s, as in 1.5%s", text,
				what, linmot_quantity_units(quantity), unit);
	return 0;
}

static int parse_position(struct ctl *ctl, const char *text, double *mm)
{
	return parse_quantity(ctl, "position", LINMOT_QUANTITY_POSITION, "mm", text, mm);
}

/* On D-Bus 0 asks for the default, or for no end, which is not what a typed 0 means. */
static int parse_positive(struct ctl *ctl, const char *what, enum linmot_quantity quantity,
			  const char *unit, const char *text, double *value)
{
	int err = parse_quantity(ctl, what, quantity, unit, text, value);

	if (!err && text && *value <= 0)
		return ctl_fail(ctl, -ERANGE, "the %s '%s' is too small; give more than 0", what,
				text);
	return err;
}

static int parse_duration(struct ctl *ctl, const char *text, double *seconds)
{
	return parse_positive(ctl, "duration", LINMOT_QUANTITY_TIME, "s", text, seconds);
}

static int parse_acceleration(struct ctl *ctl, const char *what, const char *text, double *value)
{
	return parse_positive(ctl, what, LINMOT_QUANTITY_ACCELERATION, "m/s2", text, value);
}

/* @given are up to two arguments that stand for --speed and --acceleration, and end with NULL. */
static int parse_speeds(struct ctl *ctl, char **given, struct speeds *speeds)
{
	const char *velocity = given[0] ?: ctl_option(ctl, "speed");
	const char *acceleration = given[0] && given[1] ? given[1] :
							  ctl_option(ctl, "acceleration");
	const char *deceleration = ctl_option(ctl, "deceleration");
	int err = parse_positive(ctl, "speed", LINMOT_QUANTITY_VELOCITY, "m/s", velocity,
				 &speeds->velocity);

	err = err ?: parse_acceleration(ctl, "acceleration", acceleration, &speeds->acceleration);
	err = err ?: parse_acceleration(ctl, "deceleration", deceleration, &speeds->deceleration);
	return err;
}

/* The daemon would stop the axis when we leave, too, but this waits until it stands. */
static int stop_if_interrupted(struct ctl *ctl, const char *drive, int err)
{
	if (err != -EINTR)
		return err;
	ctl_interrupted();
	return ctl_call(ctl, drive, INTERFACE, "Stop", NULL, "") ?:
		       ctl_fail(ctl, err, "interrupted; the axis is stopped");
}

#define call_motion(ctl, drive, method, ...) \
	(ctl_hold_lease(ctl),                \
	 stop_if_interrupted(ctl, drive, ctl_call(ctl, drive, INTERFACE, method, __VA_ARGS__)))

#define PLAIN_VERB(name, method)                                                                 \
	static int run_##name(struct ctl *ctl, int count, char **args)                           \
	{                                                                                        \
		return stop_if_interrupted(ctl, args[0],                                         \
					   ctl_call(ctl, args[0], INTERFACE, method, NULL, "")); \
	}

PLAIN_VERB(enable, "Enable")
PLAIN_VERB(disable, "Disable")
PLAIN_VERB(ack, "Acknowledge")
PLAIN_VERB(stop, "Stop")
PLAIN_VERB(abort, "Abort")

static int run_freeze(struct ctl *ctl, int count, char **args)
{
	return ctl_call(ctl, args[0], INTERFACE, "Freeze", NULL, "b", true);
}

static int run_resume(struct ctl *ctl, int count, char **args)
{
	return ctl_call(ctl, args[0], INTERFACE, "Freeze", NULL, "b", false);
}

static int run_home(struct ctl *ctl, int count, char **args)
{
	const char *method = ctl_option(ctl, "method");
	int err = 0;

	if (method)
		err = ctl_call(ctl, args[0], INTERFACE, "SetHomingMethod", NULL, "s", method);
	return err ?: call_motion(ctl, args[0], "Home", NULL, "");
}

static int run_routine(struct ctl *ctl, int count, char **args)
{
	return call_motion(ctl, args[0], "Routine", NULL, "s", args[1]);
}

static int run_move(struct ctl *ctl, int count, char **args)
{
	__automessage sd_bus_message *reply = NULL;
	__autojson json_object *rounded = NULL;
	struct speeds speeds = {};
	json_object *result;
	double mm;
	int err = parse_position(ctl, args[1], &mm) ?: parse_speeds(ctl, args + 2, &speeds);

	if ((count > 2 && ctl_option(ctl, "speed")) ||
	    (count > 3 && ctl_option(ctl, "acceleration")))
		return ctl_fail(
			ctl, -EINVAL,
			"an argument and an option give the same speed or acceleration; leave one out");
	if (!err)
		err = call_motion(ctl, args[0], ctl_option(ctl, "relative") ? "MoveBy" : "Move",
				  &reply, "dddd", mm, speeds.velocity, speeds.acceleration,
				  speeds.deceleration);
	err = err ?: service_marshalled(ctl, ctl_read_json(reply, &rounded));
	if (err)
		return err;

	if (ctl_wants_json(ctl)) {
		result = json_object_new_object();
		json_object_object_add(result, "rounded",
				       json_object_object_length(rounded) ?
					       json_object_get(rounded) :
					       NULL);
		ctl_print(ctl, result);
	} else if (json_object_object_length(rounded)) {
		ctl_warn(
			ctl,
			"rounded to %.10g mm, %g m/s, %g and %g m/s2, to fit the drive's 16-bit command",
			json_number(rounded, "position_mm"), json_number(rounded, "velocity_m_s"),
			json_number(rounded, "acceleration_m_s2"),
			json_number(rounded, "deceleration_m_s2"));
	}
	return 0;
}

/* Cuts each DRIVE=POSITION down to the name. */
static int append_positions(struct ctl *ctl, sd_bus_message *call, char **args)
{
	int err = service_marshalled(ctl, sd_bus_message_open_container(call, 'a', "(sd)"));

	for (; !err && *args; args++) {
		char *position = strchr(*args, '=');
		double mm;

		if (!position)
			return ctl_fail(ctl, -EINVAL, "'%s' has no position; write it as in x=50mm",
					*args);
		*position++ = '\0';
		err = parse_position(ctl, position, &mm);
		if (!err)
			err = service_marshalled(ctl,
						 sd_bus_message_append(call, "(sd)", *args, mm));
	}
	return err ?: service_marshalled(ctl, sd_bus_message_close_container(call));
}

static int run_together(struct ctl *ctl, int count, char **args)
{
	__automessage sd_bus_message *call = NULL;
	struct speeds speeds = {};
	int err = parse_speeds(ctl, args + count, &speeds);

	err = err ?: ctl_new_call(ctl, NULL, "Group", "Move", &call);
	err = err ?: append_positions(ctl, call, args);
	if (!err)
		err = service_marshalled(ctl, sd_bus_message_append(call, "ddd", speeds.velocity,
								    speeds.acceleration,
								    speeds.deceleration));
	ctl_hold_lease(ctl);
	/* A stop of one is a stop of all. */
	return err ?: stop_if_interrupted(ctl, args[0], ctl_send(ctl, call, NULL));
}

static int run_jog(struct ctl *ctl, int count, char **args)
{
	int direction = !strcmp(args[1], "plus") - !strcmp(args[1], "minus");
	double seconds;

	if (!direction)
		return ctl_fail(ctl, -EINVAL, "'%s' is no direction; give plus or minus", args[1]);
	return parse_duration(ctl, args[2], &seconds) ?:
		       call_motion(ctl, args[0], "Jog", NULL, "id", direction, seconds);
}

static int run_run(struct ctl *ctl, int count, char **args)
{
	double velocity, acceleration = 0, seconds = 0;
	int err = parse_quantity(ctl, "speed", LINMOT_QUANTITY_VELOCITY, "m/s", args[1], &velocity);

	if (!err)
		err = parse_acceleration(ctl, "acceleration", ctl_option(ctl, "acceleration"),
					 &acceleration);
	err = err ?: parse_duration(ctl, args[2], &seconds);
	if (err)
		return err;
	return call_motion(ctl, args[0], "Run", NULL, "ddd", velocity, acceleration, seconds);
}

/* Status 0 alone would read as "done". */
static void tell_what_goes_on(struct ctl *ctl, const char *drive, const char *name)
{
	const struct linmot_command_info *info = linmot_command_by_name(name);
	const struct linmot_command command = { info ? info->id : strtoul(name, NULL, 16) };
	struct linmot_effect effect;
	const char *state = NULL;

	linmot_command_effect(&command, &(const struct linmot_traits){}, &effect);
	if (effect.completion == LINMOT_COMPLETION_ARMED)
		state = "armed";
	else if (effect.completion == LINMOT_COMPLETION_UNSEEN ||
		 (ctl_option(ctl, "detach") && effect.completion != LINMOT_COMPLETION_TAKEN))
		state = "started";
	if (state)
		ctl_warn(ctl, "%s; the axis may move until `linmotctl stop %s`", state, drive);
}

static int run_command(struct ctl *ctl, int count, char **args)
{
	__autofree char *text = NULL;
	size_t size;
	FILE *out = open_memstream(&text, &size);
	int err;

	if (!out)
		return -ENOMEM;
	for (int i = 1; i < count; i++)
		fprintf(out, "%s ", args[i]);
	if (fclose(out))
		return -ENOMEM;
	err = call_motion(ctl, args[0], ctl_option(ctl, "detach") ? "Start" : "Command", NULL, "s",
			  text);
	text[strcspn(text, " \t")] = '\0';
	if (!err)
		tell_what_goes_on(ctl, args[0], text);
	return err;
}

static int run_play(struct ctl *ctl, int count, char **args)
{
	__automessage sd_bus_message *call = NULL;
	__autojson json_object *results = NULL;
	int err = ctl_new_call(ctl, args[0], INTERFACE, "Play", &call);

	err = err ?: service_append_file(ctl, call, args[1]);
	if (!err)
		err = service_marshalled(ctl, sd_bus_message_append(call, "s",
								    ctl_option(ctl, "mode") ?: ""));
	ctl_hold_lease(ctl);
	err = err ?: service_blame_file(ctl, service_send_job(ctl, call, &results), args[1]);
	if (!err)
		ctl_print(ctl, json_object_get(results));
	return err;
}

static int run_channel(struct ctl *ctl, int count, char **args)
{
	int64_t channel, value;

	if (linmot_parse_integer(args[1], 0, LINMOT_OUTPUT_CHANNELS - 1, &channel))
		return ctl_fail(ctl, -EINVAL, "'%s' is no output channel; give 0 to %d", args[1],
				LINMOT_OUTPUT_CHANNELS - 1);
	if (linmot_parse_integer(args[2], INT32_MIN, UINT32_MAX, &value))
		return ctl_fail(ctl, -EINVAL, "'%s' is no whole number of 32 bits", args[2]);
	return ctl_call(ctl, args[0], INTERFACE, "SetChannel", NULL, "ui", (uint32_t)channel,
			(int32_t)value);
}

static const struct verb_option move_options[] = {
	{ "relative", NULL, "move by this distance" },
	{ "speed", "SPEED", "as in 0.5m/s (default 0.1m/s)" },
	{ "acceleration", "RATE", "as in 10m/s2 (default 1m/s2)" },
	{ "deceleration", "RATE", "default: the acceleration" },
	{},
};

static const struct verb_option home_options[] = {
	{ "method", "NAME", "as in stop-negative (default: the drive's setting)" },
	{},
};

static const struct verb_option run_options[] = {
	{ "acceleration", "RATE", "as in 10m/s2 (default 1m/s2)" },
	{},
};

static const struct verb_option command_options[] = {
	{ "detach", NULL, "return once the drive has taken it, and leave the motion running" },
	{},
};

static const struct verb_option play_options[] = {
	{ "mode", "MODE", "one of p, pv, pva, and for DS402 ip and csv (default: by the columns)" },
	{},
};

static const struct verb verbs[] = {
	{ "enable", "DRIVE", "switch the motor on where it stands", 1, 1, .run = run_enable },
	{ "disable", "DRIVE", "switch the motor off", 1, 1, .run = run_disable },
	{ "ack", "DRIVE", "acknowledge the drive's error", 1, 1, .run = run_ack },
	{ "home", "DRIVE", "home an enabled axis", 1, 1, home_options, .run = run_home },
	{ "move", "DRIVE POSITION [SPEED [ACCELERATION]]",
	  "move to a position such as 50mm, and wait", 2, 4, move_options, .run = run_move },
	{ "together", "DRIVE=POSITION...", "move several axes, starting in the same cycle", 1,
	  GROUP_MAX, move_options + 1, .run = run_together },
	{ "stop", "DRIVE", "end any motion, whoever started it", 1, 1, .run = run_stop },
	{ "abort", "DRIVE", "stop, and take no move until enabled again", 1, 1, .run = run_abort },
	{ "freeze", "DRIVE", "pause a move", 1, 1, .run = run_freeze },
	{ "resume", "DRIVE", "let a paused move go on", 1, 1, .run = run_resume },
	{ "jog", "DRIVE plus|minus [DURATION]", "jog for a time, or until Ctrl-C", 2, 3,
	  .run = run_jog },
	{ "routine", "DRIVE go-to-position|initial-position|clearance-check|phase-search",
	  "run a motion that the drive's parameters define", 2, 2, .run = run_routine },
	{ "command", "DRIVE NAME [KEY=VALUE...]", "send any motion command, and wait", 2,
	  2 + LINMOT_COMMAND_PARAMETERS_MAX, command_options, .run = run_command },
	{ "play", "DRIVE FILE", "stream a trajectory from a CSV file", 2, 2, play_options,
	  .run = run_play },
	{ "run", "DRIVE SPEED [DURATION]",
	  "run a DS402 axis at a speed, for a time or until Ctrl-C", 2, 3, run_options,
	  .run = run_run },
	{ "channel", "DRIVE NUMBER VALUE", "set a mapped output channel", 3, 3,
	  .run = run_channel },
};

CTL_VERBS(verbs)
