/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Parameters by UPID. All these calls wait. */
#ifndef LINMOTD_SERVICES_PARAMETERS_H
#define LINMOTD_SERVICES_PARAMETERS_H

#include "dialects/known.h"
#include "dialects/op.h"

#define PARAMETERS_PER_CALL_MAX 4096
#define STRING_LENGTH_MAX	(4 * STRINGLETS_MAX)

enum parameter_source {
	SOURCE_RAM = OP_READ_RAM,
	SOURCE_ROM = OP_READ_ROM,
	SOURCE_MINIMUM = OP_READ_MINIMUM,
	SOURCE_MAXIMUM = OP_READ_MAXIMUM,
	SOURCE_DEFAULT = OP_READ_DEFAULT,
};

enum parameter_store {
	STORE_RAM = 1 << 0,
	STORE_ROM = 1 << 1,
	STORE_BOTH = STORE_RAM | STORE_ROM,
};

/* The address usage of the UPID list. */
enum parameter_usage {
	USAGE_RAM_READ = 1 << 0,
	USAGE_RAM_WRITE = 1 << 1,
	USAGE_ROM_READ = 1 << 2,
	USAGE_ROM_WRITE = 1 << 3,
	USAGE_LIVE = 1 << 8,
};

struct parameter {
	uint16_t upid;
	uint16_t usage;
	uint32_t value;
	uint32_t status; /* after parameters_try(): enum op_status */
};

struct parameter_list {
	struct parameter *items;
	size_t count;
};

int parameter_read(struct drive *drive, uint16_t upid, enum parameter_source source,
		   uint32_t *value);
int parameter_write(struct drive *drive, uint16_t upid, enum parameter_store store, uint32_t value);

int parameters_read(struct drive *drive, struct parameter *items, size_t count,
		    enum parameter_source source);
/* The same, but a refusal only sets that item's status. */
int parameters_try(struct drive *drive, struct parameter *items, size_t count,
		   enum parameter_source source);

/*
 * Writes in order and reads ROM values back. One that is in ROM already is not written there
 * again. If the drive refuses one, those before it are put back as they were.
 */
int parameters_write(struct drive *drive, const struct parameter *items, size_t count,
		     enum parameter_store store);

/* A drive keeps only the bits that a parameter has, and need not extend their sign when read. */
bool parameter_reads_back(uint32_t read, uint32_t written);

/* Fails with -ERANGE if the drive publishes limits and an item is outside them. */
int parameters_check_limits(struct drive *drive, const struct parameter *items, size_t count);

/* The UPIDs in rising order, with their usage unless @modified. The caller frees the items. */
int parameters_list(struct drive *drive, bool modified, struct parameter_list *list);
int parameter_usage(struct drive *drive, uint16_t upid, uint16_t *usage);

/* @upid is the string's own, which its stringlets follow (configuration manual 2.5). */
int parameter_read_string(struct drive *drive, uint16_t upid, enum parameter_source source,
			  char text[STRING_LENGTH_MAX + 1]);
/* @text is UTF-8. */
int parameter_write_string(struct drive *drive, uint16_t upid, enum parameter_store store,
			   const char *text);

/* Returns how many stringlets hold @text and, if there is room, its end; the others are 0. */
int stringlets_encode(uint16_t upid, const char *text, struct parameter items[STRINGLETS_MAX]);

#endif
