/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How one bus and generation of drives spells the primitive operations. */
#ifndef LINMOTD_DIALECTS_DIALECT_H
#define LINMOTD_DIALECTS_DIALECT_H

#include <linux/linmot_netlink.h>
#include <stddef.h>

#include "dialects/op.h"

#define TELEGRAMS_PER_OP 2
/* Saves of up to 75 s have been reported, and asking again starts a save anew. */
#define FLASH_TIMEOUT_MS 300000

struct drive;
struct drive_config;

/* One mailbox request, and its reply filled up with zeros. */
struct telegram {
	struct linmot_request head;
	uint8_t data[4];
	uint8_t size;
	uint8_t reply[8];
};

/* One row of a dialect's table. What @flags mean is the dialect's affair; 0 is an op it lacks. */
struct op_form {
	uint8_t service;
	uint16_t flags;
};

/**
 * struct dialect - a way to speak to a drive
 * @name: for the Dialect property
 * @title: for messages
 * @forms: by &enum op_code
 * @changes: rows that stand in for those of @forms; may be NULL
 * @curve_max: the highest curve ID
 * @curve_put_bytes: how much of a curve one operation writes; reads always take 4
 * @table_bytes: the same for an entry of the command table, in both directions
 * @writes_flash: curves and entries go straight to the flash, so there is nothing to save
 * @traits: the encoder's own
 * @encode: returns the number of telegrams, or fails
 * @decode: fills in the operation's results from the last of them
 */
struct dialect {
	const char *name;
	const char *title;
	const struct op_form *forms;
	const struct op_form *changes;
	uint16_t curve_max;
	uint8_t curve_put_bytes;
	uint8_t table_bytes;
	bool writes_flash;
	unsigned int traits;
	int (*encode)(const struct dialect *dialect, const struct op *op,
		      struct telegram telegrams[TELEGRAMS_PER_OP]);
	void (*decode)(const struct dialect *dialect, struct op *op, const struct telegram *last);
};

extern const struct dialect dialect_powerlink;
extern const struct dialect dialect_canopen_b1100;
extern const struct dialect dialect_canopen_e1100;
extern const struct dialect dialect_canopen_e1100_16bit;
extern const struct dialect dialect_canopen_sg5;
extern const struct dialect dialect_canopen_sg7;
extern const struct dialect dialect_devicenet_b1100;
extern const struct dialect dialect_devicenet_e1100;
extern const struct dialect dialect_config_module;

extern const struct extension_schema dialect_schema;

/* Whether the key curve_transfer asks for 16-bit words. */
bool wants_narrow_curves(const struct drive_config *config);

/* Never NULL: a drive without a channel for services has a dialect that lacks everything. */
const struct dialect *dialect_of(const struct drive *drive);

/* NULL if @dialect lacks the operation. */
static inline const struct op_form *dialect_form(const struct dialect *dialect, enum op_code code)
{
	const struct op_form *form = &dialect->forms[code];

	if (dialect->changes && dialect->changes[code].flags)
		form = &dialect->changes[code];
	return form->flags ? form : NULL;
}

bool drive_can(const struct drive *drive, enum op_code code);
/* 0, or fails with -EOPNOTSUPP. */
int drive_must(const struct drive *drive, enum op_code code);

/*
 * Waits while @ops run in order, up to the first that fails, with the drive's lock held. With a
 * @stage it reports progress. *@done, unless @done is NULL, is how many have their results.
 */
int ops_run(struct drive *drive, struct op *ops, size_t count, const char *stage, size_t *done);

/* The same for one operation. @result may be NULL. */
int op_run(struct drive *drive, enum op_code code, uint16_t index, uint32_t value,
	   uint32_t *result);

/* Fails as @op would have, had it not been tolerant. */
int op_fail(const struct op *op);

#endif
