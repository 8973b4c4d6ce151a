// SPDX-License-Identifier: GPL-2.0-or-later
/* What is read from a drive and written to it each time it is found. */
#include <errno.h>
#include <fnmatch.h>
#include <inttypes.h>
#include <sys/param.h>

#include "base/failure.h"
#include "base/log.h"
#include "bus/canopen/canopen.h"
#include "bus/sdo_script.h"
#include "core/map.h"

#define CYCLE_PERIOD	   0x1006
#define DEVICE_NAME	   0x1008
#define HARDWARE_VERSION   0x1009
#define SOFTWARE_VERSION   0x100a
#define GUARD_TIME	   0x100c
#define LIFE_TIME_FACTOR   0x100d
#define CONSUMER_HEARTBEAT 0x1016
#define PRODUCER_HEARTBEAT 0x1017
#define IDENTITY	   0x1018
#define SUB_SERIAL	   4
#define SERVICES	   0x2000
#define SUB_SELECT_UPID	   0xc0
#define B1100_STATE_VAR	   0x6968

#define SUB_COB_ID	 1
#define SUB_TYPE	 2
#define SUB_INHIBIT_TIME 3
#define SUB_EVENT_TIMER	 5
#define COB_ID_INVALID	 (1U << 31)
#define TYPE_SYNC	 1
#define TYPE_EVENT	 254
#define UPIDS_PER_PDO	 4

struct pdo_objects {
	uint16_t communication;
	uint16_t upids;
	uint16_t function;
	enum linmot_field channel;
};

static const struct pdo_objects rxpdo = { 0x1400, 0x4f01, 0x200, LINMOT_FIELD_OUTPUT_CHANNEL };
static const struct pdo_objects txpdo = { 0x1800, 0x4f05, 0x180, LINMOT_FIELD_INPUT_CHANNEL };

/* From the title page of the manual for SG5 to SG7. */
static const struct {
	const char *pattern;
	enum drive_generation generation;
} names[] = {
	{ "*[AC]11[0-9]0*", DRIVE_GENERATION_SG7 },
	{ "*E14[0-9]0*V2*", DRIVE_GENERATION_SG6 },
	{ "*", DRIVE_GENERATION_SG5 },
};

static int read_sg5_model(struct drive *drive, enum drive_generation *generation)
{
	struct drive_model *model = &drive->model;
	size_t i = 0;
	int err;

	while (fnmatch(names[i].pattern, model->name, 0) && i + 1 < ARRAY_SIZE(names))
		i++;
	*generation = names[i].generation;
	err = sdo_read_optional_text(drive, HARDWARE_VERSION, model->serial, sizeof(model->serial));
	if (err)
		return err;
	return sdo_read_optional_text(drive, SOFTWARE_VERSION, model->firmware,
				      sizeof(model->firmware));
}

/* Only SG5 and later have a fourth PDO, and only a B1100 selects a UPID, which changes nothing. */
static int detect(struct drive *drive, enum drive_generation *generation)
{
	struct drive_model *model = &drive->model;
	uint32_t id;
	int err;

	err = mailbox_sdo_read(drive, txpdo.communication + CANOPEN_PDOS - 1, SUB_COB_ID, &id);
	if (err != -EREMOTEIO)
		return err ?: read_sg5_model(drive, generation);

	snprintf(model->serial, sizeof(model->serial), "%" PRIu32, drive->identity.serial);
	err = mailbox_sdo_write(drive, SERVICES, SUB_SELECT_UPID, B1100_STATE_VAR, 4);
	*generation = err ? DRIVE_GENERATION_E1100 : DRIVE_GENERATION_B1100;
	return err == -EREMOTEIO ? 0 : err;
}

/*
 * The two families read the same PDO bytes differently, and a B1100 taken for an E1100 would write
 * the wrong parameter. Only an E1100 is known by what it lacks alone, and may be declared a B1100.
 */
static bool may_be(enum drive_generation detected, enum drive_generation declared)
{
	if (canopen_is_sg5_or_later(detected))
		return canopen_is_sg5_or_later(declared);
	return declared == detected || declared == DRIVE_GENERATION_B1100;
}

int canopen_identify(struct drive *drive)
{
	const struct canopen_settings *settings = drive->config->settings;
	struct drive_model *model = &drive->model;
	enum drive_generation detected;
	int err;

	if (drive->identity.vendor != CANOPEN_VENDOR_LINMOT)
		return fail(-EMEDIUMTYPE,
			    "node %" PRIu32 " has the vendor ID %08" PRIX32
			    "h, not LinMot's %08Xh; find the drive's address with linmotctl scan",
			    drive->config->node, drive->identity.vendor, CANOPEN_VENDOR_LINMOT);

	err = sdo_read_optional_text(drive, DEVICE_NAME, model->name, sizeof(model->name)) ?:
		      detect(drive, &detected);
	if (err)
		return err;
	model->generation = settings->generation ?: detected;
	if (!may_be(detected, model->generation))
		return fail(
			-EMEDIUMTYPE,
			"node %" PRIu32
			" answers like the generation %s, not like the %s declared; connect the right drive, or change the key generation",
			drive->config->node, generation_words[detected],
			generation_words[model->generation]);
	return 0;
}

/* The manual wants one protocol at a time, so the others are turned off where the drive allows. */
static void add_error_control(struct sdo_script *script, const struct drive_config *config)
{
	static const char without[] =
		"the drive's own supervision could not be set, so it may run on without its master; set it with LinMot-Talk as canopen.md says";
	const struct canopen_settings *settings = config->settings;
	const struct can_settings *bus = config->bus->settings;
	uint32_t time_ms = can_supervision_ms(config->bus, config->bus->cycle_ns);
	uint32_t period_ms = time_ms / LINMOT_CANOPEN_LIFE_FACTOR;
	const struct {
		enum linmot_canopen_supervision kind;
		uint16_t index;
		uint8_t subindex;
		uint8_t size;
		uint32_t value;
	} objects[] = {
		{ LINMOT_CANOPEN_SUPERVISION_GUARDING, GUARD_TIME, 0, 2, period_ms },
		{ LINMOT_CANOPEN_SUPERVISION_GUARDING, LIFE_TIME_FACTOR, 0, 1,
		  LINMOT_CANOPEN_LIFE_FACTOR },
		{ LINMOT_CANOPEN_SUPERVISION_HEARTBEAT, CONSUMER_HEARTBEAT, 1, 4,
		  bus->master_node << 16 | time_ms },
		{ LINMOT_CANOPEN_SUPERVISION_HEARTBEAT, PRODUCER_HEARTBEAT, 0, 2, period_ms },
		{ LINMOT_CANOPEN_SUPERVISION_SYNC, CYCLE_PERIOD, 0, 4,
		  config->bus->cycle_ns / 1000 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(objects); i++)
		if (objects[i].kind != settings->error_control)
			sdo_script_wish(script, objects[i].index, objects[i].subindex, 0,
					objects[i].size, "");
	for (size_t i = 0; i < ARRAY_SIZE(objects); i++)
		if (objects[i].kind == settings->error_control)
			sdo_script_wish(script, objects[i].index, objects[i].subindex,
					objects[i].value, objects[i].size, without);
}

static void add_upids(struct sdo_script *script, const struct pdo_objects *objects,
		      unsigned int pdo, const struct map *map)
{
	unsigned int count = 0;

	for (unsigned int i = 0; i < map->count; i++)
		if (map->entries[i].field == objects->channel && map->entries[i].frame == pdo)
			sdo_script_set(script, objects->upids + pdo, ++count,
				       map->entries[i].source & UINT16_MAX, 2);
	/* What an earlier configuration mapped would lengthen the PDO. */
	while (count < UPIDS_PER_PDO)
		sdo_script_wish(script, objects->upids + pdo, ++count, 0, 2, "");
}

static void add_pdo(struct sdo_script *script, const struct pdo_objects *objects, unsigned int pdo,
		    const struct map *map)
{
	static const char by_hand[] =
		"the drive's PDOs could not be set; set their transmission type and timers with LinMot-Talk as canopen.md says";
	const struct drive_config *config = script->drive->config;
	bool sg5 = canopen_is_sg5_or_later(script->drive->model.generation);
	uint32_t event_ms = objects == &txpdo ? canopen_event_ms(config) : 0;
	uint32_t id = objects->function + 0x100 * pdo + config->node;
	uint16_t index = objects->communication + pdo;
	const char *without = sg5 ? NULL : by_hand;

	sdo_script_wish(script, index, SUB_COB_ID, COB_ID_INVALID | id, 4, "");
	if (!(objects == &txpdo ? map->input_frames : map->output_frames)[pdo])
		return;

	/*
	 * Without slave headers, only the SYNC makes the RxPDOs of SG5 and later one command. Those
	 * of an E1100 or B1100 have no transmission type.
	 */
	if (sg5 || objects == &txpdo)
		sdo_script_wish(script, index, SUB_TYPE, event_ms ? TYPE_EVENT : TYPE_SYNC, 1,
				without);
	if (event_ms) {
		sdo_script_wish(script, index, SUB_INHIBIT_TIME,
				canopen_inhibit_us(config, config->bus->cycle_ns) / 100, 2,
				without);
		sdo_script_wish(script, index, SUB_EVENT_TIMER, event_ms, 2, without);
	}
	if (sg5)
		add_upids(script, objects, pdo, map);
	sdo_script_wish(script, index, SUB_COB_ID, id, 4, sg5 ? NULL : "");
}

int canopen_configure(struct drive *drive, struct map *map)
{
	__autofree struct sdo_script *script = sdo_script_new(drive);
	const struct canopen_settings *settings = drive->config->settings;
	enum drive_generation generation = drive->model.generation;
	unsigned int pdos = canopen_is_sg5_or_later(generation) ? CANOPEN_PDOS : CANOPEN_PDOS - 1;
	int err;

	if (!script)
		return -ENOMEM;
	err = canopen_map(drive->config, generation, map) ?: can_read_idle_channels(drive, map);
	if (err)
		return err;

	drive_step(drive, "setting up the PDOs and the supervision");
	for (unsigned int pdo = 0; pdo < pdos; pdo++) {
		add_pdo(script, &rxpdo, pdo, map);
		add_pdo(script, &txpdo, pdo, map);
	}
	add_error_control(script, drive->config);
	if (settings->error_control == LINMOT_CANOPEN_SUPERVISION_NONE)
		log_drive(
			LOG_WARNING, drive,
			"error_control is none, so the drive runs on if the host dies or the cable is cut");
	if (settings->error_control == LINMOT_CANOPEN_SUPERVISION_SYNC)
		log_drive(
			LOG_NOTICE, drive,
			"the sync watchdog cannot be switched on over the bus; see that it is on with LinMot-Talk");
	return sdo_script_run(script);
}

/*
 * A second device at the address may have been identified, and be gone since. The drive would then
 * run under its serial number, and not get back what the daemon keeps for it, such as its curves.
 */
int canopen_confirm_identity(struct drive *drive)
{
	uint32_t serial;
	int err = mailbox_sdo_read(drive, IDENTITY, SUB_SERIAL, &serial);

	if (err || serial == drive->identity.serial)
		return err == -EREMOTEIO ? 0 : err;
	return fail(-EMEDIUMTYPE,
		    "a duplicate has its address, or had it a moment ago; change one of the two");
}

uint32_t canopen_inhibit_us(const struct drive_config *drive, uint32_t cycle_ns)
{
	const struct canopen_settings *settings = drive->settings;

	if (settings->transmission == CANOPEN_TRANSMISSION_SYNC)
		return 0;
	return settings->inhibit_us ?: roundup(cycle_ns / 1000, CANOPEN_INHIBIT_UNIT_US);
}

uint32_t canopen_event_ms(const struct drive_config *drive)
{
	const struct canopen_settings *settings = drive->settings;
	uint32_t cycle_ns = drive->bus->cycle_ns;

	if (settings->transmission == CANOPEN_TRANSMISSION_SYNC)
		return 0;
	return settings->event_ms ?:
		       MAX(can_supervision_ms(drive->bus, cycle_ns) / LINMOT_CANOPEN_LIFE_FACTOR,
			   howmany(canopen_inhibit_us(drive, cycle_ns), 1000));
}
