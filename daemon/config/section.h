/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The file's sections as they were written, before their keys have a meaning. */
#ifndef LINMOTD_CONFIG_SECTION_H
#define LINMOTD_CONFIG_SECTION_H

#include "config/config.h"

#define CONFIG_SIZE_MAX	    (1024 * 1024)
#define CONFIG_SECTIONS_MAX 1024
#define CONFIG_KEYS_MAX	    128

enum section_kind {
	SECTION_DAEMON,
	SECTION_BUS,
	SECTION_DRIVE,
};

struct config_entry {
	unsigned int line;
	bool used;
	uint64_t effect; /* its share of config_cookie.effective */
	char *value;

	STAILQ_ENTRY(config_entry) entry;
	char key[];
};

struct config_section {
	const struct config *config;
	enum section_kind kind;
	char name[LINMOT_NAME_SIZE];
	unsigned int line;
	unsigned int count;

	STAILQ_HEAD(, config_entry) entries;
	STAILQ_ENTRY(config_section) entry;
};

/* Fills config.sections. */
int config_read_sections(struct config *config, const void *bytes, size_t size);
void config_free_sections(struct config *config);

struct config_entry *config_find_entry(const struct config_section *section, const char *key);

/*
 * Fills @settings from @section, and marks the entries as used. The values that were given are
 * mixed into *@cookie, whatever their order or spelling. @keys may be NULL.
 */
int config_apply_keys(struct config_section *section, const struct config_key *keys, void *settings,
		      struct config_cookie *cookie);
void config_free_keys(const struct config_key *keys, void *settings);

uint64_t config_hash(uint64_t hash, const void *bytes, size_t size);

#endif
