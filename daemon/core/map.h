/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Builds the map of a drive's cyclic data, and derives from it how the kernel stops the drive. */
#ifndef LINMOTD_MAP_H
#define LINMOTD_MAP_H

#include <linux/linmot_netlink.h>
#include <stdbool.h>

#include "config/config.h"

/**
 * struct map - all zeros is an empty one
 * @entries: in the order of their adding
 * @count: their number
 * @input_frames: each frame's length so far
 * @output_frames: the same
 * @flags: the LINMOT_MAP_SWAP_* flags that new entries get
 * @idle: Sent until the first commit. Set each output channel to the drive's present value, and
 *	the DS402 mode if it matters. The control words are derived.
 * @traits: preset from the configuration
 * @overflow: something did not fit, so map_derive_stops() will fail
 * @spare: stands in for entries that did not fit
 */
struct map {
	struct linmot_map_entry entries[LINMOT_MAP_MAX];
	unsigned int count;
	uint16_t input_frames[LINMOT_FRAMES_MAX];
	uint16_t output_frames[LINMOT_FRAMES_MAX];
	uint16_t flags;
	struct linmot_output_data idle;
	struct linmot_traits traits;
	bool overflow;
	struct linmot_map_entry spare;
};

/*
 * Puts @length bytes of @field at the end of @frame, in the direction that the field has. Positions,
 * currents and velocities are marked as signed. The entry is never NULL, and may be changed.
 */
struct linmot_map_entry *map_add(struct map *map, unsigned int frame, enum linmot_field field,
				 unsigned int length);

/* The same for the next free channel of @field, which carries LINMOT_SOURCE_UPID() or the like. */
struct linmot_map_entry *map_add_channel(struct map *map, unsigned int frame,
					 enum linmot_field field, unsigned int length,
					 uint32_t source);

/* The same for @size command bytes from @first on, in entries of @unit (2 or 4) bytes. */
void map_add_command(struct map *map, unsigned int frame, unsigned int first, unsigned int size,
		     unsigned int unit);

/* Bytes at the end of the input @frame that the image does not hold. */
void map_skip_input(struct map *map, unsigned int frame, unsigned int length);

bool map_has(const struct map *map, enum linmot_field field);

/* The attributes of LINMOT_CMD_DRIVE_START with these names. */
struct map_stops {
	struct linmot_output_data idle;
	struct linmot_output_data keep;
	struct linmot_output_data set;
	struct linmot_match stopped[LINMOT_MATCHES_MAX];
	unsigned int stopped_count;
	struct linmot_match faulted[LINMOT_MATCHES_MAX];
	unsigned int faulted_count;
};

/* Fails for a map that overflowed, or with which the drive could not be stopped. */
int map_derive_stops(const struct map *map, enum stop_mode mode, struct map_stops *stops);

#endif
