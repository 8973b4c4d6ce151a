/* SPDX-License-Identifier: GPL-2.0 */
/* The checked map between the process image and a drive's cyclic frames. */
#ifndef LINMOT_CORE_MAP_H
#define LINMOT_CORE_MAP_H

#include "core/protocol.h"

struct linmot_config_words {
	u16 control;
	u16 index;
	u32 value;
};

struct linmot_inputs {
	struct linmot_input_data data;
	struct linmot_config_words config;
};

struct linmot_outputs {
	struct linmot_output_data data;
	struct linmot_config_words config;
};

/* A map entry, with its field turned into a place in struct linmot_inputs or linmot_outputs. */
struct linmot_map_step {
	u32 scale;
	u16 wire_offset;
	u8 length;
	u8 flags;
	u8 image_offset;
	u8 image_width; /* 0 for the command, whose bytes are little-endian on every host */
};

/* The steps of input frame n are from first[n] to first[n + 1]; the output frames follow. */
struct linmot_map {
	struct linmot_frames frames;
	struct linmot_layout layout;
	u8 first[2 * LINMOT_FRAMES_MAX + 1];
	struct linmot_map_step steps[LINMOT_MAP_MAX];
};

int linmot_map_compile(struct linmot_map *map, const struct linmot_frames *frames,
		       const struct linmot_map_entry *entries, size_t count,
		       struct netlink_ext_ack *extack);
void linmot_map_unpack(const struct linmot_map *map, unsigned int frame, const u8 *wire,
		       struct linmot_inputs *inputs);
void linmot_map_pack(const struct linmot_map *map, unsigned int frame,
		     const struct linmot_outputs *outputs, u8 *wire);
/* Where a mapped 16-bit field is in struct linmot_input_data, or -EINVAL. */
int linmot_map_input_word(const struct linmot_map *map, unsigned int field);

static inline bool linmot_map_has(const struct linmot_map *map, enum linmot_field field)
{
	return map->layout.fields & LINMOT_FIELD_BIT(field);
}

#endif /* LINMOT_CORE_MAP_H */
