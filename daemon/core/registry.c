// SPDX-License-Identifier: GPL-2.0-or-later
/* The parts that the core does not know by name. */
#include "bus/canopen/canopen.h"
#include "bus/devicenet/devicenet.h"
#include "bus/powerlink/powerlink.h"
#include "bus/profinet/profinet.h"
#include "core/bus_type.h"
#include "core/extension.h"
#include "dbus/motion.h"
#include "dialects/dialect.h"
#include "services/dbus/interfaces.h"
#include "services/limits.h"
#include "services/services.h"

const struct bus_type *const bus_types[] = {
	&powerlink_bus_type, &canopen_bus_type, &devicenet_bus_type, &profinet_bus_type, NULL,
};

const struct extension *const extensions[] = {
	&dialect_extension,  &services_extension,
	&limits_extension,   &parameters_extension,
	&curves_extension,   &table_extension,
	&backup_extension,   &system_extension,
	&objects_extension,  &owner_extension,
	&motion_extension,   &group_extension,
	&profinet_extension, NULL,
};
