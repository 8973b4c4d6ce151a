/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An entry of the command table as the drive keeps it: configuration manual 6.1. */
#ifndef LINMOTD_FORMATS_ENTRY_H
#define LINMOTD_FORMATS_ENTRY_H

#include <linmot.h>

#define ENTRY_ID_MAX	255
#define ENTRY_SIZE	64
#define ENTRY_NAME_SIZE 16

struct entry {
	bool present;
	uint8_t bytes[ENTRY_SIZE]; /* zeros unless present */
};

struct entry_set {
	struct entry by_id[ENTRY_ID_MAX + 1];
};

/* @next is the entry that runs after this one, or 0. The rest is for linmot_command_parse(). */
int entry_make(struct entry *entry, const char *name, uint32_t next, const char *text,
	       const struct linmot_traits *traits);

/* The drive's bytes, which may be any. */
void entry_name(const struct entry *entry, char name[ENTRY_NAME_SIZE + 1]);
uint16_t entry_next(const struct entry *entry);
void entry_get_command(const struct entry *entry, struct linmot_command *command);
/* Text that gives the same bytes again. */
void entry_command(const struct entry *entry, char text[LINMOT_COMMAND_TEXT_SIZE]);

/* Fails with -EINVAL for an entry of a version that no manual describes. */
int entry_check(const struct entry *entry);
bool entry_equal(const struct entry *a, const struct entry *b);
unsigned int entry_set_count(const struct entry_set *set);

#endif
