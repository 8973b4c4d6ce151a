/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The drive behind every bus, as a front sees it. The model has no tick: each call first brings it
 * up to sim_now(). Values are in host byte order and the drive's units.
 */
#ifndef SIM_DRIVE_H
#define SIM_DRIVE_H

#include "../core/report.h"

#define SIM_COMMAND_BYTES 32

struct sim_drive;

enum sim_generation {
	SIM_E1100,
	SIM_B1100,
	SIM_SG5,
	SIM_SG6,
	SIM_SG7,
};

struct sim_model {
	const char *name;
	enum sim_generation generation;
	/* The simulator's own number: the real ones are not public. */
	uint16_t product_code;
};

struct sim_identity {
	const struct sim_model *model;
	/* Differs between the drives of a bus, and changes when one is swapped. */
	uint32_t serial;
	uint32_t revision;
	/* Another maker's device sits here: report a vendor ID that is not LinMot's. */
	bool foreign;
	/* The option "fast": a front shortens its own start-up delays too. */
	bool fast;
	/* The option "ds402". */
	bool ds402;
};

struct sim_status {
	uint16_t status_word;
	uint16_t state_var;
	uint16_t warn_word;
	/* 0 unless the error bit of the status word is set. */
	uint16_t error_code;
	/* The header of the last command that was taken. */
	uint16_t command_echo;
	int32_t actual_position; /* 0.1 um */
	int32_t demand_position; /* 0.1 um */
	int32_t actual_velocity; /* um/s */
	int32_t demand_current; /* mA */
	int16_t actual_position_16; /* 0.1 mm */
	int16_t demand_position_16; /* 0.1 mm */
};

enum sim_error_source {
	SIM_SOURCE_OS = 1,
	SIM_SOURCE_MC = 2,
	SIM_SOURCE_INTERFACE = 3,
	SIM_SOURCE_APPLICATION = 4,
};

/* NULL if there is no such model. */
const struct sim_model *sim_model_find(const char *name);

/* The drive starts switched off. @power is called when it has booted and when it goes down. */
struct sim_drive *sim_drive_new(const struct sim_model *model, uint32_t serial,
				void (*power)(void *context, bool on), void *context);
void sim_drive_free(struct sim_drive *drive);
int sim_drive_option(struct sim_drive *drive, const char *key, const char *value);
void sim_drive_power_on(struct sim_drive *drive);
void sim_drive_power_off(struct sim_drive *drive);

/* Replaces the drive by a new one with factory settings, switched off. */
void sim_drive_swap(struct sim_drive *drive, const struct sim_model *model);

const struct sim_identity *sim_drive_identity(const struct sim_drive *drive);
void sim_drive_status(struct sim_drive *drive, struct sim_status *status);
void sim_drive_show(struct sim_drive *drive, struct sim_report *report);

/*
 * A bus cycle begins (SoC, SYNC, a poll, an output frame): call it before passing on that cycle's
 * outputs. @period_ns is the nominal cycle, or 0 if unknown.
 */
void sim_drive_cycle(struct sim_drive *drive, uint64_t period_ns);

/*
 * The same for a bus that numbers its cycles and samples all drives at one instant. Until the end
 * call the drive's clock stands at @start_ns, whenever in the cycle its turn comes.
 */
void sim_drive_sync_begin(struct sim_drive *drive, uint64_t number, uint64_t start_ns,
			  uint64_t period_ns);
void sim_drive_sync_end(struct sim_drive *drive);

/*
 * Outputs as they arrive, changed or not. If one frame holds both, pass the control word first.
 * A command runs when its count changes; @len is the number of parameter bytes that the bus
 * carries, and a command that needs more is a violation.
 */
void sim_drive_control_word(struct sim_drive *drive, uint16_t word);
void sim_drive_command(struct sim_drive *drive, uint16_t header, const uint8_t *params, size_t len);

/* Logs the error, stops the axis and enters the error state. */
void sim_drive_error(struct sim_drive *drive, enum sim_error_source source, uint8_t code);

/* The text that the error log gives for an interface error. */
void sim_drive_name_error(struct sim_drive *drive, uint8_t code, const char *text);

/*
 * The drive's bus supervision has tripped. It stops and switches off even when it is deaf to the
 * control word, with the interface error @code unless that is 0.
 */
void sim_drive_bus_lost(struct sim_drive *drive, uint8_t code);

/* The master broke a rule of the protocol or the manual. Counted; the last cause is shown. */
void sim_drive_violation(struct sim_drive *drive, const char *format, ...) SIM_PRINTF(2, 3);

#endif
