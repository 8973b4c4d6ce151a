// SPDX-License-Identifier: GPL-2.0
/* Checks the daemon's map once, so that the cycle can follow it without a check. */

#include <linux/bitmap.h>
#include <linux/netlink.h>
#include <linux/swab.h>

#include "compat.h"
#include "core/map.h"

#define MAP_FLAGS (LINMOT_MAP_SWAP_BYTES | LINMOT_MAP_SWAP_WORDS | LINMOT_MAP_SIGNED)

struct map_field {
	u8 offset;
	u8 width;
	u8 count;
};

#define FIELD(type, member, n)                                        \
	{                                                             \
		offsetof(type, member), sizeof_field(type, member), n \
	}
#define IN(member)  FIELD(struct linmot_inputs, member, 1)
#define OUT(member) FIELD(struct linmot_outputs, member, 1)

static const struct map_field map_fields[] = {
	[LINMOT_FIELD_STATUS_WORD] = IN(data.status_word),
	[LINMOT_FIELD_STATE_VAR] = IN(data.state_var),
	[LINMOT_FIELD_WARN_WORD] = IN(data.warn_word),
	[LINMOT_FIELD_ERROR_CODE] = IN(data.error_code),
	[LINMOT_FIELD_COMMAND_ECHO] = IN(data.command_echo),
	[LINMOT_FIELD_DS402_STATUS] = IN(data.ds402_status),
	[LINMOT_FIELD_DS402_ERROR] = IN(data.ds402_error),
	[LINMOT_FIELD_DS402_MODE_DISPLAY] = IN(data.ds402_mode_display),
	[LINMOT_FIELD_ACTUAL_POSITION] = IN(data.actual_position),
	[LINMOT_FIELD_DEMAND_POSITION] = IN(data.demand_position),
	[LINMOT_FIELD_DEMAND_CURRENT] = IN(data.demand_current),
	[LINMOT_FIELD_ACTUAL_VELOCITY] = IN(data.actual_velocity),
	[LINMOT_FIELD_INPUT_CHANNEL] = FIELD(struct linmot_inputs, data.channel[0],
					     LINMOT_INPUT_CHANNELS),
	[LINMOT_FIELD_CONFIG_STATUS] = IN(config.control),
	[LINMOT_FIELD_CONFIG_INDEX_IN] = IN(config.index),
	[LINMOT_FIELD_CONFIG_VALUE_IN] = IN(config.value),

	[LINMOT_FIELD_CONTROL_WORD] = OUT(data.control_word),
	[LINMOT_FIELD_COMMAND_HEADER] = OUT(data.command_header),
	[LINMOT_FIELD_COMMAND] = FIELD(struct linmot_outputs, data.command[0], LINMOT_COMMAND_SIZE),
	[LINMOT_FIELD_DS402_CONTROL] = OUT(data.ds402_control),
	[LINMOT_FIELD_DS402_MODE] = OUT(data.ds402_mode),
	[LINMOT_FIELD_TARGET_POSITION] = OUT(data.target_position),
	[LINMOT_FIELD_TARGET_VELOCITY] = OUT(data.target_velocity),
	[LINMOT_FIELD_PROFILE_VELOCITY] = OUT(data.profile_velocity),
	[LINMOT_FIELD_PROFILE_ACCELERATION] = OUT(data.profile_acceleration),
	[LINMOT_FIELD_PROFILE_DECELERATION] = OUT(data.profile_deceleration),
	[LINMOT_FIELD_OUTPUT_CHANNEL] = FIELD(struct linmot_outputs, data.channel[0],
					      LINMOT_OUTPUT_CHANNELS),
	[LINMOT_FIELD_CONFIG_CONTROL] = OUT(config.control),
	[LINMOT_FIELD_CONFIG_INDEX_OUT] = OUT(config.index),
	[LINMOT_FIELD_CONFIG_VALUE_OUT] = OUT(config.value),
};

static bool entry_is_output(const struct linmot_map_entry *entry)
{
	return entry->field >= LINMOT_FIELD_CONTROL_WORD;
}

static bool entry_is_channel(const struct linmot_map_entry *entry)
{
	return entry->field == LINMOT_FIELD_INPUT_CHANNEL ||
	       entry->field == LINMOT_FIELD_OUTPUT_CHANNEL;
}

/* The entry's place in linmot_map.first. */
static unsigned int entry_slot(const struct linmot_map_entry *entry)
{
	return entry->frame + (entry_is_output(entry) ? LINMOT_FRAMES_MAX : 0);
}

static int entry_check(const struct linmot_map_entry *entry, const struct linmot_frames *frames,
		       struct netlink_ext_ack *extack)
{
	const u16 *lengths = entry_is_output(entry) ? frames->output : frames->input;
	const struct map_field *field;

	if (entry->field >= ARRAY_SIZE(map_fields) || !map_fields[entry->field].width)
		return linmot_refuse(extack, -EINVAL,
				     "the map names a field that this module does not know");
	field = &map_fields[entry->field];

	if (entry->length != 1 && entry->length != 2 && entry->length != 4)
		return linmot_refuse(extack, -EINVAL, "a map entry must be 1, 2 or 4 bytes long");
	if (entry->field == LINMOT_FIELD_COMMAND ?
		    entry->index + entry->length > field->count :
		    entry->index >= field->count || entry->length > field->width)
		return linmot_refuse(extack, -EINVAL, "a map entry reaches past its field");
	/* A control word cut short would lose bits that a stop has to clear. */
	if (field->width == 2 && entry_is_output(entry) && entry->length != 2)
		return linmot_refuse(extack, -EINVAL, "a 16-bit output must be mapped whole");
	if (entry->frame >= LINMOT_FRAMES_MAX ||
	    entry->offset + entry->length > lengths[entry->frame])
		return linmot_refuse(extack, -EINVAL, "a map entry reaches past its frame");
	if (entry->flags & ~MAP_FLAGS || (entry->scale > 1 && entry_is_output(entry)))
		return linmot_refuse(extack, -EINVAL,
				     "a map entry has unknown flags, or scales an output");
	if (!!entry->source != entry_is_channel(entry))
		return linmot_refuse(extack, -EINVAL,
				     "each channel of the map, and nothing else, needs a source");
	return 0;
}

static bool entries_collide(const struct linmot_map_entry *a, const struct linmot_map_entry *b)
{
	if (!entry_is_output(a))
		return a->field == b->field && a->index == b->index;
	return entry_slot(a) == entry_slot(b) && a->offset < b->offset + b->length &&
	       b->offset < a->offset + a->length;
}

static void map_describe(struct linmot_layout *layout, const struct linmot_map_entry *entries,
			 size_t count)
{
	const struct linmot_map_entry *entry;
	u64 command_bytes = 0;

	for (entry = entries; entry < entries + count; entry++) {
		layout->fields |= LINMOT_FIELD_BIT(entry->field);
		switch (entry->field) {
		case LINMOT_FIELD_COMMAND:
			command_bytes |= (BIT_ULL(entry->length) - 1) << entry->index;
			break;
		case LINMOT_FIELD_ACTUAL_POSITION:
			layout->position_resolution = entry->scale ?: 1;
			break;
		case LINMOT_FIELD_INPUT_CHANNEL:
			layout->input_source[entry->index] = entry->source;
			break;
		case LINMOT_FIELD_OUTPUT_CHANNEL:
			layout->output_source[entry->index] = entry->source;
			break;
		default:
			break;
		}
	}
	/* Bytes behind a hole are of no use to a command. */
	layout->command_size = __ffs64(~command_bytes);
}

static struct linmot_map_step entry_step(const struct linmot_map_entry *entry)
{
	const struct map_field *field = &map_fields[entry->field];

	return (struct linmot_map_step){
		.scale = entry->scale ?: 1,
		.wire_offset = entry->offset,
		.length = entry->length,
		.flags = entry->flags,
		.image_offset = field->offset + entry->index * field->width,
		.image_width = entry->field == LINMOT_FIELD_COMMAND ? 0 : field->width,
	};
}

int linmot_map_compile(struct linmot_map *map, const struct linmot_frames *frames,
		       const struct linmot_map_entry *entries, size_t count,
		       struct netlink_ext_ack *extack)
{
	unsigned int slot, used = 0;
	size_t i, j;
	int ret;

	if (count > LINMOT_MAP_MAX)
		return linmot_refuse(extack, -E2BIG, "the map has more than 64 entries");
	for (i = 0; i < LINMOT_FRAMES_MAX; i++) {
		if (max(frames->input[i], frames->output[i]) > LINMOT_FRAME_SIZE_MAX)
			return linmot_refuse(extack, -EMSGSIZE,
					     "a frame has more than 256 bytes of cyclic data");
	}
	for (i = 0; i < count; i++) {
		ret = entry_check(&entries[i], frames, extack);
		if (ret)
			return ret;
		for (j = 0; j < i; j++) {
			if (entries_collide(&entries[i], &entries[j]))
				return linmot_refuse(extack, -EINVAL,
						     "two map entries write the same place");
		}
	}

	memset(map, 0, sizeof(*map));
	map->frames = *frames;
	map_describe(&map->layout, entries, count);
	for (slot = 0; slot < 2 * LINMOT_FRAMES_MAX; slot++) {
		for (i = 0; i < count; i++)
			if (entry_slot(&entries[i]) == slot)
				map->steps[used++] = entry_step(&entries[i]);
		map->first[slot + 1] = used;
	}
	return 0;
}

int linmot_map_input_word(const struct linmot_map *map, unsigned int field)
{
	if (field >= LINMOT_FIELD_INPUT_CHANNEL || map_fields[field].width != sizeof(u16) ||
	    !linmot_map_has(map, field))
		return -EINVAL;
	return map_fields[field].offset;
}

static __always_inline u32 load_le(const u8 *from, u8 length)
{
	if (length == 4)
		return get_unaligned_le32(from);
	return length == 2 ? get_unaligned_le16(from) : *from;
}

static __always_inline u32 step_swap(const struct linmot_map_step *step, u32 value)
{
	if (step->flags & LINMOT_MAP_SWAP_BYTES && step->length > 1)
		value = swahb32(value);
	if (step->flags & LINMOT_MAP_SWAP_WORDS && step->length == 4)
		value = swahw32(value);
	return value;
}

void linmot_map_unpack(const struct linmot_map *map, unsigned int frame, const u8 *wire,
		       struct linmot_inputs *inputs)
{
	const struct linmot_map_step *step = &map->steps[map->first[frame]];
	const struct linmot_map_step *end = &map->steps[map->first[frame + 1]];

	for (; step < end; step++) {
		u32 value = load_le(wire + step->wire_offset, step->length);
		void *to = (u8 *)inputs + step->image_offset;

		if (step->flags) {
			value = step_swap(step, value);
			if (step->flags & LINMOT_MAP_SIGNED)
				value = sign_extend32(value, step->length * BITS_PER_BYTE - 1);
		}
		value *= step->scale;

		if (step->image_width == 4)
			*(u32 *)to = value;
		else if (step->image_width == 2)
			*(u16 *)to = value;
		else
			*(u8 *)to = value;
	}
}

void linmot_map_pack(const struct linmot_map *map, unsigned int frame,
		     const struct linmot_outputs *outputs, u8 *wire)
{
	const u8 *first = &map->first[LINMOT_FRAMES_MAX + frame];
	const struct linmot_map_step *step;

	for (step = &map->steps[first[0]]; step < &map->steps[first[1]]; step++) {
		const void *from = (const u8 *)outputs + step->image_offset;
		u8 *to = wire + step->wire_offset;
		u32 value;

		if (step->image_width == 4)
			value = *(const u32 *)from;
		else if (step->image_width == 2)
			value = *(const u16 *)from;
		else
			value = load_le(from, step->length);
		value = step_swap(step, value);

		if (step->length == 4)
			put_unaligned_le32(value, to);
		else if (step->length == 2)
			put_unaligned_le16(value, to);
		else
			*to = value;
	}
}
