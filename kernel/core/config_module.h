/* SPDX-License-Identifier: GPL-2.0 */
/* The configuration module: acyclic requests in four words of the cyclic data. All is locked. */
#ifndef LINMOT_CORE_CONFIG_MODULE_H
#define LINMOT_CORE_CONFIG_MODULE_H

#include "core/protocol.h"

#define LINMOT_CONFIG_DATA_SIZE	 4
#define LINMOT_CONFIG_REPLY_SIZE 8

bool linmot_config_module_mapped(const struct linmot_drive *drive);
void linmot_config_module_send(struct linmot_drive *drive, const struct linmot_transfer *transfer);
/* Fills in the reply and returns true, once the drive has answered. */
bool linmot_config_module_receive(const struct linmot_drive *drive,
				  struct linmot_transfer *transfer);

#endif /* LINMOT_CORE_CONFIG_MODULE_H */
