// SPDX-License-Identifier: GPL-2.0-or-later
/* Gives the sections their meaning, and checks them. */
#include <errno.h>
#include <libgen.h>
#include <net/if.h>
#include <string.h>
#include <sys/param.h>

#include "base/failure.h"
#include "common/file.h"
#include "config/section.h"

#define COOKIE_TAG_MASK UINT64_C(0xffff000000000000)
#define COOKIE_TAG	UINT64_C(0x4c44000000000000)

/* By default the longer of the two. */
#define WATCHDOG_US	100000U
#define WATCHDOG_CYCLES 4

#define DAEMON_KEY(name, type, member) CONFIG_KEY(name, type, struct config, member)
#define BUS_KEY(name, type, member)    CONFIG_KEY(name, type, struct bus_config, member)
#define DRIVE_KEY(name, type, member)  CONFIG_KEY(name, type, struct drive_config, member)

static const struct config_key daemon_keys[] = {
	{ DAEMON_KEY("version", CONFIG_NUMBER, version), .min = 1, .fallback = "1" },
	{},
};

static const struct config_key bus_keys[] = {
	{ BUS_KEY("interface", CONFIG_STRING, interface), .required = true },
	{ BUS_KEY("cycle", CONFIG_TIME_NS, cycle_ns), .required = true, .min = LINMOT_CYCLE_MIN_NS,
	  .max = LINMOT_CYCLE_MAX_NS },
	{ BUS_KEY("phase", CONFIG_TIME_NS, phase_ns), .max = LINMOT_CYCLE_MAX_NS },
	{ BUS_KEY("spin", CONFIG_TIME_NS, spin_ns), .max = 200000 },
	{ BUS_KEY("cpu", CONFIG_NUMBER, cpu), .max = 8191 },
	{ BUS_KEY("priority", CONFIG_NUMBER, priority), .min = 1, .max = 99, .fallback = "80" },
	{},
};

static const char *const stop_modes[] = {
	[STOP_MODE_QUICK] = "quick-stop",
	[STOP_MODE_ABORT] = "abort",
	[STOP_MODE_OFF] = "off",
	NULL,
};

static const struct config_key drive_keys[] = {
	{ DRIVE_KEY("node", CONFIG_NUMBER, node), .max = UINT16_MAX },
	{ DRIVE_KEY("watchdog", CONFIG_TIME_US, watchdog_us), .max = 60000000 },
	{ DRIVE_KEY("ring_slots", CONFIG_NUMBER, ring_slots), .min = 16, .max = 65536,
	  .fallback = "1024" },
	{ DRIVE_KEY("queue_slots", CONFIG_NUMBER, queue_slots), .min = 16, .max = 65536,
	  .fallback = "512" },
	{ DRIVE_KEY("stop", CONFIG_CHOICE, stop), .choices = stop_modes },
	{ DRIVE_KEY("stop_timeout", CONFIG_TIME_MS, stop_timeout_ms), .min = 1, .max = 10000,
	  .fallback = "500ms" },
	{ DRIVE_KEY("read_upids", CONFIG_UPIDS, read_upids) },
	{ DRIVE_KEY("write_upids", CONFIG_UPIDS, write_upids) },
	/* The scales of the vendor's 16-bit example: 0.1 mm, 1 mm/s and 0.1 m/s2. */
	{ DRIVE_KEY("position_step", CONFIG_NUMBER, traits.position_step), .min = 1,
	  .fallback = "1000" },
	{ DRIVE_KEY("velocity_step", CONFIG_NUMBER, traits.velocity_step), .min = 1,
	  .fallback = "1000" },
	{ DRIVE_KEY("acceleration_step", CONFIG_NUMBER, traits.acceleration_step), .min = 1,
	  .fallback = "10000" },
	{ DRIVE_KEY("modulo", CONFIG_NUMBER, traits.modulo), .max = INT32_MAX },
	{ DRIVE_KEY("stream_period", CONFIG_TIME_NS, traits.stream_period_ns),
	  .max = LINMOT_CYCLE_MAX_NS },
	{},
};

bool config_is_cookie(uint64_t cookie)
{
	return (cookie & COOKIE_TAG_MASK) == COOKIE_TAG;
}

bool config_cookie_matches(const struct config_cookie *cookie, uint64_t value)
{
	return value == cookie->given || value == cookie->effective;
}

void config_cookie_mix(struct config_cookie *cookie, const void *bytes, size_t size)
{
	cookie->given = config_hash(cookie->given, bytes, size);
	cookie->effective = config_hash(cookie->effective, bytes, size);
}

static void tag_cookie(struct config_cookie *cookie)
{
	cookie->given = (cookie->given & ~COOKIE_TAG_MASK) | COOKIE_TAG;
	cookie->effective = (cookie->effective & ~COOKIE_TAG_MASK) | COOKIE_TAG;
}

/* A drive's name is no part of its cookie. */
const struct drive_config *config_successor(const struct config *file, const char *name,
					    uint64_t cookie)
{
	const struct drive_config *config, *renamed = NULL;
	const struct bus_config *bus;

	STAILQ_FOREACH(bus, &file->buses, entry) {
		STAILQ_FOREACH(config, &bus->drives, entry) {
			if (strcmp(config->name, name) == 0)
				return config;
			if (config_cookie_matches(&config->cookie, cookie))
				renamed = config;
		}
	}
	return renamed;
}

static size_t extension_index(const struct extension_schema *schema)
{
	size_t i = 0;

	while (extension_schemas[i] != schema)
		i++;
	return i;
}

const void *extension_settings(const struct extension_schema *schema,
			       const struct drive_config *drive)
{
	return drive->extension_settings[extension_index(schema)];
}

static bool is_extension_key(const char *name)
{
	for (size_t i = 0; extension_schemas[i]; i++)
		for (const struct config_key *key = extension_schemas[i]->keys; key && key->name;
		     key++)
			if (config_same_word(name, key->name))
				return true;
	return false;
}

static const char *key_not_in(const struct config_section *a, const struct config_section *b)
{
	const struct config_entry *entry;

	STAILQ_FOREACH(entry, &a->entries, entry) {
		const struct config_entry *other = config_find_entry(b, entry->key);

		if (entry->effect != (other ? other->effect : 0) && !is_extension_key(entry->key))
			return entry->key;
	}
	return NULL;
}

const char *config_changed_key(const struct config_section *a, const struct config_section *b)
{
	return key_not_in(a, b) ?: key_not_in(b, a);
}

static int new_settings(struct config_section *section, const struct config_key *keys, size_t size,
			void **settings, struct config_cookie *cookie)
{
	if (!size)
		return 0;
	*settings = calloc(1, size);
	return *settings ? config_apply_keys(section, keys, *settings, cookie) : -ENOMEM;
}

static void list_keys(char *words, size_t size, const struct config_key *keys)
{
	for (; keys && keys->name; keys++)
		config_list_word(words, size, keys->name);
}

static const struct config_entry *first_unused(const struct config_section *section)
{
	const struct config_entry *entry;

	STAILQ_FOREACH(entry, &section->entries, entry)
		if (!entry->used)
			return entry;
	return NULL;
}

static int refuse_unused(const struct config_section *section, const struct config_key *common,
			 const struct config_key *own)
{
	const struct config_entry *entry = first_unused(section);
	char words[640] = "";

	if (!entry)
		return 0;
	list_keys(words, sizeof(words), common);
	list_keys(words, sizeof(words), own);
	for (size_t i = 0; section->kind == SECTION_DRIVE && extension_schemas[i]; i++)
		list_keys(words, sizeof(words), extension_schemas[i]->keys);
	return config_fail(section, entry->key, "the key '%s' is unknown here; choose from %s",
			   entry->key, words);
}

static int read_daemon(struct config *config)
{
	struct config_section empty = { .config = config }, *section;
	struct config_cookie cookie = {};
	int ret;

	STAILQ_FOREACH(section, &config->sections, entry)
		if (section->kind == SECTION_DAEMON)
			break;
	ret = config_apply_keys(section ?: &empty, daemon_keys, config, &cookie);
	if (ret < 0 || !section)
		return ret;
	if (config->version > CONFIG_VERSION)
		return config_fail(
			section, "version",
			"the file has version %u, and this linmotd reads up to %d; upgrade it",
			config->version, CONFIG_VERSION);
	return refuse_unused(section, daemon_keys, NULL);
}

static int read_protocol(struct bus_config *bus)
{
	struct config_entry *entry = config_find_entry(bus->section, "protocol");
	char words[128] = "";

	for (size_t i = 0; bus_schemas[i]; i++) {
		if (entry && config_same_word(entry->value, bus_schemas[i]->name)) {
			entry->used = true;
			bus->schema = bus_schemas[i];
			entry->effect = bus->schema->protocol;
			bus->cookie = (struct config_cookie){ entry->effect, entry->effect };
			return 0;
		}
		config_list_word(words, sizeof(words), bus_schemas[i]->name);
	}
	config_fail(bus->section, "protocol", "the protocol of [bus %s] is %s; set it to one of %s",
		    bus->name, entry ? "unknown" : "missing", words);
	return -EINVAL;
}

static int check_bus(const struct config *config, const struct bus_config *bus)
{
	const struct bus_config *other;

	if (strlen(bus->interface) >= IFNAMSIZ || strpbrk(bus->interface, "/: \t"))
		return config_fail(bus->section, "interface",
				   "'%s' is no interface's name; take one from `ip link`",
				   bus->interface);
	if (bus->phase_ns >= bus->cycle_ns)
		return config_fail(bus->section, "phase",
				   "the phase is not within the cycle; shorten it");
	if (bus->spin_ns > bus->cycle_ns / 4)
		return config_fail(bus->section, "spin",
				   "the spin is more than a quarter of the cycle; shorten it");
	STAILQ_FOREACH(other, &config->buses, entry)
		if (other != bus && strcmp(other->interface, bus->interface) == 0)
			return config_fail(
				bus->section, "interface",
				"the bus %s has %s already; give each bus its own interface",
				other->name, bus->interface);
	return 0;
}

static int read_bus(struct config *config, struct config_section *section)
{
	struct bus_config *bus = calloc(1, sizeof(*bus));
	int ret;

	if (!bus)
		return -ENOMEM;
	strcpy(bus->name, section->name);
	bus->section = section;
	bus->cpu = CONFIG_UNSET;
	STAILQ_INIT(&bus->drives);
	STAILQ_INSERT_TAIL(&config->buses, bus, entry);

	ret = read_protocol(bus);
	if (ret < 0)
		return ret;
	ret = config_apply_keys(section, bus_keys, bus, &bus->cookie);
	if (ret < 0)
		return ret;
	ret = new_settings(section, bus->schema->bus_keys, bus->schema->bus_settings_size,
			   &bus->settings, &bus->cookie);
	if (ret < 0)
		return ret;
	tag_cookie(&bus->cookie);
	return refuse_unused(section, bus_keys, bus->schema->bus_keys) ?: check_bus(config, bus);
}

static struct bus_config *bus_of_drive(struct config *config, struct config_section *section)
{
	struct config_entry *entry = config_find_entry(section, "bus");
	struct bus_config *bus;

	if (!entry) {
		config_fail(section, NULL, "[drive %s] lacks 'bus'; add it", section->name);
		return NULL;
	}
	entry->used = true;
	STAILQ_FOREACH(bus, &config->buses, entry)
		if (strcasecmp(bus->name, entry->value) == 0)
			return bus;
	config_fail(section, "bus", "there is no [bus %s]; add that section, or name another",
		    entry->value);
	return NULL;
}

static int check_node(const struct drive_config *drive)
{
	const struct bus_schema *schema = drive->bus->schema;
	const struct drive_config *other;

	if (drive->node == CONFIG_UNSET)
		return config_fail(drive->section, NULL, "[drive %s] lacks 'node'; add its address",
				   drive->name);
	if (drive->node < schema->node_min || drive->node > schema->node_max)
		return config_fail(drive->section, "node", "%s has no node %u; give %u to %u",
				   schema->name, drive->node, schema->node_min, schema->node_max);
	STAILQ_FOREACH(other, &drive->bus->drives, entry)
		if (other != drive && other->node == drive->node)
			return config_fail(drive->section, "node",
					   "%s is node %u already; give each drive its own address",
					   other->name, drive->node);
	return 0;
}

static int check_slots(const struct drive_config *drive, const char *key, uint32_t slots)
{
	if (powerof2(slots))
		return 0;
	return config_fail(drive->section, key, "%u is no power of two; take %u", slots,
			   2U << (31 - __builtin_clz(slots)));
}

static int check_drive(struct drive_config *drive)
{
	const struct bus_schema *schema = drive->bus->schema;
	int ret;

	if (drive->watchdog_us && drive->watchdog_us * UINT64_C(1000) < drive->bus->cycle_ns)
		return config_fail(drive->section, "watchdog",
				   "the watchdog is shorter than the bus cycle; lengthen it");
	ret = check_slots(drive, "ring_slots", drive->ring_slots) ?:
		      check_slots(drive, "queue_slots", drive->queue_slots);
	if (!ret && schema->check_drive)
		ret = schema->check_drive(drive);
	ret = ret ?: check_node(drive);
	for (size_t i = 0; !ret && extension_schemas[i]; i++)
		if (extension_schemas[i]->check)
			ret = extension_schemas[i]->check(drive);
	return ret;
}

static int read_drive(struct config *config, struct config_section *section)
{
	struct bus_config *bus = bus_of_drive(config, section);
	struct drive_config *drive;
	int ret;

	if (!bus)
		return -EINVAL;
	drive = malloc(sizeof(*drive));
	if (!drive)
		return -ENOMEM;
	*drive = (struct drive_config){
		.bus = bus,
		.node = CONFIG_UNSET,
		.watchdog_us = MAX(WATCHDOG_US, WATCHDOG_CYCLES * (bus->cycle_ns / 1000)),
		.extension_settings = calloc(extension_index(NULL) + 1, sizeof(void *)),
		.cookie = bus->cookie,
		.section = section,
	};
	config_cookie_mix(&drive->cookie, bus->name, strlen(bus->name));
	strcpy(drive->name, section->name);
	STAILQ_INSERT_TAIL(&bus->drives, drive, entry);
	if (!drive->extension_settings)
		return -ENOMEM;

	ret = config_apply_keys(section, drive_keys, drive, &drive->cookie) ?:
		      new_settings(section, bus->schema->drive_keys,
				   bus->schema->drive_settings_size, &drive->settings,
				   &drive->cookie);
	for (size_t i = 0; !ret && extension_schemas[i]; i++)
		ret = new_settings(section, extension_schemas[i]->keys,
				   extension_schemas[i]->settings_size,
				   &drive->extension_settings[i], &drive->extension_cookie);
	ret = ret ?: refuse_unused(section, drive_keys, bus->schema->drive_keys);
	ret = ret ?: check_drive(drive);
	/* The bus type may have chosen the node. */
	config_cookie_mix(&drive->cookie, &drive->node, sizeof(drive->node));
	tag_cookie(&drive->cookie);
	return ret;
}

static int read_config(struct config *config, const void *bytes, size_t size)
{
	int ret = config_read_sections(config, bytes, size) ?: read_daemon(config);
	struct config_section *section;
	const struct bus_config *bus;

	/* A save that failed must not remove every drive. */
	if (!ret && STAILQ_EMPTY(&config->sections))
		return fail(-EINVAL, "%s:1: the file is empty; write [linmotd] if no bus is meant",
			    config->path);
	STAILQ_FOREACH(section, &config->sections, entry)
		if (!ret && section->kind == SECTION_BUS)
			ret = read_bus(config, section);
	STAILQ_FOREACH(section, &config->sections, entry)
		if (!ret && section->kind == SECTION_DRIVE)
			ret = read_drive(config, section);
	STAILQ_FOREACH(bus, &config->buses, entry)
		if (!ret && bus->schema->check_bus)
			ret = bus->schema->check_bus(bus);
	return ret;
}

static char *folder_of(const char *path)
{
	__autofree char *copy = strdup(path);
	const char *folder;

	if (!copy)
		return NULL;
	folder = dirname(copy);
	return realpath(folder, NULL) ?: strdup(folder);
}

int config_parse(const char *path, const void *bytes, size_t size, struct config **result)
{
	struct config *config = calloc(1, sizeof(*config));
	int ret;

	if (!config)
		return -ENOMEM;
	config->references = 1;
	config->path = strdup(path);
	config->folder = folder_of(path);
	STAILQ_INIT(&config->buses);
	STAILQ_INIT(&config->sections);
	ret = config->path && config->folder ? read_config(config, bytes, size) : -ENOMEM;
	if (ret < 0) {
		config_unref(config);
		return ret;
	}
	*result = config;
	return 0;
}

int config_load(const char *path, struct config **config)
{
	__autofree void *bytes = NULL;
	size_t size;
	int ret = linmot_file_read(path, CONFIG_SIZE_MAX, &bytes, &size);

	if (ret == -EFBIG)
		return fail(-EINVAL, "%s: the file is too long; the limit is 1 MiB", path);
	if (ret < 0)
		return fail(ret, "%s: %m; name a configuration that linmotd may read", path);
	return config_parse(path, bytes, size, config);
}

static void free_settings(const struct config_key *keys, void *settings)
{
	config_free_keys(keys, settings);
	free(settings);
}

static void free_bus(struct bus_config *bus)
{
	struct drive_config *drive;

	while ((drive = STAILQ_FIRST(&bus->drives))) {
		STAILQ_REMOVE_HEAD(&bus->drives, entry);
		for (size_t i = 0; drive->extension_settings && extension_schemas[i]; i++)
			free_settings(extension_schemas[i]->keys, drive->extension_settings[i]);
		free(drive->extension_settings);
		free_settings(bus->schema->drive_keys, drive->settings);
		free(drive);
	}
	if (bus->schema)
		free_settings(bus->schema->bus_keys, bus->settings);
	free_settings(bus_keys, bus);
}

struct config *config_ref(struct config *config)
{
	config->references++;
	return config;
}

void config_unref(struct config *config)
{
	struct bus_config *bus;

	if (!config || --config->references)
		return;
	while ((bus = STAILQ_FIRST(&config->buses))) {
		STAILQ_REMOVE_HEAD(&config->buses, entry);
		free_bus(bus);
	}
	config_free_sections(config);
	free(config->path);
	free(config->folder);
	free_settings(daemon_keys, config);
}
