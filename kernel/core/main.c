// SPDX-License-Identifier: GPL-2.0
/* Fieldbus master for LinMot servo drives. */

#include <linux/module.h>
#include <net/genetlink.h>

#include "core/registry.h"
#include "netlink/family.h"

#define CREATE_TRACE_POINTS
#include "core/trace.h"

static int __init linmot_init(void)
{
	int ret;

	ret = linmot_chardev_init();
	if (ret)
		return ret;
	ret = linmot_interface_init();
	if (ret)
		goto err_chardev;
	ret = linmot_registry_init();
	if (ret)
		goto err_interface;
	ret = genl_register_family(&linmot_family);
	if (ret)
		goto err_registry;
	return 0;

err_registry:
	linmot_registry_exit();
err_interface:
	linmot_interface_exit();
err_chardev:
	linmot_chardev_exit();
	return ret;
}
module_init(linmot_init);

static void __exit linmot_exit(void)
{
	/* The buses' last events still need the family. */
	linmot_registry_exit();
	genl_unregister_family(&linmot_family);
	linmot_interface_exit();
	linmot_chardev_exit();
	/* Owners are freed by this module's RCU callback. */
	rcu_barrier();
}
module_exit(linmot_exit);

MODULE_DESCRIPTION("POWERLINK, CANopen, DeviceNet and PROFINET master for LinMot servo drives");
MODULE_LICENSE("GPL");
