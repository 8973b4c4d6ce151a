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

/* In the module, Kbuild has the linker wrap each service named here. */
extern typeof(linmot_bus_set_state) __real_linmot_bus_set_state, __wrap_linmot_bus_set_state;
extern typeof(linmot_bus_set_alarm) __real_linmot_bus_set_alarm, __wrap_linmot_bus_set_alarm;
extern typeof(linmot_bus_publish) __real_linmot_bus_publish, __wrap_linmot_bus_publish;
extern typeof(linmot_bus_count) __real_linmot_bus_count, __wrap_linmot_bus_count;
extern typeof(linmot_bus_scan_result) __real_linmot_bus_scan_result, __wrap_linmot_bus_scan_result;
extern typeof(linmot_bus_scan_done) __real_linmot_bus_scan_done, __wrap_linmot_bus_scan_done;
extern typeof(linmot_drive_found) __real_linmot_drive_found, __wrap_linmot_drive_found;
extern typeof(linmot_drive_running) __real_linmot_drive_running, __wrap_linmot_drive_running;
extern typeof(linmot_drive_lost) __real_linmot_drive_lost, __wrap_linmot_drive_lost;
extern typeof(linmot_drive_set_step) __real_linmot_drive_set_step, __wrap_linmot_drive_set_step;
extern typeof(linmot_drive_error) __real_linmot_drive_error, __wrap_linmot_drive_error;
extern typeof(linmot_drive_count) __real_linmot_drive_count, __wrap_linmot_drive_count;
extern typeof(linmot_drive_output) __real_linmot_drive_output, __wrap_linmot_drive_output;
extern typeof(linmot_drive_input) __real_linmot_drive_input, __wrap_linmot_drive_input;
extern typeof(linmot_drive_fresh) __real_linmot_drive_fresh, __wrap_linmot_drive_fresh;
extern typeof(linmot_transfer_next) __real_linmot_transfer_next, __wrap_linmot_transfer_next;
extern typeof(linmot_transfer_done) __real_linmot_transfer_done, __wrap_linmot_transfer_done;

#endif
