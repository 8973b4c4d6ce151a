// SPDX-License-Identifier: GPL-2.0-or-later
/* A drive's life: its model, power, and the passing of time. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "internal.h"

#define REVISION	0x00010000
#define SERIAL_PER_SWAP 100000
#define FNV_PRIME	0x01000193

/* The pace of the command table and the event handler, and that of all other supervision. */
#define FINE_STEP_NS   (250 * NS_PER_US)
#define COARSE_STEP_NS NS_PER_MS

static const struct sim_model models[] = {
	{ "E1100", SIM_E1100, 1 }, { "B1100", SIM_B1100, 2 }, { "E1200", SIM_SG5, 3 },
	{ "E1250", SIM_SG5, 4 },   { "E1400", SIM_SG5, 5 },   { "E1450", SIM_SG6, 6 },
	{ "C1250", SIM_SG6, 7 },   { "C1450", SIM_SG6, 8 },   { "A1100", SIM_SG7, 9 },
	{ "C1100", SIM_SG7, 10 },  { "SG5", SIM_SG5, 11 },    { "SG6", SIM_SG6, 12 },
	{ "SG7", SIM_SG7, 13 },
};

const struct sim_model *sim_model_find(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(models); i++)
		if (!strcasecmp(name, models[i].name))
			return &models[i];
	return NULL;
}

uint32_t sim_hash(uint32_t hash, const void *data, size_t len)
{
	for (const uint8_t *byte = data; len; len--)
		hash = (hash ^ *byte++) * FNV_PRIME;
	return hash;
}

static uint64_t step_length(const struct sim_drive *drive)
{
	if (sim_events_need_steps(drive))
		return FINE_STEP_NS;
	if (sim_moving(drive) || sim_state_in_transit(drive) || sim_brake_in_transit(drive))
		return COARSE_STEP_NS;
	return UINT64_MAX;
}

void sim_advance(struct sim_drive *drive)
{
	const uint64_t until_ns = drive->sync_ns ? drive->sync_ns : sim_now();

	/* A step may run a command that uses a service, and that calls here. */
	if (drive->advancing)
		return;
	drive->advancing = true;
	while (drive->time_ns < until_ns) {
		uint64_t from_ns = drive->time_ns;

		drive->time_ns += MIN(step_length(drive), until_ns - from_ns);
		sim_axis_step(drive, from_ns);
		sim_state_update(drive);
		sim_brake_step(drive);
		sim_events_step(drive);
		sim_ds402_step(drive);
	}
	drive->advancing = false;
}

void sim_mc_start(struct sim_drive *drive)
{
	drive->mc = (struct sim_mc){
		.running = true,
		.homed = drive->options.homed,
		.header = drive->options.header_reruns ? 0 : drive->mc.header,
	};
	drive->axis.target = drive->axis.demand;
}

void sim_mc_stop(struct sim_drive *drive)
{
	sim_axis_let_go(drive);
	drive->mc = (struct sim_mc){ .header = drive->mc.header };
}

static void finish_boot(struct sim_timer *timer)
{
	struct sim_drive *drive = container_of(timer, struct sim_drive, boot_timer);

	sim_advance(drive);
	sim_params_load(drive, 0);
	sim_param_set(drive, UPID_HASH, (int32_t)sim_params_hash(drive));
	sim_curves_copy(drive->curves.ram, drive->curves.flash);
	sim_table_copy(drive->table.ram, drive->table.flash);
	sim_ds402_reset(drive);
	sim_mc_start(drive);
	drive->power = POWER_ON;
	drive->witness.boots++;
	sim_witness_event(drive, SIM_EVENT_POWER, 1);
	drive->power_changed(drive->context, true);
}

void sim_drive_power_on(struct sim_drive *drive)
{
	if (drive->power != POWER_OFF)
		return;
	drive->power = POWER_BOOTING;
	sim_timer_after(&drive->boot_timer, drive->options.boot_ns);
}

void sim_drive_power_off(struct sim_drive *drive)
{
	bool was_on = drive->power == POWER_ON;

	sim_advance(drive);
	drive->power = POWER_OFF;
	sim_timer_stop(&drive->boot_timer);
	sim_timer_stop(&drive->reset_timer);
	sim_flash_interrupt(drive);
	sim_mc_stop(drive);
	drive->mc.header = 0;
	drive->cycle_ns = 0;
	drive->service_ns = 0;
	drive->curves.transfer.id = 0;
	drive->table.transfer.id = 0;
	memset(&drive->config, 0, sizeof(drive->config));
	memset(drive->params.lists, 0, sizeof(drive->params.lists));
	if (!was_on)
		return;
	sim_witness_event(drive, SIM_EVENT_POWER, 0);
	drive->power_changed(drive->context, false);
}

static void restart(struct sim_timer *timer)
{
	struct sim_drive *drive = container_of(timer, struct sim_drive, reset_timer);

	sim_drive_power_off(drive);
	sim_drive_power_on(drive);
}

void sim_drive_clear_curves(struct sim_drive *drive)
{
	sim_curves_copy(drive->curves.ram, NULL);
	drive->curves.transfer.id = 0;
}

static void erase(struct sim_drive *drive)
{
	sim_drive_clear_curves(drive);
	sim_curves_copy(drive->curves.flash, NULL);
	sim_table_copy(drive->table.ram, NULL);
	sim_table_copy(drive->table.flash, NULL);
	sim_params_default(drive, 0);
	sim_params_load(drive, 0);
	drive->log.logged = 0;
	drive->log.occurred = 0;
}

struct sim_drive *sim_drive_new(const struct sim_model *model, uint32_t serial,
				void (*power)(void *context, bool on), void *context)
{
	struct sim_drive *drive = sim_alloc(sizeof(*drive));

	drive->identity.model = model;
	drive->identity.serial = serial;
	drive->identity.revision = REVISION;
	drive->options = sim_default_options;
	drive->power_changed = power;
	drive->context = context;
	drive->boot_timer.expired = finish_boot;
	drive->reset_timer.expired = restart;
	drive->recording.fd = -1;
	drive->time_ns = sim_now();
	sim_flash_init(drive);
	erase(drive);
	sim_ds402_reset(drive);
	return drive;
}

void sim_drive_free(struct sim_drive *drive)
{
	sim_drive_power_off(drive);
	erase(drive);
	sim_record_free(drive);
	free(drive);
}

void sim_drive_swap(struct sim_drive *drive, const struct sim_model *model)
{
	sim_drive_power_off(drive);
	drive->identity.model = model;
	drive->identity.serial += SERIAL_PER_SWAP;
	drive->identity.foreign = false;
	erase(drive);
}

const struct sim_identity *sim_drive_identity(const struct sim_drive *drive)
{
	return &drive->identity;
}

struct sim_defects *sim_drive_defects(struct sim_drive *drive)
{
	sim_advance(drive);
	return &drive->defects;
}

void sim_drive_sync_begin(struct sim_drive *drive, uint64_t number, uint64_t start_ns,
			  uint64_t period_ns)
{
	drive->sync_ns = start_ns;
	drive->period_ns = period_ns;
	sim_advance(drive);
	sim_witness_cycle(drive, number, start_ns);
}

void sim_drive_sync_end(struct sim_drive *drive)
{
	drive->sync_ns = 0;
}

void sim_drive_cycle(struct sim_drive *drive, uint64_t period_ns)
{
	sim_drive_sync_begin(drive, drive->cycle + 1, sim_now(), period_ns);
	sim_drive_sync_end(drive);
}
