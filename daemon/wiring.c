// SPDX-License-Identifier: GPL-2.0-or-later
/* The parts that the layers below do not know by name. Each table ends with NULL. */
#include "bus/canopen/canopen.h"
#include "bus/devicenet/devicenet.h"
#include "bus/powerlink/powerlink.h"
#include "bus/profinet/profinet.h"
#include "dbus/objects.h"
#include "dialects/dialect.h"
#include "motion/motion.h"
#include "services/limits.h"
#include "services/services.h"

const struct bus_schema *const bus_schemas[] = {
	&powerlink_bus_type.schema,
	&canopen_bus_type.schema,
	&devicenet_bus_type.schema,
	&profinet_bus_type.schema,
	NULL,
};

const struct extension_schema *const extension_schemas[] = {
	&dialect_schema,
	&admission_schema,
	&limits_schema,
	NULL,
};

const struct extension *const extensions[] = {
	&services_extension, &admission_extension, &limits_extension,
	&system_extension,   &owner_extension,	   NULL,
};

const struct interface *const interfaces[] = {
	&manager_interface,    &bus_interface,
	&drive_interface,      &scope_interface,
	&parameters_interface, &curves_interface,
	&table_interface,      &backup_interface,
	&system_interface,     &objects_interface,
	&motion_interface,     &group_interface,
	&profinet_interface,   NULL,
};
