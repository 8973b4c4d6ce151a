// SPDX-License-Identifier: GPL-2.0
#include <linux/netlink.h>
#include <linux/string.h>
#include <linux/timekeeping.h>

#include "core.h"
#include "fuzz/fuzz.h"
#include "libc.h"

#define CALL_OPTIONAL(bus, op, ...) ((bus)->ops->op ? (bus)->ops->op(__VA_ARGS__) : 0)

static u64 now_ns;
static struct netlink_ext_ack extack;

ktime_t ktime_get(void)
{
	return now_ns;
}

ktime_t ktime_mono_to_any(ktime_t tmono, enum tk_offsets offs)
{
	return tmono;
}

static void check_readable(const void *data, size_t size)
{
	fuzz_assert(!__asan_region_is_poisoned(data, size));
}

static void check_counter(const char *const *names, unsigned int counter)
{
	unsigned int i;

	for (i = 0; i <= counter; i++)
		fuzz_assert(names[i]);
}

static void lose_all(struct linmot_bus *bus)
{
	unsigned int i;

	for (i = 0; i < bus->drive_count; i++)
		linmot_drive_lost(bus->drives[i], LINMOT_LOSS_BUS, 0);
}

struct linmot_bus *fuzz_bus_new(const struct linmot_protocol_ops *ops, u32 cycle_ns)
{
	struct linmot_bus *bus = calloc(1, sizeof(*bus));

	now_ns = NSEC_PER_SEC;
	bus->ops = ops;
	bus->priv = calloc(1, ops->bus_size);
	bus->cycle_ns = cycle_ns;
	bus->next_cycle_ns = now_ns + cycle_ns;
	fuzz_assert(!ops->bus_init(bus, NULL, &extack));
	fuzz_bus_set_link(bus, true);
	return bus;
}

void fuzz_bus_free(struct linmot_bus *bus)
{
	fuzz_bus_set_link(bus, false);
	while (bus->drive_count) {
		struct linmot_drive *drive = bus->drives[--bus->drive_count];

		bus->ops->drive_remove(drive);
		free(drive->priv);
		free(drive);
	}
	free(bus->priv);
	free(bus);
}

void fuzz_bus_set_link(struct linmot_bus *bus, bool up)
{
	if (up == bus->link_up)
		return;
	bus->link_up = up;
	bus->state = LINMOT_BUS_STARTING;
	bus->alarm_ns = 0;
	if (up) {
		bus->ops->link_up(bus, now_ns);
	} else {
		lose_all(bus);
		bus->ops->link_down(bus);
	}
}

void fuzz_bus_step(struct linmot_bus *bus)
{
	u64 alarm_ns = bus->alarm_ns;

	bus->alarm_ns = 0;
	if (alarm_ns && alarm_ns < bus->next_cycle_ns) {
		now_ns = max(now_ns, alarm_ns);
		bus->ops->alarm(bus, now_ns);
	} else {
		now_ns = bus->next_cycle_ns;
		bus->next_cycle_ns += bus->cycle_ns;
		bus->cycle++;
		if (bus->link_up) {
			CALL_OPTIONAL(bus, sync, bus, now_ns);
			bus->ops->cycle(bus, now_ns);
		}
	}
}

struct linmot_drive *fuzz_drive_new(struct linmot_bus *bus, u32 node)
{
	struct linmot_drive *drive = calloc(1, sizeof(*drive));

	drive->bus = bus;
	drive->node = node;
	drive->link = LINMOT_LINK_ABSENT;
	drive->priv = calloc(1, bus->ops->drive_size);
	fuzz_assert(bus->drive_count < FUZZ_DRIVES_MAX);
	fuzz_assert(!CALL_OPTIONAL(bus, drive_init, drive, NULL, &extack));
	bus->ops->drive_add(drive);
	bus->drives[bus->drive_count++] = drive;
	return drive;
}

void fuzz_drive_start(struct linmot_drive *drive, const struct linmot_frames *frames,
		      const void *parsed)
{
	u64 defaults[LINMOT_START_PARAMS_MAX / sizeof(u64)] = {};
	unsigned int i;

	if (drive->link != LINMOT_LINK_FOUND)
		return;
	if (!parsed && CALL_OPTIONAL(drive->bus, start_parse, defaults, NULL, &extack))
		return;
	if (drive->bus->ops->drive_start(drive, frames, parsed ?: defaults, &extack))
		return;
	drive->link = LINMOT_LINK_STARTING;
	drive->frames = *frames;
	for (i = 0; i < LINMOT_FRAMES_MAX; i++)
		drive->output[i] = calloc(1, frames->output[i]);
}

void *linmot_bus_priv(struct linmot_bus *bus)
{
	return bus->priv;
}

u32 linmot_bus_cycle_ns(const struct linmot_bus *bus)
{
	return bus->cycle_ns;
}

bool linmot_bus_enter(struct linmot_bus *bus)
{
	return bus->link_up;
}

void linmot_bus_leave(struct linmot_bus *bus)
{
}

u64 linmot_bus_cycle(const struct linmot_bus *bus)
{
	return bus->cycle;
}

void linmot_bus_set_state(struct linmot_bus *bus, enum linmot_bus_state state, u32 detail)
{
	bool was_running = bus->state == LINMOT_BUS_RUNNING;

	bus->state = state;
	if (was_running && state != LINMOT_BUS_RUNNING)
		lose_all(bus);
}

void linmot_bus_set_alarm(struct linmot_bus *bus, u64 at_ns)
{
	bus->alarm_ns = at_ns;
}

void linmot_bus_publish(struct linmot_bus *bus)
{
}

void linmot_bus_count(struct linmot_bus *bus, unsigned int counter)
{
	check_counter(bus->ops->bus_counters, counter);
}

void linmot_bus_scan_result(struct linmot_bus *bus, u32 node,
			    const struct linmot_identity *identity)
{
	check_readable(identity, sizeof(*identity));
}

void linmot_bus_scan_done(struct linmot_bus *bus)
{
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
	return drive->node;
}

void linmot_drive_found(struct linmot_drive *drive, const struct linmot_identity *identity)
{
	if (drive->link == LINMOT_LINK_ABSENT)
		drive->link = LINMOT_LINK_FOUND;
}

void linmot_drive_running(struct linmot_drive *drive)
{
	if (drive->link == LINMOT_LINK_STARTING)
		drive->link = LINMOT_LINK_EXCHANGING;
}

void linmot_drive_lost(struct linmot_drive *drive, enum linmot_loss loss, u32 detail)
{
	unsigned int i;

	drive->link = LINMOT_LINK_ABSENT;
	drive->bus->ops->drive_reset(drive, loss);
	for (i = 0; i < LINMOT_FRAMES_MAX; i++) {
		free(drive->output[i]);
		drive->output[i] = NULL;
	}
}

void linmot_drive_set_step(struct linmot_drive *drive, const char *step)
{
	fuzz_assert(step);
}

void linmot_drive_error(struct linmot_drive *drive, const void *data, size_t size)
{
	check_readable(data, size);
}

void linmot_drive_count(struct linmot_drive *drive, unsigned int counter)
{
	check_counter(drive->bus->ops->drive_counters, counter);
}

const u8 *linmot_drive_output(const struct linmot_drive *drive, unsigned int frame)
{
	fuzz_assert(drive->output[frame]);
	return drive->output[frame];
}

int linmot_drive_input(struct linmot_drive *drive, unsigned int frame, const u8 *data, size_t size)
{
	check_readable(data, size);
	return size < drive->frames.input[frame] ? -EMSGSIZE : 0;
}

void linmot_drive_fresh(struct linmot_drive *drive)
{
}
