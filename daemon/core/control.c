// SPDX-License-Identifier: GPL-2.0-or-later
/* What the daemon asks of the kernel for a drive that is there. */
#include <errno.h>

#include "base/log.h"
#include "core/leftover.h"
#include "core/netlink.h"
#include "core/status.h"

int drive_set_traits(struct drive *drive, uint32_t session, const struct linmot_traits *traits)
{
	__autorequest struct nl_msg *request = netlink_new(LINMOT_CMD_DRIVE_SET, NULL, drive->name);

	if (drive->removed)
		return drive_fail_offline(drive);
	if (!request || nla_put_u32(request, LINMOT_A_SESSION, session) ||
	    nla_put(request, LINMOT_A_TRAITS, sizeof(*traits), traits))
		return -ENOMEM;
	return netlink_request(request, NULL, NULL);
}

bool drive_may_move(const struct drive *drive)
{
	return drive->link == LINMOT_LINK_ONLINE || leftover_of(drive);
}

int drive_stop(struct drive *drive)
{
	__autorequest struct nl_msg *request = netlink_new(LINMOT_CMD_DRIVE_STOP, NULL,
							   leftover_of(drive) ?: drive->name);

	return drive->removed ? drive_fail_offline(drive) : netlink_request(request, NULL, NULL);
}

int drive_drop(struct drive *drive, const char *reason)
{
	__autorequest struct nl_msg *request = netlink_new(LINMOT_CMD_DRIVE_DROP, NULL,
							   drive->name);

	if (drive->removed)
		return drive_fail_offline(drive);
	if (!request || nla_put_u32(request, LINMOT_A_SESSION, drive->session))
		return -ENOMEM;
	if (reason && drive_set_problem(drive, LOG_ERR, reason) && drive->ready)
		status_keep_fault(drive, 0, reason);
	drive->dropped = reason && drive->link != LINMOT_LINK_ABSENT;
	return netlink_request(request, NULL, NULL);
}
