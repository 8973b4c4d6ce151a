/* SPDX-License-Identifier: GPL-2.0-or-later */
/* All or part of what a drive stores, as a file holds it. */
#ifndef LINMOTD_FORMATS_SETUP_H
#define LINMOTD_FORMATS_SETUP_H

#include "common/base.h"
#include "formats/curve.h"
#include "formats/entry.h"

#define SETUP_PARAMETERS_MAX 16384

/* Configuration manual 3. */
enum layer {
	LAYER_UNKNOWN,
	LAYER_OS,
	LAYER_MC,
	LAYER_INTERFACE,
	LAYER_APPLICATION,
	LAYER_LAST = LAYER_APPLICATION,
};

/* By enum layer; ends with NULL. */
extern const char *const layer_names[];

struct tree {
	bool known;
	uint32_t id;
	uint32_t main_version;
	uint32_t sub_version;
};

struct setup_parameter {
	uint16_t upid;
	enum layer layer;
	uint32_t value;
	unsigned int line; /* 0 unless it comes from a file */
	const char *caption; /* a constant, or NULL */
};

/* The parts of which a setup holds all, so that what it lacks is not on the drive. */
enum setup_part {
	PART_PARAMETERS = 1 << 0,
	PART_CURVES = 1 << 1,
	PART_TABLE = 1 << 2,
};

/* Lines for people. All zeros is an empty list. */
struct notes {
	char **lines;
	size_t count;
};

struct setup {
	bool is_backup;
	unsigned int complete; /* enum setup_part */
	char model[64]; /* these two are for people only */
	char serial[32];
	struct notes gaps; /* what the backup could not cover */

	struct tree trees[LAYER_LAST + 1];
	struct setup_parameter *parameters; /* by rising UPID, once sorted */
	size_t parameter_count;
	struct curve_set curves;
	struct entry_set table;

	char *foreign; /* the text of objects of other types, or NULL */
	struct notes foreign_notes;
};

/* NULL if out of memory. */
struct setup *setup_new(void);
void setup_free(struct setup **setup);
#define __autosetup __cleanup(setup_free)

int setup_add_parameter(struct setup *setup, const struct setup_parameter *parameter);
/* Drops repeats. Fails if a UPID has two values. */
int setup_sort(struct setup *setup);

/* By the ranges of configuration manual 3, which a B1100 does not follow. */
enum layer layer_of_upid(uint16_t upid);

int notes_add(struct notes *notes, const char *format, ...) __printf(2, 3);
int notes_append(struct notes *notes, const struct notes *more);
void notes_clear(struct notes *notes);
#define __autonotes __cleanup(notes_clear)

#endif
