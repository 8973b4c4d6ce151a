// SPDX-License-Identifier: GPL-2.0
/*
 * A drive's way onto the bus, the same at the first start and at every return:
 *
 *   ABSENT -protocol-> FOUND -daemon-> STARTING -protocol-> EXCHANGING -daemon-> ONLINE
 */

#include <linux/netlink.h>

#include "core/bus.h"
#include "core/drive.h"

static void link_set(struct linmot_drive *drive, enum linmot_link link)
{
	struct linmot_event_record record = {
		.type = LINMOT_EVENT_LINK,
		.state = link,
		.session = drive->session,
		.loss = drive->loss,
		.detail = drive->loss_detail,
	};

	WRITE_ONCE(drive->link, link);
	if (link == LINMOT_LINK_FOUND) {
		record.size = sizeof(drive->identity);
		memcpy(record.data, &drive->identity, sizeof(drive->identity));
	}
	linmot_event_drive(drive, &record);
}

void linmot_link_insert(struct linmot_drive *drive)
{
	drive->bus->ops->drive_add(drive);
	list_add_tail_rcu(&drive->node, &drive->bus->drives);
}

void linmot_link_remove(struct linmot_drive *drive)
{
	struct linmot_bus *bus = drive->bus;

	linmot_drive_lost(drive, LINMOT_LOSS_REQUEST, 0);
	bus->ops->drive_remove(drive);
	list_del_rcu(&drive->node);
	/* For programs that read without ever waiting, the last sample says that it is gone. */
	linmot_exchange_sample(drive, bus->cycle + bus->published,
			       bus->due_ns + (bus->published ? bus->config.cycle_ns : 0));
}

void linmot_drive_found(struct linmot_drive *drive, const struct linmot_identity *identity)
{
	if (drive->link != LINMOT_LINK_ABSENT)
		return;
	drive->identity = *identity;
	WRITE_ONCE(drive->session, drive->session + 1);
	link_set(drive, LINMOT_LINK_FOUND);
}

int linmot_link_found(struct linmot_drive *drive, const struct linmot_identity *identity,
		      struct netlink_ext_ack *extack)
{
	struct linmot_bus *bus = drive->bus;
	int ret;

	if (!bus->ops->drive_found)
		return linmot_refuse(extack, -EOPNOTSUPP,
				     "the kernel finds the drives of this kind of bus itself");
	if (bus->state != LINMOT_BUS_RUNNING)
		return linmot_refuse(extack, -ENETDOWN, "the bus is not running");
	if (drive->link != LINMOT_LINK_ABSENT)
		return linmot_refuse(extack, -EALREADY, "the drive has been found already");
	ret = bus->ops->drive_found(drive, identity, extack);
	if (!ret)
		linmot_drive_found(drive, identity);
	return ret;
}

int linmot_link_start(struct linmot_drive *drive, struct linmot_plan **plan,
		      struct netlink_ext_ack *extack)
{
	const struct linmot_protocol_ops *ops = drive->bus->ops;
	int ret;

	if (drive->link != LINMOT_LINK_FOUND)
		return linmot_refuse(extack,
				     drive->link == LINMOT_LINK_ABSENT ? -ENOLINK : -EALREADY,
				     "only a drive that was just found can be started");

	swap(drive->plan, *plan);
	linmot_exchange_reset(drive);
	ret = ops->drive_start(drive, &drive->plan->map.frames, drive->plan->params, extack);
	if (ret || drive->link != LINMOT_LINK_FOUND)
		return ret ?: -ENOLINK;

	linmot_image_set_layout(&drive->image, &drive->plan->map.layout);
	link_set(drive, LINMOT_LINK_STARTING);
	linmot_link_check_running(drive);
	return 0;
}

void linmot_link_set_traits(struct linmot_drive *drive, const struct linmot_traits *traits)
{
	const size_t fixed = offsetof(struct linmot_traits, max_velocity);
	struct linmot_layout *layout = &drive->plan->map.layout;

	memcpy((u8 *)&layout->traits + fixed, (const u8 *)traits + fixed, sizeof(*traits) - fixed);
	linmot_image_set_layout(&drive->image, layout);
}

void linmot_link_check_running(struct linmot_drive *drive)
{
	if (drive->link == LINMOT_LINK_STARTING && drive->running && !drive->frames_awaited)
		link_set(drive, LINMOT_LINK_EXCHANGING);
}

void linmot_drive_running(struct linmot_drive *drive)
{
	drive->running = true;
	linmot_link_check_running(drive);
}

int linmot_link_admit(struct linmot_drive *drive, struct netlink_ext_ack *extack)
{
	if (drive->link != LINMOT_LINK_EXCHANGING)
		return linmot_refuse(extack,
				     drive->link == LINMOT_LINK_ONLINE ? -EALREADY : -ENOLINK,
				     "a drive is admitted just after it reaches cyclic exchange");
	linmot_exchange_set_outputs(drive, &drive->plan->idle);
	linmot_guard_online(drive);
	link_set(drive, LINMOT_LINK_ONLINE);
	return 0;
}

void linmot_drive_lost(struct linmot_drive *drive, enum linmot_loss loss, u32 detail)
{
	enum linmot_link before = drive->link;

	/* For a drive that was absent anyway, only a fault of its own is news. */
	if (before != LINMOT_LINK_ABSENT ||
	    (loss != drive->loss && loss != LINMOT_LOSS_BUS && loss != LINMOT_LOSS_REQUEST)) {
		WRITE_ONCE(drive->loss, loss);
		WRITE_ONCE(drive->loss_detail, detail);
		link_set(drive, LINMOT_LINK_ABSENT);
	}
	if (before == LINMOT_LINK_ONLINE) {
		linmot_guard_offline(drive);
		linmot_drive_add(drive, LINMOT_DRIVE_LOSSES);
	}
	if (before >= LINMOT_LINK_STARTING)
		linmot_exchange_reset(drive);

	linmot_mailbox_flush(drive);
	drive->bus->ops->drive_reset(drive, loss);
}
