/* SPDX-License-Identifier: GPL-2.0 */
/* Creating, finding and removing buses and drives. All but init and exit need linmot_config_lock. */
#ifndef LINMOT_CORE_REGISTRY_H
#define LINMOT_CORE_REGISTRY_H

#include "core/bus.h"
#include "core/drive.h"

extern struct list_head linmot_buses, linmot_drives;
/* Changes when a bus or a drive comes or goes. Never 0. */
extern u32 linmot_registry_generation;

struct linmot_bus *linmot_registry_bus(const struct net *net, const char *name);
/* In @net, or in any namespace for NULL. */
struct linmot_drive *linmot_registry_drive(const struct net *net, const char *name);

int linmot_registry_add_bus(struct net *net, const struct linmot_bus_config *config,
			    const struct nlattr *params, struct netlink_ext_ack *extack);
int linmot_registry_add_drive(struct linmot_bus *bus, const struct linmot_drive_config *config,
			      const struct nlattr *params, struct netlink_ext_ack *extack);
/*
 * Begins to remove @one of the bus's drives, or for NULL all of them and then the bus. A drive goes
 * once it has obeyed its stop, or ignored it.
 */
void linmot_registry_retire(struct linmot_bus *bus, struct linmot_drive *one);
/* Gives the lock up until a bus or drive has come or gone. Returns the jiffies left, or an error. */
long linmot_registry_wait(long timeout);

int linmot_registry_init(void);
/* Removes every bus, and refuses new ones. */
void linmot_registry_exit(void);

#endif /* LINMOT_CORE_REGISTRY_H */
