// SPDX-License-Identifier: GPL-2.0-or-later
/* The drive's part of `ctl show`; docs/simulator.md explains each key. */
#include "internal.h"

#define COUNT(key, member)                                \
	{                                                 \
		key, offsetof(struct sim_witness, member) \
	}

static const struct {
	const char *key;
	size_t offset;
} counts[] = {
	COUNT("mark_ns", mark.ns),
	COUNT("mark_cycle", mark.cycle),
	COUNT("outputs_ns", outputs.ns),
	COUNT("outputs_cycle", outputs.cycle),
	COUNT("control_ns", control.ns),
	COUNT("control_cycle", control.cycle),
	COUNT("command_ns", command.ns),
	COUNT("command_cycle", command.cycle),
	COUNT("motion_ns", motion.ns),
	COUNT("motion_cycle", motion.cycle),
	COUNT("standstill_ns", standstill.ns),
	COUNT("standstill_cycle", standstill.cycle),
	COUNT("first_stop_ns", first_stop.ns),
	COUNT("first_stop_cycle", first_stop.cycle),
	COUNT("stop_ns", stop.ns),
	COUNT("stop_cycle", stop.cycle),
	COUNT("bus_lost_ns", bus_lost.ns),
	COUNT("bus_lost_cycle", bus_lost.cycle),
	COUNT("command_cycle_ns", command_cycle_ns),
	COUNT("boots", boots),
	COUNT("enable_requests", enable_requests),
	COUNT("enables", enables),
	COUNT("acknowledges", acknowledges),
	COUNT("homings", homings),
	COUNT("commands", commands),
	COUNT("decoded_only", decoded_only),
	COUNT("motion_starts", motion_starts),
	COUNT("stop_requests", stop_requests),
	COUNT("errors", errors),
	COUNT("bus_losses", bus_losses),
	COUNT("stream_points", stream_points),
	COUNT("stream_gaps", stream_gaps),
	COUNT("service_requests", service_requests),
	COUNT("rom_writes", rom_writes),
	COUNT("flash_writes", flash_writes),
	COUNT("missed_cycles", missed_cycles),
	COUNT("interval_error_max_ns", interval_error_max_ns),
	COUNT("violations", violations),
};

static void show_state(struct sim_drive *drive, struct sim_report *report)
{
	struct sim_status status;

	sim_drive_status(drive, &status);
	sim_report_text(report, "model", drive->identity.model->name);
	sim_report_int(report, "serial", drive->identity.serial);
	sim_report_bool(report, "powered", drive->power != POWER_OFF);
	sim_report_bool(report, "booted", drive->power == POWER_ON);
	sim_report_bool(report, "mc_running", drive->mc.running);
	sim_report_int(report, "main_state", drive->mc.state);
	sim_report_int(report, "sub_state", status.state_var & UINT8_MAX);
	sim_report_bool(report, "enabled", sim_enabled(drive));
	sim_report_bool(report, "homed", drive->mc.homed);
	sim_report_bool(report, "moving", sim_moving(drive));
	sim_report_bool(report, "in_target", sim_in_target(drive));
	sim_report_bool(report, "armed", sim_armed(drive));
	sim_report_bool(report, "brake", drive->mc.brake.applied);
	sim_report_real(report, "position_mm", status.actual_position / SIM_COUNTS_PER_MM);
	sim_report_real(report, "demand_mm", status.demand_position / SIM_COUNTS_PER_MM);
	sim_report_real(report, "target_mm", drive->axis.target / SIM_COUNTS_PER_MM);
	sim_report_real(report, "velocity_mm_s", status.actual_velocity / 1000.0);
	sim_report_int(report, "control_word", drive->mc.word);
	sim_report_int(report, "command_header", drive->mc.header);
	sim_report_int(report, "status_word", status.status_word);
	sim_report_int(report, "warn_word", status.warn_word);
	sim_report_int(report, "error_code", status.error_code);
	sim_report_int(report, "table_entry", drive->mc.entry);
	sim_report_bool(report, "flash_busy", drive->flash_timer.armed);
}

void sim_drive_show(struct sim_drive *drive, struct sim_report *report)
{
	const struct sim_witness *witness = &drive->witness;

	show_state(drive, report);
	sim_ds402_show(drive, report);
	sim_report_int(report, "now_ns", (int64_t)sim_now());
	sim_report_int(report, "cycle", (int64_t)drive->cycle);
	sim_report_int(report, "period_ns", (int64_t)drive->period_ns);
	for (size_t i = 0; i < ARRAY_SIZE(counts); i++)
		sim_report_int(report, counts[i].key,
			       *(const int64_t *)((const char *)witness + counts[i].offset));
	sim_report_text(report, "last_violation", witness->last_violation);
	sim_report_int(report, "last_error", witness->last_error);
	sim_report_int(report, "stop_word", witness->stop_word);
	sim_report_real(report, "travel_mm", witness->travel / SIM_COUNTS_PER_MM);
	sim_report_int(report, "interval_error_mean_ns",
		       (int64_t)(witness->interval_error_sum_ns / MAX(witness->intervals, 1)));
}

static void show_store(struct sim_report *report, const char *count_key, const char *hash_key,
		       unsigned int count, uint32_t hash)
{
	sim_report_int(report, count_key, count);
	sim_report_int(report, hash_key, hash);
}

void sim_drive_show_memory(struct sim_drive *drive, struct sim_report *report)
{
	unsigned int count;
	uint32_t hash;

	sim_report_int(report, "rom_hash", sim_params_hash(drive));
	hash = sim_curves_hash(SIM_HASH_START, drive->curves.ram, &count);
	show_store(report, "curves", "curves_hash", count, hash);
	hash = sim_curves_hash(SIM_HASH_START, drive->curves.flash, &count);
	show_store(report, "saved_curves", "saved_curves_hash", count, hash);
	hash = sim_table_hash(SIM_HASH_START, drive->table.ram, &count);
	show_store(report, "entries", "entries_hash", count, hash);
	hash = sim_table_hash(SIM_HASH_START, drive->table.flash, &count);
	show_store(report, "saved_entries", "saved_entries_hash", count, hash);
}
