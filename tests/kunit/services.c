// SPDX-License-Identifier: GPL-2.0
/* In the module, Kbuild has the linker wrap each service named here. A fuzz target has no core. */

#include "services.h"

const struct rig_services *rig_services;

#ifdef RIG_BESIDE_CORE
#define SERVICE(name, type, parameters, ...)                                                    \
	typeof(linmot_##name) __real_linmot_##name, __wrap_linmot_##name;                       \
	type __wrap_linmot_##name parameters                                                    \
	{                                                                                       \
		return (rig_services ? rig_services->name : __real_linmot_##name)(__VA_ARGS__); \
	}
#else
#define SERVICE(name, type, parameters, ...)            \
	type linmot_##name parameters                   \
	{                                               \
		return rig_services->name(__VA_ARGS__); \
	}
#endif

SERVICE(bus_set_state, void, (struct linmot_bus * bus, enum linmot_bus_state state, u32 detail),
	bus, state, detail)
SERVICE(bus_set_alarm, void, (struct linmot_bus * bus, u64 at_ns), bus, at_ns)
SERVICE(bus_publish, void, (struct linmot_bus * bus), bus)
SERVICE(bus_count, void, (struct linmot_bus * bus, unsigned int counter), bus, counter)
SERVICE(bus_scan_result, void,
	(struct linmot_bus * bus, u32 node, const struct linmot_identity *identity), bus, node,
	identity)
SERVICE(bus_scan_done, void, (struct linmot_bus * bus), bus)
SERVICE(drive_found, void, (struct linmot_drive * drive, const struct linmot_identity *identity),
	drive, identity)
SERVICE(drive_running, void, (struct linmot_drive * drive), drive)
SERVICE(drive_lost, void, (struct linmot_drive * drive, enum linmot_loss loss, u32 detail), drive,
	loss, detail)
SERVICE(drive_set_step, void, (struct linmot_drive * drive, const char *step), drive, step)
SERVICE(drive_error, void, (struct linmot_drive * drive, const void *data, size_t size), drive,
	data, size)
SERVICE(drive_count, void, (struct linmot_drive * drive, unsigned int counter), drive, counter)
SERVICE(drive_output, const u8 *, (const struct linmot_drive *drive, unsigned int frame), drive,
	frame)
SERVICE(drive_input, int,
	(struct linmot_drive * drive, unsigned int frame, const u8 *data, size_t size), drive,
	frame, data, size)
SERVICE(drive_fresh, void, (struct linmot_drive * drive), drive)
SERVICE(transfer_next, struct linmot_transfer *, (struct linmot_drive * drive), drive)
SERVICE(transfer_done, void, (struct linmot_drive * drive, int error, u32 code), drive, error, code)
