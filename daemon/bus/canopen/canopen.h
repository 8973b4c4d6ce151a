/* SPDX-License-Identifier: GPL-2.0-or-later */
/* LinMot drives on CANopen: docs/canopen.md. */
#ifndef LINMOTD_BUS_CANOPEN_H
#define LINMOTD_BUS_CANOPEN_H

#include <linux/linmot_canopen.h>

#include "bus/can/can.h"
#include "core/drive.h"

#define CANOPEN_VENDOR_LINMOT	0x156
#define CANOPEN_INHIBIT_UNIT_US 100
#define CANOPEN_PDOS		4
#define CANOPEN_PDO_SIZE	8

extern const struct bus_type canopen_bus_type;

enum canopen_transmission {
	CANOPEN_TRANSMISSION_SYNC,
	CANOPEN_TRANSMISSION_EVENT,
};

struct canopen_settings {
	enum drive_generation generation;
	enum linmot_canopen_supervision error_control;
	enum canopen_transmission transmission;
	uint32_t inhibit_us;
	uint32_t event_ms;
	struct config_list txpdo[CANOPEN_PDOS];
	struct config_list rxpdo[CANOPEN_PDOS];
};

/* The words of the keys txpdo1 to rxpdo4. */
extern const char *const canopen_txpdo_words[];
extern const char *const canopen_rxpdo_words[];

static inline bool canopen_is_sg5_or_later(enum drive_generation generation)
{
	return generation >= DRIVE_GENERATION_SG5;
}

/* Lays out the PDOs of a drive of @generation, or refuses through config_fail(). */
int canopen_map(const struct drive_config *drive, enum drive_generation generation,
		struct map *map);

/* The timers of event-driven TxPDOs, with their defaults; 0 for synchronous ones. */
uint32_t canopen_inhibit_us(const struct drive_config *drive, uint32_t cycle_ns);
uint32_t canopen_event_ms(const struct drive_config *drive);

extern const struct can_load canopen_load;

int canopen_identify(struct drive *drive);
int canopen_configure(struct drive *drive, struct map *map);
int canopen_confirm_identity(struct drive *drive);

const char *canopen_error_text(const struct drive *drive, unsigned int index);
void canopen_print_loss(FILE *out, enum linmot_loss loss, uint32_t detail);
void canopen_print_bus_state(FILE *out, enum linmot_bus_state state, uint32_t detail);
void canopen_print_emergency(FILE *out, const struct drive *drive, const void *data, size_t size);

#endif
