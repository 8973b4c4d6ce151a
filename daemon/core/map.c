// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/map.h"

#include <errno.h>
#include <string.h>
#include <sys/param.h>

#include "base/failure.h"

#define SIGNED_FIELDS                                     \
	(LINMOT_FIELD_BIT(LINMOT_FIELD_ACTUAL_POSITION) | \
	 LINMOT_FIELD_BIT(LINMOT_FIELD_DEMAND_POSITION) | \
	 LINMOT_FIELD_BIT(LINMOT_FIELD_DEMAND_CURRENT) |  \
	 LINMOT_FIELD_BIT(LINMOT_FIELD_ACTUAL_VELOCITY))

static uint16_t reserve(struct map *map, uint16_t *frames, unsigned int frame, unsigned int length)
{
	if (frame >= LINMOT_FRAMES_MAX ||
	    length > (unsigned int)LINMOT_FRAME_SIZE_MAX - frames[frame]) {
		map->overflow = true;
		return 0;
	}
	frames[frame] += length;
	return frames[frame] - length;
}

struct linmot_map_entry *map_add(struct map *map, unsigned int frame, enum linmot_field field,
				 unsigned int length)
{
	bool output = field >= LINMOT_FIELD_CONTROL_WORD;
	struct linmot_map_entry *entry = &map->spare;

	if (map->count < LINMOT_MAP_MAX)
		entry = &map->entries[map->count++];
	else
		map->overflow = true;
	*entry = (struct linmot_map_entry){
		.field = field,
		.frame = frame,
		.length = length,
		.offset = reserve(map, output ? map->output_frames : map->input_frames, frame,
				  length),
		.flags = map->flags,
	};
	if (SIGNED_FIELDS & LINMOT_FIELD_BIT(field))
		entry->flags |= LINMOT_MAP_SIGNED;
	return entry;
}

struct linmot_map_entry *map_add_channel(struct map *map, unsigned int frame,
					 enum linmot_field field, unsigned int length,
					 uint32_t source)
{
	unsigned int limit = field == LINMOT_FIELD_INPUT_CHANNEL ? LINMOT_INPUT_CHANNELS :
								   LINMOT_OUTPUT_CHANNELS;
	struct linmot_map_entry *entry;
	unsigned int channel = 0;

	for (unsigned int i = 0; i < map->count; i++)
		if (map->entries[i].field == field)
			channel = MAX(channel, map->entries[i].index + 1U);
	if (channel >= limit) {
		map->overflow = true;
		return &map->spare;
	}
	entry = map_add(map, frame, field, length);
	entry->index = channel;
	entry->source = source;
	return entry;
}

void map_add_command(struct map *map, unsigned int frame, unsigned int first, unsigned int size,
		     unsigned int unit)
{
	if (first + size > LINMOT_COMMAND_SIZE) {
		map->overflow = true;
		return;
	}
	for (unsigned int done = 0; done < size; done += unit) {
		unsigned int length = MIN(unit, size - done);

		map_add(map, frame, LINMOT_FIELD_COMMAND, length)->index = first + done;
	}
}

void map_skip_input(struct map *map, unsigned int frame, unsigned int length)
{
	reserve(map, map->input_frames, frame, length);
}

bool map_has(const struct map *map, enum linmot_field field)
{
	for (unsigned int i = 0; i < map->count; i++)
		if (map->entries[i].field == field)
			return true;
	return false;
}

/* The control word: DeviceNet manual, chapter 8. Bits 6 to 15 start something. */
#define CONTROL_SWITCH_ON     0x0001
#define CONTROL_NO_QUICK_STOP 0x0004
#define CONTROL_NO_ABORT      0x0010
#define CONTROL_RUN	      0x003f

#define COMMAND_COUNT 0x000f

#define DS402_ENABLE_VOLTAGE 0x0002
#define DS402_NO_QUICK_STOP  0x0004

/*
 * The bits that each stop leaves as they are. No stop sets a bit, so none can enable a drive.
 * A quick stop switches off as well, since a drive parameter may force its own bit on. A DS402
 * drive holds after its quick stop if object 605Ah says so, which the start sees to.
 */
static const struct {
	uint16_t control_word;
	uint16_t ds402_control;
} kept_bits[] = {
	[STOP_MODE_QUICK] = { CONTROL_RUN & ~(CONTROL_SWITCH_ON | CONTROL_NO_QUICK_STOP),
			      DS402_ENABLE_VOLTAGE },
	[STOP_MODE_ABORT] = { CONTROL_RUN & ~CONTROL_NO_ABORT, DS402_ENABLE_VOLTAGE },
	[STOP_MODE_OFF] = { CONTROL_RUN & ~CONTROL_SWITCH_ON,
			    DS402_ENABLE_VOLTAGE | DS402_NO_QUICK_STOP },
};

#define STOPPED_BY(mode) (1U << (mode))
#define STOPPED \
	(STOPPED_BY(STOP_MODE_QUICK) | STOPPED_BY(STOP_MODE_ABORT) | STOPPED_BY(STOP_MODE_OFF))
#define FAULTED (1U << 8)
#define MAIN_STATE(state)                                    \
	{                                                    \
		LINMOT_FIELD_STATE_VAR, 0xff00, (state) << 8 \
	}

/* What a drive shows, and what that means. */
static const struct {
	struct linmot_match match;
	unsigned int meaning;
} signs[] = {
	{ { LINMOT_FIELD_STATE_VAR, 0xf800, 0 }, STOPPED }, /* the states below operation enabled */
	{ MAIN_STATE(3), FAULTED }, /* setup error */
	{ MAIN_STATE(4), FAULTED }, /* error */
	{ MAIN_STATE(12), STOPPED_BY(STOP_MODE_ABORT) }, /* aborting */
	{ MAIN_STATE(13), STOPPED_BY(STOP_MODE_ABORT) }, /* freezing */
	{ MAIN_STATE(14), STOPPED }, /* quick stop */
	{ MAIN_STATE(21), STOPPED }, /* brake delay */
	{ { LINMOT_FIELD_STATUS_WORD, 0x0001, 0 }, STOPPED }, /* operation not enabled */
	{ { LINMOT_FIELD_STATUS_WORD, 0x0008, 0x0008 }, FAULTED },
	{ { LINMOT_FIELD_DS402_STATUS, 0x0004, 0 }, STOPPED }, /* operation not enabled */
	{ { LINMOT_FIELD_DS402_STATUS, 0x0020, 0 }, STOPPED }, /* quick stop or fault reaction */
	{ { LINMOT_FIELD_DS402_STATUS, 0x0008, 0x0008 }, FAULTED },
};

/* The status word has no bit for an abort, so without the state it must show no motion at all. */
static const struct linmot_match at_rest = { LINMOT_FIELD_STATUS_WORD, 0x2200, 0 };

static void derive_matches(const struct map *map, enum stop_mode mode, struct map_stops *stops)
{
	bool ds402 = map_has(map, LINMOT_FIELD_DS402_CONTROL);

	for (size_t i = 0; i < ARRAY_SIZE(signs); i++) {
		const struct linmot_match *match = &signs[i].match;

		if (!map_has(map, match->field) ||
		    ds402 != (match->field == LINMOT_FIELD_DS402_STATUS))
			continue;
		if (signs[i].meaning & STOPPED_BY(mode))
			stops->stopped[stops->stopped_count++] = *match;
		if (signs[i].meaning & FAULTED)
			stops->faulted[stops->faulted_count++] = *match;
	}
	if (!ds402 && mode == STOP_MODE_ABORT && !map_has(map, LINMOT_FIELD_STATE_VAR) &&
	    map_has(map, LINMOT_FIELD_STATUS_WORD))
		stops->stopped[stops->stopped_count++] = at_rest;
}

int map_derive_stops(const struct map *map, enum stop_mode mode, struct map_stops *stops)
{
	if (map->overflow)
		return fail(-E2BIG,
			    "the cyclic data does not fit the process image; map fewer values");
	if (map_has(map, LINMOT_FIELD_CONTROL_WORD) == map_has(map, LINMOT_FIELD_DS402_CONTROL))
		return fail(-EINVAL,
			    "the drive could not be stopped; map exactly one control word");

	*stops = (struct map_stops){ .idle = map->idle };
	if (map_has(map, LINMOT_FIELD_CONTROL_WORD))
		stops->idle.control_word = CONTROL_RUN & ~CONTROL_SWITCH_ON;

	memset(&stops->keep, 0xff, sizeof(stops->keep));
	stops->keep.reserved = 0;
	/* A new count would start a command, and a drive that restarts would run the old one. */
	stops->keep.command_header = COMMAND_COUNT;
	stops->keep.control_word = kept_bits[mode].control_word;
	stops->keep.ds402_control = kept_bits[mode].ds402_control;
	stops->keep.target_velocity = 0;

	derive_matches(map, mode, stops);
	if (!stops->stopped_count)
		return fail(
			-EINVAL,
			"a stop could not be confirmed; map the status word or the state variable");
	return 0;
}
