// SPDX-License-Identifier: GPL-2.0
/* A drive's memory, and the plain services that its protocol calls. */

#include <linux/math64.h>
#include <linux/slab.h>

#include "core/bus.h"
#include "core/drive.h"

const char *const linmot_drive_counter_names[] = {
	[LINMOT_DRIVE_LOSSES] = "losses",
	[LINMOT_DRIVE_STALE_CYCLES] = "stale_cycles",
	[LINMOT_DRIVE_STOPS] = "stops",
	[LINMOT_DRIVE_COMMITS] = "commits",
	[LINMOT_DRIVE_LATE_COMMITS] = "late_commits",
	[LINMOT_DRIVE_REFUSED_COMMITS] = "refused_commits",
	[LINMOT_DRIVE_REQUESTS] = "requests",
	[LINMOT_DRIVE_FAILED_REQUESTS] = "failed_requests",
	NULL,
};

static void drive_release(struct device *dev)
{
	struct linmot_drive *drive = container_of(dev, struct linmot_drive, dev);

	linmot_image_free(&drive->image);
	kfree(drive->plan);
	kfree(drive);
}

static void drive_describe(const struct linmot_drive *drive, struct linmot_header *header)
{
	header->cycle_ns = drive->bus->config.cycle_ns;
	header->watchdog_cycles = drive->watchdog_cycles;
	header->protocol = drive->bus->config.protocol;
	header->node = drive->config.node;
	strscpy(header->name, drive->config.name, sizeof(header->name));
	strscpy(header->bus, drive->bus->config.name, sizeof(header->bus));
}

struct linmot_drive *linmot_drive_alloc(struct linmot_bus *bus,
					const struct linmot_drive_config *config)
{
	struct linmot_drive *drive;

	drive = kzalloc(struct_size(drive, priv, bus->ops->drive_size), GFP_KERNEL);
	if (!drive)
		return NULL;
	device_initialize(&drive->dev);
	drive->dev.release = drive_release;

	drive->config = *config;
	drive->bus = bus;
	drive->watchdog_cycles = DIV_ROUND_UP_ULL((u64)config->watchdog_us * NSEC_PER_USEC,
						  bus->config.cycle_ns);
	drive->step = "";
	init_swait_queue_head(&drive->readers);
	init_waitqueue_head(&drive->pollers);
	INIT_LIST_HEAD(&drive->mailbox.batches);
	linmot_guard_init(&drive->guard);

	if (linmot_image_init(&drive->image, config->ring_slots, config->queue_slots)) {
		put_device(&drive->dev);
		return NULL;
	}
	drive_describe(drive, &drive->image.area->header);
	return drive;
}

void *linmot_drive_priv(struct linmot_drive *drive)
{
	return drive->priv;
}

struct linmot_bus *linmot_drive_bus(const struct linmot_drive *drive)
{
	return drive->bus;
}

u32 linmot_drive_node(const struct linmot_drive *drive)
{
	return drive->config.node;
}

void linmot_drive_set_step(struct linmot_drive *drive, const char *step)
{
	WRITE_ONCE(drive->step, step);
}

void linmot_drive_count(struct linmot_drive *drive, unsigned int counter)
{
	if (!WARN_ON_ONCE(counter >= LINMOT_PROTOCOL_COUNTERS_MAX))
		linmot_counter_add(&drive->counters[LINMOT_DRIVE_COUNTERS + counter], 1);
}

void linmot_drive_error(struct linmot_drive *drive, const void *data, size_t size)
{
	struct linmot_event_record record = {
		.type = LINMOT_EVENT_DRIVE_ERROR,
		.size = min(size, sizeof(record.data)),
	};

	memcpy(record.data, data, record.size);
	linmot_event_drive(drive, &record);
}
