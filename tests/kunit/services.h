/* SPDX-License-Identifier: GPL-2.0 */
/* Lets a rig stand in for the core's services of core/protocol.h, towards a state machine. */
#ifndef LINMOT_KUNIT_SERVICES_H
#define LINMOT_KUNIT_SERVICES_H

#include "core/protocol.h"

struct rig_services {
	typeof(linmot_bus_set_state) *bus_set_state;
	typeof(linmot_bus_set_alarm) *bus_set_alarm;
	typeof(linmot_bus_publish) *bus_publish;
	typeof(linmot_bus_count) *bus_count;
	typeof(linmot_bus_scan_result) *bus_scan_result;
	typeof(linmot_bus_scan_done) *bus_scan_done;
	typeof(linmot_drive_found) *drive_found;
	typeof(linmot_drive_running) *drive_running;
	typeof(linmot_drive_lost) *drive_lost;
	typeof(linmot_drive_set_step) *drive_set_step;
	typeof(linmot_drive_error) *drive_error;
	typeof(linmot_drive_count) *drive_count;
	typeof(linmot_drive_output) *drive_output;
	typeof(linmot_drive_input) *drive_input;
	typeof(linmot_drive_fresh) *drive_fresh;
	typeof(linmot_transfer_next) *transfer_next;
	typeof(linmot_transfer_done) *transfer_done;
};

/* NULL while the core itself serves. */
extern const struct rig_services *rig_services;

#endif
