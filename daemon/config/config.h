/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The configuration file, read and checked: docs/configuration.md. */
#ifndef LINMOTD_CONFIG_H
#define LINMOTD_CONFIG_H

#include <linux/linmot.h>
#include <linux/linmot_netlink.h>
#include <sys/queue.h>

#include "common/base.h"
#include "config/key.h"

#define CONFIG_VERSION 1
#define CONFIG_UNSET   UINT32_MAX

struct bus_config;
struct config_section;
struct drive_config;

enum stop_mode {
	STOP_MODE_QUICK,
	STOP_MODE_ABORT,
	STOP_MODE_OFF,
};

/* Tells what a bus or a drive in the kernel was made from. */
struct config_cookie {
	uint64_t given; /* of the keys that the file gives; the kernel gets this one */
	uint64_t effective; /* the same without those that are given at their default */
};

/* What a protocol adds to the file. */
struct bus_schema {
	const char *name; /* the value of "protocol" */
	enum linmot_protocol protocol;
	uint32_t node_min;
	uint32_t node_max;

	/* Keys beside the common ones, which fill bus_config.settings and drive_config.settings. */
	const struct config_key *bus_keys;
	size_t bus_settings_size;
	const struct config_key *drive_keys;
	size_t drive_settings_size;
	/* For --check too, so they touch no bus. They fail through config_fail(). */
	int (*check_drive)(struct drive_config *drive); /* may set a node that is CONFIG_UNSET */
	int (*check_bus)(const struct bus_config *bus); /* after all its drives */
};

/* What a part of the daemon adds to each [drive]. A reload applies it to a drive that runs. */
struct extension_schema {
	const struct config_key *keys;
	size_t settings_size;
	int (*check)(const struct drive_config *drive); /* fails through config_fail() */
};

/* These are in wiring.c, and end with NULL. */
extern const struct bus_schema *const bus_schemas[];
extern const struct extension_schema *const extension_schemas[];

/* [bus NAME]. A member that is CONFIG_UNSET leaves the choice to the kernel. */
struct bus_config {
	char name[LINMOT_NAME_SIZE];
	const struct bus_schema *schema;
	char *interface;
	uint32_t cycle_ns;
	uint32_t phase_ns;
	uint32_t spin_ns;
	uint32_t cpu;
	uint32_t priority;
	void *settings; /* of bus_schema.bus_keys */

	STAILQ_HEAD(, drive_config) drives;

	struct config_cookie cookie;
	struct config_section *section;

	STAILQ_ENTRY(bus_config) entry;
};

/* [drive NAME] */
struct drive_config {
	char name[LINMOT_NAME_SIZE];
	const struct bus_config *bus;
	uint32_t node;
	uint32_t watchdog_us;
	uint32_t ring_slots;
	uint32_t queue_slots;
	enum stop_mode stop;
	uint32_t stop_timeout_ms;
	struct config_list read_upids; /* the input channels, from 0 */
	struct config_list write_upids; /* the output channels, from 0 */
	struct linmot_traits traits;
	void *settings; /* of bus_schema.drive_keys */
	void **extension_settings; /* see extension_settings() */

	struct config_cookie cookie; /* of its bus too, but not of the extensions' keys */
	struct config_cookie extension_cookie;
	struct config_section *section;

	STAILQ_ENTRY(drive_config) entry;
};

struct config {
	unsigned int references;
	char *path;
	char *folder;
	uint32_t version;

	STAILQ_HEAD(, bus_config) buses;
	STAILQ_HEAD(, config_section) sections;
};

/* On failure the text is "FILE:LINE: cause; remedy". */
int config_load(const char *path, struct config **config);
/* The same for a file's bytes. */
int config_parse(const char *path, const void *bytes, size_t size, struct config **result);

const void *extension_settings(const struct extension_schema *schema,
			       const struct drive_config *drive);

/* Whether the daemon made the kernel's bus or drive that has this cookie. */
bool config_is_cookie(uint64_t cookie);

/* Whether the kernel's bus or drive that has @value is as @cookie's section asks. */
bool config_cookie_matches(const struct config_cookie *cookie, uint64_t value);
/* For what a drive depends on beside its keys. */
void config_cookie_mix(struct config_cookie *cookie, const void *bytes, size_t size);

/* The section of the drive that had @name and @cookie, even if renamed; NULL if it is dropped. */
const struct drive_config *config_successor(const struct config *file, const char *name,
					    uint64_t cookie);
/* A key in which two sections of a kind differ in effect, those of extensions aside; or NULL. */
const char *config_changed_key(const struct config_section *a, const struct config_section *b);

struct config *config_ref(struct config *config);
void config_unref(struct config *config);

/* For checks: fail(-EINVAL) at @key's line, or the section's if @key is NULL or not given. */
int config_fail(const struct config_section *section, const char *key, const char *format, ...)
	__printf(3, 4);

/* Whether the file gives @key in @section. */
bool config_given(const struct config_section *section, const char *key);

#endif
