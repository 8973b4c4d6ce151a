/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the library's files share. */
#ifndef LINMOT_LIB_INTERNAL_H
#define LINMOT_LIB_INTERNAL_H

#include <errno.h>
#include <linmot.h>

#include "group.h"

#define LENGTH(array) (sizeof(array) / sizeof((array)[0]))
/* The element at @index, or NULL beyond the end. */
#define LOOK_UP(array, index) ((index) < LENGTH(array) ? (array)[index] : NULL)

#define NS_PER_MS UINT64_C(1000000)

/* The low byte of the state variable in "operation enabled". */
#define SUB_STATE_COUNT		0x0f
#define SUB_STATE_ARMED		0x10
#define SUB_STATE_MOTION_ACTIVE 0x20
#define SUB_STATE_IN_TARGET	0x40
#define SUB_STATE_HOMED		0x80
/* And in the states of the routines. */
#define SUB_STATE_FINISHED 0x0f

static inline bool has_field(uint64_t fields, enum linmot_field field)
{
	return fields & LINMOT_FIELD_BIT(field);
}

/* Equal but for letter case, and for '_' in place of '-'; @a is @length long. */
bool linmot_names_match(const char *a, size_t length, const char *b);

/* Commits that the kernel has not taken, and this owner's ID. For owners only. */
uint32_t linmot_drive_pending(const struct linmot_drive *drive);
uint16_t linmot_drive_owner(const struct linmot_drive *drive);
/* Whether it was opened as the owner by a process that has forked this one. */
bool linmot_drive_is_inherited(const struct linmot_drive *drive);
struct group_seat *linmot_drive_seat(struct linmot_drive *drive);

struct quantity_text {
	char text[32];
};

static inline const char *quantity_text(struct quantity_text *room, enum linmot_quantity quantity,
					int64_t counts)
{
	linmot_quantity_format(quantity, counts, room->text, sizeof(room->text));
	return room->text;
}

/* Such as "50mm". It lasts to the end of the block. */
#define QUANTITY_TEXT(quantity, counts) quantity_text(&(struct quantity_text){}, quantity, counts)
#define POSITION_TEXT(counts)		QUANTITY_TEXT(LINMOT_QUANTITY_POSITION, counts)

/* One count of a 16-bit command's @quantity. */
uint32_t linmot_trait_step(const struct linmot_traits *traits, enum linmot_quantity quantity);

extern const struct linmot_command_info linmot_commands[];
extern const size_t linmot_command_count;

/* What linmot_mm() and its kin give for a NaN would be the far end of the stroke. */
static inline bool is_number(int32_t counts)
{
	return counts != INT32_MIN;
}

/* And a negative one, taken without its sign, would be the highest speed of all. */
static inline bool is_speed(uint32_t counts)
{
	return counts <= INT32_MAX;
}

#endif /* LINMOT_LIB_INTERNAL_H */
