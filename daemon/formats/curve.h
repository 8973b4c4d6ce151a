/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A curve as the drive keeps it: configuration manual 5. */
#ifndef LINMOTD_FORMATS_CURVE_H
#define LINMOTD_FORMATS_CURVE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#define CURVE_ID_MAX	 100
#define CURVE_INFO_SIZE	 70
#define CURVE_NAME_SIZE	 22
#define CURVE_POINTS_MIN 2
#define CURVE_POINTS_MAX (UINT16_MAX / 4) /* the data block's size has 16 bits */

enum curve_kind {
	CURVE_TIME, /* position over time; the length is in 10 us */
	CURVE_CAM, /* position over encoder increments */
	CURVE_OTHER, /* kept as it is, but not understood */
};

/* Ends with NULL. */
extern const char *const curve_kinds[];

/* One allocation. */
struct curve {
	uint16_t id;
	uint16_t count;
	uint8_t info[CURVE_INFO_SIZE + 2]; /* whole words; the last two bytes are zero */
	int32_t points[]; /* in 0.1 um, evenly spaced over the length */
};

struct curve_set {
	struct curve *by_id[CURVE_ID_MAX + 1];
};

/* With an info block of zeros. NULL if out of memory. */
struct curve *curve_alloc(uint16_t id, uint16_t count);
size_t curve_size(uint16_t count);
/* Checks its arguments, and leaves the points zero. */
int curve_new(enum curve_kind kind, uint32_t length, size_t count, struct curve **curve);

void curve_set_id(struct curve *curve, uint16_t id);
int curve_set_name(struct curve *curve, const char *name);
/* The drive's bytes, which may be any. */
void curve_name(const struct curve *curve, char name[CURVE_NAME_SIZE + 1]);
void curve_copy_name(struct curve *to, const struct curve *from);
enum curve_kind curve_kind(const struct curve *curve);
uint32_t curve_length(const struct curve *curve);

/* Fails with -EINVAL if the info block disagrees with the rest. */
int curve_check(const struct curve *curve);
/* Either may be NULL. */
bool curve_equal(const struct curve *a, const struct curve *b);

void curve_set_clear(struct curve_set *set);
unsigned int curve_set_count(const struct curve_set *set);

#endif
