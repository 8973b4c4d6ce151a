// SPDX-License-Identifier: GPL-2.0
/* Passes each service on to the rig, or else to the core. A fuzz target has no core. */

#include "services.h"

const struct rig_services *rig_services;

#ifdef RIG_BESIDE_CORE
#define SERVICE(name) __wrap_linmot_##name
#define SERVER(name)  (rig_services ? rig_services->name : __real_linmot_##name)
#else
#define SERVICE(name) linmot_##name
#define SERVER(name)  (rig_services->name)
#endif

void SERVICE(bus_set_state)(struct linmot_bus *bus, enum linmot_bus_state state, u32 detail)
{
	SERVER(bus_set_state)(bus, state, detail);
}

void SERVICE(bus_set_alarm)(struct linmot_bus *bus, u64 at_ns)
{
	SERVER(bus_set_alarm)(bus, at_ns);
}

void SERVICE(bus_publish)(struct linmot_bus *bus)
{
	SERVER(bus_publish)(bus);
}

void SERVICE(bus_count)(struct linmot_bus *bus, unsigned int counter)
{
	SERVER(bus_count)(bus, counter);
}

void SERVICE(bus_scan_result)(struct linmot_bus *bus, u32 node,
			      const struct linmot_identity *identity)
{
	SERVER(bus_scan_result)(bus, node, identity);
}

void SERVICE(bus_scan_done)(struct linmot_bus *bus)
{
	SERVER(bus_scan_done)(bus);
}

void SERVICE(drive_found)(struct linmot_drive *drive, const struct linmot_identity *identity)
{
	SERVER(drive_found)(drive, identity);
}

void SERVICE(drive_running)(struct linmot_drive *drive)
{
	SERVER(drive_running)(drive);
}

void SERVICE(drive_lost)(struct linmot_drive *drive, enum linmot_loss loss, u32 detail)
{
	SERVER(drive_lost)(drive, loss, detail);
}

void SERVICE(drive_set_step)(struct linmot_drive *drive, const char *step)
{
	SERVER(drive_set_step)(drive, step);
}

void SERVICE(drive_error)(struct linmot_drive *drive, const void *data, size_t size)
{
	SERVER(drive_error)(drive, data, size);
}

void SERVICE(drive_count)(struct linmot_drive *drive, unsigned int counter)
{
	SERVER(drive_count)(drive, counter);
}

const u8 *SERVICE(drive_output)(const struct linmot_drive *drive, unsigned int frame)
{
	return SERVER(drive_output)(drive, frame);
}

int SERVICE(drive_input)(struct linmot_drive *drive, unsigned int frame, const u8 *data,
			 size_t size)
{
	return SERVER(drive_input)(drive, frame, data, size);
}

void SERVICE(drive_fresh)(struct linmot_drive *drive)
{
	SERVER(drive_fresh)(drive);
}

struct linmot_transfer *SERVICE(transfer_next)(struct linmot_drive *drive)
{
	return SERVER(transfer_next)(drive);
}

void SERVICE(transfer_done)(struct linmot_drive *drive, int error, u32 code)
{
	SERVER(transfer_done)(drive, error, code);
}
