// SPDX-License-Identifier: GPL-2.0-or-later
/* Checks a drive's keys, and makes its plan from them and its GSDML file. */
#include <errno.h>
#include <linux/linmot_profinet.h>
#include <string.h>
#include <sys/param.h>

#include "base/failure.h"
#include "bus/profinet/address.h"
#include "bus/profinet/gsdml.h"
#include "bus/profinet/profinet.h"
#include "common/text.h"
#include "config/section.h"

#define NS_PER_MS 1000000

/* The usual factor of 3 is too little for a host that is not tuned. */
#define HOLD_DEFAULT_MS	    50
#define HOLD_DEFAULT_CYCLES 10

#define OVERRIDES_SIZE 1024

#define ROLE(name) (1U << PN_ROLE_##name)

#define USUAL_ROLES (ROLE(CONTROL_STATUS) | ROLE(COMMAND) | ROLE(STATE_VAR) | ROLE(CONFIG))
#define FURTHER_ROLES                                                                             \
	(ROLE(ACTUAL_POSITION) | ROLE(DEMAND_POSITION) | ROLE(WARN_WORD) | ROLE(DEMAND_CURRENT) | \
	 ROLE(ERROR_CODE))

const char *profinet_station(const struct drive_config *drive)
{
	const struct profinet_drive_settings *settings = drive->settings;

	return settings->station ?: drive->name;
}

uint16_t profinet_hold_cycles(const struct drive_config *drive)
{
	const struct profinet_drive_settings *settings = drive->settings;
	uint32_t cycle_ms = drive->bus->cycle_ns / NS_PER_MS;

	if (settings->supervision_us)
		return settings->supervision_us / US_PER_MS / cycle_ms;
	return MIN(MAX(howmany(HOLD_DEFAULT_MS, cycle_ms), HOLD_DEFAULT_CYCLES),
		   LINMOT_PROFINET_HOLD_MAX_MS / cycle_ms);
}

/* Moves the failure to the line of @key. */
static int at_key(int error, const struct config_section *section, const char *key)
{
	if (error == 0 || error == -ENOMEM)
		return error;
	return config_fail(section, key, "%s", failure_text(error));
}

int profinet_check_bus(const struct bus_config *bus)
{
	const struct profinet_bus_settings *settings = bus->settings;
	uint32_t cycle_ms = bus->cycle_ns / NS_PER_MS;

	if (bus->cycle_ns % NS_PER_MS || !powerof2(cycle_ms) ||
	    cycle_ms > LINMOT_PROFINET_CYCLE_MAX_MS)
		return config_fail(bus->section, "cycle",
				   "PROFINET has no such cycle; take 1, 2, 4 and so on up to %d ms",
				   LINMOT_PROFINET_CYCLE_MAX_MS);
	return at_key(pn_check_station_name(settings->station), bus->section, "station");
}

static int check_station(const struct drive_config *drive)
{
	const struct drive_config *other;
	int err = pn_check_station_name(profinet_station(drive));

	if (err && !config_given(drive->section, "station"))
		return config_fail(drive->section, NULL,
				   "'%s' is no station name; add the drive's with the key station",
				   drive->name);
	if (err)
		return at_key(err, drive->section, "station");
	STAILQ_FOREACH(other, &drive->bus->drives, entry)
		if (other != drive && strcmp(profinet_station(other), profinet_station(drive)) == 0)
			return config_fail(drive->section, "station",
					   "%s has this station name; give each drive its own",
					   other->name);
	return 0;
}

static int check_address(struct drive_config *drive)
{
	const struct profinet_bus_settings *bus = drive->bus->settings;
	struct profinet_drive_settings *settings = drive->settings;
	struct pn_address address = { settings->address.ip, bus->address.mask };
	const struct drive_config *other;

	if ((address.ip ^ bus->address.ip) & address.mask || !pn_is_host(address) ||
	    (settings->address.mask && settings->address.mask != address.mask))
		return config_fail(drive->section, "address",
				   "that is no host in the bus's network; choose one in %s/%d",
				   pn_ip_text(bus->address.ip & address.mask).text,
				   __builtin_popcount(address.mask));
	if (address.ip == bus->address.ip)
		return config_fail(drive->section, "address",
				   "that is the bus's own address; give the drive another");
	settings->address = address;
	if (drive->node == CONFIG_UNSET)
		drive->node = address.ip & LINMOT_PROFINET_NODE_MAX;

	STAILQ_FOREACH(other, &drive->bus->drives, entry) {
		const struct profinet_drive_settings *others = other->settings;

		if (other != drive && others->address.ip == address.ip)
			return config_fail(drive->section, "address",
					   "%s has this address; give each drive its own",
					   other->name);
		if (other != drive && other->node == drive->node)
			return config_fail(
				drive->section, "node",
				"%s is node %u too, by default its address's last byte; set node to a free number",
				other->name, drive->node);
	}
	return 0;
}

/* Cuts @text, "role=module, role=module", into @wishes. */
static int read_overrides(const struct drive_config *drive, char *text, struct pn_wishes *wishes)
{
	for (char *module; (module = strsep(&text, ","));) {
		const char *name = linmot_text_trim(strsep(&module, "="));
		enum pn_role role = 0;

		if (!*name && !module)
			continue;
		while (role < PN_ROLES && !config_same_word(name, pn_role_names[role]))
			role++;
		if (role == PN_ROLES || !module || wishes->overrides[role])
			return config_fail(
				drive->section, "module_overrides",
				"'%.40s' is unknown, has no module or is there twice; write such as state_var=ID, config=ID",
				name);
		wishes->overrides[role] = linmot_text_trim(module);
		if (!((wishes->needed | wishes->optional) & 1U << role))
			return config_fail(drive->section, "module_overrides",
					   "%s is not in use; add it to modules, or remove it here",
					   name);
		wishes->needed |= 1U << role;
	}
	return 0;
}

static int choose_roles(const struct drive_config *drive, struct pn_wishes *wishes)
{
	const struct profinet_drive_settings *settings = drive->settings;

	if (drive->write_upids.count)
		return config_fail(
			drive->section, "write_upids",
			"no PROFINET module writes a UPID in each cycle; remove the key");
	if (drive->read_upids.count > PN_MONITORING_CHANNELS)
		return config_fail(drive->section, "read_upids",
				   "the drive has %d monitoring channels; name no more UPIDs",
				   PN_MONITORING_CHANNELS);

	wishes->needed = settings->modules.count ? ROLE(CONTROL_STATUS) : USUAL_ROLES;
	wishes->optional = settings->modules.count ? 0 : FURTHER_ROLES;
	for (unsigned int i = 0; i < settings->modules.count; i++) {
		if (settings->modules.values[i] >= PN_ROLE_MONITORING_1 + drive->read_upids.count)
			return config_fail(
				drive->section, "modules",
				"%s has no UPID; list those of the channels from 1 on in read_upids",
				pn_role_names[settings->modules.values[i]]);
		wishes->needed |= 1U << settings->modules.values[i];
	}
	for (unsigned int i = 0; i < drive->read_upids.count; i++)
		wishes->needed |= ROLE(MONITORING_1) << i;

	if (!(wishes->needed & (ROLE(STATE_VAR) | ROLE(CONFIG))))
		return config_fail(drive->section, "modules",
				   "the byte order could not be checked; add config or state_var");
	if (wishes->needed & ROLE(COMMAND) && !config_given(drive->section, "parameter_order"))
		return config_fail(
			drive->section, NULL,
			"[drive %s] lacks 'parameter_order', which cannot be detected and garbles each target if wrong; copy the drive's MC CMD Intf Par Order: not-reversed or reversed",
			drive->name);
	return 0;
}

static int check_connect_size(const struct drive_config *drive)
{
	const struct profinet_bus_settings *bus = drive->bus->settings;
	const struct profinet_drive_settings *settings = drive->settings;
	struct pn_writer blocks = {};

	pn_put_connect(&blocks, &(struct pn_connect){ .station = bus->station }, &settings->plan);
	if (blocks.failed)
		return config_fail(
			drive->section, "modules",
			"the request for these modules does not fit one frame; name fewer");
	return 0;
}

static int make_plan(const struct drive_config *drive)
{
	struct profinet_drive_settings *settings = drive->settings;
	struct pn_wishes wishes = { .access_point = settings->access_point,
				    .cycle_ms = drive->bus->cycle_ns / NS_PER_MS };
	char overrides[OVERRIDES_SIZE];
	struct gsdml gsdml = {};
	int err;

	if (strlen(settings->module_overrides ?: "") >= sizeof(overrides))
		return config_fail(
			drive->section, "module_overrides",
			"that is longer than %d characters; name the modules by their IDs",
			OVERRIDES_SIZE - 1);
	snprintf(overrides, sizeof(overrides), "%s", settings->module_overrides ?: "");
	err = choose_roles(drive, &wishes) ?: read_overrides(drive, overrides, &wishes);
	if (err)
		return err;
	err = gsdml_load(&gsdml, settings->gsdml) ?: pn_plan_make(&settings->plan, &gsdml, &wishes);
	gsdml_free(&gsdml);
	if (err)
		return at_key(fail_context(err, "%s", settings->gsdml), drive->section, "gsdml");
	return check_connect_size(drive);
}

int profinet_check_drive(struct drive_config *drive)
{
	const struct profinet_drive_settings *settings = drive->settings;
	int err = profinet_check_bus(drive->bus);

	err = err ?: check_station(drive);
	err = err ?: check_address(drive);
	if (err)
		return err;
	if (profinet_hold_cycles(drive) < LINMOT_PROFINET_HOLD_CYCLES_MIN)
		return config_fail(drive->section, "supervision",
				   "the supervision is shorter than %d cycles; lengthen it",
				   LINMOT_PROFINET_HOLD_CYCLES_MIN);
	err = make_plan(drive);
	/* A running drive is adopted only if the file still leads to the same connection. */
	config_cookie_mix(&drive->cookie, &settings->plan, sizeof(settings->plan));
	return err;
}
