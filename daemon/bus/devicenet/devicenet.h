/* SPDX-License-Identifier: GPL-2.0-or-later */
/* LinMot drives on DeviceNet: docs/devicenet.md. */
#ifndef LINMOTD_BUS_DEVICENET_H
#define LINMOTD_BUS_DEVICENET_H

#include <linux/linmot_devicenet.h>

#include "bus/can/can.h"
#include "core/drive.h"

#define DEVICENET_VENDOR_LINMOT 589

extern const struct bus_type devicenet_bus_type;

struct devicenet_settings {
	enum drive_generation generation;
	enum linmot_devicenet_connection connection;
	uint32_t command_words;
	bool parameter_channel;
	struct config_list inputs;
	struct config_list monitoring;
};

/* The words of the keys inputs and monitoring. */
extern const char *const devicenet_input_words[];
extern const char *const devicenet_monitoring_words[];

/* Lays out the poll command and response, or refuses through config_fail(). */
int devicenet_map(const struct drive_config *drive, struct map *map);

extern const struct can_load devicenet_load;

int devicenet_find_output(struct drive *drive, uint32_t source);
int devicenet_identify(struct drive *drive);
int devicenet_configure(struct drive *drive, struct map *map);
int devicenet_check_position(struct drive *drive);

void devicenet_print_found(FILE *out, const struct linmot_identity *identity);
void devicenet_print_loss(FILE *out, enum linmot_loss loss, uint32_t detail);
void devicenet_print_bus_state(FILE *out, enum linmot_bus_state state, uint32_t detail);
void devicenet_print_refusal(FILE *out, uint32_t code);
void devicenet_print_drive_error(FILE *out, const struct drive *drive, const void *data,
				 size_t size);

#endif
