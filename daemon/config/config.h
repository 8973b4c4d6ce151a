/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The configuration file, read and checked: docs/configuration.md. */
#ifndef LINMOTD_CONFIG_H
#define LINMOTD_CONFIG_H

#include <linux/linmot.h>
#include <sys/queue.h>

#include "common/base.h"
#include "config/key.h"

#define CONFIG_VERSION 1
#define CONFIG_UNSET   UINT32_MAX

struct bus_type;
struct config_section;

enum stop_mode {
	STOP_MODE_QUICK,
	STOP_MODE_ABORT,
	STOP_MODE_OFF,
};

/* [bus NAME]. Members that are CONFIG_UNSET leave the choice to the kernel. */
struct bus_config {
	char name[LINMOT_NAME_SIZE];
	const struct bus_type *type;
	char *interface;
	uint32_t cycle_ns;
	uint32_t phase_ns;
	uint32_t spin_ns;
	uint32_t cpu;
	uint32_t priority;
	void *settings; /* of bus_type.bus_keys */

	STAILQ_HEAD(, drive_config) drives;

	uint64_t cookie; /* differs when any key does */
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
	void *settings; /* of bus_type.drive_keys */
	void **extension_settings; /* see extension_settings() */

	uint64_t cookie; /* differs when any key does, those of extensions aside */
	uint64_t extension_cookie;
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

/* Whether the daemon made the kernel's bus or drive that has this cookie. */
bool config_is_cookie(uint64_t cookie);

struct config *config_ref(struct config *config);
void config_unref(struct config *config);

/* For checks: fail(-EINVAL) at @key's line, or the section's if @key is NULL or not given. */
int config_fail(const struct config_section *section, const char *key, const char *format, ...)
	__printf(3, 4);

/* Whether the file gives @key in @section. */
bool config_given(const struct config_section *section, const char *key);

#endif
