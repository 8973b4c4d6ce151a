// SPDX-License-Identifier: GPL-2.0-or-later
/* Defaults, reset, stopping the MC software, and the flash (powerlink.txt 5.2.2). */
#include "internal.h"

#define RESET_DELAY_NS (50 * NS_PER_MS)
#define DEFAULTS_NS    (500 * NS_PER_MS)
#define MC_DEFAULTS_NS (2 * NS_PER_S)
#define FAST_DIVISOR   50

uint64_t sim_service_delay(struct sim_drive *drive)
{
	uint64_t delay_ns = drive->service_ns + drive->defects.slow_ns;

	drive->service_ns = 0;
	drive->witness.service_requests++;
	return delay_ns;
}

uint32_t sim_service_value(struct sim_drive *drive, uint32_t value)
{
	return value ^ sim_schedule_strikes(&drive->defects.wrong_value);
}

static void expect_disabled(struct sim_drive *drive, const char *request)
{
	sim_advance(drive);
	if (drive->mc.state > STATE_ERROR)
		sim_drive_violation(drive, "%s while the drive is enabled", request);
}

enum sim_result sim_system_defaults(struct sim_drive *drive, unsigned int layer)
{
	const uint64_t duration_ns = layer == SIM_SOURCE_MC ? MC_DEFAULTS_NS : DEFAULTS_NS;

	if (layer < SIM_SOURCE_OS || layer > SIM_SOURCE_APPLICATION)
		return SIM_RANGE_ERROR;
	expect_disabled(drive, "defaults are set");
	sim_params_default(drive, layer);
	drive->witness.rom_writes++;
	drive->service_ns += duration_ns / (drive->identity.fast ? FAST_DIVISOR : 1);
	return SIM_OK;
}

void sim_system_reset(struct sim_drive *drive)
{
	expect_disabled(drive, "a reset comes");
	if (drive->flash_timer.armed)
		sim_drive_violation(drive, "a reset comes while the flash is being written");
	if (!drive->reset_timer.armed)
		sim_timer_after(&drive->reset_timer, RESET_DELAY_NS);
}

void sim_system_stop_mc(struct sim_drive *drive)
{
	expect_disabled(drive, "the MC software is stopped");
	sim_mc_stop(drive);
}

/* A start of the firmware loads its ROM values (configuration.txt 2.3). */
enum sim_result sim_system_start_mc(struct sim_drive *drive)
{
	if (drive->flash_timer.armed) {
		sim_drive_violation(drive, "the MC software is started while the flash is written");
		return SIM_BUSY;
	}
	if (drive->mc.running)
		return SIM_OK;
	sim_advance(drive);
	sim_params_load(drive, SIM_SOURCE_MC);
	sim_params_load(drive, SIM_SOURCE_APPLICATION);
	if (drive->options.start_drops_curves)
		sim_curves_copy(drive->curves.ram, drive->curves.flash);
	if (drive->options.start_drops_table)
		sim_table_copy(drive->table.ram, drive->table.flash);
	sim_mc_start(drive);
	return SIM_OK;
}

static void write_flash(struct sim_drive *drive, enum sim_store store, bool erase_only)
{
	if (store == SIM_CURVES)
		sim_curves_copy(drive->curves.flash, erase_only ? NULL : drive->curves.ram);
	else
		sim_table_copy(drive->table.flash, erase_only ? NULL : drive->table.ram);
}

static void finish_save(struct sim_timer *timer)
{
	struct sim_drive *drive = container_of(timer, struct sim_drive, flash_timer);

	write_flash(drive, drive->saving, false);
}

void sim_flash_init(struct sim_drive *drive)
{
	drive->flash_timer.expired = finish_save;
}

/* A save begins by erasing, so one that is cut short leaves nothing. */
void sim_flash_interrupt(struct sim_drive *drive)
{
	if (drive->flash_timer.armed)
		write_flash(drive, drive->saving, true);
	sim_timer_stop(&drive->flash_timer);
}

static void count_flash_write(struct sim_drive *drive, enum sim_store store)
{
	drive->witness.flash_writes++;
	sim_witness_event(drive, SIM_EVENT_FLASH, store);
}

enum sim_result sim_flash_save(struct sim_drive *drive, enum sim_store store)
{
	if (drive->mc.running) {
		sim_drive_violation(drive, "a save to flash comes while the MC software runs");
		return SIM_USAGE_ERROR;
	}
	if (drive->flash_timer.armed)
		sim_drive_violation(drive, "a save to flash comes before the last one is done");
	sim_flash_interrupt(drive);
	drive->saving = store;
	count_flash_write(drive, store);
	sim_timer_after(&drive->flash_timer, drive->options.flash_ns);
	return SIM_OK;
}

uint64_t sim_flash_remaining_ns(struct sim_drive *drive)
{
	const struct sim_timer *timer = &drive->flash_timer;

	if (!timer->armed)
		return 0;
	return timer->deadline_ns > sim_now() ? timer->deadline_ns - sim_now() : 1;
}

/* SG7 writes and deletes in flash directly (linmot-facts.md 5). */
void sim_store_changed(struct sim_drive *drive, enum sim_store store)
{
	if (drive->identity.model->generation != SIM_SG7)
		return;
	count_flash_write(drive, store);
	write_flash(drive, store, false);
}
