/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The UPIDs whose meaning has been published. */
#ifndef LINMOTD_DIALECTS_KNOWN_H
#define LINMOTD_DIALECTS_KNOWN_H

#include "core/drive.h"

#define STRINGLETS_MAX 8

enum known_type {
	KNOWN_RAW, /* no source gives its type */
	KNOWN_U16,
	KNOWN_S16,
	KNOWN_U32,
	KNOWN_S32,
	KNOWN_STRING,
};

struct known_parameter {
	const char *name;
	uint16_t upid;
	uint16_t b1100_upid; /* 0 if not published */
	enum known_type type;
	bool setting; /* it has a ROM value that belongs in a backup */
	const char *unit; /* NULL if not published */
	double scale; /* of one count, in @unit */
	double offset;
};

/* Ends with an empty entry. */
extern const struct known_parameter known_parameters[];

/* 0 if this drive's number for it is not known. */
uint16_t known_upid(const struct drive *drive, const struct known_parameter *known);
const struct known_parameter *known_by_upid(const struct drive *drive, uint16_t upid);
const struct known_parameter *known_by_name(const char *name);
/* The string that @upid is a stringlet of, or NULL. */
const struct known_parameter *known_string_around(const struct drive *drive, uint16_t upid);
/* The name of @upid or of the string that it is part of, or NULL. */
const char *known_caption(const struct drive *drive, uint16_t upid);
enum known_type known_type_of(enum drive_generation generation, uint16_t upid);

/* The number that the 32 bits stand for. Where the type is unknown they are taken as signed. */
int64_t known_value(const struct drive *drive, uint16_t upid, uint32_t raw);
/* The reverse; fails with -ERANGE rather than let the drive drop bits. */
int known_raw(const struct drive *drive, uint16_t upid, int64_t value, uint32_t *raw);
const char *known_type_name(enum known_type type);

#endif
