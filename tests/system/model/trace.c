// SPDX-License-Identifier: GPL-2.0-or-later
/* The last steps, for a failure's report, and the count of what the run has exercised. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "model.h"

#define LINES_KEPT 256
#define LINE_SIZE  200
/* How far back a report goes. */
#define SHOWN_NS (120 * CYCLE_NS)

static const char *const verb_names[] = {
	[FREEZE] = "freeze",
	[STOP] = "stop",
	[ABORT] = "abort",
	[DISABLE] = "disable",
	[ENABLE] = "enable",
	[ACKNOWLEDGE] = "ack",
	[RESUME] = "resume",
	[NO_OPERATION] = "no-operation",
	[TOO_FAR] = "move too far",
	[TOO_FAST] = "move too fast",
	[LARGE_FILE] = "play a large file",
	[MOVE] = "move",
	[MOVE_BY] = "relative move",
	[TOGETHER] = "together",
	[RUN] = "run",
	[JOG] = "jog",
	[HOME] = "home",
	[PLAY] = "play",
	[TABLE] = "table",
	[ARM] = "arm",
	[DISCONNECT] = "disconnect",
};

static const char *const effect_names[EFFECTS] = {
	[ENABLED] = "switched on",
	[ERROR_CLEARED] = "error acknowledged",
	[HOMED] = "homed",
	[MOVED] = "move arrived",
	[MOVED_BY] = "relative move arrived",
	[MOVED_TOGETHER] = "group arrived",
	[RAN] = "ran for its time",
	[JOGGED] = "jogged for its time",
	[PLAYED] = "trajectory played",
	[TABLE_ENDED] = "table ended",
	[TRIGGER_FIRED] = "edge started an armed move",
	[TRIGGER_IGNORED] = "edge after a stop had disarmed",
	[DISPLACED] = "holder displaced",
	[MOTION_FROZEN] = "freeze in motion",
	[MOTION_STOPPED] = "stop in motion",
	[MOTION_ABORTED] = "abort in motion",
	[MOTION_DISABLED] = "disable in motion",
	[MOTION_RESUMED] = "resume of a paused motion",
	[STOPPED_NO_REPLY] = "stopped without a reply",
	[STOPPED_IN_PASSING] = "stopped by a client that left at once",
	[GROUP_STOPPED] = "group stopped in one cycle",
	[HOLD_REFUSED] = "abort's hold refused a motion",
	[HOLD_MET_STOP] = "weaker stop during an abort's hold",
	[ENABLE_ASIDE] = "enable in motion",
	[ACKNOWLEDGE_ASIDE] = "ack in motion",
	[COMMAND_ASIDE] = "no-operation in motion",
	[TOO_FAR_REFUSED] = "too far, refused in motion",
	[TOO_FAST_REFUSED] = "too fast, refused in motion",
	[LARGE_FILE_READ] = "moved while a large file was read",
	[HOLDER_KILLED] = "holder killed",
	[HOLDER_TERMINATED] = "holder terminated",
	[HOLDER_SUSPENDED] = "holder suspended",
	[HOLDER_LEFT] = "holder disconnected",
	[JAM_TOLD] = "jam failed a move",
	[ERROR_TOLD] = "drive error failed a motion",
	[TWO_AT_ONCE] = "two requests at once",
};

struct line {
	uint64_t time_ns;
	unsigned int number;
	char text[LINE_SIZE];
};

static struct line lines[LINES_KEPT];
static unsigned int line_count, counts[EFFECTS][DRIVES];
static uint32_t hash = 2166136261U;
static uint64_t slowest_rest_ns;

void trace(uint64_t time_ns, const char *format, ...)
{
	struct line *line = &lines[line_count % LINES_KEPT];
	va_list args;

	line->time_ns = time_ns;
	line->number = line_count++;
	va_start(args, format);
	vsnprintf(line->text, sizeof(line->text), format, args);
	va_end(args);
	/* Positions and texts may differ in their last digit. */
	for (const char *c = line->text; *c && *c != '='; c++)
		hash = (hash ^ (uint8_t)*c) * 16777619U;
}

uint32_t trace_hash(void)
{
	return hash;
}

const char *request_text(const struct request *request)
{
	static const char *const manners[] = { "", " without a reply", " in passing" };
	static char text[LINE_SIZE];
	const enum verb verb = request->verb;
	const bool has_position = verb >= TOO_FAR && verb != LARGE_FILE && verb != RUN &&
				  verb != JOG && verb != HOME && verb != TABLE;
	char *end = stpcpy(text, verb_names[verb]);

	for_each_axis(axis, request->axes) {
		end += sprintf(end, " %s", drive_names[axis]);
		if (has_position)
			end += sprintf(end, "=%.2fmm", request->position_mm[axis]);
	}
	if (request->speed_m_s)
		end += sprintf(end, " %gm/s", request->speed_m_s);
	if (request->duration_ns)
		end += sprintf(end, " for %ums", (unsigned int)(request->duration_ns / NS_PER_MS));
	strcpy(end, manners[request->manner]);
	return text;
}

static bool differs(const struct sample *a, const struct sample *b)
{
	return a->state != b->state || a->moving != b->moving || a->armed != b->armed ||
	       a->control_word != b->control_word || (a->header ^ b->header) >> 4 ||
	       !a->travel_mm != !b->travel_mm;
}

static void trace_changes(unsigned int axis, uint64_t from_ns)
{
	for (unsigned int age = SHOWN_NS / CYCLE_NS; age--;) {
		const struct sample *before = drive_sample(axis, age + 1);
		const struct sample *sample = drive_sample(axis, age);

		if (before && sample->time_ns >= from_ns && (!age || differs(before, sample)))
			trace(sample->time_ns,
			      "    %s: state %u, control %04Xh, header %04Xh, at %.4f mm%s%s",
			      drive_names[axis], sample->state, sample->control_word,
			      sample->header, sample->position_mm, sample->moving ? ", moving" : "",
			      sample->armed ? ", armed" : "");
	}
}

static int by_time(const void *a, const void *b)
{
	const struct line *first = a, *second = b;

	if (first->time_ns != second->time_ns)
		return first->time_ns < second->time_ns ? -1 : 1;
	return (int)(first->number - second->number);
}

void trace_print(void)
{
	const uint64_t from_ns = now_ns() - SHOWN_NS;

	for_each_axis(axis, ALL_AXES)
		trace_changes(axis, from_ns);
	qsort(lines, LINES_KEPT, sizeof(*lines), by_time);
	for (const struct line *line = lines; line < lines + LINES_KEPT; line++)
		if (line->time_ns >= from_ns)
			printf("#   %10.4f %s\n", (double)line->time_ns / NS_PER_S, line->text);
}

void tally(enum effect effect, unsigned int axes)
{
	for_each_axis(axis, axes)
		counts[effect][axis]++;
}

unsigned int tally_of(enum effect effect)
{
	unsigned int sum = 0;

	for_each_axis(axis, ALL_AXES)
		sum += counts[effect][axis];
	return sum;
}

void tally_rest(uint64_t took_ns)
{
	slowest_rest_ns = MAX(slowest_rest_ns, took_ns);
}

void tally_print(void)
{
	printf("# %-40s", "");
	for_each_axis(axis, ALL_AXES)
		printf(" %7s", drive_names[axis]);
	for (enum effect effect = 0; effect < EFFECTS; effect++) {
		printf("\n# %-40s", effect_names[effect]);
		for_each_axis(axis, ALL_AXES)
			printf(" %7u", counts[effect][axis]);
	}
	printf("\n# the slowest stop took %.1f cycles\n", (double)slowest_rest_ns / CYCLE_NS);
}

static enum effect first_missing(void)
{
	enum effect effect = 0;

	while (effect < EFFECTS && tally_of(effect))
		effect++;
	return effect;
}

bool tally_is_complete(void)
{
	return first_missing() == EFFECTS;
}

int tally_check(void)
{
	if (tally_is_complete())
		return 0;
	return fail("the run never came to this: %s", effect_names[first_missing()]);
}
